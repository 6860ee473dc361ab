//! The running machine, with its settings, its traps and its rewind history.

pub(super) mod basic;
mod cards;
mod entries;
mod keyboard;
pub(super) mod loading;
mod lookahead;
mod reader;
mod scrollback;
mod setup;
#[cfg(test)]
mod tests;

use std::path::Path;

use super::stop::StopReason;
use crate::basic::program::BasicProgram;
use crate::config::{Boot, Settings};
use crate::debug::history::History;
use crate::debug::probe::Probe;
use crate::debug::stack;
use crate::firmware::basic::COLD_START;
use crate::firmware::{BASIC_SOCKET, Edition, KrusaderBuild, MONITOR, MONITOR_COMMANDS};
use crate::formats::{FileError, OutputFormat, SaveError};
use crate::krusader::tokens::Source;
use crate::krusader::tracked::{Run, RunOutcome, STACK_AT_START, TrackedMachine};
use crate::machine::cpu::{BRK, DECIMAL, STACK_PAGE};
use crate::machine::memory::Chip;
use crate::machine::{
    Address, Cycles, Event, Input, Machine, Observer, Registers, Span, Traps, Watch,
};
use basic::BasicStart;
use cards::CardCheck;
use entries::EntryCheck;
use keyboard::KeyboardWatch;
use loading::Placement;

pub(super) use cards::card_at;
pub use loading::PokeError;
pub(crate) use reader::Reader;
use scrollback::Scrollback;
pub use setup::SetupError;
pub(crate) use setup::{checksum_when_saved, firmware_image, whole_rom};

/// This is enough for a monitor and a banner, and bounds a ROM that never asks for a key.
pub(super) const BOOT_TIMEOUT: Cycles = Cycles(10_000_000);
/// The firmware has echoed any key within this time, even on the slowest display.
pub(super) const ECHO_TIMEOUT: Cycles = Cycles(500_000);
/// A stretch is one uninterrupted run of the processor. This bounds how much one can print.
const MAX_STRETCH_CYCLES: Cycles = Cycles(4_000_000);

/// What has happened to the board since the rest of the session was last brought up to date.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Changes {
    /// Memory was written from outside, or an assembly has ended, so the symbols may have changed.
    pub symbols: bool,
    /// The machine was replaced or rewound.
    pub machine: bool,
}

/// Something other than an instruction that has changed memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MemoryEvent {
    PoweredOn,
    Restored,
    Rewound,
    Loaded(Span),
    /// To call a program, the host has pushed a return address while the stack pointer was `s`.
    Called {
        s: u8,
        pushed: Address,
    },
}

pub(crate) struct Board {
    settings: Settings,
    /// The checksum of memory at power-on, which identifies the layout and the firmware.
    firmware: u32,
    tracked: TrackedMachine,
    traps: Traps,
    /// Only the workstation has a history.
    history: Option<History>,
    /// What the display has been sent, which only a headless session collects.
    transcript: String,
    scrollback: Scrollback,
    keyboard: KeyboardWatch,
    entries: EntryCheck,
    cards: CardCheck,
    /// What the checks have found, until the session takes it.
    warnings: Vec<String>,
    /// Whether the last instruction jumped to itself.
    is_looping: bool,
    /// Whether the program counter was set from outside, and nothing has run since.
    has_jumped: bool,
    last_input: Cycles,
    /// Counts the changes from outside, to detect when the session needs saving.
    revision: u64,
    /// The letter of KRUSADER's last command, until the mirror has handled it.
    command: Option<char>,
    changes: Changes,
    /// They are kept until the debugger takes them, oldest first.
    memory_events: Vec<MemoryEvent>,
}

/// Powering on and replacing the machine.
impl Board {
    /// Switches a machine on and runs it to its first prompt, or until its clock reads `limit`.
    pub fn power_on(settings: Settings, limit: Cycles) -> Result<Self, SetupError> {
        let tracked = setup::build(&settings)?;
        let firmware = tracked.machine.memory().checksum();
        let mut board = Self::with_machine(settings, firmware, tracked);
        board.memory_events = vec![MemoryEvent::PoweredOn];
        if !board.settings.variant.layout().monitor || !board.run_until_waiting(limit) {
            return Ok(board);
        }
        let entry = match board.settings.boot {
            Boot::Krusader => board.tracked.build.map(|build| build.firmware().origin),
            Boot::Basic => Some(COLD_START),
            Boot::Monitor => None,
        };
        if let Some(entry) = entry {
            board.type_keys(&format!("{entry}R\r"), limit);
        }
        Ok(board)
    }

