//! Searching backwards in time, by replaying the history from its checkpoints.
//!
//! A search of a full history takes seconds. So it owns what it needs, can run on another thread,
//! and reports its progress.

use std::ops::ControlFlow;

use crate::debug::breakpoints::{Breakpoint, Trigger};
use crate::debug::history::{History, Replay};
use crate::debug::names::Names;
use crate::debug::probe::Probe;
use crate::debug::profile::Profile;
use crate::formats::Progress;
use crate::krusader::tracked::{Run, TrackedMachine};
use crate::machine::{Address, Cycles, Event, Machine, Traps};
use crate::session::stop::StopReason;

/// This is twice the longest instruction, so the start of one lies within it.
const ONE_INSTRUCTION_BACK: Cycles = Cycles(16);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rewind {
    Instruction,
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

/// Returns the first breakpoint or watchpoint that stops `machine` for one of `accesses`.
pub(super) fn first_hit(
    breakpoints: &[Breakpoint],
    names: &Names,
    machine: &Machine,
    accesses: &[(Trigger, Address)],
) -> Option<StopReason> {
    for &(trigger, address) in accesses {
        for breakpoint in breakpoints {
            if breakpoint.covers(trigger, address) && breakpoint.condition.holds(machine, names) {
                return Some(match trigger {
                    Trigger::Execute => StopReason::Breakpoint(breakpoint.to_string()),
                    Trigger::Read | Trigger::Write => StopReason::Watchpoint(trigger, address),
                });
            }
        }
    }
    None
}

/// A copy of a board's history and of the debugger's state.
pub(crate) struct Search {
    pub(super) history: History,
    pub(super) traps: Traps,
    pub(super) present: TrackedMachine,
    pub(super) breakpoints: Vec<Breakpoint>,
    pub(super) names: Names,
    pub(super) profile: Option<Profile>,
}

impl Search {
    pub fn find(&self, target: Rewind, progress: Progress) -> Result<RewindPoint, RewindError> {
        let reach = self.now() - self.history.earliest();
        let (time, reason) = match target {
            Rewind::Instruction => (
                self.previous_instruction(progress)?.ok_or(RewindError::Earliest)?,
                StopReason::TargetReached,
            ),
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
        }
        Ok(RewindPoint { tracked, reason, profile })
    }

    /// Returns the profile of the last `R`, as far as the history still holds it.
    pub fn profile(&self, progress: Progress) -> Result<Profile, RewindError> {
        self.profile_of(self.present.run, Cycles(0), self.now(), progress)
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
        for pause in self.history.starts().filter(|&it| it < end).chain([end]) {
            report(progress, replay.now() - start, end - start)?;
            replay.run_to(pause, &self.traps, Some(&mut probe));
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
        let has_watchpoints = self.breakpoints.iter().any(Breakpoint::is_watchpoint);
        self.newest_first(progress, |replay, end| {
            let mut probe = Probe::default();
            probe.watch(&self.breakpoints, None);
            let mut found = None;
            while replay.now() < end {
                replay.advance(end, &self.traps, has_watchpoints.then_some(&mut probe));
                let machine = &replay.tracked.machine;
                let mut accesses = probe.take_hits();
                accesses.push((Trigger::Execute, machine.pc()));
                if let Some(reason) = first_hit(&self.breakpoints, &self.names, machine, &accesses)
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
