//! The mouse. Each frame lists what can be clicked, and a click does what a key would.

use crossterm::event::{KeyCode, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::app::{App, Focus};
use super::overlays::Overlay;
use crate::config::command::Command;
use crate::machine::Address;

const ROWS_PER_NOTCH: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    Pane(Focus),
    Row(Focus, usize),
    /// The margin of a row in the debugger.
    Margin(usize),
    Byte(Address),
    Command(Command),
    Overlay,
    OverlayRow(usize),
}

impl App {
    pub fn mouse(&mut self, event: MouseEvent) {
        let at = Position::new(event.column, event.row);
        // What was drawn last lies on top.
        let target =
            self.targets.iter().rfind(|(area, _)| area.contains(at)).map(|&(_, target)| target);
        match event.kind {
            MouseEventKind::Down(MouseButton::Left) => self.click(target),
            MouseEventKind::ScrollUp => self.wheel(target, KeyCode::Up),
            MouseEventKind::ScrollDown => self.wheel(target, KeyCode::Down),
            _ => {}
        }
    }

    fn click(&mut self, target: Option<Target>) {
        self.messages.dismiss_alerts();
        match (target, &mut self.overlay) {
            (Some(Target::OverlayRow(row)), Some(Overlay::Picker(picker))) => {
                picker.cursor.selected = row;
                self.overlay_key(KeyCode::Enter.into(), None);
            }
            (Some(Target::Overlay | Target::OverlayRow(_)), _) | (None, None) => {}
            (_, Some(_)) => self.overlay = None,
            (Some(Target::Command(command)), None) => self.run(command),
            (Some(Target::Pane(pane)), None) => self.focus = pane,
            (Some(Target::Row(pane, row)), None) => {
                self.focus = pane;
                match pane {
                    Focus::Map => self.map.selected = row,
                    Focus::Symbols => self.symbols.cursor.selected = row,
                    _ => return self.debugger.cursor.selected = row,
                }
                self.pane_key(KeyCode::Enter);
            }
            (Some(Target::Margin(row)), None) => {
                self.debugger.cursor.selected = row;
                self.run(Command::ToggleBreakpoint);
            }
            (Some(Target::Byte(address)), None) => self.show_memory(address),
        }
    }

    fn wheel(&mut self, target: Option<Target>, arrow: KeyCode) {
        let pane = match target {
            Some(Target::Pane(pane) | Target::Row(pane, _)) => pane,
            Some(Target::Margin(_)) => Focus::Debugger,
            Some(Target::Byte(_)) => Focus::Hex,
            _ => Focus::Machine,
        };
        for _ in 0..ROWS_PER_NOTCH {
            if self.overlay.is_some() {
                self.overlay_key(arrow.into(), None);
            } else if pane == Focus::Machine {
                self.scroll_back(if arrow == KeyCode::Up { 1 } else { -1 });
            } else {
                // Scrolling a pane leaves the keyboard where it was.
                let focus = std::mem::replace(&mut self.focus, pane);
                self.pane_key(arrow);
                self.focus = focus;
            }
        }
    }
}
