//! Telling which edition of KRUSADER a machine holds.

use super::edition::Edition;
use super::firmware::Build;
use super::tokens::Operation;
use super::workspace::Workspace;
use crate::machine::{CpuModel, Cycles, DisplayTiming, Input, Machine, Registers, Traps};

/// Ample for a cold start, and for storing a line.
const LONGEST_ANSWER: Cycles = Cycles(1_000_000);

impl Edition {
    /// The edition of the KRUSADER that `machine` holds at `build`, or `None` if it numbers its
    /// mnemonics as neither does. One that will not say is taken for the 6502 edition, unless it is
    /// a damaged copy of our other one.
    ///
    /// Anyone else's firmware is asked on a spare machine, which takes a few milliseconds.
    pub(crate) fn of(machine: &Machine, build: Build) -> Option<Self> {
        if let Some(ours) = build.firmware_in(machine) {
            return Some(ours.edition);
        }
        let typed: Vec<Operation> =
            Operation::all_in(Self::Nmos).filter(|it| !it.is_directive()).collect();
        let Some(stored) = tokens_stored_for(&typed, machine, build) else {
            let is_ours = build.firmware_for(Self::Cmos).is_mostly_in(machine);
            return Some(if is_ours { Self::Cmos } else { Self::Nmos });
        };
        let agrees = |edition: &Self| {
            typed.iter().zip(&stored).all(|(it, &token)| it.token(*edition) == Some(token))
        };
        Self::BOTH.into_iter().find(agrees)
    }
}

/// Types a line for each operation at the editor, and reads the tokens back.
fn tokens_stored_for(typed: &[Operation], original: &Machine, build: Build) -> Option<Vec<u8>> {
    // A 65C02 runs either edition, so one that was put into a 6502 answers too.
    let memory = original.memory().clone();
    let mut machine = Machine::new(CpuModel::Cmos, memory, DisplayTiming::Instant);
    let lines: String = typed.iter().map(|it| format!(" {}\r", it.name())).collect();
    let cold_start = Registers { pc: build.firmware().origin, ..machine.cpu().registers() };
    let keys = format!("N\r{lines}\x1B").into_bytes().into_iter().map(Input::Key);

    let traps = Traps::default();
    for input in [Input::Reset, Input::Registers(cold_start)].into_iter().chain(keys) {
        machine.apply(&input);
        let deadline = machine.cycles() + LONGEST_ANSWER;
        while !machine.is_waiting() {
            if machine.cycles() >= deadline || machine.cpu().is_halted() {
                return None;
            }
            machine.run(deadline, &traps);
        }
    }
    let source = Workspace::of(&machine)?.read_source(&machine)?;
    // Each line is a field's end, the token and the line's end.
    let lines = source.tokens().split(|&byte| byte == 0);
    let stored: Vec<u8> = lines.filter_map(|line| line.get(1).copied()).collect();
    (stored.len() == typed.len()).then_some(stored)
}
