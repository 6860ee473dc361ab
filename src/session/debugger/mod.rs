//! Breakpoints, names, steps and the profile, and the probe that serves them.

mod search;

use std::collections::HashSet;
use std::time::Duration;

use super::board::Board;
use super::document::Document;
use super::documents::Documents;
use super::language::LanguageId;
use super::language::krusader::tables;
use super::stop::StopReason;
use super::text::{Edit, Text};
use crate::debug::breakpoints::{Breakpoint, Trigger};
use crate::debug::disassembly::instruction_at;
use crate::debug::info::DebugInfo;
use crate::debug::names::Names;
use crate::debug::probe::Probe;
use crate::debug::profile::Profile;
use crate::debug::traffic::Traffic;
use crate::firmware::BASIC_SOCKET;
use crate::firmware::basic::{COLD_START, WARM_START};
use crate::krusader::symbols::Symbol;
use crate::krusader::tracked::RunOutcome;
use crate::machine::cassette;
use crate::machine::cpu::{JSR, STACK_PAGE};
use crate::machine::{Address, Cycles, Machine, Span};
use search::first_hit;

pub(crate) use search::{Rewind, RewindError, RewindPoint, Search};

/// How long the memory map shows an access.
const TRAFFIC_FADE_TIME: Duration = Duration::from_millis(400);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StepKind {
    Into,
    Over,
    Out,
    To(Address),
}

/// Where a multi-instruction step ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum StepGoal {
    /// At `address`, with the stack no deeper than `s`, so that recursion does not end it early.
    Reach { address: Address, s: u8 },
    /// After a return that takes the stack above `s`.
    Leave { s: u8 },
}

#[derive(Default)]
pub(crate) struct Debugger {
    breakpoints: Vec<Breakpoint>,
    info: DebugInfo,
    /// The language that `info` is of.
    language: LanguageId,
    labels_from_files: Vec<Symbol>,
    /// Whether the breakpoints or the labels have changed since the names were gathered.
    is_stale: bool,
    goal: Option<StepGoal>,
    profile: Option<Profile>,
    traffic: Traffic,
    /// It is reused, because a conditional watchpoint can end very many stretches.
    probe: Box<Probe>,
    /// How many more cycles are to be sampled for the memory map.
    sample: Cycles,
}

/// Names and breakpoints.
impl Debugger {
    /// Returns what is known of the code that the machine has.
    pub fn info(&self) -> &DebugInfo {
        &self.info
    }

    pub fn names(&self) -> &Names {
        &self.info.names
    }

    pub fn breakpoints(&self) -> &[Breakpoint] {
        &self.breakpoints
    }

    pub fn add_breakpoint(&mut self, breakpoint: Breakpoint) {
        self.breakpoints.push(breakpoint);
        self.is_stale = true;
    }

    pub fn remove_breakpoint(&mut self, index: usize) {
        if index < self.breakpoints.len() {
            self.breakpoints.remove(index);
        }
    }

    /// A label replaces an earlier one of its name.
    pub fn add_labels(&mut self, labels: &[Symbol]) {
        let replaced: HashSet<&String> = labels.iter().map(|label| &label.name).collect();
        self.labels_from_files.retain(|old| !replaced.contains(&old.name));
        self.labels_from_files.extend_from_slice(labels);
        self.is_stale = true;
    }

    /// Keeps each breakpoint on its line, after `edit` has changed the text `before` into that of
    /// `document`.
    pub(super) fn follow_edit(&mut self, before: &Text, edit: &Edit, document: &Document) {
        if !self.breakpoints.iter().any(Breakpoint::is_on_a_line) {
            return;
        }
        let [old, new] = [before, document.text()].map(|text| document.language().lines(text));
        for breakpoint in &mut self.breakpoints {
            if let Some(line) = breakpoint.line_in(&old).and_then(|number| old.get(number)) {
                let moved = document.text().line_at(edit.shift(before.line_start(line.line)));
                breakpoint.move_to_line(&new, new.number_from(moved));
            }
        }
    }

    pub(super) fn is_stale(&self, documents: &Documents) -> bool {
        self.is_stale || self.language != documents.active_language()
    }

