//! What comes of assembling a text: each line's number and code, and all that is wrong with it.

use std::fmt;

use super::outline::Outline;
use crate::formats::Block;
use crate::krusader::assembly::Assembly;
use crate::krusader::errors::ErrorCode;
use crate::krusader::symbols::Symbol;
use crate::krusader::text::ParsedSource;
use crate::krusader::tracked::TrackedMachine;
use crate::machine::{Address, Span};
use crate::session::document::{Text, Tokenised};
use crate::session::tables;

const ENTRY_LABEL: &str = "MAIN";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Problem {
    /// The index of its line in the text, unless it is about the whole.
    pub line: Option<usize>,
    pub kind: ProblemKind,
    pub cause: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ProblemKind {
    /// The text cannot be given to the firmware as it is.
    Unreadable,
    /// The firmware has refused it.
    Refused(ErrorCode),
    /// The firmware never came back to its prompt.
    Unfinished,
    /// A warning that the line may not have been read as it was meant.
    Doubtful,
    /// A warning that a later module overwrites the line's code.
    Overwritten,
}

impl Problem {
    pub fn is_error(&self) -> bool {
        !matches!(self.kind, ProblemKind::Doubtful | ProblemKind::Overwritten)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.kind {
            ProblemKind::Refused(code) => write!(f, "{code}: {}", self.cause),
            _ => f.write_str(&self.cause),
        }
    }
}

#[derive(Default)]
pub(crate) struct Report {
    pub text: Text,
    pub reading: ParsedSource,
    pub outline: Outline,
    pub tokenised: Tokenised,
    /// In the order of their lines, after those about the whole.
    pub problems: Vec<Problem>,
    /// For each line of the text, the bytes that it made.
    pub code: Vec<Option<Span>>,
    /// The spare machine after its last assembly, in which lines with errors had stand-ins.
    pub machine: Option<TrackedMachine>,
}

impl Report {
    pub fn errors(&self) -> impl Iterator<Item = &Problem> {
        self.problems.iter().filter(|problem| problem.is_error())
    }

    pub fn problems_on(&self, line: usize) -> impl Iterator<Item = &Problem> {
        self.problems.iter().filter(move |problem| problem.line == Some(line))
    }

    pub fn assembly(&self) -> Option<&Assembly> {
        self.machine.as_ref()?.assembly.as_deref()
    }

    /// Returns KRUSADER's number for a line of the text.
    pub fn number_of(&self, line: usize) -> Option<usize> {
        self.tokenised.origins.binary_search(&line).ok()
    }

    /// Returns the bytes that a line of the text made.
    pub fn block_of(&self, line: usize) -> Option<Block> {
        let span = (*self.code.get(line)?)?;
        Some(Block::new(span.first, self.machine.as_ref()?.machine.peek_span(span)))
    }

    /// Returns the last line whose bytes include `address`.
    pub fn line_at(&self, address: Address) -> Option<usize> {
        self.code.iter().rposition(|span| span.is_some_and(|span| span.contains(address)))
    }

    pub fn blocks(&self) -> Vec<Block> {
        self.machine.as_ref().map(tables::assembled_code).unwrap_or_default()
    }

    pub fn globals(&self) -> Vec<Symbol> {
        self.machine.as_ref().map(tables::globals).unwrap_or_default()
    }

    pub fn scopes(&self) -> Vec<tables::Scope> {
        let scopes = |machine| tables::scopes(machine, &self.tokenised.source);
        self.machine.as_ref().map(scopes).unwrap_or_default()
    }

    /// Returns where the program starts, and the argument with which `R` goes there.
    pub fn entry(&self) -> Option<(Address, String)> {
        let assembly = self.assembly()?;
        let first_byte = assembly.code().first()?.first;
        if let Some(main) = self.globals().into_iter().find(|global| global.name == ENTRY_LABEL) {
            return Some((main.value, main.name));
        }
        let first_instruction = assembly.placed_lines().find_map(|(line, span)| {
            let is_instruction = !line.statement()?.operation.is_directive();
            is_instruction.then_some(span?.first)
        });
        let address = first_instruction.unwrap_or(first_byte);
        Some((address, format!("${address}")))
    }
}
