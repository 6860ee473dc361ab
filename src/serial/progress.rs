//! How far a transfer has got, and how long the rest will take.

use std::fmt;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub(crate) enum Stage {
    #[strum(serialize = "Finding the board")]
    Finding,
    #[strum(serialize = "Looking at the board")]
    Looking,
    #[strum(serialize = "Typing the loader")]
    Loader,
    #[strum(serialize = "Reading an unknown KRUSADER, this once")]
    Firmware,
    #[strum(serialize = "Keeping what the board holds")]
    Backup,
    Sending,
    Receiving,
    Verifying,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Progress {
    pub stage: Stage,
    /// The number of bytes that this stage has transferred.
    pub done: usize,
    /// The stage's size. It is unknown for source, whose end is found only by reading.
    pub total: Option<usize>,
    /// The estimated time for this stage and those known to follow.
    pub left: Option<Duration>,
}

impl Progress {
    pub const START: Self = Self { stage: Stage::Finding, done: 0, total: None, left: None };

    /// Whether to log this progress. The short inspections between stages are not logged.
    pub fn is_logged(self) -> bool {
        self.stage != Stage::Looking
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.stage)?;
        match self.total {
            Some(total) => write!(f, ": {}% of {total} bytes", self.done * 100 / total.max(1))?,
            None if self.done > 0 => write!(f, ": {} bytes", self.done)?,
            None => {}
        }
        self.left.map_or(Ok(()), |left| write!(f, ", {} left", minutes_and_seconds(left)))
    }
}

/// The duration of a transfer, and how many retries it needed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TransferStats {
    pub time: Duration,
    pub retries: usize,
}

impl fmt::Display for TransferStats {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "in {}", minutes_and_seconds(self.time))?;
        match self.retries {
            0 => Ok(()),
            1 => write!(f, ", with 1 retry"),
            retries => write!(f, ", with {retries} retries"),
        }
    }
}

fn minutes_and_seconds(time: Duration) -> String {
    let seconds = time.as_millis().div_ceil(1000);
    format!("{}:{:02}", seconds / 60, seconds % 60)
}

/// Counts the bytes of one stage.
#[derive(Clone, Copy)]
pub(super) struct ProgressMeter {
    stage: Stage,
    done: usize,
    total: Option<usize>,
    began: Duration,
    expected_byte_time: Duration,
    /// The estimated time of the later stages.
    afterwards: Duration,
}

impl ProgressMeter {
    /// The estimate weights the expected rate as if it had been measured over this many bytes.
    const PRIOR_BYTES: usize = 128;

    pub fn new(stage: Stage, total: Option<usize>, byte_time: Duration, now: Duration) -> Self {
        let afterwards = Duration::ZERO;
        Self { stage, done: 0, total, began: now, expected_byte_time: byte_time, afterwards }
    }

    pub fn followed_by(self, afterwards: Duration) -> Self {
        Self { afterwards, ..self }
    }

    pub fn add(&mut self, bytes: usize) {
        self.done = (self.done + bytes).min(self.total.unwrap_or(usize::MAX));
    }

    pub fn progress(&self, now: Duration) -> Progress {
        let usual = self.expected_byte_time * Self::PRIOR_BYTES as u32;
        let bytes = self.done + Self::PRIOR_BYTES;
        let byte_time = (now - self.began + usual) / bytes as u32;
        let left = self.total.map(|total| byte_time * (total - self.done) as u32 + self.afterwards);
        Progress { stage: self.stage, done: self.done, total: self.total, left }
    }
}
