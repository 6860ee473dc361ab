//! Instructions that move a value: loads, stores, transfers, the stack and the flags.

use super::flags::{BREAK, Flags};
use super::{Bus, Core, Mode};

impl<B: Bus, const CMOS: bool> Core<B, CMOS> {
    #[inline]
    pub(super) fn lda(&mut self, mode: Mode) {
        let value = self.load(mode);
        self.a = self.flags.set_nz(value);
    }

    #[inline]
    pub(super) fn ldx(&mut self, mode: Mode) {
        let value = self.load(mode);
        self.x = self.flags.set_nz(value);
    }

    #[inline]
    pub(super) fn ldy(&mut self, mode: Mode) {
        let value = self.load(mode);
        self.y = self.flags.set_nz(value);
    }

    #[inline]
    pub(super) fn sta(&mut self, mode: Mode) {
        self.store(mode, self.a);
    }

    #[inline]
    pub(super) fn stx(&mut self, mode: Mode) {
        self.store(mode, self.x);
    }

    #[inline]
    pub(super) fn sty(&mut self, mode: Mode) {
        self.store(mode, self.y);
    }

    #[inline]
    pub(super) fn stz(&mut self, mode: Mode) {
        self.store(mode, 0);
    }

    #[inline]
    pub(super) fn tax(&mut self, _: Mode) {
        self.idle();
        self.x = self.flags.set_nz(self.a);
    }

    #[inline]
    pub(super) fn tay(&mut self, _: Mode) {
        self.idle();
        self.y = self.flags.set_nz(self.a);
    }

    #[inline]
    pub(super) fn txa(&mut self, _: Mode) {
        self.idle();
        self.a = self.flags.set_nz(self.x);
    }

    #[inline]
    pub(super) fn tya(&mut self, _: Mode) {
        self.idle();
        self.a = self.flags.set_nz(self.y);
    }

    #[inline]
    pub(super) fn tsx(&mut self, _: Mode) {
        self.idle();
        self.x = self.flags.set_nz(self.s);
    }

    #[inline]
    pub(super) fn txs(&mut self, _: Mode) {
        self.idle();
        self.s = self.x;
    }

    #[inline]
    pub(super) fn pha(&mut self, _: Mode) {
        self.idle();
        self.push(self.a);
    }

    #[inline]
    pub(super) fn phx(&mut self, _: Mode) {
        self.idle();
        self.push(self.x);
    }

    #[inline]
    pub(super) fn phy(&mut self, _: Mode) {
        self.idle();
        self.push(self.y);
    }

    #[inline]
    pub(super) fn php(&mut self, _: Mode) {
        self.idle();
        self.push(self.flags.to_byte() | BREAK);
    }

    #[inline]
    pub(super) fn pla(&mut self, _: Mode) {
        let value = self.first_pull();
        self.a = self.flags.set_nz(value);
    }

    #[inline]
    pub(super) fn plx(&mut self, _: Mode) {
        let value = self.first_pull();
        self.x = self.flags.set_nz(value);
    }

    #[inline]
    pub(super) fn ply(&mut self, _: Mode) {
        let value = self.first_pull();
        self.y = self.flags.set_nz(value);
    }

    #[inline]
    pub(super) fn plp(&mut self, _: Mode) {
        self.flags = Flags::from_byte(self.first_pull());
    }

    /// An instruction spends two cycles before it can pull.
    #[inline]
    pub(super) fn first_pull(&mut self) -> u8 {
        self.idle();
        self.idle_on_stack();
        self.pull()
    }

    #[inline]
    pub(super) fn clc(&mut self, _: Mode) {
        self.idle();
        self.flags.carry = false;
    }

    #[inline]
    pub(super) fn sec(&mut self, _: Mode) {
        self.idle();
        self.flags.carry = true;
    }

    #[inline]
    pub(super) fn cld(&mut self, _: Mode) {
        self.idle();
        self.flags.decimal = false;
    }

    #[inline]
    pub(super) fn sed(&mut self, _: Mode) {
        self.idle();
        self.flags.decimal = true;
    }

    #[inline]
    pub(super) fn cli(&mut self, _: Mode) {
        self.idle();
        self.flags.interrupt_disable = false;
    }

    #[inline]
    pub(super) fn sei(&mut self, _: Mode) {
        self.idle();
        self.flags.interrupt_disable = true;
    }

    #[inline]
    pub(super) fn clv(&mut self, _: Mode) {
        self.idle();
        self.flags.overflow = false;
    }
}
