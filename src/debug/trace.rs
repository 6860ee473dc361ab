//! A line of text for each instruction, written as the machine runs.
//!
//! The trace does not watch the machine. It repeats each stretch on a copy, an instruction at a time,
//! so a traced run is the same as any other, and one without a trace pays nothing.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use super::condition::registers_text;
use super::disassembly::{Disassembled, disassemble};
use super::names::Names;
use crate::machine::{Cpu, Cycles, Event, Machine, Traps};

const BUFFER_SIZE: usize = 1 << 16;

pub(crate) struct Trace {
    output: BufWriter<Arc<File>>,
    traps: Traps,
    /// The first write that failed. Nothing is written after it.
    error: Option<io::Error>,
}

/// One time round a loop in which the program waits.
struct Lap {
    cpu: Cpu,
    start: Cycles,
    instructions: usize,
}

impl Trace {
    pub fn new(file: Arc<File>) -> Self {
        let output = BufWriter::with_capacity(BUFFER_SIZE, file);
        Self { output, traps: Traps::default(), error: None }
    }

    pub fn error(&self) -> Option<&io::Error> {
        self.error.as_ref()
    }

    /// Writes the instructions that `machine` executes until `end`, with no input.
    pub fn add_stretch(&mut self, machine: Machine, end: Cycles, names: &Names) {
        if self.error.is_none() {
            self.error = self.write_stretch(machine, end, names).err();
        }
    }

    fn write_stretch(
        &mut self,
        mut machine: Machine,
        end: Cycles,
        names: &Names,
    ) -> io::Result<()> {
        let mut lap: Option<Lap> = None;
        // A loop that counts cannot be skipped, so each attempt comes twice as late as the last.
        let (mut next_attempt, mut delay) = (Cycles(0), Cycles(64));
        while machine.cycles() < end && !machine.cpu().is_halted() {
            self.write_instruction(&machine, names)?;
            let (cpu, start) = (*machine.cpu(), machine.cycles());
            let event = machine.run_by_steps(start + Cycles(1), &self.traps, &mut ());
            if event != Event::Loop && !machine.is_waiting() || start < next_attempt {
                lap = None;
                continue;
            }
            let current = lap.get_or_insert(Lap { cpu, start, instructions: 0 });
            current.instructions += 1;
            if machine.pc() == current.cpu.registers().pc {
                if *machine.cpu() != current.cpu || !self.skip_laps(&mut machine, current, end)? {
                    next_attempt = machine.cycles() + delay;
                    delay += delay;
                }
                lap = None;
            }
        }
        self.output.flush()
    }

    fn write_instruction(&mut self, machine: &Machine, names: &Names) -> io::Result<()> {
        let Disassembled { address, bytes, text } = disassemble(machine, names, machine.pc());
        let label = names.at(address).filter(|_| names.is_label(address)).unwrap_or_default();
        let cycle = machine.cycles().0;
        let bytes = Vec::from_iter(bytes.iter().map(|byte| format!("{byte:02X}"))).join(" ");
        let registers = registers_text(machine.cpu().registers());
        writeln!(self.output, "{cycle:<10} {address}  {bytes:8}  {label:12} {text:20} {registers}")
    }

    /// Replaces the laps that are the same as `lap` with one line. Returns whether there were any.
    fn skip_laps(&mut self, machine: &mut Machine, lap: &Lap, end: Cycles) -> io::Result<bool> {
        let mut later = machine.clone();
        later.skip_idle_laps(end, &self.traps, &mut ());
        let (period, skipped) = (machine.cycles() - lap.start, later.cycles() - machine.cycles());
        let count = skipped.0 / period.0;
        if count < 2 || skipped.0 % period.0 != 0 || later.cpu() != machine.cpu() {
            return Ok(false);
        }
        *machine = later;
        match lap.instructions {
            1 => writeln!(self.output, "; the last instruction repeats {count} more times")?,
            size => {
                writeln!(self.output, "; the last {size} instructions repeat {count} more times")?
            }
        }
        Ok(true)
    }
}
