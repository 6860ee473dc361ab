//! Macro playback, which turns each step into an action.

mod assembly;
mod calls;

use std::collections::VecDeque;
use std::path::{Component, Path, PathBuf};

use super::action::{Action, ActionError, AfterLoad};
use super::board::Board;
use super::debugger::Debugger;
use super::deck::{DeckAction, PreparedTape};
use super::document::{Contents, HistoryReason};
use super::documents::Documents;
use super::notice::{Notice, Notices};
use super::saved::Snapshot;
use crate::debug::info::DebugInfo;
use crate::debug::names::Names;
use crate::diagnostic::Diagnostic;
use crate::formats::png::{self, PictureStyle};
use crate::formats::{
    AccessError, FileError, FileSpec, NO_PROGRESS, Program, SourceOptions, files, plain_text,
};
use crate::machine::picture::Picture;
use crate::machine::{Address, Cycles, Machine, Registers};
use crate::macros::checks::Subject;
use crate::macros::failure::{Cause, MacroFailure};
use crate::macros::player::{Awaited, NextAction, Player, Readiness};
use crate::macros::{Place, Step};
use crate::text::{Edit, Text};
use calls::{Calls, Progress};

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
    calls: Calls,
    /// The actions that come before the next step.
    pending: VecDeque<Action>,
    /// The index of the last step before which the source was assembled if need be.
    prepared: Option<usize>,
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

    /// Whether the macro is in the middle of a step, or has borrowed the processor.
    pub(super) fn is_busy(&self) -> bool {
        !self.pending.is_empty() || self.calls.is_running() || self.calls.is_holding()
    }

    /// Returns the address at which a stretch must end, while the macro calls a routine.
    pub(super) fn return_point(&self) -> Option<Address> {
        self.calls.return_point()
    }

    pub(super) fn play(&mut self, player: Player) {
        *self = Self { player: Some(player), ..Self::default() };
    }

    pub(super) fn stop(&mut self) {
        *self = Self::default();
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
        debugger: &Debugger,
        notices: &mut Notices,
    ) -> Result<Request, Cause> {
        loop {
            if let Some(action) = self.pending.pop_front() {
                return Ok(Request::Perform(action));
            }
            if self.calls.is_running() {
                match self.calls.follow(board, debugger.info())? {
                    Progress::Key(code) => return Ok(Request::Key(code)),
                    Progress::RunUntil(moment) => return Ok(Request::RunUntil(moment)),
                    Progress::Returned => {}
                }
            }
            if let Some(request) = self.advance(board, documents, debugger, notices)? {
                return Ok(request);
            }
        }
    }

    /// Asks the player what is due. Returns nothing if it is to be asked again.
    fn advance(
        &mut self,
        board: &mut Board,
        documents: &Documents,
        debugger: &Debugger,
        notices: &mut Notices,
    ) -> Result<Option<Request>, Cause> {
        let Self { player: Some(player), calls, pending, prepared } = self else {
            return Ok(Some(Request::RunUntil(Cycles(u64::MAX))));
        };
        let (names, is_held) = (debugger.names(), calls.is_holding());
        let readiness = if is_held { Readiness::Ready } else { readiness(board, player.awaited()) };
        if readiness != Readiness::Busy
            && let Some(index) = player.unstarted_step()
        {
            player.begin_step();
            if prepared.replace(index) != Some(index) {
                pending.extend(assembly::actions_before(
                    player.setup(),
                    board,
                    documents,
                    debugger,
                )?);
            }
            if !pending.is_empty() {
                calls.abandon();
                return Ok(None);
            }
            if matches!(player.step(), Some(Step::Keys(_)))
                && calls.are_keys_for_routine(player.setup(), board, names)
            {
                calls.keep_keys(player.take_keys(board.now()));
                return Ok(None);
            }
        }
        if is_held && !player.step().is_some_and(keeps_hold) {
            if matches!(player.step(), Some(Step::Keys(_))) {
                pending.extend(calls.restore_firmware_registers(board.machine()));
            }
            pending.extend(calls.release(board.machine()));
            return Ok(None);
        }

        let subject = Subject { machine: board.machine(), names, call_cycles: calls.last_cycles() };
        match player.next_action(subject, readiness) {
            NextAction::Run(_) if is_held => pending.extend(calls.release(board.machine())),
            NextAction::Run(moment) => return Ok(Some(Request::RunUntil(moment))),
            NextAction::Key(code) => return Ok(Some(Request::Key(code))),
            NextAction::Step { step, recorded } => {
                warn_of_hidden_labels(&step, player, names, notices);
                if matches!(step, Step::Start(_) | Step::Registers(..)) {
                    calls.abandon();
                }
                match step {
                    Step::Set(values) => pending.push_back(calls.set(&values, board, names)?),
                    Step::Call { routine, limit } => {
                        let entry = routine.resolve(names)?;
                        pending.extend(calls.call(routine.to_string(), entry, limit, board));
                    }
                    step => pending.extend(action_for(
                        step, recorded, player, board, documents, names, notices,
                    )?),
                }
            }
            NextAction::Diverged => {
                end_exact_replay(player, "the machine no longer follows the recording", notices)
            }
            NextAction::Failed(cause) => {
                if let Some(step) = player.step() {
                    warn_of_hidden_labels(step, player, names, notices);
                }
                return Err(cause);
            }
            NextAction::Finished => self.player = None,
        }
        Ok(None)
    }

    /// Continues on a replacement machine, whose cycle count is `now`.
    pub(super) fn continue_from(&mut self, now: Cycles) {
        if let Some(player) = &mut self.player {
            player.continue_from(now);
        }
    }

    /// Returns the time up to which the macro itself keeps the machine running.
    pub fn scheduled_until(&self) -> Cycles {
        let for_player = self.player.as_ref().map_or(Cycles(0), Player::scheduled_until);
        for_player.max(self.calls.deadline().unwrap_or_default())
    }

    /// Returns the report of a failure at the macro's present step, if one is playing.
    pub fn failure(
        &self,
        cause: Cause,
        machine: &Machine,
        info: &DebugInfo,
    ) -> Option<MacroFailure> {
        let line = self.player.as_ref()?.line();
        Some(MacroFailure::new(line, cause, machine, self.calls.sites(machine, info)))
    }

    /// Ends the macro, and returns the report of its last step's failure.
    pub(super) fn fail(
        &mut self,
        cause: Cause,
        machine: &Machine,
        info: &DebugInfo,
    ) -> Option<MacroFailure> {
        let failure = self.failure(cause, machine, info);
        // The processor goes back to its program when the machine next runs.
        let pending = self.calls.release(machine).into();
        *self = Self { pending, ..Self::default() };
        failure
    }
}

