//! The source history and the named snapshots: a file each, never deleted by k1.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::writer::write_with_folder;
use crate::config::folders::names_in;
use crate::formats::{Cause, FileError, files};
use crate::krusader::tokens::Source;
use crate::session::saved::{SavedVersion, Snapshot, StateError};

#[derive(Clone)]
pub(crate) struct Archive {
    history: PathBuf,
    snapshots: PathBuf,
}

/// An entry of the source history. Its file's name says all that a list of them needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Version {
    path: PathBuf,
    pub saved_at: SystemTime,
    pub lines: usize,
    checksum: u32,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum SnapshotError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("a name is made of letters, digits, spaces, - and _")]
    Name,
}

/// Whether `name` can be a file's on every platform.
pub(crate) fn is_plain_name(name: &str) -> bool {
    (1..=64).contains(&name.len()) && name.chars().all(|c| c.is_alphanumeric() || " -_".contains(c))
}

fn read<T>(
    path: &Path,
    decode: impl FnOnce(&[u8]) -> Result<T, StateError>,
) -> Result<T, FileError> {
    decode(&files::read(path)?).map_err(|error| Cause::Unusable(error.into()).in_file(path))
}

impl Version {
    pub fn read(&self) -> Result<Source, FileError> {
        Ok(read(&self.path, SavedVersion::decode)?.source)
    }

    pub fn holds(&self, source: &Source) -> bool {
        (self.checksum, self.lines) == (crc32fast::hash(source.tokens()), source.line_count())
    }
}

impl Archive {
    pub(super) fn within(folder: &Path) -> Self {
        Self { history: folder.join("history"), snapshots: folder.join("snapshots") }
    }

    /// Newest first, each source once.
    pub fn versions(&self) -> Vec<Version> {
        let version = |name: &String| {
            let [micros, lines, checksum] = name.split('-').collect::<Vec<_>>()[..] else {
                return None;
            };
            Some(Version {
                path: self.history.join(format!("{name}.json")),
                saved_at: SystemTime::UNIX_EPOCH
                    .checked_add(Duration::from_micros(micros.parse().ok()?))?,
                lines: lines.parse().ok()?,
                checksum: u32::from_str_radix(checksum, 16).ok()?,
            })
        };
        let mut seen = std::collections::HashSet::new();
        let names = names_in(Some(&self.history), "json");
        names
            .iter()
            .rev()
            .filter_map(version)
            .filter(|it| seen.insert((it.checksum, it.lines)))
            .collect()
    }

    /// The file that would keep `source` as of now.
    pub(super) fn entry_for(&self, source: Source) -> (PathBuf, Vec<u8>) {
        let micros = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
        let name = format!(
            "{micros:017}-{}-{:08x}.json",
            source.line_count(),
            crc32fast::hash(source.tokens())
        );
        (self.history.join(name), SavedVersion { source }.encode())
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
        Ok(write_with_folder(&self.snapshot_path(name), &snapshot.encode())?)
    }

    pub fn snapshot(&self, name: &str) -> Result<Snapshot, FileError> {
        read(&self.snapshot_path(name), Snapshot::decode)
    }
}
