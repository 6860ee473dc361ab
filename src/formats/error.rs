//! What can be wrong with a file, and where.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::plain_text;
use super::record::RecordError;
use super::tape_error::TapeError;
use crate::basic::listing::FitError;
use crate::basic::tokeniser::Refusal;
use crate::krusader::text::SyntaxError;
use crate::krusader::tokens::NotInEdition;
use crate::machine::{Address, AddressError};

/// Why a file cannot be used or written.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error("cannot be read: {0}")]
    Read(io::Error),
    #[error("cannot be written: {0}")]
    Write(io::Error),
    #[error("is larger than the limit of {0} MB")]
    TooLarge(u64),
    #[error("is not a plain file")]
    NotAFile,
    #[error("leads through a link, and a macro writes only below the current folder")]
    ThroughALink,
    #[error("is empty")]
    Empty,
    #[error("is not text")]
    NotText,
    #[error("has more than the limit of {0} lines")]
    TooManyLines(usize),
    #[error("is {0}, which k1 does not read")]
    Foreign(&'static str),
    #[error("looks like a raw image, which does not say where it goes; {0}")]
    NoAddress(String),
    #[error(
        "holds no instruction, so it is not taken for source; if it is, end its name in .asm, and \
         if it is a raw image, give it as {0}@300"
    )]
    NoInstruction(String),
    #[error("is too short for a .prg file, which has two bytes of address and then the code")]
    ShortPrg,
    #[error("holds no label with a 16-bit value, such as al C:0300 .NAME or NAME = $0300")]
    NoLabels,
    #[error("holds {0}, not a ROM image; give it without --rom")]
    NotARom(&'static str),
    #[error("is text, and neither a ROM image nor a dump of one with lines like FF00: D8 58")]
    TextForRom,
    #[error("{size} bytes at ${address:04X} run past the end of memory, $FFFF")]
    PastTheEnd { address: usize, size: usize },
    #[error("there is no RAM at ${}{}", .0, how_to_find_ram(*.0))]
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
    /// With a sentence about the other lines that are refused, if there are any.
    #[error("{0}{1}")]
    BasicLine(Refusal, String),
    #[error(transparent)]
    BasicMemory(#[from] FitError),
    #[error("is a name for a BASIC listing, and there is no BASIC program to put in it")]
    NoBasicProgram,
    #[error("is a name for KRUSADER source; BASIC goes to .bas, or as a dump to .mon")]
    NotForBasic,
    #[error(
        "this KRUSADER numbers its mnemonics as neither the 6502 nor the 65C02 edition does, so \
         its source cannot come from or go to text or another KRUSADER; keep it as .src.bin or \
         .src.hex"
    )]
    ForeignTokens,
    #[error(transparent)]
    Edition(#[from] NotInEdition),
    #[error(
        "line {0:03X} of the source has an unknown mnemonic, so it cannot be written as text; mend \
         the line, or keep the source as .src.bin or .src.hex"
    )]
    UnknownToken(usize),
    #[error(
        "the name does not tell the format; end it in .bin, .hex, .mon, .woz, .ihx, .wav, .asm, .src.bin, \
         .src.hex or .bas"
    )]
    UnknownFormat,
    #[error("is a name for source; code and memory go to .bin, .hex, .mon, .woz or .ihx")]
    NotForMemory,
    #[error("is a name for code or memory; source goes to .asm, .src.bin or .src.hex")]
    NotForSource,
    #[error("has comments that the machine could not keep, which saving would lose")]
    WouldLoseComments,
    #[error(transparent)]
    Address(#[from] AddressError),
    #[error(transparent)]
    Source(#[from] SyntaxError),
    #[error(transparent)]
    Dump(#[from] DumpError),
    #[error(transparent)]
    Record(#[from] RecordError),
    #[error(transparent)]
    Tape(#[from] TapeError),
    /// A reason that only the file's user can know.
    #[error(transparent)]
    Unusable(Box<dyn std::error::Error + Send + Sync>),
}

/// Why a text is no monitor dump.
#[derive(Debug, thiserror::Error)]
pub(crate) enum DumpError {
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

fn how_to_find_ram(address: Address) -> &'static str {
    if address.page() >> 4 == 0xD {
        "; that is the PIA's part of memory. Move the code, or use --variant bare, which has RAM \
         around the PIA's registers"
    } else {
        "; use --variant bare, or a layout with RAM there, and --rom for a ROM image"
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

impl Cause {
    /// Whether `FILE@ADDRESS` would load the file.
    pub fn asks_for_an_address(&self) -> bool {
        matches!(self, Self::NoAddress(_) | Self::Tape(TapeError::NoAddress { .. }))
    }

    pub fn in_file(self, path: &Path) -> FileError {
        Fault::from(self).in_file(path)
    }
}

/// A cause and the line, from 1, that has it.
#[derive(Debug)]
pub(crate) struct Fault {
    pub line: Option<usize>,
    pub cause: Cause,
}

impl Fault {
    pub fn at(line: usize, cause: impl Into<Cause>) -> Self {
        Self { line: Some(line), cause: cause.into() }
    }

    pub fn in_file(self, path: &Path) -> FileError {
        FileError { path: path.to_owned(), fault: self }
    }
}

impl From<Cause> for Fault {
    fn from(cause: Cause) -> Self {
        Self { line: None, cause }
    }
}

/// Shown as `file:line: cause`, free of control characters.
#[derive(Debug, thiserror::Error)]
pub(crate) struct FileError {
    pub path: PathBuf,
    pub fault: Fault,
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let line = self.fault.line.map(|line| format!(":{line}")).unwrap_or_default();
        let cause = plain_text::excerpt(&self.fault.cause.to_string(), 400);
        write!(f, "{}{line}: {cause}", plain_text::name(&self.path))
    }
}
