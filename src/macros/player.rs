//! Decides when each step of a macro is due. The session carries the steps out.

use std::fmt;
use std::path::{Path, PathBuf};

use super::{Beat, Entry, Macro, Step};
use crate::formats::{hex, plain_text};
use crate::machine::display::COLUMNS;
use crate::machine::{Cycles, Machine};

/// How long a `Wait` lasts unless it says otherwise, and how long other checks wait for rest.
pub(super) const DEFAULT_TIMEOUT: Cycles = Cycles(60_000_000);
/// How often a step that waits for something other than a key wait looks again.
const GLANCE: Cycles = Cycles(10_000);
/// How much of the reply to the last input is searched beside the screen.
const LONGEST_REPLY: usize = 1 << 16;
const NEVER: Cycles = Cycles(u64::MAX);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pace {
    /// With the recorded pauses.
    Recorded,
    /// As fast as the machine takes keys.
    Fast,
}

/// What the next step waits for, beside its moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Awaited {
    /// It waits for nothing else. A recording only checks that the program polls as it did.
    Moment,
    /// The program would take a key.
    KeyWanted,
    /// Nothing more can happen without a key.
    Rest,
}

/// Whether the machine is as the next step awaits it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Readiness {
    Busy,
    Ready,
    /// The processor has halted, or jumps to itself.
    Stuck,
}

/// What the session is to do next.
#[derive(Debug)]
pub(crate) enum Cue {
    Key(u8),
    /// Carry out this step. `recorded` tells a recorded step from a hand-written one.
    Step {
        step: Step,
        recorded: bool,
    },
    /// Run, and ask again at this moment or when anything happens.
    Run(Cycles),
    /// The machine no longer follows the recording, so the player now waits for it.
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
    /// The entry that was cued last, for naming it in a failure.
    cued: usize,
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
            cued: 0,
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

    /// `file:line` of the step that was cued last.
    pub fn place(&self) -> String {
        let line = self.entries.get(self.cued).map_or(1, |entry| entry.line);
        format!("{}:{line}", plain_text::name(&self.path))
    }

    pub fn failure(&self, cause: &str, machine: &Machine) -> MacroFailure {
        let excerpt =
            self.entries.get(self.cued).map(|entry| entry.excerpt.clone()).unwrap_or_default();
        MacroFailure {
            summary: format!("{}: {cause}", self.place()),
            excerpt,
            screen: machine.screen(),
        }
    }

