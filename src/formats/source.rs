//! KRUSADER source from a file, and fitting it to a machine's edition and memory.

use std::path::{Path, PathBuf};

use super::capture::DecodedText;
use super::{LoadError, PlacementError, warning};
use crate::diagnostic::Diagnostic;
use crate::firmware::Edition;
use crate::krusader::text;
use crate::krusader::tokens::Source;
use crate::machine::{Address, Span};

/// Source on any lower page would leave no room for code at $0300.
const MIN_SOURCE_PAGE: u8 = 0x04;
/// Further warnings about ambiguous lines are only counted.
const MAX_WARNINGS: usize = 5;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SourceFile {
    pub path: PathBuf,
    pub source: Source,
    pub origin: SourceOrigin,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum SourceOrigin {
    /// `lines` has, for each line of the source, the index of its line in the text.
    Text { text: DecodedText, lines: Vec<usize>, has_shortened_comments: bool },
    /// A file of tokens, whose edition has to be inferred.
    Tokens,
    /// Tokens at this address in a memory image. Their edition has to be inferred too.
    Memory(Address),
    /// Tokens from a machine or the history, whose edition is known.
    Machine,
}

impl SourceFile {
    pub fn new(path: &Path, source: Source, origin: SourceOrigin) -> Self {
        Self { path: path.to_owned(), source, origin }
    }

    /// Tokenises a text, and fails at its first error.
    pub(super) fn read(
        path: &Path,
        text: DecodedText,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, LoadError> {
        let parsed = text::parse(text.normalised().trim_end().lines());
        if let Some(error) = parsed.diagnostics().find(Diagnostic::is_error) {
            return Err(LoadError::Source(error));
        }
        let mut ambiguous = parsed.diagnostics();
        warnings.extend(ambiguous.by_ref().take(MAX_WARNINGS));
        if let Some(mut last) = ambiguous.next() {
            if let more @ 1.. = ambiguous.count() {
                last.message += &format!(". Later lines have such doubts too: {more} more");
            }
            warnings.push(last);
        }
        let shortened = parsed.tokens().filter(|(_, tokens)| tokens.is_shortened);
        let shortened: Vec<usize> = shortened.map(|(line, _)| line).collect();
        let message = "a comment was shortened to fit the machine";
        warnings.extend(warning::for_lines(&shortened, message));
        warnings.extend(text.warning());

        let lines = parsed.tokens().map(|(line, _)| line).collect();
        let has_shortened_comments = !shortened.is_empty();
        let origin = SourceOrigin::Text { text, lines, has_shortened_comments };
        Ok(Self::new(path, parsed.source(), origin))
    }

    pub fn is_text(&self) -> bool {
        matches!(self.origin, SourceOrigin::Text { .. })
    }

    /// Returns the address of the source, if it came from a memory image.
    pub fn address(&self) -> Option<Address> {
        if let SourceOrigin::Memory(address) = self.origin { Some(address) } else { None }
    }

    /// Returns the index of the text's line that a line of the source came from.
    pub fn line_in_text(&self, source_line: usize) -> Option<usize> {
        let SourceOrigin::Text { lines, .. } = &self.origin else { return None };
        lines.get(source_line).copied()
    }

    /// Returns the source. Tokens that suit both editions are read as `default`'s, with a warning.
    pub fn assuming(&self, default: Edition) -> (Source, Option<Diagnostic>) {
        let is_inferred = matches!(self.origin, SourceOrigin::Tokens | SourceOrigin::Memory(_));
        if !is_inferred || self.source.evident_edition().is_some() {
            return (self.source.clone(), None);
        }
        let message = format!(
            "the tokens do not tell which edition of KRUSADER made them, so the {default} edition \
             was assumed; --edition {} would read them as other mnemonics",
            default.other()
        );
        (self.source.clone().taken_as(default), Some(self.warning(&message)))
    }

    /// Returns the source in the tokens of `edition`, with a warning about a guess or a conversion.
    pub fn in_edition(&self, edition: Edition) -> Result<(Source, Option<Diagnostic>), LoadError> {
        let (source, assumption) = self.assuming(edition);
        let converted = source
            .in_edition(edition)
            .map_err(|error| LoadError::Placement(error.into(), self.line_in_text(error.line)))?;
        if self.is_text() || converted.tokens() == source.tokens() {
            return Ok((converted, assumption));
        }
        let message =
            format!("the {} edition's tokens were converted to the {edition}'s", source.edition());
        Ok((converted, Some(self.warning(&message))))
    }

    /// As [`in_edition`](Self::in_edition), but without comments if it fits `room` only so.
    pub fn fitted(
        &self,
        room: Span,
        edition: Edition,
    ) -> Result<(Source, Vec<Diagnostic>), LoadError> {
        let (whole, about_edition) = self.in_edition(edition)?;
        let fitted = text::fit(&whole, room.size());
        let Some(fitted) = fitted.and_then(|source| source.in_edition(edition).ok()) else {
            return Err(no_room(&whole, room).into());
        };
        let message = "the source fits only without its comments, so it was loaded without them; \
            the file keeps them";
        let about_room = (fitted != whole).then(|| self.warning(message));
        Ok((fitted, about_edition.into_iter().chain(about_room).collect()))
    }

    fn warning(&self, message: &str) -> Diagnostic {
        Diagnostic::warning(message).in_file(&self.path)
    }
}

/// The error suggests the highest page from which the source and its symbols would fit.
fn no_room(source: &Source, room: Span) -> PlacementError {
    let bare = text::without_comments(source);
    let start = (room.last.index() + 1).checked_sub(text::room_needed(&bare));
    let page = start.map(|start| (start >> 8) as u8).filter(|&page| page >= MIN_SOURCE_PAGE);
    let (size, bare) = (source.tokens().len(), bare.tokens().len());
    PlacementError::NoRoom { size, bare, room: room.size(), page }
}
