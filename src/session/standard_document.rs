//! The document of standard source, and the build of it that the machine holds.
//!
//! The machine has no copy of this text, so it needs no mirror.

use std::sync::Arc;

use super::board::Board;
use super::document::{Contents, Document, HistoryReason};
use super::language::{Build, BuildTarget, Builder, LanguageId};
use super::open_document::{CodeState, OpenDocument};
use super::version::Version;
use crate::debug::info::DebugInfo;
use crate::debug::lines::{LineTable, Numbering};
use crate::debug::sources::SourceFile;
use crate::formats::standard::is_same_file;
use crate::formats::{Block, SourceOptions};

#[derive(Clone, Debug)]
pub(crate) struct SavedStandard {
    pub contents: Contents,
    pub is_active: bool,
    /// Whether the machine has the code of this very text.
    pub is_loaded: bool,
}

impl Default for SavedStandard {
    fn default() -> Self {
        Self { contents: Contents::blank(LanguageId::Standard), is_active: false, is_loaded: false }
    }
}

pub(super) struct StandardDocument {
    pub document: Document,
    /// Whether it is in use, in place of the document of the firmware that the machine runs.
    pub is_active: bool,
    loaded: Option<Arc<Build>>,
    /// The identity of the document when `loaded` was built from it.
    built_identity: u64,
    pub options: SourceOptions,
}

impl Default for StandardDocument {
    fn default() -> Self {
        let document = Document::blank(LanguageId::Standard);
        Self {
            document,
            is_active: false,
            loaded: None,
            built_identity: 0,
            options: SourceOptions::default(),
        }
    }
}

impl StandardDocument {
    pub fn options(&self, board: &Board) -> SourceOptions {
        let mut options = self.options.clone();
        options.assembler.cpu = board.settings().cpu;
        options
    }

    /// Returns what a build of `contents` depends on, apart from its text.
    pub fn target_for(&self, contents: &Contents, board: &Board) -> BuildTarget {
        BuildTarget {
            workspace: board.tracked().workspace(),
            path: contents.path(),
            main_file: contents.main_file.as_deref().map(|main| (main.path(), main.text.clone())),
            options: self.options(board),
        }
    }

    pub fn loaded(&self) -> Option<&Arc<Build>> {
        self.loaded.as_ref()
    }

    /// Notes that the machine has been given `build`, which is of the document.
    pub fn set_loaded(&mut self, build: Option<Arc<Build>>) {
        (self.loaded, self.built_identity) = (build, self.document.identity());
    }

    fn is_loaded(&self) -> bool {
        self.loaded.as_ref().is_some_and(|build| build.text == *self.document.text())
    }

    pub fn to_saved(&self) -> SavedStandard {
        let contents = self.document.contents().clone();
        SavedStandard { contents, is_active: self.is_active, is_loaded: self.is_loaded() }
    }

    /// A build is not saved, so the text is assembled again for its names and lines.
    pub fn restore(&mut self, saved: SavedStandard, board: &Board) {
        let build = || self.target_for(&saved.contents, board).build(saved.contents.text.clone());
        let build = saved.is_loaded.then(build).map(Arc::new);
        self.document.replace(saved.contents, HistoryReason::Restore);
        self.set_loaded(build);
        self.is_active = saved.is_active;
    }

    /// Drops the build unless the machine, which is another now, has its first instruction.
    pub fn check_loaded(&mut self, board: &Board) {
        self.loaded.take_if(|build| {
            let Some(entry_point) = build.debug_info.entry_point() else { return true };
            let opcode = Block::byte_in(&build.blocks, entry_point.address);
            opcode != Some(board.machine().peek(entry_point.address))
        });
    }
}

impl OpenDocument for StandardDocument {
    fn document(&self) -> &Document {
        &self.document
    }

    fn document_mut(&mut self) -> &mut Document {
        &mut self.document
    }

    fn program_revision(&self) -> u64 {
        self.document.identity()
    }

    /// The document may be a file that the loaded program includes.
    fn code_state(&self, _board: &Board) -> CodeState {
        let info = self.loaded.as_ref().map(|build| &build.debug_info);
        let is_built = |file: &SourceFile| file.text == *self.document.text();
        CodeState::new(
            info.is_some(),
            info.is_some_and(|it| it.sources.files().iter().any(is_built)),
        )
    }

    fn debug_info(&self, _board: &Board, _krusader: DebugInfo) -> DebugInfo {
        let Some(build) = &self.loaded else {
            return DebugInfo {
                lines: LineTable::new(Vec::new(), Numbering::File),
                ..DebugInfo::default()
            };
        };
        let (mut info, path) = (build.debug_info.clone(), self.document.contents().path());
        match info.document {
            // It may have been saved under another name since.
            Some(file) if self.built_identity == self.document.identity() => {
                if info.sources.files()[file].path != path {
                    info.sources = info.sources.with_path(file, path).into();
                }
            }
            _ => {
                info.document =
                    info.sources.files().iter().position(|it| is_same_file(&it.path, &path))
            }
        }
        info
    }

    fn take_versions(&mut self) -> Vec<Version> {
        let version = |(contents, reason)| Version { contents, tokens: None, reason };
        self.document.take_versions().into_iter().map(version).collect()
    }
}
