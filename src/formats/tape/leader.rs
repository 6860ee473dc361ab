//! Finds leader tones, and the start bit at the end of one.

use std::ops::Range;

use super::cycles::{Cycle, ZERO, find_cycles};
use super::waveform::{RATE, Waveform, seconds};

/// The frequencies of a leader, from 845 Hz played slowly to 1 kHz played fast.
const HERTZ: Range<f32> = 500.0..1540.0;
/// A tone is recognised in windows of this many samples.
pub(super) const WINDOW: usize = 300;
/// A leader survives an interruption of this many seconds.
const MAX_INTERRUPTION: f64 = 0.15;
/// How far periods may differ, as a fraction: between a cycle and its window, between one window and
/// the next, and between two tones that count as alike.
const CYCLE_TOLERANCE: f32 = 0.2;
const WINDOW_TOLERANCE: f32 = 0.05;
const TONE_TOLERANCE: f32 = 0.1;
/// The threshold for the edges of a tone, as a fraction of its level.
const EDGE_THRESHOLD: f32 = 0.4;
/// Windows overlap by a cycle or more, so that a start bit cannot hide between two.
const OVERLAP: usize = WINDOW / 6;
/// A zero lasts 0.4 of a cycle of Apple's leader, and 0.5 of a leader that is made of ones.
const ZERO_RATIOS: [f32; 3] = [0.4, 0.45, 0.5];
/// The start bit is sought in this many samples, from the last window of the tone on.
const START_SEARCH: usize = 8 * WINDOW;
/// The least amplitudes of a start bit and of an unbroken leader, as fractions of the tone's level.
const START_AMPLITUDE: f32 = 0.15;
const LEADER_AMPLITUDE: f32 = 0.3;

/// A steady tone.
#[derive(Clone, Debug)]
pub(super) struct Tone {
    /// In samples, as is `period`.
    pub time: Range<usize>,
    /// The period and the level at its end.
    pub period: f32,
    pub level: f32,
}

/// A start bit, and what the signal around it shows about the block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Start {
    pub bit: Cycle,
    /// The sign of the first half of each bit.
    pub polarity: f32,
    /// The period of a zero.
    pub zero: f32,
    /// The level of the leader.
    pub level: f32,
    /// Whether the leader runs right up to it. If not, the true start bit may have been lost.
    pub follows_leader: bool,
}

impl Tone {
    /// Returns all the tones of a recording, in order.
    pub fn find_all(waveform: &Waveform) -> Vec<Self> {
        let mut tones: Vec<Self> = Vec::new();
        for next in (0..waveform.end()).step_by(WINDOW).filter_map(|at| Self::at(waveform, at)) {
            match tones.last_mut() {
                Some(tone)
                    if tone.time.end == next.time.start
                        && (next.period / tone.period - 1.0).abs() < WINDOW_TOLERANCE =>
                {
                    tone.period += (next.period - tone.period) / 2.0;
                    (tone.time.end, tone.level) = (next.time.end, next.level);
                }
                _ => tones.push(next),
            }
        }
        tones
    }

    /// Returns the tone that fills the window at `start`, if one does.
    fn at(waveform: &Waveform, start: usize) -> Option<Self> {
        let time = start..start + WINDOW;
        let level = waveform.level(time.clone());
        let edges = waveform.edges(start.saturating_sub(OVERLAP)..time.end, EDGE_THRESHOLD * level);
        let period = 2.0 * (edges.last()? - edges.first()?) as f32 / (edges.len() - 1) as f32;
        let is_regular =
            |cycle: &[f64]| ((cycle[2] - cycle[0]) as f32 / period - 1.0).abs() < CYCLE_TOLERANCE;
        let fills_window = edges.len() as f32 * period / 2.0 > WINDOW as f32;
        let is_tone = HERTZ.contains(&(RATE / period)) && edges.windows(3).all(is_regular);
        (is_tone && fills_window).then_some(Self { time, period, level })
    }

    pub fn seconds(&self) -> f64 {
        seconds(self.time.len())
    }

    pub fn is_continued_by(&self, next: &Self) -> bool {
        let pause = seconds(next.time.start.saturating_sub(self.time.end));
        pause < MAX_INTERRUPTION && self.has_period_of(next)
    }

    pub fn has_period_of(&self, other: &Self) -> bool {
        (other.period / self.period - 1.0).abs() < TONE_TOLERANCE
    }

    /// Returns the start bit at the end of this tone as it reads in each polarity, likelier first.
    pub fn start_bits(&self, waveform: &Waveform) -> Vec<Start> {
        let from = self.time.end.saturating_sub(WINDOW);
        let mut readings = Vec::new();
        for zero in ZERO_RATIOS.map(|ratio| ratio * self.period) {
            for polarity in [1.0, -1.0] {
                let (range, slack) = (from..from + START_SEARCH, self.period as usize + 1);
                let periods = [zero, 2.0 * zero, self.period];
                let cycles = find_cycles(waveform, range, slack, polarity, self.level, &periods);
                // The window may cut its first and last cycles.
                let cycles = &cycles[2..cycles.len() - 2];
                let cost: f32 = cycles.iter().map(|cycle| cycle.cost).sum();
                readings.push((cost, polarity, self.start_in(cycles, polarity, zero)));
            }
        }
        readings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let opposite = readings.iter().find(|reading| reading.1 != readings[0].1);
        readings.first().into_iter().chain(opposite).map_while(|reading| reading.2).collect()
    }

    fn start_in(&self, cycles: &[Cycle], polarity: f32, zero: f32) -> Option<Start> {
        let is_start_bit =
            |it: &Cycle| it.kind == ZERO && it.amplitude > START_AMPLITUDE * self.level;
        let index = cycles.iter().position(is_start_bit)?;
        let follows_leader =
            cycles[..index].iter().all(|it| it.amplitude > LEADER_AMPLITUDE * self.level);
        Some(Start { bit: cycles[index], polarity, zero, level: self.level, follows_leader })
    }
}
