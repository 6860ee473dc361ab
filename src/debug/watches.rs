//! The values that the user has asked the debugger to show.

use std::fmt;
use std::str::FromStr;

use super::info::DebugInfo;
use super::names::Names;
use crate::basic::operand::Operand;
use crate::machine::{Address, Machine, Span};

const MAX_COUNT: u16 = 256;
/// A string with no end is cut off after this many characters.
const MAX_STRING: u16 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Byte,
    Word,
    /// Characters up to a zero.
    String,
}

/// `[byte|word|string] PLACE`, where `(PLACE)` is what a pointer points to, and `[COUNT]` after it
/// makes an array. In BASIC it can also be a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Watch {
    text: String,
    /// With none, both the byte and the word are shown.
    format: Option<Format>,
    place: String,
    is_pointer: bool,
    count: Option<u16>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum WatchError {
    #[error("{0:?} cannot be watched: write count, word score, string text, table[8] or (ptr)")]
    Syntax(String),
    #[error("an array has 1 to {MAX_COUNT} elements, counted in decimal")]
    Count,
}

/// A watched value as it is now.
pub(crate) struct Reading {
    pub text: String,
    /// The memory that it was read from.
    pub spans: Vec<Span>,
}

impl FromStr for Watch {
    type Err = WatchError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim();
        let (word, after) = text.split_once(' ').unwrap_or_default();
        let (format, mut place) = match word.to_ascii_lowercase().as_str() {
            "byte" => (Some(Format::Byte), after.trim()),
            "word" => (Some(Format::Word), after.trim()),
            "string" => (Some(Format::String), after.trim()),
            _ => (None, text),
        };
        let mut count = None;
        if let Some((before, digits)) = place.strip_suffix(']').and_then(|it| it.split_once('[')) {
            let number = digits.trim().parse().ok().filter(|it| (1..=MAX_COUNT).contains(it));
            (place, count) = (before.trim(), Some(number.ok_or(WatchError::Count)?));
        }
        let in_brackets = place.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
        let pointer = in_brackets.or(place.strip_prefix('*'));
        let place = pointer.unwrap_or(place).trim();
        if place.is_empty()
            || !place.chars().all(|c| c.is_ascii_alphanumeric() || "$.:_@+()".contains(c))
        {
            return Err(WatchError::Syntax(text.to_owned()));
        }
        let (text, place) = (text.to_owned(), place.to_owned());
        Ok(Self { text, format, place, is_pointer: pointer.is_some(), count })
    }
}

impl fmt::Display for Watch {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Watch {
    /// Returns the label or the address in it.
    pub fn place(&self) -> &str {
        &self.place
    }

    /// Returns it as a variable of BASIC, if it can be one.
    pub fn as_variable(&self) -> Option<Operand> {
        self.text.parse().ok().filter(|operand| !matches!(operand, Operand::Constant(_)))
    }

    /// Returns `None` while its name is not defined.
    pub fn read(&self, machine: &Machine, info: &DebugInfo) -> Option<Reading> {
        match self.as_variable().filter(|_| info.basic_lines.is_some()) {
            Some(variable) => {
                let text = variable.value(machine)?.to_string();
                Some(Reading { text, spans: Vec::from_iter(variable.span(machine)) })
            }
            None => self.read_memory(machine, &info.names),
        }
    }

    fn read_memory(&self, machine: &Machine, names: &Names) -> Option<Reading> {
        let named = names.address(&self.place).ok()?;
        let at = if self.is_pointer { machine.peek_word(named) } else { named };
        let (value, size) = match (self.format, self.count) {
            (None, None) => {
                (format!("{}  word {}", byte(machine.peek(at)), machine.peek_word(at)), 1)
            }
            (format, count) => show(machine, at, format.unwrap_or(Format::Byte), count),
        };
        let pointer = Span::sized(named, 2).filter(|_| self.is_pointer);
        let arrow = if self.is_pointer { "→ " } else { "" };
        let spans = pointer.into_iter().chain(Span::sized(at, size.into())).collect();
        Some(Reading { text: format!("{arrow}{at}: {value}"), spans })
    }
}

/// Returns the value at `at` as text, and its size in bytes. `count` makes it an array.
pub(crate) fn show(
    machine: &Machine,
    at: Address,
    format: Format,
    count: Option<u16>,
) -> (String, u16) {
    let elements =
        |count: u16, show: &dyn Fn(u16) -> String| Vec::from_iter((0..count).map(show)).join(" ");
    match (format, count) {
        (Format::Byte, None) => (byte(machine.peek(at)), 1),
        (Format::Word, None) => {
            let word = machine.peek_word(at);
            (format!("{word} ({})", word.0), 2)
        }
        (Format::Byte, Some(count)) => {
            (elements(count, &|index| format!("{:02X}", machine.peek(at + index))), count)
        }
        (Format::Word, Some(count)) => {
            (elements(count, &|index| machine.peek_word(at + 2 * index).to_string()), 2 * count)
        }
        (Format::String, _) => {
            let bytes = (0..count.unwrap_or(MAX_STRING)).map(|index| machine.peek(at + index));
            let bytes = Vec::from_iter(bytes.take_while(|&byte| byte != 0 || count.is_some()));
            let text = String::from_iter(bytes.iter().map(|&it| character(it).unwrap_or('·')));
            (format!("\"{text}\""), bytes.len().max(1) as u16)
        }
    }
}

fn byte(value: u8) -> String {
    format!("{value:02X} ({value})")
}

/// Returns the printable character with this code. The Apple 1 usually sets bit 7.
pub(crate) fn character(code: u8) -> Option<char> {
    Some(char::from(code & 0x7F)).filter(|it| !it.is_ascii_control())
}
