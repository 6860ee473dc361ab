//! Breakpoints and watchpoints. They are kept by name, and found again after each assembly.

use std::fmt;
use std::str::FromStr;

use super::condition::{Condition, ConditionError};
use super::info::DebugInfo;
use super::lines::LineTable;
use crate::machine::{Address, Span};

/// The length is limited because a condition is evaluated at every hit.
const MAX_LENGTH: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trigger {
    Execute,
    Read,
    Write,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Place {
    /// A label or an address. A watchpoint may have a range of two, around a `-`.
    Named(String),
    /// A count of lines below a label, or below the first line. A local label is `MODULE.LOCAL`.
    Line { label: Option<String>, below: usize },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Breakpoint {
    pub trigger: Trigger,
    place: Place,
    pub condition: Condition,
    condition_text: String,
    /// Its present addresses. There are none while its label is not defined.
    pub spans: Vec<Span>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BreakpointError {
    #[error(
        "{0:?} is not a place to stop: use a label, an address, \"line 00A\", \"read WHERE\" or \
         \"write WHERE\""
    )]
    Place(String),
    #[error("a breakpoint with its condition has at most {MAX_LENGTH} characters")]
    TooLong,
    #[error(transparent)]
    Condition(#[from] ConditionError),
}

/// `[read|write] WHERE`, `line NNN` or `line N after LABEL`, and perhaps `if CONDITION`.
impl FromStr for Breakpoint {
    type Err = BreakpointError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.chars().count() > MAX_LENGTH {
            return Err(BreakpointError::TooLong);
        }
        let upper = text.to_ascii_uppercase();
        let (place, condition_text) = upper.split_once(" IF ").unwrap_or((&upper, ""));
        let condition = if condition_text.is_empty() {
            Condition::default()
        } else {
            condition_text.parse()?
        };
        let is_name = |name: &str| {
            let is_number = name.starts_with('$') && !name.contains(['+', '-']);
            name.chars().all(|c| c.is_ascii_alphanumeric() || "$.:_@+-".contains(c))
                && (!is_number || name.parse::<Address>().is_ok())
        };
        let named = |name: &str| is_name(name).then(|| Place::Named(name.to_owned()));
        let (trigger, place) = match place.split_whitespace().collect::<Vec<_>>()[..] {
            ["LINE", number] => {
                let below = usize::from_str_radix(number, 16).ok();
                (Trigger::Execute, below.map(|below| Place::Line { label: None, below }))
            }
            ["LINE", below, "AFTER", name] => {
                let label = Some(name.to_owned());
                (Trigger::Execute, below.parse().ok().map(|below| Place::Line { label, below }))
            }
            ["READ", name] => (Trigger::Read, named(name)),
            ["WRITE", name] => (Trigger::Write, named(name)),
            [name] if !name.contains('-') => (Trigger::Execute, named(name)),
            _ => (Trigger::Execute, None),
        };
        let place = place.ok_or_else(|| BreakpointError::Place(text.to_owned()))?;
        Ok(Self {
            trigger,
            place,
            condition,
            condition_text: condition_text.trim().to_owned(),
            spans: Vec::new(),
        })
    }
}

impl fmt::Display for Breakpoint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self.trigger {
            Trigger::Execute => "",
            Trigger::Read => "read ",
            Trigger::Write => "write ",
        })?;
        match &self.place {
            Place::Named(name) | Place::Line { label: Some(name), below: 0 } => {
                f.write_str(name)?
            }
            Place::Line { label: Some(name), below } => write!(f, "line {below} after {name}")?,
            Place::Line { label: None, below } => write!(f, "line {below:03X}")?,
        }
        if !self.condition_text.is_empty() {
            write!(f, " if {}", self.condition_text)?;
        }
        Ok(())
    }
}

impl Breakpoint {
    fn at(place: Place) -> Self {
        Self {
            trigger: Trigger::Execute,
            place,
            condition: Condition::default(),
            condition_text: String::new(),
            spans: Vec::new(),
        }
    }

