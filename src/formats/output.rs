//! Writing memory and source in the format that a file's name asks for.

use std::path::{Path, PathBuf};

use super::source::{SourceFile, SourceOrigin};
use super::tape::{self, TapeOut};
use super::{Block, FileError, FileSpec, Program, SaveError, dump, files, intel, motorola};
use crate::krusader::text;
use crate::krusader::tokens::Source;
use crate::machine::Address;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OutputFormat {
    Raw,
    Dump,
    IntelHex,
    SRecords,
    Prg,
    Text,
    RawTokens,
    DumpedTokens,
    Listing,
    Tape,
}

impl OutputFormat {
    pub fn of(path: &Path) -> Result<Self, FileError> {
        let extensions = [
            (".src.bin", Self::RawTokens),
            (".src.hex", Self::DumpedTokens),
            (".asm", Self::Text),
            (".bas", Self::Listing),
            (".bin", Self::Raw),
            (".rom", Self::Raw),
            (".hex", Self::Dump),
            (".mon", Self::Dump),
            (".woz", Self::Dump),
            (".ihx", Self::IntelHex),
            (".s19", Self::SRecords),
            (".prg", Self::Prg),
            (".wav", Self::Tape),
        ];
        let name = path.to_string_lossy().to_lowercase();
        let known = extensions.into_iter().find(|(extension, _)| name.ends_with(extension));
        Ok(known.ok_or_else(|| FileError::new(path, SaveError::UnknownFormat))?.1)
    }

    pub fn for_memory(path: &Path) -> Result<Self, FileError> {
        match Self::of(path)? {
            format if !format.is_for_source() && format != Self::Listing => Ok(format),
            _ => Err(FileError::new(path, SaveError::NotForMemory)),
        }
    }

    pub fn for_source(path: &Path) -> Result<Self, FileError> {
        match Self::of(path)? {
            format if format.is_for_source() => Ok(format),
            _ => Err(FileError::new(path, SaveError::NotForSource)),
        }
    }

    pub fn is_for_source(self) -> bool {
        matches!(self, Self::Text | Self::RawTokens | Self::DumpedTokens)
    }

    /// Whether a file of this format can say where its program starts.
    pub fn holds_start(self) -> bool {
        matches!(self, Self::Dump | Self::SRecords)
    }

    pub fn encode_memory(self, blocks: &[Block]) -> Vec<u8> {
        self.encode_program(blocks, None)
    }

    /// `start` is left out unless the format [holds one](Self::holds_start).
    pub fn encode_program(self, blocks: &[Block], start: Option<Address>) -> Vec<u8> {
        let blocks = Block::merged(blocks);
        match self {
            Self::Dump | Self::DumpedTokens => dump::write(&blocks, start).into_bytes(),
            Self::Tape => tape::wav(&TapeOut::of(&blocks).signal(), tape::CLOCK_HZ, tape::RATE),
            Self::IntelHex => intel::write(&blocks).into_bytes(),
            Self::SRecords => motorola::write(&blocks, start).into_bytes(),
            Self::Prg => {
                let address = blocks.first().map(|block| block.address.0.to_le_bytes());
                address.into_iter().flatten().chain(raw_image(&blocks)).collect()
            }
            Self::Raw | Self::RawTokens | Self::Text | Self::Listing => raw_image(&blocks),
        }
    }

    /// A dump of the tokens places them at `address`.
    pub fn encode_source(self, source: &Source, address: Address) -> Result<Vec<u8>, SaveError> {
        if self != Self::Text {
            return Ok(self.encode_memory(&[Block::new(address, source.tokens().to_vec())]));
        }
        match source.first_unknown_line() {
            Some(line) => Err(SaveError::UnknownToken(line)),
            None => Ok(text::write(source).into_bytes()),
        }
    }

    /// Fails if `source` may be the one in `path`, loaded without its comments in order to fit.
    pub fn check_was_not_stripped(path: &Path, source: &Source) -> Result<(), FileError> {
        /// The room for source and symbols in the `ram` layout.
        const MIN_ROOM: usize = 0x5000;
        let is_at_risk =
            |old: &Source| text::room_needed(old) > MIN_ROOM && text::has_comments(old);
        if !text::has_comments(source) && source_at(path).is_some_and(|it| is_at_risk(&it.source)) {
            return Err(FileError::new(path, SaveError::WouldLoseComments));
        }
        Ok(())
    }

    /// Fails if `path` holds source with comments that are longer than the machine can keep.
    pub fn check_keeps_comments(path: &Path) -> Result<(), FileError> {
        let origin = source_at(path).map(|file| file.origin);
        if matches!(origin, Some(SourceOrigin::Text { has_shortened_comments: true, .. })) {
            return Err(FileError::new(path, SaveError::WouldLoseComments));
        }
        Ok(())
    }
}

/// A file to save memory in, as the user names it: `FILE`, or `FILE@ADDR` for a program that starts
/// at ADDR.
pub(crate) struct MemoryFile {
    pub path: PathBuf,
    format: OutputFormat,
    start: Option<Address>,
}

impl MemoryFile {
    pub fn named(name: &Path) -> Result<Self, FileError> {
        let FileSpec { path, address: start } = FileSpec::parse(name, Path::new(""))?;
        let format = OutputFormat::for_memory(&path)?;
        if start.is_some() && !format.holds_start() {
            return Err(FileError::new(&path, SaveError::NoPlaceForStart));
        }
        Ok(Self { path, format, start })
    }

    pub fn is_tape(&self) -> bool {
        self.format == OutputFormat::Tape
    }

    pub fn write(&self, blocks: &[Block]) -> Result<(), FileError> {
        files::write(&self.path, &self.format.encode_program(blocks, self.start))
    }
}

/// Returns the bytes of merged `blocks` from the lowest to the highest, with zeros in the gaps.
fn raw_image(blocks: &[Block]) -> Vec<u8> {
    let mut image = Vec::new();
    for block in blocks {
        image.resize(block.address.index() - blocks[0].address.index(), 0);
        image.extend(&block.bytes);
    }
    image
}

/// Returns the source that a write to `path` would replace. A pipe, device or tape is not read.
fn source_at(path: &Path) -> Option<SourceFile> {
    if !path.is_file() || matches!(OutputFormat::of(path), Ok(OutputFormat::Tape)) {
        return None;
    }
    Program::open(&path.to_owned().into()).ok()?.source().cloned()
}
