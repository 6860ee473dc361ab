//! Encoding and decoding of saved files, according to their format version.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::document::ContentsRecord;
use super::values::{SavedSession, Snapshot};
use super::{v1, v2};
use crate::session::document::Contents;
use crate::session::version::Version;

const VERSION: u32 = 2;

#[derive(Debug, thiserror::Error)]
pub(crate) enum StateError {
    #[error("it was saved by a newer k1 (format {0}; this one reads up to {VERSION})")]
    Newer(u32),
    #[error("it is damaged ({0})")]
    Damaged(#[from] serde_json::Error),
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u32,
    #[serde(flatten)]
    content: T,
}

fn encode(content: impl Serialize) -> Vec<u8> {
    serde_json::to_vec(&Versioned { version: VERSION, content }).expect("saved state is plain data")
}

/// `V1` and `V2` are one kind of file, in each of the formats.
fn decode<V1, V2>(bytes: &[u8]) -> Result<V2, StateError>
where
    V1: DeserializeOwned + Into<V2>,
    V2: DeserializeOwned,
{
    match serde_json::from_slice::<Versioned<()>>(bytes)?.version {
        ..=1 => Ok(serde_json::from_slice::<V1>(bytes)?.into()),
        VERSION => Ok(serde_json::from_slice(bytes)?),
        newer => Err(StateError::Newer(newer)),
    }
}

impl Snapshot {
    pub fn encode(self) -> Vec<u8> {
        encode(v2::SnapshotFile::from(self))
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, StateError> {
        decode::<v1::SnapshotFile, v2::SnapshotFile>(bytes).map(Self::from)
    }
}

impl SavedSession {
    /// Returns the folder of the session in a file, without reading its machine.
    pub fn folder_in(bytes: &[u8]) -> Option<String> {
        #[derive(Deserialize)]
        struct Folder {
            folder: Option<String>,
        }
        serde_json::from_slice::<Folder>(bytes).ok()?.folder
    }

    pub fn encode(self) -> Vec<u8> {
        encode(v2::SessionFile::from(self))
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, StateError> {
        decode::<v1::SessionFile, v2::SessionFile>(bytes).map(Self::from)
    }
}

impl Version {
    pub fn encode(self) -> Vec<u8> {
        encode(v2::VersionFile::from(self))
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, StateError> {
        decode::<v1::VersionFile, v2::VersionFile>(bytes).map(Self::from)
    }
}

/// Recordings embed single documents. Format 1 had no such record.
impl Contents {
    pub fn encode(self) -> Vec<u8> {
        encode(ContentsRecord::from(self))
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, StateError> {
        decode::<ContentsRecord, ContentsRecord>(bytes).map(Self::from)
    }
}
