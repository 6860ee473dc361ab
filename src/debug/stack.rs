//! Reading the call stack and the `BRK` vector.

use super::disassembly::{addresses_from, instruction_at};
use crate::machine::cpu::{BRK_VECTOR, JSR, Mode, STACK_PAGE};
use crate::machine::{Address, Machine};

/// A real handler is expected to jump, branch or return within this many instructions.
const HANDLER_PROLOGUE: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StackEntry {
    Byte(u8),
    /// The return address that the `JSR` at this address has pushed.
    Call(Address),
    /// A return address that was pushed in some other way, and the label that it leads to.
    ReturnTo(Address),
}

/// Returns what is on the stack and where, from the top. Pushed data that happens to point just
/// after a `JSR` is mistaken for a call.
pub(crate) fn entries(
    machine: &Machine,
    is_label: impl Fn(Address) -> bool,
) -> impl Iterator<Item = (Address, StackEntry)> {
    let mut slots = u16::from(machine.cpu().registers().s) + 1..=0xFF;
    std::iter::from_fn(move || {
        let slot = Address(STACK_PAGE + slots.next()?);
        let word = machine.peek_word(slot);
        let entry = if machine.peek(word - 2) == JSR && slots.next().is_some() {
            StackEntry::Call(word - 2)
        } else if is_label(word + 1) && slots.next().is_some() {
            StackEntry::ReturnTo(word + 1)
        } else {
            StackEntry::Byte(machine.peek(slot))
        };
        Some((slot, entry))
    })
}

/// Returns the `JSR`s that have not returned, innermost first.
pub(crate) fn calls(machine: &Machine) -> impl Iterator<Item = Address> {
    entries(machine, |_| false).filter_map(|(_, entry)| match entry {
        StackEntry::Call(call) => Some(call),
        StackEntry::Byte(_) | StackEntry::ReturnTo(_) => None,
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
