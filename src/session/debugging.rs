//! Breakpoints, stepping forwards and the profile.

use super::running::AtRest;
use super::{Reason, Session};
use crate::debug::breakpoints::{Breakpoint, Trigger};
use crate::debug::disassembly::instruction_at;
use crate::debug::names::Names;
use crate::debug::probe::{Activity, Probe};
use crate::debug::profile::Profile;
use crate::debug::stack;
use crate::krusader::firmware::BASIC_SOCKET;
use crate::krusader::symbols::Symbol;
use crate::krusader::watch::Sighting;
use crate::machine::cpu::{BRK, JSR, STACK_PAGE};
use crate::machine::{Address, Cycles, Machine, Span};

/// BASIC's warm start, the other address that people type at an empty socket.
const BASIC_WARM_START: Address = Address(0xE2B3);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Motion {
    Into,
    Over,
    Out,
    To(Address),
}

/// Where a step that takes time is to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Goal {
    /// At `address`, with the stack no deeper than `s`, so that recursion does not end it early.
    Reach { address: Address, s: u8 },
    /// After a return that takes the stack above `s`.
    Leave { s: u8 },
}

#[derive(Default)]
pub(super) struct Debugger {
    pub breakpoints: Vec<Breakpoint>,
    pub names: Names,
    labels_from_files: Vec<Symbol>,
    goal: Option<Goal>,
    pub profile: Option<Profile>,
    pub activity: Activity,
    /// How many more cycles the memory map wants to see.
    pub sample: Cycles,
    /// Whether the program counter was set from outside, and has not been checked since.
    jumped: bool,
}

impl Debugger {
    pub fn add_labels(&mut self, labels: &[Symbol]) {
        let replaced: std::collections::HashSet<&String> =
            labels.iter().map(|label| &label.name).collect();
        self.labels_from_files.retain(|old| !replaced.contains(&old.name));
        self.labels_from_files.extend_from_slice(labels);
    }

    pub fn note_jump(&mut self) {
        self.jumped = true;
    }

    pub fn has_watchpoints(&self) -> bool {
        self.breakpoints.iter().any(|it| it.trigger != Trigger::Execute && !it.spans.is_empty())
    }

    /// The breakpoint or watchpoint that stops `machine` for this access.
    pub fn hit(&self, machine: &Machine, trigger: Trigger, address: Address) -> Option<Reason> {
        let stops = |it: &&Breakpoint| {
            it.covers(trigger, address) && it.condition.holds(machine, &self.names)
        };
        self.breakpoints.iter().find(stops).map(|breakpoint| match trigger {
            Trigger::Execute => Reason::Breakpoint(breakpoint.to_string()),
            _ => Reason::Watchpoint(trigger, address),
        })
    }
}

impl Session {
    pub(crate) fn names(&self) -> &Names {
        &self.debugger.names
    }

    pub(crate) fn activity(&self) -> &Activity {
        &self.debugger.activity
    }

    pub(crate) fn breakpoints(&self) -> &[Breakpoint] {
        &self.debugger.breakpoints
    }

    pub(crate) fn add_breakpoint(&mut self, breakpoint: Breakpoint) {
        self.debugger.breakpoints.push(breakpoint);
        self.refresh_names();
    }

    pub(crate) fn remove_breakpoint(&mut self, index: usize) {
        self.debugger.breakpoints.remove(index);
        self.mark_traps();
    }

    /// Of the last `R`, or of everything while there has been none.
    pub(crate) fn profile(&self) -> Option<&Profile> {
        self.debugger.profile.as_ref()
    }

    pub(crate) fn set_profiling(&mut self, on: bool) {
        self.debugger.profile = on.then(|| self.profile_since(Cycles(0)));
    }

    /// From the program's first instruction to its return, or to now.
    pub(crate) fn last_run_cycles(&self) -> Option<Cycles> {
        self.watched.run.map(|run| run.end.unwrap_or(self.now()) - run.start)
    }

    pub(crate) fn describe(&self, reason: &Reason) -> String {
        reason.describe(self.machine().pc(), self.names())
    }

    /// A single instruction is done on return. A longer step goes on as the session runs.
    pub(crate) fn step(&mut self, motion: Motion) -> Option<Reason> {
        let (pc, s) = (self.machine().pc(), self.machine().cpu().registers().s);
        self.debugger.jumped = false;
        self.debugger.goal = match motion {
            Motion::Over if self.machine().peek(pc) == JSR => {
                Some(Goal::Reach { address: pc + 3, s })
            }
            Motion::Into | Motion::Over => None,
            Motion::Out => Some(Goal::Leave { s }),
            Motion::To(address) => Some(Goal::Reach { address, s: 0 }),
        };
        self.mark_traps();
        if self.machine().cpu().is_halted() {
            return self.rest();
        }
        self.pacer.paused = self.debugger.goal.is_none();
        let one_instruction = self.now() + Cycles(1);
        self.pacer
            .paused
            .then(|| self.advance(one_instruction, AtRest::LetTimePass).unwrap_or(Reason::Arrived))
    }

