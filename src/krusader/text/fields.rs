//! Splits one folded line into KRUSADER's fields. The firmware checks their content.

use std::ops::Range;

use super::characters::fold;
use super::error::SyntaxError;
use super::{ARGUMENT_COLUMN, ARGUMENT_WIDTH};
use crate::krusader::symbols::is_local;
use crate::krusader::tokens::Operation;

const FOREIGN_DIRECTIVES: &str = "ORG EQU DB DW DS DFB DCB BYTE WORD ASC TEXT INCLUDE PROCESSOR";

/// The bytes of a line that each field takes. The range of an absent field is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Fields {
    pub label: Range<usize>,
    pub mnemonic: Range<usize>,
    pub argument: Range<usize>,
    /// With its `;`, if it has one.
    pub comment: Range<usize>,
}

impl Fields {
    /// Returns the bytes from the first field to the last, without the comment.
    pub(super) fn code(&self) -> Range<usize> {
        let mut present =
            [&self.label, &self.mnemonic, &self.argument].into_iter().filter(|it| !it.is_empty());
        let first = present.next().unwrap_or(&self.comment);
        first.start..present.next_back().unwrap_or(first).end
    }

    pub(super) fn map(self, change: impl Fn(Range<usize>) -> Range<usize>) -> Self {
        Self {
            label: change(self.label),
            mnemonic: change(self.mnemonic),
            argument: change(self.argument),
            comment: change(self.comment),
        }
    }

    /// Returns these fields with no argument, and with everything from `start` on as the comment.
    pub(super) fn with_comment_from(self, start: usize, line: &str) -> Self {
        let mnemonic = if self.mnemonic.start < start { self.mnemonic } else { start..start };
        let label = if self.label.start < start { self.label } else { start..start };
        Self { label, mnemonic, argument: start..start, comment: start..line.len() }
    }
}

/// A line split at its spaces, before the file's columns are taken into account.
#[derive(Clone, Debug)]
pub(super) struct Split {
    /// If there is an error, these are a best guess.
    pub fields: Fields,
    /// `None` for a blank line or a comment.
    pub operation: Result<Option<Operation>, SyntaxError>,
}

/// Whether `line` has a mnemonic or a directive where KRUSADER source would.
pub(crate) fn is_statement(line: &str) -> bool {
    let line = fold(line);
    let first = word(&line, 0);
    let second = word(&line, first.end);
    Operation::named(&line[first]).or_else(|| Operation::named(&line[second])).is_some()
}

pub(super) fn split(line: &str) -> Split {
    let first = word(line, 0);
    if first.is_empty() {
        let fields = Fields::default().with_comment_from(first.start, line);
        return Split { fields, operation: Ok(None) };
    }
    let second = word(line, first.end);
    let (one, two) = (&line[first.clone()], &line[second.clone()]);
    let is_indented = first.start > 0;

    use SyntaxError::{LabelWithColon, LoneLocal, NotIndented};
    let (has_label, operation) = match (Operation::named(one), Operation::named(two)) {
        (Some(operation), _) if is_indented => (false, Ok(operation)),
        (_, Some(operation)) => (true, check_label(one).map(|()| operation)),
        (Some(_), None) => (false, Err(NotIndented(one.to_owned()))),
        (None, None) if one.ends_with(':') => (true, Err(LabelWithColon(one.to_owned()))),
        (None, None) if is_indented => (false, Err(unknown_operation(one, two))),
        (None, None) if !two.is_empty() => (true, Err(unknown_operation(two, one))),
        (None, None) if is_local(one) => (true, Err(LoneLocal(one.to_owned()))),
        (None, None) => (true, check_label(one).map(|()| Operation::MODULE)),
    };
    let (label, mnemonic) = if has_label { (first, second) } else { (0..0, first) };
    let argument = argument(line, mnemonic.end, operation == Ok(Operation::STRING));
    let comment = skip_space(line, argument.end)..line.len();
    Split { fields: Fields { label, mnemonic, argument, comment }, operation: operation.map(Some) }
}

fn skip_space(line: &str, from: usize) -> usize {
    line.len() - line[from..].trim_start().len()
}

/// Returns the next word. `.=` is a word even with no space around it.
fn word(line: &str, from: usize) -> Range<usize> {
    let start = skip_space(line, from);
    let text = &line[start..];
    let end = text.find(|c: char| c.is_whitespace() || c == ';').unwrap_or(text.len());
    let length = match text.as_bytes()[..end].windows(2).position(|pair| pair == b".=") {
        Some(0) => 2,
        Some(at) => at,
        None => end,
    };
    start..start + length
}

/// Returns the next word, in which a `;` between quotes starts no comment.
fn argument(line: &str, from: usize, is_string: bool) -> Range<usize> {
    let start = skip_space(line, from);
    let text = &line[start..];
    let word = &text[..text.find(char::is_whitespace).unwrap_or(text.len())];
    let after_quotes = match word.find(['\'', ';']).filter(|&at| word[at..].starts_with('\'')) {
        Some(open) if is_string => word.rfind('\'').unwrap_or(open),
        Some(open) => word[open..].char_indices().nth(2).map_or(word.len(), |(at, _)| open + at),
        None => 0,
    };
    let mut length = word[after_quotes..].find(';').map_or(word.len(), |at| after_quotes + at);
    if start == ARGUMENT_COLUMN {
        // In a listing, a full argument field runs straight into the comment.
        let closes = |at: &usize| {
            word.get(..*at).is_some_and(|it| ["'", ",Y", ",X)"].iter().any(|end| it.ends_with(end)))
        };
        let full = ARGUMENT_WIDTH..=length.min(ARGUMENT_WIDTH + usize::from(is_string));
        length = full.rev().find(closes).unwrap_or(length);
    }
    start..start + length
}

/// Returns the error for a line with `word` where its operation should be, and `neighbour` beside it.
fn unknown_operation(word: &str, neighbour: &str) -> SyntaxError {
    let is_foreign = |word: &str| {
        FOREIGN_DIRECTIVES.split(' ').any(|name| name == word.trim_start_matches('.'))
            || word.starts_with(['=', '*', '!', '#'])
    };
    if is_foreign(word) || word.starts_with('.') {
        SyntaxError::ForeignDirective(word.to_owned())
    } else if is_foreign(neighbour) && !neighbour.starts_with('#') {
        SyntaxError::ForeignDirective(neighbour.to_owned())
    } else {
        SyntaxError::UnknownOperation(word.to_owned())
    }
}

fn check_label(label: &str) -> Result<(), SyntaxError> {
    let name = label.strip_prefix('.').unwrap_or(label);
    if label.ends_with(':') {
        Err(SyntaxError::LabelWithColon(label.to_owned()))
    } else if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        Err(SyntaxError::BadLabel(label.to_owned()))
    } else {
        Ok(())
    }
}
