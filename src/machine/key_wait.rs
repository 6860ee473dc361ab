//! Distinguishes a program that waits for a key from one that polls now and then while it works.
//!
//! This is not hardware; it only watches the bus. Each empty poll that closely follows another is
//! evidence of waiting, and a key or a write to the PIA resets the evidence.

use super::Cycles;

/// A loop this short has no room for a second exit, so it can only be waiting.
const BARE_LOOP: Cycles = Cycles(9);
/// The longest loop that counts as waiting. It has room to update a random seed.
const TIGHT_LOOP: Cycles = Cycles(128);
/// This is more polls than a loop with an 8-bit counter makes before it ends.
const WAIT_THRESHOLD: u16 = 512;
const BARE_LOOP_EVIDENCE: u16 = WAIT_THRESHOLD / 4;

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
            gap if gap <= BARE_LOOP => {
                before.saturating_add(BARE_LOOP_EVIDENCE).min(WAIT_THRESHOLD)
            }
            gap if gap <= TIGHT_LOOP => before.saturating_add(1).min(WAIT_THRESHOLD),
            _ => 0,
        };
        self.last_poll = now;
        before < WAIT_THRESHOLD && self.evidence == WAIT_THRESHOLD
    }

    pub fn reset(&mut self) {
        self.evidence = 0;
    }

    pub fn is_waiting(self, now: Cycles) -> bool {
        self.evidence == WAIT_THRESHOLD && now - self.last_poll <= TIGHT_LOOP
    }

    /// Returns the state after `skipped` more cycles of a loop whose last lap began in state
    /// `earlier`, or `None` while the evidence is still building up.
    pub fn after_laps(self, earlier: Self, skipped: Cycles) -> Option<Self> {
        if self == earlier {
            return Some(self);
        }
        let settled = earlier.evidence == WAIT_THRESHOLD && self.evidence == WAIT_THRESHOLD;
        settled.then_some(Self { last_poll: self.last_poll + skipped, ..self })
    }
}
