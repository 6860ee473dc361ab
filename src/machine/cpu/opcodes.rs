//! The opcode map. One declaration generates the dispatcher, the handlers for threaded dispatch and
//! the disassembler's table.

use super::chain::{ChainBus, Handler};
use super::{Bus, Core, CpuModel, Effect, Mode, Step};

/// What an opcode means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Instruction {
    /// The mnemonic in lower case, with the bit number where there is one.
    pub mnemonic: &'static str,
    pub mode: Mode,
    pub documented: bool,
}

/// Lets an instruction that cannot loop or halt return `()`.
impl From<()> for Step {
    #[inline(always)]
    fn from((): ()) -> Self {
        Step::Ran
    }
}

/// Whether `opcode` is a `JSR` or a form of `JMP`.
pub(in crate::machine) const fn is_jump(opcode: u8, is_cmos: bool) -> bool {
    matches!(opcode, 0x20 | 0x4C | 0x6C) || is_cmos && opcode == 0x7C
}

/// Each group names the chips that have it. A row is a method of [`Core`], its bit number if it
/// takes one, and its opcodes by mode.
macro_rules! opcodes {
    ($(
        nmos: $nmos:literal, cmos: $cmos:literal, documented: $documented:literal {
            $($name:ident $($bit:literal)?: $($mode:ident $($opcode:literal)|+),+;)+
        }
    )+) => {
        opcodes!(@rows $($(
            ($nmos $cmos $documented $name [$($bit)?] $(($mode $($opcode)+))+)
        )+)+);
    };
    (@rows $(
        ($nmos:literal $cmos:literal $documented:literal $name:ident $bit:tt
            $(($mode:ident $($opcode:literal)+))+)
    )+) => {
        impl<B: Bus, const CMOS: bool> Core<B, CMOS> {
            #[inline(always)]
            pub(super) fn dispatch(&mut self, opcode: u8) -> Step {
                match opcode {
                    $($($($opcode)|+ if const { if CMOS { $cmos } else { $nmos } } => {
                        opcodes!(@call self $name $mode $bit).into()
                    })+)+
                    _ => unreachable!("the map is complete for both chips"),
                }
            }
        }

        impl<B: ChainBus, const CMOS: bool> Core<B, CMOS> {
            pub(super) const fn handler_for(opcode: u8) -> Handler<B, CMOS> {
                match opcode {
                    $($($($opcode)|+ if const { if CMOS { $cmos } else { $nmos } } => {
                        |core, pc, left| {
                            let jumps = const { $(is_jump($opcode, CMOS))||+ };
                            let effect = const { Effect::of([$($opcode),+][0], CMOS) };
                            core.run_and_chain(pc, left, jumps, effect, |core| {
                                opcodes!(@call core $name $mode $bit).into()
                            })
                        }
                    })+)+
                    _ => panic!("the map is complete for both chips"),
                }
            }
        }

        impl Instruction {
            pub(crate) fn decode(model: CpuModel, opcode: u8) -> Self {
                let cmos = model == CpuModel::Cmos;
                match opcode {
                    $($($($opcode)|+ if [$nmos, $cmos][usize::from(cmos)] => Self {
                        mnemonic: opcodes!(@mnemonic $name $bit),
                        mode: Mode::$mode,
                        documented: $documented,
                    },)+)+
                    _ => unreachable!("the map is complete for both chips"),
                }
            }
        }
    };
    (@call $core:ident $name:ident $mode:ident [$($bit:literal)?]) => {
        $core.$name(Mode::$mode $(, $bit)?)
    };
    (@mnemonic $name:ident [$($bit:literal)?]) => {
        concat!(stringify!($name) $(, $bit)?)
    };
}

