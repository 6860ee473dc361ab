//! RAM, ROM and the holes between them, in pages of 256 bytes.
//!
//! One flat array holds the value of every address, so a read need not check the page table.

use super::{Address, Span};

pub(crate) const SIZE: usize = 0x1_0000;
pub(crate) const PAGES: usize = 0x100;
/// What a read gives where no chip answers.
const FLOATING_BUS: u8 = 0xFF;

/// The kind of chip that a page is mapped to.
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
    /// Returns memory with zeroed RAM in the pages that `ram` touches, and nothing elsewhere. Zero
    /// page and the stack are always RAM.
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

    /// Returns all 64 KB, without the PIA's registers.
    pub fn bytes(&self) -> &[u8; SIZE] {
        &self.bytes
    }

    /// Returns the CRC-32 of the bytes and the page table.
    pub fn checksum(&self) -> u32 {
        crc32fast::hash(&[&self.bytes[..], &self.chips.map(|chip| chip as u8)].concat())
    }

    /// Maps the pages of `span` to the card.
    pub(super) fn assign_to_card(&mut self, span: Span) {
        self.chips[span.pages()].fill(Chip::Card);
        self.bytes[span.indices()].fill(FLOATING_BUS);
    }

    /// Does what [`install`](Self::install) does, and turns RAM above the stack page into ROM.
    pub fn install_rom(&mut self, at: Address, bytes: &[u8]) {
        self.install(at, bytes);
        for page in
            Span::sized(at, bytes.len()).into_iter().flat_map(Span::pages).filter(|&page| page >= 2)
        {
            self.chips[page] = Chip::Rom;
        }
    }

    /// Sets bytes from outside the machine, in RAM or ROM. An empty page becomes ROM. Bytes past
    /// $FFFF are dropped.
    pub fn install(&mut self, at: Address, bytes: &[u8]) {
        let bytes = &bytes[..bytes.len().min(SIZE - at.index())];
        let Some(span) = Span::sized(at, bytes.len()) else { return };
        self.bytes[span.indices()].copy_from_slice(bytes);
        for chip in self.chips[span.pages()].iter_mut().filter(|chip| **chip == Chip::None) {
            *chip = Chip::Rom;
        }
    }
}
