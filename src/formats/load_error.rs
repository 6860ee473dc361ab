//! Why the content of a file cannot be loaded.

use std::sync::Arc;

use super::block::PastTheEnd;
use super::tape_error::TapeError;
use crate::diagnostic::Diagnostic;
use crate::krusader::tokens::NotInEdition;
use crate::machine::Address;
use crate::standard::Assembly;

/// There is a variant for each kind of input. The reader of a text reports a [`Diagnostic`].
#[derive(Debug, thiserror::Error)]
pub(crate) enum LoadError {
    #[error(transparent)]
    Format(#[from] FormatError),
    #[error("{}", .0.message)]
    Source(Diagnostic),
    /// It is displayed as its first error.
    #[error("{}", first_error(.0).message)]
    Standard(Arc<Assembly>),
    #[error("{}", .0.message)]
    Listing(Diagnostic),
    #[error("{}", .0.message)]
    Dump(Diagnostic),
    #[error("{}", .0.message)]
    Records(Diagnostic),
    #[error("{}", .0.message)]
    Labels(Diagnostic),
    #[error("{}", .0.message)]
    DebugFile(Diagnostic),
    #[error(transparent)]
    Image(#[from] PastTheEnd),
    #[error(transparent)]
    Tape(#[from] TapeError),
    /// It has the index of the file's line that is at fault, if there is one.
    #[error("{0}")]
    Placement(PlacementError, Option<usize>),
}

impl LoadError {
    pub fn diagnostic(&self) -> Diagnostic {
        use LoadError::{DebugFile, Dump, Labels, Listing, Records, Source};
        match self {
            Source(it) | Listing(it) | Dump(it) | Records(it) | Labels(it) | DebugFile(it) => {
                it.clone()
            }
            Self::Standard(assembly) => first_error(assembly),
            Self::Placement(error, line) => Diagnostic::error(error).on_line(*line),
            Self::Format(_) | Self::Image(_) | Self::Tape(_) => Diagnostic::error(self),
        }
    }
}

fn first_error(assembly: &Assembly) -> Diagnostic {
    assembly.errors().next().cloned().unwrap_or_else(|| Diagnostic::error("cannot be assembled"))
}

impl From<PlacementError> for LoadError {
    fn from(error: PlacementError) -> Self {
        Self::Placement(error, None)
    }
}

/// Why a file is not recognised as any kind of input.
#[derive(Debug, thiserror::Error)]
pub(crate) enum FormatError {
    #[error("is empty")]
    Empty,
    #[error("has more than the limit of {0} lines")]
    TooManyLines(usize),
    #[error("is {0}, which k1 does not read")]
    Unsupported(&'static str),
    #[error("looks like a raw image, which does not say where it goes; {0}")]
    NoAddress(String),
    #[error(
        "holds no instruction, so it is not taken for source; if it is, end its name in .asm, and \
         if it is a raw image, give it as {0}@300"
    )]
    NoInstruction(String),
    #[error("is too short for a .prg file, which has two bytes of address and then the code")]
    ShortPrg,
    #[error(
        "is named as a BASIC image, but lacks the header of 512 bytes that starts with A1; if it \
         is a raw image, give it as FILE@ADDRESS"
    )]
    NoBasicHeader,
    #[error("is cut short: it lacks the last {missing} bytes of its BASIC program")]
    ShortBasicImage { missing: usize },
}

/// Why a well-formed program does not fit a particular machine.
#[derive(Debug, thiserror::Error)]
pub(crate) enum PlacementError {
    #[error("there is no RAM at ${}; {}", .0, how_to_find_ram(*.0))]
    NoMemory(Address),
    #[error(
        "the source takes {size} bytes and {room} are free; lower krusader.source_page, or use \
         --variant rom"
    )]
    SourceTooLarge { size: usize, room: usize },
    #[error(
        "the source takes {size} bytes, or {bare} without its comments, and {room} are free; {}",
        how_to_make_room(*.page)
    )]
    NoRoom { size: usize, bare: usize, room: usize, page: Option<u8> },
    #[error("is KRUSADER source, and this layout has no KRUSADER; use --variant rom or ram")]
    NoKrusader,
    #[error("BASIC needs the monitor, and this layout has none; use --variant rom or ram")]
    NoBasic,
    #[error(
        "this KRUSADER numbers its mnemonics as neither the 6502 nor the 65C02 edition does, so \
         its source cannot come from or go to text or another KRUSADER; keep it as .src.bin or \
         .src.hex"
    )]
    ForeignTokens,
    #[error(
        "does not describe the program in memory; load the output of the same build with it, at its \
         own address, such as game.bin@300"
    )]
    OtherProgram,
    #[error(transparent)]
    Edition(#[from] NotInEdition),
}

fn how_to_find_ram(address: Address) -> &'static str {
    if address.page() >> 4 == 0xD {
        "that is the PIA's part of memory. Move the code, or use --variant bare, which has RAM \
         around the PIA's registers"
    } else {
        "use --variant bare, or a layout with RAM there, and --rom for a ROM image"
    }
}

fn how_to_make_room(page: Option<u8>) -> String {
    match page {
        Some(page) => format!(
            "set krusader.source_page = 0x{page:02X} in the config file, and keep the code below \
             ${page:02X}00"
        ),
        None => "no krusader.source_page is low enough, so split the program".to_owned(),
    }
}
