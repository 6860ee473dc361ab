//! Opening the ROM images that users supply, and warning of those that will not work.

use crate::firmware::placement::{is_card_rom, starts_like_krusader, usual_place};
use crate::firmware::{Edition, KrusaderBuild, RomError, recognise};
use crate::formats::{
    Block, Content, EntryPoint, FileError, FileSpec, FormatError, LoadError, Program, files,
    first_65c02_instruction,
};
use crate::machine::cpu::RESET_VECTOR;
use crate::machine::{Address, CpuModel, Span, cassette};

/// A firmware image that the user supplies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RomImage {
    pub(crate) span: Span,
    pub(crate) bytes: Vec<u8>,
    /// Whether the address was guessed from the image's size alone.
    is_place_guessed: bool,
}

/// Why a file that k1 can read is not a ROM image.
#[derive(Debug, thiserror::Error)]
enum NotARom {
    #[error("holds {0}, not a ROM image; give it without --rom")]
    OtherInput(&'static str),
    #[error("is text, and neither a ROM image nor a dump of one with lines like FF00: D8 58")]
    Text,
}

impl RomImage {
    /// Places `bytes` at `address`, or else where an image of their size and content belongs.
    pub fn new(bytes: Vec<u8>, address: Option<Address>) -> Result<Self, RomError> {
        let first = match address {
            Some(address) => address,
            None => usual_place(&bytes)?,
        };
        let span = Span::sized(first, bytes.len()).ok_or(RomError::Place(first, bytes.len()))?;
        let is_for_ram = first == KrusaderBuild::Ram.firmware().origin;
        let is_place_guessed = address.is_none() && is_for_ram && !starts_like_krusader(&bytes);
        Ok(Self { span, bytes, is_place_guessed })
    }

    /// Opens a ROM file. A raw file is one image, and a file with addresses has one for each block.
    pub(crate) fn open(spec: &FileSpec) -> Result<Vec<Self>, FileError> {
        use FormatError::{Empty, NoAddress, NoInstruction};
        use LoadError::{Format, Image, Labels, Source, Standard};
        let bytes = files::read(&spec.path)?;
        let refuse = |what| Err(FileError::other(&spec.path, NotARom::OtherInput(what)));
        // Filler, or a few bytes of code in an otherwise blank ROM, can pass for text.
        let has_lines = bytes.contains(&b'\n') || bytes.contains(&b'\r');
        let may_be_raw = !has_lines || bytes.ends_with(&[0, 0, 0, 0]);
        let blocks = match Program::parse(&bytes, &spec.path, spec.address) {
            Ok(Program { content: Content::Standard(_), .. }) => return refuse("source"),
            Ok(program) if !program.blocks().is_empty() => Block::merged(program.blocks()),
            Ok(Program { content: Content::Labels(_), .. }) => return refuse("labels"),
            Ok(program) => match program.source() {
                Some(source) if source.is_text() && may_be_raw => Vec::new(),
                Some(_) => return refuse("KRUSADER source"),
                None => return refuse("commands for the monitor"),
            },
            Err(error) => match error.as_load_error() {
                Some(Format(NoAddress(_) | Empty)) => Vec::new(),
                Some(Image(_)) if spec.address.is_some() => Vec::new(),
                Some(Source(_) | Standard(_) | Format(NoInstruction(_))) if may_be_raw => {
                    Vec::new()
                }
                Some(Source(_) | Standard(_) | Format(NoInstruction(_)) | Labels(_)) => {
                    return Err(FileError::other(&spec.path, NotARom::Text));
                }
                _ => return Err(error),
            },
        };
        let images = if blocks.is_empty() {
            Self::new(bytes, spec.address).map(|image| vec![image])
        } else {
            blocks.into_iter().map(|block| Self::new(block.bytes, Some(block.address))).collect()
        };
        images.map_err(|error| FileError::other(&spec.path, error))
    }

    /// Returns a warning if this image is unlikely to work on a machine with `cpu`.
    pub(crate) fn notice(&self, cpu: CpuModel) -> Option<String> {
        let span = self.span;
        if cpu == CpuModel::Nmos && self.is_for_the_65c02() {
            Some(format!(
                "the ROM at ${span} is for the 65C02, and this is a 6502; try --cpu 65c02"
            ))
        } else if self.is_place_guessed {
            Some(format!(
                "an image of {} bytes was taken for KRUSADER for RAM, at ${span}, but does not \
                 start like it; place it with --rom FILE@ADDRESS",
                span.size()
            ))
        } else {
            None
        }
    }

    pub(crate) fn is_cassette_rom(&self) -> bool {
        self.span == cassette::ROM && is_card_rom(&self.bytes)
    }

    fn is_for_the_65c02(&self) -> bool {
        let blocks = [Block::new(self.span.first, self.bytes.clone())];
        let vector = usize::from(RESET_VECTOR).checked_sub(self.span.first.index());
        let reset = vector.and_then(|at| self.bytes.get(at..)?.first_chunk().copied());
        let krusaders =
            [KrusaderBuild::Rom, KrusaderBuild::Ram].map(|build| build.firmware().origin);
        let known = krusaders.into_iter().chain(reset.map(|it| Address(u16::from_le_bytes(it))));
        let mut entries =
            known.map(EntryPoint::Known).chain([EntryPoint::Guessed(self.span.first)]);
        recognise::edition_of_known_rom(crc32fast::hash(&self.bytes)) == Some(Edition::Cmos)
            || entries.any(|entry| first_65c02_instruction(&blocks, entry).is_some())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::firmware::{KrusaderOptions, MONITOR_IMAGE};

    fn place(bytes: impl Into<Vec<u8>>) -> Option<u16> {
        RomImage::new(bytes.into(), None).map(|image| image.span.first.0).ok()
    }

    fn krusader(build: KrusaderBuild) -> Vec<u8> {
        build.firmware().image(&KrusaderOptions::default())
    }

    #[test]
    fn images_are_placed_by_their_size_and_content() {
        let places = [0x2000, 0x1000, 0x100, 3500, 3841, 0].map(|size| place(vec![0; size]));
        assert_eq!(places, [Some(0xE000), Some(0xE000), None, Some(0x7100), None, None]);
        assert_eq!(place([&krusader(KrusaderBuild::Rom), MONITOR_IMAGE].concat()), Some(0xF000));
        assert_eq!(place(krusader(KrusaderBuild::Rom)), Some(0xF000));
        assert_eq!(place(krusader(KrusaderBuild::Ram)), Some(0x7100));
        assert_eq!(place(MONITOR_IMAGE), Some(0xFF00));
        assert_eq!(place([0xFF; 0x100]), None);
        assert_eq!(place(*include_bytes!("../../tests/data/reports/card.rom")), Some(0xC100));
    }

    #[test]
    fn a_rom_for_the_65c02_and_a_guessed_place_get_a_notice() {
        let notice = |bytes: &[u8], cpu| RomImage::new(bytes.into(), None).unwrap().notice(cpu);
        let mut image = [&krusader(KrusaderBuild::Rom), MONITOR_IMAGE].concat();
        assert_eq!(notice(&image, CpuModel::Nmos), None);
        assert_eq!(notice(&krusader(KrusaderBuild::Ram), CpuModel::Nmos), None);
        // The first STA to zero page becomes STZ.
        image[2] = 0x64;
        assert!(notice(&image, CpuModel::Nmos).unwrap().contains("--cpu 65c02"));
        assert_eq!(notice(&image, CpuModel::Cmos), None);
        assert!(notice(&[0xEA; 512], CpuModel::Nmos).unwrap().contains("FILE@ADDRESS"));
    }
}
