//! Drawing the text: each line with its gutter, and each error under its line.

use std::collections::HashMap;

use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
use ratatui::text::Line;

use super::annotations::Annotations;
use super::caret::Caret;
use super::colours::{self, Colour};
use super::editor::Editor;
use super::finder::Finder;
use super::gutter::LineInfo;
use super::viewport::{DIAGNOSTIC_INDENT, Row, Viewport};
use crate::diagnostic::Diagnostic;
use crate::formats::plain_text;
use crate::machine::Cycles;
use crate::ui::intent::PaneId;
use crate::ui::panes::listing;
use crate::ui::view::View;
use crate::ui::widgets::Canvas;
use crate::ui::widgets::areas::take_left;

/// The state needed to draw the text once.
pub(super) struct TextRenderer<'a> {
    viewport: &'a Viewport,
    caret: &'a Caret,
    pending_indent: &'a str,
    finder: &'a Finder,
    view: &'a View<'a>,
    annotations: Annotations<'a>,
    current_line: Option<usize>,
    /// The index and the line of each breakpoint.
    breakpoints: Vec<(usize, usize)>,
    /// The cycles of each line, while there is a profile.
    cycles: Option<HashMap<usize, Cycles>>,
}

impl<'a> TextRenderer<'a> {
    pub fn new(
        viewport: &'a Viewport,
        editor: &'a Editor,
        finder: &'a Finder,
        view: &'a View,
    ) -> Self {
        let annotations = Annotations::of(view);
        let current_line = annotations.current_line();
        let breakpoints = annotations.breakpoints();
        Self {
            viewport,
            caret: &editor.caret,
            pending_indent: editor.pending_indent(view.text()),
            finder,
            view,
            annotations,
            current_line,
            breakpoints,
            cycles: annotations.profile(),
        }
    }

    pub fn draw(&self, canvas: &mut Canvas) {
        let styles = &self.view.styles;
        for (mut area, row) in self.viewport.rows() {
            match row {
                Row::Line(line) => self.draw_line(canvas, area, *line),
                Row::Diagnostic { text, is_error, .. } => {
                    take_left(&mut area, DIAGNOSTIC_INDENT);
                    let style = if *is_error { styles.error } else { styles.warning };
                    canvas.lines(area, [Line::styled(plain_text::printable(text), style)]);
                }
            }
        }
    }

    fn draw_line(&self, canvas: &mut Canvas, row: Rect, line: usize) {
        let text = self.view.text();
        let is_at_cursor = text.line_at(self.caret.offset()) == line;
        let is_pending = is_at_cursor && !self.pending_indent.is_empty();
        let written = if is_pending { self.pending_indent } else { text.line(line) };
        let has_keys = self.view.has_focus(PaneId::Source) || self.view.has_focus(PaneId::Debugger);
        let info = LineInfo {
            has_breakpoint: self.breakpoints.iter().any(|&(_, marked)| marked == line),
            has_error: self.annotations.diagnostics(line).any(Diagnostic::is_error),
            is_current: self.current_line == Some(line),
            has_cursor: has_keys && is_at_cursor,
            number: self
                .annotations
                .number(line)
                .map(|it| self.view.language().line_number(it))
                .unwrap_or_default(),
            code: self.annotations.code(line),
            is_instruction: self.annotations.source_line(line).is_some_and(|it| !it.is_data),
            cycles: self
                .cycles
                .as_ref()
                .map(|cycles| cycles.get(&line).copied().unwrap_or_default()),
        };
        let mut rest = row;
        let gutter = self.viewport.gutter();
        let left_of_text = Line::from(gutter.spans(&info, self.view));
        canvas.lines(take_left(&mut rest, gutter.width()), [left_of_text]);

        let mut colours = colours::of_line(line, self.view);
        if info.is_current {
            canvas.buffer.set_style(row, self.view.styles.highlight);
            colours.push((0..written.len() + 1, self.view.styles.highlight));
        }
        if self.view.has_focus(PaneId::Source) && is_pending {
            colours.push((written.len()..written.len() + 1, self.view.styles.selected));
        } else if self.view.has_focus(PaneId::Source) {
            colours.extend(self.marks(line));
        } else if info.has_cursor {
            listing::mark_selected(canvas, row, self.view);
        }
        colours::draw(canvas.buffer, rest, written, self.viewport.left(), &colours);
    }

    /// Returns the matches of a search, the selection and the cursor, as far as they are in `line`.
    fn marks(&self, line: usize) -> Vec<Colour> {
        let (text, styles) = (self.view.text(), &self.view.styles);
        let start = text.line_start(line);
        let mut marks = Vec::new();
        if self.finder.is_open() {
            let found = Style::new().add_modifier(Modifier::UNDERLINED).patch(styles.warning);
            marks.extend(self.finder.matches(text.line(line)).into_iter().map(|it| (it, found)));
        }
        let offset = self.caret.offset();
        let (range, style) = match self.caret.selection() {
            Some(selection) => (selection, styles.text.add_modifier(Modifier::REVERSED)),
            None => (offset..offset + 1, styles.selected),
        };
        marks.push((range.start.saturating_sub(start)..range.end.saturating_sub(start), style));
        marks
    }
}
