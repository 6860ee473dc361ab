//! Adapts the size of each piece and the gap between keys to recent successes and failures.

use std::time::Duration;

use crate::serial::error::{Result, TransferError};

const MIN_PIECE: usize = 3;
/// Noise spoils an occasional piece. Only consecutive failures show that the keys are too fast.
const FAILURES_BEFORE_SLOWING: u32 = 2;
const SUCCESSES_BEFORE_SPEEDING_UP: u32 = 6;
const MAX_FAILURES: u32 = 40;
/// One try can involve many exchanges, so the time without a success is limited too.
const FAILURE_TIMEOUT: Duration = Duration::from_secs(120);
/// No known board needs a longer gap between keys.
const MAX_GAP: Duration = Duration::from_millis(60);
const STEP: f64 = 1.25;

pub(super) struct Pace {
    largest: usize,
    piece: usize,
    shortest_gap: Duration,
    gap: Duration,
    /// The counts of consecutive failures and successes. One of them is 0.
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

    /// Returns how many bytes to try next.
    pub fn piece(&self) -> usize {
        self.piece
    }

    /// Returns the time between keys.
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
        if self.successes.is_multiple_of(SUCCESSES_BEFORE_SPEEDING_UP) {
            self.gap = self.gap.div_f64(STEP).max(self.shortest_gap);
        }
    }

    /// Records a failure. Returns an error when it is time to give up.
    pub fn failed(&mut self, now: Duration) -> Result<()> {
        if self.failures == 0 {
            self.first_failure = now;
        }
        self.successes = 0;
        self.failures += 1;
        self.retries += 1;
        self.piece = (self.piece / 2).max(MIN_PIECE);
        if self.failures > FAILURES_BEFORE_SLOWING {
            self.gap = self.gap.mul_f64(STEP).min(MAX_GAP).max(self.shortest_gap);
        }
        if self.failures >= MAX_FAILURES || now > self.first_failure + FAILURE_TIMEOUT {
            return Err(TransferError::TooNoisy);
        }
        Ok(())
    }
}
