//! The memory that a transfer uses for itself. The monitor already overwrites all of it.

use crate::firmware::built::{loader, set_stack};
use crate::formats::Block;
use crate::machine::{Address, Span};

pub(crate) const VARIABLES: Span = Span::new(0x24, 0x2B);
/// The stack page, except for its top, to which the stack is moved.
pub(crate) const LOADER_ROOM: Span = Span::new(0x0100, 0x01DF);
pub(crate) const STACK: Span = Span::new(0x01E0, 0x01FF);
pub(crate) const LINE_BUFFER: Span = Span::new(0x0200, 0x027F);

/// A program from `roms/loader/`.
pub(crate) struct Routine {
    pub origin: Address,
    pub code: &'static [u8],
}

pub(super) const SET_STACK: Routine =
    Routine { origin: Address(set_stack::ORIGIN), code: set_stack::IMAGE };
pub(crate) const LOADER: Routine = Routine { origin: Address(loader::ORIGIN), code: loader::IMAGE };

impl Routine {
    pub fn span(&self) -> Span {
        Span { first: self.origin, last: self.origin + (self.code.len() - 1) as u16 }
    }
}

/// Splits `blocks` into what lies within `span` and what does not.
pub(crate) fn split(blocks: &[Block], span: Span) -> (Vec<Block>, Vec<Block>) {
    let (mut within, mut outside) = (Vec::new(), Vec::new());
    for block in blocks {
        let size = block.bytes.len();
        let offset_of = |index: usize| index.saturating_sub(block.address.index()).min(size);
        let (start, end) = (offset_of(span.indices().start), offset_of(span.indices().end));
        let part = |from: usize, to: usize| {
            let bytes = block.bytes[from..to].to_vec();
            (from < to).then(|| Block::new(block.address + from as u16, bytes))
        };
        within.extend(part(start, end));
        outside.extend(part(0, start).into_iter().chain(part(end, size)));
    }
    (within, outside)
}

pub(crate) fn size_of(blocks: &[Block]) -> usize {
    blocks.iter().map(|block| block.bytes.len()).sum()
}
