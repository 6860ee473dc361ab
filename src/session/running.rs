//! The run loop, and running it in real time.

use std::time::{Duration, Instant};

use super::Session;
use super::action::Action;
use super::debugger::{Debugger, StepKind};
use super::deck;
use super::notice::Notice;
use super::playback::Request;
use super::stop::{Stop, StopReason, Until};
use crate::config::Speed;
use crate::machine::{Cycles, Event};
use crate::macros::failure::Cause;
use crate::macros::player::Pace;

/// The machine runs for at most this long before control returns to the front end.
const SLICE: Duration = Duration::from_millis(1);
const CYCLES_BETWEEN_CLOCK_READS: Cycles = Cycles(100_000);
/// A wait loop that counts cannot be skipped, so it is limited to this multiple of real time.
const MAX_BUSY_WAIT_SPEED: f64 = 2.0;
/// The machine runs this far ahead after a key, so that the echo is in the next frame.
const ECHO: Cycles = Cycles(1000);
/// The memory map samples this many cycles of each tick, at any speed.
const TRAFFIC_SAMPLE: Cycles = Cycles(17_000);

/// The run loop.
impl Session {
    /// Runs at full speed until something stops the machine, for at most about `limit` cycles.
    pub fn run_to_rest(&mut self, limit: Cycles) -> Stop {
        let reason = self.run(limit, Until::Rest);
        self.stop_for(reason.as_ref())
    }

    /// Runs for about `budget` cycles, unless something stops the machine or `until` holds first.
    pub(crate) fn run(&mut self, mut budget: Cycles, until: Until) -> Option<StopReason> {
        loop {
            let macro_due = match self.play_due_steps() {
                Ok(moment) => moment,
                Err(cause) => {
                    let failure =
                        self.playback.fail(cause, self.board.machine(), self.debugger.info());
                    return failure.map(|failure| StopReason::Macro(failure.into()));
                }
            };
            self.deliver_key();
            if self.board.take_jump()
                && let Some(reason) = self.check_next_instruction()
            {
                return Some(reason);
            }
            if let Some(reason) = self.check_rest(until) {
                return Some(reason);
            }
            if budget == Cycles(0) {
                return None;
            }
            // A macro can replace the machine and its clock, so the budget is kept as a duration.
            let start = self.board.now();
            if let Some(reason) = self.run_stretch(macro_due.min(start + budget)) {
                return Some(reason);
            }
            budget = budget - (self.board.now() - start);
        }
    }

    /// Converts a stop reason to the public type. After a macro failure the machine's state
    /// decides.
    pub(crate) fn stop_for(&self, reason: Option<&StopReason>) -> Stop {
        let stop = match reason {
            Some(StopReason::Macro(_)) if self.board.is_polling() => Some(Stop::Idle),
            Some(StopReason::Macro(_)) => {
                self.board.stuck_reason().and_then(|reason| reason.stop())
            }
            Some(reason) => reason.stop(),
            None => None,
        };
        stop.unwrap_or(Stop::Limit)
    }

    /// Returns the last moment at which the machine had input, or up to which a macro runs it.
    pub(crate) fn busy_until(&self) -> Cycles {
        self.playback.scheduled_until().max(self.board.last_input())
    }

    /// Executes one instruction now, or starts a longer step that continues as the session runs.
    pub(super) fn step(&mut self, kind: StepKind) -> Option<StopReason> {
        if self.board.take_jump() && kind == StepKind::To(self.machine().pc()) {
            self.set_paused(true);
            return Some(StopReason::TargetReached);
        }
        if self.machine().cpu().is_halted() {
            return self.board.stuck_reason();
        }
        // The last step may still be printing, in code that has no lines to step from.
        if matches!(kind, StepKind::Line(_)) && self.debugger.is_stepping_by_line() {
            return None;
        }
        let takes_time = self.debugger.begin_step(kind, self.board.machine());
        self.pacer.set_paused(!takes_time);
        if takes_time {
            return None;
        }
        Some(self.run(Cycles(1), Until::Deadline).unwrap_or(StopReason::TargetReached))
    }

