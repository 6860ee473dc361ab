//! Breakpoints, watches, steps, the profile and the checks, and the probe that serves them.

mod breakpoint_list;
mod checker;
mod external;
mod program_info;
mod search;
mod stepping;

use std::io;
use std::ops::ControlFlow;
use std::time::Duration;

use super::board::Board;
use super::document::Document;
use super::documents::Documents;
use super::open_document::CodeState;
use super::stop::StopReason;
use crate::debug::breakpoints::{Breakpoint, BreakpointError, Trigger};
use crate::debug::checks::Finding;
use crate::debug::coverage::{Coverage, CoverageRecorder};
use crate::debug::info::DebugInfo;
use crate::debug::line_reference::NumberedText;
use crate::debug::names::Names;
use crate::debug::probe::Probe;
use crate::debug::profile::Profile;
use crate::debug::trace::Trace;
use crate::debug::traffic::Traffic;
use crate::debug::watches::Watch;
use crate::firmware::BASIC_SOCKET;
use crate::firmware::basic::{COLD_START, WARM_START};
use crate::krusader::symbols::Symbol;
use crate::krusader::tracked::RunOutcome;
use crate::machine::{Address, Cycles, Machine, cassette};
use breakpoint_list::BreakpointList;
use checker::Checker;
use program_info::ProgramInfo;
use stepping::Goal;

pub(crate) use checker::StartKind;
pub(crate) use external::ExternalProgram;
pub(crate) use search::{Rewind, RewindError, RewindPoint, Search};
pub(crate) use stepping::{LineStep, StepKind};

/// How long the memory map shows an access.
const TRAFFIC_FADE_TIME: Duration = Duration::from_millis(400);

#[derive(Default)]
pub(crate) struct Debugger {
    program: ProgramInfo,
    breakpoints: BreakpointList,
    watches: Vec<Watch>,
    goal: Option<Goal>,
    profile: Option<Profile>,
    /// When the run began that the profile is of.
    profiled_run: Option<Cycles>,
    trace: Option<Trace>,
    coverage: Option<CoverageRecorder>,
    traffic: Traffic,
    checker: Checker,
    /// It holds the checks' shadow of memory from one stretch to the next.
    probe: Box<Probe>,
    /// How many more cycles are to be sampled for the memory map.
    sample: Cycles,
}

/// Names and breakpoints.
impl Debugger {
    /// Returns what is known of the code that the machine has.
    pub fn info(&self) -> &DebugInfo {
        self.program.info()
    }

    pub fn names(&self) -> &Names {
        &self.info().names
    }

    pub fn labels_from_files(&self) -> &[Symbol] {
        self.program.labels_from_files()
    }

    /// Returns the program, if it was built outside k1 and so no document has its source.
    pub fn external_program(&self) -> Option<&ExternalProgram> {
        self.program.external()
    }

    pub fn breakpoints(&self) -> &[Breakpoint] {
        self.breakpoints.all()
    }

    pub fn watches(&self) -> &[Watch] {
        &self.watches
    }

    /// Takes the breakpoints and the watches of a saved session.
    pub fn resume(&mut self, breakpoints: Vec<Breakpoint>, watches: Vec<Watch>) {
        breakpoints.into_iter().for_each(|breakpoint| self.breakpoints.add(breakpoint));
        self.watches = watches;
        self.program.invalidate();
    }

    /// A line that is given by its number alone is one of the document, or else of the main file of a
    /// program that was built outside k1.
    pub fn add_breakpoint(
        &mut self,
        breakpoint: Breakpoint,
        document: &Document,
    ) -> Result<(), BreakpointError> {
        let info = self.external_program().map(|program| &program.info);
        let (path, text, lines) = match info.and_then(|info| Some((info, info.first_line()?.file)))
        {
            Some((info, main)) => {
                let file = &info.sources.files()[main];
                (file.path.clone(), &file.text, info.lines.clone())
            }
            None => (
                document.contents().path(),
                document.text(),
                document.language().lines(document.text()),
            ),
        };
        let breakpoint =
            breakpoint.typed_for(&NumberedText { path: &path, text, lines: &lines })?;
        self.breakpoints.add(breakpoint);
        self.program.invalidate();
        Ok(())
    }

