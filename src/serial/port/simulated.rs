//! A board on the end of a cable, in simulated time: k1's machine behind a terminal controller.
//!
//! Models each board's rate, the least time for a key, the queue before the one-key latch, what is
//! dropped or changed on the way, and a noisy line. Omits the garbage that opening a port can cause.

use std::collections::VecDeque;
use std::io;
use std::time::Duration;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::link::Link;
use crate::config::{BoardModel, SerialSettings};
use crate::machine::{Address, Cycles, Event, Input, Machine, Traps};

/// The `RTS` of the monitor's `ECHO`, where A is the character just printed.
const PRINTED: Address = Address(0xFFF7);
const QUEUE_SIZE: usize = 64;
/// How long an RC6502 waits for the processor to take a key.
const KEY_TIMEOUT: Cycles = Cycles(48_000);
const RESTART_TIME: Cycles = Cycles(1_600_000);
const RESTART_BANNER: &[u8] = b"RC6502 Apple 1 Replica\r\n";

/// What may happen to a character on the wire.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    Lost,
    Becomes(u8),
    /// Noise inserts this byte before the character.
    After(u8),
}

/// One direction of the cable.
#[derive(Default)]
pub(crate) struct Wire {
    /// The number of faults in 10,000 characters.
    pub noise: u32,
    /// A fault for the character with this number.
    pub planned: Option<(usize, Fault)>,
    /// How many characters have been sent.
    pub count: usize,
    free_at: Cycles,
    under_way: VecDeque<(Cycles, u8)>,
}

impl Wire {
    fn send(&mut self, byte: u8, now: Cycles, timing: (Cycles, Cycles), random: &mut TestRng) {
        let (character_time, delay) = timing;
        let planned = self.planned.filter(|(number, _)| *number == self.count);
        let fault = planned.map(|(_, fault)| fault).or_else(|| self.random_fault(byte, random));
        self.count += 1;
        let bytes = match fault {
            None => vec![byte],
            Some(Fault::Lost) => vec![],
            Some(Fault::Becomes(other)) => vec![other],
            Some(Fault::After(stray)) => vec![stray, byte],
        };
        for byte in bytes {
            self.free_at = self.free_at.max(now) + character_time;
            self.under_way.push_back((self.free_at + delay, byte));
        }
    }

    fn random_fault(&self, byte: u8, random: &mut TestRng) -> Option<Fault> {
        if random.next_u32() % 10_000 >= self.noise {
            return None;
        }
        let [kind, any, ..] = random.next_u32().to_le_bytes();
        Some(match kind % 5 {
            0 | 1 => Fault::Lost,
            2 => Fault::Becomes(byte ^ 1 << (any % 8)),
            3 => Fault::Becomes(any % 0x60),
            _ => Fault::After(any % 0x60),
        })
    }

    fn next_arrival(&self) -> Option<Cycles> {
        self.under_way.front().map(|(at, _)| *at)
    }

    fn arrived(&mut self, now: Cycles) -> Option<u8> {
        self.next_arrival().filter(|&at| at <= now)?;
        self.under_way.pop_front().map(|(_, byte)| byte)
    }
}

/// A failure of the whole board or its cable.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Failure {
    Reset,
    /// An RS-232 cable is pulled: nothing more passes.
    Cut,
    /// A USB cable is pulled: the port fails.
    Unplugged,
}

pub(crate) struct SimulatedBoard {
    pub machine: Machine,
    pub to_board: Wire,
    pub to_host: Wire,
    /// How long the adapter holds back what the board prints.
    pub latency: Cycles,
    pub key_time: Cycles,
    /// A planned failure, after the number of keys at which it happens.
    pub failure: Option<(usize, Failure)>,
    /// Keys that were lost because they came too fast.
    pub overruns: usize,
    model: BoardModel,
    character_time: Cycles,
    queue: VecDeque<u8>,
    last_key_at: Cycles,
    restarts_until: Cycles,
    random: TestRng,
    traps: Traps,
}

