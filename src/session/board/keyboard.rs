//! What is known of the program at the keyboard: who it is, and whether it waits.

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

    /// Follows the machine after it has run or had input. `was_active` says whether it has had
    /// input, sent output or begun to poll, any of which ends a wait that was known.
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

    /// Forgets the loops that it has seen, as other code may have taken their place.
    pub fn note_new_code(&mut self) {
        self.lookahead.forget_loops();
    }

    /// Whether the program polls in a tight loop, or is already known to wait.
    pub fn is_polling(&self, machine: &Machine) -> bool {
        machine.is_waiting() || self.lookahead.waits()
    }

    /// Whether a queued key may be given now: the program looks for one, and will not be stopped
    /// by it in the middle of its work.
    pub fn wants_key(&mut self, machine: &Machine) -> bool {
        let is_firmware = matches!(self.reader, Reader::Monitor | Reader::Krusader(_));
        if machine.is_waiting() && (is_firmware || lookahead::reads_a_key_first(machine)) {
            return true;
        }
        self.needs_key(machine)
    }

    /// Whether nothing more will happen until a key comes.
    pub fn needs_key(&mut self, machine: &Machine) -> bool {
        self.lookahead.look(machine);
        self.lookahead.waits()
    }

    /// Returns how soon the machine is to be looked at again, if it may be in a slow poll. Unlike a
    /// tight one, that ends no run by itself.
    pub fn next_look(&self, machine: &Machine) -> Option<Cycles> {
        let has_polled = machine.cycles() - machine.last_poll() < RECENT_POLL;
        (has_polled && !self.is_polling(machine)).then_some(lookahead::SETTLING_TIME)
    }
}
