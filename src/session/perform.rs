//! Carrying out actions, and bringing what is derived from the machine up to date afterwards.

use std::path::Path;

use super::Session;
use super::action::{Action, ActionError, RecordFrom, Then};
use super::basic::BasicDraft;
use super::board::basic::BasicStart;
use super::board::loading::{self, Placement};
use super::board::{PokeError, Reader};
use super::debugger::Rewind;
use super::deck::{self, DeckAction};
use super::document::{Draft, Loss};
use super::macros::BY_WAITING;
use super::notice::Notice;
use super::stop::Reason;
use super::successor::{Heritage, Successor};
use crate::config::{Overrides, Settings, Variant};
use crate::firmware::KrusaderBuild;
use crate::formats::{Program, plain_text};
use crate::krusader::prompt::Prompt;
use crate::machine::cpu::RESET_VECTOR;
use crate::machine::{Address, Cycles, Input};
use crate::macros::player::{Pace, Player};
use crate::macros::{Header, Macro, Step};

/// What the library offers.
impl Session {
    /// Queues `text`, to be typed a key at a time whenever the program waits for one. Lower case is
    /// folded, CR, LF and CRLF are each one Return, and characters outside ASCII are left out.
    pub fn type_text(&mut self, text: &str) {
        if let Some(missing) = self.typist.paste(text, self.board.now()) {
            self.notices
                .warn(format!("the keyboard has no {missing:?}; such characters were left out"));
        }
    }

    /// Writes `bytes` into RAM, from outside the machine. Changes nothing if it fails.
    pub fn poke(&mut self, address: Address, bytes: &[u8]) -> Result<(), PokeError> {
        loading::check_ram(self.machine(), address, bytes.len())?;
        self.give(Input::Bytes(address, bytes.to_vec()), &Step::Poke(address, bytes.to_vec()));
        self.refresh();
        Ok(())
    }

    /// Sends the processor to `address`. Where there is firmware, a final `RTS` returns to it.
    pub fn start(&mut self, address: Address) {
        self.macros.record(&Step::Start(address), self.board.now());
        self.board.jump(address);
        self.refresh();
    }
}

impl Session {
    /// Carries out `action`, and records it if a macro is being made. Returns where a step or a
    /// rewind has stopped. An action that fails changes nothing.
    pub(crate) fn perform(&mut self, action: Action) -> Result<Option<Reason>, ActionError> {
        // An assembly ends a pause by itself, and may have begun a step since.
        let resumes = action.resumes() && !matches!(action, Action::AssembleAnd(_));
        let stop = self.perform_for_macro(action)?;
        if resumes {
            self.set_paused(false);
        }
        Ok(stop)
    }

    /// Does what [`perform`](Self::perform) does, but leaves a pause or a step as it is.
    pub(super) fn perform_for_macro(
        &mut self,
        action: Action,
    ) -> Result<Option<Reason>, ActionError> {
        // Lines that a paste has typed so far must not go unseen with the old source.
        self.read_source();
        let stop = self.dispatch(action)?;
        self.refresh();
        Ok(stop)
    }

