//! Recognising code that looks like a mistake, but is meant.

use super::shadow::{Shadow, Suspect};
use crate::debug::data::base_address;
use crate::debug::disassembly::{addresses_from, addresses_in, instruction_at};
use crate::debug::info::DebugInfo;
use crate::debug::sources::{Code, CodeKind};
use crate::debug::watches::character;
use crate::machine::cpu::{JMP, JSR, Mode};
use crate::machine::pia::{self, Register};
use crate::machine::{Address, Machine};

/// A line with this many printable bytes in a row is text, since no instruction is as long.
const MIN_TEXT: usize = 4;
/// Data that goes on for more instructions than this is not taken for code.
const MAX_INSTRUCTIONS_IN_DATA: usize = 64;
/// The most instructions in a loop that only waits for a key and counts.
const MAX_WAIT_LOOP: usize = 10;

/// Whether the opcode at `address` would end the program.
pub(super) fn crashes(machine: &Machine, address: Address) -> bool {
    matches!(instruction_at(machine, address).mnemonic, "brk" | "jam")
}

/// Whether the instruction at `address` only hops over others, which are its operand.
pub(super) fn is_skip(machine: &Machine, info: &DebugInfo, address: Address) -> bool {
    let instruction = instruction_at(machine, address);
    if instruction.mnemonic == "nop" {
        return true;
    }
    let sets_only_flags = matches!(instruction.mnemonic, "bit" | "cmp" | "cpx" | "cpy");
    if !sets_only_flags || !matches!(instruction.mode, Mode::ZeroPage | Mode::Absolute) {
        return false;
    }
    let end = address + instruction.mode.length();
    match info.sources.code_at(address) {
        Some(code) if code.kind == CodeKind::Instructions && code.span.contains(end - 1) => {
            info.names.is_label(address + 1)
        }
        Some(_) => true,
        // Any two bytes may happen to be an instruction, so a comparison gets no benefit of the doubt.
        None => {
            let mut hidden = addresses_from(machine, address + 1).take(3);
            let is_instruction =
                |at| instruction_at(machine, at).documented && !crashes(machine, at);
            instruction.mnemonic == "bit"
                && hidden.find(|&at| at == end || !is_instruction(at)) == Some(end)
        }
    }
}

/// Whether the instruction at `address` may be there to shift a bit in, whatever the byte held.
/// That is how a flag is set or cleared, and how a product or a quotient is collected.
pub(super) fn is_shift_in(machine: &Machine, address: Address) -> bool {
    matches!(instruction_at(machine, address).mnemonic, "lsr" | "rol" | "ror")
}

/// Returns the bytes that a loop counts up or down while it waits for a key, if the instruction at
/// `address` is one that does so. They make a random number, and may start at any value.
pub(super) fn random_seed(machine: &Machine, address: Address) -> Option<Vec<Address>> {
    let counts = |&at: &Address| matches!(instruction_at(machine, at).mnemonic, "inc" | "dec");
    let back_jump = |at: Address| Some((jump_target(machine, at).filter(|&it| it <= address)?, at));
    let (first, last) = addresses_from(machine, address).take(MAX_WAIT_LOOP).find_map(back_jump)?;
    let body = addresses_from(machine, first).take(MAX_WAIT_LOOP + 1).take_while(|&at| at <= last);
    let body = Vec::from_iter(body);
    let called = Vec::from_iter(body.iter().flat_map(|&at| start_of_callee(machine, at)));
    let uses = |register| {
        let mut operands = body.iter().chain(&called).filter_map(|&at| base_address(machine, at));
        operands.any(|it| pia::selects(it.0) && Register::at(it.0) == register)
    };
    let only_waits = body.len() <= MAX_WAIT_LOOP
        && uses(Register::KeyboardControl)
        && !uses(Register::KeyboardData);
    let counters = body.iter().copied().filter(counts).filter_map(|at| base_address(machine, at));
    (only_waits && counts(&address)).then(|| counters.collect())
}

