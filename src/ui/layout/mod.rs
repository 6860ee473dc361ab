//! Where each pane goes, for any size of terminal.
//!
//! The room beside the picture decides the [`Arrangement`], and each arrangement has a function here.
//! If the focused pane has no place in it, that pane is drawn over the others.

mod arrangement;
mod input;
#[cfg(test)]
mod tests;
mod work_column;

use ratatui::layout::{Rect, Size};

use super::intent::PaneId;
use super::widgets::areas::{centred, take_bottom, take_left, take_right, take_top};
use arrangement::{Arrangement, MIN_EDITOR_WIDTH, MIN_SIDEBAR_WIDTH, holds_map_and_notes};
use input::MIN_PANE_HEIGHT;
use work_column::{Contents, MIN_DEBUGGER_HEIGHT, MIN_TOOL_WIDTH};

pub(super) use arrangement::{ROOM_FOR_A_SIDEBAR, ROOM_FOR_SIDEBARS, ROOM_FOR_SOURCE};
pub(super) use input::{BORDERS, LayoutInput, NotesHeight};

const MAX_SIDEBAR_WIDTH: u16 = 34;
/// A sidebar leaves the rest to the source, unless there is room for two.
const MAX_SINGLE_SIDEBAR_WIDTH: u16 = 26;
const MAX_WORK_WIDTH: u16 = 120;
/// The height of the notes when they share the room under the picture with the debugger.
const NOTES_HEIGHT: u16 = 9;
const STATUS_BOX_HEIGHT: u16 = 4;
/// The map and the symbols share a sidebar that has this many rows.
const TALL_SIDEBAR: u16 = 18;

#[derive(Debug, Default)]
pub(super) struct Layout {
    /// The panes that show, in the order of drawing.
    places: Vec<(PaneId, Rect)>,
    /// The part of the machine's pane that is inside its borders.
    pub picture: Rect,
    /// The area of the panes that are drawn on top of the picture.
    pub drawer: Rect,
    /// How many of `places` lie under the drawer.
    covered: usize,
    /// Whether the status has a row under all the panes, and not just a corner of a column.
    pub has_status_line: bool,
}

impl Layout {
    /// Divides `area`, which must hold the picture, among the panes.
    pub fn new(area: Rect, input: &LayoutInput) -> Self {
        let arrangement = Arrangement::choose(spare_room(area, input), input);
        let has_status_line = arrangement == Arrangement::Editor
            || arrangement != Arrangement::PictureOnly && area.height > input.picture.height;
        let spare = spare_room(area, input).width;
        let unused = match arrangement {
            Arrangement::Full => spare.saturating_sub(2 * sidebar_of_full(spare) + MAX_WORK_WIDTH),
            Arrangement::Narrow => spare,
            _ => 0,
        };
        let mut body = Rect { x: area.x + unused / 2, width: area.width - unused, ..area };
        let mut builder = Builder { layout: Self { has_status_line, ..Self::default() }, input };
        builder.place(PaneId::Status, take_bottom(&mut body, has_status_line.into()));
        let spare = spare - unused;
        match arrangement {
            Arrangement::PictureOnly => builder.picture_only(body),
            Arrangement::Editor => builder.editor(body),
            Arrangement::Narrow => builder.narrow(body),
            Arrangement::OneSidebar => builder.one_sidebar(body, spare),
            Arrangement::TwoSidebars => builder.two_sidebars(body, spare),
            Arrangement::Split => builder.split(body, spare),
            Arrangement::Wide => builder.wide(body, spare),
            Arrangement::Full => builder.full(body, spare),
        }
        builder.show_focus(Rect { height: body.height, ..area });
        builder.layout
    }

    pub fn places(&self) -> impl Iterator<Item = (PaneId, Rect)> + use<'_> {
        self.places.iter().copied()
    }

    pub fn area_of(&self, pane: PaneId) -> Option<Rect> {
        self.places().find(|&(placed, _)| placed == pane).map(|(_, area)| area)
    }

    pub fn is_in_drawer(&self, pane: PaneId) -> bool {
        self.places().skip(self.covered).any(|(placed, _)| placed == pane)
    }

    /// Returns the area for an overlay of this `width`: beside the picture if it fits there.
    pub fn room_for_overlay(&self, area: Rect, width: u16) -> Rect {
        let left = self.area_of(PaneId::Machine).map_or(area.x, Rect::right);
        let beside = Rect { x: left, width: area.right() - left, ..area };
        if beside.width >= width { beside } else { area }
    }
}

