//! Drawing and commands that the source pane and the debugger's disassembly share.

use crossterm::event::MouseEvent;
use ratatui::layout::Rect;
use ratatui::text::Span;

use crate::config::command::Command;
use crate::debug::breakpoints::{Breakpoint, Trigger};
use crate::debug::sources::Position;
use crate::machine::{Address, Cycles};
use crate::session::{Action, Session, StepKind};
use crate::ui::guide::Hint;
use crate::ui::intent::{Intent, PaneId, Reply};
use crate::ui::style::Styles;
use crate::ui::view::View;
use crate::ui::widgets::Canvas;

/// The columns of the breakpoint and of the program counter.
const MARGIN: u16 = 2;

pub(in crate::ui) const NO_CODE_HERE: &str = "Select a line with code first";

/// The address and the cycle of the last stop that a pane has seen.
#[derive(Default)]
pub(in crate::ui) struct LastStop(Option<(Address, Cycles)>);

impl LastStop {
    /// Returns whether the machine has stopped somewhere new since the last call.
    pub fn update(&mut self, session: &Session) -> bool {
        let machine = session.machine();
        let stop = session.pacer().is_paused().then(|| (machine.pc(), machine.cycles()));
        let is_new = stop.is_some() && stop != self.0;
        self.0 = stop;
        is_new
    }
}

/// Answers the commands that are about the selected row, whose code is at `address`.
pub(super) fn command_at(address: Address, command: Command, view: &View) -> Reply {
    match command {
        Command::RunToLine => Reply::Do(run_to(address, view)),
        Command::ToggleBreakpoint => Reply::with(match breakpoint_at(address, view) {
            Some(index) => Action::RemoveBreakpoint(index),
            None => Action::AddBreakpoint(Breakpoint::on_address(address)),
        }),
        _ => Reply::Ignored,
    }
}

/// Returns the index of the breakpoint that stops before the instruction at `address`.
pub(super) fn breakpoint_at(address: Address, view: &View) -> Option<usize> {
    view.session.debugger().breakpoints().iter().position(|it| it.covers(Trigger::Execute, address))
}

/// Returns the index of a breakpoint that stops where `line` is entered.
pub(super) fn breakpoint_on(line: Position, view: &View) -> Option<usize> {
    let info = view.session.debugger().info();
    let is_on_it =
        |breakpoint: &Breakpoint| match breakpoint.line().and_then(|it| it.position_in(info)) {
            Some(position) => info.sources.line_with_instructions(position) == Some(line),
            None => {
                breakpoint.trigger == Trigger::Execute
                    && breakpoint
                        .spans
                        .iter()
                        .any(|it| info.sources.position_of(it.first) == Some(line))
            }
        };
    view.session.debugger().breakpoints().iter().position(is_on_it)
}

/// Returns the hints for a listing that has the debugger's keys.
pub(super) fn hints() -> Vec<Hint> {
    vec![Hint::new("↑↓", "line"), Hint::new("Enter", "run to it")]
}

pub(super) fn run_to(address: Address, view: &View) -> Intent {
    // A stop selects its own line, and the program may never return to it.
    if view.is_paused()
        && view.session.debugger().info().location(view.session.machine()) == address
    {
        return Intent::say("Already here. ↑↓ selects a line");
    }
    // The program may have to be started from the prompt before it gets there.
    let is_waiting = view.session.machine().is_waiting();
    let focus = if is_waiting { Intent::Focus(PaneId::Machine) } else { Intent::Nothing };
    focus
        .then(Intent::Open(PaneId::Debugger))
        .then(Intent::Act(Action::Step(StepKind::To(address))))
}

pub(super) fn is_in_margin(event: MouseEvent, listing: Rect) -> bool {
    event.column < listing.x + MARGIN
}

/// Returns the marks in the margin of a row.
pub(super) fn margin(
    has_breakpoint: bool,
    is_current: bool,
    styles: &Styles,
) -> [Span<'static>; 2] {
    [
        Span::styled(if has_breakpoint { "●" } else { " " }, styles.error),
        Span::styled(if is_current { "►" } else { " " }, styles.accent),
    ]
}

/// Marks only the selected row's address, so that it differs from the highlighted current row.
pub(super) fn mark_selected(canvas: &mut Canvas, row: Rect, view: &View) {
    let address = Rect { x: row.x + MARGIN, width: 4, ..row }.intersection(row);
    canvas.buffer.set_style(address, view.styles.selected);
}

/// Returns a count from the profile, in six columns.
pub(super) fn profiled(cycles: Cycles, styles: &Styles) -> Span<'static> {
    let text = match cycles.0 {
        0 => String::new(),
        cycles @ ..1_000_000 => format!("{cycles:>6}"),
        cycles => format!("{:>5}M", cycles / 1_000_000),
    };
    Span::styled(text, styles.warning)
}

/// Returns the first three of `bytes` in hex with `gap` between them, and a sign if there are more.
pub(super) fn bytes(bytes: &[u8], gap: &str, styles: &Styles) -> Span<'static> {
    let digits: Vec<String> = bytes.iter().take(3).map(|byte| format!("{byte:02X}")).collect();
    let more = if bytes.len() > 3 { "…" } else { "" };
    Span::styled(digits.join(gap) + more, styles.dim)
}

/// Returns `span` with spaces after it, up to `width` columns.
pub(super) fn pad(span: Span, width: usize) -> Span<'static> {
    Span::styled(format!("{:width$}", span.content), span.style)
}
