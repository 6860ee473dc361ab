//! Assembling one instruction, or a shorthand for two.

use super::deferred::Width;
use super::encoding::{InstructionSet, Mnemonic, Shape, operand_syntax};
use super::expression::{Expression, Failure, Node};
use super::layout::{Content, Position};
use super::parser::Cursor;
use super::parser::expression;
use super::parser::operand::{self, AddressSize, Operand};
use super::pass::{Pass, StatementKind};
use super::report::{Message, Result, error, warning};
use super::settings::Dialect;
use super::shorthand::{Shorthand, mnemonic_named, opcode_of};
use super::sources::Location;
use crate::machine::cpu::Mode;

const JMP: u8 = 0x4C;
/// This bit of a branch's opcode inverts its test.
const INVERTS_BRANCH: u8 = 0x20;

pub(super) fn assemble(pass: &mut Pass, mnemonic: Mnemonic, line: &mut Cursor) -> Result {
    let word = line.previous();
    let set = pass.settings.set;
    let has_only_a =
        matches!(line.rest(), [only] if only.name().is_some_and(|it| pass.names.is(it, "a")));
    let operand = operand::parse(pass, line)?;
    if has_only_a
        && pass.assumptions.defines_a
        && mnemonic.encode(set, Shape::Accumulator, false).is_some()
    {
        let text = "this is the name that the source defines, and not the accumulator";
        pass.add_message(
            warning(operand.at, text).help("for the accumulator, leave the operand out"),
        );
    }
    let known = operand.value.map(|value| pass.value(value.tree));
    let is_late = matches!(known, Some(Err(_)));
    let is_short = match (operand.forced_size, operand.value.zip(known)) {
        (Some(size), _) => size == AddressSize::ZeroPage,
        (None, Some((value, known))) => is_in_zero_page(pass, value, known),
        (None, None) => false,
    };
    let encoded = match mnemonic.encode(set, operand.shape, is_short) {
        // The processor skips the byte after a BRK, and some assemblers let it be given.
        None if mnemonic.name() == "brk" && operand.shape == Shape::Immediate => {
            Some((Mode::Immediate, 0))
        }
        encoded => encoded,
    };
    let Some((mode, opcode)) = encoded else {
        return Err(no_such_form(mnemonic, set, &operand, word));
    };
    let has_short_form =
        || mnemonic.encode(set, operand.shape, true).is_some_and(|it| it.0.length() == 2);
    if operand.forced_size.is_some() && mode != Mode::Relative && (mode.length() == 2) != is_short {
        return Err(no_such_form(mnemonic, set, &operand, word));
    }
    if set == InstructionSet::Cmos && mnemonic.forms(InstructionSet::Nmos).all(|it| it.1 != opcode)
    {
        pass.first_65c02_instruction.get_or_insert(word);
    }

    let position =
        pass.emit(mode.length().into(), 0, Content::Bytes, StatementKind::Instruction)?;
    pass.layout.bytes_at(position)[0] = opcode;
    let Some(value) = operand.value else { return Ok(()) };
    let next = pass.layout.here() as i32;
    let width = match mode {
        Mode::Immediate => Width::Byte,
        Mode::Relative => Width::Branch { from: next },
        Mode::ZeroPageRelative => Width::ZeroPage,
        _ if mode.length() == 2 => Width::ZeroPage,
        _ => Width::Absolute {
            could_be_short: is_late && has_short_form() && operand.forced_size.is_none(),
        },
    };
    pass.defer_field(position.plus(1), width, value);
    if let Some(target) = operand.target {
        pass.defer_field(position.plus(2), Width::Branch { from: next }, target);
    }
    if pass.settings.dialect == Dialect::Acme && value.is_wide && operand.forced_size.is_none() {
        let absolute = mnemonic.encode(set, operand.shape, false);
        if absolute.is_some_and(|(absolute, _)| absolute != mode) {
            let text = "this is a zero-page address here, and an absolute one in ACME";
            let help =
                "ACME goes by the leading zeros; leave them out, or write +2 after the mnemonic";
            pass.add_message(warning(operand.at, text).help(help));
        }
    }
    Ok(())
}

/// As in ca65, a name that is not defined yet is taken to be an absolute address, and so is a sum
/// with a label that its linker would place.
fn is_in_zero_page(
    pass: &mut Pass,
    value: Expression,
    known: std::result::Result<i64, Failure>,
) -> bool {
    match known {
        Ok(0..=0xFF) if pass.symbols.context.is_global() => !pass.is_relocatable(value.tree),
        Ok(0..=0xFF) => {
            !pass.is_relocatable(value.tree)
                && !pass.expressions.has_wide_outer_name(value.tree, &pass.symbols, pass.names)
        }
        Err(Failure::Undefined(name))
            if name == value.tree && pass.deferred.zero_page_names.is_empty() =>
        {
            false
        }
        Err(Failure::Undefined(_)) => {
            let declared = &pass.deferred.zero_page_names;
            pass.expressions.is_byte_sized(value.tree, declared, (&pass.symbols, pass.names))
        }
        _ => false,
    }
}

