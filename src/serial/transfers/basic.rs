//! BASIC on a real board, ours or the original, and the program that it holds.

use crate::basic::lines::Lines;
use crate::basic::program::{BasicProgram, MIN_LOMEM};
use crate::basic::tokens::END_OF_LINE;
use crate::firmware::basic::{COLD_START, LOMEM, PROGRAM, WARM_START};
use crate::formats::Block;
use crate::machine::{Address, Span};
use crate::serial::error::{Result, TransferError};
use crate::serial::progress::Stage;
use crate::serial::protocol::connection::Connection;

/// The original BASIC does not reset these at a warm start: whether AUTO is on, how many loops and
/// calls are open, and how numbers are padded.
const AUTO_FLAG: Address = Address(0xF8);
const WARM_START_STATE: [Span; 2] = [Span::new(0xFA, 0xFC), Span::new(0xFE, 0xFE)];

/// The location of a program, according to BASIC's pointers.
pub(super) struct Extent {
    lomem: Address,
    pub lines: Span,
}

impl Extent {
    /// Returns `None` if the program is empty, or the pointers make no sense.
    pub fn read(board: &mut Connection) -> Result<Option<Self>> {
        let [start, variables_end] = two_pointers(board, PROGRAM)?;
        if !(MIN_LOMEM..=start).contains(&variables_end) {
            return Ok(None);
        }
        let [lomem, himem] = two_pointers(board, LOMEM)?;
        let is_plausible = lomem <= variables_end && start < himem;
        Ok(is_plausible.then(|| Self { lomem, lines: Span { first: start, last: himem - 1 } }))
    }

    /// Returns `None` if the memory holds no valid program.
    pub fn read_program(
        &self,
        board: &mut Connection,
        stage: Stage,
    ) -> Result<Option<BasicProgram>> {
        // Junk in the pointers may span most of memory, so the first line is looked at first.
        let mut byte_at = |at| board.read(Span { first: at, last: at }).map(|bytes| bytes[0]);
        let first_line = Span::sized(self.lines.first, byte_at(self.lines.first)?.into());
        let Some(first_line) = first_line.filter(|it| it.last <= self.lines.last) else {
            return Ok(None);
        };
        if first_line != self.lines && byte_at(first_line.last)? != END_OF_LINE {
            return Ok(None);
        }
        let lines = Lines::new(board.read_as(stage, self.lines)?);
        Ok(lines.and_then(|lines| BasicProgram::new(lines, self.lomem, self.lines.last + 1)))
    }
}

fn two_pointers(board: &mut Connection, at: Address) -> Result<[Address; 2]> {
    let bytes = board.read(Span { first: at, last: at + 3 })?;
    Ok([0, 2].map(|place| Address(u16::from_le_bytes([bytes[place], bytes[place + 1]]))))
}

/// Fails if BASIC's socket is empty, or is RAM that nothing has been loaded into.
pub(super) fn check_present(board: &mut Connection) -> Result<()> {
    let mut bytes = Vec::new();
    for entry in [COLD_START, WARM_START] {
        bytes.extend(board.read(Span { first: entry, last: entry + 2 })?);
    }
    // An undriven bus reads as the address's high byte, so an empty socket repeats one value.
    let is_blank = bytes.chunks(3).any(|code| code.iter().all(|&byte| byte == code[0]));
    if is_blank { Err(TransferError::NoBasic) } else { Ok(()) }
}

/// Returns the zero-page bytes that a warm start needs. KRUSADER's pointers among them are kept.
pub(super) fn warm_start_state(board: &mut Connection) -> Result<Vec<Block>> {
    let mut blocks =
        WARM_START_STATE.map(|span| Block::new(span.first, vec![0; span.size()])).to_vec();
    if board.read(Span { first: AUTO_FLAG, last: AUTO_FLAG })?[0] >= 0x80 {
        blocks.push(Block::new(AUTO_FLAG, vec![0]));
    }
    Ok(blocks)
}