    fn dispatch(&mut self, action: Action) -> Result<Option<Reason>, ActionError> {
        match action {
            Action::Key(code) => {
                self.typist.press(code);
                // During a pause the key stays in the queue, where it can be seen and dropped.
                if !self.is_paused() {
                    self.hand_over_key();
                }
            }
            Action::Type(text) => self.type_text(&text),
            Action::Cancel => self.cancel(),

            Action::Reset => {
                self.typist.cancel();
                self.give(Input::Reset, &Step::Reset);
            }
            Action::Clear => self.give(Input::Clear, &Step::Clear),
            Action::PowerCycle => {
                self.change_board(Successor::fresh(self.settings().clone())?, Some(Step::Power));
            }
            Action::Variant(variant) => self.switch_variant(variant)?,
            Action::Display(timing) => self.give(Input::Timing(timing), &Step::Display(timing)),
            Action::Settings(settings) => {
                self.change_board(Successor::continuing(*settings, &self.snapshot())?, None);
            }
            Action::Restore(saved) => {
                self.change_board(Successor::restored(self.settings().clone(), saved), None);
            }
            Action::CarryOver(saved) => {
                self.change_board(Successor::carried_over(self.settings().clone(), saved)?, None);
            }

            Action::Load(program, then) => self.load(&program, then)?,
            Action::Start(address) => self.start(address),
            Action::StartKrusader => self.start_krusader()?,
            Action::StartBasic => self.start_basic()?,
            Action::Poke(address, bytes) => self.poke(address, &bytes)?,
            Action::Registers(registers) => {
                self.give(Input::Registers(registers), &Step::Registers(registers))
            }
            Action::Deck(action) => self.work_deck(&action)?,

            Action::Edit(edit) => self.edit(edit),
            Action::Undo(direction) => self.undo_or_redo(direction)?,
            Action::OpenText(contents, loss) => self.open_document(*contents, loss)?,
            Action::SaveText(path) => self.save_document(&path)?,
            Action::AssembleAnd(launching) => self.assemble_and(launching)?,

            Action::Speed(speed) => self.pacer.set_speed(speed),
            Action::Pause => self.set_paused(true),
            Action::Resume => self.set_paused(false),
            Action::Step(motion) => return Ok(self.step(motion)),
            Action::Rewind(target) => return self.rewind(target).map(Some),
            Action::AddBreakpoint(breakpoint) => self.debugger.add_breakpoint(breakpoint),
            Action::RemoveBreakpoint(index) => self.debugger.remove_breakpoint(index),
            Action::Profile(is_on) => self.debugger.set_profiling(is_on, &self.board),

            Action::Play(script, pace, flags) => self.play(*script, pace, &flags)?,
            Action::Record(path, from) => self.start_recording(&path, from)?,
        }
        Ok(None)
    }

    /// Brings everything that is derived from the machine up to date. It follows every action and
    /// every stretch of running, and does little when little has changed.
    pub(super) fn refresh(&mut self) {
        if self.document.is_sending_due(self.board.now()) {
            self.send_source();
        }
        if self.basic.document().is_sending_due(self.board.now()) && !self.is_paused() {
            self.basic.send(&mut self.board);
        }
        let changes = self.board.take_changes();
        // Inside the editor lines are only added, so a paste is not followed line by line.
        let is_typing_ahead = !self.typist.is_done() || self.macros.is_playing();
        let is_in_editor = matches!(self.reader(), Reader::Krusader(Prompt::Editor(_)));
        if self.board.has_unseen_command() || !(is_typing_ahead && is_in_editor) {
            self.read_source();
        }
        if self.basic.follow(&self.board) {
            self.notices.push(Notice::LinesLost(Loss::Machine));
        }
        if !self.board.is_workstation() {
            self.document.forget_past();
            self.basic.document_mut().forget_past();
        }
        self.deck.follow(self.board.machine(), changes.machine);
        if changes.machine {
            self.guard_source();
        }
        if changes.symbols || self.debugger.is_stale() {
            self.debugger.refresh(self.board.tracked(), self.is_assembly_stale());
        }
        self.board.set_breaks(self.debugger.breaks(&self.board));
    }

    fn work_deck(&mut self, action: &DeckAction) -> Result<(), ActionError> {
        let Some(input) = self.deck.perform(action, self.board.machine())? else { return Ok(()) };
        self.board.give(input);
        let step = match action {
            DeckAction::Insert(cued) => {
                for doubt in &cued.doubts {
                    self.notices.warn(doubt);
                }
                if self.macros.records_from_power_on() {
                    Step::State(self.snapshot().encode())
                } else {
                    Step::InsertTape(self.macros.name_for(&cued.path))
                }
            }
            DeckAction::Rewind => Step::RewindTape,
            DeckAction::Eject => Step::EjectTape,
            DeckAction::Save(_) | DeckAction::RealTime(_) => return Ok(()),
        };
        self.macros.record(&step, self.board.now());
        Ok(())
    }

    fn give(&mut self, input: Input, step: &Step) {
        self.macros.record(step, self.board.now());
        self.board.give(input);
    }

    fn cancel(&mut self) {
        if self.macros.is_playing() || !self.typist.is_done() {
            self.notices.info("Cancelled");
        }
        self.macros.stop_playing();
        self.typist.cancel();
    }

