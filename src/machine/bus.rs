//! Two equivalent buses that connect the processor to memory, the PIA and the card.
//!
//! [`FastBus`] touches plain memory with no other work. [`StepBus`] decodes every access.

use super::card::Card;
use super::cpu::{Bus, ChainBus, Completed, Effect, MAX_CHAIN_CYCLES};
use super::display::Display;
use super::key_wait::KeyWait;
use super::memory::{Chip, Memory, PAGES, SIZE};
use super::pia::{self, Pia, Register};
use super::{Address, Cycles, Event, Observer, Span, Watch};

/// Zero page and the stack, which are RAM in every layout.
const LOW_RAM_END: u16 = 0x0200;
const PIA_PAGES: Span = Span::new(0xD000, 0xDFFF);

/// Whether `address` is in $C000-$DFFF, where devices may be. The page table says which one.
#[inline(always)]
fn is_device_space(address: u16) -> bool {
    address & 0xE000 == 0xC000
}

/// Whether writing `value` at `address` may change the machine's state.
#[inline(always)]
fn changes(bytes: &[u8; SIZE], address: u16, value: u8) -> bool {
    pia::selects(address) || bytes[usize::from(address)] != value
}

/// Everything on the bus that is not memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Devices {
    pub pia: Pia,
    pub display: Display,
    pub key_wait: KeyWait,
    pub card: Option<Card>,
}

/// The reason for which a bus access ends the run after the current instruction.
#[derive(Clone, Copy)]
pub(super) enum StopRequest {
    Report(Event),
    /// The program found the display busy, and is likely to spin until it is not.
    DisplayBusy,
}

/// Handles the accesses that reach a device, an empty page, protected memory or the guarded range.
pub(super) struct AddressDecoder<'a> {
    devices: &'a mut Devices,
    chips: &'a [Chip; PAGES],
    guarded: Option<Span>,
    watch: &'a Watch,
    pub request: Option<StopRequest>,
}

impl<'a> AddressDecoder<'a> {
    /// Returns a decoder for `memory`, and the bytes that plain accesses use directly.
    pub fn new(
        memory: &'a mut Memory,
        devices: &'a mut Devices,
        guarded: Option<Span>,
        watch: &'a Watch,
    ) -> (Self, &'a mut [u8; SIZE]) {
        (Self { devices, chips: &memory.chips, guarded, watch, request: None }, &mut memory.bytes)
    }

    /// Returns, for each page, whether a write to it can bypass the decoder.
    fn plain_pages(&self) -> [bool; PAGES] {
        // This runs often, and `array::map` would make a call for each page.
        let mut plain = [false; PAGES];
        for (is_plain, &chip) in plain.iter_mut().zip(self.chips) {
            *is_plain = chip == Chip::Ram;
        }
        for span in self.guarded.into_iter().chain([PIA_PAGES]) {
            plain[span.pages()].fill(false);
        }
        plain
    }

    /// Returns, for each page, whether a read of it can bypass the decoder.
    fn readable_pages(&self) -> [bool; PAGES] {
        let mut readable = [false; PAGES];
        for (is_readable, &chip) in readable.iter_mut().zip(self.chips) {
            *is_readable = chip == Chip::Ram || chip == Chip::Rom;
        }
        readable[PIA_PAGES.pages()].fill(false);
        readable
    }

    /// Notes a read whose value the processor uses, unlike that of a dummy read.
    fn note_read(&mut self, address: Address) {
        let is_empty = self.chips[address.page()] == Chip::None && !pia::selects(address.0);
        if is_empty && self.watch.stops_read(address) {
            self.report_unless_stopping(Event::EmptyRead(address));
        }
    }

    #[inline(always)]
    pub fn report_unless_stopping(&mut self, event: Event) {
        if !matches!(self.request, Some(StopRequest::Report(_))) {
            self.request = Some(StopRequest::Report(event));
        }
    }

    /// Returns the card, if it answers at `address`.
    fn card_at(&mut self, address: u16) -> Option<&mut Card> {
        let answers = self.chips[Address(address).page()] == Chip::Card;
        if answers { self.devices.card.as_mut() } else { None }
    }

