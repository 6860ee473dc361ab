//! What is known about a program's code, whichever language it was written in.

use std::fmt;
use std::sync::Arc;

use super::lines::LineTable;
use super::names::Names;
use super::sources::{Code, CodeKind, Position, SourceMap};
use super::stack;
use crate::firmware::basic;
use crate::krusader::symbols::Symbol;
use crate::machine::{Address, Machine, Span};

pub(crate) const ENTRY_LABEL: &str = "MAIN";

/// The debugger's only source of names and lines.
///
/// The *location* of a running program is its program counter. While BASIC runs a line, it is the
/// address at which that line is stored, so the same tables serve every language.
#[derive(Clone, Debug, Default)]
pub(crate) struct DebugInfo {
    pub names: Names,
    pub scopes: Vec<Scope>,
    /// The lines of the assembled text, as its assembler numbers and labels them.
    pub lines: LineTable,
    /// The lines of BASIC's program, while that is the one being debugged.
    pub basic_lines: Option<LineTable>,
    pub sources: Arc<SourceMap>,
    /// Which of the source files is the document, if one is.
    pub document: Option<usize>,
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

impl Segment {
    /// Whether it is one of those in which a C compiler puts its variables and constants.
    pub fn is_for_data(&self) -> bool {
        self.name.contains("DATA")
    }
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

    /// Returns the line at which to start reading: that of `main`, or else of the entry point.
    pub fn first_line(&self) -> Option<Position> {
        let starts = self
            .names
            .resolve(ENTRY_LABEL)
            .into_iter()
            .chain(self.entry_point().map(|it| it.address));
        starts
            .chain(self.sources.instruction_starts())
            .find_map(|start| self.sources.position_of(start))
    }

    /// Whether `machine` is in a line of the BASIC program that is being debugged.
    pub fn is_in_basic(&self, machine: &Machine) -> bool {
        self.basic_lines.is_some() && basic::running_line(machine).is_some()
    }

    pub fn location(&self, machine: &Machine) -> Address {
        let line = self.basic_lines.as_ref().and_then(|_| basic::running_line(machine));
        line.unwrap_or(machine.pc())
    }

    /// Returns the line that `machine` is in.
    pub fn position(&self, machine: &Machine) -> Option<Position> {
        self.sources.position_of(self.location(machine))
    }

    /// Returns the code that `machine` is just about to start.
    pub fn arrival(&self, machine: &Machine) -> Option<&Code> {
        if self.basic_lines.is_some() && machine.pc() != basic::LINE_START {
            return None;
        }
        let location = self.location(machine);
        let code = self.sources.code_at(location)?;
        (code.span.first == location && code.kind == CodeKind::Instructions).then_some(code)
    }

    /// Returns each value of the program counter for which there can be an
    /// [`arrival`](Self::arrival).
    pub fn arrival_points(&self) -> Vec<Address> {
        match self.basic_lines {
            Some(_) => vec![basic::LINE_START],
            None => self.sources.instruction_starts().collect(),
        }
    }

    /// Returns a number that is larger inside a subroutine than in its caller.
    pub fn depth(&self, machine: &Machine) -> usize {
        match self.basic_lines {
            Some(_) => basic::open_calls(machine).len(),
            None => usize::from(!machine.cpu().registers().s),
        }
    }

    /// Returns the location of each call that has not returned, innermost first.
    pub fn calls(&self, machine: &Machine) -> Vec<Address> {
        if self.is_in_basic(machine) {
            basic::open_calls(machine)
        } else {
            stack::calls(machine).collect()
        }
    }

    /// Names a location by its line in BASIC, by its function and line in C, or else by its label.
    pub fn describe(&self, location: Address) -> String {
        let line = self.basic_lines.as_ref().and_then(|lines| lines.line_at(location));
        if let Some(number) = line.and_then(|line| line.label.as_ref()) {
            return format!("line {number}");
        }
        let Some(routine) = self.routine(location) else { return format!("${location}") };
        match self.sources.position_of(location) {
            Some(at) if self.sources.files()[at.file].is_high_level => {
                format!("{routine}:{}", at.line + 1)
            }
            _ => self.names.describe(location),
        }
    }

    /// Returns the nearest label at or before `address`. A library that follows the last routine of
    /// the source is not a part of that routine.
    pub fn routine(&self, address: Address) -> Option<&str> {
        let (name, start) = self.names.routine(address)?;
        let has_source = |address| self.sources.code_at(address).is_some();
        (has_source(address) || !has_source(start)).then_some(name)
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
