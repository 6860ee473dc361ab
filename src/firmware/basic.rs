//! BASIC's image, the addresses that the host uses, and what they reveal about its state.

use super::built::{basic as built, with_addresses};
use super::earlier;
use crate::machine::cpu::STACK_PAGE;
use crate::machine::{Address, Machine, Span};

pub(crate) const BASIC_SOCKET: Span = Span::new(0xE000, 0xEFFF);
pub(crate) const IMAGE: &[u8] = built::IMAGE;

/// The monitor's routine that prints a character.
const ECHO: Address = Address(0xFFEF);

// These entries and pointers are the same in the original.
pub(crate) const COLD_START: Address = Address(built::ORIGIN);
/// Where the jump at [`COLD_START`] leads.
pub(crate) const COLD_START_TARGET: Address = Address(built::COLD_ENTRY);
pub(crate) const WARM_START: Address = Address(built::WARM_ENTRY);
pub(crate) const LOMEM: Address = Address(0x4A);
pub(crate) const HIMEM: Address = Address(0x4C);
pub(crate) const PROGRAM: Address = Address(0xCA);
pub(crate) const VARIABLES_END: Address = Address(0xCC);
const LOOP_COUNT: Address = Address(0xFB);
const ORIGINAL_CALL_COUNT: Address = Address(0xFC);

// These are places in k1's own BASIC.
pub(crate) const RUN_COMMAND: Address = Address(built::RUN_COMMAND);
pub(crate) const PROMPT: Address = Address(built::PROMPT);
pub(crate) const LINE_START: Address = Address(built::LINE_START);
pub(crate) const STATEMENT_START: Address = Address(built::STATEMENT_START);

/// The `BIT` and the `BPL` that wait for a key.
const KEY_LOOP: Span = Span::new(built::KEY_ENTRY, built::KEY_ENTRY + 4);
/// The routines that read a key and print a character, which other programs call too.
const SHARED_CODE: [Span; 3] = [
    Span::new(built::KEY_ENTRY, built::KEY_ENTRY + 8),
    Span::new(built::PRINT_ENTRY, built::PRINT_ENTRY),
    Span::new(built::PRINT_FIRST, built::PRINT_LAST),
];

fn socket(machine: &Machine) -> &[u8] {
    &machine.memory().bytes()[BASIC_SOCKET.indices()]
}

/// Whether `machine` has the BASIC that this k1 was built with.
pub(crate) fn is_current(machine: &Machine) -> bool {
    socket(machine) == IMAGE
}

/// Whether `image` is k1's own BASIC, of this release or an earlier one.
pub(crate) fn is_our_image(image: &[u8]) -> bool {
    image == IMAGE || earlier::is_basic(image)
}

pub(crate) fn is_ours(machine: &Machine) -> bool {
    is_our_image(socket(machine))
}

/// Whether the processor is in a routine of k1's BASIC that other programs call too.
pub(crate) fn is_in_shared_code(machine: &Machine) -> bool {
    SHARED_CODE.iter().any(|span| span.contains(machine.pc())) && is_current(machine)
}

/// Returns an address in the code that has called BASIC's key routine, if that waits for a key.
pub(crate) fn key_caller(machine: &Machine) -> Option<Address> {
    let is_in_loop = KEY_LOOP.contains(machine.pc()) && is_current(machine);
    is_in_loop.then(|| stacked_word(machine, 0))
}

/// Returns the word that lies `depth` words under the top of the stack.
fn stacked_word(machine: &Machine, depth: u8) -> Address {
    let top = machine.cpu().registers().s.wrapping_add(2 * depth);
    let byte = |offset| machine.peek(Address(STACK_PAGE + u16::from(top.wrapping_add(offset))));
    Address(u16::from_le_bytes([byte(1), byte(2)]))
}

/// Whether BASIC is reading a command or a line of the program, and not an answer to `INPUT`.
pub(crate) fn is_at_prompt(machine: &Machine) -> bool {
    let pc = machine.pc();
    if is_current(machine) {
        return KEY_LOOP.contains(pc) && stacked_word(machine, 1).0 == built::PROMPT_RETURN;
    }
    if earlier::is_basic(socket(machine)) {
        return earlier::KEY_LOOP.contains(pc)
            && stacked_word(machine, 0).0 == earlier::PROMPT_RETURN;
    }
    // Another BASIC's insides are unknown, so the prompt on the screen decides.
    let (_, row) = machine.display().cursor();
    let shows_prompt = machine.display().rows().nth(row).is_some_and(|row| row.starts_with(b">"));
    BASIC_SOCKET.contains(pc) && machine.is_waiting() && shows_prompt
}

/// Whether the line that is being typed at the prompt starts with a digit.
pub(crate) fn is_reading_numbered_line(machine: &Machine) -> bool {
    let (_, row) = machine.display().cursor();
    let typed = machine.display().rows().nth(row).and_then(|row| row.strip_prefix(b">"));
    let first = typed.and_then(|typed| typed.trim_ascii_start().first());
    is_at_prompt(machine) && first.is_some_and(u8::is_ascii_digit)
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

/// Returns the address of the stored line that k1's BASIC is running, if it is running one. That
/// excludes the machine code that `CALL` starts.
pub(crate) fn running_line(machine: &Machine) -> Option<Address> {
    let line = machine.peek_word(Address(built::LINE_POINTER));
    let top_of_stack = Address(STACK_PAGE + u16::from(machine.cpu().registers().s) + 1);
    // A program that prints spends most of its time waiting for the display in the monitor.
    let is_printing =
        machine.pc() >= ECHO && BASIC_SOCKET.contains(machine.peek_word(top_of_stack));
    let is_in_basic = is_printing || BASIC_SOCKET.contains(machine.pc());
    (is_in_basic && line.0 >= built::LOWEST_LOMEM && is_current(machine)).then_some(line)
}

/// Returns the stored line of each `GOSUB` that has not returned in k1's BASIC, innermost first.
pub(crate) fn open_calls(machine: &Machine) -> Vec<Address> {
    let next = u16::from(machine.peek(Address(built::CALL_INDEX)));
    let count = next.saturating_sub(built::FIRST_CALL).min(built::MAX_DEPTH);
    let line = |index| {
        let bytes = [built::CALL_LINES_LOW, built::CALL_LINES_HIGH];
        Address(u16::from_le_bytes(bytes.map(|column| machine.peek(Address(column + index)))))
    };
    (0..count).rev().map(line).collect()
}

/// Returns the labels of k1's own BASIC, if `machine` holds it.
pub(crate) fn labels(machine: &Machine) -> impl Iterator<Item = (&'static str, Address)> + use<> {
    with_addresses(if is_current(machine) { built::LABELS } else { &[] })
}
