//! Parsing an expression as ca65 reads it and, where that could matter, as the others do.

use super::Cursor;
use crate::standard::deferred::Check;
use crate::standard::expression::{Advice, Expression, Node};
use crate::standard::keywords::Function;
use crate::standard::lexer::{Gap, Kind, Mark, Notation, Token};
use crate::standard::limits::MAX_BRACKETS;
use crate::standard::operators::{Binary, Unary};
use crate::standard::pass::Pass;
use crate::standard::report::{Result, error};
use crate::standard::settings::Dialect;
use crate::standard::sources::Location;
use crate::standard::symbols::{Case, ExpressionId, Path, Reference, SymbolId, SymbolKind};

const COMPARISON: u8 = 3;
const TIGHTEST: u8 = u8::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    Ca65,
    Others,
}

pub(in crate::standard) fn parse(pass: &mut Pass, line: &mut Cursor) -> Result<Expression> {
    let mut again = *line;
    let mut parser = Parser::new(pass, Reading::Ca65);
    let tree = parser.binary(line, 0)?;
    let Parser { is_wide, is_bound, advice, operators, .. } = parser;
    let advice = advice.or((operators > 1).then_some(Advice::Brackets));
    let mut other_reading = None;
    if let Some(advice) = advice
        && let Ok(other) = Parser::new(pass, Reading::Others).binary(&mut again, 0)
    {
        other_reading = Some((other, advice));
    }
    Ok(Expression { tree, other_reading, is_wide, is_bound })
}

/// Parses an expression whose value is needed at once.
pub(in crate::standard) fn constant(pass: &mut Pass, line: &mut Cursor) -> Result<i64> {
    let expression = parse(pass, line)?;
    pass.defer_check(Check::Reading(expression));
    Ok(pass.value_or_guess(expression.tree))
}

/// Parses a test whose outcome is needed at once.
pub(in crate::standard) fn truth(pass: &mut Pass, line: &mut Cursor) -> Result<bool> {
    let expression = parse(pass, line)?;
    pass.defer_check(Check::Truth(expression));
    Ok(pass.value_or_guess(expression.tree) != 0)
}

/// As [`constant`], for a number of `what` from 0 to `limit`.
pub(in crate::standard) fn count(
    pass: &mut Pass,
    line: &mut Cursor,
    what: &str,
    limit: usize,
) -> Result<usize> {
    let start = line.location();
    let value = constant(pass, line)?;
    usize::try_from(value).ok().filter(|&count| count <= limit).ok_or_else(|| {
        error(
            start.to(line.previous()),
            format!("this is {value}, and {what} must be from 0 to {limit}"),
        )
    })
}

/// Parses `name`, `scope::name`, `::name`, or 64tass's `scope.name`.
pub(in crate::standard) fn reference(pass: &mut Pass, line: &mut Cursor) -> Result<Reference> {
    let is_global = line.eat(Mark::DoubleColon);
    let (mut name, mut scopes) = (line.expect_name()?, Vec::new());
    loop {
        let joined = line.peek().filter(|token| token.gap == Gap::None).and_then(Token::name);
        let joined = joined.filter(|&it| pass.names.roles(it).binary.is_none());
        let member = joined.and_then(|it| pass.names.text(it).strip_prefix('.')).map(str::to_owned);
        let next = if line.eat(Mark::DoubleColon) {
            line.expect_name()?
        } else if let Some(member) = member {
            line.take(1);
            pass.names.intern(&member)
        } else {
            break;
        };
        scopes.push(std::mem::replace(&mut name, next));
    }
    let is_plain = !is_global && scopes.is_empty();
    let path =
        if is_plain { Path::Plain } else { Path::Scoped { is_global, scopes: scopes.into() } };
    Ok(Reference { path, ..pass.symbols.reference_to(name) })
}

struct Parser<'p, 'a, 's> {
    pass: &'p mut Pass<'a, 's>,
    reading: Reading,
    depth: usize,
    operators: usize,
    is_wide: bool,
    is_bound: bool,
    /// It is set by anything but precedence on which the assemblers disagree.
    advice: Option<Advice>,
}

impl<'p, 'a, 's> Parser<'p, 'a, 's> {
    fn new(pass: &'p mut Pass<'a, 's>, reading: Reading) -> Self {
        Self { pass, reading, depth: 0, operators: 0, is_wide: false, is_bound: true, advice: None }
    }

