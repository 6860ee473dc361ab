//! ca65's functions of tokens and strings. Each call is replaced by its result before the line is
//! parsed, because a result can be a name or any other tokens.

use std::mem::discriminant;
use std::rc::Rc;

use crate::standard::expansion::macros::split_arguments;
use crate::standard::expression::Node;
use crate::standard::keywords::Function;
use crate::standard::lexer::{Kind, Mark, Token};
use crate::standard::limits::MAX_LINE_LENGTH;
use crate::standard::names::Names;
use crate::standard::operators::Binary;
use crate::standard::parser::{Cursor, closing_bracket, expression};
use crate::standard::pass::Pass;
use crate::standard::report::{Result, error};
use crate::standard::settings::{Dialect, byte_of};
use crate::standard::sources::Location;
use crate::standard::symbols::Case;

/// Replaces the `.define`s and the functions in `line`. It takes the functions from right to left,
/// so a call's arguments have been replaced before it is.
pub(in crate::standard) fn expand(pass: &mut Pass, line: &mut Vec<Token>) -> Result {
    let work = pass.macros.expand_defines(line)?;
    pass.input.spend(work, pass.statement_at)?;
    for index in (1..line.len()).rev() {
        let Some(&[word, open]) = line.get(index - 1..=index).filter(|it| it[1].is(Mark::Open))
        else {
            continue;
        };
        let function = word.name().and_then(|name| pass.names.roles(name).function);
        let Some(function) = function.filter(|function| function.makes_tokens()) else { continue };
        let Some(length) = closing_bracket(&line[index..]) else {
            return Err(error(open.at, "this bracket is not closed"));
        };
        let end = index + length;
        let whole = Token { at: word.at.to(line[end].at), ..word };
        pass.input.spend(1 + line.len() / 16, whole.at)?;
        let mut result = call(pass, function, &line[index + 1..end], whole)?;
        if let Some(first) = result.first_mut() {
            first.gap = word.gap;
        }
        line.splice(index - 1..=end, result);
    }
    Ok(())
}

/// `whole` has the location of the call.
fn call(pass: &mut Pass, function: Function, inside: &[Token], whole: Token) -> Result<Vec<Token>> {
    let at = whole.at;
    let arguments = split_arguments(inside, true);
    let first = arguments.first().copied().unwrap_or_default();
    let kind = match (function, &arguments[..]) {
        (Function::Blank, _) => Kind::number(arguments.len() < 2 && first.is_empty()),
        (Function::TokenCount, [] | [_]) => Kind::number(first.len() as i64),
        (Function::Match, [one, other]) => Kind::number(matches(one, other, false, pass.names)),
        (Function::ExactMatch, [one, other]) => Kind::number(matches(one, other, true, pass.names)),
        (Function::Left, [count, tokens]) => return Ok(part(tokens, 0, number(pass, count, at)?)),
        (Function::Right, [count, tokens]) => {
            let count = number(pass, count, at)?.max(0);
            return Ok(part(tokens, tokens.len() as i64 - count, count));
        }
        (Function::Middle, [start, count, tokens]) => {
            return Ok(part(tokens, number(pass, start, at)?, number(pass, count, at)?));
        }
        (Function::Defined, _) => Kind::number(is_defined(pass, &mut Cursor::new(inside, at))?),
        (Function::Constant, _) => Kind::number(is_constant(pass, &mut Cursor::new(inside, at))?),
        (Function::Referenced | Function::DefinedMacro | Function::IsMnemonic, [_]) => {
            let name = Cursor::new(first, at).expect_name()?;
            Kind::number(match function {
                Function::Referenced => pass.symbols.is_referenced(name, pass.names),
                Function::DefinedMacro => pass.macros.find_exact(name).is_some(),
                _ => pass.names.roles(name).mnemonic.is_some_and(|it| it.is_in(pass.settings.set)),
            })
        }
        (Function::Length, [_]) => Kind::number(string(pass, first, at)?.chars().count() as i64),
        (Function::CharacterAt, [_, index]) => {
            let (text, index) = (string(pass, first, at)?, number(pass, index, at)?);
            let character = usize::try_from(index).ok().and_then(|index| text.chars().nth(index));
            let missing =
                || error(at, format!("the string has no ASCII character at index {index}"));
            Kind::Character(character.and_then(byte_of).ok_or_else(missing)?)
        }
        (Function::Identifier, [_]) => {
            let text = string(pass, first, at)?;
            Kind::Name(pass.names.intern(&text))
        }
        (Function::Stringify, [_]) => {
            let text = match first {
                [Token { kind: Kind::Name(name), .. }] => pass.names.text(*name).to_owned(),
                _ => number(pass, first, at)?.to_string(),
            };
            new_string(pass, &text, at)?
        }
        (Function::Concatenate, _) => {
            let mut text = String::new();
            for argument in &arguments {
                text += &string(pass, argument, at)?;
            }
            new_string(pass, &text, at)?
        }
        (Function::Format, [_, values @ ..]) => {
            let template = string(pass, first, at)?;
            let text = format(pass, &template, values, at)?;
            new_string(pass, &text, at)?
        }
        _ => return Err(error(at, "this function has the wrong number of arguments")),
    };
    Ok(vec![whole.with(kind)])
}

