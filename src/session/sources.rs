//! Keeping an eye on the source: its versions, and the guard against a program that writes into it.

use std::path::Path;

use super::{Reason, Session};
use crate::formats::{Cause, FileError, OutputFormat, files};
use crate::krusader::firmware::BASIC_SOCKET;
use crate::krusader::tokens::Source;
use crate::machine::{Address, Span};

/// Inside the editor lines are only added, so a long paste is looked at just now and then.
const KEYS_BETWEEN_LOOKS: u64 = 2048;

#[derive(Default)]
pub(super) struct Sources {
    /// As last seen. It outlasts a layout without KRUSADER.
    pub current: Source,
    /// Versions of which something has since been lost, oldest first.
    retired: Vec<Source>,
    seen_at_revision: u64,
}

impl Sources {
    pub fn update(&mut self, source: Source) {
        let old = std::mem::replace(&mut self.current, source);
        if !self.current.keeps_all_of(&old) {
            self.retired.push(old);
        }
    }
}

impl Session {
    /// The source as it stood when the machine last waited for a key.
    pub(crate) fn source(&self) -> &Source {
        &self.sources.current
    }

    pub(crate) fn take_retired_sources(&mut self) -> Vec<Source> {
        std::mem::take(&mut self.sources.retired)
    }

    /// Writes source that this machine holds at `home`, in the format of the file's name.
    pub(crate) fn save_source(
        &self,
        source: &Source,
        home: Address,
        path: &Path,
    ) -> Result<(), FileError> {
        let format = OutputFormat::for_source(path)?;
        if format == OutputFormat::Text && self.watched.has_foreign_tokens() {
            return Err(Cause::ForeignTokens.in_file(path));
        }
        files::write(path, &format.encode_source(source, home).map_err(|it| it.in_file(path))?)
    }

    /// Whether the symbols and the line addresses are those of an earlier source.
    pub(crate) fn is_assembly_stale(&self) -> bool {
        self.assembly().is_some_and(|assembly| assembly.source != self.sources.current)
    }

    /// Only while a program waits is the source sure not to be in the middle of a move.
    pub(super) fn note_source_if_due(&mut self) {
        let is_due = self.watched.is_at_prompt()
            || self.typist.is_done() && self.player.is_none()
            || self.revision - self.sources.seen_at_revision >= KEYS_BETWEEN_LOOKS;
        if is_due && self.history.is_some() {
            self.note_source();
        }
    }

    pub(super) fn note_source(&mut self) {
        self.sources.seen_at_revision = self.revision;
        self.traps.guarded = None;
        if self.watched.build.is_none() {
            return;
        }
        let workspace = self.watched.workspace();
        let source = workspace.and_then(|it| it.read_source(self.machine())).unwrap_or_default();
        if let Some(workspace) = workspace.filter(|_| self.history.is_some() && !source.is_empty())
        {
            self.traps.guarded = Span::sized(workspace.source, source.tokens().len());
        }
        if source != self.sources.current {
            self.sources.update(source);
            self.revision += 1;
        }
    }

    /// The firmware and BASIC may write where the source is. Either way the guard is off until the
    /// source is next looked at.
    pub(super) fn check_source_write(&mut self, address: Address) -> Option<Reason> {
        self.traps.guarded = None;
        let pc = self.machine().pc();
        let in_firmware = pc >= BASIC_SOCKET.first
            || self.watched.build.is_some_and(|it| it.firmware().span().contains(pc));
        (!in_firmware && !self.is_replaying_exactly()).then_some(Reason::SourceWrite(address))
    }
}