    /// Performs the macro steps that are due. Returns the cycle at which the next one is due.
    fn play_due_steps(&mut self) -> Result<Cycles, Cause> {
        // Keys that a step has queued go first, but those of the user must not hide a return.
        while self.key_queue.is_done()
            || self.board.stuck_reason().is_some()
            || self.playback.is_busy()
        {
            let Self { playback, board, documents, debugger, notices, .. } = self;
            match playback.next(board, documents, debugger, notices)? {
                Request::RunUntil(moment) => return Ok(moment),
                Request::Key(code) => self.latch(code),
                Request::Perform(action) => {
                    self.perform_keeping_pause(&action)?;
                }
            }
        }
        Ok(Cycles(u64::MAX))
    }

    /// Moves the next queued key into the keyboard latch, if the machine is ready for it.
    pub(super) fn deliver_key(&mut self) {
        if self.key_queue.is_done() || self.machine().key_pending() {
            return;
        }
        let is_wanted = if self.key_queue.is_pasting() {
            self.board.wants_key()
        } else {
            self.board.takes_typed_key()
        };
        if let Some(code) = self.key_queue.next_key(self.board.now(), is_wanted) {
            self.latch(code);
        } else if self.key_queue.take_newly_blocked(self.board.now()) {
            self.notices.push(Notice::KeysBlocked);
        }
    }

    /// Latches a key, after uploading any text that is newer than the machine's program.
    pub(super) fn latch(&mut self, code: u8) {
        self.board.discard_future();
        self.documents.upload_now();
        if !self.is_pasting_lines() {
            self.sync_documents();
        }
        // This action cannot fail.
        self.execute_and_record(&Action::Latch(code)).ok();
    }

    fn check_rest(&mut self, until: Until) -> Option<StopReason> {
        if until == Until::Deadline || self.playback.is_playing() {
            return None;
        }
        if let Some(reason) = self.board.stuck_reason() {
            return Some(reason);
        }
        let is_idle = self.key_queue.is_done()
            && match until {
                Until::KeyWanted => self.board.wants_key(),
                _ => self.board.needs_key(),
            };
        is_idle.then_some(StopReason::Idle)
    }

    fn run_stretch(&mut self, deadline: Cycles) -> Option<StopReason> {
        let was_halted = self.machine().cpu().is_halted();
        let last_start = self.board.last_run().map(|run| run.start);
        let (outcome, probe_stop) = self.debugger.run(&mut self.board, deadline);
        let finding = self.debugger.take_finding(&mut self.board);
        self.playback.note_output(&outcome.printout.text);
        if let Some(code) = outcome.error {
            self.notices.push(Notice::Error(code));
            if self.key_queue.note_error() {
                self.debugger.end_step();
            }
        }
        if self.board.last_run().map(|run| run.start) != last_start
            && std::mem::take(&mut self.key_queue.clears_before_run)
        {
            // This action cannot fail.
            self.execute_and_record(&Action::Clear).ok();
        }
        if outcome.assembled {
            self.notices.push(Notice::Assembled);
            self.debugger.set_external_program(None);
        }
        self.refresh();
        match finding {
            Some(finding) if self.board.is_workstation() => {
                return Some(StopReason::Finding(finding.into()));
            }
            Some(finding) => self.notices.push(Notice::Finding(finding)),
            None => {}
        }

        self.deck.warn_of_lost_bytes(self.board.machine(), &mut self.notices);
        if self.board.is_workstation() {
            self.deck.warn_of_silence(self.board.machine(), &mut self.notices);
        } else if !self.playback.is_playing()
            && let Some(reason) = deck::check_silence(self.machine())
        {
            return Some(reason);
        }
        let stop = match outcome.event {
            // A macro may go on with a RESET.
            Event::Halt if !self.playback.is_playing() => self.board.stuck_reason(),
            Event::GuardedWrite(address) if !self.playback.is_replaying_exactly() => {
                Debugger::check_source_write(&self.board, address)
            }
            _ => None,
        };
        if stop.is_some() {
            return stop;
        }
        if probe_stop.is_some() || was_halted {
            return probe_stop;
        }
        self.check_next_instruction()
    }

    /// Returns the reason to stop before the next instruction, if there is one.
    fn check_next_instruction(&self) -> Option<StopReason> {
        // If a recording goes on past a crash, the user resumed there when recording it.
        // A crash in a routine that a macro has called is that macro's failure.
        if !self.playback.is_replaying_exactly()
            && self.playback.return_point().is_none()
            && let Some(crash) = Debugger::check_crash(&self.board)
        {
            return Some(crash);
        }
        self.debugger.check_breakpoints(&self.board)
    }
}

