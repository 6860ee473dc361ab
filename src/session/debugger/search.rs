//! Searching backwards in time, by replaying the history from its checkpoints.
//!
//! A search of a full history takes seconds. So it owns what it needs, can run on another thread,
//! and reports its progress.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use super::breakpoint_list::BreakpointList;
use crate::debug::breakpoints::Breakpoint;
use crate::debug::history::{History, Replay};
use crate::debug::info::DebugInfo;
use crate::debug::probe::Probe;
use crate::debug::profile::Profile;
use crate::formats::Progress;
use crate::krusader::tracked::{Run, TrackedMachine};
use crate::machine::{Address, Cycles, Event, Machine, Registers, Traps};
use crate::session::stop::StopReason;

/// This is twice the longest instruction, so the start of one lies within it.
const ONE_INSTRUCTION_BACK: Cycles = Cycles(16);
/// The last line has nearly always begun within one of these, and a shorter one is searched sooner.
const RECENT_PAST: [Cycles; 2] = [Cycles(1000), Cycles(200_000)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rewind {
    Instruction,
    /// To the start of the line of source that was last begun. Before the first line of a run, and
    /// where there is no source, it is one instruction.
    Line,
    ToBreakpoint,
    /// To just before the instruction that last wrote this byte.
    ToWrite(Address),
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum RewindError {
    #[error("the history does not go further back")]
    Earliest,
    #[error("no breakpoint was passed in the last {0} cycles, which is as far as the history goes")]
    NoBreakpoint(Cycles),
    #[error("${0} was not written in the last {1} cycles, which is as far as the history goes")]
    NoWrite(Address, Cycles),
    #[error("cancelled")]
    Cancelled,
}

/// The past state that a search has found, ready to be restored.
#[derive(Clone, Debug)]
pub(crate) struct RewindPoint {
    pub(in crate::session) tracked: TrackedMachine,
    pub(in crate::session) reason: StopReason,
    pub(in crate::session) profile: Option<Profile>,
}

/// A copy of a board's history and of the debugger's state.
pub(crate) struct Search {
    pub(super) history: History,
    pub(super) traps: Traps,
    pub(super) present: TrackedMachine,
    pub(super) breakpoints: BreakpointList,
    pub(super) info: Arc<DebugInfo>,
    pub(super) profile: Option<Profile>,
}

impl Search {
    pub fn find(&self, target: Rewind, progress: Progress) -> Result<RewindPoint, RewindError> {
        let reach = self.now() - self.history.earliest();
        let (time, reason) = match target {
            Rewind::Instruction | Rewind::Line => {
                let line =
                    if target == Rewind::Line { self.previous_line(progress)? } else { None };
                let time = if line.is_some() { line } else { self.previous_instruction(progress)? };
                (time.ok_or(RewindError::Earliest)?, StopReason::TargetReached)
            }
            Rewind::ToBreakpoint => {
                self.previous_stop(progress)?.ok_or(RewindError::NoBreakpoint(reach))?
            }
            Rewind::ToWrite(address) => {
                let time = self.last_write(address, progress)?;
                (time.ok_or(RewindError::NoWrite(address, reach))?, StopReason::TargetReached)
            }
        };
        let tracked = self.replay_at(time).tracked;
        let mut profile = self.profile.clone();
        if let Some(profile) = &mut profile {
            if self.present.run.is_some_and(|run| run.start <= time) {
                // Counting a long run again would make a step back slow.
                profile.subtract(&self.profile_of(self.present.run, time, self.now(), progress)?);
            } else {
                *profile = self.profile_of(tracked.run, Cycles(0), time, progress)?;
            }
            profile.continue_from(&tracked.machine);
        }
        Ok(RewindPoint { tracked, reason, profile })
    }

    /// Returns the profile of the last `R`, as far as the history still holds it.
    pub fn profile(&self, progress: Progress) -> Result<Profile, RewindError> {
        self.profile_of(self.present.run, Cycles(0), self.now(), progress)
    }

    /// Returns the registers before each of the last `count` instructions of the run, newest first.
    pub fn last_instructions(&self, count: usize) -> Vec<Registers> {
        let earliest = self.now() - Cycles(ONE_INSTRUCTION_BACK.0 * count as u64);
        let run = self.present.run.filter(|run| run.end.is_none());
        let mut replay = self.replay_at(run.map_or(earliest, |run| run.start.max(earliest)));
        let mut registers = Vec::new();
        while replay.now() < self.now() && !replay.tracked.machine.cpu().is_halted() {
            registers.push(replay.tracked.machine.cpu().registers());
            replay.advance(replay.now() + Cycles(1), &self.traps, None);
        }
        registers.into_iter().rev().take(count).collect()
    }

    /// Replays the last `length` of the machine's time, and gives it to `show` at each `interval`.
    pub fn show_last(
        &self,
        length: Duration,
        interval: Cycles,
        progress: Progress,
        mut show: impl FnMut(&Machine),
    ) -> Result<(), RewindError> {
        let cycles = Cycles(
            (length.as_secs_f64() * self.present.machine.display().timing().clock_hz()) as u64,
        );
        let mut replay = self.replay_at(self.now() - cycles);
        let start = replay.now();
        while replay.now() < self.now() {
            report(progress, replay.now() - start, self.now() - start)?;
            show(&replay.tracked.machine);
            replay.run_to(self.now().min(replay.now() + interval), &self.traps, None);
        }
        show(&self.present.machine);
        Ok(())
    }

    fn now(&self) -> Cycles {
        self.present.machine.cycles()
    }

    fn replay_at(&self, time: Cycles) -> Replay<'_> {
        let mut replay = self.history.replay_before(time);
        replay.run_to(time, &self.traps, None);
        replay
    }

    /// Returns the profile of the part of `run` that lies between `from` and `to`.
    fn profile_of(
        &self,
        run: Option<Run>,
        from: Cycles,
        to: Cycles,
        progress: Progress,
    ) -> Result<Profile, RewindError> {
        let Some(run) = run else { return Ok(Profile::default()) };
        let mut replay = self.replay_at(run.start.max(from));
        let (start, end) = (replay.now(), run.end.unwrap_or(to));
        let mut probe = Probe::default();
        probe.profile = Some(Profile::default());
        let mut traps = self.traps.clone();
        if let (Some(profile), Some(_)) = (&mut probe.profile, &self.info.basic_lines) {
            traps.also_mark(&Profile::BASIC_POINTS);
            profile.continue_from(&replay.tracked.machine);
        }
        for pause in self.history.starts().filter(|&it| it < end).chain([end]) {
            report(progress, replay.now() - start, end - start)?;
            while replay.now() < pause {
                let before = replay.now();
                replay.advance(pause, &traps, Some(&mut probe));
                if let Some(profile) = &mut probe.profile {
                    profile.add_to_basic_line(&replay.tracked.machine, replay.now() - before);
                }
            }
        }
        Ok(probe.profile.unwrap_or_default())
    }

    /// Searches one checkpoint at a time, newest first. `find_last` is given a replay from the
    /// checkpoint, and the time at which to end.
    fn newest_first<T>(
        &self,
        progress: Progress,
        find_last: impl Fn(&mut Replay, Cycles) -> Option<T>,
    ) -> Result<Option<T>, RewindError> {
        let mut end = self.now();
        for start in self.history.starts().rev().filter(|&start| start < self.now()) {
            report(progress, self.now() - end, self.now() - self.history.earliest())?;
            if let Some(found) = find_last(&mut self.history.replay_before(start), end) {
                return Ok(Some(found));
            }
            end = start;
        }
        Ok(None)
    }

    fn previous_instruction(&self, progress: Progress) -> Result<Option<Cycles>, RewindError> {
        // A halted processor may have been halted for any length of time.
        let is_halted = self.present.machine.cpu().is_halted();
        let end = if is_halted { self.time_of_halt(progress)? } else { Some(self.now()) };
        let Some(end) = end else { return Ok(None) };
        let mut replay = self.replay_at(end - ONE_INSTRUCTION_BACK);
        let mut found = None;
        while replay.now() < end {
            found = Some(replay.now());
            replay.advance(replay.now() + Cycles(1), &self.traps, None);
        }
        Ok(found)
    }

    fn previous_line(&self, progress: Progress) -> Result<Option<Cycles>, RewindError> {
        let machine = &self.present.machine;
        let Some(run) = self.present.run else { return Ok(None) };
        let has_line = match run.end {
            None => self.info.position(machine).is_some(),
            // A BASIC program that has stopped with an error is stepped back into.
            Some(_) => self.info.basic_lines.is_some(),
        };
        if !has_line {
            return Ok(None);
        }
        let mut traps = self.traps.clone();
        traps.also_mark(&self.info.arrival_points());
        let last_arrival = |replay: &mut Replay, end: Cycles| {
            let mut found = None;
            while replay.now() < end && !replay.tracked.machine.cpu().is_halted() {
                if self.info.arrival(&replay.tracked.machine).is_some() {
                    found = Some(replay.now());
                }
                replay.advance(end, &traps, None);
            }
            found
        };
        for window in RECENT_PAST {
            let start = (self.now() - window).max(run.start);
            let found = last_arrival(&mut self.replay_at(start), self.now());
            if found.is_some() || start == run.start {
                return Ok(found);
            }
        }
        Ok(self.newest_first(progress, last_arrival)?.filter(|&time| time >= run.start))
    }

    /// Returns when the last halting instruction ended.
    fn time_of_halt(&self, progress: Progress) -> Result<Option<Cycles>, RewindError> {
        self.newest_first(progress, |replay, end| {
            let mut found = None;
            while replay.now() < end {
                if replay.advance(end, &self.traps, None) == Event::Halt {
                    found = Some(replay.now());
                }
            }
            found
        })
    }

    fn previous_stop(
        &self,
        progress: Progress,
    ) -> Result<Option<(Cycles, StopReason)>, RewindError> {
        let has_watchpoints = self.breakpoints.has_watchpoints();
        self.newest_first(progress, |replay, end| {
            let mut probe = Probe::default();
            probe.watch(self.breakpoints.all(), None);
            let mut found = None;
            while replay.now() < end {
                replay.advance(end, &self.traps, has_watchpoints.then_some(&mut probe));
                let machine = &replay.tracked.machine;
                let watchpoint = self.breakpoints.hit(machine, &self.info, &probe.take_hits());
                let breakpoint = || self.breakpoints.hit_before_instruction(machine, &self.info);
                if let Some(reason) = watchpoint.or_else(breakpoint)
                    && replay.now() < self.now()
                {
                    found = Some((replay.now(), reason));
                }
            }
            found
        })
    }

    fn last_write(
        &self,
        address: Address,
        progress: Progress,
    ) -> Result<Option<Cycles>, RewindError> {
        let watchpoints = [Breakpoint::on_write_to(address)];
        self.newest_first(progress, |replay, end| {
            let mut probe = Probe::default();
            probe.watch(&watchpoints, None);
            let mut found = None;
            while replay.now() < end {
                replay.advance(end, &self.traps, Some(&mut probe));
                if let Some((_, cycles)) = probe.last_hit
                    && !probe.take_hits().is_empty()
                {
                    found = Some(replay.now() - cycles);
                }
            }
            found
        })
    }
}

fn report(progress: Progress, done: Cycles, total: Cycles) -> Result<(), RewindError> {
    match progress(done.0 as f64 / total.0.max(1) as f64) {
        ControlFlow::Continue(()) => Ok(()),
        ControlFlow::Break(()) => Err(RewindError::Cancelled),
    }
}
