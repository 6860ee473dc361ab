//! The warning for a program that polls or calls an address where there is nothing.
//!
//! A read of such an address is often harmless: a probe for RAM or for a card, or a `BIT` that only
//! skips an instruction. So a spare machine decides whether it is a poll.

use std::collections::HashSet;
use std::ops::ControlFlow;

use crate::firmware::BASIC_SOCKET;
use crate::machine::memory::Chip;
use crate::machine::{Address, Cycles, DisplayTiming, Event, Input, Machine, Observer};
use crate::machine::{Registers, Span, Traps, Watch};

/// The places of the common cards, narrowest first.
const CARDS: [(Span, &str); 5] = [
    (Span::new(0xA000, 0xA0FF), "a 6522 VIA"),
    (Span::new(0xC200, 0xC2FF), "a 6522 VIA"),
    (Span::new(0xC300, 0xC3FF), "a 6551 ACIA"),
    (Span::new(0xC000, 0xC1FF), "the cassette interface"),
    (Span::new(0x9000, 0xAFFF), "a CFFA1 storage card"),
];
const UNKNOWN_CARD: &str = "more memory, or a card such as a VIA or an ACIA";

/// A loop that reads an address this many times may be a poll.
const POLL_READS: usize = 8;
/// This is ample for one lap of a poll that is written in BASIC.
const MAX_LAP: Cycles = Cycles(4000);
/// After this many reads that are no polls, as in a scan of memory, reads go unwatched for a while.
const MAX_TRIALS: u32 = 16;
const FIRST_PAUSE: Cycles = Cycles(100_000);
const MAX_PAUSE: Cycles = Cycles(16_000_000);

#[derive(Default)]
pub(super) struct CardCheck {
    /// Each card, or each page where no card is known, is reported once.
    reported: Vec<Span>,
    /// The reads that were no polls: the address after the instruction, and the one that it read.
    harmless: HashSet<(Address, Address)>,
    trials: u32,
    pause: Cycles,
    paused_until: Option<Cycles>,
}

impl CardCheck {
    /// Has `watch` stop at each read of an empty page, and at each jump into one.
    pub fn arm(&mut self, machine: &Machine, watch: &mut Watch) {
        // An empty BASIC socket has a message of its own.
        for page in 0..BASIC_SOCKET.first.page() as u8 {
            let first = Address::of_page(page);
            let is_reported = self.reported.iter().any(|span| span.contains(first));
            if machine.memory().chip(first) == Chip::None && !is_reported {
                watch.set_jumps_to(page_of(first), true);
                watch.set_reads(page_of(first), true);
            }
        }
        self.harmless.clear();
        self.trials = 0;
        self.paused_until = None;
    }

    pub fn has_pause_ended(&self, now: Cycles) -> bool {
        self.paused_until.is_some_and(|end| now >= end)
    }

    /// Returns the warning for the watched jump that has just been made, if it led to an empty page.
    pub fn check_jump(&mut self, machine: &Machine) -> Option<String> {
        let is_empty = machine.memory().chip(machine.pc()) == Chip::None;
        is_empty.then(|| self.report("jumps to", machine.pc()))
    }

    /// Returns the warning for the read of `address` that has just been made, if it is a poll.
    pub fn check_read(
        &mut self,
        machine: &Machine,
        address: Address,
        watch: &mut Watch,
    ) -> Option<String> {
        if !self.harmless.insert((machine.pc(), address)) {
            // The same harmless read has come again, and must not go on ending runs.
            watch.set_reads(Span { first: address, last: address }, false);
            return None;
        }
        if is_poll(machine, address) {
            return Some(self.report("polls", address));
        }
        self.trials += 1;
        if self.trials == MAX_TRIALS {
            watch.set_reads(Span::new(0x0000, 0xFFFF), false);
            self.pause = (self.pause + self.pause).clamp(FIRST_PAUSE, MAX_PAUSE);
            self.paused_until = Some(machine.cycles() + self.pause);
        }
        None
    }

