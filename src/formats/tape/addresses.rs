//! Decides where in memory the blocks of a tape go. The tape itself does not say.

use std::path::Path;

use super::audio::Audio;
use super::block::TapeBlock;
use super::recording::{Recording, timestamp};
use crate::firmware::basic::WARM_START;
use crate::formats::kind::{as_typed, split_off_source};
use crate::formats::tape_error::TapeError;
use crate::formats::{Block, LoadError, Progress};
use crate::machine::{Address, Span};

/// BASIC's part of zero page, which is the first range of its tapes.
const BASIC_POINTERS: Span = Span::new(0x4A, 0xFF);
/// Source with no address is read to here, and later moved to where the running KRUSADER keeps it.
const SOURCE_HOME: Address = Address(0x2000);

/// What a tape puts into memory.
#[derive(Debug, Default)]
pub(in crate::formats) struct Placed {
    pub blocks: Vec<Block>,
    pub run: Option<Address>,
    pub notices: Vec<String>,
    /// A message for each block that may be damaged or is missing.
    pub warnings: Vec<String>,
}

/// Where one block goes, and how many of its bytes, if that is known.
#[derive(Clone, Copy)]
struct Range {
    first: Address,
    size: Option<usize>,
}

/// Decodes a recording, with the help of any sizes that its name or BASIC's pointers give.
pub(super) fn decode(
    audio: Audio,
    path: &Path,
    progress: Progress,
) -> Result<Recording, TapeError> {
    let named = ranges_in(path);
    let next_size = |blocks: &[TapeBlock]| match (named.get(blocks.len()), blocks) {
        (Some(range), _) => range.size,
        (None, [first]) => BasicPointers::read(first).map(|it| it.himem - it.lomem),
        (None, _) => None,
    };
    Recording::decode(audio, &next_size, progress)
}

/// `address` is the one that the user gave, which overrides any in the file's name.
pub(in crate::formats) fn load(
    audio: Audio,
    path: &Path,
    address: Option<Address>,
    progress: Progress,
) -> Result<Placed, LoadError> {
    let recording = decode(audio, path, progress)?;
    let blocks = without_repeats(&recording.blocks);
    let named = ranges_in(path);
    let first_address = address.or(named.first().map(|range| range.first));
    let may_be_basic = first_address.is_none_or(|it| it == BASIC_POINTERS.first);
    let basic = if may_be_basic { basic_ranges(&blocks, named.get(1)) } else { None };
    let mut placed = Placed { run: basic.is_some().then_some(WARM_START), ..Placed::default() };
    let alone = |first| vec![Range { first, size: None }];
    let ranges = match (basic, address) {
        (Some(ranges), _) => ranges,
        (None, Some(address)) if named.first().is_none_or(|it| it.first != address) => {
            alone(address)
        }
        (None, _) if !named.is_empty() => named,
        (None, _) if split_off_source(&blocks[0].bytes).is_some() => alone(SOURCE_HOME),
        (None, _) => {
            let (name, contents) = (as_typed(path), recording.summary());
            return Err(TapeError::NoAddress { name, contents }.into());
        }
    };

    for (block, range) in blocks.iter().zip(&ranges) {
        placed.add(block, *range)?;
    }
    placed.warnings.extend(recording.lost_block_warnings());
    if let Some(missing) = ranges.get(blocks.len()) {
        let address = missing.first;
        placed.warnings.push(format!("the tape has no block for ${address}, which its name gives"));
    }
    if let Some(left) = blocks.get(ranges.len()) {
        placed.notices.push(format!(
            "the tape has {}, and those from {} on have no address and were left out; give every \
             range in its name, as in NAME_0000.00FFR_0300.0FFFR.wav, or play it with --tape",
            recording.summary(),
            timestamp(left.time.start),
        ));
    }
    Ok(placed)
}

impl Placed {
    fn add(&mut self, block: &TapeBlock, Range { first, size }: Range) -> Result<(), LoadError> {
        let mut bytes = block.bytes.clone();
        let (found, size) = (bytes.len(), size.unwrap_or(bytes.len()));
        if found < size && block.may_have_lost_ones {
            bytes.resize(size, 0xFF);
        } else if found == size + 1 {
            // Some tools add a checksum.
            bytes.pop();
        } else if found > size {
            self.notices.push(format!(
                "the block at ${first} has {found} bytes, more than the {size} that its name gives; \
                 all were loaded"
            ));
        }

        if let Some(warning) = block.warning.filter(|it| it.offset < bytes.len()) {
            let (from, time) = (first + warning.offset as u16, timestamp(warning.time));
            self.warnings.push(format!(
                "the block at ${first} is doubtful from ${from} on: at {time} {}",
                warning.reason
            ));
        } else if bytes.len() < size {
            let (from, time) = (first + found as u16, timestamp(block.time.end));
            self.warnings.push(format!(
                "the block at ${first} is doubtful: at {time} it ends before ${from}, with {found} \
                 bytes of {size}"
            ));
        }
        self.blocks.push(Block::checked(first.index(), bytes)?);
        Ok(())
    }
}