    fn read(&mut self, bytes: &[u8; SIZE], address: u16, now: Cycles) -> u8 {
        if pia::selects(address) {
            return self.read_pia(address, now);
        }
        match self.card_at(address) {
            Some(card) => card.read(bytes, address, now),
            None => bytes[usize::from(address)],
        }
    }

    fn read_pia(&mut self, address: u16, now: Cycles) -> u8 {
        let Devices { pia, display, key_wait, .. } = self.devices;
        let (register, busy) = (Register::at(address), now < display.ready_at());
        match register {
            Register::KeyboardControl if !pia.key_pending() && key_wait.poll(now) => {
                self.request = Some(StopRequest::Report(Event::Waiting));
            }
            Register::DisplayData | Register::DisplayControl if busy => {
                self.request.get_or_insert(StopRequest::DisplayBusy);
            }
            _ => {}
        }
        pia.read(register, busy)
    }

    fn write(&mut self, bytes: &mut [u8; SIZE], address: u16, value: u8, now: Cycles) {
        if pia::selects(address) {
            self.devices.key_wait.reset();
            let busy = now < self.devices.display.ready_at();
            if let Some(code) = self.devices.pia.write(Register::at(address), value, busy) {
                self.devices.display.send(code, now);
            }
            return;
        }
        if let Some(card) = self.card_at(address) {
            card.write(address, now);
        }
        let address = Address(address);
        if self.chips[address.page()] == Chip::Ram {
            bytes[address.index()] = value;
        }
        if address.0 >= LOW_RAM_END && self.guarded.is_some_and(|span| span.contains(address)) {
            self.request = Some(StopRequest::Report(Event::GuardedWrite(address)));
        }
    }
}

/// The bus for code that lies in plain memory: fetches skip the address decoder.
///
/// It is compiled for each type of observer, so that watching costs only what the observer does.
pub(super) struct FastBus<'a, O> {
    bytes: &'a mut [u8; SIZE],
    /// The addresses at which a chain of instructions ends.
    exits: &'a [bool; SIZE],
    /// The cycles until `zero_at`. Counting down lets one host register be both clock and deadline.
    left: i64,
    zero_at: Cycles,
    plain_pages: [bool; PAGES],
    readable_pages: [bool; PAGES],
    pub decoder: AddressDecoder<'a>,
    observer: &'a mut O,
}

impl<'a, O: Observer> FastBus<'a, O> {
    pub fn new(
        (decoder, bytes): (AddressDecoder<'a>, &'a mut [u8; SIZE]),
        exits: &'a [bool; SIZE],
        now: Cycles,
        observer: &'a mut O,
    ) -> Self {
        let (plain_pages, readable_pages) = (decoder.plain_pages(), decoder.readable_pages());
        Self { bytes, exits, left: 0, zero_at: now, plain_pages, readable_pages, decoder, observer }
    }

    /// Sets the countdown for another chain, unless `deadline` has come or the last chain ended
    /// for a reason other than its length.
    pub fn start_chain(&mut self, deadline: Cycles) -> bool {
        let now = self.now();
        if self.left > 0 || self.decoder.request.is_some() || now >= deadline {
            return false;
        }
        let length = (deadline - now).min(Cycles(MAX_CHAIN_CYCLES.into()));
        self.zero_at = now + length;
        self.left = length.0 as i64;
        true
    }

    #[inline(always)]
    pub fn now(&self) -> Cycles {
        Cycles(self.zero_at.0.wrapping_add_signed(-self.left))
    }

    /// Ends the chain after the current instruction if the decoder has requested a stop.
    #[inline(always)]
    fn apply_stop_request(&mut self) {
        const { assert!(MAX_CHAIN_CYCLES.is_multiple_of(256)) };
        if self.decoder.request.is_some() {
            self.zero_at = Cycles(self.zero_at.0.wrapping_sub(MAX_CHAIN_CYCLES.into()));
            self.left -= i64::from(MAX_CHAIN_CYCLES);
        }
    }

    #[cold]
    #[inline(never)]
    fn read_watched(&mut self, address: u16) -> u8 {
        self.decoder.note_read(Address(address));
        self.read_decoded(address)
    }

