//! A machine, with the state that comes from tracking KRUSADER as it runs.
//!
//! Any KRUSADER is tracked by what it prints. k1's own also has tracking points in its code.

use std::sync::Arc;

use super::assembly::{Assembly, Module};
use super::errors::ErrorCode;
use super::prompt::{self, Prompt};
use super::symbols;
use super::tokens::Operation;
use super::workspace::Workspace;
use crate::firmware::{
    BASIC_SOCKET, Edition, KrusaderBuild, KrusaderFirmware, MONITOR_COMMANDS, MONITOR_RUN_JUMP,
    basic, has_our_monitor, recognise,
};
use crate::machine::display::{COLUMNS, Printout};
use crate::machine::memory::Chip;
use crate::machine::{Address, Cycles, Event, Input, Machine, Observer, Span, Traps};

const PROMPT: &str = "? ";
const ASSEMBLE_COMMAND: &str = "? A";
/// This exceeds what an assembly can print, which is a line for each global and an error.
const MAX_REPLY_LINES: usize = 300;

/// The stack pointer of a program that the host has called.
pub(crate) const STACK_AT_START: u8 = 0xFD;

/// The last program that was started.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub start: Cycles,
    /// The address of its first instruction.
    pub entry: Address,
    /// The time at which it returned to a prompt.
    pub end: Option<Cycles>,
    /// Whether KRUSADER's `R` has started it, and not the monitor, BASIC's `RUN` or the host.
    pub is_from_krusader: bool,
}

/// The result of one call to [`TrackedMachine::run`].
pub(crate) struct RunOutcome {
    pub event: Event,
    pub printout: Printout,
    pub assembled: bool,
    pub error: Option<ErrorCode>,
    /// The letter of a command that was entered at KRUSADER's shell.
    pub command: Option<char>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TrackedMachine {
    pub machine: Machine,
    /// Where a KRUSADER is installed, ours or a user's.
    pub build: Option<KrusaderBuild>,
    /// The last assembly. It is shared so that the debugger's checkpoints do not each hold a copy.
    pub assembly: Option<Arc<Assembly>>,
    pub run: Option<Run>,
    /// The start of the row that is being printed.
    printed_line: String,
    /// Whether another program read the last key, in which case the output is not KRUSADER's.
    program_reads: bool,
    is_ours: bool,
    /// `None` if KRUSADER numbers its mnemonics as neither edition does.
    edition: Option<Edition>,
}

/// The part of a tracked machine that cannot be derived from the machine, and so is saved.
#[derive(Default)]
pub(crate) struct TrackingState {
    pub assembly: Option<Arc<Assembly>>,
    pub run: Option<Run>,
    pub printed_line: String,
    pub program_reads: bool,
}

impl TrackedMachine {
    pub fn new(machine: Machine, build: Option<KrusaderBuild>) -> Self {
        Self::with_state(machine, build, TrackingState::default())
    }

    pub fn with_state(
        machine: Machine,
        build: Option<KrusaderBuild>,
        state: TrackingState,
    ) -> Self {
        let TrackingState { assembly, run, printed_line, program_reads } = state;
        let mut tracked = Self {
            machine,
            build,
            assembly,
            run,
            printed_line,
            program_reads,
            is_ours: false,
            edition: None,
        };
        tracked.identify_edition();
        tracked.identify_firmware();
        tracked
    }

    pub fn state(&self) -> TrackingState {
        TrackingState {
            assembly: self.assembly.clone(),
            run: self.run,
            printed_line: self.printed_line.clone(),
            program_reads: self.program_reads,
        }
    }

    fn identify_firmware(&mut self) {
        self.is_ours =
            self.build.is_some_and(|build| build.firmware_for(self.edition()).is_in(&self.machine));
    }

    fn identify_edition(&mut self) {
        self.edition = match self.build {
            Some(build) => recognise::edition_in(&self.machine, build),
            None => Some(Edition::default()),
        };
    }

    /// Returns the edition whose tokens the installed KRUSADER stores.
    pub fn edition(&self) -> Edition {
        self.edition.unwrap_or_default()
    }

    /// Whether the installed KRUSADER stores tokens that are neither edition's.
    pub fn has_foreign_tokens(&self) -> bool {
        self.edition.is_none()
    }

    /// Returns the installed KRUSADER, if it is the one that this k1 was built with.
    pub fn our_firmware(&self) -> Option<&'static KrusaderFirmware> {
        self.is_ours.then_some(self.build?.firmware_for(self.edition()))
    }