    pub fn remove_breakpoint(&mut self, index: usize) {
        self.breakpoints.remove(index);
    }

    pub fn add_watch(&mut self, watch: Watch) {
        self.remove_watch(&watch);
        self.watches.push(watch);
    }

    pub fn remove_watch(&mut self, watch: &Watch) {
        self.watches.retain(|it| it != watch);
    }

    pub fn add_labels(&mut self, labels: &[Symbol]) {
        self.program.add_labels(labels);
    }

    /// With `None`, the document's program is debugged again.
    pub fn set_external_program(&mut self, program: Option<ExternalProgram>) {
        self.program.set_external(program);
        self.checker.note_new_program();
    }

    /// Brings the debug information and the breakpoints up to date.
    pub(super) fn refresh(
        &mut self,
        board: &mut Board,
        documents: &Documents,
        has_memory_changed: bool,
    ) {
        if has_memory_changed {
            self.program.invalidate();
        }
        self.follow_run(board);
        self.breakpoints.follow_document(documents.active());
        if self.program.refresh(board, documents) {
            let is_stale = documents.code_state(board) == CodeState::Stale
                && self.external_program().is_none();
            self.breakpoints.resolve(self.program.info(), is_stale);
            if let Some(coverage) = &mut self.coverage {
                coverage.follow(self.program.info());
            }
        }
        self.checker.follow(board, self.program.info(), &mut self.probe.shadow);
    }

    /// Returns the addresses at which a stretch of running must end for the debugger.
    pub fn breaks(&self, board: &Board) -> Vec<Address> {
        let mut addresses = self.breakpoints.points(self.info());
        addresses.extend(self.goal.map(|goal| goal.points(self.info())).unwrap_or_default());
        if self.profile.is_some() && self.info().basic_lines.is_some() {
            addresses.extend(Profile::BASIC_POINTS);
        }
        if let Some(coverage) = &self.coverage {
            addresses.extend(coverage.points(self.info()));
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
        if !board.traps().is_marked(machine.pc()) {
            return None;
        }
        let is_at_goal = self.goal.is_some_and(|goal| goal.is_reached(machine, self.info()));
        let hit = self.breakpoints.hit_before_instruction(machine, self.info());
        hit.or(is_at_goal.then_some(StopReason::TargetReached))
    }
}

/// Stepping and rewinding.
impl Debugger {
    /// Sets where the step ends. Returns false if it is a single instruction.
    pub fn begin_step(&mut self, kind: StepKind, machine: &Machine) -> bool {
        self.goal = Goal::of(kind, machine, self.info());
        self.goal.is_some()
    }

    pub fn is_stepping_by_line(&self) -> bool {
        matches!(self.goal, Some(Goal::Line { .. }))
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
            info: self.program.info().clone(),
            profile: self.profile.clone(),
        })
    }
}

/// Tracing and coverage.
impl Debugger {
    pub fn start_trace(&mut self, trace: Trace) {
        self.trace = Some(trace);
    }

    pub fn trace_error(&self) -> Option<&io::Error> {
        self.trace.as_ref()?.error()
    }

    pub fn record_coverage(&mut self) {
        self.coverage = Some(CoverageRecorder::default());
        self.program.invalidate();
    }

    pub fn coverage(&self) -> Option<&Coverage> {
        self.coverage.as_ref().map(CoverageRecorder::coverage)
    }
}

/// The checks.
impl Debugger {
    pub fn is_checking(&self) -> bool {
        self.checker.is_on()
    }

    pub fn finding_count(&self) -> usize {
        self.checker.count()
    }

    pub fn set_checking(&mut self, is_on: bool) {
        self.checker.choose(is_on);
    }

    /// Notes that the program is about to be loaded again and started.
    pub fn note_start(&mut self, kind: StartKind, board: &Board) {
        self.checker.note_start(kind, board.now());
    }