    #[cold]
    #[inline(never)]
    fn read_decoded(&mut self, address: u16) -> u8 {
        let now = self.now();
        let value = self.decoder.read(self.bytes, address, now);
        self.apply_stop_request();
        value
    }

    #[cold]
    #[inline(never)]
    fn write_decoded(&mut self, address: u16, value: u8) {
        let now = self.now();
        self.decoder.write(self.bytes, address, value, now);
        self.apply_stop_request();
    }
}

impl<O: Observer> Bus for FastBus<'_, O> {
    #[inline(always)]
    fn fetch(&mut self, address: u16) -> u8 {
        self.left -= 1;
        self.bytes[usize::from(address)]
    }

    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        self.observer.read(Address(address));
        // The first test costs nothing in zero page and stack modes, where it is known to hold.
        if address < LOW_RAM_END || self.readable_pages[usize::from(address >> 8)] {
            return self.fetch(address);
        }
        self.left -= 1;
        self.read_watched(address)
    }

    #[inline(always)]
    fn discard(&mut self, address: u16) {
        self.left -= 1;
        if is_device_space(address) {
            self.read_decoded(address);
        }
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        self.left -= 1;
        self.observer.wrote(Address(address), changes(self.bytes, address, value));
        if address < LOW_RAM_END || self.plain_pages[usize::from(address >> 8)] {
            self.bytes[usize::from(address)] = value;
        } else {
            self.write_decoded(address, value);
        }
    }
}

impl<O: Observer> ChainBus for FastBus<'_, O> {
    #[inline(always)]
    fn left(&mut self) -> &mut i64 {
        &mut self.left
    }

    #[inline(always)]
    fn opcode_at(&self, address: u16) -> Option<u8> {
        (!self.exits[usize::from(address)]).then_some(self.bytes[usize::from(address)])
    }

    #[inline(always)]
    fn executed(&mut self, address: u16, cycles: Cycles) {
        if self.observer.executed(Address(address), cycles).is_break() {
            self.decoder.report_unless_stopping(Event::Observed);
            self.apply_stop_request();
        }
    }

    #[inline(always)]
    fn completed(&mut self, address: u16, next: u16, effect: Effect, s: u8) -> bool {
        let (address, next) = (Address(address), Address(next));
        let operand = self.bytes[(address + 1).index()];
        self.observer.completed(Completed { address, next, effect, s, operand })
    }

    #[inline(always)]
    fn inspect(&mut self, address: u16, next: u16, cycles: Cycles) {
        if self.observer.inspect(Address(address), Address(next), cycles).is_break() {
            self.decoder.report_unless_stopping(Event::Observed);
            self.apply_stop_request();
        }
    }

    #[inline(always)]
    fn jumped(&mut self, from: u16, to: u16) {
        if self.decoder.watch.stops_jump(Address(from), Address(to)) {
            self.decoder.report_unless_stopping(Event::WatchedJump);
            self.apply_stop_request();
        }
    }
}

/// The bus for one instruction at a time, wherever it lies: fetches are decoded too.
pub(super) struct StepBus<'a> {
    pub bytes: &'a mut [u8; SIZE],
    pub now: Cycles,
    pub decoder: AddressDecoder<'a>,
    pub observer: &'a mut dyn Observer,
}

impl Bus for StepBus<'_> {
    fn fetch(&mut self, address: u16) -> u8 {
        self.now += Cycles(1);
        if is_device_space(address) {
            self.decoder.read(self.bytes, address, self.now)
        } else {
            self.bytes[usize::from(address)]
        }
    }

    fn read(&mut self, address: u16) -> u8 {
        self.observer.read(Address(address));
        self.decoder.note_read(Address(address));
        self.fetch(address)
    }

    fn discard(&mut self, address: u16) {
        self.fetch(address);
    }

    fn write(&mut self, address: u16, value: u8) {
        self.now += Cycles(1);
        self.observer.wrote(Address(address), changes(self.bytes, address, value));
        self.decoder.write(self.bytes, address, value, self.now);
    }
}
