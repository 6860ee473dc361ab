//! Infers the columns in which a file has its arguments and its comments.
//!
//! A comment needs no `;`, so `ASL   COUNT TIMES TWO` is ambiguous. The unambiguous lines show
//! which column is which, and that decides the others.

use std::collections::BTreeMap;

use super::characters::column;
use super::error::{SyntaxError, SyntaxWarning};
use super::fields::{self, Fields, Split};
use super::{COMMENT_COLUMN, OPERATION_COLUMN};
use crate::krusader::tokens::Operation;

/// The spaces between a mnemonic and a comment in the editor's columns.
const EMPTY_ARGUMENT_FIELD: usize = COMMENT_COLUMN - OPERATION_COLUMN - 3;
/// A word this far to the right of the usual argument column looks like a comment.
const ARGUMENT_TOLERANCE: usize = 4;

/// How many lines start something in each column.
#[derive(Default)]
struct Histogram(BTreeMap<usize, usize>);

impl Histogram {
    fn add(&mut self, column: usize) {
        *self.0.entry(column).or_default() += 1;
    }

    fn at(&self, column: usize) -> usize {
        self.0.get(&column).copied().unwrap_or(0)
    }

    /// Returns the commonest column, or the leftmost of several.
    fn usual(&self) -> Option<usize> {
        self.0.iter().rev().max_by_key(|&(_, count)| count).map(|(&column, _)| column)
    }
}

#[derive(Default)]
pub(super) struct Columns {
    arguments: Histogram,
    /// The comments without a `;`. Those with one are in `marked_comments`.
    comments: Histogram,
    marked_comments: Histogram,
    usual_argument: Option<usize>,
    usual_comment: Option<usize>,
    /// How many comments follow their argument after one space, as when typed at the editor.
    close_comments: usize,
    /// Whether most comments do so, in which case they have no column of their own.
    has_close_comments: bool,
}

