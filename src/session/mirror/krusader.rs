//! KRUSADER's source in the machine.

use std::path::Path;

use super::Mirror;
use super::stored::{Access, StoredProgram};
use crate::debug::info::DebugInfo;
use crate::debug::sources::{SourceFile, SourceMap};
use crate::firmware::KrusaderBuild;
use crate::formats::{FileError, PlacementError, SaveError};
use crate::krusader::prompt::Prompt;
use crate::krusader::tokens::Source;
use crate::session::board::loading::Placement;
use crate::session::board::{Board, Reader};
use crate::session::document::Document;
use crate::session::language::krusader::{Tokenised, tables};
use crate::session::open_document::{CodeState, Exported, OpenDocument};
use crate::session::version::Version;
use crate::text::Text;

impl StoredProgram for Tokenised {
    fn access(board: &Board) -> Access {
        match board.reader() {
            Reader::Krusader(Prompt::Shell) => Access::Prompt,
            Reader::Krusader(Prompt::Editor(_) | Prompt::Pager) => Access::Editor,
            Reader::Monitor => Access::Monitor,
            _ => Access::Elsewhere,
        }
    }

    fn is_taking_a_line(board: &Board) -> bool {
        Self::access(board) == Access::Editor
    }

    fn read(board: &Board) -> Option<Self> {
        board.tracked().workspace()?.read_source(board.machine()).map(Self::of_source)
    }

    fn upload(text: &Text, board: &mut Board) -> Option<Self> {
        let tracked = board.tracked();
        let room = tracked.workspace().map_or(usize::MAX, |it| it.source_room().size());
        if Self::cannot_fit(text, room) || tracked.has_foreign_tokens() {
            return None;
        }
        let whole = Self::of_text(text, tracked.edition());
        let stored = store(&whole.source, board)?;
        Some(whole.stored_as(stored))
    }

    /// The old source must not stay, or `A` would assemble a program that the pane does not show.
    fn reject(board: &mut Board) -> Self {
        Self::of_source(store(&Self::placeholder().source, board).unwrap_or_default())
    }

    fn close_editor(board: &mut Board) {
        if let Some(build) = board.tracked().build {
            board.jump(build.firmware().shell);
        }
    }

    fn restore(&self, board: &mut Board) -> bool {
        self.is_in(board) || store(&self.source, board).is_some() && self.is_in(board)
    }

    fn is_in(&self, board: &Board) -> bool {
        board.tracked().workspace().is_some_and(|it| it.holds(board.machine(), &self.source))
    }

    fn is_empty(&self) -> bool {
        self.source.is_empty()
    }

    fn is_recovered_as(&self, found: &Self) -> bool {
        self.source == found.source
    }

    fn is_edit_to(&self, _new: &Self, access: Access, command: Option<char>) -> bool {
        match command {
            Some(letter) => matches!(letter, 'I' | 'E' | 'X'),
            None => access == Access::Editor,
        }
    }

    fn merge(&self, text: &Text, new: Self) -> (String, Self) {
        self.merge_source(text, new.source)
    }

    fn tokens(&self) -> Option<Source> {
        Some(self.source.clone())
    }
}

impl Mirror<Tokenised> {
    /// Returns the program, if the machine's last assembly is of the present text.
    fn assembled_program(&self, board: &Board) -> Option<&Tokenised> {
        let assembly = board.tracked().assembly.as_ref()?;
        self.current_program().filter(|program| program.source == assembly.source)
    }

    /// Returns what is known of the last assembly. It has a source file only while that is current.
    pub(in crate::session) fn last_assembly(&self, board: &Board) -> DebugInfo {
        let text = self.document.text();
        let Some(program) = self.assembled_program(board) else {
            return tables::debug_info(board.tracked(), text, &[]);
        };
        let info = tables::debug_info(board.tracked(), text, &program.origins);
        let file = SourceFile::new(self.document.contents().path(), text.clone());
        DebugInfo { sources: SourceMap::of_lines(file, &info.lines).into(), ..info }
    }
}

impl OpenDocument for Mirror<Tokenised> {
    fn document(&self) -> &Document {
        &self.document
    }

    fn document_mut(&mut self) -> &mut Document {
        &mut self.document
    }

    fn take_versions(&mut self) -> Vec<Version> {
        self.drain_versions()
    }

    fn program_revision(&self) -> u64 {
        self.revision
    }

    fn code_state(&self, board: &Board) -> CodeState {
        CodeState::new(board.tracked().assembly.is_some(), self.assembled_program(board).is_some())
    }

    fn debug_info(&self, _board: &Board, krusader: DebugInfo) -> DebugInfo {
        DebugInfo { document: krusader.sources.files().first().map(|_| 0), ..krusader }
    }

    fn export(&self, path: &Path, board: &Board) -> Result<Option<Exported<'_>>, FileError> {
        let source = match self.current_program() {
            Some(program) => program.source.clone(),
            None => Tokenised::of_any_text(self.document.text()).source,
        };
        let location = match board.tracked().workspace() {
            Some(workspace) => workspace.source,
            None => KrusaderBuild::Rom.firmware().source_home(&board.settings().krusader),
        };
        Ok(Some(Exported::File(board.encode_source(&source, location, path)?)))
    }

    /// The text may be only a listing of tokens that k1 cannot read.
    fn check_text(&self, board: &Board) -> Result<(), SaveError> {
        let Some(program) = self.current_program() else { return Ok(()) };
        if board.tracked().has_foreign_tokens() {
            return Err(SaveError::ForeignTokens);
        }
        program
            .source
            .first_unknown_line()
            .map_or(Ok(()), |line| Err(SaveError::UnknownToken(line)))
    }
}

/// Returns `source` as the machine now holds it, which may be without its comments.
fn store(source: &Source, board: &mut Board) -> Option<Source> {
    let placement = Placement::of_source(board.tracked(), source).ok()?;
    for input in placement.inputs() {
        board.apply_input(input);
    }
    placement.source().cloned()
}

/// Goes to KRUSADER's prompt. If another program has destroyed `source`, it is put back first.
/// After BASIC, even a valid source in memory is not trusted, as the two share memory.
pub(in crate::session) fn go_to_prompt(
    board: &mut Board,
    source: &Source,
    is_after_basic: bool,
) -> Result<(), PlacementError> {
    let firmware = board.tracked().build.ok_or(PlacementError::NoKrusader)?.firmware();
    if board.tracked().is_at_prompt() {
        return Ok(());
    }
    // Only k1's own BASIC leaves KRUSADER's pointers in zero page alone.
    let has_pointers = !is_after_basic || crate::firmware::basic::is_ours(board.machine());
    let found = Tokenised::read(board).filter(|_| has_pointers).map(|found| found.source);
    let is_lost =
        !source.is_empty() && (found.is_none() || is_after_basic && found.as_ref() != Some(source));
    if is_lost {
        board.place(&Placement::restoring(board.tracked(), source)?);
    }
    board.jump(if is_lost || found.is_some() { firmware.shell } else { firmware.origin });
    Ok(())
}
