//! KRUSADER's mnemonics and directives, and the tokens that each edition stores for them.

use crate::firmware::Edition;
use crate::machine::cpu::{Instruction, Mode};

const ALL_MNEMONICS: &[&str] = Edition::Cmos.mnemonics();
/// This many of the 65C02 edition's first mnemonics take no argument, except for `JSR`.
const CMOS_IMPLIED: usize = 32;
const DIRECTIVES: [&str; 5] = [".=", ".B", ".M", ".S", ".W"];

/// A mnemonic or a directive, of either edition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Operation {
    name: &'static str,
}

impl Operation {
    pub const BYTE: Self = Self { name: ".B" };
    pub const NO_OPERATION: Self = Self { name: "NOP" };
    pub const CONSTANT: Self = Self { name: ".=" };
    pub const MODULE: Self = Self { name: ".M" };
    pub const STRING: Self = Self { name: ".S" };
    pub const WORD: Self = Self { name: ".W" };
    /// Stands for a token that its edition does not have.
    pub const UNKNOWN: Self = Self { name: "???" };

    pub fn all_in(edition: Edition) -> impl Iterator<Item = Self> {
        edition.mnemonics().iter().chain(&DIRECTIVES).map(|&name| Self { name })
    }

    pub fn named(name: &str) -> Option<Self> {
        match position_of(name, ALL_MNEMONICS) {
            Some(index) => Some(Self { name: ALL_MNEMONICS[index] }),
            None => DIRECTIVES.into_iter().find(|&it| it == name).map(|name| Self { name }),
        }
    }

    pub(super) fn of_token(token: u8, edition: Edition) -> Self {
        if let Some(name) = edition.mnemonics().get(usize::from(token.wrapping_sub(1))) {
            return Self { name };
        }
        let directive = DIRECTIVES.into_iter().find(|name| directive_token(name, edition) == token);
        directive.map_or(Self::UNKNOWN, |name| Self { name })
    }

    /// Returns `None` if the edition lacks this operation.
    pub fn token(self, edition: Edition) -> Option<u8> {
        if self.is_directive() {
            return Some(directive_token(self.name, edition));
        }
        let index = position_of(self.name, edition.mnemonics())?;
        Some(index as u8 + 1)
    }

    pub fn name(self) -> &'static str {
        self.name
    }

    /// Returns this mnemonic's opcodes in `edition` with their addressing modes, sorted by mode.
    pub fn opcodes(self, edition: Edition) -> Vec<(u8, Mode)> {
        // KRUSADER writes INC and DEC of the accumulator as INA and DEA.
        let (mnemonic, is_for_accumulator) = match self.name {
            "INA" => ("INC", Some(true)),
            "DEA" => ("DEC", Some(true)),
            "INC" | "DEC" => (self.name, Some(false)),
            name => (name, None),
        };
        let mut opcodes = Vec::new();
        for opcode in 0..=u8::MAX {
            let Instruction { mnemonic: known, mode, documented } =
                Instruction::decode(edition.cpu(), opcode);
            let has_its_mode =
                is_for_accumulator.is_none_or(|it| it == (mode == Mode::Accumulator));
            if documented && known.eq_ignore_ascii_case(mnemonic) && has_its_mode {
                opcodes.push((opcode, mode));
            }
        }
        opcodes.sort_by_key(|&(_, mode)| mode as u8);
        opcodes
    }

    pub fn is_directive(self) -> bool {
        self.name.starts_with('.')
    }

    pub fn is_branch(self) -> bool {
        self.name.starts_with('B') && !["BIT", "BRK"].contains(&self.name)
    }

    pub fn never_has_an_argument(self) -> bool {
        self.name != "JSR" && position_of(self.name, &ALL_MNEMONICS[..CMOS_IMPLIED]).is_some()
    }
}

/// Returns how an argument is written in `mode`, if there is one and it is not a branch's.
pub(crate) fn form_of(mode: Mode) -> Option<&'static str> {
    Some(match mode {
        Mode::Implied | Mode::Accumulator | Mode::Relative | Mode::ZeroPageRelative => return None,
        Mode::Immediate => "#$nn",
        Mode::ZeroPage => "$nn",
        Mode::ZeroPageX => "$nn,X",
        Mode::ZeroPageY => "$nn,Y",
        Mode::Absolute => "$nnnn",
        Mode::AbsoluteX => "$nnnn,X",
        Mode::AbsoluteY => "$nnnn,Y",
        Mode::Indirect => "($nnnn)",
        Mode::IndirectX => "($nn,X)",
        Mode::IndirectY => "($nn),Y",
        Mode::ZeroPageIndirect => "($nn)",
        Mode::AbsoluteIndirectX => "($nnnn,X)",
    })
}

/// This runs for each line of a text. Comparing fixed-length arrays avoids a call to `memcmp`.
fn position_of(name: &str, mnemonics: &[&str]) -> Option<usize> {
    let letters: [u8; 3] = name.as_bytes().try_into().ok()?;
    mnemonics.iter().position(|mnemonic| mnemonic.as_bytes() == letters)
}

fn directive_token(name: &str, edition: Edition) -> u8 {
    let letter = name.as_bytes()[1];
    match edition {
        Edition::Nmos => letter + 1,
        Edition::Cmos => 2 * letter + 1,
    }
}