/// Running against the wall clock.
impl Session {
    /// Whether nothing will change before the next input, so that ticks can be far apart.
    pub(crate) fn is_idle(&self) -> bool {
        self.pacer.is_paused() || self.is_waiting_for_input() && !self.playback.is_playing()
    }

    /// Whether the machine should run as fast as the host allows.
    pub(crate) fn is_unthrottled(&self) -> bool {
        let is_fast = match self.playback.player() {
            Some(player) => player.pace() == Pace::Fast,
            None => self.key_queue.fast_forwards(self.board.now()),
        };
        let is_at_max = self.pacer.speed() == Speed::Max && !self.is_waiting_for_input();
        !self.pacer.is_paused()
            && (is_fast || is_at_max || self.deck.lifts_speed_limit(self.machine()))
    }

    /// Runs what is due at `now`. If something stops the machine, it pauses and says why.
    pub(crate) fn tick(&mut self, now: Instant) -> Option<StopReason> {
        let elapsed = self.pacer.begin_tick(now);
        let start = self.board.now();
        let sample = if self.is_idle() { 0 } else { elapsed.as_micros() as u64 };
        self.debugger.sample_traffic(elapsed, Cycles(sample).min(TRAFFIC_SAMPLE));
        let reason = if self.pacer.is_paused() {
            None
        } else if self.is_unthrottled() {
            self.run_unthrottled()
        } else {
            self.run_paced(elapsed)
        };
        self.pacer.measure(elapsed, self.board.now() - start);
        self.pause_for(reason)
    }

    /// Runs slightly ahead of real time, so that a key is echoed in the next frame.
    pub(crate) fn run_ahead(&mut self) -> Option<StopReason> {
        if !self.pacer.may_run_ahead() {
            return None;
        }
        self.debugger.sample_traffic(Duration::ZERO, ECHO);
        let start = self.board.now();
        let reason = self.run_and_count(ECHO);
        self.pacer.measure(Duration::ZERO, self.board.now() - start);
        self.pause_for(reason)
    }

    fn is_waiting_for_input(&self) -> bool {
        self.board.stuck_reason().is_some() || self.board.is_polling() && self.key_queue.is_done()
    }

    /// A macro that fails leaves the machine running. Any other stop pauses it.
    fn pause_for(&mut self, reason: Option<StopReason>) -> Option<StopReason> {
        if !matches!(reason, None | Some(StopReason::Macro(_))) {
            self.set_paused(true);
        }
        reason
    }

    fn run_unthrottled(&mut self) -> Option<StopReason> {
        self.pacer.clear_backlog();
        let started = Instant::now();
        while self.is_unthrottled() && started.elapsed() < SLICE {
            match self.run(CYCLES_BETWEEN_CLOCK_READS, Until::KeyWanted) {
                Some(StopReason::Idle | StopReason::Loop) => break,
                None => {}
                stop => return stop,
            }
        }
        None
    }

    fn run_paced(&mut self, elapsed: Duration) -> Option<StopReason> {
        let times = match self.pacer.speed() {
            Speed::Max => 1.0,
            Speed::Times(times)
                if times > MAX_BUSY_WAIT_SPEED && self.board.counts_while_waiting() =>
            {
                MAX_BUSY_WAIT_SPEED
            }
            Speed::Times(times) => times,
        };
        self.pacer.add_elapsed(elapsed, times * self.machine().display().timing().clock_hz());
        let started = Instant::now();
        let max = if self.is_idle() { Cycles(u64::MAX) } else { CYCLES_BETWEEN_CLOCK_READS };
        while self.pacer.is_behind() && started.elapsed() < SLICE {
            if let Some(reason) = self.run_and_count(self.pacer.cycles_due().min(max)) {
                return Some(reason);
            }
        }
        None
    }

    fn run_and_count(&mut self, cycles: Cycles) -> Option<StopReason> {
        let start = self.board.now();
        let reason = self.run(cycles, Until::Deadline);
        self.pacer.record_run(cycles, self.board.now() - start);
        reason
    }
}
