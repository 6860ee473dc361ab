//! Identifies the program that reads the keyboard, from the polling address and its caller.

use crate::firmware::{BASIC_SOCKET, MONITOR, basic};
use crate::krusader::prompt::Prompt;
use crate::krusader::tracked::TrackedMachine;
use crate::machine::ascii::{BACKSPACE, ESCAPE};
use crate::machine::{Address, Cycles, Input, Machine, Traps, cassette};

const UNDERSCORE: u8 = b'_';
/// This is enough time to echo a key on the slowest display.
const ECHO_TIMEOUT: Cycles = Cycles(100_000);

/// The program that the next key will go to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reader {
    Monitor,
    Krusader(Prompt),
    Basic,
    Cassette,
    /// Anything that is not firmware.
    Program,
}

impl Reader {
    /// Returns the reader of a machine that waits for a key.
    pub(super) fn of_waiting(tracked: &TrackedMachine) -> Self {
        match tracked.prompt() {
            Some(prompt) => Self::Krusader(prompt),
            None => Self::at(basic::key_caller(&tracked.machine).unwrap_or(tracked.key_caller())),
        }
    }

    /// Returns the reader of a busy machine. It is not known inside the monitor, KRUSADER or
    /// BASIC's console routines, which several programs share.
    pub(super) fn of_busy(tracked: &TrackedMachine) -> Option<Self> {
        let pc = tracked.machine.pc();
        let is_shared = MONITOR.contains(pc)
            || tracked.is_in_krusader()
            || basic::is_in_shared_code(&tracked.machine);
        (!is_shared).then(|| Self::at(pc))
    }

    fn at(address: Address) -> Self {
        if MONITOR.contains(address) {
            Self::Monitor
        } else if BASIC_SOCKET.contains(address) {
            Self::Basic
        } else if cassette::ROM.contains(address) {
            Self::Cassette
        } else {
            Self::Program
        }
    }

    /// Returns the key that erases the last typed character.
    pub(super) fn rub_out_key(self, machine: &Machine) -> u8 {
        match self {
            Self::Krusader(_) => BACKSPACE,
            // Its input line cannot be edited, only restarted.
            Self::Cassette => ESCAPE,
            // Monitors differ, so both keys are tried on a copy of the machine.
            Self::Monitor if !rubs_out(machine, UNDERSCORE) && rubs_out(machine, BACKSPACE) => {
                BACKSPACE
            }
            _ => UNDERSCORE,
        }
    }
}

/// Whether a digit and then `key` leave the index of a monitor's line where it was.
fn rubs_out(machine: &Machine, key: u8) -> bool {
    let mut spare = machine.clone();
    let traps = Traps::default();
    let mut index_after = |key: Option<u8>| {
        if let Some(key) = key {
            spare.apply(&Input::Key(key));
        }
        let deadline = spare.cycles() + ECHO_TIMEOUT;
        while !spare.is_waiting() && spare.cycles() < deadline {
            spare.run(deadline, &traps);
        }
        let registers = spare.cpu().registers();
        (registers.x, registers.y)
    };
    let before = index_after(None);
    index_after(Some(b'0'));
    index_after(Some(key)) == before
}
