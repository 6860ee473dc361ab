//! Instructions that move a value: loads, stores, transfers, the stack and the flags.

use super::flags::{BREAK, Flags};
use super::{Bus, Core, Mode};

impl<B: Bus, const CMOS: bool> Core<B, CMOS> {
    pub(super) fn lda(&mut self, mode: Mode) {
        let value = self.load(mode);
        self.a = self.flags.note(value);
    }

    pub(super) fn ldx(&mut self, mode: Mode) {
        let value = self.load(mode);
        self.x = self.flags.note(value);
    }

    pub(super) fn ldy(&mut self, mode: Mode) {
        let value = self.load(mode);
        self.y = self.flags.note(value);
    }

    pub(super) fn sta(&mut self, mode: Mode) {
        self.store(mode, self.a);
    }

    pub(super) fn stx(&mut self, mode: Mode) {
        self.store(mode, self.x);
    }

    pub(super) fn sty(&mut self, mode: Mode) {
        self.store(mode, self.y);
    }

    pub(super) fn stz(&mut self, mode: Mode) {
        self.store(mode, 0);
    }

    pub(super) fn tax(&mut self, _: Mode) {
        self.idle();
        self.x = self.flags.note(self.a);
    }

    pub(super) fn tay(&mut self, _: Mode) {
        self.idle();
        self.y = self.flags.note(self.a);
    }

    pub(super) fn txa(&mut self, _: Mode) {
        self.idle();
        self.a = self.flags.note(self.x);
    }

    pub(super) fn tya(&mut self, _: Mode) {
        self.idle();
        self.a = self.flags.note(self.y);
    }

    pub(super) fn tsx(&mut self, _: Mode) {
        self.idle();
        self.x = self.flags.note(self.s);
    }

    pub(super) fn txs(&mut self, _: Mode) {
        self.idle();
        self.s = self.x;
    }

    pub(super) fn pha(&mut self, _: Mode) {
        self.idle();
        self.push(self.a);
    }

    pub(super) fn phx(&mut self, _: Mode) {
        self.idle();
        self.push(self.x);
    }

    pub(super) fn phy(&mut self, _: Mode) {
        self.idle();
        self.push(self.y);
    }

    pub(super) fn php(&mut self, _: Mode) {
        self.idle();
        self.push(self.flags.to_byte() | BREAK);
    }

    pub(super) fn pla(&mut self, _: Mode) {
        let value = self.first_pull();
        self.a = self.flags.note(value);
    }

    pub(super) fn plx(&mut self, _: Mode) {
        let value = self.first_pull();
        self.x = self.flags.note(value);
    }

    pub(super) fn ply(&mut self, _: Mode) {
        let value = self.first_pull();
        self.y = self.flags.note(value);
    }

    pub(super) fn plp(&mut self, _: Mode) {
        self.flags = Flags::from_byte(self.first_pull());
    }

    /// An instruction spends two cycles before it can pull.
    pub(super) fn first_pull(&mut self) -> u8 {
        self.idle();
        self.idle_on_stack();
        self.pull()
    }

    pub(super) fn clc(&mut self, _: Mode) {
        self.idle();
        self.flags.carry = false;
    }

    pub(super) fn sec(&mut self, _: Mode) {
        self.idle();
        self.flags.carry = true;
    }

    pub(super) fn cld(&mut self, _: Mode) {
        self.idle();
        self.flags.decimal = false;
    }

    pub(super) fn sed(&mut self, _: Mode) {
        self.idle();
        self.flags.decimal = true;
    }

    pub(super) fn cli(&mut self, _: Mode) {
        self.idle();
        self.flags.interrupt_disable = false;
    }

    pub(super) fn sei(&mut self, _: Mode) {
        self.idle();
        self.flags.interrupt_disable = true;
    }

    pub(super) fn clv(&mut self, _: Mode) {
        self.idle();
        self.flags.overflow = false;
    }
}
