//! A selection in a list, and the part of the list that is in view.

use crossterm::event::{KeyCode, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::ui) struct ListCursor {
    selected: usize,
    top: usize,
    count: usize,
    area: Rect,
}

impl ListCursor {
    pub fn selected(&self) -> usize {
        self.selected
    }

    pub fn area(&self) -> Rect {
        self.area
    }

    /// Selects a row. The next [`fit`](Self::fit) clamps an index that is past the end.
    pub fn select(&mut self, index: usize) {
        self.selected = index;
    }

    pub fn move_by(&mut self, rows: isize) {
        self.selected = self.selected.saturating_add_signed(rows);
    }

    /// Handles a key that moves the selection, and returns whether `key` was one.
    pub fn navigate(&mut self, key: KeyCode) -> bool {
        let page = self.height().max(1) as isize;
        match key {
            KeyCode::Up => self.move_by(-1),
            KeyCode::Down => self.move_by(1),
            KeyCode::PageUp => self.move_by(-page),
            KeyCode::PageDown => self.move_by(page),
            KeyCode::Home => self.select(0),
            KeyCode::End => self.select(self.count.saturating_sub(1)),
            _ => return false,
        }
        true
    }

    /// Selects the row that `event` clicks on, and returns whether there is one.
    pub fn click(&mut self, event: MouseEvent) -> bool {
        let at = Position::new(event.column, event.row);
        if matches!(event.kind, MouseEventKind::Down(_))
            && let Some((index, _)) = self.rows().find(|(_, row)| row.contains(at))
        {
            self.select(index);
            return true;
        }
        false
    }

    /// Selects `index`, and scrolls it towards the middle if it is at the edge or out of view.
    pub fn jump_to(&mut self, index: usize) {
        self.selected = index;
        let well_in_view = self.top + 1..(self.top + self.height()).saturating_sub(1);
        if !well_in_view.contains(&index) {
            self.top = index.saturating_sub(self.height().max(10) / 3);
        }
    }

    /// Lays out a list of `count` rows in `area`, and scrolls the selection into view.
    pub fn fit(&mut self, count: usize, area: Rect) {
        self.count = count;
        self.area = area;
        self.selected = self.selected.min(count.saturating_sub(1));
        let lowest_top = (self.selected + 1).saturating_sub(self.height());
        self.top = self.top.min(self.selected).max(lowest_top);
        self.top = self.top.min(count.saturating_sub(self.height()));
    }

    /// Returns each visible index with the area of its row.
    pub fn rows(&self) -> impl Iterator<Item = (usize, Rect)> + use<> {
        (self.top..self.count).zip(self.area.rows())
    }

    fn height(&self) -> usize {
        self.area.height.into()
    }
}
