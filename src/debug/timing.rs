//! How many cycles an instruction takes, found by running it.

use std::ops::RangeInclusive;

use crate::machine::cpu::{DECIMAL, Instruction, Mode};
use crate::machine::{Address, Bus, Cpu, CpuModel, Registers};

const START: u16 = 0x0300;
/// Every byte but the opcode reads as this, so that an index of $FF crosses a page and 0 does not.
const FILLER: u8 = 0x10;

struct Counter {
    opcode: u8,
    cycles: u8,
}

impl Bus for Counter {
    fn read(&mut self, address: u16) -> u8 {
        self.cycles += 1;
        if address == START { self.opcode } else { FILLER }
    }

    fn write(&mut self, _address: u16, _value: u8) {
        self.cycles += 1;
    }
}

/// Returns the fewest and the most cycles that `opcode` takes. The most is that of an index which
/// crosses a page, or of a branch that is taken within its page.
pub(crate) fn cycles(model: CpuModel, opcode: u8) -> RangeInclusive<u8> {
    let run = |index: u8, flags: u8| {
        let registers =
            Registers { pc: Address(START), a: 0, x: index, y: index, s: 0xFF, p: flags };
        let mut bus = Counter { opcode, cycles: 0 };
        Cpu::new(model, registers).step(&mut bus);
        bus.cycles
    };
    let is_branch = Instruction::decode(model, opcode).mode == Mode::Relative;
    let (one, other) = (run(0, 0), if is_branch { run(0, !DECIMAL) } else { run(0xFF, 0) });
    one.min(other)..=one.max(other)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_counts_are_those_of_the_data_sheet() {
        // INX, LDA abs,X, STA abs,X, LDA (zp),Y, BNE, BEQ, JSR
        let found = [0xE8, 0xBD, 0x9D, 0xB1, 0xD0, 0xF0, 0x20].map(|it| cycles(CpuModel::Nmos, it));
        assert_eq!(found, [2..=2, 4..=5, 5..=5, 5..=6, 2..=3, 2..=3, 6..=6]);
        // BRA, JMP (abs)
        assert_eq!([0x80, 0x6C].map(|it| cycles(CpuModel::Cmos, it)), [3..=3, 6..=6]);
    }
}
