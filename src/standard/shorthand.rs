//! The words that ca65 has as the macro packages `longbranch` and `generic`.

use super::encoding::{InstructionSet, Mnemonic};
use super::keywords;
use super::settings::Settings;

#[derive(Clone, Copy, Debug)]
pub(super) enum Shorthand {
    /// A branch with this opcode, or the opposite one over a jump.
    LongBranch(u8),
    /// An instruction without an operand, if any, and then one with the operand.
    Sequence(Option<&'static str>, &'static str),
    Greater,
    LessOrEqual,
}

impl Shorthand {
    fn with_package(word: &str) -> Option<(Self, &'static str)> {
        let generic = match word {
            "add" => Self::Sequence(Some("clc"), "adc"),
            "sub" => Self::Sequence(Some("sec"), "sbc"),
            "bnz" => Self::Sequence(None, "bne"),
            "bze" => Self::Sequence(None, "beq"),
            "bgt" => Self::Greater,
            "ble" => Self::LessOrEqual,
            "jeq" | "jne" | "jmi" | "jpl" | "jcs" | "jcc" | "jvs" | "jvc" => {
                return Some((
                    Self::LongBranch(opcode_of(&format!("b{}", &word[1..]))),
                    "longbranch",
                ));
            }
            _ => return None,
        };
        Some((generic, "generic"))
    }

    /// `word` is in lower case.
    pub fn named(word: &str, settings: &Settings) -> Option<Self> {
        if !settings.has_long_branches && !settings.has_generic_macros {
            return None;
        }
        let (shorthand, _) = Self::with_package(word)?;
        let is_long = matches!(shorthand, Self::LongBranch(_));
        let is_there =
            if is_long { settings.has_long_branches } else { settings.has_generic_macros };
        is_there.then_some(shorthand)
    }

    pub fn package_of(word: &str) -> Option<&'static str> {
        Self::with_package(word).map(|(_, package)| package)
    }
}

pub(super) fn mnemonic_named(name: &str) -> Mnemonic {
    keywords::roles(name).mnemonic.expect("it is one of the 6502's")
}

/// `name` is an instruction that has only one mode.
pub(super) fn opcode_of(name: &str) -> u8 {
    mnemonic_named(name).forms(InstructionSet::Nmos).map(|(_, opcode)| opcode).sum()
}
