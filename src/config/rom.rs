//! The ROM images that users bring, and where each belongs.

use std::ops::RangeInclusive;

use crate::formats::{
    Block, Cause, Entry, FileError, FileSpec, Program, files, first_65c02_instruction,
};
use crate::krusader::firmware::{BASIC_SOCKET, Build, MONITOR};
use crate::machine::cpu::{JSR, RESET_VECTOR};
use crate::machine::{Address, CpuModel, Span, cassette};

/// `LDA #'*'`, by which programs know the cassette interface.
const CARD_SIGNATURE: [u8; 2] = [0xA9, 0xAA];
/// The CRC-32 of the Replica 1's ROM with the 65C02 edition of KRUSADER 1.2, and of 1.3.
const ROMS_FOR_THE_65C02: [u32; 2] = [0xFBCB_95EE, 0xC1A9_E238];

/// A firmware image that the user supplies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RomImage {
    pub(crate) span: Span,
    pub(crate) bytes: Vec<u8>,
    /// Whether only its size speaks for its place.
    is_a_guess: bool,
}

/// Why an image has no place in the machine.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RomError {
    /// No known image has this many bytes.
    #[error(
        "a ROM image of {0} bytes fits nowhere. These do: 8192 ($E000), 4096 (BASIC at $E000, or \
         KRUSADER and monitor at $F000), 256 (a monitor at $FF00, or a cassette card's at $C100), \
         up to 3840 (KRUSADER for RAM at $7100). Place any other with FILE@ADDRESS"
    )]
    Size(usize),
    /// At this address, this many bytes do not fit.
    #[error("a ROM image of {1} bytes does not fit between ${0} and $FFFF")]
    Place(Address, usize),
    /// An image of 256 bytes is neither a monitor nor a cassette card's.
    #[error(
        "this image of 256 bytes is no monitor, having no reset vector into its page, and no \
         cassette card's; say where it goes with FILE@ADDRESS, such as FILE@C100"
    )]
    UnknownPage,
}

impl RomImage {
    /// Places `bytes` at `address`, or else where an image of their size and content belongs.
    pub fn new(bytes: Vec<u8>, address: Option<Address>) -> Result<Self, RomError> {
        let first = match address {
            Some(address) => address,
            None => usual_place(&bytes)?,
        };
        let span = Span::sized(first, bytes.len()).ok_or(RomError::Place(first, bytes.len()))?;
        let is_for_ram = first == Build::Ram.firmware().origin;
        let is_a_guess = address.is_none() && is_for_ram && !starts_as_krusader(&bytes);
        Ok(Self { span, bytes, is_a_guess })
    }

    /// A raw file is one image. A file with addresses of its own has one for each block.
    pub(crate) fn open(spec: &FileSpec) -> Result<Vec<Self>, FileError> {
        let bytes = files::read(&spec.path)?;
        let refuse = |what| Err(Cause::NotARom(what).in_file(&spec.path));
        // Filler, or a few bytes of code in an otherwise blank ROM, can pass for text.
        let has_lines = bytes.contains(&b'\n') || bytes.contains(&b'\r');
        let may_be_raw = !has_lines || bytes.ends_with(&[0, 0, 0, 0]);
        let blocks = match Program::parse(&bytes, &spec.path, spec.address) {
            Ok(program) if !program.blocks.is_empty() => Block::merged(&program.blocks),
            Ok(program) if !program.labels.is_empty() => return refuse("labels"),
            Ok(program) if program.is_text_source() && may_be_raw => Vec::new(),
            Ok(program) if program.source.is_some() => return refuse("KRUSADER source"),
            Ok(_) => return refuse("commands for the monitor"),
            Err(error) => match error.fault.cause {
                Cause::NoAddress(_) | Cause::Empty => Vec::new(),
                Cause::PastTheEnd { .. } if spec.address.is_some() => Vec::new(),
                Cause::Source(_) | Cause::NoInstruction(_) if may_be_raw => Vec::new(),
                Cause::Source(_) | Cause::NoInstruction(_) | Cause::NoLabels => {
                    return Err(Cause::TextForRom.in_file(&spec.path));
                }
                _ => return Err(error),
            },
        };
        let images = if blocks.is_empty() {
            Self::new(bytes, spec.address).map(|image| vec![image])
        } else {
            blocks.into_iter().map(|block| Self::new(block.bytes, Some(block.address))).collect()
        };
        images.map_err(|error| Cause::Unusable(error.into()).in_file(&spec.path))
    }

    /// What to tell whoever switches on a machine with this image and `cpu`.
    pub(crate) fn notice(&self, cpu: CpuModel) -> Option<String> {
        let span = self.span;
        if cpu == CpuModel::Nmos && self.is_for_the_65c02() {
            Some(format!(
                "the ROM at ${span} is for the 65C02, and this is a 6502; try --cpu 65c02"
            ))
        } else if self.is_a_guess {
            Some(format!(
                "an image of {} bytes was taken for KRUSADER for RAM, at ${span}, but does not \
                 start like it; place it with --rom FILE@ADDRESS",
                span.size()
            ))
        } else {
            None
        }
    }

