//! Small pieces that panes and overlays are built from.

pub(super) mod areas;
mod canvas;
mod field;
mod list_cursor;
mod text;

pub(super) use canvas::{Canvas, Target};
pub(super) use field::Field;
pub(super) use list_cursor::ListCursor;
pub(super) use text::{glossary, spread, wrap};
