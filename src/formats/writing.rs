//! Writing a file without harm to what is there: its links, owner and mode, or whoever has it open.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// What a name leads to.
enum Target {
    /// Whatever this process's output or error stream goes to.
    Standard(File),
    /// A device, a pipe, or a descriptor such as `/dev/fd/3`.
    Stream,
    /// With every link followed.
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

/// The plain file that `path` leads to, unless that is by way of a descriptor.
pub(super) fn plain_file_at(path: &Path) -> Option<PathBuf> {
    match Target::of(path) {
        Ok(Target::Plain(file, _)) => Some(file),
        _ => None,
    }
}

/// Where `path` ends, whether or not a file is there. `None` if it leads through a descriptor.
fn follow_links(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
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
    // Renaming asks only the folder for leave, so the file is asked here.
    let file = OpenOptions::new().write(true).open(path)?;
    if system::has_other_names(old) {
        return overwrite(file, bytes, old.len());
    }
    // A closed folder, an owner that we cannot give, or a file that is mounted on its own.
    let cannot_be_replaced = [
        ErrorKind::PermissionDenied,
        ErrorKind::InvalidInput,
        ErrorKind::ReadOnlyFilesystem,
        ErrorKind::ResourceBusy,
        ErrorKind::CrossesDevices,
    ];
    match replace(path, bytes, Some(old)) {
        Err(error) if cannot_be_replaced.contains(&error.kind()) => {
            overwrite(file, bytes, old.len())
        }
        done => done,
    }
}

/// Leaves either the whole new file or the whole old one.
fn replace(path: &Path, bytes: &[u8], old: Option<&Metadata>) -> io::Result<()> {
    // Made by hand, a temporary file gets the user's usual permissions instead of private ones.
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
    file.persist(path)?;
    Ok(())
}

/// The file grows first, so that a full disk is met while the old content is still whole.
fn overwrite(mut file: File, bytes: &[u8], old_size: u64) -> io::Result<()> {
    let (over_the_old, beyond) = bytes.split_at(old_size.min(bytes.len() as u64) as usize);
    file.seek(SeekFrom::Start(old_size))?;
    if let Err(error) = file.write_all(beyond).and_then(|()| file.sync_data()) {
        file.set_len(old_size)?;
        return Err(error);
    }
    file.rewind()?;
    file.write_all(over_the_old)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_data()
}

#[cfg(unix)]
mod system {
    use std::fs::{File, Metadata};
    use std::io;
    use std::os::fd::AsFd;
    use std::os::unix::fs::{MetadataExt, fchown};

    /// A copy of the descriptor, which shares its place in the file.
    pub fn standard_stream_to(target: &Metadata) -> Option<File> {
        let is_target = |it: Metadata| (it.dev(), it.ino()) == (target.dev(), target.ino());
        let copies = [io::stdout().as_fd(), io::stderr().as_fd()].map(|it| it.try_clone_to_owned());
        copies.into_iter().flatten().map(File::from).find(|it| it.metadata().is_ok_and(is_target))
    }

    pub fn has_other_names(file: &Metadata) -> bool {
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

    pub fn has_other_names(_: &Metadata) -> bool {
        false
    }

    pub fn copy_owner(_: &Metadata, _: &File) -> std::io::Result<()> {
        Ok(())
    }
}
