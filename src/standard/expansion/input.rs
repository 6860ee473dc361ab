//! The stack of files and macro bodies that lines are read from.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::standard::keywords::Function;
use crate::standard::lexer::{Gap, Kind, Lexer, Mark, Token};
use crate::standard::limits::{MAX_LINE_LENGTH, MAX_NESTING, MAX_TOKENS};
use crate::standard::names::{Name, Names};
use crate::standard::report::{Caller, Result, error, fatal};
use crate::standard::sources::{FileId, Location, Sources};
use crate::standard::symbols::Context;

/// Lines that are kept to be assembled later, or again.
pub(in crate::standard) type Body = Rc<[Box<[Token]>]>;

pub(in crate::standard) enum Lines {
    /// `parts` are the rest of a line that has been split at its braces.
    File {
        file: FileId,
        next: u32,
        parts: VecDeque<Vec<Token>>,
    },
    Body {
        body: Body,
        next: usize,
    },
}

impl Lines {
    pub fn of_file(file: FileId) -> Self {
        Self::File { file, next: 0, parts: VecDeque::new() }
    }

    pub fn of_body(body: &Body) -> Self {
        Self::Body { body: body.clone(), next: 0 }
    }
}

/// What the lines of a frame are, and what is to happen after the last.
pub(in crate::standard) enum Purpose {
    File,
    /// A macro that has labels of its own keeps the context to go back to.
    Macro(Option<Context>),
    Count(Counter),
    /// `step` sets a variable after each lap, and the laps go on while `test` holds.
    Loop {
        test: Rc<[Token]>,
        step: Rc<[Token]>,
    },
    /// This and the next three are ACME's blocks in braces.
    Branch,
    Zone(Context),
    RunAt,
    /// It has the bits that are inverted outside it.
    Inverted(u8),
}

#[derive(Clone, Copy)]
pub(in crate::standard) struct Counter {
    pub name: Option<Name>,
    pub value: i64,
    pub last: i64,
    pub at: Location,
}

impl Counter {
    pub fn bindings(self) -> Bindings {
        let value = Token { kind: Kind::number(self.value), at: self.at, gap: Gap::Space };
        Bindings {
            by_name: Vec::from_iter(self.name.map(|name| (name, vec![value]))),
            ..Bindings::default()
        }
    }
}

/// What the parameters of a body stand for.
#[derive(Default)]
pub(in crate::standard) struct Bindings {
    /// These are replaced wherever they stand.
    pub by_name: Vec<(Name, Vec<Token>)>,
    /// These are replaced after a backslash. Their names are in lower case.
    pub by_escaped_name: Vec<(Name, Vec<Token>)>,
    /// These are `\1` or `{1}` and so on. A macro of ca65 or ACME has none.
    pub by_number: Option<Vec<Vec<Token>>>,
    /// The whole list, which is 64tass's `\@`.
    pub all_arguments: Vec<Token>,
    /// It is `None` in a body that is not a macro's.
    pub argument_count: Option<usize>,
}

pub(in crate::standard) struct Frame {
    pub lines: Lines,
    pub purpose: Purpose,
    pub bindings: Bindings,
    pub caller: Caller,
    pub condition_depth: usize,
    /// The outermost macro call or repeat, whose line is credited with the bytes.
    pub expansion: Option<Location>,
    /// The line of the main file that leads here.
    pub root_line: Option<u32>,
}

#[derive(Default)]
pub(in crate::standard) struct Input {
    frames: Vec<Frame>,
    pub lexer: Lexer,
    pub splits_at_braces: bool,
    pub continues_lines: bool,
    pub tokens_read: usize,
}

impl Input {
    #[inline]
    pub fn top(&self) -> Option<&Frame> {
        self.frames.last()
    }

    pub fn top_mut(&mut self) -> Option<&mut Frame> {
        self.frames.last_mut()
    }

    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    #[inline]
    pub fn caller(&self) -> Caller {
        self.top().map(|frame| frame.caller).unwrap_or_default()
    }

    pub fn push(&mut self, frame: Frame, at: Location) -> Result {
        if self.frames.len() == MAX_NESTING {
            let message =
                format!("macros, repeats and includes are nested {MAX_NESTING} deep here");
            return Err(fatal(at, message).help("a macro that calls itself needs an .if to end it"));
        }
        self.frames.push(frame);
        self.spend(1, at)
    }

    pub fn pop(&mut self) -> Option<Frame> {
        self.frames.pop()
    }

    /// Counts `tokens` against the limit on the work of one pass.
    #[inline]
    pub fn spend(&mut self, tokens: usize, at: Location) -> Result {
        self.tokens_read += tokens;
        if self.tokens_read <= MAX_TOKENS {
            return Ok(());
        }
        let at = self.top().and_then(|frame| frame.expansion).unwrap_or(at);
        Err(fatal(
            at,
            format!("the source expands to more than the limit of {MAX_TOKENS} words here"),
        ))
    }

