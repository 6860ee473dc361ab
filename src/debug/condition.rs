//! Registers and memory by name, and conditions on them such as `X == 3 and [COUNT] > $10`.

use std::fmt;
use std::str::FromStr;

use super::names::Names;
use super::operator::Operator;
use crate::basic::operand::{Operand, OperandError};
use crate::machine::{Address, Machine, Registers};

/// The flags from bit 7 of P to bit 0.
pub(crate) const FLAG_LETTERS: &str = "NV--DIZC";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Register {
    A,
    X,
    Y,
    S,
    P,
    Pc,
    /// The bit of P with this number.
    Flag(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum ConditionError {
    #[error("{0:?} is not a register or flag: use A, X, Y, S, P, PC, N, V, D, I, Z or C")]
    Register(String),
    #[error("{0:?} is not a condition: write it like X == 3, C == 1 or [COUNT] >= $10")]
    Comparison(String),
    #[error("{0:?} is not a value: use hex, or a character in single quotes")]
    Value(String),
    #[error("${0:X} does not fit there")]
    TooLarge(u16),
    #[error(transparent)]
    Basic(#[from] OperandError),
}

impl FromStr for Register {
    type Err = ConditionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let name = text.trim().to_ascii_uppercase();
        let flag = FLAG_LETTERS
            .bytes()
            .rev()
            .position(|letter| letter != b'-' && name.as_bytes() == [letter]);
        Ok(match name.as_str() {
            "A" => Self::A,
            "X" => Self::X,
            "Y" => Self::Y,
            "S" | "SP" => Self::S,
            "P" => Self::P,
            "PC" => Self::Pc,
            _ => Self::Flag(flag.ok_or(ConditionError::Register(name))?),
        })
    }
}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match *self {
            Self::A => "A",
            Self::X => "X",
            Self::Y => "Y",
            Self::S => "S",
            Self::P => "P",
            Self::Pc => "PC",
            Self::Flag(bit) => &FLAG_LETTERS[7 - bit..8 - bit],
        })
    }
}

/// Returns `A=41 X=00 Y=00 S=FD P=A5 N....I.C`, in which the letters are the flags that are set.
pub(crate) fn registers_text(Registers { a, x, y, s, p, .. }: Registers) -> String {
    let mut text = format!("A={a:02X} X={x:02X} Y={y:02X} S={s:02X} P={p:02X} ");
    for (index, letter) in FLAG_LETTERS.char_indices() {
        let is_set = letter != '-' && p << index & 0x80 != 0;
        text.push(if is_set { letter } else { '.' });
    }
    text
}

impl Register {
    pub fn get(self, registers: Registers) -> u16 {
        u16::from(match self {
            Self::A => registers.a,
            Self::X => registers.x,
            Self::Y => registers.y,
            Self::S => registers.s,
            Self::P => registers.p,
            Self::Flag(bit) => registers.p >> bit & 1,
            Self::Pc => return registers.pc.0,
        })
    }

    pub fn set(self, mut registers: Registers, value: u16) -> Result<Registers, ConditionError> {
        match (self, u8::try_from(value)) {
            (Self::Pc, _) => registers.pc = Address(value),
            (Self::A, Ok(byte)) => registers.a = byte,
            (Self::X, Ok(byte)) => registers.x = byte,
            (Self::Y, Ok(byte)) => registers.y = byte,
            (Self::S, Ok(byte)) => registers.s = byte,
            (Self::P, Ok(byte)) => registers.p = byte,
            (Self::Flag(bit), Ok(set @ 0..=1)) => {
                registers.p = registers.p & !(1 << bit) | set << bit
            }
            _ => return Err(ConditionError::TooLarge(value)),
        }
        Ok(registers)
    }
}

/// Parses a hex number, or a quoted character such as `'A'`.
pub(crate) fn value(text: &str) -> Result<u16, ConditionError> {
    match text.trim().as_bytes() {
        [b'\'', character, b'\''] => Ok(character.to_ascii_uppercase().into()),
        _ => text
            .parse()
            .map(|Address(value)| value)
            .map_err(|_| ConditionError::Value(text.trim().to_owned())),
    }
}

