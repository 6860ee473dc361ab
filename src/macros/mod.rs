//! Keystroke macros: the `.k1m` file, the recorder that writes one and the player that reads it.

pub(crate) mod checks;
pub(crate) mod failure;
mod header;
mod parse;
mod place;
pub(crate) mod player;
pub(crate) mod recorder;
mod report;
#[cfg(test)]
mod tests;
mod values;
mod words;
mod write;

use std::path::{Path, PathBuf};

use crate::config::{Overrides, Speed, Variant};
use crate::diagnostic::Diagnostic;
use crate::formats::{FileError, FormatError, files};
use crate::machine::ascii::{BACKSPACE, ESCAPE, RETURN};
use crate::machine::{Cycles, DisplayTiming, Registers};

use failure::MacroLine;

pub(crate) use place::{Place, PlaceError};
pub(crate) use report::SyntaxErrors;
pub(crate) use values::{Assignment, Comparison};

pub(crate) const EXTENSION: &str = "k1m";
/// From version 2 on, a recording from power-on opens with its whole machine.
const VERSION: u32 = 2;

/// The keys that have names, beside `Ctrl+A` and the like.
const NAMED_KEYS: [(&str, u8); 6] = [
    ("Return", RETURN),
    ("Esc", ESCAPE),
    ("Tab", b'\t'),
    ("Backspace", BACKSPACE),
    ("Delete", 0x7F),
    ("Space", b' '),
];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Macro {
    pub path: PathBuf,
    pub version: u32,
    pub header: Option<Header>,
    pub entries: Vec<Entry>,
}

/// The `Machine` line: the macro starts by switching on this machine.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Header {
    pub settings: Overrides,
    /// The checksum of the firmware that a recording was made with.
    pub firmware: Option<u32>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Entry {
    pub line: usize,
    /// The start of the line, for messages.
    pub excerpt: String,
    pub step: Step,
    /// The recorded timings: one for each key, or one for any other step.
    pub timings: Vec<Timing>,
}

/// The timing of a recorded input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Timing {
    /// The cycles since the previous input.
    pub after: Cycles,
    /// Whether this is a key that arrived while the program was not waiting for one.
    pub early: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Step {
    Keys(Vec<u8>),
    Reset,
    Clear,
    Power,
    Sleep(Cycles),
    Wait {
        text: String,
        limit: Cycles,
    },
    Expect(String),
    ExpectMemory(Place, Vec<u8>),
    ExpectValues(Vec<Comparison>),
    Set(Vec<Assignment>),
    /// Runs a routine until it returns, which it must do within `limit`.
    Call {
        routine: Place,
        limit: Cycles,
    },
    /// A recording keeps a copy of the file.
    Load {
        name: String,
        copy: Option<Vec<u8>>,
    },
    InsertTape(String),
    RewindTape,
    EjectTape,
    Start(Place),
    /// Goes to KRUSADER's prompt, in whichever layout.
    StartKrusader,
    StartBasic,
    Poke(Place, Vec<u8>),
    /// The program counter, and the other registers.
    Registers(Place, Registers),
    Display(DisplayTiming),
    Variant(Variant),
    /// A saved machine, which replaces the running one.
    State(Vec<u8>),
    /// Replaces `removed` with `inserted` in the document. The line and the column count from 1,
    /// and the column is in characters.
    Edit {
        line: usize,
        column: usize,
        removed: String,
        inserted: String,
    },
    /// A saved document, which replaces the present one.
    Document(Vec<u8>),
    /// The document was saved, as a file with this checksum. A replay writes nothing.
    Saved(u32),
    Speed(Speed),
    Screenshot(PathBuf),
    /// A line for the workstation to show.
    Say(String),
    /// The moment at which a recording stopped.
    End,
}

impl Step {
    /// Returns each place that it names.
    pub fn places(&self) -> Vec<&Place> {
        match self {
            Self::ExpectMemory(place, _)
            | Self::Call { routine: place, .. }
            | Self::Start(place)
            | Self::Poke(place, _)
            | Self::Registers(place, _) => vec![place],
            Self::Set(assignments) => assignments.iter().map(|it| it.value.place()).collect(),
            Self::ExpectValues(comparisons) => {
                comparisons.iter().filter_map(Comparison::place).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Entry {
    fn line_in(&self, path: &Path) -> MacroLine {
        MacroLine { path: path.to_owned(), number: self.line, excerpt: self.excerpt.clone() }
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum MacroError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Syntax(#[from] SyntaxErrors),
}

impl MacroError {
    /// Returns the message without the lines that quote and underline each error.
    pub fn summary(&self) -> String {
        self.to_string()
            .lines()
            .filter(|line| !line.starts_with("    "))
            .collect::<Vec<_>>()
            .join("; ")
    }
}

/// A macro is recognised by its extension, whereas a program is recognised by its content.
pub(crate) fn is_macro_file(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case(EXTENSION))
}

impl Macro {
    pub fn open(path: &Path) -> Result<Self, MacroError> {
        let text = files::read_text(path)?;
        // An empty file is refused, because it would pass when played as a test.
        if text.trim().is_empty() {
            return Err(FileError::load(path, FormatError::Empty).into());
        }
        Ok(Self::parse(&text, path)?)
    }

    pub fn last_line(&self) -> Option<MacroLine> {
        self.entries.last().map(|entry| entry.line_in(&self.path))
    }

    /// Returns a warning for each line such as `Expect A 00`, which checks memory at $000A.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for Entry { line, step, .. } in &self.entries {
            if let Step::ExpectMemory(place, bytes) = step
                && let Some(address) = place.literal()
                && let Some(advice) = checks::register_advice(place, bytes)
            {
                let warning = Diagnostic::warning(format!("this checks ${address}; {advice}"));
                warnings.push(warning.in_file(&self.path).on_line(line - 1));
            }
        }
        warnings
    }

    /// Returns the saved machine with which a recording opens, if its version always does.
    pub fn opening_state(&self) -> Option<&[u8]> {
        match &self.entries.first()?.step {
            Step::State(state) if self.version >= 2 => Some(state),
            _ => None,
        }
    }
}
