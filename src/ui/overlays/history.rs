//! The rows of the source history's menu.

use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::SystemTime;

use crate::config::command::Command;
use crate::formats::plain_text::counted;
use crate::session::store::{Checksums, HistoryEntry};
use crate::ui::intent::{Choice, Item, Menu};
use crate::ui::view::View;

/// Building and ranking a row for every entry of a longer history would hold up the screen.
const MAX_ROWS: usize = 1000;

#[derive(Clone)]
pub(super) struct HistoryRows {
    entries: Arc<Vec<HistoryEntry>>,
    current_text: Checksums,
    /// Each entry's row in lower case, for searching a long history.
    searchable: Arc<OnceLock<Vec<String>>>,
}

impl HistoryRows {
    pub fn new(view: &View) -> Self {
        let rows = Self {
            entries: view.archive.map(|archive| archive.history.entries()).unwrap_or_default(),
            current_text: Checksums::of(view.text(), view.session.documents().source()),
            searchable: Arc::default(),
        };
        if rows.entries.len() > MAX_ROWS {
            // Building the rows in the background has them ready by the first key of a search.
            let shared = rows.clone();
            thread::spawn(move || _ = shared.searchable());
        }
        rows
    }

    /// Returns the menu in which to look for `search`. That is the whole of a short history, and
    /// the newest rows of a long one that contain every word of the search.
    pub fn menu(&self, search: &str) -> Menu {
        let search = search.to_lowercase();
        let is_long = self.entries.len() > MAX_ROWS;
        let is_wanted = |&index: &usize| {
            !is_long || search.split_whitespace().all(|it| self.searchable()[index].contains(it))
        };
        let item = |index: usize| {
            let entry = &self.entries[index];
            Item::new(label(entry), self.detail(entry), Choice::Version(entry.clone()))
        };
        let items = (0..self.entries.len()).filter(is_wanted).take(MAX_ROWS).map(item);
        let mut menu = Menu::new(Command::History.description(), items.collect());
        if is_long {
            let total = self.entries.len();
            menu.note = format!("Search all {total} by name or age; the newest {MAX_ROWS} show.");
        }
        menu
    }

    fn searchable(&self) -> &[String] {
        let row = |entry| (label(entry) + " " + &self.detail(entry)).to_lowercase();
        self.searchable.get_or_init(|| self.entries.iter().map(row).collect())
    }

    fn detail(&self, entry: &HistoryEntry) -> String {
        if entry.matches(self.current_text) { "current".to_owned() } else { age(entry.saved_at) }
    }
}

fn label(entry: &HistoryEntry) -> String {
    let name = if entry.name().is_empty() { "untitled" } else { entry.name() };
    let lines = counted(entry.lines, "line");
    match entry.reason.description() {
        "" => [name, &lines].join(", "),
        reason => [name, &lines, reason].join(", "),
    }
}

fn age(time: SystemTime) -> String {
    let (count, unit) = match time.elapsed().unwrap_or_default().as_secs() {
        seconds @ ..120 => (seconds, "second"),
        seconds @ ..7200 => (seconds / 60, "minute"),
        seconds @ ..172_800 => (seconds / 3600, "hour"),
        seconds => (seconds / 86_400, "day"),
    };
    counted(count as usize, unit) + " ago"
}
