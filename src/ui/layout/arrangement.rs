//! The named arrangements of the panes, and which one a terminal gets.

use ratatui::layout::Size;

use super::input::{BORDERS, LayoutInput};
use crate::ui::intent::PaneId;

pub(super) const MIN_SIDEBAR_WIDTH: u16 = 19;
/// Below this width lines of source are cut off, so the editor takes the whole terminal.
pub(super) const MIN_EDITOR_WIDTH: u16 = 50;
/// The columns beside the picture that each arrangement needs.
pub(in crate::ui) const ROOM_FOR_A_SIDEBAR: u16 = MIN_SIDEBAR_WIDTH;
pub(in crate::ui) const ROOM_FOR_SIDEBARS: u16 = 2 * MIN_SIDEBAR_WIDTH;
pub(in crate::ui) const ROOM_FOR_SOURCE: u16 = MIN_SIDEBAR_WIDTH + MIN_EDITOR_WIDTH;
const ROOM_FOR_EVERYTHING: u16 = 120;
/// The map and the notes stand side by side under a picture that leaves this much room.
const ROOM_FOR_MAP_AND_NOTES: Size = Size::new(56, 9);

/// The *work column* holds the source, and under it the debugger and the hex view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arrangement {
    /// The picture and nothing else, as the user has asked.
    PictureOnly,
    /// The source over the whole width, while it is edited in a narrow terminal.
    Editor,
    /// The picture, with the notes under it.
    Narrow,
    /// The picture, and the map over the symbols.
    OneSidebar,
    /// The map, the picture and the symbols.
    TwoSidebars,
    /// The picture and the work column.
    Split,
    /// The map over the symbols, the picture, and the work column.
    Wide,
    /// The map, the picture, the work column and the symbols.
    Full,
}

impl Arrangement {
    /// `spare` is what the picture and its borders leave of the terminal.
    pub(super) fn choose(spare: Size, input: &LayoutInput) -> Self {
        let panes = input.open_panes;
        let work_panes = [PaneId::Source, PaneId::File, PaneId::Debugger, PaneId::Hex];
        let is_working = work_panes.into_iter().any(|pane| panes.is_open(pane))
            && !matches!(panes.focus(), PaneId::Map | PaneId::Symbols);
        let keeps_map = spare.width >= MIN_EDITOR_WIDTH
            && holds_map_and_notes(Size::new(input.picture.width + BORDERS, spare.height));
        match spare.width {
            _ if panes.is_picture_only() => Self::PictureOnly,
            ..MIN_EDITOR_WIDTH if panes.focus() == panes.source_pane() => Self::Editor,
            ROOM_FOR_EVERYTHING.. => Self::Full,
            ROOM_FOR_SOURCE.. => Self::Wide,
            ROOM_FOR_SIDEBARS.. if is_working || panes.has_source && keeps_map => Self::Split,
            ROOM_FOR_SIDEBARS.. => Self::TwoSidebars,
            ROOM_FOR_A_SIDEBAR.. => Self::OneSidebar,
            _ => Self::Narrow,
        }
    }
}

pub(super) fn holds_map_and_notes(room: Size) -> bool {
    room.width >= ROOM_FOR_MAP_AND_NOTES.width && room.height >= ROOM_FOR_MAP_AND_NOTES.height
}
