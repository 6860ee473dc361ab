//! Error recovery: finding every error of a text, although the firmware stops at the first.
//!
//! A line that fails is replaced by a harmless placeholder, and the source is assembled again.
//! Errors that only follow from an earlier one are handled in the same way, but not reported.

use super::tokenised::Tokenised;
use crate::diagnostic::{Diagnostic, nearest};
use crate::firmware::{Edition, common_address};
use crate::krusader::assembly::AssemblyError;
use crate::krusader::errors::ErrorCode;
use crate::krusader::text::{LineContent, ParsedSource, SyntaxError, name_in, offset_in};
use crate::krusader::tokens::{Line, Operation, Source, Statement};
use crate::session::language::outline::{Outline, is_same_name};

pub(super) struct Recovery<'a> {
    edition: Edition,
    lines: Vec<Line<'a>>,
    origins: &'a [usize],
    /// For each line, whether it is a placeholder.
    is_replaced: Vec<bool>,
    outline: Outline,
    diagnostics: Vec<Diagnostic>,
}

/// Returns the name in an argument. It is empty if the argument has none.
pub(super) fn name_used_by(argument: &str) -> &str {
    &argument[name_in(argument)]
}

/// Returns an error for each line that cannot be tokenised, and a warning for each ambiguous one.
pub(super) fn syntax_diagnostics(parsed: &ParsedSource, edition: Edition) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for (index, line) in parsed.lines.iter().enumerate() {
        if let Some(message) = syntax_error(&line.content, edition) {
            diagnostics.push(Diagnostic::error(message).on_line(index));
        } else if let Some(warning) = &line.warning {
            diagnostics.push(Diagnostic::warning(warning).on_line(index));
        } else if let LineContent::Tokens(tokens) = &line.content
            && let Some(warning) = tokens.line().statement().and_then(reversed_offset)
        {
            diagnostics.push(Diagnostic::warning(warning).on_line(index));
        }
    }
    diagnostics
}

/// An offset is a signed byte, so a large one goes the other way. Only a branch reads it as a distance.
fn reversed_offset(statement: Statement) -> Option<String> {
    let offset = offset_in(statement.argument).filter(|_| !statement.operation.is_branch())?;
    let direction = if offset.value() < 0 { "backwards" } else { "forwards" };
    offset.is_reversed().then(|| {
        format!(
            "the offset {offset} goes {} bytes {direction}, as offsets are hex and signed",
            offset.value().abs()
        )
    })
}

fn syntax_error(content: &LineContent, edition: Edition) -> Option<String> {
    match content {
        LineContent::Skipped => None,
        LineContent::Error(error @ SyntaxError::UnknownOperation(word)) => {
            let names = Operation::all_in(edition).map(Operation::name);
            Some(with_suggestion(error.to_string(), nearest(word, names)))
        }
        LineContent::Error(error) => Some(error.to_string()),
        LineContent::Tokens(tokens) => {
            let operation = tokens.line().statement()?.operation;
            let name = operation.name();
            let cause = format!("{name} is only in the 65C02 edition; --edition 65c02 takes it");
            operation.token(edition).is_none().then_some(cause)
        }
    }
}

fn with_suggestion(cause: String, name: Option<&str>) -> String {
    match name {
        Some(name) => format!("{cause}. Did you mean {name}?"),
        None => cause,
    }
}

impl<'a> Recovery<'a> {
    /// `diagnostics` are those that are known already. Their lines get placeholders at once.
    pub fn new(tokenised: &'a Tokenised, outline: Outline, diagnostics: Vec<Diagnostic>) -> Self {
        let lines: Vec<Line> = tokenised.source.lines().collect();
        let mut recovery = Self {
            edition: tokenised.source.edition(),
            is_replaced: vec![false; lines.len()],
            lines,
            origins: &tokenised.origins,
            outline,
            diagnostics: Vec::new(),
        };
        for line in diagnostics.iter().filter(|it| it.is_error()).filter_map(Diagnostic::line) {
            if let Ok(number) = recovery.origins.binary_search(&line) {
                recovery.replace(number);
            }
        }
        recovery.diagnostics = diagnostics;
        recovery
    }

    /// Returns the source with the placeholders that it has by now.
    pub fn source(&self) -> Source {
        let mut source = Source::default().taken_as(self.edition);
        for &line in &self.lines {
            source.push(line);
        }
        source
    }

    pub fn is_placeholder(&self, number: usize) -> bool {
        self.is_replaced[number]
    }

