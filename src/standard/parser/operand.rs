//! Parsing the operand of an instruction.

use super::expression;
use super::{Cursor, closing_bracket};
use crate::standard::encoding::Shape;
use crate::standard::expression::Expression;
use crate::standard::lexer::{Gap, Kind, Mark};
use crate::standard::pass::Pass;
use crate::standard::report::Result;
use crate::standard::sources::Location;

const INDIRECT_MODES: &str = "the indirect modes are (zp,x) and (zp),y";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::standard) enum AddressSize {
    ZeroPage,
    Absolute,
}

pub(in crate::standard) struct Operand {
    pub shape: Shape,
    pub value: Option<Expression>,
    /// Where the 65C02's `bbr` and `bbs` branch to.
    pub target: Option<Expression>,
    pub forced_size: Option<AddressSize>,
    pub at: Location,
}

pub(in crate::standard) fn parse(pass: &mut Pass, line: &mut Cursor) -> Result<Operand> {
    let forced_size = forced_size(pass, line);
    let start = line.location();
    let (mut value, mut target) = (None, None);
    let mut after_a = *line;
    let shape = if line.is_at_end() {
        Shape::None
    } else if !pass.assumptions.defines_a
        && after_a.eat_word("a", pass.names)
        && after_a.is_at_end()
    {
        *line = after_a;
        Shape::Accumulator
    } else if line.eat(Mark::Hash) {
        value = Some(expression::parse(pass, line)?);
        Shape::Immediate
    } else if is_indirect(pass, line) {
        line.take(1);
        value = Some(expression::parse(pass, line)?);
        indirect_shape(pass, line)?
    } else {
        value = Some(expression::parse(pass, line)?);
        if !line.eat(Mark::Comma) {
            Shape::Direct
        } else if line.eat_word("x", pass.names) {
            Shape::IndexedX
        } else if line.eat_word("y", pass.names) {
            Shape::IndexedY
        } else {
            target = Some(expression::parse(pass, line)?);
            Shape::Pair
        }
    };
    Ok(Operand { shape, value, target, forced_size, at: start.to(line.previous()) })
}

/// Takes ca65's `a:`, 64tass's `@w`, DASM's `.w` or ACME's `+2`, or their zero-page forms.
fn forced_size(pass: &Pass, line: &mut Cursor) -> Option<AddressSize> {
    use AddressSize::{Absolute, ZeroPage};
    let [first, second, rest @ ..] = line.rest() else { return None };
    let may_be_size = first.gap == Gap::None || second.gap == Gap::Space || second.is(Mark::Colon);
    if !may_be_size {
        return None;
    }
    let word = first.name().map(|name| pass.names.text(pass.names.lower_case(name)));
    let is_joined = first.gap == Gap::None;
    // `bne @w` and `lda @b+1` use cheap labels.
    let starts_value = second.gap == Gap::Space
        && matches!(second.kind, Kind::Name(_) | Kind::Number(..) | Kind::Mark(Mark::Open));
    let is_postfix =
        first.is(Mark::Plus) && is_joined && rest.first().is_some_and(|it| it.gap == Gap::Space);
    let (size, length) = match (word, second.kind) {
        (Some("a" | "abs"), Kind::Mark(Mark::Colon)) if !rest.is_empty() => (Absolute, 2),
        (Some("z" | "zp"), Kind::Mark(Mark::Colon)) if !rest.is_empty() => (ZeroPage, 2),
        (Some("@w"), _) if starts_value => (Absolute, 1),
        (Some("@b"), _) if starts_value => (ZeroPage, 1),
        (Some(".w" | ".a" | ".wx" | ".ax" | ".wy" | ".ay"), _) if is_joined => (Absolute, 1),
        (Some(".b" | ".z" | ".zx" | ".zy"), _) if is_joined => (ZeroPage, 1),
        (None, Kind::Number(1, _)) if is_postfix => (ZeroPage, 2),
        (None, Kind::Number(2, _)) if is_postfix => (Absolute, 2),
        _ => return None,
    };
    line.take(length);
    Some(size)
}

/// Brackets mean an indirect mode if nothing but `,y` follows them. Otherwise they group.
fn is_indirect(pass: &Pass, line: &Cursor) -> bool {
    if !line.is_at(Mark::Open) {
        return false;
    }
    let Some(close) = closing_bracket(line.rest()) else { return true };
    let mut after = *line;
    let has_index = after.take(close + 1).iter().any(|token| token.is(Mark::Comma));
    // Brackets around one word group nothing, so `(zp),x` is a mistake.
    let is_one_word = close == 2;
    after.is_at_end()
        || has_index
        || after.eat(Mark::Comma) && (is_one_word || after.eat_word("y", pass.names))
}

/// Parses what follows the address in `(zp,x)`, `(zp),y` or `(address)`.
fn indirect_shape(pass: &Pass, line: &mut Cursor) -> Result<Shape> {
    let has_inner_index = line.eat(Mark::Comma);
    if has_inner_index && !line.eat_word("x", pass.names) {
        return Err(line.expected("x").help(INDIRECT_MODES));
    }
    line.expect(Mark::Close, "a closing )")?;
    if has_inner_index {
        return Ok(Shape::IndirectX);
    }
    let has_outer_index = line.eat(Mark::Comma);
    if has_outer_index && !line.eat_word("y", pass.names) {
        return Err(line.expected("y").help(INDIRECT_MODES));
    }
    Ok(if has_outer_index { Shape::IndirectY } else { Shape::Indirect })
}
