//! Why a text is not a valid monitor dump.

use crate::diagnostic::Diagnostic;

#[derive(Debug, thiserror::Error)]
pub(super) enum DumpError {
    #[error(
        "{0:?} is not a byte: a monitor dump has lines like 0300: A9 41, and comments start with //"
    )]
    Byte(String),
    #[error(
        "{0:?} is not an address: a monitor dump has lines like 0300: A9 41, and comments start \
         with //"
    )]
    Address(String),
    #[error(
        "these hex bytes have no address; above them put a line with the address and a colon, such \
         as 0300:"
    )]
    NoAddress,
    #[error("the monitor stores only after a colon; put one after each address, as in 0300: A9 41")]
    NoColons,
    #[error(
        "the monitor would keep only two digits of each number; put a space between the bytes, as \
         in 0300: A9 41"
    )]
    WideBytes,
}

impl DumpError {
    pub fn on_line(self, line: usize) -> Diagnostic {
        Diagnostic::error(self).on_line(line)
    }
}