    /// Returns a board for a machine that has already run.
    pub fn with_machine(mut settings: Settings, firmware: u32, tracked: TrackedMachine) -> Self {
        // The settings must give this machine again when its power is cycled.
        if let Some(ours) = tracked.our_firmware() {
            settings.krusader.edition = ours.edition;
        } else if !settings.krusader.edition.runs_on(settings.cpu) {
            settings.krusader.edition = Edition::Nmos;
        }
        let mut board = Self {
            settings,
            firmware,
            tracked,
            traps: Traps::default(),
            history: None,
            transcript: String::new(),
            scrollback: Scrollback::default(),
            keyboard: KeyboardWatch::default(),
            entries: EntryCheck::default(),
            cards: CardCheck::default(),
            warnings: Vec::new(),
            is_looping: false,
            // It may have been saved just before a `BRK` that has no handler.
            has_jumped: true,
            last_input: Cycles(0),
            revision: 0,
            command: None,
            changes: Changes::default(),
            memory_events: vec![MemoryEvent::Restored],
        };
        board.set_breaks(Vec::new());
        board.note_machine_replaced();
        board
    }

    /// Returns a board with a copy of the machine, and no history.
    pub fn copy(&self) -> Self {
        Self::with_machine(self.settings.clone(), self.firmware, self.tracked.clone())
    }

    /// Turns on the interactive features: the rewind history and the source guard.
    pub fn open_workstation(&mut self) {
        self.history = Some(History::starting_at(&self.tracked));
        self.transcript.clear();
        self.changes.machine = true;
    }

    /// Replaces the machine with that of `next`, and keeps the scrollback.
    pub fn replace_with(&mut self, next: Self) {
        match &mut self.history {
            Some(history) => *history = History::starting_at(&next.tracked),
            None => self.transcript += &next.transcript,
        }
        self.settings = next.settings;
        self.firmware = next.firmware;
        self.tracked = next.tracked;
        self.has_jumped = next.has_jumped;
        self.keyboard = next.keyboard;
        self.memory_events = next.memory_events;
        self.note_machine_replaced();
    }

    /// Rewinds to `past`, which is a state from the history.
    pub fn rewind_to(&mut self, past: TrackedMachine) {
        let Some(history) = &mut self.history else { return };
        history.rewind(past.machine.cycles());
        let departed = self.tracked.machine.display().rows_departed();
        self.tracked = past;
        self.memory_events.push(MemoryEvent::Rewound);
        self.scrollback.remove_newest(departed - self.machine().display().rows_departed());
        self.settings.display = self.machine().display().timing();
        self.note_machine_replaced();
    }

    /// Discards the inputs that a rewind has undone, which would otherwise be replayed.
    pub fn discard_future(&mut self) {
        if let Some(history) = &mut self.history {
            history.discard_future();
        }
    }

    fn note_machine_replaced(&mut self) {
        self.is_looping = false;
        self.command = None;
        self.traps.guarded = None;
        self.arm_checks();
        self.keyboard.note_new_code();
        self.changes.symbols = true;
        self.changes.machine = true;
        self.note_input();
    }
}

/// Queries.
impl Board {
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn firmware(&self) -> u32 {
        self.firmware
    }

    pub fn tracked(&self) -> &TrackedMachine {
        &self.tracked
    }

    pub fn machine(&self) -> &Machine {
        &self.tracked.machine
    }

    pub fn now(&self) -> Cycles {
        self.machine().cycles()
    }

    pub fn traps(&self) -> &Traps {
        &self.traps
    }

    pub fn scrollback(&self) -> &Scrollback {
        &self.scrollback
    }

