//! Small pieces that panes and overlays are built from.

pub(super) mod areas;
mod canvas;
mod cursor;
mod field;
mod text;

pub(super) use canvas::{Canvas, Target};
pub(super) use cursor::Cursor;
pub(super) use field::Field;
pub(super) use text::{glossary, spread, wrap};
