//! The requests that keys, the mouse, the palette and macros make of a session.

use std::fs::File;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use super::board::{PokeError, SetupError};
use super::debugger::{RewindPoint, StartKind, StepKind};
use super::deck::{DeckAction, DeckError};
use super::document::{Contents, Direction, HistoryReason};
use super::language::{Build, LanguageId, RunError};
use super::saved::{Snapshot, StateError};
use crate::config::{Overrides, Settings, Speed, Variant};
use crate::debug::breakpoints::{Breakpoint, BreakpointError};
use crate::debug::names::{Names, UnknownPlace};
use crate::debug::profile::Profile;
use crate::debug::watches::Watch;
use crate::formats::{FileError, PlacementError, Program, SourceOptions};
use crate::machine::{Address, AddressError, DisplayTiming, Registers};
use crate::macros::player::Pace;
use crate::macros::{Macro, PlaceError};
use crate::text::Edit;

/// Every change that [`Session::perform`](super::Session::perform) can make to a session.
#[derive(Clone, Debug)]
pub(crate) enum Action {
    /// A key press from the user.
    Key(u8),
    /// A key that goes from the queue or a macro into the keyboard latch.
    Latch(u8),
    /// Text to be typed as the program asks for it.
    Type(String),
    /// Like `Type`, but the remaining keys are dropped if KRUSADER reports an error.
    TypeUntilError(String),
    /// Drops the rest of a paste or a macro.
    Cancel,

    Reset,
    Clear,
    PowerCycle,
    Variant(Variant),
    Display(DisplayTiming),
    /// Powers on a machine with these settings, and carries the source and the code over to it.
    Settings(Box<Settings>),
    /// Restores a whole machine, including its firmware.
    Restore(Box<Snapshot>),
    /// Powers on a new machine with the source and the code of a snapshot.
    CarryOver(Box<Snapshot>),

    Load(Box<Program>, AfterLoad),
    /// Sets whether every load takes the good lines of a BASIC listing that has bad ones.
    ForceLoads(bool),
    /// Puts the bytes of the standard document's build into memory.
    LoadBuild(Arc<Build>),
    /// Sets how source is read from now on.
    SourceOptions(SourceOptions),
    /// Calls the code at an address.
    Start(Address),
    StartKrusader,
    StartBasic,
    Poke(Address, Vec<u8>),
    Registers(Registers),
    Deck(DeckAction),

    Edit(Edit),
    /// Undoes or redoes a change to the document, whether the pane or the machine made it.
    Undo(Direction),
    /// Makes a text the document, whether or not the machine can take it.
    OpenText(Box<Contents>, HistoryReason),
    /// Saves the document to a file, which becomes the document's file.
    SaveText(PathBuf),
    /// Runs the document, unless its build has an error.
    Run(Arc<Build>, RunMode),
    /// Loads the program that was built outside k1 again, and runs it.
    RunExternal(RunMode),
    /// Builds the document at once, and runs it from a label or an address, or else from its entry
    /// point. Without a document, it starts at that place.
    BuildAndRun(Option<StartPlace>),

    Speed(Speed),
    Pause,
    /// Ends a pause. Resuming after a rewind discards the history that followed.
    Resume,
    Step(StepKind),
    /// Goes back to a moment that a search has found.
    Rewind(Box<RewindPoint>),
    AddBreakpoint(Breakpoint),
    /// Removes the breakpoint with this index.
    RemoveBreakpoint(usize),
    AddWatch(Watch),
    RemoveWatch(Watch),
    /// Continues profiling from these counts, or stops profiling.
    Profile(Option<Profile>),
    /// Writes a line to this file for each instruction from now on.
    Trace(Arc<File>),
    /// Notes which lines of source run from now on.
    RecordCoverage,
    /// Turns the checks for mistakes on or off, also for runs that start in the debugger.
    Check(bool),

    /// Plays a macro. The flags override the settings on its `Machine` line.
    Play(Box<Macro>, Pace, Overrides),
    Record(PathBuf, RecordFrom),
}

