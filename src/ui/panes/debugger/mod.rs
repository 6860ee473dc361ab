//! The debug view: registers, the code around the program counter, calls and watched values.

mod code;
mod state;

use crossterm::event::KeyCode;
use ratatui::layout::Rect;

use crate::config::command::Command;
use crate::machine::{Address, Cycles};
use crate::ui::app::{App, Focus};
use crate::ui::mouse::Target;
use crate::ui::widgets::{Canvas, Cursor};
use code::Listing;

pub(in crate::ui) use code::Place;

/// The letters that work while the debugger has the focus, for terminals that keep function keys.
pub(in crate::ui) const LETTERS: [(char, Command); 12] = [
    ('s', Command::StepInto),
    ('n', Command::StepOver),
    ('o', Command::StepOut),
    ('b', Command::StepBack),
    ('c', Command::Pause),
    ('v', Command::RunBack),
    (' ', Command::ToggleBreakpoint),
    ('a', Command::AddBreakpoint),
    ('d', Command::RemoveBreakpoint),
    ('w', Command::WatchValue),
    ('r', Command::SetRegister),
    ('p', Command::Profile),
];

#[derive(Default)]
pub(in crate::ui) struct DebugPane {
    pub is_open: bool,
    pub cursor: Cursor,
    /// Labels or addresses.
    pub watched: Vec<String>,
    /// Why the machine stopped.
    pub reason: Option<String>,
    listing: Listing,
    /// Where and when the machine stood when the view last went to it.
    followed: Option<(Address, Cycles)>,
}

impl App {
    pub(in crate::ui) fn debugger_key(&mut self, key: KeyCode) -> bool {
        let by_letter = LETTERS
            .iter()
            .find(|(letter, _)| key.as_char().is_some_and(|it| it.eq_ignore_ascii_case(letter)));
        match (key, by_letter) {
            (KeyCode::Enter, _) => self.run(Command::RunToLine),
            (KeyCode::Tab, _) => self.debugger.switch_listing(&self.session),
            (_, Some(&(_, command))) => self.run(command),
            _ => return self.debugger.cursor.navigate(key),
        }
        true
    }
}

pub(in crate::ui) fn draw(canvas: &mut Canvas, area: Rect, app: &mut App) {
    let (session, pane, focused) = (&app.session, &mut app.debugger, app.focus == Focus::Debugger);
    pane.follow(session);
    let title = match (session.is_paused(), session.is_assembly_stale()) {
        (true, false) => "DEBUG paused",
        (true, true) => "DEBUG paused, source changed",
        (false, false) => "DEBUG running",
        (false, true) => "DEBUG running, source changed",
    };
    let inside = canvas.frame(area, title, focused);
    let hint = |command| app.config.keymap.hint(command);
    canvas.footer(
        area,
        &if focused {
            "s into  n over  b back  c go".to_owned()
        } else {
            format!(
                "{} into  {} over  {} go",
                hint(Command::StepInto),
                hint(Command::StepOver),
                hint(Command::Pause)
            )
        },
    );

    let registers = state::registers(session, &canvas.styles);
    let top = Rect { height: inside.height.min(registers.len() as u16), ..inside };
    canvas.targets.push((top, Target::Command(Command::SetRegister)));
    canvas.lines(top, registers);
    let rest = Rect { y: top.bottom(), height: inside.height - top.height, ..inside };
    let mut details = state::details(pane, session, &canvas.styles, rest.width);
    details.truncate((rest.height / 2).into());
    let rest = canvas.below(rest, details);
    code::draw(canvas, rest, pane, session, focused);
}
