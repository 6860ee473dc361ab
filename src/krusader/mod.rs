//! KRUSADER as the host sees it: its images, its source and its tables.
//!
//! The host reads and loads memory here. Editing and assembling are the firmware's alone.

pub(crate) mod asker;
pub(crate) mod assembly;
mod causes;
pub(crate) mod edition;
pub(crate) mod errors;
pub(crate) mod firmware;
mod identify;
pub(crate) mod operations;
pub(crate) mod symbols;
pub(crate) mod text;
pub(crate) mod tokens;
pub(crate) mod tracked;
pub(crate) mod workspace;
