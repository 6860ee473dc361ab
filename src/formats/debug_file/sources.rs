//! Finding the source files that a debug file names, and telling whether they have changed.

use std::path::{Component, Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crate::formats::{TextStyle, files};

/// A build folder is seldom deeper than this in its project.
const MAX_PARENT_FOLDERS: usize = 3;
/// Files that were copied together have times that differ by less than this.
const COPY_TIME: Duration = Duration::from_secs(2);

/// A file as the assembler saw it.
pub(super) struct Recorded<'a> {
    /// It is relative to the folder in which the assembler ran, which is not recorded.
    pub name: &'a str,
    pub size: u64,
    /// In seconds since 1970.
    pub modified: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FoundSource {
    pub path: PathBuf,
    pub text: String,
    pub has_changed: bool,
}

/// Returns each of the `recorded` files that is near `debug_file` or in the current folder.
pub(super) fn find_all(recorded: &[Recorded], debug_file: &Path) -> Vec<Option<FoundSource>> {
    let debug_file = std::path::absolute(debug_file).unwrap_or_default();
    let mut folders = Vec::from_iter(
        debug_file.ancestors().skip(1).take(1 + MAX_PARENT_FOLDERS).map(Path::to_owned),
    );
    folders.insert(folders.len().min(1), std::env::current_dir().unwrap_or_default());
    let paths = Vec::from_iter(recorded.iter().map(|file| find(file, &folders)));

    // A copy or a checkout gives every file a new time, and then only a later one means an edit.
    let has_its_time = |(file, path): (&Recorded, &Option<PathBuf>)| {
        let time =
            path.as_deref().and_then(modified).and_then(|it| it.duration_since(UNIX_EPOCH).ok());
        Path::new(file.name).is_relative() && time.is_some_and(|it| it.as_secs() == file.modified)
    };
    let is_copy = !recorded.iter().zip(&paths).any(has_its_time);
    let built = modified(&debug_file).map(|time| if is_copy { time + COPY_TIME } else { time });

    let read = |(file, path): (&Recorded, Option<PathBuf>)| {
        let path = dunce::canonicalize(path?).ok()?;
        let bytes = files::read(&path).ok()?;
        let is_newer = built.zip(modified(&path)).is_some_and(|(built, edited)| edited > built);
        let has_changed = is_newer || bytes.len() as u64 != file.size;
        Some(FoundSource { text: TextStyle::decode(&bytes)?.0, path, has_changed })
    };
    recorded.iter().zip(paths).map(read).collect()
}

/// Tries the whole name in each folder, and then ever shorter ends of it, for a project that has
/// moved. A file of the right size is preferred.
fn find(file: &Recorded, folders: &[PathBuf]) -> Option<PathBuf> {
    let name = PathBuf::from(file.name.replace('\\', "/"));
    let parts = Vec::from_iter(name.components().filter(|it| matches!(it, Component::Normal(_))));
    let ends = (0..parts.len()).map(|skipped| PathBuf::from_iter(&parts[skipped..]));
    let mut candidates = Vec::new();
    for end in [name.clone()].into_iter().chain(ends) {
        candidates.extend(folders.iter().map(|folder| folder.join(&end)).filter(|it| it.is_file()));
    }
    let has_its_size = |path: &&PathBuf| path.metadata().is_ok_and(|it| it.len() == file.size);
    candidates.iter().find(has_its_size).or(candidates.first()).cloned()
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}
