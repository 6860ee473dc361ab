//! Saved sessions. Each running k1 locks a numbered slot, so that none overwrites another's.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::config::folders::names_in;
use crate::formats::{Cause, files, plain_text};
use crate::session::saved::{SavedSession, StateError};

pub(super) struct Slot {
    pub path: PathBuf,
    _lock: File,
}

/// What the folder held when k1 started.
#[derive(Default)]
pub(super) struct Survey {
    /// Where to save. `None` if the folder cannot be written.
    pub slot: Option<Slot>,
    /// The sessions that no running k1 has, newest first.
    pub sessions: Vec<SavedSession>,
    pub warnings: Vec<String>,
}

/// `None` if another k1 has it.
fn lock(folder: &Path, name: &str) -> io::Result<Option<Slot>> {
    fs::create_dir_all(folder)?;
    let file =
        File::options().create(true).append(true).open(folder.join(format!("{name}.lock")))?;
    match file.try_lock() {
        Ok(()) => Ok(Some(Slot { path: folder.join(format!("{name}.json")), _lock: file })),
        Err(TryLockError::WouldBlock) => Ok(None),
        Err(TryLockError::Error(error)) => Err(error),
    }
}

pub(super) fn survey(folder: &Path) -> Survey {
    let mut survey = Survey::default();
    let mut names = names_in(Some(folder), "json");
    let path_of = |name: &str| folder.join(format!("{name}.json"));
    let saved_at = |name: &String| {
        path_of(name).metadata().and_then(|it| it.modified()).unwrap_or(SystemTime::UNIX_EPOCH)
    };
    names.sort_by_cached_key(|name| std::cmp::Reverse(saved_at(name)));
    for name in &names {
        let slot = match lock(folder, name) {
            Ok(None) => continue,
            locked => locked.ok().flatten(),
        };
        if let Some(session) = survey.read(&path_of(name)) {
            if survey.sessions.is_empty() {
                survey.slot = slot;
            }
            survey.sessions.push(session);
        }
    }
    if survey.slot.is_none() {
        let unused =
            (1..).map(|number: u32| number.to_string()).filter(|name| !path_of(name).exists());
        match unused.map(|name| lock(folder, &name)).find_map(Result::transpose) {
            Some(Err(error)) => {
                let cause = Cause::Write(error).in_file(folder);
                survey.warnings.push(format!(
                    "The session, source history and snapshots will not be saved. {cause}"
                ));
            }
            slot => survey.slot = slot.and_then(Result::ok),
        }
    }
    survey
}

impl Survey {
    fn read(&mut self, path: &Path) -> Option<SavedSession> {
        let bytes = files::read(path)
            .map_err(|error| self.warnings.push(format!("Not resumed: {error}")))
            .ok()?;
        let error = match SavedSession::decode(&bytes) {
            Ok(session) => return Some(session),
            Err(error) => error,
        };
        let name = plain_text::name(path);
        let aside =
            matches!(error, StateError::Damaged(_)).then(|| files::set_aside(path).ok()).flatten();
        self.warnings.push(match aside.flatten() {
            Some(aside) => format!(
                "The saved session was not resumed: {error}. It is kept as {}",
                plain_text::name(&aside)
            ),
            None => format!("The session in {name} was not resumed, and is left as it is: {error}"),
        });
        None
    }
}
