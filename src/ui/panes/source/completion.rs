//! The mnemonics or labels that the word at the cursor could become.

use std::ops::Range;

use crossterm::event::KeyCode;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};

use super::caret::word_at;
use super::explain;
use super::tabs::fields_of;
use crate::krusader::tokens::Operation;
use crate::session::Edit;
use crate::ui::view::View;
use crate::ui::widgets::Canvas;

const MOST_ROWS: usize = 6;

pub(super) struct Completion {
    /// The word that is being typed.
    word: Range<usize>,
    /// Each name, with a word about it.
    candidates: Vec<(String, String)>,
    selected: usize,
    /// Whether the user has asked for the list or moved in it. Only then does Enter choose.
    is_wanted: bool,
}

impl Completion {
    /// Returns the list for the word at `offset`. Unless it `is_wanted`, there is one only for a
    /// word that is begun and is not yet whole.
    pub fn at(offset: usize, is_wanted: bool, view: &View) -> Option<Self> {
        let text = view.text();
        let word = word_at(text, offset);
        let typed = &text.as_str()[word.start..offset];
        let is_at_end_of_word = !typed.is_empty() && offset == word.end;
        if view.session.is_in_basic() || !(is_wanted || is_at_end_of_word) {
            return None;
        }
        let line = text.line_at(offset);
        let before = &text.as_str()[text.line_start(line)..word.start];
        if before.is_empty() || before.ends_with(['$', '\'', '+', '-', ',']) {
            return None;
        }
        // A stand-in word shows which field this is, whatever has been typed of it.
        let fields = fields_of(&format!("{before}NOP"));
        let mut candidates = if fields.mnemonic.contains(&before.len()) {
            mnemonics(typed, text.line(line.saturating_sub(1)), view)
        } else if fields.argument.contains(&before.len()) {
            labels(line, view)
        } else {
            return None;
        };
        let upper = typed.to_ascii_uppercase();
        candidates.retain(|(name, _)| name.to_ascii_uppercase().starts_with(&upper));
        candidates.sort_by_key(|(name, _)| name.to_ascii_uppercase());
        let is_whole = candidates.iter().any(|(name, _)| name.len() == typed.len());
        let is_useful = !candidates.is_empty() && (is_wanted || !is_whole);
        is_useful.then_some(Self { word, candidates, selected: 0, is_wanted })
    }

    pub fn word_start(&self) -> usize {
        self.word.start
    }

    /// Returns whether `key` has moved in the list.
    pub fn navigate(&mut self, key: KeyCode) -> bool {
        let count = self.candidates.len();
        self.selected = match key {
            KeyCode::Down => (self.selected + 1) % count,
            KeyCode::Up => (self.selected + count - 1) % count,
            _ => return false,
        };
        self.is_wanted = true;
        true
    }

    /// Returns the edit that completes the word, if `key` chooses.
    pub fn choose(&self, key: KeyCode) -> Option<Edit> {
        let chooses = key == KeyCode::Tab || (key == KeyCode::Enter && self.is_wanted);
        chooses.then(|| Edit::new(self.word.clone(), &self.candidates[self.selected].0))
    }

    /// Draws the list under the word, which starts at `at`, or over it if `room` ends too soon.
    pub fn draw(&self, canvas: &mut Canvas, at: Position, room: Rect) {
        let styles = canvas.styles;
        let first = (self.selected + 1).saturating_sub(MOST_ROWS);
        let shown = &self.candidates[first..self.candidates.len().min(first + MOST_ROWS)];
        let name_width = shown.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        let row = |(name, detail): &(String, String)| {
            let name = Span::styled(format!(" {name:name_width$}  "), styles.text);
            Line::from(vec![name, Span::styled(format!("{detail} "), styles.dim)])
        };
        let rows: Vec<Line> = shown.iter().map(row).collect();
        let width = (rows.iter().map(Line::width).max().unwrap_or(0) as u16).min(room.width);
        let height = rows.len() as u16;
        let fits_below = at.y + height < room.bottom();
        let y = if fits_below { at.y + 1 } else { at.y.saturating_sub(height) };
        let x = at.x.saturating_sub(1).min(room.right() - width);
        let area = Rect { x, y, width, height }.intersection(room);

        canvas.fill(area, styles.text, |_, _| ' ');
        canvas.lines(area, rows);
        canvas.buffer.set_style(area, styles.highlight);
        let selected = Rect { y: y + (self.selected - first) as u16, height: 1, ..area };
        canvas.buffer.set_style(selected.intersection(area), styles.selected);
    }
}

/// Returns the mnemonics, in the case of what has been typed, or else of the line `above`.
fn mnemonics(typed: &str, above: &str, view: &View) -> Vec<(String, String)> {
    let has_letters = typed.contains(char::is_alphabetic);
    let model = if has_letters { typed } else { &above[fields_of(above).mnemonic] };
    let is_lower = model.contains(char::is_lowercase);
    let candidate = |operation: Operation| {
        let name = operation.name();
        let name = if is_lower { name.to_ascii_lowercase() } else { name.to_owned() };
        (name, explain::purpose(operation).to_owned())
    };
    Operation::all_in(view.session.tracked().edition()).map(candidate).collect()
}

fn labels(line: usize, view: &View) -> Vec<(String, String)> {
    let labels = view.report.outline.visible_from(line);
    labels.map(|label| (label.name.clone(), format!("line {}", label.line + 1))).collect()
}
