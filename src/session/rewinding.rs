//! Running backwards: find a moment by replaying the history, then make it the present.

use super::{Reason, Session};
use crate::debug::breakpoints::{Breakpoint, Trigger};
use crate::debug::history::{History, Replay};
use crate::debug::probe::Probe;
use crate::debug::profile::Profile;
use crate::machine::{Address, Cycles};

/// Twice the longest instruction, so that this much before now holds the start of one.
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
}

type Found = Option<(Cycles, Reason)>;

impl Session {
    /// Pauses at the moment found. Changes nothing if there is none.
    pub(crate) fn rewind(&mut self, target: Rewind) -> Result<Reason, RewindError> {
        let history = self.history.as_ref().ok_or(RewindError::Earliest)?;
        let (now, reach) = (self.now(), self.now() - history.earliest());
        let (moment, reason) = match target {
            Rewind::Instruction => self.previous_instruction(history).ok_or(RewindError::Earliest),
            Rewind::ToBreakpoint => {
                self.previous_stop(history).ok_or(RewindError::NoBreakpoint(reach))
            }
            Rewind::ToWrite(address) => {
                self.last_write(history, address).ok_or(RewindError::NoWrite(address, reach))
            }
        }?;

        if self.machine().is_waiting() {
            self.note_source();
        }
        let (run, departed) = (self.watched.run, self.machine().display().rows_departed());
        let stays_in_run = run.is_some_and(|run| run.start <= moment);
        // Counting a long run again would make a step back slow.
        let undone = self.profile().filter(|_| stays_in_run).map(|_| self.profile_since(moment));
        if let Some(history) = &mut self.history {
            self.watched = history.rewind(moment, &self.traps);
            if self.recorder.is_some() {
                // Inputs that came back by themselves would be missing from the recording.
                history.forget_future();
            }
        }
        self.scrollback.take_back(departed - self.machine().display().rows_departed());
        self.settings.display = self.machine().display().timing();
        self.typist.cancel();
        self.player = None;
        self.set_paused(true);
        self.carry_on_from(now, None);
        self.note_source_if_at_rest();
        match self.debugger.profile.as_mut().zip(undone) {
            Some((profile, undone)) => profile.subtract(&undone),
            None => self.set_profiling(self.profile().is_some()),
        }
        Ok(reason)
    }

    /// Searches the history a stretch at a time, newest first, for the last thing that `search`
    /// finds. It is given a replay and the moment at which to end.
    fn search_back(
        &self,
        history: &History,
        mut search: impl FnMut(&mut Replay, Cycles) -> Found,
    ) -> Found {
        let mut end = self.now();
        history.starts().rev().filter(|&start| start < self.now()).find_map(|start| {
            search(&mut history.replay_before(start), std::mem::replace(&mut end, start))
        })
    }

    fn previous_instruction(&self, history: &History) -> Found {
        // A halted processor may have stood for any length of time.
        let window =
            if self.machine().cpu().is_halted() { Cycles(u64::MAX) } else { ONE_INSTRUCTION_BACK };
        self.search_back(history, |replay, end| {
            let mut probe = Probe::default();
            replay.run_to(end - window, &self.traps, None);
            replay.run_to(end, &self.traps, Some(&mut probe));
            probe.last.map(|(_, start)| (start, Reason::Arrived))
        })
    }

    fn previous_stop(&self, history: &History) -> Found {
        let debugger = &self.debugger;
        self.search_back(history, |replay, end| {
            let mut found = None;
            while replay.now() < end {
                let mut probe = Probe { watchpoints: &debugger.breakpoints, ..Probe::default() };
                replay.advance(
                    end,
                    &self.traps,
                    Some(&mut probe).filter(|_| debugger.has_watchpoints()),
                );
                let machine = &replay.watched.machine;
                let mut accesses = probe.hits.into_iter().chain([(Trigger::Execute, machine.pc())]);
                let hit =
                    accesses.find_map(|(trigger, address)| debugger.hit(machine, trigger, address));
                found = hit
                    .filter(|_| replay.now() < self.now())
                    .map(|it| (replay.now(), it))
                    .or(found);
            }
            found
        })
    }

    fn last_write(&self, history: &History, address: Address) -> Found {
        let watchpoints = &[Breakpoint::on_write_to(address)];
        self.search_back(history, |replay, end| {
            let mut found = None;
            while replay.now() < end {
                let mut probe = Probe { watchpoints, ..Probe::default() };
                replay.advance(end, &self.traps, Some(&mut probe));
                found = probe.last.filter(|_| !probe.hits.is_empty()).or(found);
            }
            found.map(|(_, start)| (start, Reason::Arrived))
        })
    }

    /// The profile of the last `R` from `moment` on, as far as the history still holds it.
    pub(super) fn profile_since(&self, moment: Cycles) -> Profile {
        let mut profile = Profile::default();
        if let (Some(history), Some(run)) = (&self.history, self.watched.run) {
            let start = run.start.max(moment);
            let mut replay = history.replay_before(start);
            replay.run_to(start, &self.traps, None);
            let mut probe = Probe { profile: Some(&mut profile), ..Probe::default() };
            replay.run_to(run.end.unwrap_or(self.now()), &self.traps, Some(&mut probe));
        }
        profile
    }
}
