//! The debug view's listing: the source where there is one, and disassembly elsewhere.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::DebugPane;
use crate::debug::breakpoints::Trigger;
use crate::debug::disassembly;
use crate::machine::{self, Address};
use crate::session::Session;
use crate::ui::app::Focus;
use crate::ui::mouse::Target;
use crate::ui::style::Styles;
use crate::ui::widgets::Canvas;

/// How far a disassembly reaches before and after the instruction it was made for.
const BEFORE: usize = 40;
const AFTER: usize = 200;
/// From this width on, source lines show their numbers.
const WIDE: u16 = 52;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Listing {
    #[default]
    Source,
    From(Address),
}

/// What a row of the listing stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ui) struct Place {
    pub line: Option<usize>,
    /// Its code, or for a line without any, that of the next line with some.
    pub address: Option<Address>,
}

/// Whether there is an assembly that says which line is where.
fn has_lines(session: &Session) -> bool {
    session.assembly().is_some_and(|assembly| assembly.addresses.len() > 1)
}

impl DebugPane {
    /// Goes to the program counter whenever the machine has stopped somewhere new. While it runs,
    /// the view holds still, on the source if there is any.
    pub(super) fn follow(&mut self, session: &Session) {
        let (machine, pc) = (session.machine(), session.machine().pc());
        let stand = session.is_paused().then(|| (pc, machine.cycles()));
        let has_moved = std::mem::replace(&mut self.followed, stand) != stand;
        let line = || session.assembly().and_then(|assembly| assembly.line_at(pc));
        match (has_moved, stand) {
            (true, Some(_)) => match line() {
                Some(line) => self.show(Listing::Source, line),
                None => self.disassemble_around(session, pc),
            },
            (true, None) if has_lines(session) && self.listing != Listing::Source => {
                self.show(Listing::Source, 0)
            }
            _ if self.listing == Listing::Source && !has_lines(session) => {
                self.disassemble_around(session, pc)
            }
            _ => {}
        }
    }

    pub(in crate::ui) fn switch_listing(&mut self, session: &Session) {
        let address = self.selected(session).address.unwrap_or(session.machine().pc());
        match self.listing {
            Listing::Source => self.disassemble_around(session, address),
            Listing::From(_) => self.show(
                Listing::Source,
                session.assembly().and_then(|it| it.line_at(address)).unwrap_or(0),
            ),
        }
    }

    /// To be called after an assembly, which the disassembly of the firmware should give way to.
    pub(in crate::ui) fn show_source(&mut self) {
        if self.listing != Listing::Source {
            self.show(Listing::Source, 0);
        }
    }

    fn show(&mut self, listing: Listing, row: usize) {
        self.listing = listing;
        self.cursor.jump_to(row);
    }

    fn disassemble_around(&mut self, session: &Session, address: Address) {
        let machine = session.machine();
        let row_from = |start| {
            disassembly::addresses_from(machine, start)
                .take(BEFORE + AFTER / 2)
                .position(|at| at == address)
        };
        // Keeping the same start keeps the rows still from one step to the next.
        let start = match self.listing {
            Listing::From(start) if row_from(start).is_some() => start,
            _ => disassembly::start_before(machine, address, BEFORE),
        };
        self.show(Listing::From(start), row_from(start).unwrap_or(0));
    }

    pub(in crate::ui) fn selected(&mut self, session: &Session) -> Place {
        self.follow(session);
        let row = self.cursor.selected;
        match self.listing {
            Listing::Source => Place {
                line: Some(row),
                address: session.assembly().and_then(|it| it.code_from(row)),
            },
            Listing::From(start) => Place {
                line: None,
                address: disassembly::addresses_from(session.machine(), start).nth(row),
            },
        }
    }
}

pub(super) fn draw(
    canvas: &mut Canvas,
    area: Rect,
    pane: &mut DebugPane,
    session: &Session,
    focused: bool,
) {
    let (styles, machine, names) = (canvas.styles, session.machine(), session.names());
    let source: Vec<_> = session
        .assembly()
        .filter(|_| pane.listing == Listing::Source)
        .iter()
        .flat_map(|it| it.placed_lines())
        .collect();
    let (listing, count) =
        (pane.listing, if pane.listing == Listing::Source { source.len() } else { BEFORE + AFTER });
    let line = |index: usize| match listing {
        Listing::Source => {
            let (line, span) = source[index];
            let number = if area.width >= WIDE { format!("{index:03X} ") } else { String::new() };
            row(session, &styles, span, format!("{number}{line}"))
        }
        Listing::From(start) => {
            let address = disassembly::addresses_from(machine, start).nth(index).unwrap_or(start);
            let code = disassembly::disassemble(machine, names, address);
            let width = if area.width >= WIDE { 18 } else { 6 };
            let name = names.at(address).unwrap_or_default();
            let label = if name.len() > width {
                name.find('.').map_or(name, |at| &name[at..])
            } else {
                name
            };
            row(
                session,
                &styles,
                machine::Span::sized(address, code.bytes.len()),
                format!("{label:width$.width$} {}", code.text),
            )
        }
    };
    canvas.list(area, (&mut pane.cursor, count), focused, line, |index| {
        Target::Row(Focus::Debugger, index)
    });
    for (row, index) in area.rows().zip(pane.cursor.view(count, area.height.into())) {
        canvas.targets.push((Rect { width: 2, ..row }, Target::Margin(index)));
    }
}

/// The margin, the address, the bytes or the profile's cycles, and `text`.
fn row(
    session: &Session,
    styles: &Styles,
    span: Option<machine::Span>,
    text: String,
) -> Line<'static> {
    let Some(span) = span else { return Line::styled(format!("{:14}{text}", ""), styles.dim) };
    let is_current = span.contains(session.machine().pc());
    let has_breakpoint =
        session.breakpoints().iter().any(|it| it.covers(Trigger::Execute, span.first));
    let detail = match session.profile().map(|profile| profile.within(span).0) {
        Some(0) => Span::raw(" ".repeat(7)),
        Some(cycles @ ..1_000_000) => Span::styled(format!("{cycles:>6} "), styles.warning),
        Some(cycles) => Span::styled(format!("{:>5}M ", cycles / 1_000_000), styles.warning),
        None => {
            let digits: String = span
                .addresses()
                .take(3)
                .map(|at| format!("{:02X}", session.machine().peek(at)))
                .collect();
            Span::styled(
                format!("{digits:6}{}", if span.size() > 3 { '…' } else { ' ' }),
                styles.dim,
            )
        }
    };
    Line::from(vec![
        Span::styled(if has_breakpoint { "●" } else { " " }, styles.error),
        Span::styled(if is_current { "►" } else { " " }, styles.accent),
        Span::styled(format!("{} ", span.first), styles.dim),
        detail,
        Span::styled(text, if is_current { styles.accent } else { styles.text }),
    ])
}