    pub fn last_input(&self) -> Cycles {
        self.last_input
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn is_workstation(&self) -> bool {
        self.history.is_some()
    }

    pub fn history(&self) -> Option<&History> {
        self.history.as_ref()
    }

    /// Whether running forward would repeat inputs that a rewind has undone.
    pub fn is_repeating_history(&self) -> bool {
        self.history().is_some_and(History::has_future)
    }

    /// Returns the last run. Without a screen only KRUSADER's `R` counts, since a script's profile
    /// covers everything otherwise.
    pub fn last_run(&self) -> Option<Run> {
        self.tracked.run.filter(|run| run.is_from_krusader || self.is_workstation())
    }

    /// Returns the time from the first instruction of the last run to its return, or to now.
    pub fn last_run_cycles(&self) -> Option<Cycles> {
        let run = self.last_run()?;
        Some(run.end.unwrap_or(self.now()) - run.start)
    }

    /// Encodes source that this machine holds at `location`, in the format of the file's name.
    pub fn encode_source(
        &self,
        source: &Source,
        location: Address,
        path: &Path,
    ) -> Result<Vec<u8>, FileError> {
        let format = OutputFormat::for_source(path)?;
        if format == OutputFormat::Text && self.tracked.has_foreign_tokens() {
            return Err(FileError::new(path, SaveError::ForeignTokens));
        }
        // A source that this machine cannot hold keeps its own tokens.
        let converted = source.in_edition(self.tracked.edition());
        format
            .encode_source(converted.as_ref().unwrap_or(source), location)
            .map_err(|it| FileError::new(path, it))
    }

    /// Returns what the display has been sent since the last call, if there is no screen.
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.transcript)
    }

    pub(super) fn take_changes(&mut self) -> Changes {
        std::mem::take(&mut self.changes)
    }

    pub(super) fn take_memory_events(&mut self) -> Vec<MemoryEvent> {
        std::mem::take(&mut self.memory_events)
    }

    pub fn has_unseen_command(&self) -> bool {
        self.command.is_some()
    }

    pub fn take_command(&mut self) -> Option<char> {
        self.command.take()
    }

    /// Whether the program counter has been set from outside since the last call.
    pub fn take_jump(&mut self) -> bool {
        std::mem::take(&mut self.has_jumped)
    }

    /// Tells the checks that `pushed` is a return address, pushed while the stack pointer was `s`.
    pub fn note_call(&mut self, s: u8, pushed: Address) {
        self.memory_events.push(MemoryEvent::Called { s, pushed });
    }

    /// Has the next instruction checked for a breakpoint or a crash, as after a jump.
    pub fn note_jump(&mut self) {
        self.has_jumped = true;
    }

    pub fn is_socket_empty(&self) -> bool {
        self.machine().memory().chip(BASIC_SOCKET.first) == Chip::None
    }

    /// Whether the next instruction is a `BRK` with no handler.
    pub fn is_at_unhandled_brk(&self) -> bool {
        let machine = self.machine();
        machine.peek(machine.pc()) == BRK && !stack::has_brk_handler(machine)
    }

    /// Returns the reason if the processor is halted or jumping to itself, so no key can help.
    pub fn stuck_reason(&self) -> Option<StopReason> {
        let machine = self.machine();
        if machine.cpu().is_halted() {
            return Some(StopReason::Halted(machine.peek(machine.pc())));
        }
        self.is_looping.then_some(StopReason::Loop)
    }
}

/// The keyboard.
impl Board {
    pub fn reader(&self) -> Reader {
        self.keyboard.reader()
    }

    pub fn rub_out_key(&self) -> u8 {
        self.reader().rub_out_key(self.machine())
    }

    pub fn is_polling(&self) -> bool {
        self.keyboard.is_polling(self.machine())
    }

    pub fn wants_key(&mut self) -> bool {
        self.keyboard.wants_key(&self.tracked.machine)
    }

    /// Whether a key that was typed ahead may be latched. The firmware gets one only after it has
    /// polled an empty keyboard again. That makes it wait after each command, however fast the user
    /// types, so the mirrors can see what the command did.
    pub fn takes_typed_key(&self) -> bool {
        let pc = self.machine().pc();
        let is_in_firmware =
            MONITOR.contains(pc) || BASIC_SOCKET.contains(pc) || self.tracked.is_in_krusader();
        !is_in_firmware
            || self.machine().last_poll() >= self.last_input
            || self.machine().is_waiting()
            || self.now() - self.last_input > ECHO_TIMEOUT
    }