    /// Returns the addresses that `traps` must mark for [`run`](Self::run) to track everything.
    pub fn tracking_points(&self) -> Vec<Address> {
        let mut points = Vec::new();
        if self.machine.memory().chip(MONITOR_COMMANDS) == Chip::Rom {
            points.extend([MONITOR_COMMANDS, MONITOR_RUN_JUMP, basic::RUN_COMMAND, basic::PROMPT]);
        }
        if let Some(it) = self.our_firmware() {
            points.extend([it.assemble_line, it.run_jump, it.run_return, it.shell]);
        }
        points
    }

    pub fn workspace(&self) -> Option<Workspace> {
        let workspace = self.build.and(Workspace::of(&self.machine))?;
        Some(Workspace { edition: self.edition(), ..workspace })
    }

    /// Whether the processor is in KRUSADER's code.
    pub fn is_in_krusader(&self) -> bool {
        self.build.is_some_and(|build| build.firmware().span().contains(self.machine.pc()))
    }

    /// Returns an address in the code that wants the key which the machine polls for.
    pub fn key_caller(&self) -> Address {
        match self.build {
            Some(build) => prompt::key_caller(&self.machine, build.firmware().span()),
            None => self.machine.pc(),
        }
    }

    /// Returns the part of KRUSADER that waits for a key, if it is KRUSADER that waits.
    pub fn prompt(&self) -> Option<Prompt> {
        let caller = self.key_caller();
        if !self.machine.is_waiting() || !self.build?.firmware().span().contains(caller) {
            return None;
        }
        // A program may print the same prompt, so the row counts only once KRUSADER is the caller.
        if self.printed_line.starts_with(PROMPT) {
            return Some(Prompt::Shell);
        }
        Some(match self.our_firmware() {
            Some(firmware) => Prompt::in_ours(&self.machine, firmware),
            None => Prompt::Editor(None),
        })
    }

    /// Whether KRUSADER's shell waits at a prompt with nothing typed.
    pub fn is_at_prompt(&self) -> bool {
        self.prompt() == Some(Prompt::Shell) && self.printed_line == PROMPT
    }

    pub fn apply(&mut self, input: &Input) {
        let (pc, now) = (self.machine.pc(), self.machine.cycles());
        self.machine.apply(input);
        if let (Input::Bytes(address, bytes), Some(build)) = (input, self.build) {
            // Identifying an unknown ROM is slow, and only a new image can change the result.
            if Span::sized(*address, bytes.len())
                .is_some_and(|it| it.contains(build.firmware().origin))
            {
                self.identify_edition();
            }
            self.identify_firmware();
        }
        if self.machine.pc() != pc {
            // Whatever is printed next does not continue a command.
            self.printed_line.clear();
            self.note_return();
            self.note_jump();
        }
        if let (Input::Reset, Some(run)) = (input, &mut self.run) {
            run.end.get_or_insert(now);
        }
    }

    pub fn run(
        &mut self,
        deadline: Cycles,
        traps: &Traps,
        observer: Option<&mut impl Observer>,
    ) -> RunOutcome {
        let (pc, start) = (self.machine.pc(), self.machine.cycles());
        let is_at_run_jump = self.our_firmware().is_some_and(|firmware| pc == firmware.run_jump);
        let is_at_monitor_jump = pc == MONITOR_RUN_JUMP && has_our_monitor(&self.machine);
        let is_starting = is_at_run_jump || is_at_monitor_jump;
        let deadline = if is_starting { deadline.min(start + Cycles(1)) } else { deadline };
        let event = match observer {
            Some(observer) => self.machine.run_observed(deadline, traps, observer),
            None => self.machine.run(deadline, traps),
        };
        let printout = self.machine.take_printout();
        let mut outcome =
            RunOutcome { event, printout, assembled: false, error: None, command: None };
        self.read_printout(&mut outcome);
        if event == Event::Waiting {
            self.program_reads = self.prompt().is_none();
        }
        if self.machine.cycles() > start && !self.machine.cpu().is_halted() {
            if is_at_run_jump {
                self.begin_run(true);
            } else if is_at_monitor_jump {
                self.note_jump();
            }
            self.note_arrival();
        }
        outcome
    }

    /// Advances the clock to `deadline` for an instruction that jumps to itself, unless it is
    /// trapped.
    pub fn skip_loop(
        &mut self,
        deadline: Cycles,
        traps: &Traps,
        observer: Option<&mut impl Observer>,
    ) {
        if traps.is_marked(self.machine.pc()) {
            return;
        }
        match observer {
            Some(observer) => self.machine.skip_idle_laps(deadline, traps, observer),
            None => self.machine.skip_idle_laps(deadline, traps, &mut ()),
        };
    }

