//! Segments, origins and the bytes in them: where each statement goes in memory.

use std::ops::Range;

use super::limits::MAX_OUTPUT_BYTES;
use super::report::{Caller, Message, Result, error, fatal};
use super::sources::Location;

const MEMORY_SIZE: u32 = 0x1_0000;
const CODE_START: u32 = 0x0300;
const ZERO_PAGE_START: u32 = 0x30;
/// These come first, in this order. Other segments follow as they appear, and then the unloaded.
const FIRST_SEGMENTS: [&str; 3] = ["CODE", "RODATA", "DATA"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SegmentKind {
    Loaded,
    /// It only reserves space, as BSS does.
    Unloaded,
    ZeroPage,
    /// 64tass's kind, which is loaded where its `.dsection` stands.
    Section,
}

impl SegmentKind {
    fn is_loaded(self) -> bool {
        matches!(self, Self::Loaded | Self::Section)
    }
}

/// How much a statement's bytes matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Bytes,
    /// Zeros, which are loaded only if their block has other bytes.
    Reserved,
    /// As `Reserved`, but not even then at the start or the end of the block.
    Skipped,
}

struct Segment {
    name: String,
    kind: SegmentKind,
    /// The block that it is filling.
    block: usize,
    /// The address at which it starts, if it has no origin of its own.
    base: u32,
    has_origin: bool,
    /// The segment that gets its bytes. In ca65 an origin holds across a change of segment.
    continues: Option<usize>,
    /// What is added to a load address to give the address at which the code runs.
    run_offset: i64,
    /// The address of a section's `.dsection`.
    placed_at: Option<u32>,
}

/// Bytes at consecutive addresses.
pub(super) struct Block {
    segment: usize,
    pub start: u32,
    pub bytes: Vec<u8>,
    /// The part of `bytes` that is not merely skipped.
    filled: Option<Range<usize>>,
    has_content: bool,
    /// Its first statement.
    opened_at: (Location, Caller),
}

/// The place of a byte in the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Position {
    block: u32,
    offset: u32,
}

impl Position {
    #[inline]
    pub fn block(self) -> usize {
        self.block as usize
    }

    #[inline]
    pub fn offset(self) -> usize {
        self.offset as usize
    }