    /// `code` is where the line's code is, if the machine has it already.
    pub fn on_line(lines: &LineTable, number: usize, code: Option<Address>) -> Self {
        let spans =
            code.into_iter().map(|address| Span { first: address, last: address }).collect();
        Self { spans, ..Self::at(Place::of_line(lines, number)) }
    }

    pub fn move_to_line(&mut self, lines: &LineTable, number: usize) {
        self.place = Place::of_line(lines, number);
    }

    pub fn is_on_a_line(&self) -> bool {
        matches!(self.place, Place::Line { .. })
    }

    /// Returns the number of the line of `lines` that it is on, if it is on a line.
    pub fn line_in(&self, lines: &LineTable) -> Option<usize> {
        match &self.place {
            Place::Named(_) => None,
            Place::Line { label: None, below } => Some(*below),
            Place::Line { label: Some(label), below } => {
                let top = lines.all().iter().position(|it| it.label.as_ref() == Some(label))?;
                Some(top.saturating_add(*below))
            }
        }
    }

    /// Returns the text that parses to this breakpoint again.
    pub fn to_saved(&self) -> String {
        match &self.place {
            // It is shown by its label alone, which would parse to an address.
            Place::Line { label: Some(_), below: 0 } => format!("line 0 after {self}"),
            _ => self.to_string(),
        }
    }

    pub fn on_address(address: Address) -> Self {
        Self::at(Place::Named(format!("${address}")))
    }

    pub fn on_write_to(address: Address) -> Self {
        let spans = vec![Span { first: address, last: address }];
        Self { trigger: Trigger::Write, spans, ..Self::on_address(address) }
    }

    pub fn is_watchpoint(&self) -> bool {
        self.trigger != Trigger::Execute
    }

    pub fn covers(&self, trigger: Trigger, address: Address) -> bool {
        self.trigger == trigger && self.spans.iter().any(|span| span.contains(address))
    }

    /// Updates the addresses. A line number becomes relative to the nearest label above it.
    pub fn resolve(&mut self, info: &DebugInfo) {
        let DebugInfo { names, lines, .. } = info;
        let one = |address| Span { first: address, last: address };
        if let Place::Line { label: None, below } = self.place {
            self.place = Place::of_line(lines, below);
        }
        self.spans = match &self.place {
            Place::Named(name) => match name.split_once('-') {
                Some((first, last)) => {
                    let ends = names.resolve(first).into_iter().zip(names.resolve(last));
                    ends.filter(|(first, last)| first <= last)
                        .map(|(first, last)| Span { first, last })
                        .collect()
                }
                None => names.resolve(name).into_iter().map(one).collect(),
            },
            Place::Line { .. } => {
                let code = self.line_in(lines).and_then(|number| lines.code_from(number));
                code.into_iter().map(one).collect()
            }
        };
    }
}

impl Place {
    /// Returns a line by its distance from the nearest label above it, which an edit seldom changes.
    fn of_line(lines: &LineTable, number: usize) -> Self {
        for (index, line) in lines.all().iter().enumerate().rev() {
            if index <= number && line.label.is_some() {
                return Self::Line { label: line.label.clone(), below: number - index };
            }
        }
        Self::Line { label: None, below: number }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_breakpoint_past_the_limit_is_refused() {
        let text = format!("MAIN if A = 1{}", " and X = 2".repeat(100));
        assert_eq!(text.parse::<Breakpoint>(), Err(BreakpointError::TooLong));
    }

    proptest! {
        #[test]
        fn any_text_is_refused_in_one_printable_line_or_can_be_saved_and_read_again(
            place in r"(read |write |line |line [0-9] after )?[$.A0-3é+-]{1,4}",
            condition in r"( if (x|pc|C|\[a\]|é)(==| != |<|=>)([0-9F]{1,5}|'.'|.)( && a=1)?)?",
        ) {
            match format!("{place}{condition}").parse::<Breakpoint>() {
                Ok(breakpoint) => prop_assert_eq!(breakpoint.to_saved().parse(), Ok(breakpoint)),
                Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
            }
        }
    }
}