    /// Parses operators that bind at least as tightly as `lowest`.
    fn binary(&mut self, line: &mut Cursor, lowest: u8) -> Result<ExpressionId> {
        let start = line.location();
        if self.depth == MAX_BRACKETS {
            return Err(error(start, format!("this is nested more than {MAX_BRACKETS} deep")));
        }
        self.depth += 1;
        let mut left = self.unary(line, lowest)?;
        while let Some((operator, length)) = self.next_operator(line)
            && self.precedence(operator) >= lowest
        {
            line.take(length);
            self.operators += 1;
            let groups_left = operator != Binary::Power;
            let right = self.binary(line, self.precedence(operator) + u8::from(groups_left))?;
            left = self.add(Node::Binary(operator, left, right), start, line);
        }
        self.depth -= 1;
        Ok(left)
    }

    fn is_acme(&self) -> bool {
        self.pass.settings.dialect == Dialect::Acme
    }

    /// Returns the operator that the line goes on with, and how many tokens spell it.
    #[inline]
    fn next_operator(&mut self, line: &Cursor) -> Option<(Binary, usize)> {
        if let [first, second, value, ..] = line.rest()
            && second.gap == Gap::None
        {
            // In ca65 `2**` multiplies by the address, and so no value can follow it.
            let is_value = matches!(value.kind, Kind::Number(..) | Kind::Mark(Mark::Open))
                || value.name().is_some_and(|it| self.pass.names.roles(it).binary.is_none());
            if first.is(Mark::Star) && second.is(Mark::Star) && is_value {
                return Some((Binary::Power, 2));
            }
            if first.is(Mark::Greater) && second.is(Mark::Less) && self.is_acme() {
                return Some((Binary::NotEqual, 2));
            }
        }
        Some((self.binary_operator(line.peek()?)?, 1))
    }

    fn binary_operator(&mut self, token: &Token) -> Option<Binary> {
        let mark = match token.kind {
            Kind::Mark(mark) => mark,
            Kind::Name(name) => {
                let is_allowed = self.is_acme() || self.pass.names.text(name).starts_with('.');
                return self.pass.names.roles(name).binary.filter(|_| is_allowed);
            }
            _ => return None,
        };
        let is_common = self.pass.settings.dialect == Dialect::Common;
        let is_64tass = is_common && self.reading == Reading::Others;
        match mark {
            Mark::Slash if is_common => self.advice = self.advice.or(Some(Advice::Division)),
            Mark::AndAnd | Mark::OrOr if is_common => {
                self.advice = self.advice.or(Some(Advice::Logic))
            }
            _ => {}
        }
        Some(match mark {
            Mark::Plus => Binary::Add,
            Mark::Minus => Binary::Subtract,
            Mark::Star => Binary::Multiply,
            Mark::Slash if is_64tass => Binary::FloorDivide,
            Mark::Slash => Binary::Divide,
            // ca65 has no such sign, so 64tass's meaning is the only one.
            Mark::Percent if is_common => Binary::FloorRemainder,
            Mark::Percent => Binary::Remainder,
            Mark::Ampersand => Binary::BitAnd,
            Mark::Bar => Binary::BitOr,
            Mark::Caret if self.is_acme() => {
                self.advice = Some(Advice::Caret);
                if self.reading == Reading::Others { Binary::Power } else { Binary::BitXor }
            }
            Mark::Caret => Binary::BitXor,
            Mark::ShiftLeft => Binary::ShiftLeft,
            Mark::ShiftRight => Binary::ShiftRight,
            Mark::Equal => Binary::Equal,
            Mark::NotEqual => Binary::NotEqual,
            Mark::Less => Binary::Less,
            Mark::Greater => Binary::Greater,
            Mark::LessEqual => Binary::LessEqual,
            Mark::GreaterEqual => Binary::GreaterEqual,
            Mark::AndAnd if is_64tass => Binary::AndValue,
            Mark::OrOr if is_64tass => Binary::OrValue,
            Mark::AndAnd => Binary::And,
            Mark::OrOr => Binary::Or,
            _ => return None,
        })
    }

    fn precedence(&self, operator: Binary) -> u8 {
        use Binary::*;
        let (in_ca65, in_others) = match operator {
            Or | OrValue => (1, 1),
            And | AndValue | Xor => (2, 2),
            Equal | NotEqual | Less | Greater | LessEqual | GreaterEqual => {
                (COMPARISON, COMPARISON)
            }
            BitOr => (4, 4),
            BitXor => (5, 5),
            BitAnd => (5, 6),
            ShiftLeft | ShiftRight => (5, 7),
            Add | Subtract => (4, 8),
            Multiply | Divide | Remainder | FloorDivide | FloorRemainder => (5, 9),
            Power | Minimum | Maximum => (10, 10),
        };
        if self.reading == Reading::Ca65 { in_ca65 } else { in_others }
    }

