//! The directives that store data or reserve space.

use super::{blocks, scopes};
use crate::standard::deferred::Width;
use crate::standard::expansion::input::{Bindings, Lines, Purpose};
use crate::standard::expression::{Expression, Node};
use crate::standard::keywords::Data;
use crate::standard::layout::Content;
use crate::standard::lexer::{Kind, Mark};
use crate::standard::operators::{Binary, Unary};
use crate::standard::parser::Cursor;
use crate::standard::parser::expression;
use crate::standard::pass::{Pass, StatementKind};
use crate::standard::report::{Result, error, warning};
use crate::standard::settings::{Dialect, MAX_ESCAPE_LENGTH, byte_of};

const MEMORY_SIZE: usize = 0x1_0000;
const NOP: u8 = 0xEA;

pub(in crate::standard) fn run(pass: &mut Pass, directive: Data, line: &mut Cursor) -> Result {
    match directive {
        Data::Bytes => list(pass, Width::Byte, line),
        Data::Words => list(pass, Width::Word, line),
        Data::BigEndianWords => list(pass, Width::BigEndianWord, line),
        Data::Triples => list(pass, Width::Triple, line),
        Data::Doubles => list(pass, Width::Double, line),
        Data::Sized => {
            let width = width_by_suffix(pass, line)?;
            list(pass, width, line)
        }
        Data::LowBytes => parts(pass, Some(Unary::LowByte), line),
        Data::HighBytes => parts(pass, Some(Unary::HighByte), line),
        Data::BankBytes => parts(pass, Some(Unary::BankByte), line),
        Data::ReturnAddresses => parts(pass, None, line),
        Data::ZeroTerminated => {
            list(pass, Width::Byte, line)?;
            store(pass, &[0])
        }
        Data::HighBitTerminated => high_bit_terminated(pass, line),
        Data::Counted => counted(pass, line),
        Data::Hex => hex(pass, line),

        Data::Reserve => reserve(pass, 1, Content::Reserved, line),
        Data::ReserveSized => {
            let size = width_by_suffix(pass, line)?.size();
            reserve(pass, size, Content::Reserved, line)
        }
        Data::Skip => {
            let count = expression::count(pass, line, "a size", MEMORY_SIZE)?;
            fill(pass, count, Content::Skipped, pass.settings.gap_byte, line)
        }
        Data::GapByte => {
            pass.settings.gap_byte = expression::constant(pass, line)? as u8;
            if pass.settings.gap_byte != 0 {
                let text =
                    "this fills only !skip here, because k1 does not load the gaps between origins";
                pass.add_message(warning(pass.statement_at, text).help("use !fill for such a gap"));
            }
            Ok(())
        }
        Data::Invert => invert(pass, line),
        Data::AcmeFill => reserve(pass, 1, Content::Bytes, line),
        Data::Align => {
            let step = expression::count(pass, line, "an alignment", MEMORY_SIZE)?.max(1) as i64;
            fill(pass, (-pass.layout.here()).rem_euclid(step) as usize, Content::Reserved, 0, line)
        }
        Data::AcmeAlign => {
            let mask = expression::count(pass, line, "a mask", MEMORY_SIZE - 1)? as i64;
            line.expect(Mark::Comma, "a comma")?;
            let count = expression::constant(pass, line)?.wrapping_sub(pass.layout.here()) & mask;
            fill(pass, count as usize, Content::Bytes, NOP, line)
        }
        Data::Tag => {
            let size = scopes::tag_size(pass, line)?;
            fill(pass, size, Content::Reserved, 0, line)
        }
        Data::Binary | Data::AcmeBinary => binary(pass, directive, line),

        Data::CharacterMap => {
            let character = character_code(pass, line)?;
            line.expect(Mark::Comma, "a comma")?;
            let code = character_code(pass, line)?;
            pass.settings.map_character(character, code);
            Ok(())
        }
        Data::Encoding => {
            pass.settings.encoding = blocks::string_or_word(pass, line)?;
            match pass.settings.encoding.as_str() {
                "screen" => {
                    Err(error(line.previous(), "k1 does not have Commodore's screen codes"))
                }
                _ => Ok(()),
            }
        }
        Data::AcmeEncoding if line.eat_word("raw", pass.names) => Ok(()),
        Data::AcmeEncoding => Err(error(line.location(), "k1 has only the table raw")),
        Data::CharacterRange => character_ranges(pass, line),
        Data::Escape => escapes(pass, line),
    }
}

fn width_by_suffix(pass: &Pass, line: &mut Cursor) -> Result<Width> {
    match line.eat_suffix(pass.names) {
        None | Some("b") => Ok(Width::Byte),
        Some("w") => Ok(Width::Word),
        Some("s") => Ok(Width::BigEndianWord),
        Some("l") => Ok(Width::Double),
        Some(_) => Err(error(line.previous(), "the size is one of .b, .w and .l")),
    }
}

