//! The BASIC and the monitor of k1's second release, which saved machines still hold.

use super::built::{basic, monitor};
use crate::machine::memory::Memory;
use crate::machine::{Address, Machine, Span};

const BASIC_CRC: u32 = 0xF599_1022;
const MONITOR_CRC: u32 = 0x01A7_661C;

/// The loop in which that BASIC waits for a key.
pub(super) const KEY_LOOP: Span = Span::new(0xEED4, 0xEED8);
/// What that BASIC has on top of the stack while it reads a line at the prompt.
pub(super) const PROMPT_RETURN: u16 = 0xE2D9;

pub(super) fn is_basic(image: &[u8]) -> bool {
    crc32fast::hash(image) == BASIC_CRC
}

/// Returns `fresh`, the memory at power-on, as the release that saved `saved` would have made it.
pub(crate) fn memory_at_power_on(fresh: &Memory, saved: &Machine) -> Memory {
    let images =
        [(basic::ORIGIN, basic::IMAGE, BASIC_CRC), (monitor::ORIGIN, monitor::IMAGE, MONITOR_CRC)];
    let mut memory = fresh.clone();
    for (origin, current, earlier_crc) in images {
        let origin = Address(origin);
        let held = &saved.memory().bytes()[origin.index()..][..current.len()];
        let is_current = fresh.bytes()[origin.index()..].starts_with(current);
        if is_current && crc32fast::hash(held) == earlier_crc {
            memory.install(origin, held);
        }
    }
    memory
}
