//! Why a macro failed, as data, and the one place where that becomes text.

use std::fmt;
use std::path::PathBuf;

use super::place::PlaceError;
use super::values::ValueError;
use crate::debug::condition::{Register, registers_text};
use crate::debug::info::DebugInfo;
use crate::debug::operator::Operator;
use crate::formats::{hex, plain_text};
use crate::machine::display::COLUMNS;
use crate::machine::{Address, Cycles, Machine, Registers};

const MAX_SOURCE_LENGTH: usize = 100;

/// A step that could not be carried out, or a check that did not hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct MacroFailure {
    pub line: MacroLine,
    pub cause: Cause,
    pub registers: Registers,
    /// The places in the program that matter, in the order in which it reached them.
    pub sites: Vec<Site>,
    pub screen: String,
}

/// A line of a macro. It is displayed as `FILE:LINE`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct MacroLine {
    pub path: PathBuf,
    /// It counts from 1.
    pub number: usize,
    pub excerpt: String,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Cause {
    #[error("expected {0:?} on the screen")]
    TextMissing(String),
    #[error("{text:?} did not appear within {limit} cycles")]
    TextLate { text: String, limit: Cycles },
    #[error("expected {} at {}, found {}", hex(.expected), named(*.address, .name), hex(.found))]
    Memory { address: Address, name: Option<String>, expected: Vec<u8>, found: Vec<u8> },
    #[error("expected {}, found {}", list(.0, Mismatch::expected), list(.0, Mismatch::found))]
    Values(Vec<Mismatch>),
    #[error("{routine} did not return: {reason}")]
    NoReturn { routine: String, reason: NoReturn },
    #[error("the program has stopped at ${0} and takes no keys")]
    TakesNoKeys(Address),
    #[error(transparent)]
    Place(#[from] PlaceError),
    #[error(transparent)]
    Value(#[from] ValueError),
    /// The step was refused, or the machine stopped, with this message.
    #[error("{0}")]
    Other(String),
}

/// A comparison that did not hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mismatch {
    Register { register: Register, operator: Operator, expected: u16, found: u16 },
    Cycles { operator: Operator, expected: Cycles, found: Cycles },
}

/// What a routine did instead of returning.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum NoReturn {
    #[error("it was still running after {0} cycles; a time after its name allows more")]
    TimedOut(Cycles),
    #[error("it waits for a key; type its keys just before the Call")]
    WaitsForKey,
    #[error("it went to a prompt; run a program that ends so with Start")]
    WentToPrompt,
    /// The description of a halt, a `BRK` or a jump to itself.
    #[error("{0}")]
    Stopped(String),
}

/// A place in the program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Site {
    pub role: Role,
    pub address: Address,
    /// Such as `print+3`.
    pub name: Option<String>,
    pub source: Option<SourceLine>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub(crate) enum Role {
    /// The first instruction of the routine that was called.
    #[strum(to_string = "called")]
    Entry,
    /// The last of its instructions that has source.
    #[strum(to_string = "returned")]
    Return,
    /// The innermost call that has source, when the next instruction has none.
    #[strum(to_string = "within")]
    Caller,
    /// The next instruction.
    #[strum(to_string = "now at")]
    Next,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SourceLine {
    /// `FILE:LINE`
    pub position: String,
    pub text: String,
}

impl MacroFailure {
    pub fn new(line: MacroLine, cause: Cause, machine: &Machine, sites: Vec<Site>) -> Self {
        Self { line, cause, registers: machine.cpu().registers(), sites, screen: machine.screen() }
    }

    /// Returns `FILE:LINE: what went wrong`.
    pub fn summary(&self) -> String {
        format!("{}: {}", self.line, self.cause)
    }
}

impl Site {
    pub fn new(role: Role, address: Address, info: &DebugInfo) -> Self {
        let source = info.sources.position_of(address).map(|position| SourceLine {
            position: info.sources.describe(position),
            text: plain_text::excerpt(info.sources.text_of(position).trim(), MAX_SOURCE_LENGTH),
        });
        let name = Some(info.describe(address)).filter(|name| !name.starts_with('$'));
        Self { role, address, name, source }
    }

    /// Returns where `machine` is, after the line that has led there if that place has no source.
    pub fn of_machine(machine: &Machine, info: &DebugInfo) -> Vec<Self> {
        let next = Self::new(Role::Next, info.location(machine), info);
        let mut callers =
            info.calls(machine).into_iter().map(|it| Self::new(Role::Caller, it, info));
        let caller = callers.find(|it| next.source.is_none() && it.source.is_some());
        caller.into_iter().chain([next]).collect()
    }
}

impl Mismatch {
    fn expected(&self) -> String {
        match *self {
            Self::Register { register, operator, expected, .. } => {
                format!("{register}{operator}{}", in_hex(register, expected))
            }
            Self::Cycles { operator, expected, .. } => format!("Cycles{operator}{}", expected.0),
        }
    }

    fn found(&self) -> String {
        match *self {
            Self::Register { register, found, .. } => {
                format!("{register}={}", in_hex(register, found))
            }
            Self::Cycles { found, .. } => format!("Cycles={}", found.0),
        }
    }
}

fn in_hex(register: Register, value: u16) -> String {
    match register {
        Register::Flag(_) => value.to_string(),
        Register::Pc => format!("{value:04X}"),
        _ => format!("{value:02X}"),
    }
}

fn list(mismatches: &[Mismatch], side: fn(&Mismatch) -> String) -> String {
    mismatches.iter().map(side).collect::<Vec<_>>().join(" ")
}

fn named(address: Address, name: &Option<String>) -> String {
    match name {
        Some(name) => format!("${address} ({name})"),
        None => format!("${address}"),
    }
}

impl fmt::Display for MacroLine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", plain_text::name(&self.path), self.number)
    }
}

impl fmt::Display for MacroFailure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}\n    {}", self.summary(), self.line.excerpt)?;
        writeln!(f, "  registers  {}", registers_text(self.registers))?;
        for Site { role, address, name, source } in &self.sites {
            write!(f, "  {role:9}  {}", named(*address, name))?;
            match source {
                Some(SourceLine { position, text }) => writeln!(f, "  {position}: {text}")?,
                None => writeln!(f)?,
            }
        }
        let edge = format!("+{}+", "-".repeat(COLUMNS));
        writeln!(f, "{edge}")?;
        self.screen.trim_end().lines().try_for_each(|row| writeln!(f, "|{row:COLUMNS$}|"))?;
        f.write_str(&edge)
    }
}
