//! Why a session stopped running.

use crate::debug::breakpoints::Trigger;
use crate::debug::checks::Finding;
use crate::debug::info::DebugInfo;
use crate::machine::{Address, Machine};
use crate::macros::failure::MacroFailure;

const EMPTY_SOCKET: &str = "the BASIC socket is empty in this layout. --boot basic fills it, as does \
    opening a BASIC file, or giving an image of your own with --rom FILE";

/// Why [`Session::run_to_rest`](super::Session::run_to_rest) returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Stop {
    /// All input is used up, and the program waits for a key.
    Idle,
    /// An instruction jumped to itself.
    Loop,
    /// A breakpoint was reached.
    Break,
    /// A halting opcode, a `BRK` with no handler, or a read from a tape that is not there.
    Halt,
    /// The cycles ran out.
    Limit,
}

/// When a run ends once the input is used up, unless something stops the machine first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Until {
    /// At the deadline, even if the program waits or jumps to itself.
    Deadline,
    /// When the program would accept a key, even during a delay that ends by itself.
    KeyWanted,
    /// When nothing more can happen without a key.
    Rest,
}

/// Why the machine stopped, with the details that [`Stop`] leaves out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum StopReason {
    Idle,
    Loop,
    Halted(u8),
    UnhandledBrk,
    /// A jump to BASIC, which is not there.
    EmptySocket,
    /// The program is reading past the end of the tape, or with no tape inserted.
    NothingToRead {
        has_tape: bool,
    },
    SourceWrite(Address),
    Finding(Box<Finding>),
    Breakpoint(String),
    Watchpoint(Trigger, Address),
    /// A step or a rewind has reached its target.
    TargetReached,
    Macro(Box<MacroFailure>),
}

impl StopReason {
    /// Returns `None` for a macro failure, which says nothing about the machine.
    pub fn stop(&self) -> Option<Stop> {
        Some(match self {
            Self::Idle => Stop::Idle,
            Self::Loop => Stop::Loop,
            Self::Halted(_) | Self::UnhandledBrk | Self::EmptySocket => Stop::Halt,
            Self::NothingToRead { .. } => Stop::Halt,
            Self::SourceWrite(_)
            | Self::Finding(_)
            | Self::Breakpoint(_)
            | Self::Watchpoint(..)
            | Self::TargetReached => Stop::Break,
            Self::Macro(_) => return None,
        })
    }

    pub fn describe(&self, machine: &Machine, info: &DebugInfo) -> String {
        let pc = machine.pc();
        let place = |address| match info.names.describe(address) {
            name if name.starts_with('$') => name,
            name => format!("${address} ({name})"),
        };
        let here = place(pc);
        match self {
            Self::Idle => format!("waiting for a key at {here}"),
            Self::Loop => format!("a jump to itself at {here}"),
            Self::Halted(opcode) => format!("opcode ${opcode:02X} at {here} halted the processor"),
            Self::UnhandledBrk => format!("BRK at {here} has no handler"),
            Self::EmptySocket => EMPTY_SOCKET.to_owned(),
            Self::NothingToRead { has_tape: true } => {
                format!("the read at {here} has gone past the end of the tape; check its range")
            }
            Self::NothingToRead { has_tape: false } => {
                format!("the read at {here} has no tape; put one in with --tape FILE")
            }
            Self::SourceWrite(address) => {
                format!("the program wrote into its own source, at ${address}")
            }
            Self::Finding(finding) => finding.summary.clone(),
            Self::Breakpoint(name) if info.is_in_basic(machine) => format!("breakpoint {name}"),
            Self::Breakpoint(name) => format!("breakpoint {name}, at ${pc}"),
            Self::Watchpoint(Trigger::Read, address) => format!("{} was read", place(*address)),
            Self::Watchpoint(_, address) => format!("{} was written", place(*address)),
            Self::TargetReached => format!("stopped at {here}"),
            Self::Macro(failure) => failure.summary(),
        }
    }
}
