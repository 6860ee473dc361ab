//! The saved form of a machine. It has its own types, so that the running ones are free to change.
//!
//! Every saved machine must stay loadable. A new field needs a default that is right for a machine
//! which was saved without it.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::bus::Devices;
use super::card::Card;
use super::cassette::{Cassette, Signal, Tape};
use super::display::{CELLS, Display, DisplayTiming, Printout};
use super::key_wait::KeyWait;
use super::memory::{Chip, Memory, SIZE};
use super::pia::{Pia, Port};
use super::{Cpu, Cycles, Machine, packed};

/// The page table is saved as a letter a page.
const CHIP_LETTERS: [(Chip, char); 4] =
    [(Chip::None, '.'), (Chip::Ram, 'W'), (Chip::Rom, 'R'), (Chip::Card, 'C')];

#[derive(Serialize, Deserialize)]
struct SavedMachine {
    /// The processor's saved form is part of the library's interface already.
    cpu: Cpu,
    memory: SavedMemory,
    devices: SavedDevices,
    cycles: Cycles,
}

#[derive(Serialize, Deserialize)]
struct SavedMemory {
    #[serde(with = "packed")]
    bytes: Box<[u8; SIZE]>,
    chips: String,
}

#[derive(Serialize, Deserialize)]
struct SavedDevices {
    pia: SavedPia,
    display: SavedDisplay,
    key_wait: SavedKeyWait,
    #[serde(default)]
    cassette: Option<SavedCassette>,
}

#[derive(Serialize, Deserialize)]
struct SavedCassette {
    tape: Option<SavedTape>,
    last_listen: Option<Cycles>,
    starved_since: Option<Cycles>,
    recording: Signal,
    edges_written: u64,
    last_write: Option<Cycles>,
    edges_in_delay: usize,
}

#[derive(Serialize, Deserialize)]
struct SavedTape {
    name: String,
    signal: Signal,
    position: Cycles,
}

#[derive(Serialize, Deserialize)]
struct SavedPia {
    keyboard: SavedPort,
    display: SavedPort,
    key: u8,
    key_pending: bool,
    #[serde(default)]
    sent: bool,
    #[serde(default)]
    taken: bool,
}

#[derive(Serialize, Deserialize)]
struct SavedPort {
    output: u8,
    direction: u8,
    control: u8,
}

#[derive(Serialize, Deserialize)]
struct SavedDisplay {
    timing: DisplayTiming,
    #[serde(with = "packed")]
    cells: Box<[u8; CELLS]>,
    cursor: usize,
    ready_at: Cycles,
    rows_departed: u64,
}

#[derive(Serialize, Deserialize)]
struct SavedKeyWait {
    last_poll: Cycles,
    evidence: u16,
}

impl Serialize for Machine {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let Self { cpu, memory, devices, cycles } = self.clone();
        SavedMachine { cpu, memory: memory.into(), devices: devices.into(), cycles }.serialize(to)
    }
}

impl<'de> Deserialize<'de> for Machine {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let SavedMachine { cpu, memory, devices, cycles } = SavedMachine::deserialize(from)?;
        // A clock or a counter this large would soon overflow.
        if cycles.0.max(devices.largest_count()) >= u64::MAX / 2 {
            return Err(D::Error::custom("no machine has such a clock"));
        }
        let memory = memory.try_into().map_err(D::Error::custom)?;
        let devices = devices.try_into().map_err(D::Error::custom)?;
        Ok(Self { cpu, memory, devices, cycles })
    }
}

impl From<Memory> for SavedMemory {
    fn from(Memory { bytes, chips }: Memory) -> Self {
        let letter = |chip: &Chip| CHIP_LETTERS.iter().find(|it| it.0 == *chip).map(|it| it.1);
        Self { bytes, chips: chips.iter().filter_map(letter).collect() }
    }
}

impl TryFrom<SavedMemory> for Memory {
    type Error = &'static str;

