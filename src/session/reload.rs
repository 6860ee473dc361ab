//! Noticing that an editor has saved a file.
//!
//! The file is read by name each time, so saving by rename is no different from saving in place.

use std::time::{Duration, Instant};

use super::document::Document;
use super::documents::Documents;
use crate::formats::{FileError, FileSpec, Program, files};

pub(crate) const INTERVAL: Duration = Duration::from_millis(100);

pub(crate) struct WatchedFile {
    spec: FileSpec,
    /// `None` until the file has been read.
    loaded: Option<Vec<u8>>,
    /// New content is taken once two polls agree on it, as the editor may still be writing.
    seen: Option<Vec<u8>>,
    last_poll: Instant,
}

impl WatchedFile {
    /// `loaded` is the content that the session has from the file, if it has any.
    pub fn new(spec: FileSpec, loaded: Option<Vec<u8>>) -> Self {
        Self { spec, loaded, seen: None, last_poll: Instant::now() }
    }

    /// Returns the file if another program has saved it with new content.
    pub fn poll(
        &mut self,
        now: Instant,
        documents: &Documents,
    ) -> Option<Result<Program, FileError>> {
        if now < self.last_poll + INTERVAL {
            return None;
        }
        self.last_poll = now;
        let content = files::read(&self.spec.path).ok();
        if content.is_none() || content == self.loaded || content != self.seen {
            self.seen = content;
            return None;
        }
        self.loaded = content;
        let content = self.loaded.as_ref()?;
        let is_own_save = |it: &&Document| it.contents().was_saved_as(&self.spec.path, content);
        if documents.all().iter().any(is_own_save) {
            return None;
        }
        Some(Program::parse(content, &self.spec.path, self.spec.address))
    }
}
