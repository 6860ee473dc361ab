//! The plain reading, which times whole cycles between threshold crossings, as a board does.
//!
//! An edge that is lost or added almost always leaves a cycle of an odd length or shape. So a block
//! in which every cycle is well timed is right, however faint or distorted its waveform is.

use std::ops::{Range, RangeInclusive};

use super::leader::{Tone, WINDOW};
use super::waveform::{MICROS_PER_SAMPLE, Waveform};

/// A cycle of more microseconds than this is a one.
pub(super) const PLAIN_ONE: u32 = 740;
/// The first half cycle of fewer microseconds than this begins the start bit.
const START_HALF: u32 = 400;
/// The periods that a zero and a one may have, as fractions of the leader's period.
const PERIODS: [Range<f32>; 2] = [0.25..0.62, 0.58..1.25];
/// How far a zero and a one may be from the mean of their kind, as a fraction of it.
const TOLERANCES: [f32; 2] = [0.3, 0.15];
const LONE_ONE_TOLERANCE: f32 = 0.25;
/// The mean period follows about this many cycles.
const MEAN_CYCLES: f32 = 16.0;
/// The share of a cycle that its first half may take. A lost pair of edges leaves a quarter.
const DUTY: RangeInclusive<f32> = 0.3..=0.7;
/// Many recordings end with a few stray cycles, so it takes this many bits to mean anything.
pub(super) const PARTIAL_BYTE_BITS: usize = 5;
/// This many well-timed cycles in a row are data, and no accident of noise.
const DATA_CYCLES: usize = 16;

/// The well-timed bits after a start bit, as far as they have been read.
pub(super) struct PlainBits<'a> {
    crossings: &'a [u32],
    /// The index of the crossing that ends the start bit.
    first: usize,
    bits: Vec<bool>,
    /// In microseconds.
    leader_period: f32,
    /// The zeros and the ones so far.
    periods: [MeanPeriod; 2],
}

#[derive(Clone, Copy, Default)]
struct MeanPeriod {
    micros: f32,
    count: f32,
}

impl<'a> PlainBits<'a> {
    /// Returns `None` unless `leader` runs cleanly into a start bit.
    pub fn after(waveform: &'a Waveform, leader: &Tone) -> Option<Self> {
        let crossings = &waveform.crossings[..];
        let leader_period = leader.period * MICROS_PER_SAMPLE as f32;
        let from = waveform.crossing_after(leader.time.end.saturating_sub(WINDOW));
        for (index, cycle) in (from..).zip(crossings[from..].windows(3)) {
            let period = cycle[2] - cycle[0];
            if cycle[1] - cycle[0] < START_HALF {
                let is_start_bit = PERIODS[0].contains(&(period as f32 / leader_period));
                let (first, periods) = (index + 2, Default::default());
                let bits = Self { crossings, first, bits: Vec::new(), leader_period, periods };
                return is_start_bit.then_some(bits);
            }
            let is_leader = (period as f32 / leader_period - 1.0).abs() < TOLERANCES[1];
            if !is_leader && cycle[2] - cycle[1] >= START_HALF {
                break;
            }
        }
        None
    }

    /// Reads on, and returns whether the cycles were well timed right up to the sample `end`.
    pub fn read_until(&mut self, end: usize) -> bool {
        while self.time_of_bit(self.bits.len()) < end {
            let index = self.next_crossing();
            let Some(bit) = self.bit_at(index) else { return false };
            let period = (self.crossings[index + 2] - self.crossings[index]) as f32;
            let mean = &mut self.periods[usize::from(bit)];
            mean.count = (mean.count + 1.0).min(MEAN_CYCLES);
            mean.micros += (period - mean.micros) / mean.count;
            self.bits.push(bit);
        }
        true
    }

    /// Returns the value of the cycle that begins at a crossing, if it is well timed.
    fn bit_at(&self, index: usize) -> Option<bool> {
        let cycle: &[u32; 3] = self.crossings.get(index..)?.first_chunk()?;
        let (bit, period) = (cycle[2] - cycle[0] > PLAIN_ONE, (cycle[2] - cycle[0]) as f32);
        let kind = usize::from(bit);
        let mean = self.periods[kind];
        let error = if mean.count == 0.0 { 0.0 } else { (period / mean.micros - 1.0).abs() };
        // Compression stretches a one here and there, whereas every cycle of a leader is too long.
        let next_end = self.crossings.get(index + 4).unwrap_or(&u32::MAX);
        let is_lone_one = bit && ((next_end - cycle[2]) as f32) < mean.micros;
        let is_usual = error < TOLERANCES[kind] || is_lone_one && error < LONE_ONE_TOLERANCE;
        let is_possible = PERIODS[kind].contains(&(period / self.leader_period));
        (is_usual && is_possible && is_even(cycle)).then_some(bit)
    }

    fn next_crossing(&self) -> usize {
        self.first + 2 * self.bits.len()
    }

