//! Where each pane goes, for any size of terminal.
//!
//! From the left there are up to four columns: the map, the picture over the notes, the work
//! (source, debugger and hex view), and the symbols. As the terminal narrows, the symbols lose
//! their column first. Then the work and the sidebars take turns, and at last only the pane with
//! the focus comes out, over the picture.

use ratatui::layout::{Rect, Size};

use super::intent::PaneId;
use super::widgets::areas::{take_bottom, take_left, take_right, take_top};

pub(super) const BORDERS: u16 = 2;
const NARROWEST_SIDEBAR: u16 = 19;
const WIDEST_SIDEBAR: u16 = 34;
/// In less than this a line of source is cut, so the editor takes the whole terminal.
const NARROWEST_EDITOR: u16 = 50;
const WIDEST_WORK: u16 = 120;
/// The columns beside the picture that each arrangement needs.
pub(super) const ROOM_FOR_SIDEBARS: u16 = 2 * NARROWEST_SIDEBAR;
pub(super) const ROOM_FOR_SOURCE: u16 = NARROWEST_SIDEBAR + NARROWEST_EDITOR;
pub(super) const ROOM_FOR_COMMENTS: u16 = 90;
const ROOM_FOR_EVERYTHING: u16 = 120;
const NARROWEST_TOOL: u16 = ROOM_FOR_SIDEBARS;
/// A pane with fewer rows, its borders among them, is not worth showing.
const LOWEST_PANE: u16 = 5;
/// The rows that notes are content with where they share a column.
const USUAL_NOTES: u16 = 9;
const STATUS_BOX: u16 = 4;

/// Which of the panes that can be closed are open, and which pane has the keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct OpenPanes {
    focus: PaneId,
    /// Whether the source was asked for. Where there is room it shows anyway.
    source: bool,
    /// Whether there is source worth rearranging the sidebars for.
    has_source: bool,
    debugger: bool,
    hex: bool,
}

impl Default for OpenPanes {
    fn default() -> Self {
        Self {
            focus: PaneId::Machine,
            source: false,
            has_source: false,
            debugger: false,
            hex: false,
        }
    }
}

impl OpenPanes {
    pub fn focus(self) -> PaneId {
        self.focus
    }

    pub fn is_open(self, pane: PaneId) -> bool {
        match pane {
            PaneId::Source => self.source,
            PaneId::Debugger => self.debugger,
            PaneId::Hex => self.hex,
            PaneId::Machine | PaneId::Map | PaneId::Symbols | PaneId::Notes | PaneId::Status => {
                true
            }
        }
    }

    pub fn set_open(&mut self, pane: PaneId, is_open: bool) {
        match pane {
            PaneId::Source => self.source = is_open,
            PaneId::Debugger => self.debugger = is_open,
            PaneId::Hex => self.hex = is_open,
            PaneId::Machine | PaneId::Map | PaneId::Symbols | PaneId::Notes | PaneId::Status => {}
        }
        if !is_open && self.focus == pane {
            self.focus = PaneId::Machine;
        }
    }

    pub fn offer_source(&mut self, has_source: bool) {
        self.has_source = has_source;
    }

    pub fn give_focus(&mut self, pane: PaneId) {
        if !matches!(pane, PaneId::Notes | PaneId::Status) {
            self.set_open(pane, true);
            self.focus = pane;
        }
    }
}

/// What the panes ask of the layout. Heights include the borders.
pub(super) struct Needs<'a> {
    pub panes: OpenPanes,
    pub picture: Size,
    /// The height of the debugger, or `None` while it has a listing that can use any.
    pub debugger: Option<u16>,
    /// The height of what the notes must show and of all that they could, for their width and
    /// whether there is a status line.
    pub notes: &'a dyn Fn(u16, bool) -> (u16, u16),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    /// The panes that show, in the order of drawing.
    places: Vec<(PaneId, Rect)>,
    /// The part of the machine's pane that is inside its borders.
    pub picture: Rect,
    /// The panes that lie over the picture.
    pub drawer: Rect,
}