impl Columns {
    pub fn of<'a>(lines: impl Iterator<Item = (&'a str, &'a Split)>) -> Self {
        let mut columns = Self::default();
        for (line, split) in lines {
            if let Ok(Some(operation)) = split.operation {
                columns.count_line(line, &split.fields, operation);
            }
        }
        columns.has_close_comments = columns.close_comments * 2 > columns.comments.0.values().sum();
        columns.usual_argument = columns.arguments.usual();
        // A comment column must lie to the right of the argument column.
        columns.usual_comment =
            columns.comments.usual().filter(|&usual| Some(usual) > columns.usual_argument);
        columns
    }

    fn count_line(&mut self, line: &str, fields: &Fields, operation: Operation) {
        let (argument, comment) = (&line[fields.argument.clone()], &line[fields.comment.clone()]);
        let start = column(line, fields.argument.start);
        if argument.is_empty() || has_optional_argument(operation) && !argument.starts_with('$') {
            return;
        }
        if operation.never_has_an_argument() {
            if is_wide_gap(gap_before_argument(line, fields)) {
                self.comments.add(start);
            }
            return;
        }
        if gap_before_argument(line, fields).len() >= EMPTY_ARGUMENT_FIELD
            && start == COMMENT_COLUMN
        {
            return;
        }
        self.arguments.add(start);
        if comment.starts_with(';') {
            self.marked_comments.add(column(line, fields.comment.start));
        } else if !comment.is_empty() && !continues_argument(argument, comment) {
            self.comments.add(column(line, fields.comment.start));
            self.close_comments += usize::from(gap_before_comment(line, fields) == " ");
        }
    }

    /// Corrects the split of an ambiguous line by the file's columns, and warns if it stays so.
    pub fn resolve(&self, line: &str, split: Split) -> (Split, Option<SyntaxWarning>) {
        let Split { fields, operation } = split;
        let starts_among_comments =
            !fields.mnemonic.is_empty() && self.is_usual_comment(line, fields.mnemonic.start);
        let operation = match operation {
            Ok(Some(operation)) => operation,
            Err(_) if starts_among_comments => {
                let rest = fields::split(line[..fields.mnemonic.start].trim_end());
                let fields = rest.fields.with_comment_from(fields.mnemonic.start, line);
                return (Split { fields, operation: rest.operation }, None);
            }
            operation => return (Split { fields, operation }, None),
        };

        let mut split = Split { fields, operation: Ok(Some(operation)) };
        let mut warning = starts_among_comments.then_some(SyntaxWarning::InstructionOrComment);
        let fields = &split.fields;
        if fields.argument.is_empty() {
            return (split, warning);
        }
        if self.is_argument_a_comment(line, fields, operation) {
            split.fields = fields.clone().with_comment_from(fields.argument.start, line);
        } else if self.has_space_in_argument(line, fields) {
            split.operation = Err(SyntaxError::SpaceInArgument);
        } else if has_optional_argument(operation) && self.may_be_a_comment(line, fields) {
            warning =
                Some(SyntaxWarning::ArgumentOrComment(line[fields.argument.clone()].to_owned()));
        }
        (split, warning)
    }

    fn is_usual_comment(&self, line: &str, offset: usize) -> bool {
        !self.has_close_comments && self.usual_comment == Some(column(line, offset))
    }

    /// Whether the word after the mnemonic starts the comment.
    fn is_argument_a_comment(&self, line: &str, fields: &Fields, operation: Operation) -> bool {
        let gap = gap_before_argument(line, fields);
        let start = column(line, fields.argument.start);
        let arguments_here = self.arguments.at(start);
        if gap.len() >= EMPTY_ARGUMENT_FIELD && !gap.contains('\t') && arguments_here == 0 {
            return true;
        }
        let is_prose =
            has_unmarked_comment(line, fields) && gap_before_comment(line, fields) == " ";
        if operation.never_has_an_argument() {
            let is_a_word = line[fields.argument.clone()].starts_with(char::is_alphabetic);
            let is_aligned = self.usual_comment.is_some_and(|usual| start >= usual)
                && self.comments.at(start) > 1;
            return is_a_word && is_wide_gap(gap) || is_prose || is_aligned;
        }
        if !has_optional_argument(operation) || !is_wide_gap(gap) {
            return false;
        }
        let is_past_the_arguments = arguments_here == 0 && Some(start) > self.usual_argument;
        let is_among_comments = self.comments.at(start) > 0
            || self.usual_comment.is_some_and(|usual| start > usual && !self.has_close_comments)
            || self.marked_comments.at(start) > 0 && is_prose;
        is_past_the_arguments && is_among_comments
            || self.usual_comment == Some(start) && self.comments.at(start) > arguments_here
    }

    fn has_space_in_argument(&self, line: &str, fields: &Fields) -> bool {
        if !continues_argument(&line[fields.argument.clone()], &line[fields.comment.clone()]) {
            return false;
        }
        let start = column(line, fields.comment.start);
        let is_aligned =
            self.comments.at(start) > 0 && is_wide_gap(gap_before_comment(line, fields));
        !is_aligned && fields.comment.start < COMMENT_COLUMN
    }

    /// Whether a word that is taken as the argument could also start a comment.
    fn may_be_a_comment(&self, line: &str, fields: &Fields) -> bool {
        if line[fields.argument.clone()].starts_with('$') {
            return false;
        }
        let start = column(line, fields.argument.start);
        let is_apart = is_wide_gap(gap_before_argument(line, fields));
        if is_apart
            && self.arguments.at(start) == 0
            && self.usual_argument.is_none_or(|usual| start >= usual + ARGUMENT_TOLERANCE)
        {
            return gap_before_argument(line, fields).len() > 2 || !fields.comment.is_empty();
        }
        let reads_as_a_phrase =
            has_unmarked_comment(line, fields) && gap_before_comment(line, fields) == " ";
        let comment_start = column(line, fields.comment.start);
        let is_explained = comment_start == COMMENT_COLUMN
            || self.comments.at(comment_start) > 0
            || self.has_close_comments;
        reads_as_a_phrase && !is_explained
    }
}

fn has_optional_argument(operation: Operation) -> bool {
    ["ASL", "LSR", "ROL", "ROR", ".M"].contains(&operation.name())
}

fn gap_before_argument<'a>(line: &'a str, fields: &Fields) -> &'a str {
    &line[fields.mnemonic.end..fields.argument.start]
}

fn gap_before_comment<'a>(line: &'a str, fields: &Fields) -> &'a str {
    &line[fields.argument.end..fields.comment.start]
}

/// At the editor, a second space or tab skips the argument field.
fn is_wide_gap(gap: &str) -> bool {
    gap.len() > 1
}

fn has_unmarked_comment(line: &str, fields: &Fields) -> bool {
    !fields.comment.is_empty() && !line[fields.comment.clone()].starts_with(';')
}

/// Whether what follows the argument looks like more of it.
fn continues_argument(argument: &str, comment: &str) -> bool {
    comment.starts_with([',', '+', '-', ')'])
        || argument.matches('\'').count() == 1 && comment.contains('\'')
}
