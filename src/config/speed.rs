//! How fast the machine runs against the wall clock.

use std::fmt;
use std::str::FromStr;

const MIN_SPEED: f64 = 0.1;
const MAX_SPEED: f64 = 1000.0;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Speed {
    /// A multiple of the board's own clock rate. On a Replica 1 it equals the speed in MHz.
    Times(f64),
    Max,
}

impl Speed {
    pub const STEPS: [Self; 8] = [
        Self::Times(MIN_SPEED),
        Self::Times(0.25),
        Self::Times(0.5),
        Self::Times(1.0),
        Self::Times(2.0),
        Self::Times(4.0),
        Self::Times(10.0),
        Self::Max,
    ];

    pub fn faster(self) -> Self {
        Self::STEPS.into_iter().find(|&step| step > self).unwrap_or(self)
    }

    pub fn slower(self) -> Self {
        Self::STEPS.into_iter().rfind(|&step| step < self).unwrap_or(self)
    }
}

impl Default for Speed {
    fn default() -> Self {
        Self::Times(1.0)
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{0:?} is not a speed: use MHz from {MIN_SPEED} to {MAX_SPEED}, or \"max\"")]
pub(crate) struct SpeedError(String);

impl FromStr for Speed {
    type Err = SpeedError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let word = text.trim().to_lowercase();
        match word.trim_end_matches("mhz").trim_end().parse() {
            Ok(times) if (MIN_SPEED..=MAX_SPEED).contains(&times) => Ok(Self::Times(times)),
            _ if word == "max" => Ok(Self::Max),
            _ => Err(SpeedError(text.to_owned())),
        }
    }
}

impl fmt::Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Times(times) => write!(f, "{times} MHz"),
            Self::Max => f.write_str("max"),
        }
    }
}