fn store(pass: &mut Pass, bytes: &[u8]) -> Result {
    pass.input.spend(bytes.len() / 16, pass.statement_at)?;
    let position = pass.emit(bytes.len(), 0, Content::Bytes, StatementKind::Data)?;
    pass.layout.bytes_at(position).copy_from_slice(bytes);
    Ok(())
}

fn store_value(pass: &mut Pass, width: Width, value: Expression) -> Result {
    let position = pass.emit(width.size(), 0, Content::Bytes, StatementKind::Data)?;
    pass.defer_field(position, width, value);
    Ok(())
}

fn list(pass: &mut Pass, width: Width, line: &mut Cursor) -> Result {
    // DASM reserves one item for a directive that has none.
    if line.is_at_end() && pass.settings.dialect == Dialect::Dasm {
        return pass.emit(width.size(), 0, Content::Reserved, StatementKind::Reserved).map(drop);
    }
    loop {
        if line.eat(Mark::Question) {
            pass.emit(width.size(), 0, Content::Skipped, StatementKind::Reserved)?;
        } else {
            line.eat(Mark::Hash);
            let value = expression::parse(pass, line)?;
            item(pass, width, value)?;
        }
        if !line.eat(Mark::Comma) {
            return Ok(());
        }
    }
}

fn item(pass: &mut Pass, width: Width, value: Expression) -> Result {
    let definition = pass.expressions.definition(value.tree, &pass.symbols, pass.names);
    let (Width::Byte, Node::String(string, None)) = (width, pass.expressions.node(definition))
    else {
        return store_value(pass, width, value);
    };
    match pass.settings.encode_string(&pass.names.string(string)) {
        Ok(bytes) => store(pass, &bytes),
        Err(character) => Err(error(
            pass.expressions.location(value.tree),
            format!("{character} is not an ASCII character"),
        )),
    }
}

/// Stores a `part` of each value, or else each value less one, for an `RTS` to go to.
fn parts(pass: &mut Pass, part: Option<Unary>, line: &mut Cursor) -> Result {
    loop {
        let whole = expression::parse(pass, line)?;
        let at = pass.expressions.location(whole.tree);
        let one = pass.expressions.add(Node::Number(1), at);
        let mut of = |tree| {
            let node =
                part.map_or(Node::Binary(Binary::Subtract, tree, one), |it| Node::Unary(it, tree));
            pass.expressions.add(node, at)
        };
        let other_reading = whole.other_reading.map(|(tree, advice)| (of(tree), advice));
        let value = Expression { tree: of(whole.tree), other_reading, ..whole };
        store_value(pass, if part.is_some() { Width::Byte } else { Width::Word }, value)?;
        if !line.eat(Mark::Comma) {
            return Ok(());
        }
    }
}

fn high_bit_terminated(pass: &mut Pass, line: &mut Cursor) -> Result {
    let start = pass.layout.position();
    list(pass, Width::Byte, line)?;
    let Some(length) = (pass.layout.position().offset() - start.offset()).checked_sub(1) else {
        return Ok(());
    };
    let last = start.plus(length);
    match pass.deferred.fields.last_mut().filter(|field| field.position == last) {
        Some(field) => {
            let at = pass.expressions.location(field.value.tree);
            let bit = pass.expressions.add(Node::Number(0x80), at);
            field.value =
                pass.expressions.add(Node::Binary(Binary::BitOr, field.value.tree, bit), at).into();
        }
        None => pass.layout.bytes_at(last)[0] |= 0x80,
    }
    Ok(())
}

fn counted(pass: &mut Pass, line: &mut Cursor) -> Result {
    let start = pass.layout.position();
    store(pass, &[0])?;
    list(pass, Width::Byte, line)?;
    let length = u8::try_from(pass.layout.position().offset() - start.offset() - 1);
    pass.layout.bytes_at(start)[0] =
        length.map_err(|_| error(pass.statement_at, "this has more than 255 bytes"))?;
    Ok(())
}

fn hex(pass: &mut Pass, line: &mut Cursor) -> Result {
    for token in line.take_rest() {
        let digits = pass.sources.text_at(token.at).as_bytes();
        let pair = |pair: &[u8]| {
            u8::from_str_radix(str::from_utf8(pair).ok().filter(|it| it.len() == 2)?, 16).ok()
        };
        let bytes: Option<Vec<u8>> = digits.chunks(2).map(pair).collect();
        store(
            pass,
            &bytes.ok_or_else(|| error(token.at, "pairs of hex digits are expected here"))?,
        )?;
    }
    Ok(())
}

/// Reads `COUNT` or `COUNT, VALUE`. Each of the items has `size` bytes.
fn reserve(pass: &mut Pass, size: usize, content: Content, line: &mut Cursor) -> Result {
    let count = expression::count(pass, line, "a size", MEMORY_SIZE)?;
    if size == 1 || !line.eat(Mark::Comma) {
        return fill(pass, count * size, content, 0, line);
    }
    let value = expression::constant(pass, line)?.to_le_bytes();
    store(pass, &value[..size].repeat(count))
}

