//! The saved form of a machine and of a source: JSON with a format version.
//!
//! A file of every version stands under `tests/data/state`, and must always open.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::config::Variant;
use crate::krusader::tokens::Source;
use crate::krusader::watch::Watched;

const VERSION: u32 = 1;

#[derive(Debug, thiserror::Error)]
pub(crate) enum StateError {
    #[error("it was saved by a newer k1 (format {0}; this one reads up to {VERSION})")]
    Newer(u32),
    #[error("it is damaged ({0})")]
    Damaged(String),
}

/// A whole machine.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Saved {
    pub variant: Variant,
    /// The checksum of its memory at power-on.
    pub firmware: u32,
    /// Kept apart from memory, so that it can be carried into any other machine.
    pub source: Source,
    pub watched: Watched,
}

/// A session to resume.
#[derive(Serialize, Deserialize)]
pub(super) struct SavedSession {
    /// The firmware checksum that the settings gave when it was started.
    pub started_with: u32,
    #[serde(flatten)]
    pub machine: Saved,
}

#[derive(Serialize, Deserialize)]
pub(super) struct SavedSource {
    pub source: Source,
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u32,
    #[serde(flatten)]
    content: T,
}

pub(super) fn encode(content: impl Serialize) -> Vec<u8> {
    serde_json::to_vec(&Versioned { version: VERSION, content }).expect("saved state is plain data")
}

pub(super) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, StateError> {
    let damaged = |error: serde_json::Error| StateError::Damaged(error.to_string());
    match serde_json::from_slice::<Versioned<()>>(bytes).map_err(damaged)?.version {
        ..=VERSION => serde_json::from_slice(bytes).map_err(damaged),
        newer => Err(StateError::Newer(newer)),
    }
}

impl Saved {
    pub fn encode(&self) -> Vec<u8> {
        encode(self)
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, StateError> {
        decode::<Self>(bytes)?.checked()
    }

    pub(super) fn checked(mut self) -> Result<Self, StateError> {
        self.watched.identify_firmware();
        if self.watched.machine.is_coherent() {
            Ok(self)
        } else {
            Err(StateError::Damaged("no machine has such a screen or clock".to_owned()))
        }
    }
}
