//! Detecting 65C02 instructions by following the code from its entry point.

use std::collections::HashSet;

use super::Block;
use crate::machine::cpu::{Instruction, Mode};
use crate::machine::{Address, CpuModel};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EntryPoint {
    /// Execution starts at this address.
    Known(Address),
    /// This address may hold data instead of code.
    Guessed(Address),
}

/// What was found in the instructions from one address up to a jump or a return.
#[derive(Default)]
struct Trace {
    /// The first instruction that only the 65C02 has.
    first_65c02: Option<Address>,
    /// Whether that instruction precedes every call and branch. Data may follow those.
    is_before_any_branch: bool,
    targets: Vec<Address>,
    /// Code ends in a jump or a return. Data runs into an undefined opcode, a zero or a gap.
    ends_like_code: bool,
}

/// Returns the address and mnemonic of a 65C02-only instruction that `entry` leads to.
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
        let trace = follow(from, &byte_at, &mut seen);
        let is_code =
            trace.ends_like_code || entry == EntryPoint::Known(from) && trace.is_before_any_branch;
        if let Some(at) = trace.first_65c02
            && is_code
        {
            let instruction = Instruction::decode(CpuModel::Cmos, byte_at(at)?);
            return Some((at, instruction.mnemonic.to_uppercase()));
        }
        if trace.ends_like_code || entry == EntryPoint::Known(from) {
            entries.extend(trace.targets);
        }
    }
    None
}

fn follow(
    mut at: Address,
    byte_at: &impl Fn(Address) -> Option<u8>,
    seen: &mut HashSet<Address>,
) -> Trace {
    let mut trace = Trace::default();
    while let Some(opcode) = byte_at(at) {
        if !seen.insert(at) {
            trace.ends_like_code = true;
            break;
        }
        let Instruction { mnemonic, mode, documented } =
            Instruction::decode(CpuModel::Cmos, opcode);
        // The bit instructions have the opcodes of many letters, and of the 6502's LAX and SAX.
        let is_a_bit_instruction = opcode & 0x07 == 0x07;
        if !documented || mnemonic == "brk" || is_a_bit_instruction && !trace.targets.is_empty() {
            break;
        }
        let is_65c02_only = !Instruction::decode(CpuModel::Nmos, opcode).documented;
        if is_65c02_only && !is_a_bit_instruction && trace.first_65c02.is_none() {
            trace.first_65c02 = Some(at);
            trace.is_before_any_branch = trace.targets.is_empty();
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
        trace.targets.extend(target);
        if ["jmp", "bra", "rts", "rti", "stp"].contains(&mnemonic) {
            trace.ends_like_code = true;
            break;
        }
        at = next;
    }
    trace
}
