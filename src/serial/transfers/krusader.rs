//! KRUSADER on a real board, ours or an original: where it is, and the source that it holds.

use super::cache::Cache;
use super::edition;
use crate::firmware::{Edition, KrusaderBuild};
use crate::formats::Block;
use crate::krusader::tokens::{LABEL_WIDTH, Source};
use crate::krusader::workspace::Workspace;
use crate::machine::cpu::{Instruction, Mode};
use crate::machine::{Address, CpuModel, Input, Span};
use crate::serial::error::{Result, TransferError};
use crate::serial::progress::Stage;
use crate::serial::protocol::connection::Connection;
use crate::serial::protocol::prompt::Prompt;

const POINTERS: Span = Span::new(0xF8, 0xFF);
/// These six bytes hold the newest global's address, the global count, the local table's address
/// and the local count.
const SYMBOL_POINTERS: Address = Address(0xE9);
/// The offsets in an image of the default pages for code, source and tables.
const PAGE_OFFSETS: [usize; 3] = [1, 5, 9];
/// The offset of the shell's entry according to the manual, and in later versions.
const OLD_ENTRY: usize = 0x1A;
const NEW_ENTRY: usize = 0x1C;
const MIN_SOURCE: Address = Address(0x0280);
const HIGHEST_TABLES: Address = Address(0xCC00);

/// No source line is longer, so a longer run without a line end is junk.
const MAX_LINE_LENGTH: usize = 256;
/// The first read is short, since there is often nothing to find.
const FIRST_READ: usize = 24;
/// This many non-ASCII bytes are tolerated, since another tokeniser may have kept accents.
const MAX_ODD_BYTES: usize = 3;
const LATER_READS: usize = 126;
const LAST_SENT: &str = "last-sent.src.bin";

pub(super) struct Krusader {
    build: KrusaderBuild,
    /// The shell's warm entry, which keeps the source.
    pub entry: Address,
    defaults: Workspace,
    /// The workspace in zero page, if KRUSADER has been started and nothing has overwritten it.
    in_use: Option<Workspace>,
}

/// The result of checking whether some bytes are source.
#[derive(Debug, PartialEq)]
enum Scan {
    Whole(Source),
    Unfinished,
    /// The line at this offset is invalid.
    Damaged(usize),
}

/// Reads KRUSADER's workspace from zero page. Returns `None` if it is implausible.
pub(super) fn read_pointers(board: &mut Connection) -> Result<Option<Workspace>> {
    let bytes = board.read(POINTERS)?;
    let byte_at = |at: Address| bytes.get(at.index() - POINTERS.first.index()).copied();
    let workspace = Workspace::default().changed_by(byte_at);
    Ok(is_plausible(workspace).then_some(workspace))
}

pub(super) fn is_plausible(workspace: Workspace) -> bool {
    (MIN_SOURCE..workspace.tables).contains(&workspace.source) && workspace.tables <= HIGHEST_TABLES
}

impl Krusader {
    /// Finds the KRUSADER that `pointers` belong to, or else the one in ROM, or the one in RAM. If
    /// the board was at its prompt, the transfer will return there.
    pub fn find(board: &mut Connection, pointers: Option<Workspace>) -> Result<Option<Self>> {
        // The ROM build's tables overlap the RAM build's code, so lower tables mean the RAM build.
        let is_below_ram_build = |it: Workspace| it.tables < KrusaderBuild::Ram.firmware().origin;
        let order = if pointers.is_some_and(is_below_ram_build) {
            [KrusaderBuild::Ram, KrusaderBuild::Rom]
        } else {
            [KrusaderBuild::Rom, KrusaderBuild::Ram]
        };
        let is_at_prompt = board.found_at() == Prompt::Krusader;
        for build in order {
            let origin = build.firmware().origin;
            let head = board.read(Span { first: origin, last: origin + NEW_ENTRY as u16 })?;
            let Some(defaults) = default_pages(&head) else { continue };
            // BASIC and power-on leave junk in the pointers, some of which looks plausible.
            let is_likely = |it: &Workspace| {
                it.source.0 & 0xFF == 0 && it.tables <= defaults.tables && it.code.page() > 1
            };
            let in_use = pointers.filter(|it| is_at_prompt || is_likely(it));
            let entry = origin + entry_offset(&head) as u16;
            if is_at_prompt {
                board.set_return_address(entry);
            }
            return Ok(Some(Self { build, entry, defaults, in_use }));
        }
        Ok(None)
    }