    /// Puts the next line of the top frame into `line`. Returns false if that has no more.
    pub fn read_line(
        &mut self,
        line: &mut Vec<Token>,
        sources: &Sources,
        names: &mut Names,
    ) -> Result<bool> {
        line.clear();
        let Some(frame) = self.frames.last_mut() else { return Ok(false) };
        let (mut at, mut cost) = (Location::default(), 1);
        match &mut frame.lines {
            Lines::Body { body, next } => {
                let Some(tokens) = body.get(*next) else { return Ok(false) };
                *next += 1;
                cost += tokens.len() * (frame.bindings.by_name.len() / 16);
                frame.bindings.substitute(tokens, line, names)?;
            }
            Lines::File { parts, .. } if !parts.is_empty() => {
                line.extend(parts.pop_front().into_iter().flatten())
            }
            Lines::File { file, next, .. } if *next >= sources.file(*file).line_count() => {
                return Ok(false);
            }
            Lines::File { file, next, parts } => {
                loop {
                    at = Location { file: *file, line: *next, start: 0, end: 0 };
                    let text = sources.file(*file).line(*next);
                    *next += 1;
                    if text.len() + line.len() > MAX_LINE_LENGTH {
                        return Err(fatal(
                            at,
                            format!("this line is longer than {MAX_LINE_LENGTH} bytes"),
                        ));
                    }
                    cost += text.len() / 32;
                    self.lexer.read(text, at, names, line);
                    if line
                        .pop_if(|last| self.continues_lines && last.is(Mark::Backslash))
                        .is_none()
                    {
                        break;
                    }
                }
                if self.splits_at_braces {
                    split_at_braces(line, parts, names);
                }
            }
        }
        self.spend(cost + line.len(), line.first().map_or(at, |token| token.at))?;
        Ok(true)
    }
}

/// Makes each of ACME's `{` end a line, and each `}` or `} else {` a line by itself. A colon
/// after a macro call ends a line too, because the macro's lines come before the next statement.
fn split_at_braces(line: &mut Vec<Token>, parts: &mut VecDeque<Vec<Token>>, names: &Names) {
    let mut is_in_call = false;
    let mut starts_part = |previous: &Token, token: &Token| {
        if previous.is(Mark::Colon) && std::mem::take(&mut is_in_call) {
            return true;
        }
        is_in_call |= previous.is(Mark::Plus) && token.gap == Gap::None && token.name().is_some();
        let is_else = token.name().is_some_and(|name| names.is(name, "else"));
        previous.is(Mark::OpenBrace)
            || token.is(Mark::CloseBrace)
            || previous.is(Mark::CloseBrace) && !is_else
    };
    parts.extend(
        line.chunk_by(|previous, token| !starts_part(previous, token)).skip(1).map(Vec::from),
    );
    line.truncate(line.len() - parts.iter().map(Vec::len).sum::<usize>());
}

impl Bindings {
    fn substitute(&self, mut tokens: &[Token], line: &mut Vec<Token>, names: &Names) -> Result {
        while let Some(first) = tokens.first() {
            let is_count = |name| names.roles(name).function == Some(Function::ParameterCount);
            let mut length = 1;
            if let Some((replacement, replaced)) = self.replacement(tokens, names)? {
                let start = line.len();
                line.extend_from_slice(replacement);
                if let Some(token) = line.get_mut(start) {
                    token.gap = first.gap;
                }
                length = replaced;
            } else if let Some(count) =
                self.argument_count.filter(|_| first.name().is_some_and(is_count))
            {
                line.push(first.with(Kind::number(count as i64)));
            } else {
                line.push(*first);
            }
            if line.len() > MAX_LINE_LENGTH {
                return Err(fatal(
                    first.at,
                    format!("this line expands to more than {MAX_LINE_LENGTH} words"),
                ));
            }
            tokens = &tokens[length..];
        }
        Ok(())
    }

    /// Returns the argument for the parameter that `tokens` start with, and that parameter's length.
    fn replacement(&self, tokens: &[Token], names: &Names) -> Result<Option<(&[Token], usize)>> {
        if let Some(name) = tokens[0].name() {
            return Ok(self.by_name.iter().rfind(|it| it.0 == name).map(|it| (&it.1[..], 1)));
        }
        let Some(by_number) = &self.by_number else { return Ok(None) };
        let (number, length) = match tokens {
            [slash, next, ..] if slash.is(Mark::Backslash) && next.gap == Gap::None => {
                match next.kind {
                    Kind::Number(number, _) => (number, 2),
                    Kind::Name(name) if names.is(name, "@") => {
                        return Ok(Some((&self.all_arguments, 2)));
                    }
                    Kind::Name(name) => {
                        let found =
                            self.by_escaped_name.iter().find(|it| it.0 == names.lower_case(name));
                        return Ok(found.map(|it| (&it.1[..], 2)));
                    }
                    _ => return Ok(None),
                }
            }
            [open, Token { kind: Kind::Number(number, _), .. }, close, ..]
                if open.is(Mark::OpenBrace) && close.is(Mark::CloseBrace) =>
            {
                (*number, 3)
            }
            _ => return Ok(None),
        };
        match usize::try_from(number - 1).ok().and_then(|index| by_number.get(index)) {
            Some(argument) => Ok(Some((argument, length))),
            None => Err(error(
                tokens[0].at.to(tokens[length - 1].at),
                format!("the call has no argument {number}"),
            )),
        }
    }
}
