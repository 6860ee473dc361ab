//! Opcodes that the data sheets leave out, under the names that 6502 programmers know them by.

use super::addressing::Carry;
use super::{Bus, Core, Mode};

/// The bits of A that `ANE` and `LXA` see as set. It varies between chips; this is the usual one.
const LEAKING_BITS: u8 = 0xEE;

impl<B: Bus, const CMOS: bool> Core<B, CMOS> {
    #[inline]
    pub(super) fn slo(&mut self, mode: Mode) {
        let value = self.shift_left(mode, false);
        self.a = self.flags.set_nz(self.a | value);
    }

    #[inline]
    pub(super) fn rla(&mut self, mode: Mode) {
        let value = self.shift_left(mode, self.flags.carry);
        self.a = self.flags.set_nz(self.a & value);
    }

    #[inline]
    pub(super) fn sre(&mut self, mode: Mode) {
        let value = self.shift_right(mode, false);
        self.a = self.flags.set_nz(self.a ^ value);
    }

    #[inline]
    pub(super) fn rra(&mut self, mode: Mode) {
        let value = self.shift_right(mode, self.flags.carry);
        self.add(value);
    }

    #[inline]
    pub(super) fn dcp(&mut self, mode: Mode) {
        let value = self.count(mode, -1);
        self.compare(self.a, value);
    }

    #[inline]
    pub(super) fn isc(&mut self, mode: Mode) {
        let value = self.count(mode, 1);
        self.subtract(value);
    }

    #[inline]
    pub(super) fn lax(&mut self, mode: Mode) {
        self.lda(mode);
        self.x = self.a;
    }

    #[inline]
    pub(super) fn sax(&mut self, mode: Mode) {
        self.store(mode, self.a & self.x);
    }

    #[inline]
    pub(super) fn anc(&mut self, mode: Mode) {
        self.and(mode);
        self.flags.carry = self.flags.negative();
    }

    #[inline]
    pub(super) fn alr(&mut self, mode: Mode) {
        self.and(mode);
        self.flags.carry = self.a & 1 != 0;
        self.a = self.flags.set_nz(self.a >> 1);
    }

    #[inline]
    pub(super) fn arr(&mut self, mode: Mode) {
        let masked = self.a & self.load(mode);
        self.a = self.flags.set_nz(masked >> 1 | u8::from(self.flags.carry) << 7);
        self.flags.overflow = (masked ^ self.a) & 0x40 != 0;
        if !self.flags.decimal {
            self.flags.carry = masked & 0x80 != 0;
            return;
        }
        if masked & 0x0F >= 5 {
            self.a = self.a & 0xF0 | self.a.wrapping_add(6) & 0x0F;
        }
        self.flags.carry = masked >= 0x50;
        if self.flags.carry {
            self.a = self.a.wrapping_add(0x60);
        }
    }

    #[inline]
    pub(super) fn sbx(&mut self, mode: Mode) {
        let value = self.load(mode);
        self.x = self.compare(self.a & self.x, value);
    }

    #[inline]
    pub(super) fn ane(&mut self, mode: Mode) {
        let value = self.load(mode);
        self.a = self.flags.set_nz((self.a | LEAKING_BITS) & self.x & value);
    }

    #[inline]
    pub(super) fn lxa(&mut self, mode: Mode) {
        let value = self.load(mode);
        self.a = self.flags.set_nz((self.a | LEAKING_BITS) & value);
        self.x = self.a;
    }

    #[inline]
    pub(super) fn las(&mut self, mode: Mode) {
        let value = self.load(mode) & self.s;
        self.a = self.flags.set_nz(value);
        self.x = value;
        self.s = value;
    }

    #[inline]
    pub(super) fn sha(&mut self, mode: Mode) {
        self.store_masked(mode, self.a & self.x);
    }

    #[inline]
    pub(super) fn shx(&mut self, mode: Mode) {
        self.store_masked(mode, self.x);
    }

    #[inline]
    pub(super) fn shy(&mut self, mode: Mode) {
        self.store_masked(mode, self.y);
    }

    #[inline]
    pub(super) fn tas(&mut self, mode: Mode) {
        self.s = self.a & self.x;
        self.store_masked(mode, self.s);
    }

    /// Stores `value` ANDed with the base's page plus one. On a page crossing, that result also
    /// replaces the address's high byte.
    #[inline]
    fn store_masked(&mut self, mode: Mode, value: u8) {
        let base = if mode == Mode::IndirectY { self.fetch_pointer() } else { self.fetch_word() };
        let index = if mode == Mode::AbsoluteX { self.x } else { self.y };
        let [low, high] = self.indexed(base, index, Carry::Always).to_le_bytes();
        let [_, base_high] = base.to_le_bytes();
        let value = value & base_high.wrapping_add(1);
        self.bus
            .write(u16::from_le_bytes([low, if high == base_high { high } else { value }]), value);
    }

    /// The 65C02's one-cycle no-operations.
    #[inline]
    pub(super) fn skip(&mut self, _: Mode) {}

    /// The 65C02's eight-cycle no-operation, $5C.
    #[inline]
    pub(super) fn stall(&mut self, _: Mode) {
        let [low, _] = self.fetch_word().to_le_bytes();
        self.bus.discard(0xFF00 | u16::from(low));
        for _ in 0..4 {
            self.bus.discard(0xFFFF);
        }
    }
}
