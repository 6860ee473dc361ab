//! Monitor dumps: what one would type at the monitor to enter a program.

mod bare;
mod error;
mod line;
mod read;

use super::{Block, hex};
use crate::machine::Address;

pub(super) use bare::bare_hex_error;
pub(super) use read::{is_dump, read};

/// Short lines suit the monitor's buffer, the screen's width and a slow serial port.
const BYTES_PER_LINE: usize = 8;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Dump {
    pub blocks: Vec<Block>,
    /// The address of a closing `280R`.
    pub run: Option<Address>,
    /// The text after the run command, which is input for the program.
    pub keys: String,
}

/// Lines end in CRLF: the monitor takes the CR as Return and skips the LF.
pub(crate) fn write(blocks: &[Block], run: Option<Address>) -> String {
    let lines = blocks.iter().flat_map(|block| {
        let offsets = (0..=u16::MAX).step_by(BYTES_PER_LINE);
        let rows = offsets.zip(block.bytes.chunks(BYTES_PER_LINE));
        rows.map(|(offset, bytes)| format!("{}: {}\r\n", block.address + offset, hex(bytes)))
    });
    lines.chain(run.map(|address| format!("{address}R\r\n"))).collect()
}
