//! A file for each pane: its state, its keys and its drawing.

pub(super) mod debugger;
pub(super) mod hex;
pub(super) mod map;
pub(super) mod notes;
mod pixels;
pub(super) mod screen;
pub(super) mod status;
pub(super) mod symbols;
