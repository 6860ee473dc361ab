//! What is known about a program's code, whichever language it was written in.

use std::fmt;
use std::sync::Arc;

use super::lines::LineTable;
use super::names::Names;
use crate::krusader::symbols::Symbol;
use crate::machine::{Address, Span};

const ENTRY_LABEL: &str = "MAIN";

/// The debugger's only source of names and lines.
#[derive(Clone, Debug, Default)]
pub(crate) struct DebugInfo {
    pub names: Names,
    pub scopes: Vec<Scope>,
    pub lines: LineTable,
    /// The blocks of code and data, lowest first.
    pub code: Vec<Span>,
    /// Where each of the program's segments is, if its language has segments.
    pub segments: Vec<Segment>,
    /// The entry point, if the assembler has chosen one.
    pub declared_start: Option<Address>,
    /// Whether the assembly reached its end without an error.
    pub is_complete: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub name: Arc<str>,
    pub span: Span,
    /// Whether it has bytes, and does not only reserve space.
    pub is_loaded: bool,
}

/// A global symbol and, if it names a module, that module's local symbols.
#[derive(Clone, Debug)]
pub(crate) struct Scope {
    /// `None` for the lines before the first module.
    pub global: Option<Symbol>,
    pub locals: Vec<Symbol>,
}

/// Where a program starts. It is displayed as its label, or else as `$300`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EntryPoint {
    pub address: Address,
    label: Option<&'static str>,
}

impl DebugInfo {
    pub fn globals(&self) -> impl Iterator<Item = &Symbol> {
        self.scopes.iter().filter_map(|scope| scope.global.as_ref())
    }

    /// Returns the declared start, or else `MAIN`, or else the first instruction, or else the first
    /// byte. A program that is incomplete or empty has no entry point.
    pub fn entry_point(&self) -> Option<EntryPoint> {
        let first_byte = self.code.first().filter(|_| self.is_complete)?.first;
        if let Some(address) = self.declared_start {
            return Some(EntryPoint { address, label: None });
        }
        if let Some(main) = self.globals().find(|global| global.name == ENTRY_LABEL) {
            return Some(EntryPoint { address: main.value, label: Some(ENTRY_LABEL) });
        }
        let address = self.lines.first_instruction().unwrap_or(first_byte);
        Some(EntryPoint { address, label: None })
    }
}

impl fmt::Display for EntryPoint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.label {
            Some(label) => f.write_str(label),
            None => write!(f, "${:X}", self.address.0),
        }
    }
}
