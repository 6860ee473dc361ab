//! The Replica 1 as plain state: processor, memory, PIA, terminal and card. Time is in cycles.

pub(crate) mod ascii;
mod bus;
mod card;
pub(crate) mod cassette;
pub(crate) mod cpu;
pub(crate) mod display;
mod events;
mod key_wait;
pub(crate) mod memory;
pub(crate) mod packed;
pub(crate) mod pia;
pub(crate) mod picture;
mod run;
mod saved;
#[cfg(test)]
mod tests;
mod units;
mod watch;

use std::fmt;

use bus::Devices;
use card::Card;
use cassette::{Cassette, Signal, Tape};
use display::{Display, Printout};
use memory::{Chip, Memory};
use pia::Register;

pub use cpu::{Bus, Cpu, CpuModel, Registers};
pub use display::DisplayTiming;
pub(crate) use events::{Event, Observer};
pub(crate) use run::Traps;
pub(crate) use units::Span;
pub use units::{Address, AddressError, Cycles};
pub(crate) use watch::Watch;

/// A change to the machine from outside. It takes no time. The same inputs at the same cycles
/// always give the same machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    /// A 7-bit code reaches the keyboard latch.
    Key(u8),
    Reset,
    Clear,
    /// See [`Memory::install`].
    Bytes(Address, Vec<u8>),
    Registers(Registers),
    Timing(DisplayTiming),
    /// Inserts a tape for playback, or ejects it.
    Tape(Option<Box<Tape>>),
    /// Replaces the recording of what the machine has written to tape.
    Recording(Box<Signal>),
}

/// The whole board. Inspecting it has no side effects.
#[derive(Clone, PartialEq, Eq)]
pub struct Machine {
    cpu: Cpu,
    memory: Memory,
    devices: Devices,
    cycles: Cycles,
}

impl Machine {
    /// Returns a machine that has just been switched on and reset.
    pub(crate) fn new(model: CpuModel, memory: Memory, timing: DisplayTiming) -> Self {
        let devices = Devices {
            pia: Default::default(),
            display: Display::new(timing),
            key_wait: Default::default(),
            card: None,
        };
        let cpu = Cpu::new(model, Registers::default());
        let mut machine = Self { cpu, memory, devices, cycles: Cycles(0) };
        machine.apply(&Input::Reset);
        machine
    }

    /// Plugs in the cassette interface. The caller installs its ROM.
    pub(crate) fn with_cassette(mut self) -> Self {
        self.memory.assign_to_card(cassette::PORTS);
        self.devices.card = Some(Card::Cassette(Cassette::default()));
        self
    }

    /// Cycles since power-on.
    pub fn cycles(&self) -> Cycles {
        self.cycles
    }

    /// The processor.
    pub fn cpu(&self) -> &Cpu {
        &self.cpu
    }

    /// What the processor would read at `address`, without the read's side effects.
    pub fn peek(&self, address: Address) -> u8 {
        if pia::selects(address.0) {
            let busy = self.cycles < self.devices.display.ready_at();
            self.devices.pia.peek(Register::at(address.0), busy)
        } else if let (Chip::Card, Some(card)) = (self.memory.chip(address), &self.devices.card) {
            card.peek(&self.memory.bytes, address.0, self.cycles)
        } else {
            self.memory.bytes[address.index()]
        }
    }

    /// The 24 rows of the screen without trailing spaces, each ended by a newline.
    pub fn screen(&self) -> String {
        self.devices.display.text()
    }

    pub(crate) fn peek_word(&self, address: Address) -> Address {
        Address(u16::from_le_bytes([self.peek(address), self.peek(address + 1)]))
    }

    pub(crate) fn peek_span(&self, span: Span) -> Vec<u8> {
        span.addresses().map(|address| self.peek(address)).collect()
    }

    pub(crate) fn pc(&self) -> Address {
        self.cpu.registers().pc
    }

    pub(crate) fn memory(&self) -> &Memory {
        &self.memory
    }

    pub(crate) fn display(&self) -> &Display {
        &self.devices.display
    }

    pub(crate) fn cassette(&self) -> Option<&Cassette> {
        self.devices.card.as_ref().map(|Card::Cassette(cassette)| cassette)
    }

    /// Whether the latch holds a key that the program has not read.
    pub(crate) fn key_pending(&self) -> bool {
        self.devices.pia.key_pending()
    }

    /// Whether the program is in a tight loop that polls for a key.
    pub(crate) fn is_waiting(&self) -> bool {
        !self.cpu.is_halted() && self.devices.key_wait.is_waiting(self.cycles)
    }

    /// Returns the moment at which the program last looked for a key and found none.
    pub(crate) fn last_poll(&self) -> Cycles {
        self.devices.key_wait.last_poll
    }

    /// Returns the moment by which the display has taken the last character that it was sent.
    pub(crate) fn last_output(&self) -> Cycles {
        self.devices.display.ready_at()
    }

    pub(crate) fn take_printout(&mut self) -> Printout {
        std::mem::take(&mut self.devices.display.printout)
    }

    pub(crate) fn apply(&mut self, input: &Input) {
        match input {
            Input::Key(code) => self.devices.pia.press(*code),
            Input::Reset => {
                self.devices.pia.reset();
                let mut cpu = self.cpu;
                cpu.reset(|vector| self.peek_word(vector));
                self.cpu = cpu;
            }
            Input::Registers(registers) => self.cpu = Cpu::new(self.cpu.model(), *registers),
            Input::Bytes(address, bytes) => self.memory.install(*address, bytes),
            Input::Clear => self.devices.display.clear(),
            Input::Timing(timing) => self.devices.display.timing = *timing,
            Input::Tape(tape) => {
                if let Some(Card::Cassette(cassette)) = &mut self.devices.card {
                    cassette.change_tape(tape.as_deref().cloned());
                }
            }
            Input::Recording(recording) => {
                if let Some(Card::Cassette(cassette)) = &mut self.devices.card {
                    cassette.change_recording(Signal::clone(recording));
                }
            }
        }
        if matches!(input, Input::Key(_) | Input::Reset | Input::Registers(_)) {
            self.devices.key_wait.reset();
        }
    }
}

/// Memory is shown as a checksum, because 64 KB of numbers would hide the rest.
impl fmt::Debug for Machine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Machine")
            .field("cycles", &self.cycles)
            .field("cpu", &self.cpu)
            .field("memory_crc", &self.memory.checksum())
            .field("pia", &self.devices.pia)
            .field("key_wait", &self.devices.key_wait)
            .field("card", &self.devices.card)
            .field("screen", &self.screen())
            .finish()
    }
}
