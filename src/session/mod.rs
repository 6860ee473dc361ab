//! The facade through which every front end runs a machine.
//!
//! A session owns its parts, none of which knows the session. This file gives read access to them,
//! `perform.rs` changes them, and `running.rs` runs the machine.

mod action;
mod board;
pub(crate) mod catalog;
pub(crate) mod conversion;
mod debugger;
mod deck;
mod document;
mod documents;
mod key_queue;
mod language;
mod launch;
mod live_build;
mod macro_animation;
pub(crate) mod map;
mod mirror;
mod notice;
mod open_document;
mod pacer;
mod perform;
mod playback;
mod recording;
mod replacement;
mod running;
mod saved;
mod standard_document;
mod starting;
mod stop;
pub(crate) mod store;
mod tape_keeper;
#[cfg(test)]
pub(crate) mod tests;
mod version;

use std::path::PathBuf;

use crate::config::Settings;
use crate::formats::FileError;
use crate::krusader::tracked::TrackedMachine;
use crate::machine::{Cycles, Machine};
use board::{BOOT_TIMEOUT, Board};
use debugger::Debugger;
use deck::Deck;
use documents::Documents;
use key_queue::KeyQueue;
use notice::Notices;
use pacer::Pacer;
use playback::Playback;
use recording::Recording;

pub(crate) use crate::text::{Edit, Text};
pub(crate) use action::{Action, ActionError, AfterLoad, RecordFrom, RunMode, StartPlace};
pub use board::{PokeError, SetupError};
pub(crate) use board::{Reader, firmware_image, whole_rom};
pub(crate) use debugger::{LineStep, Rewind, RewindError, StepKind};
pub(crate) use deck::{DeckAction, DeckError, PreparedTape};
pub(crate) use document::{Contents, Direction, Document, HistoryReason, Location, TextRevision};
pub(crate) use language::basic::BASIC_WORDS;
pub(crate) use language::basic::renumber::{Renumbered, renumber};
pub(crate) use language::krusader::Assembler;
pub(crate) use language::standard::{listing, symbols_of};
pub(crate) use language::{
    Build, BuildTarget, Builder, Completion, Context, Definition, Explanation, Highlight,
    Instruction, Language, LanguageId, RunError, Symbols,
};
pub(crate) use launch::Launch;
pub(crate) use live_build::LiveBuild;
pub(crate) use macro_animation::animation_of;
pub(crate) use notice::Notice;
pub(crate) use open_document::{CodeState, Exported};
pub(crate) use saved::{Preferences, Snapshot};
pub use stop::Stop;
pub(crate) use stop::{StopReason, Until};
pub(crate) use tape_keeper::TapeKeeper;
pub(crate) use version::Version;

/// A machine that is switched on, with a keyboard to type at and a record of what it printed.
pub struct Session {
    board: Board,
    key_queue: KeyQueue,
    documents: Documents,
    debugger: Debugger,
    deck: Deck,
    playback: Playback,
    recording: Recording,
    pacer: Pacer,
    notices: Notices,
    forces_loads: bool,
}

impl Session {
    /// Switches a machine on and runs it to its first prompt.
    pub fn power_on(settings: Settings) -> Result<Self, SetupError> {
        Self::power_on_within(settings, BOOT_TIMEOUT)
    }

    /// Returns the machine.
    pub fn machine(&self) -> &Machine {
        self.board.machine()
    }

    /// Returns what the display has been sent since the last call: not wrapped, with Return as a
    /// newline and no control codes.
    pub fn take_output(&mut self) -> String {
        self.board.take_output()
    }

    /// Like [`power_on`](Self::power_on), but stops waiting for the prompt after `limit`.
    pub(crate) fn power_on_within(settings: Settings, limit: Cycles) -> Result<Self, SetupError> {
        let mut session = Self {
            board: Board::power_on(settings, limit.min(BOOT_TIMEOUT))?,
            key_queue: KeyQueue::default(),
            documents: Documents::default(),
            debugger: Debugger::default(),
            deck: Deck::default(),
            playback: Playback::default(),
            recording: Recording::default(),
            pacer: Pacer::default(),
            notices: Notices::default(),
            forces_loads: false,
        };
        let settings = session.board.settings();
        for notice in settings.roms.iter().filter_map(|rom| rom.notice(settings.cpu)) {
            session.notices.warn(notice);
        }
        session.refresh();
        Ok(session)
    }

    /// Turns on the interactive features: the rewind history and the source guard.
    pub(crate) fn open_workstation(&mut self) {
        self.board.open_workstation();
        self.refresh();
    }

    pub(crate) fn take_notices(&mut self) -> Vec<Notice> {
        self.notices.take()
    }

    /// Returns a number that changes whenever there is something new to save.
    pub(crate) fn revision(&self) -> u64 {
        self.board.revision() + self.documents.revision()
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        Snapshot::of(&self.board, &self.documents)
    }

    pub(crate) fn describe(&self, reason: &StopReason) -> String {
        reason.describe(self.machine(), self.debugger.info())
    }

    pub(crate) fn flush_recording(&mut self) -> Result<(), FileError> {
        self.recording.flush()
    }

    /// Lets `keeper` save what the machine has written to tape, and returns the file if it did.
    /// With `is_final`, that includes what is still being written.
    pub(crate) fn keep_tapes(
        &mut self,
        keeper: &mut TapeKeeper,
        is_final: bool,
    ) -> Result<Option<PathBuf>, FileError> {
        let machine = self.board.machine();
        keeper.keep(self.deck.collect(machine, is_final), machine, is_final)
    }
}

/// Read access to the parts.
impl Session {
    pub(crate) fn board(&self) -> &Board {
        &self.board
    }

    pub(crate) fn settings(&self) -> &Settings {
        self.board.settings()
    }

    pub(crate) fn tracked(&self) -> &TrackedMachine {
        self.board.tracked()
    }

    pub(crate) fn documents(&self) -> &Documents {
        &self.documents
    }

    pub(crate) fn document(&self) -> &Document {
        self.documents.active()
    }

    pub(crate) fn debugger(&self) -> &Debugger {
        &self.debugger
    }

    pub(crate) fn key_queue(&self) -> &KeyQueue {
        &self.key_queue
    }

    pub(crate) fn deck(&self) -> &Deck {
        &self.deck
    }

    pub(crate) fn playback(&self) -> &Playback {
        &self.playback
    }

    pub(crate) fn recording(&self) -> &Recording {
        &self.recording
    }

    pub(crate) fn pacer(&self) -> &Pacer {
        &self.pacer
    }
}
