//! RAM, ROM and the holes between them, in pages of 256 bytes.
//!
//! One flat array holds what every address reads as, so a read never asks what is fitted.

use super::{Address, Span};

pub(crate) const SIZE: usize = 0x1_0000;
pub(crate) const PAGES: usize = 0x100;
/// What a read gives where no chip answers.
const FLOATING_BUS: u8 = 0xFF;

/// What answers in a page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Chip {
    None = 0,
    Ram = 1,
    Rom = 2,
    /// The ports of the card in the slot.
    Card = 3,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Memory {
    pub(super) bytes: Box<[u8; SIZE]>,
    pub(super) chips: [Chip; PAGES],
}

impl Memory {
    /// Zeroed RAM in the pages that `ram` touches, and nothing else. Zero page and the stack are
    /// always RAM.
    pub fn new(ram: &[Span]) -> Self {
        let mut memory = Self { bytes: Box::new([FLOATING_BUS; SIZE]), chips: [Chip::None; PAGES] };
        for page in ram.iter().flat_map(|span| span.pages()).chain(0..2) {
            memory.chips[page] = Chip::Ram;
            memory.bytes[page << 8..][..0x100].fill(0);
        }
        memory
    }

    pub fn chip(&self, address: Address) -> Chip {
        self.chips[address.page()]
    }

    /// Every address as memory holds it, without the PIA laid over it.
    pub fn bytes(&self) -> &[u8; SIZE] {
        &self.bytes
    }

    /// Of the bytes and of which chips are fitted.
    pub fn checksum(&self) -> u32 {
        crc32fast::hash(&[&self.bytes[..], &self.chips.map(|chip| chip as u8)].concat())
    }

    /// Gives the pages of `span` to the card.
    pub(super) fn open_to_card(&mut self, span: Span) {
        self.chips[span.pages()].fill(Chip::Card);
        self.bytes[span.indices()].fill(FLOATING_BUS);
    }

    /// As [`install`](Self::install), but RAM gives way to the ROM, unless it is zero page or the
    /// stack.
    pub fn install_rom(&mut self, at: Address, bytes: &[u8]) {
        self.install(at, bytes);
        for page in
            Span::sized(at, bytes.len()).into_iter().flat_map(Span::pages).filter(|&page| page >= 2)
        {
            self.chips[page] = Chip::Rom;
        }
    }

    /// Sets bytes from outside the machine. RAM and ROM take them; an empty page gets a ROM.
    /// Whatever runs past $FFFF is left out.
    pub fn install(&mut self, at: Address, bytes: &[u8]) {
        let bytes = &bytes[..bytes.len().min(SIZE - at.index())];
        let Some(span) = Span::sized(at, bytes.len()) else { return };
        self.bytes[span.indices()].copy_from_slice(bytes);
        for chip in self.chips[span.pages()].iter_mut().filter(|chip| **chip == Chip::None) {
            *chip = Chip::Rom;
        }
    }
}
