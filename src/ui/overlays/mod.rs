//! What opens over the workstation and has the keyboard until it closes.

pub(super) mod help;
pub(super) mod picker;
pub(super) mod prompt;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::Rect;

use super::app::App;
use super::widgets::Canvas;
use crate::config::command::Command;
use crate::config::keymap::{Binding, Keymap};
use crate::formats::plain_text;
use help::Help;
use picker::Picker;
use prompt::Prompt;

pub(super) enum Overlay {
    Help(Help),
    Picker(Picker),
    Prompt(Prompt),
}

impl Overlay {
    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect, keymap: &Keymap) {
        match self {
            Self::Help(help) => help.draw(canvas, area, keymap),
            Self::Picker(picker) => picker.draw(canvas, area),
            Self::Prompt(prompt) => prompt.draw(canvas, area),
        }
    }

    pub fn paste(&mut self, text: &str) {
        let line = plain_text::excerpt(text.trim().lines().next().unwrap_or_default(), 4096);
        self.edit(|field| field.push_str(&line));
    }

    fn edit(&mut self, change: impl FnOnce(&mut String)) {
        match self {
            Self::Help(_) => {}
            Self::Picker(picker) => picker.edit(change),
            Self::Prompt(prompt) => prompt.edit(change),
        }
    }
}

impl App {
    /// Returns whether the key is dealt with. One that is bound to a command closes the overlay
    /// and is left for that command, unless it is the key that opens this one.
    pub(super) fn overlay_key(&mut self, key: KeyEvent, binding: Option<&Binding>) -> bool {
        let Some(mut overlay) = self.overlay.take() else { return false };
        let control = key.modifiers.contains(KeyModifiers::CONTROL);
        match (key.code, &mut overlay) {
            (KeyCode::Esc, _) | (KeyCode::Enter | KeyCode::Char('q'), Overlay::Help(_)) => {
                return true;
            }
            (KeyCode::Char('c'), _) if control => return true,
            (KeyCode::Char('u'), Overlay::Picker(_) | Overlay::Prompt(_)) if control => {
                overlay.edit(String::clear)
            }
            (KeyCode::Char('h'), _) if control => overlay.edit(|field| _ = field.pop()),
            (KeyCode::Backspace, _) => overlay.edit(|field| _ = field.pop()),
            (KeyCode::Char(character), _) if !control && binding.is_none() => {
                overlay.edit(|field| field.push(character))
            }
            (KeyCode::Enter, Overlay::Picker(picker)) => {
                if let Some(choice) = picker.choice() {
                    self.choose(choice);
                    return true;
                }
            }
            (KeyCode::Enter, Overlay::Prompt(prompt)) => {
                match self.answer(prompt.question.clone(), prompt.answer()) {
                    Ok(()) => return true,
                    Err(why) => prompt.complaint = Some(why),
                }
            }
            (code, overlay) => {
                let (used, opener) = match overlay {
                    Overlay::Help(help) => (help.key(code), Command::Help),
                    Overlay::Picker(picker) => (picker.cursor.navigate(code), Command::Palette),
                    Overlay::Prompt(_) => (false, Command::Cancel),
                };
                if let Some(binding) = binding.filter(|_| !used) {
                    return *binding == Binding::Command(opener);
                }
            }
        }
        self.overlay = Some(overlay);
        true
    }
}
