//! Return keeps the indent, and gives it up when what is typed next has no use for it.

use std::ops::Range;

use crate::session::{Edit, Language, Text};

/// The indent that the last Return has made.
#[derive(Default)]
pub(super) struct AutoIndent(Option<Range<usize>>);

impl AutoIndent {
    /// Returns the edit for a Return that replaces `selection`. An indent is removed if only a
    /// label, or nothing, was typed after it.
    pub fn new_line(
        &mut self,
        text: &Text,
        selection: Range<usize>,
        language: &dyn Language,
    ) -> Edit {
        let start = text.line_start(text.line_at(selection.start));
        let typed = &text.as_str()[start..selection.start];
        let indent = &typed[..typed.len() - typed.trim_start().len()];
        let is_unwanted = self.on_line_of(text, selection.start).is_some()
            && (typed.trim().is_empty() || !language.fields(typed).label.is_empty());
        let edit = if is_unwanted {
            Edit::new(start..selection.end, format!("{}\n{indent}", typed.trim_start()))
        } else {
            Edit::new(selection, format!("\n{indent}"))
        };
        self.0 = Some(edit.end() - indent.len()..edit.end()).filter(|range| !range.is_empty());
        edit
    }

    /// Returns the indent if nothing has been typed after it, and forgets it.
    pub fn take_if_unused(&mut self, text: &Text, cursor: usize) -> Option<Range<usize>> {
        let indent = self.on_line_of(text, cursor).filter(|indent| indent.end == cursor)?;
        self.0 = None;
        Some(indent)
    }

    fn on_line_of(&self, text: &Text, cursor: usize) -> Option<Range<usize>> {
        let indent = self.0.clone()?;
        let is_blank = text
            .as_str()
            .get(indent.clone())
            .is_some_and(|it| it.bytes().all(|byte| b" \t".contains(&byte)));
        (is_blank && indent.start == text.line_start(text.line_at(cursor))).then_some(indent)
    }
}
