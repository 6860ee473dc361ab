//! The user's text, its file, its versions, and how far KRUSADER's tokens are in step with it.

mod contents;
#[cfg(test)]
mod tests;
mod text;
mod tokenised;
mod undo;
mod version;

use std::path::Path;

use crate::firmware::Edition;
use crate::formats::FileError;
use crate::krusader::tokens::Source;
use crate::machine::Cycles;
use undo::{Author, UndoStack};

pub(crate) use contents::{Contents, Home, Language, OwnFile};
pub(crate) use text::{Edit, Text};
pub(crate) use tokenised::Tokenised;
pub(crate) use undo::{Change, Direction};
pub(crate) use version::{Loss, Version};

/// Small edits that each lose a little add up, so a version is kept after this many.
const EDITS_BETWEEN_VERSIONS: usize = 200;

/// How the machine's tokens stand to the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Link {
    /// They are the text's. When they change, the text follows.
    #[default]
    InStep,
    /// The text is newer, and the machine is to be given it.
    Ahead,
    /// The machine cannot take the text, and has a line that says so.
    Refused,
}

/// All of a document that is saved with a machine.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub contents: Contents,
    /// The tokens that the machine had when it was last looked at or given any.
    pub held: Tokenised,
    pub link: Link,
}

impl Draft {
    /// Returns the document for tokens that have no text of their own.
    pub fn of_source(source: Source, home: Home) -> Self {
        let contents = Contents::unsaved(&crate::krusader::text::write(&source), home);
        Self { contents, held: Tokenised::of_source(source), link: Link::InStep }
    }

    /// Returns the text as KRUSADER's tokens, whether or not the machine has them yet.
    pub fn tokenised(&self) -> Tokenised {
        match self.link {
            _ if self.contents.language == Language::Basic => Tokenised::default(),
            Link::InStep => self.held.clone(),
            // The larger edition has every mnemonic.
            Link::Ahead | Link::Refused => Tokenised::of_text(&self.contents.text, Edition::Cmos),
        }
    }

    pub fn version(&self, loss: Loss) -> Version {
        Version { contents: self.contents.clone(), source: self.tokenised().source, loss }
    }
}

#[derive(Default)]
pub(crate) struct Document {
    draft: Draft,
    undo: UndoStack,
    /// The versions of which something has since been lost, oldest first, until they are stored.
    retired: Vec<Version>,
    /// The tokens that `N` has just cleared, which `P` may bring back.
    cleared: Option<Source>,
    edits_until_version: usize,
    /// A text that is ahead is given to the machine from this moment on.
    sending_due: Cycles,
    /// Where the last change ended.
    last_change: usize,
    text_revision: u64,
    revision: u64,
}

/// Looking.
impl Document {
    /// Its revisions are far from the other document's, so that a change of document is one of text.
    pub(super) fn for_basic() -> Self {
        let draft = Draft { contents: Contents::blank(Language::Basic), ..Draft::default() };
        Self { draft, text_revision: 1 << 63, ..Self::default() }
    }

    pub fn language(&self) -> Language {
        self.draft.contents.language
    }

    pub fn text(&self) -> &Text {
        &self.draft.contents.text
    }

    pub fn contents(&self) -> &Contents {
        &self.draft.contents
    }

    pub fn draft(&self) -> &Draft {
        &self.draft
    }

    pub fn link(&self) -> Link {
        self.draft.link
    }

    /// Returns where the line with KRUSADER's `number` starts, or the end if there is no such line.
    pub fn offset_of_source_line(&self, number: usize) -> usize {
        let origins = self.draft.tokenised().origins;
        let after_the_last = origins.last().map_or(0, |last| last + 1);
        self.text().line_start(origins.get(number).copied().unwrap_or(after_the_last))
    }

    /// Returns the offset at which the last change to the text ended.
    pub fn last_change(&self) -> usize {
        self.last_change
    }

    /// Returns a number that changes whenever the text does.
    pub fn text_revision(&self) -> u64 {
        self.text_revision
    }

    /// Returns a number that changes whenever anything does that is saved.
    pub(super) fn revision(&self) -> u64 {
        self.revision
    }

    pub(super) fn was_last_changed_by_firmware(&self) -> bool {
        self.undo.last_author() == Some(Author::Firmware)
    }
}

/// Changes from outside the machine.
impl Document {
    pub(super) fn edit(&mut self, edit: Edit) {
        let removed = self.text().as_str().get(edit.range.clone()).unwrap_or_default();
        let is_one_key = |text: &str| text.chars().count() == 1 && text != "\n";
        let author = match (removed, edit.text.as_str()) {
            ("", "") => return,
            ("", typed) if is_one_key(typed) => Author::Typing,
            (erased, "") if is_one_key(erased) => Author::Erasing,
            _ => Author::Command,
        };
        let loses_lines = removed.trim().contains('\n');
        if loses_lines || !removed.is_empty() && self.edits_until_version == 0 {
            self.retire(Loss::Edit);
        }
        self.edits_until_version = self.edits_until_version.saturating_sub(1);
        if ![edit.range.start, edit.range.end].contains(&self.last_change) {
            self.undo.close_step();
        }
        self.change(Change::Edit(edit), author);
        self.draft.link = Link::Ahead;
    }