/// Adds `count` bytes of the value that follows a comma, or else of `default`.
fn fill(pass: &mut Pass, count: usize, content: Content, default: u8, line: &mut Cursor) -> Result {
    if !line.eat(Mark::Comma) || line.eat(Mark::Question) {
        let kind =
            if content == Content::Bytes { StatementKind::Data } else { StatementKind::Reserved };
        return pass.emit(count, default, content, kind).map(drop);
    }
    let at = line.location();
    match expression::constant(pass, line)? {
        value @ -128..=255 => {
            pass.emit(count, value as u8, Content::Bytes, StatementKind::Data).map(drop)
        }
        value => Err(error(at.to(line.previous()), format!("{value} does not fit in a byte"))),
    }
}

/// Reads `FILE, START, SIZE`. ACME has the size first, and lets it be left out.
fn binary(pass: &mut Pass, directive: Data, line: &mut Cursor) -> Result {
    let at = line.location();
    let name = blocks::string_or_word(pass, line)?;
    pass.input.spend(100, at)?;
    let (_, bytes) =
        pass.sources.find(&name, pass.statement_at.file).map_err(|why| error(at, why))?;
    let mut numbers = [None, None];
    for number in &mut numbers {
        if line.eat(Mark::Comma) && !line.is_at(Mark::Comma) {
            *number = Some(expression::count(pass, line, "a position in this file", bytes.len())?);
        }
    }
    if directive == Data::AcmeBinary {
        numbers.reverse();
    }
    let rest = &bytes[numbers[0].unwrap_or(0)..];
    let wanted = rest.get(..numbers[1].unwrap_or(rest.len()));
    store(pass, wanted.ok_or_else(|| error(at, format!("{name} has only {} bytes", bytes.len())))?)
}

/// A character stands for its own code here, whatever it has been mapped to.
fn character_code(pass: &mut Pass, line: &mut Cursor) -> Result<u8> {
    let mut after = *line;
    if let [token] = after.take(1)
        && let Kind::Character(character) = token.kind
        && (after.is_at(Mark::Comma) || after.is_at_end())
    {
        *line = after;
        return Ok(character);
    }
    Ok(expression::count(pass, line, "a character's code", 0xFF)? as u8)
}

/// Reads 64tass's `"az", CODE` or `FIRST, LAST, CODE`, any number of times.
fn character_ranges(pass: &mut Pass, line: &mut Cursor) -> Result {
    loop {
        let (first, last) = if let Some(string) = line.eat_string() {
            match pass.names.string(string).chars().take(3).map(byte_of).collect::<Vec<_>>()[..] {
                [Some(first), Some(last)] => (first, last),
                _ => {
                    return Err(error(
                        line.previous(),
                        "this needs the first and the last character",
                    ));
                }
            }
        } else {
            let first = character_code(pass, line)?;
            line.expect(Mark::Comma, "a comma")?;
            (first, character_code(pass, line)?)
        };
        line.expect(Mark::Comma, "a comma")?;
        let code = character_code(pass, line)?;
        pass.input.spend(100, pass.statement_at)?;
        for character in first..=last {
            pass.settings.map_character(character, code.wrapping_add(character - first));
        }
        if !line.eat(Mark::Comma) {
            return Ok(());
        }
    }
}

/// Reads 64tass's `"TEXT", CODE`, any number of times.
fn escapes(pass: &mut Pass, line: &mut Cursor) -> Result {
    loop {
        let (text, at) = (pass.names.string(line.expect_string()?), line.previous());
        line.expect(Mark::Comma, "a comma")?;
        let code = character_code(pass, line)?;
        if !(1..=MAX_ESCAPE_LENGTH).contains(&text.len()) {
            return Err(error(at, format!("an escape has from 1 to {MAX_ESCAPE_LENGTH} bytes")));
        }
        pass.settings.add_escape(&text, code);
        if !line.eat(Mark::Comma) {
            return Ok(());
        }
    }
}

/// Reads 64tass's `.eor BITS`, or ACME's `!xor BITS`, which adds to those around it and may have a block.
fn invert(pass: &mut Pass, line: &mut Cursor) -> Result {
    let bits = expression::count(pass, line, "a mask", 0xFF)? as u8;
    let outer = pass.layout.inverted_bits;
    let is_acme = pass.settings.dialect == Dialect::Acme;
    pass.layout.inverted_bits = if is_acme { outer ^ bits } else { bits };
    if line.is_at(Mark::OpenBrace) {
        let (body, _) = blocks::in_braces(pass, line)?;
        pass.enter(Lines::of_body(&body), Purpose::Inverted(outer), Bindings::default())?;
    }
    Ok(())
}
