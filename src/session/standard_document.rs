//! The document of standard source, and the build of it that the machine holds.
//!
//! The machine has no copy of this text, so it needs no mirror.

use std::path::PathBuf;
use std::sync::Arc;

use super::board::Board;
use super::document::{Contents, Document, HistoryReason};
use super::language::{Build, BuildTarget, Builder, LanguageId};
use super::mirror::Version;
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
    pub loaded: Option<Arc<Build>>,
    pub options: SourceOptions,
}

impl Default for StandardDocument {
    fn default() -> Self {
        let document = Document::blank(LanguageId::Standard);
        Self { document, is_active: false, loaded: None, options: SourceOptions::default() }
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
        let path_of = |it: &Contents| {
            it.file().map_or_else(|| PathBuf::from(it.name_or_default()), |it| it.path.clone())
        };
        BuildTarget {
            workspace: board.tracked().workspace(),
            path: path_of(contents),
            main_file: contents.main_file.as_deref().map(|main| (path_of(main), main.text.clone())),
            options: self.options(board),
        }
    }

    pub fn is_loaded(&self) -> bool {
        self.loaded.as_ref().is_some_and(|build| build.text == *self.document.text())
    }

    pub fn to_saved(&self) -> SavedStandard {
        let contents = self.document.contents().clone();
        SavedStandard { contents, is_active: self.is_active, is_loaded: self.is_loaded() }
    }

    /// A build is not saved, so the text is assembled again for its names and lines.
    pub fn restore(&mut self, saved: SavedStandard, board: &Board) {
        let build = || self.target_for(&saved.contents, board).build(saved.contents.text.clone());
        self.loaded = saved.is_loaded.then(build).map(Arc::new);
        self.document.replace(saved.contents, HistoryReason::Restore);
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

    pub fn take_versions(&mut self) -> Vec<Version> {
        let version = |(contents, reason)| Version { contents, tokens: None, reason };
        self.document.take_versions().into_iter().map(version).collect()
    }
}
