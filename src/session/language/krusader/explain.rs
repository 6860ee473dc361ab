//! What an instruction does, with its cycles, its flags and its modes.

use crate::debug::timing;
use crate::firmware::Edition;
use crate::krusader::operations::form_of;
use crate::krusader::tokens::Operation;
use crate::machine::CpuModel;
use crate::machine::cpu::Mode;
use crate::session::language::Instruction;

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
    (".=", "give a global label a value", ""),
    (".B", "store a byte", ""),
    (".M", "start a module, with locals of its own", ""),
    (".S", "store a string of up to 13 characters", ""),
    (".W", "store a word, low byte first", ""),
];

/// The one instruction whose flags are not those of its mnemonic's other modes.
const BIT_IMMEDIATE: u8 = 0x89;

const DIRECTIVE_FORMS: [(&str, &str); 5] = [
    (".=", "NAME .= $FFEF   NAME .= 'A'   NAME .= OTHER+1"),
    (".B", ".B $0D   .B 'A'   .B <NAME   .B >NAME"),
    (".M", "NAME .M goes on from here   NAME .M $0400 starts there"),
    (".S", ".S 'HELLO'   For a space, write .B $20"),
    (".W", ".W $1234   .W NAME"),
];

fn purpose_and_flags(operation: Operation) -> (&'static str, &'static str) {
    let found = OPERATIONS.iter().find(|(name, ..)| *name == operation.name());
    found.map_or(("", ""), |&(_, purpose, flags)| (purpose, flags))
}

pub(super) fn purpose(operation: Operation) -> &'static str {
    let (purpose, _) = purpose_and_flags(operation);
    purpose
}

/// Explains `operation`. `opcode` is the first byte of its line's code, if the line has any.
pub(super) fn instruction(
    operation: Operation,
    opcode: Option<u8>,
    edition: Edition,
    cpu: CpuModel,
) -> Instruction {
    let name = operation.name();
    let (purpose, flags) = purpose_and_flags(operation);
    let mut facts = vec![purpose.to_owned()];
    if let Some(&(_, forms)) = DIRECTIVE_FORMS.iter().find(|(directive, _)| *directive == name) {
        return Instruction { name, facts, forms: vec![(forms, false)] };
    }
    let opcodes = operation.opcodes(edition);
    let in_use = opcodes.iter().find(|(known, _)| Some(*known) == opcode || opcodes.len() == 1);
    if let Some(&(opcode, mode)) = in_use {
        facts.push(cycles_in_words(cpu, opcode, mode));
    }
    let flags = if opcode == Some(BIT_IMMEDIATE) { "Z" } else { flags };
    facts.push(if flags.is_empty() {
        "keeps the flags".to_owned()
    } else {
        format!("sets {flags}")
    });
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

fn form(mode: Mode) -> &'static str {
    form_of(mode).unwrap_or(match mode {
        Mode::Implied => "no argument",
        Mode::Accumulator => "nothing, for A",
        _ => "a label in reach; one cycle more into another page",
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_operation_of_both_editions_is_explained_and_has_a_form() {
        for edition in Edition::BOTH {
            for operation in Operation::all_in(edition) {
                let explanation = instruction(operation, None, edition, edition.cpu());
                assert!(
                    !purpose(operation).is_empty() && !explanation.forms.is_empty(),
                    "{operation:?}"
                );
            }
        }
    }

    #[test]
    fn the_cycles_are_those_of_the_mode_in_use() {
        let load = Operation::named("LDA").unwrap();
        let explanation = instruction(load, Some(0xBD), Edition::Nmos, CpuModel::Nmos);
        assert_eq!(explanation.facts, ["load A", "4 cycles, 5 across a page", "sets N Z"]);
        assert_eq!(explanation.forms.len(), 8);
        assert_eq!(explanation.forms.iter().find(|it| it.1), Some(&("$nnnn,X", true)));
    }
}
