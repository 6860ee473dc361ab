//! Key bindings for commands and macros. Keys without a binding go to the machine.

use std::fmt;
use std::str::FromStr;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use strum::VariantArray;

use super::command::{Command, EDITOR_KEYS};

const MODIFIERS: [(&str, KeyModifiers); 3] =
    [("Ctrl", KeyModifiers::CONTROL), ("Alt", KeyModifiers::ALT), ("Shift", KeyModifiers::SHIFT)];
const NAMED_KEYS: [(&str, KeyCode); 11] = [
    ("Up", KeyCode::Up),
    ("Down", KeyCode::Down),
    ("Left", KeyCode::Left),
    ("Right", KeyCode::Right),
    ("Home", KeyCode::Home),
    ("End", KeyCode::End),
    ("PageUp", KeyCode::PageUp),
    ("PageDown", KeyCode::PageDown),
    ("Insert", KeyCode::Insert),
    ("Delete", KeyCode::Delete),
    ("Space", KeyCode::Char(' ')),
];

/// VS Code keeps the first three for itself, and sends the last for Ctrl+Backspace.
const UNUSABLE_IN_VS_CODE: [Key; 4] = [
    Key { code: KeyCode::F(1), modifiers: KeyModifiers::NONE },
    Key { code: KeyCode::Char('p'), modifiers: KeyModifiers::CONTROL },
    Key { code: KeyCode::Char('q'), modifiers: KeyModifiers::CONTROL },
    Key { code: KeyCode::Char('w'), modifiers: KeyModifiers::CONTROL },
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key {
    code: KeyCode,
    modifiers: KeyModifiers,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum KeyError {
    #[error(
        "{0:?} is not a key: use f1 to f24, up, down, left, right, home, end, pageup, pagedown, \
         insert, delete, space or a character, after any of ctrl+, alt+ and shift+"
    )]
    Unknown(String),
    #[error(
        "{0:?} is a key that the machine needs; add ctrl+ or alt+, and avoid ctrl+i and ctrl+m"
    )]
    Needed(String),
    #[error("{0} is already bound to {1}")]
    Taken(Key, Binding),
}

impl From<KeyEvent> for Key {
    fn from(KeyEvent { code, modifiers, .. }: KeyEvent) -> Self {
        match code {
            // Ctrl+7, Ctrl+/ and Ctrl+_ all send $1F, which arrives as the first of them.
            KeyCode::Char('7' | '/') if modifiers == KeyModifiers::CONTROL => {
                Self { code: KeyCode::Char('_'), modifiers }
            }
            // The Windows console reports the unshifted key: `-` for `_`, and in some layouts `7`
            // for `/`.
            KeyCode::Char('-' | '7' | '/')
                if modifiers == KeyModifiers::CONTROL | KeyModifiers::SHIFT =>
            {
                Self { code: KeyCode::Char('_'), modifiers: KeyModifiers::CONTROL }
            }
            KeyCode::Char(character) => Self {
                code: KeyCode::Char(character.to_ascii_lowercase()),
                modifiers: modifiers - KeyModifiers::SHIFT,
            },
            _ => Self { code, modifiers },
        }
    }
}

impl FromStr for Key {
    type Err = KeyError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let unknown = || KeyError::Unknown(text.to_owned());
        let (mut name, mut modifiers) = (text.trim(), KeyModifiers::NONE);
        while let Some((prefix, rest)) = name.split_once(['+', '-']).filter(|it| !it.0.is_empty()) {
            modifiers |= find(&MODIFIERS, prefix).ok_or_else(unknown)?;
            name = rest.trim_start();
        }
        let function = name.strip_prefix(['f', 'F']).and_then(|number| number.parse().ok());
        let code = find(&NAMED_KEYS, name)
            .or(function.filter(|number| (1..=24).contains(number)).map(KeyCode::F))
            .or(name.parse().ok().map(KeyCode::Char))
            .ok_or_else(unknown)?;
        let key = Self::from(KeyEvent::new(code, modifiers));
        match (key.code, key.modifiers) {
            (KeyCode::Char(_), KeyModifiers::NONE)
            | (KeyCode::Char('i' | 'm'), KeyModifiers::CONTROL) => {
                Err(KeyError::Needed(text.to_owned()))
            }
            _ => Ok(key),
        }
    }
}

