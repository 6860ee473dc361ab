//! Long names. KRUSADER counts six characters of a name, a local's dot among them.

use std::collections::HashMap;
use std::ops::Range;

use super::error::{SyntaxError, SyntaxWarning};
use crate::krusader::symbols::is_local;
use crate::krusader::tokens::LABEL_WIDTH;

/// Returns the characters of an ASCII name that count.
pub(crate) fn significant(name: &str) -> &str {
    name.get(..LABEL_WIDTH).unwrap_or(name)
}

/// Returns the range of the name in `argument`. It is empty for a number or a quoted character.
pub(crate) fn name_in(argument: &str) -> Range<usize> {
    let term = argument.trim_start_matches(['#', '(', '<', '>']);
    let start = argument.len() - term.len();
    let letters = term.strip_prefix('.').unwrap_or(term);
    let rest = letters.trim_start_matches(|c: char| c.is_ascii_alphanumeric());
    start..argument.len() - rest.len()
}

/// The `+10` in `TABLE+10`.
#[derive(Clone, Copy)]
pub(crate) struct Offset {
    is_subtracted: bool,
    byte: u8,
}

/// Returns the offset that follows the name or the number in `argument`.
pub(crate) fn offset_in(argument: &str) -> Option<Offset> {
    let at = argument.rfind(['+', '-']).filter(|&at| at > 0 && !argument[at..].contains('\''))?;
    let digits = argument[at + 1..].trim_start_matches('$').split([',', ')']).next()?;
    Some(Offset {
        is_subtracted: argument[at..].starts_with('-'),
        byte: u8::from_str_radix(digits, 16).ok()?,
    })
}

impl Offset {
    /// Returns what it adds.
    pub fn value(self) -> i16 {
        let byte = if self.is_subtracted { self.byte.wrapping_neg() } else { self.byte };
        byte.cast_signed().into()
    }

    /// Whether it goes against its sign.
    pub fn is_reversed(self) -> bool {
        self.byte != 0 && (self.value() < 0) != self.is_subtracted
    }
}

impl std::fmt::Display for Offset {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}{:X}", if self.is_subtracted { '-' } else { '+' }, self.byte)
    }
}

/// Returns `argument` without the characters of its name that do not count.
pub(super) fn with_short_name(argument: &str) -> String {
    let name = name_in(argument);
    [&argument[..name.start], significant(&argument[name.clone()]), &argument[name.end..]].concat()
}

/// The labels of a text, keyed by their scope and their significant characters.
#[derive(Default)]
pub(super) struct Definitions<'a> {
    /// The whole name, and the line of the text, from 1, that defines it.
    first_definitions: HashMap<(Scope, &'a str), (&'a str, usize)>,
}

/// The module of a local, counted from the top, or `None` for a global.
type Scope = Option<usize>;

fn key(name: &str, module: usize) -> (Scope, &str) {
    (is_local(name).then_some(module), significant(name))
}

impl<'a> Definitions<'a> {
    /// Defining an identical name twice is not an error here, because the firmware reports it.
    pub fn define(&mut self, name: &'a str, module: usize, line: usize) -> Result<(), SyntaxError> {
        let &mut (other, line) =
            self.first_definitions.entry(key(name, module)).or_insert((name, line));
        if other == name { Ok(()) } else { Err(same_name(name, other, line)) }
    }

    /// The editor cuts a label and keeps an argument whole, so the two may differ in length.
    pub fn check_use(
        &self,
        name: &'a str,
        module: usize,
    ) -> Result<Option<SyntaxWarning>, SyntaxError> {
        let Some(&(other, line)) = self.first_definitions.get(&key(name, module)) else {
            return Ok(None);
        };
        if other.len() <= LABEL_WIDTH || other.starts_with(name) {
            Ok(None)
        } else if name.starts_with(other) {
            Ok(Some(SyntaxWarning::LongerName {
                name: name.to_owned(),
                other: other.to_owned(),
                line,
            }))
        } else {
            Err(same_name(name, other, line))
        }
    }
}

fn same_name(name: &str, other: &str, line: usize) -> SyntaxError {
    SyntaxError::SameName { name: name.to_owned(), other: other.to_owned(), line }
}
