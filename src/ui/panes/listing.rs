//! What the source pane and the debugger's disassembly share: a row of code, and what keys do there.

use crossterm::event::MouseEvent;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::config::command::Command;
use crate::debug::breakpoints::{Breakpoint, Trigger};
use crate::machine::{self, Address};
use crate::session::{Action, Motion};
use crate::ui::intent::{Intent, PaneId, Reply};
use crate::ui::view::View;
use crate::ui::widgets::Canvas;

/// The columns of the breakpoint and of the program counter.
const MARGIN: u16 = 2;
/// The margin, the address and the bytes.
const GUTTER: usize = 14;

pub(super) const NO_CODE_HERE: &str = "Select a line with code first";

/// Answers the commands that are about the selected row, whose code is at `address`.
pub(super) fn command_at(address: Option<Address>, command: Command, view: &View) -> Reply {
    match (command, address) {
        (Command::RunToLine | Command::ToggleBreakpoint, None) => {
            Reply::Do(Intent::say(NO_CODE_HERE))
        }
        (Command::RunToLine, Some(address)) => Reply::Do(run_to(address, view)),
        (Command::ToggleBreakpoint, Some(address)) => {
            let mut breakpoints = view.session.breakpoints().iter();
            Reply::with(match breakpoints.position(|it| it.covers(Trigger::Execute, address)) {
                Some(index) => Action::RemoveBreakpoint(index),
                None => Action::AddBreakpoint(Breakpoint::on_address(address)),
            })
        }
        _ => Reply::Ignored,
    }
}

pub(super) fn run_to(address: Address, view: &View) -> Intent {
    // The program may have to be started from the prompt before it gets there.
    let is_waiting = view.session.machine().is_waiting();
    let focus = if is_waiting { Intent::Focus(PaneId::Machine) } else { Intent::Nothing };
    focus.then(Intent::Open(PaneId::Debugger)).then(Intent::Act(Action::Step(Motion::To(address))))
}

pub(super) fn is_in_margin(event: MouseEvent, listing: Rect) -> bool {
    event.column < listing.x + MARGIN
}

/// Draws the margin, the address, the bytes or the profile's cycles, and `text`.
pub(super) fn draw_row(
    canvas: &mut Canvas,
    row: Rect,
    code: Option<machine::Span>,
    text: Vec<Span>,
    view: &View,
) {
    let Some(code) = code else {
        let blank = Span::raw(" ".repeat(GUTTER));
        return canvas.lines(row, [Line::from_iter([blank].into_iter().chain(text))]);
    };
    let (session, styles) = (view.session, &view.styles);
    let is_current = session.is_paused() && code.contains(session.machine().pc());
    let has_breakpoint =
        session.breakpoints().iter().any(|it| it.covers(Trigger::Execute, code.first));
    let gutter = [
        Span::styled(if has_breakpoint { "●" } else { " " }, styles.error),
        Span::styled(if is_current { "►" } else { " " }, styles.accent),
        Span::styled(
            format!("{} ", code.first),
            if is_current { styles.accent } else { styles.dim },
        ),
        profiled(code, view).unwrap_or_else(|| bytes(code, view)),
    ];
    canvas.lines(row, [Line::from_iter(gutter.into_iter().chain(text))]);
    if is_current {
        canvas.buffer.set_style(row, styles.highlight);
    }
}

/// Marks the selected row. The current one stands out already, and is not to be mistaken for it.
pub(super) fn mark_selected(canvas: &mut Canvas, row: Rect, view: &View) {
    let address = Rect { x: row.x + MARGIN, width: 4, ..row }.intersection(row);
    canvas.buffer.set_style(address, view.styles.selected);
}

/// Returns the cycles that were spent in `code`, while there is a profile.
pub(super) fn profiled(code: machine::Span, view: &View) -> Option<Span<'static>> {
    let text = match view.session.profile()?.within(code).0 {
        0 => " ".repeat(7),
        cycles @ ..1_000_000 => format!("{cycles:>6} "),
        cycles => format!("{:>5}M ", cycles / 1_000_000),
    };
    Some(Span::styled(text, view.styles.warning))
}

fn bytes(code: machine::Span, view: &View) -> Span<'static> {
    let byte = |at| format!("{:02X}", view.session.machine().peek(at));
    let digits: String = code.addresses().take(3).map(byte).collect();
    let more = if code.size() > 3 { '…' } else { ' ' };
    Span::styled(format!("{digits:6}{more}"), view.styles.dim)
}
