//! The settings that describe the machine to build.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::rom::RomImage;
use crate::firmware::{Edition, KrusaderBuild, KrusaderOptions};
use crate::machine::{CpuModel, DisplayTiming, Span, cassette};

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
    /// The edition of KRUSADER, and the options that are patched into its image.
    pub krusader: KrusaderOptions,
    /// The user's own images, laid over k1's firmware in order.
    pub roms: Vec<RomImage>,
}

impl Settings {
    /// Whether the cassette card is fitted. A user's card ROM fits it if no RAM covers its ports,
    /// and any ROM over the ports removes it.
    pub(crate) fn has_cassette(&self) -> bool {
        let layout = self.variant.layout();
        let is_free = !layout.ram.iter().any(|ram| ram.overlaps(cassette::PORTS));
        let has_card_rom = is_free && self.roms.iter().any(RomImage::is_cassette_rom);
        (layout.cassette || has_card_rom)
            && !self.roms.iter().any(|rom| rom.span.overlaps(cassette::PORTS))
    }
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
    pub(crate) krusader: Option<KrusaderBuild>,
    pub(crate) monitor: bool,
    #[serde(default)]
    pub(crate) cassette: bool,
}

impl Variant {
    pub(crate) const BUILT_IN: [Self; 3] = [Self::Rom, Self::Ram, Self::Bare];

    pub(crate) fn layout(&self) -> Layout {
        let (name, ram, krusader) = match self {
            Self::Rom => ("rom", BOARD_RAM, Some(KrusaderBuild::Rom)),
            Self::Ram => ("ram", BOARD_RAM, Some(KrusaderBuild::Ram)),
            Self::Bare => ("bare", ALL_RAM, None),
            Self::Custom(layout) => return layout.clone(),
        };
        let is_a_board = krusader.is_some();
        Layout {
            name: name.to_owned(),
            ram: vec![ram],
            krusader,
            monitor: is_a_board,
            cassette: is_a_board,
        }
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
    /// BASIC's start address is typed at the monitor.
    Basic,
}

/// The settings that the command line or a macro overrides.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Overrides {
    pub variant: Option<Variant>,
    pub cpu: Option<CpuModel>,
    pub display: Option<DisplayTiming>,
    pub boot: Option<Boot>,
    pub krusader: Option<KrusaderOptions>,
    /// This overrides the edition in `krusader`, and implies a processor that it runs on.
    pub edition: Option<Edition>,
}

impl Overrides {
    pub fn all_of(settings: &Settings) -> Self {
        Self {
            variant: Some(settings.variant.clone()),
            cpu: Some(settings.cpu),
            display: Some(settings.display),
            boot: Some(settings.boot),
            krusader: Some(settings.krusader),
            edition: None,
        }
    }

    pub fn over(&self, base: Settings) -> Settings {
        let mut krusader = self.krusader.unwrap_or(base.krusader);
        let mut cpu = base.cpu;
        if let Some(edition) = self.edition {
            krusader.edition = edition;
            if !edition.runs_on(cpu) {
                cpu = edition.cpu();
            }
        }
        Settings {
            variant: self.variant.clone().unwrap_or(base.variant),
            cpu: self.cpu.unwrap_or(cpu),
            display: self.display.unwrap_or(base.display),
            boot: self.boot.unwrap_or(base.boot),
            krusader,
            roms: base.roms,
        }
    }
}
