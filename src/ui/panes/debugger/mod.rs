//! The debugger: registers, calls and watched values, and a disassembly where there is no source.

mod code;
mod data;
mod details;

use crossterm::event::{KeyCode, KeyEvent, MouseEvent};
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::listing::{self, LastStop};
use super::pane::Pane;
use crate::config::command::Command;
use crate::formats::plain_text::counted;
use crate::machine::Address;
use crate::session::{Action, Rewind, Session, StepKind};
use crate::ui::guide::{Guide, Hint};
use crate::ui::intent::{Choice, Intent, Item, Menu, PaneId, Reply};
use crate::ui::keyboard::unmodified;
use crate::ui::layout::BORDERS;
use crate::ui::reference;
use crate::ui::view::View;
use crate::ui::widgets::Canvas;
use crate::ui::widgets::areas::{inside, padded, take_bottom, take_top};
use code::Disassembly;

pub(in crate::ui) use data::DataPane;

/// The debugger's letter commands, for terminals that intercept function keys.
pub(in crate::ui) const LETTERS: [(char, Command, &str); 14] = [
    ('s', Command::StepInto, "into"),
    ('n', Command::StepOver, "over"),
    ('b', Command::StepBack, "back"),
    ('c', Command::Pause, "continue"),
    ('o', Command::StepOut, "out"),
    (' ', Command::ToggleBreakpoint, "break"),
    ('w', Command::WatchValue, "watch"),
    ('m', Command::Data, "data"),
    ('f', Command::SourceFiles, "files"),
    ('r', Command::SetRegister, "register"),
    ('a', Command::AddBreakpoint, "break at"),
    ('d', Command::RemoveBreakpoint, "remove"),
    ('v', Command::RunBack, "run back"),
    ('p', Command::Profile, "profile"),
];
const REGISTER_ROWS: u16 = 2;
/// The rule over the details, and two rows for the stop and the calls.
const STOP_ROWS: u16 = 3;
/// The rows reserved for the details, so that the layout stays still as they change.
const MIN_DETAIL_ROWS: u16 = 5;
const MAX_DETAIL_ROWS: u16 = 14;
const MIN_WIDTH: u16 = 36;

#[derive(Default)]
pub(in crate::ui) struct DebuggerPane {
    /// `None` while the source pane shows the code.
    disassembly: Option<Disassembly>,
    /// Whether the user asked for the disassembly of code that has source.
    is_disassembly_chosen: bool,
    /// Whether the data view shows, so that the variables need not be listed here.
    pub has_data_view: bool,
    /// Why the machine stopped.
    reason: Option<String>,
    last_stop: LastStop,
    details_area: Rect,
}

/// Whether the addresses of the source's lines are known.
fn has_lines(session: &Session) -> bool {
    let info = session.debugger().info();
    info.lines.has_code() || !info.sources.code().is_empty()
}

fn command_for(typed: char) -> Reply {
    match LETTERS.iter().find(|(letter, ..)| typed.eq_ignore_ascii_case(letter)) {
        Some(&(_, command, _)) => Reply::with(command),
        None => Reply::Done,
    }
}

impl DebuggerPane {
    pub fn explain_stop(&mut self, reason: Option<String>) {
        self.reason = reason;
    }

    /// Whether the debugger's arrow keys and Enter act on the source pane's lines.
    pub fn selects_source_lines(&self, view: &View) -> bool {
        view.has_focus(PaneId::Debugger) && self.disassembly.is_none()
    }

    /// Returns the height that it needs, or `None` while its disassembly can fill any height.
    pub fn height(&self, view: &View) -> Option<u16> {
        if self.disassembly.is_some() {
            return None;
        }
        let persistent = details::persistent_details(view).len() as u16;
        Some(
            BORDERS
                + REGISTER_ROWS
                + (STOP_ROWS + persistent).clamp(MIN_DETAIL_ROWS, MAX_DETAIL_ROWS),
        )
    }

