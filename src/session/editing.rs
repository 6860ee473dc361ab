//! Changing the document, and keeping it and KRUSADER's source in step with each other.

use std::path::Path;

use super::Session;
use super::action::{ActionError, Launching};
use super::assembler::Assembler;
use super::basic::Checker;
use super::board::Reader;
use super::board::loading::Placement;
use super::debugger::Motion;
use super::document::{
    Change, Contents, Direction, Document, Draft, Edit, Home, Language, Link, Loss, Text, Tokenised,
};
use super::notice::Notice;
use crate::firmware::basic::on_a_fresh_line;
use crate::formats::{FileError, LoadError, PlacementError, Program};
use crate::krusader::prompt::Prompt;
use crate::krusader::tokens::Source;
use crate::machine::{Cycles, Span};

/// Tokenising a long text takes time, so while someone types it is put off until they pause for
/// this long, or until KRUSADER gets a key.
const SENDING_DELAY: Cycles = Cycles(300_000);

/// Changes to the document.
impl Session {
    fn document_mut(&mut self) -> &mut Document {
        if self.is_in_basic() { self.basic.document_mut() } else { &mut self.document }
    }

    pub(super) fn edit(&mut self, mut edit: Edit) {
        let before = self.document().text().clone();
        edit.range = before.clamp_range(&edit.range);
        self.macros.record_edit(&edit, &before, self.board.now());
        let lines = self.lines_of_breakpoints();
        self.document_mut().edit(edit.clone());
        self.move_breakpoints(&lines, &before, &edit);
        self.after_editing();
    }

    /// A recording gets the outcome, so that it does not depend on what there was to undo.
    pub(super) fn undo_or_redo(&mut self, direction: Direction) -> Result<(), ActionError> {
        let lines = self.lines_of_breakpoints();
        let before = self.document().text().clone();
        let changes = self.document_mut().step(direction);
        if changes.is_empty() {
            return Err(ActionError::NoStep(direction));
        }
        if changes.iter().any(|change| matches!(change, Change::Replace(_))) {
            self.macros.record_document(&self.document().contents().clone(), self.board.now());
        } else {
            let edit = before.edit_to(self.document().text().as_str());
            self.macros.record_edit(&edit, &before, self.board.now());
            self.move_breakpoints(&lines, &before, &edit);
        }
        self.after_editing();
        Ok(())
    }

    /// The machine goes over to the text's language, as the pane shows the one that is in use.
    pub(super) fn open_document(
        &mut self,
        contents: Contents,
        loss: Loss,
    ) -> Result<(), ActionError> {
        match contents.language {
            Language::Basic => self.basic.resume(&mut self.board).map_err(ActionError::Source)?,
            Language::Krusader if self.is_in_basic() && self.tracked().build.is_some() => {
                self.start_krusader()?
            }
            Language::Krusader => self.basic.leave(),
        }
        self.macros.record_document(&contents, self.board.now());
        let held = self.document().draft().held.clone();
        self.document_mut().replace(Draft { contents, held, link: Link::Ahead }, loss);
        self.after_editing();
        Ok(())
    }

    pub(super) fn save_document(&mut self, path: &Path) -> Result<(), FileError> {
        self.document_mut().save(path)?;
        self.macros.record_save(&self.document().contents().clone(), self.board.now());
        Ok(())
    }

    /// In the workstation, a text that the machine cannot take can still be worked on.
    pub(super) fn open_unplaced(
        &mut self,
        program: &Program,
        why: FileError,
    ) -> Result<(), ActionError> {
        let can_be_mended = matches!(
            why.as_load_error(),
            Some(
                LoadError::Listing(_)
                    | LoadError::Placement(
                        PlacementError::NoRoom { .. } | PlacementError::Edition(_),
                        _
                    )
            )
        );
        match Contents::of_program(program) {
            Some(contents) if can_be_mended && self.board.is_workstation() => {
                self.open_document(contents, Loss::Load)?;
                self.notices.warn(format!("{why}. It is open in the source pane"));
                Ok(())
            }
            _ => Err(why.into()),
        }
    }

    /// Makes a document of `program`, whose source the machine has just been given as `held`.
    pub(super) fn take_document_from(&mut self, program: &Program, held: Source) {
        let draft = match Contents::of_program(program) {
            Some(contents) => {
                let whole = Tokenised::of_text(&contents.text, held.edition());
                Draft { contents, held: whole.held_as(held), link: Link::InStep }
            }
            None => Draft::of_source(held, Home::named_after(&program.path, Language::Krusader)),
        };
        self.document.replace(draft, Loss::Load);
        self.basic.leave();
    }

    /// Types `A` and `R` at KRUSADER, once a spare machine has shown that there is no error.
    pub(super) fn assemble_and(&mut self, launching: Launching) -> Result<(), ActionError> {
        if self.is_in_basic() {
            return self.run_basic();
        }
        if self.tracked().build.is_none() {
            return Err(ActionError::NoKrusader);
        }
        let assembler = Assembler::new(self.settings(), self.tracked().workspace())?;
        let report = assembler.check(self.document.text().clone());
        if let Some(first) = report.errors().next() {
            return Err(ActionError::HasErrors(first.clone()));
        }
        let (address, argument) = report.entry().ok_or(ActionError::NoCode)?;
        self.macros.stop_playing();
        self.start_krusader()?;
        self.type_text(&format!("A\nR {argument}\n"));
        self.set_paused(false);
        if launching == Launching::Debug {
            self.debugger.begin_step(Motion::To(address), self.board.machine());
        }
        Ok(())
    }

