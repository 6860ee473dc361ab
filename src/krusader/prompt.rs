//! Finds which part of KRUSADER waits for a key, from the processor's registers and the stack.

use crate::firmware::KrusaderFirmware;
use crate::machine::cpu::{JSR, STACK_PAGE};
use crate::machine::{Address, Machine, Span};

/// The routine of our firmware that waits between two pages of a listing.
const PAGER_ROUTINE: &str = "command_list";
/// A key routine is reached through at most this many calls from the code that wants the key.
const MAX_KEY_CALL_DEPTH: u8 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Prompt {
    Shell,
    /// The field is known only under our own firmware.
    Editor(Option<Field>),
    /// A listing has filled the screen.
    Pager,
}

/// A field of the editor's line. The variants are in the order of the firmware's field numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::FromRepr)]
#[repr(u8)]
pub(crate) enum Field {
    Label,
    Mnemonic,
    Argument,
    Comment,
    /// The text of a whole-line comment.
    Remark,
}

impl Prompt {
    /// Returns the prompt of a `machine` that waits in k1's own `firmware`, with no `? ` on its
    /// row.
    pub(super) fn in_ours(machine: &Machine, firmware: &KrusaderFirmware) -> Self {
        let caller = call_at_depth(machine, 0).unwrap_or_default();
        if firmware.routine_at(caller) == Some(PAGER_ROUTINE) {
            return Self::Pager;
        }
        // The routine that reads a field keeps the field's number in Y.
        match Field::from_repr(machine.cpu().registers().y) {
            Some(field) => Self::Editor(Some(field)),
            None => Self::Shell,
        }
    }
}

/// Returns an address in the code that wants the key which `machine` polls for. An original ROM
/// keeps its key routines in the last page of `krusader`, and its monitor and programs call them.
pub(super) fn key_caller(machine: &Machine, krusader: Span) -> Address {
    let mut caller = machine.pc();
    for depth in 0..MAX_KEY_CALL_DEPTH {
        let is_key_routine = match depth {
            0 => krusader.contains(caller),
            _ => caller.page() == krusader.last.page(),
        };
        match call_at_depth(machine, depth) {
            Some(call) if is_key_routine => caller = call,
            _ => break,
        }
    }
    caller
}

/// Returns the `JSR` whose return address lies `depth` words under the top of the stack.
fn call_at_depth(machine: &Machine, depth: u8) -> Option<Address> {
    // A monitor does not set the stack pointer, so the word may wrap round the page.
    let top = machine.cpu().registers().s.wrapping_add(2 * depth);
    let byte = |offset| machine.peek(Address(STACK_PAGE + u16::from(top.wrapping_add(offset))));
    let call = Address(u16::from_le_bytes([byte(1), byte(2)])) - 2;
    (machine.peek(call) == JSR).then_some(call)
}
