//! The NMOS 6502 and the WDC 65C02, one bus call a cycle.
//!
//! Models every read and write, the discarded ones too, decimal mode and the undocumented
//! opcodes. Omits IRQ, NMI and RDY, which the board does not wire.

mod addressing;
mod arithmetic;
mod chain;
mod effect;
mod flags;
mod flow;
mod opcodes;
mod transfers;
mod undocumented;

use serde::{Deserialize, Serialize};

use super::Address;
use flags::Flags;

pub(crate) use addressing::Mode;
pub(super) use chain::{ChainBus, MAX_CHAIN_CYCLES};
pub(crate) use effect::{Completed, Effect};
pub(crate) use flags::DECIMAL;
pub(crate) use opcodes::Instruction;
pub(super) use opcodes::is_jump;

pub(crate) const BRK: u8 = 0x00;
pub(crate) const JMP: u8 = 0x4C;
pub(crate) const JSR: u8 = 0x20;
pub(crate) const RESET_VECTOR: u16 = 0xFFFC;
pub(crate) const BRK_VECTOR: u16 = 0xFFFE;
pub(crate) const STACK_PAGE: u16 = 0x0100;

/// What the processor is wired to. Each call is one clock cycle.
pub trait Bus {
    /// Reads data.
    fn read(&mut self, address: u16) -> u8;

    /// Writes data.
    fn write(&mut self, address: u16, value: u8);

    /// Reads at or next to the program counter.
    fn fetch(&mut self, address: u16) -> u8 {
        self.read(address)
    }

    /// Reads a byte that the processor throws away. Devices still notice.
    fn discard(&mut self, address: u16) {
        self.read(address);
    }
}

impl<B: Bus> Bus for &mut B {
    fn read(&mut self, address: u16) -> u8 {
        (**self).read(address)
    }

    fn write(&mut self, address: u16, value: u8) {
        (**self).write(address, value);
    }

    fn fetch(&mut self, address: u16) -> u8 {
        (**self).fetch(address)
    }

    fn discard(&mut self, address: u16) {
        (**self).discard(address);
    }
}

/// The chip in the processor socket.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[derive(strum::Display, strum::EnumString, strum::VariantNames)]
#[strum(ascii_case_insensitive)]
#[non_exhaustive]
pub enum CpuModel {
    /// The original MOS 6502.
    #[default]
    #[serde(rename = "6502")]
    #[strum(serialize = "6502")]
    Nmos,
    /// The WDC 65C02, with the Rockwell bit instructions.
    #[serde(rename = "65c02")]
    #[strum(serialize = "65c02")]
    Cmos,
}

/// The registers as a programmer sees them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Registers {
    /// Program counter.
    pub pc: Address,
    /// Accumulator.
    pub a: u8,
    /// Index X.
    pub x: u8,
    /// Index Y.
    pub y: u8,
    /// Stack pointer.
    pub s: u8,
    /// Status, with bit 5 set and bit 4 clear.
    pub p: u8,
}

impl Registers {
    /// Returns the registers with bit 5 of P set and bit 4 clear, since the chip stores neither.
    pub(crate) fn normalised(self) -> Self {
        Self { p: Flags::from_byte(self.p).to_byte(), ..self }
    }
}

/// How an instruction ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Ran,
    /// It jumped or branched to itself.
    Looped,
    /// It stopped the clock; the program counter stays on it.
    Halted,
}

/// A processor between two instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cpu {
    model: CpuModel,
    registers: Registers,
    halted: bool,
}

impl Cpu {
    /// A running processor with the given registers.
    pub fn new(model: CpuModel, registers: Registers) -> Self {
        Self { model, registers: registers.normalised(), halted: false }
    }

    /// Which chip this is.
    pub fn model(&self) -> CpuModel {
        self.model
    }

    /// The registers now.
    pub fn registers(&self) -> Registers {
        self.registers
    }

    /// Whether an opcode has stopped the clock. Only a reset starts it again.
    pub fn is_halted(&self) -> bool {
        self.halted
    }

    /// Executes one instruction, unless halted.
    pub fn step(&mut self, bus: &mut impl Bus) {
        if !self.halted {
            self.execute(bus);
        }
    }

    pub(super) fn execute(&mut self, bus: &mut impl Bus) -> Step {
        match self.model {
            CpuModel::Nmos => self.with_core::<_, false, _>(bus, Core::step),
            CpuModel::Cmos => self.with_core::<_, true, _>(bus, Core::step),
        }
    }

    /// Calls `work` with the processor in its unpacked form, connected to `bus`.
    #[inline(always)]
    pub(super) fn with_core<B: Bus, const CMOS: bool, T>(
        &mut self,
        bus: B,
        work: impl FnOnce(&mut Core<B, CMOS>) -> T,
    ) -> T {
        let Registers { pc: Address(pc), a, x, y, s, p } = self.registers;
        let mut core = Core { bus, pc, a, x, y, s, flags: Flags::from_byte(p), halted: false };
        let result = work(&mut core);
        let Core { pc, a, x, y, s, flags, halted, .. } = core;
        self.registers = Registers { pc: Address(pc), a, x, y, s, p: flags.to_byte() };
        self.halted = halted;
        result
    }

    pub(super) fn reset(&mut self, peek_word: impl FnOnce(Address) -> Address) {
        let mut flags = Flags::from_byte(self.registers.p);
        flags.interrupt_disable = true;
        flags.decimal &= self.model == CpuModel::Nmos;
        self.registers.p = flags.to_byte();
        // Reset goes through the three pushes of an interrupt without writing.
        self.registers.s = self.registers.s.wrapping_sub(3);
        self.registers.pc = peek_word(Address(RESET_VECTOR));
        self.halted = false;
    }
}

/// A running processor in unpacked form, connected to a bus.
pub(super) struct Core<B, const CMOS: bool> {
    pub(super) bus: B,
    pub(super) pc: u16,
    a: u8,
    x: u8,
    y: u8,
    s: u8,
    flags: Flags,
    halted: bool,
}

impl<B: Bus, const CMOS: bool> Core<B, CMOS> {
    #[inline(always)]
    pub(super) fn step(&mut self) -> Step {
        let opcode = self.fetch();
        self.dispatch(opcode)
    }
}
