//! How a breakpoint names a line of source, in a way that survives edits and new builds.

use std::fmt;
use std::path::Path;

use super::info::DebugInfo;
use super::lines::{LineTable, Numbering};
use super::names::FIRMWARE_PREFIX;
use super::sources::{Position, file_name, is_name_of};
use crate::machine::Address;
use crate::text::Text;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum LineReference {
    /// A count of KRUSADER's lines below a label, or below the first line. A local label is
    /// `MODULE.LOCAL`.
    Krusader { label: Option<String>, below: usize },
    /// The line of a BASIC program that has this number.
    Basic(u16),
    /// The line with this index in a file. `text` is the version of the file that the index is for,
    /// once that is known.
    File { name: String, line: usize, text: Option<Text> },
}

/// A text with its file and its lines, to which a reference can be tied.
#[derive(Clone, Copy)]
pub(crate) struct NumberedText<'a> {
    pub path: &'a Path,
    pub text: &'a Text,
    pub lines: &'a LineTable,
}

impl LineReference {
    /// Reads `line NNN`, `line N after LABEL`, `basic N` or `FILE:LINE`.
    pub fn parse(text: &str) -> Option<Self> {
        let upper = text.to_ascii_uppercase();
        match upper.split_whitespace().collect::<Vec<_>>()[..] {
            ["LINE", number] => {
                Some(Self::Krusader { label: None, below: usize::from_str_radix(number, 16).ok()? })
            }
            ["LINE", below, "AFTER", label] => {
                Some(Self::Krusader { label: Some(label.to_owned()), below: below.parse().ok()? })
            }
            ["BASIC", number] => number.parse().ok().map(Self::Basic),
            [first, ..] if first.starts_with(FIRMWARE_PREFIX) => None,
            ["READ" | "WRITE", _] => None,
            _ => {
                let (name, number) = text.trim().rsplit_once(':')?;
                let line = number.parse::<usize>().ok()?.checked_sub(1)?;
                let is_name = !name.is_empty() && !name.contains(char::is_control);
                is_name.then(|| Self::in_file(name.to_owned(), line, None))
            }
        }
    }

    pub fn in_file(name: String, line: usize, text: Option<Text>) -> Self {
        Self::File { name, line, text }
    }

    /// Returns a reference to the line of `document` that has the index `line`, or to the next one.
    pub fn to(document: &NumberedText, line: usize) -> Option<Self> {
        let NumberedText { path, text, lines } = *document;
        let number = lines.number_from(line);
        match lines.numbering {
            Numbering::Krusader => Some(Self::below_label(lines, number)),
            Numbering::Basic => lines.get(number)?.label.as_ref()?.parse().ok().map(Self::Basic),
            Numbering::File => Some(Self::in_file(file_name(path), line, Some(text.clone()))),
        }
    }

    /// An edit seldom changes a line's distance from the nearest label above it.
    fn below_label(lines: &LineTable, number: usize) -> Self {
        for (index, line) in lines.all().iter().enumerate().rev() {
            if index <= number && line.label.is_some() {
                return Self::Krusader { label: line.label.clone(), below: number - index };
            }
        }
        Self::Krusader { label: None, below: number }
    }

    /// `line 10` is read as hex at first. This returns what its digits mean for `document`, or
    /// `None` if they are no number there.
    pub(super) fn typed_for(&self, document: &NumberedText) -> Option<Self> {
        let Self::Krusader { label: None, below } = self else { return Some(self.clone()) };
        let digits = format!("{below:X}");
        match document.lines.numbering {
            Numbering::Krusader => Some(self.clone()),
            Numbering::Basic => digits.parse().ok().map(Self::Basic),
            Numbering::File => Self::to(document, digits.parse::<usize>().ok()?.checked_sub(1)?),
        }
    }

    /// Returns the index of its line in `document`, if it is there.
    pub fn line_in(&self, document: &NumberedText) -> Option<usize> {
        match self {
            Self::File { name, .. } if is_name_of(name, document.path) => {
                self.index_in(document.text)
            }
            _ => Some(document.lines.get(self.number_in(document.lines)?)?.line),
        }
    }

