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
    /// The bytes of this stage that are through.
    pub done: usize,
    /// Not known for source, whose end shows only when it is reached.
    pub total: Option<usize>,
    /// For this stage and those known to follow.
    pub left: Option<Duration>,
}

impl Progress {
    pub const START: Self = Self { stage: Stage::Finding, done: 0, total: None, left: None };

    /// Whether it belongs in a log. The short looks between the stages do not.
    pub fn is_worth_a_line(self) -> bool {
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

/// How a transfer went.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    pub time: Duration,
    pub retries: usize,
}

impl fmt::Display for Effort {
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
pub(super) struct Meter {
    stage: Stage,
    done: usize,
    total: Option<usize>,
    began: Duration,
    usual_byte_time: Duration,
    /// What the later stages should take.
    afterwards: Duration,
}

impl Meter {
    /// The usual rate counts as if it had been measured over this many bytes.
    const WEIGHT_OF_THE_USUAL: usize = 128;

    pub fn new(stage: Stage, total: Option<usize>, byte_time: Duration, now: Duration) -> Self {
        let afterwards = Duration::ZERO;
        Self { stage, done: 0, total, began: now, usual_byte_time: byte_time, afterwards }
    }

    pub fn followed_by(self, afterwards: Duration) -> Self {
        Self { afterwards, ..self }
    }

    pub fn add(&mut self, bytes: usize) {
        self.done = (self.done + bytes).min(self.total.unwrap_or(usize::MAX));
    }

    pub fn progress(&self, now: Duration) -> Progress {
        let usual = self.usual_byte_time * Self::WEIGHT_OF_THE_USUAL as u32;
        let bytes = self.done + Self::WEIGHT_OF_THE_USUAL;
        let byte_time = (now - self.began + usual) / bytes as u32;
        let left = self.total.map(|total| byte_time * (total - self.done) as u32 + self.afterwards);
        Progress { stage: self.stage, done: self.done, total: self.total, left }
    }
}
