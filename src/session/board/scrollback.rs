//! The rows that have left the screen.

use std::collections::VecDeque;

use crate::machine::display::{COLUMNS, Display};

const MAX_ROWS: usize = 10_000;

#[derive(Default)]
pub(crate) struct Scrollback {
    rows: VecDeque<[u8; COLUMNS]>,
}

impl Scrollback {
    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// Returns the scrollback's last `back` rows, and then the screen's.
    pub fn rows_from<'a>(
        &'a self,
        back: usize,
        display: &'a Display,
    ) -> impl Iterator<Item = &'a [u8]> {
        self.rows
            .range(self.rows.len().saturating_sub(back)..)
            .map(|row| &row[..])
            .chain(display.rows())
    }

    /// Returns the scrollback and the screen as lines without trailing spaces.
    pub fn text(&self, display: &Display) -> String {
        let line = |row| format!("{}\n", String::from_utf8_lossy(row).trim_end());
        let text: String = self.rows_from(usize::MAX, display).map(line).collect();
        format!("{}\n", text.trim_end())
    }

    pub(super) fn extend(&mut self, departed: &[u8]) {
        self.rows.extend(departed.as_chunks::<COLUMNS>().0);
        self.rows.drain(..self.rows.len().saturating_sub(MAX_ROWS));
    }

    /// Removes the newest rows, which a rewind has put back on the screen.
    pub(super) fn remove_newest(&mut self, count: u64) {
        self.rows.truncate(self.rows.len().saturating_sub(count.try_into().unwrap_or(usize::MAX)));
    }
}