    /// Returns the lines that go under the rule at the top of `area`. The most important come
    /// first, as the end may not fit. The calls get the rows that the others leave.
    fn details(&self, area: Rect, view: &View) -> Vec<Line<'static>> {
        let mut lines = details::stop_details(self.reason.as_deref(), area.width, view);
        let persistent = details::persistent_details(view);
        let spare_rows =
            usize::from(area.height).saturating_sub(1 + lines.len() + persistent.len());
        lines.extend(details::calls(area.width, spare_rows, view));
        lines.extend(persistent);
        if !self.has_data_view && self.disassembly.is_none() {
            let mut variables = details::variables(view);
            let spare_rows = usize::from(area.height).saturating_sub(1 + lines.len());
            if variables.len() > spare_rows {
                variables.sort_by_key(|&(_, has_changed)| !has_changed);
            }
            lines.extend(variables.into_iter().take(spare_rows).map(|(line, _)| line));
        }
        lines
    }

    fn draw_details(&self, canvas: &mut Canvas, view: &View) {
        let lines = self.details(self.details_area, view);
        // The rule is given up if that makes the details fit, or if there is hardly any room.
        let height = self.details_area.height;
        if lines.len() == usize::from(height) || height <= STOP_ROWS {
            return canvas.lines(self.details_area, lines);
        }
        let caption = match (lines.len() + 1).saturating_sub(self.details_area.height.into()) {
            0 => String::new(),
            hidden => format!("{} out of sight", counted(hidden, "row")),
        };
        canvas.section(self.details_area, &caption, lines);
    }

    fn disassemble_around(&mut self, address: Address, session: &Session) {
        self.disassembly = Some(Disassembly::around(address, self.disassembly, session.machine()));
    }

    /// Goes from the source to the disassembly, or back.
    fn switch_listing(&mut self, session: &Session) {
        self.is_disassembly_chosen = self.disassembly.is_none();
        if self.is_disassembly_chosen {
            let first_code = session.debugger().info().entry_point().map(|it| it.address);
            let pc = session.machine().pc();
            let address = if session.pacer().is_paused() { pc } else { first_code.unwrap_or(pc) };
            self.disassemble_around(address, session);
        } else if has_lines(session) {
            self.disassembly = None;
        }
    }

    fn removal_menu(&self, view: &View) -> Menu {
        let mut items = Vec::new();
        for (index, breakpoint) in view.session.debugger().breakpoints().iter().enumerate() {
            items.push(Item::new(
                breakpoint.to_string(),
                "breakpoint",
                Action::RemoveBreakpoint(index),
            ));
        }
        for watch in view.session.debugger().watches() {
            items.push(Item::new(
                watch.to_string(),
                "watched value",
                Action::RemoveWatch(watch.clone()),
            ));
        }
        Menu::new(Command::RemoveBreakpoint.description(), items)
    }
}

/// Returns the letters while the debugger has the focus, and else the main keys that work anywhere.
fn hints(view: &View) -> Vec<Hint> {
    let mut hints = Vec::new();
    for (letter, command, what) in LETTERS {
        let would_pause = command == Command::Pause && !view.is_paused();
        let hint = view.hint(command, if would_pause { "pause" } else { what });
        if view.has_focus(PaneId::Debugger) {
            hints.push(Hint { keys: KeyCode::Char(letter).to_string(), ..hint });
        } else if matches!(command, Command::StepInto | Command::StepOver | Command::Pause) {
            hints.push(hint);
        }
    }
    hints
}

/// Returns the inside of the box. A narrow one has no padding, so that the registers fit.
fn content(area: Rect) -> Rect {
    if area.width >= MIN_WIDTH + 4 { padded(area) } else { inside(area) }
}

impl Pane for DebuggerPane {
    /// Goes to the program counter whenever the machine has stopped somewhere new. While it runs,
    /// the view holds still, on the source if there is any.
    fn update(&mut self, view: &View) {
        if !view.open_panes.is_open(PaneId::Debugger) {
            self.disassembly = None;
            self.last_stop = LastStop::default();
            return;
        }
        let session = view.session;
        let pc = session.machine().pc();
        let has_stopped = self.last_stop.update(session);
        let has_source = if session.pacer().is_paused() {
            view.current_line().is_some()
                || session.debugger().info().position(session.machine()).is_some()
        } else {
            has_lines(session)
        };
        let shows_nothing = self.disassembly.is_none() && !has_lines(session);
        if has_source && !self.is_disassembly_chosen {
            self.disassembly = None;
        } else if has_stopped || shows_nothing {
            self.disassemble_around(pc, session);
        }
    }

