//! Reads the bytes after a start bit. A tape has neither a length nor a checksum, so the end of a
//! block and any damage to it are judged from the signal.

use std::ops::Range;

use super::byte::{Byte, UNSURE_MARGIN, bytes_after};
use super::cycles::Cycle;
use super::leader::{Start, Tone, WINDOW};
use super::waveform::{MICROS_PER_SAMPLE, Waveform, seconds};

/// The shortest tone that counts as a leader, in seconds.
pub(super) const MIN_LEADER: f64 = 0.33;
/// Apple's ROM cannot read a leader of fewer seconds than this.
const BOARD_LEADER: f64 = 3.4;
/// A block may resume after a dropout of this many seconds.
const MAX_DROPOUT: f64 = 5.0;

/// The bytes after one leader.
#[derive(Clone, Debug)]
pub(super) struct TapeBlock {
    pub bytes: Vec<u8>,
    pub leader: Tone,
    /// From the start bit to the last edge, in samples.
    pub time: Range<usize>,
    /// Whether a leader made of ones follows, which hides any $FF bytes at the end of the block.
    pub may_have_lost_ones: bool,
    pub warning: Option<DecodeWarning>,
}

/// The first place in a block from which the bytes may be wrong.
#[derive(Clone, Copy, Debug)]
pub(super) struct DecodeWarning {
    pub offset: usize,
    pub time: usize,
    pub reason: &'static str,
}

/// One attempt to read a block.
struct Reading {
    bytes: Vec<Byte>,
    /// What follows the last byte. It is `None` if that is a leader made of ones.
    next: Option<Byte>,
}

/// Holds everything that is known about a block before it is read.
pub(super) struct BlockReader<'a> {
    pub waveform: &'a Waveform,
    pub leader: &'a Tone,
    pub start: Start,
    /// The tones after the leader. Each is another leader, or a run of equal bits in the data.
    pub later_tones: &'a [Tone],
    /// The size that the file's name or BASIC's pointers give.
    pub size: Option<usize>,
}

