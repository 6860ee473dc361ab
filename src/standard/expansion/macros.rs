//! Macros and `.define`s: keeping them, and matching a call's arguments to their parameters.

use std::rc::Rc;

use foldhash::HashMap;

use super::input::{Bindings, Body};
use crate::standard::lexer::{Kind, Mark, Token};
use crate::standard::limits::{MAX_LINE_LENGTH, MAX_NESTING};
use crate::standard::names::{Name, Names};
use crate::standard::report::{Result, error, fatal};
use crate::standard::sources::Location;

/// Whose rules a macro follows, as told by how it is defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::standard) enum Style {
    Ca65,
    /// `name .macro`. Each call is a scope.
    Tass,
    /// `name .segment`, which is the same but for the scope.
    TassSegment,
    Dasm,
    Acme,
}

pub(in crate::standard) struct Macro {
    pub name: Name,
    pub at: Location,
    pub style: Style,
    /// Each has a default, which may be empty.
    pub parameters: Vec<(Name, Vec<Token>)>,
    pub body: Body,
}

impl Macro {
    pub fn is_called_by_name(&self) -> bool {
        self.style != Style::Acme
    }

    pub fn is_called_with_dot(&self) -> bool {
        matches!(self.style, Style::Tass | Style::TassSegment)
    }

    /// `tokens` are those after the macro's name at `at`.
    pub fn bind(&self, tokens: &[Token], at: Location, names: &Names) -> Result<Bindings> {
        let arguments = split_arguments(tokens, self.style != Style::Ca65);
        let (given, wanted) = (arguments.len(), self.parameters.len());
        let is_wrong = match self.style {
            Style::Ca65 => given > wanted,
            Style::Acme => given != wanted,
            _ => false,
        };
        if is_wrong {
            let name = names.text(self.name);
            let message =
                error(at, format!("this call has {given} arguments, and {name} takes {wanted}"));
            let help = "an argument that has a comma in it goes in braces, as in {table,x}";
            let message = if self.style == Style::Ca65 { message.help(help) } else { message };
            return Err(message.see(self.at, "it is defined here"));
        }
        let mut bindings = Bindings { argument_count: Some(given), ..Bindings::default() };
        for (index, (name, default)) in self.parameters.iter().enumerate() {
            let argument =
                arguments.get(index).filter(|it| !it.is_empty()).map_or(&default[..], |it| it);
            match self.style {
                Style::Ca65 | Style::Acme => bindings.by_name.push((*name, argument.to_vec())),
                _ => bindings.by_escaped_name.push((names.lower_case(*name), argument.to_vec())),
            }
        }
        if !matches!(self.style, Style::Ca65 | Style::Acme) {
            bindings.all_arguments = tokens.to_vec();
            let defaults = self.parameters.iter().skip(given).map(|(_, default)| default.clone());
            bindings.by_number =
                Some(arguments.into_iter().map(Vec::from).chain(defaults).collect());
        }
        Ok(bindings)
    }
}

/// Splits at commas. Braces around an argument hide its commas, and are dropped. In a call of a
/// ca65 macro, brackets hide none.
pub(in crate::standard) fn split_arguments(
    tokens: &[Token],
    brackets_group: bool,
) -> Vec<&[Token]> {
    let mut arguments = Vec::new();
    let mut rest = Some(tokens).filter(|tokens| !tokens.is_empty());
    while let Some(tokens) = rest {
        let length = argument_length(tokens, brackets_group);
        arguments.push(without_braces(&tokens[..length]));
        rest = tokens.get(length + 1..);
    }
    arguments
}

fn argument_length(tokens: &[Token], brackets_group: bool) -> usize {
    let (mut braces, mut brackets) = (0, 0);
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Mark(Mark::OpenBrace) => braces += 1,
            Kind::Mark(Mark::CloseBrace) => braces -= 1,
            _ if braces > 0 => {}
            Kind::Mark(Mark::Open | Mark::OpenSquare) if brackets_group => brackets += 1,
            Kind::Mark(Mark::Close | Mark::CloseSquare) if brackets_group => brackets -= 1,
            Kind::Mark(Mark::Comma) if brackets <= 0 => return index,
            _ => {}
        }
    }
    tokens.len()
}

