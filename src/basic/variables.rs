//! BASIC's variables, read from its table.

use std::fmt;

use super::tokens::DOLLAR;
use crate::firmware::basic::{LOMEM, PROGRAM, VARIABLES_END};
use crate::machine::{Address, Machine, Span};

const END_OF_STRING: u8 = 0x1E;
/// More elements than this would fit no row.
const MOST_SHOWN: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    /// With its digit or its `$`.
    pub name: String,
    /// Where its data starts.
    pub address: Address,
    pub value: Value,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    /// One for each element.
    Numbers(Vec<i16>),
    Text(String),
}

/// Returns the variables in order of first use. It stops at anything that is none, as in a dump.
pub(crate) fn read(machine: &Machine) -> Vec<Variable> {
    walk(machine).0
}

/// Returns the memory that the variables take, if there are any.
pub(crate) fn span(machine: &Machine) -> Option<Span> {
    let first = machine.peek_word(LOMEM);
    Span::sized(first, walk(machine).1.index() - first.index())
}

/// Whether the table leads to its end, so that BASIC can go on with it.
pub(crate) fn are_whole(machine: &Machine) -> bool {
    walk(machine).1 == machine.peek_word(VARIABLES_END)
}

/// Returns the variables, and the address after the last.
fn walk(machine: &Machine) -> (Vec<Variable>, Address) {
    let memory = machine.memory().bytes();
    let end = machine.peek_word(VARIABLES_END).min(machine.peek_word(PROGRAM));
    let mut at = machine.peek_word(LOMEM);
    let mut variables = Vec::new();
    while let Some(&[letter, suffix, low, high, ..]) = memory.get(at.index()..end.index()) {
        let (address, next) = (at + 4, Address(u16::from_le_bytes([low, high])));
        let Some(name) = name(letter, suffix) else { break };
        if next <= address || next > end {
            break;
        }
        let data = &memory[address.index()..next.index()];
        let value = if suffix == DOLLAR { text(data) } else { numbers(data) };
        variables.push(Variable { name, address, value });
        at = next;
    }
    (variables, at)
}

fn name(doubled_letter: u8, suffix: u8) -> Option<String> {
    let letter = char::from(doubled_letter / 2);
    match suffix {
        _ if !letter.is_ascii_uppercase() => None,
        0 => Some(letter.to_string()),
        DOLLAR => Some(format!("{letter}$")),
        0xB0..=0xB9 => Some(format!("{letter}{}", suffix - 0xB0)),
        _ => None,
    }
}

fn text(data: &[u8]) -> Value {
    let characters = data.iter().take_while(|&&byte| byte != END_OF_STRING);
    Value::Text(characters.map(|byte| char::from(byte & 0x7F)).collect())
}

fn numbers(data: &[u8]) -> Value {
    Value::Numbers(data.as_chunks().0.iter().copied().map(i16::from_le_bytes).collect())
}

/// A string in quotes, with `·` for a control code; an array as its first elements.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Text(text) => write!(f, "\"{}\"", text.replace(char::is_control, "·")),
            Self::Numbers(numbers) => {
                let shown: Vec<_> = numbers.iter().take(MOST_SHOWN).map(i16::to_string).collect();
                write!(
                    f,
                    "{}{}",
                    shown.join(","),
                    if numbers.len() > MOST_SHOWN { "…" } else { "" }
                )
            }
        }
    }
}
