//! `Set` and `Call`, with which a macro borrows the processor from whatever it was running.
//!
//! After either, the processor is *held*: no cycle passes, so the next steps find the registers as
//! they were left. The first step that needs the machine to run releases it.

use std::collections::VecDeque;

use crate::debug::condition::Register;
use crate::debug::info::DebugInfo;
use crate::debug::names::Names;
use crate::firmware::MONITOR_COMMANDS;
use crate::machine::cpu::{JMP, STACK_PAGE};
use crate::machine::memory::Chip;
use crate::machine::{Address, Cycles, Event, Input, Machine, Registers, Span, Traps};
use crate::macros::failure::{Cause, NoReturn, Role, Site};
use crate::macros::{Assignment, Entry, Step};
use crate::session::action::Action;
use crate::session::board::{Board, Reader};
use crate::session::debugger::Debugger;

/// A routine returns to the monitor, so that no harm is done if its macro is cancelled.
const RETURN_ADDRESS: Address = MONITOR_COMMANDS;
/// A routine that is still running this long after its first poll is taken to wait for a key.
const POLLING_TIME: Cycles = Cycles(1_000_000);

#[derive(Default)]
pub(super) struct Calls {
    /// While the processor is borrowed, the actions that give it back to its program.
    resume: Option<Vec<Action>>,
    /// The registers of the firmware, if it was reading a line when the processor was borrowed.
    firmware_registers: Option<Registers>,
    /// The last call since it was borrowed.
    call: Option<Call>,
    /// What `Set` has assigned since the last call, in case the machine runs before the next.
    arguments: Vec<(Register, u16)>,
    /// The keys that were typed for a routine, and that none has taken yet.
    keys: VecDeque<u8>,
    last_cycles: Cycles,
}

struct Call {
    routine: String,
    entry: Address,
    /// The stack pointer before the call, and so after its return.
    stack_pointer: u8,
    start: Cycles,
    limit: Cycles,
    has_returned: bool,
    /// The machine before the call's last stretch, from which a failure finds the `RTS`.
    checkpoint: Option<Box<Machine>>,
}

/// What a call needs next.
pub(super) enum Progress {
    Key(u8),
    RunUntil(Cycles),
    Returned,
}

/// What a routine does with the keyboard, if no key comes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum KeyboardUse {
    None,
    /// It looks for a key, and returns without one.
    Polls,
    Waits,
}

impl Calls {
    pub fn is_running(&self) -> bool {
        self.call.as_ref().is_some_and(|call| !call.has_returned)
    }

    pub fn is_holding(&self) -> bool {
        self.resume.is_some() && !self.is_running()
    }

    /// Returns the cycles of the last call that has returned.
    pub fn last_cycles(&self) -> Cycles {
        self.last_cycles
    }

    /// Returns the address at which a stretch must end, while a routine runs.
    pub fn return_point(&self) -> Option<Address> {
        self.is_running().then_some(RETURN_ADDRESS)
    }

    pub fn deadline(&self) -> Option<Cycles> {
        self.call.as_ref().map(|call| call.start + call.limit)
    }

    fn borrow_processor(&mut self, board: &Board) {
        if self.resume.is_none() {
            self.resume = Some(resume_actions(board));
            let is_reading = board.machine().is_waiting() && board.reader() != Reader::Program;
            self.firmware_registers = is_reading.then(|| board.machine().cpu().registers());
        }
    }

    /// Returns the action that takes back a `Set` before the firmware is given keys, since it keeps
    /// its place in the line in a register. The next call still gets the values.
    pub fn restore_firmware_registers(&self, machine: &Machine) -> Option<Action> {
        self.firmware_registers.filter(|it| it.pc == machine.pc()).map(Action::Registers)
    }

    pub fn set(
        &mut self,
        assignments: &[Assignment],
        board: &Board,
        names: &Names,
    ) -> Result<Action, Cause> {
        let values = values_of(assignments, names)?;
        let registers = assigned(board.machine().cpu().registers(), &values);
        self.arguments
            .extend(values.iter().filter(|it| !matches!(it.0, Register::Pc | Register::S)));
        self.borrow_processor(board);
        Ok(Action::Registers(registers))
    }

