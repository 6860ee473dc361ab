//! The tape deck: the user's actions on it, and collecting what the machine writes.
//!
//! A take is what the machine writes between two pauses.

use std::path::{Path, PathBuf};

use super::notice::{Notice, Notices};
use super::stop::StopReason;
use crate::firmware::BASIC_SOCKET;
use crate::formats::tape::Playback;
use crate::formats::{FileError, Progress, plain_text};
use crate::machine::cassette::{self, Activity, Cassette, Signal, Tape};
use crate::machine::memory::Chip;
use crate::machine::{Address, Cycles, Input, Machine};

/// A take ends when the program has not written for this long.
const TAKE_PAUSE: Cycles = Cycles(200_000);
/// The user is warned when the program has had nothing to read for this long.
const SILENCE_WARNING: Cycles = Cycles(200_000);
/// A scripted run ends after this much silence. A loader's own time limit would be shorter.
const SILENCE_TIMEOUT: Cycles = Cycles(5_000_000);
/// The cassette ROM keeps the high bytes of the current and the last address of its range here.
const RANGE_PAGES: [Address; 2] = [Address(0x27), Address(0x25)];

#[derive(Clone, Debug)]
pub(crate) enum DeckAction {
    Insert(Box<PreparedTape>),
    /// With no tape in the deck, this inserts what the machine has written.
    Rewind,
    Eject,
    /// Starts a blank recording, unless the machine has written more since it had this many edges.
    ClearRecording {
        edges_written: u64,
    },
    /// Chooses whether a moving tape keeps the machine's speed, or lifts the speed limit.
    RealTime(bool),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum DeckError {
    #[error(
        "this machine has no cassette interface; use --variant rom or ram, or a layout with \
         cassette = true"
    )]
    NoCard,
    #[error("there is no tape in the deck")]
    NoTape,
    #[error("nothing has been recorded; C100R and then 300.3FFW writes a tape")]
    NothingRecorded,
}

/// A recording that is ready to be played.
#[derive(Clone, Debug)]
pub(crate) struct PreparedTape {
    pub path: PathBuf,
    pub tape: Tape,
    /// Describes the sizes of its blocks.
    pub summary: String,
    pub warnings: Vec<String>,
}

impl PreparedTape {
    pub fn open(path: &Path, progress: Progress) -> Result<Self, FileError> {
        let Playback { signal, summary, warnings } = Playback::open(path, progress)?;
        let name = plain_text::name(Path::new(path.file_name().unwrap_or_default()));
        Ok(Self {
            path: path.to_owned(),
            warnings: warnings.iter().map(|warning| format!("{name}: {warning}")).collect(),
            summary,
            tape: Tape::new(name, signal),
        })
    }
}

#[derive(Default)]
pub(crate) struct Deck {
    is_real_time: bool,
    has_warned_of_silence: bool,
    has_warned_of_rom: bool,
    /// How many of the edges that the machine has written are in `takes` or were collected.
    edges_seen: u64,
    /// The takes that have ended since the last collection.
    takes: Vec<Signal>,
}

impl Deck {
    pub fn is_real_time(&self) -> bool {
        self.is_real_time
    }

    /// Performs `action`, and returns the input that it gives the machine.
    pub(super) fn perform(
        &mut self,
        action: &DeckAction,
        machine: &Machine,
        notices: &mut Notices,
    ) -> Result<Option<Input>, DeckError> {
        if let DeckAction::RealTime(is_on) = action {
            self.is_real_time = *is_on;
            return Ok(None);
        }
        let cassette = machine.cassette().ok_or(DeckError::NoCard)?;
        let recording = cassette.recording();
        let tape = match (action, cassette.tape()) {
            (DeckAction::Insert(prepared), _) => {
                prepared.warnings.iter().for_each(|warning| notices.warn(warning));
                Some(prepared.tape.clone())
            }
            (DeckAction::Rewind, Some(tape)) => Some(tape.rewound()),
            (DeckAction::Rewind, None) if !recording.is_empty() => {
                Some(Tape::new("the recording".to_owned(), recording.clone()))
            }
            (DeckAction::Eject, Some(_)) => None,
            (DeckAction::ClearRecording { edges_written }, _) => {
                if *edges_written != cassette.edges_written() {
                    return Ok(None);
                }
                self.edges_seen = 0;
                return Ok(Some(Input::Recording(Box::default())));
            }
            _ => return Err(DeckError::NoTape),
        };
        Ok(Some(Input::Tape(tape.map(Box::new))))
    }

