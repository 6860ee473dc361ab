//! A text as KRUSADER's tokens, line for line, and merging changed tokens back into the text.

use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

use crate::firmware::Edition;
use crate::krusader::text::{self, LineContent, ParsedSource};
use crate::krusader::tokens::{Line, Operation, Source, Statement};
use crate::text::Text;

/// Each statement takes at least its two separators and its token.
const MIN_STATEMENT_BYTES: usize = 3;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tokenised {
    pub source: Source,
    /// For each line of the source, the index of the line of text that it stands for.
    pub origins: Vec<usize>,
}

/// Returns the machine's placeholder for a line that cannot be tokenised. Every KRUSADER
/// lists it and none assembles it, so the lines keep their numbers and none is silently left out.
fn invalid_line(comment: &str) -> Line<'_> {
    Line::Statement(Statement { label: "", operation: Operation::BYTE, argument: "???", comment })
}

impl Tokenised {
    pub fn of_text(text: &Text, edition: Edition) -> Self {
        Self::of_parsed(&text::parse(text.lines()), edition)
    }

    /// Tokenises for the 65C02 edition, which has every mnemonic.
    pub fn of_any_text(text: &Text) -> Self {
        Self::of_text(text, Edition::Cmos)
    }

    pub fn of_parsed(parsed: &ParsedSource, edition: Edition) -> Self {
        let mut tokenised =
            Self { source: Source::default().taken_as(edition), origins: Vec::new() };
        for (index, line) in parsed.lines.iter().enumerate() {
            tokenised.source.push(match &line.content {
                LineContent::Skipped => continue,
                LineContent::Tokens(tokens) if is_in_edition(tokens.line(), edition) => {
                    tokens.line()
                }
                LineContent::Tokens(_) | LineContent::Error(_) => invalid_line("NOT VALID"),
            });
            tokenised.origins.push(index);
        }
        tokenised
    }

    /// Returns tokens that came without a text, for the text that [`text::write`] makes of them.
    pub fn of_source(source: Source) -> Self {
        Self { origins: (0..source.line_count()).collect(), source }
    }

    /// Returns what the machine is given in place of a text that it cannot take.
    pub fn placeholder() -> Self {
        let mut source = Source::default();
        source.push(invalid_line("NOT LOADED"));
        Self::of_source(source)
    }

    /// Whether `text` is certainly too large for `room` bytes, judged without tokenising it.
    pub fn cannot_fit(text: &Text, room: usize) -> bool {
        let is_statement =
            |line: &&str| !line.trim_start().starts_with(';') && !line.trim().is_empty();
        text.line_count() * MIN_STATEMENT_BYTES > room
            && text.lines().filter(is_statement).count() * MIN_STATEMENT_BYTES > room
    }

    /// Returns the lines as a machine stores them, which may be without blank lines and comments.
    pub fn stored_as(mut self, stored: Source) -> Self {
        if stored.line_count() != self.origins.len() {
            let mut lines = self.source.lines();
            self.origins.retain(|_| lines.next().is_some_and(|line| line.statement().is_some()));
        }
        Self { source: stored, origins: self.origins }
    }

    /// Whether each line of the source has a line of `text`, in order.
    pub fn is_valid_for(&self, text: &Text) -> bool {
        self.origins.len() == self.source.line_count()
            && self.origins.is_sorted_by(|above, below| above < below)
            && self.origins.last().is_none_or(|&last| last < text.line_count())
    }

    /// Returns `text` changed so that it has the lines of `new`, and `new` with their positions in
    /// that text. A line whose tokens have not changed keeps its spelling and its comment.
    pub fn merge_source(&self, text: &Text, new: Source) -> (String, Self) {
        let old_lines: Vec<Line> = self.source.lines().collect();
        let new_lines: Vec<Line> = new.lines().collect();
        let mut merge = Merge { text, next: 0, lines: Vec::new(), origins: Vec::new() };
        for (is_equal, old, new) in differences(&old_lines, &new_lines) {
            for &origin in &self.origins[old] {
                merge.advance_to(origin, is_equal);
            }
            if !is_equal {
                merge.add(&new_lines[new]);
            }
        }
        let (merged, origins) = merge.finish();
        (merged, Self { source: new, origins })
    }
}

fn is_in_edition(line: Line, edition: Edition) -> bool {
    line.statement().is_none_or(|statement| statement.operation.token(edition).is_some())
}

/// Returns the runs in which two sources agree or differ, as ranges of each.
fn differences(old: &[Line], new: &[Line]) -> Vec<(bool, Range<usize>, Range<usize>)> {
    // Most changes are to one line, so only what lies between the shared ends is compared.
    let head = old.iter().zip(new).take_while(|(old, new)| old == new).count();
    let from_the_end = old[head..].iter().rev().zip(new[head..].iter().rev());
    let tail = from_the_end.take_while(|(old, new)| old == new).count();
    let middle = |lines: &[Line]| -> Vec<String> {
        lines[head..lines.len() - tail].iter().map(Line::to_string).collect()
    };

    let mut runs = vec![(true, 0..head, 0..head)];
    let moved = |range: Range<usize>| head + range.start..head + range.end;
    for run in capture_diff_slices(Algorithm::Myers, &middle(old), &middle(new)) {
        runs.push((run.tag() == DiffTag::Equal, moved(run.old_range()), moved(run.new_range())));
    }
    runs.push((true, old.len() - tail..old.len(), new.len() - tail..new.len()));
    runs
}

/// A new text, as it is put together from lines of the old one and lines from the machine.
struct Merge<'a> {
    text: &'a Text,
    /// The first line of the old text that has not been dealt with.
    next: usize,
    lines: Vec<String>,
    origins: Vec<usize>,
}

impl Merge<'_> {
    /// Copies the old lines above `origin`, which have no tokens, and that line itself if it
    /// `is_kept`.
    fn advance_to(&mut self, origin: usize, is_kept: bool) {
        self.lines.extend((self.next..origin).map(|line| self.text.line(line).to_owned()));
        if is_kept {
            self.origins.push(self.lines.len());
            self.lines.push(self.text.line(origin).to_owned());
        }
        self.next = origin + 1;
    }

    fn add(&mut self, lines: &[Line]) {
        for line in lines {
            self.origins.push(self.lines.len());
            self.lines.push(line.to_string());
        }
    }

    fn finish(mut self) -> (String, Vec<usize>) {
        let rest = self.next..self.text.line_count();
        self.lines.extend(rest.map(|line| self.text.line(line).to_owned()));
        (self.lines.join("\n"), self.origins)
    }
}
