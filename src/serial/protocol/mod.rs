//! The middle layer: verified reads and writes of a board's memory, by its monitor or the loader.

pub(super) mod connection;
mod frame;
mod loader;
mod monitor;
mod pace;
pub(super) mod prompt;
pub(super) mod scratch;
pub(super) mod typing;
