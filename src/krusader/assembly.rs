//! The result of the last `A` command: its source, its output and the address of each line.

use super::causes::{cause_in, forward_reference_cause, refers_to};
use super::errors::ErrorCode;
use super::symbols::Symbol;
use super::tokens::{Line, Operation, Source};
use crate::machine::{Address, Span};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Assembly {
    pub source: Source,
    /// The lines that KRUSADER printed.
    pub reply: Vec<String>,
    /// Whether KRUSADER has returned to its prompt.
    pub finished: bool,
    /// The code pointer before each line that was reached, and after the last. Like `modules`, it
    /// stays empty under an original ROM, which has no tracking points.
    pub addresses: Vec<Address>,
    pub modules: Vec<Module>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Module {
    /// The name is empty for the lines before the first `.M`.
    pub name: String,
    pub locals: Vec<Symbol>,
}

/// Why an assembly failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct AssemblyError {
    pub code: ErrorCode,
    /// The number of the source line, from 0.
    pub line: Option<usize>,
    pub cause: String,
}

impl Assembly {
    /// Returns each assembled line, with the addresses of its bytes if it has any.
    pub fn placed_lines(&self) -> impl Iterator<Item = (Line<'_>, Option<Span>)> {
        self.source.lines().zip(self.addresses.windows(2)).map(|(line, pointers)| {
            let size = (pointers[1] - pointers[0].0).index();
            let span =
                if line.is(Operation::MODULE) { None } else { Span::sized(pointers[0], size) };
            (line, span)
        })
    }

    /// Returns the last line whose bytes include `address`, since later lines overwrite earlier
    /// ones.
    pub fn line_at(&self, address: Address) -> Option<usize> {
        let holds = |span: Option<Span>| span.is_some_and(|span| span.contains(address));
        self.placed_lines().enumerate().filter(|(_, it)| holds(it.1)).map(|(line, _)| line).last()
    }

    /// Returns the blocks of assembled code, lowest first.
    pub fn code(&self) -> Vec<Span> {
        let mut spans: Vec<Span> = if self.addresses.is_empty() {
            self.printed_code()
        } else {
            self.placed_lines().filter_map(|(_, span)| span).collect()
        };
        spans.sort_by_key(|span| span.first);
        spans.dedup_by(|next, block| {
            let joins = next.first.index() <= block.last.index() + 1;
            if joins {
                block.last = block.last.max(next.last);
            }
            joins
        });
        spans
    }

    /// Returns the ranges that KRUSADER printed. It prints a module's end only before a gap.
    fn printed_code(&self) -> Vec<Span> {
        let mut start = None;
        let block = |line: &String| {
            let range = line.split_whitespace().last()?;
            let (first, last) = range.split_once('-').unwrap_or((range, ""));
            start = start.or(first.parse().ok());
            let last: Address = last.parse().ok()?;
            start.take().filter(|&first| first <= last).map(|first| Span { first, last })
        };
        self.reply.iter().filter_map(block).collect()
    }

    pub fn has_failed(&self) -> bool {
        self.reply.iter().any(|line| ErrorCode::in_line(line).is_some())
    }

    pub fn failure(&self) -> Option<AssemblyError> {
        let at = self.reply.iter().position(|line| ErrorCode::in_line(line).is_some())?;
        let code = ErrorCode::in_line(&self.reply[at])?;
        let detail = self.reply[at..].join("\n").split_off(code.to_string().len());
        let lines: Vec<Line> = self.source.lines().collect();
        let (line, cause) = match detail.split_whitespace().collect::<Vec<_>>()[..] {
            [] => (None, None),
            // k1's KRUSADER prints the name and the instruction's address. An original prints only
            // the name.
            [name, site] if site.len() == 4 => (
                site.parse().ok().and_then(|site| self.line_at(site)),
                Some(forward_reference_cause(code, name)),
            ),
            [name] => {
                let uses_it = |line: &Line| line.statement().is_some_and(|it| refers_to(it, name));
                (lines.iter().position(uses_it), Some(forward_reference_cause(code, name)))
            }
            [number, ..] => {
                let line = usize::from_str_radix(number, 16).ok().filter(|&it| it < lines.len());
                let cause = |at: usize| {
                    Some(cause_in(
                        code,
                        lines[at].statement()?,
                        &lines[..at],
                        self.source.edition(),
                    ))
                };
                (line, line.and_then(cause))
            }
        };
        Some(AssemblyError {
            code,
            line,
            cause: cause.unwrap_or_else(|| code.meaning().to_owned()),
        })
    }
}
