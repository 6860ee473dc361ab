//! Parses a whole text line by line, and continues after an error.

use super::characters::{fold, is_typable, original_range};
use super::columns::Columns;
use super::error::{SyntaxError, SyntaxWarning};
use super::fields::{Fields, Split, split};
use super::names::{Definitions, name_in, significant, with_short_name};
use super::{ARGUMENT_WIDTH, COMMENT_WIDTH, WHOLE_LINE_COMMENT_WIDTH};
use crate::diagnostic::Diagnostic;
use crate::krusader::tokens::{Line, Operation, Source, Statement};

/// A listing's line number is three hex digits and a space.
const LINE_NUMBER_WIDTH: usize = 4;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ParsedSource {
    /// There is one for each line of the text.
    pub lines: Vec<ParsedLine>,
    /// Whether the lines start with their numbers, as `L` prints them.
    pub is_listing: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ParsedLine {
    /// The ranges refer to the line as it was written. If it has an error, they are a best guess.
    pub fields: Fields,
    pub content: LineContent,
    pub warning: Option<SyntaxWarning>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum LineContent {
    /// A listing's prompt, or a blank line at the end.
    #[default]
    Skipped,
    Tokens(Tokens),
    Error(SyntaxError),
}

/// One line as the machine will hold it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Tokens {
    label: String,
    operation: Option<Operation>,
    argument: String,
    /// `None` if the line has no comment, not even an empty one.
    comment: Option<String>,
    /// Whether the comment was cut, or held characters that the machine lacks.
    pub is_shortened: bool,
}

impl Tokens {
    pub fn line(&self) -> Line<'_> {
        let Self { label, argument, .. } = self;
        match (self.operation, self.comment.as_deref()) {
            (None, None) => Line::Blank,
            (None, Some(comment)) => Line::Comment(comment),
            (Some(operation), comment) => {
                let comment = comment.unwrap_or_default();
                Line::Statement(Statement { label, operation, argument, comment })
            }
        }
    }
}

impl ParsedSource {
    /// Returns the lines that have tokens, each with its index in the text.
    pub fn tokens(&self) -> impl Iterator<Item = (usize, &Tokens)> {
        self.lines.iter().enumerate().filter_map(|(index, line)| match &line.content {
            LineContent::Tokens(tokens) => Some((index, tokens)),
            _ => None,
        })
    }

    /// Returns the error of each line that has one, or else its warning.
    pub fn diagnostics(&self) -> impl Iterator<Item = Diagnostic> {
        self.lines.iter().enumerate().filter_map(|(index, line)| {
            let diagnostic = match &line.content {
                LineContent::Error(error) => Diagnostic::error(error),
                _ => Diagnostic::warning(line.warning.as_ref()?),
            };
            Some(diagnostic.on_line(index).in_columns(line.fields.code()))
        })
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics().any(|it| it.is_error())
    }

    /// Whether a line is not in KRUSADER's language. Two names that start alike are not such a line.
    pub fn has_foreign_lines(&self) -> bool {
        self.lines.iter().any(|line| match &line.content {
            LineContent::Error(error) => !matches!(error, SyntaxError::SameName { .. }),
            _ => false,
        })
    }

    /// Returns the tokenised source. Lines with an error are left out.
    pub fn source(&self) -> Source {
        self.tokens().map(|(_, tokens)| tokens.line()).collect()
    }
}

