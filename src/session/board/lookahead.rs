//! Tells whether a program really waits for a key, by running a spare copy of the machine ahead.
//!
//! The bus shows only that a program polls the keyboard. So does a pause that ends by itself, and
//! so does BASIC between two lines. The copy shows what would come of it, with a key and without.

use std::ops::ControlFlow;

use crate::firmware::BASIC_SOCKET;
use crate::machine::ascii::RETURN;
use crate::machine::{Address, Cycles, Event, Input, Machine, Observer, Traps, pia};

/// A loop that is not tight must have polled for this long before it is looked into. A tight one
/// has shown itself on the bus by then.
pub(super) const SETTLING_TIME: Cycles = Cycles(70_000);
/// A loop that goes on silently for this long is taken to go on for ever: five minutes at 1 MHz.
const HORIZON: Cycles = Cycles(300_000_000);
/// A program that has not polled for this long has left its loop.
const LONGEST_LAP: Cycles = Cycles(30_000_000);
/// A program that gave no clear answer is looked into at least this often.
const LONGEST_RETRY: Cycles = Cycles(16_000_000);
/// The copy runs at full speed in stretches of this length.
const STRETCH: Cycles = Cycles(4_000_000);
/// A loop may poll in several places, and in an inner loop with an 8-bit counter.
const MOST_POLLS_IN_A_LAP: usize = 300;
/// This many laps show which bytes a loop changes.
const SAMPLE_LAPS: usize = 4;
/// A wait may count or stir a random number. A loop that changes more bytes than this computes.
const MOST_COUNTER_BYTES: usize = 12;
/// Laps are compared for this long, in which a 16-bit counter in a tight loop comes round.
const COMPARING_TIME: Cycles = Cycles(3_000_000);

/// What a program that polls will do if no key comes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Outlook {
    /// It will poll for ever.
    Waits,
    /// It will have left its loop by this moment.
    Leaves(Cycles),
    /// It may be computing, and a key might stop it.
    Unclear,
}

/// Tells one waiting loop from another.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Loop {
    pc: Address,
    stack_pointer: u8,
    first_counter: Option<Address>,
}

/// The answer for the machine as it is, which holds until its next input or output.
#[derive(Default)]
pub(super) struct Lookahead {
    waits: bool,
    /// When the machine last had input or sent output.
    silent_since: Cycles,
    /// Looking again before this moment would give the same answer.
    next_look: Cycles,
    /// The counting loops that went on to the horizon, which is too slow to find out for each key.
    endless_loops: Vec<Loop>,
}

impl Lookahead {
    /// Whether the program was found to wait, as of the last [`look`](Self::look).
    pub fn waits(&self) -> bool {
        self.waits
    }

    /// Drops the answer. It is to be called when the machine has had input or sent output.
    pub fn note_activity(&mut self, now: Cycles) {
        self.waits = false;
        self.silent_since = now;
        self.next_look = now;
    }

    /// Finds out whether the program waits, unless that is known or there is no sign of it.
    pub fn look(&mut self, machine: &Machine) {
        let now = machine.cycles();
        let silence = now - self.silent_since;
        let polls_slowly = silence >= SETTLING_TIME && machine.last_poll() > self.silent_since;
        let polls = !machine.key_pending() && (machine.is_waiting() || polls_slowly);
        if self.waits || now < self.next_look || !polls {
            return;
        }
        match self.foresee(machine) {
            Outlook::Waits => self.waits = true,
            Outlook::Leaves(moment) => self.next_look = moment,
            Outlook::Unclear => self.next_look = now + silence.clamp(SETTLING_TIME, LONGEST_RETRY),
        }
    }

    fn foresee(&mut self, machine: &Machine) -> Outlook {
        let mut trial = Trial::of(machine);
        // The first lap may still hold what the program did before the loop.
        if !trial.polls_again() || !trial.polls_again() {
            return Outlook::Leaves(trial.now());
        }
        let first = trial.machine.clone();
        // Any key stops a BASIC program, even one that goes round for ever.
        let in_basic = BASIC_SOCKET.contains(first.pc());
        if in_basic && !reads_a_key_first(machine) {
            return Outlook::Unclear;
        }
        for _ in 0..SAMPLE_LAPS {
            if let Some(outlook) = trial.compare_lap(&first) {
                return outlook;
            }
        }

        let counters = changed_bytes(&first, &trial.machine);
        let only_counts = || counters.len() <= MOST_COUNTER_BYTES && reads_a_key_first(machine);
        if !machine.is_waiting() && !only_counts() {
            return Outlook::Unclear;
        }
        let this_loop = Loop {
            pc: first.pc(),
            stack_pointer: first.cpu().registers().s,
            first_counter: counters.first().copied(),
        };
        if self.endless_loops.contains(&this_loop) {
            return Outlook::Waits;
        }
        let outlook = trial.follow_to_horizon(&first);
        if outlook == Outlook::Waits {
            self.endless_loops.push(this_loop);
        }
        outlook
    }

