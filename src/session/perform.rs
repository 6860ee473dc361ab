//! Performing actions, and updating the state that is derived from the machine afterwards.

use std::path::PathBuf;

use super::Session;
use super::action::{Action, ActionError, AfterLoad};
use super::board::basic::BasicStart;
use super::board::loading::{self, Placement};
use super::board::{PokeError, Reader};
use super::debugger::ExternalProgram;
use super::deck;
use super::document::{Contents, HistoryReason};
use super::language::LanguageId;
use super::language::standard::build_of;
use super::mirror::SyncEvent;
use super::notice::Notice;
use super::playback::INEXACT_REPLAY;
use super::recording::Before;
use super::replacement::{CarriedDocuments, Replacement};
use super::starting;
use super::stop::StopReason;
use crate::config::{Overrides, Settings};
use crate::debug::trace::Trace;
use crate::firmware::KrusaderBuild;
use crate::formats::{Content, FileError, LoadError, Program, plain_text};
use crate::krusader::prompt::Prompt;
use crate::machine::cpu::RESET_VECTOR;
use crate::machine::{Address, Cycles, Input};
use crate::macros::Macro;
use crate::macros::player::{Pace, Player};

enum Outcome {
    Done,
    /// A step or a rewind has stopped the machine.
    Stopped(StopReason),
    /// These actions are performed next, and each is recorded separately.
    FollowUp(Vec<Action>),
}

/// The library's interface.
impl Session {
    /// Queues `text`, to be typed a key at a time whenever the program waits for one. Lower case is
    /// folded, CR, LF and CRLF are each one Return, and characters outside ASCII are left out.
    pub fn type_text(&mut self, text: &str) {
        if let Some(missing) = self.key_queue.paste(text, self.board.now()) {
            self.notices
                .warn(format!("the keyboard has no {missing:?}; such characters were left out"));
        }
    }

    /// Writes `bytes` into RAM, from outside the machine. Changes nothing if it fails.
    pub fn poke(&mut self, address: Address, bytes: &[u8]) -> Result<(), PokeError> {
        match self.perform(Action::Poke(address, bytes.to_vec())) {
            Err(ActionError::Poke(error)) => Err(error),
            _ => Ok(()),
        }
    }

    /// Sends the processor to `address`. Where there is firmware, a final `RTS` returns to it.
    pub fn start(&mut self, address: Address) {
        // This action cannot fail.
        self.perform(Action::Start(address)).ok();
    }
}

impl Session {
    /// Performs `action`. Returns why the machine stopped, if the action was a step or a rewind.
    /// An action that fails changes nothing.
    pub(crate) fn perform(&mut self, action: Action) -> Result<Option<StopReason>, ActionError> {
        let stop = self.perform_keeping_pause(&action)?;
        // A run ends the pause itself, and may have started a step since.
        if action.resumes() && !matches!(action, Action::Run(..) | Action::RunExternal(_)) {
            self.set_paused(false);
        }
        Ok(stop)
    }

    /// Like [`perform`](Self::perform), but does not end a pause or a step.
    pub(super) fn perform_keeping_pause(
        &mut self,
        action: &Action,
    ) -> Result<Option<StopReason>, ActionError> {
        // The action may replace the program, so pasted lines are first copied to the text.
        self.sync_documents();
        let stop = self.execute_and_record(action)?;
        self.refresh();
        Ok(stop)
    }

    /// Every action passes through here, which is the only place where one is recorded.
    pub(super) fn execute_and_record(
        &mut self,
        action: &Action,
    ) -> Result<Option<StopReason>, ActionError> {
        // A text that is uploaded later could overwrite a program that this action loads.
        if action.is_recorded_as_state() {
            self.documents.upload_now();
            self.sync_documents();
        }
        let before = Before::of(&self.board, &self.documents);
        let outcome = match (self.execute(action), action) {
            (Err(ActionError::File(error)), Action::Load(program, _))
                if self.board.is_workstation() =>
            {
                // In the workstation, a text that the machine cannot take can still be edited.
                let Some(contents) = Contents::of_unloadable(program, &error) else {
                    return Err(error.into());
                };
                self.execute_and_record(&Action::OpenText(contents.into(), HistoryReason::Load))?;
                self.notices.warn(format!("{error}. It is open in the source pane"));
                return Ok(None);
            }
            (outcome, _) => outcome?,
        };
        self.recording.record(action, &before, (&self.board, &self.documents), &mut self.notices);
        // A replay restores the machine here, which makes each text the newer side and forgets
        // KRUSADER's last command.
        if action.is_recorded_as_state() && self.recording.is_exact() {
            self.board.take_command();
            self.documents.mark_unverified();
        }
        match outcome {
            Outcome::Done => Ok(None),
            Outcome::Stopped(reason) => Ok(Some(reason)),
            Outcome::FollowUp(actions) => {
                actions.iter().try_fold(None, |_, next| self.execute_and_record(next))
            }
        }
    }

