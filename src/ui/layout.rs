//! Where each pane goes, for any size of terminal.
//!
//! From the left there are up to four columns: the map, the picture over the notes, the work column
//! (source, debugger and hex view), and the symbols. As the terminal narrows, the symbols lose
//! their column first. Then either the work column or the sidebars show, and finally only the
//! focused pane does, on top of the picture.

use ratatui::layout::{Rect, Size};

use super::intent::PaneId;
use super::open_panes::OpenPanes;
use super::widgets::areas::{centred, take_bottom, take_left, take_right, take_top};

pub(super) const BORDERS: u16 = 2;
const MIN_SIDEBAR_WIDTH: u16 = 19;
const MAX_SIDEBAR_WIDTH: u16 = 34;
/// Below this width lines of source are cut off, so the editor takes the whole terminal.
const MIN_EDITOR_WIDTH: u16 = 50;
const MAX_WORK_WIDTH: u16 = 120;
/// The columns beside the picture that each arrangement needs.
pub(super) const ROOM_FOR_SIDEBARS: u16 = 2 * MIN_SIDEBAR_WIDTH;
pub(super) const ROOM_FOR_SOURCE: u16 = MIN_SIDEBAR_WIDTH + MIN_EDITOR_WIDTH;
pub(super) const ROOM_FOR_COMMENTS: u16 = 90;
const ROOM_FOR_EVERYTHING: u16 = 120;
const MIN_TOOL_WIDTH: u16 = ROOM_FOR_SIDEBARS;
/// A pane with fewer rows than this, including its borders, is not shown.
const MIN_PANE_HEIGHT: u16 = 5;
/// The height of the notes when they share a column.
const NOTES_HEIGHT: u16 = 9;
const STATUS_BOX: u16 = 4;
/// The symbols go under the source if its column has this many rows.
const TALL_WORK: u16 = 20;
const MAX_SYMBOLS_HEIGHT: u16 = 12;
/// Otherwise they go under the map, if its column has this many rows.
const TALL_MAP: u16 = 30;
/// The debugger leaves the source at least twelve lines, as long as it keeps two rows of details.
const SOURCE_HEIGHT_IN_DEBUGGER: u16 = 12 + BORDERS;
const MIN_DEBUGGER_HEIGHT: u16 = 4 + BORDERS;
const MIN_DATA_HEIGHT: u16 = 8;
/// The map and the notes stand side by side under a picture that is this wide.
const WIDE_PICTURE: u16 = 56;

/// The inputs to the layout. Heights include the borders.
pub(super) struct LayoutInput<'a> {
    pub open_panes: OpenPanes,
    pub picture: Size,
    /// The height of the debugger, or `None` while its disassembly can fill any height.
    pub debugger: Option<u16>,
    /// Whether alerts are shown over the picture, rather than take rows from the debugger's column.
    pub spares_debugger: bool,
    /// Gives the height of the notes, for their width and whether there is a status line.
    pub notes: &'a dyn Fn(u16, bool) -> NotesHeight,
}

pub(super) struct NotesHeight {
    /// The rows for what the notes must show.
    pub min: u16,
    /// The rows for their advice and hints too.
    pub max: u16,
}

#[derive(Debug, Default)]
pub(super) struct Layout {
    /// The panes that show, in the order of drawing.
    places: Vec<(PaneId, Rect)>,
    /// The part of the machine's pane that is inside its borders.
    pub picture: Rect,
    /// The area of the panes that are drawn on top of the picture.
    pub drawer: Rect,
    /// Whether the status has a row under all the panes, and not just a corner of a column.
    pub has_status_line: bool,
}