impl BlockReader<'_> {
    /// Returns `None` if no data follows the start bit.
    pub fn read(&self) -> Option<TapeBlock> {
        // The plain reading counts if it holds for the whole block. A phase shift blurs which
        // crossing ends the start bit, so the nearest two are tried.
        let crossings = &self.waveform.crossings;
        let data = (self.start.bit.end * MICROS_PER_SAMPLE) as u32;
        let after = crossings.partition_point(|&time| time < data);
        let mut firsts = Vec::from_iter(after.saturating_sub(1)..crossings.len().min(after + 1));
        firsts.sort_by_key(|&first| crossings[first].abs_diff(data));
        let plain = firsts.iter().find_map(|&first| self.read_bytes(Some(&crossings[first..])));
        let Reading { mut bytes, next } = plain.or_else(|| self.read_bytes(None))?;
        if self.is_click(&bytes) {
            return None;
        }
        let warning = self.find_damage(&bytes, next).map(|(offset, reason)| DecodeWarning {
            offset,
            time: bytes[offset].time().start,
            reason,
        });
        bytes.last_mut()?.correct_last_bit(self.waveform, self.start.polarity);
        Some(TapeBlock {
            bytes: bytes.iter().map(Byte::value).collect(),
            leader: self.leader.clone(),
            time: self.start.bit.start..bytes.last()?.time().end,
            may_have_lost_ones: next.is_none(),
            warning,
        })
    }

    /// Returns `None` if there are no bytes, or if the plain reading of `crossings` goes wrong.
    fn read_bytes(&self, crossings: Option<&[u32]>) -> Option<Reading> {
        let mut tones = self.later_tones.iter().filter(|it| it.seconds() > MIN_LEADER).peekable();
        // The block ends with the first `length` of the bytes that have been read.
        let (mut bytes, mut length) = (Vec::<Byte>::new(), 0);
        for byte in bytes_after(self.waveform, self.start, crossings.unwrap_or_default()) {
            let (now, skipped) = (byte.time().start, bytes.len() - length);
            let (end, max_gap) = match bytes[..length].last() {
                Some(last) => (last.time().end, MAX_DROPOUT),
                None => (self.start.bit.end, MIN_LEADER),
            };
            bytes.push(byte);
            if now > self.waveform.end() || seconds(now.saturating_sub(end)) > max_gap {
                break;
            }
            if let Some(tone) = tones.next_if(|tone| tone.time.start < now) {
                if skipped > 0 || !byte.is_data() {
                    break;
                } else if self.is_leader_of_ones(tone, length) {
                    bytes.truncate(bytes[..length].iter().rposition(|it| it.value() != 0xFF)? + 1);
                    return Some(Reading { bytes, next: None });
                }
            }
            // After a long break, noise has had many chances to look like data, so it takes a run.
            let is_good = |byte: &Byte| byte.is_clear() && byte.value() != 0xFF;
            let continues_block = match skipped {
                0 => byte.is_data(),
                1..=3 => byte.is_clear(),
                _ => bytes.iter().rev().take(4).all(is_good),
            };
            if continues_block {
                if crossings.is_some() && !byte.is_plain && byte.value() != 0xFF {
                    return None;
                }
                length = bytes.len();
            }
        }
        let next = bytes.drain(length..).next();
        (length > 0).then_some(Reading { bytes, next })
    }

    /// Tells a leader of ones from a run of $FF bytes, which begins `offset` bytes into the block.
    fn is_leader_of_ones(&self, tone: &Tone, offset: usize) -> bool {
        let is_close = |ratio: f64| (ratio - 1.0).abs() < 0.1;
        let end = offset + (tone.time.len() as f32 / tone.period / 8.0) as usize;
        // Tools give each block the same leader, which may be too short for a board.
        (tone.seconds() > BOARD_LEADER || is_close(tone.seconds() / self.leader.seconds()))
            && is_close((tone.period / self.leader.period).into())
            && self.size.is_none_or(|size| end > size + 1)
            && !tone.start_bits(self.waveform).is_empty()
    }

    /// Returns whether the start bit was only a click, after which the leader goes on.
    fn is_click(&self, bytes: &[Byte]) -> bool {
        let resumes = self.later_tones.first().is_some_and(|it| self.leader.is_continued_by(it));
        let starts_well =
            self.start.follows_leader && self.start.bit.fit > 0.7 && bytes[0].is_clear();
        let data = bytes.iter().take(16).filter(|byte| byte.is_data() && byte.value() != 0xFF);
        resumes && !starts_well && data.count() < 3
    }

    /// Returns the offset from which `bytes` may be wrong, and why.
    fn find_damage(&self, bytes: &[Byte], next: Option<Byte>) -> Option<(usize, &'static str)> {
        // Lossy compression leaves a few weak bits in most long blocks. They are no cause for a
        // warning if the plain reading, which is how a board reads, makes sense of the whole block.
        let is_plain = bytes.last()?.is_plain;
        let damaged = bytes.iter().position(|byte| byte.is_broken() || byte.is_weak() && !is_plain);

        // In a recording that is otherwise clean, even two mildly distorted bits mean a click.
        let bits: Vec<_> = bytes.iter().flat_map(|byte| &byte.bits).collect();
        let distorted = |bits: &[&Cycle], fit| bits.iter().filter(|bit| bit.fit < fit).count();
        let is_clean = distorted(&bits, 0.88) < 6 + bits.len() / 4000;
        let has_click = is_clean && bits.windows(3).any(|bits| distorted(bits, 0.85) >= 2);

        let reason = if !self.start.follows_leader {
            return Some((0, "the start bit is damaged"));
        } else if damaged.is_some() || has_click {
            "the signal is damaged"
        } else if self.size != Some(bytes.len()) && next.is_some_and(|it| self.is_partial_byte(&it))
        {
            "the signal ends in the middle of a byte"
        } else {
            return None;
        };
        // The first error may come before the clearest sign of damage, and a few bits before any.
        let sure_bits = bits.iter().take_while(|bit| bit.margin > UNSURE_MARGIN && bit.fit > 0.85);
        let offset = (sure_bits.count().saturating_sub(3) / 8).min(damaged.unwrap_or(usize::MAX));
        // Trouble within the first bytes may mean that the start bit was misread.
        Some((if offset < 4 { 0 } else { offset }, reason))
    }

    /// Many recordings end with a few stray cycles, so it takes five good bits to mean anything.
    fn is_partial_byte(&self, byte: &Byte) -> bool {
        let soon = byte.time().end + 2 * WINDOW;
        let is_leader = self.later_tones.iter().any(|tone| tone.time.contains(&soon));
        !is_leader && byte.bits_above(0.55, 0.8) >= 5
    }
}
