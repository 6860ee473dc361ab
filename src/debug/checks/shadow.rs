//! What the checks know of each byte of memory, and the filter that picks out suspect instructions.
//!
//! The filter is inlined into every opcode's function, as the probe is, so it only reads and stores.

use std::ops::ControlFlow;

use crate::firmware::basic::{COLD_START, COLD_START_TARGET};
use crate::firmware::{BASIC_SOCKET, KrusaderBuild};
use crate::krusader::tracked::TrackedMachine;
use crate::machine::cpu::{Completed, Effect, JMP, STACK_PAGE};
use crate::machine::memory::{Chip, SIZE};
use crate::machine::{Address, Cycles, Machine, Observer, Span, pia};

// These are flags of an address, and also the reasons to suspect an instruction that accesses it.
pub(super) const UNWRITTEN: u8 = 0x01;
pub(super) const EMPTY: u8 = 0x02;
pub(super) const ROM: u8 = 0x04;

// These are only flags.
/// The source has data here, and nothing has overwritten it.
const DATA: u8 = 0x08;
/// The judge has seen the processor go here in this run.
const JUDGED_TARGET: u8 = 0x10;
/// No load, poke or command at a prompt has written it. A run may have.
const NEVER_SET: u8 = 0x20;
/// Its value suggests that it was written before the shadow knew the machine.
const PROBABLY_SET: u8 = 0x40;
const NOT_CODE: u8 = UNWRITTEN | EMPTY | DATA;

// These are only reasons.
/// The next instruction may not be code, or a return has not matched a call.
pub(super) const FLOW: u8 = 0x08;
pub(super) const STACK_WRAP: u8 = 0x10;
pub(super) const POINTER_WRAP: u8 = 0x20;
pub(super) const ANY_REASON: u8 = 0xFF;

/// What was last pushed to a byte of the stack. The value shows whether it is still there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pushed {
    Other,
    ReturnLow(u8),
    ReturnHigh(u8),
}

/// An instruction that has just run, and may be a mistake.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Suspect {
    pub(super) reasons: u8,
    pub(super) address: Address,
    pub(super) next: Address,
    /// The last address whose access gave a reason.
    pub(super) accessed: Address,
}

pub(crate) struct Shadow {
    flags: [u8; SIZE],
    /// For each instruction, the reasons that do not count.
    ignored: [u8; SIZE],
    stack: [Pushed; 0x100],
    /// The flags that a write clears, and those that make it suspect.
    notable_in_write: u8,
    /// It has no reasons unless the last instruction was suspect.
    suspect: Suspect,
}

/// Whether the code at `address` is firmware: any ROM, or KRUSADER or BASIC in RAM.
pub(crate) fn is_firmware(tracked: &TrackedMachine, address: Address) -> bool {
    tracked.machine.memory().chip(address) == Chip::Rom
        || firmware_in_ram(tracked).any(|span| span.contains(address))
}

fn firmware_in_ram(tracked: &TrackedMachine) -> impl Iterator<Item = Span> {
    let machine = &tracked.machine;
    let has_basic =
        machine.peek(COLD_START) == JMP && machine.peek_word(COLD_START + 1) == COLD_START_TARGET;
    let krusader = tracked.build.filter(|&build| build == KrusaderBuild::Ram);
    krusader.map(|it| it.firmware().span()).into_iter().chain(has_basic.then_some(BASIC_SOCKET))
}

fn pages() -> impl Iterator<Item = Span> {
    (0..=0xFF).map(|page| Span::new(page << 8, page << 8 | 0xFF))
}

/// Marks the branch that calls it as unlikely.
#[cold]
fn unlikely() {}

impl Default for Shadow {
    /// Returns a shadow that suspects nothing.
    fn default() -> Self {
        Self {
            flags: [0; SIZE],
            ignored: [ANY_REASON; SIZE],
            stack: [Pushed::Other; 0x100],
            notable_in_write: UNWRITTEN | DATA | ROM | EMPTY,
            suspect: Suspect::default(),
        }
    }
}

impl Observer for Shadow {
    #[inline(always)]
    fn read(&mut self, address: Address) {
        let reasons = self.flags[address.index()] & (UNWRITTEN | EMPTY);
        if reasons != 0 {
            unlikely();
            self.suspect.reasons |= reasons;
            self.suspect.accessed = address;
        }
    }

