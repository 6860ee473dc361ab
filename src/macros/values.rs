//! The arguments of `Set` and `Expect` that are about registers, flags and cycles.

use std::fmt;

use super::place::{Place, PlaceError};
use super::words::{SyntaxError, Word, Words};
use crate::debug::condition::{self, Register};
use crate::debug::names::Names;
use crate::debug::operator::Operator;
use crate::machine::{Address, Cycles, Registers};

const OPERATOR_CHARACTERS: [char; 4] = ['=', '<', '>', '!'];

/// `A=41`, in `Set`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Assignment {
    pub register: Register,
    pub value: Value,
}

/// `A=42` or `Cycles<=100`, in `Expect`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Register(Register, Operator, Value),
    Cycles(Operator, Cycles),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Whole(Place),
    LowByte(Place),
    HighByte(Place),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum ValueError {
    #[error(transparent)]
    Place(#[from] PlaceError),
    #[error("${1:X} does not fit in {0}")]
    TooLarge(Register, u16),
}

impl Value {
    pub fn place(&self) -> &Place {
        let (Self::Whole(place) | Self::LowByte(place) | Self::HighByte(place)) = self;
        place
    }

    /// Returns the value as `register` would hold it. P has two bits that never change.
    pub fn for_register(&self, register: Register, names: &Names) -> Result<u16, ValueError> {
        let Address(whole) = self.place().resolve(names)?;
        let value = match self {
            Self::Whole(_) => whole,
            Self::LowByte(_) => whole & 0xFF,
            Self::HighByte(_) => whole >> 8,
        };
        match register.set(Registers::default(), value) {
            Ok(registers) => Ok(register.get(registers.normalised())),
            Err(_) => Err(ValueError::TooLarge(register, value)),
        }
    }

    fn parse(text: &str, register: Register, word: &Word) -> Result<Self, SyntaxError> {
        let place = |text: &str| {
            text.parse::<Place>().map_err(|_| {
                word.error("expected a value: hex, a name, or a character such as 'A'")
            })
        };
        let value = match (text.strip_prefix('<'), text.strip_prefix('>')) {
            (Some(rest), _) => Self::LowByte(place(rest)?),
            (_, Some(rest)) => Self::HighByte(place(rest)?),
            _ if text.starts_with('\'') => {
                let code = condition::value(text).map_err(|error| word.error(error))?;
                Self::Whole(Address(code).into())
            }
            _ => Self::Whole(place(text)?),
        };
        if value.place().literal().is_some() {
            value.for_register(register, &Names::default()).map_err(|error| word.error(error))?;
        }
        Ok(value)
    }
}

impl Assignment {
    pub(super) fn parse_all(words: &mut Words) -> Result<Vec<Self>, SyntaxError> {
        let parse = |word: &Word| match split(word) {
            Some((subject, Operator::Equal, value)) => {
                let register = register(subject, word, "Poke")?;
                Ok(Self { register, value: Value::parse(value, register, word)? })
            }
            _ => Err(word.error("expected a register or a flag and its value, such as A=41")),
        };
        let first = words.expect("a register or a flag and its value, such as A=41")?;
        joined(first, words).iter().map(parse).collect()
    }
}

impl Comparison {
    pub fn place(&self) -> Option<&Place> {
        match self {
            Self::Register(_, _, value) => Some(value.place()),
            Self::Cycles(..) => None,
        }
    }

    /// Whether the rest of an `Expect` line is comparisons, and not an address with bytes.
    pub(super) fn is_next(words: &Words) -> bool {
        words.remaining().take(2).any(|word| word.text.contains(OPERATOR_CHARACTERS))
    }

    pub(super) fn parse_all(words: &mut Words) -> Result<Vec<Self>, SyntaxError> {
        let first = words.expect("a comparison")?;
        joined(first, words).iter().map(Self::parse).collect()
    }

    fn parse(word: &Word) -> Result<Self, SyntaxError> {
        let (subject, operator, value) = split(word)
            .ok_or_else(|| word.error("expected a comparison, such as A=42 or Cycles<=100"))?;
        if subject.eq_ignore_ascii_case("Cycles") {
            let count = value.replace([',', '_'], "").parse();
            let count = count.map_err(|_| word.error("expected a count of cycles, in decimal"))?;
            return Ok(Self::Cycles(operator, Cycles(count)));
        }
        let register = register(subject, word, "Expect")?;
        Ok(Self::Register(register, operator, Value::parse(value, register, word)?))
    }
}

/// `verb` is the one that does the same for memory.
fn register(name: &str, word: &Word, verb: &str) -> Result<Register, SyntaxError> {
    name.parse()
        .map_err(|error| word.error(format!("{error}. For memory, write {verb} ADDR BYTES")))
}

fn split(word: &Word) -> Option<(&str, Operator, &str)> {
    Operator::split(&word.text, &OPERATOR_CHARACTERS)
}

/// Joins the words that spaces have split, as in `Cycles <= 100` and `A=' '`.
fn joined(first: Word, rest: &mut Words) -> Vec<Word> {
    let (mut all, mut last) = (Vec::new(), first);
    for word in rest {
        if word.text == "'" && last.text.ends_with('\'') {
            last.text += " '";
        } else if last.text.ends_with(OPERATOR_CHARACTERS)
            || word.text.starts_with(OPERATOR_CHARACTERS)
        {
            last.text += &word.text;
        } else {
            all.push(std::mem::replace(&mut last, word));
            continue;
        }
        last.columns.end = word.columns.end;
    }
    all.push(last);
    all
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Whole(place) => write!(f, "{place}"),
            Self::LowByte(place) => write!(f, "<{place}"),
            Self::HighByte(place) => write!(f, ">{place}"),
        }
    }
}

impl fmt::Display for Assignment {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}={}", self.register, self.value)
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Register(register, operator, value) => write!(f, "{register}{operator}{value}"),
            Self::Cycles(operator, Cycles(count)) => write!(f, "Cycles{operator}{count}"),
        }
    }
}
