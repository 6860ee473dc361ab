//! BASIC listings as files: recognising one, reading it, and having BASIC tokenise it.

use std::path::{Path, PathBuf};

use super::capture::DecodedText;
use super::{Block, FileError, FormatError, LoadError, dump, warning};
use crate::basic::listing::{Entry, Listing, MAX_ROWS, Tokenised, is_numbered_statement};
use crate::basic::program::{BasicProgram, DEFAULT_HIMEM};
use crate::basic::tokeniser::{Tokeniser, has_non_ascii_remark};
use crate::diagnostic::Diagnostic;
use crate::firmware::BASIC_SOCKET;
use crate::firmware::basic::{HIMEM, LOMEM};
use crate::krusader::text::is_statement;
use crate::machine::Address;

/// An error message lists at most this many further bad lines.
const MAX_LISTED_ERRORS: usize = 10;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ListingFile {
    pub path: PathBuf,
    pub text: DecodedText,
    /// The bytes that monitor commands before the listing store.
    pub blocks: Vec<Block>,
    pub listing: Listing,
    /// Whether a line that BASIC refuses gives a warning instead of an error.
    pub is_forced: bool,
}

/// What typing a listing leaves in a machine.
pub(crate) struct TokenisedListing {
    pub program: BasicProgram,
    /// The statements without a line number, which are still to be typed.
    pub statements: String,
    /// One for each line that BASIC rejects. The program lacks those lines.
    pub errors: Vec<Diagnostic>,
    /// The rows that have no line number and are not BASIC either.
    pub skipped_rows: Vec<usize>,
    pub warnings: Vec<Diagnostic>,
}

impl ListingFile {
    /// Reads `text` as a listing, whatever it looks like.
    pub fn of_text(text: &str, path: &Path) -> Result<Self, FileError> {
        let text = DecodedText { text: text.to_owned(), ..DecodedText::default() };
        Self::read(path, text, &mut Vec::new()).map_err(|error| FileError::load(path, error))
    }

