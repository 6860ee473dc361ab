//! Each language's document with its mirror, and which of them is active.
//!
//! BASIC and KRUSADER share memory, so each one's program is kept here while the other runs.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::board::basic::BasicStart;
use super::board::{Board, Reader, SetupError};
use super::document::{Contents, Direction, Document, HistoryReason, Location};
use super::language::krusader::Tokenised;
use super::language::{Build, BuildTarget, Builder, LanguageId};
use super::mirror::{self, Mirror, SavedMirror, SyncEvent};
use super::open_document::{CodeState, Exported, OpenDocument};
use super::standard_document::{SavedStandard, StandardDocument};
use super::version::Version;
use crate::basic::program::BasicProgram;
use crate::debug::info::DebugInfo;
use crate::formats::{FileError, PlacementError, Program, SourceOptions};
use crate::krusader::prompt::Prompt;
use crate::krusader::tokens::Source;
use crate::machine::{Cycles, Span};
use crate::text::Edit;

/// Tokenising a long text takes time, so an edited text goes to the machine only after a pause of
/// this length, or before the machine's next key.
const UPLOAD_DELAY: Cycles = Cycles(300_000);

/// It changes whenever the documents may give other debug information.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct ProgramRevision(LanguageId, u64, PathBuf);

/// The documents as they are saved with a machine.
#[derive(Clone, Debug)]
pub(crate) struct SavedDocuments {
    pub krusader: SavedMirror<Tokenised>,
    pub basic: SavedMirror<Option<BasicProgram>>,
    pub standard: SavedStandard,
    /// The firmware that was used last.
    pub active: LanguageId,
}

impl SavedDocuments {
    /// Returns each document that has any text, as a version for the source history.
    pub fn versions(&self, reason: HistoryReason) -> Vec<Version> {
        let mut versions = vec![self.krusader.version(reason), self.basic.version(reason)];
        let main_file = self.standard.contents.main_file.as_deref();
        for contents in main_file.into_iter().chain([&self.standard.contents]) {
            versions.push(Version { contents: contents.clone(), tokens: None, reason });
        }
        versions.retain(|version| !version.contents.text.is_blank());
        versions
    }
}

impl SavedMirror<Tokenised> {
    /// Returns the document for tokens that came without a text.
    pub fn of_source(source: Source, location: Location) -> Self {
        let text = crate::krusader::text::write(&source);
        let contents = Contents::unsaved(&text, location, LanguageId::Krusader);
        Self { contents, program: Tokenised::of_source(source), is_current: true }
    }
}

pub(crate) struct Documents {
    krusader: Mirror<Tokenised>,
    basic: Mirror<Option<BasicProgram>>,
    standard: StandardDocument,
    /// KRUSADER or BASIC, whichever was used last. Its document is active unless the standard one is.
    firmware: LanguageId,
    upload_due: Cycles,
    /// Counts the changes to and from the standard document.
    switches: u64,
}

impl Default for Documents {
    fn default() -> Self {
        Self {
            krusader: Mirror::new(LanguageId::Krusader),
            basic: Mirror::new(LanguageId::Basic),
            standard: StandardDocument::default(),
            firmware: LanguageId::default(),
            upload_due: Cycles(0),
            switches: 0,
        }
    }
}

/// Queries.
impl Documents {
    pub fn active_language(&self) -> LanguageId {
        if self.standard.is_active { LanguageId::Standard } else { self.firmware }
    }

    pub fn active(&self) -> &Document {
        self.get(self.active_language())
    }

    pub fn get(&self, language: LanguageId) -> &Document {
        self.open_document(language).document()
    }

    fn open_document(&self, language: LanguageId) -> &dyn OpenDocument {
        match language {
            LanguageId::Krusader => &self.krusader,
            LanguageId::Basic => &self.basic,
            LanguageId::Standard => &self.standard,
        }
    }

    fn in_use(&self) -> &dyn OpenDocument {
        self.open_document(self.active_language())
    }

    pub fn all(&self) -> [&Document; 3] {
        LanguageId::ALL.map(|language| self.get(language))
    }

    /// Returns the tokens that KRUSADER last had. The document's text may be newer.
    pub fn source(&self) -> &Source {
        &self.krusader.program().source
    }

