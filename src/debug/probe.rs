//! The observer through which watchpoints, the profile and the memory map see the bus. It passes
//! everything on to the checks' shadow.
//!
//! It is inlined into every opcode's function, so it only reads and stores. A function call there,
//! even one rarely made, would make each instruction save and restore the host's registers.

use std::ops::ControlFlow;

use super::breakpoints::{Breakpoint, Trigger};
use super::checks::Shadow;
use super::profile::Profile;
use super::traffic::Traffic;
use crate::machine::cpu::Completed;
use crate::machine::memory::SIZE;
use crate::machine::{Address, Cycles, Observer, Span};

/// No instruction reads and writes as often as this.
const MAX_HITS: usize = 8;

pub(crate) struct Probe {
    /// For each address, the bits of the triggers that end the run there.
    watched: [u8; SIZE],
    /// The spans from which `watched` was filled.
    spans: Vec<(Trigger, Span)>,
    hits: [(Trigger, Address); MAX_HITS],
    hit_count: usize,
    pub profile: Option<Profile>,
    pub traffic: Traffic,
    pub shadow: Shadow,
    /// The address of the instruction that last had a hit, and the cycles that it took.
    pub last_hit: Option<(Address, Cycles)>,
}

/// Marks the branch that calls it as unlikely.
#[cold]
fn unlikely() {}

#[inline(always)]
fn bit_of(trigger: Trigger) -> u8 {
    1 << trigger as u8
}

impl Default for Probe {
    fn default() -> Self {
        Self {
            watched: [0; SIZE],
            spans: Vec::new(),
            hits: [(Trigger::Read, Address(0)); MAX_HITS],
            hit_count: 0,
            profile: None,
            traffic: Traffic::default(),
            shadow: Shadow::default(),
            last_hit: None,
        }
    }
}

impl Probe {
    /// From now on, ends the run after an instruction that triggers a watchpoint among
    /// `breakpoints`, or that reads in `stack`.
    pub fn watch(&mut self, breakpoints: &[Breakpoint], stack: Option<Span>) {
        let mut spans = Vec::from_iter(stack.map(|span| (Trigger::Read, span)));
        for breakpoint in breakpoints.iter().filter(|it| it.is_watchpoint()) {
            spans.extend(breakpoint.spans.iter().map(|&span| (breakpoint.trigger, span)));
        }
        if spans == self.spans {
            return;
        }
        self.watched.fill(0);
        for &(trigger, span) in &spans {
            for triggers in &mut self.watched[span.indices()] {
                *triggers |= bit_of(trigger);
            }
        }
        self.spans = spans;
    }

    /// Returns the watched accesses of the last instruction, and lets the next run go on.
    pub fn take_hits(&mut self) -> Vec<(Trigger, Address)> {
        let count = std::mem::take(&mut self.hit_count);
        self.hits[..count.min(MAX_HITS)].to_vec()
    }

    #[inline(always)]
    fn check(&mut self, trigger: Trigger, address: Address) {
        if self.watched[address.index()] & bit_of(trigger) != 0 {
            unlikely();
            self.hits[self.hit_count % MAX_HITS] = (trigger, address);
            self.hit_count += 1;
        }
    }
}

impl Observer for Probe {
    #[inline(always)]
    fn read(&mut self, address: Address) {
        self.traffic.note_read(address);
        self.shadow.read(address);
        self.check(Trigger::Read, address);
    }

    #[inline(always)]
    fn wrote(&mut self, address: Address, changes: bool) {
        self.traffic.note_write(address);
        self.shadow.wrote(address, changes);
        self.check(Trigger::Write, address);
    }

    #[inline(always)]
    fn executed(&mut self, address: Address, cycles: Cycles) -> ControlFlow<()> {
        if let Some(profile) = &mut self.profile {
            profile.add(address, cycles);
        }
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn completed(&mut self, instruction: Completed) -> bool {
        self.shadow.completed(instruction) || self.hit_count != 0
    }

    fn inspect(&mut self, address: Address, next: Address, cycles: Cycles) -> ControlFlow<()> {
        let flow = self.shadow.inspect(address, next, cycles);
        if self.hit_count == 0 {
            return flow;
        }
        self.last_hit = Some((address, cycles));
        ControlFlow::Break(())
    }

    fn repeated(&mut self, address: Address, cycles: Cycles) {
        if let Some(profile) = &mut self.profile {
            profile.add(address, cycles);
        }
    }
}
