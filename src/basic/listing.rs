//! Listings: text to be typed at BASIC, or captured from its `LIST`.
//!
//! A row is a line of the file, counted from 0. A line is a numbered line of the program.

use std::collections::BTreeMap;

use super::lines::Lines;
use super::program::{BasicProgram, DEFAULT_HIMEM, DEFAULT_LOMEM, MIN_LOMEM};
use super::tokeniser::{LineError, MAX_LINE_LENGTH, Tokeniser, without_blanks};
use crate::diagnostic::Diagnostic;
use crate::machine::Address;

/// No program in 32 KB has more lines. Every row is typed, so the limit bounds the time to load.
pub(crate) const MAX_ROWS: usize = 7000;
/// LIST breaks a row that has reached this length, and starts the next with six blanks.
const WRAP_COLUMN: usize = 32;
const TEXT_WRAP_COLUMN: usize = 37;
const CONTINUATION: &str = "      ";
const STATEMENTS: [&str; 15] = [
    "PRINT", "IF", "GOTO", "GOSUB", "RETURN", "FOR", "NEXT", "INPUT", "LET", "DIM", "REM", "END",
    "TAB", "POKE", "CALL",
];

/// One line for BASIC, and the rows of the file that it takes: more than one if LIST broke it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub row: usize,
    pub last_row: usize,
    pub text: String,
}

impl Entry {
    /// Returns the text as BASIC reads it: in upper case, without the blanks that do not count.
    pub fn keys(&self) -> String {
        without_blanks(&self.text.to_ascii_uppercase())
    }

    pub fn line_number(&self) -> Option<u16> {
        let keys = self.keys();
        let rest = keys.trim_start_matches(|c: char| c.is_ascii_digit());
        // A line for the monitor may start with digits too.
        if rest.starts_with(':') {
            return None;
        }
        keys.strip_suffix(rest)?.parse().ok()
    }

    /// Whether there are blanks within its number, as when an editor has numbered the rows too.
    pub fn has_split_number(&self) -> bool {
        let mut words = self.text.split_whitespace();
        words.next().is_some_and(|word| word.bytes().all(|c| c.is_ascii_digit()))
            && words.next().is_some_and(|word| word.starts_with(|c: char| c.is_ascii_digit()))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Listing {
    /// The entries before the closing `RUN`.
    pub entries: Vec<Entry>,
    /// The closing `RUN`, and the input for the program that follows it.
    pub run: String,
}

/// The result of typing a listing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tokenised {
    pub lines: Lines,
    pub lomem: Option<Address>,
    pub himem: Option<Address>,
    /// The statements without a number, to be typed once the program is loaded.
    pub statements: String,
    pub errors: Vec<Diagnostic>,
    /// The rows that have no number and are not BASIC either, such as a title.
    pub skipped_rows: Vec<usize>,
    /// The rows that replace or delete a line of an earlier row.
    pub replacing_rows: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum FitError {
    #[error("the BASIC program takes {size} bytes, and {room} are free above LOMEM")]
    TooLarge { size: usize, room: usize },
    #[error("LOMEM is ${0}, and the variables cannot start below ${MIN_LOMEM}")]
    LowLomem(Address),
}

/// Whether a row starts as a numbered line of BASIC does.
pub(crate) fn is_numbered_statement(row: &str) -> bool {
    let row = without_prompt(row).trim_start();
    if !row.starts_with(|c: char| c.is_ascii_digit()) {
        return false;
    }
    let keys = row.chars().filter(|c| !c.is_whitespace()).take(MAX_LINE_LENGTH);
    let keys: String = keys.map(|c| c.to_ascii_uppercase()).collect();
    let statement = keys.trim_start_matches(|c: char| c.is_ascii_digit());
    let assigns = statement.strip_prefix(|c: char| c.is_ascii_alphabetic()).is_some_and(|rest| {
        let rest = rest.strip_prefix(|c: char| c == '$' || c.is_ascii_digit()).unwrap_or(rest);
        rest.starts_with('=') || rest.starts_with('(') && rest.contains(")=")
    });
    assigns || STATEMENTS.iter().any(|word| statement.starts_with(word))
}

fn without_prompt(row: &str) -> &str {
    row.trim_start().strip_prefix('>').unwrap_or(row)
}

fn is_comment(row: &str) -> bool {
    let row = row.trim_start();
    row.is_empty() || row.starts_with("//") || row.starts_with([';', '#', '\''])
}

impl Listing {
    /// Reads rows with their indices. It never fails, because only BASIC checks a line.
    pub fn read<'a>(rows: impl IntoIterator<Item = (usize, &'a str)>) -> Self {
        let mut listing = Self::default();
        let mut rows = rows.into_iter();
        let mut previous = "";
        for (row, text) in rows.by_ref() {
            if let Some(entry) = listing.entries.last_mut()
                && continues(previous, text)
            {
                join(&mut entry.text, previous, text);
                entry.last_row = row;
            } else if is_run(text) {
                listing.run = format!("{}\n", without_prompt(text).trim().to_ascii_uppercase());
                break;
            } else if !is_comment(without_prompt(text)) {
                let text = without_prompt(text).to_owned();
                listing.entries.push(Entry { row, last_row: row, text });
            }
            previous = text;
        }
        let answers: Vec<&str> = rows.map(|(_, text)| text).collect();
        if !answers.iter().all(|text| is_comment(text)) {
            listing.run += answers.join("\n").trim_end();
            listing.run.push('\n');
        }
        listing
    }

