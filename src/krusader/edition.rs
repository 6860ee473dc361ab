//! Telling whether a KRUSADER numbers its mnemonics as k1 does. The original's 65C02 edition does
//! not, so its source would read as other instructions.

use super::firmware::Build;
use super::tokens::Operation;
use super::watch::Watched;
use super::workspace::Workspace;
use crate::machine::{Cycles, DisplayTiming, Input, Machine, Registers, Traps};

/// Ample for a cold start, and for storing a line.
const LONGEST_ANSWER: Cycles = Cycles(1_000_000);

impl Watched {
    /// A firmware that will not say is taken to agree.
    pub fn has_foreign_tokens(&self) -> bool {
        let stranger = self.build.filter(|_| self.our_firmware().is_none());
        stranger.and_then(|build| misreads_a_mnemonic(self.machine.clone(), build)) == Some(true)
    }
}

/// Types every mnemonic at the editor of a spare machine, and reads the tokens back.
fn misreads_a_mnemonic(mut machine: Machine, build: Build) -> Option<bool> {
    let mnemonics: Vec<Operation> = Operation::all().filter(|it| !it.is_directive()).collect();
    let lines: String = mnemonics.iter().map(|it| format!(" {}\r", it.name())).collect();
    let cold_start = Registers { pc: build.firmware().origin, ..machine.cpu().registers() };
    let keys = format!("N\r{lines}\x1B").into_bytes().into_iter().map(Input::Key);

    let traps = Traps::default();
    machine.apply(&Input::Timing(DisplayTiming::Instant));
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
    let is_whole = source.line_count() == mnemonics.len();
    is_whole.then(|| source.lines().zip(mnemonics).any(|(line, typed)| !line.is(typed)))
}
