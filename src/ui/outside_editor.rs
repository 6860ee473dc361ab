//! Editing the document in the user's own editor.
//!
//! The editor gets a temporary copy, so that only a save in k1 writes the document's file. Some
//! editors return at once and keep their window open, so each copy is watched until k1 quits.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::intent::{CommandError, Intent, PaneId, Plan};
use super::view::View;
use crate::config::command::Command;
use crate::formats::{AccessError, FileError, files, plain_text};
use crate::session::{Action, Contents};

const POLL_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(super) struct EditorCopies {
    copies: Vec<EditorCopy>,
    last_poll: Option<Instant>,
}

struct EditorCopy {
    path: PathBuf,
    /// The document when it last had the same text as the copy.
    document: Contents,
    /// The checksum of the file when k1 last wrote it or dealt with a save.
    handled: Option<u32>,
    /// The checksum of the file at the previous poll.
    polled: Option<u32>,
    /// Whether the file holds a save that did not reach the document.
    has_unique_text: bool,
}

impl EditorCopies {
    /// Writes a copy of `document`, and returns its path.
    pub fn write(&mut self, document: &Contents) -> Result<PathBuf, CommandError> {
        // Using the same path again lets an editor that is still open reload it.
        let is_reusable = |copy: &EditorCopy| copy.belongs_to(document) && copy.is_disposable();
        let path = match self.copies.iter().position(is_reusable) {
            Some(index) => self.copies.remove(index).path,
            None => {
                // The folder is not deleted on drop, so the editor's saves survive a crash.
                let folder = tempfile::Builder::new().prefix("k1-").tempdir()?.keep();
                folder.join(document.name_or_default())
            }
        };
        files::write(&path, document.text.as_str().as_bytes())?;
        let checksum = checksum_of(&path);
        self.copies.push(EditorCopy {
            path: path.clone(),
            document: document.clone(),
            handled: checksum,
            polled: checksum,
            has_unique_text: false,
        });
        Ok(path)
    }

    /// Plans taking a new save. Two polls must agree on it, as the editor may still be writing.
    pub fn poll(&mut self, now: Instant, view: &View) -> Option<Plan> {
        if self.last_poll.is_some_and(|last| now < last + POLL_INTERVAL) {
            return None;
        }
        self.last_poll = Some(now);
        for copy in &mut self.copies {
            let checksum = checksum_of(&copy.path);
            let has_settled = std::mem::replace(&mut copy.polled, checksum) == checksum;
            if has_settled && checksum.is_some() && checksum != copy.handled {
                return Some(copy.take(view));
            }
        }
        None
    }

    /// Plans taking a new save without waiting for it to settle, starting with the newest copy.
    pub fn take_now(&mut self, view: &View) -> Option<Plan> {
        let copy = self.copies.iter_mut().rev().find(|copy| copy.has_new_save())?;
        Some(copy.take(view))
    }

    /// Deletes the copies that hold nothing new, and returns the texts of the others.
    pub fn close(self) -> Vec<Contents> {
        let mut unsaved = Vec::new();
        for copy in self.copies {
            if copy.is_disposable() {
                // The folder stays if the editor has left a recovery file in it.
                fs::remove_file(&copy.path).ok();
                copy.path.parent().map(fs::remove_dir);
            } else if let Ok(bytes) = fs::read(&copy.path) {
                unsaved.extend(Contents::of_file(&bytes, &copy.path));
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

    fn has_new_save(&self) -> bool {
        checksum_of(&self.path).is_some_and(|checksum| Some(checksum) != self.handled)
    }

    fn is_disposable(&self) -> bool {
        !self.has_unique_text && !self.has_new_save()
    }

    fn take(&mut self, view: &View) -> Plan {
        self.handled = checksum_of(&self.path);
        self.has_unique_text = true;
        let bytes = files::read(&self.path)?;
        let saved = Contents::of_file(&bytes, &self.path);
        let text = saved.ok_or_else(|| FileError::new(&self.path, AccessError::NotText))?.text;
        let document = view.session.document().contents();
        if !self.belongs_to(document) {
            let path = plain_text::name(&self.path);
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

fn checksum_of(path: &Path) -> Option<u32> {
    fs::read(path).ok().map(|bytes| crc32fast::hash(&bytes))
}