    /// Types `RUN` at BASIC, once a spare machine has taken every line.
    fn run_basic(&mut self) -> Result<(), ActionError> {
        let report = Checker::new(self.tracked()).check(self.document().text().clone());
        if let Some(first) = report.errors().next() {
            return Err(ActionError::HasErrors(first.clone()));
        }
        let keys = self.basic.keys_to_run(&self.board)?;
        self.macros.stop_playing();
        self.start_basic()?;
        self.type_text(&on_a_fresh_line(self.machine(), &keys));
        self.set_paused(false);
        Ok(())
    }

    /// KRUSADER's editor and its pager hold pointers into the source that is about to be replaced.
    fn after_editing(&mut self) {
        let holds_pointers =
            matches!(self.tracked().prompt(), Some(Prompt::Editor(_) | Prompt::Pager));
        if holds_pointers && let Some(build) = self.tracked().build {
            self.typist.cancel();
            self.board.jump(build.firmware().shell);
        }
        let due = self.board.now() + SENDING_DELAY;
        self.document_mut().put_off_sending(due);
    }

    /// Returns each breakpoint that is on a line, by its index, with the line of text that it is on.
    fn lines_of_breakpoints(&self) -> Vec<(usize, usize)> {
        if self.is_in_basic()
            || !self.breakpoints().iter().any(|breakpoint| breakpoint.is_on_a_line())
        {
            return Vec::new();
        }
        let Tokenised { source, origins } = self.document.draft().tokenised();
        let mut lines = Vec::new();
        for (index, breakpoint) in self.breakpoints().iter().enumerate() {
            if let Some(number) = breakpoint.line_in(&source)
                && let Some(&line) = origins.get(number)
            {
                lines.push((index, line));
            }
        }
        lines
    }

    /// Keeps breakpoints on their `lines` of the text `before`, now that `edit` has been made to it.
    fn move_breakpoints(&mut self, lines: &[(usize, usize)], before: &Text, edit: &Edit) {
        if lines.is_empty() {
            return;
        }
        let tokenised = self.document.draft().tokenised();
        for &(index, line) in lines {
            let moved = self.document.text().line_at(edit.shift(before.line_start(line)));
            self.debugger.move_breakpoint(index, &tokenised.source, tokenised.number_from(moved));
        }
    }
}

/// Keeping in step.
impl Session {
    /// Gives KRUSADER the text if that is newer than its source, and if it is at its prompt.
    pub(super) fn send_source(&mut self) {
        if self.document.link() != Link::Ahead || self.tracked().prompt() != Some(Prompt::Shell) {
            return;
        }
        let (placement, held, link) = match self.place_text() {
            Some((placement, held)) => (placement, held, Link::InStep),
            None => {
                let refusal = Tokenised::refusal();
                let Ok(placement) = Placement::of_source(self.tracked(), &refusal.source) else {
                    return;
                };
                (placement, refusal, Link::Refused)
            }
        };
        for input in placement.inputs() {
            self.board.give(input);
        }
        self.document.note_sent(held, link);
        self.guard_source();
    }

    fn place_text(&self) -> Option<(Placement, Tokenised)> {
        let text = self.document.text();
        let room = self.tracked().workspace().map_or(usize::MAX, |it| it.source_room().size());
        if Tokenised::cannot_fit(text, room) || self.tracked().has_foreign_tokens() {
            return None;
        }
        let whole = Tokenised::of_text(text, self.tracked().edition());
        let placement = Placement::of_source(self.tracked(), &whole.source).ok()?;
        let held = whole.held_as(placement.source()?.clone());
        Some((placement, held))
    }

    /// Takes the source from the machine. Only while the firmware waits for a key is it sure not
    /// to be in the middle of a move, and its pointers sure not to be another program's bytes.
    pub(super) fn read_source(&mut self) {
        let reader = self.reader();
        if !self.machine().is_waiting() || !matches!(reader, Reader::Krusader(_) | Reader::Monitor)
        {
            return;
        }
        let command = self.board.take_command();
        if command.is_some() {
            self.document.note_command();
        }
        let Some(workspace) = self.tracked().workspace() else { return };
        // A text that is ahead replaces the machine's source, unless someone is typing into that.
        let will_be_replaced = self.document.link() == Link::Ahead
            && !matches!(reader, Reader::Krusader(Prompt::Editor(_)));
        if !will_be_replaced
            && !workspace.holds(self.machine(), self.source())
            && let Some(source) = workspace.read_source(self.machine())
            && (reader != Reader::Monitor || !source.is_empty())
        {
            let loss = command.map_or(Loss::Machine, Loss::by_command);
            if self.document.follow(source, loss) {
                self.notices.push(Notice::LinesLost(loss));
            }
        }
        self.guard_source();
    }

    /// Whether the machine's memory has the tokens that it was last known to have.
    pub(super) fn holds_source(&self) -> bool {
        self.tracked().workspace().is_some_and(|it| it.holds(self.machine(), self.source()))
    }

    pub(super) fn guard_source(&mut self) {
        let span = match self.tracked().workspace() {
            Some(workspace) if !self.source().is_empty() && self.holds_source() => {
                Span::sized(workspace.source, self.source().tokens().len())
            }
            _ => None,
        };
        self.board.guard(span);
    }
}
