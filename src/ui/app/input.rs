//! Routes a key, a paste or a click: to the overlay, else the focused pane, else the keymap.

use std::time::Instant;

use crossterm::event::{Event, KeyCode, KeyEvent, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::App;
use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::machine::Cycles;
use crate::macros::player::Pace;
use crate::session::{Action, Reader, Until};
use crate::ui::intent::{Choice, Intent, PaneId, Reply};
use crate::ui::keyboard;
use crate::ui::panes::screen::paste::split_off_command;
use crate::ui::widgets::Target;

/// KRUSADER has echoed the keys before a paste within this time.
const ECHO_TIMEOUT: Cycles = Cycles(2_000_000);
const ROWS_PER_NOTCH: isize = 3;

impl App {
    /// Handles a batch of events that arrived together.
    pub(super) fn handle(&mut self, mut events: Vec<Event>) {
        let takes_text = matches!(self.state.open_panes.focus(), PaneId::Machine | PaneId::Source);
        if takes_text
            && self.overlay.is_none()
            && self.state.tour.is_none()
            && !self.sends_next_key
            && let Some(text) = self.keyboard.read_paste(&events, &self.state.config.keymap)
        {
            events = vec![Event::Paste(text)];
        }
        self.state.is_burst = keyboard::is_burst(&events);
        for event in events {
            match event {
                _ if self.task.is_some() => self.buffer_or_cancel(vec![event]),
                Event::Key(key) => self.key_pressed(key),
                _ if self.state.tour.is_some() => {}
                Event::Paste(text) => self.pasted(&text),
                Event::Mouse(event) => self.mouse(event),
                Event::Resize(..) | Event::FocusGained | Event::FocusLost => {}
            }
        }
        let stop = if self.task.is_none() { self.state.session.run_ahead() } else { None };
        self.after_running(stop);
        self.clock.note_input(Instant::now());
    }

    /// Buffers input until the running task ends, unless it is a key that cancels the task.
    pub(super) fn buffer_or_cancel(&mut self, events: Vec<Event>) {
        for event in events {
            let key =
                event.as_key_event().filter(|_| self.task.as_ref().is_some_and(|it| it.can_cancel));
            let binding = key.and_then(|key| self.state.config.keymap.binding(key));
            let quits = binding == Some(&Binding::Command(Command::Quit));
            let cancels = binding == Some(&Binding::Command(Command::Cancel))
                || key.is_some_and(|key| key.code == KeyCode::Esc);
            if cancels || quits {
                self.task = None;
                self.buffered_events.clear();
                self.state.messages.say("Cancelled");
                self.clock.request_frame();
            }
            if !cancels {
                self.buffered_events.push(event);
            }
        }
    }

    fn key_pressed(&mut self, mut key: KeyEvent) {
        self.dismiss_messages();
        if std::mem::take(&mut self.sends_next_key) {
            self.state.messages.clear();
            if let Some(code) = keyboard::ascii(key) {
                self.run(Action::Key(code));
            }
            return;
        }
        if self.overlay.is_some() || self.state.open_panes.focus() == PaneId::Source {
            key = keyboard::word_key(key, &self.state.config.keymap, self.state.is_burst);
        }
        for key in self.keyboard.read(key, &self.state.config.keymap) {
            if self.state.tour.is_some() {
                self.key_in_tour(key);
            } else {
                let intent = self.intent_for(key);
                self.run(intent);
            }
        }
    }

    /// Keys never reach the tour's machine. A command that concerns the user's work ends the tour.
    fn key_in_tour(&mut self, key: KeyEvent) {
        use Command::{Cancel, Pause, Render, StepBack, StepInto, StepOver, Suspend, Tour};
        let Some(binding) = self.state.config.keymap.binding(key).cloned() else {
            match key.code {
                KeyCode::Enter | KeyCode::Char(' ') | KeyCode::Right => self.advance_tour(),
                KeyCode::Esc => self.leave_tour(),
                _ => {}
            }
            return;
        };
        match binding {
            Binding::Command(Pause) => self.advance_tour(),
            Binding::Command(Cancel | Tour) => self.leave_tour(),
            Binding::Command(command @ (StepInto | StepOver | StepBack | Render | Suspend)) => {
                self.run(command)
            }
            _ => {
                self.leave_tour();
                let intent = self.intent_for(key);
                self.run(intent);
            }
        }
    }

    fn intent_for(&mut self, key: KeyEvent) -> Intent {
        let is_habit =
            keyboard::is_risky_outside_editor(key) && !self.state.config.keymap.is_configured(key);
        if self.has_left_editor && is_habit && self.overlay.is_none() {
            self.run(Intent::Focus(PaneId::Source));
        }
        let view = self.state.view();
        let bound = match view.config.keymap.binding(key) {
            Some(Binding::Command(Command::Quit)) => return Command::Quit.into(),
            Some(Binding::Command(command)) => Some(Intent::Command(*command)),
            Some(Binding::Macro(name)) => Some(Choice::Macro(name.clone(), Pace::Recorded).into()),
            None => None,
        };
        if let Some(overlay) = &mut self.overlay {
            return match (overlay.key(key, &view), bound) {
                (Reply::Do(intent), _) => intent,
                (Reply::Ignored, Some(Intent::Command(Command::Suspend))) => {
                    Command::Suspend.into()
                }
                (Reply::Ignored, Some(bound)) => Intent::CloseOverlay.then(bound),
                (Reply::Ignored | Reply::Done, _) => Intent::Nothing,
            };
        }
        match self.panes.get_mut(view.open_panes.focus()).key(key, &view) {
            Reply::Do(intent) => intent,
            Reply::Done => Intent::Nothing,
            Reply::Ignored if key.code == KeyCode::Esc => Intent::Focus(PaneId::Machine),
            Reply::Ignored => bound.unwrap_or(Intent::Nothing),
        }
    }

    /// Normalises a paste's line ends to LF, and delivers it.
    fn pasted(&mut self, text: &str) {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let is_for_machine =
            self.overlay.is_none() && self.state.open_panes.focus() == PaneId::Machine;
        if is_for_machine && let Some((command, source)) = split_off_command(&text) {
            self.paste(command);
            self.paste(source);
        } else {
            self.paste(&text);
        }
    }

    /// A paste that the focused pane ignores goes to the machine.
    fn paste(&mut self, text: &str) {
        if let Some(overlay) = &mut self.overlay {
            return overlay.paste(text);
        }
        // Where source goes depends on the keys before it, which KRUSADER may still be echoing.
        let session = &self.state.session;
        if matches!(session.board().reader(), Reader::Krusader(_))
            && !session.pacer().is_paused()
            && !session.playback().is_playing()
        {
            self.fast_forward(ECHO_TIMEOUT, Until::KeyWanted);
        }
        let view = self.state.view();
        let reply = match self.panes.get_mut(view.open_panes.focus()).paste(text, &view) {
            Reply::Ignored => self.panes.get_mut(PaneId::Machine).paste(text, &view),
            reply => reply,
        };
        self.run_reply(reply);
    }

    fn mouse(&mut self, event: MouseEvent) {
        match event.kind {
            MouseEventKind::ScrollUp => self.wheel(event, -ROWS_PER_NOTCH),
            MouseEventKind::ScrollDown => self.wheel(event, ROWS_PER_NOTCH),
            MouseEventKind::Down(MouseButton::Left) => self.click(event),
            MouseEventKind::Drag(_) | MouseEventKind::Up(_) if self.overlay.is_none() => {
                self.send_mouse_to(self.state.open_panes.focus(), event);
            }
            _ => {}
        }
    }

    fn click(&mut self, event: MouseEvent) {
        self.dismiss_messages();
        if let Some(overlay) = &mut self.overlay {
            let is_inside = overlay.area().contains(Position::new(event.column, event.row));
            let reply =
                if is_inside { overlay.click(event) } else { Reply::Do(Intent::CloseOverlay) };
            return self.run_reply(reply);
        }
        let target = self.targets_under(event).next().cloned();
        match target {
            Some(Target::Button(intent)) => self.run(intent),
            Some(Target::Pane(pane)) => {
                self.run(Intent::Focus(pane));
                self.send_mouse_to(pane, event);
            }
            None => {}
        }
    }

    fn send_mouse_to(&mut self, pane: PaneId, event: MouseEvent) {
        let reply = self.panes.get_mut(pane).mouse(event, &self.state.view());
        self.run_reply(reply);
    }

    /// Scrolling a pane does not move the focus.
    fn wheel(&mut self, event: MouseEvent, rows: isize) {
        if let Some(overlay) = &mut self.overlay {
            return overlay.scroll(rows);
        }
        let pane = self.targets_under(event).find_map(|target| match target {
            Target::Pane(pane) => Some(*pane),
            Target::Button(_) => None,
        });
        self.panes.get_mut(pane.unwrap_or(PaneId::Machine)).scroll(rows, &self.state.view());
    }

    /// Returns what lies under the pointer, topmost first.
    fn targets_under(&self, event: MouseEvent) -> impl Iterator<Item = &Target> {
        let at = Position::new(event.column, event.row);
        let under = self.targets.iter().rev().filter(move |(area, _)| area.contains(at));
        under.map(|(_, target)| target)
    }

    fn run_reply(&mut self, reply: Reply) {
        if let Reply::Do(intent) = reply {
            self.run(intent);
        }
    }

    fn dismiss_messages(&mut self) {
        self.state.messages.dismiss_alerts();
        if self.panes.banner.holds_info() && self.state.tour.is_none() {
            self.state.messages.dismiss_info();
        }
    }
}
