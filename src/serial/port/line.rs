//! Typing at a board and listening to it, a character at a time.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::link::Link;
use super::rates::Rates;
use crate::machine::ascii::BACKSPACE;
use crate::serial::error::{Result, TransferError};

/// How long a board may take to start an answer.
pub(crate) const ANSWER_TIME: Duration = Duration::from_millis(500);
/// After this many keys in a row without an answer, a board counts as silent.
pub(crate) const MAX_SILENCES: usize = 6;

/// A pause that ends an answer. USB adapters hold characters back for a part of it.
const QUIET: Duration = Duration::from_millis(150);
/// How soon a request to stop is noticed.
const STOP_POLL_INTERVAL: Duration = Duration::from_millis(50);
/// No valid answer is longer. The limit ends the wait on a board that prints for ever.
const MAX_ANSWER_LENGTH: usize = 400;

pub(crate) struct Line<'a> {
    link: &'a mut dyn Link,
    rates: Rates,
    stop: Option<&'a AtomicBool>,
    /// The time from which the gap before the next key is measured.
    last_key: Duration,
    unread: VecDeque<u8>,
}

/// Boards end a row with CR, with LF CR, or with CR LF CR.
fn ends_a_row(byte: u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

impl<'a> Line<'a> {
    /// Once `stop` is set, every wait fails as [`TransferError::Interrupted`].
    pub fn new(link: &'a mut dyn Link, rates: Rates, stop: &'a AtomicBool) -> Self {
        Self { link, rates, stop: Some(stop), last_key: Duration::ZERO, unread: VecDeque::new() }
    }

    pub fn now(&self) -> Duration {
        self.link.now()
    }

    pub fn rates(&self) -> Rates {
        self.rates
    }

    /// Ignores the stop request from now on, so that an interrupted transfer can clean up.
    pub fn ignore_stop(&mut self) {
        self.stop = None;
    }

    /// Sends a key at once.
    pub fn press(&mut self, key: u8) -> Result<()> {
        self.link.write(key)?;
        self.last_key = self.last_key.max(self.now().saturating_sub(self.rates.slack));
        Ok(())
    }

    /// Waits until `gap` has passed since the last key. Input that arrives meanwhile is buffered.
    pub fn wait_for_gap(&mut self, gap: Duration) -> Result<()> {
        self.last_key += gap;
        while let Some(byte) = self.read(self.last_key)? {
            self.unread.push_back(byte);
            if self.unread.len() > MAX_ANSWER_LENGTH {
                break;
            }
        }
        Ok(())
    }

    /// Whether the buffer holds unread input other than line endings.
    pub fn has_input(&self) -> bool {
        !self.unread.iter().copied().all(ends_a_row)
    }

    /// Presses a key, and listens to the answer.
    pub fn press_and_listen(
        &mut self,
        key: u8,
        is_complete: impl Fn(&str) -> bool,
    ) -> Result<String> {
        self.wait_for_gap(self.rates.echoed_key())?;
        self.press(key)?;
        self.listen(ANSWER_TIME, is_complete)
    }

    /// Waits up to `timeout` for an answer, and collects it until it is complete or the board
    /// pauses. Each row ends in one `\n`. Empty rows and other control codes are dropped.
    pub fn listen(
        &mut self,
        timeout: Duration,
        is_complete: impl Fn(&str) -> bool,
    ) -> Result<String> {
        let mut text = String::new();
        for _ in 0..MAX_ANSWER_LENGTH {
            let wait = if text.is_empty() { timeout } else { self.quiet() };
            let Some(byte) = self.next(wait)? else { break };
            match byte {
                b'\r' | b'\n' if !text.is_empty() && !text.ends_with('\n') => text.push('\n'),
                // The 20th anniversary board prints `_` as a backspace.
                BACKSPACE => text.push('_'),
                ..b' ' => continue,
                _ => text.push(byte.into()),
            }
            if is_complete(&text) {
                break;
            }
        }
        Ok(text)
    }

    /// Waits for the board to stop printing, and returns what it printed.
    pub fn drain(&mut self) -> Result<String> {
        self.listen(self.quiet(), |_| false)
    }

    /// Types `text`, and returns whether exactly that was echoed. It stops at the first wrong echo.
    /// At most `ahead` keys are unechoed at a time, which limits the keys that can follow a fault.
    pub fn type_checked(&mut self, text: &str, gap: Duration, ahead: usize) -> Result<bool> {
        let keys = text.as_bytes();
        let mut echoed = 0;
        for (sent, &key) in keys.iter().enumerate() {
            self.wait_for_gap(gap)?;
            while sent - echoed >= ahead || self.has_input() {
                if echoed == sent || !self.is_echoed(keys[echoed], echoed == 0)? {
                    return Ok(false);
                }
                echoed += 1;
            }
            self.press(key)?;
        }
        for (place, &key) in keys.iter().enumerate().skip(echoed) {
            if !self.is_echoed(key, place == 0)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the board answered a Return by ending the row.
    pub fn is_return_echoed(&mut self) -> Result<bool> {
        let Some(byte) = self.next(ANSWER_TIME)? else { return Ok(false) };
        // A Return that was garbled on its way back has still been obeyed, and more will follow.
        if !ends_a_row(byte) {
            let Some(more) = self.next(self.quiet())? else { return Ok(false) };
            self.unread.push_front(more);
        }
        Ok(true)
    }

    /// Whether `key` is echoed next. The first key's echo may follow the previous row's line
    /// ending.
    fn is_echoed(&mut self, key: u8, is_first: bool) -> Result<bool> {
        let max_skipped = if is_first { 6 } else { 0 };
        for _ in 0..=max_skipped {
            match self.next(ANSWER_TIME)? {
                Some(byte) if ends_a_row(byte) => {}
                echo => return Ok(echo == Some(key) || (key, echo) == (b'_', Some(BACKSPACE))),
            }
        }
        Ok(false)
    }

    fn quiet(&self) -> Duration {
        QUIET + self.rates.print * 2
    }

    fn next(&mut self, wait: Duration) -> Result<Option<u8>> {
        match self.unread.pop_front() {
            Some(byte) => Ok(Some(byte)),
            None => self.read(self.now() + wait),
        }
    }

    fn read(&mut self, until: Duration) -> Result<Option<u8>> {
        loop {
            if self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed)) {
                return Err(TransferError::Interrupted);
            }
            let byte = self.link.read(until.min(self.now() + STOP_POLL_INTERVAL))?;
            if byte.is_some() || self.now() >= until {
                return Ok(byte);
            }
        }
    }
}