    fn number_in(&self, lines: &LineTable) -> Option<usize> {
        match (self, lines.numbering) {
            (Self::Krusader { label: None, below }, Numbering::Krusader) => Some(*below),
            (Self::Krusader { label: Some(label), below }, Numbering::Krusader) => {
                Some(lines.number_of_label(label)?.saturating_add(*below))
            }
            (Self::Basic(number), Numbering::Basic) => lines.number_of_label(&number.to_string()),
            _ => None,
        }
    }

    /// Returns the index of its line in `version`, which is some version of its file.
    fn index_in(&self, version: &Text) -> Option<usize> {
        let Self::File { line, text, .. } = self else { return None };
        Some(text.as_ref().map_or(*line, |text| text.line_in(version, *line)))
    }

    /// Stays on its line after the document has changed from `old` to `new`.
    pub fn follow_edit(&mut self, old: &NumberedText, new: &NumberedText) {
        let Some(line) = self.line_in(old) else { return };
        let moved = old.text.line_in(new.text, line);
        *self = match &*self {
            // The name may have folders, to tell the file from another of the same name.
            Self::File { name, .. } if old.path == new.path => {
                Self::in_file(name.clone(), moved, Some(new.text.clone()))
            }
            _ => Self::to(new, moved).unwrap_or(self.clone()),
        };
    }

    /// Stays on its line after a new build, in which its file may have another text.
    pub fn follow_build(&mut self, info: &DebugInfo) {
        let Some(Position { file, line: moved }) = self.position_in(info) else { return };
        if let Self::File { line, text, .. } = self
            && (Some(file) != info.document || text.is_none())
        {
            (*line, *text) = (moved, Some(info.sources.files()[file].text.clone()));
        }
    }

    /// Returns its line among the files that were built, if it names a file.
    pub fn position_in(&self, info: &DebugInfo) -> Option<Position> {
        let Self::File { name, .. } = self else { return None };
        let file = info.sources.find_file(name)?;
        Some(Position { file, line: self.index_in(&info.sources.files()[file].text)? })
    }

    /// Returns the locations at which its line is entered, or else the next line that has code.
    /// KRUSADER's line number becomes relative to the nearest label above it.
    pub(super) fn resolve(&mut self, info: &DebugInfo) -> Vec<Address> {
        if let (Self::Krusader { label: None, below }, Numbering::Krusader) =
            (&*self, info.lines.numbering)
        {
            *self = Self::below_label(&info.lines, *below);
        }
        let lines = match self {
            Self::Krusader { .. } => Some(&info.lines),
            Self::Basic(_) => info.basic_lines.as_ref(),
            Self::File { .. } => {
                let line =
                    self.position_in(info).and_then(|it| info.sources.line_with_instructions(it));
                return line.map(|line| info.sources.entries_of(line)).unwrap_or_default();
            }
        };
        Vec::from_iter(lines.and_then(|lines| lines.code_from(self.number_in(lines)?)))
    }

    /// Returns why [`resolve`](Self::resolve) has found nothing.
    pub(super) fn problem(&self, info: &DebugInfo) -> String {
        match self {
            Self::Krusader { label: Some(_), .. } => "no such label was defined".to_owned(),
            Self::Basic(_) if info.basic_lines.is_none() => {
                "only k1's own BASIC can be followed by line".to_owned()
            }
            Self::Basic(_) => "the program has no line with that number".to_owned(),
            Self::File { name, .. } if self.position_in(info).is_none() => {
                format!("no code was built from a file called {name}")
            }
            _ => "there is no instruction on that line or after it".to_owned(),
        }
    }

    /// Returns the text that parses to this reference again, in any language.
    pub(super) fn to_saved(&self) -> String {
        match self {
            Self::Krusader { label: Some(label), below: 0 } => format!("line 0 after {label}"),
            Self::Basic(number) => format!("basic {number}"),
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for LineReference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Krusader { label: Some(label), below: 0 } => f.write_str(label),
            Self::Krusader { label: Some(label), below } => write!(f, "line {below} after {label}"),
            Self::Krusader { label: None, below } => write!(f, "line {below:03X}"),
            Self::Basic(number) => write!(f, "line {number}"),
            Self::File { name, line, .. } => write!(f, "{name}:{}", line + 1),
        }
    }
}
