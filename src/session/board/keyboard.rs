//! Tracks which program reads the keyboard, and whether it is waiting for a key.

use super::lookahead::{self, Lookahead};
use super::reader::Reader;
use crate::krusader::tracked::TrackedMachine;
use crate::machine::{Cycles, Machine};

/// A program that has polled within this time may be in a slow loop.
const RECENT_POLL: Cycles = Cycles(4_000_000);

pub(super) struct KeyboardWatch {
    reader: Reader,
    lookahead: Lookahead,
}

impl Default for KeyboardWatch {
    fn default() -> Self {
        Self { reader: Reader::Program, lookahead: Lookahead::default() }
    }
}

impl KeyboardWatch {
    pub fn reader(&self) -> Reader {
        self.reader
    }

    /// Updates the state after the machine has run or had input. `was_active` is whether it has had
    /// input, printed or started to poll, any of which invalidates the lookahead's result.
    pub fn follow(&mut self, tracked: &TrackedMachine, was_active: bool) {
        if was_active {
            self.lookahead.note_activity(tracked.machine.cycles());
        }
        if tracked.machine.is_waiting() {
            self.reader = Reader::of_waiting(tracked);
        } else if let Some(reader) = Reader::of_busy(tracked) {
            self.reader = reader;
        }
    }

    /// Clears the cache of known wait loops, as other code may have replaced them.
    pub fn note_new_code(&mut self) {
        self.lookahead.clear_known_loops();
    }

    /// Whether the program polls in a tight loop, or is already known to wait.
    pub fn is_polling(&self, machine: &Machine) -> bool {
        machine.is_waiting() || self.lookahead.waits()
    }

    /// Whether a queued key can be delivered now: the program is polling, and the key will not
    /// interrupt its work.
    pub fn wants_key(&mut self, machine: &Machine) -> bool {
        let is_firmware = matches!(self.reader, Reader::Monitor | Reader::Krusader(_));
        if machine.is_waiting() && (is_firmware || lookahead::reads_a_key_first(machine)) {
            return true;
        }
        self.needs_key(machine)
    }

    /// Whether nothing more will happen until a key comes.
    pub fn needs_key(&mut self, machine: &Machine) -> bool {
        self.lookahead.check(machine);
        self.lookahead.waits()
    }

    /// Returns how soon to check again, if the machine may be in a slow polling loop. Unlike a
    /// tight loop, that does not end a run by itself.
    pub fn next_check(&self, machine: &Machine) -> Option<Cycles> {
        let has_polled = machine.cycles() - machine.last_poll() < RECENT_POLL;
        (has_polled && !self.is_polling(machine)).then_some(lookahead::SETTLING_TIME)
    }
}
