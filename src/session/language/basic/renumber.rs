//! Renumbering the lines of a BASIC text, and the jumps to them.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::syntax::BASIC_WORDS;
use crate::basic::listing::{Entry, Listing};
use crate::text::Text;

const MAX_LINE_NUMBER: usize = 32767;

pub(crate) struct Renumbered {
    pub text: String,
    /// The old numbers of the lines with a jump that could not be changed: its target is computed,
    /// or is not there.
    pub unchanged_jumps: Vec<u16>,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum RenumberError {
    #[error("there are no numbered lines")]
    NoLines,
    #[error("the step must be at least 1")]
    NoStep,
    #[error("the last line would be {0}, and BASIC's highest is {MAX_LINE_NUMBER}")]
    TooHigh(usize),
}

/// Numbers the lines from `first`, `step` apart. Everything but the numbers stays as it is written.
pub(crate) fn renumber(text: &Text, first: u16, step: u16) -> Result<Renumbered, RenumberError> {
    let entries = Listing::read(text.lines().enumerate()).entries;
    let numbers = BTreeSet::from_iter(entries.iter().filter_map(Entry::line_number));
    let last_index = numbers.len().checked_sub(1).ok_or(RenumberError::NoLines)?;
    let new_number = |index: usize| usize::from(first) + index * usize::from(step);
    if step == 0 {
        return Err(RenumberError::NoStep);
    } else if new_number(last_index) > MAX_LINE_NUMBER {
        return Err(RenumberError::TooHigh(new_number(last_index)));
    }
    let new_numbers = BTreeMap::from_iter(numbers.into_iter().zip((0..).map(new_number)));

    let (mut changed, mut unchanged_jumps) = (text.as_str().to_owned(), Vec::new());
    for entry in entries.iter().rev() {
        let Some(number) = entry.line_number() else { continue };
        for reference in Statements::of(text, entry).references().into_iter().rev() {
            match reference.and_then(|(range, old)| Some((range, new_numbers.get(&old)?))) {
                Some((range, new)) => changed.replace_range(range, &new.to_string()),
                None => unchanged_jumps.insert(0, number),
            }
        }
    }
    unchanged_jumps.dedup();
    Ok(Renumbered { text: changed, unchanged_jumps })
}

/// Returns each place at which a line's number stands: at its start, or after a jump.
pub(super) fn line_numbers_in(text: &Text) -> Vec<Range<usize>> {
    let mut places = Vec::new();
    for entry in Listing::read(text.lines().enumerate())
        .entries
        .iter()
        .filter(|it| it.line_number().is_some())
    {
        places.extend(
            Statements::of(text, entry).references().into_iter().flatten().map(|(range, _)| range),
        );
    }
    places
}

/// A line as BASIC reads it: in upper case, and without blanks, which count nowhere outside strings.
struct Statements {
    characters: String,
    /// Where each of the characters is in the text.
    offsets: Vec<usize>,
}

/// Where a line number is written, and that number. It is `None` for a computed jump.
type Reference = Option<(Range<usize>, u16)>;

impl Statements {
    fn of(text: &Text, entry: &Entry) -> Self {
        let range = text.line_start(entry.row)..text.line_range(entry.last_row).end;
        let text = text.as_str();
        let counted = range.filter(|&at| text.as_bytes()[at].is_ascii_graphic());
        let offsets = Vec::from_iter(counted);
        let characters = offsets
            .iter()
            .map(|&at| char::from(text.as_bytes()[at].to_ascii_uppercase()))
            .collect();
        Self { characters, offsets }
    }

    /// Returns the line's own number, and then the target of each jump.
    fn references(&self) -> Vec<Reference> {
        let start = self.characters.find(|it: char| it.is_ascii_digit()).unwrap_or(0);
        let mut at = start + digits(&self.characters[start..]).len();
        let mut references = vec![self.number_at(start)];
        let mut starts_statement = true;
        while let Some(rest) = self.characters.get(at..).filter(|rest| !rest.is_empty()) {
            if starts_statement && rest.starts_with("REM") || rest.starts_with("//") {
                break;
            }
            let word = ["GOTO", "GOSUB", "THEN"].into_iter().find(|word| rest.starts_with(word));
            at += match (word, rest.strip_prefix('"')) {
                (Some(word), _) => word.len(),
                (None, Some(string)) => string.find('"').map_or(rest.len(), |end| end + 2),
                (None, None) => 1,
            };
            starts_statement = word == Some("THEN") || rest.starts_with(':');
            let after = self.characters.get(at..).unwrap_or_default();
            let argument =
                after.split(':').next().and_then(|it| it.split("//").next()).unwrap_or_default();
            if word.is_some() && !(starts_statement && is_statement(argument)) {
                references.push(self.number_at(at).filter(|_| digits(argument) == argument));
            }
        }
        references
    }

    fn number_at(&self, at: usize) -> Reference {
        let digits = digits(&self.characters[at..]);
        let number = digits.parse().ok()?;
        Some((self.offsets[at]..self.offsets[at + digits.len() - 1] + 1, number))
    }
}

fn digits(text: &str) -> &str {
    &text[..text.bytes().take_while(u8::is_ascii_digit).count()]
}

/// Whether what follows `THEN` is a statement, and not the number of a line.
fn is_statement(text: &str) -> bool {
    const FUNCTIONS: [&str; 6] = ["PEEK", "RND", "LEN", "ABS", "SGN", "NOT"];
    let starts_it = |(word, _): &(&str, &str)| text.starts_with(word) && !FUNCTIONS.contains(word);
    let is_assignment = text.starts_with(|it: char| it.is_ascii_alphabetic()) && text.contains('=');
    is_assignment || BASIC_WORDS.iter().any(starts_it)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn renumbered(text: &str) -> (String, Vec<u16>) {
        let Renumbered { text, unchanged_jumps } = renumber(&Text::new(text), 100, 10).unwrap();
        (text, unchanged_jumps)
    }

    #[test]
    fn jumps_follow_their_lines_and_nothing_else_changes() {
        let old = "// 5 is first\n5 if a=7 then 7: go to  9\n\n7 PRINT \"GOTO 5 é\":GOSUB5\n\
                   9 IF A THEN B=5: IF B THEN GOTO 7: REM GOTO 5\nRUN\n";
        let new = "// 5 is first\n100 if a=7 then 110: go to  120\n\n110 PRINT \"GOTO 5 é\":GOSUB100\n\
                   120 IF A THEN B=5: IF B THEN GOTO 110: REM GOTO 5\nRUN\n";
        assert_eq!(renumbered(old), (new.to_owned(), Vec::new()));
    }

    #[test]
    fn computed_jumps_and_missing_lines_are_reported() {
        let (text, unchanged) = renumbered("1 GOTO 1+A\n2 IF A THEN B\n3 GOSUB 9\n4 GOTO 1\n");
        assert_eq!(text, "100 GOTO 1+A\n110 IF A THEN B\n120 GOSUB 9\n130 GOTO 100\n");
        assert_eq!(unchanged, [1, 2, 3]);
    }

    #[test]
    fn numbers_that_basic_cannot_have_are_refused() {
        let error = |first, step| renumber(&Text::new("1 END\n2 END\n"), first, step).err();
        assert_eq!(error(32760, 10), Some(RenumberError::TooHigh(32770)));
        assert_eq!(error(10, 0), Some(RenumberError::NoStep));
    }
}
