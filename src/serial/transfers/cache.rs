//! A cache of bytes read from boards. An entry is used only if the board's checksum matches it.

use std::path::PathBuf;

use crate::config::folders::Folders;
use crate::formats::files;

/// A lost entry only costs time, so errors are ignored.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cache {
    folder: Option<PathBuf>,
}

impl Cache {
    pub fn within(folders: &Folders) -> Self {
        Self { folder: folders.data.as_ref().map(|data| data.join("boards")) }
    }

    pub(super) fn get(&self, name: &str) -> Option<Vec<u8>> {
        files::read(&self.folder.as_ref()?.join(name)).ok()
    }

    pub(super) fn put(&self, name: &str, bytes: &[u8]) {
        if let Some(folder) = &self.folder {
            files::write_with_folder(&folder.join(name), bytes).ok();
        }
    }
}