/// Whether `step` can be carried out while the processor is held.
fn keeps_hold(step: &Step) -> bool {
    matches!(
        step,
        Step::Set(_)
            | Step::Call { .. }
            | Step::Expect(_)
            | Step::ExpectMemory(..)
            | Step::ExpectValues(_)
            | Step::Wait { .. }
            | Step::Poke(..)
            | Step::Start(_)
            | Step::Registers(..)
            | Step::Clear
            | Step::Display(_)
            | Step::Speed(_)
            | Step::Screenshot(_)
            | Step::Say(_)
    )
}

fn warn_of_hidden_labels(step: &Step, player: &Player, names: &Names, notices: &mut Notices) {
    // In `Set A=C` the word is a number, and not a place.
    if matches!(step, Step::Set(_) | Step::ExpectValues(_)) {
        return;
    }
    for warning in step.places().into_iter().filter_map(|place| place.hidden_label(names)) {
        let line = player.line();
        let warning = Diagnostic::warning(warning).in_file(line.path).on_line(line.number - 1);
        notices.push(Notice::Diagnostic(warning));
    }
}

impl From<ActionError> for Cause {
    fn from(error: ActionError) -> Self {
        match error {
            ActionError::Place(error) => Self::Place(error),
            error => Self::Other(error.to_string()),
        }
    }
}

/// Lookahead is slow, so only the condition that the next step waits for is checked.
fn readiness(board: &mut Board, awaited: Awaited) -> Readiness {
    // Without firmware, there is nothing to run until the macro has loaded something.
    let is_blank = board.now() == Cycles(0) && board.is_at_unhandled_brk();
    if is_blank || board.stuck_reason().is_some() {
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
    names: &Names,
    notices: &mut Notices,
) -> Result<Option<Action>, ActionError> {
    let text = documents.active().text();
    Ok(Some(match step {
        Step::Reset => Action::Reset,
        Step::Clear => Action::Clear,
        Step::Power => Action::PowerCycle,
        Step::StartKrusader => Action::StartKrusader,
        Step::StartBasic => Action::StartBasic,
        Step::Start(place) => Action::Start(place.resolve(names)?),
        Step::Poke(place, bytes) => Action::Poke(place.resolve(names)?, bytes),
        Step::Registers(pc, others) => {
            Action::Registers(Registers { pc: pc.resolve(names)?, ..others })
        }
        Step::Display(timing) => Action::Display(timing),
        Step::Variant(variant) => Action::Variant(variant),
        Step::Speed(speed) => Action::Speed(speed),
        Step::Load { name, copy } => {
            let name = with_hex_address(name, names);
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
                PictureStyle::default(),
            )?;
            return Ok(None);
        }
        Step::Say(text) => {
            notices.push(Notice::Caption(text));
            return Ok(None);
        }
        Step::Set(_)
        | Step::Call { .. }
        | Step::Keys(_)
        | Step::Sleep(_)
        | Step::Wait { .. }
        | Step::Expect(_)
        | Step::ExpectMemory(..)
        | Step::ExpectValues(_)
        | Step::Saved(_)
        | Step::End => return Ok(None),
    }))
}

/// Turns `FILE@NAME` into `FILE@ADDR`, if that name is known.
fn with_hex_address(spec: String, names: &Names) -> String {
    if let Some((file, place)) = spec.rsplit_once('@')
        && let Ok(place) = place.parse::<Place>()
        && place.name().is_some()
        && let Ok(address) = place.resolve(names)
    {
        return format!("{file}@{address}");
    }
    spec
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
    notices.warn(format!("{}: {why}; {INEXACT_REPLAY}", player.line()));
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
