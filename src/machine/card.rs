//! The expansion slot. Cards are enum variants, so that a machine can be cloned and compared.

use super::cassette::Cassette;
use super::memory::SIZE;
use super::units::Cycles;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Card {
    Cassette(Cassette),
}

/// In each method, `memory` is the machine's memory, which holds the card's ROM.
impl Card {
    pub fn peek(&self, memory: &[u8; SIZE], address: u16, now: Cycles) -> u8 {
        match self {
            Self::Cassette(cassette) => memory[cassette.peek(address, now).index()],
        }
    }

    pub fn read(&mut self, memory: &[u8; SIZE], address: u16, now: Cycles) -> u8 {
        match self {
            Self::Cassette(cassette) => memory[cassette.access(address, now).index()],
        }
    }

    pub fn write(&mut self, address: u16, now: Cycles) {
        match self {
            Self::Cassette(cassette) => _ = cassette.access(address, now),
        }
    }

    /// Whether the card was accessed after `moment`. A loop that uses it cannot be skipped.
    pub fn was_used_after(&self, moment: Cycles) -> bool {
        match self {
            Self::Cassette(cassette) => cassette.last_access() > Some(moment),
        }
    }
}
