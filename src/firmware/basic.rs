//! BASIC's image, the addresses that the host uses, and what they reveal about its state.

use super::built::{basic as built, with_addresses};
use crate::machine::cpu::STACK_PAGE;
use crate::machine::{Address, Machine, Span};

pub(crate) const BASIC_SOCKET: Span = Span::new(0xE000, 0xEFFF);
pub(crate) const IMAGE: &[u8] = built::IMAGE;

// These entries and pointers are the same in the original.
pub(crate) const COLD_START: Address = Address(built::ORIGIN);
pub(crate) const WARM_START: Address = Address(built::WARM_ENTRY);
pub(crate) const LOMEM: Address = Address(0x4A);
pub(crate) const HIMEM: Address = Address(0x4C);
pub(crate) const PROGRAM: Address = Address(0xCA);
pub(crate) const VARIABLES_END: Address = Address(0xCC);
const LOOP_COUNT: Address = Address(0xFB);
const ORIGINAL_CALL_COUNT: Address = Address(0xFC);

/// The `BIT` and the `BPL` that wait for a key.
const KEY_LOOP: Span = Span::new(built::KEY_LOOP, built::KEY_LOOP + 4);

/// Whether `machine` holds k1's own BASIC.
pub(crate) fn is_ours(machine: &Machine) -> bool {
    machine.memory().bytes()[BASIC_SOCKET.indices()] == *IMAGE
}

/// Whether BASIC is reading a command or a line of the program, and not an answer to `INPUT`.
pub(crate) fn is_at_prompt(machine: &Machine) -> bool {
    if is_ours(machine) {
        let top_of_stack = Address(STACK_PAGE + u16::from(machine.cpu().registers().s) + 1);
        return KEY_LOOP.contains(machine.pc())
            && machine.peek_word(top_of_stack) == Address(built::PROMPT_RETURN);
    }
    // Another BASIC's insides are unknown, so the prompt on the screen decides.
    let (_, row) = machine.display().cursor();
    let shows_prompt = machine.display().rows().nth(row).is_some_and(|row| row.starts_with(b">"));
    BASIC_SOCKET.contains(machine.pc()) && machine.is_waiting() && shows_prompt
}

/// Returns `keys`, preceded by Esc if a half-typed line at the prompt must be cancelled.
pub(crate) fn on_a_fresh_line(machine: &Machine, keys: &str) -> String {
    let (column, _) = machine.display().cursor();
    if is_at_prompt(machine) && column != 1 { format!("\x1B{keys}") } else { keys.to_owned() }
}

/// Returns the writes that empty the FOR and GOSUB stacks, which are invalid once lines have moved.
pub(crate) fn no_loops_or_calls(machine: &Machine) -> [(Address, u8); 2] {
    let no_calls = if is_ours(machine) {
        (Address(built::CALL_INDEX), built::FIRST_CALL as u8)
    } else {
        (ORIGINAL_CALL_COUNT, 0)
    };
    [(LOOP_COUNT, 0), no_calls]
}

/// Returns the labels of k1's own BASIC, if `machine` holds it.
pub(crate) fn labels(machine: &Machine) -> impl Iterator<Item = (&'static str, Address)> + use<> {
    with_addresses(if is_ours(machine) { built::LABELS } else { &[] })
}