    fn execute(&mut self, action: &Action) -> Result<Outcome, ActionError> {
        let Self { board, documents, debugger, key_queue, .. } = self;
        match action {
            Action::Key(code) => {
                key_queue.press(*code);
                // During a pause the key stays in the queue, where it can be seen and dropped.
                if !self.pacer.is_paused() {
                    self.deliver_key();
                }
            }
            Action::Latch(code) => board.apply_input(Input::Key(*code)),
            Action::Type(text) => self.type_text(text),
            Action::Cancel => {
                if self.playback.is_playing() || !key_queue.is_done() {
                    self.notices.info("Cancelled");
                }
                self.playback.stop();
                key_queue.cancel();
            }

            Action::Reset => {
                key_queue.cancel();
                board.apply_input(Input::Reset);
            }
            Action::Clear => board.apply_input(Input::Clear),
            Action::Display(timing) => board.apply_input(Input::Timing(*timing)),
            Action::PowerCycle => self.replace_board(Replacement::fresh(self.settings().clone())?),
            Action::Variant(variant) => {
                let settings = Settings { variant: variant.clone(), ..board.settings().clone() };
                self.replace_board(Replacement::continuing(settings, &self.snapshot())?);
            }
            Action::Settings(settings) => {
                self.replace_board(Replacement::continuing(*settings.clone(), &self.snapshot())?);
            }
            Action::Restore(saved) => {
                self.replace_board(Replacement::restored(self.settings().clone(), saved));
            }
            Action::CarryOver(saved) => {
                self.replace_board(Replacement::carried_over(self.settings().clone(), saved)?);
            }

            Action::Load(program, after_load) => {
                return Ok(Outcome::FollowUp(self.load(program, *after_load)?));
            }
            Action::LoadBuild(build) => {
                let placement = Placement::of_blocks(board.tracked(), &build.blocks)?;
                documents.protect(board, |board| board.place(&placement));
                documents.take_standard(None, build.clone());
                debugger.set_external_program(None);
                key_queue.cancel();
            }
            Action::SourceOptions(options) => documents.set_source_options(options.clone()),
            Action::Start(address) => board.jump(*address),
            Action::StartKrusader if board.tracked().build.is_none() => {
                return Err(ActionError::NoKrusader);
            }
            Action::StartKrusader => {
                documents.go_to_prompt(LanguageId::Krusader, board)?;
                key_queue.cancel();
            }
            Action::StartBasic => {
                documents.go_to_prompt(LanguageId::Basic, board)?;
                key_queue.cancel();
            }
            Action::Poke(address, bytes) => {
                loading::check_ram(board.machine(), *address, bytes.len())?;
                board.apply_input(Input::Bytes(*address, bytes.clone()));
            }
            Action::Registers(registers) => board.apply_input(Input::Registers(*registers)),
            Action::Deck(action) => {
                if let Some(input) =
                    self.deck.perform(action, board.machine(), &mut self.notices)?
                {
                    board.apply_input(input);
                }
            }

            Action::Edit(edit) => {
                documents.edit(edit.clamped_to(documents.active().text()), board.now())
            }
            Action::Undo(direction) => {
                let identity = documents.active().identity();
                if !documents.undo_or_redo(*direction, board)? {
                    return Err(ActionError::NoStep(*direction));
                }
                if documents.active().identity() != identity {
                    let name = documents.active().contents().name();
                    self.notices.info(format!(
                        "This is {} again",
                        name.as_deref().unwrap_or("the untitled text")
                    ));
                }
            }
            Action::OpenText(contents, reason) => {
                if contents.language != documents.active_language() {
                    key_queue.cancel();
                }
                documents.open(*contents.clone(), *reason, board)?;
            }
            Action::SaveText(path) => documents.save(path, board)?,
            Action::Run(build, mode) => {
                let actions = starting::run(build, *mode, board, documents.active_language())?;
                self.playback.stop();
                debugger.set_external_program(None);
                debugger.note_start(mode.start_kind(), board);
                return Ok(Outcome::FollowUp(actions));
            }
            Action::RunExternal(mode) => {
                key_queue.cancel();
                let actions = starting::run_external(debugger, *mode, board)?;
                debugger.note_start(mode.start_kind(), board);
                return Ok(Outcome::FollowUp(actions));
            }
            Action::BuildAndRun(place) => {
                let action = starting::build_and_run(place.as_ref(), board, documents, debugger)?;
                return Ok(Outcome::FollowUp(vec![action]));
            }
            Action::TypeUntilError(keys) => {
                key_queue.paste_until_error(keys, board.now());
                key_queue.clears_before_run = board.is_workstation();
            }

            Action::ForceLoads(is_on) => self.forces_loads = *is_on,
            Action::Speed(speed) => self.pacer.set_speed(*speed),
            Action::Pause => self.set_paused(true),
            Action::Resume => self.set_paused(false),
            Action::Step(kind) => {
                return Ok(self.step(*kind).map_or(Outcome::Done, Outcome::Stopped));
            }
            Action::Rewind(moment) => {
                board.rewind_to(moment.tracked.clone());
                if self.recording.path().is_some() {
                    // Inputs that the history repeated would be missing from the recording.
                    board.discard_future();
                }
                debugger.set_profile(moment.profile.clone(), board);
                key_queue.cancel();
                self.playback.stop();
                self.set_paused(true);
                return Ok(Outcome::Stopped(moment.reason.clone()));
            }
            Action::AddBreakpoint(breakpoint) => {
                debugger.add_breakpoint(breakpoint.clone(), documents.active())?
            }
            Action::AddWatch(watch) => debugger.add_watch(watch.clone()),
            Action::RemoveWatch(watch) => debugger.remove_watch(watch),
            Action::RemoveBreakpoint(index) => debugger.remove_breakpoint(*index),
            Action::Profile(profile) => debugger.set_profile(profile.clone(), board),
            Action::Trace(file) => debugger.start_trace(Trace::new(file.clone())),
            Action::RecordCoverage => debugger.record_coverage(),
            Action::Check(is_on) => debugger.set_checking(*is_on),

            Action::Play(script, pace, flags) => self.play(script, *pace, flags)?,
            Action::Record(path, from) => {
                self.recording.start(path, *from, board, &mut self.notices)?
            }
        }
        Ok(Outcome::Done)
    }

