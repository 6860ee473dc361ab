//! The top layer: sending and receiving source, BASIC programs and ranges of memory.

pub(super) mod backup;
mod basic;
pub(super) mod cache;
mod edition;
pub(super) mod history;
mod krusader;
pub(super) mod receive;
pub(super) mod send;
pub(super) mod upload;
