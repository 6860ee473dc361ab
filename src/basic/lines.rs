//! A program's lines in their stored form: length, number, tokens, and a closing $01.

use std::collections::HashMap;

use super::tokens::{self, CLOSE, END_OF_LINE, Item, OPEN_DIM_ARRAY, OPEN_DIM_STRING};

/// The bytes of a line other than its tokens: the length, the number and the closing $01.
const LINE_OVERHEAD: usize = 4;
/// The bytes of a variable other than its data: the name, and the link to the next variable.
const VARIABLE_HEADER: usize = 4;

/// A sequence of well-formed stored lines.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lines(Vec<u8>);

/// One stored line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Line<'a>(&'a [u8]);

impl Lines {
    /// Returns `None` unless the lengths lead from the first byte exactly to the end.
    pub fn new(bytes: Vec<u8>) -> Option<Self> {
        let mut rest = &bytes[..];
        while let Some(&length) = rest.first() {
            let (line, after) = rest.split_at_checked(length.into())?;
            // A well-known dump has lost the $01 of its last line.
            let is_closed = line.last() == Some(&END_OF_LINE) || after.is_empty();
            if line.len() <= LINE_OVERHEAD || line[2] >= 0x80 || !is_closed {
                return None;
            }
            rest = after;
        }
        Some(Self(bytes))
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = Line<'_>> {
        let mut rest = self.bytes();
        std::iter::from_fn(move || {
            let (line, after) = rest.split_at((*rest.first()?).into());
            rest = after;
            Some(Line(line))
        })
    }

    /// Estimates the memory that the variables need. A computed `DIM` size counts as 1.
    pub fn variable_bytes(&self) -> usize {
        let mut data_bytes: HashMap<String, usize> = HashMap::new();
        for items in self.iter().map(Line::items) {
            for (index, item) in items.iter().enumerate() {
                let Item::Name(name) = item else { continue };
                let bytes = data_bytes.entry(name.clone()).or_default();
                *bytes = dimensioned_bytes(&items[index + 1..]).unwrap_or(2).max(*bytes);
            }
        }
        data_bytes.values().map(|bytes| VARIABLE_HEADER + bytes).sum()
    }
}

/// Returns the size of the data, if `items` are the `(n)` that follows a name in a `DIM`.
fn dimensioned_bytes(items: &[Item]) -> Option<usize> {
    let [Item::Token(opening), Item::Constant { value, .. }, Item::Token(CLOSE), ..] = *items
    else {
        return None;
    };
    match opening {
        OPEN_DIM_ARRAY => Some(2 * usize::from(value)),
        OPEN_DIM_STRING => Some(usize::from(value) + 1),
        _ => None,
    }
}

impl<'a> FromIterator<Line<'a>> for Lines {
    fn from_iter<T: IntoIterator<Item = Line<'a>>>(lines: T) -> Self {
        Self(lines.into_iter().flat_map(|line| line.0).copied().collect())
    }
}

impl Line<'_> {
    pub fn number(self) -> u16 {
        u16::from_le_bytes([self.0[1], self.0[2]])
    }

    pub fn size(self) -> u16 {
        self.0[0].into()
    }

    pub(super) fn items(self) -> Vec<Item> {
        tokens::items(&self.0[LINE_OVERHEAD - 1..self.0.len() - 1])
    }
}
