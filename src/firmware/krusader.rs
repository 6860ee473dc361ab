//! KRUSADER's four images, the options that are patched into them, and the addresses they export.

use serde::{Deserialize, Serialize};

use super::built;
use super::edition::Edition;
use crate::machine::{Address, Machine, Span};

/// The settings that choose and patch the KRUSADER image. A page that is `None` keeps its default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct KrusaderOptions {
    /// The processor to assemble for. [`Edition::Cmos`] needs a 65C02 in the machine.
    pub edition: Edition,
    /// How many bytes `BRK` assembles to.
    pub brk_bytes: BrkBytes,
    /// The page at which code goes unless a module names an address.
    pub code_page: Option<u8>,
    /// The page at which the source starts.
    pub source_page: Option<u8>,
    /// The page of the local symbols. Globals lie below it, forward references above.
    pub table_page: Option<u8>,
}

/// The length of an assembled `BRK`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[derive(strum::Display, strum::EnumString, strum::VariantNames)]
pub enum BrkBytes {
    /// The opcode alone, as in KRUSADER 1.1.
    #[default]
    #[strum(serialize = "1")]
    One = 1,
    /// The opcode and a padding byte, as in KRUSADER 1.2 and 1.3.
    #[strum(serialize = "2")]
    Two = 2,
}

/// Where KRUSADER is installed: in ROM at $F000, or in RAM at $7100.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[derive(strum::Display, strum::EnumString)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub(crate) enum KrusaderBuild {
    Rom,
    Ram,
}

/// One image of KRUSADER, and the addresses that the host uses in it.
pub(crate) struct KrusaderFirmware {
    image: &'static [u8],
    /// The labels, sorted by address.
    labels: &'static [(&'static str, u16)],
    pub edition: Edition,
    pub origin: Address,
    pub shell: Address,
    /// The addresses at which other programs may enter.
    pub(super) entries: [u16; 4],
    /// The bytes that hold the default code, source and table pages.
    pub page_bytes: [Address; 3],
    brk_bytes_byte: Address,
    pub assemble_line: Address,
    pub run_jump: Address,
    pub run_return: Address,
    pub line_pointer: Address,
    pub code_pointer: Address,
    pub forward_count: Address,
}

macro_rules! firmware {
    ($build:ident, $edition:expr) => {{
        use built::$build::*;
        &KrusaderFirmware {
            image: IMAGE,
            labels: LABELS,
            edition: $edition,
            origin: Address(ORIGIN),
            shell: Address(SHELL),
            entries: [ORIGIN, REENTRY, SHELL, BLOCK_MOVE],
            page_bytes: [
                Address(CODE_PAGE_BYTE),
                Address(SOURCE_PAGE_BYTE),
                Address(TABLE_PAGE_BYTE),
            ],
            brk_bytes_byte: Address(BRK_BYTES_BYTE),
            assemble_line: Address(ASSEMBLE_LINE),
            run_jump: Address(RUN_JUMP),
            run_return: Address(RUN_RETURN),
            line_pointer: Address(LINE_POINTER),
            code_pointer: Address(CODE_POINTER),
            forward_count: Address(FORWARD_COUNT),
        }
    }};
}

impl KrusaderBuild {
    /// Returns the 6502 edition, for the addresses that both editions share.
    pub fn firmware(self) -> &'static KrusaderFirmware {
        self.firmware_for(Edition::Nmos)
    }

    pub fn firmware_for(self, edition: Edition) -> &'static KrusaderFirmware {
        match (self, edition) {
            (Self::Rom, Edition::Nmos) => firmware!(rom, Edition::Nmos),
            (Self::Ram, Edition::Nmos) => firmware!(ram, Edition::Nmos),
            (Self::Rom, Edition::Cmos) => firmware!(rom_65c02, Edition::Cmos),
            (Self::Ram, Edition::Cmos) => firmware!(ram_65c02, Edition::Cmos),
        }
    }

    /// Returns the edition of k1's own KRUSADER that `machine` holds, if it holds one.
    pub fn firmware_in(self, machine: &Machine) -> Option<&'static KrusaderFirmware> {
        let editions = Edition::BOTH.map(|edition| self.firmware_for(edition));
        editions.into_iter().find(|firmware| firmware.is_in(machine))
    }
}

impl KrusaderFirmware {
    pub fn span(&self) -> Span {
        Span { first: self.origin, last: self.origin + (self.image.len() - 1) as u16 }
    }

    /// Returns the image, patched with `options`.
    pub fn image(&self, options: &KrusaderOptions) -> Vec<u8> {
        let mut image = self.image.to_vec();
        let KrusaderOptions { brk_bytes, code_page, source_page, table_page, .. } = *options;
        let values = [code_page, source_page, table_page, Some(brk_bytes as u8)];
        for (offset, value) in self.option_offsets().into_iter().zip(values) {
            image[offset] = value.unwrap_or(image[offset]);
        }
        image
    }

    /// Returns the address at which a cold start puts the source.
    pub fn source_home(&self, options: &KrusaderOptions) -> Address {
        let [_, source_page, ..] = self.option_offsets();
        Address::of_page(self.image(options)[source_page])
    }

    /// Whether `machine` holds exactly this image, apart from its options.
    pub fn is_in(&self, machine: &Machine) -> bool {
        let mut held = machine.memory().bytes()[self.span().indices()].to_vec();
        for offset in self.option_offsets() {
            held[offset] = self.image[offset];
        }
        held == self.image
    }

    /// Whether more than half of this image's bytes are in place in `machine`.
    pub fn is_mostly_in(&self, machine: &Machine) -> bool {
        let held = &machine.memory().bytes()[self.span().indices()];
        held.iter().zip(self.image).filter(|(a, b)| a == b).count() > self.image.len() / 2
    }

    pub fn labels(&self) -> impl Iterator<Item = (&'static str, Address)> + use<> {
        built::with_addresses(self.labels)
    }

    /// Returns the last label at or before `address`.
    pub fn routine_at(&self, address: Address) -> Option<&'static str> {
        let passed = self.labels.partition_point(|&(_, start)| start <= address.0);
        let (name, _) = self.labels[..passed].last()?;
        Some(name)
    }

    fn option_offsets(&self) -> [usize; 4] {
        let [code, source, table] = self.page_bytes;
        [code, source, table, self.brk_bytes_byte].map(|at| at.index() - self.origin.index())
    }
}
