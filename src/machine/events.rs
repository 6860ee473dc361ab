//! The reasons for which a run stops, and the interface for observing one.

use std::ops::ControlFlow;

use super::cpu::Completed;
use super::units::{Address, Cycles};

/// Why a run stopped. It always stops between two instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    Deadline,
    /// The program has just been detected waiting for a key.
    Waiting,
    /// An instruction jumped to itself.
    Loop,
    Halt,
    /// The next instruction is a `BRK`, or at a marked address.
    Trap,
    GuardedWrite(Address),
    /// A `JMP` or `JSR` has led to a watched address.
    WatchedJump,
    /// The last instruction read a watched address, where no chip answers.
    EmptyRead(Address),
    /// The observer asked for the stop.
    Observed,
}

/// Watches a run without changing it. Discarded reads and program fetches are not shown.
pub(crate) trait Observer {
    fn read(&mut self, _address: Address) {}

    /// `changes` is false if the byte already had the value.
    fn wrote(&mut self, _address: Address, _changes: bool) {}

    /// An instruction has ended. Returns whether it needs [`inspect`](Self::inspect).
    fn completed(&mut self, _instruction: Completed) -> bool {
        false
    }

    /// Does the rare work for the instruction at `address`, which took `cycles` and leads to `next`.
    /// Unlike the other methods, it is not inlined into each opcode's function.
    fn inspect(&mut self, _address: Address, _next: Address, _cycles: Cycles) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// The instruction at `address` has ended, and took `cycles`.
    fn executed(&mut self, _address: Address, _cycles: Cycles) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Reports skipped laps of an idle loop, in which the instruction at `address` took `cycles`.
    fn repeated(&mut self, _address: Address, _cycles: Cycles) {}
}

/// The observer for a run that nobody watches.
impl Observer for () {}
