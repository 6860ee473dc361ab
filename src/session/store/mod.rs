//! Automatic saving of the session and the source history, so that no typed line is lost.

mod archive;
mod disk;
mod history;
mod indexer;
mod slots;
#[cfg(test)]
mod tests;
mod writer;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::Session;
use super::action::{Action, AfterLoad};
use super::board::checksum_when_saved;
use super::document::{Contents, HistoryReason};
use super::saved::{Preferences, SavedSession, Snapshot};
use crate::debug::breakpoints::Breakpoint;
use crate::debug::watches::Watch;
use crate::formats::{FileError, Program};
use indexer::Indexer;
use slots::{Scan, Slot, texts_of};
use writer::{Backup, Writer};

pub(crate) use archive::Archive;
pub(crate) use disk::is_plain_name;
pub(crate) use history::{Checksums, HistoryEntry};

const SAVE_INTERVAL: Duration = Duration::from_millis(750);
/// The name of the snapshot that keeps a saved machine which does not match the settings.
const PREVIOUS_MACHINE: &str = "previous machine";

const EARLIER_FIRMWARE: &str = "This machine has the BASIC and the monitor of an earlier k1. \
    A power cycle gives it the current ones";
const NO_HOME: &str =
    "There is no home folder, so the session, source history and snapshots will not be saved";

/// What to do at start-up with the working folder's last session.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StartMode {
    /// Resume nothing.
    Fresh,
    /// Resume it, even in a layout that the user switched to, unless the settings have changed.
    Resume,
    /// Resume it only if its machine matches the settings. Otherwise carry over just its source.
    MatchSettings,
}

pub(crate) struct StorePaths<'a> {
    /// This is `None` if there is no home folder, and then nothing is saved.
    pub data_folder: Option<&'a Path>,
    /// Each working folder has its own sessions.
    pub working_folder: &'a Path,
}

/// Enough of a session's state to detect that it needs saving again.
#[derive(PartialEq)]
struct Fingerprint {
    revision: u64,
    breakpoints: Vec<Breakpoint>,
    watches: Vec<Watch>,
    preferences: Preferences,
}

pub(crate) struct Store {
    archive: Option<Archive>,
    slot: Option<Slot>,
    writer: Writer,
    _indexer: Option<Indexer>,
    /// The checksum of the firmware that the settings gave at start-up.
    started_with: u32,
    working_folder: PathBuf,
    is_first_start: bool,
    /// The theme and speed in the config file.
    configured: Preferences,
    /// The theme and speed in use.
    preferences: Preferences,
    /// The state that was last sent to the slot. It is `None` if that write failed.
    saved: Option<Fingerprint>,
    last_save: Instant,
}

impl Store {
    /// Opens the store, and resumes the working folder's last session in `session`, which has just
    /// been switched on. The slot is first written by [`autosave`](Self::autosave).
    pub fn open(
        paths: &StorePaths,
        configured: Preferences,
        session: &mut Session,
        mode: StartMode,
    ) -> Self {
        let StorePaths { data_folder, working_folder } = *paths;
        let scan = match data_folder {
            Some(folder) => Scan::of(&folder.join("sessions"), working_folder),
            None => Scan { warnings: vec![NO_HOME.to_owned()], ..Scan::default() },
        };
        let archive = data_folder.map(Archive::new);
        let mut store = Self {
            _indexer: archive.as_ref().map(|it| Indexer::start(it.history.clone(), scan.older)),
            archive,
            slot: scan.slot,
            writer: Writer::default(),
            started_with: session.board.firmware(),
            working_folder: working_folder.to_owned(),
            is_first_start: !scan.found_any,
            preferences: configured.clone(),
            configured,
            saved: None,
            last_save: Instant::now(),
        };
        // At most one of these sessions is resumed, so all their texts go to the history.
        let texts = scan.sessions.iter().rev().flat_map(texts_of);
        store.writer.queue.extend(texts.map(Backup::SessionText));
        if let Some(last) = scan.sessions.into_iter().next()
            && mode != StartMode::Fresh
        {
            store.resume(last, session, mode);
        }
        for warning in scan.warnings {
            session.notices.warn(warning);
        }
        store
    }

    fn resume(&mut self, saved: SavedSession, session: &mut Session, mode: StartMode) {
        let SavedSession {
            started_with,
            snapshot,
            breakpoints,
            watches,
            debug_file,
            preferences,
            ..
        } = saved;
        if let Some((left_with, configured_then)) = preferences {
            self.preferences = left_with.resumed(&configured_then, &self.configured);
        }
        session.debugger.resume(breakpoints, watches);
        let same_cpu = snapshot.tracked.machine.cpu().model() == session.settings().cpu;
        let when_saved = checksum_when_saved(session.settings(), &snapshot.tracked.machine);
        let same_firmware = started_with == self.started_with || Some(started_with) == when_saved;
        let same_settings = mode == StartMode::Resume && same_cpu && same_firmware;
        if !same_settings && !snapshot.is_like(session.settings(), self.started_with) {
            return self.carry_over(snapshot, session);
        }
        if when_saved != Some(self.started_with) {
            session.notices.info(EARLIER_FIRMWARE);
        }
        // The display's timing is the only setting that can be applied to a running machine.
        let display = session.settings().display;
        for action in [Action::Restore(snapshot.into()), Action::Display(display)] {
            if let Err(error) = session.perform(action) {
                session.notices.warn(error);
            }
        }
        // The file may be gone, or describe a later build. The program then runs without source.
        if let Some(Ok(file)) = debug_file.map(|path| Program::open(&PathBuf::from(path).into())) {
            session.perform(Action::Load(file.into(), AfterLoad::Stay)).ok();
        }
    }

