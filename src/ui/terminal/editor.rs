//! Runs the user's own text editor.

use std::env;
use std::path::Path;
use std::process::Command;

use crate::job;

const FALLBACK: &str = if cfg!(windows) { "notepad" } else { "vi" };

/// Runs `$VISUAL` or `$EDITOR` on `path` until it exits. Either may include arguments.
pub(super) fn run(path: &Path) -> Result<(), String> {
    let chosen =
        ["VISUAL", "EDITOR"].into_iter().flat_map(env::var).find(|it| !it.trim().is_empty());
    let editor = chosen.as_deref().unwrap_or(FALLBACK);
    match job::run_in_foreground(&mut shell_command(editor, path)) {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => {
            Err(format!("{editor} failed ({status}). $VISUAL or $EDITOR names the editor"))
        }
        Err(error) => Err(format!("{editor} could not be started: {error}")),
    }
}

/// Quotes `editor` if it is just the path of a program, which may contain spaces.
fn quoted_if_path(editor: &str) -> String {
    let is_path = Path::new(editor).is_absolute() && Path::new(editor).is_file();
    if is_path { format!("\"{editor}\"") } else { editor.to_owned() }
}

#[cfg(not(windows))]
fn shell_command(editor: &str, path: &Path) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("{} \"$1\"", quoted_if_path(editor)), "sh"]).arg(path);
    command
}

/// `cmd` does not understand the backslash escapes of `Command::arg`, so its line is written by
/// hand. With `/S` it removes exactly the outer quotes. The path goes in a variable, so that a `%`
/// in it is not expanded.
#[cfg(windows)]
fn shell_command(editor: &str, path: &Path) -> Command {
    use std::os::windows::process::CommandExt;

    let mut command = Command::new("cmd");
    command.raw_arg(format!(r#"/D /S /C "{} "%K1_FILE%"""#, quoted_if_path(editor)));
    command.env("K1_FILE", path);
    command
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    /// An editor that writes to its last argument.
    #[cfg(unix)]
    const EDITOR: (&str, &str) = ("my editor", "for last; do :; done; echo EDITED > \"$last\"");
    #[cfg(windows)]
    const EDITOR: (&str, &str) =
        ("my editor.cmd", "@if \"%~1\"==\"--wait\" shift\r\n@echo EDITED> \"%~1\"\r\n");

    #[test]
    fn spaces_and_shell_characters_survive_in_the_editors_path_and_the_files() {
        let folder = tempfile::tempdir().unwrap();
        let program = folder.path().join(EDITOR.0);
        fs::write(&program, EDITOR.1).unwrap();
        #[cfg(unix)]
        fs::set_permissions(&program, std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
        let program = program.display();
        for editor in [program.to_string(), format!("\"{program}\" --wait")] {
            for name in ["my program.asm", "a&b$c.asm"] {
                let file = folder.path().join(name);
                fs::write(&file, "").unwrap();
                assert!(shell_command(&editor, &file).status().unwrap().success(), "{editor}");
                assert_eq!(fs::read_to_string(file).unwrap().trim(), "EDITED", "{editor} {name}");
            }
        }
    }
}