    pub fn workspace(&self) -> Workspace {
        self.in_use.unwrap_or(self.defaults)
    }

    /// Returns `None` if it numbers its mnemonics as neither edition does.
    pub fn edition(&self, board: &mut Connection, cache: &Cache) -> Result<Option<Edition>> {
        edition::identify(board, self.build, self.defaults, cache)
    }

    /// Returns the source, as the 6502 edition's, or `None` if it is empty or there is only junk.
    pub fn read_source(
        &self,
        board: &mut Connection,
        stage: Stage,
        cache: &Cache,
    ) -> Result<Option<Source>> {
        let room = self.workspace().source_room();
        let mut bytes = board.read(first_of(room, 0, FIRST_READ))?;
        if Source::at_start_of(&bytes).is_none() && !starts_like_source(&bytes) {
            return Ok(None);
        }
        if scan(&bytes) == Scan::Unfinished {
            if let Some(source) = source_last_sent(board, room, &bytes, cache)? {
                return Ok(Some(source));
            }
            board.begin_reading(stage, None)?;
            while scan(&bytes) == Scan::Unfinished && bytes.len() < room.size() {
                bytes.extend(board.read(first_of(room, bytes.len(), LATER_READS))?);
            }
            board.end_stage();
        }
        let damaged = |at| Err(TransferError::DamagedSource { start: room.first, at });
        match scan(&bytes) {
            Scan::Whole(source) => Ok((!source.is_empty()).then_some(source)),
            Scan::Damaged(offset) => damaged(room.first + offset as u16),
            Scan::Unfinished => damaged(room.last),
        }
    }

    /// Whether the source may reach up to `address`. It is quicker than reading all of it.
    pub fn may_reach(&self, board: &mut Connection, address: Address) -> Result<bool> {
        let start = self.workspace().source;
        if address.index() < start.index() + FIRST_READ {
            return Ok(true);
        }
        let before = board.read(Span { first: address - FIRST_READ as u16, last: address - 1 })?;
        let has_ended = before.windows(2).any(|pair| pair == [0, 0]);
        Ok(!has_ended && is_mostly_text(&before))
    }

    /// Returns the blocks that install `source` in `workspace`. Pointers that are already right are
    /// not sent, unless other blocks overwrite zero page (`is_overwritten`).
    pub fn blocks_for(
        &self,
        source: &Source,
        workspace: Workspace,
        is_overwritten: bool,
    ) -> Vec<Block> {
        let mut blocks = vec![Block::new(workspace.source, source.tokens().to_vec())];
        if self.in_use == Some(workspace) && !is_overwritten {
            return blocks;
        }
        for input in workspace.pointers() {
            if let Input::Bytes(address, bytes) = input {
                blocks.push(Block::new(address, bytes));
            }
        }
        let [low, high] = workspace.tables.0.to_le_bytes();
        blocks.push(Block::new(SYMBOL_POINTERS, [low, high, 0].repeat(2)));
        blocks
    }
}

/// Caches `source`, so that the next transfer can recognise it on the board by its checksum.
pub(super) fn note_sent(source: &Source, cache: &Cache) {
    cache.put(LAST_SENT, source.tokens());
}

fn source_last_sent(
    board: &mut Connection,
    room: Span,
    beginning: &[u8],
    cache: &Cache,
) -> Result<Option<Source>> {
    let tokens = cache.get(LAST_SENT).unwrap_or_default();
    let Some(source) = Source::at_start_of(&tokens) else { return Ok(None) };
    if !source.tokens().starts_with(beginning) {
        return Ok(None);
    }
    let checksum = crc32fast::hash(source.tokens());
    let span = first_of(room, 0, source.tokens().len());
    Ok((board.checksum(span, &[checksum])? == checksum).then_some(source))
}

/// Returns up to `size` addresses of `room`, from `offset` on.
fn first_of(room: Span, offset: usize, size: usize) -> Span {
    let last = (offset + size).min(room.size()) - 1;
    Span { first: room.first + offset as u16, last: room.first + last as u16 }
}

