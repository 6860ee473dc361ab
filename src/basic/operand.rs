//! A constant, a variable or an element of an array, as the debugger's conditions and watches name
//! them.

use std::str::FromStr;

use super::variables::{self, Value};
use crate::machine::{Machine, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Constant(Value),
    Variable(String),
    /// The name of an array, and an index that counts from 1.
    Element(String, Box<Operand>),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a BASIC variable or constant, such as N1, A$, A(I), 10 or \"YES\"")]
pub(crate) struct OperandError(String);

impl FromStr for Operand {
    type Err = OperandError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim().to_ascii_uppercase();
        if let Ok(number) = text.parse() {
            return Ok(Self::Constant(Value::Numbers(vec![number])));
        }
        if let Some(string) = text.strip_prefix('"').and_then(|it| it.strip_suffix('"')) {
            return Ok(Self::Constant(Value::Text(string.to_owned())));
        }
        match text.strip_suffix(')').and_then(|it| it.split_once('(')) {
            Some((name, index)) if is_name(name) && !name.ends_with('$') => {
                Ok(Self::Element(name.to_owned(), Box::new(index.parse()?)))
            }
            None if is_name(&text) => Ok(Self::Variable(text)),
            _ => Err(OperandError(text)),
        }
    }
}

fn is_name(text: &str) -> bool {
    matches!(text.as_bytes(), [b'A'..=b'Z'] | [b'A'..=b'Z', b'0'..=b'9' | b'$'])
}

impl Operand {
    /// Returns where the data of its variable is.
    pub fn span(&self, machine: &Machine) -> Option<Span> {
        match self {
            Self::Constant(_) => None,
            Self::Variable(name) | Self::Element(name, _) => {
                Some(variables::find(machine, name)?.span)
            }
        }
    }

    /// Returns `None` if the program has not used the variable yet, or if there is no such element.
    pub fn value(&self, machine: &Machine) -> Option<Value> {
        let variable = |name: &str| Some(variables::find(machine, name)?.value);
        match self {
            Self::Constant(value) => Some(value.clone()),
            Self::Variable(name) => variable(name),
            Self::Element(name, index) => {
                let (Value::Numbers(elements), Value::Numbers(index)) =
                    (variable(name)?, index.value(machine)?)
                else {
                    return None;
                };
                let index = usize::try_from(*index.first()?).ok()?.checked_sub(1)?;
                Some(Value::Numbers(vec![*elements.get(index)?]))
            }
        }
    }
}
