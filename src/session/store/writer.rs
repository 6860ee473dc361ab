//! Writes files on a thread of its own, so that a slow disk never delays a key.

use std::fs;
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};

use crate::formats::{FileError, files};

type Files = Vec<(PathBuf, Vec<u8>)>;

/// Has at most one batch under way.
#[derive(Default)]
pub(super) struct Writer {
    batch: Option<JoinHandle<Option<(Files, FileError)>>>,
}

pub(super) fn write_with_folder(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .map_err(|error| FileError::write(path, error))?;
    files::write(path, bytes)
}

impl Writer {
    /// Writes `files` in order, and stops at the first that fails.
    pub fn write(&mut self, mut files: Files) {
        self.batch = Some(thread::spawn(move || {
            let failed = |(index, (path, bytes)): (usize, &(PathBuf, Vec<u8>))| {
                Some((index, write_with_folder(path, bytes).err()?))
            };
            let (index, error) = files.iter().enumerate().find_map(failed)?;
            Some((files.split_off(index), error))
        }));
    }

    pub fn is_busy(&self) -> bool {
        self.batch.is_some()
    }

    /// If the batch has ended badly: the files that were not written, and why.
    pub fn failure(&mut self, wait: bool) -> Option<(Files, FileError)> {
        self.batch.take_if(|batch| wait || batch.is_finished())?.join().ok()?
    }
}
