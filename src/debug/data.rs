//! The data that a program works on: its variables, and the operand of an instruction.

use std::collections::{BTreeMap, HashSet};

use super::disassembly::{addresses_in, instruction_at, operand_text};
use super::info::DebugInfo;
use super::names::is_linker_symbol;
use super::sources::CodeKind;
use super::watches::{self, Format, character};
use crate::machine::cpu::Mode;
use crate::machine::memory::Chip;
use crate::machine::{Address, CpuModel, Machine, Span};

/// No row has room for more of an array.
const MAX_SHOWN_BYTES: usize = 32;
const WRITERS: [&str; 12] =
    ["sta", "stx", "sty", "stz", "inc", "dec", "asl", "lsr", "rol", "ror", "tsb", "trb"];

pub(crate) struct Variable {
    pub name: String,
    pub span: Span,
}

/// How a program's instructions use memory.
#[derive(Default)]
struct Uses {
    /// Each address that is an operand, with whether some instruction writes there.
    operands: BTreeMap<Address, bool>,
    pointers: HashSet<Address>,
    indexed: HashSet<Address>,
}

impl Uses {
    fn of(info: &DebugInfo, machine: &Machine) -> Self {
        let mut uses = Self::default();
        for code in info.sources.instructions() {
            for address in addresses_in(machine, code.span) {
                uses.add(machine, address);
            }
        }
        uses
    }

    fn add(&mut self, machine: &Machine, address: Address) {
        use Mode::{AbsoluteX, AbsoluteY, ZeroPageX, ZeroPageY};
        let instruction = instruction_at(machine, address);
        let Some(operand) = base_address(machine, address) else { return };
        let is_pointer = is_indirect(instruction.mode);
        *self.operands.entry(operand).or_default() |=
            is_pointer || WRITERS.contains(&instruction.mnemonic);
        if is_pointer {
            self.pointers.insert(operand);
        } else if matches!(instruction.mode, AbsoluteX | AbsoluteY | ZeroPageX | ZeroPageY) {
            self.indexed.insert(operand);
        }
    }

    /// Guesses the size of a variable that is only a constant in the source.
    fn size_at(&self, address: Address) -> usize {
        if self.indexed.contains(&address) {
            MAX_SHOWN_BYTES
        } else if self.pointers.contains(&address) || self.operands.contains_key(&(address + 1)) {
            2
        } else {
            1
        }
    }

    fn is_written(&self, span: Span) -> bool {
        self.operands.range(span.first..=span.last).any(|(_, &is_written)| is_written)
    }
}

/// Returns the names of data and of reserved space, and the constants that instructions use as
/// addresses in RAM. Those that the program can change come first, each group by address.
pub(crate) fn variables(info: &DebugInfo, machine: &Machine) -> Vec<Variable> {
    if info.basic_lines.is_some() {
        return Vec::new();
    }
    let uses = Uses::of(info, machine);
    let mut names = BTreeMap::<Address, &str>::new();
    for symbol in info.names.own().iter().filter(|it| !is_linker_symbol(&it.name)) {
        let starts_data = kind_at(info, symbol.value).map(|kind| kind != CodeKind::Instructions);
        let is_used = uses.operands.contains_key(&symbol.value);
        let is_label = info.names.is_label(symbol.value);
        let is_variable = starts_data.map_or(is_used, |is_data| is_data && (is_label || is_used));
        if is_variable && machine.memory().chip(symbol.value) == Chip::Ram {
            names.insert(symbol.value, info.names.at(symbol.value).unwrap_or(&symbol.name));
        }
    }
    let (mut changing, mut constant) = (Vec::new(), Vec::new());
    for (&first, &name) in &names {
        let kind = kind_at(info, first);
        let size = kind.map_or(uses.size_at(first), |_| size_of_data(info, first));
        let next = names.range(first..).nth(1).map_or(usize::MAX, |(next, _)| next.index());
        let Some(span) = Span::sized(first, size.min(next - first.index())) else { continue };
        let is_reserved = kind == Some(CodeKind::Reserved);
        let group =
            if is_reserved || uses.is_written(span) { &mut changing } else { &mut constant };
        group.push(Variable { name: name.to_owned(), span });
    }
    changing.extend(constant);
    changing
}

