//! BASIC's program in the machine. It is `None` until BASIC has been used.

use std::path::Path;

use super::Mirror;
use super::stored::{Access, StoredProgram};
use crate::basic::program::BasicProgram;
use crate::debug::info::DebugInfo;
use crate::firmware::basic::{
    is_at_prompt, is_current, is_reading_numbered_line, no_loops_or_calls,
};
use crate::formats::{Block, FileError, PlacementError, Program};
use crate::machine::Input;
use crate::session::board::Board;
use crate::session::board::basic::BasicStart;
use crate::session::board::loading::Placement;
use crate::session::document::Document;
use crate::session::language::basic::{merge, tables};
use crate::session::open_document::{CodeState, Exported, OpenDocument};
use crate::session::version::Version;
use crate::text::Text;

impl StoredProgram for Option<BasicProgram> {
    fn access(board: &Board) -> Access {
        if is_at_prompt(board.machine()) { Access::Prompt } else { Access::Elsewhere }
    }

    fn is_taking_a_line(board: &Board) -> bool {
        is_reading_numbered_line(board.machine())
    }

    fn read(board: &Board) -> Option<Self> {
        BasicProgram::in_machine(board.machine()).map(Some)
    }

    /// Lines that BASIC refuses are left out, as they are when they are typed.
    fn upload(text: &Text, board: &mut Board) -> Option<Self> {
        let file = Program::of_listing(text.as_str(), "".as_ref()).ok()?;
        let start = BasicStart::of_file(board.tracked(), &file).ok()??;
        let program = start.program?;
        board.place(&Placement::of_program(board.tracked(), &file).ok()?);
        store(&program, start.blocks, board);
        Some(Some(program))
    }

    fn reject(board: &mut Board) -> Self {
        BasicProgram::in_machine(board.machine())
    }

    fn restore(&self, board: &mut Board) -> bool {
        let Some(program) = self else { return false };
        let Ok(start) = BasicStart::with_program(board.machine(), program) else { return false };
        store(program, start.blocks, board);
        true
    }

    fn is_in(&self, board: &Board) -> bool {
        self.as_ref().is_some_and(|program| program.is_in(board.machine()))
    }

    fn is_empty(&self) -> bool {
        self.as_ref().is_none_or(|program| program.lines().bytes().is_empty())
    }

    /// Each typed line is synchronised separately, so only `SCR` or a cold start removes them all.
    fn is_edit_to(&self, new: &Self, _access: Access, _command: Option<char>) -> bool {
        !new.is_empty()
    }

    fn merge(&self, text: &Text, new: Self) -> (String, Self) {
        let [old_program, new_program] = [self, &new].map(|it| it.clone().unwrap_or_default());
        (merge::merged(text, &old_program, &new_program), new)
    }
}

impl OpenDocument for Mirror<Option<BasicProgram>> {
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
        CodeState::new(
            !self.program.is_empty(),
            self.current_program().is_some_and(|it| it.is_in(board)),
        )
    }

    /// KRUSADER's names and lines stay, as a program may call the code that they belong to.
    fn debug_info(&self, board: &Board, krusader: DebugInfo) -> DebugInfo {
        if !is_current(board.machine()) {
            return krusader;
        }
        let text = self.synced_text.as_ref().unwrap_or(self.document.text());
        let lines = tables::line_table(text, BasicProgram::in_machine(board.machine()).as_ref());
        let sources = tables::source_map(self.document.contents().path(), text, &lines).into();
        DebugInfo { sources, basic_lines: Some(lines), document: Some(0), ..krusader }
    }

    fn export(&self, _path: &Path, _board: &Board) -> Result<Option<Exported<'_>>, FileError> {
        Ok(self.current_program().and_then(Option::as_ref).map(Exported::Basic))
    }
}

/// A change that does not affect the stored lines, such as one to a comment, keeps the variables.
fn store(program: &BasicProgram, blocks: Vec<Block>, board: &mut Board) {
    if program.is_in(board.machine()) {
        return;
    }
    board.place(&Placement { blocks, ..Placement::default() });
    for (address, byte) in no_loops_or_calls(board.machine()) {
        board.apply_input(Input::Bytes(address, vec![byte]));
    }
}

/// Goes to BASIC's prompt. `program` is the one that BASIC last had.
pub(in crate::session) fn go_to_prompt(
    board: &mut Board,
    program: Option<&BasicProgram>,
) -> Result<(), PlacementError> {
    if !is_at_prompt(board.machine()) {
        board.start_basic(&BasicStart::resuming(board.machine(), program)?);
    }
    Ok(())
}