    /// The moment up to which the macro itself asks the machine to run.
    pub fn scheduled_until(&self) -> Cycles {
        match self.entries.get(self.entry).map(|entry| &entry.step) {
            Some(Step::Sleep(time) | Step::Wait { limit: time, .. }) => self.entered + *time,
            _ => self.last_input + self.beat().map_or(Cycles(0), |beat| beat.after),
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

    pub fn hear(&mut self, printed: &str) {
        self.reply.push_str(printed);
        if self.reply.len() > 2 * LONGEST_REPLY {
            self.reply.drain(..self.reply.len() - LONGEST_REPLY);
        }
    }

    /// To be called when another machine, with another clock, has taken the place of the first.
    pub fn continue_from(&mut self, now: Cycles) {
        self.last_input = now;
        self.entered = now;
    }

    pub fn awaited(&self) -> Awaited {
        match self.entries.get(self.entry).map(|entry| &entry.step) {
            Some(Step::Expect(_) | Step::ExpectMemory(..)) => Awaited::Rest,
            None | Some(Step::Sleep(_) | Step::Wait { .. }) => Awaited::Moment,
            Some(_) if self.exact && self.beat().is_some() => Awaited::Moment,
            Some(_) => Awaited::KeyWanted,
        }
    }

    /// `readiness` answers what [`awaited`](Self::awaited) has asked.
    pub fn cue(&mut self, machine: &Machine, readiness: Readiness) -> Cue {
        let Some(entry) = self.entries.get(self.entry) else { return Cue::Finished };
        self.cued = self.entry;
        let now = machine.cycles();
        let resting = readiness != Readiness::Busy;
        let timeout = self.entered + DEFAULT_TIMEOUT;
        match &entry.step {
            Step::Keys(keys) => match keys.get(self.key) {
                Some(&code) => self.cue_key(code, machine, readiness),
                None => self.take_step(now),
            },
            Step::Sleep(time) if now < self.entered + *time => Cue::Run(self.entered + *time),
            Step::Wait { text, .. } if self.sees(text, machine) => self.take_step(now),
            Step::Wait { limit, .. } if now < self.entered + *limit => {
                Cue::Run((now + GLANCE).min(self.entered + *limit))
            }
            Step::Wait { text, limit } => {
                Cue::Failed(format!("{text:?} did not appear within {limit} cycles"))
            }
            Step::Sleep(_) | Step::Speed(_) | Step::Say(_) if entry.beats.is_empty() => {
                self.take_step(now)
            }
            Step::Expect(_) | Step::ExpectMemory(..) => {
                let is_final = resting || now >= timeout;
                match self.mismatch(&entry.step, machine) {
                    // A check may pass in a pause, but fails only once no more is to come.
                    None if is_final || machine.is_waiting() => self.take_step(now),
                    Some(mismatch) if is_final => Cue::Failed(mismatch),
                    _ => Cue::Run(timeout),
                }
            }
            Step::Screenshot(_) if resting || machine.is_waiting() || now >= timeout => {
                self.take_step(now)
            }
            Step::Screenshot(_) => Cue::Run(timeout),
            // The document can be changed whatever the machine is doing.
            Step::Edit { .. } | Step::Document(_) | Step::Saved(_) => self.cue_input(machine, true),
            _ => self.cue_input(machine, resting),
        }
    }

    /// Returns how the machine differs from what `check` expects.
    fn mismatch(&self, check: &Step, machine: &Machine) -> Option<String> {
        match check {
            Step::Expect(text) if !self.sees(text, machine) => {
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

    fn sees(&self, text: &str, machine: &Machine) -> bool {
        let screen: Vec<u8> = machine.display().rows().flatten().copied().collect();
        self.reply.contains(text) || String::from_utf8_lossy(&screen).contains(text)
    }

    /// Returns the recorded timing of the next input, unless its line was written or edited by hand.
    fn beat(&self) -> Option<Beat> {
        let Entry { step, beats, .. } = self.entries.get(self.entry)?;
        let inputs = if let Step::Keys(keys) = step { keys.len() } else { 1 };
        if beats.len() == inputs { beats.get(self.key).copied() } else { None }
    }

    fn cue_key(&mut self, code: u8, machine: &Machine, readiness: Readiness) -> Cue {
        let now = machine.cycles();
        let beat = self.beat();
        let due = beat.map_or(now, |beat| self.last_input + beat.after);
        let early = beat.is_some_and(|beat| beat.early);
        let is_ready = readiness == Readiness::Ready;
        let takes_it = !machine.key_pending() && (is_ready || early && now >= due);
        if now < due && (self.exact || self.pace == Pace::Recorded || !takes_it) {
            return Cue::Run(due);
        }
        if self.exact && (beat.is_none() || now > due || !takes_it) {
            self.exact = false;
            return Cue::Diverged;
        }
        if !takes_it {
            if readiness == Readiness::Stuck {
                let pc = machine.pc();
                return Cue::Failed(format!("the program has stopped at ${pc} and takes no keys"));
            }
            return Cue::Run(if early { now + GLANCE } else { NEVER });
        }
        self.note_input(now);
        self.key += 1;
        Cue::Key(code)
    }

    /// An input other than a key comes at its recorded moment, or once the machine is at rest.
    fn cue_input(&mut self, machine: &Machine, resting: bool) -> Cue {
        let now = machine.cycles();
        let beat = self.beat();
        let breaks_in = matches!(
            self.entries[self.entry].step,
            Step::Reset | Step::Power | Step::StartKrusader | Step::StartBasic
        );
        // A hand-written RESET must work on a program that never rests.
        let unrecorded = if breaks_in { GLANCE } else { DEFAULT_TIMEOUT };
        let due = beat.map_or(self.entered + unrecorded, |beat| self.last_input + beat.after);
        let keeps_time = beat.is_some() && (self.exact || self.pace == Pace::Recorded);
        if now < due && (keeps_time || !resting) {
            return Cue::Run(due);
        }
        if self.exact && (beat.is_none() || now > due) {
            self.exact = false;
            return Cue::Diverged;
        }
        // Out of step with the recording, only a RESET may cut into what the program is doing.
        if !self.exact
            && !resting
            && !breaks_in
            && now < self.entered + DEFAULT_TIMEOUT
            && !self.is_last()
        {
            return Cue::Run(self.entered + DEFAULT_TIMEOUT);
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

    fn take_step(&mut self, now: Cycles) -> Cue {
        let entry = &mut self.entries[self.entry];
        self.entry += 1;
        self.key = 0;
        self.entered = now;
        Cue::Step {
            step: std::mem::replace(&mut entry.step, Step::End),
            recorded: !entry.beats.is_empty(),
        }
    }
}
