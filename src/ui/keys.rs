//! Where a key goes: to an overlay, to a command, to the focused pane, or to the machine.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use super::app::{App, Focus};
use crate::config::Backspace;
use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::macros::player::Pace;
use crate::session::Action;

const ESC: u8 = 0x1B;
/// Nobody types this many keys between two reads, so they are a paste that came without brackets.
const SHORTEST_BURST: usize = 4;

#[derive(Default)]
pub(super) struct Keyboard {
    /// Whether the next key goes to the machine whatever it is bound to.
    pub sends_next: bool,
    is_burst: bool,
    after_return: bool,
}

impl App {
    pub fn handle(&mut self, events: Vec<Event>) {
        self.keyboard.is_burst =
            events.iter().filter(|event| event.is_key()).count() >= SHORTEST_BURST;
        for event in events {
            match event {
                Event::Key(key) => self.key(key),
                Event::Paste(text) => self.paste(text),
                Event::Mouse(mouse) => self.mouse(mouse),
                Event::Resize(..) | Event::FocusGained | Event::FocusLost => {}
            }
        }
        self.answer_input();
    }

    fn paste(&mut self, text: String) {
        if let Some(overlay) = &mut self.overlay {
            overlay.paste(&text);
        } else {
            (self.focus, self.screen.scrolled_back) = (Focus::Machine, 0);
            self.perform(Action::Type(text));
        }
    }

    fn key(&mut self, key: KeyEvent) {
        self.messages.dismiss_alerts();
        let after_return =
            std::mem::replace(&mut self.keyboard.after_return, key.code == KeyCode::Enter);
        if std::mem::take(&mut self.keyboard.sends_next) {
            self.messages.clear();
            let code = if key.code == KeyCode::Backspace { Some(0x7F) } else { self.code_for(key) };
            if let Some(code) = code {
                self.perform(Action::Key(code));
            }
            return;
        }
        let binding = self.config.keymap.binding(key).cloned();
        let is_line_feed = key == KeyEvent::new(KeyCode::Char('j'), KeyModifiers::CONTROL);
        // Windows reports AltGr, which makes characters such as @, as Ctrl and Alt together.
        let is_alt_gr =
            cfg!(windows) && key.modifiers.contains(KeyModifiers::CONTROL | KeyModifiers::ALT);
        match binding {
            None if is_alt_gr => self.key(key.code.into()),
            // Some terminals send $08 for Backspace.
            None if key == KeyEvent::new(KeyCode::Char('h'), KeyModifiers::CONTROL) => {
                self.key(KeyCode::Backspace.into())
            }
            None if is_line_feed && after_return => {}
            None if is_line_feed => {
                self.key(KeyCode::Enter.into());
                self.keyboard.after_return = false;
            }
            // Esc and a quick key arrive as Alt and that key.
            None if key.modifiers.contains(KeyModifiers::ALT) => {
                self.key(KeyCode::Esc.into());
                self.key(KeyEvent::new(key.code, key.modifiers - KeyModifiers::ALT));
            }
            Some(Binding::Command(command @ (Command::Quit | Command::Suspend))) => {
                self.run(command)
            }
            _ if self.overlay.is_some() && self.overlay_key(key, binding.as_ref()) => {}
            _ if key.modifiers - KeyModifiers::SHIFT == KeyModifiers::NONE
                && self.pane_key(key.code) => {}
            Some(Binding::Command(command)) => self.run(command),
            Some(Binding::Macro(name)) => self.play(&name, Pace::Recorded),
            None if self.focus == Focus::Machine => self.machine_key(key),
            None => {}
        }
    }

    /// Returns whether the focused pane had a use for the key.
    pub fn pane_key(&mut self, code: KeyCode) -> bool {
        let used = match self.focus {
            Focus::Machine => return false,
            Focus::Map => self.map_key(code),
            Focus::Symbols => self.symbols_key(code),
            Focus::Debugger => self.debugger_key(code),
            Focus::Hex => self.hex_key(code),
        };
        if !used && code == KeyCode::Esc {
            self.focus = Focus::Machine;
        }
        used || code == KeyCode::Esc
    }

    fn machine_key(&mut self, key: KeyEvent) {
        let action = match (self.code_for(key), key.code) {
            // A paste has its line ends made regular here already.
            (Some(b'\r'), _) if self.keyboard.is_burst => Action::Type("\n".to_owned()),
            (Some(code), _) if self.keyboard.is_burst => Action::Type(char::from(code).into()),
            (Some(code), _) => Action::Key(code),
            (None, KeyCode::Char(character)) if !character.is_ascii() => {
                Action::Type(character.into())
            }
            (None, _) => return,
        };
        self.screen.scrolled_back = 0;
        self.perform(action);
    }

    fn code_for(&self, key: KeyEvent) -> Option<u8> {
        Some(match key.code {
            KeyCode::Enter => b'\r',
            KeyCode::Tab => b'\t',
            KeyCode::Esc => ESC,
            KeyCode::Delete => 0x7F,
            KeyCode::Backspace => match self.config.backspace {
                Backspace::Auto => self.session.rub_out_key(),
                Backspace::Code08 => 0x08,
                Backspace::Underscore => b'_',
            },
            KeyCode::Char(character) if key.modifiers.contains(KeyModifiers::CONTROL) => {
                match character {
                    // crossterm names $1C to $1F after the digit keys that also send them.
                    '4'..='7' => character as u8 - b'4' + 0x1C,
                    ' ' | '@'..='~' => character as u8 & 0x1F,
                    _ => return None,
                }
            }
            KeyCode::Char(character) => u8::try_from(character).ok().filter(u8::is_ascii)?,
            _ => return None,
        })
    }
}
