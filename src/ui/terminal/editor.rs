//! Runs the user's own text editor.

use std::env;
use std::path::Path;
use std::process::Command;

use super::job;

const FALLBACK: &str = if cfg!(windows) { "notepad" } else { "vi" };

/// Runs `$VISUAL` or `$EDITOR` on `path` until it exits. Either may include arguments.
pub(super) fn run(path: &Path) -> Result<(), String> {
    let chosen =
        ["VISUAL", "EDITOR"].into_iter().flat_map(env::var).find(|it| !it.trim().is_empty());
    let editor = chosen.as_deref().unwrap_or(FALLBACK);
    let mut command;
    if cfg!(windows) {
        command = Command::new("cmd");
        command.args(["/C", editor]);
    } else {
        command = Command::new("sh");
        command.args(["-c", &format!("{editor} \"$1\""), "sh"]);
    }
    match job::run_in_foreground(command.arg(path)) {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => {
            Err(format!("{editor} failed ({status}). $VISUAL or $EDITOR names the editor"))
        }
        Err(error) => Err(format!("{editor} could not be started: {error}")),
    }
}