/// Returns the columns beside the picture and the rows under it, without its borders and the status.
fn spare_room(area: Rect, input: &LayoutInput) -> Size {
    let columns = area.width - input.picture.width;
    let rows = area.height.saturating_sub(input.picture.height + BORDERS + 1);
    Size::new(columns.checked_sub(BORDERS).unwrap_or(columns), rows)
}

fn sidebar(width: u16) -> u16 {
    width.clamp(MIN_SIDEBAR_WIDTH, MAX_SIDEBAR_WIDTH)
}

/// Each sidebar gets two ninths of the spare columns, which leaves over half to the source.
fn sidebar_of_full(spare: u16) -> u16 {
    sidebar(spare * 2 / 9)
}

struct Builder<'a> {
    layout: Layout,
    input: &'a LayoutInput<'a>,
}

/// The arrangements. `spare` is the number of columns beside the picture.
impl Builder<'_> {
    fn picture_only(&mut self, body: Rect) {
        self.layout.picture = centred(body, self.input.picture.width, self.input.picture.height);
        self.place(PaneId::Machine, self.layout.picture);
    }

    fn editor(&mut self, mut body: Rect) {
        self.notes_under_work(&mut body);
        if self.is_open(PaneId::Debugger) && self.input.debugger.is_some() {
            self.place(PaneId::Debugger, take_bottom(&mut body, MIN_DEBUGGER_HEIGHT));
        }
        self.place(self.input.open_panes.source_pane(), body);
    }

    fn narrow(&mut self, body: Rect) {
        let under = self.picture(body);
        self.notes_under_picture(under);
    }

    fn one_sidebar(&mut self, mut body: Rect, spare: u16) {
        let mut side = take_right(&mut body, spare);
        let under = self.picture(body);
        self.status_box(&mut side);
        if !self.notes_under_picture(under) {
            self.notes_in_sidebar(&mut side);
        }
        self.map_over_symbols(side, PaneId::Symbols);
    }

    fn two_sidebars(&mut self, mut body: Rect, spare: u16) {
        let mut left = take_left(&mut body, sidebar(spare / 2));
        let mut right = take_right(&mut body, sidebar(spare.div_ceil(2)));
        let under = self.picture(body);
        self.status_box(&mut left);
        if !self.notes_under_picture(under) {
            self.notes_in_sidebar(&mut right);
        }
        self.place(PaneId::Map, left);
        self.place(PaneId::Symbols, right);
    }

    fn split(&mut self, mut body: Rect, spare: u16) {
        let mut work = take_right(&mut body, spare);
        let mut under = self.picture(body);
        if !self.layout.has_status_line {
            self.place(PaneId::Status, take_bottom(&mut work, 1));
        }
        let has_map = holds_map_and_notes(under.as_size());
        if has_map {
            self.place(PaneId::Map, take_left(&mut under, MIN_SIDEBAR_WIDTH + 2));
        }
        self.work(work, under, has_map);
    }

    fn wide(&mut self, mut body: Rect, spare: u16) {
        let width =
            sidebar(spare.saturating_sub(MIN_EDITOR_WIDTH + 5)).min(MAX_SINGLE_SIDEBAR_WIDTH);
        let mut side = take_left(&mut body, width);
        let work = take_right(&mut body, spare - width);
        let under = self.picture(body);
        self.status_box(&mut side);
        self.map_over_symbols(side, PaneId::Map);
        self.work(work, under, true);
    }

    fn full(&mut self, mut body: Rect, spare: u16) {
        let width = sidebar_of_full(spare);
        let (mut left, right) = (take_left(&mut body, width), take_right(&mut body, width));
        let work = take_right(&mut body, spare - 2 * width);
        let under = self.picture(body);
        self.status_box(&mut left);
        self.place(PaneId::Map, left);
        self.place(PaneId::Symbols, right);
        self.work(work, under, true);
    }

    /// Draws the focused pane over the others if it has no place yet.
    fn show_focus(&mut self, mut body: Rect) {
        let focus = self.input.open_panes.focus();
        self.layout.covered = self.layout.places.len();
        if self.layout.area_of(focus).is_some() {
            return;
        }
        let machine = self.layout.area_of(PaneId::Machine).unwrap_or(body);
        self.layout.drawer = match focus {
            // It covers the picture, so that the source and the registers stay in view.
            PaneId::Data => Rect { height: body.height, ..machine },
            _ => take_right(&mut body, MIN_TOOL_WIDTH),
        };
        match focus {
            PaneId::Debugger | PaneId::Hex => self.work_column(self.layout.drawer, false),
            _ => self.place(focus, self.layout.drawer),
        }
    }
}

