//! The debugger's disassembly, for code that has no source.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::debug::disassembly;
use crate::machine::{self, Address, Machine};
use crate::ui::panes::listing;
use crate::ui::view::View;
use crate::ui::widgets::{Canvas, ListCursor};

/// How many instructions are disassembled before and after the selected one.
const BEFORE: usize = 40;
const AFTER: usize = 200;
pub(super) const ROWS: usize = BEFORE + AFTER;
/// From this width on, a label has room for its module's name.
const WIDE: u16 = 52;
const BYTES_WIDTH: usize = 7;

#[derive(Clone, Copy)]
pub(super) struct Disassembly {
    start: Address,
    pub cursor: ListCursor,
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

    pub fn selected(&self, machine: &Machine) -> Address {
        self.address_of(self.cursor.selected(), machine)
    }

    fn address_of(&self, row: usize, machine: &Machine) -> Address {
        disassembly::addresses_from(machine, self.start).nth(row).unwrap_or(self.start)
    }

    pub fn draw(&self, canvas: &mut Canvas, focused: bool, view: &View) {
        for (index, row) in self.cursor.rows() {
            draw_row(canvas, row, self.address_of(index, view.session.machine()), view);
            if focused && index == self.cursor.selected() {
                listing::mark_selected(canvas, row, view);
            }
        }
    }
}

/// Draws the margin, the address, the bytes or the profile's cycles, the label and the instruction.
fn draw_row(canvas: &mut Canvas, row: Rect, address: Address, view: &View) {
    let (session, styles) = (view.session, &view.styles);
    let instruction =
        disassembly::disassemble(session.machine(), session.debugger().names(), address);
    let code = machine::Span::sized(address, instruction.bytes.len());
    let pc = session.machine().pc();
    let is_current = session.pacer().is_paused() && code.is_some_and(|code| code.contains(pc));
    let has_breakpoint = listing::breakpoint_at(address, view).is_some();
    let bytes = match code.zip(session.debugger().profile()) {
        Some((code, profile)) => listing::profiled(profile.within(code), styles),
        None => listing::bytes(&instruction.bytes, "", styles),
    };

    let width = if row.width >= WIDE { 18 } else { 6 };
    let mut label = session.debugger().names().at(address).unwrap_or_default();
    if label.len() > width
        && let Some(local) = label.rfind(['.', '@', ':'])
    {
        label = &label[local..];
    }

    let mut line = Line::from_iter(listing::margin(has_breakpoint, is_current, styles));
    line.extend([
        Span::styled(format!("{address} "), if is_current { styles.accent } else { styles.dim }),
        listing::pad(bytes, BYTES_WIDTH),
        Span::styled(format!("{label:width$} "), styles.label),
        Span::raw(instruction.text),
    ]);
    canvas.lines(row, [line]);
    if is_current {
        canvas.buffer.set_style(row, styles.highlight);
    }
}
