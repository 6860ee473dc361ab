//! The edges from one start bit on, and the block of bytes that they hold.
//!
//! A tape has no length and no checksum. A block ends where the signal stops being bits, and is
//! doubtful if bits go on after that, or if it ends in the middle of a byte.

use std::ops::Range;

use super::slicer::Half;

/// All of memory, and the start of the next leader.
const MOST_HALVES: usize = 16 * 0x1_0000 + 4096;
/// Of a stretch of hiss, only this many halves are kept.
const MOST_FAINT_HALVES: usize = 256;
/// A peak is kept in these parts of the leader's.
const FULL_LEVEL: f32 = 256.0;
/// A half with less than this part of the level is hiss or ringing.
const FAINT: f32 = 0.12;
/// A bit with this part of the level is no hiss.
const STRONG: f32 = 0.5;
/// No half of a tape lasts this many microseconds.
const GAP: u16 = 3000;

/// Periods, in those of a zero. A one is 2 and Apple's leader 2.49.
const ZERO: Range<f32> = 0.55..1.41;
const ONE: Range<f32> = 1.57..2.6;
const BETWEEN_ZERO_AND_ONE: f32 = 1.49;
const BETWEEN_ONE_AND_LEADER: f32 = 2.24;

/// Close behind a bad bit, this many good ones show that the block goes on.
const GOES_ON_AT_ONCE: usize = 5;
const CLOSE: usize = 12;
/// Further on, hiss and speech have had more chances to look like bits.
const GOES_ON_LATER: usize = 48;
/// A leader of fewer halves than this may be a note of a tune.
const SURE_LEADER: usize = 5000;

/// The bytes after one leader.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct TapeBlock {
    pub bytes: Vec<u8>,
    /// In seconds, from the start bit to the last edge.
    pub time: Range<f64>,
    pub leader_seconds: f64,
    /// Whether a leader made of ones follows, from which $FF bytes at its end cannot be told.
    pub may_have_lost_ones: bool,
    /// Whether a bit or two were left over, as they are by some tools, and by a slip.
    pub has_stray_bits: bool,
    pub doubt: Option<Doubt>,
    /// How far its bits are from perfect ones, on average, in periods of a zero.
    pub error: f32,
}

/// The first place from which the bytes may be wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Doubt {
    pub offset: usize,
    pub seconds: f64,
    pub why: &'static str,
}

#[derive(Clone, Copy)]
pub(super) struct Leader {
    pub halves: usize,
    /// In microseconds.
    pub period: f32,
    pub peak: f32,
}

/// A half in half the room.
#[derive(Clone, Copy)]
struct Kept {
    micros: u16,
    level: u16,
}

pub(super) struct Passage {
    leader: Leader,
    /// In microseconds.
    start: f64,
    has_start_bit: bool,
    /// The first two are the start bit.
    halves: Vec<Kept>,
    /// The period of its latest zeros.
    zero: f32,
    /// The level of its latest halves that were not faint.
    level: f32,
    faint_halves: usize,
    halves_since_break: Option<usize>,
    /// How many of its halves end a period as long as the leader's.
    leader_halves: usize,
    /// Whether nearly all have been so, from the first on.
    goes_on_as_leader: bool,
    /// Whether it could so far be $FF bytes on a tape whose leader is made of ones.
    may_be_ones: bool,
}

impl Passage {
    /// `start_bit` is that bit's period, and `start` its time, both in microseconds.
    pub fn after(leader: Leader, start_bit: f32, start: f64) -> Self {
        let zero = (start_bit * 1.1).clamp(0.39 * leader.period, 0.5 * leader.period);
        Self {
            leader,
            start,
            has_start_bit: true,
            halves: Vec::new(),
            zero,
            level: FULL_LEVEL,
            faint_halves: 0,
            halves_since_break: None,
            leader_halves: 0,
            goes_on_as_leader: true,
            may_be_ones: (0.43..0.58).contains(&(start_bit / leader.period)),
        }
    }

    /// For a leader that ends in no start bit. If data follows, that must not go unnoticed.
    pub fn after_lost_start(leader: Leader, start: f64) -> Self {
        Self { has_start_bit: false, ..Self::after(leader, 0.0, start) }
    }

    pub fn halves(&self) -> usize {
        self.halves.len()
    }

    pub fn has_leader_of_ones(&self) -> bool {
        self.leader.period < BETWEEN_ONE_AND_LEADER * self.zero
    }

