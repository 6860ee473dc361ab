//! The notes: what has just happened, and what can be done next.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::pane::Pane;
use super::status;
use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::ui::guide::{Hint, abbreviated};
use crate::ui::layout::{BORDERS, NotesHeight};
use crate::ui::messages::Severity;
use crate::ui::view::View;
use crate::ui::widgets::areas::{padded, take_bottom, take_top};
use crate::ui::widgets::{Canvas, glossary, wrap};

/// In a sidebar an alert would be a tall sliver, and easily missed.
const NARROWEST_FOR_ALERTS: u16 = 30;
/// The commands whose keys are listed in notes that still have rows to spare.
const OTHER_COMMANDS: [Command; 16] = {
    use Command::*;
    [
        Focus, Edit, Debug, Memory, Examples, Open, History, Undo, Record, Theme, Render, Copy,
        Faster, Slower, Reset, Clear,
    ]
};
/// A list that would be cut after fewer rows is left out.
const SHORTEST_LIST: usize = 3;
const GAP_BETWEEN_COLUMNS: usize = 2;

/// Which messages are meant.
#[derive(Clone, Copy)]
pub(in crate::ui) struct Kinds {
    pub alerts: bool,
    pub info: bool,
}

#[derive(Default)]
pub(in crate::ui) struct NotesPane {
    /// Without a status line, the notes say what is going on and name the main keys.
    pub has_status_line: bool,
}

pub(super) fn messages(kinds: Kinds, width: u16, view: &View) -> Vec<Line<'static>> {
    let styles = &view.styles;
    let mut lines = Vec::new();
    if kinds.alerts {
        for alert in view.messages.alerts() {
            let style = match alert.severity {
                Severity::Error => styles.error,
                Severity::Warning => styles.warning,
            };
            lines.extend(wrap(&alert.text, width, style));
        }
    }
    if kinds.info {
        for text in view.messages.info() {
            lines.extend(wrap(text, width, styles.accent));
        }
    }
    lines
}

/// Returns how high notes of this width would be.
pub(in crate::ui) fn height(view: &View, width: u16, has_status_line: bool) -> NotesHeight {
    let pane = NotesPane { has_status_line };
    let kinds = Kinds { alerts: width >= NARROWEST_FOR_ALERTS, info: true };
    let inner_width = padded(Rect::new(0, 0, width, BORDERS + 1)).width;
    let news = pane.news(kinds, inner_width, view).len();
    let text = news + advice(inner_width, view).len();
    let hint_rows = Grid::of(&view.guide.hints, inner_width).rows;
    let main_keys = if pane.lists_main_keys(width) { status::main_keys(view).len() + 1 } else { 0 };
    let least = if news > 0 { news as u16 + BORDERS } else { 0 };
    NotesHeight { least, most: (text + 1 + hint_rows + main_keys) as u16 + BORDERS }
}

fn advice(width: u16, view: &View) -> Vec<Line<'static>> {
    wrap(&view.guide.advice, width, view.styles.text)
}

impl NotesPane {
    /// The messages that notes at `area` cannot show.
    pub fn left_over(&self, area: Option<Rect>, view: &View) -> Kinds {
        let Some(area) = area else { return Kinds { alerts: true, info: true } };
        let inside = padded(area);
        let holds = |kinds| self.news(kinds, inside.width, view).len() <= inside.height.into();
        let is_wide = area.width >= NARROWEST_FOR_ALERTS;
        Kinds {
            alerts: !(is_wide && holds(Kinds { alerts: true, info: true })),
            info: !holds(Kinds { alerts: false, info: true }),
        }
    }

    /// Returns the messages, after what is going on if there is no status line to say that.
    fn news(&self, kinds: Kinds, width: u16, view: &View) -> Vec<Line<'static>> {
        let mut lines = Vec::new();
        if !self.has_status_line {
            for event in status::events(view) {
                lines.extend(wrap(&event.text, width, event.style));
            }
        }
        lines.extend(messages(kinds, width, view));
        lines
    }

    /// Whether the main keys get a row each. Wider notes have them in their bottom edge.
    fn lists_main_keys(&self, width: u16) -> bool {
        !self.has_status_line && width < NARROWEST_FOR_ALERTS
    }
}