    fn unary(&mut self, line: &mut Cursor, lowest: u8) -> Result<ExpressionId> {
        let Some(token) = line.peek() else { return Err(line.expected("a value")) };
        if matches!(token.kind, Kind::Mark(Mark::Colon | Mark::Plus | Mark::Minus))
            && let Some(label) = self.unnamed_label(line)
        {
            return Ok(label);
        }
        let operator = match token.kind {
            Kind::Mark(Mark::Plus) => {
                line.take(1);
                return self.binary(line, TIGHTEST);
            }
            Kind::Mark(Mark::Minus) => Unary::Negate,
            Kind::Mark(Mark::Tilde) => Unary::Complement,
            Kind::Mark(Mark::Less) => Unary::LowByte,
            Kind::Mark(Mark::Greater) => Unary::HighByte,
            Kind::Mark(Mark::Caret) => Unary::BankByte,
            Kind::Mark(Mark::Bang) if self.is_acme() => {
                self.advice = Some(Advice::Bang);
                if self.reading == Reading::Others { Unary::Complement } else { Unary::Not }
            }
            Kind::Mark(Mark::Bang) => Unary::Not,
            Kind::Name(name) if self.is_acme() && self.pass.names.is(name, "not") => {
                Unary::Complement
            }
            Kind::Name(name) => match self.pass.names.roles(name).unary {
                Some(operator) => operator,
                None => return self.primary(line),
            },
            _ => return self.primary(line),
        };
        line.take(1);
        self.operators += 1;
        let reach = match (operator, self.reading) {
            (Unary::Not, Reading::Ca65) => lowest,
            // Only ca65 has the word, so there is no other way to read it.
            (Unary::Not, _) if token.name().is_some() => lowest,
            (Unary::LowByte | Unary::HighByte, Reading::Others) => COMPARISON + 1,
            // `-2**2` is -4.
            (Unary::Negate | Unary::Complement, _) => self.precedence(Binary::Power),
            _ => TIGHTEST,
        };
        let operand = self.binary(line, reach)?;
        Ok(self.add(Node::Unary(operator, operand), token.at, line))
    }

    /// Parses `:+`, `:--`, or signs that no value follows, such as `++`.
    fn unnamed_label(&mut self, line: &mut Cursor) -> Option<ExpressionId> {
        let has_colon = line.is_at(Mark::Colon);
        let signs = &line.rest()[usize::from(has_colon)..];
        let sign = signs.first().filter(|it| it.is(Mark::Plus) || it.is(Mark::Minus))?;
        let count = 1 + signs[1..]
            .iter()
            .take_while(|it| it.kind == sign.kind && it.gap == Gap::None)
            .count();
        let is_alone = match signs.get(count).map(|token| token.kind) {
            Some(Kind::Mark(mark)) => matches!(mark, Mark::Comma | Mark::Close | Mark::Colon),
            Some(_) => false,
            None => true,
        };
        if !has_colon && !is_alone {
            return None;
        }
        self.is_bound = false;
        let start = line.location();
        line.take(count + usize::from(has_colon));
        let (text, direction) = if sign.is(Mark::Plus) { ("+", 1) } else { ("-", -1) };
        let Pass { names, symbols, expressions, .. } = &mut *self.pass;
        let name = names.intern(if has_colon { ":" } else { text });
        let repeated = (!has_colon && count > 1).then(|| names.intern(&text.repeat(count)));
        let path =
            Path::Unnamed { count: direction * count as i32, next: symbols.next_id(), repeated };
        let index = expressions.add_reference(Reference { path, ..symbols.reference_to(name) });
        Some(self.add(Node::Name(index), start, line))
    }

    fn primary(&mut self, line: &mut Cursor) -> Result<ExpressionId> {
        let Some(token) = line.peek() else { return Err(line.expected("a value")) };
        let node = match token.kind {
            Kind::Number(value, notation) => Node::Number(self.number(value, notation)),
            Kind::Character(character) => Node::Number(self.pass.settings.encode(character).into()),
            Kind::String(id) => {
                let character = self.pass.settings.single_character(&self.pass.names.string(id));
                Node::String(id, character)
            }
            Kind::Mark(Mark::Star | Mark::Dollar | Mark::Dot) => Node::Number(self.here()),
            Kind::Mark(Mark::Open) => return self.group(line, Mark::Close, "a closing )"),
            Kind::Mark(Mark::OpenSquare) => {
                return self.group(line, Mark::CloseSquare, "a closing ]");
            }
            Kind::Name(_) | Kind::Mark(Mark::DoubleColon) => return self.name_or_call(line),
            _ => return Err(line.expected("a value")),
        };
        line.take(1);
        Ok(self.add(node, token.at, line))
    }

