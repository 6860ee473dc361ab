//! The one facade through which every front end runs a machine.
//!
//! A session is put together from parts, none of which sees the others' insides or the session.
//! This file has the ways to look at it, `perform.rs` the one way to change it, `editing.rs`
//! keeps the document and the machine in step, and `running.rs` lets time pass.

mod action;
mod assembler;
mod basic;
mod board;
pub(crate) mod catalog;
mod debugger;
mod deck;
mod document;
mod editing;
mod launch;
mod live;
mod macros;
pub(crate) mod map;
mod notice;
mod pacer;
mod perform;
pub(crate) mod reload;
mod running;
mod saved;
mod stop;
pub(crate) mod store;
mod successor;
mod tables;
mod tape_keeper;
#[cfg(test)]
pub(crate) mod tests;
mod typist;

use std::path::{Path, PathBuf};

use crate::basic::program::BasicProgram;
use crate::config::{Settings, Speed};
use crate::debug::breakpoints::Breakpoint;
use crate::debug::names::Names;
use crate::debug::profile::Profile;
use crate::debug::traffic::Traffic;
use crate::formats::{Block, FileError, OutputFormat, SaveError, files};
use crate::krusader::assembly::Assembly;
use crate::krusader::symbols::Symbol;
use crate::krusader::tokens::Source;
use crate::krusader::tracked::TrackedMachine;
use crate::machine::{Address, Cycles, Machine};
use crate::macros::player::Player;
use basic::BasicSide;
use board::{Board, LONGEST_BOOT};
use debugger::Debugger;
use deck::Deck;
use macros::Macros;
use map::Map;
use notice::Notices;
use pacer::Pacer;
use typist::Typist;

pub(crate) use action::{Action, ActionError, Launching, RecordFrom, Then};
pub(crate) use assembler::{Assembler, Problem, ProblemKind, Report};
pub use board::{PokeError, SetupError};
pub(crate) use board::{Reader, Scrollback, firmware_image, whole_rom};
pub(crate) use debugger::{Motion, Rewind};
pub(crate) use deck::{Cued, DeckAction, DeckError};
pub(crate) use document::{
    Contents, Direction, Document, Edit, Language, Link, Loss, Text, Version,
};
pub(crate) use launch::Launch;
pub(crate) use live::LiveAssembly;
pub(crate) use notice::Notice;
pub(crate) use saved::{Look, Snapshot};
pub use stop::Stop;
pub(crate) use stop::{Reason, Until};
pub(crate) use tables::Scope;
pub(crate) use tape_keeper::TapeKeeper;

/// A machine that is switched on, with a keyboard to type at and a record of what it printed.
pub struct Session {
    board: Board,
    typist: Typist,
    document: Document,
    basic: BasicSide,
    debugger: Debugger,
    deck: Deck,
    macros: Macros,
    pacer: Pacer,
    notices: Notices,
}

impl Session {
    /// Switches a machine on and runs it to its first prompt.
    pub fn power_on(settings: Settings) -> Result<Self, SetupError> {
        Self::power_on_within(settings, LONGEST_BOOT)
    }

    /// The machine, to look at.
    pub fn machine(&self) -> &Machine {
        self.board.machine()
    }

    /// What the display has been sent since the last call: not wrapped, with Return as a newline
    /// and no control codes.
    pub fn take_output(&mut self) -> String {
        self.board.take_output()
    }

    /// Does what [`power_on`](Self::power_on) does, but gives up on the prompt after `limit`.
    pub(crate) fn power_on_within(settings: Settings, limit: Cycles) -> Result<Self, SetupError> {
        let mut session = Self {
            board: Board::power_on(settings, limit.min(LONGEST_BOOT))?,
            typist: Typist::default(),
            document: Document::default(),
            basic: BasicSide::default(),
            debugger: Debugger::default(),
            deck: Deck::default(),
            macros: Macros::default(),
            pacer: Pacer::default(),
            notices: Notices::default(),
        };
        let settings = session.board.settings();
        for notice in settings.roms.iter().filter_map(|rom| rom.notice(settings.cpu)) {
            session.notices.warn(notice);
        }
        session.refresh();
        Ok(session)
    }

    /// Turns on what a person at a screen needs: the history and the source guard.
    pub(crate) fn open_workstation(&mut self) {
        self.board.open_workstation();
        self.refresh();
    }

    pub(crate) fn take_notices(&mut self) -> Vec<Notice> {
        self.notices.take()
    }

    /// Returns a number that changes whenever there is something new to save.
    pub(crate) fn revision(&self) -> u64 {
        self.board.revision() + self.document.revision() + self.basic.document().revision()
    }

    /// Returns the whole machine as it is now.
    pub(crate) fn snapshot(&self) -> Snapshot {
        Snapshot {
            variant: self.settings().variant.clone(),
            firmware: self.board.firmware(),
            draft: self.document.draft().clone(),
            basic: self.basic.draft(),
            tracked: self.tracked().clone(),
        }
    }
}

/// The board.
impl Session {
    pub(crate) fn settings(&self) -> &Settings {
        self.board.settings()
    }

    pub(crate) fn tracked(&self) -> &TrackedMachine {
        self.board.tracked()
    }

    pub(crate) fn scrollback(&self) -> &Scrollback {
        self.board.scrollback()
    }

    pub(crate) fn reader(&self) -> Reader {
        self.board.reader()
    }

    /// Returns the key that takes back a mistake in the program that is reading the keyboard.
    pub(crate) fn rub_out_key(&self) -> u8 {
        self.board.rub_out_key()
    }

    pub(crate) fn map(&self) -> Map {
        Map::of(self.tracked(), self.source(), self.is_in_basic())
    }

