//! Reads one byte after another, and measures how much each looks like data.
//!
//! The limits here were chosen on generated recordings. `tests/baseline.rs` measures the result.

use std::ops::Range;

use super::cycles::{Cycle, ONE, ZERO, find_cycles};
use super::leader::Start;
use super::plain::{PLAIN_ONE, is_closed};
use super::waveform::{MICROS_PER_SAMPLE, Waveform};

/// A bit with a smaller margin than this could well have the other value.
pub(super) const UNSURE_MARGIN: f32 = 0.6;
/// A bit with a smaller margin than this is likely to be wrong.
const WEAK_MARGIN: f32 = 0.3;
/// A bit with a smaller fit than this is distorted enough for the plain reading to settle it.
const UNSURE_FIT: f32 = 0.7;

/// What a bit must exceed: a fraction of the usual amplitude, and a fit.
#[derive(Clone, Copy)]
struct Quality {
    amplitude: f32,
    fit: f32,
}
/// There is some signal, with the right sign.
const PRESENT: Quality = Quality { amplitude: 0.1, fit: 0.0 };
/// It is faint, but has the shape of a bit.
const LEGIBLE: Quality = Quality { amplitude: 0.1, fit: 0.5 };
const FAIR: Quality = Quality { amplitude: 0.3, fit: 0.5 };
/// Hiss and ringing are seldom this good.
const GOOD: Quality = Quality { amplitude: 0.55, fit: 0.8 };

/// A byte that is fainter than this fraction of the usual amplitude may be hiss or an echo.
const LOUD: f32 = 0.66;
/// A regular byte's fit is at most this far below the usual one.
const MAX_FIT_LOSS: f32 = 0.15;
/// How far the duration of a regular byte may be off, and how far that of a broken one is.
const REGULAR_STRETCH: f32 = 0.12;
const BROKEN_STRETCH: f32 = 0.15;
/// A byte with fewer fair bits than this is broken.
const MIN_FAIR_BITS: usize = 6;

/// The usual amplitude, as a fraction of the leader's level, and the usual fit before any byte.
const FIRST_AMPLITUDE: f32 = 0.7;
const FIRST_FIT: f32 = 0.8;
/// The usual fit stays below this, so that a perfect stretch does not condemn an ordinary one.
const MAX_USUAL_FIT: f32 = 0.95;
/// Speed and amplitude are averaged over about this many bytes, and the fit over more.
const MEAN_BYTES: f32 = 4.0;
const MEAN_FIT_BYTES: f32 = 16.0;
/// The period of a zero may drift within these multiples of its first value.
const DRIFT: Range<f32> = 0.7..1.4;

/// The duration of an average byte, in zeros.
const BYTE_ZEROS: f32 = 12.0;
/// The window extends past the slowest byte, because later cycles help to place it.
const WINDOW_ZEROS: f32 = 28.0;
/// The periods of a cycle that could be a bit, in zeros.
const BIT_ZEROS: Range<f32> = 0.45..2.7;
/// The part of a bit, in zeros, that is in the second half of a zero and the first half of a one.
const TELLING_PART: [f32; 2] = [0.5, 0.9];

/// Eight cycles, which may turn out to be hiss or the next leader.
#[derive(Clone, Copy)]
pub(super) struct Byte {
    pub bits: [Cycle; 8],
    /// Whether the plain reading gives this byte and all those before it.
    pub is_plain: bool,
    /// Whether the plain reading gives it, and finds an edge that ends its last bit in good time.
    has_closing_edge: bool,
    usual: Usual,
}

/// Running averages over the bytes so far, which follow changes of speed and level.
#[derive(Clone, Copy)]
struct Usual {
    /// The period of a zero.
    zero: f32,
    amplitude: f32,
    fit: f32,
}

