//! A position in the tokens of a line.

use crate::standard::lexer::{Gap, Kind, Mark, Token};
use crate::standard::names::{Name, Names, StringId};
use crate::standard::report::{Message, Result, error};
use crate::standard::sources::Location;

#[derive(Clone, Copy)]
pub(in crate::standard) struct Cursor<'a> {
    rest: &'a [Token],
    /// The location of the last token that was taken.
    previous: Location,
}

impl<'a> Cursor<'a> {
    /// `before` is where an error is shown if there are no tokens.
    #[inline]
    pub fn new(tokens: &'a [Token], before: Location) -> Self {
        Self { rest: tokens, previous: before }
    }

    #[inline]
    pub fn rest(&self) -> &'a [Token] {
        self.rest
    }

    #[inline]
    pub fn peek(&self) -> Option<&'a Token> {
        self.rest.first()
    }

    #[inline]
    pub fn previous(&self) -> Location {
        self.previous
    }

    /// Returns the location of the next token, or else of the last one.
    #[inline]
    pub fn location(&self) -> Location {
        self.peek().map_or(self.previous, |token| token.at)
    }

    #[inline]
    pub fn take(&mut self, count: usize) -> &'a [Token] {
        let (taken, rest) = self.rest.split_at(count.min(self.rest.len()));
        self.previous = taken.last().map_or(self.previous, |token| token.at);
        self.rest = rest;
        taken
    }

    pub fn take_rest(&mut self) -> &'a [Token] {
        self.take(usize::MAX)
    }

    #[inline]
    pub fn is_at(&self, mark: Mark) -> bool {
        self.peek().is_some_and(|token| token.is(mark))
    }

    /// Whether the statement has ended. A colon starts another, unless it is part of `:+` or `:-`.
    #[inline]
    pub fn is_at_end(&self) -> bool {
        match self.rest {
            [] => true,
            [first, second, ..] if second.gap == Gap::None => {
                first.is(Mark::Colon) && !second.is(Mark::Plus) && !second.is(Mark::Minus)
            }
            [first, ..] => first.is(Mark::Colon),
        }
    }

    /// Takes the next token if it is `mark`.
    #[inline]
    pub fn eat(&mut self, mark: Mark) -> bool {
        let is_there = self.is_at(mark);
        self.take(is_there.into());
        is_there
    }

    /// Takes the next token if it is `word`, in any case.
    #[inline]
    pub fn eat_word(&mut self, word: &str, names: &Names) -> bool {
        let is_there = self.peek().and_then(Token::name).is_some_and(|name| names.is(name, word));
        self.take(is_there.into());
        is_there
    }

    pub fn eat_name(&mut self) -> Option<Name> {
        let name = self.peek()?.name()?;
        self.take(1);
        Some(name)
    }

    /// Takes a suffix such as the `.w` of `dc.w`, and returns it in lower case without its dot.
    pub fn eat_suffix<'n>(&mut self, names: &'n Names) -> Option<&'n str> {
        let name = self.peek().filter(|token| token.gap == Gap::None)?.name()?;
        let suffix = names.text(names.lower_case(name)).strip_prefix('.')?;
        self.take(1);
        Some(suffix)
    }

    pub fn eat_string(&mut self) -> Option<StringId> {
        let Kind::String(string) = self.peek()?.kind else { return None };
        self.take(1);
        Some(string)
    }

    /// `what` names the mark for the error.
    pub fn expect(&mut self, mark: Mark, what: &str) -> Result {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(what)) }
    }

    pub fn expect_name(&mut self) -> Result<Name> {
        self.eat_name().ok_or_else(|| self.expected("a name"))
    }

    pub fn expect_string(&mut self) -> Result<StringId> {
        self.eat_string().ok_or_else(|| self.expected("a string in double quotes"))
    }

    pub fn expect_end(&self) -> Result {
        let Some(token) = self.peek() else { return Ok(()) };
        if let Kind::Invalid(invalid) = token.kind {
            return Err(error(token.at, invalid));
        }
        let rest = token.at.to(self.rest[self.rest.len() - 1].at);
        Err(error(rest, "the statement ends before this").help("a comment starts with ;"))
    }

    pub fn expected(&self, what: &str) -> Box<Message> {
        match self.peek() {
            Some(Token { kind: Kind::Invalid(invalid), at, .. }) => error(*at, invalid),
            Some(token) => error(token.at, format!("{what} is expected here")),
            None => error(self.previous, format!("{what} must follow this")),
        }
    }
}

/// Returns the index of the bracket that closes the one at the start of `tokens`.
pub(in crate::standard) fn closing_bracket(tokens: &[Token]) -> Option<usize> {
    let (mut brackets, mut braces) = (0, 0);
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Mark(Mark::OpenBrace) => braces += 1,
            Kind::Mark(Mark::CloseBrace) => braces -= 1,
            Kind::Mark(Mark::Open) if braces == 0 => brackets += 1,
            Kind::Mark(Mark::Close) if braces == 0 && brackets == 1 => return Some(index),
            Kind::Mark(Mark::Close) if braces == 0 => brackets -= 1,
            _ => {}
        }
    }
    None
}
