//! Letting time pass: the run loop, and running it against the wall clock.

use std::time::{Duration, Instant};

use super::Session;
use super::action::Action;
use super::debugger::{Debugger, Motion};
use super::deck;
use super::notice::Notice;
use super::playback::Request;
use super::stop::{Reason, Stop, Until};
use crate::config::Speed;
use crate::machine::{Cycles, Event};
use crate::macros::player::Pace;

/// How long the machine runs flat out before the front end has its turn.
const SLICE: Duration = Duration::from_millis(1);
const CYCLES_BETWEEN_CLOCK_READS: Cycles = Cycles(100_000);
/// A program that counts while it waits for a key really runs, so it is held to this speed.
const FASTEST_COUNTING_WAIT: f64 = 2.0;
/// The machine runs this far ahead after a key, so that the echo is in the next frame.
const ECHO: Cycles = Cycles(1000);
/// The memory map sees this much of each turn, at any speed.
const TRAFFIC_SAMPLE: Cycles = Cycles(17_000);

/// The run loop.
impl Session {
    /// Runs at full speed until something stops the machine, for at most about `limit` cycles.
    pub fn run_to_rest(&mut self, limit: Cycles) -> Stop {
        let reason = self.run(limit, Until::Rest);
        self.stop_for(reason.as_ref())
    }

