//! The queue of keys for the keyboard latch, and the timing of their delivery.

use std::collections::VecDeque;

use super::board::{Board, ECHO_TIMEOUT};
use crate::formats::plain_text::normalise_char;
use crate::machine::Cycles;
use crate::machine::ascii::RETURN;

/// A paste is fast-forwarded for this long after each key, which covers a listing or an assembly
/// but not a game that the paste has started.
const FAST_FORWARD: Cycles = Cycles(30_000_000);
/// A paste whose first key has not been accepted after this long counts as blocked.
const FIRST_KEY_DELAY: Cycles = Cycles(1_000_000);

#[derive(Clone, Copy)]
struct QueuedKey {
    code: u8,
    /// The user pressed it, so it does not wait for the program to ask for a key.
    is_live: bool,
}

#[derive(Default)]
pub(crate) struct KeyQueue {
    queue: VecDeque<QueuedKey>,
    live_count: usize,
    /// How many keys have been queued since the queue was last empty.
    batch_size: usize,
    after_carriage_return: bool,
    fast_until: Cycles,
    /// From this cycle on the paste counts as blocked, and pressed keys overtake it.
    blocked_from: Cycles,
    has_reported_block: bool,
    /// Whether the queued keys are commands that must not run after an error.
    stops_at_error: bool,
    /// Whether the screen is to be cleared when the queued commands have started their program.
    pub(super) clears_before_run: bool,
}

impl KeyQueue {
    pub fn is_done(&self) -> bool {
        self.queue.is_empty()
    }

    pub fn waiting_keys(&self) -> usize {
        self.queue.len()
    }

    /// Whether the next key is pasted, and so waits until the program asks for it.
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

    /// Returns the queued keys if they are stuck, because the machine is paused or reads no keys.
    pub fn stalled_keys(
        &self,
        board: &Board,
        is_paused: bool,
    ) -> impl ExactSizeIterator<Item = u8> {
        let has_stalled = board.now() - board.last_input() > ECHO_TIMEOUT;
        let is_stuck = is_paused || has_stalled && !self.fast_forwards(board.now());
        self.queue.iter().map(|key| key.code).take(if is_stuck { usize::MAX } else { 0 })
    }

    pub fn cancel(&mut self) {
        *self = Self::default();
    }

    pub fn press(&mut self, code: u8) {
        self.after_carriage_return = false;
        self.live_count += 1;
        self.push(code & 0x7F, true);
    }

    /// Queues `text`. Returns the first character that was left out, as the keyboard lacks it.
    pub fn paste(&mut self, text: &str, now: Cycles) -> Option<char> {
        if !self.has_paste() {
            self.blocked_from = self.fast_until.max(now + FIRST_KEY_DELAY);
            self.has_reported_block = false;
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

    /// Handles an error from KRUSADER. Returns whether that has dropped the queued keys.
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
            self.blocked_from = self.fast_until;
            key
        } else if self.is_pasting() && self.live_count > 0 && now >= self.blocked_from {
            let first_live = self.queue.iter().position(|key| key.is_live)?;
            self.queue.remove(first_live)?
        } else {
            return None;
        };
        self.live_count -= usize::from(key.is_live);
        Some(key.code)
    }

    /// Returns true once, when a paste first becomes blocked.
    pub fn take_newly_blocked(&mut self, now: Cycles) -> bool {
        let is_new = self.has_paste() && now >= self.blocked_from && !self.has_reported_block;
        self.has_reported_block |= is_new;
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
        let mut key_queue = KeyQueue::default();
        key_queue.paste("a\nb\r", Cycles(0));
        assert_eq!(key_queue.paste("\né\r", Cycles(0)), Some('é'));
        let keys: Vec<u8> = std::iter::from_fn(|| key_queue.next_key(Cycles(0), true)).collect();
        assert_eq!(keys, b"A\rB\r\r");
    }

    #[test]
    fn a_live_key_follows_a_paste_that_flows_and_passes_one_that_is_held_up() {
        let mut key_queue = KeyQueue::default();
        key_queue.paste("AB", Cycles(0));
        key_queue.press(b'X');
        assert_eq!(key_queue.next_key(Cycles(10), false), None);
        assert_eq!(key_queue.next_key(Cycles(10), true), Some(b'A'));
        assert!(!key_queue.take_newly_blocked(FAST_FORWARD));
        assert_eq!(key_queue.next_key(FAST_FORWARD, false), None);

        let later = FAST_FORWARD + Cycles(10);
        assert_eq!(
            [key_queue.take_newly_blocked(later), key_queue.take_newly_blocked(later)],
            [true, false]
        );
        assert_eq!(key_queue.next_key(later, false), Some(b'X'));
        assert_eq!(key_queue.next_key(later, true), Some(b'B'));
    }
}
