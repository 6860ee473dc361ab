//! The recorder and the player. A macro's steps come out of here as actions.

use std::path::{Component, Path, PathBuf};

use super::action::{Action, ActionError, Then};
use super::board::Board;
use super::deck::{Cued, DeckAction};
use super::document::{Contents, Edit, Loss, Text};
use super::notice::{Notice, Notices};
use super::saved::Snapshot;
use crate::formats::png::{self, ScreenColours};
use crate::formats::{AccessError, FileError, FileSpec, Program, files, plain_text};
use crate::machine::picture::Picture;
use crate::machine::{Cycles, Machine};
use crate::macros::player::{Awaited, MacroFailure, NextAction, Player, Readiness};
use crate::macros::recorder::Recorder;
use crate::macros::{Header, Step};

pub(super) const BY_WAITING: &str = "going on by waiting for the machine instead of by cycle";

/// What a macro wants of the session next.
pub(super) enum Demand {
    /// A key is to go into the latch.
    Key(u8),
    Perform(Action),
    /// The machine is to run, and the macro is to be asked again by this moment.
    RunUntil(Cycles),
}

#[derive(Default)]
pub(super) struct Macros {
    recorder: Option<Recorder>,
    player: Option<Player>,
}

/// Playing.
impl Macros {
    pub fn player(&self) -> Option<&Player> {
        self.player.as_ref()
    }

    pub fn is_playing(&self) -> bool {
        self.player.is_some()
    }

    pub fn is_replaying_exactly(&self) -> bool {
        self.player.as_ref().is_some_and(Player::is_exact)
    }

    pub fn play(&mut self, player: Player) {
        self.player = Some(player);
    }

    pub fn stop_playing(&mut self) {
        self.player = None;
    }

    /// Shows the player what the machine has printed.
    pub fn hear(&mut self, printed: &str) {
        if let Some(player) = &mut self.player {
            player.note_output(printed);
        }
    }

    /// Returns what the macro wants next, or why it cannot go on.
    pub fn next(
        &mut self,
        board: &mut Board,
        text: &Text,
        notices: &mut Notices,
    ) -> Result<Demand, String> {
        while let Some(player) = &mut self.player {
            let readiness = readiness(board, player.awaited());
            match player.next_action(board.machine(), readiness) {
                NextAction::Run(moment) => return Ok(Demand::RunUntil(moment)),
                NextAction::Key(code) => return Ok(Demand::Key(code)),
                NextAction::Step { step, recorded } => {
                    let action = action_for(step, recorded, player, board, text, notices);
                    if let Some(action) = action.map_err(|error| error.to_string())? {
                        return Ok(Demand::Perform(action));
                    }
                }
                NextAction::Diverged => {
                    leave_recording(player, "the machine no longer follows the recording", notices)
                }
                NextAction::Failed(cause) => return Err(cause),
                NextAction::Finished => self.player = None,
            }
        }
        Ok(Demand::RunUntil(Cycles(u64::MAX)))
    }

    /// Ends the macro, and returns the report of its last step's failure.
    pub fn fail(&mut self, cause: &str, machine: &Machine) -> Option<MacroFailure> {
        Some(self.player.take()?.failure(cause, machine))
    }
}

/// Recording.
impl Macros {
    pub fn recording(&self) -> Option<&Path> {
        self.recorder.as_ref().map(Recorder::path)
    }

    /// With a `header`, the recording is one from power-on. A file that is in the way is kept.
    pub fn start_recording(
        &mut self,
        path: &Path,
        header: Option<&Header>,
        now: Cycles,
        notices: &mut Notices,
    ) -> Result<(), FileError> {
        if let Some(aside) = files::rename_to_backup(path)? {
            let [old, new] = [path, &aside].map(plain_text::name);
            notices.warn(format!("{old} was already there, and is kept as {new}"));
        }
        self.recorder = Some(Recorder::create(path, header, now)?);
        Ok(())
    }

    pub fn flush_recording(&mut self) -> Result<(), FileError> {
        self.recorder.as_mut().map_or(Ok(()), Recorder::flush)
    }

    pub fn stop_recording(&mut self, now: Cycles) -> Result<Option<PathBuf>, FileError> {
        self.recorder.take().map(|recorder| recorder.finish(now)).transpose()
    }

    /// Records a key that is about to reach the latch of `machine`.
    pub fn record_key(&mut self, code: u8, machine: &Machine) {
        if let Some(recorder) = &mut self.recorder {
            recorder.key(code, machine.cycles(), !machine.is_waiting());
        }
    }

    pub fn record(&mut self, step: &Step, now: Cycles) {
        if let Some(recorder) = &mut self.recorder {
            recorder.step(step, now);
        }
    }

    /// Returns the name by which the recording finds a file: from its own folder, if it can.
    pub fn name_for(&self, file: &Path) -> String {
        let absolute = |path: &Path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let file = absolute(file);
        let recording = self.recording().map(absolute).unwrap_or_default();
        let beside = recording.parent().and_then(|folder| file.strip_prefix(folder).ok());
        plain_text::name(beside.unwrap_or(&file))
    }

