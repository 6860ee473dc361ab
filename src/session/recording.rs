//! Macro recording, which turns each performed action into a step.

use std::path::{Path, PathBuf};

use super::action::{Action, RecordFrom};
use super::board::Board;
use super::deck::DeckAction;
use super::documents::Documents;
use super::notice::Notices;
use super::saved::Snapshot;
use crate::config::{Overrides, Variant};
use crate::formats::{FileError, files, plain_text};
use crate::machine::Cycles;
use crate::macros::recorder::Recorder;
use crate::macros::{Header, Step};
use crate::text::{Edit, Text};

/// The state before an action, which is needed to record it.
pub(super) struct Before {
    time: Cycles,
    was_waiting: bool,
    text: Text,
    identity: u64,
}

impl Before {
    pub fn of(board: &Board, documents: &Documents) -> Self {
        let (time, was_waiting) = (board.now(), board.machine().is_waiting());
        let document = documents.active();
        Self { time, was_waiting, text: document.text().clone(), identity: document.identity() }
    }
}

#[derive(Default)]
pub(crate) struct Recording {
    recorder: Option<Recorder>,
}

impl Recording {
    /// Returns the file that is being recorded, if there is one.
    pub fn path(&self) -> Option<&Path> {
        self.recorder.as_ref().map(Recorder::path)
    }

    pub(super) fn is_exact(&self) -> bool {
        self.recorder.as_ref().is_some_and(Recorder::is_exact)
    }

    /// A file that is already at `path` is kept under another name.
    pub(super) fn start(
        &mut self,
        path: &Path,
        from: RecordFrom,
        board: &Board,
        notices: &mut Notices,
    ) -> Result<(), FileError> {
        if let Some(aside) = files::rename_to_backup(path)? {
            let [old, new] = [path, &aside].map(plain_text::name);
            notices.warn(format!("{old} was already there, and is kept as {new}"));
        }
        let settings = Overrides::all_of(board.settings());
        let header = Header { settings, firmware: Some(board.firmware()) };
        let header = (from == RecordFrom::WholeMachine).then_some(&header);
        self.recorder = Some(Recorder::create(path, header, board.now())?);
        Ok(())
    }

    pub(super) fn flush(&mut self) -> Result<(), FileError> {
        self.recorder.as_mut().map_or(Ok(()), Recorder::flush)
    }

    pub(super) fn stop(&mut self, now: Cycles) -> Result<Option<PathBuf>, FileError> {
        self.recorder.take().map(|recorder| recorder.finish(now)).transpose()
    }

    /// Records `action`, which has just been performed.
    pub(super) fn record(
        &mut self,
        action: &Action,
        before: &Before,
        (board, documents): (&Board, &Documents),
        notices: &mut Notices,
    ) {
        let Some(recorder) = &mut self.recorder else { return };
        if let Action::Latch(code) = action {
            return recorder.key(*code, before.time, !before.was_waiting);
        }
        if let Action::LoadBuild(build) = action
            && !recorder.is_exact()
        {
            for block in &build.blocks {
                recorder.step(&Step::Poke(block.address.into(), block.bytes.clone()), before.time);
            }
        }
        let step = if action.is_recorded_as_state() && recorder.is_exact() {
            Some(Step::State(Snapshot::of(board, documents).encode()))
        } else {
            step_for(action, before, documents, recorder.path())
        };
        if let Some(step) = step {
            recorder.step(&step, before.time);
            recorder.continue_from(board.now());
        } else if action.replaces_machine() {
            match self.stop(before.time) {
                Ok(_) => {
                    notices.warn("The recording has ended: a macro cannot follow the machine here")
                }
                Err(error) => notices.warn(error),
            }
        }
    }
}

/// Returns the step that repeats `action`. Queued keys have none, as each is recorded when it is
/// latched.
fn step_for(action: &Action, before: &Before, documents: &Documents, file: &Path) -> Option<Step> {
    let document = documents.active();
    Some(match action {
        Action::Reset => Step::Reset,
        Action::Clear => Step::Clear,
        Action::PowerCycle => Step::Power,
        Action::Variant(variant) if Variant::BUILT_IN.contains(variant) => {
            Step::Variant(variant.clone())
        }
        Action::Display(timing) => Step::Display(*timing),
        Action::Load(program, _) => {
            let mut name = relative_name(&program.path, file);
            if let Some(address) = program.address {
                name += &format!("@{address}");
            }
            Step::Load { name, copy: Some(program.bytes.clone()) }
        }
        Action::Start(address) => Step::Start((*address).into()),
        Action::StartKrusader => Step::StartKrusader,
        Action::StartBasic => Step::StartBasic,
        Action::Poke(address, bytes) => Step::Poke((*address).into(), bytes.clone()),
        Action::Registers(registers) => Step::Registers(registers.pc.into(), *registers),
        Action::Deck(DeckAction::Insert(prepared)) => {
            Step::InsertTape(relative_name(&prepared.path, file))
        }
        Action::Deck(DeckAction::Rewind) => Step::RewindTape,
        Action::Deck(DeckAction::Eject) => Step::EjectTape,
        Action::Edit(edit) => edit_step(edit, &before.text),
        // The outcome is recorded, so that a replay does not depend on what there was to undo.
        Action::Undo(_) if document.identity() == before.identity => {
            edit_step(&before.text.edit_to(document.text().as_str()), &before.text)
        }
        Action::Undo(_) | Action::OpenText(..) => {
            Step::Document(document.contents().clone().encode())
        }
        // A replay must not take a file that was saved during the recording for a changed one.
        Action::SaveText(_) => Step::Saved(document.contents().file()?.on_disk?),
        _ => return None,
    })
}

/// `text` is the text before the edit.
fn edit_step(edit: &Edit, text: &Text) -> Step {
    let removed = text.clamp_range(&edit.range);
    let line = text.line_at(removed.start);
    Step::Edit {
        line: line + 1,
        column: text.as_str()[text.line_start(line)..removed.start].chars().count() + 1,
        removed: text.as_str()[removed].to_owned(),
        inserted: edit.text.clone(),
    }
}

/// Returns the name of `file` relative to the folder of `recording`, if it is in that folder.
fn relative_name(file: &Path, recording: &Path) -> String {
    let [file, recording] =
        [file, recording].map(|path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
    let relative = recording.parent().and_then(|folder| file.strip_prefix(folder).ok());
    plain_text::name(relative.unwrap_or(&file))
}