    pub(super) fn set_paused(&mut self, is_paused: bool) {
        self.debugger.end_step();
        self.pacer.set_paused(is_paused);
        if !is_paused {
            self.board.forget_future();
        }
    }
}

/// Loading and starting.
impl Session {
    fn load(&mut self, program: &Program, then: Then) -> Result<(), ActionError> {
        let placement = match Placement::of_program(self.tracked(), program) {
            Ok(placement) => placement,
            Err(error) => return self.open_unplaced(program, error),
        };
        let basic = match BasicStart::of_file(self.tracked(), program) {
            Ok(Some(BasicStart { refusal: Some(error), .. })) | Err(error) => {
                return self.open_unplaced(program, error);
            }
            Ok(start) => start,
        };
        self.macros.record_load(program, self.board.now());
        self.board.place(&placement);
        if let Some((source, _)) = &placement.source {
            self.take_document_from(program, source.clone());
        } else if self.board.now() == Cycles(0) && !self.settings().variant.layout().monitor {
            // Nothing has run yet, and the file may have brought the reset vector.
            self.board.jump(self.machine().peek_word(Address(RESET_VECTOR)));
        }
        self.debugger.add_labels(program.labels());
        let about_cpu = program.cpu_warning(self.settings().cpu);
        for notice in program.warnings.iter().chain(&placement.notices).chain(&about_cpu) {
            self.notices.warn(notice.without_severity());
        }
        if let Some(start) = basic {
            for notice in &start.notices {
                self.notices.warn(notice.without_severity());
            }
            // A recording has the keys as steps of its own.
            if then == Then::Run || !self.macros.is_playing() {
                self.type_text(&start.keys);
            }
            self.basic.load(&mut self.board, program, start);
        }
        if then == Then::Stay {
            return Ok(());
        }

        // After source, a dump re-enters KRUSADER at the address of whichever layout made it.
        let is_shell = |at| {
            [KrusaderBuild::Rom, KrusaderBuild::Ram]
                .iter()
                .any(|it| it.firmware().span().contains(at))
        };
        match (program.run_address(), self.tracked().build) {
            (Some(address), Some(build)) if placement.source.is_some() && is_shell(address) => {
                if !self.tracked().is_at_prompt() {
                    self.start(build.firmware().shell);
                }
            }
            (Some(address), _) => self.start(address),
            (None, _) => {}
        }
        self.type_text(program.keys());
        Ok(())
    }

    /// Goes to KRUSADER's prompt. A source that another program has overwritten is put back.
    pub(super) fn start_krusader(&mut self) -> Result<(), ActionError> {
        let firmware = self.tracked().build.ok_or(ActionError::NoKrusader)?.firmware();
        self.typist.cancel();
        if self.tracked().is_at_prompt() {
            return Ok(());
        }
        if self.basic.is_active()
            && let Some(basic) = self.basic.program()
        {
            self.board.mend_krusader(basic)?;
        }
        let found = match self.tracked().workspace() {
            Some(workspace) if !self.basic.uses_all_of_zero_page(&self.board) => {
                workspace.read_source(self.machine())
            }
            _ => None,
        };
        let is_lost = !self.source().is_empty()
            && (found.is_none() || self.basic.is_active() && found.as_ref() != Some(self.source()));
        if is_lost {
            let placement = Placement::restoring(self.tracked(), self.source());
            self.board.place(&placement.map_err(ActionError::Source)?);
        }
        self.basic.leave();
        self.macros.record(&Step::StartKrusader, self.board.now());
        self.board.jump(if is_lost || found.is_some() { firmware.shell } else { firmware.origin });
        Ok(())
    }

    /// Goes to BASIC's prompt, with the program that it last had.
    pub(super) fn start_basic(&mut self) -> Result<(), ActionError> {
        self.basic.resume(&mut self.board).map_err(ActionError::Source)?;
        self.typist.cancel();
        self.macros.record(&Step::StartBasic, self.board.now());
        Ok(())
    }
}

/// Putting another machine in the place of the running one, without losing the source.
impl Session {
    fn switch_variant(&mut self, variant: Variant) -> Result<(), ActionError> {
        let step = Variant::BUILT_IN.contains(&variant).then(|| Step::Variant(variant.clone()));
        let settings = Settings { variant, ..self.settings().clone() };
        self.change_board(Successor::continuing(settings, &self.snapshot())?, step);
        Ok(())
    }