    pub fn is_slower_than_its_ones(&self, period: f32) -> bool {
        period > BETWEEN_ONE_AND_LEADER * self.zero
    }

    /// The leader's length so far, if what passed for a start bit was only a click in it.
    pub fn leader_that_goes_on(&self) -> Option<usize> {
        /// Fewer halves than this are likelier $FF bytes: there are 125 of them.
        const MOST_ONES: usize = 2000;
        let halves = self.halves.len();
        let has_no_zero = halves.saturating_sub(self.leader_halves) <= 4;
        let is_no_block = !self.may_be_ones || has_no_zero && halves > MOST_ONES;
        (self.goes_on_as_leader && is_no_block).then(|| self.leader.halves + halves)
    }

    pub fn has_just_broken_off(&self) -> bool {
        self.halves_since_break.is_some_and(|halves| halves < 32)
    }

    pub fn push(&mut self, half: Half) {
        let level = half.peak / self.leader.peak * FULL_LEVEL;
        let kept = Kept { micros: half.micros as u16, level: level as u16 };
        let is_faint = level < FAINT * self.level;
        self.faint_halves = if is_faint { self.faint_halves + 1 } else { 0 };
        self.halves_since_break = match self.halves_since_break {
            _ if self.faint_halves > 8 || kept.micros >= GAP => Some(0),
            halves => halves.map(|halves| halves + 1),
        };
        if self.faint_halves > MOST_FAINT_HALVES || self.halves.len() == MOST_HALVES {
            return;
        }
        let before = self.halves.last().map_or(0.0, |it| f32::from(it.micros));
        let period = (before + half.micros) / self.leader.period;
        self.leader_halves += usize::from((0.89..1.15).contains(&period));
        let others = self.halves.len().saturating_sub(self.leader_halves);
        self.goes_on_as_leader &= others <= 6 + self.halves.len() / 8;
        self.may_be_ones &= half.micros > 0.16 * self.leader.period;
        if !is_faint && self.halves_since_break.is_none() {
            self.level += (level - self.level) / 256.0;
            self.follow_zeros(kept);
        }
        self.halves.push(kept);
    }

    fn follow_zeros(&mut self, second: Kept) {
        let (Some(first), 1) = (self.halves.last(), self.halves.len() % 2) else { return };
        let period = f32::from(first.micros) + f32::from(second.micros);
        if self.halves.len() > 1 && (0.7..1.35).contains(&(period / self.zero)) {
            self.zero += (period - self.zero) / (self.halves.len() / 2 + 2).min(64) as f32;
        }
    }

    /// `next_leader` is about the half at which that begins, if one follows.
    pub fn read(mut self, next_leader: Option<usize>) -> Option<TapeBlock> {
        if !self.has_start_bit && self.unevenness(1) < self.unevenness(0) {
            self.halves.remove(0);
        }
        let (mut bits, has_leader_of_ones) = self.bits();
        let tone = next_leader.map(|half| half.saturating_sub(2) / 2);
        bits.truncate(length_before_leader(&bits, tone, has_leader_of_ones));
        bits.truncate(end_of_bits(&bits));

        let mut values: Vec<bool> = bits.iter().map(Bit::is_one).collect();
        if bits.len() % 8 == 7 {
            values.extend(self.bit_without_its_closing_edge(bits.len(), bits.last()?.zero));
        }
        let byte = |bits: &[bool]| bits.iter().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
        let bytes: Vec<u8> = values.chunks_exact(8).map(byte).collect();
        let is_sure = self.has_start_bit && self.leader.halves >= SURE_LEADER;
        let fewest = if self.has_start_bit { 1 } else { 16 };
        if bytes.len() < fewest || !is_sure && !is_like_data(&bits) {
            return None;
        }

        let error = bits.iter().map(Bit::error).sum::<f32>() / bits.len() as f32;
        let stray_bits = values.len() % 8;
        let whole = &bits[..bits.len().min(8 * bytes.len())];
        let trouble = match first_damage(whole, error, stray_bits > 0) {
            _ if !self.has_start_bit => Some((0, "the start bit is lost")),
            Some(bit) => Some((bit, "the signal is damaged")),
            None if stray_bits > self.most_stray_bits(bits.len()) => {
                Some((bits.len(), "the signal ends in the middle of a byte"))
            }
            None => None,
        };
        let doubt = trouble.map(|(bit, why)| Doubt {
            offset: (bit / 8).min(bytes.len() - 1),
            seconds: self.seconds_at(bit),
            why,
        });
        Some(TapeBlock {
            time: self.start / 1e6..self.seconds_at(bytes.len() * 8),
            bytes,
            leader_seconds: self.leader.halves as f64 * f64::from(self.leader.period) / 2e6,
            may_have_lost_ones: has_leader_of_ones && next_leader.is_some(),
            has_stray_bits: stray_bits > 0,
            doubt,
            error,
        })
    }

