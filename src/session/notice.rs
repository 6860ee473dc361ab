//! Events that a session reports to the user.

use std::fmt::Display;

use super::document::HistoryReason;
use crate::debug::checks::Finding;
use crate::diagnostic::Diagnostic;
use crate::krusader::errors::ErrorCode;

/// A library user never collects notices, so only the newest are kept. Findings are all kept,
/// as there is at most one of each kind for a place.
const MAX_NOTICES: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Notice {
    Info(String),
    Warning(String),
    /// A warning or a note about a standard source that was loaded.
    Diagnostic(Diagnostic),
    /// A mistake that the checks have found without a screen, where the machine runs on.
    Finding(Finding),
    /// The text of a macro's `Say`.
    Caption(String),
    /// KRUSADER has printed an error.
    Error(ErrorCode),
    /// KRUSADER has finished an assembly, with or without errors.
    Assembled,
    /// The machine has removed lines from the document. Undo restores them.
    LinesLost(HistoryReason),
    /// A load has overwritten the machine's copy of the document. The text is unchanged.
    SourceOverwritten,
    /// Keys are queued, and the program has not waited for one in a long time.
    KeysBlocked,
    /// The program is reading past the end of the tape, or with no tape inserted.
    NothingToRead {
        has_tape: bool,
    },
}

/// The notices that the front end has not collected yet, oldest first.
#[derive(Default)]
pub(super) struct Notices(Vec<Notice>);

impl Notices {
    pub fn push(&mut self, notice: Notice) {
        if self.0.len() >= MAX_NOTICES
            && let Some(oldest) = self.0.iter().position(|it| !matches!(it, Notice::Finding(_)))
            && !matches!(notice, Notice::Finding(_))
        {
            self.0.remove(oldest);
        }
        self.0.push(notice);
    }

    pub fn info(&mut self, text: impl Display) {
        self.push(Notice::Info(text.to_string()));
    }

    pub fn warn(&mut self, text: impl Display) {
        self.push(Notice::Warning(text.to_string()));
    }

    pub fn take(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.0)
    }
}
