//! Divides a stretch of signal into whole cycles, with the Viterbi algorithm.
//!
//! Each possible cycle is scored by its correlation with a square wave, less a penalty for an
//! unusual period, and the sequence with the highest total wins. Every sample counts, so a half
//! cycle that noise or lossy compression has flattened does not shift the bits after it.

use std::ops::Range;

use super::waveform::Waveform;

/// The kinds of cycle, as indexes into a list of their periods.
pub(super) const ZERO: usize = 0;
pub(super) const ONE: usize = 1;
/// Samples are clipped to this multiple of the level, which limits the weight of a click.
const CLIP: f32 = 1.5;
/// How much shorter than its proper period a cycle may be, and how much longer each kind of cycle
/// may be: a zero, a one and a leader's. The unit is the period of a zero.
const MAX_SHORTFALL: f32 = 0.4;
const MAX_EXCESS: [f32; 3] = [0.4, 0.6, 0.8];
/// The weight of the penalty for an unusual period.
const PENALTY: f32 = 3.5;
/// A one may be much too long, so that the next leader reads as plain $FF bytes.
const LONG_ONE_PENALTY: f32 = 1.5;
/// The last whole cycle ends within this many zeros of the end of the range.
const LONGEST_CYCLE: f32 = 3.0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cycle {
    pub kind: usize,
    pub start: usize,
    pub end: usize,
    /// Its correlation with the square wave, per sample. It is on the scale of [`Waveform::level`].
    pub amplitude: f32,
    /// The share of its signal that has the right sign, less the share that has the wrong one.
    pub fit: f32,
    /// The lead of its sequence over the best that ends here with another kind of cycle. The unit
    /// is the score of a perfect zero.
    pub margin: f32,
    /// How far its score falls short of that of a perfect cycle.
    pub cost: f32,
}

/// The best sequence of cycles that ends at one sample.
#[derive(Clone, Copy)]
struct Node {
    score: f32,
    runner_up: f32,
    /// The kind and the period of the last cycle. The period is 0 where a sequence begins.
    kind: usize,
    period: usize,
}

/// Returns the cycles in `range`. The first begins within `slack` samples of the
/// start. `polarity` is the sign of each first half, and `level` is the signal's mean magnitude.
pub(super) fn find_cycles(
    waveform: &Waveform,
    range: Range<usize>,
    slack: usize,
    polarity: f32,
    level: f32,
    periods: &[f32],
) -> Vec<Cycle> {
    let zero = periods[ZERO];
    // With running sums, a correlation takes four look-ups.
    let (mut sums, mut sum) = (vec![0.0], 0.0);
    for sample in waveform.samples(range.clone()) {
        sum += (polarity * sample / level).clamp(-CLIP, CLIP);
        sums.push(sum);
    }
    let correlation = |start: usize, end: usize| {
        let half = (end - start) / 2;
        (sums[start + half] - sums[start]) - (sums[end] - sums[end - half])
    };

    let unreached = Node { score: f32::MIN, runner_up: f32::MIN, kind: ZERO, period: 0 };
    let mut nodes = vec![unreached; sums.len()];
    nodes[..slack].fill(Node { score: 0.0, ..unreached });
    for end in slack..nodes.len() {
        for (kind, &proper) in periods.iter().enumerate() {
            let shortest = (proper - MAX_SHORTFALL * zero).ceil() as usize;
            let longest = (proper + MAX_EXCESS[kind] * zero) as usize;
            let mut best = unreached;
            for period in shortest..=longest.min(end) {
                let excess = period as f32 - proper;
                let weight = if kind == ONE && excess > 0.0 { LONG_ONE_PENALTY } else { PENALTY };
                let penalty = weight * excess * excess / zero;
                let score = nodes[end - period].score + correlation(end - period, end) - penalty;
                if score > best.score {
                    best = Node { score, kind, period, ..best };
                }
            }
            let other = nodes[end];
            nodes[end] = if best.score > other.score { best } else { other };
            nodes[end].runner_up = best.score.min(other.score).max(other.runner_up);
        }
    }

    let last_nodes = nodes.len() - (LONGEST_CYCLE * zero) as usize..nodes.len();
    let mut end =
        last_nodes.max_by(|&a, &b| nodes[a].score.total_cmp(&nodes[b].score)).unwrap_or(0);
    let mut cycles = Vec::new();
    while let Node { score, runner_up, kind, period: period @ 1.. } = nodes[end] {
        let start = end - period;
        let magnitude: f32 = sums[start..=end].windows(2).map(|it| (it[1] - it[0]).abs()).sum();
        cycles.push(Cycle {
            kind,
            start: range.start + start,
            end: range.start + end,
            amplitude: level * correlation(start, end) / period as f32,
            fit: correlation(start, end) / magnitude.max(0.01),
            margin: (score - runner_up) / zero,
            cost: magnitude - (score - nodes[start].score),
        });
        end = start;
    }
    cycles.reverse();
    cycles
}
