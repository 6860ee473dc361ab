//! The runtime form of snapshots and saved sessions.

use super::preferences::Preferences;
use crate::config::{Settings, Variant};
use crate::debug::breakpoints::Breakpoint;
use crate::debug::watches::Watch;
use crate::krusader::tracked::TrackedMachine;
use crate::session::board::{Board, checksum_when_saved};
use crate::session::documents::{Documents, SavedDocuments};

/// A whole machine.
#[derive(Clone, Debug)]
pub(crate) struct Snapshot {
    pub variant: Variant,
    /// The checksum of its memory at power-on.
    pub firmware: u32,
    /// They are kept apart from memory, so that they can be carried into any other machine.
    pub documents: SavedDocuments,
    pub tracked: TrackedMachine,
}

/// A session to resume.
pub(in crate::session) struct SavedSession {
    /// The firmware checksum that the settings gave when it was started.
    pub started_with: u32,
    pub snapshot: Snapshot,
    /// The folder that k1 was started in. The first format did not have one.
    pub folder: Option<String>,
    pub breakpoints: Vec<Breakpoint>,
    pub watches: Vec<Watch>,
    /// The path of the debug file, if the program was built outside k1.
    pub debug_file: Option<String>,
    /// The preferences at the time of saving, and those that the config file gave then.
    pub preferences: Option<(Preferences, Preferences)>,
}

impl Snapshot {
    pub(in crate::session) fn of(board: &Board, documents: &Documents) -> Self {
        Self {
            variant: board.settings().variant.clone(),
            firmware: board.firmware(),
            documents: documents.to_saved(),
            tracked: board.tracked().clone(),
        }
    }

    /// Whether this is a machine of the kind that `settings` give, whose checksum is `firmware`.
    /// An earlier release of BASIC and the monitor does not make it another kind.
    pub fn is_like(&self, settings: &Settings, firmware: u32) -> bool {
        let machine = &self.tracked.machine;
        let has_its_firmware = self.firmware == firmware
            || Some(self.firmware) == checksum_when_saved(settings, machine);
        has_its_firmware && machine.cpu().model() == settings.cpu
    }
}
