//! From samples to edges: a band-pass filter, and a switch whose thresholds follow the level.

use std::f32::consts::{FRAC_1_SQRT_2, PI};

/// The thresholds follow a falling level with this time constant, in seconds.
const LEVEL_DECAY: f32 = 0.02;
/// The level never counts as less than this, so that digital silence has no edges.
const FAINTEST: f32 = 2e-5;

/// One way to make edges. None suits every recording.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// In hertz. It takes out an offset, hum and rumble.
    lowest: f32,
    /// In hertz. It takes out hiss and ringing.
    highest: f32,
    /// As a part of the level.
    threshold: f32,
}

pub(super) const STYLES: [Style; 4] = [
    // For most tapes.
    Style { lowest: 150.0, highest: 3600.0, threshold: 0.14 },
    // For a dull one, whose zeros are much fainter than its ones.
    Style { lowest: 900.0, highest: 3200.0, threshold: 0.07 },
    // For lossy coding, which leaves some halves barely across the middle.
    Style { lowest: 80.0, highest: 2500.0, threshold: 0.03 },
    // For a noisy or ringing one, or one whose plateaus sag past the middle.
    Style { lowest: 60.0, highest: 2400.0, threshold: 0.33 },
];

/// The time from one edge to the next, and how far the signal swung in it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Half {
    pub micros: f32,
    pub peak: f32,
}

/// A Butterworth filter of the second order.
#[derive(Clone, Copy)]
struct LowPass {
    gain: f32,
    feedback: [f32; 2],
    state: [f32; 2],
}

impl LowPass {
    fn new(hertz: f32, rate: f32) -> Self {
        let k = (PI * (hertz / rate).min(0.45)).tan();
        let scale = 1.0 / (1.0 + k / FRAC_1_SQRT_2 + k * k);
        let feedback = [2.0 * (k * k - 1.0) * scale, (1.0 - k / FRAC_1_SQRT_2 + k * k) * scale];
        Self { gain: k * k * scale, feedback, state: [0.0; 2] }
    }

    fn filter(&mut self, sample: f32) -> f32 {
        let input = self.gain * sample;
        let output = input + self.state[0];
        self.state[0] = 2.0 * input + self.state[1] - self.feedback[0] * output;
        self.state[1] = input - self.feedback[1] * output;
        output
    }
}

#[derive(Clone, Copy)]
pub(super) struct Slicer {
    low_pass: LowPass,
    /// How much of each sample goes into `offset`.
    offset_rate: f32,
    decay: f32,
    threshold: f32,
    micros_per_sample: f32,

    offset: f32,
    level: f32,
    /// 1 after a rising edge, and -1 after a falling one.
    side: f32,
    previous: f32,
    peak: f32,
    samples_since_edge: u32,
    /// How long before its sample the last edge came, in samples.
    edge_lead: f32,
}

impl Slicer {
    pub fn new(style: Style, rate: u32) -> Self {
        let rate = rate as f32;
        Self {
            low_pass: LowPass::new(style.highest, rate),
            offset_rate: 1.0 - (-2.0 * PI * style.lowest / rate).exp(),
            decay: (-1.0 / (LEVEL_DECAY * rate)).exp(),
            threshold: style.threshold,
            micros_per_sample: 1e6 / rate,
            offset: 0.0,
            level: FAINTEST,
            side: -1.0,
            previous: 0.0,
            peak: 0.0,
            samples_since_edge: 0,
            edge_lead: 0.0,
        }
    }

    pub fn slice(&mut self, samples: &[f32], halves: &mut Vec<Half>) {
        // A copy can live in registers.
        let mut slicer = *self;
        for &sample in samples {
            if let Some(half) = slicer.take(sample) {
                halves.push(half);
            }
        }
        *self = slicer;
    }

    /// Returns the time since the last edge.
    pub fn open_half(&self) -> Half {
        Half { micros: self.samples_since_edge as f32 * self.micros_per_sample, peak: self.peak }
    }

    #[inline(always)]
    fn take(&mut self, sample: f32) -> Option<Half> {
        // The bias keeps the filters clear of denormal numbers, which are slow, in silence.
        let sample = if sample.abs() < 1e6 { sample + FAINTEST / 1000.0 } else { 0.0 };
        let smooth = self.low_pass.filter(sample);
        self.offset += (smooth - self.offset) * self.offset_rate;
        let value = smooth - self.offset;
        let previous = std::mem::replace(&mut self.previous, value);
        self.level = larger(larger(self.level * self.decay, FAINTEST), value.abs());
        self.samples_since_edge = self.samples_since_edge.saturating_add(1);

        let threshold = self.level * self.threshold;
        if value * self.side >= -threshold {
            self.peak = larger(self.peak, value * self.side);
            return None;
        }
        let lead = ((value.abs() - threshold) / (value - previous).abs()).min(1.0);
        let samples = self.samples_since_edge as f32 + self.edge_lead - lead;
        let half = Half { micros: samples * self.micros_per_sample, peak: self.peak };
        self.side = -self.side;
        self.peak = value.abs();
        self.samples_since_edge = 0;
        self.edge_lead = lead;
        Some(half)
    }
}

/// Unlike `f32::max`, this is one instruction.
#[inline(always)]
fn larger(one: f32, other: f32) -> f32 {
    if one > other { one } else { other }
}