    /// Returns the program that BASIC last had at its prompt.
    pub fn basic_program(&self) -> Option<&BasicProgram> {
        self.basic.program().as_ref()
    }

    pub fn source_options(&self, board: &Board) -> SourceOptions {
        self.standard.options(board)
    }

    pub fn build_target(&self, board: &Board) -> BuildTarget {
        self.standard.target_for(self.active().contents(), board)
    }

    /// Returns a builder for the active document.
    pub fn builder(&self, board: &Board) -> Result<Box<dyn Builder>, SetupError> {
        self.active().language().builder(board, &self.build_target(board))
    }

    /// Returns the build of standard source that the machine holds, while that is the language in use.
    pub fn loaded_build(&self) -> Option<&Arc<Build>> {
        self.standard.loaded().filter(|_| self.standard.is_active)
    }

    /// Returns what code the machine has for the active document.
    pub fn code_state(&self, board: &Board) -> CodeState {
        self.in_use().code_state(board)
    }

    pub(super) fn debug_info(&self, board: &Board) -> DebugInfo {
        self.in_use().debug_info(board, self.krusader.last_assembly(board))
    }

    pub(super) fn program_revision(&self) -> ProgramRevision {
        let path = self.active().contents().path();
        ProgramRevision(self.active_language(), self.in_use().program_revision(), path)
    }

    /// Returns a number that changes whenever there is something new to save.
    pub(super) fn revision(&self) -> u64 {
        self.all().iter().map(|document| document.revision()).sum::<u64>() + self.switches
    }

    pub fn to_saved(&self) -> SavedDocuments {
        let (krusader, basic) = (self.krusader.to_saved(), self.basic.to_saved());
        SavedDocuments {
            krusader,
            basic,
            standard: self.standard.to_saved(),
            active: self.firmware,
        }
    }