/// Anything but a name counts as defined, as it is what a `.define` has left.
pub(in crate::standard) fn is_defined(pass: &mut Pass, line: &mut Cursor) -> Result<bool> {
    if line.peek().and_then(Token::name).is_none() && !line.is_at(Mark::DoubleColon) {
        line.take_rest();
        return Ok(true);
    }
    let reference = expression::reference(pass, line)?;
    let case = if pass.settings.ignores_case { Case::Any } else { Case::Exact };
    Ok(pass.symbols.find(&reference, case, pass.names).is_some())
}

pub(in crate::standard) fn is_constant(pass: &mut Pass, line: &mut Cursor) -> Result<bool> {
    let tree = expression::parse(pass, line)?.tree;
    let is_dasm = pass.settings.dialect == Dialect::Dasm;
    // In ca65 a label that the linker places is not a constant, but the distance between two is.
    let definition = pass.expressions.definition(tree, &pass.symbols, pass.names);
    let is_distance =
        matches!(pass.expressions.node(definition), Node::Binary(Binary::Subtract, ..));
    Ok(pass.value(tree).is_ok() && (is_dasm || is_distance || !pass.is_relocatable(tree)))
}

fn number(pass: &mut Pass, tokens: &[Token], at: Location) -> Result<i64> {
    let mut line = Cursor::new(tokens, at);
    let value = expression::constant(pass, &mut line)?;
    line.expect_end()?;
    Ok(value)
}

fn string(pass: &mut Pass, tokens: &[Token], at: Location) -> Result<Rc<str>> {
    let mut line = Cursor::new(tokens, at);
    let string = pass.names.string(line.expect_string()?);
    line.expect_end()?;
    pass.input.spend(string.len() / 16, at)?;
    Ok(string)
}

fn new_string(pass: &mut Pass, text: &str, at: Location) -> Result<Kind> {
    pass.input.spend(text.len() / 16, at)?;
    if text.len() > MAX_LINE_LENGTH {
        return Err(error(at, format!("this string is longer than {MAX_LINE_LENGTH} bytes")));
    }
    Ok(Kind::String(pass.names.add_string(text)))
}

fn part(tokens: &[Token], start: i64, count: i64) -> Vec<Token> {
    let [start, count] = [start, count].map(|it| usize::try_from(it).unwrap_or(0));
    tokens.iter().skip(start).take(count).copied().collect()
}

/// Without `is_exact`, any name matches any other, and so does any number or string. The
/// registers and the directives are not names in this sense.
fn matches(one: &[Token], other: &[Token], is_exact: bool, names: &Names) -> bool {
    let is_keyword = |name| {
        let text = names.text(names.lower_case(name));
        matches!(text, "a" | "x" | "y") || text.starts_with('.')
    };
    let is_alike = |(one, other): (&Token, &Token)| match (one.kind, other.kind) {
        (Kind::Name(one), Kind::Name(other)) if is_keyword(one) || is_keyword(other) => {
            names.lower_case(one) == names.lower_case(other)
        }
        (Kind::Mark(one), Kind::Mark(other)) => one == other,
        (one, other) if !is_exact => discriminant(&one) == discriminant(&other),
        (Kind::Number(one, _), Kind::Number(other, _)) => one == other,
        (Kind::String(one), Kind::String(other)) => names.string(one) == names.string(other),
        (one, other) => one == other,
    };
    one.len() == other.len() && one.iter().zip(other).all(is_alike)
}

/// Fills in `%d`, `%i`, `%u`, `%x`, `%X`, `%o`, `%c` and `%s`, each with a width if it has one.
fn format(pass: &mut Pass, template: &str, values: &[&[Token]], at: Location) -> Result<String> {
    let unsupported = || error(at, "this format is not one of %d %u %x %X %o %c %s, with a width");
    let (mut text, mut rest, mut values) = (String::new(), template, values.iter());
    while let Some((plain, after)) = rest.split_once('%') {
        text += plain;
        let width_length =
            after.find(|it: char| !it.is_ascii_digit() && it != '-').ok_or_else(unsupported)?;
        let (width, after) = after.split_at(width_length);
        let mut characters = after.chars();
        let conversion = characters.next().ok_or_else(unsupported)?;
        rest = characters.as_str();
        if conversion == '%' {
            text.push('%');
            continue;
        }
        let value = values.next().ok_or_else(|| error(at, "the format needs more values"))?;
        let written = match conversion {
            's' => string(pass, value, at)?.to_string(),
            'd' | 'i' | 'u' => number(pass, value, at)?.to_string(),
            'x' => format!("{:x}", number(pass, value, at)?),
            'X' => format!("{:X}", number(pass, value, at)?),
            'o' => format!("{:o}", number(pass, value, at)?),
            'c' => char::from(number(pass, value, at)? as u8).to_string(),
            _ => return Err(unsupported()),
        };
        let columns = usize::from(width.trim_start_matches('-').parse::<u8>().unwrap_or(0));
        text += &match width.chars().next() {
            Some('-') => format!("{written:<columns$}"),
            Some('0') => format!("{written:0>columns$}"),
            _ => format!("{written:>columns$}"),
        };
    }
    Ok(text + rest)
}
