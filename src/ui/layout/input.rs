//! What a layout is made from, and the sizes that all its parts share.

use ratatui::layout::Size;

use crate::ui::open_panes::OpenPanes;

pub(in crate::ui) const BORDERS: u16 = 2;
/// A pane with fewer rows than this, including its borders, is not shown.
pub(super) const MIN_PANE_HEIGHT: u16 = 5;

/// The inputs to the layout. Heights include the borders.
pub(in crate::ui) struct LayoutInput<'a> {
    pub open_panes: OpenPanes,
    pub picture: Size,
    /// The height of the debugger, or `None` while its disassembly can fill any height.
    pub debugger: Option<u16>,
    /// Whether alerts are shown over the picture, rather than take rows from the debugger's column.
    pub spares_debugger: bool,
    /// Gives the height of the notes, for their width and whether there is a status line.
    pub notes: &'a dyn Fn(u16, bool) -> NotesHeight,
}

pub(in crate::ui) struct NotesHeight {
    /// The rows for what the notes must show.
    pub min: u16,
    /// The rows for their advice and hints too.
    pub max: u16,
}
