//! The list of names that could complete the word at the cursor.

use std::ops::Range;

use crossterm::event::KeyCode;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};

use super::caret::word_at;
use crate::session::{Completion, Edit};
use crate::ui::view::View;
use crate::ui::widgets::Canvas;

const MAX_ROWS: usize = 6;

pub(super) struct CompletionList {
    /// The word that is being typed.
    word: Range<usize>,
    candidates: Vec<Completion>,
    selected: usize,
    /// Whether the user has opened the list or moved in it. Only then does Enter accept.
    is_wanted: bool,
}

impl CompletionList {
    /// Returns the list for the word at `offset`. Unless `is_wanted`, there is a list only for a
    /// partly typed word.
    pub fn at(offset: usize, is_wanted: bool, view: &View) -> Option<Self> {
        let text = view.text();
        let word = word_at(text, offset);
        let typed = &text.as_str()[word.start..offset];
        let is_at_end_of_word = !typed.is_empty() && offset == word.end;
        if !(is_wanted || is_at_end_of_word) {
            return None;
        }
        let mut candidates = view.language().completions(view.context(), word.clone());
        let upper = typed.to_ascii_uppercase();
        candidates.retain(|it| it.name.to_ascii_uppercase().starts_with(&upper));
        candidates.sort_by_key(|it| it.name.to_ascii_uppercase());
        let is_whole = candidates.iter().any(|it| it.name.len() == typed.len());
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
        chooses.then(|| Edit::new(self.word.clone(), &self.candidates[self.selected].name))
    }

    /// Draws the list under the word, which starts at `at`, or over it if `room` ends too soon.
    pub fn draw(&self, canvas: &mut Canvas, at: Position, room: Rect) {
        let styles = canvas.styles;
        let first = (self.selected + 1).saturating_sub(MAX_ROWS);
        let shown = &self.candidates[first..self.candidates.len().min(first + MAX_ROWS)];
        let name_width = shown.iter().map(|it| it.name.len()).max().unwrap_or(0);
        let row = |Completion { name, detail }: &Completion| {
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
