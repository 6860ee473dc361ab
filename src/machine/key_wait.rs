//! Tells a program that waits for a key from one that glances at the keyboard while it works.
//!
//! Not a part of the board: it only watches the bus. Each empty poll that closely follows another
//! is evidence of waiting, and anything else that the program does with the PIA discards it.

use super::Cycles;

/// A loop this short has no room for a second way out: it can only be waiting.
const BARE_LOOP: Cycles = Cycles(9);
/// The longest loop that still counts. It leaves room to stir a random number.
const TIGHT_LOOP: Cycles = Cycles(128);
/// More polls than a loop with an 8-bit counter makes before it moves on.
const CONVINCED: u16 = 512;
const BARE_LOOP_EVIDENCE: u16 = CONVINCED / 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct KeyWait {
    pub last_poll: Cycles,
    pub evidence: u16,
}

impl KeyWait {
    /// Notes a poll that found no key. Returns whether this is the one that shows a wait.
    pub fn poll(&mut self, now: Cycles) -> bool {
        let before = self.evidence;
        self.evidence = match now - self.last_poll {
            gap if gap <= BARE_LOOP => before.saturating_add(BARE_LOOP_EVIDENCE).min(CONVINCED),
            gap if gap <= TIGHT_LOOP => before.saturating_add(1).min(CONVINCED),
            _ => 0,
        };
        self.last_poll = now;
        before < CONVINCED && self.evidence == CONVINCED
    }

    pub fn forget(&mut self) {
        self.evidence = 0;
    }

    pub fn is_waiting(self, now: Cycles) -> bool {
        self.evidence == CONVINCED && now - self.last_poll <= TIGHT_LOOP
    }

    /// The state after `skipped` more cycles of the loop whose last lap began with `earlier`.
    /// `None` while the evidence is still building up.
    pub fn after_laps(self, earlier: Self, skipped: Cycles) -> Option<Self> {
        if self == earlier {
            return Some(self);
        }
        let settled = earlier.evidence == CONVINCED && self.evidence == CONVINCED;
        settled.then_some(Self { last_poll: self.last_poll + skipped, ..self })
    }
}
