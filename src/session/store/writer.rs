//! Encodes and writes files on a background thread, so that a slow disk never delays a key.

use std::path::PathBuf;
use std::thread::{self, JoinHandle};
use std::time::SystemTime;

use super::archive::Archive;
use crate::formats::FileError;
use crate::formats::files::write_with_folder;
use crate::session::saved::{SavedSession, Snapshot};
use crate::session::version::Version;

/// Something that must be on disk before the session's slot is overwritten.
#[derive(Clone)]
pub(super) enum Backup {
    /// A version that lost text in this run, and exists nowhere else.
    Version(Version),
    /// The text of a saved session, which the history may have already.
    SessionText(Version),
    Snapshot(&'static str, Box<Snapshot>),
}

/// The number of backups that a batch wrote, and the error that stopped it, if any.
type Outcome = (usize, Result<(), FileError>);

/// Runs one batch at a time.
#[derive(Default)]
pub(super) struct Writer {
    /// A backup stays here until a batch has written it.
    pub queue: Vec<Backup>,
    batch: Option<JoinHandle<Outcome>>,
}

impl Backup {
    fn write(self, archive: &Archive) -> Result<(), FileError> {
        match self {
            Self::Version(version) => archive.history.add(version),
            Self::SessionText(version) => archive.history.add_if_new(version, SystemTime::now()),
            Self::Snapshot(name, it) => {
                write_with_folder(&archive.snapshot_path(name), &it.encode())
            }
        }
    }
}

impl Writer {
    /// Starts writing the queued backups in order and then the session, up to the first failure.
    pub fn start(&mut self, archive: Archive, slot: PathBuf, session: SavedSession) {
        let backups = self.queue.clone();
        self.batch = Some(thread::spawn(move || {
            let mut written = 0;
            for backup in backups {
                if let Err(error) = backup.write(&archive) {
                    return (written, Err(error));
                }
                written += 1;
            }
            (written, write_with_folder(&slot, &session.encode()))
        }));
    }

    pub fn is_busy(&self) -> bool {
        self.batch.as_ref().is_some_and(|batch| !batch.is_finished())
    }

    /// Waits for the current batch, if there is one, and returns its result.
    pub fn finish(&mut self) -> Result<(), FileError> {
        let Some(batch) = self.batch.take() else { return Ok(()) };
        let (written, result) = batch.join().unwrap_or_else(|it| std::panic::resume_unwind(it));
        self.queue.drain(..written);
        result
    }
}
