//! The requests that keys, the mouse, the palette and macros make of a session.

use std::path::PathBuf;
use std::sync::Arc;

use super::board::{PokeError, SetupError};
use super::debugger::{Moment, Motion};
use super::deck::{DeckAction, DeckError};
use super::document::{Contents, Direction, HistoryReason};
use super::language::{Build, LanguageId, RunError};
use super::saved::{Snapshot, StateError};
use super::text::Edit;
use crate::config::{Overrides, Settings, Speed, Variant};
use crate::debug::breakpoints::Breakpoint;
use crate::debug::profile::Profile;
use crate::formats::{FileError, PlacementError, Program};
use crate::machine::{Address, DisplayTiming, Registers};
use crate::macros::Macro;
use crate::macros::player::Pace;

/// Everything that can be done to a session. [`Session::perform`](super::Session::perform) does it.
#[derive(Clone, Debug)]
pub(crate) enum Action {
    /// A key that a person presses now.
    Key(u8),
    /// A key that goes from the queue or a macro into the keyboard latch.
    Latch(u8),
    /// Text to be typed as the program asks for it.
    Type(String),
    /// Commands to be typed in the same way. If KRUSADER reports an error, the rest are dropped.
    TypeUntilError(String),
    /// Drops the rest of a paste or a macro.
    Cancel,

    Reset,
    Clear,
    PowerCycle,
    Variant(Variant),
    Display(DisplayTiming),
    /// Switches on another machine, which gets the source and the code of this one.
    Settings(Box<Settings>),
    /// Brings back a whole machine, its own firmware included.
    Restore(Box<Snapshot>),
    /// Switches on a fresh machine that has the source and the code of another.
    CarryOver(Box<Snapshot>),

    Load(Box<Program>, Then),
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
    /// Writes the document to a file, which is its own from then on.
    SaveText(PathBuf),
    /// Runs the document, unless its build has an error.
    Run(Arc<Build>, RunMode),

    Speed(Speed),
    Pause,
    /// Ends a pause. Going on from the past starts a new history.
    Resume,
    Step(Motion),
    /// Goes back to a moment that a search has found.
    Rewind(Box<Moment>),
    AddBreakpoint(Breakpoint),
    /// Removes the breakpoint with this index.
    RemoveBreakpoint(usize),
    /// Goes on counting from this profile, or stops profiling.
    Profile(Option<Profile>),

    /// Plays a macro. The flags win over the settings of its `Machine` line.
    Play(Box<Macro>, Pace, Overrides),
    Record(PathBuf, RecordFrom),
}

/// Whether a load also runs a dump's closing `280R`, and types the text after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Then {
    Run,
    Stay,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RunMode {
    Run,
    /// The program stops before its first instruction.
    Debug,
}

/// Where a recording starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RecordFrom {
    /// It holds the whole machine, and replays exactly.
    PowerOn,
    /// It holds only what is done from now on, and plays on any machine.
    Here,
}

impl Action {
    pub fn go_to_prompt(language: LanguageId) -> Self {
        match language {
            LanguageId::Krusader => Self::StartKrusader,
            LanguageId::Basic => Self::StartBasic,
        }
    }

    /// Whether the machine has another clock afterwards.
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

    /// Whether the action starts a program or goes to a prompt, so that the user's next keys are
    /// meant for the machine.
    pub fn starts_run(&self) -> bool {
        match self {
            Self::Load(program, then) => {
                *then == Then::Run
                    && (program.run_address().is_some() || !program.keys().is_empty())
            }
            Self::Reset
            | Self::StartKrusader
            | Self::StartBasic
            | Self::Run(..)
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
    Deck(#[from] DeckError),
    #[error(transparent)]
    Source(#[from] PlacementError),
    #[error("there is nothing to {0}")]
    NoStep(Direction),
    #[error("the text is not as it was when this edit was recorded")]
    OtherText,
    #[error("this layout has no KRUSADER")]
    NoKrusader,
}
