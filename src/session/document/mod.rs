//! A text with its file, its encoding, its undo and its earlier versions. It knows no machine.

mod contents;
mod reason;
mod undo;

use std::collections::HashSet;
use std::path::Path;

use super::language::{Language, LanguageId};
use crate::formats::FileError;
use crate::text::{Edit, Text};
use undo::{Author, Change, UndoStack};

pub(crate) use contents::{Contents, Location, OwnFile};
pub(crate) use reason::HistoryReason;
pub(crate) use undo::Direction;

/// Small deletions add up, so a version is kept after this many edits.
const EDITS_BETWEEN_VERSIONS: usize = 200;

/// Identifies one state of one document's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TextRevision(LanguageId, u64);

#[derive(Default)]
pub(crate) struct Document {
    contents: Contents,
    undo: UndoStack,
    /// Earlier contents that had lines which are now gone, oldest first, until they are stored.
    versions: Vec<(Contents, HistoryReason)>,
    edits_until_version: usize,
    /// The text that was last kept because of an undo.
    last_undone: Text,
    /// The offset at which the last change ended.
    last_change: usize,
    text_revision: u64,
    /// Counts how often the document has been replaced.
    identity: u64,
    revision: u64,
}

impl Document {
    pub(super) fn blank(language: LanguageId) -> Self {
        Self { contents: Contents::blank(language), ..Self::default() }
    }

    pub fn language(&self) -> &'static dyn Language {
        self.contents.language.language()
    }

    pub fn text(&self) -> &Text {
        &self.contents.text
    }

    pub fn contents(&self) -> &Contents {
        &self.contents
    }

    /// Returns the offset at which the last change to the text ended.
    pub fn last_change(&self) -> usize {
        self.last_change
    }

    pub fn text_revision(&self) -> TextRevision {
        TextRevision(self.contents.language, self.text_revision)
    }

    /// Returns a number that changes when the document is replaced, but not when it is edited.
    pub(super) fn identity(&self) -> u64 {
        self.identity
    }

    /// Returns a number that changes whenever there is something new to save.
    pub(super) fn revision(&self) -> u64 {
        self.revision
    }

    pub(super) fn edit(&mut self, edit: Edit) {
        let removed = self.text().as_str().get(edit.range.clone()).unwrap_or_default();
        let is_one_key = |text: &str| text.chars().count() == 1 && text != "\n";
        let author = match (removed, edit.text.as_str()) {
            ("", "") => return,
            ("", typed) if is_one_key(typed) => Author::Typing,
            (erased, "") if is_one_key(erased) => Author::Erasing,
            _ => Author::Command,
        };
        let kept: HashSet<&str> = edit.text.lines().map(str::trim).collect();
        let loses_lines = removed.trim().contains('\n')
            && !removed.lines().all(|line| kept.contains(line.trim()));
        if loses_lines || !removed.is_empty() && self.edits_until_version == 0 {
            self.keep_version(HistoryReason::Edit);
        }
        self.edits_until_version = self.edits_until_version.saturating_sub(1);
        if ![edit.range.start, edit.range.end].contains(&self.last_change) {
            self.undo.close_step();
        }
        self.change(Change::Edit(edit), author);
    }

    /// Replaces the contents, as one step that can be undone.
    pub(super) fn replace(&mut self, new: Contents, reason: HistoryReason) {
        if !new.text.keeps_all_of(self.text()) {
            self.keep_version(reason);
        }
        let path = |contents: &Contents| contents.file().map(|file| file.path.clone());
        if path(&new).is_some() && path(&new) == path(&self.contents) {
            // A reload is an edit, so that the cursor stays near and an undo keeps the file.
            if new.text != *self.text() {
                self.change(Change::Edit(self.text().edit_to(new.text.as_str())), Author::Command);
            }
            self.contents = new;
            self.identity += 1;
            self.revision += 1;
        } else if new != self.contents {
            self.change(Change::Replace(new.into()), Author::Command);
        }
    }

    /// Applies a change that was made in the machine. Returns whether any line was removed.
    ///
    /// This keeps a file from receiving another program. Any other text than an edit of this
    /// one becomes a new document with no file. An empty document keeps its file.
    pub(super) fn follow(&mut self, new: Text, is_edit: bool, reason: HistoryReason) -> bool {
        let loses_lines = !new.keeps_all_of(self.text());
        if loses_lines {
            self.keep_version(reason);
        }
        if !is_edit && !self.text().is_blank() && new != *self.text() {
            let contents = Contents { text: new, ..Contents::blank(self.contents.language) };
            self.change(Change::Replace(contents.into()), Author::Firmware);
        } else if new != *self.text() {
            self.change(Change::Edit(self.text().edit_to(new.as_str())), Author::Firmware);
        }
        loses_lines
    }

    /// Undoes or redoes a step. Returns whether there was one.
    pub(super) fn undo_or_redo(&mut self, direction: Direction) -> bool {
        let before = self.contents.clone();
        let changes = self.undo.step(direction, &mut self.contents);
        for change in &changes {
            self.note_change(change);
        }
        // The next edit drops what could be redone, so the lines go to the history as well. One
        // version is enough for a series of undos that only remove more lines.
        let is_kept = |text: &Text| text.keeps_all_of(&before.text);
        if direction == Direction::Undo && !is_kept(self.text()) && !is_kept(&self.last_undone) {
            self.last_undone = before.text.clone();
            self.versions.push((before, HistoryReason::Undo));
        }
        !changes.is_empty()
    }

    /// Makes the firmware's next change a new undo step. Typing in the pane is not interrupted.
    pub(super) fn end_firmware_command(&mut self) {
        if self.undo.open_author() == Some(Author::Firmware) {
            self.undo.close_step();
        }
    }

    /// Saves the text to `path`, which becomes its file.
    pub(super) fn save(&mut self, path: &Path) -> Result<(), FileError> {
        self.contents.save(path)?;
        self.undo.close_step();
        self.revision += 1;
        Ok(())
    }

    pub(super) fn take_versions(&mut self) -> Vec<(Contents, HistoryReason)> {
        std::mem::take(&mut self.versions)
    }

    pub(super) fn clear_undo(&mut self) {
        self.undo = UndoStack::default();
    }

    /// Returns every text that undo and redo can reach, the present one included.
    #[cfg(test)]
    pub fn reachable_texts(&self) -> Vec<Text> {
        let mut texts = vec![self.text().clone()];
        for direction in [Direction::Undo, Direction::Redo] {
            let (mut undo, mut contents) = (self.undo.clone(), self.contents.clone());
            while !undo.step(direction, &mut contents).is_empty() {
                texts.push(contents.text.clone());
            }
        }
        texts
    }

    fn keep_version(&mut self, reason: HistoryReason) {
        if !self.text().is_blank() {
            self.versions.push((self.contents.clone(), reason));
        }
        self.edits_until_version = EDITS_BETWEEN_VERSIONS;
    }

    fn change(&mut self, change: Change, author: Author) {
        self.note_change(&change);
        let undo = change.apply(&mut self.contents);
        self.undo.push(undo, author);
    }

    fn note_change(&mut self, change: &Change) {
        match change {
            Change::Edit(edit) => self.last_change = edit.end(),
            Change::Replace(_) => {
                self.last_change = 0;
                self.identity += 1;
            }
        }
        self.text_revision += 1;
        self.revision += 1;
    }
}
