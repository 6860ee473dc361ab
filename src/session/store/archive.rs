//! The source history and the named snapshots: a file each, never deleted by k1.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::writer::write_with_folder;
use crate::config::folders::names_in;
use crate::formats::{FileError, files};
use crate::session::document::{Draft, Loss, Version};
use crate::session::saved::{Snapshot, StateError};

/// A file's name has room for this many characters of the document's.
const LONGEST_NAME: usize = 40;

#[derive(Clone)]
pub(crate) struct Archive {
    history: PathBuf,
    snapshots: PathBuf,
}

/// An entry of the source history. Its file's name says all that a list of them needs:
/// `MICROSECONDS-LINES-CHECKSUM`, and from format 2 on `-LOSS-NAME`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct HistoryEntry {
    path: PathBuf,
    pub saved_at: SystemTime,
    pub lines: usize,
    /// The checksum of the text, or in format 1 of the tokens.
    checksum: u32,
    pub loss: Loss,
    /// The name of the document. It is empty if that had none.
    pub name: String,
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
    (1..=64).contains(&name.len()) && name.chars().all(is_plain)
}

fn is_plain(character: char) -> bool {
    character.is_alphanumeric() || " -_".contains(character)
}

fn read<T>(
    path: &Path,
    decode: impl FnOnce(&[u8]) -> Result<T, StateError>,
) -> Result<T, FileError> {
    decode(&files::read(path)?).map_err(|error| FileError::other(path, error))
}

impl HistoryEntry {
    fn of_file(folder: &Path, stem: &str) -> Option<Self> {
        let mut parts = stem.splitn(5, '-');
        let age = Duration::from_micros(parts.next()?.parse().ok()?);
        Some(Self {
            path: folder.join(format!("{stem}.json")),
            saved_at: SystemTime::UNIX_EPOCH.checked_add(age)?,
            lines: parts.next()?.parse().ok()?,
            checksum: u32::from_str_radix(parts.next()?, 16).ok()?,
            loss: parts.next().and_then(|loss| loss.parse().ok()).unwrap_or_default(),
            name: parts.next().unwrap_or_default().to_owned(),
        })
    }

    pub fn read(&self) -> Result<Version, FileError> {
        read(&self.path, Version::decode)
    }

    /// Whether this entry has the text of `draft`.
    pub fn holds(&self, draft: &Draft) -> bool {
        let content = match self.loss {
            Loss::Unknown => draft.held.source.tokens(),
            _ => draft.contents.text.as_str().as_bytes(),
        };
        self.checksum == crc32fast::hash(content)
    }
}

impl Archive {
    pub fn within(folder: &Path) -> Self {
        Self { history: folder.join("history"), snapshots: folder.join("snapshots") }
    }

    /// Returns the history, newest first, with each text once.
    pub fn versions(&self) -> Vec<HistoryEntry> {
        let names = names_in(Some(&self.history), "json");
        let mut entries: Vec<HistoryEntry> =
            names.iter().rev().filter_map(|it| HistoryEntry::of_file(&self.history, it)).collect();
        let mut seen = HashSet::new();
        entries.retain(|entry| seen.insert((entry.checksum, entry.lines)));
        entries
    }

    /// Returns the file that would keep `version` as of now.
    pub(super) fn entry_for(&self, version: Version) -> (PathBuf, Vec<u8>) {
        let micros = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
        let text = version.contents.text.as_str();
        let (lines, checksum) = (text.lines().count(), crc32fast::hash(text.as_bytes()));
        let plain = |it| if is_plain(it) || it == '.' { it } else { '_' };
        let name = version.contents.name().unwrap_or_default();
        let name: String = name.chars().map(plain).take(LONGEST_NAME).collect();
        let file = format!("{micros:017}-{lines}-{checksum:08x}-{}-{name}.json", version.loss);
        (self.history.join(file), version.encode())
    }

    /// Writes `version` to the history before it returns.
    pub fn keep(&self, version: Version) -> Result<(), FileError> {
        let (path, bytes) = self.entry_for(version);
        write_with_folder(&path, &bytes)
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
