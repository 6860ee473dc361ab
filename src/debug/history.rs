//! The recent past, as checkpoints from which any moment is reached by replaying.

use std::collections::VecDeque;
use std::sync::Arc;

use super::probe::Probe;
use crate::krusader::tracked::TrackedMachine;
use crate::machine::{Cycles, Event, Input, Traps};

/// A step back replays at most this much, which takes a few milliseconds.
const INTERVAL: Cycles = Cycles(4_000_000);
/// This many checkpoints hold two minutes at 1 MHz, in a little over 2 MB.
const CHECKPOINTS: usize = 32;

/// A copy of the machine, and the inputs that it received until the next checkpoint.
#[derive(Clone)]
struct Checkpoint {
    start: TrackedMachine,
    inputs: Vec<(Cycles, Input)>,
}

impl Checkpoint {
    fn of(tracked: &TrackedMachine) -> Arc<Self> {
        Arc::new(Self { start: tracked.clone(), inputs: Vec::new() })
    }
}

/// A clone shares its checkpoints, so that another thread can search it.
#[derive(Clone)]
pub(crate) struct History {
    /// Oldest first, and never empty.
    checkpoints: VecDeque<Arc<Checkpoint>>,
    /// The inputs that a rewind has undone, oldest first. Stepping forward replays them.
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
        self.apply_due_inputs();
        event
    }

    pub fn run_to(&mut self, end: Cycles, traps: &Traps, mut probe: Option<&mut Probe>) {
        while self.now() < end {
            self.advance(end, traps, probe.as_deref_mut());
        }
    }

    fn apply_due_inputs(&mut self) {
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
        Self { checkpoints: VecDeque::from([Checkpoint::of(tracked)]), undone: VecDeque::new() }
    }

    /// Returns the time of each checkpoint, oldest first.
    pub fn starts(&self) -> impl DoubleEndedIterator<Item = Cycles> {
        self.checkpoints.iter().map(|checkpoint| checkpoint.start.machine.cycles())
    }

    pub fn earliest(&self) -> Cycles {
        self.starts().next().unwrap_or_default()
    }

    fn next_checkpoint(&self) -> Cycles {
        self.starts().next_back().unwrap_or_default() + INTERVAL
    }

    /// Returns the next moment at which [`update`](Self::update) has something to do.
    pub fn next_due(&self) -> Cycles {
        self.undone.front().map_or(Cycles(u64::MAX), |(at, _)| *at).min(self.next_checkpoint())
    }

    /// Takes a checkpoint if one is due, and replays the undone inputs that are due.
    pub fn update(&mut self, tracked: &mut TrackedMachine) {
        let now = tracked.machine.cycles();
        if now >= self.next_checkpoint() {
            if self.checkpoints.len() == CHECKPOINTS {
                self.checkpoints.pop_front();
            }
            self.checkpoints.push_back(Checkpoint::of(tracked));
        }
        while self.undone.front().is_some_and(|(at, _)| *at <= now)
            && let Some((_, input)) = self.undone.pop_front()
        {
            tracked.apply(&input);
            self.log(now, input);
        }
    }

    /// Logs a new input, which makes the undone inputs obsolete.
    pub fn record(&mut self, at: Cycles, input: Input) {
        self.discard_future();
        self.log(at, input);
    }

    /// Whether running forward would repeat inputs that a rewind has undone.
    pub fn has_future(&self) -> bool {
        !self.undone.is_empty()
    }

    pub fn discard_future(&mut self) {
        self.undone.clear();
    }

    fn log(&mut self, at: Cycles, input: Input) {
        if let Some(checkpoint) = self.checkpoints.back_mut() {
            Arc::make_mut(checkpoint).inputs.push((at, input));
        }
    }

    fn checkpoint_at(&self, moment: Cycles) -> usize {
        self.starts().filter(|&start| start <= moment).count().saturating_sub(1)
    }

    /// Returns a replay from the last checkpoint at or before `moment`.
    pub fn replay_before(&self, moment: Cycles) -> Replay<'_> {
        let index = self.checkpoint_at(moment);
        let inputs =
            self.checkpoints.range(index..).flat_map(|checkpoint| &checkpoint.inputs).collect();
        let mut replay = Replay { tracked: self.checkpoints[index].start.clone(), inputs };
        replay.apply_due_inputs();
        replay
    }

    /// Rewinds to `moment`. The inputs after it are replayed when the machine steps forward.
    pub fn rewind(&mut self, moment: Cycles) {
        let kept = self.checkpoint_at(moment) + 1;
        for checkpoint in self.checkpoints.range_mut(kept - 1..).rev() {
            let inputs = &mut Arc::make_mut(checkpoint).inputs;
            let given = inputs.partition_point(|(at, _)| *at <= moment);
            for input in inputs.drain(given..).rev() {
                self.undone.push_front(input);
            }
        }
        self.checkpoints.truncate(kept);
    }
}
