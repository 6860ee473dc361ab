//! The cursor and the selection in a text, and the ways they move.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use crate::krusader::text::TAB_WIDTH;
use crate::session::Text;

#[derive(Clone, Copy)]
pub(super) enum Movement {
    Left,
    Right,
    WordLeft,
    WordRight,
    /// To the line's first character that is not blank, and from there to its start.
    LineStart,
    LineEnd,
    /// Down by this many lines, or up if it is negative.
    Lines(isize),
    TextStart,
    TextEnd,
}

#[derive(Default)]
pub(super) struct Caret {
    offset: usize,
    /// The other end of the selection.
    anchor: Option<usize>,
    /// The column to come back to, after going up or down through shorter lines.
    goal_column: Option<usize>,
}

impl Caret {
    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn selection(&self) -> Option<Range<usize>> {
        let anchor = self.anchor.filter(|&anchor| anchor != self.offset)?;
        Some(anchor.min(self.offset)..anchor.max(self.offset))
    }

    /// Returns what typing would replace: the selection, or nothing at the cursor.
    pub fn range(&self) -> Range<usize> {
        self.selection().unwrap_or(self.offset..self.offset)
    }

    pub fn put(&mut self, offset: usize) {
        *self = Self { offset, ..Self::default() };
    }

    pub fn select(&mut self, range: Range<usize>) {
        *self = Self { offset: range.end, anchor: Some(range.start), goal_column: None };
    }

    /// Moves the cursor, and leaves the other end of the selection where it is.
    pub fn extend_to(&mut self, offset: usize) {
        self.anchor.get_or_insert(self.offset);
        self.offset = offset;
    }

    /// Moves the cursor. If the move `extends` the selection, its other end stays.
    pub fn go(&mut self, movement: Movement, extends: bool, text: &Text) {
        let goal_column = self.column_to_keep(text);
        match (movement, self.selection()) {
            _ if extends => self.extend_to(self.after(movement, text)),
            (Movement::Left, Some(selection)) => self.put(selection.start),
            (Movement::Right, Some(selection)) => self.put(selection.end),
            _ => self.put(self.after(movement, text)),
        }
        self.goal_column = matches!(movement, Movement::Lines(_)).then_some(goal_column);
    }

    /// Returns where `movement` leads.
    pub fn after(&self, movement: Movement, text: &Text) -> usize {
        let (before, after) = text.as_str().split_at(self.offset);
        let line = text.line_at(self.offset);
        let line_start = text.line_start(line);
        match movement {
            Movement::Left => before.char_indices().next_back().map_or(0, |(at, _)| at),
            Movement::Right => self.offset + after.chars().next().map_or(0, char::len_utf8),
            Movement::WordLeft => {
                before.trim_end_matches(|it| !is_in_word(it)).trim_end_matches(is_in_word).len()
            }
            Movement::WordRight => {
                let rest = after.trim_start_matches(|it| !is_in_word(it));
                text.as_str().len() - rest.trim_start_matches(is_in_word).len()
            }
            Movement::LineStart => {
                let first = text.line_range(line).end - text.line(line).trim_start().len();
                if self.offset > first { first } else { line_start }
            }
            Movement::LineEnd => text.line_range(line).end,
            Movement::Lines(count) => {
                let line = line.saturating_add_signed(count).min(text.line_count() - 1);
                text.line_start(line) + offset_at_column(text.line(line), self.column_to_keep(text))
            }
            Movement::TextStart => 0,
            Movement::TextEnd => text.as_str().len(),
        }
    }

    pub fn column(&self, text: &Text) -> usize {
        column_at(text, self.offset)
    }

    fn column_to_keep(&self, text: &Text) -> usize {
        self.goal_column.unwrap_or_else(|| self.column(text))
    }
}

/// A local label's dot is part of its word.
pub(super) fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '.' | '_' | '@')
}

/// Returns the word that `offset` is in or next to.
pub(super) fn word_at(text: &Text, offset: usize) -> Range<usize> {
    let (before, after) = text.as_str().split_at(offset);
    let end = text.as_str().len() - after.trim_start_matches(is_in_word).len();
    before.trim_end_matches(is_in_word).len()..end
}

/// Returns the column after `character`, which starts at `column`.
pub(super) fn advance(column: usize, character: char) -> usize {
    match character {
        '\t' => (column / TAB_WIDTH + 1) * TAB_WIDTH,
        // A zero-width character is shown as a mark, so that it can be found and removed.
        _ => column + character.width().unwrap_or(1).max(1),
    }
}

/// Returns the column in which `offset` shows.
pub(super) fn column_at(text: &Text, offset: usize) -> usize {
    let line_start = text.line_start(text.line_at(offset));
    width(&text.as_str()[line_start..offset])
}

/// Returns how many columns the start of a line takes.
pub(super) fn width(start_of_line: &str) -> usize {
    start_of_line.chars().fold(0, advance)
}

/// Returns the character of `line` that covers `column`, or else its end.
pub(super) fn offset_at_column(line: &str, column: usize) -> usize {
    let mut reached = 0;
    for (offset, character) in line.char_indices() {
        reached = advance(reached, character);
        if reached > column {
            return offset;
        }
    }
    line.len()
}
