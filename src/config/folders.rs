//! The folders that k1 uses on this platform. Without a home folder there are none.

use std::path::{Path, PathBuf};

use directories::ProjectDirs;

#[derive(Clone, Debug, Default)]
pub(crate) struct Folders {
    /// The folder for the files that users edit: the config file, themes and macros.
    pub config: Option<PathBuf>,
    /// The folder for the files that k1 saves by itself: sessions, source history and snapshots.
    pub data: Option<PathBuf>,
}

impl Folders {
    pub fn of_user() -> Self {
        let project = ProjectDirs::from("", "", "k1");
        Self {
            config: project.as_ref().map(|it| it.config_dir().to_owned()),
            data: project.as_ref().map(|it| it.data_local_dir().to_owned()),
        }
    }

    pub fn config_file(&self) -> Option<PathBuf> {
        Some(self.config.as_ref()?.join("config.toml"))
    }

    pub fn themes(&self) -> Option<PathBuf> {
        Some(self.config.as_ref()?.join("themes"))
    }

    pub fn macros(&self) -> Option<PathBuf> {
        Some(self.config.as_ref()?.join("macros"))
    }
}

/// Returns the sorted names of the files in `folder` that have `extension`, without it.
pub(crate) fn names_in(folder: Option<&Path>, extension: &str) -> Vec<String> {
    let entries = folder.and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    let name = |file: String| Some(file.strip_suffix(extension)?.strip_suffix('.')?.to_owned());
    let mut names: Vec<String> =
        entries.filter_map(|it| name(it.file_name().into_string().ok()?)).collect();
    names.sort();
    names
}
