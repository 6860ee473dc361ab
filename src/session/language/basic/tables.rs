//! The numbered lines of a BASIC text, and where the machine has stored each.

use std::collections::HashMap;
use std::path::PathBuf;

use crate::basic::listing::Listing;
use crate::basic::program::BasicProgram;
use crate::debug::lines::{LineTable, Numbering, SourceLine};
use crate::debug::sources::{SourceFile, SourceMap};
use crate::machine::Span;
use crate::text::Text;

/// Returns the lines that have a number. Each has as its code the line of `program` with that number.
pub(in crate::session) fn line_table(text: &Text, program: Option<&BasicProgram>) -> LineTable {
    let mut stored: HashMap<u16, Span> =
        program.into_iter().flat_map(BasicProgram::spans).collect();
    let mut lines = Vec::new();
    // Of two lines with one number, the later is the one that is stored.
    for entry in Listing::read(text.lines().enumerate()).entries.into_iter().rev() {
        let Some(number) = entry.line_number() else { continue };
        lines.push(SourceLine {
            line: entry.row,
            label: Some(number.to_string()),
            code: stored.remove(&number),
            is_data: false,
            listing: entry.text.trim().to_owned(),
        });
    }
    lines.reverse();
    LineTable::new(lines, Numbering::Basic)
}

pub(in crate::session) fn source_map(path: PathBuf, text: &Text, lines: &LineTable) -> SourceMap {
    let file = SourceFile { is_high_level: true, ..SourceFile::new(path, text.clone()) };
    SourceMap::of_lines(file, lines)
}
