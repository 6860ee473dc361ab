//! Warnings that can apply to many lines of a file.

use crate::diagnostic::Diagnostic;

/// Returns one warning for all of `lines`, placed on the first, or `None` if there are no lines.
pub(super) fn for_lines(lines: &[usize], message: &str) -> Option<Diagnostic> {
    let message = match lines.len() {
        0 => return None,
        1 => message.to_owned(),
        count => format!("{message}, here and on other lines, {count} in all"),
    };
    Some(Diagnostic::warning(message).on_line(lines[0]))
}

/// The monitor and BASIC ignore Ctrl-Z, but what follows it may be another file or an old buffer.
pub(super) fn for_text_after_end_mark(text: &str) -> Option<Diagnostic> {
    let marked = text.lines().enumerate().filter(|(_, line)| line.starts_with('\x1A'));
    let lines: Vec<usize> = marked.map(|(index, _)| index).collect();
    for_lines(&lines, "what follows an end-of-file mark, Ctrl-Z, was read too")
}