/// The variables of C have no line, so their segment tells what they are.
fn kind_at(info: &DebugInfo, address: Address) -> Option<CodeKind> {
    if let Some(code) = info.sources.code_at(address) {
        return Some(code.kind);
    }
    let segment = info.segments.iter().find(|segment| segment.span.contains(address))?;
    if segment.is_loaded {
        segment.is_for_data().then_some(CodeKind::Data)
    } else {
        Some(CodeKind::Reserved)
    }
}

/// Returns how many bytes from `first` on are data, up to as many as are shown.
fn size_of_data(info: &DebugInfo, first: Address) -> usize {
    let is_data = |&offset: &u16| {
        kind_at(info, first + offset).is_some_and(|kind| kind != CodeKind::Instructions)
    };
    (0..MAX_SHOWN_BYTES as u16).take_while(is_data).count()
}

impl Variable {
    /// Returns its value in the format that suits its size and its bytes.
    pub fn value(&self, machine: &Machine) -> String {
        let bytes = machine.peek_span(self.span);
        let text = bytes.strip_suffix(&[0]).unwrap_or(&bytes);
        let is_text = |&byte: &u8| character(byte).is_some() || byte & 0x7F == b'\r';
        let (format, count) = match bytes.len() {
            1 => (Format::Byte, None),
            2 => (Format::Word, None),
            _ if text.iter().all(is_text) => (Format::String, Some(text.len() as u16)),
            count => (Format::Byte, Some(count as u16)),
        };
        watches::show(machine, self.span.first, format, count).0
    }
}

fn is_indirect(mode: Mode) -> bool {
    use Mode::{AbsoluteIndirectX, Indirect, IndirectX, IndirectY, ZeroPageIndirect};
    matches!(mode, Indirect | IndirectX | IndirectY | ZeroPageIndirect | AbsoluteIndirectX)
}

/// Returns the address that is written in the instruction at `address`, if it is that of data.
pub(super) fn base_address(machine: &Machine, address: Address) -> Option<Address> {
    let instruction = instruction_at(machine, address);
    match instruction.mode {
        Mode::Implied | Mode::Accumulator | Mode::Immediate | Mode::Relative => None,
        Mode::Absolute if matches!(instruction.mnemonic, "jmp" | "jsr") => None,
        Mode::ZeroPageRelative => Some(Address(machine.peek(address + 1).into())),
        mode if mode.length() == 2 => Some(Address(machine.peek(address + 1).into())),
        _ => Some(machine.peek_word(address + 1)),
    }
}

/// Returns the address that the next instruction will read, write or jump to through a pointer.
pub(crate) fn effective_address(machine: &Machine) -> Option<Address> {
    let (pc, registers) = (machine.pc(), machine.cpu().registers());
    let base = base_address(machine, pc)?;
    let (x, y) = (u16::from(registers.x), u16::from(registers.y));
    let in_page =
        |address: Address, offset: u16| Address(address.0 & 0xFF00 | (address + offset).0 & 0xFF);
    let pointer =
        |at: Address| Address(u16::from_le_bytes([machine.peek(at), machine.peek(in_page(at, 1))]));
    Some(match instruction_at(machine, pc).mode {
        Mode::ZeroPageX => in_page(base, x),
        Mode::ZeroPageY => in_page(base, y),
        Mode::AbsoluteX => base + x,
        Mode::AbsoluteY => base + y,
        Mode::IndirectX => pointer(in_page(base, x)),
        Mode::IndirectY => pointer(base) + y,
        Mode::ZeroPageIndirect => pointer(base),
        Mode::Indirect if machine.cpu().model() == CpuModel::Nmos => pointer(base),
        Mode::Indirect => machine.peek_word(base),
        Mode::AbsoluteIndirectX => machine.peek_word(base + x),
        _ => base,
    })
}

/// Describes the operand of the next instruction, as in `(ptr),Y → $0412 = $41 'A'`.
pub(crate) fn describe_operand(machine: &Machine, info: &DebugInfo) -> Option<String> {
    let address = effective_address(machine)?;
    let operand = operand_text(machine, &info.names, machine.pc());
    if instruction_at(machine, machine.pc()).mnemonic == "jmp" {
        return Some(format!("{operand} → {}", info.describe(address)));
    }
    let value = machine.peek(address);
    let quoted = character(value).map(|it| format!(" '{it}'")).unwrap_or_default();
    Some(format!("{operand} → ${address} = ${value:02X}{quoted}"))
}
