//! The lines of one text, with the numbers and the labels by which the user refers to them.

use std::collections::HashMap;

use crate::machine::{Address, Span};

/// One line as the assembler has seen it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SourceLine {
    /// The index of the line in its text.
    pub line: usize,
    /// The label that it defines. A local label is `MODULE.LOCAL`, and in BASIC it is the line's number.
    pub label: Option<String>,
    /// The bytes that it made.
    pub code: Option<Span>,
    /// Whether those bytes are data, and not an instruction.
    pub is_data: bool,
    /// The line as a listing shows it.
    pub listing: String,
}

/// How the user refers to a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Numbering {
    /// By KRUSADER's number for it, in hex from 0.
    #[default]
    Krusader,
    /// By the number that it starts with.
    Basic,
    /// By its place in the file, from 1.
    File,
}

/// The lines in the order of assembly. A line's index here is its *number*, which differs from its
/// index in the text when the assembler has skipped lines above it.
#[derive(Clone, Debug, Default)]
pub(crate) struct LineTable {
    lines: Vec<SourceLine>,
    pub numbering: Numbering,
}

impl LineTable {
    pub fn new(lines: Vec<SourceLine>, numbering: Numbering) -> Self {
        Self { lines, numbering }
    }

    pub fn all(&self) -> &[SourceLine] {
        &self.lines
    }

    pub fn get(&self, number: usize) -> Option<&SourceLine> {
        self.lines.get(number)
    }

    pub fn has_code(&self) -> bool {
        self.code_from(0).is_some()
    }

    /// Returns the number of a line of the text.
    pub fn number_of(&self, line: usize) -> Option<usize> {
        self.lines.binary_search_by_key(&line, |it| it.line).ok()
    }

    /// Returns the number of a line of the text, or else of the next line that has one.
    pub fn number_from(&self, line: usize) -> usize {
        self.lines.partition_point(|it| it.line < line)
    }

    /// Returns the number of the line that defines `label`.
    pub fn number_of_label(&self, label: &str) -> Option<usize> {
        self.lines.iter().rposition(|it| it.label.as_deref() == Some(label))
    }

    /// Returns the line whose bytes include `address`. A later line overwrites an earlier one.
    pub fn line_at(&self, address: Address) -> Option<&SourceLine> {
        self.lines.iter().rfind(|it| it.code.is_some_and(|code| code.contains(address)))
    }

    /// Returns the address of the first code on or after the line with `number`.
    pub fn code_from(&self, number: usize) -> Option<Address> {
        self.lines.iter().skip(number).find_map(|it| Some(it.code?.first))
    }

    pub fn first_instruction(&self) -> Option<Address> {
        self.lines.iter().filter(|it| !it.is_data).find_map(|it| Some(it.code?.first))
    }

    /// Returns the number of the first line whose bytes a later line overwrites.
    pub fn first_overwritten(&self) -> Option<usize> {
        let mut owners = HashMap::new();
        for (number, line) in self.lines.iter().enumerate() {
            for address in line.code.into_iter().flat_map(Span::addresses) {
                if let Some(earlier) = owners.insert(address, number) {
                    return Some(earlier);
                }
            }
        }
        None
    }
}
