//! Examining, depositing and running through the monitor's own commands.
//!
//! The monitor does nothing before Return, and Return is pressed only when the whole line has been
//! echoed exactly. A key may itself be garbled into Return, so every prefix of a line must be
//! harmless too.

use std::fmt::Write;
use std::time::Duration;

use super::pace::Pace;
use crate::machine::ascii::{ESCAPE, RETURN};
use crate::machine::{Address, Span};
use crate::serial::error::{Result, TransferError};
use crate::serial::port::line::{Line, MAX_SILENCES};

/// An invalid command that ends each line. The monitor stops there, and ignores any stray key after
/// it.
pub(super) const TERMINATOR: &str = "X";
/// What the monitor and BASIC print when they cancel a line.
pub(super) const CANCELLED: &str = "\\\n";

/// This many bytes and their address make a line of 103 characters, and 127 fit.
const MAX_DEPOSITED: usize = 32;
const MAX_EXAMINED: usize = 16;
/// How many data keys may be sent ahead of their echo. An address is sent one key at a time.
const KEYS_AHEAD: usize = 4;
const MAX_CANCELS: usize = 20;

pub(crate) struct Monitor {
    pace: Pace,
}

pub(super) fn is_cancelled(answer: &str) -> bool {
    answer.ends_with(CANCELLED)
}

/// Leaves the monitor or BASIC with an empty line, whatever it has been sent.
pub(super) fn cancel_line(line: &mut Line) -> Result<()> {
    let mut silences = 0;
    for _ in 0..MAX_CANCELS {
        line.drain()?;
        let answer = line.press_and_listen(ESCAPE, is_cancelled)?;
        if is_cancelled(&answer) {
            return Ok(());
        }
        silences = if answer.is_empty() { silences + 1 } else { 0 };
        if silences == MAX_SILENCES {
            return Err(TransferError::StoppedAnswering);
        }
    }
    Err(TransferError::TooNoisy)
}

impl Monitor {
    /// The board must be at the monitor, with an empty line.
    pub fn new(line: &Line) -> Self {
        Self { pace: Pace::new(MAX_DEPOSITED, line.rates().echoed_key()) }
    }

    pub fn retries(&self) -> usize {
        self.pace.retries()
    }

    /// Estimates the time to deposit a byte, including its share of the line.
    pub fn typing_time(&self) -> Duration {
        self.pace.gap() * 4
    }

    /// Estimates the time to examine a byte twice.
    pub fn reading_time(&self) -> Duration {
        self.pace.gap() * 9
    }

    /// Deposits a piece from the start of `bytes`, and returns its size. Nothing is read back.
    pub fn deposit_some(&mut self, line: &mut Line, at: Address, bytes: &[u8]) -> Result<usize> {
        loop {
            let piece = &bytes[..bytes.len().min(self.pace.piece())];
            let numbers: Vec<String> = piece.iter().map(|byte| format!("{byte:X}")).collect();
            let answer = self.enter(line, &format!("{at}:"), &numbers.join(" "))?;
            if answer.starts_with(&format!("{at}: ")) && is_cancelled(&answer) {
                self.pace.succeeded();
                return Ok(piece.len());
            }
            self.recover(line)?;
        }
    }

    /// Returns the first bytes of `span`. The monitor has no checksum, so they are read until two
    /// readings agree, or one matches `expected`.
    pub fn examine_some(
        &mut self,
        line: &mut Line,
        span: Span,
        expected: &[u8],
    ) -> Result<Vec<u8>> {
        let mut readings: Vec<Vec<u8>> = Vec::new();
        loop {
            let size = span.size().min(MAX_EXAMINED).min(self.pace.piece());
            let piece = Span { first: span.first, last: span.first + (size - 1) as u16 };
            let answer = self.enter(line, &format!("{}.{}", piece.first, piece.last), "")?;
            let Some(bytes) = bytes_shown(&answer, piece) else {
                self.recover(line)?;
                continue;
            };
            if expected.starts_with(&bytes) || readings.iter().any(|it| it.starts_with(&bytes)) {
                self.pace.succeeded();
                return Ok(bytes);
            }
            if !readings.is_empty() {
                self.pace.failed(line.now())?;
            }
            readings.push(bytes);
        }
    }

    /// Starts the code at `address`, whose output is left unread.
    pub fn run(&mut self, line: &mut Line, address: Address) -> Result<()> {
        // The monitor prints the address and its byte, which even garbled is longer than an echo.
        let has_begun = |answer: &str| answer.len() >= "0300: A".len();
        loop {
            if line.type_checked(&format!("{address}R"), self.pace.gap(), 1)?
                && has_begun(&line.press_and_listen(RETURN, has_begun)?)
            {
                self.pace.succeeded();
                return Ok(());
            }
            self.recover(line)?;
        }
    }

    /// Returns the monitor's answer to a line, or nothing if the line did not arrive as typed.
    fn enter(&mut self, line: &mut Line, address: &str, data: &str) -> Result<String> {
        let gap = self.pace.gap();
        let is_typed = line.type_checked(address, gap, 1)?
            && line.type_checked(&format!("{data}{TERMINATOR}"), gap, KEYS_AHEAD)?;
        if is_typed { line.press_and_listen(RETURN, is_cancelled) } else { Ok(String::new()) }
    }

    fn recover(&mut self, line: &mut Line) -> Result<()> {
        cancel_line(line)?;
        self.pace.failed(line.now())
    }
}

/// Returns the bytes in `answer`, if it is exactly what the monitor prints for them at `span`.
fn bytes_shown(answer: &str, span: Span) -> Option<Vec<u8>> {
    let rows = answer.strip_suffix(CANCELLED)?;
    let numbers = rows.split_whitespace().filter(|word| !word.ends_with(':'));
    let bytes: Vec<u8> =
        numbers.map(|word| u8::from_str_radix(word, 16).ok()).collect::<Option<_>>()?;

    let mut proper = String::new();
    for (address, byte) in span.addresses().zip(&bytes) {
        if address == span.first || address.0 % 8 == 0 {
            write!(proper, "\n{address}:").ok()?;
        }
        write!(proper, " {byte:02X}").ok()?;
    }
    (bytes.len() == span.size() && proper.trim_start() == rows.trim_end()).then_some(bytes)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const SPAN: Span = Span::new(0x2FE, 0x301);
    const SHOWN: &str = "02FE: A9 41\n0300: 00 FF\\\n";

    #[test]
    fn rows_are_read_only_when_they_are_whole() {
        assert_eq!(bytes_shown(SHOWN, SPAN), Some(vec![0xA9, 0x41, 0x00, 0xFF]));
        for lost in 0..SHOWN.len() {
            let mut answer = SHOWN.to_owned();
            answer.remove(lost);
            assert_eq!(bytes_shown(&answer, SPAN), None, "{answer:?}");
        }
    }

    proptest! {
        #[test]
        fn a_stray_character_never_changes_the_bytes(place in 0..SHOWN.len(), stray: u8) {
            let mut answer = SHOWN.to_owned();
            answer.insert(place, stray.into());
            let bytes = bytes_shown(&answer, SPAN);
            prop_assert!(bytes.is_none() || bytes == bytes_shown(SHOWN, SPAN));
        }
    }
}
