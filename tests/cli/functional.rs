//! Both processors under Klaus Dormann's functional tests.

use mos6502::cpu::CPU;
use mos6502::instruction::Nmos6502;
use mos6502::memory::{Bus, Memory};

use crate::support::klaus::{self, EXTENDED, FUNCTIONAL, START};
use crate::{Home, report};

/// Returns the cycles that it took.
fn passes(cpu: &str, (name, success): (&str, u16)) -> serde_json::Value {
    let home = Home::new();
    home.write(name, std::fs::read(klaus::image_path(name)).expect("the image is there"));
    home.k1(
        &format!("run --variant bare --cpu {cpu} {name}@0 --start {START:X} --report report.json"),
        "",
    )
    .ok();
    assert_eq!((&report(&home)["stop"], &report(&home)["pc"]), (&"loop".into(), &success.into()));
    report(&home)["cycles"].take()
}

#[test]
fn the_6502_passes_the_functional_test_in_the_cycles_that_another_emulator_counts() {
    let (name, success) = FUNCTIONAL;
    let mut other = CPU::new(Memory::new(), Nmos6502);
    other.memory.set_bytes(0, &std::fs::read(klaus::image_path(name)).unwrap());
    other.registers.program_counter = START;
    while other.registers.program_counter != success {
        other.single_step();
    }
    // k1 stops once it has seen the closing jump go to itself.
    other.single_step();
    assert_eq!(passes("6502", FUNCTIONAL), other.cycles);
}

#[test]
fn the_65c02_passes_the_functional_test() {
    passes("65c02", FUNCTIONAL);
}

#[test]
fn the_65c02_passes_the_test_of_its_own_opcodes() {
    passes("65c02", EXTENDED);
}
