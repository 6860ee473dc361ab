//! Writing memory and source in the format that a file's name asks for.

use std::path::Path;

use super::source::{SourceFile, SourceOrigin};
use super::tape::{self, TapeOut};
use super::{Block, FileError, Program, SaveError, dump, intel};
use crate::krusader::text;
use crate::krusader::tokens::Source;
use crate::machine::Address;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OutputFormat {
    Raw,
    Dump,
    IntelHex,
    Text,
    RawTokens,
    DumpedTokens,
    Listing,
    Tape,
}

impl OutputFormat {
    pub fn of(path: &Path) -> Result<Self, FileError> {
        let endings = [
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
            (".wav", Self::Tape),
        ];
        let name = path.to_string_lossy().to_lowercase();
        let known = endings.into_iter().find(|(ending, _)| name.ends_with(ending));
        known
            .map(|(_, format)| format)
            .ok_or_else(|| FileError::new(path, SaveError::UnknownFormat))
    }

    /// The format of a file that is to hold code or memory.
    pub fn for_memory(path: &Path) -> Result<Self, FileError> {
        let format = Self::of(path)?;
        if format.is_for_source() || format == Self::Listing {
            Err(FileError::new(path, SaveError::NotForMemory))
        } else {
            Ok(format)
        }
    }

    pub fn for_source(path: &Path) -> Result<Self, FileError> {
        let format = Self::of(path)?;
        if format.is_for_source() {
            Ok(format)
        } else {
            Err(FileError::new(path, SaveError::NotForSource))
        }
    }

    pub fn is_for_source(self) -> bool {
        matches!(self, Self::Text | Self::RawTokens | Self::DumpedTokens)
    }

    /// A raw image runs from the lowest byte to the highest, with zeros in the gaps.
    pub fn encode_memory(self, blocks: &[Block]) -> Vec<u8> {
        let blocks = Block::merged(blocks);
        match self {
            Self::Dump | Self::DumpedTokens => dump::write(&blocks).into_bytes(),
            Self::Tape => tape::wav(&TapeOut::of(&blocks).signal(), tape::CLOCK_HZ, tape::RATE),
            Self::IntelHex => intel::write(&blocks).into_bytes(),
            Self::Raw | Self::RawTokens | Self::Text | Self::Listing => {
                let mut image = Vec::new();
                for block in &blocks {
                    image.resize(block.address.index() - blocks[0].address.index(), 0);
                    image.extend(&block.bytes);
                }
                image
            }
        }
    }

    /// A dump of the tokens puts them at `home`.
    pub fn encode_source(self, source: &Source, home: Address) -> Result<Vec<u8>, SaveError> {
        if self != Self::Text {
            return Ok(self.encode_memory(&[Block::new(home, source.tokens().to_vec())]));
        }
        match source.first_unknown_line() {
            Some(line) => Err(SaveError::UnknownToken(line)),
            None => Ok(text::write(source).into_bytes()),
        }
    }

    /// Fails if `source` has no comments, and `path` holds one that may have lost them in loading.
    pub fn check_was_not_stripped(path: &Path, source: &Source) -> Result<(), FileError> {
        /// What the `ram` layout has for source and symbols.
        const LEAST_ROOM: usize = 0x5000;
        let Some(old) = source_at(path).map(|file| file.source) else {
            return Ok(());
        };
        if text::room_needed(&old) > LEAST_ROOM
            && text::has_comments(&old)
            && !text::has_comments(source)
        {
            return Err(FileError::new(path, SaveError::WouldLoseComments));
        }
        Ok(())
    }

    /// Fails if `path` holds source with comments that the machine's version of it cannot have.
    pub fn check_keeps_comments(path: &Path) -> Result<(), FileError> {
        if matches!(Self::of(path), Ok(Self::Tape)) {
            return Ok(());
        }
        let origin = source_at(path).map(|file| file.origin);
        if matches!(origin, Some(SourceOrigin::Text { has_shortened_comments: true, .. })) {
            return Err(FileError::new(path, SaveError::WouldLoseComments));
        }
        Ok(())
    }
}

/// Returns the source that a write to `path` would replace. A pipe or a device is not read.
fn source_at(path: &Path) -> Option<SourceFile> {
    if !path.is_file() {
        return None;
    }
    Program::open(&path.to_owned().into()).ok()?.source().cloned()
}
