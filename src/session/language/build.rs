//! The result of building a text: its bytes, its debug information and its diagnostics.

use std::sync::Arc;

use super::outline::Outline;
use crate::debug::info::DebugInfo;
use crate::debug::lines::SourceLine;
use crate::diagnostic::Diagnostic;
use crate::formats::Block;
use crate::krusader::text::Fields;
use crate::machine::Span;
use crate::standard::{Assembly, FileId};
use crate::text::Text;

#[derive(Debug, Default)]
pub(crate) struct Build {
    pub text: Text,
    /// Those about the whole text come first, and the rest are in the order of their lines.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether some of the text could not be tokenised or loaded at all.
    pub has_unreadable_text: bool,
    /// The code. Where there are errors, it is the code of the other lines.
    pub blocks: Vec<Block>,
    /// This includes the entry point.
    pub debug_info: DebugInfo,
    /// The fields of each line, if the language has fields.
    pub(super) fields: Vec<Fields>,
    pub(super) outline: Outline,
    /// Whether a line with an error looks like the other assembly language.
    pub suggests_other_syntax: bool,
    /// For standard source, the whole assembly, and which of its files the text is.
    pub(super) assembly: Option<Arc<Assembly>>,
    pub(super) file: Option<FileId>,
}

impl Build {
    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error())
    }

    pub fn diagnostics_on(&self, line: usize) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(move |diagnostic| diagnostic.line() == Some(line))
    }

    /// Returns a warning if one line's code overwrites another's.
    pub fn overlap(&self) -> Option<Diagnostic> {
        let lines = &self.debug_info.lines;
        let line = lines.get(lines.first_overwritten()?)?.line;
        Some(Diagnostic::warning("a later module overwrites this line's code").on_line(line))
    }

    /// Returns the debug information for a line of the text.
    pub fn source_line(&self, line: usize) -> Option<&SourceLine> {
        let number =
            self.debug_info.lines.number_of(line).filter(|_| line < self.text.line_count())?;
        self.debug_info.lines.get(number)
    }

    /// Returns the bytes that a line of the text made.
    pub fn code_of(&self, line: usize) -> Option<Block> {
        self.block_at(self.source_line(line)?.code?)
    }

    pub fn block_at(&self, span: Span) -> Option<Block> {
        let bytes = span.addresses().map(|address| Block::byte_in(&self.blocks, address));
        Some(Block::new(span.first, bytes.collect::<Option<_>>()?))
    }

    /// Returns the line of the built text that is the same as `line` of the `newer` text. The edits
    /// between them are in one place, so a line has either stayed or moved with the end of the text.
    pub fn line_matching(&self, newer: &Text, line: usize) -> Option<usize> {
        let count = self.text.line_count();
        let from_the_end = (line + count).checked_sub(newer.line_count());
        let is_same = |&other: &usize| other < count && self.text.line(other) == newer.line(line);
        if is_same(&line) { Some(line) } else { from_the_end.filter(is_same) }
    }
}
