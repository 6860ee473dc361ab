//! Reading the call stack and the `BRK` vector.

use super::disassembly::{addresses_from, instruction_at};
use crate::machine::cpu::{BRK_VECTOR, JSR, Mode, STACK_PAGE};
use crate::machine::{Address, Machine};

/// A real handler is expected to jump, branch or return within this many instructions.
const HANDLER_PROLOGUE: usize = 64;

/// Returns the `JSR`s that have not returned, innermost first. They are read from the stack, so
/// pushed data that happens to point just after a `JSR` is mistaken for a call.
pub(crate) fn calls(machine: &Machine) -> impl Iterator<Item = Address> {
    let mut slots = u16::from(machine.cpu().registers().s) + 1..0xFF;
    std::iter::from_fn(move || {
        let call_before = |slot| machine.peek_word(Address(STACK_PAGE + slot)) - 2;
        let call = slots.by_ref().map(call_before).find(|&call| machine.peek(call) == JSR)?;
        slots.next();
        Some(call)
    })
}

/// Whether the `BRK` vector leads to code. Empty memory and variables run into another `BRK` or an
/// undocumented opcode before they reach a jump, a branch or a return.
pub(crate) fn has_brk_handler(machine: &Machine) -> bool {
    let handler = addresses_from(machine, machine.peek_word(Address(BRK_VECTOR)));
    for address in handler.take(HANDLER_PROLOGUE) {
        let instruction = instruction_at(machine, address);
        if !instruction.documented || instruction.mnemonic == "brk" {
            return false;
        }
        let steers = ["jmp", "jsr", "rti", "rts"].contains(&instruction.mnemonic);
        if steers || instruction.mode == Mode::Relative {
            break;
        }
    }
    true
}
