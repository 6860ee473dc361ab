//! Telling code for the 65C02 by following it from its entry.

use std::collections::HashSet;

use super::Block;
use crate::machine::cpu::{Instruction, Mode};
use crate::machine::{Address, CpuModel};

/// Where to start following.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EntryPoint {
    /// The processor is sent there.
    Known(Address),
    /// It may as well be data.
    Guessed(Address),
}

/// The instructions from an entry up to a jump or a return.
#[derive(Default)]
struct Stretch {
    /// The first instruction that only the 65C02 has.
    find: Option<Address>,
    /// Whether that came before any call or branch, after which data may follow.
    is_reached_for_sure: bool,
    targets: Vec<Address>,
    /// Whether it ends as code does. Data runs into an undefined opcode, a zero or nothing.
    ends_well: bool,
}

/// An instruction that the 6502 lacks, in the code that `entry` leads to, and its mnemonic.
pub(crate) fn first_65c02_instruction(
    blocks: &[Block],
    entry: EntryPoint,
) -> Option<(Address, String)> {
    let memory = Block::merged(blocks);
    let byte_at = |at| Block::byte_in(&memory, at);
    let (EntryPoint::Known(start) | EntryPoint::Guessed(start)) = entry;
    let mut seen = HashSet::new();
    let mut entries = vec![start];
    while let Some(from) = entries.pop() {
        let stretch = follow(from, &byte_at, &mut seen);
        let is_code =
            stretch.ends_well || entry == EntryPoint::Known(from) && stretch.is_reached_for_sure;
        if let Some(at) = stretch.find
            && is_code
        {
            let instruction = Instruction::decode(CpuModel::Cmos, byte_at(at)?);
            return Some((at, instruction.mnemonic.to_uppercase()));
        }
        if stretch.ends_well || entry == EntryPoint::Known(from) {
            entries.extend(stretch.targets);
        }
    }
    None
}

fn follow(
    mut at: Address,
    byte_at: &impl Fn(Address) -> Option<u8>,
    seen: &mut HashSet<Address>,
) -> Stretch {
    let mut stretch = Stretch::default();
    while let Some(opcode) = byte_at(at) {
        if !seen.insert(at) {
            stretch.ends_well = true;
            break;
        }
        let Instruction { mnemonic, mode, documented } =
            Instruction::decode(CpuModel::Cmos, opcode);
        // The bit instructions have the opcodes of many letters, and of the 6502's LAX and SAX.
        let is_a_bit_instruction = opcode & 0x07 == 0x07;
        if !documented || mnemonic == "brk" || is_a_bit_instruction && !stretch.targets.is_empty() {
            break;
        }
        let is_new = !Instruction::decode(CpuModel::Nmos, opcode).documented;
        if is_new && !is_a_bit_instruction && stretch.find.is_none() {
            stretch.find = Some(at);
            stretch.is_reached_for_sure = stretch.targets.is_empty();
        }

        let next = at + mode.length();
        let [low, high] = [1, 2].map(|offset| byte_at(at + offset).unwrap_or(0));
        let target = match (mnemonic, mode) {
            (_, Mode::Relative) => Some(Address(next.0.wrapping_add_signed((low as i8).into()))),
            ("jmp" | "jsr", Mode::Absolute) => Some(Address(u16::from_le_bytes([low, high]))),
            _ => None,
        };
        if mode == Mode::Relative && target.and_then(byte_at).is_none() {
            break;
        }
        stretch.targets.extend(target);
        if ["jmp", "bra", "rts", "rti", "stp"].contains(&mnemonic) {
            stretch.ends_well = true;
            break;
        }
        at = next;
    }
    stretch
}
