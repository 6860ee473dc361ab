//! What an observer is told of an instruction, besides its accesses.

use crate::machine::Address;

/// What an instruction does with the stack, or with a pointer to code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    None,
    Push,
    Pull,
    Call,
    Break,
    /// It pulls `skipped` bytes before the address.
    Return {
        skipped: u8,
    },
    /// It is the NMOS chip's indirect jump, which takes both bytes from one page.
    JumpInPage,
}

impl Effect {
    pub const fn of(opcode: u8, is_cmos: bool) -> Self {
        match (opcode, is_cmos) {
            (0x08 | 0x48, _) | (0x5A | 0xDA, true) => Self::Push,
            (0x28 | 0x68, _) | (0x7A | 0xFA, true) => Self::Pull,
            (0x20, _) => Self::Call,
            (0x00, _) => Self::Break,
            (0x60, _) => Self::Return { skipped: 0 },
            (0x40, _) => Self::Return { skipped: 1 },
            (0x6C, false) => Self::JumpInPage,
            _ => Self::None,
        }
    }
}

/// An instruction that has just ended.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Completed {
    pub address: Address,
    pub next: Address,
    pub effect: Effect,
    /// The stack pointer before it.
    pub s: u8,
    /// The byte after its opcode.
    pub operand: u8,
}
