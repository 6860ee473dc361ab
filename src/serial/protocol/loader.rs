//! Talking to the loader once it runs: every request is repeated until its answer proves it.

use std::time::Duration;

use super::frame::{Answer, END_OF_FRAME, Frame, MOST_DATA, REFUSED, SUM_DIGITS};
use super::monitor::is_cancelled;
use super::pace::Pace;
use crate::machine::{Address, Span};
use crate::serial::error::{Result, TransferError};
use crate::serial::port::line::{ANSWER_TIME, Line, MOST_SILENCES};
use crate::serial::port::rates::Rates;

/// More than the loader takes to sum a byte at 1 MHz.
pub(super) const SUM_TIME: Duration = Duration::from_micros(500);
const MOST_PROBES: usize = 20;

pub(crate) struct Loader {
    pace: Pace,
}

impl Loader {
    pub fn new(line: &Line) -> Self {
        Self { pace: Pace::new(MOST_DATA, line.rates().key) }
    }

    pub fn retries(&self) -> usize {
        self.pace.retries()
    }

    /// About how long a byte takes to store, with its share of the frame and the answer.
    pub fn storing_time(&self) -> Duration {
        self.pace.gap() * 3 / 2
    }

    /// Likewise for reading one.
    pub fn reading_time(rates: Rates) -> Duration {
        rates.print * 3 / 2 + rates.key / 10
    }

    /// Stores the last of `bytes`, which belong at `at`, and returns how many. Going down from the
    /// end keeps a frame from overwriting what an earlier one stored in the frames' own buffer.
    pub fn store_some(&mut self, line: &mut Line, at: Address, bytes: &[u8]) -> Result<usize> {
        loop {
            let offset = bytes.len().saturating_sub(self.pace.piece());
            let (address, piece) = (at + offset as u16, &bytes[offset..]);
            let frame = Frame::store(address, piece);
            let Some(answer) = self.request(line, &frame)? else { continue };
            if !frame.is_proof_of(&answer, piece) {
                // The frame was taken, so either the answer or the memory is wrong.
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
            if frame.is_proof_of(&answer, &answer.bytes) {
                self.pace.succeeded();
                answer.bytes.truncate(span.size());
                return Ok(answer.bytes);
            }
            self.pace.failed(line.now())?;
        }
    }

    /// Returns the CRC-32 of `span`. It is asked for until it comes the same twice, or is `likely`.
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

    /// Leaves the loader for the code at `address`. What that prints is left to be listened to.
    pub fn jump(&mut self, line: &mut Line, address: Address) -> Result<()> {
        // Only a frame that was taken gets an answer of about this length, however garbled. To
        // ask again would be to type at the program.
        while self.exchange(line, &Frame::jump(address))?.len() < SUM_DIGITS - 2 {
            self.start_again(line)?;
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

    /// Returns `None`, with the loader ready for another try, unless a well-formed answer came.
    fn request(&mut self, line: &mut Line, frame: &Frame) -> Result<Option<Answer>> {
        let answer = frame.read_answer(&self.exchange(line, frame)?);
        if answer.is_none() {
            self.start_again(line)?;
        }
        Ok(answer)
    }

    fn exchange(&self, line: &mut Line, frame: &Frame) -> Result<String> {
        for key in frame.keys() {
            line.wait_turn(self.pace.gap())?;
            // The loader is silent during a frame. If it is the monitor that has the keyboard,
            // the fewer keys it gets the better.
            if line.has_heard() {
                return Ok(String::new());
            }
            line.press(key)?;
        }
        let timeout = ANSWER_TIME * 2 + SUM_TIME * frame.count() as u32;
        let is_whole = |text: &str| frame.is_answered_by(text);
        let text = line.listen(timeout, is_whole)?;
        // If only its end was lost, the frame can still be saved.
        if text.is_empty() { line.ask(END_OF_FRAME, is_whole) } else { Ok(text) }
    }

    fn start_again(&mut self, line: &mut Line) -> Result<()> {
        if !is_running(line)? {
            return Err(TransferError::Reset);
        }
        self.pace.failed(line.now())
    }
}

/// Ends whatever frame is under way, and returns whether the loader answered or the monitor.
pub(super) fn is_running(line: &mut Line) -> Result<bool> {
    let (mut silences, mut was_cancelled) = (0, false);
    for _ in 0..MOST_PROBES {
        line.settle()?;
        let answer = line.ask(END_OF_FRAME, |text| text.ends_with('\n'))?;
        if answer == REFUSED {
            return Ok(true);
        }
        // The two answers differ by one character, so the monitor's must come twice.
        if is_cancelled(&answer) && was_cancelled {
            return Ok(false);
        }
        was_cancelled = is_cancelled(&answer);
        silences = if answer.is_empty() { silences + 1 } else { 0 };
        if silences == MOST_SILENCES {
            return Err(TransferError::FellSilent);
        }
    }
    Err(TransferError::TooNoisy)
}
