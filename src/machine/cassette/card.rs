//! Apple's cassette interface, with a deck at each of its two sockets.
//!
//! Models the output flip-flop, the input and their decoding at $C000-$C0FF, to the cycle. The ROM
//! at $C100 is plain memory. The card has no motor control, so the decks are worked as a person
//! would: one plays while the program listens, and the other records whatever it writes. That one
//! omits the flips that listening causes.

use super::signal::Signal;
use super::tape::Tape;
use crate::machine::units::{Address, Cycles, Span};

pub(crate) const PORTS: Span = Span::new(0xC000, 0xC0FF);
pub(crate) const ROM: Span = Span::new(0xC100, 0xC1FF);
/// The address line that brings the input in.
const LISTENS: u16 = 0x80;

/// The tape plays on for this long after the program last listened.
const RUN_ON: Cycles = Cycles(500_000);
/// Accesses that are no further apart than this belong together.
const BRIEF: Cycles = Cycles(20_000);
/// Apple's ROM waits out a leader by writing one of its own, for less than this. No tape's leader
/// is as short.
const LONGEST_DELAY: Cycles = Cycles(4_000_000);
/// A longer silence is recorded as this.
const LONGEST_SILENCE: Cycles = Cycles(1_000_000);
/// Four times all of memory, or half an hour of a tune. Older edges give way.
const MOST_EDGES_RECORDED: usize = 4_400_000;

/// What the program is doing with the card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Activity {
    AtRest,
    Reading,
    Writing,
    /// It has listened for this long, with no tape or past its end.
    Starved(Cycles),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cassette {
    pub(in crate::machine) tape: Option<Tape>,
    /// When the program last listened to this tape, or to none.
    pub(in crate::machine) last_listen: Option<Cycles>,
    pub(in crate::machine) starved_since: Option<Cycles>,
    pub(in crate::machine) recording: Signal,
    /// How many edges have been recorded in all, of which `recording` has the latest.
    pub(in crate::machine) edges_written: u64,
    pub(in crate::machine) last_write: Option<Cycles>,
    /// How many edges have been written without a break since the program last listened.
    pub(in crate::machine) edges_in_delay: usize,
}

impl Cassette {
    pub fn tape(&self) -> Option<&Tape> {
        self.tape.as_ref()
    }

    pub fn recording(&self) -> &Signal {
        &self.recording
    }

    pub fn edges_written(&self) -> u64 {
        self.edges_written
    }

    pub fn last_write(&self) -> Option<Cycles> {
        self.last_write
    }

    /// Returns how many edges have been recorded since the last long silence.
    pub fn edges_in_last_take(&self) -> usize {
        let is_silence = |index| self.recording.half(index) == Some(LONGEST_SILENCE.0 as u32);
        let edges = self.recording.edges();
        edges - (0..edges).rfind(|&index| is_silence(index)).unwrap_or(0)
    }

    pub fn activity(&self, now: Cycles) -> Activity {
        if !is_recent(self.last_listen, now) {
            return if is_recent(self.last_write, now) {
                Activity::Writing
            } else {
                Activity::AtRest
            };
        }
        match self.starved_since {
            Some(since) => Activity::Starved(now - since),
            None => Activity::Reading,
        }
    }

    pub(in crate::machine) fn last_access(&self) -> Option<Cycles> {
        self.last_listen.max(self.last_write)
    }

    /// A tape that is put in stands still until the program listens.
    pub(in crate::machine) fn change_tape(&mut self, tape: Option<Tape>) {
        self.tape = tape;
        self.last_listen = None;
        self.starved_since = None;
        self.edges_in_delay = 0;
    }

    pub(in crate::machine) fn change_recording(&mut self, recording: Signal) {
        self.edges_written = recording.edges() as u64;
        self.recording = recording;
        self.last_write = None;
        self.edges_in_delay = 0;
    }

    /// Returns the address of the ROM byte that a read at `address` would give.
    pub(in crate::machine) fn peek(&self, address: u16, now: Cycles) -> Address {
        let played = self.time_played(now);
        rom_address(address, self.tape.as_ref().is_some_and(|tape| tape.is_high_after(played)))
    }

    /// Any read or write. Returns the address of the ROM byte that a read gives.
    pub(in crate::machine) fn access(&mut self, address: u16, now: Cycles) -> Address {
        if address & LISTENS == 0 {
            self.record_edge(now);
        } else {
            self.listen(now);
        }
        rom_address(address, self.tape.as_ref().is_some_and(Tape::is_high))
    }

    fn time_played(&self, now: Cycles) -> Cycles {
        self.last_listen.map_or(Cycles(0), |last| (now - last).min(RUN_ON))
    }

    fn listen(&mut self, now: Cycles) {
        if self.edges_in_delay > 0 {
            self.take_back_delay(now);
        }
        let played = self.time_played(now);
        if let Some(tape) = &mut self.tape {
            tape.play(played);
        }
        if self.tape.as_ref().is_some_and(|tape| !tape.is_at_its_end()) {
            self.starved_since = None;
        } else if self.starved_since.is_none() || !is_recent(self.last_listen, now) {
            self.starved_since = Some(now);
        }
        self.last_listen = Some(now);
    }

    fn record_edge(&mut self, now: Cycles) {
        let goes_on = self.edges_in_delay > 0 && is_recent(self.last_write, now);
        let may_be_a_delay = goes_on || is_recent(self.last_listen, now);
        self.edges_in_delay = if may_be_a_delay { self.edges_in_delay + 1 } else { 0 };

        let half = self.last_write.map_or(LONGEST_SILENCE, |last| now - last).min(LONGEST_SILENCE);
        self.recording.push(half.0 as u32);
        self.recording.keep_at_most(MOST_EDGES_RECORDED);
        self.edges_written += 1;
        self.last_write = Some(now);
    }

    /// What was written in a short while between two listens is no recording.
    fn take_back_delay(&mut self, now: Cycles) {
        let edges = std::mem::take(&mut self.edges_in_delay).min(self.recording.edges());
        let was_short = self.last_listen.is_some_and(|last| now - last < LONGEST_DELAY);
        if was_short && is_recent(self.last_write, now) {
            for _ in 0..edges {
                self.recording.pop();
            }
            self.edges_written = self.edges_written.saturating_sub(edges as u64);
            self.last_write = None;
        }
    }
}

fn is_recent(moment: Option<Cycles>, now: Cycles) -> bool {
    moment.is_some_and(|moment| now - moment <= BRIEF)
}

/// A high input forces address bit 0 low, in the half of the page that listens.
fn rom_address(address: u16, is_high: bool) -> Address {
    let forced = u16::from(is_high && address & LISTENS != 0);
    ROM.first + (address & 0xFF & !forced)
}