    fn try_from(SavedMemory { bytes, chips }: SavedMemory) -> Result<Self, Self::Error> {
        const DAMAGED: &str = "bad page table";
        let chip = |letter| CHIP_LETTERS.iter().find(|it| it.1 == letter).map(|it| it.0);
        let chips: Vec<Chip> = chips.chars().map(chip).collect::<Option<_>>().ok_or(DAMAGED)?;
        Ok(Self { bytes, chips: chips.try_into().or(Err(DAMAGED))? })
    }
}

impl SavedDevices {
    fn largest_count(&self) -> u64 {
        let Self { display, key_wait, cassette, .. } = self;
        let edges =
            cassette.as_ref().map_or(0, |it| it.edges_written.max(it.edges_in_delay as u64));
        display.ready_at.0.max(display.rows_departed).max(key_wait.last_poll.0).max(edges)
    }
}

impl From<Devices> for SavedDevices {
    fn from(Devices { pia, display, key_wait, card }: Devices) -> Self {
        let Display { timing, cells, cursor, ready_at, rows_departed, printout: _ } = display;
        let KeyWait { last_poll, evidence } = key_wait;
        Self {
            pia: pia.into(),
            display: SavedDisplay { timing, cells, cursor, ready_at, rows_departed },
            key_wait: SavedKeyWait { last_poll, evidence },
            cassette: card.map(|Card::Cassette(cassette)| cassette.into()),
        }
    }
}

impl TryFrom<SavedDevices> for Devices {
    type Error = &'static str;

    fn try_from(
        SavedDevices { pia, display, key_wait, cassette }: SavedDevices,
    ) -> Result<Self, Self::Error> {
        let SavedDisplay { timing, cells, cursor, ready_at, rows_departed } = display;
        let SavedKeyWait { last_poll, evidence } = key_wait;
        if cursor >= CELLS || !cells.iter().all(|cell| (0x20..0x60).contains(cell)) {
            return Err("no machine has such a screen");
        }
        let printout = Printout::default();
        Ok(Self {
            pia: pia.into(),
            display: Display { timing, cells, cursor, ready_at, rows_departed, printout },
            key_wait: KeyWait { last_poll, evidence },
            card: cassette.map(|cassette| Card::Cassette(cassette.into())),
        })
    }
}

impl From<Cassette> for SavedCassette {
    fn from(cassette: Cassette) -> Self {
        let tape = cassette.tape.map(|tape| SavedTape {
            name: tape.name().to_owned(),
            signal: tape.signal().clone(),
            position: tape.position(),
        });
        Self {
            tape,
            last_listen: cassette.last_listen,
            starved_since: cassette.starved_since,
            recording: cassette.recording,
            edges_written: cassette.edges_written,
            last_write: cassette.last_write,
            edges_in_delay: cassette.edges_in_delay,
        }
    }
}

impl From<SavedCassette> for Cassette {
    fn from(saved: SavedCassette) -> Self {
        let tape = saved.tape.map(|SavedTape { name, signal, position }| {
            let mut tape = Tape::new(name, signal);
            tape.play(position);
            tape
        });
        Self {
            tape,
            last_listen: saved.last_listen,
            starved_since: saved.starved_since,
            recording: saved.recording,
            edges_written: saved.edges_written,
            last_write: saved.last_write,
            edges_in_delay: saved.edges_in_delay,
        }
    }
}

impl From<Pia> for SavedPia {
    fn from(Pia { keyboard, display, key, key_pending, sent, taken }: Pia) -> Self {
        let port = |Port { output, direction, control }| SavedPort { output, direction, control };
        Self { keyboard: port(keyboard), display: port(display), key, key_pending, sent, taken }
    }
}

impl From<SavedPia> for Pia {
    fn from(SavedPia { keyboard, display, key, key_pending, sent, taken }: SavedPia) -> Self {
        let port = |SavedPort { output, direction, control }| Port { output, direction, control };
        Self { keyboard: port(keyboard), display: port(display), key, key_pending, sent, taken }
    }
}
