//! k1's whole machine against the bare processor of the `mos6502` crate.

use std::process::Command;
use std::time::Duration;

use k1::{Address, Cycles, Session, Settings, Stop, Variant};
use mos6502::cpu::CPU;
use mos6502::instruction::Nmos6502;
use mos6502::memory::{Bus, Memory};

use crate::support::home::{Home, K1};
use crate::support::klaus::{self, FUNCTIONAL, START};
use crate::{medians, show, timed, times_as_long};

pub fn run() {
    let (name, success) = FUNCTIONAL;
    let image = std::fs::read(klaus::image_path(name)).expect("the image is there");
    let home = Home::new();
    home.write(name, &image);
    let mut cycles = 0;

    let process = |flags: &[&str]| {
        let mut command = Command::new(K1);
        command.args(["run", "--variant", "bare", &format!("{name}@0")]);
        command.args(["--start", &format!("{START:X}")]).args(flags);
        // A stop at a watchpoint would be reported there.
        timed(|| assert_eq!(home.run(command, "").stderr, ""))
    };

    let [crate_time, machine_time, process_time, watched_time, profiled_time] = medians([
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
        &mut || process(&[]),
        // The test touches neither place, so it runs to its end.
        &mut || process(&["--break", "write $F0", "--break", "read $8000-$8FFF"]),
        &mut || process(&["--profile", "profile.txt"]),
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
    show("the same, with two watchpoints", times_as_long(watched_time, process_time));
    show("the same, with the profile", times_as_long(profiled_time, process_time));
}
