//! Splits lines of text into KRUSADER's fields. What the fields mean is for the firmware to judge.

use super::{
    ARGUMENT_COLUMN, ARGUMENT_WIDTH, COMMENT_COLUMN, COMMENT_WIDTH, OPERATION_COLUMN,
    WHOLE_LINE_COMMENT_WIDTH,
};
use crate::krusader::symbols::is_local;
use crate::krusader::tokens::{LABEL_WIDTH, Line, Operation, Source, Statement};

/// Three hex digits and a space.
const LINE_NUMBER_WIDTH: usize = 4;

/// A text as the machine will hold it.
#[derive(Debug)]
pub(crate) struct Reading {
    pub source: Source,
    /// The line of the text, from 1, that each source line came from.
    pub origins: Vec<usize>,
    /// The lines whose comments were cut, or held characters that the machine lacks.
    pub shortened: Vec<usize>,
}

/// Why a line cannot become KRUSADER source.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum SyntaxError {
    #[error("the label {0} is longer than KRUSADER's {LABEL_WIDTH} characters; shorten it")]
    LongLabel(String),
    #[error("the label {0} is another assembler's syntax: KRUSADER's labels have no colon")]
    LabelWithColon(String),
    #[error("{0} is not a label: use letters and digits, with a dot in front for a local")]
    BadLabel(String),
    #[error("the local label {0} needs an instruction on the same line")]
    LoneLocal(String),
    #[error("{0} stands where the label goes; indent the line")]
    NotIndented(String),
    #[error(
        "{0} is another assembler's syntax. KRUSADER's directives are NAME .M $ADDRESS (origin), \
         NAME .= VALUE, .B (byte), .W (word) and .S (string)"
    )]
    ForeignDirective(String),
    #[error("{0} is not a 6502 mnemonic or one of the directives .= .M .B .W .S")]
    UnknownOperation(String),
    #[error(
        "the argument {0} is longer than KRUSADER's {ARGUMENT_WIDTH} characters (a string holds 13)"
    )]
    LongArgument(String),
    #[error(
        "an argument cannot hold a space; write a space character as $20, and start a comment with \
         ;"
    )]
    SpaceInArgument,
    #[error("the machine has no character {0:?}; outside comments use plain ASCII")]
    Character(char),
    #[error("the line holds the control character {0:?}; remove it")]
    Control(char),
}

/// Blank lines at the end are left out. Fails with the number of the line, from 1.
pub(crate) fn read(text: &str) -> Result<Reading, (usize, SyntaxError)> {
    let mut reading =
        Reading { source: Source::default(), origins: Vec::new(), shortened: Vec::new() };
    let listing = is_listing(text);
    for (number, line) in (1..).zip(text.trim_end().lines()) {
        let line = match listing {
            true if listed_number(line).is_none() => continue,
            true => line.get(LINE_NUMBER_WIDTH..).unwrap_or_default(),
            false => line,
        };
        let line = line.trim_end().to_ascii_uppercase();
        let (statement, comment) =
            split(&line).map_err(|error| (number, invisible_cause(&line).unwrap_or(error)))?;
        let width = if statement.is_some() { COMMENT_WIDTH } else { WHOLE_LINE_COMMENT_WIDTH };
        let comment = comment.replace('\t', " ");
        let kept: String =
            comment.chars().map(|c| if is_typable(c) { c } else { '?' }).take(width).collect();
        if kept != comment {
            reading.shortened.push(number);
        }
        reading.source.push(match statement {
            Some(statement) => Line::Statement(Statement { comment: kept.trim_end(), ..statement }),
            None if line.is_empty() => Line::Blank,
            None => Line::Comment(kept.trim_end()),
        });
        reading.origins.push(number);
    }
    Ok(reading)
}

/// A control character is the likeliest reason for any error in its line, and the hardest to see.
fn invisible_cause(line: &str) -> Option<SyntaxError> {
    line.chars().find(|&c| c.is_control() && c != '\t').map(SyntaxError::Control)
}

fn is_typable(character: char) -> bool {
    (' '..='_').contains(&character)
}

fn listed_number(line: &str) -> Option<u16> {
    let (digits, rest) = line.split_at_checked(LINE_NUMBER_WIDTH - 1)?;
    let shaped = digits.starts_with(|c: char| c.is_ascii_digit())
        && (rest.is_empty() || rest.starts_with([' ', '\t']));
    u16::from_str_radix(digits, 16).ok().filter(|_| shaped)
}

/// Whether the text is what `L` prints: rising line numbers, perhaps with prompts around them.
fn is_listing(text: &str) -> bool {
    let lines = text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('?'));
    let numbers: Option<Vec<u16>> = lines.map(listed_number).collect();
    // One line alone may as well have a label made of digits.
    numbers.is_some_and(|numbers| {
        matches!(numbers[..], [0] | [_, _, ..]) && numbers.is_sorted_by(|a, b| a < b)
    })
}

