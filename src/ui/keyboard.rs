//! Normalises the different ways in which terminals and systems report the same keys.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use crate::config::keymap::Keymap;
use crate::machine::ascii::{DELETE, ESCAPE, RETURN};

/// Nobody types this many keys between two reads, so they must be an unbracketed paste.
const MIN_BURST: usize = 4;
const MIN_PASTED_LINES: usize = 2;
const LINE_FEED: KeyEvent = KeyEvent::new(KeyCode::Char('j'), KeyModifiers::CONTROL);
/// Some terminals send $08 for Backspace.
const CTRL_H: KeyEvent = KeyEvent::new(KeyCode::Char('h'), KeyModifiers::CONTROL);

#[derive(Default)]
pub(super) struct Keyboard {
    after_return: bool,
}

impl Keyboard {
    /// Returns the keys that the user meant by `key`. A key with a binding is left unchanged.
    pub fn read(&mut self, key: KeyEvent, keymap: &Keymap) -> Vec<KeyEvent> {
        let after_return = std::mem::replace(&mut self.after_return, key.code == KeyCode::Enter);
        // Windows reports AltGr, which makes characters such as @, as Ctrl and Alt together.
        let is_alt_gr =
            cfg!(windows) && key.modifiers.contains(KeyModifiers::CONTROL | KeyModifiers::ALT);
        let can_follow_esc = matches!(key.code, KeyCode::Char(_) | KeyCode::Enter | KeyCode::Tab);
        if keymap.binding(key).is_some() {
            vec![key]
        } else if is_alt_gr {
            vec![key.code.into()]
        } else if key == CTRL_H {
            vec![KeyCode::Backspace.into()]
        } else if key == LINE_FEED {
            if after_return { Vec::new() } else { vec![KeyCode::Enter.into()] }
        } else if key.modifiers.contains(KeyModifiers::ALT) && can_follow_esc {
            // Esc and a quick key arrive as Alt and that key.
            let second = KeyEvent::new(key.code, key.modifiers - KeyModifiers::ALT);
            let mut keys = self.read(second, keymap);
            keys.insert(0, KeyCode::Esc.into());
            keys
        } else {
            vec![key]
        }
    }

    /// Returns `events` as text if they are several lines, and so must be an unbracketed paste.
    pub fn read_paste(&mut self, events: &[Event], keymap: &Keymap) -> Option<String> {
        let mut trial = Self { after_return: self.after_return };
        let mut text = String::new();
        for event in events {
            for key in trial.read(event.as_key_event()?, keymap) {
                text.push(match unmodified(key)? {
                    KeyCode::Char(character) => character,
                    KeyCode::Enter => '\n',
                    KeyCode::Tab => '\t',
                    _ => return None,
                });
            }
        }
        if text.matches('\n').count() < MIN_PASTED_LINES {
            return None;
        }
        *self = trial;
        Some(text)
    }
}

/// Translates the many ways in which terminals send a movement or deletion by word into the one
/// that the source pane and the text fields know. A key that the user has bound is left unchanged.
pub(super) fn word_key(key: KeyEvent, keymap: &Keymap, is_burst: bool) -> KeyEvent {
    use KeyCode::{Backspace, Char, Delete, Left, Right};
    const ALT: KeyModifiers = KeyModifiers::ALT;
    const CONTROL: KeyModifiers = KeyModifiers::CONTROL;
    match (key.code, key.modifiers) {
        _ if keymap.is_configured(key) => key,
        (Char('b') | Left, ALT) => KeyEvent::new(Left, CONTROL),
        (Char('f') | Right, ALT) => KeyEvent::new(Right, CONTROL),
        // In a burst, this is more likely Esc followed by KRUSADER's `D` command.
        (Char('d'), ALT) if !is_burst || keymap.is_in_vs_code => KeyEvent::new(Delete, CONTROL),
        (Char('w'), CONTROL) if keymap.is_in_vs_code => KeyEvent::new(Backspace, ALT),
        (Backspace, CONTROL) => KeyEvent::new(Backspace, ALT),
        _ => key,
    }
}

/// Whether `key` is one of the editor's that does something else outside it, such as undo, which
/// suspends k1 there, and replace, which resets the machine. Ctrl+C must still stop a program,
/// and Ctrl+D and Ctrl+T would change the text of someone who wants the debugger or a theme.
pub(super) fn is_risky_outside_editor(key: KeyEvent) -> bool {
    match (key.code, key.modifiers) {
        (KeyCode::Char(letter), KeyModifiers::CONTROL) => "zyrvfl7/".contains(letter),
        (code, modifiers) => code == KeyCode::F(2) && modifiers.is_empty(),
    }
}

pub(super) fn is_burst(events: &[Event]) -> bool {
    events.iter().filter(|event| event.is_key()).count() >= MIN_BURST
}

/// Whether Ctrl or Alt is held, which makes the arrows and the delete keys act on words.
pub(super) fn goes_by_words(key: KeyEvent) -> bool {
    unmodified(key).is_none()
}

/// Returns the key's code if it was pressed with neither Ctrl nor Alt.
pub(super) fn unmodified(key: KeyEvent) -> Option<KeyCode> {
    (key.modifiers - KeyModifiers::SHIFT).is_empty().then_some(key.code)
}

/// Returns the code that an ASCII keyboard sends for `key`.
pub(super) fn ascii(key: KeyEvent) -> Option<u8> {
    let has_control = key.modifiers.contains(KeyModifiers::CONTROL);
    match key.code {
        KeyCode::Enter => Some(RETURN),
        KeyCode::Tab => Some(b'\t'),
        KeyCode::Esc => Some(ESCAPE),
        KeyCode::Backspace | KeyCode::Delete => Some(DELETE),
        // $1C to $1F are named after the digit keys that also send them.
        KeyCode::Char(digit @ '4'..='7') if has_control => Some(digit as u8 - b'4' + 0x1C),
        // Windows reports Ctrl+_ as the unshifted key.
        KeyCode::Char('-') if has_control => Some(0x1F),
        KeyCode::Char(letter @ (' ' | '@'..='~')) if has_control => Some(letter as u8 & 0x1F),
        KeyCode::Char(character) if character.is_ascii() && !has_control => Some(character as u8),
        _ => None,
    }
}
