//! What is saved, as the rest of the program has it.

use crate::config::{Settings, Variant};
use crate::krusader::tokens::Source;
use crate::krusader::tracked::TrackedMachine;

/// A whole machine.
#[derive(Clone, Debug)]
pub(crate) struct Snapshot {
    pub variant: Variant,
    /// The checksum of its memory at power-on.
    pub firmware: u32,
    /// The source is kept apart from memory, so that it can be carried into any other machine.
    pub source: Source,
    pub tracked: TrackedMachine,
}

/// A session to resume.
pub(in crate::session) struct SavedSession {
    /// The firmware checksum that the settings gave when it was started.
    pub started_with: u32,
    pub snapshot: Snapshot,
}

/// An entry of the source history.
pub(in crate::session) struct SavedVersion {
    pub source: Source,
}

impl Snapshot {
    /// Whether this is a machine of the kind that `settings` give, whose checksum is `firmware`.
    pub fn is_like(&self, settings: &Settings, firmware: u32) -> bool {
        self.firmware == firmware && self.tracked.machine.cpu().model() == settings.cpu
    }
}