impl Layout {
    /// Divides `area`, which must hold the picture, among the panes.
    pub fn new(area: Rect, input: &LayoutInput) -> Self {
        let mut layout = Self::default();
        let mut body = area;
        let focus = input.open_panes.focus();
        let has_sides = area.width >= input.picture.width + BORDERS;
        let side_borders = if has_sides { BORDERS } else { 0 };
        let spare = area.width - input.picture.width - side_borders;
        if focus == input.open_panes.source_pane() && spare < MIN_EDITOR_WIDTH {
            layout.has_status_line = true;
            layout.place(PaneId::Status, take_bottom(&mut body, 1));
            layout.place_notes_under_work(&mut body, input);
            if input.open_panes.is_open(PaneId::Debugger) && input.debugger.is_some() {
                layout.place(PaneId::Debugger, take_bottom(&mut body, MIN_DEBUGGER_HEIGHT));
            }
            layout.place(focus, body);
            return layout;
        }

        layout.has_status_line = area.height > input.picture.height;
        let status = take_bottom(&mut body, if layout.has_status_line { 1 } else { 0 });
        let mut columns = Columns::new(body, spare, input);
        layout.place_machine(&mut columns.middle, input.picture, has_sides);
        layout.place(PaneId::Status, Rect { x: columns.all.x, width: columns.all.width, ..status });
        layout.fill(columns, input);

        if focus == PaneId::Data && layout.area_of(focus).is_none() {
            // It covers the picture, so that the source and the registers stay in view.
            let machine = layout.area_of(PaneId::Machine).unwrap_or(body);
            layout.drawer = Rect { height: body.height, ..machine };
            layout.place(focus, layout.drawer);
        } else if layout.area_of(focus).is_none() {
            layout.drawer = take_right(&mut body, MIN_TOOL_WIDTH);
            match focus {
                PaneId::Debugger | PaneId::Hex => layout.place_work(layout.drawer, input, false),
                _ => layout.place(focus, layout.drawer),
            }
        }
        layout
    }