    #[inline(always)]
    fn wrote(&mut self, address: Address, _changes: bool) {
        let notable = self.flags[address.index()] & self.notable_in_write;
        if notable != 0 {
            unlikely();
            self.flags[address.index()] ^= notable & !(ROM | EMPTY);
            self.suspect.reasons |= notable & (ROM | EMPTY);
            self.suspect.accessed = address;
        }
    }

    #[inline(always)]
    fn completed(&mut self, instruction: Completed) -> bool {
        let reasons = self.follow_effect(instruction);
        if reasons != 0 {
            unlikely();
            self.suspect.reasons |= reasons;
        }
        self.suspect.reasons != 0 || self.flags[instruction.next.index()] & NOT_CODE != 0
    }

    fn inspect(&mut self, address: Address, next: Address, _cycles: Cycles) -> ControlFlow<()> {
        let (mut reasons, target) = (self.suspect.reasons, self.flags[next.index()]);
        if target & NOT_CODE != 0 && target & JUDGED_TARGET == 0 {
            reasons |= FLOW;
        }
        reasons &= !self.ignored[address.index()];
        self.suspect.reasons = reasons;
        if reasons == 0 {
            return ControlFlow::Continue(());
        }
        (self.suspect.address, self.suspect.next) = (address, next);
        ControlFlow::Break(())
    }
}

/// The filter.
impl Shadow {
    /// Keeps track of the stack, and returns the reasons that the instruction's effect gives.
    #[inline(always)]
    fn follow_effect(&mut self, Completed { address, next, effect, s, operand }: Completed) -> u8 {
        let reason_if = |holds: bool, reason: u8| if holds { reason } else { 0 };
        match effect {
            Effect::None => 0,
            Effect::Push => {
                self.stack[usize::from(s)] = Pushed::Other;
                reason_if(s < 1, STACK_WRAP)
            }
            Effect::Call => {
                self.note_return_address(s, address + 2);
                reason_if(s < 2, STACK_WRAP)
            }
            Effect::Break => {
                self.note_return_address(s, address + 2);
                self.stack[usize::from(s.wrapping_sub(2))] = Pushed::Other;
                reason_if(s < 3, STACK_WRAP)
            }
            Effect::Pull => reason_if(s == 0xFF, STACK_WRAP),
            Effect::Return { skipped } => {
                let low = self.stack[usize::from(s.wrapping_add(1 + skipped))];
                let is_known = matches!(low, Pushed::ReturnLow(_))
                    || self.flags[next.index()] & JUDGED_TARGET != 0;
                reason_if(!is_known, FLOW) | reason_if(s > 0xFD - skipped, STACK_WRAP)
            }
            Effect::JumpInPage => reason_if(operand == 0xFF, POINTER_WRAP),
        }
    }

    /// Notes that `value` was pushed as a return address while the stack pointer was `s`.
    #[inline(always)]
    pub fn note_return_address(&mut self, s: u8, value: Address) {
        let [low, high] = value.0.to_le_bytes();
        self.stack[usize::from(s)] = Pushed::ReturnHigh(high);
        self.stack[usize::from(s.wrapping_sub(1))] = Pushed::ReturnLow(low);
    }

    /// Returns the instruction that has ended the run, and lets the next run go on.
    pub fn take_suspect(&mut self) -> Option<Suspect> {
        let suspect = (self.suspect.reasons != 0).then_some(self.suspect);
        self.suspect.reasons = 0;
        suspect
    }
}

/// What the judge asks and decides.
impl Shadow {
    pub(super) fn is_unwritten(&self, address: Address) -> bool {
        self.flags[address.index()] & UNWRITTEN != 0
    }

    pub(super) fn is_empty(&self, address: Address) -> bool {
        self.flags[address.index()] & EMPTY != 0
    }

    pub(super) fn is_data(&self, address: Address) -> bool {
        self.flags[address.index()] & DATA != 0
    }

    /// Returns what is in `slot` of the stack, as far as that is known.
    pub(super) fn pushed(&self, slot: u8, machine: &Machine) -> Pushed {
        let value = machine.peek(Address(STACK_PAGE + u16::from(slot)));
        match self.stack[usize::from(slot)] {
            Pushed::ReturnLow(old) | Pushed::ReturnHigh(old) if old != value => Pushed::Other,
            pushed => pushed,
        }
    }

    pub(super) fn assume_written(&mut self, address: Address) {
        self.flags[address.index()] &= !UNWRITTEN;
    }

    pub(super) fn ignore(&mut self, instruction: Address, reasons: u8) {
        self.ignored[instruction.index()] |= reasons;
    }

