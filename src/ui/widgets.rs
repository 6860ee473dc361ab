//! Small pieces that several panes are built from.

use crossterm::event::KeyCode;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Widget};

use super::mouse::Target;
use super::style::Styles;

/// What a pane draws with: the frame's cells, the styles, and the list of what can be clicked.
pub(super) struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub styles: Styles,
    pub targets: &'a mut Vec<(Rect, Target)>,
}

impl Canvas<'_> {
    pub fn blank(&mut self, area: Rect) {
        self.fill(area, self.styles.text, |_, _| ' ');
    }

    /// Replaces each cell of `area` with the character for its column and row there.
    pub fn fill(&mut self, area: Rect, style: Style, character: impl Fn(usize, usize) -> char) {
        let mut blank = Cell::EMPTY;
        blank.set_style(style);
        for (y, row) in area.intersection(self.buffer.area).rows().enumerate() {
            let start = self.buffer.index_of(row.x, row.y);
            for (x, cell) in self.buffer.content[start..][..row.width.into()].iter_mut().enumerate()
            {
                cell.clone_from(&blank);
                match character(x, y) {
                    ' ' => {}
                    other => _ = cell.set_char(other),
                }
            }
        }
    }

    /// Draws an empty titled box, and returns its inside.
    pub fn frame(&mut self, area: Rect, title: &str, focused: bool) -> Rect {
        self.blank(area);
        self.outline(area, title, focused)
    }

    /// As [`frame`](Self::frame), but leaves the inside as it is.
    pub fn outline(&mut self, area: Rect, title: &str, focused: bool) -> Rect {
        let Styles { accent, border, dim, .. } = self.styles;
        let block = Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(if focused { accent } else { border })
            .title(Span::styled(format!(" {title} "), if focused { accent } else { dim }));
        let inside = block.inner(area);
        block.render(area, self.buffer);
        inside
    }

    /// Writes `text` into the bottom edge of the box at `area`, if it fits.
    pub fn footer(&mut self, area: Rect, text: &str) {
        let line = Line::styled(format!(" {text} "), self.styles.dim).right_aligned();
        if area.height > 1 && line.width() + 2 <= area.width.into() {
            let width = line.width() as u16;
            line.render(
                Rect::new(area.right() - 1 - width, area.bottom() - 1, width, 1),
                self.buffer,
            );
        }
    }

    /// A line for each row of `area`, as far as both go.
    pub fn lines<'l>(&mut self, area: Rect, lines: impl IntoIterator<Item = Line<'l>>) {
        for (row, line) in area.rows().zip(lines) {
            line.render(row, self.buffer);
        }
    }

    /// The rows that `cursor` has in view, of `count`. The selected one is marked if `marked`.
    pub fn list<'l>(
        &mut self,
        area: Rect,
        (cursor, count): (&mut Cursor, usize),
        marked: bool,
        line: impl Fn(usize) -> Line<'l>,
        target: impl Fn(usize) -> Target,
    ) {
        for (row, index) in area.rows().zip(cursor.view(count, area.height.into())) {
            line(index).render(row, self.buffer);
            if marked && index == cursor.selected {
                self.buffer.set_style(row, self.styles.selected);
            }
            self.targets.push((row, target(index)));
        }
    }

    /// Draws `lines` in the bottom of `area`, under a rule, and returns what is left above.
    pub fn below(&mut self, area: Rect, lines: Vec<Line>) -> Rect {
        if lines.is_empty() {
            return area;
        }
        let height = area.height.min(lines.len() as u16 + 1);
        let rule = Line::styled("─".repeat(area.width.into()), self.styles.border);
        self.lines(
            Rect { y: area.bottom() - height, height, ..area },
            [rule].into_iter().chain(lines),
        );
        Rect { height: area.height - height, ..area }
    }

    pub fn clickable(&mut self, at: Position, width: usize, target: Target) {
        self.targets.push((Rect::new(at.x, at.y, width as u16, 1), target));
    }
}

/// A selection in a list, and the part of the list that is in view.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cursor {
    pub selected: usize,
    top: usize,
    height: usize,
    count: usize,
}

impl Cursor {
    /// Returns whether `key` is one that moves a selection.
    pub fn navigate(&mut self, key: KeyCode) -> bool {
        let page = self.height.max(1) as isize;
        self.move_by(match key {
            KeyCode::Up => -1,
            KeyCode::Down => 1,
            KeyCode::PageUp => -page,
            KeyCode::PageDown => page,
            KeyCode::Home => isize::MIN,
            KeyCode::End => self.count as isize,
            _ => return false,
        });
        true
    }

    /// A selection past the end comes back when the list is next in view.
    pub fn move_by(&mut self, rows: isize) {
        self.selected = self.selected.saturating_add_signed(rows);
    }

    /// Selects `index`, and puts it near the middle unless it is well in view.
    pub fn jump_to(&mut self, index: usize) {
        self.selected = index;
        if !(self.top + 1..(self.top + self.height).saturating_sub(1)).contains(&index) {
            self.top = index.saturating_sub(self.height.max(10) / 3);
        }
    }

    pub fn view(&mut self, count: usize, height: usize) -> std::ops::Range<usize> {
        (self.count, self.height) = (count, height);
        self.selected = self.selected.min(count.saturating_sub(1));
        self.top = self.top.min(self.selected).max((self.selected + 1).saturating_sub(height));
        self.top = self.top.min(count.saturating_sub(height));
        self.top..count.min(self.top + height)
    }
}

/// Breaks `text` at spaces, and inside a word only if that is wider than the line.
pub(super) fn wrap(text: &str, width: u16, style: Style) -> Vec<Line<'static>> {
    let lines = textwrap::wrap(text, usize::from(width.max(1)));
    lines.into_iter().map(|line| Line::styled(line.into_owned(), style)).collect()
}

/// `left`, then `right` against the right edge of a line `width` wide.
pub(super) fn spread<'a>(mut left: Vec<Span<'a>>, right: Span<'a>, width: u16) -> Line<'a> {
    let used = left.iter().map(Span::width).sum::<usize>() + right.width();
    left.extend([Span::raw(" ".repeat(usize::from(width).saturating_sub(used).max(1))), right]);
    Line::from(left)
}

/// A box of at most this size in the middle of `area`.
pub(super) fn centred(area: Rect, width: u16, height: u16) -> Rect {
    let (width, height) = (width.min(area.width), height.min(area.height));
    Rect::new(area.x + (area.width - width) / 2, area.y + (area.height - height) / 2, width, height)
}
