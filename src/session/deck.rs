//! The tape deck: what a person does with it, and keeping what the machine writes.

use std::path::{Path, PathBuf};

use super::notice::{Notice, Notices};
use super::stop::StopReason;
use crate::formats::tape::{self, Playback};
use crate::formats::{FileError, files, plain_text};
use crate::machine::cassette::{self, Activity, Cassette, Signal, Tape};
use crate::machine::{Cycles, Input, Machine};

/// A program that has not written for this long has finished.
const END_OF_A_TAKE: Cycles = Cycles(200_000);
/// A person is told that there is nothing to read after this long.
const TELL_OF_SILENCE: Cycles = Cycles(200_000);
/// A script's run ends after this long, in which a loader's own time limit would have come.
const GIVE_UP_ON_SILENCE: Cycles = Cycles(5_000_000);

#[derive(Clone, Debug)]
pub(crate) enum DeckAction {
    Insert(Box<Cued>),
    /// With no tape in the deck, it puts in what the machine has written.
    Rewind,
    Eject,
    /// Writes what has been recorded to a file, and starts a blank tape.
    Save(PathBuf),
    /// Whether a moving tape leaves the speed as it is.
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
    #[error(transparent)]
    File(#[from] FileError),
}

/// A recording that is ready to be played.
#[derive(Clone, Debug)]
pub(crate) struct Cued {
    pub path: PathBuf,
    pub tape: Tape,
    /// The lengths of its blocks, in words.
    pub contents: String,
    pub doubts: Vec<String>,
}

impl Cued {
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let Playback { signal, summary, warnings } = Playback::open(path)?;
        let name = plain_text::name(Path::new(path.file_name().unwrap_or_default()));
        Ok(Self {
            path: path.to_owned(),
            doubts: warnings.iter().map(|doubt| format!("{name}: {doubt}")).collect(),
            contents: summary,
            tape: Tape::new(name, signal),
        })
    }
}

#[derive(Default)]
pub(crate) struct Deck {
    is_real_time: bool,
    has_told_of_silence: bool,
    /// How many of the edges that the machine has written are in `takes` or were collected.
    edges_seen: u64,
    /// What the machine has written since the last collection, a piece for each time.
    takes: Vec<Signal>,
}

impl Deck {
    pub fn is_real_time(&self) -> bool {
        self.is_real_time
    }

    /// Does `action`, and returns what the machine is to be given for it.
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
            (DeckAction::Insert(cued), _) => {
                cued.doubts.iter().for_each(|doubt| notices.warn(doubt));
                Some(cued.tape.clone())
            }
            (DeckAction::Rewind, Some(tape)) => Some(tape.rewound()),
            (DeckAction::Rewind, None) if !recording.is_empty() => {
                Some(Tape::new("the recording".to_owned(), recording.clone()))
            }
            (DeckAction::Eject, Some(_)) => None,
            (DeckAction::Save(path), _) => {
                if recording.is_empty() {
                    return Err(DeckError::NothingRecorded);
                }
                save(recording, path, machine)?;
                self.edges_seen = 0;
                return Ok(Some(Input::Recording(Box::default())));
            }
            _ => return Err(DeckError::NoTape),
        };
        Ok(Some(Input::Tape(tape.map(Box::new))))
    }

    /// Whether a tape is moving, and the machine is to run flat out meanwhile. A tune is not hurried.
    pub fn hurries(&self, machine: &Machine) -> bool {
        match activity(machine) {
            _ if self.is_real_time => false,
            Activity::Reading => true,
            Activity::Writing => cassette::ROM.contains(machine.pc()),
            Activity::AtRest | Activity::Starved(_) => false,
        }
    }

    /// Collects a take that has ended. `is_other` says that the machine is not the one seen last.
    pub fn follow(&mut self, machine: &Machine, is_other: bool) {
        let Some(cassette) = machine.cassette() else { return };
        let is_writing = cassette
            .last_write()
            .is_some_and(|last| machine.cycles() - last < END_OF_A_TAKE && !machine.is_waiting());
        if is_other {
            let unfinished = if is_writing { cassette.edges_in_last_take() } else { 0 };
            self.edges_seen = cassette.edges_written().saturating_sub(unfinished as u64);
        } else if !is_writing {
            self.end_take(cassette);
        }
    }

    /// With `is_final`, a take that is still going on ends here.
    pub fn collect(&mut self, machine: &Machine, is_final: bool) -> Vec<Signal> {
        if is_final && let Some(cassette) = machine.cassette() {
            self.end_take(cassette);
        }
        std::mem::take(&mut self.takes)
    }

    fn end_take(&mut self, cassette: &Cassette) {
        /// A library user never collects, so only the newest are kept.
        const MOST_TAKES: usize = 256;
        let (recording, written) = (cassette.recording(), cassette.edges_written());
        let new = written.saturating_sub(std::mem::replace(&mut self.edges_seen, written));
        if new == 0 {
            return;
        }
        if self.takes.len() == MOST_TAKES {
            self.takes.remove(0);
        }
        let first = recording.edges().saturating_sub(new as usize);
        self.takes.push(recording.halves_from(first).collect());
    }

    /// Tells a person, once, that the program listens in vain.
    pub(super) fn tell_of_silence(&mut self, machine: &Machine, notices: &mut Notices) {
        let is_silent =
            matches!(activity(machine), Activity::Starved(time) if time >= TELL_OF_SILENCE);
        if is_silent && !self.has_told_of_silence {
            notices.push(Notice::NothingToRead { has_tape: has_tape(machine) });
        }
        self.has_told_of_silence = is_silent;
    }
}

/// Returns the reason to end a run in which nobody can put in a tape.
pub(super) fn check_silence(machine: &Machine) -> Option<StopReason> {
    let Activity::Starved(time) = activity(machine) else { return None };
    let last_sign_of_life = machine.last_poll().max(machine.last_output());
    let is_stuck = time.min(machine.cycles() - last_sign_of_life) >= GIVE_UP_ON_SILENCE;
    is_stuck.then(|| StopReason::NothingToRead { has_tape: has_tape(machine) })
}

/// The inputs that put the tapes of `old` into another machine.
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

pub(super) fn save(signal: &Signal, path: &Path, machine: &Machine) -> Result<(), FileError> {
    let clock_hz = machine.display().timing().clock_hz();
    files::write(path, &tape::wav(signal, clock_hz, tape::RATE))
}
