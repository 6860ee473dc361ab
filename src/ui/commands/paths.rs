//! Paths as they are typed and shown, and the plans for writing files.

use std::env::home_dir;
use std::path::{Path, PathBuf};

use crate::formats::{FileError, files, plain_text};
use crate::ui::intent::Intent;
use crate::ui::task::Task;

/// Returns the folder that a typed `name` is relative to, and the rest of the name. That is the
/// home folder after `~/`, and otherwise `folder`.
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

/// Returns a plan that does `work`, which writes files, and then `next`.
pub(super) fn save_then(
    work: impl Fn() -> Result<(), FileError> + Send + Sync + 'static,
    next: Intent,
) -> Intent {
    Intent::Task(Task::saving(move || {
        work()?;
        Ok(next.clone())
    }))
}

/// Returns a plan that writes one of k1's own text files, with its folder, and then does `next`.
pub(super) fn write_text_then(path: &Path, text: &str, next: Intent) -> Intent {
    let (path, text) = (path.to_owned(), text.to_owned());
    save_then(move || files::write_with_folder(&path, text.as_bytes()), next)
}
