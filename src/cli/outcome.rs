//! The result of a command, and printing to standard output and standard error.

use std::error::Error;
use std::io::{self, Write};

use crate::diagnostic::Diagnostic;
use crate::formats::plain_text;
use crate::session::{Notice, Session};

/// Why a command did not succeed.
pub(super) enum CommandError {
    /// The job ran, and failed: status 1.
    Job(String),
    /// Bad usage or unusable input: status 2.
    Input(String),
    /// Unusable input, with a message in which each error already says `error:`: status 2.
    Unreadable(String),
}

/// Returns the error for bad usage or unusable input.
pub(super) fn bad_input(message: impl Into<String>) -> CommandError {
    CommandError::Input(message.into())
}

impl<E: Error> From<E> for CommandError {
    fn from(error: E) -> Self {
        Self::Input(error.to_string())
    }
}

pub(super) type Outcome = Result<(), CommandError>;

/// A run in which `--check` has found a mistake is a job that has failed.
pub(super) fn outcome_of_checks(session: &Session) -> Outcome {
    match session.debugger().finding_count() {
        0 => Ok(()),
        count => Err(CommandError::Job(format!(
            "--check found {}",
            plain_text::counted(count, "mistake")
        ))),
    }
}

/// Writes to standard output. Returns `false` if its reader has closed the pipe.
pub(super) fn print(bytes: &[u8]) -> Result<bool, CommandError> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(bad_input(format!("standard output cannot be written: {error}"))),
    }
}

/// Prints a line on standard error.
pub(super) fn eprint(message: &str) {
    writeln!(io::stderr(), "{}", plain_text::printable(message)).ok();
}

pub(super) fn print_note(message: &str) {
    eprint(&format!("note: {message}"));
}

/// Returns each diagnostic in full, with its line and a mark under its span.
pub(super) fn rendered(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(Diagnostic::render).collect::<Vec<_>>().join("\n")
}

pub(super) fn print_warnings(warnings: &[Diagnostic]) {
    for warning in warnings {
        print_note(&warning.without_severity());
    }
}

pub(super) fn print_notices(session: &mut Session) {
    for text in session.take_notices().into_iter().filter_map(notice_text) {
        eprint(&text);
    }
}

/// Returns the text of a notice that matters without a screen.
pub(super) fn notice_text(notice: Notice) -> Option<String> {
    match notice {
        Notice::Warning(text) => Some(format!("note: {text}")),
        Notice::Diagnostic(diagnostic) => Some(diagnostic.render()),
        Notice::Finding(finding) => Some(finding.to_string()),
        _ => None,
    }
}
