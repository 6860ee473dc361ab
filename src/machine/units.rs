//! Addresses, ranges of addresses, and machine time.

use std::fmt;
use std::ops::{Add, AddAssign, Sub};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// An address in the 64 KB space. It is shown and parsed as hex, and its arithmetic wraps.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Address(pub u16);

impl Address {
    pub(crate) const fn of_page(page: u8) -> Self {
        Self((page as u16) << 8)
    }

    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) const fn page(self) -> usize {
        self.index() >> 8
    }
}

impl Add<u16> for Address {
    type Output = Self;

    fn add(self, offset: u16) -> Self {
        Self(self.0.wrapping_add(offset))
    }
}

impl Sub<u16> for Address {
    type Output = Self;

    fn sub(self, offset: u16) -> Self {
        Self(self.0.wrapping_sub(offset))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:04X}", self.0)
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "${self}")
    }
}

/// Text that names no address or range.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AddressError {
    /// Not a hex number up to `FFFF`.
    #[error("{0:?} is not an address: use hex up to FFFF, such as 300, $300 or 0x300")]
    Address(String),
    /// Not two addresses in order.
    #[error("{0:?} is not a range: use FIRST-LAST in hex, lowest first, such as 300-3FF")]
    Span(String),
}

impl FromStr for Address {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let bare = text.trim();
        let digits = ["$", "0x", "0X"].iter().find_map(|p| bare.strip_prefix(p)).unwrap_or(bare);
        match u16::from_str_radix(digits, 16) {
            Ok(value) if !digits.starts_with('+') => Ok(Self(value)),
            _ => Err(AddressError::Address(text.to_owned())),
        }
    }
}

/// The addresses from `first` to `last`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Span {
    pub first: Address,
    pub last: Address,
}

impl Span {
    pub fn of_byte(address: Address) -> Self {
        Self { first: address, last: address }
    }

    pub const fn new(first: u16, last: u16) -> Self {
        Self { first: Address(first), last: Address(last) }
    }

    /// Returns `None` if the span would be empty or run past $FFFF.
    pub fn sized(first: Address, size: usize) -> Option<Self> {
        let last = u16::try_from(first.index() + size.checked_sub(1)?).ok()?;
        Some(Self { first, last: Address(last) })
    }

    pub fn size(self) -> usize {
        self.indices().len()
    }

    pub fn contains(self, address: Address) -> bool {
        (self.first..=self.last).contains(&address)
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.first <= other.last && other.first <= self.last
    }

    pub fn addresses(self) -> impl DoubleEndedIterator<Item = Address> {
        (self.first.0..=self.last.0).map(Address)
    }

    pub fn indices(self) -> std::ops::Range<usize> {
        self.first.index()..self.last.index() + 1
    }

    pub fn pages(self) -> std::ops::RangeInclusive<usize> {
        self.first.page()..=self.last.page()
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}-{}", self.first, self.last)
    }
}

impl FromStr for Span {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let not_a_span = || AddressError::Span(text.to_owned());
        let (first, last) = text.split_once('-').ok_or_else(not_a_span)?;
        let span = Self { first: first.parse()?, last: last.parse()? };
        if span.first <= span.last { Ok(span) } else { Err(not_a_span()) }
    }
}

impl From<Span> for String {
    fn from(span: Span) -> Self {
        span.to_string()
    }
}

impl TryFrom<String> for Span {
    type Error = AddressError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

/// Machine time: a count of processor cycles, or the moment that many after power-on.
/// Sums and differences saturate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Cycles(pub u64);

impl Add for Cycles {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Cycles {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Cycles {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

/// Shows the count with commas between thousands.
impl fmt::Display for Cycles {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut digits = self.0.to_string();
        for comma in (1..digits.len()).rev().skip(2).step_by(3) {
            digits.insert(comma, ',');
        }
        f.pad(&digits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_are_hex_with_or_without_a_prefix() {
        for text in ["300", "$300", "0x0300", "0X300"] {
            assert_eq!(text.parse(), Ok(Address(0x300)));
        }
        for text in ["", "$", "10000", "+1", "3G", "-1"] {
            assert!(text.parse::<Address>().is_err(), "{text}");
        }
    }

    #[test]
    fn a_span_runs_upward_and_stays_inside_memory() {
        assert_eq!("$300-3ff".parse(), Ok(Span::new(0x300, 0x3FF)));
        assert!("3FF-300".parse::<Span>().is_err());
        assert_eq!(Span::sized(Address(0xFFFE), 2), Some(Span::new(0xFFFE, 0xFFFF)));
        assert_eq!(Span::sized(Address(0xFFFE), 3), None);
    }

    #[test]
    fn cycles_are_grouped_in_thousands() {
        let shown = [0, 999, 1000, 96_241_367].map(|count| Cycles(count).to_string());
        assert_eq!(shown, ["0", "999", "1,000", "96,241,367"]);
    }
}