    /// How unlike the halves of the first bits are, if a bit starts at the half `first`.
    fn unevenness(&self, first: usize) -> u32 {
        let pairs = self.halves.get(first..).unwrap_or_default().as_chunks().0.iter().take(64);
        pairs.map(|[one, other]| u32::from(one.micros.abs_diff(other.micros))).sum()
    }

    /// Every pair of halves as a bit, at a speed and level that follow the tape's. Also returns
    /// whether the first bits show the leader to be made of ones.
    fn bits(&self) -> (Vec<Bit>, bool) {
        let pairs = self.halves.get(2..).unwrap_or_default().as_chunks::<2>().0;
        let mut zero = first_zero(pairs, self.leader.period);
        let has_leader_of_ones = self.leader.period < BETWEEN_ONE_AND_LEADER * zero;
        // On a dull tape the zeros are much fainter than the ones.
        let mut levels = [0.3 * FULL_LEVEL, 0.8 * FULL_LEVEL];
        let mut bits = Vec::with_capacity(pairs.len());
        for [first, second] in pairs {
            let micros = f32::from(first.micros) + f32::from(second.micros);
            let swing = (f32::from(first.level) + f32::from(second.level)) / 2.0;
            let period = micros / zero;
            let level = &mut levels[usize::from(period > BETWEEN_ZERO_AND_ONE)];
            let is_even = f32::from(first.micros.min(second.micros)) > 0.17 * micros;
            let is_good = (ZERO.contains(&period) || ONE.contains(&period))
                && is_even
                && swing >= FAINT * *level;
            let skew = (f32::from(first.micros) - f32::from(second.micros)) / zero;
            let bit = Bit { period, skew, zero, is_good, is_strong: swing >= STRONG * *level };
            if is_good {
                zero += (micros / if bit.is_one() { 2.0 } else { 1.0 } - zero) / 64.0;
                *level += (swing - *level) / if bit.is_strong { 16.0 } else { 256.0 };
            }
            bits.push(bit);
        }
        (bits, has_leader_of_ones)
    }

    /// A recording may fall silent in the second half of its last bit. The first half tells it.
    fn bit_without_its_closing_edge(&self, bit: usize, zero: f32) -> Option<bool> {
        let first = self.halves.get(2 + 2 * bit)?;
        let period = 2.0 * f32::from(first.micros) / zero;
        let is_plain = (0.6..1.35).contains(&period) || (1.65..2.5).contains(&period);
        let is_strong = f32::from(first.level) >= FAINT * self.level;
        (is_plain && is_strong).then_some(period > BETWEEN_ZERO_AND_ONE)
    }

    /// Some tools close a block with a period or two. A file that stops dead may have been cut.
    fn most_stray_bits(&self, end: usize) -> usize {
        let rest = self.halves.iter().skip(2 + 2 * end).take(64);
        let stops_dead = rest.map(|half| u32::from(half.micros)).sum::<u32>() < u32::from(GAP);
        if stops_dead { 1 } else { 2 }
    }

    fn seconds_at(&self, bit: usize) -> f64 {
        let halves = self.halves.iter().take(2 + 2 * bit);
        (self.start + halves.map(|half| f64::from(half.micros.min(GAP))).sum::<f64>()) / 1e6
    }
}

#[derive(Clone, Copy)]
struct Bit {
    /// In those of a zero.
    period: f32,
    /// How much longer its first half is than its second, in the same unit.
    skew: f32,
    /// The period of a zero at this place, in microseconds.
    zero: f32,
    is_good: bool,
    is_strong: bool,
}

impl Bit {
    fn is_one(&self) -> bool {
        self.period > BETWEEN_ZERO_AND_ONE
    }

    /// How far it is from a perfect bit.
    fn error(&self) -> f32 {
        let proper = if self.is_one() { 2.0 } else { 1.0 };
        ((self.period - proper).abs() + self.skew.abs() / 2.0).min(1.0)
    }
}