    /// Returns a mistake that the last instruction has made. In the workstation, the board goes
    /// back to just before that instruction.
    pub fn take_finding(&mut self, board: &mut Board) -> Option<Finding> {
        let finding = self.checker.judge(board, self.program.info(), &mut self.probe.shadow)?;
        if finding.has_run()
            && let Ok(search) = self.search(board)
            && let Ok(before) = search.find(Rewind::Instruction, &|_| ControlFlow::Continue(()))
        {
            board.rewind_to(before.tracked);
            self.set_profile(before.profile, board);
        }
        Some(finding)
    }
}

/// Profiling and running under the probe.
impl Debugger {
    /// Returns the profile of the last `R`, or of everything while there has been none.
    pub fn profile(&self) -> Option<&Profile> {
        self.profile.as_ref()
    }

    /// Sets the profile of the last run of `board`.
    pub fn set_profile(&mut self, profile: Option<Profile>, board: &Board) {
        self.profiled_run = board.last_run().map(|run| run.start);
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

    /// Starts the profile again if a new run has begun.
    fn follow_run(&mut self, board: &Board) {
        let start = board.last_run().map(|run| run.start);
        if std::mem::replace(&mut self.profiled_run, start) != start && self.profile.is_some() {
            self.profile = Some(Profile::default());
        }
    }

    /// Runs a stretch of `board`. Also returns a watchpoint or the end of a step, if it met one.
    pub fn run(&mut self, board: &mut Board, deadline: Cycles) -> (RunOutcome, Option<StopReason>) {
        let (start, run_before, was_profiled) = (board.now(), board.last_run(), is_profiled(board));
        if let Some(coverage) = &mut self.coverage {
            coverage.note_arrival(board.machine(), self.program.info());
        }
        let traced = self.trace.is_some().then(|| board.machine().clone());
        self.checker.follow(board, self.program.info(), &mut self.probe.shadow);
        let is_probed = self.needs_probe(board);
        let is_shadowed = is_probed || self.checker.needs_shadow(board);
        self.checker.begin_stretch(board, &mut self.probe.shadow, is_shadowed);
        let result = if is_probed {
            self.run_probed(board, deadline)
        } else if is_shadowed {
            (board.run_observed(deadline, Some(&mut self.probe.shadow)), None)
        } else {
            (board.run(deadline, None), None)
        };
        if let (Some(trace), Some(before)) = (&mut self.trace, traced) {
            trace.add_stretch(before, board.now(), &self.program.info().names);
        }
        if let Some(profile) = self.profile.as_mut().filter(|_| was_profiled) {
            profile.add_to_basic_line(board.machine(), board.now() - start);
        }
        // A step by line would otherwise end in the next run.
        let has_ended = run_before.is_some_and(|it| it.end.is_none())
            && board.last_run().is_some_and(|it| it.end.is_some());
        self.goal.take_if(|goal| has_ended && matches!(goal, Goal::Line { .. }));
        result
    }

    /// Without the probe the machine runs faster.
    fn needs_probe(&self, board: &Board) -> bool {
        self.breakpoints.has_watchpoints()
            || matches!(self.goal, Some(Goal::Leave { .. }))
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
        let stack = self.goal.and_then(Goal::stack_above);
        let probe = &mut *self.probe;
        probe.watch(self.breakpoints.all(), stack);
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
        let mut stop = self.breakpoints.hit(board.machine(), self.info(), &hits);
        if stop.is_none()
            && hits.iter().any(is_pull)
            && let Some((address, _)) = last_hit
            && self.goal.as_mut().is_some_and(|goal| goal.note_pull(board.machine(), address))
        {
            stop = Some(StopReason::TargetReached);
        }
        (outcome, stop)
    }
}

/// Whether the cycles that come next belong in the profile.
fn is_profiled(board: &Board) -> bool {
    match board.last_run() {
        Some(run) => run.end.is_none(),
        None => !board.is_workstation(),
    }
}