    fn number(&mut self, value: i64, notation: Notation) -> i64 {
        self.is_wide |= notation == Notation::Wide && value < 0x100;
        if notation != Notation::LeadingZero || self.pass.settings.dialect != Dialect::Dasm {
            return value;
        }
        self.advice = Some(Advice::Octal);
        let octal = i64::from_str_radix(&value.to_string(), 8).ok();
        octal.filter(|_| self.reading == Reading::Others).unwrap_or(value)
    }

    fn here(&mut self) -> i64 {
        let (here, start) = (self.pass.layout.here(), self.pass.statement_address);
        if here != start {
            self.advice = Some(Advice::Star);
        }
        if self.reading == Reading::Ca65 { here } else { start }
    }

    fn group(&mut self, line: &mut Cursor, close: Mark, what: &str) -> Result<ExpressionId> {
        line.take(1);
        let inner = self.binary(line, 0)?;
        line.expect(close, what)?;
        Ok(inner)
    }

    fn name_or_call(&mut self, line: &mut Cursor) -> Result<ExpressionId> {
        let start = line.location();
        if let [word, open, ..] = line.rest()
            && open.is(Mark::Open)
            && let Some(name) = word.name()
        {
            let Some(function) = self.pass.names.roles(name).function else {
                let name = self.pass.names.text(name);
                return Err(error(start, format!("{name} is not a function that k1 has")));
            };
            line.take(2);
            let node = self.call(function, line)?;
            line.expect(Mark::Close, "a closing )")?;
            return Ok(self.add(node, start, line));
        }
        if let Some(symbol) = self.final_symbol(line) {
            return Ok(self.add(Node::Symbol(symbol), start, line));
        }
        self.is_bound = false;
        let reference = reference(self.pass, line)?;
        self.is_wide |= self.is_acme() && self.pass.wide_names.contains(&reference.name);
        let Pass { names, symbols, expressions, .. } = &mut *self.pass;
        symbols.note_reference(&reference, names);
        let known = symbols.has_variables().then(|| symbols.find(&reference, Case::Any, names));
        let is_variable = |&symbol: &SymbolId| {
            let is_exact = symbols[symbol].name == reference.name;
            // A name in another case may yet be defined below, as a label.
            symbols[symbol].kind == SymbolKind::Variable
                && (is_exact || !expressions.exact_names.contains(&reference.name))
        };
        let node = match known.flatten().filter(is_variable) {
            Some(symbol) if symbols[symbol].name == reference.name => Node::Symbol(symbol),
            Some(symbol) => expressions.variable_in_other_case(symbol, reference),
            None => Node::Name(expressions.add_reference(reference)),
        };
        Ok(self.add(node, start, line))
    }

    /// Takes a name that has no scope and whose meaning is final, and so needs no [`Reference`].
    fn final_symbol(&mut self, line: &mut Cursor) -> Option<SymbolId> {
        let [first, rest @ ..] = line.rest() else { return None };
        let is_scope = |next: &Token| next.is(Mark::DoubleColon) || next.name().is_some();
        let name = first.name().filter(|_| !rest.first().is_some_and(is_scope))?;
        let symbol = self.pass.symbols.find_final(name, self.pass.names)?;
        self.pass.symbols.note_use(name, self.pass.names);
        self.is_wide |= self.is_acme() && self.pass.wide_names.contains(&name);
        line.take(1);
        Some(symbol)
    }

    fn call(&mut self, function: Function, line: &mut Cursor) -> Result<Node> {
        Ok(match function {
            Function::Part(part) => Node::Unary(part, self.binary(line, 0)?),
            Function::Extreme(operator) => {
                let first = self.binary(line, 0)?;
                line.expect(Mark::Comma, "a comma")?;
                Node::Binary(operator, first, self.binary(line, 0)?)
            }
            Function::SizeOf => {
                self.is_bound = false;
                let reference = reference(self.pass, line)?;
                Node::SizeOf(self.pass.expressions.add_reference(reference))
            }
            _ => return Err(error(line.previous(), "this function cannot be used here")),
        })
    }

    fn add(&mut self, node: Node, start: Location, line: &Cursor) -> ExpressionId {
        self.pass.expressions.add(node, start.to(line.previous()))
    }
}
