//! Format 2, which is the one that k1 writes.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::document::{BasicRecord, ContentsRecord, DocumentRecord, StandardRecord};
use super::preferences::Preferences;
use super::values::{SavedSession, Snapshot};
use crate::config::Variant;
use crate::firmware::KrusaderBuild;
use crate::krusader::assembly::{Assembly, Module};
use crate::krusader::symbols::Symbol;
use crate::krusader::tokens::Source;
use crate::krusader::tracked::{Run, TrackedMachine, TrackingState};
use crate::machine::{Address, Cycles, Machine};
use crate::session::documents::SavedDocuments;
use crate::session::language::LanguageId;
use crate::session::language::krusader::Tokenised;
use crate::session::mirror::SavedMirror;
use crate::session::version::Version;

#[derive(Serialize, Deserialize)]
pub(super) struct SessionFile {
    pub started_with: u32,
    #[serde(flatten)]
    pub snapshot: SnapshotFile,
    pub folder: Option<String>,
    /// Each is saved as the user would type it.
    pub breakpoints: Vec<String>,
    #[serde(default)]
    pub watches: Vec<String>,
    #[serde(default)]
    pub debug_file: Option<String>,
    #[serde(rename = "looks")]
    pub preferences: Option<PreferencesRecord>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct PreferencesRecord {
    theme: String,
    speed: String,
    configured_theme: String,
    configured_speed: String,
}

#[derive(Serialize, Deserialize)]
pub(super) struct SnapshotFile {
    pub variant: Variant,
    pub firmware: u32,
    /// A source's saved form names the edition whose tokens it holds.
    pub source: Source,
    pub document: DocumentRecord,
    pub basic: Option<BasicRecord>,
    #[serde(default)]
    pub standard: Option<StandardRecord>,
    #[serde(rename = "watched")]
    pub tracked: TrackedRecord,
}

#[derive(Serialize, Deserialize)]
pub(super) struct VersionFile {
    pub source: Source,
    pub contents: ContentsRecord,
    #[serde(rename = "loss")]
    pub reason: String,
}

#[derive(Serialize, Deserialize)]
pub(super) struct TrackedRecord {
    pub machine: Machine,
    pub build: Option<KrusaderBuild>,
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
    #[serde(default)]
    is_from_elsewhere: bool,
    #[serde(default)]
    entry: Address,
}

impl From<SavedSession> for SessionFile {
    fn from(session: SavedSession) -> Self {
        Self {
            started_with: session.started_with,
            snapshot: session.snapshot.into(),
            folder: session.folder,
            breakpoints: session.breakpoints.iter().map(|it| it.to_saved()).collect(),
            watches: session.watches.iter().map(|it| it.to_string()).collect(),
            debug_file: session.debug_file,
            preferences: session.preferences.map(|(left_with, configured)| PreferencesRecord {
                theme: left_with.theme,
                speed: left_with.speed.to_string(),
                configured_theme: configured.theme,
                configured_speed: configured.speed.to_string(),
            }),
        }
    }
}

impl From<SessionFile> for SavedSession {
    fn from(file: SessionFile) -> Self {
        let preferences =
            |theme, speed: &str| Preferences { theme, speed: speed.parse().unwrap_or_default() };
        Self {
            started_with: file.started_with,
            snapshot: file.snapshot.into(),
            folder: file.folder,
            breakpoints: file.breakpoints.iter().filter_map(|it| it.parse().ok()).collect(),
            watches: file.watches.iter().filter_map(|it| it.parse().ok()).collect(),
            debug_file: file.debug_file,
            preferences: file.preferences.map(|it| {
                (
                    preferences(it.theme, &it.speed),
                    preferences(it.configured_theme, &it.configured_speed),
                )
            }),
        }
    }
}

impl From<Snapshot> for SnapshotFile {
    fn from(Snapshot { variant, firmware, documents, tracked }: Snapshot) -> Self {
        let (document, source) = DocumentRecord::split(documents.krusader);
        let basic = Some(BasicRecord::new(documents.basic, documents.active == LanguageId::Basic));
        let standard = Some(documents.standard.into());
        Self { variant, firmware, source, document, basic, standard, tracked: tracked.into() }
    }
}

impl From<SnapshotFile> for Snapshot {
    fn from(file: SnapshotFile) -> Self {
        let is_in_basic = file.basic.as_ref().is_some_and(|basic| basic.is_active);
        let documents = SavedDocuments {
            krusader: file.document.with_source(file.source),
            basic: file.basic.map_or(SavedMirror::blank(LanguageId::Basic), Into::into),
            standard: file.standard.map(Into::into).unwrap_or_default(),
            active: if is_in_basic { LanguageId::Basic } else { LanguageId::Krusader },
        };
        Self {
            variant: file.variant,
            firmware: file.firmware,
            documents,
            tracked: file.tracked.into(),
        }
    }
}

impl From<Version> for VersionFile {
    fn from(Version { contents, tokens, reason }: Version) -> Self {
        let source = match (tokens, contents.language) {
            (Some(source), _) => source,
            (None, LanguageId::Krusader) => Tokenised::of_any_text(&contents.text).source,
            (None, _) => Source::default(),
        };
        Self { source, contents: contents.into(), reason: reason.to_string() }
    }
}

impl From<VersionFile> for Version {
    fn from(VersionFile { source, contents, reason }: VersionFile) -> Self {
        let tokens = (!source.is_empty()).then_some(source);
        Self { contents: contents.into(), tokens, reason: reason.parse().unwrap_or_default() }
    }
}

impl From<TrackedMachine> for TrackedRecord {
    fn from(tracked: TrackedMachine) -> Self {
        let TrackingState { assembly, run, printed_line, program_reads } = tracked.state();
        Self {
            machine: tracked.machine,
            build: tracked.build,
            assembly: assembly.map(|assembly| Arc::unwrap_or_clone(assembly).into()),
            run: run.map(|Run { start, entry, end, is_from_krusader }| RunRecord {
                start,
                entry,
                end,
                is_from_elsewhere: !is_from_krusader,
            }),
            printed_line,
            program_reads,
        }
    }
}

impl From<TrackedRecord> for TrackedMachine {
    fn from(record: TrackedRecord) -> Self {
        let state = TrackingState {
            assembly: record.assembly.map(|assembly| Arc::new(assembly.into())),
            run: record.run.map(|RunRecord { start, entry, end, is_from_elsewhere }| Run {
                start,
                entry,
                end,
                is_from_krusader: !is_from_elsewhere,
            }),
            printed_line: record.printed_line,
            program_reads: record.program_reads,
        };
        Self::with_state(record.machine, record.build, state)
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
