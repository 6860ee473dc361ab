//! The source history: one file for each earlier version of a text. k1 never deletes them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use super::disk;
use crate::config::folders::names_in;
use crate::formats::{FileError, files};
use crate::krusader::tokens::Source;
use crate::session::document::HistoryReason;
use crate::session::version::Version;
use crate::text::Text;

/// An entry's file name includes at most this many characters of the document's name.
const MAX_NAME_LENGTH: usize = 40;
/// A shorter listing is not cached. It is quick to read again, which is safer than relying on the
/// folder's modification time.
pub(super) const MIN_CACHED_LISTING: usize = 1000;

/// Clones share one cached listing, so a background thread can read it ahead of time.
#[derive(Clone)]
pub(crate) struct History {
    folder: Arc<Path>,
    cache: Arc<Mutex<Listing>>,
}

#[derive(Default)]
struct Listing {
    /// The folder's modification time when `entries` was last up to date.
    modified: Option<SystemTime>,
    entries: Arc<Vec<HistoryEntry>>,
}

/// One version in the history. Its file name holds all that a menu needs:
/// `MICROSECONDS-LINES-CHECKSUM`, followed from format 2 on by `-REASON-NAME`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct HistoryEntry {
    folder: Arc<Path>,
    /// The file name without `.json`.
    stem: Arc<str>,
    pub saved_at: SystemTime,
    pub lines: usize,
    /// The checksum of the text, or in format 1 of the tokens.
    checksum: u32,
    pub reason: HistoryReason,
}

/// Identifies a text among history entries of either format.
#[derive(Clone, Copy)]
pub(crate) struct Checksums {
    text: u32,
    tokens: u32,
}

impl Checksums {
    pub fn of(text: &Text, source: &Source) -> Self {
        let text = crc32fast::hash(text.as_str().as_bytes());
        Self { text, tokens: crc32fast::hash(source.tokens()) }
    }
}

impl HistoryEntry {
    fn parse(folder: &Arc<Path>, stem: &str) -> Option<Self> {
        let mut parts = stem.split('-');
        let since_epoch = Duration::from_micros(parts.next()?.parse().ok()?);
        Some(Self {
            folder: folder.clone(),
            stem: stem.into(),
            saved_at: SystemTime::UNIX_EPOCH.checked_add(since_epoch)?,
            lines: parts.next()?.parse().ok()?,
            checksum: u32::from_str_radix(parts.next()?, 16).ok()?,
            reason: parts.next().and_then(|reason| reason.parse().ok()).unwrap_or_default(),
        })
    }

    /// Returns the document's name, which is empty if it had none.
    pub fn name(&self) -> &str {
        self.stem.splitn(5, '-').nth(4).unwrap_or_default()
    }

    pub fn read(&self) -> Result<Version, FileError> {
        disk::decode(&self.folder.join(format!("{}.json", self.stem)), Version::decode)
    }

    /// Whether this entry has the text with these checksums.
    pub fn matches(&self, checksums: Checksums) -> bool {
        self.checksum
            == if self.reason == HistoryReason::Unknown { checksums.tokens } else { checksums.text }
    }

    fn content_key(&self) -> (u32, usize) {
        (self.checksum, self.lines)
    }
}

impl History {
    pub(super) fn new(folder: PathBuf) -> Self {
        Self { folder: folder.into(), cache: Arc::default() }
    }

    /// Returns the entries, newest first, with each text once.
    pub fn entries(&self) -> Arc<Vec<HistoryEntry>> {
        let mut cache = self.lock_cache();
        if !self.is_current(&cache) {
            let modified = self.modified();
            let names = names_in(Some(&self.folder), "json");
            let mut seen = HashSet::with_capacity(names.len());
            let all = names.iter().rev().filter_map(|it| HistoryEntry::parse(&self.folder, it));
            let entries = all.filter(|entry| seen.insert(entry.content_key())).collect();
            *cache = Listing { modified, entries: Arc::new(entries) };
        }
        cache.entries.clone()
    }

    /// Writes `version` to disk as the newest entry.
    pub fn add(&self, version: Version) -> Result<(), FileError> {
        self.write(version, SystemTime::now())
    }

    /// Writes `version` to disk, unless its text is in the history already.
    pub(super) fn add_if_new(&self, version: Version, time: SystemTime) -> Result<(), FileError> {
        let checksums =
            Checksums::of(&version.contents.text, &version.tokens.clone().unwrap_or_default());
        if self.entries().iter().any(|entry| entry.matches(checksums)) {
            return Ok(());
        }
        self.write(version, time)
    }

    fn write(&self, version: Version, time: SystemTime) -> Result<(), FileError> {
        let stem = file_stem(&version, time);
        let bytes = version.encode();
        let was_current = self.is_current(&self.lock_cache());
        files::write_with_folder(&self.folder.join(format!("{stem}.json")), &bytes)?;

        // Updating the cache saves listing the whole folder again.
        if was_current && let Some(new) = HistoryEntry::parse(&self.folder, &stem) {
            let mut cache = self.lock_cache();
            cache.modified = self.modified();
            let entries = Arc::make_mut(&mut cache.entries);
            entries.retain(|entry| entry.content_key() != new.content_key());
            entries.insert(entries.partition_point(|entry| entry.saved_at > time), new);
        }
        Ok(())
    }

    fn is_current(&self, cache: &Listing) -> bool {
        cache.entries.len() >= MIN_CACHED_LISTING && cache.modified == self.modified()
    }

    fn modified(&self) -> Option<SystemTime> {
        self.folder.metadata().and_then(|metadata| metadata.modified()).ok()
    }

    fn lock_cache(&self) -> MutexGuard<'_, Listing> {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn file_stem(version: &Version, time: SystemTime) -> String {
    let micros = time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_micros();
    let text = version.contents.text.as_str();
    let (lines, checksum) = (text.lines().count(), crc32fast::hash(text.as_bytes()));
    let sanitise = |it| if disk::is_plain(it) || it == '.' { it } else { '_' };
    let name = version.contents.name().unwrap_or_default();
    let name: String = name.chars().map(sanitise).take(MAX_NAME_LENGTH).collect();
    format!("{micros:017}-{lines}-{checksum:08x}-{}-{name}", version.reason)
}
