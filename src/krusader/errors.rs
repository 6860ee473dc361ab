//! KRUSADER's error codes, and what they mean in plain words.

use super::tokens::Operation;
use crate::firmware::Edition;

/// Where the editor shows a line's mnemonic, after its number and its label.
const MNEMONIC_COLUMNS: std::ops::Range<usize> = 11..14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(strum::Display, strum::EnumString, strum::VariantArray)]
pub(crate) enum ErrorCode {
    #[strum(serialize = "ERR: SYN")]
    Syntax,
    #[strum(serialize = "ERR: MNE")]
    Mnemonic,
    #[strum(serialize = "ERR: ADD")]
    Addressing,
    #[strum(serialize = "ERR: SYM")]
    Symbol,
    #[strum(serialize = "ERR: OVF")]
    Overflow,
    #[strum(serialize = "ERR: UNK")]
    Unknown,
}

impl ErrorCode {
    /// Returns the error that a printed line reports, if any.
    pub fn in_line(line: &str) -> Option<Self> {
        line.get(.."ERR: SYN".len())?.parse().ok()
    }

    /// Returns the code's meaning. If `screen` shows that the editor has just refused a mnemonic of
    /// the other edition, it says that instead.
    pub fn explain(self, screen: &str, edition: Edition) -> String {
        let mut rows_before = screen.lines().rev().skip_while(|row| Self::in_line(row).is_none());
        let typed = rows_before.nth(1).and_then(|row| row.get(MNEMONIC_COLUMNS));
        match typed.and_then(Operation::named) {
            Some(operation) if self == Self::Mnemonic && operation.token(edition).is_none() => {
                format!("the 6502 has no {}; use --edition 65c02", operation.name())
            }
            _ => self.meaning().to_owned(),
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Syntax => "a command or a directive is not written as it should be",
            Self::Mnemonic => "the line has no mnemonic or directive that KRUSADER knows",
            Self::Addressing => "the argument does not suit the mnemonic, or is out of reach",
            Self::Symbol => "a label is never defined, or is defined twice",
            Self::Overflow => "a table is full, or something would overwrite the source",
            Self::Unknown => "an original KRUSADER met something it did not expect",
        }
    }
}
