//! The keys on their way to the keyboard latch.

use std::collections::VecDeque;

use super::{Notice, Session};
use crate::debug::stack;
use crate::formats::plain_text::straighten;
use crate::krusader::firmware::MONITOR;
use crate::machine::{Cycles, Input};
use crate::macros::recorder::Recorder;

/// A paste is fast-forwarded for this long after each key, which covers a listing or an assembly
/// but not a game that the paste has started.
const HURRY: Cycles = Cycles(30_000_000);

#[derive(Default)]
pub(super) struct Typist {
    queue: VecDeque<u8>,
    /// How many at the front are live keys that found the latch full.
    live: usize,
    /// How many have been queued since the queue was last empty.
    batch: usize,
    after_carriage_return: bool,
    hurry_until: Cycles,
    /// Whether the last wait for a key was KRUSADER's own.
    krusader_reads: bool,
}

impl Typist {
    pub fn is_done(&self) -> bool {
        self.queue.is_empty()
    }

    pub fn hurries(&self, now: Cycles) -> bool {
        self.queue.len() > self.live && now < self.hurry_until
    }

    pub fn cancel(&mut self) {
        *self = Self { krusader_reads: self.krusader_reads, ..Self::default() };
    }

    fn push(&mut self, code: u8) {
        self.batch = if self.queue.is_empty() { 1 } else { self.batch + 1 };
        self.queue.push_back(code.to_ascii_uppercase());
    }
}

impl Session {
    /// Queues `text`, to be typed a key at a time whenever the program waits for one. Lower case is
    /// folded, CR, LF and CRLF are each one Return, and characters outside ASCII are left out.
    pub fn type_text(&mut self, text: &str) {
        let mut missing = None;
        for character in text.chars().filter_map(straighten) {
            let follows_cr =
                std::mem::replace(&mut self.typist.after_carriage_return, character == '\r');
            match u8::try_from(character) {
                Ok(b'\n') if follows_cr => {}
                Ok(b'\n') => self.typist.push(b'\r'),
                Ok(code @ ..0x80) => self.typist.push(code),
                _ => missing = missing.or(Some(character)),
            }
        }
        if let Some(character) = missing {
            self.notify(Notice::Warning(format!(
                "the keyboard has no {character:?}; such characters were left out"
            )));
        }
    }

    /// A key that a person has just pressed. It reaches the latch as soon as that is free, unless
    /// a paste is ahead of it.
    pub(super) fn press(&mut self, code: u8) {
        let typist = &mut self.typist;
        typist.live += usize::from(typist.live == typist.queue.len());
        typist.after_carriage_return = false;
        typist.push(code & 0x7F);
        self.hand_over_key();
    }

    pub(super) fn hand_over_key(&mut self) {
        let (machine, typist) = (&self.watched.machine, &mut self.typist);
        if machine.key_pending() || typist.live == 0 && !machine.is_waiting() {
            return;
        }
        let Some(code) = typist.queue.pop_front() else { return };
        typist.live = typist.live.saturating_sub(1);
        typist.hurry_until = machine.cycles() + HURRY;
        self.latch(code);
    }

    pub(super) fn latch(&mut self, code: u8) {
        let (now, early) = (self.now(), !self.machine().is_waiting());
        self.record(|recorder: &mut Recorder| recorder.key(code, now, early));
        self.give(Input::Key(code));
    }

    /// How much of a paste has been typed, and how long it is.
    pub(crate) fn paste_progress(&self) -> Option<(usize, usize)> {
        let Typist { queue, live, batch, .. } = &self.typist;
        (queue.len() > *live).then(|| (batch - queue.len(), *batch))
    }

    /// To be called while the program waits for a key.
    pub(super) fn note_reader(&mut self) {
        let machine = self.machine();
        let in_krusader =
            self.watched.build.is_some_and(|it| it.firmware().span().contains(machine.pc()));
        // The monitor of an original ROM borrows KRUSADER's key routine.
        self.typist.krusader_reads =
            in_krusader && !stack::calls(machine).next().is_some_and(|at| MONITOR.contains(at));
    }

    /// The key that takes back a mistake in the program that is reading the keyboard.
    pub(crate) fn rub_out_key(&self) -> u8 {
        if self.typist.krusader_reads { 0x08 } else { b'_' }
    }
}
