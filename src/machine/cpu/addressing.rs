//! Addressing modes: the bus cycles between an opcode and its operand.

use super::{Bus, Core, STACK_PAGE};

/// How an instruction names its operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Implied,
    Accumulator,
    Immediate,
    ZeroPage,
    ZeroPageX,
    ZeroPageY,
    Absolute,
    AbsoluteX,
    AbsoluteY,
    /// `($nnnn)`
    Indirect,
    /// `($nn,X)`
    IndirectX,
    /// `($nn),Y`
    IndirectY,
    Relative,
    /// `($nn)`, 65C02 only.
    ZeroPageIndirect,
    /// `($nnnn,X)`, 65C02 only.
    AbsoluteIndirectX,
    /// `$nn,target`, 65C02 only.
    ZeroPageRelative,
}

impl Mode {
    /// Length of an instruction in this mode, opcode included.
    #[inline(always)]
    pub(crate) fn length(self) -> u16 {
        use Mode::*;
        match self {
            Implied | Accumulator => 1,
            Immediate | ZeroPage | ZeroPageX | ZeroPageY | IndirectX | IndirectY | Relative
            | ZeroPageIndirect => 2,
            Absolute | AbsoluteX | AbsoluteY | Indirect | AbsoluteIndirectX | ZeroPageRelative => 3,
        }
    }
}

/// When an indexed access spends a cycle on carrying into the high byte.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Carry {
    IfCrossing,
    Always,
}

/// Combines the page of `high` with the offset of `low`, as the bus shows before a carry is added.
#[inline(always)]
pub(super) fn in_page_of(high: u16, low: u16) -> u16 {
    high & 0xFF00 | low & 0x00FF
}

impl<B: Bus, const CMOS: bool> Core<B, CMOS> {
    #[inline(always)]
    pub(super) fn fetch(&mut self) -> u8 {
        let byte = self.bus.fetch(self.pc);
        self.pc = self.pc.wrapping_add(1);
        byte
    }

    #[inline(always)]
    pub(super) fn fetch_word(&mut self) -> u16 {
        u16::from_le_bytes([self.fetch(), self.fetch()])
    }

    /// Spends an internal cycle, during which the next program byte is read and discarded.
    #[inline(always)]
    pub(super) fn idle(&mut self) {
        self.bus.fetch(self.pc);
    }

    /// Spends the 65C02's dummy cycle, which reads the instruction's last byte again.
    #[inline(always)]
    pub(super) fn refetch(&mut self) {
        self.bus.fetch(self.pc.wrapping_sub(1));
    }

    #[inline(always)]
    pub(super) fn push(&mut self, value: u8) {
        self.bus.write(STACK_PAGE | u16::from(self.s), value);
        self.s = self.s.wrapping_sub(1);
    }

    #[inline(always)]
    pub(super) fn pull(&mut self) -> u8 {
        self.s = self.s.wrapping_add(1);
        self.bus.read(STACK_PAGE | u16::from(self.s))
    }

    /// Spends an internal cycle with the stack pointer on the bus.
    #[inline(always)]
    pub(super) fn idle_on_stack(&mut self) {
        self.bus.discard(STACK_PAGE | u16::from(self.s));
    }

    #[inline(always)]
    pub(super) fn fetch_pointer(&mut self) -> u16 {
        let pointer = self.fetch();
        self.zero_page_word(pointer)
    }

    #[inline(always)]
    fn zero_page_word(&mut self, at: u8) -> u16 {
        u16::from_le_bytes([self.bus.read(at.into()), self.bus.read(at.wrapping_add(1).into())])
    }

    #[inline(always)]
    fn zero_page_indexed(&mut self, index: u8) -> u8 {
        let base = self.fetch();
        self.bus.discard(base.into());
        base.wrapping_add(index)
    }

    #[inline(always)]
    pub(super) fn indexed(&mut self, base: u16, index: u8, carry: Carry) -> u16 {
        let address = base.wrapping_add(index.into());
        let uncarried = in_page_of(base, address);
        if CMOS && uncarried != address {
            self.refetch();
        } else if carry == Carry::Always || uncarried != address {
            self.bus.discard(uncarried);
        }
        address
    }

    /// Returns the address of a memory operand.
    #[inline(always)]
    pub(super) fn address(&mut self, mode: Mode, carry: Carry) -> u16 {
        match mode {
            Mode::ZeroPage => self.fetch().into(),
            Mode::ZeroPageX => self.zero_page_indexed(self.x).into(),
            Mode::ZeroPageY => self.zero_page_indexed(self.y).into(),
            Mode::Absolute => self.fetch_word(),
            Mode::AbsoluteX | Mode::AbsoluteY => {
                let base = self.fetch_word();
                self.indexed(base, if mode == Mode::AbsoluteX { self.x } else { self.y }, carry)
            }
            Mode::IndirectX => {
                let pointer = self.zero_page_indexed(self.x);
                self.zero_page_word(pointer)
            }
            Mode::IndirectY => {
                let base = self.fetch_pointer();
                self.indexed(base, self.y, carry)
            }
            Mode::ZeroPageIndirect => self.fetch_pointer(),
            _ => unreachable!("the opcode table pairs no memory access with this mode"),
        }
    }

    #[inline(always)]
    pub(super) fn load(&mut self, mode: Mode) -> u8 {
        if mode == Mode::Immediate {
            return self.fetch();
        }
        let address = self.address(mode, Carry::IfCrossing);
        self.bus.read(address)
    }

    #[inline(always)]
    pub(super) fn store(&mut self, mode: Mode, value: u8) {
        let address = self.address(mode, Carry::Always);
        self.bus.write(address, value);
    }

    /// Reads, changes and writes back an operand. Returns the new value.
    #[inline(always)]
    pub(super) fn modify(
        &mut self,
        mode: Mode,
        carry: Carry,
        change: impl FnOnce(&mut Self, u8) -> u8,
    ) -> u8 {
        if mode == Mode::Accumulator {
            self.idle();
            self.a = change(self, self.a);
            return self.a;
        }
        let address = self.address(mode, carry);
        let old = self.bus.read(address);
        if CMOS {
            self.bus.discard(address);
        } else {
            self.bus.write(address, old);
        }
        let new = change(self, old);
        self.bus.write(address, new);
        new
    }
}
