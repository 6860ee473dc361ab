//! Writing a file while preserving its links, owner and mode.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// Linux follows this many symbolic links.
const MAX_LINKS: usize = 40;

/// What a path refers to.
enum Target {
    /// The file that this process's standard output or standard error is writing to.
    Standard(File),
    /// A device, a pipe, or a descriptor such as `/dev/fd/3`.
    Stream,
    /// A regular file. The path has every link resolved.
    Plain(PathBuf, Metadata),
    New(PathBuf),
}

impl Target {
    fn of(path: &Path) -> io::Result<Self> {
        let metadata = match fs::metadata(path) {
            Ok(metadata) => Some(metadata),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        if let Some(stream) = metadata.as_ref().and_then(system::standard_stream_to) {
            return Ok(Self::Standard(stream));
        }
        Ok(match (follow_links(path), metadata) {
            (Some(file), Some(metadata)) if metadata.is_file() => Self::Plain(file, metadata),
            (Some(file), None) => Self::New(file),
            _ => Self::Stream,
        })
    }
}

pub(super) fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    match Target::of(path)? {
        Target::Standard(mut stream) => {
            io::stdout().flush()?;
            stream.write_all(bytes)
        }
        Target::Stream => OpenOptions::new().append(true).open(path)?.write_all(bytes),
        Target::New(file) => replace(&file, bytes, None),
        Target::Plain(file, metadata) => update(&file, bytes, &metadata),
    }
}

pub(super) fn create(path: &Path) -> io::Result<File> {
    match Target::of(path)? {
        Target::Standard(stream) => Ok(stream),
        Target::Stream => OpenOptions::new().append(true).open(path),
        Target::New(file) | Target::Plain(file, _) => File::create(file),
    }
}

/// Returns the regular file that `path` resolves to, unless it does so through a descriptor.
pub(super) fn plain_file_at(path: &Path) -> Option<PathBuf> {
    match Target::of(path) {
        Ok(Target::Plain(file, _)) => Some(file),
        _ => None,
    }
}

/// Resolves links, even to a missing file. Returns `None` for a path through a descriptor.
fn follow_links(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let lists_descriptors = |folder: PathBuf| {
            folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
        };
        if folder_of(&path).canonicalize().is_ok_and(lists_descriptors) {
            return None;
        }
        let Ok(next) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(next);
    }
    Some(path)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn update(path: &Path, bytes: &[u8], old: &Metadata) -> io::Result<()> {
    if old.permissions().readonly() {
        return Err(ErrorKind::PermissionDenied.into());
    }
    // A rename checks only the folder's permissions, so opening the file checks its own.
    // It is closed again because Windows refuses to replace a file that is open.
    let open = || OpenOptions::new().write(true).open(path);
    open()?;
    if system::has_hard_links(old) {
        return overwrite(open()?, bytes, old.len());
    }
    // These mean a read-only folder, an owner that cannot be set, or a bind-mounted file.
    let cannot_be_replaced = [
        ErrorKind::PermissionDenied,
        ErrorKind::InvalidInput,
        ErrorKind::ReadOnlyFilesystem,
        ErrorKind::ResourceBusy,
        ErrorKind::CrossesDevices,
    ];
    match replace(path, bytes, Some(old)) {
        Err(error) if cannot_be_replaced.contains(&error.kind()) => {
            overwrite(open()?, bytes, old.len())
        }
        done => done,
    }
}

/// Writes a temporary file and renames it, so that the replacement is atomic.
fn replace(path: &Path, bytes: &[u8], old: Option<&Metadata>) -> io::Result<()> {
    // `File::create_new` applies the user's umask, where `tempfile` would make the file private.
    let mut file = tempfile::Builder::new()
        .prefix(".k1-")
        .make_in(folder_of(path), |path| File::create_new(path))?;
    if let Some(old) = old {
        // The owner comes first, because a change of owner clears some bits of the mode.
        system::copy_owner(old, file.as_file())?;
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_data()?;
    // Unlike `persist`, this rename works on Windows while another program is reading the file.
    let mut written = file.into_temp_path();
    fs::rename(&written, path)?;
    written.disable_cleanup(true);
    Ok(())
}

/// Writes in place. The file is extended first, so that a full disk leaves the old content intact.
fn overwrite(mut file: File, bytes: &[u8], old_size: u64) -> io::Result<()> {
    let (overlap, extra) = bytes.split_at(old_size.min(bytes.len() as u64) as usize);
    file.seek(SeekFrom::Start(old_size))?;
    if let Err(error) = file.write_all(extra).and_then(|()| file.sync_data()) {
        file.set_len(old_size)?;
        return Err(error);
    }
    file.rewind()?;
    file.write_all(overlap)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_data()
}

#[cfg(unix)]
mod system {
    use std::fs::{File, Metadata};
    use std::io;
    use std::os::fd::AsFd;
    use std::os::unix::fs::{MetadataExt, fchown};

    /// Returns a duplicate of the stream's descriptor, which shares its position in the file.
    pub fn standard_stream_to(target: &Metadata) -> Option<File> {
        let is_target = |it: Metadata| (it.dev(), it.ino()) == (target.dev(), target.ino());
        let copies = [io::stdout().as_fd(), io::stderr().as_fd()].map(|it| it.try_clone_to_owned());
        copies.into_iter().flatten().map(File::from).find(|it| it.metadata().is_ok_and(is_target))
    }

    pub fn has_hard_links(file: &Metadata) -> bool {
        file.nlink() > 1
    }

    pub fn copy_owner(old: &Metadata, new: &File) -> io::Result<()> {
        let made = new.metadata()?;
        if (made.uid(), made.gid()) == (old.uid(), old.gid()) {
            return Ok(());
        }
        fchown(new, Some(old.uid()), Some(old.gid()))
    }
}

#[cfg(not(unix))]
mod system {
    use std::fs::{File, Metadata};

    pub fn standard_stream_to(_: &Metadata) -> Option<File> {
        None
    }

    pub fn has_hard_links(_: &Metadata) -> bool {
        false
    }

    pub fn copy_owner(_: &Metadata, _: &File) -> std::io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Writing in place could leave half of each version after a crash.
    #[test]
    fn an_existing_file_is_replaced_and_not_written_in_place() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.asm");
        fs::write(&path, "old").unwrap();
        // A second link on Windows, and an open file elsewhere, keeps the old file in view.
        #[cfg(windows)]
        let read_old = {
            let link = folder.path().join("link");
            fs::hard_link(&path, &link).unwrap();
            move || fs::read_to_string(link)
        };
        #[cfg(not(windows))]
        let read_old = {
            let file = File::open(&path).unwrap();
            move || io::read_to_string(file)
        };
        write(&path, b"new").unwrap();
        assert_eq!([read_old().unwrap(), fs::read_to_string(&path).unwrap()], ["old", "new"]);
    }
}
