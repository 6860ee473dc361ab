//! Paths as they are typed and shown, and the small writes that several commands share.

use std::env::home_dir;
use std::fs;
use std::path::{Path, PathBuf};

use crate::formats::{Block, FileError, MemoryFile, files, plain_text};

/// Returns the folder in which a typed `name` starts, and the rest of the name. It starts at home
/// after `~/`, and else in `folder`.
pub(in crate::ui) fn starting_point<'a>(folder: &Path, name: &'a str) -> (PathBuf, &'a str) {
    match (name.strip_prefix("~/"), home_dir()) {
        (Some(rest), Some(home)) => (home, rest),
        _ => (folder.to_owned(), name),
    }
}

/// Returns the path that a `name` stands for when it is typed in `folder`.
pub(in crate::ui) fn resolve(folder: &Path, name: &str) -> PathBuf {
    let (start, rest) = starting_point(folder, name);
    start.join(rest)
}

/// Returns a whole path as one line, with `~` for the home folder.
pub(in crate::ui) fn short_name(path: &Path) -> String {
    match home_dir().and_then(|home| path.strip_prefix(home).ok()) {
        Some(rest) => plain_text::name(&Path::new("~").join(rest)),
        None => plain_text::name(path),
    }
}

/// Writes memory in the format that the file's name asks for.
pub(super) fn write_memory(blocks: &[Block], path: &Path) -> Result<(), FileError> {
    MemoryFile::named(path)?.write(blocks)
}

/// Writes a file, and first makes its folder if need be.
pub(super) fn write_with_folder(path: &Path, text: &str) -> Result<(), FileError> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).map_err(|error| FileError::write(path, error))?;
    }
    files::write(path, text.as_bytes())
}