impl SimulatedBoard {
    /// Plugs `machine` in, and opens the port.
    pub fn new(machine: Machine, model: BoardModel, seed: u8) -> Self {
        let mut traps = Traps::default();
        traps.mark(vec![PRINTED]);
        let (baud, key_time) = match model {
            BoardModel::Te => (2400, 20_000),
            BoardModel::Plus => (9600, 7000),
            BoardModel::Rc6502 => (115_200, 500),
        };
        let mut board = Self {
            to_board: Wire::default(),
            to_host: Wire::default(),
            // The default of the commonest USB adapter.
            latency: Cycles(16_000),
            key_time: Cycles(key_time),
            failure: None,
            overruns: 0,
            character_time: Cycles(10_000_000_u64.div_ceil(baud)),
            queue: VecDeque::new(),
            last_key_at: Cycles(0),
            restarts_until: Cycles(0),
            random: TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]),
            machine,
            model,
            traps,
        };
        if model == BoardModel::Rc6502 {
            board.restarts_until = board.machine.cycles() + RESTART_TIME;
            board.to_host.free_at = board.restarts_until;
            RESTART_BANNER.iter().for_each(|&byte| board.transmit(byte));
        }
        board
    }

    pub fn settings(&self) -> SerialSettings {
        SerialSettings { board: Some(self.model), ..SerialSettings::default() }
    }

    fn has_failed(&self, failure: Failure) -> bool {
        self.failure.is_some_and(|(keys, it)| it == failure && self.to_board.count >= keys)
    }

    fn check_plugged_in(&self) -> io::Result<()> {
        if self.has_failed(Failure::Unplugged) {
            Err(io::ErrorKind::BrokenPipe.into())
        } else {
            Ok(())
        }
    }

    fn transmit(&mut self, byte: u8) {
        let timing = (self.character_time, self.latency);
        if !self.has_failed(Failure::Cut) {
            self.to_host.send(byte, self.machine.cycles(), timing, &mut self.random);
        }
    }

    fn print(&mut self, code: u8) {
        let bytes: &[u8] = match (self.model, code) {
            (BoardModel::Plus, b'\r') => b"\n\r",
            (BoardModel::Plus, 0x7F) => &[0],
            (BoardModel::Rc6502, b'\r') => b"\r\n\r",
            _ => &[code],
        };
        bytes.iter().for_each(|&byte| self.transmit(byte));
    }

    fn enqueue(&mut self, byte: u8) {
        let key = match self.model {
            BoardModel::Rc6502 => byte.to_ascii_uppercase() & 0x7F,
            _ if byte >= 0x60 => return,
            _ => byte,
        };
        let room = if self.model == BoardModel::Plus { 1 } else { QUEUE_SIZE };
        if self.queue.len() == room {
            self.overruns += room;
            self.queue.clear();
        }
        if self.machine.cycles() >= self.restarts_until {
            self.queue.push_back(key);
        }
    }

    /// Returns when the next key goes to the latch. Only an RC6502 waits for the last to be read.
    fn next_key_due(&self) -> Option<Cycles> {
        self.queue.front()?;
        let mut due = self.last_key_at + self.key_time;
        if self.model == BoardModel::Rc6502 && self.machine.key_pending() {
            let next_look = self.machine.cycles() + self.key_time;
            due = next_look.min(self.last_key_at + KEY_TIMEOUT);
        }
        Some(due)
    }

    /// Runs to the next event, or to `deadline`.
    fn step(&mut self, deadline: Cycles) {
        let events = [self.to_board.next_arrival(), self.to_host.next_arrival()];
        let until = events.into_iter().chain([self.next_key_due()]).flatten();
        let event = self.machine.run(until.fold(deadline, Cycles::min), &self.traps);
        if event == Event::Trap && self.machine.pc() == PRINTED {
            self.print(self.machine.cpu().registers().a & 0x7F);
        }
        let now = self.machine.cycles();
        while let Some(byte) = self.to_board.arrived(now) {
            self.enqueue(byte);
        }
        if self.next_key_due().is_some_and(|due| due <= now)
            && let Some(key) = self.queue.pop_front()
        {
            self.overruns += usize::from(self.machine.key_pending());
            self.machine.apply(&Input::Key(key));
            self.last_key_at = now;
        }
    }
}

impl Link for SimulatedBoard {
    fn now(&self) -> Duration {
        Duration::from_micros(self.machine.cycles().0)
    }

    fn write(&mut self, byte: u8) -> io::Result<()> {
        self.check_plugged_in()?;
        if self.has_failed(Failure::Reset) {
            self.failure = None;
            self.machine.apply(&Input::Reset);
        }
        if !self.has_failed(Failure::Cut) {
            let timing = (self.character_time, Cycles(0));
            self.to_board.send(byte, self.machine.cycles(), timing, &mut self.random);
        }
        Ok(())
    }

    fn read(&mut self, until: Duration) -> io::Result<Option<u8>> {
        self.check_plugged_in()?;
        let deadline = Cycles(until.as_nanos().div_ceil(1000) as u64);
        loop {
            let byte = self.to_host.arrived(self.machine.cycles());
            if byte.is_some() || self.machine.cycles() >= deadline {
                return Ok(byte);
            }
            self.step(deadline);
        }
    }
}
