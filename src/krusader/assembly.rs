//! What is known of the last `A`: the source it read, what it printed and where each line went.

use serde::{Deserialize, Serialize};

use super::errors::ErrorCode;
use super::symbols::{Symbol, is_local};
use super::tokens::{Line, Operation, Source, Statement};
use crate::machine::{Address, Span};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Assembly {
    pub source: Source,
    /// The lines that KRUSADER printed.
    pub reply: Vec<String>,
    /// Whether the prompt is back.
    pub finished: bool,
    /// The code pointer before each line that was reached, and after the last. Like `modules`, it
    /// stays empty under an original ROM, which cannot be watched.
    pub addresses: Vec<Address>,
    pub modules: Vec<Module>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Module {
    /// Empty for the lines before the first `.M`.
    pub name: String,
    pub locals: Vec<Symbol>,
}

/// Why an assembly failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Failure {
    pub code: ErrorCode,
    /// The number of the source line, from 0.
    pub line: Option<usize>,
    pub cause: String,
}

impl Assembly {
    /// Each line that was assembled, with the bytes it made if it made any.
    pub fn placed_lines(&self) -> impl Iterator<Item = (Line<'_>, Option<Span>)> {
        self.source.lines().zip(self.addresses.windows(2)).map(|(line, pointers)| {
            let size = (pointers[1] - pointers[0].0).index();
            (line, Span::sized(pointers[0], size).filter(|_| !line.is(Operation::MODULE)))
        })
    }

    /// The line whose bytes include `address`. Later lines overwrite earlier ones.
    pub fn line_at(&self, address: Address) -> Option<usize> {
        let holds = |span: Option<Span>| span.is_some_and(|span| span.contains(address));
        self.placed_lines().enumerate().filter(|(_, it)| holds(it.1)).map(|(line, _)| line).last()
    }

    /// Where the code of line `number` starts, or that of the next line that has some.
    pub fn code_from(&self, number: usize) -> Option<Address> {
        self.placed_lines().skip(number).find_map(|(_, span)| span).map(|span| span.first)
    }

    /// The blocks of assembled code, lowest first.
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

    /// The first line whose bytes a later line overwrites. KRUSADER has no room to notice this.
    pub fn first_overwritten_line(&self) -> Option<usize> {
        let mut owners = std::collections::HashMap::new();
        let lines = self.placed_lines().enumerate();
        let mut bytes = lines.flat_map(|(number, (_, span))| {
            span.into_iter().flat_map(Span::addresses).map(move |at| (at, number))
        });
        bytes.find_map(|(at, number)| owners.insert(at, number))
    }

    /// The ranges in the reply, where a module's end shows only before a gap.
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

    pub fn failure(&self) -> Option<Failure> {
        let at = self.reply.iter().position(|line| ErrorCode::in_line(line).is_some())?;
        let code = ErrorCode::in_line(&self.reply[at])?;
        let detail = self.reply[at..].join("\n").split_off(code.to_string().len());
        let lines: Vec<Line> = self.source.lines().collect();
        let (line, cause) = match detail.split_whitespace().collect::<Vec<_>>()[..] {
            [] => (None, None),
            // Ours adds the address of the instruction to the name; an original gives the name
            // alone.
            [name, site] if site.len() == 4 => (
                site.parse().ok().and_then(|site| self.line_at(site)),
                Some(late_cause(code, name)),
            ),
            [name] => {
                let uses_it = |line: &Line| line.statement().is_some_and(|it| refers_to(it, name));
                (lines.iter().position(uses_it), Some(late_cause(code, name)))
            }
            [number, ..] => {
                let line = usize::from_str_radix(number, 16).ok().filter(|&it| it < lines.len());
                let statement = line.and_then(|line| lines[line].statement());
                (line, statement.map(|statement| cause_in(code, statement)))
            }
        };
        Some(Failure { code, line, cause: cause.unwrap_or_else(|| code.meaning().to_owned()) })
    }
}

/// For an error that comes to light only when a forward reference to `name` is settled.
fn late_cause(code: ErrorCode, name: &str) -> String {
    match code {
        ErrorCode::Symbol if name == "A" => {
            "A is never defined; for the accumulator, give no argument".to_owned()
        }
        ErrorCode::Symbol if name.bytes().all(|byte| byte.is_ascii_digit()) => {
            format!("{name} is read as a label; numbers are hex and start with $")
        }
        ErrorCode::Symbol if is_local(name) => format!("{name} is not defined in this module"),
        ErrorCode::Symbol => format!("{name} is never defined"),
        _ => format!("{name} is out of the branch's reach"),
    }
}

fn refers_to(statement: Statement, name: &str) -> bool {
    statement.argument.trim_start_matches(['#', '(', '<', '>']).split(['+', '-', ',', ')']).next()
        == Some(name)
}

fn is_branch(statement: Statement) -> bool {
    let name = statement.operation.name();
    name.starts_with('B') && !["BIT", "BRK"].contains(&name)
}

fn cause_in(code: ErrorCode, statement: Statement) -> String {
    let Statement { label, operation, argument, .. } = statement;
    let name = operation.name();
    match code {
        ErrorCode::Symbol if !label.is_empty() => format!("{label} is already defined"),
        ErrorCode::Addressing if is_branch(statement) && !argument.is_empty() => {
            format!("{argument} is not an address within the branch's reach")
        }
        ErrorCode::Addressing if argument.is_empty() => format!("{name} needs an argument"),
        ErrorCode::Addressing if operation.never_has_an_argument() => {
            format!("{name} takes no argument")
        }
        ErrorCode::Addressing => format!(
            "{name} cannot take {argument}: numbers are hex and start with $, and a one-byte \
             argument needs its label defined on an earlier line"
        ),
        ErrorCode::Syntax if operation.is_directive() => match name {
            ".=" => {
                ".= needs a global label, and a value whose labels are defined on earlier lines"
            }
            ".M" => ".M needs a global label, and either no argument or a plain address",
            ".B" => ".B needs one value up to $FF, whose labels are defined on earlier lines",
            ".W" => ".W needs one value, whose labels are defined on earlier lines",
            _ => ".S needs up to 13 characters between single quotes",
        }
        .to_owned(),
        ErrorCode::Overflow => {
            "there is no room: the code would overwrite memory that KRUSADER needs, \
            or there are more than 256 globals, 32 locals in a module or 85 open forward references"
                .to_owned()
        }
        _ => code.meaning().to_owned(),
    }
}