fn without_braces(argument: &[Token]) -> &[Token] {
    match argument {
        [open, inner @ .., close] if open.is(Mark::OpenBrace) && close.is(Mark::CloseBrace) => {
            inner
        }
        _ => argument,
    }
}

pub(in crate::standard) struct Define {
    pub parameters: Vec<Name>,
    pub tokens: Vec<Token>,
}

#[derive(Default)]
pub(in crate::standard) struct Macros {
    macros: HashMap<Name, Rc<Macro>>,
    /// Those whose assemblers ignore case, by their names in lower case.
    in_any_case: HashMap<Name, Rc<Macro>>,
    pub defines: HashMap<Name, Define>,
}

impl Macros {
    pub fn add(&mut self, new: Macro, names: &Names) -> Result {
        if let Some(earlier) = self.macros.get(&new.name) {
            let message = format!("the macro {} is already defined", names.text(new.name));
            return Err(error(new.at, message).see(earlier.at, "it is first defined here"));
        }
        let new = Rc::new(new);
        if new.style != Style::Ca65 {
            self.in_any_case.insert(names.lower_case(new.name), new.clone());
        }
        self.macros.insert(new.name, new);
        Ok(())
    }

    pub fn remove(&mut self, name: Name, names: &Names) -> Option<()> {
        self.in_any_case.remove(&names.lower_case(name));
        self.macros.remove(&name).map(drop)
    }

    pub fn all(&self) -> impl Iterator<Item = &Macro> {
        self.macros.values().map(|it| &**it)
    }

    pub fn find_exact(&self, name: Name) -> Option<Rc<Macro>> {
        self.macros.get(&name).cloned()
    }

    pub fn find(&self, name: Name, names: &Names) -> Option<Rc<Macro>> {
        if self.macros.is_empty() {
            return None;
        }
        self.find_exact(name).or_else(|| self.in_any_case.get(&names.lower_case(name)).cloned())
    }

    /// Replaces each name that has a `.define`. Returns how much work that was.
    pub fn expand_defines(&self, line: &mut Vec<Token>) -> Result<usize> {
        let (mut index, mut work, mut repeats) = (0, 0, 0);
        while !self.defines.is_empty() && index < line.len() {
            let used = line[index];
            let Some(define) = used.name().and_then(|name| self.defines.get(&name)) else {
                index += 1;
                continue;
            };
            let (replacement, length) = define.expand(&used, &line[index + 1..])?;
            line.splice(index..=index + length, replacement);
            (work, repeats) = (work + line.len() / 4 + 1, repeats + 1);
            if line.len() > MAX_LINE_LENGTH || repeats > 4 * MAX_NESTING {
                return Err(fatal(used.at, "this .define expands without end"));
            }
        }
        Ok(work)
    }
}

impl Define {
    /// Returns what `used` stands for, and how many of the tokens `after` it are its arguments.
    fn expand(&self, used: &Token, after: &[Token]) -> Result<(Vec<Token>, usize)> {
        let (mut arguments, mut length) = (Vec::new(), 0);
        for index in 0..self.parameters.len() {
            let start = length + usize::from(index > 0);
            let Some(rest) = after.get(start..).filter(|rest| !rest.is_empty()) else {
                return Err(error(
                    used.at,
                    format!("this needs {} arguments", self.parameters.len()),
                ));
            };
            length = start + argument_length(rest, false);
            arguments.push(without_braces(&after[start..length]));
        }
        let mut replacement = Vec::new();
        for token in &self.tokens {
            match self.parameters.iter().position(|&name| token.name() == Some(name)) {
                Some(index) if replacement.len() <= MAX_LINE_LENGTH => {
                    replacement.extend(arguments[index])
                }
                _ => replacement.push(Token { at: used.at, ..*token }),
            }
        }
        if let Some(first) = replacement.first_mut() {
            first.gap = used.gap;
        }
        Ok((replacement, length))
    }
}
