//! Breakpoints and watchpoints. They are kept by name, and found again after each assembly.

use std::fmt;
use std::str::FromStr;

use super::condition::{Condition, ConditionError};
use super::info::DebugInfo;
use super::line_reference::{LineReference, NumberedText};
use super::lines::Numbering;
use crate::machine::{Address, Machine, Span};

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
    Line(LineReference),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Breakpoint {
    pub trigger: Trigger,
    place: Place,
    condition: Condition,
    condition_text: String,
    /// Its present locations. There are none while its label is not defined.
    pub spans: Vec<Span>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BreakpointError {
    #[error(
        "{0:?} is not a place to stop: use a label, an address, FILE:LINE, \"line 00A\", \
         \"read WHERE\" or \"write WHERE\""
    )]
    Place(String),
    #[error("a breakpoint with its condition has at most {MAX_LENGTH} characters")]
    TooLong,
    #[error("the lines of this language have decimal numbers, from 1")]
    NotDecimal,
    #[error(transparent)]
    Condition(#[from] ConditionError),
}

/// `[read|write] WHERE` or a [`LineReference`], and perhaps `if CONDITION`.
impl FromStr for Breakpoint {
    type Err = BreakpointError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const IF: &str = " IF ";
        if text.chars().count() > MAX_LENGTH {
            return Err(BreakpointError::TooLong);
        }
        let upper = text.to_ascii_uppercase();
        let (place, condition_text) = upper.split_once(IF).unwrap_or((&upper, ""));
        let place = &text[..place.len()];
        let condition = match condition_text {
            "" => Condition::default(),
            _ => condition_text.parse()?,
        };
        let line = LineReference::parse(place).map(Place::Line);
        let (trigger, place) = match place.split_whitespace().collect::<Vec<_>>()[..] {
            _ if line.is_some() => (Trigger::Execute, line),
            [word, name] if word.eq_ignore_ascii_case("read") => {
                (Trigger::Read, Place::named(name))
            }
            [word, name] if word.eq_ignore_ascii_case("write") => {
                (Trigger::Write, Place::named(name))
            }
            [name] if !name.contains('-') => (Trigger::Execute, Place::named(name)),
            _ => (Trigger::Execute, None),
        };
        let place = place.ok_or_else(|| BreakpointError::Place(text.to_owned()))?;
        if !matches!(place, Place::Line(_)) {
            condition.check_for_machine_code()?;
        }
        let condition_text = condition_text.trim().to_owned();
        Ok(Self { trigger, condition, condition_text, ..Self::at(place) })
    }
}

impl fmt::Display for Breakpoint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.trigger, &self.place) {
            (Trigger::Read, Place::Named(name)) => write!(f, "read {name}")?,
            (Trigger::Write, Place::Named(name)) => write!(f, "write {name}")?,
            (_, Place::Named(name)) => f.write_str(name)?,
            (_, Place::Line(line)) => line.fmt(f)?,
        }
        f.write_str(&self.if_clause())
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
    pub fn on_line(line: LineReference, code: Option<Address>) -> Self {
        Self { spans: code.into_iter().map(Span::of_byte).collect(), ..Self::at(Place::Line(line)) }
    }

    pub fn on_address(address: Address) -> Self {
        Self::at(Place::Named(format!("${address}")))
    }

    pub fn on_write_to(address: Address) -> Self {
        let spans = vec![Span::of_byte(address)];
        Self { trigger: Trigger::Write, spans, ..Self::on_address(address) }
    }

    pub fn line(&self) -> Option<&LineReference> {
        if let Place::Line(line) = &self.place { Some(line) } else { None }
    }

    pub fn line_mut(&mut self) -> Option<&mut LineReference> {
        if let Place::Line(line) = &mut self.place { Some(line) } else { None }
    }

    /// Reads `line 10`, as the user has typed it, in the numbering of `document`.
    pub fn typed_for(mut self, document: &NumberedText) -> Result<Self, BreakpointError> {
        let Some(line) = self.line_mut() else { return Ok(self) };
        *line = line.typed_for(document).ok_or(BreakpointError::NotDecimal)?;
        if document.lines.numbering != Numbering::Basic {
            self.condition.check_for_machine_code()?;
        }
        Ok(self)
    }

    /// Returns the text that parses to this breakpoint again.
    pub fn to_saved(&self) -> String {
        match self.line() {
            Some(line) => line.to_saved() + &self.if_clause(),
            None => self.to_string(),
        }
    }

    fn if_clause(&self) -> String {
        match self.condition_text.as_str() {
            "" => String::new(),
            condition => format!(" if {condition}"),
        }
    }

    pub fn is_watchpoint(&self) -> bool {
        self.trigger != Trigger::Execute
    }

    pub fn covers(&self, trigger: Trigger, address: Address) -> bool {
        self.trigger == trigger && self.spans.iter().any(|span| span.contains(address))
    }

    pub fn condition_holds(&self, machine: &Machine, info: &DebugInfo) -> bool {
        let is_on_basic_line = self.line().is_some() && info.is_in_basic(machine);
        self.condition.holds(machine, &info.names, is_on_basic_line)
    }

    /// Updates the locations.
    pub fn resolve(&mut self, info: &DebugInfo) {
        let names = &info.names;
        self.spans = match &mut self.place {
            Place::Named(name) => match name.split_once('-') {
                Some((first, last)) => {
                    let ends = names.resolve(first).into_iter().zip(names.resolve(last));
                    ends.filter(|(first, last)| first <= last)
                        .map(|(first, last)| Span { first, last })
                        .collect()
                }
                None => names.resolve(name).into_iter().map(Span::of_byte).collect(),
            },
            Place::Line(line) => line.resolve(info).into_iter().map(Span::of_byte).collect(),
        };
    }

    /// Returns why it cannot stop the machine, if it cannot.
    pub fn problem(&self, info: &DebugInfo) -> Option<String> {
        match self.line() {
            _ if !self.spans.is_empty() => self
                .condition
                .undefined_label(&info.names)
                .map(|label| format!("{label} was never defined")),
            Some(line) => Some(line.problem(info)),
            None => Some("no such label was defined".to_owned()),
        }
    }
}

impl Place {
    fn named(name: &str) -> Option<Self> {
        let is_number = name.starts_with('$') && !name.contains(['+', '-']);
        let is_name = name.chars().all(|c| c.is_ascii_alphanumeric() || "$.:_@+-".contains(c))
            && (!is_number || name.parse::<Address>().is_ok());
        is_name.then(|| Self::Named(name.to_ascii_uppercase()))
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
            place in r"(read |write |line |basic |line [0-9] after )?[$.A0-3é+:-]{1,4}",
            condition in r"( if (x|pc|C|\[a\]|é)(==| != |<|=>)([0-9F]{1,5}|'.'|.)( && a=1)?)?",
        ) {
            match format!("{place}{condition}").parse::<Breakpoint>() {
                Ok(breakpoint) => prop_assert_eq!(breakpoint.to_saved().parse(), Ok(breakpoint)),
                Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
            }
        }
    }
}