    /// Updates everything that is derived from the machine. It is called after every action and
    /// every stretch of running, and is cheap when nothing has changed.
    pub(super) fn refresh(&mut self) {
        for warning in self.board.take_warnings() {
            self.notices.warn(warning);
        }
        let mut changes = self.board.take_changes();
        if changes.machine {
            // This is what keeps a step back, a rewind or a restore from changing a text.
            self.documents.mark_unverified();
            self.documents.guard_source(&mut self.board);
        }
        if !self.is_pasting_lines() {
            self.sync_documents();
        }
        changes.symbols |= self.board.take_changes().symbols;
        if !self.board.is_workstation() {
            self.documents.discard_undo_history();
        }
        self.deck.follow(self.board.machine(), changes.machine);
        self.debugger.refresh(&mut self.board, &self.documents, changes.symbols);
        let mut breaks = self.debugger.breaks(&self.board);
        breaks.extend(self.playback.return_point());
        self.board.set_breaks(breaks);
    }

    /// KRUSADER's editor only adds lines, so the text need not be synchronised after each line of a
    /// paste. Recording and playback do need that, so that an edit applies to the same text in
    /// both.
    pub(super) fn is_pasting_lines(&self) -> bool {
        self.key_queue.is_pasting()
            && matches!(self.board.reader(), Reader::Krusader(Prompt::Editor(_)))
            && !self.board.has_unseen_command()
            && !self.playback.is_playing()
            && self.recording.path().is_none()
            && !self.documents.needs_upload()
    }

    pub(super) fn sync_documents(&mut self) {
        match self.documents.sync(&mut self.board) {
            Some(SyncEvent::LinesLost(reason)) => self.notices.push(Notice::LinesLost(reason)),
            // The queued keys were lines for the editor, and must not become commands.
            Some(SyncEvent::EditorClosed) => self.key_queue.cancel(),
            None => {}
        }
    }

    pub(super) fn set_paused(&mut self, is_paused: bool) {
        self.debugger.end_step();
        self.pacer.set_paused(is_paused);
        if !is_paused {
            self.board.discard_future();
        }
    }

