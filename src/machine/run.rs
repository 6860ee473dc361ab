//! Running the machine: a run takes a deadline and returns why it stopped.

use std::ops::ControlFlow;

use super::bus::{AddressDecoder, FastBus, StepBus, StopRequest};
use super::cpu::{BRK, Completed, Effect, Step, is_jump};
use super::events::{Event, Observer};
use super::memory::SIZE;
use super::{Address, CpuModel, Cycles, Machine, Span, Watch};

/// Instructions here may fetch from a card or the PIA, which the fast bus does not decode.
const NEAR_DEVICES: [Span; 2] = [Span::new(0xBFF0, 0xC0FF), Span::new(0xCFF0, 0xDFFF)];
/// The longest loop that [`Machine::skip_idle_laps`] recognises.
const MAX_LAP_CYCLES: Cycles = Cycles(128);

/// The places at which a run stops.
#[derive(Clone)]
pub(crate) struct Traps {
    /// The addresses at which the fast bus stops: the marked ones, and those near a device.
    exits: Box<[bool; SIZE]>,
    marked: Vec<Address>,
    pub guarded: Option<Span>,
    pub watch: Watch,
}

impl Default for Traps {
    fn default() -> Self {
        let mut exits = Box::new([false; SIZE]);
        for span in NEAR_DEVICES {
            exits[span.indices()].fill(true);
        }
        Self { exits, marked: Vec::new(), guarded: None, watch: Watch::default() }
    }
}

impl Traps {
    /// Replaces the marked addresses.
    pub fn mark(&mut self, addresses: Vec<Address>) {
        if addresses == self.marked {
            return;
        }
        for old in &self.marked {
            self.exits[old.index()] = NEAR_DEVICES.iter().any(|span| span.contains(*old));
        }
        for new in &addresses {
            self.exits[new.index()] = true;
        }
        self.marked = addresses;
    }

    /// Adds to the marked addresses.
    pub fn also_mark(&mut self, addresses: &[Address]) {
        self.mark([&self.marked, addresses].concat());
    }

    pub fn is_marked(&self, address: Address) -> bool {
        let is_near_device = || NEAR_DEVICES.iter().any(|span| span.contains(address));
        self.exits[address.index()] && (!is_near_device() || self.marked.contains(&address))
    }
}

/// Forwards one lap of a loop to `observer`, and records what is needed to skip later laps.
struct Lap<'a> {
    observer: &'a mut dyn Observer,
    /// The address and the cycles of each instruction.
    instructions: Vec<(Address, Cycles)>,
    /// Whether it changed memory or a device.
    has_changed_state: bool,
    was_stopped: bool,
}

impl Observer for Lap<'_> {
    fn read(&mut self, address: Address) {
        self.observer.read(address);
    }

    fn wrote(&mut self, address: Address, changes: bool) {
        self.has_changed_state |= changes;
        self.observer.wrote(address, changes);
    }

    fn completed(&mut self, instruction: Completed) -> bool {
        self.observer.completed(instruction)
    }

    fn inspect(&mut self, address: Address, next: Address, cycles: Cycles) -> ControlFlow<()> {
        let flow = self.observer.inspect(address, next, cycles);
        self.was_stopped |= flow.is_break();
        flow
    }

    fn executed(&mut self, address: Address, cycles: Cycles) -> ControlFlow<()> {
        self.instructions.push((address, cycles));
        let flow = self.observer.executed(address, cycles);
        self.was_stopped |= flow.is_break();
        flow
    }
}

impl Machine {
    /// Runs to the first instruction boundary at or after `deadline`, or until something happens.
    pub(crate) fn run(&mut self, deadline: Cycles, traps: &Traps) -> Event {
        self.run_observed(deadline, traps, &mut ())
    }

    /// Does what [`run`](Self::run) does, and reports accesses and instructions to `observer`.
    pub(crate) fn run_observed(
        &mut self,
        deadline: Cycles,
        traps: &Traps,
        observer: &mut impl Observer,
    ) -> Event {
        let mut spinning = self.is_waiting();
        while self.may_run(deadline) {
            let request = if spinning {
                self.skip_idle_laps(deadline, traps, observer).map(StopRequest::Report)
            } else {
                self.advance(deadline, traps, observer)
            };
            match request {
                Some(StopRequest::Report(event)) => return event,
                _ if self.is_trapped(traps) => return Event::Trap,
                request => spinning = request.is_some(),
            }
        }
        Event::Deadline
    }

    /// Does what [`run_observed`](Self::run_observed) does, one instruction at a time and skipping
    /// no laps. It is slow, but needs no copy of the processor compiled for the observer.
    pub(crate) fn run_by_steps(
        &mut self,
        deadline: Cycles,
        traps: &Traps,
        observer: &mut dyn Observer,
    ) -> Event {
        while self.may_run(deadline) {
            if let Some(event) = self.step(traps, observer) {
                return event;
            }
        }
        Event::Deadline
    }