impl Layout {
    /// `area` must hold the picture.
    pub fn new(area: Rect, needs: &Needs) -> Self {
        let mut layout = Self::default();
        let mut body = area;
        let side = u16::from(area.width >= needs.picture.width + BORDERS);
        let spare = area.width - needs.picture.width - 2 * side;
        if needs.panes.focus == PaneId::Source && spare < NARROWEST_EDITOR {
            layout.place(PaneId::Status, take_bottom(&mut body, 1));
            layout.place_notes_under_work(&mut body, needs);
            layout.place(PaneId::Source, body);
            return layout;
        }

        let status = take_bottom(&mut body, u16::from(area.height > needs.picture.height));
        let lid = u16::from(side > 0 && body.height >= needs.picture.height + BORDERS);
        let mut columns = Columns::new(body, spare, needs);
        // Rows that are too few for the notes become a margin of the picture.
        let rows_under = body.height - needs.picture.height - 2 * lid;
        let margin = if lid > 0 && rows_under < LOWEST_PANE { rows_under } else { 0 };
        let machine = take_top(&mut columns.middle, needs.picture.height + 2 * lid + margin);
        layout.place(PaneId::Machine, machine);
        layout.picture = Rect::from((machine.as_position(), needs.picture));
        layout.picture.x += side;
        layout.picture.y += lid + margin / 2;
        layout.place(PaneId::Status, Rect { x: columns.all.x, width: columns.all.width, ..status });
        layout.fill(columns, needs);

        let focus = needs.panes.focus;
        if layout.area_of(focus).is_none() {
            layout.drawer = take_right(&mut body, NARROWEST_TOOL);
            match focus {
                PaneId::Debugger | PaneId::Hex => layout.place_work(layout.drawer, needs, false),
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

    pub fn has_status_line(&self) -> bool {
        self.area_of(PaneId::Status).is_some_and(|area| area.height == 1)
    }

    /// The part of `area` for an overlay that is `width` wide: beside the picture if it fits there.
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

    /// Places everything but the picture and the status line.
    fn fill(&mut self, columns: Columns, needs: &Needs) {
        let Columns { mut map, middle: mut under, mut work, mut symbols, .. } = columns;
        if self.area_of(PaneId::Status).is_none() {
            let column = if map.is_empty() { &mut symbols } else { &mut map };
            self.place(PaneId::Status, take_bottom(column, STATUS_BOX));
        }
        let has_work = !work.is_empty();
        if has_work && map.is_empty() && holds_map(under.as_size()) {
            map = take_left(&mut under, NARROWEST_SIDEBAR + 2);
        }
        let under_picture = needs.debugger.filter(|rows| under.height >= rows + USUAL_NOTES);
        if let Some(rows) = under_picture
            && has_work
            && needs.panes.debugger
        {
            self.place(PaneId::Debugger, take_top(&mut under, rows));
        }

        if under.height >= LOWEST_PANE.max((needs.notes)(under.width, self.has_status_line()).0) {
            self.place(PaneId::Notes, under);
        } else if !symbols.is_empty() {
            let (least, most) = (needs.notes)(symbols.width, self.has_status_line());
            let rows = most.min(symbols.height * 3 / 5).max(least).min(symbols.height - 3);
            self.place(PaneId::Notes, take_bottom(&mut symbols, rows));
        } else if has_work {
            self.place_notes_under_work(&mut work, needs);
        }

        if has_work && symbols.is_empty() {
            let has_debugger = needs.panes.debugger && self.area_of(PaneId::Debugger).is_none();
            let has_tools = has_debugger || needs.panes.hex;
            if !has_tools && work.height >= 20 && work.width >= NARROWEST_EDITOR {
                let rows = if under.height >= LOWEST_PANE { under.height } else { LOWEST_PANE };
                let rows = rows.min(work.height / 3).min(12);
                symbols = take_bottom(&mut work, rows);
            } else if map.height >= 30 {
                let rows = map.height * 2 / 5;
                symbols = take_bottom(&mut map, rows);
            }
        }
        self.place(PaneId::Map, map);
        self.place(PaneId::Symbols, symbols);
        if has_work {
            self.place_work(work, needs, !map.is_empty());
        }
    }

    /// A pane with the focus has its keys in its own foot, so the notes then keep to what is new.
    fn place_notes_under_work(&mut self, work: &mut Rect, needs: &Needs) {
        let (least, most) = (needs.notes)(work.width, self.has_status_line());
        let guide =
            if needs.panes.focus == PaneId::Machine { most.min(LOWEST_PANE + 1) } else { 0 };
        let rows = least.max(guide).min(work.height / 2);
        self.place(PaneId::Notes, take_bottom(work, rows));
    }

    /// The source stands over the debugger and the hex view, and gives way to them if it must.
    fn place_work(&mut self, mut work: Rect, needs: &Needs, source_shows_anyway: bool) {
        let OpenPanes { focus, source, debugger, hex, .. } = needs.panes;
        let wants_source = source || source_shows_anyway || debugger && needs.debugger.is_some();
        let debugger = debugger && self.area_of(PaneId::Debugger).is_none();
        let share = if debugger { (work.height / 4).max(7) } else { work.height * 2 / 5 };
        let debugger_rows = if debugger { needs.debugger.unwrap_or(work.height / 2) } else { 0 };
        let hex_rows = if hex { share } else { 0 };
        let side_by_side = debugger && hex && work.width >= 2 * NARROWEST_TOOL + 2;
        let tool_rows =
            if side_by_side { debugger_rows.max(hex_rows) } else { debugger_rows + hex_rows };

        let has_listing = debugger && needs.debugger.is_none();
        let least_source = if has_listing { 3 * LOWEST_PANE } else { LOWEST_PANE + 2 };
        if focus == PaneId::Source || wants_source && work.height >= tool_rows + least_source {
            let rows = work.height.saturating_sub(tool_rows).max(work.height / 3);
            self.place(PaneId::Source, take_top(&mut work, rows));
        }
        if !debugger {
            self.place(PaneId::Hex, if hex { work } else { Rect::default() });
            return;
        }
        let for_hex = match (hex, side_by_side) {
            (false, _) => Rect::default(),
            (true, true) => take_right(&mut work, NARROWEST_TOOL + 2),
            (true, false) => {
                let rows = hex_rows.min(work.height / 2);
                take_bottom(&mut work, rows)
            }
        };
        self.place(PaneId::Debugger, work);
        self.place(PaneId::Hex, for_hex);
    }
}

/// Whether the room under the picture takes the map beside the notes.
fn holds_map(under: Size) -> bool {
    under.height >= USUAL_NOTES && under.width >= 56
}

/// A column that there is no room for is empty.
struct Columns {
    all: Rect,
    map: Rect,
    middle: Rect,
    work: Rect,
    symbols: Rect,
}

impl Columns {
    /// `spare` is what the picture and its borders leave of the width.
    fn new(body: Rect, spare: u16, needs: &Needs) -> Self {
        let panes = needs.panes;
        let rows_under = body.height.saturating_sub(needs.picture.height + BORDERS);
        let keeps_sidebars =
            spare >= NARROWEST_EDITOR && holds_map(Size::new(body.width - spare, rows_under));
        let in_sidebar = matches!(panes.focus, PaneId::Map | PaneId::Symbols);
        let wants_work = (panes.source || panes.debugger || panes.hex) && !in_sidebar;
        let sidebar = |width: u16| width.clamp(NARROWEST_SIDEBAR, WIDEST_SIDEBAR);
        let (map, work, symbols) = match spare {
            ROOM_FOR_EVERYTHING.. => {
                let side = sidebar(spare * 2 / 9);
                (side, (spare - 2 * side).min(WIDEST_WORK), side)
            }
            ROOM_FOR_SOURCE.. => {
                let side = sidebar(spare.saturating_sub(NARROWEST_EDITOR + 5)).min(26);
                (side, spare - side, 0)
            }
            ROOM_FOR_SIDEBARS.. if wants_work || panes.has_source && keeps_sidebars => {
                (0, spare, 0)
            }
            ROOM_FOR_SIDEBARS.. => (sidebar(spare / 2), 0, sidebar(spare.div_ceil(2))),
            NARROWEST_SIDEBAR.. => (0, 0, spare),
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
        let mut panes = OpenPanes::default();
        for &pane in opened {
            panes.give_focus(pane);
        }
        Layout::new(area, &Needs { panes, picture, debugger, notes: &|_, _| (0, 10) })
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
            opened in prop::collection::vec(prop::sample::select(vec![Machine, Source, Debugger, Hex, Map, Symbols]), 0..5),
            debugger in prop::option::of(9..19u16),
        ) {
            let area = Rect::new(0, 0, (picture.0 + spare.0).max(40), (picture.1 + spare.1).max(24));
            let layout = layout(area, picture.into(), &opened, debugger);
            let focus = layout.area_of(opened.last().copied().unwrap_or(Machine));
            prop_assert!(focus.is_some_and(|it| it.height >= LOWEST_PANE), "{layout:?}");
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