    /// Loads a file. Returns the actions that start its program.
    fn load(&mut self, program: &Program, after_load: AfterLoad) -> Result<Vec<Action>, FileError> {
        let forced = self.forces_loads.then(|| program.clone().forced());
        let program = forced.as_ref().unwrap_or(program);
        let reread = starting::reread_as_standard(program, &self.board, &self.documents);
        let program = reread.as_ref().unwrap_or(program);
        let placement = Placement::of_program(self.tracked(), program)?;
        let mut basic = BasicStart::of_file(self.tracked(), program)?;
        if let Some(error) = basic.as_mut().and_then(|start| start.error.take()) {
            return Err(error);
        }
        let has_damaged_source = self.documents.protect(&mut self.board, |board| {
            board.place(&placement);
            if let Some(start) = &basic {
                board.start_basic(start);
            }
        });
        self.debugger.add_labels(program.labels());
        if let Content::DebugFile(file) = &program.content {
            let external = ExternalProgram::new(file, &program.path, self.machine());
            let external =
                external.map_err(|error| FileError::new(&program.path, LoadError::from(error)))?;
            self.debugger.set_external_program(Some(external));
        } else if program.is_source() {
            self.debugger.set_external_program(None);
        }
        let about_cpu = program.cpu_warning(self.settings().cpu);
        let about_basic = basic.iter().flat_map(|start| &start.notices);
        for notice in
            program.all_warnings().chain(&placement.notices).chain(&about_cpu).chain(about_basic)
        {
            match program.standard() {
                Some(_) => self.notices.push(Notice::Diagnostic(notice.clone())),
                None => self.notices.warn(notice.without_severity()),
            }
        }

        let mut next = Vec::new();
        if let Some(source) = placement.source() {
            self.documents.take_source(program, source.clone());
            if let Some(warning) = starting::other_reading(program, &self.board, &self.documents) {
                self.notices.warn(warning);
            }
        } else if self.board.now() == Cycles(0) && !self.settings().variant.layout().monitor {
            // Nothing has run yet, and the file may have brought the reset vector.
            self.board.jump(self.machine().peek_word(Address(RESET_VECTOR)));
        }
        if let (Some(file), Some(contents)) = (program.standard(), Contents::of_program(program)) {
            let build = build_of(contents.text.clone(), file.assembly.clone(), &program.path);
            self.documents.take_standard(Some(contents), build.into());
        } else if let Some(start) = basic {
            // A recording has the keys as steps of its own.
            if after_load == AfterLoad::Run || !self.playback.is_playing() {
                next.push(Action::Type(start.keys.clone()));
            }
            self.documents.take_basic(program, start);
        } else if has_damaged_source && placement.source().is_none() {
            self.notices.push(Notice::SourceOverwritten);
        }
        if after_load == AfterLoad::Stay {
            return Ok(next);
        }

        // A dump of source ends with KRUSADER's address in the layout that made it.
        let builds = [KrusaderBuild::Rom, KrusaderBuild::Ram];
        let is_krusader = |at| builds.iter().any(|it| it.firmware().span().contains(at));
        match (program.run_address(), self.tracked().build) {
            (Some(address), Some(build))
                if placement.source().is_some() && is_krusader(address) =>
            {
                if !self.tracked().is_at_prompt() {
                    next.push(Action::Start(build.firmware().shell));
                }
            }
            (address, _) => next.extend(address.map(Action::Start)),
        }
        next.push(Action::Type(program.keys().to_owned()));
        Ok(next)
    }

    /// Replaces the running machine, without losing any text.
    fn replace_board(&mut self, next: Replacement) {
        // The tapes stay in the deck, but a saved machine brings its own.
        let is_saved = matches!(next.documents, CarriedDocuments::Saved(_));
        let tapes = if is_saved { Vec::new() } else { deck::tapes_of(self.machine()) };
        self.board.replace_with(next.board);
        for input in tapes {
            self.board.apply_input(input);
        }
        match next.documents {
            CarriedDocuments::None => {
                if self.documents.clear() {
                    self.notices.push(Notice::LinesLost(HistoryReason::PowerCycle));
                }
            }
            CarriedDocuments::Present => {}
            CarriedDocuments::Saved(saved) => self.documents.restore(*saved, &self.board),
        }
        self.documents.check_loaded_build(&self.board);
        self.key_queue.cancel();
        self.playback.continue_from(self.board.now());
    }

    /// A macro's `Machine` line first powers on that machine, with `flags` overriding it.
    fn play(&mut self, script: &Macro, pace: Pace, flags: &Overrides) -> Result<(), ActionError> {
        let mut is_exact = false;
        if let Some(header) = &script.header {
            let settings = flags.over(header.settings.over(self.settings().clone()));
            let next = Replacement::fresh(settings)?;
            is_exact = next.replays_exactly(script, header);
            if header.firmware.is_some() && !is_exact {
                let name = plain_text::name(&script.path);
                self.notices.warn(format!(
                    "{name} was recorded with other firmware or settings, so it is no longer \
                     exact; {INEXACT_REPLAY}"
                ));
            }
            self.board.take_output();
            self.replace_board(next);
        }
        for warning in script.warnings() {
            self.notices.push(Notice::Diagnostic(warning));
        }
        self.playback.play(Player::new(script.clone(), pace, is_exact, self.board.now()));
        Ok(())
    }

    /// Ends the recording, if there is one, and returns its file.
    pub(crate) fn stop_recording(&mut self) -> Result<Option<PathBuf>, FileError> {
        self.recording.stop(self.board.now())
    }
}
