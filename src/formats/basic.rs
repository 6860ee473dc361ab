//! BASIC in files: telling a listing, having it typed, and finding a program in a dump.

use std::path::Path;

use super::notice::{Notice, Topic};
use super::{Block, Cause, Fault, FileError, dump};
use crate::basic::listing::{Entry, Listing, MOST_ROWS, Tokenised, is_numbered_statement};
use crate::basic::program::{BasicProgram, DEFAULT_HIMEM};
use crate::basic::tokeniser::{Refusal, Tokeniser};
use crate::firmware::BASIC_SOCKET;
use crate::firmware::basic::{HIMEM, LOMEM};
use crate::krusader::text::is_statement;
use crate::machine::Address;

/// After this many refused lines, the rest are only counted.
const MOST_REFUSALS: usize = 10;

/// What a listing leaves in a machine.
pub(crate) struct TypedListing {
    pub program: BasicProgram,
    /// Its statements without a number, which are still to be typed.
    pub statements: String,
    /// The rows that BASIC refuses, and which the program lacks.
    pub refusals: Vec<(usize, Refusal)>,
    pub passed_over: Vec<usize>,
    pub notices: Vec<String>,
}

impl TypedListing {
    /// Returns the error for a file with refused lines. It names the first, and lists the others.
    pub fn refusal(&self, path: &Path) -> Option<FileError> {
        let ((row, refusal), others) = self.refusals.split_first()?;
        let others: Vec<usize> = others.iter().map(|(row, _)| *row).collect();
        let cause = Cause::BasicLine(refusal.clone(), others_refused(&others));
        Some(Fault::at(*row, cause).in_file(path))
    }
}

/// A listing, and the monitor's lines before it.
pub(super) struct ListingFile {
    pub blocks: Vec<Block>,
    pub notices: Vec<Notice>,
    pub listing: Listing,
}

/// Whether most numbered rows are BASIC, and what comes before them leads to BASIC's prompt.
pub(super) fn is_listing(text: &str, is_named_so: bool) -> bool {
    let (preamble, rows) = split(text);
    // A row without a letter may be an answer to INPUT.
    let is_numbered = |row: &&str| {
        row.trim_start_matches([' ', '\t', '>']).starts_with(char::is_numeric)
            && row.contains(char::is_alphabetic)
    };
    let numbered = rows.iter().copied().filter(is_numbered).count();
    let statements = rows.iter().filter(|row| is_numbered_statement(row)).count();
    if statements == 0 {
        return is_named_so && !dump::is_dump(text);
    }
    if let Some(Ok(dump)) = preamble.as_deref().map(dump::read) {
        // Then the rows are keys for another program, or changes to the one in the dump.
        let runs_something_else = dump.run.is_some_and(|address| !BASIC_SOCKET.contains(address));
        return !runs_something_else && program_in(&dump.blocks).is_none();
    }
    // KRUSADER's listings have numbers too, and labels such as NEXT and END.
    let is_assembly = |row: &str| {
        is_statement(row) || row.split_once(' ').is_some_and(|(_, rest)| is_statement(rest))
    };
    let of_krusader = rows.iter().filter(|row| is_assembly(row)).count();
    is_named_so || statements * 2 > numbered && statements > of_krusader
}

/// Splits off the rows up to the last one that is for the monitor.
fn split(text: &str) -> (Option<String>, Vec<&str>) {
    let mut rows: Vec<&str> = text.lines().collect();
    let first_statement = rows.iter().position(|row| is_numbered_statement(row));
    let before = &rows[..first_statement.unwrap_or_default()];
    let Some(last) = before.iter().rposition(|row| dump::is_dump(row)) else { return (None, rows) };
    let after = rows.split_off(last + 1);
    (Some(rows.join("\n")), after)
}

pub(super) fn read(text: &str) -> Result<ListingFile, Fault> {
    let (preamble, rows) = split(text);
    if rows.iter().filter(|row| !row.trim().is_empty()).count() > MOST_ROWS {
        return Err(Cause::TooManyLines(MOST_ROWS).into());
    }
    let first_row = 1 + preamble.as_ref().map_or(0, |text| text.lines().count());
    let dump = preamble.map(|text| dump::read(&text)).transpose()?.unwrap_or_default();
    let listing = Listing::read((first_row..).zip(rows));
    Ok(ListingFile { blocks: dump.blocks, notices: dump.notices, listing })
}

/// Returns the program in `blocks`, if they hold BASIC's pointers and the lines that those lead to.
pub(super) fn program_in(blocks: &[Block]) -> Option<BasicProgram> {
    let merged = Block::merged(blocks);
    BasicProgram::read(|address| Block::byte_in(&merged, address))
        .filter(|it| !it.lines().is_empty())
}

/// Types `listing` at a spare machine. HIMEM may be raised to one of `ceilings`, but not over the
/// file's own `blocks`.
pub(super) fn type_listing(
    listing: &Listing,
    blocks: &[Block],
    tokeniser: &Tokeniser,
    ceilings: &[Address],
    path: &Path,
) -> Result<TypedListing, Fault> {
    let mut typed = listing.tokenise(tokeniser);
    let merged = Block::merged(blocks);
    let set_by_the_monitor = |pointer| {
        Some(Address(u16::from_le_bytes([
            Block::byte_in(&merged, pointer)?,
            Block::byte_in(&merged, pointer + 1)?,
        ])))
    };
    typed.lomem = typed.lomem.or(set_by_the_monitor(LOMEM));
    typed.himem = typed.himem.or(set_by_the_monitor(HIMEM));

    let asked = typed.himem.unwrap_or(DEFAULT_HIMEM);
    let in_the_way = merged.iter().map(|block| block.address).find(|&address| address >= asked);
    let below_it = |&ceiling: &Address| in_the_way.map_or(ceiling, |address| address.min(ceiling));
    let program =
        typed.fit(&ceilings.iter().map(below_it).collect::<Vec<_>>()).map_err(Cause::from)?;

    let mut notices = Vec::new();
    notices.extend(Notice::about(Topic::NotBasic, &typed.passed_over));
    notices.extend(Notice::about(Topic::Replaces, &typed.replacing));
    let mut note = |topic, is_so| notices.extend(Notice::about(topic, &listing.rows_where(is_so)));
    note(Topic::SplitNumber, Entry::has_split_number);
    note(Topic::RubOut, Entry::rubs_out);
    note(Topic::ForeignRemark, Entry::has_foreign_remark);
    if program.himem() != asked {
        notices.push(Notice::whole_file(format!(
            "the program and its variables need more memory than HIMEM={} leaves, so it has HIMEM={}",
            asked.0,
            program.himem().0
        )));
    }
    let notices = notices.iter().map(|notice| notice.in_file(path)).collect();
    let Tokenised { statements, refusals, passed_over, .. } = typed;
    Ok(TypedListing { program, statements, refusals, passed_over, notices })
}

fn others_refused(rows: &[usize]) -> String {
    let named: Vec<String> = rows.iter().take(MOST_REFUSALS).map(usize::to_string).collect();
    match rows.len() {
        0 => String::new(),
        1 => format!(". Line {} of the file is refused too", named[0]),
        2..=MOST_REFUSALS => format!(". Lines {} of the file are refused too", named.join(", ")),
        count => format!(". So are {count} more, first lines {} of the file", named.join(", ")),
    }
}
