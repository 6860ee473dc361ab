//! What the last step changed, found by comparing the machine at this stop and the one before.

use crate::machine::{Address, Cycles, Machine, Registers};

#[derive(Default)]
pub(super) struct Changes {
    before: Option<Stop>,
    now: Option<Stop>,
    is_paused: bool,
}

struct Stop {
    cycles: Cycles,
    registers: Registers,
    memory: Vec<u8>,
}

impl Changes {
    /// Records the machine if it is paused. The previous stop at a different cycle is kept too.
    pub fn observe(&mut self, machine: &Machine, is_paused: bool) {
        self.is_paused = is_paused;
        if !is_paused {
            return;
        }
        let stop = Stop {
            cycles: machine.cycles(),
            registers: machine.cpu().registers(),
            memory: machine.memory().bytes().to_vec(),
        };
        let last = self.now.replace(stop);
        if last.as_ref().is_some_and(|last| last.cycles != machine.cycles()) {
            self.before = last;
        }
    }

    /// Discards both stops, because the next one will not be the end of a step.
    pub fn forget(&mut self) {
        *self = Self::default();
    }

    fn stops(&self) -> Option<(&Stop, &Stop)> {
        if self.is_paused { self.before.as_ref().zip(self.now.as_ref()) } else { None }
    }

    pub fn registers_before(&self) -> Option<Registers> {
        self.stops().map(|(before, _)| before.registers)
    }

    pub fn has_changed(&self, address: Address) -> bool {
        let at = address.index();
        self.stops().is_some_and(|(before, now)| before.memory[at] != now.memory[at])
    }

    /// Returns the first `max` bytes that changed: each one's address, old value and new value.
    pub fn bytes(&self, max: usize) -> Vec<(Address, u8, u8)> {
        let Some((before, now)) = self.stops() else { return Vec::new() };
        let compare = |at: Address| (at, before.memory[at.index()], now.memory[at.index()]);
        let bytes = (0..=u16::MAX).map(Address).map(compare);
        bytes.filter(|(_, old, new)| old != new).take(max).collect()
    }
}