    /// Returns the active document in the form that its firmware stores, for saving to `path`.
    /// `is_readable` is whether the firmware accepts every line of the text.
    pub fn export(
        &self,
        path: &Path,
        is_readable: bool,
        board: &Board,
    ) -> Result<Exported<'_>, ExportError> {
        let is_whole = is_readable || self.in_use().check_text(board).is_err();
        let can_export = is_whole && !self.active().text().is_blank();
        let exported = if can_export { self.in_use().export(path, board)? } else { None };
        exported.ok_or(ExportError::Incomplete(self.active().language().extension()))
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ExportError {
    #[error("the machine cannot hold all of this text; save it as .{0}")]
    Incomplete(&'static str),
    #[error(transparent)]
    File(#[from] FileError),
}

/// Changes from outside the machine.
impl Documents {
    fn open_document_mut(&mut self, language: LanguageId) -> &mut dyn OpenDocument {
        match language {
            LanguageId::Krusader => &mut self.krusader,
            LanguageId::Basic => &mut self.basic,
            LanguageId::Standard => &mut self.standard,
        }
    }

    fn get_mut(&mut self, language: LanguageId) -> &mut Document {
        self.open_document_mut(language).document_mut()
    }

    /// Returns the active document for editing, and restarts the upload delay.
    fn editing(&mut self, now: Cycles) -> &mut Document {
        self.upload_due = now + UPLOAD_DELAY;
        self.get_mut(self.active_language())
    }

    pub(super) fn edit(&mut self, edit: Edit, now: Cycles) {
        self.editing(now).edit(edit);
    }

    /// Undoes or redoes a step. Returns whether there was one.
    pub(super) fn undo_or_redo(
        &mut self,
        direction: Direction,
        board: &mut Board,
    ) -> Result<bool, PlacementError> {
        let identity = self.active().identity();
        let upload_due = self.upload_due;
        if !self.editing(board.now()).undo_or_redo(direction) {
            self.upload_due = upload_due;
            return Ok(false);
        }
        // A recording replays this step as opening a document, so it must have the same effect.
        if self.active().identity() != identity {
            self.switch_to(self.active_language(), board)?;
        }
        Ok(true)
    }

    /// Makes `contents` the active document, whether or not the machine can take its text.
    pub(super) fn open(
        &mut self,
        contents: Contents,
        reason: HistoryReason,
        board: &mut Board,
    ) -> Result<(), PlacementError> {
        self.switch_to(contents.language, board)?;
        self.editing(board.now()).replace(contents, reason);
        Ok(())
    }

    /// KRUSADER's document can be edited while a program runs, and in a layout without KRUSADER.
    fn switch_to(&mut self, language: LanguageId, board: &mut Board) -> Result<(), PlacementError> {
        let can_stay = match language {
            LanguageId::Krusader => {
                self.active_language() == language || board.tracked().build.is_none()
            }
            LanguageId::Basic => false,
            LanguageId::Standard => true,
        };
        if !can_stay {
            self.go_to_prompt(language, board)?;
        }
        self.activate(language);
        Ok(())
    }

    fn activate(&mut self, language: LanguageId) {
        let is_standard = language == LanguageId::Standard;
        self.switches += u64::from(self.standard.is_active != is_standard);
        self.standard.is_active = is_standard;
        if !is_standard {
            self.firmware = language;
        }
    }

    pub(super) fn set_source_options(&mut self, options: SourceOptions) {
        self.standard.options = options;
    }

    /// Notes that the machine has been given `build`, which is of `contents` or else of the document.
    pub(super) fn take_standard(&mut self, contents: Option<Contents>, build: Arc<Build>) {
        if let Some(contents) = contents {
            self.standard.document.replace(contents, HistoryReason::Load);
        }
        self.standard.set_loaded(Some(build));
        self.activate(LanguageId::Standard);
    }

    /// Follows a change of machine, which may have left the standard document's code behind.
    pub(super) fn check_loaded_build(&mut self, board: &Board) {
        self.standard.check_loaded(board);
    }

    pub(super) fn save(&mut self, path: &Path, board: &Board) -> Result<(), FileError> {
        self.in_use().check_text(board).map_err(|error| FileError::new(path, error))?;
        self.get_mut(self.active_language()).save(path)
    }

    /// Goes to the prompt of `language`, and puts its program back if that was overwritten. Standard
    /// source has no prompt of its own, so its document stays active at KRUSADER's.
    pub(super) fn go_to_prompt(
        &mut self,
        language: LanguageId,
        board: &mut Board,
    ) -> Result<(), PlacementError> {
        match language {
            LanguageId::Krusader | LanguageId::Standard => {
                let is_after_basic = self.firmware == LanguageId::Basic;
                if is_after_basic && let Some(program) = self.basic_program() {
                    board.repair_krusader(program);
                }
                mirror::krusader::go_to_prompt(board, self.source(), is_after_basic)?;
                self.krusader.repair(board);
                self.firmware = LanguageId::Krusader;
            }
            LanguageId::Basic => {
                mirror::basic::go_to_prompt(board, self.basic_program())?;
                self.basic.repair(board);
                self.activate(language);
            }
        }
        Ok(())
    }

    /// Lets `load` write to memory. Returns whether that has damaged the active document's copy.
    pub(super) fn protect(&mut self, board: &mut Board, load: impl FnOnce(&mut Board)) -> bool {
        let at_risk = (self.krusader.is_at_risk(board), self.basic.is_at_risk(board));
        load(board);
        let krusader = at_risk.0 && self.krusader.note_load(board);
        let basic = at_risk.1 && self.basic.note_load(board);
        match self.active_language() {
            LanguageId::Krusader => krusader,
            LanguageId::Basic => basic,
            LanguageId::Standard => false,
        }
    }

    /// Replaces KRUSADER's document with `file`, whose source was just loaded as `stored`.
    pub(super) fn take_source(&mut self, file: &Program, stored: Source) {
        let new = match Contents::of_program(file) {
            Some(contents) => {
                let program =
                    Tokenised::of_text(&contents.text, stored.edition()).stored_as(stored);
                SavedMirror { contents, program, is_current: true }
            }
            None => SavedMirror::of_source(
                stored,
                Location::suggested_by(&file.path, LanguageId::Krusader),
            ),
        };
        self.krusader.replace(new, HistoryReason::Load);
        self.activate(LanguageId::Krusader);
    }

    /// Replaces BASIC's document with `file`, whose program `start` has just loaded.
    pub(super) fn take_basic(&mut self, file: &Program, start: BasicStart) {
        let contents = Contents::of_program(file).unwrap_or_else(|| {
            let listing = start.program.as_ref().map(crate::basic::text::write);
            let location = Location::suggested_by(&file.path, LanguageId::Basic);
            Contents::unsaved(&listing.unwrap_or_default(), location, LanguageId::Basic)
        });
        let new = SavedMirror { contents, program: start.program, is_current: true };
        self.basic.replace(new, HistoryReason::Load);
        self.activate(LanguageId::Basic);
    }

    pub(super) fn restore(&mut self, saved: SavedDocuments, board: &Board) {
        self.krusader.replace(saved.krusader, HistoryReason::Restore);
        self.basic.replace(saved.basic, HistoryReason::Restore);
        self.standard.restore(saved.standard, board);
        self.firmware = saved.active;
    }

    /// Empties the firmware's documents after a power cycle. Returns whether they had any text.
    pub(super) fn clear(&mut self) -> bool {
        let had_text =
            [&self.krusader.document, &self.basic.document].iter().any(|it| !it.text().is_blank());
        let mut blank = SavedMirror::blank(LanguageId::Krusader);
        // A file that is yet to be written stays open.
        if self.krusader.document.text().is_blank() {
            blank.contents = self.krusader.document.contents().clone();
        }
        self.krusader.replace(blank, HistoryReason::PowerCycle);
        self.basic.replace(SavedMirror::blank(LanguageId::Basic), HistoryReason::PowerCycle);
        self.firmware = LanguageId::default();
        had_text
    }

    pub(super) fn take_versions(&mut self) -> Vec<Version> {
        LanguageId::ALL.map(|language| self.open_document_mut(language).take_versions()).concat()
    }

    /// Discards the versions and the undo, which a headless session never uses.
    pub(super) fn discard_undo_history(&mut self) {
        self.take_versions();
        for language in LanguageId::ALL {
            self.get_mut(language).clear_undo();
        }
    }
}

/// Synchronisation with the machine.
impl Documents {
    /// Makes each text the newer side, because the machine has moved in time or been replaced.
    pub(super) fn mark_unverified(&mut self) {
        self.krusader.mark_unverified();
        self.basic.mark_unverified();
        self.upload_now();
    }

    /// Ends the delay after an edit, so that the next [`sync`](Self::sync) uploads the text.
    pub(super) fn upload_now(&mut self) {
        self.upload_due = Cycles(0);
    }

    /// Whether KRUSADER has an older program than the document's.
    pub(super) fn needs_upload(&self) -> bool {
        self.krusader.current_program().is_none()
    }

    pub(super) fn sync(&mut self, board: &mut Board) -> Option<SyncEvent> {
        if !board.machine().is_waiting() {
            return None;
        }
        let (mut command, firmware) = (None, self.firmware);
        match board.reader() {
            Reader::Basic => self.firmware = LanguageId::Basic,
            Reader::Krusader(_) => {
                self.firmware = LanguageId::Krusader;
                command = board.take_command();
            }
            _ => {}
        }
        let basic_revision = self.basic.document.text_revision();
        let krusader_revision = self.krusader.document.text_revision();
        let is_in_editor = matches!(board.reader(), Reader::Krusader(Prompt::Editor(_)));
        let has_entered_basic = firmware != self.firmware && self.firmware == LanguageId::Basic;
        if has_entered_basic || matches!(command, Some('N' | 'I' | 'E' | 'X' | 'A' | 'P')) {
            self.activate(self.firmware);
        } else if self.standard.is_active && !is_in_editor {
            // A standard program may use KRUSADER's memory, and that must not change its text.
            self.krusader.note_load(board);
        }
        let is_user_typing = board.now() < self.upload_due;
        let events = [
            self.krusader.sync(board, command, is_user_typing),
            self.basic.sync(board, None, is_user_typing),
        ];
        if self.basic.document.text_revision() != basic_revision {
            self.activate(LanguageId::Basic);
        } else if is_in_editor && self.krusader.document.text_revision() != krusader_revision {
            self.activate(LanguageId::Krusader);
        }
        self.guard_source(board);
        events.into_iter().flatten().next()
    }

    /// Makes a program's write into KRUSADER's source stop the machine.
    pub(super) fn guard_source(&self, board: &mut Board) {
        let source = self.source();
        let span = match board.tracked().workspace() {
            Some(it)
                if board.is_workstation()
                    && !self.standard.is_active
                    && !source.is_empty()
                    && it.holds(board.machine(), source) =>
            {
                Span::sized(it.source, source.tokens().len())
            }
            _ => None,
        };
        board.guard(span);
    }
}
