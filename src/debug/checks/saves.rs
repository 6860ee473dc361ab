//! Telling a read that only saves or moves a byte from one whose value matters.
//!
//! A routine may save a byte that nothing wrote, in order to put it back. So the value is followed
//! on a spare machine, through registers and memory, until its fate is clear.

use std::collections::HashSet;

use super::shadow::is_firmware;
use crate::debug::disassembly::instruction_at;
use crate::krusader::tracked::TrackedMachine;
use crate::machine::cpu::{Instruction, Mode};
use crate::machine::memory::Chip;
use crate::machine::{Address, Cycles, DisplayTiming, Event, Input, Machine, Observer, Traps, pia};

/// This takes about a millisecond, once for each place.
const MAX_INSTRUCTIONS: usize = 20_000;

#[derive(Clone, Copy, PartialEq)]
enum Register {
    A,
    X,
    Y,
}

enum Fate {
    /// It went into a calculation, an address, a branch or a device.
    Used,
    Restored,
    /// No copy is left, or the program has ended.
    Dropped,
    Unknown,
}

/// The data accesses of one instruction.
#[derive(Default)]
struct Accesses {
    reads: Vec<Address>,
    writes: Vec<Address>,
}

impl Observer for Accesses {
    fn read(&mut self, address: Address) {
        self.reads.push(address);
    }

    fn wrote(&mut self, address: Address, _changes: bool) {
        self.writes.push(address);
    }
}

/// Where the value that was read from `origin` is now.
struct Copies {
    origin: Address,
    registers: [bool; 3],
    memory: HashSet<Address>,
    is_in_flags: bool,
    was_stored: bool,
    was_stored_by_index: bool,
    was_origin_overwritten: bool,
}

/// Whether the instruction at `address`, which has just read `origin`, only saves or moves the byte.
pub(super) fn is_save(tracked: &TrackedMachine, address: Address, origin: Address) -> bool {
    let load = instruction_at(&tracked.machine, address);
    let Some(register) = loaded_by(load.mnemonic) else { return false };
    let mut copies = Copies {
        origin,
        registers: [Register::A, Register::X, Register::Y].map(|it| it == register),
        memory: HashSet::new(),
        is_in_flags: true,
        was_stored: false,
        was_stored_by_index: false,
        was_origin_overwritten: false,
    };
    match copies.follow(tracked) {
        Fate::Used => false,
        Fate::Restored => true,
        Fate::Unknown => copies.was_stored,
        Fate::Dropped => {
            // A block that is moved may have gaps, as a string's buffer has.
            let is_block_move = index_of(load.mode).is_some() && copies.was_stored_by_index;
            is_block_move || copies.was_stored && copies.was_origin_overwritten
        }
    }
}

impl Copies {
    fn follow(&mut self, tracked: &TrackedMachine) -> Fate {
        let (mut spare, traps) = (tracked.machine.clone(), Traps::default());
        spare.apply(&Input::Timing(DisplayTiming::Instant));
        let mut accesses = Accesses::default();
        let mut has_guessed_key = false;
        for _ in 0..MAX_INSTRUCTIONS {
            let instruction = instruction_at(&spare, spare.pc());
            accesses.reads.clear();
            accesses.writes.clear();
            let event = spare.run_by_steps(spare.cycles() + Cycles(1), &traps, &mut accesses);
            let fate = match (self.follow_instruction(instruction, &accesses, &spare), event) {
                (Some(fate), _) => fate,
                (None, Event::Waiting) if !is_firmware(tracked, spare.pc()) => {
                    spare.apply(&Input::Key(b'\r'));
                    has_guessed_key = true;
                    continue;
                }
                (None, Event::Waiting | Event::Loop | Event::Halt | Event::Trap) => Fate::Dropped,
                (None, _) => continue,
            };
            // Another key might have led to the code that puts the byte back.
            return if has_guessed_key && matches!(fate, Fate::Dropped) {
                Fate::Unknown
            } else {
                fate
            };
        }
        Fate::Unknown
    }