    /// Returns whether a moving tape lifts the speed limit. A tune keeps its pitch.
    pub fn lifts_speed_limit(&self, machine: &Machine) -> bool {
        match activity(machine) {
            _ if self.is_real_time => false,
            Activity::Reading => true,
            Activity::Writing => cassette::ROM.contains(machine.pc()),
            Activity::AtRest | Activity::Starved(_) => false,
        }
    }

    /// Stores a take that has ended. `is_replaced` says that this is not the machine seen last.
    pub fn follow(&mut self, machine: &Machine, is_replaced: bool) {
        let Some(cassette) = machine.cassette() else { return };
        let is_writing = cassette
            .last_write()
            .is_some_and(|last| machine.cycles() - last < TAKE_PAUSE && !machine.is_waiting());
        if is_replaced {
            let unfinished = if is_writing { cassette.edges_in_last_take() } else { 0 };
            self.edges_seen = cassette.edges_written().saturating_sub(unfinished as u64);
        } else if !is_writing {
            self.end_take(cassette);
        }
    }

    /// Returns the finished takes. With `is_final`, the current one ends too.
    pub fn collect(&mut self, machine: &Machine, is_final: bool) -> Vec<Signal> {
        if is_final && let Some(cassette) = machine.cassette() {
            self.end_take(cassette);
        }
        std::mem::take(&mut self.takes)
    }

    fn end_take(&mut self, cassette: &Cassette) {
        /// A library user never collects, so only the newest are kept.
        const MAX_TAKES: usize = 256;
        let (recording, written) = (cassette.recording(), cassette.edges_written());
        let new = written.saturating_sub(std::mem::replace(&mut self.edges_seen, written));
        if new == 0 {
            return;
        }
        if self.takes.len() == MAX_TAKES {
            self.takes.remove(0);
        }
        let first = recording.edges().saturating_sub(new as usize);
        self.takes.push(recording.halves_from(first).collect());
    }

    /// Warns, once for each read, that the cassette ROM is storing a tape where there is no RAM.
    pub(super) fn warn_of_lost_bytes(&mut self, machine: &Machine, notices: &mut Notices) {
        let is_reading = activity(machine) == Activity::Reading;
        self.has_warned_of_rom &= activity(machine) != Activity::AtRest;
        if !is_reading || self.has_warned_of_rom || !cassette::ROM.contains(machine.pc()) {
            return;
        }
        let mut pages = RANGE_PAGES.into_iter().map(|at| Address(u16::from(machine.peek(at)) << 8));
        let Some(page) = pages.find(|&page| machine.memory().chip(page) != Chip::Ram) else {
            return;
        };
        self.has_warned_of_rom = true;
        let advice = if BASIC_SOCKET.contains(page) {
            "; to put it in BASIC's socket, load the recording as a file, with @E000 after its name"
        } else {
            ""
        };
        notices.warn(format!(
            "the tape is read to ${page}, which is not RAM, so it is not stored{advice}"
        ));
    }

    /// Warns, once for each read, that there is no tape to read or that it has ended.
    pub(super) fn warn_of_silence(&mut self, machine: &Machine, notices: &mut Notices) {
        let is_silent =
            matches!(activity(machine), Activity::Starved(time) if time >= SILENCE_WARNING);
        if is_silent && !self.has_warned_of_silence {
            notices.push(Notice::NothingToRead { has_tape: has_tape(machine) });
        }
        self.has_warned_of_silence = is_silent;
    }
}

/// Returns the reason to end a scripted run that waits for a tape, since nobody can insert one.
pub(super) fn check_silence(machine: &Machine) -> Option<StopReason> {
    let Activity::Starved(time) = activity(machine) else { return None };
    let last_activity = machine.last_poll().max(machine.last_output());
    let is_stuck = time.min(machine.cycles() - last_activity) >= SILENCE_TIMEOUT;
    is_stuck.then(|| StopReason::NothingToRead { has_tape: has_tape(machine) })
}

/// Returns the inputs that move the tapes of `old` to another machine.
pub(super) fn tapes_of(old: &Machine) -> Vec<Input> {
    let Some(cassette) = old.cassette() else { return Vec::new() };
    let mut inputs = Vec::new();
    if let Some(tape) = cassette.tape() {
        inputs.push(Input::Tape(Some(tape.clone().into())));
    }
    if !cassette.recording().is_empty() {
        inputs.push(Input::Recording(cassette.recording().clone().into()));
    }
    inputs
}

fn activity(machine: &Machine) -> Activity {
    machine.cassette().map_or(Activity::AtRest, |cassette| cassette.activity(machine.cycles()))
}

fn has_tape(machine: &Machine) -> bool {
    machine.cassette().is_some_and(|cassette| cassette.tape().is_some())
}
