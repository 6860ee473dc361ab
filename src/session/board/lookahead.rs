//! Tells whether a program really waits for a key, by running a spare copy of the machine ahead.
//!
//! The bus shows only that a program polls the keyboard, which a timed delay and a running BASIC
//! program also do. The copy shows what happens next, with a key and without one.

use std::ops::ControlFlow;

use crate::firmware::BASIC_SOCKET;
use crate::machine::ascii::RETURN;
use crate::machine::{Address, Cycles, Event, Input, Machine, Observer, Traps, pia};

/// A slow loop is examined only after it has polled for this long. A tight loop has been detected
/// on the bus by then.
pub(super) const SETTLING_TIME: Cycles = Cycles(70_000);
/// A loop that runs silently for this long, five minutes at 1 MHz, is assumed to be endless.
const HORIZON: Cycles = Cycles(300_000_000);
/// A program that has not polled for this long has left its loop.
const MAX_ITERATION_CYCLES: Cycles = Cycles(30_000_000);
/// After an unclear result, the program is examined again at least this often.
const MAX_RETRY_DELAY: Cycles = Cycles(16_000_000);
/// The copy runs at full speed in stretches of this length.
const STRETCH: Cycles = Cycles(4_000_000);
/// A loop may poll in several places, and in an inner loop with an 8-bit counter.
const MAX_POLLS_PER_ITERATION: usize = 300;
/// This many iterations show which bytes a loop changes.
const SAMPLE_ITERATIONS: usize = 4;
/// A wait loop may update a counter or a random seed. One that changes more bytes is computing.
const MAX_COUNTER_BYTES: usize = 12;
/// Iterations are compared for this long, which lets a 16-bit counter in a tight loop wrap.
const COMPARING_TIME: Cycles = Cycles(3_000_000);

/// What a program that polls will do if no key comes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Prediction {
    /// It will poll for ever.
    Waits,
    /// It will have left its loop by this moment.
    Leaves(Cycles),
    /// It may be computing, and a key might stop it.
    Unclear,
}

/// Identifies a wait loop.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Loop {
    pc: Address,
    stack_pointer: u8,
    first_counter: Option<Address>,
}

/// The cached prediction, which is valid until the machine's next input or output.
#[derive(Default)]
pub(super) struct Lookahead {
    waits: bool,
    /// When the machine last had input or sent output.
    silent_since: Cycles,
    /// Checking again before this cycle would give the same result.
    next_check: Cycles,
    /// The counting loops that ran to the horizon, cached because finding that out is slow.
    endless_loops: Vec<Loop>,
}

impl Lookahead {
    /// Whether the program was found to wait, as of the last [`check`](Self::check).
    pub fn waits(&self) -> bool {
        self.waits
    }

    /// Discards the prediction, after the machine has had input or printed.
    pub fn note_activity(&mut self, now: Cycles) {
        self.waits = false;
        self.silent_since = now;
        self.next_check = now;
    }

    /// Finds out whether the program waits, unless that is known or it is not polling.
    pub fn check(&mut self, machine: &Machine) {
        let now = machine.cycles();
        let silence = now - self.silent_since;
        let polls_slowly = silence >= SETTLING_TIME && machine.last_poll() > self.silent_since;
        let polls = !machine.key_pending() && (machine.is_waiting() || polls_slowly);
        if self.waits || now < self.next_check || !polls {
            return;
        }
        match self.predict(machine) {
            Prediction::Waits => self.waits = true,
            Prediction::Leaves(moment) => self.next_check = moment,
            Prediction::Unclear => {
                self.next_check = now + silence.clamp(SETTLING_TIME, MAX_RETRY_DELAY)
            }
        }
    }

    fn predict(&mut self, machine: &Machine) -> Prediction {
        let mut trial = Trial::of(machine);
        // The first iteration may still include effects of the code before the loop.
        if !trial.polls_again() || !trial.polls_again() {
            return Prediction::Leaves(trial.now());
        }
        let first = trial.machine.clone();
        // Any key stops a BASIC program, even an endless one.
        let in_basic = BASIC_SOCKET.contains(first.pc());
        if in_basic && !reads_a_key_first(machine) {
            return Prediction::Unclear;
        }
        for _ in 0..SAMPLE_ITERATIONS {
            if let Some(prediction) = trial.compare_iteration(&first) {
                return prediction;
            }
        }

        let counters = changed_bytes(&first, &trial.machine);
        let only_counts = || counters.len() <= MAX_COUNTER_BYTES && reads_a_key_first(machine);
        if !machine.is_waiting() && !only_counts() {
            return Prediction::Unclear;
        }
        let this_loop = Loop {
            pc: first.pc(),
            stack_pointer: first.cpu().registers().s,
            first_counter: counters.first().copied(),
        };
        if self.endless_loops.contains(&this_loop) {
            return Prediction::Waits;
        }
        let prediction = trial.follow_to_horizon(&first);
        if prediction == Prediction::Waits {
            self.endless_loops.push(this_loop);
        }
        prediction
    }

    /// Clears the cache of known loops, after other code may have been loaded.
    pub fn clear_known_loops(&mut self) {
        self.endless_loops.clear();
    }
}

/// Whether the program would read a key before printing anything. A program that a key interrupts,
/// such as a BASIC one, prints a message first.
pub(super) fn reads_a_key_first(machine: &Machine) -> bool {
    let mut trial = Trial::of(machine);
    trial.machine.apply(&Input::Key(RETURN));
    // The program may poll a second time before it reads the key.
    for _ in 0..SAMPLE_ITERATIONS {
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
    /// It checks whether a key is ready.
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

    /// Runs to the program's next use of the PIA, if that comes within one iteration.
    fn next_access(&mut self) -> Option<Access> {
        let deadline = self.now() + MAX_ITERATION_CYCLES;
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
        let deadline = self.now() + MAX_ITERATION_CYCLES;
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
        for _ in 0..MAX_POLLS_PER_ITERATION {
            if !self.polls_again() {
                return false;
            }
            if self.machine.pc() == pc {
                return true;
            }
        }
        false
    }

    /// Runs one iteration, and returns a prediction if that decides it.
    fn compare_iteration(&mut self, first: &Machine) -> Option<Prediction> {
        if !self.polls_again_at(first.pc()) {
            return Some(Prediction::Leaves(self.now()));
        }
        let repeats = self.machine.cpu() == first.cpu()
            && self.machine.memory().bytes() == first.memory().bytes();
        repeats.then_some(Prediction::Waits)
    }

    /// Follows the loop that polled in `first` until it repeats, ends or reaches the horizon.
    fn follow_to_horizon(&mut self, first: &Machine) -> Prediction {
        while self.now() < first.cycles() + HORIZON {
            let is_late = self.now() >= first.cycles() + COMPARING_TIME;
            if is_late && !self.stays_silent() {
                return Prediction::Leaves(self.now());
            }
            if let Some(prediction) = self.compare_iteration(first) {
                return prediction;
            }
        }
        Prediction::Waits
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