    /// Returns the actions that start the routine at `entry`.
    pub fn call(
        &mut self,
        routine: String,
        entry: Address,
        limit: Cycles,
        board: &mut Board,
    ) -> Vec<Action> {
        self.borrow_processor(board);
        let before = assigned(board.machine().cpu().registers(), &self.arguments);
        self.arguments.clear();
        let (pushed, registers) = enter(entry, before);
        let mut actions = Vec::from_iter(pushed.map(|(at, byte)| Action::Poke(at, vec![byte])));
        if board.machine().memory().chip(RETURN_ADDRESS) == Chip::Ram {
            // Without a monitor, the checks would see a return to memory that nothing wrote.
            actions.push(Action::Poke(RETURN_ADDRESS, vec![board.machine().peek(RETURN_ADDRESS)]));
        }
        actions.push(Action::Registers(registers));

        // A routine that looks only once must find its key already there.
        if !self.keys.is_empty()
            && !board.machine().key_pending()
            && keyboard_use(board.machine().clone(), entry, before, limit) == KeyboardUse::Polls
        {
            actions.extend(self.keys.pop_front().map(Action::Latch));
        }
        board.note_call(before.s, RETURN_ADDRESS - 1);
        // A breakpoint may be on the first instruction.
        board.note_jump();
        self.call = Some(Call {
            routine,
            entry,
            stack_pointer: before.s,
            start: board.now(),
            limit,
            has_returned: false,
            checkpoint: None,
        });
        actions
    }

    /// Looks at the routine that is running, between two stretches.
    pub fn follow(&mut self, board: &mut Board, info: &DebugInfo) -> Result<Progress, Cause> {
        let Some(call) = &mut self.call else { return Ok(Progress::Returned) };
        let elapsed = board.now() - call.start;
        if elapsed > Cycles(0) && is_back(board.machine(), call.stack_pointer) {
            call.has_returned = true;
            self.last_cycles = elapsed;
            return Ok(Progress::Returned);
        }
        let reason = if let Some(stop) = board.stuck_reason().or(Debugger::check_crash(board)) {
            // The session is to stop here too, once the macro has ended.
            board.note_jump();
            NoReturn::Stopped(stop.describe(board.machine(), info))
        } else if is_at_prompt(board) {
            NoReturn::WentToPrompt
        } else if self.keys.is_empty() && board.needs_key() {
            NoReturn::WaitsForKey
        } else if elapsed >= call.limit {
            NoReturn::TimedOut(call.limit)
        } else if !self.keys.is_empty()
            && !board.machine().key_pending()
            && board.wants_key()
            && let Some(code) = self.keys.pop_front()
        {
            return Ok(Progress::Key(code));
        } else {
            call.checkpoint = Some(board.machine().clone().into());
            return Ok(Progress::RunUntil(call.start + call.limit));
        };
        Err(Cause::NoReturn { routine: call.routine.clone(), reason })
    }

    /// Whether the keys with which `setup` starts are for the routine that its last step calls. They
    /// are if that routine reads the keyboard, and no program of the user's is waiting for them.
    pub fn are_keys_for_routine(&self, setup: &[Entry], board: &Board, names: &Names) -> bool {
        let Some(Step::Call { routine, limit }) = setup.last().map(|it| &it.step) else {
            return false;
        };
        let is_free = self.is_holding()
            || board.stuck_reason().is_some()
            || board.is_at_unhandled_brk()
            || board.tracked().is_at_prompt()
            || matches!(board.reader(), Reader::Monitor | Reader::Basic);
        let Some(entry) = routine.resolve(names).ok().filter(|_| is_free) else { return false };

        let mut spare = board.machine().clone();
        let mut registers = assigned(spare.cpu().registers(), &self.arguments);
        // A step that cannot be carried out is left out here, and fails in its turn.
        for Entry { step, .. } in setup {
            if let Step::Set(assignments) = step
                && let Ok(values) = values_of(assignments, names)
            {
                registers = assigned(registers, &values);
            } else if let Step::Poke(place, bytes) = step
                && let Ok(address) = place.resolve(names)
                && Span::sized(address, bytes.len()).is_some()
            {
                spare.apply(&Input::Bytes(address, bytes.clone()));
            }
        }
        keyboard_use(spare, entry, registers, *limit) != KeyboardUse::None
    }

    pub fn keep_keys(&mut self, keys: Vec<u8>) {
        self.keys.extend(keys);
    }

    /// Ends the hold. Returns the actions that give the processor back to its program, along with
    /// any keys that are left.
    pub fn release(&mut self, machine: &Machine) -> Vec<Action> {
        // Without a call, or if the macro has set PC since, the registers are to stay as they are.
        let has_returned = self.call.take().is_some_and(|call| call.has_returned);
        let resume = self.resume.take().filter(|_| has_returned && machine.pc() == RETURN_ADDRESS);
        resume.into_iter().flatten().chain(self.keys.drain(..).map(Action::Key)).collect()
    }

    /// Ends the hold, because a step sends the processor elsewhere.
    pub fn abandon(&mut self) {
        (self.resume, self.call) = (None, None);
    }

