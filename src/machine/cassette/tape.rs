//! A tape in the deck, and how far it has played.

use super::signal::Signal;
use crate::machine::units::Cycles;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Tape {
    name: String,
    signal: Signal,
    position: Cycles,
    edges_passed: usize,
    /// The position of the last edge that has passed.
    last_edge: Cycles,
}

impl Tape {
    /// Returns a tape that is wound to its start.
    pub fn new(name: String, signal: Signal) -> Self {
        Self { name, signal, position: Cycles(0), edges_passed: 0, last_edge: Cycles(0) }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn signal(&self) -> &Signal {
        &self.signal
    }

    pub fn position(&self) -> Cycles {
        self.position
    }

    pub fn edges_passed(&self) -> usize {
        self.edges_passed
    }

    pub fn is_at_end(&self) -> bool {
        self.edges_passed == self.signal.edges()
    }

    pub fn rewound(&self) -> Self {
        Self::new(self.name.clone(), self.signal.clone())
    }

    pub(super) fn is_high(&self) -> bool {
        self.edges_passed % 2 == 1
    }

    pub(in crate::machine) fn play(&mut self, time: Cycles) {
        self.position += time.min(self.signal.duration() - self.position);
        while let Some(half) = self.signal.half(self.edges_passed) {
            let edge = self.last_edge + Cycles(half.into());
            if edge > self.position {
                break;
            }
            self.last_edge = edge;
            self.edges_passed += 1;
        }
    }

    /// Returns the level that the signal will have after playing for `time`.
    pub(super) fn is_high_after(&self, time: Cycles) -> bool {
        let (mut edge, mut is_high) = (self.last_edge, self.is_high());
        for half in self.signal.halves_from(self.edges_passed) {
            edge += Cycles(half.into());
            if edge > self.position + time {
                break;
            }
            is_high = !is_high;
        }
        is_high
    }
}
