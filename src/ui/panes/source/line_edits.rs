//! Edits to whole lines: commenting, indenting, moving and duplicating them.

use std::ops::Range;

use crate::session::{Edit, Language, Text};

const INDENT: &str = "    ";

/// An edit, and the selection that should follow it.
pub(super) struct LineEdit {
    pub edit: Edit,
    pub selection: Range<usize>,
}

/// The whole lines that a selection touches.
pub(super) struct Lines<'a> {
    text: &'a Text,
    selection: Range<usize>,
    indices: Range<usize>,
}

impl<'a> Lines<'a> {
    /// A selection that ends at the start of a line does not include that line.
    pub fn of(text: &'a Text, selection: Range<usize>) -> Self {
        let last = text.line_at(selection.end.saturating_sub(1).max(selection.start));
        Self { text, indices: text.line_at(selection.start)..last + 1, selection }
    }

    pub fn indices(&self) -> Range<usize> {
        self.indices.clone()
    }

    /// Returns their bytes, without the last line end.
    fn range(&self) -> Range<usize> {
        self.text.line_start(self.indices.start)..self.text.line_range(self.indices.end - 1).end
    }

    fn as_str(&self) -> &'a str {
        &self.text.as_str()[self.range()]
    }

    /// Changes each line that is not blank. The cursor keeps its distance from the end of its line,
    /// and a selection grows to the whole lines.
    fn map(&self, change: impl Fn(&str) -> String) -> LineEdit {
        let changed =
            |line: &str| if line.trim().is_empty() { line.to_owned() } else { change(line) };
        let old = self.range();
        let new = Vec::from_iter(self.as_str().split('\n').map(changed)).join("\n");
        let end = old.start + new.len();
        let cursor = end.saturating_sub(old.end - self.selection.end.min(old.end)).max(old.start);
        let selection = if self.selection.is_empty() { cursor..cursor } else { old.start..end };
        LineEdit { edit: Edit::new(old, new), selection }
    }

    /// Uncomments the lines if all are comments, and else comments them.
    pub fn toggle_comment(&self, language: &dyn Language) -> LineEdit {
        let mut lines = self.as_str().lines().filter(|line| !line.trim().is_empty());
        let are_comments = lines.all(|line| uncommented(line, language).is_some());
        self.map(|line| match uncommented(line, language).filter(|_| are_comments) {
            Some(code) => code,
            None => {
                let (at, marker) = language.comment_marker(line);
                format!("{}{marker} {}", &line[..at], &line[at..])
            }
        })
    }

    pub fn indent(&self) -> LineEdit {
        let has_tabs = self.as_str().lines().any(|line| line.starts_with('\t'));
        self.map(|line| [if has_tabs { "\t" } else { INDENT }, line].concat())
    }

    pub fn unindent(&self) -> LineEdit {
        self.map(|line| {
            let spaces = line.bytes().take(INDENT.len()).take_while(|&byte| byte == b' ').count();
            line.strip_prefix('\t').unwrap_or(&line[spaces..]).to_owned()
        })
    }

    /// Puts a copy below, and selects that.
    pub fn duplicate(&self) -> LineEdit {
        let (end, copy) = (self.range().end, format!("\n{}", self.as_str()));
        LineEdit {
            selection: self.selection_moved(|at| at + copy.len()),
            edit: Edit::new(end..end, copy),
        }
    }

    /// Returns `None` at the top of the text.
    pub fn move_up(&self) -> Option<LineEdit> {
        let above = self.text.line_range(self.indices.start.checked_sub(1)?);
        let swapped = format!("{}\n{}", self.as_str(), &self.text.as_str()[above.clone()]);
        let selection = self.selection_moved(|at| at - above.len() - 1);
        Some(LineEdit { edit: Edit::new(above.start..self.range().end, swapped), selection })
    }

    /// Returns `None` at the bottom. The empty line after the last line end stays the last.
    pub fn move_down(&self) -> Option<LineEdit> {
        let below = self.text.line_range(self.indices.end);
        if below.start == self.text.as_str().len() {
            return None;
        }
        let swapped = format!("{}\n{}", &self.text.as_str()[below.clone()], self.as_str());
        let selection = self.selection_moved(|at| at + below.len() + 1);
        Some(LineEdit { edit: Edit::new(self.range().start..below.end, swapped), selection })
    }

    fn selection_moved(&self, moved: impl Fn(usize) -> usize) -> Range<usize> {
        moved(self.selection.start)..moved(self.selection.end)
    }
}

/// Returns `line` without its comment marker and the space after that, if it is all comment.
fn uncommented(line: &str, language: &dyn Language) -> Option<String> {
    let (at, marker) = language.comment_marker(line);
    let start = line.len() - line[at..].trim_start().len();
    let (found, rest) = line[start..].split_at_checked(marker.len())?;
    found
        .eq_ignore_ascii_case(marker)
        .then(|| [&line[..start], rest.strip_prefix(' ').unwrap_or(rest)].concat())
}