fn no_such_form(
    mnemonic: Mnemonic,
    set: InstructionSet,
    operand: &Operand,
    word: Location,
) -> Box<Message> {
    let name = mnemonic.name();
    let is_in =
        |set| mnemonic.encode(set, operand.shape, true).is_some() && operand.forced_size.is_none();
    let (what, at) = match mnemonic.is_in(set) {
        true => (format!("this form of {name}"), word.to(operand.at)),
        false => (name.to_owned(), word),
    };
    if set != InstructionSet::Cmos && is_in(InstructionSet::Cmos) {
        let help = match operand.shape {
            Shape::Indirect => "on a 6502, write (zp),y with Y at 0; or else use --cpu 65c02",
            _ => "use --cpu 65c02, or put .setcpu \"65C02\" above it",
        };
        return error(at, format!("{what} is for the 65C02, and this is a 6502")).help(help);
    }
    if !mnemonic.is_in(set) {
        let is_cmos = mnemonic.is_in(InstructionSet::Cmos);
        let (kind, cpu) = if is_cmos { ("65C02", "65C02") } else { ("undocumented 6502", "6502X") };
        return error(at, format!("{name} is one of the {kind} instructions"))
            .help(format!("put .setcpu \"{cpu}\" above it"));
    }
    let mut modes: Vec<Mode> = mnemonic.forms(set).map(|(mode, _)| mode).collect();
    modes.sort_by_key(|&mode| mode as u8);
    let forms: Vec<&str> = modes.into_iter().map(operand_syntax).collect();
    let text = match operand.shape {
        Shape::None => format!("{name} needs an operand"),
        _ => format!("{name} cannot take this operand"),
    };
    error(operand.at, text).help(format!("{name} takes: {}", forms.join("   ")))
}

pub(super) fn assemble_shorthand(
    pass: &mut Pass,
    shorthand: Shorthand,
    line: &mut Cursor,
) -> Result {
    let mut again = *line;
    match shorthand {
        Shorthand::LongBranch(opcode) => long_branch(pass, opcode, line),
        Shorthand::Sequence(first, second) => {
            if let Some(first) = first {
                emit_bytes(pass, &[opcode_of(first)])?;
            }
            assemble(pass, mnemonic_named(second), line)
        }
        Shorthand::Greater => {
            emit_bytes(pass, &[opcode_of("beq"), 2])?;
            assemble(pass, mnemonic_named("bcs"), line)
        }
        Shorthand::LessOrEqual => {
            assemble(pass, mnemonic_named("beq"), &mut again)?;
            assemble(pass, mnemonic_named("bcc"), line)
        }
    }
}

fn emit_bytes(pass: &mut Pass, instruction: &[u8]) -> Result<Position> {
    let position = pass.emit(instruction.len(), 0, Content::Bytes, StatementKind::Instruction)?;
    pass.layout.bytes_at(position).copy_from_slice(instruction);
    // The next instruction of a shorthand is a statement of its own.
    pass.statement_address = pass.layout.here();
    Ok(position)
}

/// As in ca65, the branch is short only if it goes back to a near label of the same scope.
fn long_branch(pass: &mut Pass, opcode: u8, line: &mut Cursor) -> Result {
    let target = expression::parse(pass, line)?;
    let from = pass.layout.here() + 2;
    let symbol = pass.expressions.symbol(target.tree, &pass.symbols, pass.names);
    let is_local = match pass.expressions.node(target.tree) {
        Node::Name(_) => {
            symbol.is_some_and(|it| pass.symbols[it].context.scope == pass.symbols.context.scope)
        }
        _ => true,
    };
    if is_local
        && pass.value(target.tree).is_ok_and(|address| (0..=127).contains(&(from - address)))
    {
        let position = emit_bytes(pass, &[opcode, 0])?;
        pass.defer_field(position.plus(1), Width::Branch { from: from as i32 }, target);
    } else {
        emit_bytes(pass, &[opcode ^ INVERTS_BRANCH, 3])?;
        let position = emit_bytes(pass, &[JMP, 0, 0])?;
        pass.defer_field(position.plus(1), Width::Absolute { could_be_short: false }, target);
    }
    Ok(())
}