    fn arrange(&mut self, area: Rect, view: &View) {
        let mut rest = content(area);
        take_top(&mut rest, REGISTER_ROWS);
        let half = Rect { height: rest.height / 2, ..rest };
        let details = self.details(half, view).len() as u16;
        self.details_area = match &mut self.disassembly {
            None => rest,
            Some(disassembly) => {
                let rows = (details.max(3) + 1).min(half.height);
                let details_area = take_bottom(&mut rest, rows);
                take_top(&mut rest, 1);
                disassembly.cursor.fit(code::ROWS, rest);
                details_area
            }
        };
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, view: &View) {
        let (session, focused) = (view.session, view.has_focus(PaneId::Debugger));
        let state = if session.pacer().is_paused() { "paused" } else { "running" };
        let staleness = if view.is_assembly_stale() { ", source changed" } else { "" };
        canvas.frame(area, &format!("DEBUG {state}{staleness}"), focused);
        canvas.footer(area, &hints(view));

        let mut rest = content(area);
        let registers = take_top(&mut rest, REGISTER_ROWS);
        canvas.lines(registers, details::registers(view));
        canvas.button(registers, Command::SetRegister);
        self.draw_details(canvas, view);
        if let Some(disassembly) = &self.disassembly {
            if focused {
                canvas.hints_at_the_right(take_top(&mut rest, 1), &listing::hints());
            }
            disassembly.draw(canvas, focused, view);
        }
    }

    fn guide(&self, view: &View) -> Guide {
        let mut hints = hints(view);
        hints.extend([
            Hint::new("Enter", "run to line"),
            Hint::new("Tab", if self.disassembly.is_some() { "source" } else { "disassembly" }),
            Hint::new("Esc", "leave"),
        ]);
        let advice = if view.is_paused() {
            "Paused. The letters are commands."
        } else {
            "Running. Esc gives the keys to the machine."
        };
        Guide { reference: reference::BREAKPOINTS, ..Guide::new("DEBUGGER", advice, hints) }
    }

    fn key(&mut self, key: KeyEvent, view: &View) -> Reply {
        use KeyCode::{Char, Down, End, Enter, Home, PageDown, PageUp, Tab, Up};
        let Some(key) = unmodified(key) else { return Reply::Ignored };
        match key {
            Enter => Reply::with(Command::RunToLine),
            Tab => {
                self.switch_listing(view.session);
                Reply::Done
            }
            Char(typed) => command_for(typed),
            Up | Down | PageUp | PageDown | Home | End => match &mut self.disassembly {
                Some(disassembly) => Reply::done_if(disassembly.cursor.navigate(key)),
                None => Reply::Do(Intent::MoveInSource(key)),
            },
            _ => Reply::Ignored,
        }
    }

    fn mouse(&mut self, event: MouseEvent, view: &View) -> Reply {
        if let Some(Disassembly { cursor, .. }) = &mut self.disassembly
            && cursor.click(event)
            && listing::is_in_margin(event, cursor.area())
        {
            return self.command(Command::ToggleBreakpoint, view);
        }
        Reply::Done
    }

    fn scroll(&mut self, rows: isize, _view: &View) {
        if let Some(disassembly) = &mut self.disassembly {
            disassembly.cursor.move_by(rows);
        }
    }

    fn command(&mut self, command: Command, view: &View) -> Reply {
        if command == Command::RemoveBreakpoint {
            return Reply::Do(Intent::Menu(self.removal_menu(view)));
        }
        let Some(disassembly) = &self.disassembly else { return Reply::Ignored };
        match command {
            Command::StepInto => Reply::with(Action::Step(StepKind::Into)),
            Command::StepOver => Reply::with(Action::Step(StepKind::Over)),
            Command::StepOut => Reply::with(Action::Step(StepKind::Out)),
            Command::StepBack => Reply::with(Choice::Rewind(Rewind::Instruction)),
            _ => listing::command_at(disassembly.selected(view.session.machine()), command, view),
        }
    }
}
