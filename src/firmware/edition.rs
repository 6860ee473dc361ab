//! KRUSADER's two editions.

use serde::{Deserialize, Serialize};

use crate::machine::CpuModel;

const NMOS_MNEMONICS: [&str; 56] = [
    "PHP", "CLC", "PLP", "SEC", "PHA", "CLI", "PLA", "SEI", "DEY", "TYA", "TAY", "CLV", "INY",
    "CLD", "INX", "SED", "TXA", "TXS", "TAX", "TSX", "DEX", "NOP", "BRK", "RTI", "RTS", "BPL",
    "BMI", "BVC", "BVS", "BCC", "BCS", "BNE", "BEQ", "JSR", "BIT", "JMP", "STY", "LDY", "CPY",
    "CPX", "ORA", "AND", "EOR", "ADC", "STA", "LDA", "CMP", "SBC", "ASL", "ROL", "LSR", "ROR",
    "STX", "LDX", "DEC", "INC",
];
const CMOS_MNEMONICS: [&str; 66] = [
    "PHP", "CLC", "PLP", "SEC", "PHA", "CLI", "PLA", "SEI", "DEY", "TYA", "TAY", "CLV", "INY",
    "CLD", "INX", "SED", "BRK", "INA", "JSR", "DEA", "RTI", "PHY", "RTS", "PLY", "TXA", "TXS",
    "TAX", "TSX", "DEX", "PHX", "NOP", "PLX", "TSB", "TRB", "BIT", "STZ", "STY", "LDY", "CPY",
    "CPX", "ORA", "AND", "EOR", "ADC", "STA", "LDA", "CMP", "SBC", "ASL", "ROL", "LSR", "ROR",
    "STX", "LDX", "DEC", "INC", "JMP", "BPL", "BMI", "BVC", "BVS", "BCC", "BCS", "BNE", "BEQ",
    "BRA",
];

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
    /// The 6502's instructions and the 65C02's additions. It runs only on a 65C02.
    #[serde(rename = "65c02")]
    #[strum(serialize = "65c02")]
    Cmos,
}

impl Edition {
    pub(crate) const BOTH: [Self; 2] = [Self::Nmos, Self::Cmos];

    /// Returns the edition's mnemonics in the order of their tokens, which start at $01.
    pub(crate) const fn mnemonics(self) -> &'static [&'static str] {
        match self {
            Self::Nmos => &NMOS_MNEMONICS,
            Self::Cmos => &CMOS_MNEMONICS,
        }
    }

    pub(crate) fn other(self) -> Self {
        match self {
            Self::Nmos => Self::Cmos,
            Self::Cmos => Self::Nmos,
        }
    }

    pub(crate) fn runs_on(self, cpu: CpuModel) -> bool {
        self == Self::Nmos || cpu == CpuModel::Cmos
    }

    /// Returns the processor whose instructions the edition assembles.
    pub(crate) fn cpu(self) -> CpuModel {
        match self {
            Self::Nmos => CpuModel::Nmos,
            Self::Cmos => CpuModel::Cmos,
        }
    }
}