    /// Puts `new` in the place of the present document, as one step that can be undone.
    pub(super) fn replace(&mut self, new: Draft, loss: Loss) {
        if !new.contents.text.keeps_all_of(self.text()) {
            self.retire(loss);
        }
        let path = |contents: &Contents| contents.file().map(|file| file.path.clone());
        let is_same_file =
            path(&new.contents).is_some() && path(&new.contents) == path(self.contents());
        if is_same_file {
            // As an edit, a reload leaves the cursor near, and an undo leaves the file as it is.
            let edit = self.text().edit_to(new.contents.text.as_str());
            if new.contents.text != *self.text() {
                self.change(Change::Edit(edit), Author::Command);
            }
        } else if new.contents != *self.contents() {
            self.change(Change::Replace(new.contents.clone().into()), Author::Command);
        }
        self.draft = new;
        self.revision += 1;
    }

    /// Undoes or redoes a step, and returns the changes that this made.
    pub(super) fn step(&mut self, direction: Direction) -> Vec<Change> {
        let before = self.draft.clone();
        let changes = self.undo.step(direction, &mut self.draft.contents);
        for change in &changes {
            self.note_change(change);
        }
        // The next edit drops what could be redone.
        let lost = before.contents.text.edit_to(self.text().as_str()).range;
        if before.contents.text.as_str()[lost].trim().contains('\n')
            && !self.text().keeps_all_of(&before.contents.text)
        {
            self.retired.push(before.version(Loss::Undo));
        }
        if !changes.is_empty() {
            self.draft.link = Link::Ahead;
        }
        changes
    }

    pub(super) fn save(&mut self, path: &Path) -> Result<(), FileError> {
        self.draft.contents.save(path)?;
        self.undo.close_step();
        self.revision += 1;
        Ok(())
    }

    pub(super) fn take_retired(&mut self) -> Vec<Version> {
        std::mem::take(&mut self.retired)
    }

    /// Drops the versions and what can be undone, which nobody asks for without a screen.
    pub(super) fn forget_past(&mut self) {
        self.retired.clear();
        self.undo.keep_last_step();
    }

    fn retire(&mut self, loss: Loss) {
        if !self.text().is_blank() {
            self.retired.push(self.draft.version(loss));
        }
        self.edits_until_version = EDITS_BETWEEN_VERSIONS;
    }

    fn change(&mut self, change: Change, author: Author) {
        self.note_change(&change);
        let undo = change.apply(&mut self.draft.contents);
        self.undo.push(undo, author);
    }

    fn note_change(&mut self, change: &Change) {
        self.last_change = match change {
            Change::Edit(edit) => edit.end(),
            Change::Replace(_) => 0,
        };
        self.cleared = None;
        self.text_revision += 1;
        self.revision += 1;
    }
}

/// Keeping in step with the machine.
impl Document {
    /// Notes that the machine has been given `held` for the text.
    pub(super) fn note_sent(&mut self, held: Tokenised, link: Link) {
        self.draft.held = held;
        self.draft.link = link;
        self.revision += 1;
    }

    pub(super) fn note_link(&mut self, link: Link) {
        self.draft.link = link;
        self.revision += 1;
    }

    /// Changes the text to `new`, for what was typed at the machine.
    pub(super) fn follow_text(&mut self, new: &str) {
        if new == self.text().as_str() {
            return;
        }
        if !Text::new(new).keeps_all_of(self.text()) {
            self.retire(Loss::Machine);
        }
        self.undo.close_step();
        self.change(Change::Edit(self.text().edit_to(new)), Author::Firmware);
    }

    /// Becomes another document, because the machine has another program.
    pub(super) fn start_afresh(&mut self, contents: Contents) {
        self.retire(Loss::Machine);
        self.undo.close_step();
        self.change(Change::Replace(contents.into()), Author::Firmware);
        self.draft.link = Link::InStep;
    }

    pub(super) fn put_off_sending(&mut self, until: Cycles) {
        self.sending_due = until;
    }

    pub(super) fn is_sending_due(&self, now: Cycles) -> bool {
        now >= self.sending_due
    }

    /// Notes that the machine has lost the tokens, and is to be given them again.
    pub(super) fn resend(&mut self) {
        if !self.text().is_blank() {
            self.draft.link = Link::Ahead;
        }
    }

    /// Has what KRUSADER does next be undone apart from what it did before.
    pub(super) fn note_command(&mut self) {
        self.undo.close_step();
    }

    /// Makes the text stand for the tokens that the machine now has. Returns whether that lost any.
    pub(super) fn follow(&mut self, source: Source, loss: Loss) -> bool {
        if self.cleared.as_ref() == Some(&source) {
            self.step(Direction::Undo);
            return false;
        }
        let old = &self.draft.held;
        let loses_lines = !source.keeps_all_of(&old.source);
        let is_cleared = source.is_empty() && !matches!(loss, Loss::CommandX | Loss::CommandE);
        if is_cleared || self.link() != Link::InStep {
            let cleared = old.source.clone();
            self.retire(loss);
            let new = Draft::of_source(source, Home::Untitled);
            self.change(Change::Replace(new.contents.clone().into()), Author::Firmware);
            self.draft = new;
            self.cleared = Some(cleared);
            return true;
        }
        let (edit, held) = old.follow(self.text(), source);
        if loses_lines {
            self.retire(loss);
        }
        if !edit.range.is_empty() || !edit.text.is_empty() {
            self.change(Change::Edit(edit), Author::Firmware);
        }
        self.note_sent(held, Link::InStep);
        loses_lines
    }
}
