//! Instructions that compute: logic, comparison, sums, shifts, counting and single bits.

use super::addressing::Carry;
use super::{Bus, Core, Mode};

impl<B: Bus, const CMOS: bool> Core<B, CMOS> {
    /// The 65C02 saves a cycle on indexed shifts, though not on `INC` and `DEC`.
    const SHIFT_CARRY: Carry = if CMOS { Carry::IfCrossing } else { Carry::Always };

    #[inline]
    pub(super) fn and(&mut self, mode: Mode) {
        let value = self.load(mode);
        self.a = self.flags.set_nz(self.a & value);
    }

    #[inline]
    pub(super) fn ora(&mut self, mode: Mode) {
        let value = self.load(mode);
        self.a = self.flags.set_nz(self.a | value);
    }

    #[inline]
    pub(super) fn eor(&mut self, mode: Mode) {
        let value = self.load(mode);
        self.a = self.flags.set_nz(self.a ^ value);
    }

    #[inline]
    pub(super) fn bit(&mut self, mode: Mode) {
        let value = self.load(mode);
        let zero = self.a & value == 0;
        if mode == Mode::Immediate {
            self.flags.set_nz_separately(self.flags.negative(), zero);
        } else {
            self.flags.set_nz_separately(value & 0x80 != 0, zero);
            self.flags.overflow = value & 0x40 != 0;
        }
    }

    #[inline]
    pub(super) fn cmp(&mut self, mode: Mode) {
        let value = self.load(mode);
        self.compare(self.a, value);
    }

    #[inline]
    pub(super) fn cpx(&mut self, mode: Mode) {
        let value = self.load(mode);
        self.compare(self.x, value);
    }

    #[inline]
    pub(super) fn cpy(&mut self, mode: Mode) {
        let value = self.load(mode);
        self.compare(self.y, value);
    }

    #[inline]
    pub(super) fn compare(&mut self, register: u8, value: u8) -> u8 {
        self.flags.carry = register >= value;
        self.flags.set_nz(register.wrapping_sub(value))
    }

    #[inline]
    pub(super) fn adc(&mut self, mode: Mode) {
        let value = self.load(mode);
        self.add(value);
    }

    #[inline]
    pub(super) fn sbc(&mut self, mode: Mode) {
        let value = self.load(mode);
        self.subtract(value);
    }

    #[inline]
    fn add_binary(&mut self, value: u8) {
        let sum = u16::from(self.a) + u16::from(value) + u16::from(self.flags.carry);
        let result = sum as u8;
        self.flags.carry = sum > 0xFF;
        self.flags.overflow = (self.a ^ result) & (value ^ result) & 0x80 != 0;
        self.a = self.flags.set_nz(result);
    }

    #[inline]
    pub(super) fn add(&mut self, value: u8) {
        if !self.flags.decimal {
            return self.add_binary(value);
        }
        let carry = u8::from(self.flags.carry);
        let mut low = (self.a & 0x0F) + (value & 0x0F) + carry;
        if low > 9 {
            low = (low + 6) & 0x0F | 0x10;
        }
        let mut sum = u16::from(self.a & 0xF0) + u16::from(value & 0xF0) + u16::from(low);
        // The NMOS chip takes N and V from the half-adjusted sum, and Z from the binary one.
        let halfway = sum as u8;
        self.flags.overflow = (self.a ^ halfway) & (value ^ halfway) & 0x80 != 0;
        self.flags.set_nz_separately(
            halfway & 0x80 != 0,
            self.a.wrapping_add(value).wrapping_add(carry) == 0,
        );
        self.flags.carry = sum >= 0xA0;
        if self.flags.carry {
            sum += 0x60;
        }
        self.finish_decimal(sum as u8);
    }

