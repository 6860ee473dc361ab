//! Reading files up to a size limit, and writing them safely.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::{AccessError, FileError, plain_text, writing};

/// All 64 KB as a commented UTF-16 dump is under 1 MB; a macro of 100,000 keys is under 2.
const LIMIT_MB: u64 = 16;

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    let limit = LIMIT_MB << 20;
    let size = path.metadata().map_or(0, |metadata| metadata.len().min(limit));
    let mut bytes = Vec::with_capacity(size as usize + 1);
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

/// Replaces the file atomically, unless that would lose its links, owner or mode. A device, a pipe
/// or an open descriptor is appended to, never replaced.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    writing::write(path, bytes).map_err(|error| FileError::write(path, error))
}

/// Opens a file that is too long to write at once. Only a plain file is emptied first.
pub(crate) fn create(path: &Path) -> Result<File, FileError> {
    writing::create(path).map_err(|error| FileError::write(path, error))
}

/// Writes one of k1's own files, and first creates its folder if that is missing.
pub(crate) fn write_with_folder(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    create_folder_of(path)?;
    write(path, bytes)
}

pub(crate) fn create_folder_of(path: &Path) -> Result<(), FileError> {
    path.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| FileError::write(path, error))
}

/// Fails for a folder, and for a pipe or a device, where a read could block forever.
pub(crate) fn reject_special_file(path: &Path) -> Result<(), FileError> {
    if path.exists() && !path.is_file() {
        return Err(FileError::new(path, AccessError::NotAFile));
    }
    Ok(())
}

/// Renames a plain file, if there is one, to the first free `NAME.old-N`, and returns that name.
/// For a symbolic link, the target is renamed.
pub(crate) fn rename_to_backup(path: &Path) -> Result<Option<PathBuf>, FileError> {
    let Some(file) = writing::plain_file_at(path) else { return Ok(None) };
    let numbered = |number: u32| {
        let mut name = file.as_os_str().to_owned();
        name.push(format!(".old-{number}"));
        PathBuf::from(name)
    };
    let backup = (1..).map(numbered).find(|backup| !backup.exists());
    if let Some(backup) = &backup {
        fs::rename(&file, backup).map_err(|error| FileError::write(path, error))?;
    }
    Ok(backup)
}