impl Pane for NotesPane {
    fn draw(&self, canvas: &mut Canvas, area: Rect, view: &View) {
        let guide = view.guide;
        canvas.frame(area, if guide.title.is_empty() { "NOTES" } else { &guide.title }, false);
        let mut rest = padded(area);
        let left_over = self.left_over(Some(area), view);
        let kinds = Kinds { alerts: !left_over.alerts, info: !left_over.info };
        let news = self.news(kinds, rest.width, view);
        canvas.put(&mut rest, news);

        let main_keys = status::main_keys(view);
        if self.lists_main_keys(area.width) && usize::from(rest.height) > main_keys.len() + 2 {
            let mut foot = take_bottom(&mut rest, main_keys.len() as u16 + 1);
            canvas.section(take_top(&mut foot, 1), "", Vec::new());
            for hint in main_keys.chunks(1) {
                draw_hints(canvas, &mut foot, hint);
            }
        } else if !self.has_status_line {
            canvas.footer(area, &main_keys);
        }

        // The advice gives way if it would leave no row for a hint.
        let advice = advice(rest.width, view);
        if advice.len() < rest.height.into() {
            canvas.put(&mut rest, advice);
        }
        let has_spare_row = usize::from(rest.height) > Grid::of(&guide.hints, rest.width).rows;
        if rest.y > padded(area).y && has_spare_row {
            take_top(&mut rest, 1);
        }
        draw_hints(canvas, &mut rest, &guide.hints);

        draw_list(canvas, &mut rest, guide.reference);
        if !guide.own_keys.is_empty() {
            draw_list(canvas, &mut rest, guide.own_keys);
        } else if view.tour.is_none() {
            draw_list(canvas, &mut rest, &other_keys(view));
        }
    }
}

/// Returns the keys that the hints have not named, each with what it does.
fn other_keys(view: &View) -> Vec<(String, &'static str)> {
    let mut entries = Vec::new();
    for command in OTHER_COMMANDS {
        let key = view.bound_key(&Binding::Command(command));
        if !key.is_empty() && view.guide.hints.iter().all(|hint| hint.keys != key) {
            entries.push((key, command.description()));
        }
    }
    entries
}

/// Draws as many of `entries` as fit after an empty row and a rule, and leaves the rest of `area`.
fn draw_list(canvas: &mut Canvas, area: &mut Rect, entries: &[(impl AsRef<str>, &str)]) {
    let most_rows = usize::from(area.height).saturating_sub(2);
    let lines = glossary(entries, area.width, most_rows, &canvas.styles);
    if lines.len() >= SHORTEST_LIST {
        take_top(area, 1);
        canvas.section(take_top(area, lines.len() as u16 + 1), "", lines);
    }
}

/// How some hints stand in columns.
struct Grid {
    key_width: usize,
    column_width: usize,
    columns: usize,
    rows: usize,
}

impl Grid {
    fn of(hints: &[Hint], width: u16) -> Self {
        let width = usize::from(width);
        let key_width =
            hints.iter().map(|hint| abbreviated(&hint.keys).chars().count()).max().unwrap_or(0);
        let text_width = hints.iter().map(|hint| hint.what.chars().count()).max().unwrap_or(0);
        let needed = key_width + 1 + text_width + GAP_BETWEEN_COLUMNS;
        let columns = ((width + GAP_BETWEEN_COLUMNS) / needed).clamp(1, 4);
        let column_width = (width + GAP_BETWEEN_COLUMNS) / columns;
        Self { key_width, column_width, columns, rows: hints.len().div_ceil(columns) }
    }
}

/// Fills rows from the top, so that the first hints are the last to go.
fn draw_hints(canvas: &mut Canvas, area: &mut Rect, hints: &[Hint]) {
    let Grid { key_width, column_width, columns, rows } = Grid::of(hints, area.width);
    let styles = canvas.styles;
    for (row, hints) in take_top(area, rows as u16).rows().zip(hints.chunks(columns)) {
        for (column, hint) in hints.iter().enumerate() {
            let x = row.x + (column * column_width) as u16;
            let place = Rect { x, width: column_width as u16, ..row }.intersection(row);
            let keys =
                Span::styled(format!("{:key_width$} ", abbreviated(&hint.keys)), styles.accent);
            canvas.lines(place, [Line::from(vec![keys, Span::styled(&hint.what, styles.dim)])]);
            if let Some(intent) = &hint.intent {
                canvas.button(place, intent.clone());
            }
        }
    }
}
