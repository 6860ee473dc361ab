//! What keys, the mouse, the palette and macros all become.

use std::path::PathBuf;

use super::assembler::Problem;
use super::board::{PokeError, SetupError};
use super::debugger::{Motion, Rewind, RewindError};
use super::deck::{DeckAction, DeckError};
use super::document::{Contents, Direction, Edit, Loss};
use super::saved::{Snapshot, StateError};
use crate::config::{Overrides, Settings, Speed, Variant};
use crate::debug::breakpoints::Breakpoint;
use crate::formats::{FileError, PlacementError, Program};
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
    Deck(DeckAction),

    Edit(Edit),
    /// Undoes or redoes a change to the document, whether the pane or the machine made it.
    Undo(Direction),
    /// Makes a text the document, whether or not the machine can take it.
    OpenText(Box<Contents>, Loss),
    /// Writes the document to a file, which is its own from then on.
    SaveText(PathBuf),
    /// Assembles the document and starts it, unless it has an error.
    AssembleAnd(Launching),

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

/// What follows an assembly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Launching {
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
    /// Whether the action gives the machine something new to do, so that a pause should end.
    pub fn resumes(&self) -> bool {
        match self {
            Self::Load(program, _) => {
                !program.blocks().is_empty() || program.source().is_some() || program.holds_basic()
            }
            Self::Reset
            | Self::PowerCycle
            | Self::Variant(_)
            | Self::Settings(_)
            | Self::Restore(_)
            | Self::StartKrusader
            | Self::StartBasic
            | Self::AssembleAnd(_)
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
    #[error(transparent)]
    Deck(#[from] DeckError),
    #[error("{0}")]
    Source(PlacementError),
    #[error("there is nothing to {0}")]
    NoStep(Direction),
    /// It holds the first error.
    #[error("not run: {}{}", place_of(.0), .0)]
    HasErrors(Problem),
    #[error("not run: the source makes no code")]
    NoCode,
    #[error("the text is not as it was when this edit was recorded")]
    OtherText,
    #[error("this layout has no KRUSADER")]
    NoKrusader,
}

fn place_of(problem: &Problem) -> String {
    problem.line.map(|line| format!("line {}: ", line + 1)).unwrap_or_default()
}
