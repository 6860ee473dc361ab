//! The drawing surface for one frame.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Widget};

use super::areas::take_top;
use super::list_cursor::ListCursor;
use crate::ui::guide::{Hint, abbreviated};
use crate::ui::intent::{Intent, PaneId};
use crate::ui::style::Styles;

/// Something that can be clicked.
#[derive(Clone)]
pub(in crate::ui) enum Target {
    Pane(PaneId),
    Button(Intent),
}

/// The frame's cells, the styles, and the list of what can be clicked.
pub(in crate::ui) struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub styles: Styles,
    /// Later targets are on top of earlier ones.
    pub targets: Vec<(Rect, Target)>,
    /// The keys that have a hint in this frame. None gets a second.
    pub hinted_keys: Vec<String>,
}

impl Canvas<'_> {
    /// Replaces each cell of `area` with the character for its column and row there.
    pub fn fill(&mut self, area: Rect, style: Style, character: impl Fn(usize, usize) -> char) {
        let mut blank = Cell::EMPTY;
        blank.set_style(style);
        for (y, row) in area.intersection(self.buffer.area).rows().enumerate() {
            let start = self.buffer.index_of(row.x, row.y);
            let cells = &mut self.buffer.content[start..][..row.width.into()];
            for (x, cell) in cells.iter_mut().enumerate() {
                cell.clone_from(&blank);
                match character(x, y) {
                    ' ' => {}
                    other => _ = cell.set_char(other),
                }
            }
        }
    }

    /// Draws an empty box with a title.
    pub fn frame(&mut self, area: Rect, title: &str, focused: bool) {
        self.fill(area, self.styles.text, |_, _| ' ');
        self.outline(area, title, focused);
    }

    /// Like [`frame`](Self::frame), but leaves the inside as it is.
    pub fn outline(&mut self, area: Rect, title: &str, focused: bool) {
        let Styles { accent, border, dim, .. } = self.styles;
        let title_style = if focused { accent } else { dim }.add_modifier(Modifier::BOLD);
        Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(if focused { accent } else { border })
            .title(Span::styled(format!(" {title} "), title_style))
            .render(area, self.buffer);
    }

    /// Writes as many of `hints` as fit into the bottom edge of the box at `area`.
    pub fn footer(&mut self, area: Rect, hints: &[Hint]) {
        if area.height < 2 {
            return;
        }
        let edge = Rect::new(area.x + 1, area.bottom() - 1, area.width.saturating_sub(2), 1);
        self.hints_at_the_right(edge, hints);
    }

    /// Writes a footer that explains marks. They are not keys, so those letters can still get hints.
    pub fn legend(&mut self, area: Rect, marks: &[Hint]) {
        let hinted = self.hinted_keys.len();
        self.footer(area, marks);
        self.hinted_keys.truncate(hinted);
    }

    /// Writes as many of `hints` as fit against the right end of `row`.
    pub fn hints_at_the_right(&mut self, row: Rect, hints: &[Hint]) {
        let mut lines = Vec::new();
        let mut width = 0;
        for hint in hints.iter().filter(|hint| !self.has_hint_for(&hint.keys)) {
            let keys = Span::styled(format!(" {}", abbreviated(&hint.keys)), self.styles.accent);
            let line =
                Line::from(vec![keys, Span::styled(format!(" {} ", hint.what), self.styles.dim)]);
            if width + line.width() > row.width.into() {
                break;
            }
            width += line.width();
            lines.push((line, hint));
        }
        let mut x = row.right() - width as u16;
        for (line, hint) in lines {
            let place = Rect { x, width: line.width() as u16, ..row };
            x = place.right();
            line.render(place, self.buffer);
            self.hinted_keys.push(abbreviated(&hint.keys));
            if let Some(intent) = &hint.intent {
                self.button(place, intent.clone());
            }
        }
    }

    pub fn has_hint_for(&self, keys: &str) -> bool {
        self.hinted_keys.contains(&abbreviated(keys))
    }

    /// Draws one line on each row of `area`, until either runs out.
    pub fn lines<'l>(&mut self, area: Rect, lines: impl IntoIterator<Item = Line<'l>>) {
        for (row, line) in area.rows().zip(lines) {
            line.render(row, self.buffer);
        }
    }

    /// Draws `lines` at the top of `area`, and shrinks `area` to the rows below them.
    pub fn put(&mut self, area: &mut Rect, lines: Vec<Line>) {
        self.lines(take_top(area, lines.len() as u16), lines);
    }

    /// Draws a rule at the top of `area`, perhaps with a caption, and `lines` under it.
    pub fn section(&mut self, area: Rect, caption: &str, lines: Vec<Line>) {
        let caption = if caption.is_empty() { String::new() } else { format!("{caption} ") };
        let rule = Line::from(vec![
            Span::styled(caption, self.styles.dim),
            Span::styled("─".repeat(area.width.into()), self.styles.border),
        ]);
        self.lines(area, [rule].into_iter().chain(lines));
    }

    /// Draws the rows that `cursor` has in view. `marked` highlights the selected row.
    pub fn list<'l>(
        &mut self,
        cursor: &ListCursor,
        marked: bool,
        line: impl Fn(usize) -> Line<'l>,
    ) {
        for (index, row) in cursor.rows() {
            line(index).render(row, self.buffer);
            if marked && index == cursor.selected() {
                self.buffer.set_style(row, self.styles.selected);
            }
        }
    }

    /// Makes `area` a button that carries out `intent` when clicked.
    pub fn button(&mut self, area: Rect, intent: impl Into<Intent>) {
        self.targets.push((area, Target::Button(intent.into())));
    }
}
