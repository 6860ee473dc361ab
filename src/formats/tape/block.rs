//! Reads the bytes after a start bit. A tape has neither a length nor a checksum, so the end of a
//! block and any damage to it are judged from the signal.

use std::ops::Range;

use super::byte::{Byte, UNSURE_MARGIN, bytes_after};
use super::cycles::Cycle;
use super::leader::{Start, Tone, WINDOW};
use super::plain::{PARTIAL_BYTE_BITS, PlainBits, is_leader_by_count};
use super::waveform::{MICROS_PER_SAMPLE, RATE, Waveform, seconds};

/// The shortest tone that counts as a leader, in seconds.
const MIN_LEADER: f64 = 0.33;
/// Apple's ROM cannot read a leader of fewer seconds than this.
const BOARD_LEADER: f64 = 3.4;
/// The durations of the same leader and of a similar one, as multiples of the leader before.
const SAME_LEADER: Range<f64> = 0.9..1.1;
const SIMILAR_LEADER: f64 = 0.5;
/// A block may resume after a dropout of this many seconds.
const MAX_DROPOUT: f64 = 5.0;
/// After a longer break than this many bytes, it takes more good bytes in a row to resume a block.
const SHORT_BREAK: usize = 3;
/// A start bit that fits worse than this may be a click in the leader.
const START_BIT_FIT: f32 = 0.7;
/// Such a start bit counts if `CLICK_DATA` of the next `CLICK_BYTES` bytes are data other than $FF.
const CLICK_BYTES: usize = 16;
const CLICK_DATA: usize = 3;
/// A bit that fits worse than this is distorted.
const DISTORTED_FIT: f32 = 0.85;
/// A recording is clean if few bits fit worse than `CLEAN_FIT`: as many as one click may spoil, and
/// one more in every `BITS_PER_FLAW`.
const CLEAN_FIT: f32 = 0.88;
const CLICK_BITS: usize = 6;
const BITS_PER_FLAW: usize = 4000;
/// An error may come this many bits before any sign of it.
const LEAD_BITS: usize = 3;
/// Trouble within this many bytes of the start bit may mean that it was misread.
const OPENING_BYTES: usize = 4;
/// The halves of a bit differ by less than this fraction, and those of a stray cycle seldom do.
const MAX_UNEVENNESS: f32 = 0.25;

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

/// A block as the plain reading gives it.
struct PlainBlock {
    block: TapeBlock,
    /// Whether the last bit lacks its closing edge, which makes its value less sure.
    has_unclosed_bit: bool,
}

impl PlainBlock {
    /// Compares it with the block that correlation gives, which can follow a fainter signal.
    fn is_better_than(&self, other: &TapeBlock) -> bool {
        let Some(extra) = self.block.bytes.get(other.bytes.len()..) else { return false };
        if other.warning.is_some() {
            true
        } else if extra.is_empty() {
            !self.has_unclosed_bit
        } else {
            // Strays and hiss can time one byte well, and the next leader can pass for ones.
            extra.len() > 1 && extra.iter().any(|&byte| byte != 0xFF)
        }
    }
}

/// One attempt to read a block by correlation.
struct Reading {
    bytes: Vec<Byte>,
    /// What follows the last byte. It is `None` if that is a leader made of ones.
    next: Option<Byte>,
}

/// Holds everything that is known about a block before it is read.
pub(super) struct BlockReader<'a> {
    pub waveform: &'a Waveform,
    pub leader: &'a Tone,
    /// The tones after the leader. Each is another leader, or a run of equal bits in the data.
    pub later_tones: &'a [Tone],
    /// The size that the file's name or BASIC's pointers give.
    pub size: Option<usize>,
}

