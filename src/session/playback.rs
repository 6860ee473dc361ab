//! Macro playback, which turns each step into an action.

use std::path::{Component, Path, PathBuf};

use super::action::{Action, ActionError, AfterLoad};
use super::board::Board;
use super::deck::{DeckAction, PreparedTape};
use super::document::{Contents, HistoryReason};
use super::documents::Documents;
use super::notice::{Notice, Notices};
use super::saved::Snapshot;
use crate::formats::png::{self, ScreenColours};
use crate::formats::{
    AccessError, FileError, FileSpec, NO_PROGRESS, Program, SourceOptions, files, plain_text,
};
use crate::machine::picture::Picture;
use crate::machine::{Cycles, Machine};
use crate::macros::Step;
use crate::macros::player::{Awaited, MacroFailure, NextAction, Player, Readiness};
use crate::text::{Edit, Text};

pub(super) const INEXACT_REPLAY: &str = "going on by waiting for the machine instead of by cycle";

/// What a macro asks of the session next.
pub(super) enum Request {
    /// A key is to go into the latch.
    Key(u8),
    Perform(Action),
    /// Run the machine, and ask the macro again by this cycle.
    RunUntil(Cycles),
}

#[derive(Default)]
pub(crate) struct Playback {
    player: Option<Player>,
}

impl Playback {
    pub fn player(&self) -> Option<&Player> {
        self.player.as_ref()
    }

    pub fn is_playing(&self) -> bool {
        self.player.is_some()
    }

    pub fn is_replaying_exactly(&self) -> bool {
        self.player.as_ref().is_some_and(Player::is_exact)
    }

    pub(super) fn play(&mut self, player: Player) {
        self.player = Some(player);
    }

    pub(super) fn stop(&mut self) {
        self.player = None;
    }

    pub fn note_output(&mut self, printed: &str) {
        if let Some(player) = &mut self.player {
            player.note_output(printed);
        }
    }

    /// Returns what the macro wants next, or why it cannot go on.
    pub(super) fn next(
        &mut self,
        board: &mut Board,
        documents: &Documents,
        notices: &mut Notices,
    ) -> Result<Request, String> {
        while let Some(player) = &mut self.player {
            let readiness = readiness(board, player.awaited());
            match player.next_action(board.machine(), readiness) {
                NextAction::Run(moment) => return Ok(Request::RunUntil(moment)),
                NextAction::Key(code) => return Ok(Request::Key(code)),
                NextAction::Step { step, recorded } => {
                    let action = action_for(step, recorded, player, board, documents, notices);
                    if let Some(action) = action.map_err(|error| error.to_string())? {
                        return Ok(Request::Perform(action));
                    }
                }
                NextAction::Diverged => {
                    end_exact_replay(player, "the machine no longer follows the recording", notices)
                }
                NextAction::Failed(cause) => return Err(cause),
                NextAction::Finished => self.player = None,
            }
        }
        Ok(Request::RunUntil(Cycles(u64::MAX)))
    }

    /// Continues on a replacement machine, whose cycle count is `now`.
    pub(super) fn continue_from(&mut self, now: Cycles) {
        if let Some(player) = &mut self.player {
            player.continue_from(now);
        }
    }

    /// Returns the time up to which the macro itself keeps the machine running.
    pub fn scheduled_until(&self) -> Cycles {
        self.player.as_ref().map_or(Cycles(0), Player::scheduled_until)
    }

    /// Ends the macro, and returns the report of its last step's failure.
    pub fn fail(&mut self, cause: &str, machine: &Machine) -> Option<MacroFailure> {
        Some(self.player.take()?.failure(cause, machine))
    }
}

/// Lookahead is slow, so only the condition that the next step waits for is checked.
fn readiness(board: &mut Board, awaited: Awaited) -> Readiness {
    if board.stuck_reason().is_some() {
        return Readiness::Stuck;
    }
    let is_ready = match awaited {
        Awaited::Moment => board.machine().is_waiting(),
        Awaited::KeyWanted => board.wants_key(),
        Awaited::Rest => board.needs_key(),
    };
    if is_ready { Readiness::Ready } else { Readiness::Busy }
}

