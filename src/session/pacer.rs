//! Converts elapsed wall-clock time into the number of cycles to run.

use std::time::{Duration, Instant};

use crate::config::Speed;
use crate::machine::Cycles;

/// The machine does not catch up on more lost time than this, as after a suspend.
const MAX_BACKLOG: Duration = Duration::from_secs(1);
/// The machine gets no further ahead of the wall clock than this.
const MAX_LEAD: Cycles = Cycles(10_000);
const MAX_INSTRUCTION_CYCLES: Cycles = Cycles(8);
const METER_PERIOD: Duration = Duration::from_secs(1);

#[derive(Default)]
pub(crate) struct Pacer {
    speed: Speed,
    is_paused: bool,
    last_tick: Option<Instant>,
    /// The cycles that are due. It is negative when the machine is ahead.
    cycles_due: f64,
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
            self.clear_backlog();
        }
    }

    /// Returns the speed over the last second.
    pub fn measured_mhz(&self) -> Option<f64> {
        self.measured_mhz
    }

    /// Starts a tick, and returns the time since the previous one.
    pub fn begin_tick(&mut self, now: Instant) -> Duration {
        match self.last_tick.replace(now) {
            Some(last) => now - last,
            None => Duration::ZERO,
        }
    }

    /// Adds the cycles that a clock of `hz` counts in `elapsed` to those that are due.
    pub fn add_elapsed(&mut self, elapsed: Duration, hz: f64) {
        self.cycles_due =
            (self.cycles_due + hz * elapsed.as_secs_f64()).min(hz * MAX_BACKLOG.as_secs_f64());
    }

    pub fn clear_backlog(&mut self) {
        self.cycles_due = 0.0;
    }

    /// Returns the whole cycles that are due.
    pub fn cycles_due(&self) -> Cycles {
        Cycles(self.cycles_due as u64)
    }

    /// Whether the last tick ended with cycles still due.
    pub fn is_behind(&self) -> bool {
        !self.is_paused && self.cycles_due() > Cycles(0)
    }

    pub fn may_run_ahead(&self) -> bool {
        !self.is_paused && -self.cycles_due <= MAX_LEAD.0 as f64
    }

    /// Notes that the machine was asked to run `asked` cycles, and that its clock moved by `ran`.
    pub fn record_run(&mut self, asked: Cycles, ran: Cycles) {
        // The last instruction overshoots a little. A larger difference means a replaced machine.
        self.cycles_due -= ran.clamp(asked, asked + MAX_INSTRUCTION_CYCLES).0 as f64;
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
        pacer.add_elapsed(Duration::from_millis(1), 1e6);
        pacer.record_run(pacer.cycles_due(), Cycles(1003));
        pacer.add_elapsed(Duration::from_millis(1), 1e6);
        assert_eq!(pacer.cycles_due(), Cycles(997));
        pacer.add_elapsed(Duration::from_secs(3600), 1e6);
        assert_eq!(pacer.cycles_due(), Cycles(1_000_000));
    }
}