    /// Runs one lap of a loop. If that changes nothing, later laps cannot either until the display
    /// is ready or a key arrives, so the clock skips them.
    pub(crate) fn skip_idle_laps(
        &mut self,
        deadline: Cycles,
        traps: &Traps,
        observer: &mut dyn Observer,
    ) -> Option<Event> {
        let (start, cpu) = (self.cycles, self.cpu);
        let (pia, key_wait) = (self.devices.pia, self.devices.key_wait);
        let mut lap = Lap {
            observer,
            instructions: Vec::new(),
            has_changed_state: false,
            was_stopped: false,
        };
        while self.cycles == start || self.pc() != cpu.registers().pc {
            if self.cycles >= deadline.min(start + MAX_LAP_CYCLES) || lap.has_changed_state {
                return None;
            }
            match self.step(traps, &mut lap) {
                Some(Event::Loop) if self.pc() == cpu.registers().pc && !lap.was_stopped => {}
                Some(event) => return Some(event),
                None => {}
            }
        }
        let used_the_card =
            self.devices.card.as_ref().is_some_and(|card| card.was_used_after(start));
        if lap.has_changed_state || used_the_card || self.cpu != cpu || self.devices.pia != pia {
            return None;
        }
        let ready_at = self.devices.display.ready_at();
        let horizon = if ready_at > start { deadline.min(ready_at - Cycles(1)) } else { deadline };
        let period = (self.cycles - start).0;
        let laps = (horizon - self.cycles).0 / period;
        let skipped = Cycles(laps * period);
        self.devices.key_wait = self.devices.key_wait.after_laps(key_wait, skipped)?;
        self.cycles += skipped;
        for (address, cycles) in lap.instructions {
            lap.observer.repeated(address, Cycles(laps * cycles.0));
        }
        None
    }

    /// Whether the processor can run before `deadline`. If it is halted, the clock jumps there.
    fn may_run(&mut self, deadline: Cycles) -> bool {
        if self.cpu.is_halted() {
            self.cycles = self.cycles.max(deadline);
        }
        self.cycles < deadline
    }

    fn is_trapped(&self, traps: &Traps) -> bool {
        traps.is_marked(self.pc()) || self.peek(self.pc()) == BRK
    }

    /// Runs on the fast bus until that stops, or runs one instruction where it cannot be used.
    fn advance(
        &mut self,
        deadline: Cycles,
        traps: &Traps,
        observer: &mut impl Observer,
    ) -> Option<StopRequest> {
        if traps.exits[self.pc().index()] || self.peek(self.pc()) == BRK {
            self.step(traps, observer).map(StopRequest::Report)
        } else if self.cpu.model() == CpuModel::Cmos {
            self.run_fast::<true>(deadline, traps, observer)
        } else {
            self.run_fast::<false>(deadline, traps, observer)
        }
    }

    fn step(&mut self, traps: &Traps, observer: &mut dyn Observer) -> Option<Event> {
        let (address, start) = (self.pc(), self.cycles);
        let (opcode, is_cmos) = (self.peek(address), self.cpu.model() == CpuModel::Cmos);
        let (jumps, effect) = (is_jump(opcode, is_cmos), Effect::of(opcode, is_cmos));
        let (s, operand) = (self.cpu.registers().s, self.peek(address + 1));
        let (decoder, bytes) =
            AddressDecoder::new(&mut self.memory, &mut self.devices, traps.guarded, &traps.watch);
        let mut bus = StepBus { bytes, now: start, decoder, observer };
        let step = self.cpu.execute(&mut bus);
        self.cycles = bus.now;
        let next = self.cpu.registers().pc;
        let (observer, cycles) = (&mut *bus.observer, bus.now - start);
        let mut is_stopped = observer.executed(address, cycles).is_break();
        if observer.completed(Completed { address, next, effect, s, operand }) {
            is_stopped |= observer.inspect(address, next, cycles).is_break();
        }
        if jumps && traps.watch.stops_jump(address, next) {
            bus.decoder.report_unless_stopping(Event::WatchedJump);
        }
        match step_request(step).or(bus.decoder.request) {
            Some(StopRequest::Report(event)) => Some(event),
            _ if is_stopped => Some(Event::Observed),
            _ => self.is_trapped(traps).then_some(Event::Trap),
        }
    }

    /// Executes nothing if the next instruction is a `BRK` or at one of the exits.
    fn run_fast<const CMOS: bool>(
        &mut self,
        deadline: Cycles,
        traps: &Traps,
        observer: &mut impl Observer,
    ) -> Option<StopRequest> {
        let decoder =
            AddressDecoder::new(&mut self.memory, &mut self.devices, traps.guarded, &traps.watch);
        let bus = FastBus::new(decoder, &traps.exits, self.cycles, observer);
        self.cpu.with_core::<_, CMOS, _>(bus, |core| {
            let mut step = Step::Ran;
            while step == Step::Ran && core.bus.start_chain(deadline) {
                step = core.chain();
            }
            self.cycles = core.bus.now();
            step_request(step).or(core.bus.decoder.request)
        })
    }
}

fn step_request(step: Step) -> Option<StopRequest> {
    match step {
        Step::Ran => None,
        Step::Looped => Some(StopRequest::Report(Event::Loop)),
        Step::Halted => Some(StopRequest::Report(Event::Halt)),
    }
}
