//! Running flat out: each opcode has a function, which ends by calling the next opcode's.
//!
//! The optimiser turns those calls into jumps, and the host predicts the successor of each opcode
//! better than it predicts one shared `match`.

use super::{BRK, Bus, Core, Step};
use crate::machine::Cycles;

/// In cycles. Without the optimiser each instruction takes a stack frame, so a chain is kept short.
pub(in crate::machine) const LONGEST_CHAIN: u16 = 1024;

/// A bus that tells a chain of instructions when to end.
pub(in crate::machine) trait ChainBus: Bus {
    /// The cycles for which the chain may go on. Each access counts one down. To end the chain
    /// early the bus takes off a multiple of 256, so that the low byte goes on counting.
    fn left(&mut self) -> &mut i64;

    /// The opcode at `address`, in no time, or `None` if the chain is to end there.
    fn opcode_at(&self, address: u16) -> Option<u8>;

    /// Ends the instruction that began at `address`, and took `cycles`.
    fn executed(&mut self, address: u16, cycles: Cycles);
}

/// The program counter and the cycles left are arguments so that they stay in host registers.
pub(super) type Link<B, const CMOS: bool> = fn(&mut Core<B, CMOS>, u16, i64) -> Step;

impl<B: ChainBus, const CMOS: bool> Core<B, CMOS> {
    const LINKS: [Link<B, CMOS>; 256] = {
        let end_of_chain: Link<B, CMOS> = |_, _, _| Step::Ran;
        let mut links = [end_of_chain; 256];
        let mut opcode = BRK as usize + 1;
        while opcode < links.len() {
            links[opcode] = Self::link_for(opcode as u8);
            opcode += 1;
        }
        links
    };

    /// Executes instructions until the bus ends the chain, or the next one is a `BRK`.
    #[inline(always)]
    pub(in crate::machine) fn chain(&mut self) -> Step {
        let (links, pc, left) = (&Self::LINKS, self.pc, *self.bus.left());
        match self.bus.opcode_at(pc) {
            Some(opcode) if left > 0 => links[usize::from(opcode)](self, pc, left),
            _ => Step::Ran,
        }
    }

    #[inline(always)]
    pub(super) fn link(&mut self, pc: u16, left: i64, execute: impl Fn(&mut Self) -> Step) -> Step {
        self.pc = pc;
        *self.bus.left() = left;
        self.fetch();
        let step = execute(self);
        let cycles = (left - *self.bus.left()) as u8;
        self.bus.executed(pc, Cycles(cycles.into()));
        match step {
            Step::Ran => self.chain(),
            stop => stop,
        }
    }
}