    pub(crate) fn assembly(&self) -> Option<&Assembly> {
        self.tracked().assembly.as_deref()
    }

    /// Returns the code of the last assembly, as memory holds it now.
    pub(crate) fn assembled_code(&self) -> Vec<Block> {
        tables::assembled_code(self.tracked())
    }

    pub(crate) fn globals(&self) -> Vec<Symbol> {
        tables::globals(self.tracked())
    }

    pub(crate) fn scopes(&self) -> Vec<Scope> {
        tables::scopes(self.tracked(), self.source())
    }

    pub(crate) fn unresolved(&self) -> Vec<Symbol> {
        tables::unresolved(self.tracked())
    }

    /// Returns the time from the first instruction of the last `R` to its return, or to now.
    pub(crate) fn last_run_cycles(&self) -> Option<Cycles> {
        let run = self.tracked().run?;
        Some(run.end.unwrap_or(self.board.now()) - run.start)
    }
}

/// The document.
impl Session {
    pub(crate) fn document(&self) -> &Document {
        self.document_in(if self.is_in_basic() { Language::Basic } else { Language::Krusader })
    }

    pub(crate) fn document_in(&self, language: Language) -> &Document {
        match language {
            Language::Krusader => &self.document,
            Language::Basic => self.basic.document(),
        }
    }

    /// Returns the tokens that KRUSADER had when it last waited for a key. The document's text
    /// may be newer.
    pub(crate) fn source(&self) -> &Source {
        &self.document.draft().held.source
    }

    /// Returns the BASIC program as it stood when BASIC last showed its prompt.
    pub(crate) fn basic_program(&self) -> Option<&BasicProgram> {
        self.basic.program()
    }

    /// Whether the user was in BASIC more lately than in KRUSADER.
    pub(crate) fn is_in_basic(&self) -> bool {
        self.basic.is_active()
    }

    /// Whether the symbols and the line addresses are those of an earlier source.
    pub(crate) fn is_assembly_stale(&self) -> bool {
        let is_in_step = self.document.link() == Link::InStep;
        self.assembly().is_some_and(|assembly| !is_in_step || assembly.source != *self.source())
    }

    /// Writes source that this machine holds at `home`, in the format of the file's name.
    pub(crate) fn save_source(
        &self,
        source: &Source,
        home: Address,
        path: &Path,
    ) -> Result<(), FileError> {
        let format = OutputFormat::for_source(path)?;
        if format == OutputFormat::Text && self.tracked().has_foreign_tokens() {
            return Err(FileError::new(path, SaveError::ForeignTokens));
        }
        // A source that this machine cannot hold keeps its own tokens.
        let converted = source.in_edition(self.tracked().edition());
        let source = converted.as_ref().unwrap_or(source);
        files::write(
            path,
            &format.encode_source(source, home).map_err(|it| FileError::new(path, it))?,
        )
    }
}

/// The debugger, the typist, the macros and the pacer.
impl Session {
    pub(crate) fn names(&self) -> &Names {
        self.debugger.names()
    }

    pub(crate) fn breakpoints(&self) -> &[Breakpoint] {
        self.debugger.breakpoints()
    }

    pub(crate) fn profile(&self) -> Option<&Profile> {
        self.debugger.profile()
    }

    pub(crate) fn traffic(&self) -> &Traffic {
        self.debugger.traffic()
    }

    pub(crate) fn describe(&self, reason: &Reason) -> String {
        reason.describe(self.machine().pc(), self.names())
    }

    /// Returns how much of a paste has been typed, and how long it is.
    pub(crate) fn paste_progress(&self) -> Option<(usize, usize)> {
        self.typist.progress()
    }

    /// Returns the queued keys if they are not moving: the machine is paused, or takes none.
    pub(crate) fn waiting_keys(&self) -> impl ExactSizeIterator<Item = u8> {
        const LONGEST_ECHO: Cycles = Cycles(500_000);
        let has_stalled = self.board.now() - self.board.last_input() > LONGEST_ECHO;
        let is_stuck = self.is_paused() || has_stalled && !self.typist.hurries(self.board.now());
        self.typist.keys().take(if is_stuck { usize::MAX } else { 0 })
    }

    pub(crate) fn player(&self) -> Option<&Player> {
        self.macros.player()
    }

    pub(crate) fn recording(&self) -> Option<&Path> {
        self.macros.recording()
    }

    pub(crate) fn flush_recording(&mut self) -> Result<(), FileError> {
        self.macros.flush_recording()
    }

    /// Ends the recording, if there is one, and returns its file.
    pub(crate) fn stop_recording(&mut self) -> Result<Option<PathBuf>, FileError> {
        self.macros.stop_recording(self.board.now())
    }

    pub(crate) fn plays_tapes_in_real_time(&self) -> bool {
        self.deck.is_real_time()
    }

    /// Has `keeper` put on disk what the machine has written to tape, and returns the file if it
    /// did. With `is_final`, that includes what is still being written.
    pub(crate) fn keep_tapes(
        &mut self,
        keeper: &mut TapeKeeper,
        is_final: bool,
    ) -> Result<Option<PathBuf>, FileError> {
        let machine = self.board.machine();
        keeper.keep(self.deck.collect(machine, is_final), machine, is_final)
    }

    pub(crate) fn speed(&self) -> Speed {
        self.pacer.speed()
    }

    /// Returns the speed over the last second.
    pub(crate) fn measured_mhz(&self) -> Option<f64> {
        self.pacer.measured_mhz()
    }

    pub(crate) fn is_paused(&self) -> bool {
        self.pacer.is_paused()
    }
}
