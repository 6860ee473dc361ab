//! The table that maps lines of source to their code, and back.

use std::collections::HashMap;
use std::sync::Arc;

use crate::machine::{Address, Span};

/// One line as the assembler has seen it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SourceLine {
    /// The name of its file, if it has one and the file's text has not changed since.
    pub file: Option<Arc<str>>,
    /// The index of the line in that text.
    pub line: usize,
    /// The label that it defines. A local label is `MODULE.LOCAL`.
    pub label: Option<String>,
    /// The bytes that it made.
    pub code: Option<Span>,
    /// Whether those bytes are data, and not an instruction.
    pub is_data: bool,
    /// The line as a listing shows it.
    pub listing: String,
}

/// The lines in the order of assembly. A line's index here is its *number*, which differs from its
/// index in the text when the assembler has skipped lines above it.
#[derive(Clone, Debug, Default)]
pub(crate) struct LineTable(Vec<SourceLine>);

impl FromIterator<SourceLine> for LineTable {
    fn from_iter<I: IntoIterator<Item = SourceLine>>(lines: I) -> Self {
        Self(lines.into_iter().collect())
    }
}

impl LineTable {
    pub fn all(&self) -> &[SourceLine] {
        &self.0
    }

    pub fn get(&self, number: usize) -> Option<&SourceLine> {
        self.0.get(number)
    }

    pub fn has_code(&self) -> bool {
        self.code_from(0).is_some()
    }

    /// Returns the number of a line of the text.
    pub fn number_of(&self, line: usize) -> Option<usize> {
        self.0.binary_search_by_key(&line, |it| it.line).ok()
    }

    /// Returns the number of a line of the text, or else of the next line that has one.
    pub fn number_from(&self, line: usize) -> usize {
        self.0.partition_point(|it| it.line < line)
    }

    /// Returns the line whose bytes include `address`. A later line overwrites an earlier one.
    pub fn line_at(&self, address: Address) -> Option<&SourceLine> {
        self.0.iter().rfind(|it| it.code.is_some_and(|code| code.contains(address)))
    }

    /// Returns the address of the first code on or after the line with `number`.
    pub fn code_from(&self, number: usize) -> Option<Address> {
        self.0.iter().skip(number).find_map(|it| Some(it.code?.first))
    }

    pub fn first_instruction(&self) -> Option<Address> {
        self.0.iter().filter(|it| !it.is_data).find_map(|it| Some(it.code?.first))
    }

    /// Returns the number of the first line whose bytes a later line overwrites.
    pub fn first_overwritten(&self) -> Option<usize> {
        let mut owners = HashMap::new();
        for (number, line) in self.0.iter().enumerate() {
            for address in line.code.into_iter().flat_map(Span::addresses) {
                if let Some(earlier) = owners.insert(address, number) {
                    return Some(earlier);
                }
            }
        }
        None
    }
}