fn find<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim())).map(|&(_, value)| value)
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (name, _) in MODIFIERS.iter().filter(|it| self.modifiers.contains(it.1)) {
            write!(f, "{name}+")?;
        }
        match NAMED_KEYS.iter().find(|it| it.1 == self.code) {
            Some((name, _)) => f.write_str(name),
            None => f.write_str(&self.code.to_string().to_ascii_uppercase()),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, strum::Display)]
pub(crate) enum Binding {
    #[strum(to_string = "{0}")]
    Command(Command),
    #[strum(to_string = "the macro {0}")]
    Macro(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Keymap {
    defaults: Vec<(Key, Binding)>,
    configured: Vec<(Key, Binding)>,
    /// Whether k1 runs in VS Code's terminal, where hints must name keys that work there.
    pub is_in_vs_code: bool,
}

impl Default for Keymap {
    fn default() -> Self {
        let bindings = Command::VARIANTS.iter().flat_map(|&command| {
            let keys = command.default_keys().iter();
            keys.map(move |key| {
                (key.parse().expect("a default key is well formed"), Binding::Command(command))
            })
        });
        Self { defaults: bindings.collect(), configured: Vec::new(), is_in_vs_code: false }
    }
}

impl Keymap {
    /// Gives `binding` exactly these keys, taking them from any command that had them by default.
    pub fn rebind(&mut self, binding: &Binding, keys: &[String]) -> Result<(), KeyError> {
        self.defaults.retain(|(_, bound)| bound != binding);
        for key in keys.iter().filter(|key| !key.is_empty()) {
            let key: Key = key.parse()?;
            if let Some((_, other)) = self.configured.iter().find(|it| it.0 == key) {
                return Err(KeyError::Taken(key, other.clone()));
            }
            self.defaults.retain(|(default, _)| *default != key);
            self.configured.push((key, binding.clone()));
        }
        Ok(())
    }

    pub fn bindings(&self) -> impl Iterator<Item = &(Key, Binding)> {
        self.defaults.iter().chain(&self.configured)
    }

    pub fn binding(&self, event: KeyEvent) -> Option<&Binding> {
        self.bindings().find(|(key, _)| *key == event.into()).map(|(_, binding)| binding)
    }

    /// Returns the command that `event` has in the editor, in place of its usual one.
    pub fn editor_command(&self, event: KeyEvent) -> Option<Command> {
        let is_it =
            |(_, key): &(Command, &str)| key.parse::<Key>().is_ok_and(|key| key == event.into());
        EDITOR_KEYS
            .into_iter()
            .find(is_it)
            .map(|(command, _)| command)
            .filter(|_| !self.is_configured(event))
    }

    /// Returns the key that `command` has in the editor.
    pub fn editor_key(&self, command: Command) -> Option<String> {
        let key: Key = EDITOR_KEYS.into_iter().find(|it| it.0 == command)?.1.parse().ok()?;
        // The terminal sends one code for both, and editors call it by the slash.
        self.configured.iter().all(|it| it.0 != key).then(|| key.to_string().replace('_', "/"))
    }

    /// Whether the config file binds this key.
    pub fn is_configured(&self, event: KeyEvent) -> bool {
        self.configured.iter().any(|(key, _)| *key == event.into())
    }

    /// Returns the key to show for `binding`: its first, or the first that works in this terminal.
    pub fn key_of(&self, binding: &Binding) -> Option<Key> {
        let keys = self.bindings().filter(|(_, bound)| bound == binding).map(|&(key, _)| key);
        keys.min_by_key(|key| self.is_in_vs_code && UNUSABLE_IN_VS_CODE.contains(key))
    }

    /// Returns what to press for `command`: its key, or else the palette's key and its name.
    pub fn hint(&self, command: Command) -> String {
        let key_of = |command| self.key_of(&Binding::Command(command));
        match (key_of(command), key_of(Command::Palette)) {
            (Some(key), _) => key.to_string(),
            (None, Some(palette)) => format!("{palette} {command}"),
            (None, None) => command.to_string(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ctrl_underscore_undoes_however_it_is_reported() {
        let shifted = KeyModifiers::CONTROL | KeyModifiers::SHIFT;
        for (character, modifiers) in [('7', KeyModifiers::CONTROL), ('-', shifted), ('_', shifted)]
        {
            let key = KeyEvent::new(KeyCode::Char(character), modifiers);
            assert_eq!(Keymap::default().binding(key), Some(&Binding::Command(Command::Undo)));
        }
    }
}