/// The parts that arrangements share.
impl Builder<'_> {
    fn place(&mut self, pane: PaneId, area: Rect) {
        if !area.is_empty() {
            self.layout.places.push((pane, area));
        }
    }

    fn is_open(&self, pane: PaneId) -> bool {
        self.input.open_panes.is_open(pane)
    }

    /// Puts the machine's pane at the top of `column`, with borders if they fit. Returns the rest.
    fn picture(&mut self, mut column: Rect) -> Rect {
        let size = self.input.picture;
        let spare_rows = column.height - size.height;
        let rows_around = if column.width < size.width + BORDERS || spare_rows < BORDERS {
            0
        } else if spare_rows < BORDERS + MIN_PANE_HEIGHT {
            // Rows that are too few for the notes become a margin of the picture.
            spare_rows
        } else {
            BORDERS
        };
        let machine = take_top(&mut column, size.height + rows_around);
        self.place(PaneId::Machine, machine);
        self.layout.picture = centred(machine, size.width, size.height);
        column
    }

    fn status_box(&mut self, side: &mut Rect) {
        if !self.layout.has_status_line {
            self.place(PaneId::Status, take_bottom(side, STATUS_BOX_HEIGHT));
        }
    }

    /// A sidebar that is too low for both has only `preferred`.
    fn map_over_symbols(&mut self, mut side: Rect, preferred: PaneId) {
        if side.height < TALL_SIDEBAR {
            return self.place(preferred, side);
        }
        let rows = side.height * 2 / 5;
        self.place(PaneId::Symbols, take_bottom(&mut side, rows));
        self.place(PaneId::Map, side);
    }

    /// Fills the work column, and the room `under` the picture with the debugger and the notes.
    fn work(&mut self, mut column: Rect, mut under: Rect, always_has_source: bool) {
        if let Some(rows) = self.input.debugger.filter(|_| self.is_open(PaneId::Debugger))
            && under.height >= rows + NOTES_HEIGHT
        {
            self.place(PaneId::Debugger, take_top(&mut under, rows));
        }
        if !self.notes_under_picture(under) && !self.input.spares_debugger {
            self.notes_under_work(&mut column);
        }
        self.work_column(column, always_has_source);
    }

    fn work_column(&mut self, column: Rect, always_has_source: bool) {
        let needs_place = |pane| self.is_open(pane) && self.layout.area_of(pane).is_none();
        let debugs_source = self.is_open(PaneId::Debugger) && self.input.debugger.is_some();
        let contents = Contents {
            source: always_has_source
                || debugs_source
                || self.is_open(self.input.open_panes.source_pane()),
            debugger: needs_place(PaneId::Debugger),
            hex: needs_place(PaneId::Hex),
        };
        for (pane, area) in work_column::divide(column, contents, self.input) {
            self.place(pane, area);
        }
    }

    fn notes_height(&self, column: Rect) -> NotesHeight {
        (self.input.notes)(column.width, self.layout.has_status_line)
    }

    /// Returns whether they fit there.
    fn notes_under_picture(&mut self, under: Rect) -> bool {
        let fit = under.height >= MIN_PANE_HEIGHT.max(self.notes_height(under).min);
        if fit {
            self.place(PaneId::Notes, under);
        }
        fit
    }

    fn notes_in_sidebar(&mut self, side: &mut Rect) {
        let NotesHeight { min, max } = self.notes_height(*side);
        let rows = max.min(side.height * 3 / 5).max(min).min(side.height - 3);
        self.place(PaneId::Notes, take_bottom(side, rows));
    }

    /// The panes of the work column have their keys in their own edges, so the notes have hints only
    /// for the machine.
    fn notes_under_work(&mut self, work: &mut Rect) {
        let NotesHeight { min, max } = self.notes_height(*work);
        let has_hints =
            self.input.open_panes.focus() == PaneId::Machine && !self.is_open(PaneId::Debugger);
        let rows = if has_hints { min.max(max.min(MIN_PANE_HEIGHT + 1)) } else { min };
        self.place(PaneId::Notes, take_bottom(work, rows.min(work.height / 2)));
    }
}
