//! From a mnemonic and the form of its operand to an opcode, by way of the processor's own table.

use std::sync::LazyLock;

use foldhash::HashMap;

use crate::machine::CpuModel;
use crate::machine::cpu::{Instruction, Mode};

/// The spellings of other assemblers, and the processor table's name for each.
#[rustfmt::skip]
const ALIASES: [(&str, &str); 10] = [
    ("blt", "bcc"), ("bge", "bcs"), ("ina", "inc"), ("dea", "dec"), ("axs", "sbx"),
    ("isb", "isc"), ("ins", "isc"), ("asr", "alr"), ("dcm", "dcp"), ("kil", "jam"),
];

/// The instructions that a source may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum InstructionSet {
    Nmos,
    /// The 6502 with its undocumented instructions.
    NmosUndocumented,
    Cmos,
}

impl From<CpuModel> for InstructionSet {
    fn from(cpu: CpuModel) -> Self {
        if cpu == CpuModel::Cmos { Self::Cmos } else { Self::Nmos }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Mnemonic(u8);

#[derive(Clone, Copy)]
struct Form {
    mode: Mode,
    opcode: u8,
    /// Every set has the forms of `Nmos`.
    set: InstructionSet,
}

static TABLE: LazyLock<Vec<(&str, Vec<Form>)>> = LazyLock::new(|| {
    let mut table: Vec<(&str, Vec<Form>)> = Vec::new();
    let mut indices = HashMap::<&str, usize>::default();
    for (model, is_documented, set) in [
        (CpuModel::Nmos, true, InstructionSet::Nmos),
        (CpuModel::Cmos, true, InstructionSet::Cmos),
        (CpuModel::Nmos, false, InstructionSet::NmosUndocumented),
    ] {
        for opcode in 0..=u8::MAX {
            let Instruction { mnemonic, mode, documented } = Instruction::decode(model, opcode);
            if documented != is_documented {
                continue;
            }
            let form = Form { mode, opcode, set };
            let index = *indices.entry(mnemonic).or_insert_with(|| {
                table.push((mnemonic, Vec::new()));
                table.len() - 1
            });
            let forms = &mut table[index].1;
            if !forms.iter().any(|it| it.mode == mode && it.is_in(set)) {
                forms.push(form);
            }
        }
    }
    for (alias, original) in ALIASES {
        let forms = table.iter().filter(|(name, _)| *name == original).flat_map(|(_, it)| it);
        let is_for_a = matches!(alias, "ina" | "dea");
        let forms = forms.filter(|form| !is_for_a || form.mode == Mode::Accumulator);
        table.push((alias, forms.copied().collect()));
    }
    table
});

impl Form {
    fn is_in(self, set: InstructionSet) -> bool {
        self.set == InstructionSet::Nmos || self.set == set
    }
}

impl Mnemonic {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..TABLE.len() as u8).map(Self)
    }

    pub fn name(self) -> &'static str {
        TABLE[usize::from(self.0)].0
    }

    /// An alias is not a reserved word, so a source may use it as a label.
    pub fn is_alias(self) -> bool {
        usize::from(self.0) >= TABLE.len() - ALIASES.len()
    }

    /// Returns each mode that it has in `set`, with its opcode.
    #[inline]
    pub fn forms(self, set: InstructionSet) -> impl Iterator<Item = (Mode, u8)> {
        let forms = TABLE[usize::from(self.0)].1.iter().filter(move |form| form.is_in(set));
        forms.map(|form| (form.mode, form.opcode))
    }

    pub fn is_in(self, set: InstructionSet) -> bool {
        self.forms(set).next().is_some()
    }

    /// Returns the mode and the opcode for an operand of this shape. Where there is a choice of
    /// length, `is_short` takes the zero-page form.
    pub fn encode(self, set: InstructionSet, shape: Shape, is_short: bool) -> Option<(Mode, u8)> {
        let mut candidates = self.forms(set).filter(|(mode, _)| shape.fits(*mode));
        let first = candidates.next()?;
        let is_wanted = |(mode, _): &(Mode, u8)| (mode.length() == 2) == is_short;
        Some(if is_wanted(&first) { first } else { candidates.find(is_wanted).unwrap_or(first) })
    }
}

/// How an operand is written. The value decides between a zero-page and an absolute mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    None,
    Accumulator,
    Immediate,
    Direct,
    IndexedX,
    IndexedY,
    Indirect,
    IndirectX,
    IndirectY,
    /// `zp, target`
    Pair,
}

impl Shape {
    #[inline]
    fn fits(self, mode: Mode) -> bool {
        match mode {
            Mode::Implied => self == Self::None,
            Mode::Accumulator => self == Self::None || self == Self::Accumulator,
            Mode::Immediate => self == Self::Immediate,
            Mode::ZeroPage | Mode::Absolute | Mode::Relative => self == Self::Direct,
            Mode::ZeroPageX | Mode::AbsoluteX => self == Self::IndexedX,
            Mode::ZeroPageY | Mode::AbsoluteY => self == Self::IndexedY,
            Mode::Indirect | Mode::ZeroPageIndirect => self == Self::Indirect,
            Mode::IndirectX | Mode::AbsoluteIndirectX => self == Self::IndirectX,
            Mode::IndirectY => self == Self::IndirectY,
            Mode::ZeroPageRelative => self == Self::Pair,
        }
    }
}

/// Returns how an operand in `mode` is written.
pub(crate) fn operand_syntax(mode: Mode) -> &'static str {
    match mode {
        Mode::Implied => "no operand",
        Mode::Accumulator => "a",
        Mode::Immediate => "#value",
        Mode::ZeroPage => "zp",
        Mode::ZeroPageX => "zp,x",
        Mode::ZeroPageY => "zp,y",
        Mode::Absolute => "address",
        Mode::AbsoluteX => "address,x",
        Mode::AbsoluteY => "address,y",
        Mode::Indirect => "(address)",
        Mode::IndirectX => "(zp,x)",
        Mode::IndirectY => "(zp),y",
        Mode::Relative => "label",
        Mode::ZeroPageIndirect => "(zp)",
        Mode::AbsoluteIndirectX => "(address,x)",
        Mode::ZeroPageRelative => "zp,label",
    }
}
