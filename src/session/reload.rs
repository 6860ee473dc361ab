//! Noticing that an editor has saved a file.
//!
//! The file is read by name each time, so saving by rename is no different from saving in place.

use std::time::{Duration, Instant};

use crate::formats::{FileError, FileSpec, Program, files};

pub(crate) const INTERVAL: Duration = Duration::from_millis(100);

pub(crate) struct WatchedFile {
    spec: FileSpec,
    loaded: Vec<u8>,
    /// New content is taken once two looks agree on it, as the editor may be halfway through.
    seen: Option<Vec<u8>>,
    last_look: Instant,
}

impl WatchedFile {
    pub fn new(program: &Program) -> Self {
        let spec = FileSpec { path: program.path.clone(), address: program.address };
        Self { spec, loaded: program.bytes.clone(), seen: None, last_look: Instant::now() }
    }

    /// The file, if it has been saved with new content.
    pub fn look(&mut self, now: Instant) -> Option<Result<Program, FileError>> {
        if now < self.last_look + INTERVAL {
            return None;
        }
        self.last_look = now;
        let content = files::read(&self.spec.path).ok().filter(|content| *content != self.loaded);
        if content.is_none() || content != self.seen {
            self.seen = content;
            return None;
        }
        self.loaded = self.seen.take()?;
        Some(Program::parse(&self.loaded, &self.spec.path, self.spec.address))
    }
}
