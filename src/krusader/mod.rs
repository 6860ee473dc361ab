//! KRUSADER as the host sees it: its source and its tables.
//!
//! The host reads and loads memory here. Editing and assembling are the firmware's alone.

pub(crate) mod assembly;
mod causes;
pub(crate) mod errors;
pub(crate) mod operations;
pub(crate) mod prompt;
pub(crate) mod symbols;
pub(crate) mod text;
pub(crate) mod tokens;
pub(crate) mod tracked;
pub(crate) mod workspace;
