//! What keys, the mouse, the palette and macros all become.

use std::path::PathBuf;

use super::board::{PokeError, SetupError};
use super::debugger::{Motion, Rewind, RewindError};
use super::saved::{Snapshot, StateError};
use crate::config::{Overrides, Settings, Speed, Variant};
use crate::debug::breakpoints::Breakpoint;
use crate::formats::{Cause, FileError, Program};
use crate::machine::{Address, DisplayTiming, Registers};
use crate::macros::Macro;
use crate::macros::player::Pace;

/// Everything that can be done to a session. [`Session::perform`](super::Session::perform) does it.
#[derive(Clone, Debug)]
pub(crate) enum Action {
    /// A key that a person presses now.
    Key(u8),
    /// Text to be typed as the program asks for it.
    Type(String),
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

    Speed(Speed),
    Pause,
    /// Ends a pause. Going on from the past starts a new history.
    Resume,
    Step(Motion),
    Rewind(Rewind),
    AddBreakpoint(Breakpoint),
    /// Removes the breakpoint with this index.
    RemoveBreakpoint(usize),
    Profile(bool),

    /// Plays a macro. The flags win over the settings of its `Machine` line.
    Play(Box<Macro>, Pace, Overrides),
    Record(PathBuf, RecordFrom),
}

/// What becomes of a dump's closing `280R` and the text after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Then {
    Run,
    Stay,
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
    /// Whether the action gives the machine something new to do, so that a pause should end.
    pub fn resumes(&self) -> bool {
        match self {
            Self::Load(program, _) => {
                !program.blocks.is_empty() || program.source.is_some() || program.holds_basic()
            }
            Self::Reset
            | Self::PowerCycle
            | Self::Variant(_)
            | Self::Settings(_)
            | Self::Restore(_)
            | Self::StartKrusader
            | Self::StartBasic
            | Self::Resume
            | Self::Play(..) => true,
            _ => false,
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
    Rewind(#[from] RewindError),
    #[error("{0}")]
    Source(Cause),
    #[error("this layout has no KRUSADER")]
    NoKrusader,
}
