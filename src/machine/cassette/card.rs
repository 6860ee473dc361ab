//! Apple's cassette interface, with one deck that plays into it and one that records from it.
//!
//! Models the output flip-flop, the input and their decoding at $C000-$C0FF, to the cycle. The ROM
//! at $C100 is plain memory. The card has no motor control, so the decks are operated as a person
//! would operate them: one plays while the program polls the input, and the other records what the
//! program writes. Polling also flips the output, but those flips are not recorded.

use super::signal::Signal;
use super::tape::Tape;
use crate::machine::units::{Address, Cycles, Span};

pub(crate) const PORTS: Span = Span::new(0xC000, 0xC0FF);
pub(crate) const ROM: Span = Span::new(0xC100, 0xC1FF);
/// The address line that connects the input.
const INPUT_LINE: u16 = 0x80;
/// The address that programs poll.
const INPUT_PORT: u16 = 0xC081;

/// The tape plays on for this long after the last poll.
const RUN_ON: Cycles = Cycles(500_000);
/// Accesses that are at most this far apart belong to one read or write.
const MAX_PAUSE: Cycles = Cycles(20_000);
/// No half cycle of a tape is this short, so accesses that are closer together are polls.
const MIN_HALF: Cycles = Cycles(100);
/// Apple's ROM waits out a leader by writing one of its own, for less than this. A leader that is
/// meant for a tape is longer.
const MAX_DELAY: Cycles = Cycles(4_000_000);
/// A longer silence is shortened to this in the recording.
const MAX_SILENCE: Cycles = Cycles(1_000_000);
/// Four times all of memory, or half an hour of a tune. Older edges are dropped.
const MAX_RECORDED_EDGES: usize = 4_400_000;

/// What the program is doing with the card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Activity {
    AtRest,
    Reading,
    Writing,
    /// It has polled the input for this long, with no tape or past the end of one.
    Starved(Cycles),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cassette {
    pub(in crate::machine) tape: Option<Tape>,
    /// The time of the last poll since the tape was changed.
    pub(in crate::machine) last_listen: Option<Cycles>,
    pub(in crate::machine) starved_since: Option<Cycles>,
    pub(in crate::machine) recording: Signal,
    /// How many edges have been recorded in all, of which `recording` has the latest.
    pub(in crate::machine) edges_written: u64,
    pub(in crate::machine) last_write: Option<Cycles>,
    /// How many edges have been written without a pause since the last poll.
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
        let is_silence = |index| self.recording.half(index) == Some(MAX_SILENCE.0 as u32);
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

    /// A newly inserted tape stands still until the program polls the input.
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

    /// Handles a read or a write, and returns the address of the ROM byte that a read gives.
    pub(in crate::machine) fn access(&mut self, address: u16, now: Cycles) -> Address {
        if self.is_poll(address, now) {
            self.poll(now);
        } else {
            self.record_edge(now);
        }
        rom_address(address, self.tape.as_ref().is_some_and(Tape::is_high))
    }

    /// Tells polling from writing. Both can use $C080-$C0FF: Apple's ROM writes its leader through
    /// every address of the page in turn.
    fn is_poll(&self, address: u16, now: Cycles) -> bool {
        let shows_input = address & INPUT_LINE != 0 && address & 1 != 0;
        let is_polling = self.last_listen > self.last_write && is_recent(self.last_listen, now);
        if !shows_input || is_polling {
            return shows_input;
        }
        let pause = self.last_write.map_or(MAX_SILENCE, |last| now - last);
        let last_half =
            self.recording.edges().checked_sub(1).and_then(|at| self.recording.half(at));
        let continues_tone = is_recent(self.last_write, now)
            && last_half.is_some_and(|half| pause.0.abs_diff(half.into()) < pause.0 / 8);
        pause < MIN_HALF || address == INPUT_PORT && !continues_tone
    }

    /// Returns whether a poll at `now` would show that the edges since the last poll were a delay.
    fn ends_delay(&self, now: Cycles) -> bool {
        let is_short = self.last_listen.is_some_and(|last| now - last < MAX_DELAY);
        self.edges_in_delay > 0 && is_short && is_recent(self.last_write, now)
    }

    /// Returns how far the tape has moved since the last poll.
    fn time_played(&self, now: Cycles) -> Cycles {
        let limit = if self.ends_delay(now) { MAX_DELAY } else { RUN_ON };
        self.last_listen.map_or(Cycles(0), |last| (now - last).min(limit))
    }

    fn poll(&mut self, now: Cycles) {
        let played = self.time_played(now);
        if self.ends_delay(now) {
            for _ in 0..self.edges_in_delay.min(self.recording.edges()) {
                self.recording.pop();
                self.edges_written = self.edges_written.saturating_sub(1);
            }
            self.last_write = None;
        }
        self.edges_in_delay = 0;
        if let Some(tape) = &mut self.tape {
            tape.play(played);
        }
        if self.tape.as_ref().is_some_and(|tape| !tape.is_at_end()) {
            self.starved_since = None;
        } else if self.starved_since.is_none() || !is_recent(self.last_listen, now) {
            self.starved_since = Some(now);
        }
        self.last_listen = Some(now);
    }

    fn record_edge(&mut self, now: Cycles) {
        let continues_delay = self.edges_in_delay > 0 && is_recent(self.last_write, now);
        let may_be_a_delay = continues_delay || is_recent(self.last_listen, now);
        self.edges_in_delay = if may_be_a_delay { self.edges_in_delay + 1 } else { 0 };

        let half = self.last_write.map_or(MAX_SILENCE, |last| now - last).min(MAX_SILENCE);
        self.recording.push(half.0 as u32);
        self.recording.keep_at_most(MAX_RECORDED_EDGES);
        self.edges_written += 1;
        self.last_write = Some(now);
    }
}

fn is_recent(moment: Option<Cycles>, now: Cycles) -> bool {
    moment.is_some_and(|moment| now - moment <= MAX_PAUSE)
}

/// In the upper half of the page, a high input forces address bit 0 low.
fn rom_address(address: u16, is_high: bool) -> Address {
    let forced = u16::from(is_high && address & INPUT_LINE != 0);
    ROM.first + (address & 0xFF & !forced)
}
