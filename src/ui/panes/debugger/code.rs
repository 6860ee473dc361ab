//! The debugger's disassembly, for code that has no source.

use ratatui::text::Span;

use crate::debug::disassembly;
use crate::machine::{self, Address, Machine};
use crate::ui::panes::listing;
use crate::ui::view::View;
use crate::ui::widgets::{Canvas, Cursor};

/// How many instructions a disassembly reaches before and after the one that it was made for.
const BEFORE: usize = 40;
const AFTER: usize = 200;
pub(super) const ROWS: usize = BEFORE + AFTER;
/// From this width on, a label has room for its module's name.
const WIDE: u16 = 52;

#[derive(Clone, Copy)]
pub(super) struct Disassembly {
    start: Address,
    pub cursor: Cursor,
}

impl Disassembly {
    /// Selects the instruction at `address`. Keeping the start of an `earlier` disassembly keeps
    /// the rows still from one step to the next.
    pub fn around(address: Address, earlier: Option<Self>, machine: &Machine) -> Self {
        let row_from = |start| {
            let mut addresses =
                disassembly::addresses_from(machine, start).take(BEFORE + AFTER / 2);
            addresses.position(|at| at == address)
        };
        let start = match earlier {
            Some(earlier) if row_from(earlier.start).is_some() => earlier.start,
            _ => disassembly::start_before(machine, address, BEFORE),
        };
        let mut cursor = earlier.map(|earlier| earlier.cursor).unwrap_or_default();
        cursor.jump_to(row_from(start).unwrap_or(0));
        Self { start, cursor }
    }

    pub fn selected(&self, machine: &Machine) -> Option<Address> {
        self.address_of(self.cursor.selected(), machine)
    }

    fn address_of(&self, row: usize, machine: &Machine) -> Option<Address> {
        disassembly::addresses_from(machine, self.start).nth(row)
    }

    pub fn draw(&self, canvas: &mut Canvas, focused: bool, view: &View) {
        let (machine, names) = (view.session.machine(), view.session.names());
        for (index, row) in self.cursor.rows() {
            let address = self.address_of(index, machine).unwrap_or(self.start);
            let instruction = disassembly::disassemble(machine, names, address);
            let width = if row.width >= WIDE { 18 } else { 6 };
            let mut label = names.at(address).unwrap_or_default();
            if let Some(dot) = label.find('.')
                && label.len() > width
            {
                label = &label[dot..];
            }
            let label = Span::styled(format!("{label:width$.width$} "), view.styles.label);
            let code = machine::Span::sized(address, instruction.bytes.len());
            listing::draw_row(canvas, row, code, vec![label, instruction.text.into()], view);
            if focused && index == self.cursor.selected() {
                listing::mark_selected(canvas, row, view);
            }
        }
    }
}