    #[inline]
    pub(super) fn subtract(&mut self, value: u8) {
        let (minuend, borrow) = (self.a, u8::from(!self.flags.carry));
        self.add_binary(!value);
        if !self.flags.decimal {
            return;
        }
        let low_borrowed = minuend & 0x0F < (value & 0x0F) + borrow;
        let low_adjusted = self.a.wrapping_sub(if low_borrowed { 6 } else { 0 });
        // Only the 65C02 lets the low digit's adjustment borrow from the high digit.
        let adjusted = if CMOS { low_adjusted } else { self.a & 0xF0 | low_adjusted & 0x0F };
        self.finish_decimal(adjusted.wrapping_sub(if self.flags.carry { 0 } else { 0x60 }));
    }

    /// The 65C02 spends a cycle on making N and Z describe a decimal result.
    #[inline]
    fn finish_decimal(&mut self, result: u8) {
        self.a = result;
        if CMOS {
            self.idle();
            self.flags.set_nz(result);
        }
    }

    #[inline]
    pub(super) fn asl(&mut self, mode: Mode) {
        self.shift_left(mode, false);
    }

    #[inline]
    pub(super) fn rol(&mut self, mode: Mode) {
        self.shift_left(mode, self.flags.carry);
    }

    #[inline]
    pub(super) fn lsr(&mut self, mode: Mode) {
        self.shift_right(mode, false);
    }

    #[inline]
    pub(super) fn ror(&mut self, mode: Mode) {
        self.shift_right(mode, self.flags.carry);
    }

    #[inline]
    pub(super) fn shift_left(&mut self, mode: Mode, fill: bool) -> u8 {
        self.modify(mode, Self::SHIFT_CARRY, |core, value| {
            core.flags.carry = value & 0x80 != 0;
            core.flags.set_nz(value << 1 | u8::from(fill))
        })
    }

    #[inline]
    pub(super) fn shift_right(&mut self, mode: Mode, fill: bool) -> u8 {
        self.modify(mode, Self::SHIFT_CARRY, |core, value| {
            core.flags.carry = value & 0x01 != 0;
            core.flags.set_nz(value >> 1 | u8::from(fill) << 7)
        })
    }

    #[inline]
    pub(super) fn inc(&mut self, mode: Mode) {
        self.count(mode, 1);
    }

    #[inline]
    pub(super) fn dec(&mut self, mode: Mode) {
        self.count(mode, -1);
    }

    #[inline]
    pub(super) fn count(&mut self, mode: Mode, by: i8) -> u8 {
        self.modify(mode, Carry::Always, |core, value| {
            core.flags.set_nz(value.wrapping_add_signed(by))
        })
    }

    #[inline]
    pub(super) fn inx(&mut self, _: Mode) {
        self.idle();
        self.x = self.flags.set_nz(self.x.wrapping_add(1));
    }

    #[inline]
    pub(super) fn iny(&mut self, _: Mode) {
        self.idle();
        self.y = self.flags.set_nz(self.y.wrapping_add(1));
    }

    #[inline]
    pub(super) fn dex(&mut self, _: Mode) {
        self.idle();
        self.x = self.flags.set_nz(self.x.wrapping_sub(1));
    }

    #[inline]
    pub(super) fn dey(&mut self, _: Mode) {
        self.idle();
        self.y = self.flags.set_nz(self.y.wrapping_sub(1));
    }

    #[inline]
    pub(super) fn tsb(&mut self, mode: Mode) {
        self.test_and_change(mode, |value, mask| value | mask);
    }

    #[inline]
    pub(super) fn trb(&mut self, mode: Mode) {
        self.test_and_change(mode, |value, mask| value & !mask);
    }

    #[inline]
    fn test_and_change(&mut self, mode: Mode, change: impl FnOnce(u8, u8) -> u8) {
        self.modify(mode, Carry::Always, |core, value| {
            core.flags.set_nz_separately(core.flags.negative(), value & core.a == 0);
            change(value, core.a)
        });
    }

    #[inline]
    pub(super) fn rmb(&mut self, mode: Mode, bit: u8) {
        self.modify(mode, Carry::Always, |_, value| value & !(1 << bit));
    }

    #[inline]
    pub(super) fn smb(&mut self, mode: Mode, bit: u8) {
        self.modify(mode, Carry::Always, |_, value| value | 1 << bit);
    }
}
