//! Every bus cycle of the NMOS 6502, against recordings from perfect6502, a transistor-level
//! simulation of the chip; and the cycle counts of the 65C02, against its data sheet.

use std::collections::HashMap;

use k1::{Address, Bus, Cpu, CpuModel, Registers};
use serde::Deserialize;

type State = (u16, u8, u8, u8, u8, u8);
type Cycle = (u16, u8, char);

#[derive(Deserialize)]
struct Recording {
    before: State,
    after: State,
    bus: Vec<Cycle>,
}

#[derive(Default)]
struct LoggingBus {
    memory: HashMap<u16, u8>,
    log: Vec<Cycle>,
}

impl Bus for LoggingBus {
    fn read(&mut self, address: u16) -> u8 {
        let value = self.memory.get(&address).copied().unwrap_or(0);
        self.log.push((address, value, 'r'));
        value
    }

    fn write(&mut self, address: u16, value: u8) {
        self.memory.insert(address, value);
        self.log.push((address, value, 'w'));
    }
}

fn registers((pc, a, x, y, s, p): State) -> Registers {
    Registers { pc: Address(pc), a, x, y, s, p }
}

/// Runs one instruction at $0300.
fn execute(model: CpuModel, code: &[u8], (a, x, y, p): (u8, u8, u8, u8)) -> (Cpu, Vec<Cycle>) {
    let memory = (0x300..).zip(code.iter().copied()).collect();
    let mut bus = LoggingBus { memory, log: Vec::new() };
    let mut cpu = Cpu::new(model, registers((0x300, a, x, y, 0xFF, p)));
    cpu.step(&mut bus);
    (cpu, bus.log)
}

#[test]
fn every_recording_is_reproduced_cycle_by_cycle() {
    let recordings = include_str!("data/cpu-bus.jsonl").lines();
    assert_eq!(recordings.clone().count(), 232 * 32);
    for line in recordings {
        let recording: Recording = serde_json::from_str(line).unwrap();
        let mut bus = LoggingBus::default();
        for &(address, value, _) in recording.bus.iter().filter(|cycle| cycle.2 == 'r') {
            bus.memory.entry(address).or_insert(value);
        }
        let mut cpu = Cpu::new(CpuModel::Nmos, registers(recording.before));
        cpu.step(&mut bus);
        assert_eq!(bus.log, recording.bus, "{line}");
        assert_eq!(cpu.registers(), registers(recording.after), "{line}");
    }
}

#[test]
fn exactly_the_halting_opcodes_halt() {
    let halting = |model| -> Vec<u8> {
        (0..=255).filter(|&opcode| execute(model, &[opcode], (0, 0, 0, 0)).0.is_halted()).collect()
    };
    let jams = [0x02, 0x12, 0x22, 0x32, 0x42, 0x52, 0x62, 0x72, 0x92, 0xB2, 0xD2, 0xF2];
    assert_eq!(halting(CpuModel::Nmos), jams);
    assert_eq!(halting(CpuModel::Cmos), [0xCB, 0xDB]);
}

#[test]
fn the_opcodes_without_recordings_do_what_most_chips_do() {
    let a_and_p = |code: &[u8], before| {
        let Registers { a, p, .. } = execute(CpuModel::Nmos, code, before).0.registers();
        (a, p)
    };
    assert_eq!(a_and_p(&[0x0B, 0x81], (0xF0, 0, 0, 0x20)), (0x80, 0xA1), "ANC");
    assert_eq!(a_and_p(&[0x4B, 0x0F], (0x33, 0, 0, 0x20)), (0x01, 0x21), "ALR");
    assert_eq!(a_and_p(&[0x6B, 0xFF], (0x80, 0, 0, 0x21)), (0xC0, 0xE1), "ARR");
    assert_eq!(a_and_p(&[0x8B, 0xFF], (0x00, 0x0F, 0, 0x20)), (0x0E, 0x20), "ANE");

    let last_cycle = |code: &[u8], before| execute(CpuModel::Nmos, code, before).1.pop();
    assert_eq!(last_cycle(&[0x9E, 0x00, 0x12], (0, 0xFF, 1, 0)), Some((0x1201, 0x13, 'w')), "SHX");
    assert_eq!(last_cycle(&[0x9C, 0xFF, 0x12], (0, 1, 0x07, 0)), Some((0x0300, 0x03, 'w')), "SHY");
}

#[test]
fn the_65c02_takes_the_cycles_of_its_data_sheet() {
    let decimal = 0x08;
    let cases: [(&[u8], u8, usize, &str); 11] = [
        (&[0x6C, 0xFF, 0x10], 0, 6, "JMP (abs)"),
        (&[0x7C, 0x00, 0x10], 0, 6, "JMP (abs,X)"),
        (&[0x1E, 0x00, 0x10], 0, 6, "ASL abs,X"),
        (&[0x1E, 0xFF, 0x10], 0, 7, "ASL abs,X across a page"),
        (&[0xFE, 0x00, 0x10], 0, 7, "INC abs,X"),
        (&[0x69, 0x01], decimal, 3, "ADC # in decimal mode"),
        (&[0xB2, 0x10], 0, 5, "LDA (zp)"),
        (&[0x87, 0x10], 0, 5, "SMB0"),
        (&[0x8F, 0x10, 0x05], 0, 5, "BBS0, not taken"),
        (&[0x03], 0, 1, "one-cycle NOP"),
        (&[0x5C, 0x00, 0x10], 0, 8, "eight-cycle NOP"),
    ];
    for (code, p, cycles, name) in cases {
        assert_eq!(execute(CpuModel::Cmos, code, (0, 1, 0, p)).1.len(), cycles, "{name}");
    }
}