    pub(super) fn drop_goal(&mut self) {
        if self.debugger.goal.take().is_some() {
            self.mark_traps();
        }
    }

    /// To be called when the symbols, the labels or the firmware may have changed.
    pub(super) fn refresh_names(&mut self) {
        let Debugger { names, breakpoints, labels_from_files, .. } = &mut self.debugger;
        *names = Names::gather(&self.watched, labels_from_files);
        for breakpoint in breakpoints {
            breakpoint.resolve(names, self.watched.assembly.as_deref());
        }
        self.mark_traps();
    }

    pub(super) fn mark_traps(&mut self) {
        let mut marked = self.watched.watch_points();
        let breakpoints =
            self.debugger.breakpoints.iter().filter(|it| it.trigger == Trigger::Execute);
        marked.extend(breakpoints.flat_map(|it| &it.spans).map(|span| span.first));
        if let Some(Goal::Reach { address, .. }) = self.debugger.goal {
            marked.push(address);
        }
        if self.is_socket_empty() {
            marked.extend([BASIC_SOCKET.first, BASIC_WARM_START]);
        }
        self.traps.mark(marked);
    }

    /// Runs a stretch, under the probe if anything needs it. Also returns a stop that it saw.
    pub(super) fn run_probed(&mut self, mut until: Cycles) -> (Sighting, Option<Reason>) {
        let (start, run) = (self.now(), self.watched.run);
        let has_watchpoints = self.debugger.has_watchpoints();
        let Debugger { breakpoints, profile, activity, sample, goal, .. } = &mut self.debugger;
        let counts = run.map_or(self.history.is_none(), |run| run.end.is_none());
        let mut probe = Probe {
            watchpoints: if has_watchpoints { breakpoints } else { &[] },
            profile: profile.as_mut().filter(|_| counts),
            activity: Some(activity).filter(|_| *sample > Cycles(0)),
            stack_above: match *goal {
                Some(Goal::Leave { s }) => {
                    Span::sized(Address(STACK_PAGE + u16::from(s) + 1), usize::from(!s))
                }
                _ => None,
            },
            ..Probe::default()
        };
        let must_see_all =
            has_watchpoints || probe.profile.is_some() || probe.stack_above.is_some();
        if probe.activity.is_some() && !must_see_all {
            until = until.min(start + *sample);
        }
        let sighting = if must_see_all || probe.activity.is_some() {
            self.watched.run(until, &self.traps, Some(&mut probe))
        } else {
            if self.looping && !self.traps.is_marked(self.watched.machine.pc()) {
                // Leaves time for one real lap, which shows whether it still loops.
                self.watched.machine.coast(until - Cycles(1), &self.traps);
            }
            self.watched.run(until, &self.traps, None)
        };
        let Probe { hits, pulled, last, .. } = probe;
        *sample = *sample - (self.watched.machine.cycles() - start);
        if self.watched.run.map(|it| it.start) != run.map(|it| it.start) {
            *profile = profile.as_ref().map(|_| Profile::default());
        }
        let hit = hits
            .iter()
            .find_map(|&(trigger, address)| self.debugger.hit(self.machine(), trigger, address));
        (sighting, hit.or_else(|| self.check_return(last.filter(|_| pulled)?.0)))
    }

    /// The instruction at `address` has read the stack above the routine that is being left.
    fn check_return(&mut self, address: Address) -> Option<Reason> {
        if ["rts", "rti"].contains(&instruction_at(self.machine(), address).mnemonic) {
            return Some(Reason::Arrived);
        }
        let now = self.machine().cpu().registers().s;
        if let Some(Goal::Leave { s }) = &mut self.debugger.goal {
            *s = now.max(*s);
        }
        None
    }

    pub(super) fn check_jump(&mut self) -> Option<Reason> {
        std::mem::take(&mut self.debugger.jumped).then(|| self.check_arrival()).flatten()
    }

    /// Whether to stop before the instruction that is next.
    pub(super) fn check_arrival(&self) -> Option<Reason> {
        let (pc, s) = (self.machine().pc(), self.machine().cpu().registers().s);
        if self.machine().peek(pc) == BRK
            && !self.is_replaying_exactly()
            && !stack::has_brk_handler(self.machine())
        {
            return Some(Reason::UnhandledBrk);
        }
        if !self.traps.is_marked(pc) {
            return None;
        }
        if BASIC_SOCKET.contains(pc) && self.is_socket_empty() {
            return Some(Reason::EmptySocket).filter(|_| !self.is_replaying_exactly());
        }
        let reached = match self.debugger.goal {
            Some(Goal::Reach { address, s: deepest }) => address == pc && s >= deepest,
            _ => false,
        };
        self.debugger
            .hit(self.machine(), Trigger::Execute, pc)
            .or(reached.then_some(Reason::Arrived))
    }
}
