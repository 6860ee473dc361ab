//! What an instruction does, with its cycles, its flags and its modes.

use super::api::Instruction;
use crate::debug::timing;
use crate::machine::CpuModel;
use crate::machine::cpu::Mode;

/// Each mnemonic or directive, what it does, and the flags that it sets.
#[rustfmt::skip]
const OPERATIONS: &[(&str, &str, &str)] = &[
    ("ADC", "add to A, with the carry", "N V Z C"),
    ("AND", "keep the bits that A shares", "N Z"),
    ("ASL", "shift left, into the carry", "N Z C"),
    ("BCC", "branch if C is clear", ""),
    ("BCS", "branch if C is set", ""),
    ("BEQ", "branch if Z is set", ""),
    ("BIT", "test bits against A", "N V Z"),
    ("BMI", "branch if N is set", ""),
    ("BNE", "branch if Z is clear", ""),
    ("BPL", "branch if N is clear", ""),
    ("BRA", "branch always", ""),
    ("BRK", "call the interrupt handler", "I"),
    ("BVC", "branch if V is clear", ""),
    ("BVS", "branch if V is set", ""),
    ("CLC", "clear the carry", "C"),
    ("CLD", "leave decimal mode", "D"),
    ("CLI", "allow interrupts", "I"),
    ("CLV", "clear the overflow flag", "V"),
    ("CMP", "compare with A", "N Z C"),
    ("CPX", "compare with X", "N Z C"),
    ("CPY", "compare with Y", "N Z C"),
    ("DEA", "take 1 from A", "N Z"),
    ("DEC", "take 1 from memory", "N Z"),
    ("DEX", "take 1 from X", "N Z"),
    ("DEY", "take 1 from Y", "N Z"),
    ("EOR", "flip bits of A", "N Z"),
    ("INA", "add 1 to A", "N Z"),
    ("INC", "add 1 to memory", "N Z"),
    ("INX", "add 1 to X", "N Z"),
    ("INY", "add 1 to Y", "N Z"),
    ("JMP", "jump", ""),
    ("JSR", "call a subroutine", ""),
    ("LDA", "load A", "N Z"),
    ("LDX", "load X", "N Z"),
    ("LDY", "load Y", "N Z"),
    ("LSR", "shift right, into the carry", "N Z C"),
    ("NOP", "do nothing", ""),
    ("ORA", "set bits of A", "N Z"),
    ("PHA", "push A", ""),
    ("PHP", "push the flags", ""),
    ("PHX", "push X", ""),
    ("PHY", "push Y", ""),
    ("PLA", "pull A", "N Z"),
    ("PLP", "pull the flags", "N V D I Z C"),
    ("PLX", "pull X", "N Z"),
    ("PLY", "pull Y", "N Z"),
    ("ROL", "rotate left, through the carry", "N Z C"),
    ("ROR", "rotate right, through the carry", "N Z C"),
    ("RTI", "return from an interrupt", "N V D I Z C"),
    ("RTS", "return from a subroutine", ""),
    ("SBC", "subtract from A; a clear C borrows", "N V Z C"),
    ("SEC", "set the carry", "C"),
    ("SED", "enter decimal mode", "D"),
    ("SEI", "hold interrupts off", "I"),
    ("STA", "store A", ""),
    ("STX", "store X", ""),
    ("STY", "store Y", ""),
    ("STZ", "store zero", ""),
    ("TAX", "copy A to X", "N Z"),
    ("TAY", "copy A to Y", "N Z"),
    ("TRB", "test A's bits in memory, and clear them", "Z"),
    ("TSB", "test A's bits in memory, and set them", "Z"),
    ("TSX", "copy the stack pointer to X", "N Z"),
    ("TXA", "copy X to A", "N Z"),
    ("TXS", "copy X to the stack pointer", ""),
    ("TYA", "copy Y to A", "N Z"),
    ("BBR", "branch if this bit of a zero-page byte is clear", ""),
    ("BBS", "branch if this bit of a zero-page byte is set", ""),
    ("RMB", "clear this bit of a zero-page byte", ""),
    ("SMB", "set this bit of a zero-page byte", ""),
    ("STP", "stop until RESET", ""),
    ("WAI", "wait for an interrupt", ""),
    ("BLT", "branch if C is clear", ""),
    ("BGE", "branch if C is set", ""),
    (".=", "give a global label a value", ""),
    (".B", "store a byte", ""),
    (".M", "start a module, with locals of its own", ""),
    (".S", "store a string of up to 13 characters", ""),
    (".W", "store a word, low byte first", ""),
];

/// The one instruction whose flags are not those of its mnemonic's other modes.
const BIT_IMMEDIATE: u8 = 0x89;

/// `name` may be in either case, and may end in the number of a bit.
fn purpose_and_flags(name: &str) -> Option<(&'static str, &'static str)> {
    let name = name.trim_end_matches(char::is_numeric);
    let found = OPERATIONS.iter().find(|(known, ..)| known.eq_ignore_ascii_case(name));
    found.map(|&(_, purpose, flags)| (purpose, flags))
}

pub(super) fn purpose(name: &str) -> &'static str {
    purpose_and_flags(name).map_or("an undocumented instruction", |(purpose, _)| purpose)
}

/// Explains the mnemonic `name`, which has `opcodes`. `opcode` is the first byte of its line's code,
/// if the line has any, and `form` says how the language writes each mode.
pub(super) fn explain(
    name: &'static str,
    opcodes: &[(u8, Mode)],
    opcode: Option<u8>,
    cpu: CpuModel,
    form: fn(Mode) -> &'static str,
) -> Instruction {
    let mut facts = vec![purpose(name).to_owned()];
    let in_use = opcodes.iter().find(|(known, _)| Some(*known) == opcode || opcodes.len() == 1);
    if let Some(&(opcode, mode)) = in_use {
        facts.push(cycles_in_words(cpu, opcode, mode));
    }
    match purpose_and_flags(name) {
        Some(_) if opcode == Some(BIT_IMMEDIATE) => facts.push("sets Z".to_owned()),
        Some((_, "")) => facts.push("keeps the flags".to_owned()),
        Some((_, flags)) => facts.push(format!("sets {flags}")),
        None => {}
    }
    let forms = opcodes.iter().map(|&(known, mode)| (form(mode), Some(known) == opcode)).collect();
    Instruction { name, facts, forms }
}

fn cycles_in_words(cpu: CpuModel, opcode: u8, mode: Mode) -> String {
    let (min, max) = timing::cycles(cpu, opcode).into_inner();
    match mode {
        _ if min == max => format!("{min} cycles"),
        Mode::Relative => format!("{min} cycles, {max} if taken"),
        _ => format!("{min} cycles, {max} across a page"),
    }
}