/// Returns the instructions of a subroutine up to its first `RTS`, if `address` has a call.
fn start_of_callee(machine: &Machine, address: Address) -> Vec<Address> {
    if machine.peek(address) != JSR {
        return Vec::new();
    }
    let instructions = addresses_from(machine, machine.peek_word(address + 1)).take(MAX_WAIT_LOOP);
    instructions.take_while(|&at| instruction_at(machine, at).mnemonic != "rts").collect()
}

fn jump_target(machine: &Machine, address: Address) -> Option<Address> {
    let instruction = instruction_at(machine, address);
    let offset = i16::from(machine.peek(address + 1) as i8);
    match (instruction.mnemonic, instruction.mode) {
        (_, Mode::Relative) => Some(Address((address + 2).0.wrapping_add_signed(offset))),
        ("jmp", Mode::Absolute) => Some(machine.peek_word(address + 1)),
        _ => None,
    }
}

/// Whether the data to which `last` has led is instructions that were written as bytes.
pub(super) fn is_code_in_data(
    machine: &Machine,
    info: &DebugInfo,
    shadow: &Shadow,
    last: Suspect,
) -> bool {
    let entry = last.next;
    let Some(line) = data_at(entry, info) else { return true };
    let length_at = |address| instruction_at(machine, address).mode.length();
    let is_patched = (1..length_at(entry))
        .any(|offset| data_at(entry + offset, info).is_some() && !shadow.is_data(entry + offset));
    if is_patched || is_included_binary(line, info) {
        return true;
    }
    if is_text(line, machine) {
        return false;
    }
    let has_fallen_in = last.address + length_at(last.address) == entry
        || matches!(instruction_at(machine, last.address).mnemonic, "rts" | "rti");
    // Tables have names, so what has a name must look more like an instruction.
    let is_named = !has_fallen_in || info.names.is_label(entry);
    let is_one_instruction = line.span.last.index() < entry.index() + usize::from(length_at(entry));
    if is_named && (!is_one_instruction || is_operand(entry, machine, info)) {
        return false;
    }
    for address in addresses_from(machine, entry).take(MAX_INSTRUCTIONS_IN_DATA) {
        if data_at(address, info).is_none() {
            return starts_instruction(address, machine, info);
        }
        match instruction_at(machine, address).mnemonic {
            _ if crashes(machine, address) => return false,
            "jmp" if is_plain_jump(address, machine, info) => return !is_named,
            "rts" | "rti" => return !is_named,
            "jmp" | "bra" | "stp" => return true,
            _ => {}
        }
    }
    false
}

/// A jump is written as data to give its operand a line of its own, or in a form that the assembler
/// lacks. This one has neither reason.
fn is_plain_jump(address: Address, machine: &Machine, info: &DebugInfo) -> bool {
    machine.peek(address) == JMP
        && data_at(address, info).is_some_and(|it| it.span.contains(address + 2))
}

fn data_at(address: Address, info: &DebugInfo) -> Option<&Code> {
    info.sources.code_at(address).filter(|code| code.kind != CodeKind::Instructions)
}

/// The source does not say what is in such a file.
fn is_included_binary(line: &Code, info: &DebugInfo) -> bool {
    let text = info.sources.text_of(line.in_macro.unwrap_or(line.at)).to_ascii_lowercase();
    ["incbin", "!bin", ".binary"].iter().any(|directive| text.contains(directive))
}

fn is_text(line: &Code, machine: &Machine) -> bool {
    let is_printable = |&address: &Address| character(machine.peek(address)).is_some();
    // Text has bit 7 set in all of its bytes or in none, and code has not.
    let high_bit = |address| machine.peek(address) & 0x80;
    let is_alike = |&address: &Address| high_bit(address) == high_bit(line.span.first);
    line.span.addresses().take_while(is_printable).take_while(is_alike).count() >= MIN_TEXT
}

fn starts_instruction(address: Address, machine: &Machine, info: &DebugInfo) -> bool {
    let code = info.sources.code_at(address);
    code.is_some_and(|code| addresses_in(machine, code.span).any(|start| start == address))
}

/// Whether some instruction of the program uses `address` as that of data.
fn is_operand(address: Address, machine: &Machine, info: &DebugInfo) -> bool {
    let mut starts = info.sources.instructions().flat_map(|code| addresses_in(machine, code.span));
    starts.any(|start| base_address(machine, start) == Some(address))
}
