//! The list of recent files, stored with one name on each line, newest first.

use std::path::{Path, PathBuf};

use crate::config::folders::Folders;
use crate::formats::files;
use crate::machine::Address;

const MAX_FILES: usize = 20;

fn list_file(folders: &Folders) -> Option<PathBuf> {
    Some(folders.data.as_ref()?.join("recent.txt"))
}

/// Returns each file's whole path, with `@ADDRESS` if it was opened with one.
pub(super) fn names(folders: &Folders) -> Vec<String> {
    let Some(list_file) = list_file(folders) else { return Vec::new() };
    let text = files::read_text(&list_file).unwrap_or_default();
    text.lines().take(MAX_FILES).map(str::to_owned).collect()
}

/// Puts a file at the top. The list is only a convenience, so a failure is not worth a message.
pub(super) fn remember(path: &Path, address: Option<Address>, folders: &Folders) {
    let Some(list_file) = list_file(folders) else { return };
    let Ok(whole) = dunce::canonicalize(path) else { return };
    let mut name = whole.to_string_lossy().into_owned();
    if !whole.is_file() || name.contains(char::is_control) {
        return;
    }
    if let Some(address) = address {
        name += &format!("@{address}");
    }
    let mut names = names(folders);
    names.retain(|known| *known != name);
    names.insert(0, name);
    files::write_with_folder(&list_file, (names.join("\n") + "\n").as_bytes()).ok();
}
