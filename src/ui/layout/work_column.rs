//! How the source, the data view, the debugger and the hex view share a column.

use ratatui::layout::Rect;

use super::input::{BORDERS, LayoutInput, MIN_PANE_HEIGHT};
use crate::ui::intent::PaneId;
use crate::ui::widgets::areas::{take_bottom, take_right, take_top};

pub(super) const MIN_TOOL_WIDTH: u16 = 38;
/// The registers, and two rows of details.
pub(super) const MIN_DEBUGGER_HEIGHT: u16 = 4 + BORDERS;
/// The debugger leaves the source twelve lines, as long as it has its own least height.
const SOURCE_HEIGHT_IN_DEBUGGER: u16 = 12 + BORDERS;
const MIN_DATA_HEIGHT: u16 = 8;
const MIN_HEX_HEIGHT: u16 = MIN_PANE_HEIGHT + 2;

/// The panes that a work column is to show.
#[derive(Clone, Copy)]
pub(super) struct Contents {
    pub source: bool,
    pub debugger: bool,
    pub hex: bool,
}

/// Returns the place of each pane. The source is left out if the others leave it too little room.
pub(super) fn divide(
    mut column: Rect,
    contents: Contents,
    input: &LayoutInput,
) -> Vec<(PaneId, Rect)> {
    let (panes, mut places) = (input.open_panes, Vec::new());
    let is_side_by_side = column.width >= 2 * MIN_TOOL_WIDTH + 2;
    let room = column.height.saturating_sub(SOURCE_HEIGHT_IN_DEBUGGER).max(MIN_DEBUGGER_HEIGHT);
    let debugger_rows = input.debugger.map_or(column.height / 2, |rows| rows.min(room));
    let hex_rows = (column.height / 4).max(MIN_HEX_HEIGHT);
    let tool_rows = match (contents.debugger, contents.hex) {
        (false, false) => 0,
        (false, true) => column.height * 2 / 5,
        (true, false) => debugger_rows,
        (true, true) if is_side_by_side => debugger_rows.max(hex_rows),
        (true, true) => debugger_rows + hex_rows,
    };

    let has_disassembly = contents.debugger && input.debugger.is_none();
    let min_source = if has_disassembly { 3 * MIN_PANE_HEIGHT } else { MIN_PANE_HEIGHT + 2 };
    let has_room = column.height >= tool_rows + min_source;
    if panes.focus() == panes.source_pane() || contents.source && has_room {
        let rows = column.height.saturating_sub(tool_rows).max(column.height / 3);
        let mut source = take_top(&mut column, rows);
        let data_rows = rows.saturating_sub(SOURCE_HEIGHT_IN_DEBUGGER).min(rows * 2 / 5);
        if panes.is_open(PaneId::Debugger) && data_rows >= MIN_DATA_HEIGHT {
            places.push((PaneId::Data, take_bottom(&mut source, data_rows)));
        }
        places.push((panes.source_pane(), source));
    }

    if contents.hex {
        let hex = match contents.debugger {
            true if is_side_by_side => take_right(&mut column, MIN_TOOL_WIDTH + 2),
            true => {
                let rows = hex_rows.min(column.height / 2);
                take_bottom(&mut column, rows)
            }
            false => column,
        };
        places.push((PaneId::Hex, hex));
    }
    places.extend(contents.debugger.then_some((PaneId::Debugger, column)));
    places
}