/// A tune keeps to one note for hundreds of periods.
fn is_like_data(bits: &[Bit]) -> bool {
    let changes = bits.windows(2).filter(|it| it[0].is_one() != it[1].is_one()).count();
    let bad = bits.iter().filter(|bit| !bit.is_good).count();
    changes >= (bits.len() / 64).min(64) && changes > 0 && bad * 20 <= bits.len()
}

/// The first bit that is none, or that stands out from the others, whose mean is `error`. A click
/// can pass for a bit or two, but hardly for good ones. Bits left over at the end add to suspicion.
fn first_damage(bits: &[Bit], error: f32, has_stray_bits: bool) -> Option<usize> {
    let limit = if has_stray_bits { 0.08 + 3.0 * error } else { 0.3 + 4.0 * error };
    // The first bit and the last border on other signals, which bend them.
    let inner = 1..bits.len().saturating_sub(1);
    let is_damaged =
        |(at, bit): (usize, &Bit)| !bit.is_good || inner.contains(&at) && bit.error() > limit;
    bits.iter().enumerate().position(is_damaged)
}

/// `tone` is about the bit at which the tone of the next leader began, if there is one.
fn length_before_leader(bits: &[Bit], tone: Option<usize>, has_leader_of_ones: bool) -> usize {
    if !has_leader_of_ones {
        return start_of_leader(bits).or(tone).unwrap_or(bits.len());
    }
    let Some(tone) = tone else { return bits.len() };
    // The tone began with the block's last ones, which fill its last byte.
    let last_zero = bits.iter().take(tone).rposition(|bit| bit.is_good && !bit.is_one());
    last_zero.map_or(0, |at| (at + 1).next_multiple_of(8))
}

/// The period of a zero, from the first bits. It is 0.4 of Apple's leader and 0.5 of one of ones.
fn first_zero(pairs: &[[Kept; 2]], leader: f32) -> f32 {
    let (mut micros, mut zeros) = (0.0, 0.0);
    // Even the shortest block has eight bits, and what follows it may be anything.
    for (index, [first, second]) in pairs.iter().take(64).enumerate() {
        let period = (f32::from(first.micros) + f32::from(second.micros)) / leader;
        let is_leader = period > 0.92 && micros < 0.44 * leader * zeros;
        if !(0.25..1.2).contains(&period) || index >= 8 && is_leader {
            break;
        }
        micros += period * leader;
        zeros += if period > 0.65 { 2.0 } else { 1.0 };
    }
    if zeros > 0.0 { micros / zeros } else { 0.4 * leader }
}

/// The first byte that is really Apple's leader.
fn start_of_leader(bits: &[Bit]) -> Option<usize> {
    let is_leader = |two_bytes: &[Bit]| {
        let zero = two_bytes[0].zero;
        let period = |bit: &Bit| (bit.period * bit.zero / zero).min(2.7);
        two_bytes.iter().all(Bit::is_one)
            && two_bytes
                .chunks(8)
                .all(|byte| byte.iter().map(period).sum::<f32>() > BETWEEN_ONE_AND_LEADER * 8.0)
    };
    let start = bits.windows(16).step_by(8).position(is_leader)? * 8;
    // A dropout can pass for two bytes of it.
    let tone = bits[start..].iter().take(128);
    (tone.filter(|bit| !bit.is_one()).count() <= 2).then_some(start)
}

/// Returns how many bits belong to the block: up to its last run of good ones.
fn end_of_bits(bits: &[Bit]) -> usize {
    let (mut end, mut run, mut zeros) = (0, 0, 0);
    for (index, bit) in bits.iter().enumerate() {
        let counts = bit.is_good && bit.is_strong;
        run = if counts { run + 1 } else { 0 };
        zeros = if counts { zeros + usize::from(!bit.is_one()) } else { 0 };
        let began = index + 1 - run;
        let goes_on = if began <= end + CLOSE {
            run >= GOES_ON_AT_ONCE
        } else {
            run >= GOES_ON_LATER && zeros > 0
        };
        if goes_on || run > 0 && index == end {
            end = index + 1;
        }
    }
    // A block may fade as it ends. Hiss does not last to the end of a byte.
    let faded = bits[end..].iter().take_while(|bit| bit.is_good && bit.error() < 0.25).count();
    end.max((end + faded) / 8 * 8)
}
