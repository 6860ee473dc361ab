//! Turns time on the wall clock into cycles that are due.

use std::time::{Duration, Instant};

use crate::config::Speed;
use crate::machine::Cycles;

/// More lost time than this, from a suspend or a slow host, is not made up.
const LONGEST_DEBT: Duration = Duration::from_secs(1);
/// The machine gets no further ahead of the wall clock than this.
const LONGEST_LEAD: Cycles = Cycles(10_000);
const LONGEST_INSTRUCTION: Cycles = Cycles(8);
const METER_PERIOD: Duration = Duration::from_secs(1);

#[derive(Default)]
pub(crate) struct Pacer {
    speed: Speed,
    is_paused: bool,
    last_turn: Option<Instant>,
    /// The cycles that are due. It is negative when the machine is ahead.
    debt: f64,
    metered_time: Duration,
    metered_cycles: Cycles,
    measured_mhz: Option<f64>,
}

impl Pacer {
    pub fn speed(&self) -> Speed {
        self.speed
    }

    pub fn set_speed(&mut self, speed: Speed) {
        self.speed = speed;
    }

    pub fn is_paused(&self) -> bool {
        self.is_paused
    }

    pub fn set_paused(&mut self, is_paused: bool) {
        self.is_paused = is_paused;
        if is_paused {
            self.forgive_debt();
        }
    }

    /// Returns the speed over the last second.
    pub fn measured_mhz(&self) -> Option<f64> {
        self.measured_mhz
    }

    /// Returns the time since the last turn began.
    pub fn begin_turn(&mut self, now: Instant) -> Duration {
        match self.last_turn.replace(now) {
            Some(last) => now - last,
            None => Duration::ZERO,
        }
    }

    /// Adds the cycles that a clock of `hz` counts in `elapsed` to those that are due.
    pub fn add_debt(&mut self, elapsed: Duration, hz: f64) {
        self.debt = (self.debt + hz * elapsed.as_secs_f64()).min(hz * LONGEST_DEBT.as_secs_f64());
    }

    pub fn forgive_debt(&mut self) {
        self.debt = 0.0;
    }

    /// Returns the whole cycles that are due.
    pub fn debt(&self) -> Cycles {
        Cycles(self.debt as u64)
    }

    /// Whether the last turn ended with cycles still due.
    pub fn is_behind(&self) -> bool {
        !self.is_paused && self.debt() > Cycles(0)
    }

    pub fn may_run_ahead(&self) -> bool {
        !self.is_paused && -self.debt <= LONGEST_LEAD.0 as f64
    }

    /// Notes that the machine was asked to run `asked` cycles, and that its clock moved by `ran`.
    pub fn pay(&mut self, asked: Cycles, ran: Cycles) {
        // The last instruction runs over by a few cycles. Any other difference is a new machine.
        self.debt -= ran.clamp(asked, asked + LONGEST_INSTRUCTION).0 as f64;
    }

    pub fn measure(&mut self, elapsed: Duration, ran: Cycles) {
        self.metered_time += elapsed;
        self.metered_cycles += ran;
        if self.metered_time >= METER_PERIOD {
            let cycles = std::mem::take(&mut self.metered_cycles);
            let time = std::mem::take(&mut self.metered_time);
            self.measured_mhz = Some(cycles.0 as f64 / time.as_micros() as f64);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_overrun_is_paid_back_and_a_long_sleep_is_not_made_up() {
        let mut pacer = Pacer::default();
        pacer.add_debt(Duration::from_millis(1), 1e6);
        pacer.pay(pacer.debt(), Cycles(1003));
        pacer.add_debt(Duration::from_millis(1), 1e6);
        assert_eq!(pacer.debt(), Cycles(997));
        pacer.add_debt(Duration::from_secs(3600), 1e6);
        assert_eq!(pacer.debt(), Cycles(1_000_000));
    }
}
