//! Bounded reads, and writes that lose nothing.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::{AccessError, FileError, plain_text, writing};

/// All 64 KB as a commented UTF-16 dump is under 1 MB; a macro of 100,000 keys is under 2.
const LIMIT_MB: u64 = 16;

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    let limit = LIMIT_MB << 20;
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|error| FileError::new(path, AccessError::Read(error)))?;
    if bytes.len() as u64 > limit {
        return Err(FileError::new(path, AccessError::TooLarge(LIMIT_MB)));
    }
    Ok(bytes)
}

pub(crate) fn read_text(path: &Path) -> Result<String, FileError> {
    plain_text::decode(&read(path)?).ok_or_else(|| FileError::new(path, AccessError::NotText))
}

/// Leaves either the whole new file or the whole old one, wherever that keeps its links, owner and
/// mode. A device, a pipe or an open descriptor is written to, never replaced.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    writing::write(path, bytes).map_err(|error| FileError::write(path, error))
}

/// Renames a plain file, if there is one, to the first free `NAME.old-N`, and returns that. A link
/// stays, and what it leads to is renamed.
pub(crate) fn set_aside(path: &Path) -> Result<Option<PathBuf>, FileError> {
    let Some(file) = writing::plain_file_at(path) else { return Ok(None) };
    let numbered = |number: u32| {
        let mut name = file.as_os_str().to_owned();
        name.push(format!(".old-{number}"));
        PathBuf::from(name)
    };
    let aside = (1..).map(numbered).find(|aside| !aside.exists());
    if let Some(aside) = &aside {
        fs::rename(&file, aside).map_err(|error| FileError::write(path, error))?;
    }
    Ok(aside)
}