    pub(super) fn read(
        path: &Path,
        text: DecodedText,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, LoadError> {
        let normalised = text.normalised();
        let (preamble, rows) = split_off_preamble(&normalised);
        if rows.iter().filter(|row| !row.trim().is_empty()).count() > MAX_ROWS {
            return Err(FormatError::TooManyLines(MAX_ROWS).into());
        }
        let preamble = preamble.unwrap_or_default();
        let blocks = dump::read(&preamble, warnings).map_err(LoadError::Dump)?.blocks;
        warnings.extend(warning::for_text_after_end_mark(&normalised));
        warnings.extend(text.warning());
        let listing = Listing::read((preamble.lines().count()..).zip(rows));
        Ok(Self { path: path.to_owned(), text, blocks, listing, is_forced: false })
    }

    /// As [`tokenise_good_lines`](Self::tokenise_good_lines), but fails if there is a bad line.
    pub fn tokenise(
        &self,
        tokeniser: &Tokeniser,
        ceilings: &[Address],
    ) -> Result<TokenisedListing, FileError> {
        let tokenised = self.tokenise_good_lines(tokeniser, ceilings)?;
        self.error_for_bad_lines(&tokenised).map_or(Ok(tokenised), Err)
    }

    /// Types the listing at a spare machine. HIMEM may be raised to one of `ceilings`, but not over
    /// the file's own blocks.
    pub fn tokenise_good_lines(
        &self,
        tokeniser: &Tokeniser,
        ceilings: &[Address],
    ) -> Result<TokenisedListing, FileError> {
        let mut typed = self.listing.tokenise(tokeniser);
        let merged = Block::merged(&self.blocks);
        let stored_word = |at| {
            let bytes = [Block::byte_in(&merged, at)?, Block::byte_in(&merged, at + 1)?];
            Some(Address(u16::from_le_bytes(bytes)))
        };
        typed.lomem = typed.lomem.or(stored_word(LOMEM));
        typed.himem = typed.himem.or(stored_word(HIMEM));

        let requested = typed.himem.unwrap_or(DEFAULT_HIMEM);
        let next_block = merged.iter().map(|block| block.address).find(|&at| at >= requested);
        let lowered = |&ceiling: &Address| next_block.map_or(ceiling, |at| at.min(ceiling));
        let program = typed.fit(&ceilings.iter().map(lowered).collect::<Vec<_>>());
        let program = program.map_err(|error| self.error(Diagnostic::error(error)))?;

        let mut warnings = self.row_warnings(&typed);
        if self.is_forced {
            let left_out = |error: Diagnostic| {
                Diagnostic::warning(format!("{}. It is left out", error.message))
                    .on_line(error.line())
            };
            warnings.extend(typed.errors.drain(..).map(left_out));
        }
        if program.himem() != requested {
            warnings.push(Diagnostic::warning(format!(
                "the program and its variables need more memory than HIMEM={} leaves, so it has \
                 HIMEM={}",
                requested.0,
                program.himem().0
            )));
        }
        Ok(TokenisedListing {
            program,
            statements: typed.statements,
            errors: typed.errors,
            skipped_rows: typed.skipped_rows,
            warnings: warnings.into_iter().map(|warning| warning.in_file(&self.path)).collect(),
        })
    }

    fn row_warnings(&self, typed: &Tokenised) -> Vec<Diagnostic> {
        let rows_where = |applies: fn(&Entry) -> bool| -> Vec<usize> {
            self.listing.entries.iter().filter(|entry| applies(entry)).map(|it| it.row).collect()
        };
        let (skipped, replacing) = (&typed.skipped_rows, &typed.replacing_rows);
        let split = &rows_where(Entry::has_split_number);
        let rubbed_out = &rows_where(|entry| entry.text.contains('_'));
        let non_ascii = &rows_where(|entry| has_non_ascii_remark(&entry.text));
        let warnings = [
            (skipped, "a line that has no number and is not BASIC was passed over"),
            (replacing, "as at the prompt, this replaces or deletes an earlier line of its number"),
            (split, "as at the prompt, digits with blanks between them are one line number"),
            (rubbed_out, "as at the keyboard, _ has rubbed out the character before it"),
            (non_ascii, "in a remark, characters that the machine lacks became ?"),
        ];
        warnings.iter().filter_map(|(rows, message)| warning::for_lines(rows, message)).collect()
    }

    /// Returns an error that describes the first bad line and lists the others, if there are any.
    pub fn error_for_bad_lines(&self, tokenised: &TokenisedListing) -> Option<FileError> {
        let (first, others) = tokenised.errors.split_first()?;
        let lines = others.iter().filter_map(Diagnostic::line).take(MAX_LISTED_ERRORS);
        let lines = lines.map(|line| (line + 1).to_string()).collect::<Vec<_>>().join(", ");
        let mut error = first.clone();
        error.message += &match others.len() {
            0 => String::new(),
            1 => format!(". Line {lines} of the file is refused too"),
            2..=MAX_LISTED_ERRORS => format!(". Lines {lines} of the file are refused too"),
            count => format!(". So are {count} more, first lines {lines} of the file"),
        };
        error.message += ". --force loads the other lines";
        Some(self.error(error))
    }

    fn error(&self, diagnostic: Diagnostic) -> FileError {
        FileError::load(&self.path, LoadError::Listing(diagnostic))
    }
}

/// Whether most numbered rows are BASIC, and any monitor commands before them lead to its prompt.
pub(super) fn is_listing(text: &str, has_bas_extension: bool) -> bool {
    let (preamble, rows) = split_off_preamble(text);
    // A row without a letter may be an answer to INPUT.
    let is_numbered = |row: &&str| {
        row.trim_start_matches([' ', '\t', '>']).starts_with(char::is_numeric)
            && row.contains(char::is_alphabetic)
    };
    let numbered = rows.iter().copied().filter(is_numbered).count();
    let statements = rows.iter().filter(|row| is_numbered_statement(row)).count();
    if statements == 0 {
        return has_bas_extension && !dump::is_dump(text);
    }
    if let Some(Ok(dump)) = preamble.map(|text| dump::read(&text, &mut Vec::new())) {
        // Otherwise the rows are input for another program, or changes to the one in the dump.
        let runs_something_else = dump.run.is_some_and(|address| !BASIC_SOCKET.contains(address));
        return !runs_something_else && Block::basic_program_in(&dump.blocks).is_none();
    }
    // KRUSADER's listings have line numbers too, and labels such as NEXT and END.
    let is_assembly = |row: &str| {
        is_statement(row) || row.split_once(' ').is_some_and(|(_, rest)| is_statement(rest))
    };
    let assembly_rows = rows.iter().filter(|row| is_assembly(row)).count();
    has_bas_extension || statements * 2 > numbered && statements > assembly_rows
}

/// Returns the monitor commands that come before the first BASIC line, and the rows after them.
fn split_off_preamble(text: &str) -> (Option<String>, Vec<&str>) {
    let mut rows: Vec<&str> = text.lines().collect();
    let first_statement = rows.iter().position(|row| is_numbered_statement(row));
    let before = &rows[..first_statement.unwrap_or_default()];
    let Some(last) = before.iter().rposition(|row| dump::is_dump(row)) else { return (None, rows) };
    let after = rows.split_off(last + 1);
    (Some(rows.join("\n")), after)
}
