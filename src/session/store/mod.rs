//! What k1 saves by itself, so that no typed line is lost.

mod archive;
mod slots;
#[cfg(test)]
mod tests;
mod writer;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::Session;
use super::action::Action;
use super::document::Loss;
use super::saved::{Look, SavedSession, Snapshot};
use crate::debug::breakpoints::Breakpoint;
use crate::formats::FileError;
use slots::{Slot, Survey};
use writer::Writer;

pub(crate) use archive::{Archive, HistoryEntry, is_plain_name};

const SAVE_INTERVAL: Duration = Duration::from_millis(750);
/// The snapshot that holds a machine which could not be resumed as it was.
const PREVIOUS_MACHINE: &str = "previous machine";

const NO_HOME: &str =
    "There is no home folder, so the session, source history and snapshots will not be saved";

/// How a session is to begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Begin {
    Fresh,
    /// As it was left, even in a layout that was switched to, unless the settings have changed.
    AsLeft,
    /// As it was left if that is the machine of the settings, and else with its source alone.
    AsSet,
}

/// Where a store is, and whose sessions it is to look for.
pub(crate) struct Whereabouts<'a> {
    /// With no home folder there is nowhere to save.
    pub data_folder: Option<&'a Path>,
    pub working_folder: &'a Path,
}

/// Enough of a session to tell whether it has changed.
#[derive(PartialEq)]
struct Marks {
    revision: u64,
    breakpoints: Vec<Breakpoint>,
    look: Look,
}

pub(crate) struct Store {
    archive: Option<Archive>,
    slot: Option<Slot>,
    writer: Writer,
    started_with: u32,
    working_folder: PathBuf,
    is_first_start: bool,
    /// The look that the config file gives.
    configured: Look,
    /// The look that is in use.
    look: Look,
    /// What the slot was last given. It is written again when that is no longer so.
    saved: Option<Marks>,
    last_save: Instant,
    /// History entries that are not on disk yet. The slot is not written until they are.
    unwritten: Vec<(PathBuf, Vec<u8>)>,
}

impl Store {
    /// Opens the store, and brings the working folder's last session back into `session`, which has
    /// just been switched on. Nothing is saved before [`keep_up`](Self::keep_up).
    pub fn open(
        whereabouts: &Whereabouts,
        configured: Look,
        session: &mut Session,
        begin: Begin,
    ) -> Self {
        let Whereabouts { data_folder, working_folder } = *whereabouts;
        let survey = match data_folder {
            Some(folder) => Survey::of(&folder.join("sessions"), working_folder),
            None => {
                Survey { is_empty: true, warnings: vec![NO_HOME.to_owned()], ..Survey::default() }
            }
        };
        let mut store = Self {
            archive: data_folder.map(Archive::within),
            slot: survey.slot,
            writer: Writer::default(),
            started_with: session.board.firmware(),
            working_folder: working_folder.to_owned(),
            is_first_start: survey.is_empty,
            look: configured.clone(),
            configured,
            saved: None,
            last_save: Instant::now(),
            unwritten: Vec::new(),
        };
        store.keep_texts_of(&survey.sessions);
        if let Some(last) = survey.sessions.into_iter().next()
            && begin != Begin::Fresh
        {
            store.resume(last, session, begin);
        }
        for warning in survey.warnings {
            session.notices.warn(warning);
        }
        store
    }

    /// Only one of `sessions` goes on, so the texts of all go to the history.
    fn keep_texts_of(&mut self, sessions: &[SavedSession]) {
        let Some(archive) = &self.archive else { return };
        let known = archive.versions();
        let snapshots = sessions.iter().rev().map(|session| &session.snapshot);
        for draft in snapshots.flat_map(|snapshot| [&snapshot.draft, &snapshot.basic.draft]) {
            if !draft.contents.text.is_blank() && !known.iter().any(|entry| entry.holds(draft)) {
                self.unwritten.push(archive.entry_for(draft.version(Loss::Session)));
            }
        }
    }