    /// Forgets the loops that it has seen. It is to be called when other code may have been loaded.
    pub fn forget_loops(&mut self) {
        self.endless_loops.clear();
    }
}

/// Whether the program would read a key before it printed anything. One that is stopped by a key,
/// as BASIC is, says so first.
pub(super) fn reads_a_key_first(machine: &Machine) -> bool {
    let mut trial = Trial::of(machine);
    trial.machine.apply(&Input::Key(RETURN));
    // The program may look a second time before it takes the key.
    for _ in 0..SAMPLE_LAPS {
        match trial.next_access() {
            Some(Access::Poll) => {}
            access => return access == Some(Access::Read),
        }
    }
    false
}

fn changed_bytes(before: &Machine, after: &Machine) -> Vec<Address> {
    let pairs = before.memory().bytes().iter().zip(after.memory().bytes());
    let changed = (0..=u16::MAX).zip(pairs).filter(|(_, (before, after))| before != after);
    changed.map(|(address, _)| Address(address)).collect()
}

/// What a program does with the PIA.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    /// It looks whether there is a key.
    Poll,
    /// It reads the key.
    Read,
    Print,
}

/// Ends a run with the first instruction that uses the keyboard or prints.
#[derive(Default)]
struct AccessWatch(Option<Access>);

impl Observer for AccessWatch {
    fn read(&mut self, address: Address) {
        if pia::selects(address.0) {
            match pia::Register::at(address.0) {
                pia::Register::KeyboardControl => self.0 = Some(Access::Poll),
                pia::Register::KeyboardData => self.0 = Some(Access::Read),
                _ => {}
            }
        }
    }

    fn wrote(&mut self, address: Address, _changes: bool) {
        if pia::selects(address.0) && pia::Register::at(address.0) == pia::Register::DisplayData {
            self.0 = Some(Access::Print);
        }
    }

    fn executed(&mut self, _address: Address, _cycles: Cycles) -> ControlFlow<()> {
        if self.0.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// The spare copy of the machine.
struct Trial {
    machine: Machine,
    traps: Traps,
}

impl Trial {
    fn of(machine: &Machine) -> Self {
        Self { machine: machine.clone(), traps: Traps::default() }
    }

    fn now(&self) -> Cycles {
        self.machine.cycles()
    }

    /// Runs to the program's next use of the PIA, if that comes within a lap.
    fn next_access(&mut self) -> Option<Access> {
        let deadline = self.now() + LONGEST_LAP;
        let mut watch = AccessWatch::default();
        while watch.0.is_none() {
            let event = self.machine.run_by_steps(deadline, &self.traps, &mut watch);
            if matches!(event, Event::Deadline | Event::Loop | Event::Halt) {
                break;
            }
        }
        watch.0
    }

    /// Runs to the next poll. Returns false if the program prints first, or polls no more.
    fn polls_again(&mut self) -> bool {
        let deadline = self.now() + LONGEST_LAP;
        while self.now() < deadline {
            match self.next_access() {
                Some(Access::Read) => {}
                access => return access == Some(Access::Poll),
            }
        }
        false
    }

    /// Runs until the program polls at `pc` again. Returns false if it has gone on to another loop.
    fn polls_again_at(&mut self, pc: Address) -> bool {
        for _ in 0..MOST_POLLS_IN_A_LAP {
            if !self.polls_again() {
                return false;
            }
            if self.machine.pc() == pc {
                return true;
            }
        }
        false
    }

    /// Runs a lap, and returns the outlook if that settles it.
    fn compare_lap(&mut self, first: &Machine) -> Option<Outlook> {
        if !self.polls_again_at(first.pc()) {
            return Some(Outlook::Leaves(self.now()));
        }
        let repeats = self.machine.cpu() == first.cpu()
            && self.machine.memory().bytes() == first.memory().bytes();
        repeats.then_some(Outlook::Waits)
    }

    /// Follows the loop that polled in `first` until it repeats, ends or reaches the horizon.
    fn follow_to_horizon(&mut self, first: &Machine) -> Outlook {
        while self.now() < first.cycles() + HORIZON {
            let is_late = self.now() >= first.cycles() + COMPARING_TIME;
            if is_late && !self.stays_silent() {
                return Outlook::Leaves(self.now());
            }
            if let Some(outlook) = self.compare_lap(first) {
                return outlook;
            }
        }
        Outlook::Waits
    }

    /// Runs a stretch at full speed. Returns false if the program printed or stopped.
    fn stays_silent(&mut self) -> bool {
        let deadline = self.now() + STRETCH;
        let last_output = self.machine.last_output();
        while self.now() < deadline {
            let event = self.machine.run(deadline, &self.traps);
            if matches!(event, Event::Loop | Event::Halt) {
                return false;
            }
        }
        self.machine.last_output() == last_output
    }
}
