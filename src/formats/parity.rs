//! Seven-bit text whose eighth bit is set or is a parity bit, as from an Apple or a serial line.

use serde::{Deserialize, Serialize};

const EIGHTH_BIT: u8 = 0x80;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Parity {
    /// The bit is always set, which is how an Apple keeps text.
    Mark,
    Even,
    Odd,
}

impl Parity {
    /// Returns the parity that every one of `bytes` has, if they are lines of text with it.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        /// This many bytes are unlikely to have the same parity by chance.
        const MIN_LENGTH: usize = 8;
        let has_line_end = bytes.iter().any(|&byte| b"\r\n".contains(&without_parity(byte)));
        if bytes.len() < MIN_LENGTH || !has_line_end || str::from_utf8(bytes).is_ok() {
            return None;
        }
        let fits = |parity: &Self| bytes.iter().all(|&byte| parity.added_to(byte) == byte);
        [Self::Mark, Self::Even, Self::Odd].into_iter().find(fits)
    }

    /// A zero is blank tape or padding, and has no parity.
    pub fn added_to(self, byte: u8) -> u8 {
        let code = without_parity(byte);
        let is_set = match self {
            Self::Mark => true,
            Self::Even => code.count_ones() % 2 == 1,
            Self::Odd => code.count_ones().is_multiple_of(2),
        };
        if is_set && code != 0 { code | EIGHTH_BIT } else { code }
    }
}

pub(super) fn without_parity(byte: u8) -> u8 {
    byte & !EIGHTH_BIT
}
