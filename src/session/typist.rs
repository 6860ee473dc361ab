//! The keys on their way to the keyboard latch, and when the next one may go.

use std::collections::VecDeque;

use super::board::{Board, LONGEST_ECHO};
use crate::formats::plain_text::normalise_char;
use crate::machine::Cycles;
use crate::machine::ascii::RETURN;

/// A paste is fast-forwarded for this long after each key, which covers a listing or an assembly
/// but not a game that the paste has started.
const FAST_FORWARD: Cycles = Cycles(30_000_000);
/// A paste that has not begun after this long is held up.
const FIRST_KEY_DELAY: Cycles = Cycles(1_000_000);

#[derive(Clone, Copy)]
struct QueuedKey {
    code: u8,
    /// A person pressed it, so it does not wait to be asked for.
    is_live: bool,
}

#[derive(Default)]
pub(crate) struct Typist {
    queue: VecDeque<QueuedKey>,
    live_count: usize,
    /// How many keys have been queued since the queue was last empty.
    batch_size: usize,
    after_carriage_return: bool,
    fast_until: Cycles,
    /// From this moment on the paste counts as held up, and live keys go past it.
    held_from: Cycles,
    has_reported_hold: bool,
    /// Whether the queued keys are commands that must not run after an error.
    stops_at_error: bool,
}

impl Typist {
    pub fn is_done(&self) -> bool {
        self.queue.is_empty()
    }

    /// Whether the next key is one that goes only when the program wants it.
    pub fn is_pasting(&self) -> bool {
        self.queue.front().is_some_and(|key| !key.is_live)
    }

    /// Whether the machine should run at full speed, to get through a paste.
    pub fn fast_forwards(&self, now: Cycles) -> bool {
        self.has_paste() && now < self.fast_until
    }

    /// Returns how much of a paste has been typed, and how long it is.
    pub fn progress(&self) -> Option<(usize, usize)> {
        self.has_paste().then(|| (self.batch_size - self.queue.len(), self.batch_size))
    }

    /// Returns the queued keys if they are not moving: the machine is paused, or takes none.
    pub fn stalled_keys(
        &self,
        board: &Board,
        is_paused: bool,
    ) -> impl ExactSizeIterator<Item = u8> {
        let has_stalled = board.now() - board.last_input() > LONGEST_ECHO;
        let is_stuck = is_paused || has_stalled && !self.fast_forwards(board.now());
        self.queue.iter().map(|key| key.code).take(if is_stuck { usize::MAX } else { 0 })
    }

    pub fn cancel(&mut self) {
        *self = Self::default();
    }

    /// Queues a key that a person has just pressed.
    pub fn press(&mut self, code: u8) {
        self.after_carriage_return = false;
        self.live_count += 1;
        self.push(code & 0x7F, true);
    }

    /// Queues `text`. Returns the first character that was left out, as the keyboard lacks it.
    pub fn paste(&mut self, text: &str, now: Cycles) -> Option<char> {
        if !self.has_paste() {
            self.held_from = self.fast_until.max(now + FIRST_KEY_DELAY);
            self.has_reported_hold = false;
        }
        let mut missing = None;
        for character in text.chars().filter_map(normalise_char) {
            match u8::try_from(character) {
                Ok(b'\n') if self.after_carriage_return => {}
                Ok(b'\n') => self.push(RETURN, false),
                Ok(code @ ..0x80) => self.push(code, false),
                _ => missing = missing.or(Some(character)),
            }
            self.after_carriage_return = character == '\r';
        }
        missing
    }

    pub fn paste_until_error(&mut self, commands: &str, now: Cycles) {
        self.paste(commands, now);
        self.stops_at_error = true;
    }

    /// Follows an error from KRUSADER. Returns whether that has dropped the queued keys.
    pub fn note_error(&mut self) -> bool {
        let stops = self.stops_at_error && self.has_paste();
        if stops {
            self.cancel();
        }
        stops
    }

    /// Takes the key that may go into the empty latch now, if there is one. `is_wanted` says
    /// whether the program is ready for the first key in the queue.
    pub fn next_key(&mut self, now: Cycles, is_wanted: bool) -> Option<u8> {
        let key = if is_wanted {
            let key = self.queue.pop_front()?;
            self.fast_until = now + FAST_FORWARD;
            self.held_from = self.fast_until;
            key
        } else if self.is_pasting() && self.live_count > 0 && now >= self.held_from {
            let first_live = self.queue.iter().position(|key| key.is_live)?;
            self.queue.remove(first_live)?
        } else {
            return None;
        };
        self.live_count -= usize::from(key.is_live);
        Some(key.code)
    }

    /// Whether the paste is held up, the first time that this is so.
    pub fn take_hold(&mut self, now: Cycles) -> bool {
        let is_new = self.has_paste() && now >= self.held_from && !self.has_reported_hold;
        self.has_reported_hold |= is_new;
        is_new
    }

    fn has_paste(&self) -> bool {
        self.queue.len() > self.live_count
    }

    fn push(&mut self, code: u8, is_live: bool) {
        self.stops_at_error &= self.has_paste();
        self.batch_size = if self.queue.is_empty() { 1 } else { self.batch_size + 1 };
        self.queue.push_back(QueuedKey { code: code.to_ascii_uppercase(), is_live });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_line_end_is_one_return_even_across_two_pastes() {
        let mut typist = Typist::default();
        typist.paste("a\nb\r", Cycles(0));
        assert_eq!(typist.paste("\né\r", Cycles(0)), Some('é'));
        let keys: Vec<u8> = std::iter::from_fn(|| typist.next_key(Cycles(0), true)).collect();
        assert_eq!(keys, b"A\rB\r\r");
    }

    #[test]
    fn a_live_key_follows_a_paste_that_flows_and_passes_one_that_is_held_up() {
        let mut typist = Typist::default();
        typist.paste("AB", Cycles(0));
        typist.press(b'X');
        assert_eq!(typist.next_key(Cycles(10), false), None);
        assert_eq!(typist.next_key(Cycles(10), true), Some(b'A'));
        assert!(!typist.take_hold(FAST_FORWARD));
        assert_eq!(typist.next_key(FAST_FORWARD, false), None);

        let later = FAST_FORWARD + Cycles(10);
        assert_eq!([typist.take_hold(later), typist.take_hold(later)], [true, false]);
        assert_eq!(typist.next_key(later, false), Some(b'X'));
        assert_eq!(typist.next_key(later, true), Some(b'B'));
    }
}