    pub(crate) fn is_a_cassette_cards(&self) -> bool {
        self.span == cassette::ROM && is_a_cards(&self.bytes)
    }

    fn is_for_the_65c02(&self) -> bool {
        let blocks = [Block::new(self.span.first, self.bytes.clone())];
        let vector = usize::from(RESET_VECTOR).checked_sub(self.span.first.index());
        let reset = vector.and_then(|at| self.bytes.get(at..)?.first_chunk().copied());
        let krusaders = [Build::Rom, Build::Ram].map(|build| build.firmware().origin);
        let known = krusaders.into_iter().chain(reset.map(|it| Address(u16::from_le_bytes(it))));
        let mut entries = known.map(Entry::Known).chain([Entry::Guessed(self.span.first)]);
        ROMS_FOR_THE_65C02.contains(&crc32fast::hash(&self.bytes))
            || entries.any(|entry| first_65c02_instruction(&blocks, entry).is_some())
    }
}

fn usual_place(bytes: &[u8]) -> Result<Address, RomError> {
    let [for_rom, for_ram] = [Build::Rom, Build::Ram].map(|build| build.firmware().span());
    match bytes.len() {
        // Of the two 4 KB images, only the upper one ends in a reset vector to the monitor.
        0x1000 if resets_into_its_last_page(bytes) => Ok(for_rom.first),
        0x1000 | 0x2000 => Ok(BASIC_SOCKET.first),
        0x100 if resets_into_its_last_page(bytes) => Ok(MONITOR.first),
        0x100 if is_a_cards(bytes) => Ok(cassette::ROM.first),
        0x100 => Err(RomError::UnknownPage),
        size if size == 0 || size > for_ram.size() => Err(RomError::Size(size)),
        _ if calls_into(bytes, for_rom.pages()) > 2 * calls_into(bytes, for_ram.pages())
            && starts_as_krusader(bytes) =>
        {
            Ok(for_rom.first)
        }
        _ => Ok(for_ram.first),
    }
}

/// An erased ROM reads $FFFF there, which is no place for code.
fn resets_into_its_last_page(bytes: &[u8]) -> bool {
    matches!(bytes, [.., ..=0xF9, 0xFF, _, _])
}

/// Any card's ROM has the original's first bytes, or else watches the tape's input at $C081.
fn is_a_cards(bytes: &[u8]) -> bool {
    bytes.starts_with(&CARD_SIGNATURE) || bytes.windows(2).any(|pair| pair == [0x81, 0xC0])
}

/// Every KRUSADER begins by loading its default pages: LDA, LDX or LDY with a constant.
fn starts_as_krusader(bytes: &[u8]) -> bool {
    [0, 4, 8].iter().all(|&at| matches!(bytes.get(at), Some(0xA9 | 0xA2 | 0xA0)))
}

fn calls_into(bytes: &[u8], pages: RangeInclusive<usize>) -> usize {
    bytes.windows(3).filter(|code| code[0] == JSR && pages.contains(&code[2].into())).count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::krusader::firmware::{KrusaderOptions, MONITOR_IMAGE};

    fn place(bytes: impl Into<Vec<u8>>) -> Option<u16> {
        RomImage::new(bytes.into(), None).map(|image| image.span.first.0).ok()
    }

    fn krusader(build: Build) -> Vec<u8> {
        build.firmware().image(&KrusaderOptions::default())
    }

    #[test]
    fn images_are_placed_by_their_size_and_content() {
        let places = [0x2000, 0x1000, 0x100, 3500, 3841, 0].map(|size| place(vec![0; size]));
        assert_eq!(places, [Some(0xE000), Some(0xE000), None, Some(0x7100), None, None]);
        assert_eq!(place([&krusader(Build::Rom), MONITOR_IMAGE].concat()), Some(0xF000));
        assert_eq!(place(krusader(Build::Rom)), Some(0xF000));
        assert_eq!(place(krusader(Build::Ram)), Some(0x7100));
        assert_eq!(place(MONITOR_IMAGE), Some(0xFF00));
        assert_eq!(place([0xFF; 0x100]), None);
        assert_eq!(place(*include_bytes!("../../tests/data/reports/card.rom")), Some(0xC100));
    }

    #[test]
    fn a_rom_for_the_65c02_and_a_guessed_place_get_a_notice() {
        let notice = |bytes: &[u8], cpu| RomImage::new(bytes.into(), None).unwrap().notice(cpu);
        let mut image = [&krusader(Build::Rom), MONITOR_IMAGE].concat();
        assert_eq!(notice(&image, CpuModel::Nmos), None);
        assert_eq!(notice(&krusader(Build::Ram), CpuModel::Nmos), None);
        // The first STA to zero page becomes STZ.
        image[2] = 0x64;
        assert!(notice(&image, CpuModel::Nmos).unwrap().contains("--cpu 65c02"));
        assert_eq!(notice(&image, CpuModel::Cmos), None);
        assert!(notice(&[0xEA; 512], CpuModel::Nmos).unwrap().contains("FILE@ADDRESS"));
    }
}
