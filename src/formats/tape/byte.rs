//! Reads one byte after another, and measures how much each looks like data.
//!
//! The limits here were chosen on generated recordings. `tests/baseline.rs` measures the result.

use std::ops::Range;

use super::cycles::{Cycle, ONE, ZERO, find_cycles};
use super::leader::Start;
use super::waveform::{MICROS_PER_SAMPLE, Waveform};

/// In the plain reading, as on a board, a cycle of more microseconds than this is a one.
const PLAIN_ONE: u32 = 740;
/// A bit with a smaller margin than this could well have the other value.
pub(super) const UNSURE_MARGIN: f32 = 0.6;

/// Eight cycles, which may turn out to be hiss or the next leader.
#[derive(Clone, Copy)]
pub(super) struct Byte {
    pub bits: [Cycle; 8],
    /// Whether the plain reading gives this byte and all those before it.
    pub is_plain: bool,
    pub usual: Usual,
}

/// Running averages over the bytes so far, which follow changes of speed and level.
#[derive(Clone, Copy)]
pub(super) struct Usual {
    /// The period of a zero.
    zero: f32,
    pub amplitude: f32,
    fit: f32,
}

/// Returns the endless bytes after `start`. The plain reading takes two of `crossings` for each bit,
/// and settles ambiguous bytes until it is first found wrong.
pub(super) fn bytes_after(
    waveform: &Waveform,
    start: Start,
    mut crossings: &[u32],
) -> impl Iterator<Item = Byte> {
    let mut usual = Usual { zero: start.zero, amplitude: 0.7 * start.level, fit: 0.8 };
    let (mut position, mut next_margin) = (start.bit.end, f32::MAX);
    std::iter::from_fn(move || {
        let zero = usual.zero;
        let level = waveform.level(position..position + (12.0 * zero) as usize);
        // The window extends past the slowest byte, because later cycles help to place it.
        let window = position - 1..position + (28.0 * zero) as usize;
        let cycles = find_cycles(waveform, window, 3, start.polarity, level, &[zero, 2.0 * zero]);
        let mut byte = Byte { bits: *cycles.first_chunk()?, is_plain: false, usual };
        // A window's first bit has no competitor, so its margin comes from the window before.
        byte.bits[0].margin = std::mem::replace(&mut next_margin, cycles.get(8)?.margin);

        let is_ambiguous = byte.margin().min(next_margin) < UNSURE_MARGIN
            || cycles[..=8].iter().any(|cycle| cycle.fit < 0.7);
        byte.is_plain = byte.reconcile(crossings, is_ambiguous);
        crossings = if byte.is_plain { &crossings[16..] } else { &[] };
        position = byte.time().end;
        if byte.is_data() {
            let zero = zero * (1.0 + (byte.stretch() - 1.0) / 4.0);
            usual.zero = zero.clamp(0.7 * start.zero, 1.4 * start.zero);
            usual.amplitude += (byte.mean(|bit| bit.amplitude) - usual.amplitude) / 4.0;
            usual.fit += (byte.mean(|bit| bit.fit).min(0.95) - usual.fit) / 16.0;
        }
        Some(byte)
    })
}

impl Byte {
    /// Returns whether the plain reading of `crossings` agrees, after adopting it if need be.
    fn reconcile(&mut self, crossings: &[u32], may_adopt: bool) -> bool {
        let Some(crossings) = crossings.get(..=16) else { return false };
        let mut plain = *self;
        for (bit, cycle) in plain.bits.iter_mut().zip(crossings.windows(3).step_by(2)) {
            bit.kind = if cycle[2] - cycle[0] > PLAIN_ONE { ONE } else { ZERO };
            [bit.start, bit.end] = [cycle[0], cycle[2]].map(|it| it as usize / MICROS_PER_SAMPLE);
        }
        let zero = self.usual.zero;
        let is_possible =
            |bit: &Cycle| (0.45..2.7).contains(&((bit.end - bit.start) as f32 / zero));
        let is_in_step = (plain.time().start.abs_diff(self.time().start) as f32) < zero;
        // The last bit of a block may run on into silence.
        if !is_in_step || !plain.bits[..7].iter().all(is_possible) {
            return false;
        }
        if may_adopt && plain.value() != self.value() && is_possible(&plain.bits[7]) {
            *self = plain;
        }
        plain.value() == self.value()
    }

    /// The last bit of a block may lack its closing edge. It is a zero if its first half is short.
    pub fn correct_last_bit(&mut self, waveform: &Waveform, polarity: f32) {
        let [from, to] = [0.5, 0.9].map(|it| (it * self.usual.zero).round() as usize);
        let last = &mut self.bits[7];
        let sum: f32 = waveform.samples(last.start + from..last.start + to).sum();
        if polarity * sum / ((to - from) as f32) < -0.3 * self.usual.amplitude {
            last.kind = ZERO;
        }
    }

    pub fn value(&self) -> u8 {
        self.bits.iter().fold(0, |value, bit| value << 1 | u8::from(bit.kind == ONE))
    }

    pub fn time(&self) -> Range<usize> {
        self.bits[0].start..self.bits[7].end
    }

    fn mean(&self, measure: impl Fn(&Cycle) -> f32) -> f32 {
        self.bits.iter().map(measure).sum::<f32>() / 8.0
    }

    fn margin(&self) -> f32 {
        self.bits.iter().map(|bit| bit.margin).fold(f32::MAX, f32::min)
    }

    /// Returns its duration as a multiple of the duration that its value should have.
    fn stretch(&self) -> f32 {
        self.time().len() as f32 / (self.usual.zero * (8 + self.value().count_ones()) as f32)
    }

    /// Counts the bits that exceed both a fraction of the usual amplitude and a fit.
    pub fn bits_above(&self, amplitude: f32, fit: f32) -> usize {
        let amplitude = amplitude * self.usual.amplitude;
        self.bits.iter().filter(|bit| bit.amplitude > amplitude && bit.fit > fit).count()
    }

    /// Returns whether it is timed like the block's other bytes, and about as well shaped. Apple's
    /// leader reads as ones, but they are a quarter too long.
    fn is_regular(&self) -> bool {
        let has_every_bit = self.bits_above(0.1, 0.0) == 8 && self.bits_above(0.3, 0.5) >= 7;
        let is_well_shaped = self.mean(|bit| bit.fit) > self.usual.fit - 0.15;
        has_every_bit && is_well_shaped && (self.stretch() - 1.0).abs() < 0.12
    }

    /// Returns whether it is good enough to count directly after another byte of the block.
    pub fn is_data(&self) -> bool {
        let is_loud = self.mean(|bit| bit.amplitude) > 0.66 * self.usual.amplitude;
        self.is_regular() && is_loud || self.is_clear()
    }

    /// Returns whether it is too good to be hiss or speech, even if it is faint.
    pub fn is_clear(&self) -> bool {
        self.is_regular() && self.margin() > UNSURE_MARGIN
    }

    /// Returns whether one of its bits is likely to be wrong.
    pub fn is_weak(&self) -> bool {
        self.margin() < 0.3 || self.bits_above(0.1, 0.5) < 8
    }

    /// Returns whether part of it is no data at all.
    pub fn is_broken(&self) -> bool {
        self.bits_above(0.3, 0.5) < 6 || (self.stretch() - 1.0).abs() > 0.15
    }
}