    pub fn places(&self) -> impl Iterator<Item = (PaneId, Rect)> + use<'_> {
        self.places.iter().copied()
    }

    pub fn area_of(&self, pane: PaneId) -> Option<Rect> {
        self.places().find(|&(placed, _)| placed == pane).map(|(_, area)| area)
    }

    /// Returns the area for an overlay of this `width`: beside the picture if it fits there.
    pub fn room_for_overlay(&self, area: Rect, width: u16) -> Rect {
        let left = self.area_of(PaneId::Machine).map_or(area.x, Rect::right);
        let beside = Rect { x: left, width: area.right() - left, ..area };
        if beside.width >= width { beside } else { area }
    }

    fn place(&mut self, pane: PaneId, area: Rect) {
        if !area.is_empty() {
            self.places.push((pane, area));
        }
    }

    /// Cuts the machine's pane off the top of `column`, with top and bottom borders if they fit.
    fn place_machine(&mut self, column: &mut Rect, picture: Size, has_sides: bool) {
        let spare_rows = column.height - picture.height;
        let rows_around = if !has_sides || spare_rows < BORDERS {
            0
        } else if spare_rows < BORDERS + MIN_PANE_HEIGHT {
            // Rows that are too few for the notes become a margin of the picture.
            spare_rows
        } else {
            BORDERS
        };
        let machine = take_top(column, picture.height + rows_around);
        self.place(PaneId::Machine, machine);
        self.picture = centred(machine, picture.width, picture.height);
    }

    /// Places everything but the picture and the status line.
    fn fill(&mut self, columns: Columns, input: &LayoutInput) {
        let Columns { mut map, middle: mut under, mut work, mut symbols, .. } = columns;
        if !self.has_status_line {
            let status = if !map.is_empty() {
                take_bottom(&mut map, STATUS_BOX)
            } else if !symbols.is_empty() {
                take_bottom(&mut symbols, STATUS_BOX)
            } else {
                take_bottom(&mut work, 1)
            };
            self.place(PaneId::Status, status);
        }
        let has_work = !work.is_empty();
        if has_work && map.is_empty() && holds_map(under.as_size()) {
            map = take_left(&mut under, MIN_SIDEBAR_WIDTH + 2);
        }
        if has_work
            && input.open_panes.is_open(PaneId::Debugger)
            && let Some(rows) = input.debugger
            && under.height >= rows + NOTES_HEIGHT
        {
            self.place(PaneId::Debugger, take_top(&mut under, rows));
        }

        if under.height >= MIN_PANE_HEIGHT.max(self.notes_height(under, input).min) {
            self.place(PaneId::Notes, under);
        } else if !symbols.is_empty() {
            let NotesHeight { min, max } = self.notes_height(symbols, input);
            let rows = max.min(symbols.height * 3 / 5).max(min).min(symbols.height - 3);
            self.place(PaneId::Notes, take_bottom(&mut symbols, rows));
        } else if has_work && !input.spares_debugger {
            self.place_notes_under_work(&mut work, input);
        }

        if has_work && symbols.is_empty() {
            let has_tools =
                input.open_panes.is_open(PaneId::Debugger) || self.needs_place(PaneId::Hex, input);
            if !has_tools && work.height >= TALL_WORK && work.width >= MIN_EDITOR_WIDTH {
                let max = MAX_SYMBOLS_HEIGHT.min(work.height / 3);
                symbols = take_bottom(&mut work, under.height.clamp(MIN_PANE_HEIGHT, max));
            } else if map.height >= TALL_MAP {
                let rows = map.height * 2 / 5;
                symbols = take_bottom(&mut map, rows);
            }
        }
        self.place(PaneId::Map, map);
        self.place(PaneId::Symbols, symbols);
        if has_work {
            self.place_work(work, input, !map.is_empty());
        }
    }

    /// Whether `pane` is open, and has no place yet.
    fn needs_place(&self, pane: PaneId, input: &LayoutInput) -> bool {
        input.open_panes.is_open(pane) && self.area_of(pane).is_none()
    }

    fn notes_height(&self, column: Rect, input: &LayoutInput) -> NotesHeight {
        (input.notes)(column.width, self.has_status_line)
    }

    /// Other focused panes show their keys in their own footer, so the notes show only messages.
    fn place_notes_under_work(&mut self, work: &mut Rect, input: &LayoutInput) {
        let NotesHeight { min, max } = self.notes_height(*work, input);
        let mut rows = min;
        if input.open_panes.focus() == PaneId::Machine
            && !input.open_panes.is_open(PaneId::Debugger)
        {
            rows = rows.max(max.min(MIN_PANE_HEIGHT + 1));
        }
        self.place(PaneId::Notes, take_bottom(work, rows.min(work.height / 2)));
    }

    /// The source goes above the debugger and the hex view, and is left out if there is no room.
    fn place_work(&mut self, mut work: Rect, input: &LayoutInput, source_shows_anyway: bool) {
        let has_debugger = self.needs_place(PaneId::Debugger, input);
        let has_hex = self.needs_place(PaneId::Hex, input);
        let room = work.height.saturating_sub(SOURCE_HEIGHT_IN_DEBUGGER).max(MIN_DEBUGGER_HEIGHT);
        let debugger_rows = input.debugger.map_or(work.height / 2, |rows| rows.min(room));
        let hex_under_debugger = (work.height / 4).max(MIN_PANE_HEIGHT + 2);
        let side_by_side = work.width >= 2 * MIN_TOOL_WIDTH + 2;
        let tool_rows = match (has_debugger, has_hex) {
            (false, false) => 0,
            (false, true) => work.height * 2 / 5,
            (true, false) => debugger_rows,
            (true, true) if side_by_side => debugger_rows.max(hex_under_debugger),
            (true, true) => debugger_rows + hex_under_debugger,
        };

        let open_panes = input.open_panes;
        let source = open_panes.source_pane();
        let has_disassembly = input.debugger.is_none();
        let debugs_source = open_panes.is_open(PaneId::Debugger) && !has_disassembly;
        let wants_source = open_panes.is_open(source) || source_shows_anyway || debugs_source;
        let min_source =
            if has_debugger && has_disassembly { 3 * MIN_PANE_HEIGHT } else { MIN_PANE_HEIGHT + 2 };
        let has_room = work.height >= tool_rows + min_source;
        if open_panes.focus() == source || (wants_source && has_room) {
            let rows = work.height.saturating_sub(tool_rows).max(work.height / 3);
            let mut area = take_top(&mut work, rows);
            let data_rows = rows.saturating_sub(SOURCE_HEIGHT_IN_DEBUGGER).min(rows * 2 / 5);
            if open_panes.is_open(PaneId::Debugger) && data_rows >= MIN_DATA_HEIGHT {
                self.place(PaneId::Data, take_bottom(&mut area, data_rows));
            }
            self.place(source, area);
        }

        if has_debugger && has_hex {
            let rows = hex_under_debugger.min(work.height / 2);
            let hex = if side_by_side {
                take_right(&mut work, MIN_TOOL_WIDTH + 2)
            } else {
                take_bottom(&mut work, rows)
            };
            self.place(PaneId::Debugger, work);
            self.place(PaneId::Hex, hex);
        } else if has_debugger {
            self.place(PaneId::Debugger, work);
        } else if has_hex {
            self.place(PaneId::Hex, work);
        }
    }
}

/// Whether the map fits beside the notes, under the picture.
fn holds_map(under: Size) -> bool {
    under.height >= NOTES_HEIGHT && under.width >= WIDE_PICTURE
}

