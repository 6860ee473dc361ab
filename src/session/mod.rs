//! The one facade through which every front end runs a machine.
//!
//! This file holds the state and the ways to look at it. Each file beside it adds one job.

mod action;
pub(crate) mod catalog;
mod debugging;
mod launch;
mod loading;
pub(crate) mod map;
mod pacing;
mod playing;
pub(crate) mod reload;
mod rewinding;
mod running;
mod scrollback;
mod setup;
mod sources;
mod stop;
pub(crate) mod store;
mod switching;
mod tables;
#[cfg(test)]
mod tests;
mod typing;

use crate::config::Settings;
use crate::debug::history::History;
use crate::formats::Block;
use crate::krusader::assembly::Assembly;
use crate::krusader::errors::ErrorCode;
use crate::krusader::watch::Watched;
use crate::machine::{Cycles, Machine, Traps};
use crate::macros::player::Player;
use crate::macros::recorder::Recorder;
use debugging::Debugger;
use pacing::Pacer;
use sources::Sources;
use typing::Typist;

pub(crate) use action::{Action, ActionError};
pub(crate) use debugging::Motion;
pub(crate) use launch::Launch;
pub use loading::PokeError;
pub(crate) use loading::Then;
pub(crate) use rewinding::Rewind;
pub(crate) use scrollback::Scrollback;
pub use setup::SetupError;
pub(crate) use setup::firmware_image;
pub(crate) use stop::Reason;
pub use stop::Stop;

/// A machine that is switched on, with a keyboard to type at and a record of what it printed.
pub struct Session {
    settings: Settings,
    /// The checksum of memory at power-on, which identifies the layout and the firmware.
    firmware: u32,
    watched: Watched,
    traps: Traps,
    typist: Typist,
    pacer: Pacer,
    /// Only without a screen, where someone collects it.
    transcript: Option<String>,
    scrollback: Scrollback,
    sources: Sources,
    debugger: Debugger,
    /// Only in the workstation.
    history: Option<History>,
    recorder: Option<Recorder>,
    player: Option<Player>,
    notices: Vec<Notice>,
    /// Whether the last instruction jumped to itself.
    looping: bool,
    last_input: Cycles,
    /// Counts the inputs, so that a front end can tell when there is something new to save.
    revision: u64,
}

/// Something that happened, for the front end to tell the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Notice {
    Info(String),
    Warning(String),
    /// A macro's `Say`.
    Caption(String),
    /// KRUSADER has printed an error.
    Error(ErrorCode),
    /// KRUSADER has finished an assembly, well or badly.
    Assembled,
}

impl Session {
    /// The machine, to look at.
    pub fn machine(&self) -> &Machine {
        &self.watched.machine
    }

    /// What the display has been sent since the last call: not wrapped, with Return as a newline
    /// and no control codes.
    pub fn take_output(&mut self) -> String {
        self.transcript.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Turns on what a person at a screen needs: history, source versions and the source guard.
    pub(crate) fn open_workstation(&mut self) {
        self.transcript = None;
        self.history = Some(History::starting_at(&self.watched));
        self.note_source();
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(crate) fn watched(&self) -> &Watched {
        &self.watched
    }

    pub(crate) fn assembly(&self) -> Option<&Assembly> {
        self.watched.assembly.as_deref()
    }

    /// The code of the last assembly, as memory holds it now.
    pub(crate) fn assembled_code(&self) -> Vec<Block> {
        let spans =
            self.assembly().filter(|it| !it.has_failed()).map(Assembly::code).unwrap_or_default();
        spans
            .into_iter()
            .map(|span| Block::new(span.first, self.machine().peek_span(span)))
            .collect()
    }

    pub(crate) fn scrollback(&self) -> &Scrollback {
        &self.scrollback
    }

    pub(crate) fn revision(&self) -> u64 {
        self.revision
    }

    pub(crate) fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.notices)
    }

    fn now(&self) -> Cycles {
        self.machine().cycles()
    }

    fn notify(&mut self, notice: Notice) {
        // A library user never collects them.
        const MOST_KEPT: usize = 64;
        if self.notices.len() == MOST_KEPT {
            self.notices.remove(0);
        }
        self.notices.push(notice);
    }
}
