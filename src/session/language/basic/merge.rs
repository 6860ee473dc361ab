//! Merging changed lines of a stored program into its text. The other lines stay as written.

use std::collections::{BTreeMap, BTreeSet};

use crate::basic::lines::Line;
use crate::basic::listing::{Entry, Listing};
use crate::basic::program::BasicProgram;
use crate::basic::text;
use crate::text::Text;

/// Returns `text`, which is the listing of `old`, changed into a listing of `new`.
pub(in crate::session) fn merged(text: &Text, old: &BasicProgram, new: &BasicProgram) -> String {
    let mut merge = Merge::of(text);
    let (old_lines, new_lines) = (by_number(old), by_number(new));
    let numbers: BTreeSet<u16> = old_lines.keys().chain(new_lines.keys()).copied().collect();
    for number in numbers {
        let line = new_lines.get(&number);
        if line != old_lines.get(&number) {
            merge.set_line(number, line.copied().map(text::line_text));
        }
    }
    for (word, before, now) in
        [("HIMEM=", old.himem(), new.himem()), ("LOMEM=", old.lomem(), new.lomem())]
    {
        if before != now {
            merge.set_command(word, format!("{word}{}", text::as_typed(now)));
        }
    }
    merge.finish()
}

fn by_number(program: &BasicProgram) -> BTreeMap<u16, Line<'_>> {
    program.lines().iter().map(|line| (line.number(), line)).collect()
}

struct Merge<'a> {
    /// The rows of the old text. A deleted row is `None`.
    rows: Vec<Option<&'a str>>,
    /// The rows to insert before each old row, and at the end.
    added: Vec<Vec<String>>,
    /// The logical lines of the old text. Their rows count from 0.
    entries: Vec<Entry>,
    /// The entries that have each number, by their index.
    numbered: BTreeMap<u16, Vec<usize>>,
}

impl<'a> Merge<'a> {
    fn of(text: &'a Text) -> Self {
        let rows: Vec<_> = text.as_str().lines().map(Some).collect();
        let entries = Listing::read(text.as_str().lines().enumerate()).entries;
        let mut numbered = BTreeMap::<u16, Vec<usize>>::new();
        for (index, entry) in entries.iter().enumerate() {
            if let Some(number) = entry.line_number() {
                numbered.entry(number).or_default().push(index);
            }
        }
        Self { added: vec![Vec::new(); rows.len() + 1], rows, entries, numbered }
    }

    /// A line that is new follows the one with the next lower number.
    fn set_line(&mut self, number: u16, line: Option<String>) {
        let same = self.numbered.get(&number).cloned().unwrap_or_default();
        let lower = self.numbered.range(..=number).next_back().and_then(|(_, found)| found.last());
        let place = match lower {
            Some(&index) => self.entries[index].last_row + 1,
            None => self.first_numbered_row(),
        };
        self.drop_entries(&same);
        self.added[place].extend(line);
    }

    fn set_command(&mut self, word: &str, command: String) {
        let indices = 0..self.entries.len();
        let same: Vec<usize> =
            indices.filter(|&it| self.entries[it].keys().starts_with(word)).collect();
        let place = same.last().map_or(self.first_numbered_row(), |&it| self.entries[it].row);
        self.drop_entries(&same);
        // LOMEM must be below HIMEM when it is typed, so it comes second.
        let commands = self.added[place].iter().take_while(|row| row.starts_with("HIMEM=")).count();
        self.added[place].insert(commands, command);
    }

    /// Returns where the numbered lines start, or else where they would.
    fn first_numbered_row(&self) -> usize {
        let first = self.numbered.values().flatten().min();
        let after_the_rest = self.entries.last().map_or(0, |entry| entry.last_row + 1);
        first.map_or(after_the_rest, |&index| self.entries[index].row)
    }

    fn drop_entries(&mut self, indices: &[usize]) {
        for &index in indices {
            let Entry { row, last_row, .. } = self.entries[index];
            self.rows[row..=last_row].fill(None);
        }
    }

    fn finish(self) -> String {
        let mut text = String::new();
        for (added, row) in self.added.iter().zip(self.rows.into_iter().chain([None])) {
            for row in added.iter().map(String::as_str).chain(row) {
                text.push_str(row);
                text.push('\n');
            }
        }
        text
    }
}