/// The terminal's columns. A column that does not fit is empty.
struct Columns {
    all: Rect,
    map: Rect,
    middle: Rect,
    work: Rect,
    symbols: Rect,
}

impl Columns {
    /// Divides `body`, of which the picture and its borders leave `spare` columns.
    fn new(body: Rect, spare: u16, input: &LayoutInput) -> Self {
        let open_panes = input.open_panes;
        let rows_under = body.height.saturating_sub(input.picture.height + BORDERS);
        let keeps_sidebars =
            spare >= MIN_EDITOR_WIDTH && holds_map(Size::new(body.width - spare, rows_under));
        let in_sidebar = matches!(open_panes.focus(), PaneId::Map | PaneId::Symbols);
        let work_panes = [PaneId::Source, PaneId::File, PaneId::Debugger, PaneId::Hex];
        let has_work = work_panes.into_iter().any(|pane| open_panes.is_open(pane));
        let wants_work = (has_work && !in_sidebar) || (open_panes.has_source && keeps_sidebars);
        let sidebar = |width: u16| width.clamp(MIN_SIDEBAR_WIDTH, MAX_SIDEBAR_WIDTH);
        let (map, work, symbols) = match spare {
            ROOM_FOR_EVERYTHING.. => {
                let side = sidebar(spare * 2 / 9);
                (side, (spare - 2 * side).min(MAX_WORK_WIDTH), side)
            }
            ROOM_FOR_SOURCE.. => {
                let side = sidebar(spare.saturating_sub(MIN_EDITOR_WIDTH + 5)).min(26);
                (side, spare - side, 0)
            }
            ROOM_FOR_SIDEBARS.. if wants_work => (0, spare, 0),
            ROOM_FOR_SIDEBARS.. => (sidebar(spare / 2), 0, sidebar(spare.div_ceil(2))),
            MIN_SIDEBAR_WIDTH.. => (0, 0, spare),
            _ => (0, 0, 0),
        };
        let unused = spare - map - work - symbols;
        let all = Rect { x: body.x + unused / 2, width: body.width - unused, ..body };
        let mut middle = all;
        let map = take_left(&mut middle, map);
        let symbols = take_right(&mut middle, symbols);
        let work = take_right(&mut middle, work);
        Self { all, map, middle, work, symbols }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::PaneId::*;
    use super::*;

    fn layout(area: Rect, picture: Size, opened: &[PaneId], debugger: Option<u16>) -> Layout {
        let mut open_panes = OpenPanes::default();
        for &pane in opened {
            open_panes.set_focus(pane);
        }
        let notes = &|_, _| NotesHeight { min: 0, max: 10 };
        Layout::new(
            area,
            &LayoutInput { open_panes, picture, debugger, spares_debugger: false, notes },
        )
    }

    #[test]
    fn with_room_the_picture_the_source_the_debugger_and_the_sidebars_show_together() {
        for (width, height) in [(120, 36), (190, 52)] {
            let layout =
                layout(Rect::new(0, 0, width, height), Size::new(40, 24), &[Debugger], Some(9));
            for pane in [Machine, Source, Debugger, Map, Symbols, Notes, Status] {
                assert!(layout.area_of(pane).is_some(), "{pane:?} at {width} x {height}");
            }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn the_focus_shows_and_no_pane_overlaps_another_or_the_edge(
            picture in prop::sample::select(vec![(40, 24), (35, 12), (63, 21), (94, 31), (140, 48)]),
            spare in (0..160u16, 0..40u16),
            opened in prop::collection::vec(prop::sample::select(vec![Machine, Source, File, Debugger, Data, Hex, Map, Symbols]), 0..5),
            debugger in prop::option::of(9..19u16),
        ) {
            let area = Rect::new(0, 0, (picture.0 + spare.0).max(40), (picture.1 + spare.1).max(24));
            let layout = layout(area, picture.into(), &opened, debugger);
            let focus = layout.area_of(opened.last().copied().unwrap_or(Machine));
            prop_assert!(focus.is_some_and(|it| it.height >= MIN_PANE_HEIGHT), "{layout:?}");
            for (pane, place) in layout.places() {
                prop_assert_eq!(place.intersection(area), place);
                for (other, other_place) in layout.places().filter(|it| it.0 != pane) {
                    let is_drawer = place.intersection(other_place).intersects(layout.drawer);
                    prop_assert!(!place.intersects(other_place) || is_drawer, "{pane:?} {other:?}");
                }
            }
        }
    }
}