/// People record a program twice, for safety. If all the blocks are copies, an undamaged one counts.
fn without_repeats(blocks: &[TapeBlock]) -> Vec<&TapeBlock> {
    /// Blocks that agree for this many bytes are not alike by chance.
    const MIN_MATCH: usize = 16;
    let is_copy = |block: &TapeBlock, good: &TapeBlock| match block.warning {
        None => block.bytes == good.bytes,
        Some(it) => it.offset >= MIN_MATCH && good.bytes.starts_with(&block.bytes[..it.offset]),
    };
    match blocks.iter().find(|block| block.warning.is_none() && block.bytes.len() >= MIN_MATCH) {
        Some(good) if blocks.iter().all(|block| is_copy(block, good)) => vec![good],
        _ => blocks.iter().collect(),
    }
}

/// The addresses in the first block of a BASIC tape.
struct BasicPointers {
    lomem: usize,
    himem: usize,
    first_line: usize,
}

impl BasicPointers {
    fn read(block: &TapeBlock) -> Option<Self> {
        let (found, size) = (block.bytes.len(), BASIC_POINTERS.size());
        if found > size + 1 || found < size && !block.may_have_lost_ones {
            return None;
        }
        let word = |address: usize| {
            let bytes = block.bytes.get(address - BASIC_POINTERS.first.index()..)?.first_chunk()?;
            Some(usize::from(u16::from_le_bytes(*bytes)))
        };
        let (lomem, himem, first_line) = (word(0x4A)?, word(0x4C)?, word(0xCA)?);
        let is_valid = lomem >= 0x100 && (lomem..=himem).contains(&first_line);
        is_valid.then_some(Self { lomem, himem, first_line })
    }

    /// Returns whether `bytes`, loaded at `first`, have whole lines from the first one to HIMEM. A
    /// line begins with its length and ends with $01.
    fn match_lines(&self, bytes: &[u8], first: usize) -> bool {
        let byte = |address: usize| bytes.get(address.checked_sub(first)?).copied();
        let mut line = self.first_line;
        while line < self.himem {
            match byte(line).map(usize::from) {
                Some(length @ 4..) if byte(line + length - 1) == Some(0x01) => line += length,
                _ => return false,
            }
        }
        line == self.himem
    }
}

/// The second block of a BASIC tape usually runs from LOMEM to just below HIMEM, but people also
/// saved more or less than that. The place of the program's lines shows where it starts.
fn basic_ranges(blocks: &[&TapeBlock], named: Option<&Range>) -> Option<Vec<Range>> {
    let [zero_page, program, ..] = blocks else { return None };
    let pointers @ BasicPointers { lomem, himem, first_line } = BasicPointers::read(zero_page)?;
    let checksum = zero_page.bytes.len().saturating_sub(BASIC_POINTERS.size());
    let found = program.bytes.len() - checksum;
    let likeliest = match named {
        Some(range) => range.first.index(),
        None if found > himem - lomem + 1 => himem.saturating_sub(found),
        None => lomem,
    };
    let mut starts = [likeliest].into_iter().chain(himem.saturating_sub(found)..=first_line);
    let first = starts.find(|&it| pointers.match_lines(&program.bytes, it)).unwrap_or(likeliest);
    // A tape may include the byte at HIMEM, even where that is just past the end of RAM.
    let is_past_ram = himem == 0x8000 && first + found == himem + 1;
    let size = himem.saturating_sub(first).max(found - usize::from(is_past_ram));
    Some(vec![
        Range { first: BASIC_POINTERS.first, size: Some(BASIC_POINTERS.size()) },
        Range { first: Address(first as u16), size: Some(size) },
    ])
}

/// Returns the ranges in a name such as `NAME_0280.0FFFR.wav` or `NAME#060280.wav`.
fn ranges_in(path: &Path) -> Vec<Range> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let address =
        |digits: &str| if digits.len() <= 4 { digits.parse::<Address>().ok() } else { None };
    if let Some(first) = stem.rsplit_once("#06").and_then(|(_, digits)| address(digits)) {
        return vec![Range { first, size: None }];
    }
    let mut ranges = Vec::new();
    for word in stem.split(|c: char| !c.is_ascii_alphanumeric() && c != '.') {
        for command in word.split_inclusive(['R', 'r']) {
            let digits = command.trim_end_matches(['R', 'r']).trim_start_matches('.');
            let Some((first, last)) = digits.split_once('.') else { continue };
            // Without the R, only four-digit addresses can be told from a version such as 1.2.
            let is_meant = command.ends_with(['R', 'r']) || first.len() == 4 && last.len() == 4;
            if let (Some(first), Some(last), true) = (address(first), address(last), is_meant)
                && first <= last
            {
                ranges.push(Range { first, size: Some(Span { first, last }.size()) });
            }
        }
    }
    ranges
}
