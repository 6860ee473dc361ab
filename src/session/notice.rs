//! What a session has to tell the user.

use std::fmt::Display;

use super::document::HistoryReason;
use crate::krusader::errors::ErrorCode;

/// A library user never collects notices, so only the newest are kept.
const MOST_KEPT: usize = 64;

/// Something that happened, for the front end to tell the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Notice {
    Info(String),
    Warning(String),
    /// The text of a macro's `Say`.
    Caption(String),
    /// KRUSADER has printed an error.
    Error(ErrorCode),
    /// KRUSADER has finished an assembly, well or badly.
    Assembled,
    /// The machine has taken lines from the document, which an undo brings back.
    LinesLost(HistoryReason),
    /// A load has overwritten the machine's copy of the document. The text is unchanged.
    SourceOverwritten,
    /// Keys are queued, and the program has not waited for one in a long time.
    KeysHeld,
    /// The program listens to a tape that has ended, or to none.
    NothingToRead {
        has_tape: bool,
    },
}

/// The notices that the front end has not collected yet, oldest first.
#[derive(Default)]
pub(super) struct Notices(Vec<Notice>);

impl Notices {
    pub fn push(&mut self, notice: Notice) {
        if self.0.len() == MOST_KEPT {
            self.0.remove(0);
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
