//! Decides when each step of a macro is due. The session carries the steps out.

use std::fmt;
use std::path::{Path, PathBuf};

use super::{Entry, Macro, Step, Timing};
use crate::formats::{hex, plain_text};
use crate::machine::display::COLUMNS;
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
    Failed(String),
    Finished,
}

/// A step that could not be carried out, or a check that did not hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct MacroFailure {
    /// `file:line: what went wrong`
    pub summary: String,
    excerpt: String,
    screen: String,
}

impl fmt::Display for MacroFailure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let edge = format!("+{}+", "-".repeat(COLUMNS));
        writeln!(f, "{}\n    {}\n{edge}", self.summary, self.excerpt)?;
        self.screen.trim_end().lines().try_for_each(|row| writeln!(f, "|{row:COLUMNS$}|"))?;
        f.write_str(&edge)
    }
}

pub(crate) struct Player {
    path: PathBuf,
    entries: Vec<Entry>,
    pace: Pace,
    /// Whether each input is given at its recorded cycle.
    exact: bool,
    entry: usize,
    key: usize,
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

    /// Returns `file:line` of the step that was started last.
    pub fn place(&self) -> String {
        let line = self.entries.get(self.last_started).map_or(1, |entry| entry.line);
        format!("{}:{line}", plain_text::name(&self.path))
    }

    pub fn failure(&self, cause: &str, machine: &Machine) -> MacroFailure {
        let excerpt = self
            .entries
            .get(self.last_started)
            .map(|entry| entry.excerpt.clone())
            .unwrap_or_default();
        MacroFailure {
            summary: format!("{}: {cause}", self.place()),
            excerpt,
            screen: machine.screen(),
        }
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
            Some(Step::Expect(_) | Step::ExpectMemory(..)) => Awaited::Rest,
            None | Some(Step::Sleep(_) | Step::Wait { .. }) => Awaited::Moment,
            Some(_) if self.exact && self.timing().is_some() => Awaited::Moment,
            Some(_) => Awaited::KeyWanted,
        }
    }

    /// Returns what to do next. `readiness` says whether [`awaited`](Self::awaited) is met.
    pub fn next_action(&mut self, machine: &Machine, readiness: Readiness) -> NextAction {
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
                NextAction::Failed(format!("{text:?} did not appear within {limit} cycles"))
            }
            Step::Sleep(_) | Step::Speed(_) | Step::Say(_) if entry.timings.is_empty() => {
                self.take_step(now)
            }
            Step::Expect(_) | Step::ExpectMemory(..) => {
                let is_final = resting || now >= timeout;
                match self.mismatch(&entry.step, machine) {
                    // A check may pass whenever the program polls, but fails only when no output
                    // can follow.
                    None if is_final || machine.is_waiting() => self.take_step(now),
                    Some(mismatch) if is_final => NextAction::Failed(mismatch),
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

    /// Returns how the machine differs from what `check` expects.
    fn mismatch(&self, check: &Step, machine: &Machine) -> Option<String> {
        match check {
            Step::Expect(text) if !self.is_shown(text, machine) => {
                Some(format!("expected {text:?} on the screen"))
            }
            Step::ExpectMemory(address, bytes) => {
                let found: Vec<u8> =
                    (0..bytes.len()).map(|offset| machine.peek(*address + offset as u16)).collect();
                (found != *bytes).then(|| {
                    format!("expected {} at ${address}, found {}", hex(bytes), hex(&found))
                })
            }
            _ => None,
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
                let pc = machine.pc();
                return NextAction::Failed(format!(
                    "the program has stopped at ${pc} and takes no keys"
                ));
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