    /// Runs for about `budget` cycles, unless something stops the machine or `until` holds first.
    pub(crate) fn run(&mut self, mut budget: Cycles, until: Until) -> Option<Reason> {
        loop {
            let macro_due = match self.play_due_steps() {
                Ok(moment) => moment,
                Err(cause) => {
                    let failure = self.playback.fail(&cause, self.board.machine());
                    return failure.map(|failure| Reason::Macro(failure.into()));
                }
            };
            self.hand_over_key();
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

    /// Returns the public name of a stop. A macro's failure goes by the state of the machine.
    pub(crate) fn stop_for(&self, reason: Option<&Reason>) -> Stop {
        let stop = match reason {
            Some(Reason::Macro(_)) if self.board.is_polling() => Some(Stop::Idle),
            Some(Reason::Macro(_)) => self.board.dead_end().and_then(|reason| reason.stop()),
            Some(reason) => reason.stop(),
            None => None,
        };
        stop.unwrap_or(Stop::Limit)
    }

    /// Returns the last moment at which the machine had input, or up to which a macro runs it.
    pub(crate) fn busy_until(&self) -> Cycles {
        self.playback.scheduled_until().max(self.board.last_input())
    }

    /// Does one instruction at once. A longer step goes on as the session runs.
    pub(super) fn step(&mut self, motion: Motion) -> Option<Reason> {
        self.board.take_jump();
        if self.machine().cpu().is_halted() {
            return self.board.dead_end();
        }
        let takes_time = self.debugger.begin_step(motion, self.board.machine());
        self.pacer.set_paused(!takes_time);
        if takes_time {
            return None;
        }
        Some(self.run(Cycles(1), Until::Deadline).unwrap_or(Reason::Arrived))
    }

    /// Carries out the steps of a macro that are due. Returns the moment at which to come back.
    fn play_due_steps(&mut self) -> Result<Cycles, String> {
        // Keys that a step has queued go first.
        while self.typist.is_done() || self.board.dead_end().is_some() {
            let document = self.documents.active();
            match self.playback.next(&mut self.board, document.text(), &mut self.notices)? {
                Request::RunUntil(moment) => return Ok(moment),
                Request::Key(code) => self.latch(code),
                Request::Perform(action) => {
                    self.perform_for_macro(&action).map_err(|error| error.to_string())?;
                }
            }
        }
        Ok(Cycles(u64::MAX))
    }

    /// Moves the next queued key into the latch, if it may go.
    pub(super) fn hand_over_key(&mut self) {
        if self.typist.is_done() || self.machine().key_pending() {
            return;
        }
        let is_wanted = if self.typist.is_pasting() {
            self.board.wants_key()
        } else {
            self.board.takes_typed_key()
        };
        if let Some(code) = self.typist.next_key(self.board.now(), is_wanted) {
            self.latch(code);
        } else if self.typist.take_hold(self.board.now()) {
            self.notices.push(Notice::KeysHeld);
        }
    }

    /// Gives the machine a key, after any text that is newer than its program.
    pub(super) fn latch(&mut self, code: u8) {
        self.board.forget_future();
        self.documents.upload_now();
        if !self.is_pasting_lines() {
            self.sync_documents();
        }
        // This action cannot fail.
        self.apply(&Action::Latch(code)).ok();
    }

    fn check_rest(&mut self, until: Until) -> Option<Reason> {
        if until == Until::Deadline || self.playback.is_playing() {
            return None;
        }
        if let Some(reason) = self.board.dead_end() {
            return Some(reason);
        }
        let is_idle = self.typist.is_done()
            && match until {
                Until::KeyWanted => self.board.wants_key(),
                _ => self.board.needs_key(),
            };
        is_idle.then_some(Reason::Idle)
    }

    fn run_stretch(&mut self, deadline: Cycles) -> Option<Reason> {
        let was_halted = self.machine().cpu().is_halted();
        let (outcome, probe_stop) = self.debugger.run(&mut self.board, deadline);
        self.playback.hear(&outcome.printout.text);
        if let Some(code) = outcome.error {
            self.notices.push(Notice::Error(code));
            if self.typist.note_error() {
                self.debugger.end_step();
            }
        }
        if outcome.assembled {
            self.notices.push(Notice::Assembled);
        }
        self.refresh();

        if self.board.is_workstation() {
            self.deck.tell_of_silence(self.board.machine(), &mut self.notices);
        } else if !self.playback.is_playing()
            && let Some(reason) = deck::check_silence(self.machine())
        {
            return Some(reason);
        }
        let stop = match outcome.event {
            // A macro may go on with a RESET.
            Event::Halt if !self.playback.is_playing() => self.board.dead_end(),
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
    fn check_next_instruction(&self) -> Option<Reason> {
        // If a recording goes on past a crash, the user resumed there when recording it.
        if !self.playback.is_replaying_exactly()
            && let Some(crash) = Debugger::check_crash(&self.board)
        {
            return Some(crash);
        }
        self.debugger.check_arrival(&self.board)
    }
}

/// Running against the wall clock.
impl Session {
    /// Whether nothing will change before the next input, so that turns can be far apart.
    pub(crate) fn is_quiet(&self) -> bool {
        self.pacer.is_paused() || self.is_resting() && !self.playback.is_playing()
    }

    /// Whether the next turn should come at once.
    pub(crate) fn is_flat_out(&self) -> bool {
        let is_fast = match self.playback.player() {
            Some(player) => player.pace() == Pace::Fast,
            None => self.typist.fast_forwards(self.board.now()),
        };
        let is_at_max = self.pacer.speed() == Speed::Max && !self.is_resting();
        !self.pacer.is_paused() && (is_fast || is_at_max || self.deck.hurries(self.machine()))
    }

    /// Runs what is due at `now`. If something stops the machine, it pauses and says why.
    pub(crate) fn take_turn(&mut self, now: Instant) -> Option<Reason> {
        let elapsed = self.pacer.begin_turn(now);
        let start = self.board.now();
        let sample = if self.is_quiet() { 0 } else { elapsed.as_micros() as u64 };
        self.debugger.sample_traffic(elapsed, Cycles(sample).min(TRAFFIC_SAMPLE));
        let reason = if self.pacer.is_paused() {
            None
        } else if self.is_flat_out() {
            self.run_flat_out()
        } else {
            self.run_paced(elapsed)
        };
        self.pacer.measure(elapsed, self.board.now() - start);
        self.pause_for(reason)
    }

    /// Runs a little ahead of the wall clock. It is to be called after a key.
    pub(crate) fn run_ahead(&mut self) -> Option<Reason> {
        if !self.pacer.may_run_ahead() {
            return None;
        }
        self.debugger.sample_traffic(Duration::ZERO, ECHO);
        let start = self.board.now();
        let reason = self.run_and_pay(ECHO);
        self.pacer.measure(Duration::ZERO, self.board.now() - start);
        self.pause_for(reason)
    }

    fn is_resting(&self) -> bool {
        self.board.dead_end().is_some() || self.board.is_polling() && self.typist.is_done()
    }

    /// A macro that fails leaves the machine running. Any other stop pauses it.
    fn pause_for(&mut self, reason: Option<Reason>) -> Option<Reason> {
        if !matches!(reason, None | Some(Reason::Macro(_))) {
            self.set_paused(true);
        }
        reason
    }

    fn run_flat_out(&mut self) -> Option<Reason> {
        self.pacer.forgive_debt();
        let started = Instant::now();
        while self.is_flat_out() && started.elapsed() < SLICE {
            match self.run(CYCLES_BETWEEN_CLOCK_READS, Until::KeyWanted) {
                Some(Reason::Idle | Reason::Loop) => break,
                None => {}
                stop => return stop,
            }
        }
        None
    }

    fn run_paced(&mut self, elapsed: Duration) -> Option<Reason> {
        let times = match self.pacer.speed() {
            Speed::Max => 1.0,
            Speed::Times(times)
                if times > FASTEST_COUNTING_WAIT && self.board.counts_while_waiting() =>
            {
                FASTEST_COUNTING_WAIT
            }
            Speed::Times(times) => times,
        };
        self.pacer.add_debt(elapsed, times * self.machine().display().timing().clock_hz());
        let started = Instant::now();
        let most = if self.is_quiet() { Cycles(u64::MAX) } else { CYCLES_BETWEEN_CLOCK_READS };
        while self.pacer.is_behind() && started.elapsed() < SLICE {
            if let Some(reason) = self.run_and_pay(self.pacer.debt().min(most)) {
                return Some(reason);
            }
        }
        None
    }

    fn run_and_pay(&mut self, cycles: Cycles) -> Option<Reason> {
        let start = self.board.now();
        let reason = self.run(cycles, Until::Deadline);
        self.pacer.pay(cycles, self.board.now() - start);
        reason
    }
}
