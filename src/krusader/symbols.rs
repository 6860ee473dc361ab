//! KRUSADER's symbol tables, read from memory. A table with an invalid record reads as empty.

use super::tokens::LABEL_WIDTH;
use super::workspace::Workspace;
use crate::machine::{Address, Machine};

const NEWEST_GLOBAL: Address = Address(0xE9);
const GLOBAL_COUNT: Address = Address(0xEB);
const LOCAL_TABLE: Address = Address(0xEC);
const LOCAL_COUNT: Address = Address(0xEE);
const FORWARD_TABLE_OFFSET: u16 = 0x100;

pub(crate) const SYMBOL_SIZE: u16 = 8;
const FORWARD_SIZE: u16 = 9;
pub(crate) const MAX_GLOBALS: usize = 256;
pub(crate) const MAX_LOCALS: usize = 32;
pub(crate) const MAX_FORWARDS: usize = 85;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol {
    pub name: String,
    /// For a forward reference, the address of the instruction that makes it.
    pub value: Address,
}

pub(crate) fn is_local(name: &str) -> bool {
    name.starts_with('.')
}

/// Returns the global symbols, in order of definition.
pub(crate) fn globals(machine: &Machine, workspace: Workspace) -> Vec<Symbol> {
    let size = (workspace.tables - machine.peek_word(NEWEST_GLOBAL).0).0;
    let count = size / SYMBOL_SIZE;
    let plausible = size.is_multiple_of(SYMBOL_SIZE)
        && usize::from(count) <= MAX_GLOBALS
        && count as u8 == machine.peek(GLOBAL_COUNT);
    let records = (1..=count).map(|nth| workspace.tables - nth * SYMBOL_SIZE);
    if plausible { read(machine, records) } else { Vec::new() }
}

/// Returns the local symbols of the last module assembled, in order of definition.
pub(crate) fn locals(machine: &Machine, workspace: Workspace) -> Vec<Symbol> {
    let count = machine.peek(LOCAL_COUNT);
    let plausible =
        machine.peek_word(LOCAL_TABLE) == workspace.tables && usize::from(count) <= MAX_LOCALS;
    let records = (0..count.into()).map(|nth| workspace.tables + nth * SYMBOL_SIZE);
    if plausible { read(machine, records) } else { Vec::new() }
}

/// Returns up to `count` forward references, stopping at the first invalid record.
pub(crate) fn forwards(machine: &Machine, workspace: Workspace, count: usize) -> Vec<Symbol> {
    let table = workspace.tables + FORWARD_TABLE_OFFSET;
    let records = (0..count.min(MAX_FORWARDS) as u16).map(|nth| table + nth * FORWARD_SIZE);
    records.map_while(|at| record(machine, at)).collect()
}

fn read(machine: &Machine, records: impl Iterator<Item = Address>) -> Vec<Symbol> {
    records.map(|at| record(machine, at)).collect::<Option<_>>().unwrap_or_default()
}

fn record(machine: &Machine, at: Address) -> Option<Symbol> {
    let padded: [u8; LABEL_WIDTH] = std::array::from_fn(|offset| machine.peek(at + offset as u16));
    let name = str::from_utf8(&padded).ok()?.trim_end_matches(' ');
    let well_formed = !name.is_empty() && name.bytes().all(|byte| (b'!'..=b'_').contains(&byte));
    let value = machine.peek_word(at + LABEL_WIDTH as u16);
    well_formed.then(|| Symbol { name: name.to_owned(), value })
}
