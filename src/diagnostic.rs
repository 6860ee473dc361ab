//! Errors and warnings about a user's text, and how to show text safely in a terminal.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// A message may quote its input, which can be of any length.
const MAX_MESSAGE_LENGTH: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Severity {
    Error,
    Warning,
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
    /// The firmware's name for the error, such as `ERR: SYN`.
    pub code: Option<String>,
}

impl Diagnostic {
    pub fn error(message: impl fmt::Display) -> Self {
        let message = message.to_string();
        Self { severity: Severity::Error, file: None, span: None, message, code: None }
    }

    pub fn warning(message: impl fmt::Display) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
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

    pub fn with_code(self, code: impl fmt::Display) -> Self {
        Self { code: Some(code.to_string()), ..self }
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
        match &self.code {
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
