//! The recent past, as checkpoints from which any moment is reached by replaying.

use std::collections::VecDeque;

use super::probe::Probe;
use crate::krusader::tracked::TrackedMachine;
use crate::machine::{Cycles, Event, Input, Traps};

/// A step back replays at most this much, which takes a few milliseconds.
const INTERVAL: Cycles = Cycles(4_000_000);
/// Two minutes at 1 MHz, in a little over 2 MB.
const CHECKPOINTS: usize = 32;

/// A copy of the machine, and the inputs that it had until the next.
struct Checkpoint {
    start: TrackedMachine,
    inputs: Vec<(Cycles, Input)>,
}

pub(crate) struct History {
    /// Oldest first, and never empty.
    checkpoints: VecDeque<Checkpoint>,
    /// Inputs that a rewind has undone, soonest first. Stepping forward gives them again.
    undone: VecDeque<(Cycles, Input)>,
}

/// A replay of the past. At each moment, its machine has had all the inputs of that moment.
pub(crate) struct Replay<'a> {
    pub tracked: TrackedMachine,
    inputs: VecDeque<&'a (Cycles, Input)>,
}

impl Replay<'_> {
    pub fn now(&self) -> Cycles {
        self.tracked.machine.cycles()
    }

    /// Runs towards `end` until something happens.
    pub fn advance(&mut self, end: Cycles, traps: &Traps, mut probe: Option<&mut Probe>) -> Event {
        let until = self.inputs.front().map_or(end, |(at, _)| end.min(*at));
        let event = self.tracked.run(until, traps, probe.as_deref_mut()).event;
        if event == Event::Loop {
            self.tracked.skip_loop(until, traps, probe);
        }
        self.give_inputs();
        event
    }

    pub fn run_to(&mut self, end: Cycles, traps: &Traps, mut probe: Option<&mut Probe>) {
        while self.now() < end {
            self.advance(end, traps, probe.as_deref_mut());
        }
    }

    fn give_inputs(&mut self) {
        while let Some((at, input)) = self.inputs.front()
            && *at <= self.now()
        {
            self.tracked.apply(input);
            self.inputs.pop_front();
        }
        self.tracked.machine.take_printout();
    }
}

impl History {
    pub fn starting_at(tracked: &TrackedMachine) -> Self {
        let first = Checkpoint { start: tracked.clone(), inputs: Vec::new() };
        Self { checkpoints: VecDeque::from([first]), undone: VecDeque::new() }
    }

    /// When each checkpoint was taken, oldest first.
    pub fn starts(&self) -> impl DoubleEndedIterator<Item = Cycles> {
        self.checkpoints.iter().map(|checkpoint| checkpoint.start.machine.cycles())
    }

    pub fn earliest(&self) -> Cycles {
        self.starts().next().unwrap_or_default()
    }

    fn next_checkpoint(&self) -> Cycles {
        self.starts().next_back().unwrap_or_default() + INTERVAL
    }

    /// The next moment at which [`keep_up`](Self::keep_up) has something to do.
    pub fn next_due(&self) -> Cycles {
        self.undone.front().map_or(Cycles(u64::MAX), |(at, _)| *at).min(self.next_checkpoint())
    }

    /// Takes a checkpoint if one is due, and gives the undone inputs whose moment has come again.
    pub fn keep_up(&mut self, tracked: &mut TrackedMachine) {
        let now = tracked.machine.cycles();
        if now >= self.next_checkpoint() {
            if self.checkpoints.len() == CHECKPOINTS {
                self.checkpoints.pop_front();
            }
            self.checkpoints.push_back(Checkpoint { start: tracked.clone(), inputs: Vec::new() });
        }
        while self.undone.front().is_some_and(|(at, _)| *at <= now)
            && let Some((_, input)) = self.undone.pop_front()
        {
            tracked.apply(&input);
            self.log(now, input);
        }
    }

    /// A new input starts a new future.
    pub fn record(&mut self, at: Cycles, input: Input) {
        self.forget_future();
        self.log(at, input);
    }

    pub fn forget_future(&mut self) {
        self.undone.clear();
    }

    fn log(&mut self, at: Cycles, input: Input) {
        if let Some(checkpoint) = self.checkpoints.back_mut() {
            checkpoint.inputs.push((at, input));
        }
    }

    fn checkpoint_at(&self, moment: Cycles) -> usize {
        self.starts().filter(|&start| start <= moment).count().saturating_sub(1)
    }

    /// A replay from the last checkpoint at or before `moment`.
    pub fn replay_before(&self, moment: Cycles) -> Replay<'_> {
        let index = self.checkpoint_at(moment);
        let inputs =
            self.checkpoints.range(index..).flat_map(|checkpoint| &checkpoint.inputs).collect();
        let mut replay = Replay { tracked: self.checkpoints[index].start.clone(), inputs };
        replay.give_inputs();
        replay
    }

    /// The machine as it was at `moment`, which becomes the present.
    pub fn rewind(&mut self, moment: Cycles, traps: &Traps) -> TrackedMachine {
        let mut replay = self.replay_before(moment);
        replay.run_to(moment, traps, None);
        let tracked = replay.tracked;
        let kept = self.checkpoint_at(moment) + 1;
        for checkpoint in self.checkpoints.iter_mut().rev() {
            let still_given =
                checkpoint.inputs.partition_point(|(at, _)| *at <= tracked.machine.cycles());
            for input in checkpoint.inputs.drain(still_given..).rev() {
                self.undone.push_front(input);
            }
        }
        self.checkpoints.truncate(kept);
        tracked
    }
}