    pub fn needs_key(&mut self) -> bool {
        self.keyboard.needs_key(&self.tracked.machine)
    }

    /// Whether the program polls in a loop that cannot be skipped, so that waiting costs host time.
    pub fn counts_while_waiting(&self) -> bool {
        const FAR: Cycles = Cycles(1_000_000);
        if !self.machine().is_waiting() {
            return false;
        }
        let mut trial = self.machine().clone();
        trial.skip_idle_laps(self.now() + FAR, &self.traps, &mut ());
        (trial.cycles() - self.now()).0 <= FAR.0 / 2
    }

    /// Types each key when the machine waits for it. Returns whether the machine waits again after
    /// the last one, before its clock reads `deadline`.
    pub fn type_keys(&mut self, keys: &str, deadline: Cycles) -> bool {
        for key in keys.bytes() {
            if !self.run_until_waiting(deadline) {
                return false;
            }
            self.apply_input(Input::Key(key));
        }
        self.run_until_waiting(deadline)
    }

    fn run_until_waiting(&mut self, deadline: Cycles) -> bool {
        while !self.wants_key() {
            self.has_jumped = self.is_at_unhandled_brk();
            if self.now() >= deadline || self.has_jumped || self.stuck_reason().is_some() {
                return false;
            }
            self.run(deadline, None);
        }
        true
    }
}

/// Input, and running.
impl Board {
    /// Every change from outside goes through here, so that the history can replay it.
    pub fn apply_input(&mut self, input: Input) {
        self.tracked.apply(&input);
        self.scrollback.extend(&self.tracked.machine.take_printout().departed);
        match input {
            Input::Key(_) | Input::Clear => {}
            Input::Timing(timing) => self.settings.display = timing,
            Input::Bytes(address, ref bytes) => {
                // No firmware lies lower than KRUSADER for RAM.
                if address.index() + bytes.len() > KrusaderBuild::Ram.firmware().origin.index() {
                    self.arm_checks();
                }
                self.memory_events
                    .extend(Span::sized(address, bytes.len()).map(MemoryEvent::Loaded));
                self.is_looping = false;
                self.changes.symbols = true;
                self.keyboard.note_new_code();
            }
            _ => self.is_looping = false,
        }
        self.note_input();
        if let Some(history) = &mut self.history {
            history.record(self.last_input, input);
        }
    }

    fn note_input(&mut self) {
        self.last_input = self.now();
        self.revision += 1;
        self.keyboard.follow(&self.tracked, true);
    }

    /// Sends the processor to `address`. Where there is firmware, a final `RTS` returns to it.
    pub fn jump(&mut self, address: Address) {
        let mut registers = Registers { pc: address, ..self.machine().cpu().registers() };
        if self.settings.variant.layout().monitor {
            let prompt = match (self.tracked.build, self.tracked.workspace()) {
                (Some(build), Some(_)) => build.firmware().shell,
                _ => MONITOR_COMMANDS,
            };
            let pushed = (prompt - 1).0.to_le_bytes();
            self.apply_input(Input::Bytes(Address(STACK_PAGE + 0xFE), pushed.to_vec()));
            self.note_call(0xFF, prompt - 1);
            registers.s = STACK_AT_START;
            registers.p &= !DECIMAL;
        }
        self.apply_input(Input::Registers(registers));
        self.has_jumped = true;
        if self.traps.watch.watches_jumps_to(address) {
            self.check_jump();
        }
    }

    /// Loads memory. With new source, KRUSADER goes to its prompt unless it or the monitor waits for
    /// a command: the editor and a listing hold pointers into the old source.
    pub(super) fn place(&mut self, placement: &Placement) {
        let in_monitor = self.machine().is_waiting()
            && self.reader() == Reader::Monitor
            && self.tracked.workspace().is_some();
        let may_stay = placement.source.is_none() || in_monitor || self.tracked.is_at_prompt();
        for input in placement.inputs() {
            self.apply_input(input);
        }
        if !may_stay && let Some(build) = self.tracked.build {
            self.jump(build.firmware().shell);
        }
    }

