//! Whole transfers, against simulated boards.

mod faults;
mod finding;
mod programs;
mod ranges;
mod replies;

use std::cell::Cell;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::config::BoardModel::{self, *};
use crate::firmware::{
    BASIC_SOCKET, Edition, KrusaderBuild, KrusaderOptions, MONITOR_IMAGE, MONITOR_ORIGIN, basic,
};
use crate::formats::Program;
use crate::machine::memory::Memory;
use crate::machine::{Address, DisplayTiming, Input, Machine, Span};
use crate::serial::error::Result;
use crate::serial::port::line::Line;
use crate::serial::port::link::Link;
use crate::serial::port::rates::Rates;
use crate::serial::port::simulated::SimulatedBoard;
use crate::serial::progress::Progress;
use crate::serial::protocol::connection::Channel;
use crate::serial::protocol::scratch::{LINE_BUFFER, LOADER_ROOM, STACK, VARIABLES};
use crate::serial::transfers::backup::Backup;
use crate::serial::transfers::cache::Cache;
use crate::serial::transfers::send::{Sent, send};
use crate::serial::transfers::upload::Upload;

const MODELS: [BoardModel; 3] = [Te, Plus, Rc6502];
const RAM: Span = Span::new(0x0000, 0x7FFF);

/// Returns pseudo-random bytes that depend only on the seed.
fn junk(size: usize, seed: u8) -> Vec<u8> {
    let byte = |place: usize| u64::from(crc32fast::hash(format!("{seed} {place}").as_bytes()));
    (0..size).map(|place| (byte(place).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as u8).collect()
}

/// A Replica 1 with only its monitor, and with junk in its RAM as at power-on.
fn bare_memory() -> Memory {
    let mut memory = Memory::new(&[RAM]);
    memory.install(RAM.first, &junk(RAM.size(), 0));
    memory.install_rom(MONITOR_ORIGIN, MONITOR_IMAGE);
    memory
}

fn memory_with(build: KrusaderBuild, edition: Edition) -> Memory {
    let firmware = build.firmware_for(edition);
    let mut memory = bare_memory();
    memory.install(BASIC_SOCKET.first, basic::IMAGE);
    memory.install(firmware.origin, &firmware.image(&KrusaderOptions::default()));
    memory
}

fn file(name: &str, content: impl AsRef<[u8]>) -> Program {
    Program::parse(content.as_ref(), Path::new(name), None).unwrap()
}

fn raw(address: u16, bytes: &[u8]) -> Program {
    Program::parse(bytes, Path::new("raw.bin"), Some(Address(address))).unwrap()
}

/// A simulated board, and the host's state for transfers with it.
struct Rig {
    board: SimulatedBoard,
    cache: Cache,
    stop: AtomicBool,
    reports: Vec<(Duration, Progress)>,
    kept: Vec<Backup>,
    /// The transfer is interrupted at the first report that satisfies this.
    stops_at: fn(Progress) -> bool,
}

impl Rig {
    /// Returns a board at the monitor, with KRUSADER and BASIC in ROM.
    fn new(model: BoardModel) -> Self {
        Self::with(memory_with(KrusaderBuild::Rom, Edition::Nmos), Edition::Nmos, model, 0)
    }

    fn with(memory: Memory, edition: Edition, model: BoardModel, seed: u8) -> Self {
        Self::of(Machine::new(edition.cpu(), memory, DisplayTiming::Replica1), model, seed)
    }

    fn of(machine: Machine, model: BoardModel, seed: u8) -> Self {
        Self {
            board: SimulatedBoard::new(machine, model, seed),
            cache: Cache::default(),
            stop: AtomicBool::new(false),
            reports: Vec::new(),
            kept: Vec::new(),
            stops_at: |_| false,
        }
    }

    /// Types each key after the board has answered the last, and returns what is printed.
    fn type_keys(&mut self, keys: &str) -> String {
        let (rates, stop) = (Rates::of(&self.board.settings()), AtomicBool::new(false));
        let mut line = Line::new(&mut self.board, rates, &stop);
        line.listen(Duration::from_secs(2), |_| false).unwrap();
        let mut printed = String::new();
        for key in keys.replace('\n', "\r").bytes() {
            printed += &line.press_and_listen(key, |_| false).unwrap();
        }
        printed
    }

    fn having_typed(mut self, keys: &str) -> Self {
        self.type_keys(keys);
        self
    }

    fn transfer<T>(&mut self, job: impl FnOnce(Channel, &Cache, &mut Vec<Backup>) -> T) -> T {
        let Self { board, cache, stop, reports, kept, stops_at } = self;
        let settings = board.settings();
        let clock = Cell::new(Duration::ZERO);
        let mut report = |progress| {
            reports.push((clock.get(), progress));
            stop.fetch_or(stops_at(progress), Ordering::Relaxed);
        };
        let link = &mut Clocked { board, clock: &clock };
        let outcome =
            job(Channel { link, settings: &settings, stop, report: &mut report }, cache, kept);
        self.stop = AtomicBool::new(false);
        self.stops_at = |_| false;
        outcome
    }

    fn upload(&mut self, upload: &Upload) -> Result<Sent> {
        self.transfer(|channel, cache, kept| {
            let mut save_backup = |backup| {
                kept.push(backup);
                Ok(())
            };
            send(channel, upload, Some(&mut save_backup), cache)
        })
    }

    fn send(&mut self, program: Program) -> Result<Sent> {
        self.upload(&Upload::of(&[program], None, false).unwrap())
    }

    fn receive(&mut self, span: Span) -> Result<Vec<u8>> {
        Ok(self.transfer(|channel, _, _| super::receive_range(channel, span))?.content)
    }

    fn poke(&mut self, address: u16, bytes: &[u8]) {
        self.board.machine.apply(&Input::Bytes(Address(address), bytes.to_vec()));
    }

    fn memory(&self) -> Vec<u8> {
        self.board.machine.memory().bytes().to_vec()
    }

    fn holds(&self, address: u16, bytes: &[u8]) -> bool {
        self.memory()[address.into()..].starts_with(bytes)
    }

    /// The addresses that differ from `before`, outside `allowed` and the scratch memory.
    fn stray_writes(&self, before: &[u8], allowed: &[Span]) -> Vec<Address> {
        let now = self.memory();
        let spans = [&[VARIABLES, LOADER_ROOM, STACK, LINE_BUFFER], allowed].concat();
        let changed = RAM.addresses().filter(|at| now[at.index()] != before[at.index()]);
        changed.filter(|&at| !spans.iter().any(|span| span.contains(at))).collect()
    }

    fn is_at_monitor(&mut self) -> bool {
        self.type_keys("FFEF\n").ends_with("FFEF: 2C\n")
    }
}

/// Copies the board's time to `clock`, which the progress callback reads during a transfer.
struct Clocked<'a> {
    board: &'a mut SimulatedBoard,
    clock: &'a Cell<Duration>,
}

impl Link for Clocked<'_> {
    fn now(&self) -> Duration {
        self.clock.set(self.board.now());
        self.board.now()
    }

    fn write(&mut self, byte: u8) -> std::io::Result<()> {
        self.board.write(byte)
    }

    fn read(&mut self, until: Duration) -> std::io::Result<Option<u8>> {
        self.board.read(until)
    }
}

fn span_of(address: u16, bytes: &[u8]) -> Span {
    Span::sized(Address(address), bytes.len()).unwrap()
}

fn message<T: std::fmt::Debug>(outcome: Result<T>) -> String {
    outcome.unwrap_err().to_string()
}