    fn note_arrival(&mut self) {
        match self.our_firmware() {
            Some(firmware) if self.machine.pc() == firmware.assemble_line => {
                self.note_line(firmware)
            }
            _ if self.is_in_basic_at(basic::RUN_COMMAND) => self.begin_run(false),
            _ => self.note_return(),
        }
    }

    fn is_in_basic_at(&self, address: Address) -> bool {
        self.machine.pc() == address && basic::is_current(&self.machine)
    }

    fn begin_run(&mut self, is_from_krusader: bool) {
        self.run = Some(Run {
            start: self.machine.cycles(),
            entry: self.machine.pc(),
            end: None,
            is_from_krusader,
        });
    }

    /// Begins a run, unless the monitor or the host has only jumped to some firmware.
    fn note_jump(&mut self) {
        let is_in_program = self.machine.memory().chip(self.machine.pc()) == Chip::Ram
            && !BASIC_SOCKET.contains(self.machine.pc())
            && !self.is_in_krusader();
        // A user who sets the program counter in the middle of a run does not start another.
        let is_in_last_run = self.run.is_some_and(|run| run.end.is_none())
            && self.machine.cpu().registers().s != STACK_AT_START;
        if is_in_program && !is_in_last_run {
            self.begin_run(false);
        }
    }

    /// Ends the last run if the processor is back at a prompt.
    fn note_return(&mut self) {
        let pc = self.machine.pc();
        let is_in_shell =
            self.our_firmware().is_some_and(|it| pc == it.run_return || pc == it.shell);
        let has_returned =
            is_in_shell || pc == MONITOR_COMMANDS || self.is_in_basic_at(basic::PROMPT);
        if let Some(run) = self.run.as_mut().filter(|_| has_returned) {
            run.end.get_or_insert(self.machine.cycles());
        }
    }

    fn note_line(&mut self, firmware: &KrusaderFirmware) {
        let Some(workspace) = self.workspace() else { return };
        let line = self.machine.peek_word(firmware.line_pointer);
        if line == workspace.source {
            self.begin_assembly();
        }
        let Some(assembly) = self.assembly.as_mut().filter(|it| !it.finished) else { return };
        let assembly = Arc::make_mut(assembly);
        assembly.addresses.push(self.machine.peek_word(firmware.code_pointer));
        // A module's locals are about to be cleared, or the last module has ended.
        let next = assembly.source.line_at_offset((line - workspace.source.0).index());
        if next.is_none_or(|line| line.is(Operation::MODULE)) {
            let name = next.and_then(|line| line.label()).map(str::to_owned);
            close_module(assembly, symbols::locals(&self.machine, workspace));
            assembly.modules.extend(name.map(|name| Module { name, locals: Vec::new() }));
        }
    }

    fn begin_assembly(&mut self) {
        let source = self.workspace().and_then(|it| it.read_source(&self.machine));
        self.assembly = source.map(|source| Arc::new(Assembly { source, ..Assembly::default() }));
    }

    fn read_printout(&mut self, outcome: &mut RunOutcome) {
        if self.build.is_none() {
            return;
        }
        for piece in outcome.printout.text.split_inclusive('\n') {
            let text = piece.trim_end_matches('\n');
            let room = COLUMNS.saturating_sub(self.printed_line.len());
            self.printed_line.push_str(&text[..text.len().min(room)]);
            if self.printed_line.starts_with(PROMPT) {
                outcome.assembled |= self.finish_assembly();
            }
            if piece.ends_with('\n') {
                let line = std::mem::take(&mut self.printed_line);
                outcome.error = ErrorCode::in_line(&line).or(outcome.error);
                if !self.program_reads
                    && let Some(command) = line.strip_prefix(PROMPT)
                {
                    outcome.command = command.trim_start().chars().next();
                }
                self.read_line(line.trim_end());
            }
        }
    }

    fn read_line(&mut self, line: &str) {
        if line == ASSEMBLE_COMMAND && !self.is_ours && !self.program_reads {
            self.begin_assembly();
        } else if let Some(assembly) = &mut self.assembly
            && !assembly.finished
            && assembly.reply.len() < MAX_REPLY_LINES
        {
            Arc::make_mut(assembly).reply.push(line.to_owned());
        }
    }

    fn finish_assembly(&mut self) -> bool {
        match &mut self.assembly {
            Some(assembly) if !assembly.finished => {
                Arc::make_mut(assembly).finished = true;
                true
            }
            _ => false,
        }
    }
}

fn close_module(assembly: &mut Assembly, locals: Vec<symbols::Symbol>) {
    match assembly.modules.last_mut() {
        Some(module) => module.locals = locals,
        None => assembly.modules.push(Module { name: String::new(), locals }),
    }
}