    /// Reads the debug information again, and resolves the breakpoints. Those on lines follow the
    /// text, so they keep their addresses while the machine's code is that of an older text.
    pub(super) fn refresh(&mut self, board: &Board, documents: &Documents) {
        self.is_stale = false;
        let origins = documents.origins(board);
        self.info = tables::debug_info(board.tracked(), &origins, &self.labels_from_files);
        self.language = documents.active_language();
        if self.language == LanguageId::Standard {
            let loaded =
                documents.loaded_build().map(|build| build.debug_info.clone()).unwrap_or_default();
            let names = loaded.names.with_firmware_of(&self.info.names, &self.labels_from_files);
            self.info = DebugInfo { names, ..loaded };
        }
        let is_assembly_stale = documents.is_assembly_stale(board);
        for breakpoint in &mut self.breakpoints {
            if !(is_assembly_stale && breakpoint.is_on_a_line()) {
                breakpoint.resolve(&self.info);
            }
        }
    }

    /// Returns the addresses at which [`check_breakpoints`](Self::check_breakpoints) may stop.
    pub fn breaks(&self, board: &Board) -> Vec<Address> {
        let mut addresses = Vec::new();
        for breakpoint in self.breakpoints.iter().filter(|it| !it.is_watchpoint()) {
            addresses.extend(breakpoint.spans.iter().map(|span| span.first));
        }
        if let Some(StepGoal::Reach { address, .. }) = self.goal {
            addresses.push(address);
        }
        if board.is_socket_empty() {
            addresses.extend([COLD_START, WARM_START]);
        }
        addresses
    }

    /// Returns the reason to stop after a write into the source at `address`, unless the firmware
    /// has made it.
    pub fn check_source_write(board: &Board, address: Address) -> Option<StopReason> {
        let machine = board.machine();
        let is_reading_tape = machine.cassette().is_some() && cassette::ROM.contains(machine.pc());
        let is_firmware = machine.pc() >= BASIC_SOCKET.first
            || is_reading_tape
            || board.tracked().is_in_krusader();
        (!is_firmware).then_some(StopReason::SourceWrite(address))
    }

    /// Returns the reason to stop if the next instruction would crash the program.
    pub fn check_crash(board: &Board) -> Option<StopReason> {
        let pc = board.machine().pc();
        if board.is_at_unhandled_brk() {
            return Some(StopReason::UnhandledBrk);
        }
        let enters_basic = pc == COLD_START || pc == WARM_START;
        (enters_basic && board.is_socket_empty()).then_some(StopReason::EmptySocket)
    }

    /// Returns the breakpoint or the end of a step that is at the next instruction.
    pub fn check_breakpoints(&self, board: &Board) -> Option<StopReason> {
        let machine = board.machine();
        let pc = machine.pc();
        if !board.traps().is_marked(pc) {
            return None;
        }
        if let Some(hit) = self.hit(machine, &[(Trigger::Execute, pc)]) {
            return Some(hit);
        }
        let Some(StepGoal::Reach { address, s }) = self.goal else { return None };
        (address == pc && machine.cpu().registers().s >= s).then_some(StopReason::TargetReached)
    }

    fn hit(&self, machine: &Machine, accesses: &[(Trigger, Address)]) -> Option<StopReason> {
        first_hit(&self.breakpoints, self.names(), machine, accesses)
    }
}

/// Stepping and rewinding.
impl Debugger {
    /// Sets where the step ends. Returns false if it is a single instruction.
    pub fn begin_step(&mut self, kind: StepKind, machine: &Machine) -> bool {
        let pc = machine.pc();
        let s = machine.cpu().registers().s;
        self.goal = match kind {
            StepKind::Over if machine.peek(pc) == JSR => {
                Some(StepGoal::Reach { address: pc + 3, s })
            }
            StepKind::Into | StepKind::Over => None,
            StepKind::Out => Some(StepGoal::Leave { s }),
            StepKind::To(address) => Some(StepGoal::Reach { address, s: 0 }),
        };
        self.goal.is_some()
    }

    pub fn end_step(&mut self) {
        self.goal = None;
    }

    /// Prepares a search of the board's past. Only the workstation has one.
    pub fn search(&self, board: &Board) -> Result<Search, RewindError> {
        Ok(Search {
            history: board.history().ok_or(RewindError::Earliest)?.clone(),
            traps: board.traps().clone(),
            present: board.tracked().clone(),
            breakpoints: self.breakpoints.clone(),
            names: self.names().clone(),
            profile: self.profile.clone(),
        })
    }
}

