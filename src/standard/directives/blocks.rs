//! Reading what several directives have in common: a body up to its end, and a name for a file.

use crate::standard::expansion::input::Body;
use crate::standard::keywords::Directive;
use crate::standard::lexer::{Mark, Token};
use crate::standard::parser::Cursor;
use crate::standard::parser::statement::leading_directive;
use crate::standard::pass::Pass;
use crate::standard::report::{Result, error};
use crate::standard::settings::Dialect;

/// Takes the lines up to the directive `end`, which is called `end_name`. One of `starts` opens
/// a block that needs an end of its own.
pub(in crate::standard) fn up_to(
    pass: &mut Pass,
    starts: &[Directive],
    end: Directive,
    end_name: &str,
) -> Result<Body> {
    let has_bare_words = pass.settings.dialect == Dialect::Dasm;
    let (mut lines, mut line, mut depth) = (Vec::new(), Vec::new(), 0);
    while pass.input.read_line(&mut line, pass.sources, pass.names)? {
        match leading_directive(&line, has_bare_words, pass.names) {
            Some((index, directive)) if directive == end && depth == 0 => {
                // A label before the end belongs to the body.
                lines.extend((index > 0).then(|| line[..index].into()));
                return Ok(lines.into());
            }
            Some((_, directive)) if directive == end => depth -= 1,
            Some((_, directive)) if starts.contains(&directive) => depth += 1,
            _ => {}
        }
        lines.extend((!line.is_empty()).then(|| line[..].into()));
    }
    Err(error(pass.statement_at, format!("this has no {end_name}")))
}

pub(in crate::standard) fn up_to_brace<'a>(line: &mut Cursor<'a>) -> &'a [Token] {
    line.take(line.rest().iter().take_while(|token| !token.is(Mark::OpenBrace)).count())
}

/// Takes ACME's `{`, and the lines up to its `}`. Also returns what follows that on its line.
pub(in crate::standard) fn in_braces(
    pass: &mut Pass,
    opening: &mut Cursor,
) -> Result<(Body, Vec<Token>)> {
    opening.expect(Mark::OpenBrace, "a {")?;
    let (mut lines, mut line, mut depth) = (Vec::new(), Vec::new(), 0);
    while pass.input.read_line(&mut line, pass.sources, pass.names)? {
        if line.first().is_some_and(|token| token.is(Mark::CloseBrace)) {
            if depth == 0 {
                return Ok((lines.into(), line.split_off(1)));
            }
            depth -= 1;
        }
        depth += usize::from(line.last().is_some_and(|token| token.is(Mark::OpenBrace)));
        lines.extend((!line.is_empty()).then(|| line[..].into()));
    }
    Err(error(opening.previous(), "this has no }"))
}

/// Takes a string, or else the text as it is written up to a comma, as DASM allows.
pub(in crate::standard) fn string_or_word(pass: &Pass, line: &mut Cursor) -> Result<String> {
    if let Some(string) = line.eat_string() {
        return Ok(pass.names.string(string).to_string());
    }
    let length = line.rest().iter().take_while(|token| !token.is(Mark::Comma)).count();
    let Some(first) = line.peek().filter(|_| length > 0) else {
        return Err(line.expected("a name"));
    };
    line.take(length);
    Ok(pass.sources.text_at(first.at.to(line.previous())).trim_matches('\'').to_owned())
}