/// Returns the pages that a cold start sets, if `head` is the start of a KRUSADER.
fn default_pages(head: &[u8]) -> Option<Workspace> {
    let is_constant =
        |at: usize| Instruction::decode(CpuModel::Cmos, head[at - 1]).mode == Mode::Immediate;
    let [code, source, tables] = PAGE_OFFSETS.map(|at| Address::of_page(head[at]));
    let defaults = Workspace { code, source, tables, ..Workspace::default() };
    (PAGE_OFFSETS.into_iter().all(is_constant) && is_plausible(defaults)).then_some(defaults)
}

/// The cold start falls through into the shell, so the entry must be on an instruction boundary.
fn entry_offset(head: &[u8]) -> usize {
    let mut offset = 0;
    while offset < NEW_ENTRY {
        offset += usize::from(Instruction::decode(CpuModel::Cmos, head[offset]).mode.length());
    }
    if offset == NEW_ENTRY { NEW_ENTRY } else { OLD_ENTRY }
}

/// Whether `bytes` look like source, even source that k1 cannot read, rather than junk.
fn starts_like_source(bytes: &[u8]) -> bool {
    let label = bytes.iter().take(LABEL_WIDTH).take_while(|byte| byte.is_ascii_graphic()).count();
    let has_a_first_line = matches!(bytes, [b';', ..] | [2, 0, ..]) || bytes.get(label) == Some(&1);
    // After a short source comes whatever was there before it.
    let end = bytes.windows(2).position(|pair| pair == [0, 0]).unwrap_or(bytes.len());
    has_a_first_line && is_mostly_text(&bytes[..end])
}

/// In source, only a token has its high bit set, and it follows a 1.
fn is_mostly_text(bytes: &[u8]) -> bool {
    bytes.windows(2).filter(|pair| pair[1] >= 0x80 && pair[0] != 1).count() <= MAX_ODD_BYTES
}

fn scan(bytes: &[u8]) -> Scan {
    if let Some(source) = Source::at_start_of(bytes) {
        return Scan::Whole(source);
    }
    let mut offset = 0;
    for line in bytes.split_inclusive(|&byte| byte == 0) {
        let is_valid = if line.ends_with(&[0]) {
            Source::at_start_of(&[line, &[0]].concat()).is_some()
        } else {
            line.len() < MAX_LINE_LENGTH
        };
        if !is_valid {
            return Scan::Damaged(offset);
        }
        offset += line.len();
    }
    Scan::Unfinished
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::machine::cpu::JSR;

    #[test]
    fn every_beginning_of_a_source_is_unfinished() {
        let tokens = b"GO\x01\x2E#$41\x01HI\0\x02\0;\x01NOTE\0\x01\x19\0\0";
        for size in 1..tokens.len() {
            assert_eq!(scan(&tokens[..size]), Scan::Unfinished, "{size}");
        }
        assert!(matches!(scan(tokens), Scan::Whole(source) if source.line_count() == 4));
    }

    #[test]
    fn junk_is_recognised_within_a_line() {
        assert!(!starts_like_source(b"\xA9\x01\x20\xEF\xFF") && !starts_like_source(&[0xFF; 24]));
        assert!(starts_like_source(b";\x01CAF\xC9\0") && starts_like_source(b"SIXSIX\x01\x9B"));
        assert_eq!(scan(&[b'A'; MAX_LINE_LENGTH]), Scan::Damaged(0));
        assert_eq!(scan(b"\x01\x19\0JUNK\0"), Scan::Damaged(3));
    }

    #[test]
    fn the_entry_is_never_inside_an_instruction() {
        const NOP: u8 = 0xEA;
        let with_a_call_at = |place: usize| {
            let mut head = [NOP; NEW_ENTRY + 1];
            head[place] = JSR;
            entry_offset(&head)
        };
        assert_eq!(with_a_call_at(OLD_ENTRY), OLD_ENTRY);
        assert_eq!(with_a_call_at(OLD_ENTRY - 1), NEW_ENTRY);
    }

    proptest! {
        #[test]
        fn any_memory_gives_a_source_that_it_holds_or_a_place_inside_it(
            bytes in prop::collection::vec(prop::sample::select(&b"\0\0\x01\x02;A\x19\xFF"[..]), 0..16),
        ) {
            match scan(&bytes) {
                Scan::Whole(source) => prop_assert!(bytes.starts_with(source.tokens())),
                Scan::Damaged(offset) => prop_assert!(offset < bytes.len()),
                Scan::Unfinished => prop_assert!(!bytes.windows(2).any(|pair| pair == [0, 0])),
            }
        }
    }
}
