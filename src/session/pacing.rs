//! Running against the wall clock.

use std::time::{Duration, Instant};

use super::running::AtRest;
use super::{Reason, Session};
use crate::config::Speed;
use crate::machine::Cycles;
use crate::macros::player::Pace;

/// How long the machine runs flat out before the front end has its turn.
const SLICE: Duration = Duration::from_millis(1);
const CYCLES_BETWEEN_CLOCK_READS: Cycles = Cycles(100_000);
/// More lost time than this, from a suspend or a slow host, is not made up.
const LONGEST_DEBT: Duration = Duration::from_secs(1);
/// A program that counts while it waits for a key really runs, so it is held to this.
const FASTEST_COUNTING_WAIT: f64 = 2.0;
/// The machine may run this far ahead, so that a key's echo is in the next frame.
const ECHO: Cycles = Cycles(1000);
const METER_PERIOD: Duration = Duration::from_secs(1);
/// What the memory map sees of each turn, at any speed.
const ACTIVITY_SAMPLE: Cycles = Cycles(17_000);
const ACTIVITY_LASTS: Duration = Duration::from_millis(400);

#[derive(Default)]
pub(super) struct Pacer {
    pub speed: Speed,
    pub paused: bool,
    last_turn: Option<Instant>,
    /// Cycles that are due. Negative when the machine is ahead.
    owed: f64,
    meter: (Duration, Cycles),
    measured_mhz: Option<f64>,
}

impl Session {
    pub(crate) fn speed(&self) -> Speed {
        self.pacer.speed
    }

    /// Over the last second.
    pub(crate) fn measured_mhz(&self) -> Option<f64> {
        self.pacer.measured_mhz
    }

    pub(crate) fn is_paused(&self) -> bool {
        self.pacer.paused
    }

    /// Going on from the past starts a new history.
    pub(crate) fn set_paused(&mut self, paused: bool) {
        self.drop_goal();
        if let Some(history) = self.history.as_mut().filter(|_| !paused) {
            history.forget_future();
        }
        self.pacer.paused = paused;
    }

    /// Whether nothing will change before the next input, so that turns can be far apart.
    pub(crate) fn is_quiet(&self) -> bool {
        self.pacer.paused || self.rest().is_some() && self.player.is_none()
    }

    /// Whether the next turn should come at once.
    pub(crate) fn is_flat_out(&self) -> bool {
        let hurried = match &self.player {
            Some(player) => player.pace() == Pace::Fast,
            None => self.typist.hurries(self.now()),
        };
        let at_max = self.pacer.speed == Speed::Max && self.rest().is_none();
        !self.pacer.paused && (hurried || at_max)
    }

    /// Whether the last turn ended with cycles still due.
    pub(crate) fn is_behind(&self) -> bool {
        !self.pacer.paused && self.pacer.owed >= 1.0
    }

    /// Runs what is due at `now`. If something stops the machine, it pauses and says why.
    pub(crate) fn take_turn(&mut self, now: Instant) -> Option<Reason> {
        let elapsed = self.pacer.last_turn.replace(now).map_or(Duration::ZERO, |last| now - last);
        let start = self.now();
        self.debugger
            .activity
            .fade((255.0 * elapsed.div_duration_f64(ACTIVITY_LASTS)).ceil() as u8);
        self.debugger.sample = if self.is_quiet() {
            Cycles(0)
        } else {
            ACTIVITY_SAMPLE.min(Cycles(elapsed.as_micros() as u64))
        };
        let reason = if self.pacer.paused {
            None
        } else if self.is_flat_out() {
            self.pacer.owed = 0.0;
            self.run_flat_out()
        } else {
            self.run_paced(elapsed)
        };
        self.pacer.measure(elapsed, self.watched.machine.cycles() - start);
        self.pause_for(reason)
    }

    /// To be called after a key.
    pub(crate) fn run_ahead(&mut self) -> Option<Reason> {
        if self.pacer.paused || self.pacer.owed < -10.0 * ECHO.0 as f64 {
            return None;
        }
        self.debugger.sample = ECHO;
        let start = self.now();
        let reason = self.run_owed(ECHO);
        self.pacer.measure(Duration::ZERO, self.watched.machine.cycles() - start);
        self.pause_for(reason)
    }

    fn pause_for(&mut self, reason: Option<Reason>) -> Option<Reason> {
        if reason.as_ref().is_some_and(|reason| !matches!(reason, Reason::Macro(_))) {
            self.set_paused(true);
            self.pacer.owed = 0.0;
            self.note_source_if_at_rest();
        }
        reason
    }

    fn run_flat_out(&mut self) -> Option<Reason> {
        let started = Instant::now();
        while self.is_flat_out() && started.elapsed() < SLICE {
            match self.advance(self.now() + CYCLES_BETWEEN_CLOCK_READS, AtRest::Stop) {
                Some(Reason::Idle | Reason::Loop) => break,
                None => {}
                stop => return stop,
            }
        }
        None
    }

    fn run_paced(&mut self, elapsed: Duration) -> Option<Reason> {
        let times = match self.pacer.speed {
            Speed::Max => 1.0,
            Speed::Times(times) if times > FASTEST_COUNTING_WAIT && self.counts_while_waiting() => {
                FASTEST_COUNTING_WAIT
            }
            Speed::Times(times) => times,
        };
        let hz = times * self.machine().display().timing().clock_hz();
        self.pacer.owed =
            (self.pacer.owed + hz * elapsed.as_secs_f64()).min(hz * LONGEST_DEBT.as_secs_f64());
        let started = Instant::now();
        let chunk = if self.is_quiet() { f64::MAX } else { CYCLES_BETWEEN_CLOCK_READS.0 as f64 };
        while self.pacer.owed >= 1.0 && started.elapsed() < SLICE {
            if let Some(reason) = self.run_owed(Cycles(self.pacer.owed.min(chunk) as u64)) {
                return Some(reason);
            }
        }
        None
    }

    fn run_owed(&mut self, cycles: Cycles) -> Option<Reason> {
        let start = self.now();
        let reason = self.advance(start + cycles, AtRest::LetTimePass);
        // The last instruction runs over by a few cycles. Any other difference is a new machine.
        self.pacer.owed -= (self.now() - start).clamp(cycles, cycles + Cycles(8)).0 as f64;
        reason
    }

    fn counts_while_waiting(&self) -> bool {
        const FAR: Cycles = Cycles(1_000_000);
        let coasts = || {
            let mut trial = self.machine().clone();
            trial.coast(self.now() + FAR, &self.traps);
            (trial.cycles() - self.now()).0 > FAR.0 / 2
        };
        self.machine().is_waiting() && !coasts()
    }
}

impl Pacer {
    #[cfg(test)]
    pub fn at(speed: Speed) -> Self {
        Self { speed, ..Self::default() }
    }

    fn measure(&mut self, elapsed: Duration, ran: Cycles) {
        let (time, cycles) = (self.meter.0 + elapsed, self.meter.1 + ran);
        self.meter = (time, cycles);
        if time >= METER_PERIOD {
            self.measured_mhz = Some(cycles.0 as f64 / time.as_micros() as f64);
            self.meter = Default::default();
        }
    }
}