fn split(text: &str) -> Result<(&str, Operator, &str), ConditionError> {
    match Operator::split(text, &['=', '!', '<', '>', '#']) {
        Some((left, operator, right)) => Ok((left.trim(), operator, right.trim())),
        None => Err(ConditionError::Comparison(text.trim().to_owned())),
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Subject {
    Register(Register),
    /// A label or an address, looked up each time so that it follows a new assembly.
    Memory(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Comparison(Subject, Operator, u16);

impl FromStr for Comparison {
    type Err = ConditionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (subject, operator, right) = split(text)?;
        let subject = match subject.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
            Some(place) => Subject::Memory(place.to_owned()),
            None => Subject::Register(subject.parse()?),
        };
        Ok(Self(subject, operator, value(right)?))
    }
}

impl Comparison {
    /// A comparison with a label that is not defined yet does not hold.
    fn holds(&self, machine: &Machine, names: &Names) -> bool {
        let Self(subject, operator, value) = self;
        let actual = match subject {
            Subject::Register(register) => Some(register.get(machine.cpu().registers())),
            Subject::Memory(place) => {
                names.resolve(place).first().map(|&at| machine.peek(at).into())
            }
        };
        actual.is_some_and(|actual| operator.holds(actual, *value))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct BasicComparison(Operand, Operator, Operand);

impl FromStr for BasicComparison {
    type Err = ConditionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (left, operator, right) = split(text)?;
        Ok(Self(left.parse()?, operator, right.parse()?))
    }
}

impl BasicComparison {
    /// A comparison with a variable that the program has not used yet does not hold.
    fn holds(&self, machine: &Machine) -> bool {
        let Self(left, operator, right) = self;
        let values = left.value(machine).zip(right.value(machine));
        let order = values.and_then(|(left, right)| left.compare(&right));
        order.is_some_and(|order| operator.accepts(order))
    }
}

/// Comparisons that must all hold. With none, it always holds.
///
/// `X == 10` is about a register and hex in machine code, but about a variable and decimal in BASIC.
/// Both readings are kept, and the place at which the machine stops chooses one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Condition {
    in_machine_code: Result<Vec<Comparison>, ConditionError>,
    in_basic: Result<Vec<BasicComparison>, ConditionError>,
}

impl Default for Condition {
    fn default() -> Self {
        Self { in_machine_code: Ok(Vec::new()), in_basic: Ok(Vec::new()) }
    }
}

impl FromStr for Condition {
    type Err = ConditionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.to_ascii_uppercase().replace("&&", " AND ");
        let condition = Self {
            in_machine_code: text.split(" AND ").map(str::parse).collect(),
            in_basic: text.split(" AND ").map(str::parse).collect(),
        };
        if condition.in_basic.is_err() {
            condition.check_for_machine_code()?;
        }
        Ok(condition)
    }
}

impl Condition {
    /// Fails if it makes sense only in BASIC.
    pub fn check_for_machine_code(&self) -> Result<(), ConditionError> {
        self.in_machine_code.as_ref().map(drop).map_err(Clone::clone)
    }

    /// Returns a label in it that is not defined.
    pub fn undefined_label(&self, names: &Names) -> Option<&str> {
        self.in_machine_code.iter().flatten().find_map(|Comparison(subject, ..)| match subject {
            Subject::Memory(place) if names.resolve(place).is_empty() => Some(place.as_str()),
            _ => None,
        })
    }

    pub fn holds(&self, machine: &Machine, names: &Names, is_in_basic: bool) -> bool {
        match (&self.in_basic, &self.in_machine_code) {
            (Ok(all), _) if is_in_basic => all.iter().all(|it| it.holds(machine)),
            (_, Ok(all)) => all.iter().all(|it| it.holds(machine, names)),
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::machine::memory::Memory;
    use crate::machine::{CpuModel, DisplayTiming, Input, Span};

    proptest! {
        #[test]
        fn a_condition_holds_when_each_of_its_comparisons_does(
            held in 0x40..0x44u8,
            comparisons in prop::collection::vec(("==?|!=|[<>]=?", 0x40..0x44u8, 0..3), 1..4),
            joint in " and | AND |&&",
        ) {
            let memory = Memory::new(&[Span::new(0, 0xFF)]);
            let mut machine = Machine::new(CpuModel::Nmos, memory, DisplayTiming::Instant);
            machine.apply(&Input::Bytes(Address(0x30), vec![held]));
            let (mut texts, mut all_hold) = (Vec::new(), true);
            for (operator, value, spelling) in comparisons {
                texts.push(match spelling {
                    0 => format!("[30]{operator}{value:x}"),
                    1 => format!(" [$30] {operator} ${value:X} "),
                    _ => format!("[30] {operator} '{}'", char::from(value.to_ascii_lowercase())),
                });
                all_hold &= match operator.as_str() {
                    "!=" => held != value,
                    "<" => held < value,
                    "<=" => held <= value,
                    ">" => held > value,
                    ">=" => held >= value,
                    _ => held == value,
                };
            }
            let condition: Condition = texts.join(&joint).parse().unwrap();
            prop_assert_eq!(condition.holds(&machine, &Names::default(), false), all_hold);
        }
    }
}
