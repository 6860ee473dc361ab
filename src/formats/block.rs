//! Runs of bytes with their addresses.

use crate::basic::program::BasicProgram;
use crate::diagnostic::Diagnostic;
use crate::machine::{Address, Machine, Span, memory};

#[derive(Debug, thiserror::Error)]
#[error("{size} bytes at ${address:04X} run past the end of memory, $FFFF")]
pub(crate) struct PastTheEnd {
    address: usize,
    size: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Block {
    pub address: Address,
    pub bytes: Vec<u8>,
    /// The index of the file's line that the bytes came from.
    pub line: Option<usize>,
}

impl Block {
    pub fn new(address: Address, bytes: Vec<u8>) -> Self {
        Self { address, bytes, line: None }
    }

    pub fn from_machine(machine: &Machine, span: Span) -> Self {
        Self::new(span.first, machine.peek_span(span))
    }

    pub fn byte_at(&self, address: Address) -> Option<u8> {
        let offset = address.index().checked_sub(self.address.index())?;
        self.bytes.get(offset).copied()
    }

    /// Returns the byte at `address` in blocks that have been [`merged`](Self::merged).
    pub fn byte_in(merged: &[Self], address: Address) -> Option<u8> {
        let index = merged.partition_point(|block| block.address <= address).checked_sub(1)?;
        merged[index].byte_at(address)
    }

    /// Fails unless all of the bytes lie within the address space.
    pub(super) fn checked(address: usize, bytes: Vec<u8>) -> Result<Self, PastTheEnd> {
        match u16::try_from(address).map(Address) {
            Ok(at) if bytes.is_empty() || Span::sized(at, bytes.len()).is_some() => {
                Ok(Self::new(at, bytes))
            }
            _ => Err(PastTheEnd { address, size: bytes.len() }),
        }
    }

    /// As [`checked`](Self::checked), for bytes from a line of a text.
    pub(super) fn on_line(line: usize, address: usize, bytes: Vec<u8>) -> Result<Self, Diagnostic> {
        match Self::checked(address, bytes) {
            Ok(block) => Ok(Self { line: Some(line), ..block }),
            Err(error) => Err(Diagnostic::error(error).on_line(line)),
        }
    }

    /// Returns the blocks with which a dump holds a BASIC program.
    pub fn of_basic(program: &BasicProgram) -> Vec<Self> {
        program.dump().into_iter().map(|(address, bytes)| Self::new(address, bytes)).collect()
    }

    /// Like [`Self::of_basic`], but with all of LOMEM to HIMEM, as every BASIC tape has.
    pub fn of_basic_tape(program: &BasicProgram) -> Vec<Self> {
        let size = (program.himem() - program.lomem().0).index();
        [vec![Self::new(program.lomem(), vec![0; size])], Self::of_basic(program)].concat()
    }

    /// Returns the BASIC program in `blocks`, if they hold both its pointers and its lines.
    pub(super) fn basic_program_in(blocks: &[Self]) -> Option<BasicProgram> {
        let merged = Self::merged(blocks);
        BasicProgram::read(|at| Self::byte_in(&merged, at)).filter(|it| !it.lines().is_empty())
    }

    pub fn span(&self) -> Option<Span> {
        Span::sized(self.address, self.bytes.len())
    }

    /// Joins blocks into as few as possible, lowest first. Where they overlap, the later one wins.
    pub fn merged(blocks: &[Self]) -> Vec<Self> {
        if let [only] = blocks
            && only.span().is_some()
        {
            return vec![Self::new(only.address, only.bytes.clone())];
        }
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