    #[inline]
    pub fn plus(self, count: usize) -> Self {
        Self { offset: self.offset + count as u32, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StatementKind {
    Instruction,
    Data,
    Reserved,
}

/// A statement while the pass goes on.
pub(super) struct Emitted {
    pub kind: StatementKind,
    pub at: Location,
    pub credited: Location,
    pub root_line: u32,
    pub position: Position,
    pub run_address: u16,
    pub size: u32,
    pub has_words: bool,
}

/// One of ca65's `.org` lines.
pub(super) struct Origin {
    pub at: Location,
    pub segment: usize,
    pub address: i64,
    /// The value of `*` before it.
    pub stands_at: i64,
    /// Whether it comes before any bytes, and so says where the program is loaded.
    pub starts_program: bool,
}

/// The address at which each segment without an origin starts. A section's range has its size too.
pub(super) type Bases = Vec<(String, Range<u32>)>;

pub(super) struct Layout {
    segments: Vec<Segment>,
    blocks: Vec<Block>,
    selected: usize,
    pushed: Vec<usize>,
    /// The offsets that were in force outside each open `.logical`.
    outer_run_offsets: Vec<i64>,
    /// What the last pass found. A segment's start depends on the sizes of those before it.
    assumed_bases: Bases,
    total_size: usize,
    /// The bits that are inverted in the next bytes.
    pub inverted_bits: u8,
    /// The bytes to invert once they have their values: the first, how many, and which bits.
    inversions: Vec<(Position, usize, u8)>,
}

impl Layout {
    pub fn new(assumed_bases: Bases) -> Self {
        let (segments, blocks, pushed, outer_run_offsets) = Default::default();
        let mut layout = Self {
            segments,
            blocks,
            selected: 0,
            pushed,
            outer_run_offsets,
            assumed_bases,
            total_size: 0,
            inverted_bits: 0,
            inversions: Vec::new(),
        };
        layout.select("CODE", SegmentKind::Loaded, false);
        layout
    }

    /// Returns the index of the segment that gets the next bytes.
    #[inline]
    pub fn segment(&self) -> usize {
        self.segments[self.selected].continues.unwrap_or(self.selected)
    }

    #[inline]
    pub fn position(&self) -> Position {
        let block = self.segments[self.segment()].block;
        Position { block: block as u32, offset: self.blocks[block].bytes.len() as u32 }
    }

    #[inline]
    pub fn load_address(&self, position: Position) -> u32 {
        self.blocks[position.block()].start + position.offset
    }

    /// Returns the value of `*`.
    #[inline]
    pub fn here(&self) -> i64 {
        i64::from(self.load_address(self.position())) + self.segments[self.segment()].run_offset
    }

    pub fn has_origin(&self) -> bool {
        self.segments[self.segment()].has_origin
    }

    pub fn is_segment_empty(&self) -> bool {
        !self.has_origin() && self.position().offset == 0
    }

    pub fn is_relocatable(&self) -> bool {
        let segment = &self.segments[self.segment()];
        let is_placed = matches!(segment.kind, SegmentKind::ZeroPage | SegmentKind::Section);
        !segment.has_origin && segment.run_offset == 0 && !is_placed
    }

    pub fn is_loaded(&self) -> bool {
        self.segments[self.segment()].kind.is_loaded()
    }

    /// Goes on in a segment. With `keeps_origin`, one that has no place yet follows an origin that
    /// is in force.
    pub fn select(&mut self, name: &str, kind: SegmentKind, keeps_origin: bool) {
        let index = self.segment_named(name, kind);
        let (present, is_placed) = (self.segment(), self.has_origin() && self.is_loaded());
        let target = &mut self.segments[index];
        let is_free = !target.has_origin && self.blocks[target.block].bytes.is_empty();
        if keeps_origin && is_placed && is_free && target.kind == SegmentKind::Loaded {
            target.continues = Some(present);
        }
        self.selected = index;
    }

    fn segment_named(&mut self, name: &str, kind: SegmentKind) -> usize {
        let known = self.segments.iter().position(|segment| segment.name == name);
        known.unwrap_or_else(|| self.add_segment(name, kind))
    }

    fn assumed_range(&self, name: &str) -> Option<&Range<u32>> {
        self.assumed_bases.iter().find(|(known, _)| known == name).map(|(_, range)| range)
    }

    /// Leaves room here for a section, of the size that the last pass found.
    pub fn place_section(&mut self, name: &str, at: Location) -> Result {
        let address = self.load_address(self.position());
        if self.here() != i64::from(address) || !self.is_loaded() {
            return Err(error(at, "k1 cannot place a section inside .logical or .virtual"));
        }
        let section = self.segment_named(name, SegmentKind::Section);
        if self.segments[section].placed_at.replace(address).is_some() {
            return Err(error(at, format!("the section {name} already has a place")));
        }
        let size = self.assumed_range(name).map_or(0, |range| range.len() as u32);
        self.set_origin((address + size).min(MEMORY_SIZE).into(), at)
    }

    /// Returns an error for each section that has bytes and no place.
    pub fn unplaced_sections(&self) -> Vec<(Box<Message>, Caller)> {
        let mut errors = Vec::new();
        for (_, block, name) in self.blocks() {
            let segment = &self.segments[block.segment];
            if segment.kind == SegmentKind::Section && segment.placed_at.is_none() {
                let (at, caller) = block.opened_at;
                errors.push((error(at, format!("there is no .dsection {name} for this")), caller));
            }
        }
        errors
    }

    fn add_segment(&mut self, name: &str, kind: SegmentKind) -> usize {
        let first_guess = if kind == SegmentKind::ZeroPage { ZERO_PAGE_START } else { CODE_START };
        let base = self.assumed_range(name).map_or(first_guess, |range| range.start);
        let (segment, name) = (self.segments.len(), name.to_owned());
        let block = self.add_block(segment, base);
        let (has_origin, continues, run_offset, placed_at) = Default::default();
        self.segments.push(Segment {
            name,
            kind,
            block,
            base,
            has_origin,
            continues,
            run_offset,
            placed_at,
        });
        segment
    }

    fn add_block(&mut self, segment: usize, start: u32) -> usize {
        let (bytes, filled, has_content, opened_at) = Default::default();
        self.blocks.push(Block { segment, start, bytes, filled, has_content, opened_at });
        self.blocks.len() - 1
    }

    pub fn segment_count(&self) -> usize {
        self.segments.len()
    }

    pub fn push_segment(&mut self) {
        self.pushed.push(self.selected);
    }

    pub fn pop_segment(&mut self) -> Option<()> {
        self.selected = self.pushed.pop()?;
        Some(())
    }

    /// Makes `address` the value of `*`, and puts what follows there.
    pub fn set_origin(&mut self, address: i64, at: Location) -> Result {
        let start = address.wrapping_sub(self.segments[self.selected].run_offset);
        let Some(start) = u32::try_from(start).ok().filter(|&start| start <= MEMORY_SIZE) else {
            return Err(error(
                at,
                format!("the origin {address} is not an address from 0 to $FFFF"),
            ));
        };
        let block = self.add_block(self.selected, start);
        let segment = &mut self.segments[self.selected];
        (segment.block, segment.has_origin, segment.continues) = (block, true, None);
        Ok(())
    }

    /// Assembles what follows to run at `address`, but leaves it where it is.
    pub fn start_run_at(&mut self, address: i64) {
        let (segment, load_address) = (self.segment(), self.load_address(self.position()));
        self.outer_run_offsets.push(self.segments[segment].run_offset);
        self.segments[segment].run_offset = address - i64::from(load_address);
    }

    pub fn end_run_at(&mut self) {
        let segment = self.segment();
        self.segments[segment].run_offset = self.outer_run_offsets.pop().unwrap_or(0);
    }

    /// Adds `count` copies of `byte`, and returns the position of the first.
    pub fn fill(
        &mut self,
        count: usize,
        byte: u8,
        content: Content,
        statement: (Location, Caller),
    ) -> Result<Position> {
        let (position, at) = (self.position(), statement.0);
        let end = self.load_address(position) as usize + count;
        if end > MEMORY_SIZE as usize {
            return Err(error(
                at,
                format!("this runs {} bytes past $FFFF", end - MEMORY_SIZE as usize),
            ));
        }
        if end > 0x100
            && self.segments[self.segment()].kind == SegmentKind::ZeroPage
            && !self.has_origin()
        {
            return Err(error(
                at,
                format!("this runs {} bytes past the end of zero page", end - 0x100),
            )
            .help("k1 starts zero page at $30; put .org 0 here to use all of it"));
        }
        self.total_size += count;
        if self.total_size > MAX_OUTPUT_BYTES {
            return Err(fatal(at, format!("the source makes more than {MAX_OUTPUT_BYTES} bytes")));
        }
        if self.inverted_bits != 0 && content == Content::Bytes {
            self.inversions.push((position, count, self.inverted_bits));
        }
        let block = &mut self.blocks[position.block()];
        if block.bytes.is_empty() {
            block.opened_at = statement;
        }
        block.bytes.resize(position.offset() + count, byte);
        if content != Content::Skipped && count > 0 {
            block.filled.get_or_insert(position.offset()..0).end = block.bytes.len();
            block.has_content |= content == Content::Bytes;
        }
        Ok(position)
    }

    #[inline]
    pub fn bytes_at(&mut self, position: Position) -> &mut [u8] {
        &mut self.blocks[position.block()].bytes[position.offset()..]
    }

    pub fn apply_inversions(&mut self) {
        for (position, count, bits) in std::mem::take(&mut self.inversions) {
            for byte in &mut self.bytes_at(position)[..count] {
                *byte ^= bits;
            }
        }
    }

    /// Returns where each segment should start, given the sizes that this pass has found, and
    /// whether that is what the pass assumed.
    pub fn bases(&self) -> (Bases, bool) {
        let rank = |segment: &&Segment| match segment.kind {
            SegmentKind::Unloaded => FIRST_SEGMENTS.len() + 1,
            _ => FIRST_SEGMENTS
                .iter()
                .position(|it| *it == segment.name)
                .unwrap_or(FIRST_SEGMENTS.len()),
        };
        let mut ordered: Vec<&Segment> = self.segments.iter().collect();
        ordered.sort_by_key(rank);
        let (mut next, mut next_in_zero_page) = (CODE_START, ZERO_PAGE_START);
        let (mut bases, mut is_settled) = (Bases::new(), true);
        for segment in ordered {
            if segment.kind == SegmentKind::Section {
                let last = &self.blocks[segment.block];
                let size = (last.start + last.bytes.len() as u32).saturating_sub(segment.base);
                let start = segment.placed_at.unwrap_or(segment.base);
                is_settled &= self.assumed_range(&segment.name) == Some(&(start..start + size));
                bases.push((segment.name.clone(), start..start + size));
                continue;
            }
            let is_zero_page = segment.kind == SegmentKind::ZeroPage;
            let next = if is_zero_page { &mut next_in_zero_page } else { &mut next };
            let last = &self.blocks[segment.block];
            let first = self.blocks.iter().find(|block| block.segment == last.segment);
            // A segment that only sets an origin makes no use of its base.
            let uses_base = !segment.has_origin || first.is_some_and(|it| !it.bytes.is_empty());
            is_settled &= segment.base == *next || !uses_base;
            bases.push((segment.name.clone(), *next..*next));
            if !segment.has_origin {
                *next = (*next + last.bytes.len() as u32).min(MEMORY_SIZE);
            } else if let Some(end) = self.end_of_main_part(last.segment) {
                *next = end;
            }
        }
        (bases, is_settled)
    }

    /// Returns the address after a segment's bytes. Vectors at the top of memory do not count.
    fn end_of_main_part(&self, segment: usize) -> Option<u32> {
        let own = self.blocks.iter().filter(|block| block.segment == segment);
        let is_zero_page = self.segments[segment].kind == SegmentKind::ZeroPage;
        let mut ends = own.map(|block| block.start + block.bytes.len() as u32);
        ends.rfind(|&end| end < MEMORY_SIZE && (is_zero_page || end > 0x100))
    }

    /// Returns the part of a block that is loaded, if any is.
    pub fn loaded_part(&self, block: usize) -> Option<Range<usize>> {
        let block = &self.blocks[block];
        let is_loaded = block.has_content && self.segments[block.segment].kind.is_loaded();
        block.filled.clone().filter(|_| is_loaded)
    }

    /// Returns each block that is not empty, with its index and its segment's name.
    pub fn blocks(&self) -> impl Iterator<Item = (usize, &Block, &str)> {
        let used = self.blocks.iter().enumerate().filter(|(_, block)| !block.bytes.is_empty());
        used.map(|(index, block)| (index, block, self.segments[block.segment].name.as_str()))
    }

    /// Returns an error for each loaded block that starts inside another.
    pub fn overlaps(&self) -> Vec<(Box<Message>, Caller)> {
        let mut loaded = Vec::new();
        for (index, block, _) in self.blocks() {
            if let Some(part) = self.loaded_part(index) {
                loaded.push((
                    block.start + part.start as u32,
                    block.start + part.end as u32,
                    index,
                ));
            }
        }
        loaded.sort_unstable();
        let mut errors = Vec::new();
        let mut highest: Option<(u32, usize)> = None;
        for (start, end, index) in loaded {
            if let Some((other_end, other)) = highest.filter(|&(other_end, _)| start < other_end) {
                let [earlier, later] =
                    [index.min(other), index.max(other)].map(|it| self.blocks[it].opened_at);
                let last = end.min(other_end) - 1;
                let message =
                    error(later.0, format!("two blocks overlap at ${start:04X}-${last:04X}"));
                errors.push((message.see(earlier.0, "the other block starts here"), later.1));
            }
            highest = highest.max(Some((end, index)));
        }
        errors
    }
}