    pub(super) fn start_basic(&mut self, start: &BasicStart) {
        for block in &start.blocks {
            self.apply_input(Input::Bytes(block.address, block.bytes.clone()));
        }
        self.jump(start.entry);
    }

    /// Puts KRUSADER for RAM back, if BASIC's HIMEM has let a program overwrite it.
    pub fn repair_krusader(&mut self, basic: &BasicProgram) {
        if self.tracked.build == Some(KrusaderBuild::Ram)
            && basic.himem() > KrusaderBuild::Ram.firmware().origin
            && let Ok(Some((origin, image))) = firmware_image(&self.settings)
        {
            self.apply_input(Input::Bytes(origin, image));
        }
    }

    /// Sets the addresses at which a stretch ends, in addition to the board's own.
    pub fn set_breaks(&mut self, mut addresses: Vec<Address>) {
        addresses.extend(self.tracked.tracking_points());
        self.traps.mark(addresses);
    }

    /// Ends a stretch at the next write into `span`.
    pub fn guard(&mut self, span: Option<Span>) {
        self.traps.guarded = span;
    }

    /// Runs a stretch, which ends at `deadline` or as soon as something may need attention.
    pub fn run(&mut self, deadline: Cycles, probe: Option<&mut Probe>) -> RunOutcome {
        self.run_observed(deadline, probe)
    }

    /// The processor is compiled again for each type of observer.
    pub fn run_observed(
        &mut self,
        deadline: Cycles,
        mut observer: Option<&mut impl Observer>,
    ) -> RunOutcome {
        let end = self.end_of_stretch().min(deadline);
        let last_output = self.machine().last_output();
        if self.is_looping {
            // This leaves time for one real iteration, which shows whether it still loops.
            self.tracked.skip_loop(end - Cycles(1), &self.traps, observer.as_deref_mut());
        }
        let outcome = self.tracked.run(end, &self.traps, observer);

        self.is_looping = outcome.event == Event::Loop;
        self.changes.symbols |= outcome.assembled;
        // An `N` must be seen even if a macro's early keys have run other commands since.
        if self.command != Some('N') {
            self.command = outcome.command.or(self.command);
        }
        self.scrollback.extend(&outcome.printout.departed);
        match &mut self.history {
            Some(history) => history.update(&mut self.tracked),
            None => self.transcript += &outcome.printout.text,
        }
        if let Event::GuardedWrite(_) = outcome.event {
            self.traps.guarded = None;
        }
        match outcome.event {
            Event::WatchedJump => self.check_jump(),
            Event::EmptyRead(address) => self.check_read(address),
            _ if self.cards.has_pause_ended(self.now()) => self.arm_checks(),
            _ => {}
        }
        if outcome.assembled {
            self.keyboard.note_new_code();
        }
        let has_printed = self.machine().last_output() != last_output;
        self.keyboard.follow(&self.tracked, has_printed || outcome.event == Event::Waiting);
        outcome
    }

    fn end_of_stretch(&self) -> Cycles {
        let length = match self.keyboard.next_check(self.machine()) {
            Some(soon) if self.stuck_reason().is_none() => soon,
            _ => MAX_STRETCH_CYCLES,
        };
        match self.history() {
            Some(history) => history.next_due().min(self.now() + length),
            None => self.now() + length,
        }
    }
}

/// Checks for a program that needs something which this machine lacks.
impl Board {
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    fn arm_checks(&mut self) {
        self.traps.watch = Watch::default();
        self.entries.arm(&self.tracked, &mut self.traps.watch);
        self.cards.arm(&self.tracked.machine, &mut self.traps.watch);
    }

    fn check_jump(&mut self) {
        self.warnings.extend(self.entries.check_jump(&self.tracked));
        self.warnings.extend(self.cards.check_jump(&self.tracked.machine));
        self.arm_checks();
    }

    fn check_read(&mut self, address: Address) {
        let Self { cards, tracked, traps, .. } = self;
        if let Some(warning) = cards.check_read(&tracked.machine, address, &mut traps.watch) {
            self.warnings.push(warning);
            self.arm_checks();
        }
    }
}