    fn report(&mut self, verb: &str, address: Address) -> String {
        let known = CARDS.into_iter().find(|(span, _)| span.contains(address));
        let (span, card) = known.unwrap_or((page_of(address), UNKNOWN_CARD));
        self.reported.push(span);
        format!(
            "the program {verb} ${address}, where this machine has nothing. It probably needs {card}"
        )
    }
}

/// Returns the card that usually answers at `address`.
pub(in crate::session) fn card_at(address: Address) -> Option<&'static str> {
    CARDS.into_iter().find(|(span, _)| span.contains(address)).map(|(_, card)| card)
}

fn page_of(address: Address) -> Span {
    Span::new(address.0 & 0xFF00, address.0 | 0x00FF)
}

/// Whether the byte at `address` steers the program, and some value keeps it reading that byte.
fn is_poll(machine: &Machine, address: Address) -> bool {
    let traps = Traps::default();
    let Some(before) = before_the_read(machine, address, &traps) else { return false };
    let trial_with = |value| Trial::run(&before, address, value, &traps);
    // These two values give both outcomes of any test of bits.
    let (ones, zeros) = (trial_with(0xFF), trial_with(0x00));
    if !ones.keeps_reading() && !zeros.keeps_reading() {
        return false;
    }
    // A value that the loop waits for is an operand of one of the next instructions.
    let mut operands = (0..8).map(|offset| machine.peek(machine.pc() + offset));
    ones.parts_from(&zeros) || operands.any(|value| ones.parts_from(&trial_with(value)))
}

/// Returns a spare machine that is about to repeat the instruction which has just read `address`.
fn before_the_read(machine: &Machine, address: Address, traps: &Traps) -> Option<Machine> {
    let registers = machine.cpu().registers();
    // The instruction has an absolute address, or else a pointer in zero page.
    [3, 2].into_iter().find_map(|length| {
        let mut before = machine.clone();
        before.apply(&Input::Timing(DisplayTiming::Instant));
        before.apply(&Input::Registers(Registers { pc: registers.pc - length, ..registers }));
        let (mut after, mut trial) = (before.clone(), Trial::new(address));
        after.run_by_steps(after.cycles() + Cycles(1), traps, &mut trial);
        (trial.reads == 1 && after.pc() == registers.pc).then_some(before)
    })
}

/// What a program does while `address` holds one value.
struct Trial {
    address: Address,
    reads: usize,
    has_written: bool,
    instructions: Vec<Address>,
}

impl Trial {
    fn new(address: Address) -> Self {
        Self { address, reads: 0, has_written: false, instructions: Vec::new() }
    }

    fn run(before: &Machine, address: Address, value: u8, traps: &Traps) -> Self {
        let (mut spare, mut trial) = (before.clone(), Self::new(address));
        spare.apply(&Input::Bytes(address, vec![value]));
        while trial.reads < POLL_READS {
            let (reads, deadline) = (trial.reads, spare.cycles() + MAX_LAP);
            while spare.run_by_steps(deadline, traps, &mut trial) == Event::Waiting {}
            if trial.reads == reads {
                break;
            }
        }
        trial
    }

    /// A loop that also writes to the address is a test of memory.
    fn keeps_reading(&self) -> bool {
        self.reads >= POLL_READS && !self.has_written
    }

    fn parts_from(&self, other: &Self) -> bool {
        self.instructions.iter().zip(&other.instructions).any(|(one, other)| one != other)
    }
}

impl Observer for Trial {
    fn read(&mut self, address: Address) {
        self.reads += usize::from(address == self.address);
    }

    fn wrote(&mut self, address: Address, _changes: bool) {
        self.has_written |= address == self.address;
    }

    fn executed(&mut self, address: Address, _cycles: Cycles) -> ControlFlow<()> {
        self.instructions.push(address);
        if self.reads < POLL_READS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}
