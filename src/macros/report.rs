//! Syntax errors as a compiler shows them: place, message, and the line with the fault underlined.

use std::fmt;
use std::path::PathBuf;

use super::words::SyntaxError;
use crate::formats::plain_text;

/// How much of a long line is shown on each side of the fault's start.
const CONTEXT: usize = 60;

/// All the syntax errors in a macro.
#[derive(Debug, thiserror::Error)]
pub(crate) struct SyntaxErrors {
    pub(super) path: PathBuf,
    /// Each error, after the number and the text of its line.
    pub(super) errors: Vec<(usize, String, SyntaxError)>,
}

impl fmt::Display for SyntaxErrors {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let report =
            |(number, line, SyntaxError { columns, message }): &(usize, String, SyntaxError)| {
                let skipped = columns.start.saturating_sub(CONTEXT);
                let shown: String = line.chars().skip(skipped).take(2 * CONTEXT).collect();
                format!(
                    "{}:{number}:{}: {}\n    {}\n    {}{}",
                    plain_text::name(&self.path),
                    columns.start + 1,
                    plain_text::excerpt(message, 400),
                    plain_text::excerpt(&shown, usize::MAX),
                    " ".repeat(columns.start - skipped),
                    "^".repeat(columns.len().min(CONTEXT)),
                )
            };
        f.write_str(&self.errors.iter().map(report).collect::<Vec<_>>().join("\n"))
    }
}
