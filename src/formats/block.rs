//! Runs of bytes with their addresses, which every format of memory is read into.

use super::{Cause, Fault};
use crate::machine::{Address, Span, memory};

/// Bytes and where they belong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Block {
    pub address: Address,
    pub bytes: Vec<u8>,
    /// The line of the file that gave them.
    pub line: Option<usize>,
}

impl Block {
    pub fn new(address: Address, bytes: Vec<u8>) -> Self {
        Self { address, bytes, line: None }
    }

    pub fn byte_at(&self, address: Address) -> Option<u8> {
        let offset = address.index().checked_sub(self.address.index())?;
        self.bytes.get(offset).copied()
    }

    /// Returns the byte at `address` in blocks that have been [`merged`](Self::merged).
    pub(super) fn byte_in(merged: &[Self], address: Address) -> Option<u8> {
        let index = merged.partition_point(|block| block.address <= address).checked_sub(1)?;
        merged[index].byte_at(address)
    }

    /// A block that a file gave, provided that it stays inside memory.
    pub(super) fn checked(
        address: usize,
        bytes: Vec<u8>,
        line: Option<usize>,
    ) -> Result<Self, Fault> {
        match u16::try_from(address).map(Address) {
            Ok(at) if bytes.is_empty() || Span::sized(at, bytes.len()).is_some() => {
                Ok(Self { address: at, bytes, line })
            }
            _ => Err(Fault { line, cause: Cause::PastTheEnd { address, size: bytes.len() } }),
        }
    }

    pub fn span(&self) -> Option<Span> {
        Span::sized(self.address, self.bytes.len())
    }

    /// The same memory as few blocks as possible, lowest first. Later bytes win.
    pub fn merged(blocks: &[Self]) -> Vec<Self> {
        let mut memory = vec![None; memory::SIZE];
        for block in blocks {
            for (cell, &byte) in memory[block.address.index()..].iter_mut().zip(&block.bytes) {
                *cell = Some(byte);
            }
        }
        let (mut merged, mut address) = (Vec::new(), Address(0));
        for run in memory.chunk_by(|one, next| one.is_some() == next.is_some()) {
            if run[0].is_some() {
                merged.push(Self::new(address, run.iter().flatten().copied().collect()));
            }
            address = address + run.len() as u16;
        }
        merged
    }
}