/// Returns the endless bytes after `start`. The plain reading takes two of `crossings` for each bit,
/// and settles ambiguous bytes until it is first found wrong.
pub(super) fn bytes_after(
    waveform: &Waveform,
    start: Start,
    mut crossings: &[u32],
) -> impl Iterator<Item = Byte> {
    let mut usual =
        Usual { zero: start.zero, amplitude: FIRST_AMPLITUDE * start.level, fit: FIRST_FIT };
    let (mut position, mut next_margin) = (start.bit.end, f32::MAX);
    std::iter::from_fn(move || {
        let zero = usual.zero;
        let level = waveform.level(position..position + (BYTE_ZEROS * zero) as usize);
        let window = position - 1..position + (WINDOW_ZEROS * zero) as usize;
        let cycles = find_cycles(waveform, window, 3, start.polarity, level, &[zero, 2.0 * zero]);
        let mut byte =
            Byte { bits: *cycles.first_chunk()?, is_plain: false, has_closing_edge: false, usual };
        // A window's first bit has no competitor, so its margin comes from the window before.
        byte.bits[0].margin = std::mem::replace(&mut next_margin, cycles.get(8)?.margin);

        let is_ambiguous = byte.margin().min(next_margin) < UNSURE_MARGIN
            || cycles[..=8].iter().any(|cycle| cycle.fit < UNSURE_FIT);
        byte.is_plain = byte.reconcile(crossings, is_ambiguous);
        byte.has_closing_edge = byte.is_plain && is_closed(&crossings[14..]);
        crossings = if byte.is_plain { &crossings[16..] } else { &[] };
        position = byte.time().end;
        if byte.is_data() {
            let zero = zero * (1.0 + (byte.stretch() - 1.0) / MEAN_BYTES);
            usual.zero = zero.clamp(DRIFT.start * start.zero, DRIFT.end * start.zero);
            usual.amplitude += (byte.mean(|bit| bit.amplitude) - usual.amplitude) / MEAN_BYTES;
            usual.fit += (byte.mean(|bit| bit.fit).min(MAX_USUAL_FIT) - usual.fit) / MEAN_FIT_BYTES;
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
        let is_possible = |bit: &Cycle| BIT_ZEROS.contains(&((bit.end - bit.start) as f32 / zero));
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
        if self.has_closing_edge {
            return;
        }
        let [from, to] = TELLING_PART.map(|it| (it * self.usual.zero).round() as usize);
        let last = &mut self.bits[7];
        let sum: f32 = waveform.samples(last.start + from..last.start + to).sum();
        if polarity * sum / ((to - from) as f32) < -FAIR.amplitude * self.usual.amplitude {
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

    fn bits_above(&self, Quality { amplitude, fit }: Quality) -> usize {
        let amplitude = amplitude * self.usual.amplitude;
        self.bits.iter().filter(|bit| bit.amplitude > amplitude && bit.fit > fit).count()
    }

    pub fn good_bits(&self) -> usize {
        self.bits_above(GOOD)
    }

    /// Returns whether it is timed like the block's other bytes, and about as well shaped. Apple's
    /// leader reads as ones, but they are a quarter too long.
    fn is_regular(&self) -> bool {
        let has_every_bit = self.bits_above(PRESENT) == 8 && self.bits_above(FAIR) >= 7;
        let is_well_shaped = self.mean(|bit| bit.fit) > self.usual.fit - MAX_FIT_LOSS;
        has_every_bit && is_well_shaped && (self.stretch() - 1.0).abs() < REGULAR_STRETCH
    }

    /// Returns whether it is good enough to count directly after another byte of the block.
    pub fn is_data(&self) -> bool {
        let is_loud = self.mean(|bit| bit.amplitude) > LOUD * self.usual.amplitude;
        self.is_regular() && is_loud || self.is_clear()
    }

    /// Returns whether it is too good to be hiss or speech, even if it is faint.
    pub fn is_clear(&self) -> bool {
        self.is_regular() && self.margin() > UNSURE_MARGIN
    }

    /// Returns whether one of its bits is likely to be wrong.
    pub fn is_weak(&self) -> bool {
        self.margin() < WEAK_MARGIN || self.bits_above(LEGIBLE) < 8
    }

    /// Returns whether part of it is no data at all.
    pub fn is_broken(&self) -> bool {
        self.bits_above(FAIR) < MIN_FAIR_BITS || (self.stretch() - 1.0).abs() > BROKEN_STRETCH
    }
}
