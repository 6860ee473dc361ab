//! A one-line text field.

use crossterm::event::{Event, KeyEvent};
use ratatui::layout::Rect;
use ratatui::style::Modifier;
use ratatui::text::Span;
use ratatui::widgets::{Paragraph, Widget};
use tui_input::backend::crossterm::to_input_request;
use tui_input::{Input, InputRequest};

use super::areas::take_left;
use super::canvas::Canvas;
use crate::formats::plain_text;

const MAX_LENGTH: usize = 4096;

#[derive(Default)]
pub(in crate::ui) struct Field {
    input: Input,
}

impl Field {
    pub fn text(&self) -> &str {
        self.input.value()
    }

    /// Replaces the text, and puts the cursor at its end.
    pub fn set(&mut self, text: &str) {
        self.input = Input::new(plain_text::excerpt(text, MAX_LENGTH));
    }

    /// Handles an editing or movement key, and returns whether `key` was one.
    pub fn key(&mut self, key: KeyEvent) -> bool {
        let Some(request) = to_input_request(&Event::Key(key)) else { return false };
        match request {
            InputRequest::InsertChar(character) => self.insert(&character.to_string()),
            request => _ = self.input.handle(request),
        }
        true
    }

    /// Inserts the first line of `text`.
    pub fn paste(&mut self, text: &str) {
        self.insert(text.trim().split(['\r', '\n']).next().unwrap_or_default());
    }

    fn insert(&mut self, text: &str) {
        let room = MAX_LENGTH.saturating_sub(self.text().len());
        for character in plain_text::excerpt(text, MAX_LENGTH).chars().take(room) {
            self.input.handle(InputRequest::InsertChar(character));
        }
    }

    /// Draws the field and its cursor. `placeholder` shows while there is no text.
    pub fn draw(&self, canvas: &mut Canvas, mut row: Rect, placeholder: &str) {
        let styles = canvas.styles;
        Span::styled("> ", styles.accent).render(take_left(&mut row, 2), canvas.buffer);
        if row.is_empty() {
            return;
        }
        let scroll = self.input.visual_scroll(usize::from(row.width) - 1);
        let shown = match self.text() {
            "" => Span::styled(plain_text::excerpt(placeholder, row.width.into()), styles.dim),
            text => Span::styled(text, styles.text),
        };
        Paragraph::new(shown).scroll((0, scroll as u16)).render(row, canvas.buffer);
        let column = self.input.visual_cursor().saturating_sub(scroll) as u16;
        let cursor = Rect { x: row.x + column, width: 1, ..row }.intersection(row);
        canvas.buffer.set_style(cursor, styles.accent.add_modifier(Modifier::REVERSED));
    }
}
