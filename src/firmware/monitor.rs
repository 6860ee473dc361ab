//! The images of the monitor and of the cassette card's ROM.

use super::built;
use crate::machine::{Address, Machine, Span, cassette};

pub(crate) const MONITOR_IMAGE: &[u8] = built::monitor::IMAGE;
pub(crate) const CASSETTE_IMAGE: &[u8] = built::cassette::IMAGE;
pub(crate) const MONITOR_ORIGIN: Address = Address(built::monitor::ORIGIN);
pub(crate) const MONITOR: Span = Span::new(0xFF00, 0xFFFF);
/// The entry at which every Woz Monitor starts a new row and reads commands.
pub(crate) const MONITOR_COMMANDS: Address = Address(0xFF1F);

/// The instruction with which k1's monitor starts a program.
pub(crate) const MONITOR_RUN_JUMP: Address = Address(built::monitor::RUN_JUMP);

/// The published entries, which are the same in every Woz Monitor.
pub(super) const ENTRIES: &[(&str, u16)] = &[
    ("RESET", MONITOR.first.0),
    ("ESCAPE", 0xFF1A),
    ("GETLINE", MONITOR_COMMANDS.0),
    ("PRBYTE", 0xFFDC),
    ("PRHEX", 0xFFE5),
    ("ECHO", 0xFFEF),
];

/// What a program can call or read, under the names that listings give them.
pub(crate) const COMMON_ADDRESSES: [(&str, u16, &str); 6] = [
    ("ECHO", 0xFFEF, "prints A"),
    ("PRBYTE", 0xFFDC, "A in hex"),
    ("PRHEX", 0xFFE5, "one digit"),
    ("GETLIN", 0xFF1F, "monitor"),
    ("KBD", 0xD010, "the key"),
    ("KBDCR", 0xD011, "key ready"),
];

/// Returns the common address that has this name, in either case.
pub(crate) fn common_address(name: &str) -> Option<Address> {
    let found = COMMON_ADDRESSES.into_iter().find(|(known, ..)| known.eq_ignore_ascii_case(name));
    found.map(|(_, address, _)| Address(address))
}

pub(crate) fn has_our_monitor(machine: &Machine) -> bool {
    machine.memory().bytes().ends_with(MONITOR_IMAGE)
}

/// Returns the monitor's entries, and the labels of k1's monitor and card ROM if they are installed.
pub(crate) fn monitor_labels(machine: &Machine) -> Vec<(&'static str, Address)> {
    let inner = if has_our_monitor(machine) { built::monitor::LABELS } else { &[] };
    let has_our_card = machine.memory().bytes()[cassette::ROM.indices()] == *CASSETTE_IMAGE;
    let card = if has_our_card { built::cassette::LABELS } else { &[] };
    [ENTRIES, inner, card].into_iter().flat_map(built::with_addresses).collect()
}
