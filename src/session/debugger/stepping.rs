//! Steps that take more than one instruction, and where they end.

use crate::debug::disassembly::instruction_at;
use crate::debug::info::DebugInfo;
use crate::machine::cpu::{JSR, STACK_PAGE};
use crate::machine::{Address, Machine, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StepKind {
    /// One instruction.
    Into,
    /// One instruction, or a whole subroutine.
    Over,
    Out,
    To(Address),
    /// By line of source. Where there is none, it is a step by instruction.
    Line(LineStep),
    /// To the first line that a program runs.
    FirstLine,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineStep {
    Into,
    Over,
    Out,
}

/// Where a step ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    /// At `address`, with the stack no deeper than `s`, so that recursion does not end it early.
    Reach { address: Address, s: u8 },
    /// After a return that takes the stack above `s`.
    Leave { s: u8 },
    /// At the start of the line that BASIC has stored here.
    BasicLine(Address),
    /// At the start of any line that is no deeper in calls than `max_depth`.
    Line {
        max_depth: usize,
        /// Whether the lines in the body of a macro are passed.
        skips_macros: bool,
        /// The line that follows in memory. It ends the step even if bytes have been pushed.
        next: Option<Address>,
    },
}

impl Goal {
    const ANY_LINE: Self = Self::Line { max_depth: usize::MAX, skips_macros: false, next: None };

    /// Returns `None` for a step that is a single instruction.
    pub fn of(kind: StepKind, machine: &Machine, info: &DebugInfo) -> Option<Self> {
        let (pc, s) = (machine.pc(), machine.cpu().registers().s);
        match kind {
            StepKind::Over if machine.peek(pc) == JSR => Some(Self::Reach { address: pc + 3, s }),
            StepKind::Into | StepKind::Over => None,
            StepKind::Out => Some(Self::Leave { s }),
            StepKind::To(address)
                if info.basic_lines.is_some() && info.sources.starts_line(address) =>
            {
                Some(Self::BasicLine(address))
            }
            StepKind::To(address) => Some(Self::Reach { address, s: 0 }),
            StepKind::FirstLine => Some(Self::ANY_LINE),
            StepKind::Line(step) => Self::of_line_step(step, machine, info),
        }
    }

    fn of_line_step(step: LineStep, machine: &Machine, info: &DebugInfo) -> Option<Self> {
        let (pc, depth) = (machine.pc(), info.depth(machine));
        let is_in_basic = info.is_in_basic(machine);
        let position = info.position(machine);
        let is_high_level = position.is_some_and(|it| info.sources.files()[it.file].is_high_level);
        let next = info.sources.end_of_line(pc);
        let is_last_instruction =
            next.is_none_or(|it| it == pc + instruction_at(machine, pc).mode.length());
        match step {
            LineStep::Out if is_in_basic && depth > 0 => {
                Some(Self::Line { max_depth: depth - 1, skips_macros: false, next: None })
            }
            LineStep::Out => Self::of(StepKind::Out, machine, info),
            LineStep::Into if is_high_level => Some(Self::ANY_LINE),
            LineStep::Into => None,
            LineStep::Over if is_high_level || !is_last_instruction => {
                let skips_macros = info.sources.starts_line(pc);
                Some(Self::Line { max_depth: depth, skips_macros, next })
            }
            LineStep::Over => Self::of(StepKind::Over, machine, info),
        }
    }

    /// Returns the values of the program counter at which it may be reached.
    pub fn points(self, info: &DebugInfo) -> Vec<Address> {
        match self {
            Self::Reach { address, .. } => vec![address],
            Self::Leave { .. } => Vec::new(),
            Self::Line { .. } | Self::BasicLine(_) => info.arrival_points(),
        }
    }

    /// Whether the step ends before the next instruction.
    pub fn is_reached(self, machine: &Machine, info: &DebugInfo) -> bool {
        let pc = machine.pc();
        match self {
            Self::Reach { address, s } => address == pc && machine.cpu().registers().s >= s,
            Self::Leave { .. } => false,
            Self::BasicLine(address) => {
                info.arrival(machine).is_some_and(|it| it.span.first == address)
            }
            Self::Line { max_depth, skips_macros, next } => {
                let Some(code) = info.arrival(machine) else { return false };
                let is_in_macro = !info.sources.starts_line(code.span.first);
                !(skips_macros && is_in_macro)
                    && (info.depth(machine) <= max_depth || next == Some(pc))
            }
        }
    }

    /// Returns the part of the stack that a return from the routine will read.
    pub fn stack_above(self) -> Option<Span> {
        let Self::Leave { s } = self else { return None };
        Span::sized(Address(STACK_PAGE + u16::from(s) + 1), usize::from(!s))
    }

    /// The instruction at `address` has read the stack above the routine that is being left.
    /// Returns whether that was its return.
    pub fn note_pull(&mut self, machine: &Machine, address: Address) -> bool {
        if let Self::Leave { s } = self {
            *s = machine.cpu().registers().s.max(*s);
        }
        matches!(instruction_at(machine, address).mnemonic, "rts" | "rti")
    }
}
