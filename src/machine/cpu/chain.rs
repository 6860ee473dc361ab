//! Threaded dispatch: each opcode has a handler, which ends by calling the next opcode's handler.
//!
//! The optimiser turns those calls into jumps, and the host predicts the successor of each opcode
//! better than it predicts one shared `match`.

use super::{BRK, Bus, Core, Effect, Step};
use crate::machine::Cycles;

/// Without the optimiser each instruction takes a stack frame, so a chain is kept short.
pub(in crate::machine) const MAX_CHAIN_CYCLES: u16 = 1024;

/// A bus that tells a chain of instructions when to end.
pub(in crate::machine) trait ChainBus: Bus {
    /// Returns the cycles left in the chain. Each access subtracts one. To end the chain early the
    /// bus subtracts a multiple of 256, so that the low byte still counts the instruction's cycles.
    fn left(&mut self) -> &mut i64;

    /// Returns the opcode at `address` without spending a cycle, or `None` if the chain ends there.
    fn opcode_at(&self, address: u16) -> Option<u8>;

    /// Ends the instruction that began at `address`, and took `cycles`.
    fn executed(&mut self, address: u16, cycles: Cycles);

    /// Comes before [`executed`](Self::executed) if the instruction was a `JMP` or a `JSR`.
    fn jumped(&mut self, from: u16, to: u16);

    /// Comes after [`executed`](Self::executed), and returns whether [`inspect`](Self::inspect) must
    /// follow. `s` is the stack pointer before the instruction.
    fn completed(&mut self, address: u16, next: u16, effect: Effect, s: u8) -> bool;

    fn inspect(&mut self, address: u16, next: u16, cycles: Cycles);
}

/// The program counter and the cycles left are arguments so that they stay in host registers.
pub(super) type Handler<B, const CMOS: bool> = fn(&mut Core<B, CMOS>, u16, i64) -> Step;

impl<B: ChainBus, const CMOS: bool> Core<B, CMOS> {
    const HANDLERS: [Handler<B, CMOS>; 256] = {
        let end_of_chain: Handler<B, CMOS> = |_, _, _| Step::Ran;
        let mut handlers = [end_of_chain; 256];
        let mut opcode = BRK as usize + 1;
        while opcode < handlers.len() {
            handlers[opcode] = Self::handler_for(opcode as u8);
            opcode += 1;
        }
        handlers
    };

    /// Executes instructions until the bus ends the chain, or the next one is a `BRK`.
    #[inline(always)]
    pub(in crate::machine) fn chain(&mut self) -> Step {
        let (handlers, pc, left) = (&Self::HANDLERS, self.pc, *self.bus.left());
        match self.bus.opcode_at(pc) {
            Some(opcode) if left > 0 => handlers[usize::from(opcode)](self, pc, left),
            _ => Step::Ran,
        }
    }

    #[inline(always)]
    pub(super) fn run_and_chain(
        &mut self,
        pc: u16,
        left: i64,
        is_jump: bool,
        effect: Effect,
        execute: impl Fn(&mut Self) -> Step,
    ) -> Step {
        self.pc = pc;
        *self.bus.left() = left;
        self.fetch();
        let s = self.s;
        let step = execute(self);
        let cycles = (left - *self.bus.left()) as u8;
        if is_jump {
            self.bus.jumped(pc, self.pc);
        }
        self.bus.executed(pc, Cycles(cycles.into()));
        if self.bus.completed(pc, self.pc, effect, s) {
            return self.inspect_and_chain(pc, cycles, step);
        }
        self.chain_after(step)
    }

    /// A handler jumps here and never comes back, so it saves no host registers for this work.
    #[cold]
    #[inline(never)]
    fn inspect_and_chain(&mut self, pc: u16, cycles: u8, step: Step) -> Step {
        self.bus.inspect(pc, self.pc, Cycles(cycles.into()));
        self.chain_after(step)
    }

    #[inline(always)]
    fn chain_after(&mut self, step: Step) -> Step {
        match step {
            Step::Ran => self.chain(),
            stop => stop,
        }
    }
}