impl BlockReader<'_> {
    /// Returns `None` if no data follows the leader.
    pub fn read(&self) -> Option<TapeBlock> {
        if self.leader.seconds() < MIN_LEADER {
            return None;
        }
        let mut block = match (self.read_plainly(), self.read_by_correlation()) {
            (Some(plain), Some(other)) if !plain.is_better_than(&other) => other,
            (Some(plain), _) => plain.block,
            (None, other) => other?,
        };
        if block.warning.is_none() && self.is_cut_off(&block) {
            let (offset, time) = (block.bytes.len() - 1, block.time.end);
            let reason = "the recording ends while the signal is still running";
            block.warning = Some(DecodeWarning { offset, time, reason });
        }
        Some(block)
    }

    /// Returns the plain reading, if it is well timed from the start bit to the end of the signal.
    fn read_plainly(&self) -> Option<PlainBlock> {
        let mut bits = PlainBits::after(self.waveform, self.leader)?;
        let mut tones = self.long_tones();
        let ends_at_leader = tones.any(|tone| {
            bits.read_until(tone.time.start) && self.is_leader_of_ones(tone, bits.whole_bytes())
        });
        let mut has_unclosed_bit = false;
        if !ends_at_leader {
            bits.read_until(self.waveform.end());
            has_unclosed_bit = bits.complete_last_byte();
            let end = bits.time_of_bit(8 * bits.whole_bytes());
            let is_next_leader =
                |tone: &&Tone| tone.time.end > end && self.leader.has_period_of(tone);
            let next_leader = self.long_tones().find(is_next_leader);
            let limit = next_leader.map_or(usize::MAX, |tone| tone.time.start);
            let limit = limit.min(end + (MAX_DROPOUT * f64::from(RATE)) as usize);
            if bits.ends_within_a_byte() || bits.resumes_before(limit) {
                return None;
            }
        }
        let mut bytes = bits.bytes();
        let data = bytes.iter().take(CLICK_BYTES).filter(|&&byte| byte != 0xFF);
        if bytes.is_empty() || self.leader_resumes() && data.count() < CLICK_DATA {
            return None;
        }
        has_unclosed_bit |= !bits.has_closing_edge();
        if ends_at_leader {
            bytes.truncate(bytes.iter().rposition(|&byte| byte != 0xFF)? + 1);
        }
        let block = TapeBlock {
            time: bits.start_bit_time()..bits.time_of_bit(8 * bytes.len()),
            bytes,
            leader: self.leader.clone(),
            may_have_lost_ones: ends_at_leader,
            warning: None,
        };
        Some(PlainBlock { block, has_unclosed_bit })
    }

    fn read_by_correlation(&self) -> Option<TapeBlock> {
        let starts = self.leader.start_bits(self.waveform);
        let mut blocks = starts.into_iter().map(|start| self.read_from(start));
        let block = blocks.next()??;
        if block.warning.is_none() {
            return Some(block);
        }
        // A block that opens with a long run of equal bits says little about its polarity.
        let is_better =
            |other: &TapeBlock| other.warning.is_none() && other.time.end + WINDOW > block.time.end;
        Some(blocks.flatten().find(is_better).unwrap_or(block))
    }

    fn read_from(&self, start: Start) -> Option<TapeBlock> {
        // The plain reading counts if it holds for the whole block. A phase shift blurs which
        // crossing ends the start bit, so the nearest two are tried.
        let crossings = &self.waveform.crossings;
        let data = (start.bit.end * MICROS_PER_SAMPLE) as u32;
        let after = self.waveform.crossing_after(start.bit.end);
        let mut firsts = Vec::from_iter(after.saturating_sub(1)..crossings.len().min(after + 1));
        firsts.sort_by_key(|&first| crossings[first].abs_diff(data));
        let plain =
            firsts.iter().find_map(|&first| self.read_bytes(start, Some(&crossings[first..])));
        let Reading { mut bytes, next } = plain.or_else(|| self.read_bytes(start, None))?;
        if self.is_click(start, &bytes) {
            return None;
        }
        let warning = self.find_damage(start, &bytes, next).map(|(offset, reason)| DecodeWarning {
            offset,
            time: bytes[offset].time().start,
            reason,
        });
        bytes.last_mut()?.correct_last_bit(self.waveform, start.polarity);
        Some(TapeBlock {
            bytes: bytes.iter().map(Byte::value).collect(),
            leader: self.leader.clone(),
            time: start.bit.start..bytes.last()?.time().end,
            may_have_lost_ones: next.is_none(),
            warning,
        })
    }

    /// Returns `None` if there are no bytes, or if the plain reading of `crossings` goes wrong.
    fn read_bytes(&self, start: Start, crossings: Option<&[u32]>) -> Option<Reading> {
        let mut tones = self.long_tones().peekable();
        // The block ends with the first `length` of the bytes that have been read.
        let (mut bytes, mut length) = (Vec::<Byte>::new(), 0);
        for byte in bytes_after(self.waveform, start, crossings.unwrap_or_default()) {
            let (now, skipped) = (byte.time().start, bytes.len() - length);
            let (end, max_gap) = match bytes[..length].last() {
                Some(last) => (last.time().end, MAX_DROPOUT),
                None => (start.bit.end, MIN_LEADER),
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
                1..=SHORT_BREAK => byte.is_clear(),
                _ => bytes.iter().rev().take(SHORT_BREAK + 1).all(is_good),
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

    /// Returns the later tones that are long enough to be leaders.
    fn long_tones(&self) -> impl Iterator<Item = &Tone> {
        self.later_tones.iter().filter(|tone| tone.seconds() > MIN_LEADER)
    }

    /// Tells a leader of ones from a run of $FF bytes, which begins `offset` bytes into the block.
    fn is_leader_of_ones(&self, tone: &Tone, offset: usize) -> bool {
        let end = offset + (tone.time.len() as f32 / tone.period / 8.0) as usize;
        let fits_in_block = self.size.is_some_and(|size| end <= size + 1);
        if fits_in_block || !self.leader.has_period_of(tone) {
            return false;
        }
        let next_tone = self.long_tones().find(|next| next.time.start >= tone.time.end);
        let limit = next_tone.map_or(self.waveform.end(), |next| next.time.start);
        // Tools give each block the same leader or a similar one, which may be too short for a board.
        let ratio = tone.seconds() / self.leader.seconds();
        let is_long = tone.seconds() > BOARD_LEADER || ratio > SIMILAR_LEADER;
        match is_leader_by_count(self.waveform, self.leader, tone, limit) {
            Some(is_leader) => is_leader || SAME_LEADER.contains(&ratio),
            None => (is_long || self.size.is_some()) && !tone.start_bits(self.waveform).is_empty(),
        }
    }

    fn leader_resumes(&self) -> bool {
        self.later_tones.first().is_some_and(|next| self.leader.is_continued_by(next))
    }

    /// Returns whether the signal runs on from the end of `block` to the end of the recording,
    /// less than a byte later.
    fn is_cut_off(&self, block: &TapeBlock) -> bool {
        let (end, period) = (self.waveform.end(), self.leader.period as usize);
        if self.size == Some(block.bytes.len()) || end > block.time.end + 8 * period {
            return false;
        }
        let level = |until: usize| self.waveform.level(until.saturating_sub(period)..until);
        let is_running = level(end) > level(block.time.end.min(end)) / 2.0;
        // Some tools end the file with the last bit, or with one more cycle or a few stray edges.
        let rest = &self.waveform.crossings[self.waveform.crossing_after(block.time.end - 2)..];
        let is_even = |cycle: &[u32]| {
            let (first, second) = (cycle[1] - cycle[0], cycle[2] - cycle[1]);
            (first.abs_diff(second) as f32) < MAX_UNEVENNESS * first.max(second) as f32
        };
        let mut cycles = rest.windows(3).step_by(2);
        let has_more_bits = cycles.len() > 1 && cycles.all(is_even);
        is_running && (has_more_bits || self.waveform.may_be_truncated)
    }

    /// Returns whether the start bit was only a click, after which the leader goes on.
    fn is_click(&self, start: Start, bytes: &[Byte]) -> bool {
        let starts_well =
            start.follows_leader && start.bit.fit > START_BIT_FIT && bytes[0].is_clear();
        let data =
            bytes.iter().take(CLICK_BYTES).filter(|byte| byte.is_data() && byte.value() != 0xFF);
        self.leader_resumes() && !starts_well && data.count() < CLICK_DATA
    }

    /// Returns the offset from which `bytes` may be wrong, and why.
    fn find_damage(
        &self,
        start: Start,
        bytes: &[Byte],
        next: Option<Byte>,
    ) -> Option<(usize, &'static str)> {
        // Lossy compression leaves a few weak bits in most long blocks. They are no cause for a
        // warning if the plain reading, which is how a board reads, makes sense of the whole block.
        let is_plain = bytes.last()?.is_plain;
        let damaged = bytes.iter().position(|byte| byte.is_broken() || byte.is_weak() && !is_plain);

        // In a recording that is otherwise clean, even two mildly distorted bits mean a click.
        let bits: Vec<_> = bytes.iter().flat_map(|byte| &byte.bits).collect();
        let distorted = |bits: &[&Cycle], fit| bits.iter().filter(|bit| bit.fit < fit).count();
        let is_clean = distorted(&bits, CLEAN_FIT) < CLICK_BITS + bits.len() / BITS_PER_FLAW;
        let has_click = is_clean && bits.windows(3).any(|bits| distorted(bits, DISTORTED_FIT) >= 2);

        let reason = if !start.follows_leader {
            return Some((0, "the start bit is damaged"));
        } else if damaged.is_some() || has_click {
            "the signal is damaged"
        } else if self.size != Some(bytes.len()) && next.is_some_and(|it| self.is_partial_byte(&it))
        {
            "the signal ends in the middle of a byte"
        } else {
            return None;
        };
        // The first error may come before the clearest sign of damage.
        let sure_bits =
            bits.iter().take_while(|bit| bit.margin > UNSURE_MARGIN && bit.fit > DISTORTED_FIT);
        let offset =
            (sure_bits.count().saturating_sub(LEAD_BITS) / 8).min(damaged.unwrap_or(usize::MAX));
        Some((if offset < OPENING_BYTES { 0 } else { offset }, reason))
    }

    fn is_partial_byte(&self, byte: &Byte) -> bool {
        let soon = byte.time().end + 2 * WINDOW;
        let is_leader = self.later_tones.iter().any(|tone| tone.time.contains(&soon));
        !is_leader && byte.good_bits() >= PARTIAL_BYTE_BITS
    }
}
