//! Where the blocks of a tape go. The tape itself does not say.

use std::path::Path;

use super::passage::TapeBlock;
use super::recording::{Recording, clock};
use crate::firmware::basic::WARM_START;
use crate::formats::kind::{as_typed, split_off_source};
use crate::formats::tape_error::TapeError;
use crate::formats::{Block, LoadError};
use crate::machine::{Address, Span};

/// BASIC's part of zero page, which is the first range of its tapes.
const BASIC_POINTERS: Span = Span::new(0x4A, 0xFF);
/// Source that names no address is found here, and then goes where the machine keeps its own.
const SOURCE_HOME: Address = Address(0x2000);

/// What a tape puts into memory.
#[derive(Debug, Default)]
pub(in crate::formats) struct Placed {
    pub blocks: Vec<Block>,
    pub run: Option<Address>,
    pub notices: Vec<String>,
    /// One for each doubtful block, with its time and address.
    pub doubts: Vec<String>,
}

/// Where one block goes, and how many of its bytes, if that is known.
#[derive(Clone, Copy)]
struct Range {
    first: Address,
    size: Option<usize>,
}

/// `address` is the one that the user gave, which wins over any in the file's name.
pub(in crate::formats) fn place(
    recording: &Recording,
    path: &Path,
    address: Option<Address>,
) -> Result<Placed, LoadError> {
    let blocks = without_repeats(&recording.blocks);
    let named = ranges_in(&path.file_name().unwrap_or_default().to_string_lossy());
    let first_address = address.or(named.first().map(|range| range.first));
    let is_not_elsewhere = first_address.is_none_or(|it| it == BASIC_POINTERS.first);
    let basic = if is_not_elsewhere { basic_ranges(&blocks) } else { None };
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
            let error =
                TapeError::NoAddress { name: as_typed(path), contents: recording.contents() };
            return Err(error.into());
        }
    };

    for (block, range) in blocks.iter().zip(&ranges) {
        placed.add(block, *range)?;
    }
    placed.doubts.extend(recording.losses());
    if let Some(missing) = ranges.get(blocks.len()) {
        let address = missing.first;
        placed.doubts.push(format!("the tape has no block for ${address}, which its name gives"));
    }
    if let Some(left) = blocks.get(ranges.len()) {
        placed.notices.push(format!(
            "the tape has {}, and those from {} on have no address and were left out; give every \
             range in its name, as in NAME_0000.00FFR_0300.0FFFR.wav, or play it with --tape",
            recording.contents(),
            clock(left.time.start),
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

        if let Some(doubt) = block.doubt.filter(|doubt| doubt.offset < bytes.len()) {
            let (from, time) = (first + doubt.offset as u16, clock(doubt.seconds));
            self.doubts.push(format!(
                "the block at ${first} is doubtful from ${from} on: at {time} {}",
                doubt.why
            ));
        } else if bytes.len() < size {
            let (from, time) = (first + found as u16, clock(block.time.end));
            self.doubts.push(format!(
                "the block at ${first} is doubtful: at {time} it ends before ${from}, with {found} \
                 bytes of {size}"
            ));
        }
        self.blocks.push(Block::checked(first.index(), bytes)?);
        Ok(())
    }
}

/// People record a program twice, for safety. Of two like blocks in a row, the sounder counts.
fn without_repeats(blocks: &[TapeBlock]) -> Vec<&TapeBlock> {
    /// Blocks that agree for this long are not alike by chance.
    const ENOUGH: usize = 16;
    let is_copy = |damaged: &TapeBlock, sound: &TapeBlock| match damaged.doubt {
        None => damaged.bytes == sound.bytes,
        Some(doubt) => {
            doubt.offset >= ENOUGH && sound.bytes.starts_with(&damaged.bytes[..doubt.offset])
        }
    };
    let Some(sound) = blocks.iter().find(|block| block.doubt.is_none()) else {
        return blocks.iter().collect();
    };
    if sound.bytes.len() >= ENOUGH && blocks.iter().all(|block| is_copy(block, sound)) {
        return vec![sound];
    }
    blocks.iter().collect()
}

/// The second block of a BASIC tape ends below HIMEM, and as a rule starts at LOMEM.
fn basic_ranges(blocks: &[&TapeBlock]) -> Option<Vec<Range>> {
    const PROGRAM_POINTER: usize = 0xCA - 0x4A;
    let [pointers, program, ..] = blocks else { return None };
    let size = BASIC_POINTERS.size();
    let checksum = pointers.bytes.len().saturating_sub(size);
    if checksum > 1 || pointers.bytes.len() < size && !pointers.may_have_lost_ones {
        return None;
    }
    let word = |at: usize| {
        let bytes = pointers.bytes.get(at..)?.first_chunk()?;
        Some(usize::from(u16::from_le_bytes(*bytes)))
    };
    let (lomem, himem, first_line) = (word(0)?, word(2)?, word(PROGRAM_POINTER)?);
    if lomem < 0x100 || !(lomem..=himem).contains(&first_line) {
        return None;
    }
    let found = program.bytes.len().saturating_sub(checksum);
    // A block that is too short may have been cut off, or may be the program without variables.
    let is_anchored =
        program.doubt.is_none() && (found >= himem - lomem || found == himem - first_line);
    let first = if is_anchored { himem.checked_sub(found)? } else { lomem };
    Some(vec![
        Range { first: BASIC_POINTERS.first, size: Some(size) },
        Range { first: Address(first as u16), size: Some(himem - first) },
    ])
}

/// The ranges in a name such as `NAME_0280.0FFFR.wav` or `NAME#060280.wav`.
fn ranges_in(name: &str) -> Vec<Range> {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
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
            // Without the R, only full addresses are told from a version such as 1.2.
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
