//! Cuts a stream of edges into passages, each from a start bit to the next leader.

use super::lost::LongTone;
use super::passage::{Leader, Passage, TapeBlock};
use super::slicer::Half;

/// A period of the leader, in microseconds, from 1 kHz played fast to 845 Hz played slow.
const LEADER_PERIODS: std::ops::RangeInclusive<f32> = 650.0..=2000.0;
/// A period of a tone may be this far from the others, as a part of them.
const TOLERANCE: f32 = 0.15;
/// In halves: a third of a second.
const SHORTEST_LEADER: usize = 600;
/// A tone must have lasted this many halves before it outlives a click.
const SETTLED: usize = 100;
/// Where the leader is made of ones, a run of this many halves is a leader, and not $FF bytes.
const SHORTEST_LEADER_OF_ONES: usize = 7000;
/// A period that is off counts this much against a tone, and one that is right takes 1 away.
const MISS: usize = 8;
const MOST_MISSES: usize = 6 * MISS;

/// A steady tone that may be a leader.
#[derive(Clone, Copy, Default)]
struct Tone {
    halves: usize,
    period: f32,
    peak: f32,
    misses: usize,
    /// How many halves the open passage had when the tone began.
    began_at: usize,
    /// Whether silence or hiss came before it.
    follows_a_break: bool,
}

#[derive(Default)]
pub(super) struct Splitter {
    blocks: Vec<TapeBlock>,
    long_tones: Vec<LongTone>,
    passage: Option<Passage>,
    tone: Tone,
    /// The newest half, which is looked at when the one after it is known.
    waiting: Option<Half>,
    /// In microseconds, up to the start of `waiting`.
    time: f64,
}

impl Splitter {
    pub fn take(&mut self, next: Half) {
        let Some(half) = self.waiting.replace(next) else { return };
        let period = half.micros + next.micros;
        if self.is_start_bit(half, period) {
            if let Some(halves) = self.passage.as_ref().and_then(Passage::leader_that_goes_on) {
                self.tone.halves = halves;
                self.passage = None;
            }
            self.note_long_tone();
            if self.is_leader() {
                self.open(Passage::after(self.leader(), period, self.time));
            }
            // If this was a click, the tone is still there.
            let began_at = self.passage.as_ref().map_or(0, Passage::halves);
            self.tone =
                Tone { halves: 1, began_at, follows_a_break: false, misses: 0, ..self.tone };
        } else {
            self.follow_tone(half, period);
        }
        if let Some(passage) = &mut self.passage {
            passage.push(half);
        }
        if let Some(tone) = self.long_tones.last_mut() {
            tone.take(half, period);
        }
        self.time += f64::from(half.micros);
    }

    /// `last` is the time from the last edge to the end of the recording.
    pub fn finish(mut self, last: Half) -> (Vec<TapeBlock>, Vec<LongTone>) {
        self.take(last);
        if let Some(mut passage) = self.passage.take() {
            passage.push(last);
            self.blocks.extend(passage.read(None));
        }
        (self.blocks, self.long_tones)
    }

    /// To be called where a tone ends.
    fn note_long_tone(&mut self) {
        let Tone { halves, period, peak, .. } = self.tone;
        self.long_tones.extend(LongTone::new(halves, period, peak, self.time / 1e6));
    }

    /// Whether a tone has just given way to something like a zero.
    fn is_start_bit(&self, half: Half, period: f32) -> bool {
        let tone = &self.tone;
        tone.halves >= SETTLED / 4
            && (0.07..0.37).contains(&(half.micros / tone.period))
            && (0.24..0.68).contains(&(period / tone.period))
    }

    /// Inside a block, a tone may as well be a run of $FF bytes.
    fn is_leader(&self) -> bool {
        let tone = &self.tone;
        if tone.halves < SHORTEST_LEADER {
            return false;
        }
        let Some(passage) = &self.passage else { return true };
        let is_long = tone.halves >= SHORTEST_LEADER_OF_ONES;
        passage.is_slower_than_its_ones(tone.period)
            || is_long && passage.has_leader_of_ones()
            || tone.follows_a_break && tone.halves >= 3 * SHORTEST_LEADER
    }

    fn leader(&self) -> Leader {
        Leader { halves: self.tone.halves, period: self.tone.period, peak: self.tone.peak }
    }

    fn open(&mut self, next: Passage) {
        if let Some(passage) = self.passage.replace(next) {
            self.blocks.extend(passage.read(Some(self.tone.began_at)));
        }
    }

    fn follow_tone(&mut self, half: Half, period: f32) {
        let tone = &mut self.tone;
        if (period - tone.period).abs() <= TOLERANCE * tone.period {
            tone.halves += 1;
            let weight = 1.0 / tone.halves.min(64) as f32;
            tone.period += (period - tone.period) * weight;
            tone.peak += (half.peak - tone.peak) * weight;
            tone.misses = tone.misses.saturating_sub(1);
        } else if tone.halves >= SETTLED && tone.misses < MOST_MISSES {
            tone.halves += 1;
            tone.misses += MISS;
        } else {
            self.note_long_tone();
            if self.is_leader() {
                self.open(Passage::after_lost_start(self.leader(), self.time));
            }
            let passage = self.passage.as_ref();
            self.tone = Tone {
                halves: 1,
                period: if LEADER_PERIODS.contains(&period) { period } else { 0.0 },
                peak: half.peak,
                misses: 0,
                began_at: passage.map_or(0, Passage::halves),
                follows_a_break: passage.is_some_and(Passage::has_just_broken_off),
            };
        }
    }
}
