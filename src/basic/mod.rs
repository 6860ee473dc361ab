//! BASIC as the host sees it: its stored program and variables, and listings as text.
//!
//! The host reads and loads memory here. Turning text into tokens is the firmware's alone, which
//! does it on a spare machine.

pub(crate) mod lines;
pub(crate) mod listing;
pub(crate) mod program;
#[cfg(test)]
mod tests;
pub(crate) mod text;
pub(crate) mod tokeniser;
pub(crate) mod tokens;
pub(crate) mod variables;
