//! Errors and warnings about a user's text, and how to show text safely in a terminal.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use unicode_width::UnicodeWidthStr;

/// A message may quote its input, which can be of any length.
const MAX_MESSAGE_LENGTH: usize = 400;
const MAX_QUOTE_LENGTH: usize = 160;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Severity {
    Error,
    Warning,
    Note,
}

/// A line of a text, or a part of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TextSpan {
    /// The index of the line, from 0.
    pub line: usize,
    /// Byte offsets within the line, or `None` for the whole line.
    pub columns: Option<Range<usize>>,
}

/// An error or a warning about a text. It is displayed as `FILE:LINE: error: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic {
    pub severity: Severity,
    pub file: Option<PathBuf>,
    /// `None` if the message is about the whole text.
    pub span: Option<TextSpan>,
    pub message: String,
    /// It is boxed because most diagnostics have none, and they are passed around as errors.
    details: Option<Box<Details>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Details {
    /// The firmware's name for the error, such as `ERR: SYN`.
    code: Option<String>,
    /// The line that the span is in.
    quote: Option<String>,
    help: Option<String>,
    /// Other places that matter, such as the macro calls that lead here, innermost first.
    notes: Vec<Diagnostic>,
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl fmt::Display) -> Self {
        Self { severity, file: None, span: None, message: message.to_string(), details: None }
    }

    pub fn error(message: impl fmt::Display) -> Self {
        Self::new(Severity::Error, message)
    }

    pub fn warning(message: impl fmt::Display) -> Self {
        Self::new(Severity::Warning, message)
    }

    /// Sets the line, counted from 0. `None` stands for the whole text.
    pub fn on_line(self, line: impl Into<Option<usize>>) -> Self {
        Self { span: line.into().map(|line| TextSpan { line, columns: None }), ..self }
    }

    /// Narrows the span to some bytes of its line. It follows [`on_line`](Self::on_line).
    pub fn in_columns(self, columns: Range<usize>) -> Self {
        Self { span: self.span.map(|span| TextSpan { columns: Some(columns), ..span }), ..self }
    }

    pub fn in_file(self, path: impl Into<PathBuf>) -> Self {
        Self { file: Some(path.into()), ..self }
    }

    pub fn with_code(mut self, code: impl fmt::Display) -> Self {
        self.details.get_or_insert_default().code = Some(code.to_string());
        self
    }

    /// Keeps the text of its line, for [`render`](Self::render) to show.
    pub fn quoting(mut self, line: &str) -> Self {
        self.details.get_or_insert_default().quote = Some(line.to_owned());
        self
    }

    pub fn with_help(mut self, help: impl fmt::Display) -> Self {
        self.details.get_or_insert_default().help = Some(help.to_string());
        self
    }

    pub fn with_note(mut self, note: Self) -> Self {
        self.details.get_or_insert_default().notes.push(note);
        self
    }

    pub fn code(&self) -> Option<&str> {
        self.details.as_ref()?.code.as_deref()
    }

    pub fn help(&self) -> Option<&str> {
        self.details.as_ref()?.help.as_deref()
    }

    pub fn notes(&self) -> &[Self] {
        self.details.as_ref().map_or(&[], |details| &details.notes)
    }

    /// Returns it in full: the message, the line with a mark under the span, the help and the notes.
    pub fn render(&self) -> String {
        let mut text = self.to_string();
        let quote = self.details.as_ref().and_then(|details| details.quote.as_deref());
        if let (Some(quote), Some(TextSpan { line, columns })) = (quote, &self.span) {
            let columns = columns.clone().unwrap_or(0..0);
            let before = quote.get(..columns.start).unwrap_or_default();
            if let Some(file) = &self.file {
                let place =
                    format!("{}:{}:{}", path_name(file), line + 1, before.chars().count() + 1);
                text = format!("{place}: {}: {}", self.severity, self.description());
            }
            text += &marked_line(quote, *line, before, quote.get(columns).unwrap_or_default());
        }
        if let Some(help) = self.help() {
            text += &format!("\n      = help: {}", excerpt(help, MAX_MESSAGE_LENGTH));
        }
        self.notes().iter().fold(text, |text, note| format!("{text}\n{}", note.render()))
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Returns the index of the line, from 0.
    pub fn line(&self) -> Option<usize> {
        self.span.as_ref().map(|span| span.line)
    }

    /// Returns `FILE:LINE: message`, for output that shows the severity in some other way.
    pub fn without_severity(&self) -> String {
        self.location() + &self.description()
    }

    fn description(&self) -> String {
        let message = excerpt(&self.message, MAX_MESSAGE_LENGTH);
        match self.code() {
            Some(code) => format!("{code}: {message}"),
            None => message,
        }
    }

    fn location(&self) -> String {
        match (self.file.as_deref().map(path_name), self.line()) {
            (Some(file), Some(line)) => format!("{file}:{}: ", line + 1),
            (Some(file), None) => format!("{file}: "),
            (None, Some(line)) => format!("line {}: ", line + 1),
            (None, None) => String::new(),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}: {}", self.location(), self.severity, self.description())
    }
}

