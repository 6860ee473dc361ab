//! KRUSADER's two editions.

use serde::{Deserialize, Serialize};

use crate::machine::CpuModel;

/// The processor that KRUSADER assembles for. Each edition numbers its mnemonics in its own way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[derive(strum::Display, strum::EnumString, strum::VariantNames)]
#[strum(ascii_case_insensitive)]
#[non_exhaustive]
pub enum Edition {
    /// The documented instructions of the NMOS 6502. It runs on either processor.
    #[default]
    #[serde(rename = "6502")]
    #[strum(serialize = "6502")]
    Nmos,
    /// Those and the 65C02's additions. It runs only on a 65C02.
    #[serde(rename = "65c02")]
    #[strum(serialize = "65c02")]
    Cmos,
}

impl Edition {
    pub(crate) const BOTH: [Self; 2] = [Self::Nmos, Self::Cmos];

    pub(crate) fn other(self) -> Self {
        match self {
            Self::Nmos => Self::Cmos,
            Self::Cmos => Self::Nmos,
        }
    }

    pub(crate) fn runs_on(self, cpu: CpuModel) -> bool {
        self == Self::Nmos || cpu == CpuModel::Cmos
    }

    /// The processor whose instructions it assembles.
    pub(crate) fn cpu(self) -> CpuModel {
        match self {
            Self::Nmos => CpuModel::Nmos,
            Self::Cmos => CpuModel::Cmos,
        }
    }
}
