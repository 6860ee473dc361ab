//! Why a transfer did not happen, or did not finish.

use std::io;

use crate::firmware::Edition;
use crate::machine::{Address, Span};

pub(super) type Result<T> = std::result::Result<T, TransferError>;

const CHECK_THE_SETTINGS: &str = "that the board (te, plus or rc6502) and the baud rate are right";

#[derive(Debug, thiserror::Error)]
pub(crate) enum TransferError {
    #[error("interrupted")]
    Interrupted,
    #[error("the connection to the board was lost ({0}); check the cable, and press RESET")]
    Disconnected(#[from] io::Error),
    #[error(
        "the board does not answer. Press RESET on it; then check its power, the cable, and {}",
        CHECK_THE_SETTINGS
    )]
    Silent,
    #[error("the board has stopped answering; check the cable, and press RESET")]
    StoppedAnswering,
    #[error(
        "the board is not at the monitor, KRUSADER or BASIC: it answers {0:?}. Press RESET on it, \
         and check {check}",
        check = CHECK_THE_SETTINGS
    )]
    UnknownPrompt(String),
    #[error("the board was reset")]
    Reset,
    #[error("too many characters are lost or garbled; check the cable, and {}", CHECK_THE_SETTINGS)]
    TooNoisy,
    #[error("the board did not keep the loader as it was typed; press RESET, and try again")]
    LoaderDamaged,
    #[error(
        "the board has no working RAM at ${address}: it holds {found:02X} after {wanted:02X} was \
         stored"
    )]
    NoRam { address: Address, wanted: u8, found: u8 },
    #[error(
        "{0} changed after it was stored; the board's RAM is faulty, or answers at two addresses"
    )]
    Changed(Span),
    #[error("the board has no KRUSADER at $F000 or $7100")]
    NoKrusader,
    #[error("the board has no BASIC at $E000")]
    NoBasic,
    #[error("KRUSADER on the board holds no source; if N has cleared it, P brings it back")]
    NoSource,
    #[error("BASIC on the board holds no program")]
    NoProgram,
    #[error(
        "the source on the board, from ${start}, is damaged at ${at}; k1 receive FIRST-LAST keeps \
         its bytes, and k1 send --no-backup replaces it"
    )]
    DamagedSource { start: Address, at: Address },
    #[error(
        "the board's KRUSADER numbers its mnemonics as neither the 6502 nor the 65C02 edition \
         does; k1 receive FIRST-LAST and k1 send FILE@ADDR move its source as plain bytes"
    )]
    ForeignTokens,
    #[error(
        "{name}: line {line} has {mnemonic}, and the board's KRUSADER is the {edition} edition"
    )]
    NotInEdition { name: String, line: usize, mnemonic: &'static str, edition: Edition },
    #[error("{name}: the source takes {size} bytes without its comments, and the board has {room}")]
    NoRoom { name: String, size: usize, room: usize },
    #[error("what the board holds could not be kept ({0}); k1 send --no-backup does without")]
    BackupFailed(String),
    #[error("{0}. The board holds only a part of what was to be sent")]
    Unfinished(Box<Self>),
}

impl TransferError {
    /// Whether sending anything more to the board would be useless.
    pub(super) fn is_link_dead(&self) -> bool {
        matches!(
            self,
            Self::Disconnected(_)
                | Self::Silent
                | Self::StoppedAnswering
                | Self::UnknownPrompt(_)
                | Self::LoaderDamaged
        )
    }
}