    pub fn record_load(&mut self, program: &Program, now: Cycles) {
        if self.recorder.is_none() {
            return;
        }
        let mut name = self.name_for(&program.path);
        if let Some(address) = program.address {
            name += &format!("@{address}");
        }
        self.record(&Step::Load { name, copy: Some(program.bytes.clone()) }, now);
    }

    /// Records `edit`, which is about to be made to `text`.
    pub fn record_edit(&mut self, edit: &Edit, text: &Text, now: Cycles) {
        if self.recorder.is_none() {
            return;
        }
        let (start, end) = (text.clamp(edit.range.start), text.clamp(edit.range.end));
        let line = text.line_at(start);
        let step = Step::Edit {
            line: line + 1,
            column: text.as_str()[text.line_start(line)..start].chars().count() + 1,
            removed: text.as_str()[start..end].to_owned(),
            inserted: edit.text.clone(),
        };
        self.record(&step, now);
    }

    pub fn record_document(&mut self, contents: &Contents, now: Cycles) {
        if self.recorder.is_some() {
            self.record(&Step::Document(contents.clone().encode()), now);
        }
    }

    /// A replay must not take a file that was saved during the recording for one that has changed.
    pub fn record_save(&mut self, contents: &Contents, now: Cycles) {
        if let Some(checksum) = contents.file().and_then(|file| file.on_disk) {
            self.record(&Step::Saved(checksum), now);
        }
    }

    /// Whether a recording is being made that must hold every machine whole.
    pub fn records_from_power_on(&self) -> bool {
        self.recorder.as_ref().is_some_and(Recorder::is_from_power_on)
    }

    /// Carries on with another machine, whose clock reads `now` where the old one read `before`. A
    /// recording ends here unless there is a `step` that says what happened.
    pub fn follow_machine(
        &mut self,
        step: Option<Step>,
        before: Cycles,
        now: Cycles,
        notices: &mut Notices,
    ) {
        if let Some(player) = &mut self.player {
            player.continue_from(now);
        }
        let Some(recorder) = &mut self.recorder else { return };
        if let Some(step) = step {
            recorder.step(&step, before);
            recorder.continue_from(now);
            return;
        }
        match self.stop_recording(before) {
            Ok(_) => {
                notices.warn("The recording has ended: a macro cannot follow the machine here")
            }
            Err(error) => notices.warn(error),
        }
    }
}

/// Looking ahead takes time, so the board is asked only what the next step needs to know.
fn readiness(board: &mut Board, awaited: Awaited) -> Readiness {
    if board.dead_end().is_some() {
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
    text: &Text,
    notices: &mut Notices,
) -> Result<Option<Action>, ActionError> {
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
            let program = file_for_step(&name, copy, player, notices)?;
            // A recording has the start and the keys that followed as steps of their own.
            Action::Load(program.into(), if recorded { Then::Stay } else { Then::Run })
        }
        Step::InsertTape(name) => {
            let path = player.path().parent().unwrap_or(Path::new("")).join(name);
            if path.exists() && !path.is_file() {
                return Err(FileError::new(&path, AccessError::NotAFile).into());
            }
            Action::Deck(DeckAction::Insert(Cued::open(&path)?.into()))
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
        Step::Document(bytes) => Action::OpenText(Contents::decode(&bytes)?.into(), Loss::Load),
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

/// Returns the place of a line and a column that count from 1, if `text` has it.
fn offset_of(text: &Text, line: usize, column: usize) -> Option<usize> {
    let index = line.checked_sub(1).filter(|&index| index < text.line_count())?;
    let characters = text.line(index);
    let mut offsets = characters.char_indices().map(|(at, _)| at).chain([characters.len()]);
    Some(text.line_start(index) + offsets.nth(column.checked_sub(1)?)?)
}

fn leave_recording(player: &mut Player, why: &str, notices: &mut Notices) {
    player.stop_being_exact();
    notices.warn(format!("{}: {why}; {BY_WAITING}", player.place()));
}

/// Reads the file beside the macro, or the recording's copy of it if it is gone.
fn file_for_step(
    name: &str,
    copy: Option<Vec<u8>>,
    player: &mut Player,
    notices: &mut Notices,
) -> Result<Program, FileError> {
    let spec = FileSpec::parse(name, player.path().parent().unwrap_or(Path::new("")))?;
    // Reading a pipe or a device could stop k1 for good.
    let on_disk = if spec.path.is_file() || !spec.path.exists() {
        files::read(&spec.path)
    } else {
        Err(FileError::new(&spec.path, AccessError::NotAFile))
    };
    let content = match (on_disk, copy) {
        // Under --watch a file is loaded again and again, and only its last copy is still there.
        (Ok(content), Some(copy)) if content != copy && !player.loads_later(name, &content) => {
            let why = format!("{} has changed", plain_text::name(&spec.path));
            leave_recording(player, &why, notices);
            content
        }
        (_, Some(copy)) => copy,
        // A long recording is read as a stream.
        (Err(_), None) if spec.path.is_file() => return Program::open(&spec),
        (on_disk, None) => on_disk?,
    };
    Program::parse(&content, &spec.path, spec.address)
}

/// The parser has refused `..` and absolute paths. That leaves links.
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
