//! Gathers the debug information of the program in the machine, from wherever that came.

use std::collections::HashSet;
use std::sync::Arc;

use super::external::ExternalProgram;
use crate::debug::info::DebugInfo;
use crate::firmware::{basic, monitor_labels};
use crate::krusader::symbols::Symbol;
use crate::krusader::tracked::TrackedMachine;
use crate::session::board::Board;
use crate::session::documents::{Documents, ProgramRevision};

#[derive(Default)]
pub(super) struct ProgramInfo {
    info: Arc<DebugInfo>,
    /// The state of the documents that `info` was made for, unless it must be made again.
    revision: Option<ProgramRevision>,
    labels_from_files: Vec<Symbol>,
    /// While there is one, it takes the place of the document's program.
    external: Option<ExternalProgram>,
}

impl ProgramInfo {
    pub fn info(&self) -> &Arc<DebugInfo> {
        &self.info
    }

    pub fn labels_from_files(&self) -> &[Symbol] {
        &self.labels_from_files
    }

    pub fn external(&self) -> Option<&ExternalProgram> {
        self.external.as_ref()
    }

    /// A label replaces an earlier one of its name.
    pub fn add_labels(&mut self, labels: &[Symbol]) {
        let replaced: HashSet<&String> = labels.iter().map(|label| &label.name).collect();
        self.labels_from_files.retain(|old| !replaced.contains(&old.name));
        self.labels_from_files.extend_from_slice(labels);
        self.invalidate();
    }

    pub fn set_external(&mut self, program: Option<ExternalProgram>) {
        self.external = program;
        self.invalidate();
    }

    pub fn invalidate(&mut self) {
        self.revision = None;
    }

    /// Makes the information again if it is out of date. Returns whether it was.
    pub fn refresh(&mut self, board: &Board, documents: &Documents) -> bool {
        let revision = Some(documents.program_revision());
        if self.revision == revision {
            return false;
        }
        self.revision = revision;
        let mut info = match &self.external {
            Some(program) => program.info.clone(),
            None => documents.debug_info(board),
        };
        info.names.extend(&self.labels_from_files, firmware_labels(board.tracked()));
        self.info = Arc::new(info);
        true
    }
}

fn firmware_labels(tracked: &TrackedMachine) -> Vec<Symbol> {
    let machine = &tracked.machine;
    let krusader = tracked.our_firmware().into_iter().flat_map(|firmware| firmware.labels());
    let labels = monitor_labels(machine).into_iter().chain(krusader).chain(basic::labels(machine));
    labels.map(|(name, value)| Symbol { name: name.to_owned(), value }).collect()
}
