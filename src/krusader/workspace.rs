//! The addresses of KRUSADER's code, source and tables, which every version keeps in zero page.

use super::tokens::Source;
use crate::firmware::recognise::SOURCE_POINTER;
use crate::firmware::{Edition, KrusaderBuild};
use crate::machine::memory::Chip;
use crate::machine::{Address, Input, Machine, Span};

const CODE_PAGE: Address = Address(0xF8);
const TABLE_PAGE: Address = Address(0xF9);
/// Below this are zero page and the stack.
const FIRST_FREE: Address = Address(0x0200);
/// The tables take one page for the locals and three for forward references.
const TABLES_SIZE: usize = 0x400;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Workspace {
    /// Where code goes unless a module names an address.
    pub code: Address,
    pub source: Address,
    /// Globals end just below this address, and the locals start at it.
    pub tables: Address,
    /// The edition of the source's tokens. Zero page does not record it, so the caller sets it.
    pub edition: Edition,
}

impl Workspace {
    /// Reads the workspace from zero page. Returns `None` before KRUSADER has started, or if
    /// another program has left impossible values there.
    pub fn of(machine: &Machine) -> Option<Self> {
        Some(Self::default().changed_by(|at| Some(machine.peek(at)))).filter(|it| it.fits(machine))
    }

    /// Returns this workspace after some writes to zero page. `written` gives each byte written.
    pub fn changed_by(self, written: impl Fn(Address) -> Option<u8>) -> Self {
        let [low, high] = self.source.0.to_le_bytes();
        let source =
            [written(SOURCE_POINTER).unwrap_or(low), written(SOURCE_POINTER + 1).unwrap_or(high)];
        Self {
            code: written(CODE_PAGE).map_or(self.code, Address::of_page),
            source: Address(u16::from_le_bytes(source)),
            tables: written(TABLE_PAGE).map_or(self.tables, Address::of_page),
            ..self
        }
    }

    /// Returns the workspace that a cold start of the image in `machine` sets up.
    pub fn default_of(machine: &Machine, build: KrusaderBuild) -> Self {
        let [code, source, tables] =
            build.firmware().page_bytes.map(|at| Address::of_page(machine.peek(at)));
        Self { code, source, tables, ..Self::default() }
    }

    /// Whether there is RAM for the source and the tables, in that order.
    pub fn fits(self, machine: &Machine) -> bool {
        let is_ram = |address| machine.memory().chip(address) == Chip::Ram;
        (FIRST_FREE..self.tables).contains(&self.source)
            && is_ram(self.source)
            && self.fixed_tables().is_some_and(|span| is_ram(span.first) && is_ram(span.last))
    }

    /// Returns the addresses of the locals and the forward references.
    pub fn fixed_tables(self) -> Option<Span> {
        Span::sized(self.tables, TABLES_SIZE)
    }

    /// Returns the addresses that the source may occupy.
    pub fn source_room(self) -> Span {
        Span { first: self.source, last: self.tables - 1 }
    }

    /// Returns `None` if memory holds no valid source.
    pub fn read_source(self, machine: &Machine) -> Option<Source> {
        let source = Source::at_start_of(&machine.memory().bytes()[self.source_room().indices()])?;
        Some(source.taken_as(self.edition))
    }

    /// Whether the machine holds `source` in this workspace.
    pub fn holds(self, machine: &Machine, source: &Source) -> bool {
        let held = &machine.memory().bytes()[self.source_room().indices()];
        source.tokens_in(self.edition).is_ok_and(|tokens| held.starts_with(&tokens))
    }

    /// Returns the writes that make zero page describe this workspace.
    pub fn pointers(self) -> [Input; 2] {
        [
            Input::Bytes(CODE_PAGE, vec![self.code.page() as u8, self.tables.page() as u8]),
            Input::Bytes(SOURCE_POINTER, self.source.0.to_le_bytes().to_vec()),
        ]
    }
}