/// Whether a load also runs a dump's closing `280R`, and types the text after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AfterLoad {
    Run,
    Stay,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RunMode {
    Run,
    /// The program stops before its first instruction.
    Debug,
    /// It starts at this address, and not at its entry point.
    From(Address),
}

impl RunMode {
    pub(super) fn start_kind(self) -> StartKind {
        match self {
            Self::Run => StartKind::AtEntry,
            Self::Debug => StartKind::InDebugger,
            Self::From(_) => StartKind::Elsewhere,
        }
    }
}

/// The argument of `--start`. A word that is valid hex is an address.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum StartPlace {
    Address(Address),
    Label(String),
}

impl FromStr for StartPlace {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_name = text.starts_with(|it: char| it.is_ascii_alphabetic() || "_.@".contains(it));
        match text.parse() {
            Err(_) if is_name => Ok(Self::Label(text.to_owned())),
            address => address.map(Self::Address),
        }
    }
}

impl StartPlace {
    pub fn resolve(&self, names: &Names) -> Result<Address, UnknownPlace> {
        match self {
            Self::Address(address) => Ok(*address),
            Self::Label(label) => names.address(label),
        }
    }
}

/// What a recording starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RecordFrom {
    /// The recording holds the whole machine, and replays exactly.
    WholeMachine,
    /// The recording holds only the actions from now on, and plays on any machine.
    Here,
}

impl Action {
    pub fn go_to_prompt(language: LanguageId) -> Self {
        match language {
            LanguageId::Krusader | LanguageId::Standard => Self::StartKrusader,
            LanguageId::Basic => Self::StartBasic,
        }
    }

    /// Whether the action replaces the machine or rewinds it, so that the cycle count jumps.
    pub(super) fn replaces_machine(&self) -> bool {
        match self {
            Self::Play(script, ..) => script.header.is_some(),
            Self::PowerCycle
            | Self::Variant(_)
            | Self::Settings(_)
            | Self::Restore(_)
            | Self::CarryOver(_)
            | Self::Rewind(_) => true,
            _ => false,
        }
    }

    /// Whether an exact recording embeds the machine after this action. It then replays without its
    /// firmware, its tapes or the files that a source includes.
    pub(super) fn is_recorded_as_state(&self) -> bool {
        match self {
            Self::Record(..) | Self::Deck(DeckAction::Insert(_)) | Self::LoadBuild(_) => true,
            Self::Load(program, _) => program.standard().is_some(),
            _ => self.replaces_machine(),
        }
    }

    /// Whether the action starts a program or goes to a prompt, so that the user's next keys are
    /// meant for the machine.
    pub fn starts_run(&self) -> bool {
        match self {
            Self::Load(program, then) => {
                *then == AfterLoad::Run
                    && (program.run_address().is_some() || !program.keys().is_empty())
            }
            Self::Reset
            | Self::StartKrusader
            | Self::StartBasic
            | Self::Run(..)
            | Self::RunExternal(_)
            | Self::BuildAndRun(_)
            | Self::Resume
            | Self::Play(..) => true,
            _ => false,
        }
    }

    /// Whether the action gives the machine something new to do, so that a pause should end.
    pub fn resumes(&self) -> bool {
        match self {
            Self::Load(program, _) => {
                !program.blocks().is_empty() || program.source().is_some() || program.holds_basic()
            }
            Self::PowerCycle | Self::Variant(_) | Self::Settings(_) | Self::Restore(_) => true,
            _ => self.starts_run(),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ActionError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Setup(#[from] SetupError),
    #[error(transparent)]
    State(#[from] StateError),
    #[error(transparent)]
    Poke(#[from] PokeError),
    #[error(transparent)]
    Run(#[from] RunError),
    #[error(transparent)]
    Breakpoint(#[from] BreakpointError),
    #[error(transparent)]
    Deck(#[from] DeckError),
    #[error(transparent)]
    Source(#[from] PlacementError),
    #[error(transparent)]
    Place(#[from] PlaceError),
    #[error("there is nothing to {0}")]
    NoStep(Direction),
    #[error("the text is not as it was when this edit was recorded")]
    OtherText,
    #[error("this layout has no KRUSADER")]
    NoKrusader,
}