    /// Returns the sample at which a bit begins.
    pub fn time_of_bit(&self, number: usize) -> usize {
        let index = (self.first + 2 * number).min(self.crossings.len() - 1);
        self.crossings[index] as usize / MICROS_PER_SAMPLE
    }

    pub fn start_bit_time(&self) -> usize {
        self.crossings[self.first - 2] as usize / MICROS_PER_SAMPLE
    }

    pub fn whole_bytes(&self) -> usize {
        self.bits.len() / 8
    }

    pub fn bytes(&self) -> Vec<u8> {
        let byte = |bits: &[bool]| bits.iter().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
        self.bits.chunks_exact(8).map(byte).collect()
    }

    /// Returns whether the last whole byte, of which there must be one, has its closing edge.
    pub fn has_closing_edge(&self) -> bool {
        let last_bit = self.first + 2 * (8 * self.whole_bytes() - 1);
        self.crossings.get(last_bit..last_bit + 3).is_some_and(is_closed)
    }

    /// The last bit of a block may lack its closing edge. This judges it by its first half, and
    /// returns whether it did.
    pub fn complete_last_byte(&mut self) -> bool {
        let rest = self.crossings.get(self.next_crossing()..).unwrap_or_default();
        let ([start, middle, ..], 7) = (rest, self.bits.len() % 8) else { return false };
        let period = 2 * (middle - start);
        let bit = period > PLAIN_ONE;
        let is_possible = PERIODS[usize::from(bit)].contains(&(period as f32 / self.leader_period));
        if is_possible {
            self.bits.push(bit);
        }
        is_possible
    }

    /// Returns whether the block goes on, before the sample `end`, after the cycle that was ill
    /// timed. That cycle was damage then, and not the end.
    pub fn resumes_before(&self, end: usize) -> bool {
        let is_in_time = |index: &usize| self.crossings[*index] as usize / MICROS_PER_SAMPLE < end;
        let is_data = |first: usize| {
            let bits = (first..).step_by(2).take(DATA_CYCLES).map(|index| self.bit_at(index));
            // Ones alone may be the start of the next leader.
            bits.clone().all(|bit| bit.is_some()) && bits.clone().any(|bit| bit == Some(false))
        };
        (self.next_crossing()..self.crossings.len()).take_while(is_in_time).any(is_data)
    }

    /// Returns whether most of another byte follows the last whole one.
    pub fn ends_within_a_byte(&self) -> bool {
        let spare = self.bits.len() % 8;
        let good_bits = |first: usize| {
            let cycles = (first..).step_by(2).take(8 - spare);
            spare + cycles.filter_map(|index| self.bit_at(index)).count()
        };
        let next = self.next_crossing();
        good_bits(next).max(good_bits(next + 1)) >= PARTIAL_BYTE_BITS
    }
}

/// Returns whether the last cycle of a block ends with an edge of its own. Where it has none, a stray
/// edge can stretch a zero to the length of a one, but its first half stays short.
pub(super) fn is_closed(cycle: &[u32]) -> bool {
    let is_one = cycle[2] - cycle[0] > PLAIN_ONE;
    is_even(cycle) && is_one == (2 * (cycle[1] - cycle[0]) > PLAIN_ONE)
}

/// Returns whether three crossings make a cycle whose halves are much alike.
fn is_even(cycle: &[u32]) -> bool {
    DUTY.contains(&((cycle[1] - cycle[0]) as f32 / (cycle[2] - cycle[0]) as f32))
}

/// Returns whether the `tone` of ones within the block after `leader` is itself a leader, if the
/// count of cycles tells. Only one of the two readings is likely to end with a whole byte.
/// `end` is the start of the next long tone, or the end of the recording.
pub(super) fn is_leader_by_count(
    waveform: &Waveform,
    leader: &Tone,
    tone: &Tone,
    end: usize,
) -> Option<bool> {
    /// How unlikely it is that a block ends with each number of spare bits. Strays make a few, and
    /// a last bit that has no closing edge makes seven.
    const ODDITY: [u8; 8] = [0, 1, 2, 2, 4, 4, 4, 1];
    /// Data holds this many bits at least, where the echo of a click does not.
    const MIN_BITS: usize = 8;
    let mut through = PlainBits::after(waveform, leader)?;
    let mut second = PlainBits::after(waveform, tone)?;
    let has_ended = !second.read_until(end) && !second.resumes_before(end);
    let is_in_phase = second.first % 2 == through.first % 2;
    if second.bits.len() < MIN_BITS || is_in_phase && !has_ended {
        return None;
    }
    if !through.read_until(tone.time.end - WINDOW) {
        return None;
    }
    if !is_in_phase {
        // Data is whole cycles, so only a leader can have an odd number of halves.
        return Some(true);
    }
    let all_bits = second.next_crossing().checked_sub(through.first)? / 2;
    let (as_data, as_leader) = (ODDITY[all_bits % 8], ODDITY[second.bits.len() % 8]);
    (as_data.abs_diff(as_leader) > 1).then_some(as_leader < as_data)
}