    /// Returns the places in the program to show with a failure.
    pub fn sites(&self, machine: &Machine, info: &DebugInfo) -> Vec<Site> {
        let Some(call) = &self.call else { return Site::of_machine(machine, info) };
        let mut sites = vec![Site::new(Role::Entry, call.entry, info)];
        if call.has_returned {
            let last = call.last_instruction(machine.cycles(), info);
            sites.extend(last.map(|address| Site::new(Role::Return, address, info)));
        } else {
            sites.extend(Site::of_machine(machine, info));
        }
        sites
    }
}

impl Call {
    /// Returns the last instruction before `end` that has source, or else the last of all.
    fn last_instruction(&self, end: Cycles, info: &DebugInfo) -> Option<Address> {
        let (mut spare, traps) = (self.checkpoint.clone()?, Traps::default());
        let (mut last, mut last_in_source) = (None, None);
        while spare.cycles() < end {
            last = Some(spare.pc());
            if info.sources.code_at(spare.pc()).is_some() {
                last_in_source = last;
            }
            spare.run_by_steps(spare.cycles() + Cycles(1), &traps, &mut ());
        }
        last_in_source.or(last)
    }
}

fn values_of(assignments: &[Assignment], names: &Names) -> Result<Vec<(Register, u16)>, Cause> {
    let mut values = Vec::new();
    for Assignment { register, value } in assignments {
        values.push((*register, value.for_register(*register, names)?));
    }
    Ok(values)
}

/// Each of `values` has been checked to fit its register.
fn assigned(mut registers: Registers, values: &[(Register, u16)]) -> Registers {
    for &(register, value) in values {
        registers = register.set(registers, value).unwrap_or(registers);
    }
    registers
}

/// Returns the bytes that a `JSR` to `entry` pushes, and the registers after it.
fn enter(entry: Address, before: Registers) -> ([(Address, u8); 2], Registers) {
    let slot = |depth: u8| Address(STACK_PAGE + u16::from(before.s.wrapping_sub(depth)));
    let [low, high] = (RETURN_ADDRESS - 1).0.to_le_bytes();
    let registers = Registers { pc: entry, s: before.s.wrapping_sub(2), ..before };
    ([(slot(0), high), (slot(1), low)], registers)
}

fn is_back(machine: &Machine, stack_pointer: u8) -> bool {
    machine.pc() == RETURN_ADDRESS && machine.cpu().registers().s == stack_pointer
}

fn is_at_prompt(board: &Board) -> bool {
    let has_monitor = board.settings().variant.layout().monitor;
    has_monitor && board.machine().pc() == MONITOR_COMMANDS || board.tracked().is_at_prompt()
}

/// Returns the actions after which the machine goes on with what it is doing now.
fn resume_actions(board: &Board) -> Vec<Action> {
    let registers = board.machine().cpu().registers();
    // A routine may print, and use the firmware's variables, so a prompt starts afresh.
    if let Some(build) = board.tracked().build.filter(|_| board.tracked().is_at_prompt()) {
        return vec![Action::Start(build.firmware().shell)];
    }
    if board.machine().is_waiting() && board.reader() == Reader::Monitor {
        return vec![Action::Start(MONITOR_COMMANDS)];
    }
    if board.is_at_unhandled_brk() {
        // A machine without firmware has nothing to go on with, so it jumps to itself.
        let (pc, [low, high]) = (Address(STACK_PAGE), STACK_PAGE.to_le_bytes());
        let jump = Action::Poke(pc, vec![JMP, low, high]);
        return vec![jump, Action::Registers(Registers { pc, ..registers })];
    }
    vec![Action::Registers(registers)]
}

/// Calls the routine at `entry` on a `spare` machine, to see whether it reads the keyboard.
fn keyboard_use(
    mut spare: Machine,
    entry: Address,
    before: Registers,
    limit: Cycles,
) -> KeyboardUse {
    let (pushed, registers) = enter(entry, before);
    for (address, byte) in pushed {
        spare.apply(&Input::Bytes(address, vec![byte]));
    }
    spare.apply(&Input::Registers(registers));
    let mut traps = Traps::default();
    traps.mark(vec![RETURN_ADDRESS]);

    let (end, earlier_poll) = (spare.cycles() + limit, spare.last_poll());
    let mut has_polled = false;
    while spare.cycles() < end && !spare.is_waiting() {
        let event = spare.run(end.min(spare.cycles() + POLLING_TIME), &traps);
        spare.take_printout();
        let had_polled = std::mem::replace(&mut has_polled, spare.last_poll() != earlier_poll);
        // The trap is its return, a jump to the monitor or a `BRK`.
        if matches!(event, Event::Trap | Event::Loop | Event::Halt) {
            return if has_polled { KeyboardUse::Polls } else { KeyboardUse::None };
        }
        if had_polled {
            break;
        }
    }
    if has_polled { KeyboardUse::Waits } else { KeyboardUse::None }
}