    pub fn add(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub fn finish(mut self) -> (Outline, Vec<Diagnostic>) {
        self.diagnostics.sort_by_key(Diagnostic::line);
        (self.outline, self.diagnostics)
    }

    /// Records the error at which an assembly stopped. Returns whether another would get further.
    pub fn note(&mut self, error: AssemblyError) -> bool {
        let AssemblyError { code, line: number, cause } = error;
        let statement = number.and_then(|number| self.lines.get(number)?.statement());
        let (number, statement) = match number.zip(statement) {
            Some(place) if code != ErrorCode::Overflow => place,
            _ => {
                let line = number.and_then(|number| self.origins.get(number).copied());
                self.add(Diagnostic::error(cause).with_code(code).on_line(line));
                return false;
            }
        };
        let line = self.origins[number];
        let first_definition = self.outline.definition(statement.label, line).map(|it| it.line);
        if let (ErrorCode::Symbol, Some(first)) = (code, first_definition)
            && first < line
        {
            self.report(number, code, format!("{cause}, on line {}", first + 1));
            self.drop_label(number, statement);
            return true;
        }
        if self.is_replaced[number] {
            // Even the placeholder fails, so its label is at fault.
            self.lines[number] = Line::Blank;
            return true;
        }
        self.note_bad_argument(number, name_used_by(statement.argument), code, cause);
        true
    }

    /// `name` is the one in the argument of the line that has failed, if it has one.
    fn note_bad_argument(&mut self, number: usize, name: &str, code: ErrorCode, mut cause: String) {
        let line = self.origins[number];
        let definition = self.outline.definition(name, line);
        let only_follows = definition.is_some_and(|label| label.has_error);
        let is_undefined = definition.is_none() && !name.is_empty();
        if let Some(address) = common_address(name).filter(|_| is_undefined) {
            cause += &format!(". For the machine's {name}, add the line {name} .= ${address}");
        } else if is_undefined {
            let labels = self.outline.visible_from(line).map(|label| label.name.as_str());
            cause = with_suggestion(cause, nearest(name, labels));
        }
        // All uses of a name that is missing are handled at once.
        let is_missing = code == ErrorCode::Symbol && (is_undefined || only_follows);
        let numbers = if is_missing { self.uses_of(name, line) } else { vec![number] };
        for number in numbers {
            if !only_follows {
                self.report(number, code, cause.clone());
            }
            self.replace(number);
        }
    }

    /// Returns the numbers of the lines that use `name` in the same scope as the text's `line`.
    fn uses_of(&self, name: &str, line: usize) -> Vec<usize> {
        let uses_it = |&number: &usize| {
            let argument = self.lines[number].statement().map_or("", |it| it.argument);
            is_same_name(name_used_by(argument), name)
                && self.outline.shares_scope(name, line, self.origins[number])
        };
        (0..self.lines.len()).filter(uses_it).collect()
    }

    fn report(&mut self, number: usize, code: ErrorCode, cause: String) {
        let line = Some(self.origins[number]);
        self.add(Diagnostic::error(cause).with_code(code).on_line(line));
    }

    /// The placeholder keeps the label and the start of a module, for the sake of other lines.
    fn replace(&mut self, number: usize) {
        let Some(statement) = self.lines[number].statement() else { return };
        if statement.operation == Operation::CONSTANT {
            self.outline.mark_error_on(self.origins[number]);
        }
        let is_module = statement.operation == Operation::MODULE;
        let operation = if is_module { Operation::MODULE } else { Operation::NO_OPERATION };
        self.lines[number] = Line::Statement(Statement { operation, argument: "", ..statement });
        self.is_replaced[number] = true;
    }

    /// A module needs a label, so it gets a dummy one that no source could contain.
    fn drop_label(&mut self, number: usize, statement: Statement<'a>) {
        const SPARE_NAMES: [&str; 4] = ["0SPARE", "1SPARE", "2SPARE", "3SPARE"];
        let is_unused = |name: &&str| self.lines.iter().all(|line| line.label() != Some(name));
        let spare = SPARE_NAMES.into_iter().find(is_unused);
        self.lines[number] = match (statement.operation, spare) {
            (Operation::MODULE, Some(label)) => Line::Statement(Statement { label, ..statement }),
            (Operation::MODULE | Operation::CONSTANT, _) => Line::Blank,
            _ => Line::Statement(Statement { label: "", ..statement }),
        };
    }
}
