//! Return keeps the indent. It enters the text only with the first character of the new line, so
//! that a line which is left empty has no trailing blanks.

use std::ops::Range;

use crate::session::{Edit, Language, Text};

#[derive(Default)]
pub(super) struct AutoIndent {
    /// The start of the line that the last Return has made.
    line_start: usize,
    indent: String,
}

impl AutoIndent {
    /// Returns the edit for a Return that replaces `selection`. An automatic indent is removed if a
    /// label was typed after it.
    pub fn new_line(
        &mut self,
        text: &Text,
        selection: Range<usize>,
        language: &dyn Language,
    ) -> Edit {
        let line = text.line_at(selection.start);
        let start = text.line_start(line);
        let typed = &text.as_str()[start..selection.start];
        let is_automatic = start == self.line_start && !self.indent.is_empty();
        if !(is_automatic && text.line(line).is_empty()) {
            self.indent = typed[..typed.len() - typed.trim_start().len()].to_owned();
        }
        let mut edit = if is_automatic && !language.fields(typed).label.is_empty() {
            Edit::new(start..selection.end, format!("{}\n", typed.trim_start()))
        } else {
            Edit::new(selection.clone(), "\n")
        };
        // A comment or an operand that moves to the new line is indented now, but not a label.
        let rest = text.as_str()[selection.end..].lines().next().unwrap_or_default();
        if !rest.is_empty() {
            let indent = std::mem::take(&mut self.indent);
            if !rest.starts_with([' ', '\t']) && language.fields(rest).label.is_empty() {
                edit = Edit::new(selection, format!("\n{indent}"));
            }
        }
        self.line_start = edit.end();
        edit
    }

    /// Returns the indent that the next character at `cursor` would get.
    pub fn pending(&self, text: &Text, cursor: usize) -> &str {
        let is_on_new_line =
            cursor == self.line_start && text.line(text.line_at(cursor)).is_empty();
        if is_on_new_line { &self.indent } else { "" }
    }

    pub fn cancel(&mut self) {
        self.indent.clear();
    }
}
