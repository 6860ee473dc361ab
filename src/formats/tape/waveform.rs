//! One channel of a recording, resampled to a fixed rate and without its DC offset.

use std::ops::Range;

use super::audio::{Audio, Report};
use crate::formats::tape_error::TapeError;

/// Samples a second. The decoder measures every time and period in these samples.
pub(super) const RATE: f32 = 20_000.0;
pub(super) const MICROS_PER_SAMPLE: usize = 1_000_000 / RATE as usize;
/// The coefficient of a high-pass filter at 100 Hz, which also weakens mains hum.
const HIGH_PASS: f32 = 0.03;
/// The stored value of the channel's peak. It leaves room for the filter to overshoot.
const FULL_SCALE: f32 = 12_000.0;

/// The threshold for [`Waveform::crossings`], as a fraction of the channel's peak.
const PLAIN_THRESHOLD: f32 = 0.08;
/// An hour of the shortest half cycles. This bounds the memory that loud hiss can take.
const MAX_CROSSINGS: usize = 15_000_000;

#[derive(Debug)]
pub(super) struct Waveform {
    /// They have 16 bits, so that the longest recording takes 144 MB.
    samples: Vec<i16>,
    /// The times, in microseconds, at which the original signal passes a fixed threshold upwards
    /// and its negative downwards, in turn.
    pub crossings: Vec<u32>,
    /// Whether the file lacks the proper end of its format.
    pub may_be_truncated: bool,
}

impl Waveform {
    pub fn read(
        audio: Audio,
        channel: usize,
        peak: f32,
        report: Report,
    ) -> Result<Self, TapeError> {
        let (mut samples, mut crossings) = (Vec::new(), Vec::new());
        // Each new sample is the mean of the input over its own span of time.
        let (mut sum, mut filled, mut offset, mut side) = (0.0, 0.0, 0.0, -1.0);
        let mut stream = audio.stream(report)?;
        while let Some(packet) = stream.next_packet()? {
            // A chained file may begin in stereo and continue in mono.
            let Some(input) = packet.channels.get(channel).or(packet.channels.first()) else {
                continue;
            };
            let step = RATE / packet.rate as f32;
            for sample in input.iter().map(|sample| sample / peak) {
                if sample * side < -PLAIN_THRESHOLD && crossings.len() < MAX_CROSSINGS {
                    side = -side;
                    let time = samples.len() as f64 + f64::from(filled);
                    crossings.push((time * MICROS_PER_SAMPLE as f64) as u32);
                }
                let mut left = step;
                while filled + left >= 1.0 {
                    // The bias keeps `offset` clear of denormal numbers, which are slow.
                    let mean = sum + sample * (1.0 - filled) + 1e-9;
                    offset += (mean - offset) * HIGH_PASS;
                    samples.push(((mean - offset) * FULL_SCALE) as i16);
                    left -= 1.0 - filled;
                    (sum, filled) = (0.0, 0.0);
                }
                sum += sample * left;
                filled += left;
            }
        }
        Ok(Self { samples, crossings, may_be_truncated: stream.may_be_truncated })
    }

    pub fn end(&self) -> usize {
        self.samples.len()
    }

    /// Returns the index of the first of the crossings that is not before the sample `time`.
    pub fn crossing_after(&self, time: usize) -> usize {
        self.crossings.partition_point(|&micros| (micros as usize) < time * MICROS_PER_SAMPLE)
    }

    /// Returns the samples in `range`, with silence beyond the end of the recording.
    pub fn samples(&self, range: Range<usize>) -> impl Iterator<Item = f32> {
        range.map(|at| self.samples.get(at).map_or(0.0, |&sample| sample.into()))
    }

    /// Returns the mean magnitude of the samples in `range`, which is never zero.
    pub fn level(&self, range: Range<usize>) -> f32 {
        let count = range.len() as f32;
        (self.samples(range).map(f32::abs).sum::<f32>() / count).max(0.1)
    }

    /// Returns the times at which the smoothed signal passes `threshold` and `-threshold` in turn.
    pub fn edges(&self, range: Range<usize>, threshold: f32) -> Vec<f64> {
        let (mut edges, mut previous, mut side) = (Vec::new(), 0.0, 0.0);
        let samples = self.samples.get(range.start..).unwrap_or_default();
        for (at, window) in range.zip(samples.windows(4)) {
            let value = window.iter().map(|&sample| f32::from(sample)).sum::<f32>() / 4.0;
            if value.abs() > threshold && value.signum() != side {
                let early = (value.abs() - threshold) / (value - previous).abs();
                // The first crossing only shows on which side the signal starts.
                if side != 0.0 {
                    edges.push((at + 2) as f64 - f64::from(early));
                }
                side = value.signum();
            }
            previous = value;
        }
        edges
    }
}

/// Converts a number of samples to seconds.
pub(super) fn seconds(samples: usize) -> f64 {
    samples as f64 / f64::from(RATE)
}
