//! The user's BASIC program: a document of its own, kept in step with the lines in the machine.
//!
//! BASIC and KRUSADER share memory, so each keeps its program here while the other runs.

mod checker;
mod merge;

use super::board::basic::BasicStart;
use super::board::loading::Placement;
use super::board::{Board, Reader};
use super::document::{Contents, Document, Draft, Home, Language, Link, Loss};
use crate::basic::program::BasicProgram;
use crate::basic::text;
use crate::firmware::BASIC_SOCKET;
use crate::firmware::basic as firmware;
use crate::formats::{FileError, PlacementError, Program};
use crate::machine::Input;

pub(super) use checker::Checker;

/// All of BASIC that is saved with a machine.
#[derive(Clone, Debug)]
pub(crate) struct BasicDraft {
    pub draft: Draft,
    pub program: Option<BasicProgram>,
    pub is_active: bool,
}

impl Default for BasicDraft {
    fn default() -> Self {
        Self { draft: in_step(Contents::blank(Language::Basic)), program: None, is_active: false }
    }
}

impl BasicDraft {
    /// Brings a board that has just been switched on to BASIC, if that is where the user was.
    pub(super) fn resume_on(&self, board: &mut Board) {
        if self.is_active
            && let Ok(start) = BasicStart::resuming(board.machine(), self.program.as_ref())
        {
            board.start_basic(&start);
        }
    }
}

fn in_step(contents: Contents) -> Draft {
    Draft { contents, ..Draft::default() }
}

fn listed(program: &BasicProgram, home: Home) -> Contents {
    Contents { language: Language::Basic, ..Contents::unsaved(&text::write(program), home) }
}

pub(super) struct BasicSide {
    document: Document,
    /// The program that the machine had when it was last looked at or given one.
    program: Option<BasicProgram>,
    is_active: bool,
}

impl Default for BasicSide {
    fn default() -> Self {
        Self { document: Document::for_basic(), program: None, is_active: false }
    }
}

impl BasicSide {
    pub fn document(&self) -> &Document {
        &self.document
    }

    pub fn document_mut(&mut self) -> &mut Document {
        &mut self.document
    }

    pub fn program(&self) -> Option<&BasicProgram> {
        self.program.as_ref()
    }

    /// Whether the user was in BASIC more lately than in KRUSADER.
    pub fn is_active(&self) -> bool {
        self.is_active
    }

    /// Whether KRUSADER's pointers cannot be believed. Only k1's own BASIC leaves them alone.
    pub fn uses_all_of_zero_page(&self, board: &Board) -> bool {
        self.is_active && !firmware::is_ours(board.machine())
    }

    pub fn leave(&mut self) {
        self.is_active = false;
    }

    pub fn draft(&self) -> BasicDraft {
        let draft = self.document.draft().clone();
        BasicDraft { draft, program: self.program.clone(), is_active: self.is_active }
    }

    pub fn replace(&mut self, new: BasicDraft, loss: Loss) {
        self.document.replace(new.draft, loss);
        self.program = new.program;
        self.is_active = new.is_active;
    }

    /// Goes to BASIC with what `file` has for it, which becomes the document.
    pub fn load(&mut self, board: &mut Board, file: &Program, start: BasicStart) {
        board.start_basic(&start);
        let of_dump = |program| listed(program, Home::named_after(&file.path, Language::Basic));
        let contents = Contents::of_program(file).or(start.program.as_ref().map(of_dump));
        let draft = in_step(contents.unwrap_or(Contents::blank(Language::Basic)));
        self.replace(BasicDraft { draft, program: start.program, is_active: true }, Loss::Load);
    }

    /// Goes to BASIC's prompt, with the program that it last had.
    pub fn resume(&mut self, board: &mut Board) -> Result<(), PlacementError> {
        if !firmware::is_at_prompt(board.machine()) {
            board.start_basic(&BasicStart::resuming(board.machine(), self.program.as_ref())?);
        }
        self.is_active = true;
        Ok(())
    }

    /// Returns what is to be typed at the prompt to run the document.
    pub fn keys_to_run(&self, board: &Board) -> Result<String, FileError> {
        let file = self.as_file()?;
        let start = BasicStart::of_file(board.tracked(), &file)?;
        let run = if file.keys().is_empty() { "RUN\n" } else { file.keys() };
        Ok(start.map(|start| start.keys).unwrap_or_default() + run)
    }

    fn as_file(&self) -> Result<Program, FileError> {
        let contents = self.document.contents();
        Program::of_listing(contents.text.as_str(), contents.name_or_usual().as_ref())
    }

    /// Gives BASIC the text if that is newer than its program, and if it is at its prompt. As when
    /// they are typed, lines that it refuses are left out.
    pub fn send(&mut self, board: &mut Board) {
        if self.document.link() != Link::Ahead || !firmware::is_at_prompt(board.machine()) {
            return;
        }
        let Some((placement, start)) = self.place_text(board) else {
            return self.document.note_link(Link::Refused);
        };
        board.place(&placement);
        // A change to a comment leaves the variables as they are.
        if !start.program.as_ref().is_some_and(|program| program.is_in(board.machine())) {
            board.place(&Placement { blocks: start.blocks, ..Placement::default() });
            for (address, byte) in firmware::no_loops_or_calls(board.machine()) {
                board.give(Input::Bytes(address, vec![byte]));
            }
        }
        self.program = start.program;
        self.document.note_link(Link::InStep);
    }

    fn place_text(&self, board: &Board) -> Option<(Placement, BasicStart)> {
        let file = self.as_file().ok()?;
        let start = BasicStart::of_file(board.tracked(), &file).ok()??;
        start.program.as_ref()?;
        Some((Placement::of_program(board.tracked(), &file).ok()?, start))
    }

    /// Notes that the machine has gone back in time. That undoes what was typed at BASIC, but not
    /// what was written in the pane.
    pub fn note_rewind(&mut self, board: &Board) {
        let is_held = self.program.as_ref().is_some_and(|program| program.is_in(board.machine()));
        if !is_held && !self.document.was_last_changed_by_firmware() {
            self.document.resend();
        }
    }

    /// Takes the program from the machine. Only at the prompt is it sure not to be on the move.
    /// Returns whether the document is now another one.
    pub fn follow(&mut self, board: &Board) -> bool {
        let machine = board.machine();
        match board.reader() {
            Reader::Basic if BASIC_SOCKET.contains(machine.pc()) => self.is_active = true,
            Reader::Krusader(_) if machine.is_waiting() => self.is_active = false,
            _ => return false,
        }
        let is_known = || self.program.as_ref().is_some_and(|program| program.is_in(machine));
        if !self.is_active || !firmware::is_at_prompt(machine) || is_known() {
            return false;
        }
        if self.document.link() == Link::Ahead {
            return false;
        }
        let Some(new) = BasicProgram::in_machine(machine) else { return false };
        let old = self.program.replace(new.clone()).unwrap_or_default();
        // After SCR, saving must not empty the file of the program that was there.
        if merge::is_another_program(&old, &new) {
            self.document.start_afresh(listed(&new, Home::Untitled));
            return true;
        }
        let merged = merge::merged(self.document.text(), &old, &new);
        self.document.follow_text(&merged);
        false
    }
}
