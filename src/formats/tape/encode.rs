//! Encodes memory as the signal of a perfect tape.

use super::wav::wav;
use crate::formats::Block;
use crate::machine::cassette::Signal;

/// The clock of a Replica 1, on which a cycle is a microsecond.
pub(in crate::formats) const CLOCK_HZ: f64 = 1e6;
/// Half cycles of the signal, in clock cycles.
pub(super) const LEADER_HALF: u32 = 592;
const START_BIT: [u32; 2] = [180, 238];
const ZERO_HALF: u32 = 238;
const ONE_HALF: u32 = 473;
const LEADER_HALVES: usize = 16_384;
/// Each range takes ten seconds of leader, and ten characters of the command that reads it.
const MAX_RANGES: usize = 12;

/// Memory as it goes to a tape: a range for each block.
pub(crate) struct TapeOut(Vec<Block>);

impl TapeOut {
    /// If there are too many blocks, the closest are joined, with zeros between them.
    pub fn of(blocks: &[Block]) -> Self {
        let blocks = Block::merged(blocks);
        let gap = |before: &Block, block: &Block| {
            block.address.index() - before.address.index() - before.bytes.len()
        };
        let mut gaps: Vec<usize> = blocks.windows(2).map(|it| gap(&it[0], &it[1])).collect();
        gaps.sort_unstable_by(|one, other| other.cmp(one));
        let widest_to_join = gaps.get(MAX_RANGES - 1).copied().unwrap_or(0);
        let mut ranges: Vec<Block> = Vec::new();
        for block in blocks {
            match ranges.last_mut() {
                Some(range) if gap(range, &block) <= widest_to_join => {
                    range.bytes.resize(block.address.index() - range.address.index(), 0);
                    range.bytes.extend(block.bytes);
                }
                _ => ranges.push(block),
            }
        }
        Self(ranges)
    }

    pub fn signal(&self) -> Signal {
        encode(self.0.iter().map(|block| &block.bytes[..]))
    }

    /// Returns the command that reads it. Apple's ROM needs all four digits of each address.
    pub fn command(&self) -> String {
        let spans = self.0.iter().filter_map(Block::span);
        spans.map(|span| format!("{}.{}R", span.first, span.last)).collect::<Vec<_>>().join(" ")
    }
}

/// Returns a small WAV file that holds `blocks`.
pub(in crate::formats) fn small_copy(blocks: &[Block]) -> Vec<u8> {
    wav(&encode(blocks.iter().map(|block| &block.bytes[..])), CLOCK_HZ, 11_025)
}

fn encode<'a>(blocks: impl IntoIterator<Item = &'a [u8]>) -> Signal {
    let mut signal = Signal::default();
    for bytes in blocks {
        write_block(&mut signal, LEADER_HALVES, bytes);
    }
    signal
}

/// Returns whether half cycles that the machine wrote have a leader and data, unlike a tune.
pub(crate) fn holds_a_block(mut halves: impl Iterator<Item = u32>) -> bool {
    let mut leader = 0;
    let has_start_bit = halves.any(|half| {
        let is_start_bit = half < 400 && leader > LEADER_HALVES / 3;
        leader = if (400..1000).contains(&half) { leader + 1 } else { 0 };
        is_start_bit
    });
    has_start_bit && halves.take_while(|&half| half < 1000).nth(16).is_some()
}

pub(super) fn write_block(signal: &mut Signal, leader_halves: usize, bytes: &[u8]) {
    signal.extend(std::iter::repeat_n(LEADER_HALF, leader_halves));
    signal.extend(START_BIT);
    for byte in bytes {
        for bit in (0..8).rev() {
            signal.extend([if byte >> bit & 1 == 1 { ONE_HALF } else { ZERO_HALF }; 2]);
        }
    }
}