/// Takes the lines as they were written, without their line ends.
pub(crate) fn parse<'a>(lines: impl IntoIterator<Item = &'a str>) -> ParsedSource {
    let written: Vec<&str> = lines.into_iter().collect();
    let folded: Vec<String> = written.iter().map(|line| fold(line)).collect();
    let is_listing = is_listing(&folded);
    let code = code_lines(&folded, is_listing);
    let splits: Vec<Split> = code.iter().map(|&(_, line)| split(line)).collect();
    let columns = Columns::of(code.iter().map(|&(_, line)| line).zip(&splits));

    let mut lines = vec![ParsedLine::default(); written.len()];
    let mut definitions = Definitions::default();
    let mut uses = Vec::new();
    let mut module = 0;
    for (&(index, line), split) in code.iter().zip(splits) {
        let (Split { fields, operation }, warning) = columns.resolve(line, split);
        module += usize::from(operation == Ok(Some(Operation::MODULE)));
        let tokens = operation.and_then(|operation| {
            let tokens = tokenise(line, &fields, operation)?;
            if !fields.label.is_empty() {
                definitions.define(&line[fields.label.clone()], module, index + 1)?;
            }
            Ok(tokens)
        });
        let content = match tokens {
            Ok(tokens) => {
                let argument = &line[fields.argument.clone()];
                uses.push((index, &argument[name_in(argument)], module));
                LineContent::Tokens(tokens)
            }
            Err(error) => LineContent::Error(control_character_error(line).unwrap_or(error)),
        };
        let skipped = folded[index].len() - line.len();
        let fields =
            fields.map(|it| original_range(written[index], it.start + skipped..it.end + skipped));
        lines[index] = ParsedLine { fields, content, warning };
    }

    for (index, name, module) in uses.into_iter().filter(|(_, name, _)| !name.is_empty()) {
        match definitions.check_use(name, module) {
            Ok(None) => {}
            Ok(warning) => lines[index].warning = warning,
            Err(error) => lines[index].content = LineContent::Error(error),
        }
    }
    ParsedSource { lines, is_listing }
}

/// Returns the lines that are not skipped, with their indices and without a listing's numbers.
fn code_lines(folded: &[String], is_listing: bool) -> Vec<(usize, &str)> {
    let count = folded.iter().rposition(|line| !line.is_empty()).map_or(0, |last| last + 1);
    let lines = folded[..count].iter().map(String::as_str).enumerate();
    if !is_listing {
        return lines.collect();
    }
    let numbered = lines.filter(|(_, line)| listed_number(line).is_some());
    numbered.map(|(index, line)| (index, line.get(LINE_NUMBER_WIDTH..).unwrap_or(""))).collect()
}

fn tokenise(
    line: &str,
    fields: &Fields,
    operation: Option<Operation>,
) -> Result<Tokens, SyntaxError> {
    let written = &line[fields.argument.clone()];
    if let Some(character) = written.chars().find(|&c| !is_typable(c)) {
        return Err(SyntaxError::Character(character));
    }
    // Like the editor, this keeps an argument whole where it can.
    let width = ARGUMENT_WIDTH + usize::from(operation == Some(Operation::STRING));
    let argument =
        if written.len() <= width { written.to_owned() } else { with_short_name(written) };
    if argument.len() > width {
        return Err(SyntaxError::LongArgument(written.to_owned()));
    }

    let marked = &line[fields.comment.clone()];
    let comment = marked.strip_prefix(';').unwrap_or(marked).trim_start();
    let width = if operation.is_some() { COMMENT_WIDTH } else { WHOLE_LINE_COMMENT_WIDTH };
    let characters = comment.chars().map(|c| if c == '\t' { ' ' } else { c });
    let mut kept: String =
        characters.clone().map(|c| if is_typable(c) { c } else { '?' }).take(width).collect();
    let is_shortened = !kept.chars().eq(characters);
    kept.truncate(kept.trim_end().len());
    Ok(Tokens {
        label: significant(&line[fields.label.clone()]).to_owned(),
        operation,
        argument,
        comment: (!marked.is_empty()).then_some(kept),
        is_shortened,
    })
}

/// A control character is the likeliest reason for any error in its line, and the hardest to see.
fn control_character_error(line: &str) -> Option<SyntaxError> {
    line.chars().find(|&c| c.is_control() && c != '\t').map(SyntaxError::Control)
}

fn listed_number(line: &str) -> Option<u16> {
    let (digits, rest) = line.split_at_checked(LINE_NUMBER_WIDTH - 1)?;
    let shaped = digits.starts_with(|c: char| c.is_ascii_digit())
        && (rest.is_empty() || rest.starts_with([' ', '\t']));
    if shaped { u16::from_str_radix(digits, 16).ok() } else { None }
}

/// Whether the text is what `L` prints: rising line numbers, perhaps with prompts around them.
fn is_listing(lines: &[String]) -> bool {
    let lines = lines.iter().filter(|line| !line.is_empty() && !line.starts_with('?'));
    let numbers: Option<Vec<u16>> = lines.map(|line| listed_number(line)).collect();
    // On a single line, the digits could also be a label.
    numbers.is_some_and(|numbers| {
        matches!(numbers[..], [0] | [_, _, ..]) && numbers.is_sorted_by(|a, b| a < b)
    })
}
