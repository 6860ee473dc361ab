//! The source history and the named snapshots, which all sessions share.

use std::path::{Path, PathBuf};

use super::disk::{self, is_plain_name};
use super::history::History;
use crate::config::folders::names_in;
use crate::formats::{FileError, files};
use crate::session::saved::Snapshot;

#[derive(Clone)]
pub(crate) struct Archive {
    pub history: History,
    snapshots: PathBuf,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum SnapshotError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("a name is made of letters, digits, spaces, - and _, and is not a device's name")]
    Name,
}

impl Archive {
    pub fn new(data_folder: &Path) -> Self {
        let history = History::new(data_folder.join("history"));
        Self { history, snapshots: data_folder.join("snapshots") }
    }

    pub(super) fn snapshot_path(&self, name: &str) -> PathBuf {
        self.snapshots.join(format!("{name}.json"))
    }

    pub fn snapshot_names(&self) -> Vec<String> {
        names_in(Some(&self.snapshots), "json")
    }

    pub fn save_snapshot(&self, name: &str, snapshot: Snapshot) -> Result<(), SnapshotError> {
        if !is_plain_name(name) {
            return Err(SnapshotError::Name);
        }
        Ok(files::write_with_folder(&self.snapshot_path(name), &snapshot.encode())?)
    }

    pub fn snapshot(&self, name: &str) -> Result<Snapshot, FileError> {
        disk::decode(&self.snapshot_path(name), Snapshot::decode)
    }
}
