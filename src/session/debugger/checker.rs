//! When the checks are on, and keeping their shadow of memory in step with the board.
//!
//! Wherever the shadow cannot know what has happened, it assumes what leads to no finding.

use std::collections::HashSet;
use std::mem::{Discriminant, discriminant, take};

use crate::debug::checks::{Finding, Judge, Mistake, Shadow, is_firmware};
use crate::debug::info::DebugInfo;
use crate::debug::sources::CodeKind;
use crate::machine::{Cycles, Span};
use crate::session::board::{Board, MemoryEvent, card_at};

/// How a program is started after it has been built and loaded again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum StartKind {
    AtEntry,
    InDebugger,
    /// It may rely on what an earlier run has prepared.
    Elsewhere,
}

/// A run that was started in the debugger, which is checked unless the user has said otherwise.
#[derive(Clone, Copy)]
enum DebugRun {
    /// It was asked for at this time. KRUSADER assembles first.
    Requested(Cycles),
    Started(Cycles),
}

#[derive(Default)]
pub(super) struct Checker {
    /// What the flag or the switch has set.
    choice: Option<bool>,
    debug_run: Option<DebugRun>,
    /// When the last run began.
    run: Option<Cycles>,
    /// The shadow says nothing true about the time before this.
    valid_from: Cycles,
    /// Whether a program has run without the shadow seeing it.
    has_missed_writes: bool,
    is_fresh_start_due: bool,
    has_new_program: bool,
    needs_arming: bool,
    reported: HashSet<(String, Discriminant<Mistake>)>,
    /// Whether a push has wrapped, so that a pull will wrap too.
    has_overflowed: bool,
    count: usize,
}

impl Checker {
    pub fn is_on(&self) -> bool {
        self.choice.unwrap_or(self.debug_run.is_some())
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn choose(&mut self, is_on: bool) {
        self.choice = Some(is_on);
        self.needs_arming = true;
    }

    /// The program has been built again, so its data is as the source has it.
    pub fn note_new_program(&mut self) {
        self.has_new_program = true;
    }

    /// A program that starts at its entry point must not rely on what an earlier run has left.
    pub fn note_start(&mut self, kind: StartKind, now: Cycles) {
        self.debug_run = (kind == StartKind::InDebugger).then_some(DebugRun::Requested(now));
        self.is_fresh_start_due = kind != StartKind::Elsewhere;
        self.has_new_program = true;
        self.needs_arming = true;
        self.run = None;
    }

    /// Whether the shadow must see the next stretch. The workstation always follows what is
    /// deposited, assembled or read from tape at a prompt, since a later run may be checked.
    pub fn needs_shadow(&self, board: &Board) -> bool {
        self.is_on() || board.is_workstation() && is_at_prompt(board)
    }

    pub fn begin_stretch(&mut self, board: &Board, shadow: &mut Shadow, is_shadowed: bool) {
        if is_shadowed {
            shadow.set_writes_lasting(is_at_prompt(board));
        } else {
            self.has_missed_writes = true;
        }
    }

    /// Brings `shadow` up to date with all that has happened but instructions.
    pub fn follow(&mut self, board: &mut Board, info: &DebugInfo, shadow: &mut Shadow) {
        for event in board.take_memory_events() {
            self.follow_event(event, board, shadow);
        }
        self.follow_run(board);
        if (self.is_on() || self.has_new_program) && take(&mut self.has_missed_writes) {
            shadow.assume_all_written();
        }
        if take(&mut self.is_fresh_start_due) {
            let unloaded = info.segments.iter().filter(|segment| !segment.is_loaded);
            shadow.forget_runs(unloaded.map(|segment| segment.span));
        }
        if take(&mut self.has_new_program) {
            shadow.set_data(data_of(info));
            self.valid_from = board.now();
        }
        if take(&mut self.needs_arming) {
            if self.is_on() { shadow.arm(board.tracked()) } else { shadow.disarm() }
        }
    }

    fn follow_event(&mut self, event: MemoryEvent, board: &Board, shadow: &mut Shadow) {
        let machine = board.machine();
        match event {
            MemoryEvent::PoweredOn | MemoryEvent::Restored => {
                let is_restored = event == MemoryEvent::Restored;
                shadow.start_with(machine, is_restored);
                self.has_missed_writes =
                    is_restored && (board.tracked().run.is_some() || !is_at_prompt(board));
                self.valid_from = board.now();
                self.debug_run = None;
                self.needs_arming = true;
            }
            // The shadow keeps the writes that were undone, which can only hide a finding.
            MemoryEvent::Rewound => self.has_missed_writes |= board.now() < self.valid_from,
            MemoryEvent::Loaded(span) => {
                shadow.note_load(machine, span);
                self.needs_arming |= self.is_on() && is_firmware(board.tracked(), span.last);
            }
            MemoryEvent::Called { s, pushed } => shadow.note_return_address(s, pushed),
        }
    }

    /// Each run stops at its findings anew. A script is told of each only once.
    fn follow_run(&mut self, board: &Board) {
        let start = board.tracked().run.map(|run| run.start);
        if std::mem::replace(&mut self.run, start) == start {
            return;
        }
        self.needs_arming |= self.is_on();
        self.debug_run = match (self.debug_run, start) {
            (Some(DebugRun::Requested(time)), Some(start)) if start >= time => {
                Some(DebugRun::Started(start))
            }
            (Some(DebugRun::Started(time)), Some(start)) if start > time => None,
            (unchanged, _) => unchanged,
        };
        self.has_overflowed = false;
        if board.is_workstation() {
            self.reported.clear();
        }
    }

    /// Returns a mistake of the last instruction, unless its place has already had that finding.
    pub fn judge(
        &mut self,
        board: &mut Board,
        info: &DebugInfo,
        shadow: &mut Shadow,
    ) -> Option<Finding> {
        let suspect = shadow.take_suspect()?;
        // The instruction may have begun a run.
        self.follow(board, info, shadow);
        if !self.is_on() {
            return None;
        }
        let mut finding = Judge { tracked: board.tracked(), info, shadow }.judge(suspect)?;
        match finding.mistake {
            Mistake::StackOverflow => self.has_overflowed = true,
            Mistake::StackUnderflow if self.has_overflowed => return None,
            Mistake::EmptyAccess(address) | Mistake::EmptyExecuted(address) => {
                // The board's own warning about this instruction would say the same.
                board.take_warnings();
                if let Some(card) = card_at(address) {
                    finding.advice = format!(
                        "Usually a pointer or an address is wrong, or the program needs {card}"
                    );
                }
            }
            _ => {}
        }
        let is_new = self.reported.insert((finding.place.clone(), discriminant(&finding.mistake)));
        self.count += usize::from(is_new);
        is_new.then_some(finding)
    }
}

/// Whether the firmware is waiting for a command or carrying one out, and no program is running.
fn is_at_prompt(board: &Board) -> bool {
    let tracked = board.tracked();
    tracked.run.is_none_or(|run| run.end.is_some()) && is_firmware(tracked, tracked.machine.pc())
}

fn data_of(info: &DebugInfo) -> impl Iterator<Item = Span> {
    let code = if info.basic_lines.is_some() { &[] } else { info.sources.code() };
    code.iter().filter(|code| code.kind != CodeKind::Instructions).map(|code| code.span)
}
