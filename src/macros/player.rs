//! Decides when each step of a macro is due. The session carries the steps out.

use std::path::{Path, PathBuf};

use super::checks::Subject;
use super::failure::{Cause, MacroLine};
use super::{Entry, Macro, Step, Timing};
use crate::machine::{Cycles, Machine};

/// How long a `Wait` lasts unless it says otherwise, and how long other checks wait for rest.
pub(super) const DEFAULT_TIMEOUT: Cycles = Cycles(60_000_000);
/// How often a condition is checked again, if no event of the machine announces it.
const POLL_INTERVAL: Cycles = Cycles(10_000);
/// How much of the output since the last input is searched, in addition to the screen.
const MAX_REPLY_LENGTH: usize = 1 << 16;
const NEVER: Cycles = Cycles(u64::MAX);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pace {
    /// With the recorded pauses.
    Recorded,
    /// As fast as the machine takes keys.
    Fast,
}

/// What the next step waits for, in addition to its scheduled time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Awaited {
    /// Only the time. A replay merely checks that the program polls as it did when recorded.
    Moment,
    /// The program must be ready to take a key.
    KeyWanted,
    /// The program must be unable to go on without a key.
    Rest,
}

/// Whether the machine meets the condition that the next step awaits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Readiness {
    Busy,
    Ready,
    /// The processor has halted, or jumps to itself.
    Stuck,
}

/// What the session is to do next.
#[derive(Debug)]
pub(crate) enum NextAction {
    Key(u8),
    /// Carry out this step. `recorded` tells a recorded step from a hand-written one.
    Step {
        step: Step,
        recorded: bool,
    },
    /// Run the machine, and ask again at this time or after any event.
    Run(Cycles),
    /// The machine has diverged from the recording, so the player stops replaying by cycle.
    Diverged,
    Failed(Cause),
    Finished,
}

pub(crate) struct Player {
    path: PathBuf,
    entries: Vec<Entry>,
    pace: Pace,
    /// Whether each input is given at its recorded cycle.
    exact: bool,
    entry: usize,
    key: usize,
    /// The index of the first entry, from the current one on, that is not part of a set-up.
    setup_end: usize,
    /// The index of the entry that was started last, for naming it in a failure.
    last_started: usize,
    last_input: Cycles,
    /// When the current entry became the current one.
    entered: Cycles,
    reply: String,
}