/// Returns the action that carries out `step`, or nothing if the step is done without one.
fn action_for(
    step: Step,
    recorded: bool,
    player: &mut Player,
    board: &Board,
    documents: &Documents,
    notices: &mut Notices,
) -> Result<Option<Action>, ActionError> {
    let text = documents.active().text();
    Ok(Some(match step {
        Step::Reset => Action::Reset,
        Step::Clear => Action::Clear,
        Step::Power => Action::PowerCycle,
        Step::Start(address) => Action::Start(address),
        Step::StartKrusader => Action::StartKrusader,
        Step::StartBasic => Action::StartBasic,
        Step::Poke(address, bytes) => Action::Poke(address, bytes),
        Step::Registers(registers) => Action::Registers(registers),
        Step::Display(timing) => Action::Display(timing),
        Step::Variant(variant) => Action::Variant(variant),
        Step::Speed(speed) => Action::Speed(speed),
        Step::Load { name, copy } => {
            let program =
                file_for_step(&name, copy, player, &documents.source_options(board), notices)?;
            if recorded {
                // The load succeeded when it was recorded, perhaps by force. The start and the keys
                // that followed are steps of their own.
                Action::Load(program.forced().into(), AfterLoad::Stay)
            } else {
                Action::Load(program.into(), AfterLoad::Run)
            }
        }
        Step::InsertTape(name) => {
            let path = player.path().parent().unwrap_or(Path::new("")).join(name);
            files::reject_special_file(&path)?;
            Action::Deck(DeckAction::Insert(PreparedTape::open(&path, NO_PROGRESS)?.into()))
        }
        Step::RewindTape => Action::Deck(DeckAction::Rewind),
        Step::EjectTape => Action::Deck(DeckAction::Eject),
        Step::State(bytes) => {
            let snapshot = Box::new(Snapshot::decode(&bytes)?);
            if player.is_exact() || snapshot.is_like(board.settings(), board.firmware()) {
                Action::Restore(snapshot)
            } else {
                Action::CarryOver(snapshot)
            }
        }
        Step::Edit { line, column, removed, inserted } => {
            let start = offset_of(text, line, column).ok_or(ActionError::OtherText)?;
            if !text.as_str()[start..].starts_with(&removed) {
                return Err(ActionError::OtherText);
            }
            Action::Edit(Edit::new(start..start + removed.len(), inserted))
        }
        Step::Document(bytes) => {
            Action::OpenText(Contents::decode(&bytes)?.into(), HistoryReason::Load)
        }
        Step::Screenshot(path) => {
            check_stays_below_current_folder(&path)?;
            png::save(
                &path,
                &Picture::of(board.machine().display(), true),
                ScreenColours::default(),
            )?;
            return Ok(None);
        }
        Step::Say(text) => {
            notices.push(Notice::Caption(text));
            return Ok(None);
        }
        Step::Keys(_)
        | Step::Sleep(_)
        | Step::Wait { .. }
        | Step::Expect(_)
        | Step::ExpectMemory(..)
        | Step::Saved(_)
        | Step::End => return Ok(None),
    }))
}

/// Returns the byte offset of a line and a column, both counted from 1, if `text` has them.
fn offset_of(text: &Text, line: usize, column: usize) -> Option<usize> {
    let index = line.checked_sub(1).filter(|&index| index < text.line_count())?;
    let characters = text.line(index);
    let mut offsets = characters.char_indices().map(|(at, _)| at).chain([characters.len()]);
    Some(text.line_start(index) + offsets.nth(column.checked_sub(1)?)?)
}

fn end_exact_replay(player: &mut Player, why: &str, notices: &mut Notices) {
    player.stop_being_exact();
    notices.warn(format!("{}: {why}; {INEXACT_REPLAY}", player.place()));
}

/// Reads the file beside the macro, or the recording's copy of it if it is gone.
fn file_for_step(
    name: &str,
    copy: Option<Vec<u8>>,
    player: &mut Player,
    options: &SourceOptions,
    notices: &mut Notices,
) -> Result<Program, FileError> {
    let spec = FileSpec::parse(name, player.path().parent().unwrap_or(Path::new("")))?;
    let on_disk = files::reject_special_file(&spec.path).and_then(|()| files::read(&spec.path));
    let content = match (on_disk, copy) {
        // With --watch a file is loaded repeatedly, and only its last version is on disk.
        (Ok(content), Some(copy)) if content != copy && !player.loads_later(name, &content) => {
            let why = format!("{} has changed", plain_text::name(&spec.path));
            end_exact_replay(player, &why, notices);
            content
        }
        (_, Some(copy)) => copy,
        // A long recording is read as a stream.
        (Err(_), None) if spec.path.is_file() => return Program::open_with(&spec, options),
        (on_disk, None) => on_disk?,
    };
    Program::parse_with(&content, &spec.path, spec.address, options)
}

/// The parser has already rejected `..` and absolute paths, so only symbolic links remain.
fn check_stays_below_current_folder(path: &Path) -> Result<(), FileError> {
    let mut reached = PathBuf::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        reached.push(part);
        if reached.symlink_metadata().is_ok_and(|it| !it.is_file() && !it.is_dir()) {
            return Err(FileError::new(path, AccessError::ThroughALink));
        }
    }
    Ok(())
}
