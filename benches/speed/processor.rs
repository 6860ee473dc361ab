//! k1's whole machine against the bare processor of the `mos6502` crate.

use std::time::Duration;

use k1::{Address, Cycles, Session, Settings, Stop, Variant};
use mos6502::cpu::CPU;
use mos6502::instruction::Nmos6502;
use mos6502::memory::{Bus, Memory};

use crate::support::home::Home;
use crate::support::klaus::{self, FUNCTIONAL, START};
use crate::{medians, show, timed};

pub fn run() {
    let (name, success) = FUNCTIONAL;
    let image = std::fs::read(klaus::image_path(name)).expect("the image is there");
    let home = Home::new();
    home.write(name, &image);
    let mut cycles = 0;

    let [crate_time, machine_time, process_time] = medians([
        &mut || {
            let mut cpu = CPU::new(Memory::new(), Nmos6502);
            cpu.memory.set_bytes(0, &image);
            cpu.registers.program_counter = START;
            timed(|| {
                while cpu.registers.program_counter != success {
                    cpu.single_step();
                }
            })
        },
        &mut || {
            let mut settings = Settings::default();
            settings.variant = Variant::Bare;
            let mut session = Session::power_on(settings).expect("it starts");
            session.poke(Address(0), &image).expect("all memory is RAM");
            session.start(Address(START));
            let time = timed(|| assert_eq!(session.run_to_rest(Cycles(u64::MAX)), Stop::Loop));
            assert_eq!(session.machine().cpu().registers().pc, Address(success));
            cycles = session.machine().cycles().0;
            time
        },
        &mut || {
            timed(|| {
                drop(home.k1(&format!("run --variant bare {name}@0 --start {START:X}"), "").ok())
            })
        },
    ]);

    let figure = |time: Duration| {
        format!(
            "{:5.0} MHz  {:.2}x",
            cycles as f64 / time.as_micros() as f64,
            crate_time.div_duration_f64(time)
        )
    };
    show("Klaus Dormann's functional test", format!("{} cycles", Cycles(cycles)));
    show("mos6502, processor alone", figure(crate_time));
    show("k1, whole machine", figure(machine_time));
    show("k1 run --variant bare, whole process", figure(process_time));
}
