//! Notices blocks that are too distorted to be found, by the leaders that they leave behind.

use std::ops::Range;

use super::passage::TapeBlock;
use super::slicer::Half;

/// In seconds. A shorter tone may be a note of a tune, and no board could read after it.
const SHORTEST: f64 = 2.0;
/// What follows a tone is judged by this many halves: sixteen bytes.
const JUDGED: usize = 256;
/// Tracks differ by up to this many seconds over where a tone ends.
const SLACK: f64 = 0.25;

/// A long tone that one track heard.
pub(super) struct LongTone {
    /// In seconds.
    time: Range<f64>,
    /// In microseconds.
    period: f32,
    peak: f32,
    halves_after: usize,
    /// How many of those were loud and short, as a bit's are.
    bits_after: usize,
}

impl LongTone {
    /// Returns `None` if `halves` of this `period`, which end at the second `end`, are too few.
    pub fn new(halves: usize, period: f32, peak: f32, end: f64) -> Option<Self> {
        let seconds = halves as f64 * f64::from(period) / 2e6;
        let time = end - seconds..end;
        (seconds >= SHORTEST).then_some(Self { time, period, peak, halves_after: 0, bits_after: 0 })
    }

    /// Takes a half that follows the tone, and the period that it starts.
    pub fn take(&mut self, half: Half, period: f32) {
        if self.halves_after < JUDGED {
            let is_bit =
                half.peak > 0.25 * self.peak && (0.25..0.88).contains(&(period / self.period));
            self.halves_after += 1;
            self.bits_after += usize::from(is_bit);
        }
    }

    fn leads_to_data(&self) -> bool {
        self.bits_after * 2 > JUDGED
    }
}

/// Returns the seconds at which data follows a leader, and none of `blocks` starts.
pub(super) fn lost_starts(tones: &[LongTone], blocks: &[TapeBlock]) -> Vec<f64> {
    let is_read = |end: f64| {
        let covers = |block: &TapeBlock| {
            (block.time.start - block.leader_seconds - SLACK..block.time.end).contains(&end)
        };
        blocks.iter().any(covers)
    };
    // A poor track loses a tone that a better one goes on hearing.
    let goes_on = |end: f64| tones.iter().any(|tone| tone.time.contains(&(end + SLACK)));
    let ends = tones.iter().filter(|tone| tone.leads_to_data()).map(|tone| tone.time.end);
    let mut starts: Vec<f64> = ends.filter(|&end| !is_read(end) && !goes_on(end)).collect();
    starts.sort_by(f64::total_cmp);
    starts.dedup_by(|later, earlier| *later - *earlier < SHORTEST);
    starts
}
