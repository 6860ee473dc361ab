//! The notes pane, which shows messages, advice and key hints.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::pane::Pane;
use super::status;
use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::diagnostic::Severity;
use crate::ui::guide::{Hint, abbreviated};
use crate::ui::layout::{BORDERS, NotesHeight};
use crate::ui::view::View;
use crate::ui::widgets::areas::{padded, take_bottom, take_top};
use crate::ui::widgets::{Canvas, glossary, wrap};

/// Below this width an alert would be hard to read, so it goes to the banner.
const MIN_ALERT_WIDTH: u16 = 30;
/// The commands whose keys are listed in notes that still have rows to spare.
const OTHER_COMMANDS: [Command; 16] = {
    use Command::*;
    [
        Focus, Edit, Debug, Memory, Examples, Open, History, Undo, Record, Theme, Render, Copy,
        Faster, Slower, Reset, Clear,
    ]
};
/// A list that would be cut after fewer rows is left out.
const MIN_LIST: usize = 3;
const GAP_BETWEEN_COLUMNS: usize = 2;

#[derive(Clone, Copy)]
pub(in crate::ui) struct MessageKinds {
    pub alerts: bool,
    pub info: bool,
}

#[derive(Default)]
pub(in crate::ui) struct NotesPane {
    /// Without a status line, the notes also show the current activity and the main keys.
    pub has_status_line: bool,
}

pub(super) fn messages(kinds: MessageKinds, width: u16, view: &View) -> Vec<Line<'static>> {
    let styles = &view.styles;
    let mut lines = Vec::new();
    if kinds.alerts {
        for alert in view.messages.alerts() {
            let style = match alert.severity {
                Severity::Error => styles.error,
                Severity::Warning | Severity::Note => styles.warning,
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
    let kinds = MessageKinds { alerts: width >= MIN_ALERT_WIDTH, info: true };
    let inner_width = padded(Rect::new(0, 0, width, BORDERS + 1)).width;
    let messages = pane.current_messages(kinds, inner_width, view).len();
    let text = messages + advice(inner_width, view).len();
    let hint_rows = Grid::of(&view.guide.hints, inner_width).rows;
    let main_keys = if pane.lists_main_keys(width) { status::main_keys(view).len() + 1 } else { 0 };
    let min = if messages > 0 { messages as u16 + BORDERS } else { 0 };
    NotesHeight { min, max: (text + 1 + hint_rows + main_keys) as u16 + BORDERS }
}

fn advice(width: u16, view: &View) -> Vec<Line<'static>> {
    wrap(&view.guide.advice, width, view.styles.text)
}

impl NotesPane {
    /// Returns the kinds of messages that do not fit in notes at `area`.
    pub fn overflow(&self, area: Option<Rect>, view: &View) -> MessageKinds {
        let Some(area) = area else { return MessageKinds { alerts: true, info: true } };
        let inside = padded(area);
        let holds =
            |kinds| self.current_messages(kinds, inside.width, view).len() <= inside.height.into();
        let is_wide = area.width >= MIN_ALERT_WIDTH;
        MessageKinds {
            alerts: !(is_wide && holds(MessageKinds { alerts: true, info: true })),
            info: !holds(MessageKinds { alerts: false, info: true }),
        }
    }

    /// Returns the messages, preceded by the current activity if there is no status line.
    fn current_messages(&self, kinds: MessageKinds, width: u16, view: &View) -> Vec<Line<'static>> {
        let mut lines = Vec::new();
        if !self.has_status_line {
            for event in status::activity(view) {
                lines.extend(wrap(&event.text, width, event.style));
            }
        }
        lines.extend(messages(kinds, width, view));
        lines
    }

    /// Whether the main keys get a row each. Wider notes have them in their bottom edge.
    fn lists_main_keys(&self, width: u16) -> bool {
        !self.has_status_line && width < MIN_ALERT_WIDTH
    }
}

impl Pane for NotesPane {
    fn draw(&self, canvas: &mut Canvas, area: Rect, view: &View) {
        let guide = view.guide;
        canvas.frame(area, if guide.title.is_empty() { "NOTES" } else { &guide.title }, false);
        let mut rest = padded(area);
        let overflow = self.overflow(Some(area), view);
        let kinds = MessageKinds { alerts: !overflow.alerts, info: !overflow.info };
        let messages = self.current_messages(kinds, rest.width, view);
        canvas.put(&mut rest, messages);

        let unshown = |hints: &[Hint], canvas: &Canvas| {
            Vec::from_iter(hints.iter().filter(|it| !canvas.has_hint_for(&it.keys)).cloned())
        };
        let main_keys = unshown(&status::main_keys(view), canvas);
        let hints = unshown(&guide.hints, canvas);
        if self.lists_main_keys(area.width) && usize::from(rest.height) > main_keys.len() + 2 {
            let mut bottom = take_bottom(&mut rest, main_keys.len() as u16 + 1);
            canvas.section(take_top(&mut bottom, 1), "", Vec::new());
            for hint in main_keys.chunks(1) {
                draw_hints(canvas, &mut bottom, hint);
            }
        } else if !self.has_status_line {
            canvas.footer(area, &main_keys);
        }

        // The advice is left out if it would leave no row for a hint.
        let advice = advice(rest.width, view);
        if advice.len() < rest.height.into() {
            canvas.put(&mut rest, advice);
        }
        let has_spare_row = usize::from(rest.height) > Grid::of(&hints, rest.width).rows;
        if rest.y > padded(area).y && has_spare_row {
            take_top(&mut rest, 1);
        }
        draw_hints(canvas, &mut rest, &hints);

        draw_list(canvas, &mut rest, guide.reference);
        if !guide.pane_keys.is_empty() {
            draw_list(canvas, &mut rest, guide.pane_keys);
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

/// Draws a rule and as many `entries` as fit under it, and shrinks `area` to the remainder.
fn draw_list(canvas: &mut Canvas, area: &mut Rect, entries: &[(impl AsRef<str>, &str)]) {
    let max_rows = usize::from(area.height).saturating_sub(2);
    let entries = Vec::from_iter(
        entries
            .iter()
            .map(|(keys, what)| (keys.as_ref(), *what))
            .filter(|(keys, _)| !canvas.has_hint_for(keys)),
    );
    let lines = glossary(&entries, area.width, max_rows, &canvas.styles);
    if lines.len() >= MIN_LIST {
        take_top(area, 1);
        canvas.section(take_top(area, lines.len() as u16 + 1), "", lines);
    }
}

/// The layout of hints in columns.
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

/// Fills rows from the top, so that the last hints are cut off first.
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
            canvas.hinted_keys.push(abbreviated(&hint.keys));
            if let Some(intent) = &hint.intent {
                canvas.button(place, intent.clone());
            }
        }
    }
}
