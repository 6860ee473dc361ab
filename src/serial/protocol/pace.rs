//! How much to send at a time, and how fast, given how it has gone so far.

use std::time::Duration;

use crate::serial::error::{Result, TransferError};

const SMALLEST_PIECE: usize = 3;
/// Noise spoils a long piece now and then. Only failures in a row say that the keys are too fast.
const FAILURES_BEFORE_SLOWING: u32 = 2;
const SUCCESSES_BEFORE_HASTENING: u32 = 6;
const MOST_FAILURES: u32 = 40;
/// Each try may itself take many, so the time without a success is limited too.
const LONGEST_FAILING: Duration = Duration::from_secs(120);
/// Slower than this, no board was ever fed.
const LONGEST_GAP: Duration = Duration::from_millis(60);
const STEP: f64 = 1.25;

pub(super) struct Pace {
    largest: usize,
    piece: usize,
    shortest_gap: Duration,
    gap: Duration,
    /// The two streaks, of which one is 0.
    failures: u32,
    successes: u32,
    /// When the streak of failures began.
    first_failure: Duration,
    retries: usize,
}

impl Pace {
    pub fn new(largest: usize, gap: Duration) -> Self {
        Self {
            largest,
            piece: largest,
            shortest_gap: gap,
            gap,
            failures: 0,
            successes: 0,
            first_failure: Duration::ZERO,
            retries: 0,
        }
    }

    /// How many bytes to try next.
    pub fn piece(&self) -> usize {
        self.piece
    }

    /// The time from one key to the next.
    pub fn gap(&self) -> Duration {
        self.gap
    }

    pub fn retries(&self) -> usize {
        self.retries
    }

    pub fn succeeded(&mut self) {
        self.failures = 0;
        self.successes += 1;
        self.piece = (self.piece + self.piece.div_ceil(3)).min(self.largest);
        if self.successes.is_multiple_of(SUCCESSES_BEFORE_HASTENING) {
            self.gap = self.gap.div_f64(STEP).max(self.shortest_gap);
        }
    }

    /// Fails once another try is hopeless.
    pub fn failed(&mut self, now: Duration) -> Result<()> {
        if self.failures == 0 {
            self.first_failure = now;
        }
        self.successes = 0;
        self.failures += 1;
        self.retries += 1;
        self.piece = (self.piece / 2).max(SMALLEST_PIECE);
        if self.failures > FAILURES_BEFORE_SLOWING {
            self.gap = self.gap.mul_f64(STEP).min(LONGEST_GAP).max(self.shortest_gap);
        }
        if self.failures >= MOST_FAILURES || now > self.first_failure + LONGEST_FAILING {
            return Err(TransferError::TooNoisy);
        }
        Ok(())
    }
}
