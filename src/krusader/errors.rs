//! KRUSADER's error codes, and what they mean in plain words.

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
    /// The error that a printed line reports.
    pub fn in_line(line: &str) -> Option<Self> {
        line.get(.."ERR: SYN".len())?.parse().ok()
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
