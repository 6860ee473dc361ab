//! Deciding whether a suspect instruction is a mistake.

use super::finding::{Finding, Imbalance, Mistake};
use super::shadow::{ANY_REASON, EMPTY, FLOW, POINTER_WRAP, ROM, STACK_WRAP, UNWRITTEN};
use super::shadow::{Pushed, Shadow, Suspect, is_firmware};
use super::{idioms, saves};
use crate::debug::disassembly::instruction_at;
use crate::debug::info::DebugInfo;
use crate::firmware::basic::{COLD_START, WARM_START};
use crate::krusader::tracked::TrackedMachine;
use crate::machine::cpu::{Effect, JSR, Mode};
use crate::machine::{Address, CpuModel, Machine};

/// The machine is as the suspect instruction has left it.
pub(crate) struct Judge<'a> {
    pub tracked: &'a TrackedMachine,
    pub info: &'a DebugInfo,
    pub shadow: &'a mut Shadow,
}

impl Judge<'_> {
    /// Returns the first mistake of the instruction. Any others follow from that one.
    pub fn judge(mut self, suspect: Suspect) -> Option<Finding> {
        let Suspect { address, next, .. } = suspect;
        self.shadow.ignore(address, suspect.reasons & !FLOW);
        if suspect.reasons & FLOW != 0 {
            self.shadow.ignore_flow_to(next);
        }
        if self.shadow.is_unwritten(address) {
            // The program has already crashed.
            return None;
        }
        let (mistake, at) = if is_firmware(self.tracked, address) {
            self.flow_from_firmware(suspect)?
        } else {
            (self.mistake_in_program(suspect)?, address)
        };
        let at = match mistake {
            Mistake::DataExecuted { .. } => {
                self.ignore_data_from(next);
                next
            }
            _ => at,
        };
        Some(Finding::new(mistake, at, self.machine(), self.info))
    }

    fn machine(&self) -> &Machine {
        &self.tracked.machine
    }

    fn effect_at(&self, address: Address) -> Effect {
        Effect::of(self.machine().peek(address), self.machine().cpu().model() == CpuModel::Cmos)
    }

    fn mistake_in_program(&mut self, suspect: Suspect) -> Option<Mistake> {
        let has = |reason| suspect.reasons & reason != 0;
        if has(POINTER_WRAP) {
            return Some(Mistake::PointerWrap(self.machine().peek_word(suspect.address + 1)));
        }
        if let Some(imbalance) = self.imbalance(suspect) {
            let mnemonic = instruction_at(self.machine(), suspect.address).mnemonic;
            return Some(Mistake::UnbalancedReturn { mnemonic, imbalance });
        }
        if has(STACK_WRAP) {
            let has_pulled =
                matches!(self.effect_at(suspect.address), Effect::Pull | Effect::Return { .. });
            return Some(if has_pulled { Mistake::StackUnderflow } else { Mistake::StackOverflow });
        }
        if let Some(mistake) = self.bad_access(suspect) {
            return Some(mistake);
        }
        if has(FLOW) { self.bad_target(suspect, Some(suspect.address)) } else { None }
    }

    /// A routine of the firmware may return to a `JSR` that has no code after it.
    fn flow_from_firmware(&self, suspect: Suspect) -> Option<(Mistake, Address)> {
        let call = suspect.next - 3;
        let is_return = matches!(self.effect_at(suspect.address), Effect::Return { .. })
            && self.machine().peek(call) == JSR
            && !is_firmware(self.tracked, call);
        let mistake = self.bad_target(suspect, is_return.then_some(call))?;
        (is_return || matches!(mistake, Mistake::DataExecuted { .. })).then_some((mistake, call))
    }

    /// A return may go to an address that the program has pushed, and may skip a caller. But it
    /// must not take half of a return address, and must lead to code.
    fn imbalance(&self, Suspect { address, next, .. }: Suspect) -> Option<Imbalance> {
        let Effect::Return { skipped } = self.effect_at(address) else { return None };
        let s = self.machine().cpu().registers().s.wrapping_sub(2 + skipped);
        let pushed =
            |offset: u8| self.shadow.pushed(s.wrapping_add(skipped + offset), self.machine());
        match (pushed(1), pushed(2)) {
            (Pushed::ReturnLow(_), _) | (_, Pushed::ReturnHigh(_)) => None,
            _ if s > 0xFE - skipped => Some(Imbalance::Empty),
            _ if s > 0xFD - skipped => Some(Imbalance::ByteMissing),
            // A return to just after a call is right, even if the pushes were not seen.
            _ if self.machine().peek(next - 3) == JSR => None,
            (Pushed::ReturnHigh(_), _) => Some(Imbalance::ByteMissing),
            (_, Pushed::ReturnLow(_)) => Some(Imbalance::ByteLeft),
            _ if self.may_be_in_program(next) => None,
            _ => Some(Imbalance::NoCodeAt(next)),
        }
    }

    fn may_be_in_program(&self, address: Address) -> bool {
        if self.shadow.is_unwritten(address) || self.shadow.is_empty(address) {
            return false;
        }
        self.info.sources.code_at(address).is_some() || !idioms::crashes(self.machine(), address)
    }

    fn bad_access(
        &mut self,
        Suspect { reasons, address: at, accessed, .. }: Suspect,
    ) -> Option<Mistake> {
        let machine = &self.tracked.machine;
        if reasons & (UNWRITTEN | EMPTY | ROM) == 0 || idioms::is_skip(machine, self.info, at) {
            return None;
        }
        if reasons & UNWRITTEN != 0
            && let Some(pointer) = self.unwritten_pointer(at)
        {
            return Some(Mistake::UnwrittenRead(pointer));
        }
        if reasons & EMPTY != 0 {
            return Some(Mistake::EmptyAccess(accessed));
        }
        if reasons & ROM != 0 {
            return Some(Mistake::RomWrite(accessed));
        }
        if let Some(seed) = idioms::random_seed(machine, at) {
            seed.into_iter().for_each(|byte| self.shadow.assume_written(byte));
            return None;
        }
        let is_idiom =
            idioms::is_shift_in(machine, at) || saves::is_save(self.tracked, at, accessed);
        (!is_idiom).then_some(Mistake::UnwrittenRead(accessed))
    }

    fn unwritten_pointer(&self, address: Address) -> Option<Address> {
        let operand = self.machine().peek(address + 1);
        let pointer = match instruction_at(self.machine(), address).mode {
            Mode::IndirectY | Mode::ZeroPageIndirect => operand,
            Mode::IndirectX => operand.wrapping_add(self.machine().cpu().registers().x),
            _ => return None,
        };
        let bytes = [pointer, pointer.wrapping_add(1)].map(|it| Address(it.into()));
        bytes.into_iter().find(|&byte| self.shadow.is_unwritten(byte))
    }

    /// `from` is the program's last instruction, if that is known.
    fn bad_target(&self, suspect: Suspect, from: Option<Address>) -> Option<Mistake> {
        let next = suspect.next;
        if self.shadow.is_empty(next) {
            // An empty BASIC socket has a message of its own.
            return (next != COLD_START && next != WARM_START)
                .then_some(Mistake::EmptyExecuted(next));
        }
        if self.shadow.is_unwritten(next) {
            return Some(Mistake::UnwrittenExecuted(next));
        }
        let is_data = self.shadow.is_data(next)
            && !idioms::is_code_in_data(self.machine(), self.info, self.shadow, suspect);
        is_data.then_some(Mistake::DataExecuted { from })
    }

    /// What data does when it is executed is not worth a finding.
    fn ignore_data_from(&mut self, first: Address) {
        for address in (first.0..=u16::MAX).map(Address) {
            if !self.shadow.is_data(address) {
                break;
            }
            self.shadow.ignore(address, ANY_REASON);
            self.shadow.ignore_flow_to(address);
        }
    }
}
