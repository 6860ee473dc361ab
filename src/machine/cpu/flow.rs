//! Control flow: branches, jumps, calls, `BRK` and the instructions that halt.

use super::addressing::in_page_of;
use super::flags::{BREAK, Flags};
use super::{BRK_VECTOR, Bus, Core, Mode, Step};

impl<B: Bus, const CMOS: bool> Core<B, CMOS> {
    #[inline]
    pub(super) fn bpl(&mut self, mode: Mode) -> Step {
        self.branch(mode, !self.flags.negative())
    }

    #[inline]
    pub(super) fn bmi(&mut self, mode: Mode) -> Step {
        self.branch(mode, self.flags.negative())
    }

    #[inline]
    pub(super) fn bvc(&mut self, mode: Mode) -> Step {
        self.branch(mode, !self.flags.overflow)
    }

    #[inline]
    pub(super) fn bvs(&mut self, mode: Mode) -> Step {
        self.branch(mode, self.flags.overflow)
    }

    #[inline]
    pub(super) fn bcc(&mut self, mode: Mode) -> Step {
        self.branch(mode, !self.flags.carry)
    }

    #[inline]
    pub(super) fn bcs(&mut self, mode: Mode) -> Step {
        self.branch(mode, self.flags.carry)
    }

    #[inline]
    pub(super) fn bne(&mut self, mode: Mode) -> Step {
        self.branch(mode, !self.flags.zero())
    }

    #[inline]
    pub(super) fn beq(&mut self, mode: Mode) -> Step {
        self.branch(mode, self.flags.zero())
    }

    #[inline]
    pub(super) fn bra(&mut self, mode: Mode) -> Step {
        self.branch(mode, true)
    }

    #[inline]
    pub(super) fn bbr(&mut self, mode: Mode, bit: u8) -> Step {
        let set = self.test_bit(bit);
        self.branch(mode, !set)
    }

    #[inline]
    pub(super) fn bbs(&mut self, mode: Mode, bit: u8) -> Step {
        let set = self.test_bit(bit);
        self.branch(mode, set)
    }

    #[inline]
    fn test_bit(&mut self, bit: u8) -> bool {
        let address = self.fetch().into();
        let value = self.bus.read(address);
        self.bus.discard(address);
        value & 1 << bit != 0
    }

    #[inline]
    fn branch(&mut self, mode: Mode, taken: bool) -> Step {
        let offset = self.fetch() as i8;
        if !taken {
            return Step::Ran;
        }
        self.idle();
        let target = self.pc.wrapping_add_signed(offset.into());
        let uncarried = in_page_of(self.pc, target);
        if uncarried != target {
            self.bus.fetch(uncarried);
        }
        self.go_to(mode, target)
    }

    #[inline]
    fn go_to(&mut self, mode: Mode, target: u16) -> Step {
        let own_address = self.pc.wrapping_sub(mode.length());
        self.pc = target;
        if target == own_address { Step::Looped } else { Step::Ran }
    }

    #[inline]
    pub(super) fn jmp(&mut self, mode: Mode) -> Step {
        let operand = self.fetch_word();
        let target = match mode {
            Mode::Absolute => operand,
            _ if CMOS => {
                self.refetch();
                let pointer =
                    operand.wrapping_add(if mode == Mode::Indirect { 0 } else { self.x.into() });
                self.read_word(pointer, pointer.wrapping_add(1))
            }
            // The NMOS chip never carries into the pointer's high byte.
            _ => self.read_word(operand, in_page_of(operand, operand.wrapping_add(1))),
        };
        self.go_to(mode, target)
    }

    #[inline]
    fn read_word(&mut self, low: u16, high: u16) -> u16 {
        u16::from_le_bytes([self.bus.read(low), self.bus.read(high)])
    }

    #[inline]
    pub(super) fn jsr(&mut self, _: Mode) {
        let low = self.fetch();
        self.idle_on_stack();
        self.push_pc();
        self.pc = u16::from_le_bytes([low, self.fetch()]);
    }

    #[inline]
    pub(super) fn rts(&mut self, _: Mode) {
        let last_of_call = u16::from_le_bytes([self.first_pull(), self.pull()]);
        self.bus.discard(last_of_call);
        self.pc = last_of_call.wrapping_add(1);
    }

    #[inline]
    pub(super) fn brk(&mut self, _: Mode) {
        self.fetch();
        self.push_pc();
        self.push(self.flags.to_byte() | BREAK);
        self.flags.interrupt_disable = true;
        self.flags.decimal &= !CMOS;
        self.pc = self.read_word(BRK_VECTOR, BRK_VECTOR + 1);
    }

    #[inline]
    pub(super) fn rti(&mut self, _: Mode) {
        self.flags = Flags::from_byte(self.first_pull());
        self.pc = u16::from_le_bytes([self.pull(), self.pull()]);
    }

    #[inline]
    fn push_pc(&mut self) {
        let [low, high] = self.pc.to_le_bytes();
        self.push(high);
        self.push(low);
    }

    #[inline]
    pub(super) fn nop(&mut self, mode: Mode) {
        if mode == Mode::Implied {
            self.idle();
        } else {
            self.load(mode);
        }
    }

    #[inline]
    pub(super) fn jam(&mut self, _: Mode) -> Step {
        self.idle();
        self.pc = self.pc.wrapping_sub(1);
        self.halted = true;
        Step::Halted
    }

    #[inline]
    pub(super) fn stp(&mut self, mode: Mode) -> Step {
        self.idle();
        self.jam(mode)
    }

    /// No interrupt is wired, so the wait never ends.
    #[inline]
    pub(super) fn wai(&mut self, mode: Mode) -> Step {
        self.stp(mode)
    }
}
