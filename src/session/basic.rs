//! The user's BASIC program. It is kept here because KRUSADER and BASIC share memory.

use super::board::Reader;
use crate::basic::firmware;
use crate::basic::program::BasicProgram;
use crate::machine::Machine;

#[derive(Default)]
pub(super) struct BasicKeeper {
    /// The program as it was when BASIC last showed its prompt.
    program: Option<BasicProgram>,
    is_active: bool,
}

impl BasicKeeper {
    pub fn program(&self) -> Option<&BasicProgram> {
        self.program.as_ref()
    }

    /// Whether BASIC is the firmware that last read the keyboard.
    pub fn is_active(&self) -> bool {
        self.is_active
    }

    pub fn keep(&mut self, program: Option<BasicProgram>) {
        self.program = program;
    }

    /// Takes the program from the machine. Only at the prompt is it sure not to be on the move.
    pub fn follow(&mut self, machine: &Machine, reader: Reader) {
        match reader {
            Reader::Basic => self.is_active = true,
            Reader::Monitor | Reader::Krusader(_) => self.is_active = false,
            Reader::Cassette | Reader::Program => {}
        }
        let is_known = self.program.as_ref().is_some_and(|program| program.is_in(machine));
        if reader == Reader::Basic
            && !is_known
            && firmware::is_at_prompt(machine)
            && let Some(program) = BasicProgram::in_machine(machine)
        {
            self.program = Some(program);
        }
    }
}
