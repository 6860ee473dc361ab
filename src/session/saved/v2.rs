//! Format 2, which is the one that k1 writes.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::values::{SavedSession, SavedVersion, Snapshot};
use crate::config::Variant;
use crate::krusader::assembly::{Assembly, Module};
use crate::krusader::firmware::Build;
use crate::krusader::symbols::Symbol;
use crate::krusader::tokens::Source;
use crate::krusader::tracked::{Findings, Run, TrackedMachine};
use crate::machine::{Address, Cycles, Machine};

#[derive(Serialize, Deserialize)]
pub(super) struct SessionFile {
    pub started_with: u32,
    #[serde(flatten)]
    pub snapshot: SnapshotFile,
}

#[derive(Serialize, Deserialize)]
pub(super) struct SnapshotFile {
    pub variant: Variant,
    pub firmware: u32,
    /// A source's saved form names the edition whose tokens it holds.
    pub source: Source,
    #[serde(rename = "watched")]
    pub tracked: TrackedRecord,
}

#[derive(Serialize, Deserialize)]
pub(super) struct VersionFile {
    pub source: Source,
}

#[derive(Serialize, Deserialize)]
pub(super) struct TrackedRecord {
    pub machine: Machine,
    pub build: Option<Build>,
    pub assembly: Option<AssemblyRecord>,
    run: Option<RunRecord>,
    #[serde(default)]
    printed_line: String,
    #[serde(default)]
    program_reads: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct AssemblyRecord {
    pub source: Source,
    reply: Vec<String>,
    finished: bool,
    addresses: Vec<Address>,
    modules: Vec<ModuleRecord>,
}

#[derive(Serialize, Deserialize)]
struct ModuleRecord {
    name: String,
    locals: Vec<SymbolRecord>,
}

#[derive(Serialize, Deserialize)]
struct SymbolRecord {
    name: String,
    value: Address,
}

#[derive(Serialize, Deserialize)]
struct RunRecord {
    start: Cycles,
    end: Option<Cycles>,
}

impl From<SavedSession> for SessionFile {
    fn from(SavedSession { started_with, snapshot }: SavedSession) -> Self {
        Self { started_with, snapshot: snapshot.into() }
    }
}

impl From<SessionFile> for SavedSession {
    fn from(SessionFile { started_with, snapshot }: SessionFile) -> Self {
        Self { started_with, snapshot: snapshot.into() }
    }
}

impl From<Snapshot> for SnapshotFile {
    fn from(Snapshot { variant, firmware, source, tracked }: Snapshot) -> Self {
        Self { variant, firmware, source, tracked: tracked.into() }
    }
}

impl From<SnapshotFile> for Snapshot {
    fn from(SnapshotFile { variant, firmware, source, tracked }: SnapshotFile) -> Self {
        Self { variant, firmware, source, tracked: tracked.into() }
    }
}

impl From<SavedVersion> for VersionFile {
    fn from(SavedVersion { source }: SavedVersion) -> Self {
        Self { source }
    }
}

impl From<VersionFile> for SavedVersion {
    fn from(VersionFile { source }: VersionFile) -> Self {
        Self { source }
    }
}

impl From<TrackedMachine> for TrackedRecord {
    fn from(tracked: TrackedMachine) -> Self {
        let Findings { assembly, run, printed_line, program_reads } = tracked.findings();
        Self {
            machine: tracked.machine,
            build: tracked.build,
            assembly: assembly.map(|assembly| Arc::unwrap_or_clone(assembly).into()),
            run: run.map(|Run { start, end }| RunRecord { start, end }),
            printed_line,
            program_reads,
        }
    }
}

impl From<TrackedRecord> for TrackedMachine {
    fn from(record: TrackedRecord) -> Self {
        let findings = Findings {
            assembly: record.assembly.map(|assembly| Arc::new(assembly.into())),
            run: record.run.map(|RunRecord { start, end }| Run { start, end }),
            printed_line: record.printed_line,
            program_reads: record.program_reads,
        };
        Self::with_findings(record.machine, record.build, findings)
    }
}

impl From<Assembly> for AssemblyRecord {
    fn from(Assembly { source, reply, finished, addresses, modules }: Assembly) -> Self {
        let symbol = |Symbol { name, value }| SymbolRecord { name, value };
        let module = |Module { name, locals }| ModuleRecord {
            name,
            locals: locals.into_iter().map(symbol).collect(),
        };
        let modules = modules.into_iter().map(module).collect();
        Self { source, reply, finished, addresses, modules }
    }
}

impl From<AssemblyRecord> for Assembly {
    fn from(
        AssemblyRecord { source, reply, finished, addresses, modules }: AssemblyRecord,
    ) -> Self {
        let symbol = |SymbolRecord { name, value }| Symbol { name, value };
        let module = |ModuleRecord { name, locals }| Module {
            name,
            locals: locals.into_iter().map(symbol).collect(),
        };
        let modules = modules.into_iter().map(module).collect();
        Self { source, reply, finished, addresses, modules }
    }
}