/// The next word and what follows it. `.=` is a word even with no space around it.
fn word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let end = text.find(|c: char| c.is_whitespace() || c == ';').unwrap_or(text.len());
    text.split_at(match text[..end].find(".=") {
        Some(0) => 2,
        Some(at) => at,
        None => end,
    })
}

/// The statement, if there is one, and the comment.
fn split(line: &str) -> Result<(Option<Statement<'_>>, &str), SyntaxError> {
    let (first, after_first) = word(line);
    if first.is_empty() {
        return Ok((None, unmarked(after_first)));
    }
    let (second, after_second) = word(after_first);
    let indented = line.starts_with(char::is_whitespace);
    let (label, operation, rest) = match (Operation::named(first), Operation::named(second)) {
        (Some(operation), _) if indented => ("", operation, after_first),
        (_, Some(operation)) => (first, operation, after_second),
        (Some(_), None) => return Err(SyntaxError::NotIndented(first.to_owned())),
        (None, None) if first.ends_with(':') => {
            return Err(SyntaxError::LabelWithColon(first.to_owned()));
        }
        (None, None) if indented => return Err(unknown(first, second)),
        (None, None) if !second.is_empty() => return Err(unknown(second, first)),
        (None, None) if is_local(first) => return Err(SyntaxError::LoneLocal(first.to_owned())),
        (None, None) => (first, Operation::MODULE, after_first),
    };
    check_label(label)?;
    let (argument, comment) =
        split_argument(operation, rest, line.len() - rest.trim_start().len())?;
    Ok((Some(Statement { label, operation, argument, comment: "" }), unmarked(comment)))
}

fn unmarked(comment: &str) -> &str {
    let comment = comment.trim();
    comment.strip_prefix(';').unwrap_or(comment).trim_start()
}

/// The error for a line with `word` where its operation should be, and `neighbour` beside it.
fn unknown(word: &str, neighbour: &str) -> SyntaxError {
    let is_foreign = |word: &str| {
        [
            "ORG",
            "EQU",
            "DB",
            "DW",
            "DS",
            "DFB",
            "DCB",
            "BYTE",
            "WORD",
            "ASC",
            "TEXT",
            "INCLUDE",
            "PROCESSOR",
        ]
        .contains(&word.trim_start_matches('.'))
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
    let error = if label.ends_with(':') {
        SyntaxError::LabelWithColon
    } else if label == "." || !name.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        SyntaxError::BadLabel
    } else if label.len() > LABEL_WIDTH {
        SyntaxError::LongLabel
    } else {
        return Ok(());
    };
    Err(error(label.to_owned()))
}

/// Splits what follows the operation, whose first word starts at `column`.
fn split_argument(
    operation: Operation,
    rest: &str,
    column: usize,
) -> Result<(&str, &str), SyntaxError> {
    let text = rest.trim_start();
    let gap = &rest[..rest.len() - text.len()];
    let in_comment_column =
        gap.len() >= COMMENT_COLUMN - OPERATION_COLUMN - 3 && !gap.contains('\t');
    // As typed at the editor: a second space or tab skips the argument field.
    let skips_argument =
        operation.never_has_an_argument() && gap.len() > 1 && text.starts_with(char::is_alphabetic);
    if in_comment_column || skips_argument {
        return Ok(("", text));
    }

    let word = &text[..text.find(char::is_whitespace).unwrap_or(text.len())];
    let after_quotes = match word.find(['\'', ';']).filter(|&at| word[at..].starts_with('\'')) {
        Some(open) if operation == Operation::STRING => word.rfind('\'').unwrap_or(open),
        Some(open) => word[open..].char_indices().nth(2).map_or(word.len(), |(at, _)| open + at),
        None => 0,
    };
    let mut end = word[after_quotes..].find(';').map_or(word.len(), |at| after_quotes + at);
    let width = ARGUMENT_WIDTH + usize::from(operation == Operation::STRING);
    if column == ARGUMENT_COLUMN {
        // In a listing, a full argument field runs straight into the comment.
        let closes = |at: &usize| {
            word.get(..*at).is_some_and(|it| ["'", ",Y", ",X)"].iter().any(|end| it.ends_with(end)))
        };
        end = (ARGUMENT_WIDTH..=width).rev().filter(|&at| at <= end).find(closes).unwrap_or(end);
    }
    let (argument, comment) = text.split_at(end);

    let comment_column = column + text.len() - comment.trim_start().len();
    let goes_on = comment.trim_start().starts_with([',', '+', '-', ')'])
        || argument.matches('\'').count() == 1 && comment.contains('\'');
    if let Some(character) = argument.chars().find(|&c| !is_typable(c)) {
        Err(SyntaxError::Character(character))
    } else if goes_on && comment_column < COMMENT_COLUMN {
        Err(SyntaxError::SpaceInArgument)
    } else if argument.len() > width {
        Err(SyntaxError::LongArgument(argument.to_owned()))
    } else {
        Ok((argument, comment))
    }
}
