//! Machine code as text, with names in place of the addresses that have them.

use super::names::Names;
use crate::machine::cpu::{Instruction, Mode};
use crate::machine::{Address, Machine, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Disassembled {
    pub address: Address,
    pub bytes: Vec<u8>,
    /// An undocumented opcode has a `*` before its name.
    pub text: String,
}

pub(crate) fn instruction_at(machine: &Machine, address: Address) -> Instruction {
    Instruction::decode(machine.cpu().model(), machine.peek(address))
}

/// Returns an endless sequence of the instructions from `address` on.
pub(crate) fn from(
    machine: &Machine,
    names: &Names,
    address: Address,
) -> impl Iterator<Item = Disassembled> {
    addresses_from(machine, address).map(|address| disassemble(machine, names, address))
}

pub(crate) fn addresses_from(machine: &Machine, address: Address) -> impl Iterator<Item = Address> {
    std::iter::successors(Some(address), |&at| Some(at + instruction_at(machine, at).mode.length()))
}

/// Returns where each instruction in `span` starts.
pub(crate) fn addresses_in(machine: &Machine, span: Span) -> impl Iterator<Item = Address> {
    addresses_from(machine, span.first).take(span.size()).take_while(move |&it| span.contains(it))
}

/// Returns the address from which about `count` instructions lead exactly to `address`.
pub(crate) fn start_before(machine: &Machine, address: Address, count: usize) -> Address {
    let farthest = (3 * count as u16).min(address.0);
    for back in (1..=farthest).rev() {
        let start = address - back;
        let steps = addresses_from(machine, start).take_while(|at| (start..=address).contains(at));
        let path: Vec<Address> = steps.take(usize::from(back) + 1).collect();
        if let Some((&last, before)) = path.split_last()
            && last == address
            && before.iter().all(|&at| instruction_at(machine, at).documented)
        {
            return path[before.len().saturating_sub(count)];
        }
    }
    address
}

pub(super) fn operand_text(machine: &Machine, names: &Names, address: Address) -> String {
    let mode = instruction_at(machine, address).mode;
    let (byte, last) = (machine.peek(address + 1), machine.peek(address + (mode.length() - 1)));
    let word = |value: Address| names.at(value).map_or_else(|| format!("${value}"), str::to_owned);
    let zero_page =
        names.at(Address(byte.into())).map_or_else(|| format!("${byte:02X}"), str::to_owned);
    let absolute = word(machine.peek_word(address + 1));
    let target =
        word(Address((address + mode.length()).0.wrapping_add_signed((last as i8).into())));
    match mode {
        Mode::Implied | Mode::Accumulator => String::new(),
        Mode::Immediate => format!("#${byte:02X}"),
        Mode::ZeroPage => zero_page,
        Mode::ZeroPageX => format!("{zero_page},X"),
        Mode::ZeroPageY => format!("{zero_page},Y"),
        Mode::Absolute => absolute,
        Mode::AbsoluteX => format!("{absolute},X"),
        Mode::AbsoluteY => format!("{absolute},Y"),
        Mode::Indirect => format!("({absolute})"),
        Mode::IndirectX => format!("({zero_page},X)"),
        Mode::IndirectY => format!("({zero_page}),Y"),
        Mode::Relative => target,
        Mode::ZeroPageIndirect => format!("({zero_page})"),
        Mode::AbsoluteIndirectX => format!("({absolute},X)"),
        Mode::ZeroPageRelative => format!("{zero_page},{target}"),
    }
}

pub(crate) fn disassemble(machine: &Machine, names: &Names, address: Address) -> Disassembled {
    let Instruction { mnemonic, mode, documented } = instruction_at(machine, address);
    let bytes: Vec<u8> = (0..mode.length()).map(|offset| machine.peek(address + offset)).collect();
    let operand = operand_text(machine, names, address);
    let mnemonic = match (mnemonic, mode) {
        // KRUSADER's 65C02 edition uses these spellings.
        ("inc", Mode::Accumulator) => "ina",
        ("dec", Mode::Accumulator) => "dea",
        _ => mnemonic,
    };
    let text =
        format!("{}{} {operand}", if documented { "" } else { "*" }, mnemonic.to_uppercase());
    Disassembled { address, bytes, text: text.trim_end().to_owned() }
}