impl Player {
    pub fn new(script: Macro, pace: Pace, exact: bool, now: Cycles) -> Self {
        let Macro { path, entries, .. } = script;
        Self {
            path,
            setup_end: end_of_setup(&entries, 0),
            entries,
            pace,
            exact,
            entry: 0,
            key: 0,
            last_started: 0,
            last_input: now,
            entered: now,
            reply: String::new(),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn pace(&self) -> Pace {
        self.pace
    }

    pub fn is_exact(&self) -> bool {
        self.exact
    }

    pub fn stop_being_exact(&mut self) {
        self.exact = false;
    }

    /// Returns how far the macro has got, from 0 to 1.
    pub fn progress(&self) -> f64 {
        self.entry as f64 / self.entries.len().max(1) as f64
    }

    /// Returns the line of the step that was started last.
    pub fn line(&self) -> MacroLine {
        match self.entries.get(self.last_started) {
            Some(entry) => entry.line_in(&self.path),
            None => MacroLine { path: self.path.clone(), number: 1, excerpt: String::new() },
        }
    }

    pub fn step(&self) -> Option<&Step> {
        self.entries.get(self.entry).map(|entry| &entry.step)
    }

    /// Returns the index of the next step, if it was written by hand and has not begun.
    pub fn unstarted_step(&self) -> Option<usize> {
        let entry = self.entries.get(self.entry)?;
        (self.key == 0 && entry.timings.is_empty()).then_some(self.entry)
    }

    /// Returns the coming steps that type or set something, and the one after them that they set up.
    pub fn setup(&self) -> &[Entry] {
        &self.entries[self.entry..self.entries.len().min(self.setup_end + 1)]
    }

    /// Makes the next step the one that a failure names.
    pub fn begin_step(&mut self) {
        self.last_started = self.entry;
    }

    /// Passes over the next step if it types, and returns its keys.
    pub fn take_keys(&mut self, now: Cycles) -> Vec<u8> {
        let Some(Step::Keys(keys)) = self.step().cloned() else { return Vec::new() };
        self.take_step(now);
        keys
    }

    /// Returns the time up to which the macro itself needs the machine to run.
    pub fn scheduled_until(&self) -> Cycles {
        match self.entries.get(self.entry).map(|entry| &entry.step) {
            Some(Step::Sleep(time) | Step::Wait { limit: time, .. }) => self.entered + *time,
            _ => self.last_input + self.timing().map_or(Cycles(0), |timing| timing.after),
        }
    }

    /// Whether a step still to come loads `content` as the file `file`, or has saved it.
    pub fn loads_later(&self, file: &str, content: &[u8]) -> bool {
        self.entries[self.entry..].iter().any(|entry| match &entry.step {
            Step::Load { name, copy: Some(copy) } => name == file && copy == content,
            Step::Saved(checksum) => *checksum == crc32fast::hash(content),
            _ => false,
        })
    }

    pub fn note_output(&mut self, printed: &str) {
        self.reply.push_str(printed);
        if self.reply.len() > 2 * MAX_REPLY_LENGTH {
            self.reply.drain(..self.reply.len() - MAX_REPLY_LENGTH);
        }
    }

    /// Restarts the timing at `now`, after the machine was replaced by one with another clock.
    pub fn continue_from(&mut self, now: Cycles) {
        self.last_input = now;
        self.entered = now;
    }

    pub fn awaited(&self) -> Awaited {
        match self.entries.get(self.entry).map(|entry| &entry.step) {
            Some(Step::Expect(_) | Step::ExpectMemory(..) | Step::ExpectValues(_)) => Awaited::Rest,
            None | Some(Step::Sleep(_) | Step::Wait { .. }) => Awaited::Moment,
            Some(_) if self.exact && self.timing().is_some() => Awaited::Moment,
            Some(_) => Awaited::KeyWanted,
        }
    }

    /// Returns what to do next. `readiness` says whether [`awaited`](Self::awaited) is met.
    pub fn next_action(&mut self, subject: Subject, readiness: Readiness) -> NextAction {
        let machine = subject.machine;
        let Some(entry) = self.entries.get(self.entry) else { return NextAction::Finished };
        self.last_started = self.entry;
        let now = machine.cycles();
        let resting = readiness != Readiness::Busy;
        let timeout = self.entered + DEFAULT_TIMEOUT;
        match &entry.step {
            Step::Keys(keys) => match keys.get(self.key) {
                Some(&code) => self.next_for_key(code, machine, readiness),
                None => self.take_step(now),
            },
            Step::Sleep(time) if now < self.entered + *time => {
                NextAction::Run(self.entered + *time)
            }
            Step::Wait { text, .. } if self.is_shown(text, machine) => self.take_step(now),
            Step::Wait { limit, .. } if now < self.entered + *limit => {
                NextAction::Run((now + POLL_INTERVAL).min(self.entered + *limit))
            }
            Step::Wait { text, limit } => {
                NextAction::Failed(Cause::TextLate { text: text.clone(), limit: *limit })
            }
            Step::Sleep(_) | Step::Speed(_) | Step::Say(_) if entry.timings.is_empty() => {
                self.take_step(now)
            }
            Step::Expect(_) | Step::ExpectMemory(..) | Step::ExpectValues(_) => {
                let is_final = resting || now >= timeout;
                match self.check(&entry.step, subject) {
                    // A check may pass whenever the program polls, but fails only when no output
                    // can follow.
                    Ok(()) if is_final || machine.is_waiting() => self.take_step(now),
                    Err(cause) if is_final => NextAction::Failed(cause),
                    _ => NextAction::Run(timeout),
                }
            }
            Step::Screenshot(_) if resting || machine.is_waiting() || now >= timeout => {
                self.take_step(now)
            }
            Step::Screenshot(_) => NextAction::Run(timeout),
            // The document can be changed whatever the machine is doing.
            Step::Edit { .. } | Step::Document(_) | Step::Saved(_) => {
                self.next_for_input(machine, true)
            }
            _ => self.next_for_input(machine, resting),
        }
    }

    fn check(&self, step: &Step, subject: Subject) -> Result<(), Cause> {
        match step {
            Step::Expect(text) if !self.is_shown(text, subject.machine) => {
                Err(Cause::TextMissing(text.clone()))
            }
            Step::ExpectMemory(place, bytes) => subject.check_memory(place, bytes),
            Step::ExpectValues(comparisons) => subject.check_values(comparisons),
            _ => Ok(()),
        }
    }

    fn is_shown(&self, text: &str, machine: &Machine) -> bool {
        let screen: Vec<u8> = machine.display().rows().flatten().copied().collect();
        self.reply.contains(text) || String::from_utf8_lossy(&screen).contains(text)
    }

    /// Returns the recorded timing of the next input, unless its line was written or edited by hand.
    fn timing(&self) -> Option<Timing> {
        let Entry { step, timings, .. } = self.entries.get(self.entry)?;
        let inputs = if let Step::Keys(keys) = step { keys.len() } else { 1 };
        if timings.len() == inputs { timings.get(self.key).copied() } else { None }
    }

    fn next_for_key(&mut self, code: u8, machine: &Machine, readiness: Readiness) -> NextAction {
        let now = machine.cycles();
        let timing = self.timing();
        let due = timing.map_or(now, |timing| self.last_input + timing.after);
        let early = timing.is_some_and(|timing| timing.early);
        let is_ready = readiness == Readiness::Ready;
        let accepts_key = !machine.key_pending() && (is_ready || early && now >= due);
        if now < due && (self.exact || self.pace == Pace::Recorded || !accepts_key) {
            return NextAction::Run(due);
        }
        if self.exact && (timing.is_none() || now > due || !accepts_key) {
            self.exact = false;
            return NextAction::Diverged;
        }
        if !accepts_key {
            if readiness == Readiness::Stuck {
                return NextAction::Failed(Cause::TakesNoKeys(machine.pc()));
            }
            return NextAction::Run(if early { now + POLL_INTERVAL } else { NEVER });
        }
        self.note_input(now);
        self.key += 1;
        NextAction::Key(code)
    }

    /// Schedules an input other than a key: at its recorded time, or once the machine is at rest.
    fn next_for_input(&mut self, machine: &Machine, resting: bool) -> NextAction {
        let now = machine.cycles();
        let timing = self.timing();
        let interrupts = matches!(
            self.entries[self.entry].step,
            Step::Reset | Step::Power | Step::StartKrusader | Step::StartBasic
        );
        // A hand-written RESET must work on a program that never rests.
        let unrecorded = if interrupts { POLL_INTERVAL } else { DEFAULT_TIMEOUT };
        let due = timing.map_or(self.entered + unrecorded, |timing| self.last_input + timing.after);
        let keeps_time = timing.is_some() && (self.exact || self.pace == Pace::Recorded);
        if now < due && (keeps_time || !resting) {
            return NextAction::Run(due);
        }
        if self.exact && (timing.is_none() || now > due) {
            self.exact = false;
            return NextAction::Diverged;
        }
        // When the replay is not exact, only a step such as RESET may interrupt the program.
        if !self.exact
            && !resting
            && !interrupts
            && now < self.entered + DEFAULT_TIMEOUT
            && !self.is_last()
        {
            return NextAction::Run(self.entered + DEFAULT_TIMEOUT);
        }
        self.note_input(now);
        self.take_step(now)
    }

    fn is_last(&self) -> bool {
        self.entries[self.entry].step == Step::End
    }

    fn note_input(&mut self, now: Cycles) {
        self.last_input = now;
        self.reply.clear();
    }

    fn take_step(&mut self, now: Cycles) -> NextAction {
        if self.entry == self.setup_end {
            self.setup_end = end_of_setup(&self.entries, self.entry + 1);
        }
        let entry = &mut self.entries[self.entry];
        self.entry += 1;
        self.key = 0;
        self.entered = now;
        NextAction::Step {
            step: std::mem::replace(&mut entry.step, Step::End),
            recorded: !entry.timings.is_empty(),
        }
    }
}

fn end_of_setup(entries: &[Entry], from: usize) -> usize {
    let is_setup = |it: &&Entry| matches!(it.step, Step::Keys(_) | Step::Poke(..) | Step::Set(_));
    from + entries[from..].iter().take_while(is_setup).count()
}