    /// Types each line at a spare machine. A later line replaces one with the same number.
    pub fn tokenise(&self, tokeniser: &Tokeniser) -> Tokenised {
        let mut result = Tokenised::default();
        let mut stored = BTreeMap::new();
        for entry in &self.entries {
            if let Err(error) = result.enter(entry, tokeniser, &mut stored) {
                result.errors.push(Diagnostic::error(error).on_line(entry.row));
            }
        }
        result.lines = stored.values().flat_map(Lines::iter).collect();
        result
    }
}

fn is_run(row: &str) -> bool {
    let keys = without_blanks(without_prompt(row)).to_ascii_uppercase();
    let number = keys.strip_prefix("RUN").or(keys.strip_prefix("GOTO"));
    number.is_some_and(|number| number.bytes().all(|c| c.is_ascii_digit()))
}

/// Whether LIST broke a line between these rows. A new line's number would start further left.
fn continues(previous: &str, row: &str) -> bool {
    let starts_as_listed = previous.starts_with(CONTINUATION)
        || previous
            .get(4..6)
            .is_some_and(|end| end.starts_with(char::is_numeric) && end.ends_with(' '));
    // The blank that brought the row to its length may have been trimmed since.
    let may_be_full = previous.len() + 1 >= WRAP_COLUMN || previous.matches('"').count() % 2 == 1;
    starts_as_listed && may_be_full && row.starts_with(CONTINUATION) && !is_numbered_statement(row)
}

/// LIST breaks a string only at a fixed column, so blanks that were trimmed can be restored.
fn join(line: &mut String, previous: &str, row: &str) {
    line.push_str(&" ".repeat(TEXT_WRAP_COLUMN.saturating_sub(previous.len())));
    line.push_str(&row[CONTINUATION.len()..]);
}

impl Tokenised {
    fn enter(
        &mut self,
        entry: &Entry,
        tokeniser: &Tokeniser,
        stored: &mut BTreeMap<u16, Lines>,
    ) -> Result<(), LineError> {
        let keys = entry.keys();
        let address = |expression| Ok(Address(tokeniser.value_of(expression)?.cast_unsigned()));
        if keys.starts_with(|c: char| c.is_ascii_digit()) {
            let lines = tokeniser.line(&entry.text)?;
            let number = lines.iter().next().map(|line| line.number()).or(keys.parse().ok());
            if let Some(number) = number
                && let Some(earlier) = stored.insert(number, lines.clone())
                && !earlier.is_empty()
                && earlier != lines
            {
                self.replacing_rows.push(entry.row);
            }
        } else if let Some(expression) = keys.strip_prefix("LOMEM=") {
            self.lomem = Some(address(expression)?);
        } else if let Some(expression) = keys.strip_prefix("HIMEM=") {
            self.himem = Some(address(expression)?);
        } else if ["SCR", "NEW"].contains(&keys.as_str()) {
            stored.clear();
        } else if ["LIST", "CLR", "OFF"].contains(&keys.as_str()) || keys.starts_with("REM") {
            // These commands do not change the program.
        } else if tokeniser.line(&format!("0{keys}")).is_ok() {
            self.statements += &format!("{keys}\n");
        } else {
            self.skipped_rows.push(entry.row);
        }
        Ok(())
    }

    /// Chooses LOMEM and HIMEM. If the lines and their variables need more than the default, HIMEM
    /// becomes the first of `ceilings` that leaves room, or else the last.
    pub fn fit(&self, ceilings: &[Address]) -> Result<BasicProgram, FitError> {
        let lomem = self.lomem.unwrap_or(DEFAULT_LOMEM);
        if lomem < MIN_LOMEM {
            return Err(FitError::LowLomem(lomem));
        }
        let size = self.lines.bytes().len();
        // BASIC keeps one byte free. A listing that sets HIMEM is trusted about its variables.
        let needed = size + self.lines.variable_bytes() + 1;
        let room = |himem: Address| himem.index().saturating_sub(lomem.index());
        let himem = match self.himem {
            Some(himem) if room(himem) >= size => himem,
            None if room(DEFAULT_HIMEM) >= needed => DEFAULT_HIMEM,
            _ => {
                let large_enough = ceilings.iter().find(|&&ceiling| room(ceiling) >= needed);
                *large_enough.or(ceilings.last()).unwrap_or(&DEFAULT_HIMEM)
            }
        };
        let too_large = FitError::TooLarge { size, room: room(himem) };
        BasicProgram::new(self.lines.clone(), lomem, himem).ok_or(too_large)
    }
}
