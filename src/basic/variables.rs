//! BASIC's variables, read from its table.

use std::cmp::Ordering;
use std::fmt;

use super::tokens::DOLLAR;
use crate::firmware::basic::{LOMEM, PROGRAM, VARIABLES_END};
use crate::machine::{Address, Machine, Span};

const END_OF_STRING: u8 = 0x1E;
/// No row of the screen has room for more elements of an array.
const MAX_SHOWN: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    /// The name includes its digit or `$`.
    pub name: String,
    /// Where its data is.
    pub span: Span,
    pub value: Value,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    /// The elements of an array. A plain variable has one.
    Numbers(Vec<i16>),
    Text(String),
}

/// Returns the variables in order of first use. Reading stops at the first invalid entry.
pub(crate) fn read(machine: &Machine) -> Vec<Variable> {
    read_table(machine).0
}

pub(crate) fn find(machine: &Machine, name: &str) -> Option<Variable> {
    read(machine).into_iter().find(|variable| variable.name == name)
}

/// Returns the memory that the variables take, if there are any.
pub(crate) fn span(machine: &Machine) -> Option<Span> {
    let first = machine.peek_word(LOMEM);
    Span::sized(first, read_table(machine).1.index() - first.index())
}

/// Whether every entry of the table is valid, so that BASIC can keep using it.
pub(crate) fn are_valid(machine: &Machine) -> bool {
    read_table(machine).1 == machine.peek_word(VARIABLES_END)
}

/// Returns the variables, and the address after the last.
fn read_table(machine: &Machine) -> (Vec<Variable>, Address) {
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
        variables.push(Variable { name, span: Span { first: address, last: next - 1 }, value });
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

impl Value {
    /// Returns `None` for a string and a number. An array counts as its first element.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Text(one), Self::Text(other)) => Some(one.cmp(other)),
            (Self::Numbers(one), Self::Numbers(other)) => Some(one.first()?.cmp(other.first()?)),
            _ => None,
        }
    }
}

/// Shows a string in quotes, with `·` for a control code, and an array as its first elements.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Text(text) => write!(f, "\"{}\"", text.replace(char::is_control, "·")),
            Self::Numbers(numbers) => {
                let shown: Vec<_> = numbers.iter().take(MAX_SHOWN).map(i16::to_string).collect();
                let more = if numbers.len() > MAX_SHOWN { "…" } else { "" };
                write!(f, "{}{more}", shown.join(","))
            }
        }
    }
}
