//! Editing the document in the user's own editor.
//!
//! The editor gets a temporary copy, so that only a save in k1 writes the document's file. Some
//! editors return at once and keep their window open, so each copy is watched until k1 quits.

use std::fs;
use std::path::PathBuf;
use std::time::Instant;

use super::intent::{CommandError, Intent, PaneId, Plan};
use super::view::View;
use super::watcher::FileWatcher;
use crate::config::command::Command;
use crate::formats::{AccessError, FileError, files, plain_text};
use crate::session::{Action, Contents};

#[derive(Default)]
pub(super) struct EditorCopies {
    copies: Vec<EditorCopy>,
}

struct EditorCopy {
    file: FileWatcher,
    /// The document when it last had the same text as the copy.
    document: Contents,
    /// Whether the file holds a save that did not reach the document.
    has_unique_text: bool,
}

impl EditorCopies {
    /// Writes a copy of `document`, and returns its path.
    pub fn write(&mut self, document: &Contents) -> Result<PathBuf, CommandError> {
        // Using the same path again lets an editor that is still open reload it.
        let is_reusable = |copy: &EditorCopy| copy.belongs_to(document) && copy.is_disposable();
        let path = match self.copies.iter().position(is_reusable) {
            Some(index) => self.copies.remove(index).file.path,
            None => {
                // The folder is not deleted on drop, so the editor's saves survive a crash.
                let folder = tempfile::Builder::new().prefix("k1-").tempdir()?.keep();
                folder.join(document.name_or_default())
            }
        };
        let bytes = document.text.as_str().as_bytes();
        files::write(&path, bytes)?;
        let file = FileWatcher::new(path.clone(), Some(bytes.to_vec()));
        self.copies.push(EditorCopy { file, document: document.clone(), has_unique_text: false });
        Ok(path)
    }

    /// Plans applying a new save, once the editor has finished writing it.
    pub fn poll(&mut self, now: Instant, view: &View) -> Option<Plan> {
        for copy in &mut self.copies {
            if let Some(bytes) = copy.file.poll(now) {
                return Some(copy.apply(&bytes, view));
            }
        }
        None
    }

    /// Plans applying a new save at once, starting with the newest copy.
    pub fn read_now(&mut self, view: &View) -> Plan {
        for copy in self.copies.iter_mut().rev() {
            if let Some(bytes) = copy.file.read_now()? {
                return copy.apply(&bytes, view);
            }
        }
        Ok(Intent::say("The text is as it was. Later saves are taken too"))
    }

    /// Deletes the copies that hold nothing new, and returns the texts of the others.
    pub fn close(self) -> Vec<Contents> {
        let mut unsaved = Vec::new();
        for copy in self.copies {
            if copy.is_disposable() {
                // The folder stays if the editor has left a recovery file in it.
                fs::remove_file(&copy.file.path).ok();
                copy.file.path.parent().map(fs::remove_dir);
            } else if let Ok(bytes) = fs::read(&copy.file.path) {
                unsaved.extend(Contents::of_file(&bytes, &copy.file.path));
            }
        }
        unsaved
    }
}

impl EditorCopy {
    /// A document without a file is recognised only by its text.
    fn belongs_to(&self, document: &Contents) -> bool {
        let is_same = match (self.document.file(), document.file()) {
            (Some(then), Some(now)) => then.path == now.path,
            (None, Some(_)) if document.text.is_blank() => false,
            (Some(_), None) => false,
            (None, _) => self.document.text == document.text,
        };
        is_same && self.document.language == document.language
    }

    fn is_disposable(&self) -> bool {
        !self.has_unique_text && !self.file.has_changed()
    }

    fn apply(&mut self, bytes: &[u8], view: &View) -> Plan {
        self.has_unique_text = true;
        let saved = Contents::of_file(bytes, &self.file.path);
        let text = saved.ok_or_else(|| FileError::new(&self.file.path, AccessError::NotText))?.text;
        let document = view.session.document().contents();
        if !self.belongs_to(document) {
            let path = plain_text::name(&self.file.path);
            let why = "Another document is open, or this one has changed";
            return Err(format!("{why}, so your editor's save stays in {path}").into());
        }
        let edit = Intent::Act(Action::Edit(document.text.edit_to(text.as_str())));
        self.document = Contents { text, ..document.clone() };
        self.has_unique_text = false;
        let message = format!("Took the edited text. {} saves it", view.key(Command::SaveSource));
        Ok(edit.then(Intent::Open(PaneId::Source)).then(Intent::Say(message)))
    }
}
