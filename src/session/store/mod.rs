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
use super::saved::{SavedSession, Snapshot};
use crate::formats::FileError;
use slots::{Slot, Survey};
use writer::Writer;

pub(crate) use archive::{Archive, Version, is_plain_name};

const SAVE_INTERVAL: Duration = Duration::from_millis(750);
/// The snapshot that holds a machine which could not be resumed as it was.
const PREVIOUS_MACHINE: &str = "previous machine";

/// How a session is to begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Begin {
    Fresh,
    /// As it was left, even in a layout that was switched to, unless the settings have changed.
    AsLeft,
    /// As it was left if that is the machine of the settings, and else with its source alone.
    AsSet,
}

pub(crate) struct Store {
    archive: Option<Archive>,
    slot: Option<Slot>,
    writer: Writer,
    started_with: u32,
    is_first_start: bool,
    saved_revision: Option<u64>,
    last_save: Instant,
    /// History entries that are not on disk yet. The slot is not written until they are.
    unwritten: Vec<(PathBuf, Vec<u8>)>,
}

impl Store {
    /// Opens the store in `folder`, and brings the last session back into `session`, which has
    /// just been switched on. Nothing is saved before [`keep_up`](Self::keep_up).
    pub fn open(folder: Option<&Path>, session: &mut Session, begin: Begin) -> Self {
        let no_home = || {
            let warning = "There is no home folder, so the session, source history and snapshots \
                will not be saved";
            Survey { warnings: vec![warning.to_owned()], ..Survey::default() }
        };
        let Survey { slot, sessions, warnings } =
            folder.map_or_else(no_home, |it| slots::survey(&it.join("sessions")));
        let mut store = Self {
            archive: folder.map(Archive::within),
            slot,
            writer: Writer::default(),
            started_with: session.board.firmware(),
            is_first_start: sessions.is_empty(),
            saved_revision: None,
            last_save: Instant::now(),
            unwritten: Vec::new(),
        };
        if let Some(archive) = &store.archive {
            let known = archive.versions();
            let sources = sessions.iter().rev().map(|it| it.snapshot.source.clone());
            let new = sources
                .filter(|source| !source.is_empty() && !known.iter().any(|it| it.holds(source)));
            store.unwritten.extend(new.map(|source| archive.entry_for(source)));
        }
        if let Some(last) = sessions.into_iter().next().filter(|_| begin != Begin::Fresh) {
            store.resume(last, session, begin);
        }
        for warning in warnings {
            session.notices.warn(warning);
        }
        store
    }

    fn resume(&mut self, saved: SavedSession, session: &mut Session, begin: Begin) {
        let SavedSession { started_with, snapshot } = saved;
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
        let had_source = !snapshot.source.is_empty();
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
        if is_due && (self.saved_revision != Some(session.revision()) || !self.unwritten.is_empty())
        {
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

    fn save(&mut self, session: &mut Session) {
        self.saved_revision = Some(session.revision());
        let retired = session.document.take_retired();
        let (Some(slot), Some(archive)) = (&self.slot, &self.archive) else {
            return self.unwritten.clear();
        };
        let mut files = std::mem::take(&mut self.unwritten);
        files.extend(retired.into_iter().map(|source| archive.entry_for(source)));
        let saved = SavedSession { started_with: self.started_with, snapshot: session.snapshot() };
        files.push((slot.path.clone(), saved.encode()));
        self.writer.write(files);
    }

    /// What could not be written is tried again with the next save.
    fn collect(&mut self, wait: bool) -> Option<FileError> {
        let (mut left, error) = self.writer.failure(wait)?;
        left.pop();
        self.unwritten = left;
        self.saved_revision = None;
        Some(error)
    }
}
