//! Saved sessions. Each running k1 locks a numbered slot, so that none overwrites another's.

use std::cmp::Reverse;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::SystemTime;

use super::disk;
use crate::config::folders::names_in;
use crate::formats::{FileError, files, plain_text};
use crate::session::document::HistoryReason;
use crate::session::saved::{SavedSession, StateError};
use crate::session::version::Version;

/// Start-up decodes at most this many sessions, and leaves older ones to a background thread.
pub(super) const MAX_READ_AT_START: usize = 8;
/// The working folder is almost always within this many bytes of the end of a session's file.
const TAIL_LENGTH: u64 = 1024;
/// A file that starts like this has no working folder.
const FORMAT_1_HEAD: &[u8] = b"{\"version\":1,";
const SCAN_THREADS: usize = 4;

/// A session file that this process has locked.
pub(super) struct Slot {
    pub path: PathBuf,
    _lock: File,
}

/// What can be learned about a session file without decoding it.
pub(super) struct SessionFile {
    path: PathBuf,
    pub saved_at: SystemTime,
    /// The working folder. It is `None` in format 1, and if the file cannot be read.
    folder: Option<String>,
}

/// The sessions that were found for one working folder at start-up.
#[derive(Default)]
pub(super) struct Scan {
    /// The slot to save to. It is `None` if the sessions folder cannot be written.
    pub slot: Option<Slot>,
    /// The newest sessions that no running k1 has locked, newest first. A folder with none of its
    /// own gets those that were saved before sessions had folders.
    pub sessions: Vec<SavedSession>,
    /// The working folder's remaining sessions, which have not been decoded.
    pub older: Vec<SessionFile>,
    /// Whether any session exists, for any working folder.
    pub found_any: bool,
    pub warnings: Vec<String>,
}

/// Locks the slot whose file is `path`. Returns `None` if another k1 holds the lock.
fn lock(path: &Path) -> io::Result<Option<Slot>> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    // Windows cannot lock a file that is open only for appending.
    let file = File::options()
        .create(true)
        .write(true)
        .truncate(false)
        .open(path.with_extension("lock"))?;
    match file.try_lock() {
        Ok(()) => Ok(Some(Slot { path: path.to_owned(), _lock: file })),
        Err(TryLockError::WouldBlock) => Ok(None),
        Err(TryLockError::Error(error)) => Err(error),
    }
}

impl SessionFile {
    fn inspect(path: PathBuf) -> Self {
        let (saved_at, folder) = time_and_folder(&path).unwrap_or((SystemTime::UNIX_EPOCH, None));
        Self { path, saved_at, folder }
    }

    /// Decodes the session, unless it is damaged or a running k1 has locked it.
    pub fn read_if_idle(&self) -> Option<SavedSession> {
        if matches!(lock(&self.path), Ok(None)) {
            return None;
        }
        SavedSession::decode(&disk::read(&self.path).ok()?).ok()
    }
}

/// Returns a session's modification time and working folder, reading as little as possible.
fn time_and_folder(path: &Path) -> io::Result<(SystemTime, Option<String>)> {
    let mut file = File::open(path)?;
    let metadata = file.metadata()?;
    let mut head = [0; FORMAT_1_HEAD.len()];
    if file.read_exact(&mut head).is_err() || head == FORMAT_1_HEAD {
        return Ok((metadata.modified()?, None));
    }
    let mut tail = vec![0; metadata.len().min(TAIL_LENGTH) as usize];
    file.seek(SeekFrom::Start(metadata.len().saturating_sub(TAIL_LENGTH)))?;
    file.read_exact(&mut tail)?;
    let parse_whole_file = || SavedSession::folder_in(&disk::read(path).ok()?);
    Ok((metadata.modified()?, folder_in_tail(&tail).or_else(parse_whole_file)))
}

/// Finds the `folder` field in the end of a session's JSON. The key cannot occur inside a string,
/// where its quotes would be escaped.
fn folder_in_tail(tail: &[u8]) -> Option<String> {
    const KEY: &[u8] = b"\"folder\":";
    let start = tail.windows(KEY.len()).rposition(|window| window == KEY)? + KEY.len();
    serde_json::Deserializer::from_slice(&tail[start..]).into_iter().next()?.ok()
}

/// Lists the session files, newest first. Opening thousands of files takes most of the start-up
/// time, so several threads share the work.
fn list(directory: &Path) -> Vec<SessionFile> {
    let inspect = |names: &[String]| -> Vec<SessionFile> {
        let paths = names.iter().map(|name| directory.join(format!("{name}.json")));
        paths.map(SessionFile::inspect).collect()
    };
    let names = names_in(Some(directory), "json");
    let mut files: Vec<SessionFile> = thread::scope(|scope| {
        let shares = names.chunks(names.len() / SCAN_THREADS + 1);
        let threads: Vec<_> = shares.map(|share| scope.spawn(move || inspect(share))).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap_or_default()).collect()
    });
    files.sort_by_key(|file| Reverse(file.saved_at));
    files
}

impl Scan {
    pub fn of(directory: &Path, working_folder: &Path) -> Self {
        let mut files = list(directory);
        let count = files.len();
        let mut scan = Self { found_any: count > 0, ..Self::default() };
        for wanted in [Some(working_folder.to_string_lossy().into_owned()), None] {
            for file in files.extract_if(.., |file| file.folder == wanted) {
                if scan.sessions.len() < MAX_READ_AT_START {
                    scan.read_session(&file.path);
                } else {
                    scan.older.push(file);
                }
            }
            if !scan.sessions.is_empty() {
                break;
            }
        }
        if scan.slot.is_none() {
            scan.lock_new_slot(directory, count + 1);
        }
        scan
    }

    /// Reads the session at `path` unless it is running. The first one read keeps its slot.
    fn read_session(&mut self, path: &Path) {
        let slot = match lock(path) {
            Ok(None) => return,
            Ok(slot) => slot,
            // A session in a folder that cannot be written is still resumed.
            Err(_) => None,
        };
        match read_or_set_aside(path) {
            Ok(session) => {
                if self.sessions.is_empty() {
                    self.slot = slot;
                }
                self.sessions.push(session);
            }
            Err(warning) => self.warnings.push(warning),
        }
    }

    fn lock_new_slot(&mut self, directory: &Path, first_number: usize) {
        let paths = (first_number..).map(|number| directory.join(format!("{number}.json")));
        for path in paths.filter(|path| !path.exists()) {
            match lock(&path) {
                Ok(None) => continue,
                Ok(slot) => self.slot = slot,
                Err(error) => self.warnings.push(format!(
                    "The session, source history and snapshots will not be saved. {}",
                    FileError::write(directory, error)
                )),
            }
            return;
        }
    }
}

/// Returns the session in a file, or a warning for the user. A damaged file is renamed.
fn read_or_set_aside(path: &Path) -> Result<SavedSession, String> {
    let bytes = disk::read(path).map_err(|error| format!("Not resumed: {error}"))?;
    let error = match SavedSession::decode(&bytes) {
        Ok(session) => return Ok(session),
        Err(error) => error,
    };
    if let StateError::Damaged(_) = error
        && let Ok(Some(aside)) = files::rename_to_backup(path)
    {
        let aside = plain_text::name(&aside);
        return Err(format!("The saved session was not resumed: {error}. It is kept as {aside}"));
    }
    let name = plain_text::name(path);
    Err(format!("The session in {name} was not resumed, and is left as it is: {error}"))
}

/// Returns a saved session's texts as versions for the history.
pub(super) fn texts_of(session: &SavedSession) -> Vec<Version> {
    session.snapshot.documents.versions(HistoryReason::Session)
}
