//! Format 1, and how it becomes format 2.
//!
//! It did not say which edition's tokens a source holds. That is found from the machine's ROM,
//! or else from the tokens. Nor did it have a text, so the tokens are listed.

use serde::Deserialize;

use super::document::DocumentRecord;
use super::v2;
use crate::config::Variant;
use crate::firmware::{Edition, recognise};
use crate::krusader::tokens::Source;
use crate::session::document::{HistoryReason, Location};
use crate::session::mirror::SavedMirror;

#[derive(Deserialize)]
pub(super) struct SessionFile {
    started_with: u32,
    #[serde(flatten)]
    snapshot: SnapshotFile,
}

#[derive(Deserialize)]
pub(super) struct SnapshotFile {
    variant: Variant,
    firmware: u32,
    source: Source,
    /// Format 2 has only added to this record, with defaults.
    watched: v2::TrackedRecord,
}

#[derive(Deserialize)]
pub(super) struct VersionFile {
    source: Source,
}

impl From<SessionFile> for v2::SessionFile {
    fn from(SessionFile { started_with, snapshot }: SessionFile) -> Self {
        Self {
            started_with,
            snapshot: snapshot.into(),
            folder: None,
            breakpoints: Vec::new(),
            watches: Vec::new(),
            debug_file: None,
            preferences: None,
        }
    }
}

impl From<SnapshotFile> for v2::SnapshotFile {
    fn from(
        SnapshotFile { variant, firmware, source, watched: mut tracked }: SnapshotFile,
    ) -> Self {
        let of_machine =
            tracked.build.and_then(|build| recognise::edition_in(&tracked.machine, build));
        let edition = of_machine.unwrap_or_else(|| edition_by_tokens(&source));
        if let Some(assembly) = &mut tracked.assembly {
            assembly.source = std::mem::take(&mut assembly.source).taken_as(edition);
        }
        let saved = SavedMirror::of_source(source.taken_as(edition), Location::Untitled);
        let (document, source) = DocumentRecord::split(saved);
        Self { variant, firmware, source, document, basic: None, standard: None, tracked }
    }
}

impl From<VersionFile> for v2::VersionFile {
    fn from(VersionFile { source }: VersionFile) -> Self {
        let edition = edition_by_tokens(&source);
        SavedMirror::of_source(source.taken_as(edition), Location::Untitled)
            .version(HistoryReason::Unknown)
            .into()
    }
}

fn edition_by_tokens(source: &Source) -> Edition {
    source.evident_edition().unwrap_or_default()
}
