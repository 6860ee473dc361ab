//! Which machine to build.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::krusader::firmware::{BASIC_SOCKET, Build, KrusaderOptions, MONITOR};
use crate::machine::{Address, CpuModel, DisplayTiming, Span};

const BOARD_RAM: Span = Span::new(0x0000, 0x7FFF);
const ALL_RAM: Span = Span::new(0x0000, 0xFFFF);

/// Everything that decides what machine is switched on.
///
/// Start from [`Settings::default`], which is a Replica 1 with KRUSADER in ROM, and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The memory layout.
    pub variant: Variant,
    /// The processor.
    pub cpu: CpuModel,
    /// The terminal's timing.
    pub display: DisplayTiming,
    /// What is running once the machine is on.
    pub boot: Boot,
    /// Bytes of the KRUSADER image.
    pub krusader: KrusaderOptions,
    /// The user's own images, laid over k1's firmware in order.
    pub roms: Vec<RomImage>,
}

/// A memory layout.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Variant {
    /// 32 KB of RAM, with KRUSADER in ROM at $F000.
    #[default]
    Rom,
    /// 32 KB of RAM, with KRUSADER in it at $7100.
    Ram,
    /// 64 KB of RAM and the PIA, with no firmware.
    Bare,
    /// A layout from the config file.
    Custom(Layout),
}

/// Where a machine has RAM, and which firmware it has.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Layout {
    pub(crate) name: String,
    pub(crate) ram: Vec<Span>,
    pub(crate) krusader: Option<Build>,
    pub(crate) monitor: bool,
}

impl Variant {
    pub(crate) const BUILT_IN: [Self; 3] = [Self::Rom, Self::Ram, Self::Bare];

    pub(crate) fn layout(&self) -> Layout {
        let (name, ram, krusader) = match self {
            Self::Rom => ("rom", BOARD_RAM, Some(Build::Rom)),
            Self::Ram => ("ram", BOARD_RAM, Some(Build::Ram)),
            Self::Bare => ("bare", ALL_RAM, None),
            Self::Custom(layout) => return layout.clone(),
        };
        Layout { name: name.to_owned(), ram: vec![ram], krusader, monitor: krusader.is_some() }
    }
}

impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&self.layout().name)
    }
}

/// What runs once the machine is on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[derive(strum::Display, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[non_exhaustive]
pub enum Boot {
    /// KRUSADER's start address is typed at the monitor.
    #[default]
    Krusader,
    /// The monitor waits.
    Monitor,
}

/// A firmware image that the user supplies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RomImage {
    pub(crate) span: Span,
    pub(crate) bytes: Vec<u8>,
}

/// Why an image has no place in the machine.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RomError {
    /// No known image has this many bytes.
    #[error(
        "a ROM image of {0} bytes fits nowhere. These do: 8192 ($E000), 4096 (BASIC at $E000, or \
         KRUSADER and monitor at $F000), 256 (a monitor at $FF00), up to 3840 (KRUSADER for RAM at \
         $7100). Place any other with FILE@ADDRESS"
    )]
    Size(usize),
    /// At this address, this many bytes do not fit.
    #[error("a ROM image of {1} bytes does not fit between ${0} and $FFFF")]
    Place(Address, usize),
}

impl RomImage {
    /// Places `bytes` at `address`, or else where an image of their size belongs.
    pub fn new(bytes: Vec<u8>, address: Option<Address>) -> Result<Self, RomError> {
        let for_ram = Build::Ram.firmware().span();
        let address = match (address, bytes.len()) {
            (Some(address), _) => address,
            // Of the two 4 KB images, only the upper one ends in a reset vector to the monitor.
            (None, 0x1000) if bytes[0xFFD] == 0xFF && bytes[0xFFC] != 0xFF => {
                Build::Rom.firmware().origin
            }
            (None, 0x1000 | 0x2000) => BASIC_SOCKET.first,
            (None, size) if size == MONITOR.size() => MONITOR.first,
            (None, size) if (1..=for_ram.size()).contains(&size) => for_ram.first,
            (None, size) => return Err(RomError::Size(size)),
        };
        let span =
            Span::sized(address, bytes.len()).ok_or(RomError::Place(address, bytes.len()))?;
        Ok(Self { span, bytes })
    }
}

/// The settings that the command line or a macro insists on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Overrides {
    pub variant: Option<Variant>,
    pub cpu: Option<CpuModel>,
    pub display: Option<DisplayTiming>,
    pub boot: Option<Boot>,
    pub krusader: Option<KrusaderOptions>,
}

impl Overrides {
    pub fn all_of(settings: &Settings) -> Self {
        Self {
            variant: Some(settings.variant.clone()),
            cpu: Some(settings.cpu),
            display: Some(settings.display),
            boot: Some(settings.boot),
            krusader: Some(settings.krusader),
        }
    }

    pub fn over(&self, base: Settings) -> Settings {
        Settings {
            variant: self.variant.clone().unwrap_or(base.variant),
            cpu: self.cpu.unwrap_or(base.cpu),
            display: self.display.unwrap_or(base.display),
            boot: self.boot.unwrap_or(base.boot),
            krusader: self.krusader.unwrap_or(base.krusader),
            roms: base.roms,
        }
    }
}