    /// `step` is how a recording that began in mid-session can say what happened.
    fn change_board(&mut self, next: Successor, step: Option<Step>) {
        let before = self.board.now();
        // The tapes are no part of what is switched off, but a saved machine brings its own.
        let is_saved = matches!(next.heritage, Heritage::Saved(_));
        let tapes = if is_saved { Vec::new() } else { deck::tapes_of(self.machine()) };
        self.board.replace_with(next.board);
        for input in tapes {
            self.board.give(input);
        }
        match next.heritage {
            Heritage::Nothing => self.lose_documents(),
            Heritage::Documents => {}
            Heritage::Saved(snapshot) => {
                self.document.replace(snapshot.draft, Loss::Restore);
                self.basic.replace(snapshot.basic, Loss::Restore);
            }
        }
        // The source may have been cut down to fit, or have no KRUSADER to go to.
        if !self.holds_source() && !self.tracked().has_foreign_tokens() {
            self.document.resend();
        }
        self.follow_machine(before, step);
    }

    fn lose_documents(&mut self) {
        if !self.document.text().is_blank() || !self.basic.document().text().is_blank() {
            self.notices.push(Notice::LinesLost(Loss::PowerCycle));
        }
        if !self.document.text().is_blank() {
            self.document.replace(Draft::default(), Loss::PowerCycle);
        }
        self.basic.replace(BasicDraft::default(), Loss::PowerCycle);
    }

    fn rewind(&mut self, target: Rewind) -> Result<Reason, ActionError> {
        let before = self.board.now();
        let reason = self.debugger.rewind(target, &mut self.board)?;
        if self.recording().is_some() {
            // Inputs that came back by themselves would be missing from the recording.
            self.board.forget_future();
        }
        // Going back undoes what was typed at the machine, but not what was written in the pane.
        if !self.holds_source() && !self.document.was_last_changed_by_firmware() {
            self.document.resend();
        }
        self.basic.note_rewind(&self.board);
        self.macros.stop_playing();
        self.set_paused(true);
        self.follow_machine(before, None);
        Ok(reason)
    }

    /// Has the typist and the macros carry on with a machine whose clock no longer reads `before`.
    fn follow_machine(&mut self, before: Cycles, mut step: Option<Step>) {
        self.typist.cancel();
        self.document.put_off_sending(self.board.now());
        self.basic.document_mut().put_off_sending(self.board.now());
        self.read_source();
        if self.macros.records_from_power_on() {
            step = Some(Step::State(self.snapshot().encode()));
        }
        self.macros.follow_machine(step, before, self.board.now(), &mut self.notices);
    }
}

/// Macros.
impl Session {
    /// A macro with a `Machine` line first switches that machine on, except where `flags` differ.
    fn play(&mut self, script: Macro, pace: Pace, flags: &Overrides) -> Result<(), ActionError> {
        let mut is_exact = false;
        if let Some(header) = &script.header {
            let next = Successor::fresh(flags.over(header.settings.over(self.settings().clone())))?;
            is_exact = next.replays_exactly(&script, header);
            if header.firmware.is_some() && !is_exact {
                let name = plain_text::name(&script.path);
                self.notices.warn(format!(
                    "{name} was recorded with other firmware or settings, so it is no longer \
                     exact; {BY_WAITING}"
                ));
            }
            self.board.take_output();
            self.change_board(next, None);
        }
        self.macros.play(Player::new(script, pace, is_exact, self.board.now()));
        Ok(())
    }

    /// A recording from power-on opens with the whole machine, so that it needs no firmware of
    /// the k1 that plays it.
    fn start_recording(&mut self, path: &Path, from: RecordFrom) -> Result<(), ActionError> {
        let now = self.board.now();
        if from == RecordFrom::Here {
            return Ok(self.macros.start_recording(path, None, now, &mut self.notices)?);
        }
        let settings = Overrides::all_of(self.settings());
        let header = Header { settings, firmware: Some(self.board.firmware()) };
        self.macros.start_recording(path, Some(&header), now, &mut self.notices)?;
        self.macros.record(&Step::State(self.snapshot().encode()), now);
        Ok(self.macros.flush_recording()?)
    }
}
