//! Searching backwards: a moment is found by replaying the history.

use crate::debug::breakpoints::{Breakpoint, Trigger};
use crate::debug::history::{History, Replay};
use crate::debug::names::Names;
use crate::debug::probe::Probe;
use crate::debug::profile::Profile;
use crate::machine::{Address, Cycles, Event, Machine};
use crate::session::board::Board;
use crate::session::stop::Reason;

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

/// A moment, and why it is the one that was looked for.
type Found = (Cycles, Reason);

/// Returns the first breakpoint or watchpoint that stops `machine` for one of `accesses`.
pub(super) fn first_hit(
    breakpoints: &[Breakpoint],
    names: &Names,
    machine: &Machine,
    accesses: &[(Trigger, Address)],
) -> Option<Reason> {
    for &(trigger, address) in accesses {
        for breakpoint in breakpoints {
            if breakpoint.covers(trigger, address) && breakpoint.condition.holds(machine, names) {
                return Some(match trigger {
                    Trigger::Execute => Reason::Breakpoint(breakpoint.to_string()),
                    Trigger::Read | Trigger::Write => Reason::Watchpoint(trigger, address),
                });
            }
        }
    }
    None
}

/// The past of a board.
pub(super) struct Search<'a> {
    board: &'a Board,
    history: &'a History,
}

impl<'a> Search<'a> {
    /// Only the workstation has a past to search.
    pub fn of(board: &'a Board) -> Option<Self> {
        Some(Self { board, history: board.history()? })
    }

    pub fn find(
        &self,
        target: Rewind,
        breakpoints: &[Breakpoint],
        names: &Names,
    ) -> Result<Found, RewindError> {
        let reach = self.board.now() - self.history.earliest();
        match target {
            Rewind::Instruction => self.previous_instruction().ok_or(RewindError::Earliest),
            Rewind::ToBreakpoint => {
                self.previous_stop(breakpoints, names).ok_or(RewindError::NoBreakpoint(reach))
            }
            Rewind::ToWrite(address) => {
                self.last_write(address).ok_or(RewindError::NoWrite(address, reach))
            }
        }
    }

    /// Returns the profile of the last `R` from `moment` on, as far as the history still holds it.
    pub fn profile_since(&self, moment: Cycles) -> Profile {
        let Some(run) = self.board.tracked().run else { return Profile::default() };
        let start = run.start.max(moment);
        let mut replay = self.history.replay_before(start);
        replay.run_to(start, self.board.traps(), None);
        let mut probe = Probe::default();
        probe.profile = Some(Profile::default());
        replay.run_to(run.end.unwrap_or(self.board.now()), self.board.traps(), Some(&mut probe));
        probe.profile.unwrap_or_default()
    }

    /// Searches a checkpoint at a time, newest first. `find_last` is given a replay from the
    /// checkpoint, and the moment at which to end.
    fn newest_first<T>(&self, find_last: impl Fn(&mut Replay, Cycles) -> Option<T>) -> Option<T> {
        let mut end = self.board.now();
        for start in self.history.starts().rev().filter(|&start| start < self.board.now()) {
            if let Some(found) = find_last(&mut self.history.replay_before(start), end) {
                return Some(found);
            }
            end = start;
        }
        None
    }

    fn previous_instruction(&self) -> Option<Found> {
        // A halted processor may have stood for any length of time.
        let is_halted = self.board.machine().cpu().is_halted();
        let end = if is_halted { self.moment_of_halt()? } else { self.board.now() };
        let mut replay = self.history.replay_before(end - ONE_INSTRUCTION_BACK);
        replay.run_to(end - ONE_INSTRUCTION_BACK, self.board.traps(), None);
        let mut found = None;
        while replay.now() < end {
            found = Some((replay.now(), Reason::Arrived));
            replay.advance(replay.now() + Cycles(1), self.board.traps(), None);
        }
        found
    }

    /// Returns when the last halting instruction ended.
    fn moment_of_halt(&self) -> Option<Cycles> {
        self.newest_first(|replay, end| {
            let mut found = None;
            while replay.now() < end {
                if replay.advance(end, self.board.traps(), None) == Event::Halt {
                    found = Some(replay.now());
                }
            }
            found
        })
    }

    fn previous_stop(&self, breakpoints: &[Breakpoint], names: &Names) -> Option<Found> {
        let has_watchpoints = breakpoints.iter().any(Breakpoint::is_watchpoint);
        self.newest_first(|replay, end| {
            let mut probe = Probe::default();
            probe.watch(breakpoints, None);
            let mut found = None;
            while replay.now() < end {
                replay.advance(end, self.board.traps(), has_watchpoints.then_some(&mut probe));
                let machine = &replay.tracked.machine;
                let mut accesses = probe.take_hits();
                accesses.push((Trigger::Execute, machine.pc()));
                if let Some(reason) = first_hit(breakpoints, names, machine, &accesses)
                    && replay.now() < self.board.now()
                {
                    found = Some((replay.now(), reason));
                }
            }
            found
        })
    }

    fn last_write(&self, address: Address) -> Option<Found> {
        let watchpoints = [Breakpoint::on_write_to(address)];
        self.newest_first(|replay, end| {
            let mut probe = Probe::default();
            probe.watch(&watchpoints, None);
            let mut found = None;
            while replay.now() < end {
                replay.advance(end, self.board.traps(), Some(&mut probe));
                if let Some((_, cycles)) = probe.culprit
                    && !probe.take_hits().is_empty()
                {
                    found = Some((replay.now() - cycles, Reason::Arrived));
                }
            }
            found
        })
    }
}
