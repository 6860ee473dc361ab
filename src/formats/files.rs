//! Bounded reads and atomic writes.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::{Cause, FileError, plain_text};

/// All 64 KB as a commented UTF-16 dump is under 1 MB; a macro of 100,000 keys is under 2.
const LIMIT_MB: u64 = 16;

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    let limit = LIMIT_MB << 20;
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|error| Cause::Read(error).in_file(path))?;
    if bytes.len() as u64 > limit {
        return Err(Cause::TooLarge(LIMIT_MB).in_file(path));
    }
    Ok(bytes)
}

pub(crate) fn read_text(path: &Path) -> Result<String, FileError> {
    plain_text::decode(&read(path)?).ok_or_else(|| Cause::NotText.in_file(path))
}

/// Leaves either the whole new file or the whole old one. Follows links and keeps permissions.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    replace(path, bytes).map_err(|error| Cause::Write(error).in_file(path))
}

/// Renames a file, if there is one, to the first free `NAME.old-N`, and returns that.
pub(crate) fn set_aside(path: &Path) -> Result<Option<PathBuf>, FileError> {
    let numbered = |number: u32| {
        let mut name = path.as_os_str().to_owned();
        name.push(format!(".old-{number}"));
        PathBuf::from(name)
    };
    let is_there = path.metadata().is_ok_and(|it| it.is_file());
    let aside = is_there.then(|| (1..).map(numbered).find(|aside| !aside.exists())).flatten();
    if let Some(aside) = &aside {
        fs::rename(path, aside).map_err(|error| Cause::Write(error).in_file(path))?;
    }
    Ok(aside)
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A pipe or a device such as a serial port must be written to, not replaced.
        return fs::write(path, bytes);
    }
    if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().ok_or(io::ErrorKind::IsADirectory)?;
    // Made by hand, a temporary file gets the user's usual permissions instead of private ones.
    let mut file =
        tempfile::Builder::new().prefix(".k1-").make_in(folder, |path| File::create_new(path))?;
    file.as_file_mut().write_all(bytes)?;
    if let Some(metadata) = existing {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.as_file().sync_data()?;
    file.persist(target)?;
    Ok(())
}
