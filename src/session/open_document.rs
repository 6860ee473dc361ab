//! The interface to a document together with whatever ties it to the machine.

use std::path::Path;

use super::board::Board;
use super::document::Document;
use super::version::Version;
use crate::basic::program::BasicProgram;
use crate::debug::info::DebugInfo;
use crate::formats::{FileError, SaveError};

/// KRUSADER's mirror, BASIC's mirror and the standard document each implement this.
pub(super) trait OpenDocument {
    fn document(&self) -> &Document;

    fn document_mut(&mut self) -> &mut Document;

    fn take_versions(&mut self) -> Vec<Version>;

    fn code_state(&self, board: &Board) -> CodeState;

    /// Returns what is known of the document's code in the machine. `krusader` is what is known of
    /// KRUSADER's last assembly.
    fn debug_info(&self, board: &Board, krusader: DebugInfo) -> DebugInfo;

    /// Returns a number that changes when its program has been stored or read again.
    fn program_revision(&self) -> u64;

    /// Returns the document in the form that its firmware stores, if there is one for all of it.
    fn export(&self, _path: &Path, _board: &Board) -> Result<Option<Exported<'_>>, FileError> {
        Ok(None)
    }

    /// Fails if the text is not the user's real program, and so must not be saved.
    fn check_text(&self, _board: &Board) -> Result<(), SaveError> {
        Ok(())
    }
}

/// What code the machine has for a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CodeState {
    None,
    /// It is that of an earlier text.
    Stale,
    Current,
}

impl CodeState {
    pub(super) fn new(has_code: bool, is_current: bool) -> Self {
        match (has_code, is_current) {
            (false, _) => Self::None,
            (true, false) => Self::Stale,
            (true, true) => Self::Current,
        }
    }
}

pub(crate) enum Exported<'a> {
    /// The contents of the file.
    File(Vec<u8>),
    /// A program, which is saved as memory.
    Basic(&'a BasicProgram),
}
