//! The mistakes that the checks find, and the words for them.

use std::fmt;

use crate::debug::info::DebugInfo;
use crate::debug::sources::Position;
use crate::debug::stack;
use crate::machine::{Address, Machine};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mistake {
    UnwrittenRead(Address),
    UnbalancedReturn {
        mnemonic: &'static str,
        imbalance: Imbalance,
    },
    StackOverflow,
    StackUnderflow,
    /// The processor is about to execute a line of data. `from` is the program's last instruction.
    DataExecuted {
        from: Option<Address>,
    },
    UnwrittenExecuted(Address),
    RomWrite(Address),
    EmptyAccess(Address),
    EmptyExecuted(Address),
    /// `JMP ($xxFF)`, with that pointer.
    PointerWrap(Address),
}

/// How a return was seen not to match a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Imbalance {
    Empty,
    ByteMissing,
    ByteLeft,
    NoCodeAt(Address),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Finding {
    pub mistake: Mistake,
    /// `FILE:LINE`, or else an address with its label.
    pub place: String,
    /// What went wrong. It is short enough for the debugger's pane.
    pub summary: String,
    /// What usually causes it.
    pub advice: String,
}

impl Finding {
    /// `at` is the address of the instruction at fault. If that is in a library without source,
    /// the place is the line that has called it.
    pub(super) fn new(mistake: Mistake, at: Address, machine: &Machine, info: &DebugInfo) -> Self {
        let mut summary = mistake.summary(info);
        let is_in_library =
            line_of(at, info).is_none() && info.code.iter().any(|span| span.contains(at));
        let caller = stack::calls(machine).find(|&call| line_of(call, info).is_some());
        let place = match caller.filter(|_| is_in_library) {
            Some(call) => {
                summary += &format!(", in library code at ${at}");
                place_of(call, info)
            }
            None => place_of(at, info),
        };
        Self { mistake, place, summary, advice: mistake.advice().to_owned() }
    }

    /// Whether the instruction at fault has run, and is not the next one.
    pub fn has_run(&self) -> bool {
        !matches!(self.mistake, Mistake::DataExecuted { .. })
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: warning: {}\n  help: {}", self.place, self.summary, self.advice)
    }
}

/// The lines of a BASIC program are not those of any machine code.
fn line_of(address: Address, info: &DebugInfo) -> Option<Position> {
    info.sources.position_of(address).filter(|_| info.basic_lines.is_none())
}

fn place_of(address: Address, info: &DebugInfo) -> String {
    match (line_of(address, info), info.names.routine(address)) {
        (Some(position), _) => info.sources.describe(position),
        (None, Some(_)) => format!("${address} ({})", info.names.describe(address)),
        (None, None) => format!("${address}"),
    }
}

/// An address within a variable is named by its offset, but one that only follows a label is not.
fn name_of(address: Address, info: &DebugInfo) -> String {
    let is_in_program = info.segments.iter().any(|segment| segment.span.contains(address));
    match (info.names.at(address), info.names.routine(address)) {
        (Some(name), _) => format!("{name} (${address})"),
        (None, Some(_)) if is_in_program => {
            format!("{} (${address})", info.names.describe(address))
        }
        _ => format!("${address}"),
    }
}

impl Mistake {
    fn summary(self, info: &DebugInfo) -> String {
        let name = |address| name_of(address, info);
        match self {
            Self::UnwrittenRead(at) => format!("read of RAM that nothing wrote: {}", name(at)),
            Self::UnbalancedReturn { mnemonic, imbalance } => {
                let detail = match imbalance {
                    Imbalance::Empty => "it is empty, and wraps".to_owned(),
                    Imbalance::ByteMissing => "a byte is missing".to_owned(),
                    Imbalance::ByteLeft => "a byte is left on it".to_owned(),
                    Imbalance::NoCodeAt(target) => format!("there is no code at ${target}"),
                };
                format!("{} with an unbalanced stack: {detail}", mnemonic.to_uppercase())
            }
            Self::StackOverflow => "the stack is full, and wraps from $0100 to $01FF".to_owned(),
            Self::StackUnderflow => "the stack is empty, and wraps from $01FF to $0100".to_owned(),
            Self::DataExecuted { from: None } => "execution of data".to_owned(),
            Self::DataExecuted { from: Some(from) } => {
                format!("execution of data, reached from {}", place_of(from, info))
            }
            Self::UnwrittenExecuted(at) => {
                format!("execution of RAM that nothing wrote: {}", name(at))
            }
            Self::RomWrite(at) => format!("write to ROM: {}", name(at)),
            Self::EmptyAccess(at) => {
                format!("access where there is no memory or device: {}", name(at))
            }
            Self::EmptyExecuted(at) => {
                format!("execution where there is no memory or device: {}", name(at))
            }
            Self::PointerWrap(at) => {
                format!("JMP (${at}) takes its high byte from ${}, not ${}", at - 0xFF, at + 1)
            }
        }
    }

    fn advice(self) -> &'static str {
        match self {
            Self::UnwrittenRead(_) => {
                "Usually a variable was never set, an index went too far, or a # is missing"
            }
            Self::UnbalancedReturn { imbalance, .. } => match imbalance {
                Imbalance::Empty => "Usually no JSR led here, or a TXS or PLA dropped its address",
                Imbalance::ByteMissing => "Usually some path has a pull without its push",
                Imbalance::ByteLeft => "Usually some path has a push without its pull",
                Imbalance::NoCodeAt(_) => {
                    "Usually pushes and pulls do not pair up, or no JSR led here"
                }
            },
            Self::StackOverflow => {
                "Usually a loop pushes without pulling, or calls go on without returning"
            }
            Self::StackUnderflow => "Usually there are more pulls than pushes",
            Self::DataExecuted { .. } | Self::UnwrittenExecuted(_) => {
                "Usually an RTS or JMP is missing, or a jump has the wrong address"
            }
            Self::RomWrite(_) => "The write does nothing. Usually a pointer or an address is wrong",
            Self::EmptyAccess(_) | Self::EmptyExecuted(_) => {
                "Usually a pointer or an address is wrong, or the program needs more RAM"
            }
            Self::PointerWrap(_) => {
                "The 6502 never carries into the next page here. Move the pointer by a byte"
            }
        }
    }
}