/// Profiling and running under the probe.
impl Debugger {
    /// Returns the profile of the last `R`, or of everything while there has been none.
    pub fn profile(&self) -> Option<&Profile> {
        self.profile.as_ref()
    }

    pub fn set_profile(&mut self, profile: Option<Profile>) {
        self.profile = profile;
    }

    pub fn traffic(&self) -> &Traffic {
        &self.traffic
    }

    /// Fades the traffic by `elapsed`, and samples the next `sample` cycles.
    pub fn sample_traffic(&mut self, elapsed: Duration, sample: Cycles) {
        self.traffic.fade((255.0 * elapsed.div_duration_f64(TRAFFIC_FADE_TIME)).ceil() as u8);
        self.sample = sample;
    }

    /// Runs a stretch of `board`. Also returns a watchpoint or the end of a step, if it met one.
    pub fn run(&mut self, board: &mut Board, deadline: Cycles) -> (RunOutcome, Option<StopReason>) {
        let start_of_run = |board: &Board| board.tracked().run.map(|run| run.start);
        let run_before = start_of_run(board);
        let result = if self.needs_probe(board) {
            self.run_probed(board, deadline)
        } else {
            (board.run(deadline, None), None)
        };
        if start_of_run(board) != run_before && self.profile.is_some() {
            self.profile = Some(Profile::default());
        }
        result
    }

    /// Without the probe the machine runs faster.
    fn needs_probe(&self, board: &Board) -> bool {
        self.breakpoints.iter().any(Breakpoint::is_watchpoint)
            || matches!(self.goal, Some(StepGoal::Leave { .. }))
            || self.profile.is_some() && is_profiled(board)
            || self.sample > Cycles(0)
    }

    fn run_probed(
        &mut self,
        board: &mut Board,
        deadline: Cycles,
    ) -> (RunOutcome, Option<StopReason>) {
        let start = board.now();
        let is_sampling = self.sample > Cycles(0);
        let stack = self.goal.and_then(StepGoal::stack_above);
        let probe = &mut *self.probe;
        probe.watch(&self.breakpoints, stack);
        if is_profiled(board) {
            probe.profile = self.profile.take();
        }
        probe.traffic = self.traffic.clone();
        let deadline = if is_sampling { deadline.min(start + self.sample) } else { deadline };
        let outcome = board.run(deadline, Some(probe));

        let hits = probe.take_hits();
        let last_hit = probe.last_hit;
        if let Some(profile) = probe.profile.take() {
            self.profile = Some(profile);
        }
        if is_sampling {
            self.traffic = probe.traffic.clone();
            self.sample = self.sample - (board.now() - start);
        }
        let is_pull = |&(trigger, address): &(Trigger, Address)| {
            trigger == Trigger::Read && stack.is_some_and(|stack| stack.contains(address))
        };
        let mut stop = self.hit(board.machine(), &hits);
        if stop.is_none()
            && hits.iter().any(is_pull)
            && let Some((address, _)) = last_hit
        {
            stop = self.check_return(board.machine(), address);
        }
        (outcome, stop)
    }

    /// The instruction at `address` has read the stack above the routine that is being left.
    fn check_return(&mut self, machine: &Machine, address: Address) -> Option<StopReason> {
        if matches!(instruction_at(machine, address).mnemonic, "rts" | "rti") {
            return Some(StopReason::TargetReached);
        }
        if let Some(StepGoal::Leave { s }) = &mut self.goal {
            *s = machine.cpu().registers().s.max(*s);
        }
        None
    }
}

/// Whether the cycles that come next belong in the profile.
fn is_profiled(board: &Board) -> bool {
    match board.tracked().run {
        Some(run) => run.end.is_none(),
        None => !board.is_workstation(),
    }
}

impl StepGoal {
    /// Returns the part of the stack that a return from the routine will read.
    fn stack_above(self) -> Option<Span> {
        let Self::Leave { s } = self else { return None };
        Span::sized(Address(STACK_PAGE + u16::from(s) + 1), usize::from(!s))
    }
}
