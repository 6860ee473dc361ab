//! Saved sessions. Each running k1 locks a numbered slot, so that none overwrites another's.

use std::cmp::Reverse;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::config::folders::names_in;
use crate::formats::{FileError, files, plain_text};
use crate::session::saved::{SavedSession, StateError};

pub(super) struct Slot {
    pub path: PathBuf,
    _lock: File,
}

/// What the slots held for one working folder when k1 started.
#[derive(Default)]
pub(super) struct Survey {
    /// Where to save, unless the slots cannot be written.
    pub slot: Option<Slot>,
    /// The folder's sessions that no running k1 has, newest first. A folder with none of its own
    /// gets those that were saved before sessions had folders.
    pub sessions: Vec<SavedSession>,
    /// Whether there is no session at all, of any folder.
    pub is_empty: bool,
    pub warnings: Vec<String>,
}

/// Returns the slot whose file is `path`, unless another k1 has it.
fn lock(path: &Path) -> io::Result<Option<Slot>> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let file = File::options().create(true).append(true).open(path.with_extension("lock"))?;
    match file.try_lock() {
        Ok(()) => Ok(Some(Slot { path: path.to_owned(), _lock: file })),
        Err(TryLockError::WouldBlock) => Ok(None),
        Err(TryLockError::Error(error)) => Err(error),
    }
}

impl Survey {
    pub fn of(slots: &Path, working_folder: &Path) -> Self {
        let mut paths: Vec<PathBuf> = names_in(Some(slots), "json")
            .iter()
            .map(|it| slots.join(format!("{it}.json")))
            .collect();
        let saved_at = |path: &PathBuf| path.metadata().and_then(|it| it.modified());
        paths.sort_by_cached_key(|path| Reverse(saved_at(path).unwrap_or(SystemTime::UNIX_EPOCH)));
        let folder_of = |path: &Path| SavedSession::folder_in(&files::read(path).ok()?);
        let folders: Vec<Option<String>> = paths.iter().map(|path| folder_of(path)).collect();

        let mut survey = Self { is_empty: paths.is_empty(), ..Self::default() };
        for wanted in [Some(working_folder.to_string_lossy().into_owned()), None] {
            if survey.sessions.is_empty() {
                for (path, _) in paths.iter().zip(&folders).filter(|it| *it.1 == wanted) {
                    survey.take(path);
                }
            }
        }
        if survey.slot.is_none() {
            survey.take_unused_slot(slots);
        }
        survey
    }

    /// Reads the session at `path` unless it is running. The first that is read gives the slot.
    fn take(&mut self, path: &Path) {
        let slot = match lock(path) {
            Ok(None) => return,
            Ok(slot) => slot,
            // A session in a folder that cannot be written is still resumed.
            Err(_) => None,
        };
        match read(path) {
            Ok(session) => {
                if self.sessions.is_empty() {
                    self.slot = slot;
                }
                self.sessions.push(session);
            }
            Err(warning) => self.warnings.push(warning),
        }
    }

    fn take_unused_slot(&mut self, slots: &Path) {
        let paths = (1..).map(|number: u32| slots.join(format!("{number}.json")));
        for path in paths.filter(|path| !path.exists()) {
            match lock(&path) {
                Ok(None) => continue,
                Ok(slot) => self.slot = slot,
                Err(error) => self.warnings.push(format!(
                    "The session, source history and snapshots will not be saved. {}",
                    FileError::write(slots, error)
                )),
            }
            return;
        }
    }
}

/// Returns the session in a file, or the warning that says why not. A damaged file is set aside.
fn read(path: &Path) -> Result<SavedSession, String> {
    let bytes = files::read(path).map_err(|error| format!("Not resumed: {error}"))?;
    let error = match SavedSession::decode(&bytes) {
        Ok(session) => return Ok(session),
        Err(error) => error,
    };
    if let StateError::Damaged(_) = error
        && let Ok(Some(aside)) = files::set_aside(path)
    {
        let aside = plain_text::name(&aside);
        return Err(format!("The saved session was not resumed: {error}. It is kept as {aside}"));
    }
    let name = plain_text::name(path);
    Err(format!("The session in {name} was not resumed, and is left as it is: {error}"))
}