opcodes! {
    nmos: true, cmos: true, documented: true {
        adc: IndirectX 0x61, ZeroPage 0x65, Immediate 0x69, Absolute 0x6D, IndirectY 0x71,
             ZeroPageX 0x75, AbsoluteY 0x79, AbsoluteX 0x7D;
        and: IndirectX 0x21, ZeroPage 0x25, Immediate 0x29, Absolute 0x2D, IndirectY 0x31,
             ZeroPageX 0x35, AbsoluteY 0x39, AbsoluteX 0x3D;
        asl: ZeroPage 0x06, Accumulator 0x0A, Absolute 0x0E, ZeroPageX 0x16, AbsoluteX 0x1E;
        bcc: Relative 0x90;
        bcs: Relative 0xB0;
        beq: Relative 0xF0;
        bit: ZeroPage 0x24, Absolute 0x2C;
        bmi: Relative 0x30;
        bne: Relative 0xD0;
        bpl: Relative 0x10;
        brk: Implied 0x00;
        bvc: Relative 0x50;
        bvs: Relative 0x70;
        clc: Implied 0x18;
        cld: Implied 0xD8;
        cli: Implied 0x58;
        clv: Implied 0xB8;
        cmp: IndirectX 0xC1, ZeroPage 0xC5, Immediate 0xC9, Absolute 0xCD, IndirectY 0xD1,
             ZeroPageX 0xD5, AbsoluteY 0xD9, AbsoluteX 0xDD;
        cpx: Immediate 0xE0, ZeroPage 0xE4, Absolute 0xEC;
        cpy: Immediate 0xC0, ZeroPage 0xC4, Absolute 0xCC;
        dec: ZeroPage 0xC6, Absolute 0xCE, ZeroPageX 0xD6, AbsoluteX 0xDE;
        dex: Implied 0xCA;
        dey: Implied 0x88;
        eor: IndirectX 0x41, ZeroPage 0x45, Immediate 0x49, Absolute 0x4D, IndirectY 0x51,
             ZeroPageX 0x55, AbsoluteY 0x59, AbsoluteX 0x5D;
        inc: ZeroPage 0xE6, Absolute 0xEE, ZeroPageX 0xF6, AbsoluteX 0xFE;
        inx: Implied 0xE8;
        iny: Implied 0xC8;
        jmp: Absolute 0x4C, Indirect 0x6C;
        jsr: Absolute 0x20;
        lda: IndirectX 0xA1, ZeroPage 0xA5, Immediate 0xA9, Absolute 0xAD, IndirectY 0xB1,
             ZeroPageX 0xB5, AbsoluteY 0xB9, AbsoluteX 0xBD;
        ldx: Immediate 0xA2, ZeroPage 0xA6, Absolute 0xAE, ZeroPageY 0xB6, AbsoluteY 0xBE;
        ldy: Immediate 0xA0, ZeroPage 0xA4, Absolute 0xAC, ZeroPageX 0xB4, AbsoluteX 0xBC;
        lsr: ZeroPage 0x46, Accumulator 0x4A, Absolute 0x4E, ZeroPageX 0x56, AbsoluteX 0x5E;
        nop: Implied 0xEA;
        ora: IndirectX 0x01, ZeroPage 0x05, Immediate 0x09, Absolute 0x0D, IndirectY 0x11,
             ZeroPageX 0x15, AbsoluteY 0x19, AbsoluteX 0x1D;
        pha: Implied 0x48;
        php: Implied 0x08;
        pla: Implied 0x68;
        plp: Implied 0x28;
        rol: ZeroPage 0x26, Accumulator 0x2A, Absolute 0x2E, ZeroPageX 0x36, AbsoluteX 0x3E;
        ror: ZeroPage 0x66, Accumulator 0x6A, Absolute 0x6E, ZeroPageX 0x76, AbsoluteX 0x7E;
        rti: Implied 0x40;
        rts: Implied 0x60;
        sbc: IndirectX 0xE1, ZeroPage 0xE5, Immediate 0xE9, Absolute 0xED, IndirectY 0xF1,
             ZeroPageX 0xF5, AbsoluteY 0xF9, AbsoluteX 0xFD;
        sec: Implied 0x38;
        sed: Implied 0xF8;
        sei: Implied 0x78;
        sta: IndirectX 0x81, ZeroPage 0x85, Absolute 0x8D, IndirectY 0x91, ZeroPageX 0x95,
             AbsoluteY 0x99, AbsoluteX 0x9D;
        stx: ZeroPage 0x86, Absolute 0x8E, ZeroPageY 0x96;
        sty: ZeroPage 0x84, Absolute 0x8C, ZeroPageX 0x94;
        tax: Implied 0xAA;
        tay: Implied 0xA8;
        tsx: Implied 0xBA;
        txa: Implied 0x8A;
        txs: Implied 0x9A;
        tya: Implied 0x98;
    }
    nmos: true, cmos: false, documented: false {
        alr: Immediate 0x4B;
        anc: Immediate 0x0B | 0x2B;
        ane: Immediate 0x8B;
        arr: Immediate 0x6B;
        dcp: IndirectX 0xC3, ZeroPage 0xC7, Absolute 0xCF, IndirectY 0xD3, ZeroPageX 0xD7,
             AbsoluteY 0xDB, AbsoluteX 0xDF;
        isc: IndirectX 0xE3, ZeroPage 0xE7, Absolute 0xEF, IndirectY 0xF3, ZeroPageX 0xF7,
             AbsoluteY 0xFB, AbsoluteX 0xFF;
        jam: Implied 0x02 | 0x12 | 0x22 | 0x32 | 0x42 | 0x52 | 0x62 | 0x72 | 0x92 | 0xB2 | 0xD2 |
             0xF2;
        las: AbsoluteY 0xBB;
        lax: IndirectX 0xA3, ZeroPage 0xA7, Absolute 0xAF, IndirectY 0xB3, ZeroPageY 0xB7,
             AbsoluteY 0xBF;
        lxa: Immediate 0xAB;
        nop: ZeroPage 0x04 | 0x44 | 0x64, Absolute 0x0C, ZeroPageX 0x14 | 0x34 | 0x54 | 0x74 | 0xD4
             | 0xF4, Implied 0x1A | 0x3A | 0x5A | 0x7A | 0xDA | 0xFA, AbsoluteX 0x1C | 0x3C | 0x5C |
             0x7C | 0xDC | 0xFC, Immediate 0x80 | 0x82 | 0x89 | 0xC2 | 0xE2;
        rla: IndirectX 0x23, ZeroPage 0x27, Absolute 0x2F, IndirectY 0x33, ZeroPageX 0x37,
             AbsoluteY 0x3B, AbsoluteX 0x3F;
        rra: IndirectX 0x63, ZeroPage 0x67, Absolute 0x6F, IndirectY 0x73, ZeroPageX 0x77,
             AbsoluteY 0x7B, AbsoluteX 0x7F;
        sax: IndirectX 0x83, ZeroPage 0x87, Absolute 0x8F, ZeroPageY 0x97;
        sbc: Immediate 0xEB;
        sbx: Immediate 0xCB;
        sha: IndirectY 0x93, AbsoluteY 0x9F;
        shx: AbsoluteY 0x9E;
        shy: AbsoluteX 0x9C;
        slo: IndirectX 0x03, ZeroPage 0x07, Absolute 0x0F, IndirectY 0x13, ZeroPageX 0x17,
             AbsoluteY 0x1B, AbsoluteX 0x1F;
        sre: IndirectX 0x43, ZeroPage 0x47, Absolute 0x4F, IndirectY 0x53, ZeroPageX 0x57,
             AbsoluteY 0x5B, AbsoluteX 0x5F;
        tas: AbsoluteY 0x9B;
    }
    nmos: false, cmos: true, documented: true {
        adc: ZeroPageIndirect 0x72;
        and: ZeroPageIndirect 0x32;
        bbr 0: ZeroPageRelative 0x0F;
        bbr 1: ZeroPageRelative 0x1F;
        bbr 2: ZeroPageRelative 0x2F;
        bbr 3: ZeroPageRelative 0x3F;
        bbr 4: ZeroPageRelative 0x4F;
        bbr 5: ZeroPageRelative 0x5F;
        bbr 6: ZeroPageRelative 0x6F;
        bbr 7: ZeroPageRelative 0x7F;
        bbs 0: ZeroPageRelative 0x8F;
        bbs 1: ZeroPageRelative 0x9F;
        bbs 2: ZeroPageRelative 0xAF;
        bbs 3: ZeroPageRelative 0xBF;
        bbs 4: ZeroPageRelative 0xCF;
        bbs 5: ZeroPageRelative 0xDF;
        bbs 6: ZeroPageRelative 0xEF;
        bbs 7: ZeroPageRelative 0xFF;
        bit: ZeroPageX 0x34, AbsoluteX 0x3C, Immediate 0x89;
        bra: Relative 0x80;
        cmp: ZeroPageIndirect 0xD2;
        dec: Accumulator 0x3A;
        eor: ZeroPageIndirect 0x52;
        inc: Accumulator 0x1A;
        jmp: AbsoluteIndirectX 0x7C;
        lda: ZeroPageIndirect 0xB2;
        ora: ZeroPageIndirect 0x12;
        phx: Implied 0xDA;
        phy: Implied 0x5A;
        plx: Implied 0xFA;
        ply: Implied 0x7A;
        rmb 0: ZeroPage 0x07;
        rmb 1: ZeroPage 0x17;
        rmb 2: ZeroPage 0x27;
        rmb 3: ZeroPage 0x37;
        rmb 4: ZeroPage 0x47;
        rmb 5: ZeroPage 0x57;
        rmb 6: ZeroPage 0x67;
        rmb 7: ZeroPage 0x77;
        sbc: ZeroPageIndirect 0xF2;
        smb 0: ZeroPage 0x87;
        smb 1: ZeroPage 0x97;
        smb 2: ZeroPage 0xA7;
        smb 3: ZeroPage 0xB7;
        smb 4: ZeroPage 0xC7;
        smb 5: ZeroPage 0xD7;
        smb 6: ZeroPage 0xE7;
        smb 7: ZeroPage 0xF7;
        sta: ZeroPageIndirect 0x92;
        stp: Implied 0xDB;
        stz: ZeroPage 0x64, ZeroPageX 0x74, Absolute 0x9C, AbsoluteX 0x9E;
        trb: ZeroPage 0x14, Absolute 0x1C;
        tsb: ZeroPage 0x04, Absolute 0x0C;
        wai: Implied 0xCB;
    }
    nmos: false, cmos: true, documented: false {
        nop: Immediate 0x02 | 0x22 | 0x42 | 0x62 | 0x82 | 0xC2 | 0xE2, ZeroPage 0x44, ZeroPageX 0x54
             | 0xD4 | 0xF4, Absolute 0xDC | 0xFC;
        skip: Implied 0x03 | 0x0B | 0x13 | 0x1B | 0x23 | 0x2B | 0x33 | 0x3B | 0x43 | 0x4B | 0x53 |
             0x5B | 0x63 | 0x6B | 0x73 | 0x7B | 0x83 | 0x8B | 0x93 | 0x9B | 0xA3 | 0xAB | 0xB3 |
             0xBB | 0xC3 | 0xD3 | 0xE3 | 0xEB | 0xF3 | 0xFB;
        stall: Absolute 0x5C;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_chip_has_the_documented_opcodes_of_its_data_sheet() {
        let documented = |model| {
            (0..=255).filter(|&opcode| Instruction::decode(model, opcode).documented).count()
        };
        assert_eq!(documented(CpuModel::Nmos), 151);
        assert_eq!(documented(CpuModel::Cmos), 212);
    }
}