    pub(super) fn ignore_flow_to(&mut self, target: Address) {
        self.flags[target.index()] |= JUDGED_TARGET;
    }
}

/// Changes that no instruction makes.
impl Shadow {
    /// Starts again with a machine whose past is unknown. RAM is zero at power-on, so a byte has
    /// probably been written if it or a neighbour is not zero. In a machine that may hold loaded
    /// files, its whole page counts, except in zero page.
    pub fn start_with(&mut self, machine: &Machine, may_hold_files: bool) {
        let bytes = machine.memory().bytes();
        self.stack.fill(Pushed::Other);
        self.flags.fill(UNWRITTEN | NEVER_SET);
        for page in pages().filter(|page| machine.memory().chip(page.first) == Chip::Ram) {
            let (bytes, flags) = (&bytes[page.indices()], &mut self.flags[page.indices()]);
            let reach = if may_hold_files && page.first != Address(0) { 0xFF } else { 1 };
            for offset in (0..bytes.len()).filter(|&offset| bytes[offset] != 0) {
                flags[offset.saturating_sub(reach)..=(offset + reach).min(0xFF)]
                    .fill(NEVER_SET | PROBABLY_SET);
            }
        }
        self.map_chips(machine, Span::new(0x0000, 0xFFFF));
    }

    fn map_chips(&mut self, machine: &Machine, span: Span) {
        for page in pages().filter(|page| page.overlaps(span)) {
            match machine.memory().chip(page.first) {
                Chip::Ram => {}
                Chip::Rom => self.flags[page.indices()].fill(ROM),
                Chip::None => self.flags[page.indices()].fill(EMPTY),
                Chip::Card => self.flags[page.indices()].fill(0),
            }
            if pia::selects(page.last.0) {
                for address in page.addresses().filter(|it| pia::selects(it.0)) {
                    self.flags[address.index()] = 0;
                }
            }
        }
    }

    /// Notes bytes that were set from outside, which can turn an empty page into ROM.
    pub fn note_load(&mut self, machine: &Machine, span: Span) {
        self.flags[span.indices()].fill(0);
        self.map_chips(machine, span);
    }

    /// Sets whether the writes that follow outlast [`forget_runs`](Self::forget_runs).
    pub fn set_writes_lasting(&mut self, is_lasting: bool) {
        self.notable_in_write &= !NEVER_SET;
        if is_lasting {
            self.notable_in_write |= NEVER_SET;
        }
    }

    /// Takes back what earlier runs have written. What is in `variables` can only have come from one.
    pub fn forget_runs(&mut self, variables: impl Iterator<Item = Span>) {
        for span in variables {
            self.flags[span.indices()].iter_mut().for_each(|flags| *flags &= !PROBABLY_SET);
        }
        for flags in &mut self.flags {
            if *flags & (NEVER_SET | PROBABLY_SET) == NEVER_SET {
                *flags |= UNWRITTEN;
            }
        }
    }

    /// Allows for instructions that the shadow has not seen, which may have written anything.
    pub fn assume_all_written(&mut self) {
        self.flags.iter_mut().for_each(|flags| *flags &= !(UNWRITTEN | DATA));
        self.stack.fill(Pushed::Other);
    }

    /// Replaces the bytes that are known to be data.
    pub fn set_data(&mut self, spans: impl Iterator<Item = Span>) {
        self.flags.iter_mut().for_each(|flags| *flags &= !DATA);
        for span in spans {
            for flags in self.flags[span.indices()].iter_mut().filter(|it| **it & ROM == 0) {
                *flags |= DATA;
            }
        }
    }

    /// Suspects every instruction anew, except those of the firmware. Where the firmware returns to
    /// still matters, since the program has chosen that.
    pub fn arm(&mut self, tracked: &TrackedMachine) {
        for page in pages() {
            self.ignored[page.indices()].fill(match tracked.machine.memory().chip(page.first) {
                Chip::Ram => 0,
                Chip::Rom => !FLOW,
                Chip::None | Chip::Card => ANY_REASON,
            });
        }
        for span in firmware_in_ram(tracked) {
            self.ignored[span.indices()].fill(!FLOW);
        }
        self.flags.iter_mut().for_each(|flags| *flags &= !JUDGED_TARGET);
    }

    /// Goes on following writes, but suspects nothing.
    pub fn disarm(&mut self) {
        self.ignored.fill(ANY_REASON);
    }
}
