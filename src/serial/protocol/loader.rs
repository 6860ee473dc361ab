//! The host's side of the loader. Each request is repeated until its answer's checksum confirms it.

use std::time::Duration;

use super::frame::{Answer, END_OF_FRAME, Frame, MAX_DATA, REFUSED, SUM_DIGITS};
use super::monitor::is_cancelled;
use super::pace::Pace;
use crate::machine::{Address, Span};
use crate::serial::error::{Result, TransferError};
use crate::serial::port::line::{ANSWER_TIME, Line, MAX_SILENCES};
use crate::serial::port::rates::Rates;

/// An upper bound on the time that the loader takes to sum a byte at 1 MHz.
pub(super) const SUM_TIME: Duration = Duration::from_micros(500);
const MAX_PROBES: usize = 20;

pub(crate) struct Loader {
    pace: Pace,
}

impl Loader {
    pub fn new(line: &Line) -> Self {
        Self { pace: Pace::new(MAX_DATA, line.rates().key) }
    }

    pub fn retries(&self) -> usize {
        self.pace.retries()
    }

    /// Estimates the time to store a byte, including its share of the frame and the answer.
    pub fn storing_time(&self) -> Duration {
        self.pace.gap() * 3 / 2
    }

    /// Estimates the time to read a byte, including its share of the frame.
    pub fn reading_time(rates: Rates) -> Duration {
        rates.print * 3 / 2 + rates.key / 10
    }

    /// Stores a piece from the end of `bytes`, which belong at `at`, and returns its size. Working
    /// downwards keeps a frame from overwriting what an earlier one stored in the frame buffer.
    pub fn store_some(&mut self, line: &mut Line, at: Address, bytes: &[u8]) -> Result<usize> {
        loop {
            let offset = bytes.len().saturating_sub(self.pace.piece());
            let (address, piece) = (at + offset as u16, &bytes[offset..]);
            let frame = Frame::store(address, piece);
            let Some(answer) = self.request(line, &frame)? else { continue };
            if !frame.confirms(&answer, piece) {
                // The loader accepted the frame, so either the answer or the memory is wrong.
                self.pace.failed(line.now())?;
                self.compare(line, address, piece)?;
            }
            self.pace.succeeded();
            return Ok(piece.len());
        }
    }

    /// Returns the first bytes of `span`.
    pub fn read_some(&mut self, line: &mut Line, span: Span) -> Result<Vec<u8>> {
        loop {
            let frame = Frame::print(span.first, span.size().min(self.pace.piece()));
            let Some(mut answer) = self.request(line, &frame)? else { continue };
            if frame.confirms(&answer, &answer.bytes) {
                self.pace.succeeded();
                answer.bytes.truncate(span.size());
                return Ok(answer.bytes);
            }
            self.pace.failed(line.now())?;
        }
    }

    /// Returns the CRC-32 of `span`. It is requested until two answers agree, or one is in
    /// `likely`.
    pub fn checksum(&mut self, line: &mut Line, span: Span, likely: &[u32]) -> Result<u32> {
        let frame = Frame::sum(span);
        let mut seen = Vec::new();
        loop {
            let Some(answer) = self.request(line, &frame)? else { continue };
            let checksum = frame.memory_checksum(&answer);
            if likely.contains(&checksum) || seen.contains(&checksum) {
                self.pace.succeeded();
                return Ok(checksum);
            }
            if !seen.is_empty() {
                self.pace.failed(line.now())?;
            }
            seen.push(checksum);
        }
    }

    /// Exits the loader to the code at `address`, whose output is left unread.
    pub fn jump(&mut self, line: &mut Line, address: Address) -> Result<()> {
        // Only an accepted frame gets an answer of about this length, however garbled. Repeating an
        // accepted frame would type it into the program.
        while self.exchange(line, &Frame::jump(address))?.len() < SUM_DIGITS - 2 {
            self.recover(line)?;
        }
        Ok(())
    }

    /// Fails with the first address that does not hold its byte.
    fn compare(&mut self, line: &mut Line, at: Address, bytes: &[u8]) -> Result<()> {
        let mut offset = 0;
        while let Some(rest) = Span::sized(at + offset as u16, bytes.len() - offset) {
            for (address, found) in rest.addresses().zip(self.read_some(line, rest)?) {
                let wanted = bytes[offset];
                if found != wanted {
                    return Err(TransferError::NoRam { address, wanted, found });
                }
                offset += 1;
            }
        }
        Ok(())
    }

    /// Returns a well-formed answer, or else `None` with the loader ready for another try.
    fn request(&mut self, line: &mut Line, frame: &Frame) -> Result<Option<Answer>> {
        let answer = frame.read_answer(&self.exchange(line, frame)?);
        if answer.is_none() {
            self.recover(line)?;
        }
        Ok(answer)
    }

    fn exchange(&self, line: &mut Line, frame: &Frame) -> Result<String> {
        for key in frame.keys() {
            line.wait_for_gap(self.pace.gap())?;
            // The loader prints nothing during a frame. Output means that the monitor may be
            // reading, so no more keys are sent.
            if line.has_input() {
                return Ok(String::new());
            }
            line.press(key)?;
        }
        let timeout = ANSWER_TIME * 2 + SUM_TIME * frame.count() as u32;
        let is_complete = |text: &str| frame.is_answered_by(text);
        let text = line.listen(timeout, is_complete)?;
        // If only the frame's terminator was lost, sending it again completes the frame.
        if text.is_empty() { line.press_and_listen(END_OF_FRAME, is_complete) } else { Ok(text) }
    }

    fn recover(&mut self, line: &mut Line) -> Result<()> {
        if !is_running(line)? {
            return Err(TransferError::Reset);
        }
        self.pace.failed(line.now())
    }
}

/// Ends any unfinished frame, and returns whether the loader answered rather than the monitor.
pub(super) fn is_running(line: &mut Line) -> Result<bool> {
    let (mut silences, mut was_cancelled) = (0, false);
    for _ in 0..MAX_PROBES {
        line.drain()?;
        let answer = line.press_and_listen(END_OF_FRAME, |text| text.ends_with('\n'))?;
        if answer == REFUSED {
            return Ok(true);
        }
        // The two answers differ by one character, so the monitor's must come twice.
        if is_cancelled(&answer) && was_cancelled {
            return Ok(false);
        }
        was_cancelled = is_cancelled(&answer);
        silences = if answer.is_empty() { silences + 1 } else { 0 };
        if silences == MAX_SILENCES {
            return Err(TransferError::StoppedAnswering);
        }
    }
    Err(TransferError::TooNoisy)
}
