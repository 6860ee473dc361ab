//! The visible lines and their rows. A diagnostic takes rows under its line.

use ratatui::layout::{Position, Rect};

use super::annotations::Annotations;
use super::caret::{Caret, offset_at_column};
use super::gutter::Gutter;
use crate::session::Text;
use crate::ui::view::View;

/// The cursor keeps this many lines and columns between itself and the edges, where it can.
const MARGIN: usize = 2;
/// A long message is cut after this many rows.
const MAX_DIAGNOSTIC_ROWS: usize = 4;
/// A message is indented this far, whatever the gutter's width.
pub(super) const DIAGNOSTIC_INDENT: u16 = 6;

pub(super) enum Row {
    Line(usize),
    Diagnostic { line: usize, text: String, is_error: bool },
}

#[derive(Default)]
pub(super) struct Viewport {
    /// The gutter and the text.
    area: Rect,
    gutter: Gutter,
    top: usize,
    left: usize,
    rows: Vec<Row>,
}

impl Viewport {
    pub fn area(&self) -> Rect {
        self.area
    }

    pub fn gutter(&self) -> Gutter {
        self.gutter
    }

    /// Returns the first column of the text that shows.
    pub fn left(&self) -> usize {
        self.left
    }

    pub fn page(&self) -> isize {
        (self.area.height as isize - 1).max(1)
    }

    pub fn rows(&self) -> impl Iterator<Item = (Rect, &Row)> {
        self.area.rows().zip(&self.rows)
    }

    pub fn scroll(&mut self, lines: isize) {
        self.top = self.top.saturating_add_signed(lines);
    }

    /// Lays the rows out in `area`. With a `caret`, it first scrolls so that this shows.
    pub fn arrange(&mut self, area: Rect, caret: Option<&Caret>, view: &View) {
        let (text, annotations) = (view.text(), Annotations::of(view));
        self.area = area;
        self.gutter = Gutter::for_document(area.width, view);
        self.top = self.top.min(text.line_count() - 1);
        if let Some(caret) = caret {
            self.reveal_line(text.line_at(caret.offset()), text, annotations);
            self.reveal_column(caret.column(text));
        }
        let rows = (self.top..text.line_count()).flat_map(|line| self.rows_of(line, annotations));
        self.rows = rows.take(area.height.into()).collect();
    }

    fn reveal_line(&mut self, line: usize, text: &Text, annotations: Annotations) {
        let height = usize::from(self.area.height);
        let margin = MARGIN.min(height.saturating_sub(1) / 2);
        // A distant line is centred, so that the lines before it show too.
        if line + MARGIN < self.top || line > self.top + height + MARGIN {
            self.top =
                line.saturating_sub(height / 2).min(text.line_count().saturating_sub(height));
        }
        self.top = self.top.min(line.saturating_sub(margin));
        let last = (line + margin).min(text.line_count() - 1);
        let mut used = 0;
        for above in (self.top..=last).rev() {
            used += self.rows_of(above, annotations).len();
            if used > height {
                self.top = (above + 1).min(line);
                return;
            }
        }
    }

    fn reveal_column(&mut self, column: usize) {
        let width = usize::from(self.area.width.saturating_sub(self.gutter.width()));
        if column < width {
            self.left = 0;
        } else {
            let min = (column + 1 + MARGIN).saturating_sub(width).min(column);
            self.left = self.left.min(column.saturating_sub(MARGIN)).max(min);
        }
    }

    fn rows_of(&self, line: usize, annotations: Annotations) -> Vec<Row> {
        let width = usize::from(self.area.width.saturating_sub(DIAGNOSTIC_INDENT + 2)).max(1);
        let mut rows = vec![Row::Line(line)];
        for diagnostic in annotations.diagnostics(line) {
            let is_error = diagnostic.is_error();
            let message = annotations.message_of(diagnostic);
            let pieces = textwrap::wrap(&message, width);
            for (index, piece) in pieces.iter().take(MAX_DIAGNOSTIC_ROWS).enumerate() {
                let mark = if index == 0 { '└' } else { ' ' };
                rows.push(Row::Diagnostic { line, text: format!("{mark} {piece}"), is_error });
            }
        }
        rows
    }

    /// Returns where `column` of `line` is on the screen, if it shows.
    pub fn position_of(&self, line: usize, column: usize) -> Option<Position> {
        let (row, _) = self.rows().find(|(_, row)| matches!(row, Row::Line(it) if *it == line))?;
        let x = u16::try_from(column.checked_sub(self.left)?).ok()?;
        let at = Position::new((row.x + self.gutter.width()).checked_add(x)?, row.y);
        row.contains(at).then_some(at)
    }

    /// Returns the place in `text` that is nearest to a position on the screen.
    pub fn offset_at(&self, at: Position, text: &Text) -> usize {
        let last = self.rows.len().saturating_sub(1);
        let row = usize::from(at.y.saturating_sub(self.area.y));
        let line = match self.rows.get(row.min(last)) {
            // Dragging past an edge goes on to the line beyond it.
            _ if at.y < self.area.y => self.top.saturating_sub(1),
            Some(Row::Line(line) | Row::Diagnostic { line, .. }) if row > last => line + 1,
            Some(Row::Line(line) | Row::Diagnostic { line, .. }) => *line,
            None => 0,
        };
        let column =
            self.left + usize::from(at.x.saturating_sub(self.area.x + self.gutter.width()));
        text.line_start(line) + offset_at_column(text.line(line), column)
    }
}