    fn resume(&mut self, saved: SavedSession, session: &mut Session, begin: Begin) {
        let SavedSession { started_with, snapshot, breakpoints, looks, .. } = saved;
        if let Some((left_with, configured_then)) = looks {
            self.look = left_with.resumed(&configured_then, &self.configured);
        }
        for breakpoint in breakpoints {
            session.debugger.add_breakpoint(breakpoint);
        }
        let same_cpu = snapshot.tracked.machine.cpu().model() == session.settings().cpu;
        let same_settings = begin == Begin::AsLeft && same_cpu && started_with == self.started_with;
        if !same_settings && !snapshot.is_like(session.settings(), self.started_with) {
            return self.carry_over(snapshot, session);
        }
        // The terminal's timing is the one setting that a running machine can take.
        let display = session.settings().display;
        for action in [Action::Restore(snapshot.into()), Action::Display(display)] {
            if let Err(error) = session.perform(action) {
                session.notices.warn(error);
            }
        }
    }

    /// Gives the session's machine the source of an unlike one, which is kept as a snapshot.
    fn carry_over(&mut self, snapshot: Snapshot, session: &mut Session) {
        if let Some(archive) = &self.archive {
            self.unwritten
                .push((archive.snapshot_path(PREVIOUS_MACHINE), snapshot.clone().encode()));
        }
        let drafts = [&snapshot.draft, &snapshot.basic.draft];
        let had_source = drafts.iter().any(|draft| !draft.contents.text.is_blank());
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

    /// Returns the look to start with, and later the one that was last noted.
    pub fn look(&self) -> &Look {
        &self.look
    }

    /// Notes the look that is in use, to be saved with the session.
    pub fn set_look(&mut self, look: Look) {
        self.look = look;
    }

    pub fn is_first_start(&self) -> bool {
        self.is_first_start
    }

    /// False with no home folder, or one that cannot be written.
    pub fn can_save(&self) -> bool {
        self.slot.is_some()
    }

    /// `None` with no home folder.
    pub fn archive(&self) -> Option<&Archive> {
        self.archive.as_ref()
    }

    /// To be called often. Saves in the background what has changed, and returns a write that
    /// failed.
    pub fn keep_up(&mut self, session: &mut Session, now: Instant) -> Option<FileError> {
        let failure = self.collect(false);
        let is_due = now >= self.last_save + SAVE_INTERVAL && !self.writer.is_busy();
        if is_due && (self.saved != Some(self.marks(session)) || !self.unwritten.is_empty()) {
            self.last_save = now;
            self.save(session);
        }
        failure
    }

    /// Saves everything, and waits until it is on disk.
    pub fn flush(&mut self, session: &mut Session) -> Result<(), FileError> {
        self.collect(true);
        session.read_source();
        self.save(session);
        self.collect(true).map_or(Ok(()), Err)
    }

    fn marks(&self, session: &Session) -> Marks {
        let breakpoints = session.breakpoints().to_vec();
        Marks { revision: session.revision(), breakpoints, look: self.look.clone() }
    }

    fn save(&mut self, session: &mut Session) {
        self.saved = Some(self.marks(session));
        let mut retired = session.document.take_retired();
        retired.extend(session.basic.document_mut().take_retired());
        let (Some(slot), Some(archive)) = (&self.slot, &self.archive) else {
            return self.unwritten.clear();
        };
        let mut files = std::mem::take(&mut self.unwritten);
        files.extend(retired.into_iter().map(|version| archive.entry_for(version)));
        let saved = SavedSession {
            started_with: self.started_with,
            snapshot: session.snapshot(),
            folder: Some(self.working_folder.to_string_lossy().into_owned()),
            breakpoints: session.breakpoints().to_vec(),
            looks: Some((self.look.clone(), self.configured.clone())),
        };
        files.push((slot.path.clone(), saved.encode()));
        self.writer.write(files);
    }

    /// What could not be written is tried again with the next save.
    fn collect(&mut self, wait: bool) -> Option<FileError> {
        let (mut left, error) = self.writer.failure(wait)?;
        left.pop();
        self.unwritten = left;
        self.saved = None;
        Some(error)
    }
}