/// Returns `line` with its number, and a row that marks the part `marked`, which follows `before`.
fn marked_line(line: &str, index: usize, before: &str, marked: &str) -> String {
    let shown = |text: &str| printable(text).replace('\t', "    ");
    // A long line is cut, so that the mark stays in sight.
    let skipped = shown(before).chars().count().saturating_sub(MAX_QUOTE_LENGTH / 2);
    let cut =
        |text: &str| shown(text).chars().skip(skipped).take(MAX_QUOTE_LENGTH).collect::<String>();
    let mut rows = format!("\n{:>5} | {}", index + 1, cut(line).trim_end());
    if !marked.is_empty() {
        let mark = "^".repeat(shown(marked).width().clamp(1, MAX_QUOTE_LENGTH / 2));
        rows += &format!("\n      | {}{mark}", " ".repeat(cut(before).width()));
    }
    rows
}

/// Returns the one of `known` that `word` is most likely a misspelling of.
pub(crate) fn nearest<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_ascii_uppercase();
    let max_edits = if word.len() > 4 { 2 } else { 1 };
    let mut candidates = Vec::new();
    for name in
        known.filter(|name| name.len().abs_diff(word.len()) <= max_edits && name.len() < 100)
    {
        let upper = name.to_ascii_uppercase();
        let edits = strsim::osa_distance(&word, &upper);
        if edits <= max_edits && edits < word.len() {
            // At equal distance, swapped letters are a likelier mistake than wrong ones.
            let wrong_letters = word.chars().filter(|&letter| !upper.contains(letter)).count();
            candidates.push((edits, wrong_letters, name));
        }
    }
    candidates.into_iter().min().map(|(.., name)| name)
}

/// Replaces every character that a terminal would act on, except line ends and tabs.
pub(crate) fn printable(text: &str) -> String {
    let is_unsafe = |c: char| {
        c.is_control() && c != '\n' && c != '\t'
            || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    text.replace(is_unsafe, "\u{FFFD}")
}

/// Returns `text` as one printable line, cut in the middle if it is longer than `max_length`.
pub(crate) fn excerpt(text: &str, max_length: usize) -> String {
    let line: Vec<char> = printable(text).replace(['\n', '\t'], " ").chars().collect();
    if line.len() <= max_length {
        return line.into_iter().collect();
    }
    let half = max_length.saturating_sub(1) / 2;
    line[..half].iter().chain(&['…']).chain(&line[line.len() - half..]).collect()
}

/// Returns a path as one printable line.
pub(crate) fn path_name(path: &Path) -> String {
    excerpt(&path.to_string_lossy(), usize::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_diagnostic_shows_as_much_of_its_location_as_is_known() {
        let error = Diagnostic::error("bad");
        assert_eq!(error.to_string(), "error: bad");
        assert_eq!(error.clone().on_line(0).to_string(), "line 1: error: bad");
        assert_eq!(error.in_file("a.asm").to_string(), "a.asm: error: bad");
        let warning = Diagnostic::warning("odd").on_line(2).in_columns(1..4).in_file("a.asm");
        assert_eq!(warning.to_string(), "a.asm:3: warning: odd");
        assert_eq!(warning.without_severity(), "a.asm:3: odd");
        assert_eq!(warning.span, Some(TextSpan { line: 2, columns: Some(1..4) }));
    }

    #[test]
    fn control_characters_in_the_name_or_the_message_are_replaced() {
        let shown = Diagnostic::error("\x1Bc\nx").in_file("a\x07\n").to_string();
        assert_eq!(shown, "a\u{FFFD} : error: \u{FFFD}c x");
    }
}
