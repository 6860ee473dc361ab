//! The wiring between processor, memory and PIA, in two builds that behave alike.
//!
//! [`FastBus`] touches plain memory with no other work. [`ObservedBus`] reports every access.

use serde::{Deserialize, Serialize};

use super::cpu::Bus;
use super::display::Display;
use super::key_wait::KeyWait;
use super::memory::{Chip, Memory, PAGES, SIZE};
use super::pia::{self, Pia, Register};
use super::{Address, Cycles, Event, Observer, Span};

/// Zero page and the stack, which are RAM in every layout.
const LOW_RAM_END: u16 = 0x0200;
const PIA_PAGES: Span = Span::new(0xD000, 0xDFFF);

/// Everything behind the PIA's addresses.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Devices {
    pub pia: Pia,
    pub display: Display,
    pub key_wait: KeyWait,
}

/// Why an access wants the run to end with the current instruction.
#[derive(Clone, Copy)]
pub(super) enum Signal {
    Report(Event),
    /// The program found the display busy, and is likely to spin until it is not.
    DisplayBusy,
}

/// The accesses that are more than a plain read or write.
pub(super) struct Decoder<'a> {
    devices: &'a mut Devices,
    chips: &'a [Chip; PAGES],
    guarded: Option<Span>,
    pub signal: Option<Signal>,
}

impl<'a> Decoder<'a> {
    /// Wires a decoder to `memory`, and hands back the bytes that plain accesses use.
    pub fn new(
        memory: &'a mut Memory,
        devices: &'a mut Devices,
        guarded: Option<Span>,
    ) -> (Self, &'a mut [u8; SIZE]) {
        (Self { devices, chips: &memory.chips, guarded, signal: None }, &mut memory.bytes)
    }

    /// The pages in which a write needs nothing but the store.
    pub fn plain_pages(&self) -> [bool; PAGES] {
        let mut plain = self.chips.map(|chip| chip == Chip::Ram);
        for span in self.guarded.into_iter().chain([PIA_PAGES]) {
            plain[span.pages()].fill(false);
        }
        plain
    }

    fn read_pia(&mut self, address: u16, now: Cycles) -> u8 {
        let Devices { pia, display, key_wait } = self.devices;
        let (register, busy) = (Register::at(address), now < display.ready_at());
        match register {
            Register::KeyboardControl if !pia.key_pending() && key_wait.poll(now) => {
                self.signal = Some(Signal::Report(Event::Waiting));
            }
            Register::DisplayData if busy => {
                self.signal.get_or_insert(Signal::DisplayBusy);
            }
            _ => {}
        }
        pia.read(register, busy)
    }

    fn write(&mut self, bytes: &mut [u8; SIZE], address: u16, value: u8, now: Cycles) {
        if pia::selects(address) {
            self.devices.key_wait.forget();
            if let Some(code) = self.devices.pia.write(Register::at(address), value) {
                self.devices.display.send(code, now);
            }
            return;
        }
        let address = Address(address);
        if self.chips[address.page()] == Chip::Ram {
            bytes[address.index()] = value;
        }
        if address.0 >= LOW_RAM_END && self.guarded.is_some_and(|span| span.contains(address)) {
            self.signal = Some(Signal::Report(Event::GuardedWrite(address)));
        }
    }
}

/// What [`FastBus`] needs only rarely, kept behind one pointer to spare host registers.
pub(super) struct SlowPath<'a> {
    pub decoder: Decoder<'a>,
    pub plain_pages: [bool; PAGES],
    /// The moment at which [`FastBus::left`] reaches zero.
    pub deadline: Cycles,
}

impl SlowPath<'_> {
    pub fn now(&self, left: i64) -> Cycles {
        Cycles(self.deadline.0.saturating_add_signed(-left))
    }

    /// Brings the deadline forward to now if the access raised a signal. Returns the cycles left.
    fn heed_signal(&mut self, left: i64) -> i64 {
        if self.decoder.signal.is_none() {
            return left;
        }
        self.deadline = self.now(left);
        0
    }

    #[cold]
    #[inline(never)]
    fn read(&mut self, address: u16, left: i64) -> (u8, i64) {
        (self.decoder.read_pia(address, self.now(left)), self.heed_signal(left))
    }

    #[cold]
    #[inline(never)]
    fn write(&mut self, bytes: &mut [u8; SIZE], address: u16, value: u8, left: i64) -> i64 {
        self.decoder.write(bytes, address, value, self.now(left));
        self.heed_signal(left)
    }
}

/// The bus for code that lies in plain memory: fetches skip the address decoder.
pub(super) struct FastBus<'a, 'b> {
    pub bytes: &'a mut [u8; SIZE],
    /// Counts down, so that one register serves as both clock and deadline.
    pub left: i64,
    pub slow: &'a mut SlowPath<'b>,
}

impl Bus for FastBus<'_, '_> {
    #[inline(always)]
    fn fetch(&mut self, address: u16) -> u8 {
        self.left -= 1;
        self.bytes[usize::from(address)]
    }

    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        if !pia::selects(address) {
            return self.fetch(address);
        }
        let value;
        (value, self.left) = self.slow.read(address, self.left - 1);
        value
    }

    #[inline(always)]
    fn discard(&mut self, address: u16) {
        self.read(address);
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        self.left -= 1;
        // The first test costs nothing in zero page and stack modes, where it is known to hold.
        if address < LOW_RAM_END || self.slow.plain_pages[usize::from(address >> 8)] {
            self.bytes[usize::from(address)] = value;
        } else {
            self.left = self.slow.write(self.bytes, address, value, self.left);
        }
    }
}

/// The bus that decodes every access and shows the data accesses to an [`Observer`].
pub(super) struct ObservedBus<'a> {
    pub bytes: &'a mut [u8; SIZE],
    pub now: Cycles,
    pub decoder: Decoder<'a>,
    pub observer: &'a mut dyn Observer,
}

impl Bus for ObservedBus<'_> {
    fn fetch(&mut self, address: u16) -> u8 {
        self.now += Cycles(1);
        if pia::selects(address) {
            self.decoder.read_pia(address, self.now)
        } else {
            self.bytes[usize::from(address)]
        }
    }

    fn read(&mut self, address: u16) -> u8 {
        self.observer.read(Address(address));
        self.fetch(address)
    }

    fn discard(&mut self, address: u16) {
        self.fetch(address);
    }

    fn write(&mut self, address: u16, value: u8) {
        self.now += Cycles(1);
        let changes = pia::selects(address) || self.bytes[usize::from(address)] != value;
        self.observer.wrote(Address(address), changes);
        self.decoder.write(self.bytes, address, value, self.now);
    }
}
