//! The errors and warnings in what a build command has printed.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Diagnostic, Severity, printable};

/// Returns each message that names a line of a file under `folder`, in the ways of cc65's tools,
/// 64tass, DASM and ACME. `make` may have changed to another folder, and says so.
pub(crate) fn diagnostics(output: &str, folder: &Path) -> Vec<Diagnostic> {
    let (mut diagnostics, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    let mut previous = "";
    for line in output.lines() {
        if let Some((_, entered)) = line.split_once("Entering directory ") {
            folders.push(entered.trim_matches(['\'', '`', '"']).into());
        } else if !is_from_make(line)
            && let Some((path, number, rest)) = find_place(line, &folders)
        {
            // ld65 lists the places of an unresolved name under its message.
            let (line, rest) = if rest.is_empty() { (previous, previous) } else { (line, rest) };
            diagnostics.push(
                Diagnostic::new(severity(line), message(rest)).on_line(number - 1).in_file(path),
            );
            continue;
        }
        previous = line;
    }
    diagnostics
}

/// Returns the line that best says why a build has failed, where no message names a source line.
pub(crate) fn reason_for_failure(output: &str) -> Option<String> {
    let mut lines = output.lines().map(str::trim).filter(|line| !line.is_empty());
    let is_error = |line: &&str| !is_from_make(line) && line.to_ascii_lowercase().contains("error");
    // ld65 names the segment that does not fit in a warning, and its error does not.
    let overflow = lines.clone().find(|line| line.contains("overflows memory area"));
    overflow.or(lines.clone().find(is_error)).or(lines.next_back()).map(printable)
}

fn is_from_make(line: &str) -> bool {
    line.starts_with("make:") || line.starts_with("make[")
}

/// Finds `FILE(12)`, `FILE (12)`, `FILE:12` or `File FILE, line 12`. Returns the file, the number and
/// the text after them.
fn find_place<'a>(line: &'a str, folders: &[PathBuf]) -> Option<(PathBuf, usize, &'a str)> {
    for separator in ["(", ":", ", line "] {
        for (at, _) in line.match_indices(separator) {
            let (before, after) = (&line[..at], &line[at + separator.len()..]);
            let rest = after.trim_start_matches(|it: char| it.is_ascii_digit());
            let Ok(number @ 1..) = after[..after.len() - rest.len()].parse() else { continue };
            if let Some(path) = file_at_end_of(before.trim(), folders) {
                return Some((path, number, rest.trim_start_matches(')').trim()));
            }
        }
    }
    None
}

/// A name may have spaces, so the longest one that exists is taken.
fn file_at_end_of(text: &str, folders: &[PathBuf]) -> Option<PathBuf> {
    let later_words = text.match_indices(' ').map(|(at, _)| &text[at + 1..]);
    let names = [text].into_iter().chain(later_words);
    let mut paths =
        names.flat_map(|name| folders.iter().rev().map(move |folder| folder.join(name)));
    dunce::canonicalize(paths.find(|path| path.is_file())?).ok()
}

fn severity(line: &str) -> Severity {
    let line = line.to_ascii_lowercase();
    let words =
        [("error", Severity::Error), ("warning", Severity::Warning), ("note", Severity::Note)];
    let found = words.into_iter().filter_map(|(word, severity)| {
        let at = line.find(&format!("{word}:")).or(line.find(&format!("{word} - ")))?;
        Some((at, severity))
    });
    found.min_by_key(|&(at, _)| at).map_or(Severity::Error, |(_, severity)| severity)
}

/// Removes a column, ACME's zone, a tool's name and the severity from the start of `text`.
fn message(mut text: &str) -> &str {
    const PREFIXES: [&str; 6] = ["", "error", "fatal error", "warning", "note", "ld65"];
    while let Some((head, tail)) = text.split_once(':') {
        let head = head.trim().to_ascii_lowercase();
        if !PREFIXES.contains(&head.as_str())
            && head.parse::<u32>().is_err()
            && !head.starts_with('(')
        {
            break;
        }
        text = tail;
    }
    text.trim().trim_end_matches(" referenced in:")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_assembler_is_understood() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("my src")).unwrap();
        for name in ["Makefile", "a.s", "my src/b.s"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let output = "ca65 -g a.s\n\
            a.s(3): Error: Symbol 'x' is undefined\n\
            my src/b.s:4: Warning: Suspicious address expression\n\
            a.s:5:9: error: not defined symbol 'y'\n\
            a.s (6): error: Unknown Mnemonic 'foo'.\n\
            Error - File a.s, line 7 (Zone <untitled>): Value not defined (z).\n\
            Unresolved external 'print' referenced in:\n  a.s(8)\n  a.s(9)\n\
            other.s(1): Error: not ours\n\
            make: *** [Makefile:2: a.o] Error 1\n";
        let shown = |it: Diagnostic| {
            let name = it.file.as_deref().unwrap().file_name().unwrap().to_owned();
            it.in_file(name).to_string()
        };
        assert_eq!(
            Vec::from_iter(diagnostics(output, folder.path()).into_iter().map(shown)),
            [
                "a.s:3: error: Symbol 'x' is undefined",
                "b.s:4: warning: Suspicious address expression",
                "a.s:5: error: not defined symbol 'y'",
                "a.s:6: error: Unknown Mnemonic 'foo'.",
                "a.s:7: error: Value not defined (z).",
                "a.s:8: error: Unresolved external 'print'",
                "a.s:9: error: Unresolved external 'print'",
            ]
        );
    }

    #[test]
    fn a_failure_without_a_line_is_explained_by_its_first_error_or_its_last_line() {
        let reason = |output| reason_for_failure(output).unwrap();
        assert_eq!(reason("ld65: Error: no memory\nmake: *** Error 1\n"), "ld65: Error: no memory");
        let overflow = "ld65: Warning: Segment 'CODE' overflows memory area 'RAM' by 2 bytes";
        assert_eq!(reason_for_failure(&format!("{overflow}\nld65: Error: no")).unwrap(), overflow);
        assert_eq!(reason("sh: 1: mkae: not found\n\n"), "sh: 1: mkae: not found");
    }
}