    /// Moves the source of a different kind of machine into the session's machine, and keeps the
    /// old machine as a snapshot.
    fn carry_over(&mut self, snapshot: Snapshot, session: &mut Session) {
        self.writer.queue.push(Backup::Snapshot(PREVIOUS_MACHINE, snapshot.clone().into()));
        let had_source = !snapshot.documents.versions(HistoryReason::Session).is_empty();
        let kept = format!("The machine as it was is the snapshot \"{PREVIOUS_MACHINE}\"");
        match session.perform(Action::CarryOver(snapshot.into())) {
            Ok(_) if !had_source => {}
            Ok(_) if session.tracked().build.is_none() => session
                .notices
                .info(format!("The source is kept for when KRUSADER is back. {kept}")),
            Ok(_) => session.notices.info(format!("The source was carried over. {kept}")),
            Err(error) => session.notices.warn(format!(
                "The source is in the history, but not in the machine: {error}. {kept}"
            )),
        }
    }

    /// Returns the resumed theme and speed, or those last given to [`set_preferences`](Self::set_preferences).
    pub fn preferences(&self) -> &Preferences {
        &self.preferences
    }

    /// Sets the theme and speed that are saved with the session.
    pub fn set_preferences(&mut self, preferences: Preferences) {
        self.preferences = preferences;
    }

    pub fn is_first_start(&self) -> bool {
        self.is_first_start
    }

    /// Returns `None` if there is no home folder.
    pub fn archive(&self) -> Option<&Archive> {
        self.archive.as_ref()
    }

    /// Starts a background save if one is due, and returns the error of an earlier one that has
    /// failed. Call it on every turn of the event loop.
    pub fn autosave(&mut self, session: &mut Session, now: Instant) -> Option<FileError> {
        if self.writer.is_busy() {
            return None;
        }
        let result = self.finish_saving();
        if now >= self.last_save + SAVE_INTERVAL && self.saved != Some(self.fingerprint(session)) {
            self.last_save = now;
            self.start_saving(session);
        }
        result.err()
    }

    /// Saves everything, and waits until it is on disk.
    pub fn flush(&mut self, session: &mut Session) -> Result<(), FileError> {
        // Whatever an earlier save failed to write is tried again by this one.
        self.finish_saving().ok();
        session.sync_documents();
        self.start_saving(session);
        self.finish_saving()
    }

    /// Returns the texts that are in no file after a [`flush`](Self::flush), oldest first: versions
    /// that did not reach the history, and the open documents if the session was not saved.
    pub fn unsaved_texts(&self, session: &Session) -> Vec<Contents> {
        let mut texts = Vec::new();
        for backup in &self.writer.queue {
            if let Backup::Version(version) = backup {
                texts.push(version.contents.clone());
            }
        }
        if self.slot.is_none() || self.saved.is_none() {
            texts.extend(session.documents.all().map(|document| document.contents().clone()));
        }
        texts.retain(|contents| !contents.text.is_blank());
        texts.retain(|contents| {
            !contents.is_saved() || contents.file().is_some_and(|file| file.has_changed_on_disk())
        });
        texts.dedup_by(|one, other| one.text == other.text);
        texts
    }

    fn fingerprint(&self, session: &Session) -> Fingerprint {
        let breakpoints = session.debugger.breakpoints().to_vec();
        Fingerprint {
            revision: session.revision(),
            breakpoints,
            watches: session.debugger.watches().to_vec(),
            preferences: self.preferences.clone(),
        }
    }

    fn start_saving(&mut self, session: &mut Session) {
        self.saved = Some(self.fingerprint(session));
        self.writer
            .queue
            .extend(session.documents.take_versions().into_iter().map(Backup::Version));
        let (Some(slot), Some(archive)) = (&self.slot, &self.archive) else { return };
        let saved = SavedSession {
            started_with: self.started_with,
            snapshot: session.snapshot(),
            folder: Some(self.working_folder.to_string_lossy().into_owned()),
            breakpoints: session.debugger.breakpoints().to_vec(),
            watches: session.debugger.watches().to_vec(),
            debug_file: (session.debugger.external_program())
                .map(|program| program.path.to_string_lossy().into_owned()),
            preferences: Some((self.preferences.clone(), self.configured.clone())),
        };
        self.writer.start(archive.clone(), slot.path.clone(), saved);
    }

    fn finish_saving(&mut self) -> Result<(), FileError> {
        self.writer.finish().inspect_err(|_| self.saved = None)
    }
}
