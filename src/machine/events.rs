//! What a run of the machine can show to the outside, and why it ends.

use std::ops::ControlFlow;

use super::units::{Address, Cycles};

/// Why a run stopped. It always stops between two instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    Deadline,
    /// The program has just been found to wait for a key.
    Waiting,
    /// An instruction jumped to itself.
    Loop,
    Halt,
    /// The next instruction is a `BRK`, or at a marked address.
    Trap,
    GuardedWrite(Address),
    /// The observer asked for the stop.
    Observed,
}

/// Watches a run without changing it. Discarded reads and program fetches are not shown.
pub(crate) trait Observer {
    fn read(&mut self, _address: Address) {}

    /// `changes` is false if the byte already had the value.
    fn wrote(&mut self, _address: Address, _changes: bool) {}

    /// The instruction at `address` has ended, and took `cycles`.
    fn executed(&mut self, _address: Address, _cycles: Cycles) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Laps like the one just seen were skipped. In them the instruction at `address` took `cycles`.
    fn repeated(&mut self, _address: Address, _cycles: Cycles) {}
}

/// Sees nothing.
impl Observer for () {}