    fn is_in(&self, register: Register) -> bool {
        self.registers[register as usize]
    }

    fn follow_instruction(
        &mut self,
        Instruction { mnemonic, mode, .. }: Instruction,
        Accesses { reads, writes }: &Accesses,
        machine: &Machine,
    ) -> Option<Fate> {
        let loaded = loaded_by(mnemonic);
        let (used_reads, loaded_byte) =
            reads.split_at(reads.len().saturating_sub(usize::from(loaded.is_some())));
        let is_used = used_reads.iter().any(|address| self.memory.contains(address))
            || index_of(mode)
                .into_iter()
                .chain(operand_of(mnemonic, mode))
                .any(|it| self.is_in(it))
            || self.is_in_flags && matches!(mnemonic, "beq" | "bne" | "bmi" | "bpl");
        if is_used {
            return Some(Fate::Used);
        }

        let stores_it = stored_by(mnemonic).is_some_and(|register| self.is_in(register));
        for &address in writes {
            if !stores_it {
                self.memory.remove(&address);
                self.was_origin_overwritten |= address == self.origin;
            } else if address == self.origin {
                return Some(Fate::Restored);
            } else if machine.memory().chip(address) != Chip::Ram || pia::selects(address.0) {
                return Some(Fate::Used);
            } else {
                self.memory.insert(address);
                self.was_stored = true;
                self.was_stored_by_index |= index_of(mode).is_some();
            }
        }

        if let Some(register) = loaded {
            self.is_in_flags = loaded_byte.iter().any(|address| self.memory.contains(address));
            self.registers[register as usize] = self.is_in_flags;
        } else if let Some((from, to)) = transferred_by(mnemonic) {
            self.is_in_flags = from.is_some_and(|register| self.is_in(register));
            self.registers[to as usize] = self.is_in_flags;
        } else if stored_by(mnemonic).is_none() {
            self.is_in_flags = false;
        }
        (self.memory.is_empty() && !self.registers.contains(&true)).then_some(Fate::Dropped)
    }
}

fn loaded_by(mnemonic: &str) -> Option<Register> {
    match mnemonic {
        "lda" | "pla" => Some(Register::A),
        "ldx" | "plx" => Some(Register::X),
        "ldy" | "ply" => Some(Register::Y),
        _ => None,
    }
}

fn stored_by(mnemonic: &str) -> Option<Register> {
    match mnemonic {
        "sta" | "pha" => Some(Register::A),
        "stx" | "phx" => Some(Register::X),
        "sty" | "phy" => Some(Register::Y),
        _ => None,
    }
}

/// Returns the source, unless it is the stack pointer, and the destination.
fn transferred_by(mnemonic: &str) -> Option<(Option<Register>, Register)> {
    match mnemonic {
        "tax" => Some((Some(Register::A), Register::X)),
        "tay" => Some((Some(Register::A), Register::Y)),
        "txa" => Some((Some(Register::X), Register::A)),
        "tya" => Some((Some(Register::Y), Register::A)),
        "tsx" => Some((None, Register::X)),
        _ => None,
    }
}

/// Returns the register that an instruction calculates with.
fn operand_of(mnemonic: &str, mode: Mode) -> Option<Register> {
    match mnemonic {
        "adc" | "and" | "cmp" | "eor" | "ora" | "sbc" | "trb" | "tsb" => Some(Register::A),
        "cpx" | "dex" | "inx" | "txs" => Some(Register::X),
        "cpy" | "dey" | "iny" => Some(Register::Y),
        _ => (mode == Mode::Accumulator).then_some(Register::A),
    }
}

fn index_of(mode: Mode) -> Option<Register> {
    use Mode::{AbsoluteIndirectX, AbsoluteX, AbsoluteY, IndirectX, IndirectY};
    match mode {
        Mode::ZeroPageX | AbsoluteX | IndirectX | AbsoluteIndirectX => Some(Register::X),
        Mode::ZeroPageY | AbsoluteY | IndirectY => Some(Register::Y),
        _ => None,
    }
}
