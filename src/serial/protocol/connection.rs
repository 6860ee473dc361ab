//! Verified reads and writes of a board's memory. Small transfers go through the monitor. Large
//! ones go through the loader, which is faster but must be typed in first.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::loader::{self, Loader, SUM_TIME};
use super::monitor::{self, Monitor};
use super::prompt::{self, Prompt};
use super::scratch::{self, LINE_BUFFER, LOADER, LOADER_ROOM, SET_STACK, size_of};
use crate::config::SerialSettings;
use crate::firmware::MONITOR_COMMANDS;
use crate::formats::Block;
use crate::machine::{Address, Span};
use crate::serial::error::{Result, TransferError};
use crate::serial::port::line::Line;
use crate::serial::port::link::Link;
use crate::serial::port::rates::Rates;
use crate::serial::progress::{Progress, ProgressMeter, Stage, TransferStats};

/// The monitor moves and checks this many bytes in the time that the loader takes to type.
const MAX_WITHOUT_LOADER: usize = 96;
/// The overhead of starting a block at the monitor, as an equivalent number of bytes.
const COST_OF_A_BLOCK: usize = 8;
/// The board sums this much in a second or two, so that progress shows.
const MAX_SUMMED: usize = 0x1000;
const MAX_TRIES: usize = 8;

/// The link that a transfer uses, with its settings, stop flag and progress callback.
pub(crate) struct Channel<'a> {
    pub link: &'a mut dyn Link,
    pub settings: &'a SerialSettings,
    /// Another thread or a signal handler sets this to end the transfer early.
    pub stop: &'a AtomicBool,
    pub report: &'a mut dyn FnMut(Progress),
}

/// The program that is reading the board's keyboard.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Running {
    Monitor,
    Loader,
    /// The transfer is over, and has started something else.
    Program,
}

pub(crate) struct Connection<'a> {
    line: Line<'a>,
    monitor: Monitor,
    loader: Loader,
    running: Running,
    found_at: Prompt,
    /// Where to leave the board if the transfer fails before anything is written.
    return_address: Address,
    is_partly_written: bool,
    is_stack_set: bool,
    meter: Option<ProgressMeter>,
    report: &'a mut dyn FnMut(Progress),
}

impl<'a> Connection<'a> {
    /// Finds the board and does `work`. If that fails, the board is not left in the loader, nor
    /// with a line half typed.
    pub fn run<T>(
        channel: Channel<'a>,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, TransferStats)> {
        let Channel { link, settings, stop, report } = channel;
        report(Progress::START);
        let mut line = Line::new(link, Rates::of(settings), stop);
        let began = line.now();
        let found_at = prompt::reach_monitor(&mut line)?;
        let mut this = Self {
            monitor: Monitor::new(&line),
            loader: Loader::new(&line),
            line,
            running: Running::Monitor,
            found_at,
            return_address: MONITOR_COMMANDS,
            is_partly_written: false,
            is_stack_set: false,
            meter: None,
            report,
        };
        this.end_stage();
        match work(&mut this) {
            Ok(outcome) => {
                let retries = this.monitor.retries() + this.loader.retries();
                Ok((outcome, TransferStats { time: this.line.now() - began, retries }))
            }
            Err(error) => Err(this.abort(error)),
        }
    }

    pub fn found_at(&self) -> Prompt {
        self.found_at
    }

    pub fn set_return_address(&mut self, address: Address) {
        self.return_address = address;
    }

    /// Returns the line, for typing at the program that [`exit_to`](Self::exit_to) has started.
    pub fn line(&mut self) -> &mut Line<'a> {
        &mut self.line
    }

    /// Starts the loader now if writing `blocks` will need it, so that earlier reads use it too.
    pub fn prepare_to_write(&mut self, blocks: &[Block]) -> Result<()> {
        let (_, blocks) = scratch::split(blocks, LOADER_ROOM);
        let (in_line_buffer, _) = scratch::split(&blocks, LINE_BUFFER);
        let cost = size_of(&blocks) + COST_OF_A_BLOCK * blocks.len();
        if cost > MAX_WITHOUT_LOADER || !in_line_buffer.is_empty() {
            self.start_loader(self.loader.storing_time() * size_of(&blocks) as u32)?;
        }
        Ok(())
    }

    /// Starts the loader unless it is running. `afterwards` estimates the rest of the transfer.
    pub fn start_loader(&mut self, afterwards: Duration) -> Result<()> {
        if self.running == Running::Loader {
            return Ok(());
        }
        let meter = self.meter(Stage::Loader, Some(LOADER.code.len()), self.monitor.typing_time());
        self.set_meter(meter.followed_by(afterwards));
        self.set_stack()?;
        self.deposit(LOADER.origin, LOADER.code)?;
        self.run_loader()?;

        let right = crc32fast::hash(LOADER.code);
        if self.loader.checksum(&mut self.line, LOADER.span(), &[right])? != right {
            return Err(TransferError::LoaderDamaged);
        }
        self.end_stage();
        Ok(())
    }

    /// Reads a few bytes, or a part of a stage that [`begin_reading`](Self::begin_reading) began.
    pub fn read(&mut self, span: Span) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while let Some(rest) = rest_of(span, bytes.len()) {
            let piece = match self.running {
                Running::Loader => self.loader.read_some(&mut self.line, rest)?,
                _ => self.monitor.examine_some(&mut self.line, rest, &[])?,
            };
            self.count(piece.len());
            bytes.extend(piece);
        }
        Ok(bytes)
    }

    /// Reads `span` as a stage of its own.
    pub fn read_as(&mut self, stage: Stage, span: Span) -> Result<Vec<u8>> {
        self.begin_reading(stage, Some(span.size()))?;
        let bytes = self.read(span)?;
        self.end_stage();
        Ok(bytes)
    }

    /// Reads `span` without starting the loader, which would overwrite the stack's page.
    pub fn read_slowly(&mut self, span: Span) -> Result<Vec<u8>> {
        let meter = self.meter(Stage::Receiving, Some(span.size()), self.monitor.reading_time());
        self.set_meter(meter);
        self.read(span)
    }

    /// Counts the reads that follow as `stage`, of `size` bytes if that is known.
    pub fn begin_reading(&mut self, stage: Stage, size: Option<usize>) -> Result<()> {
        let fast = Loader::reading_time(self.line.rates());
        if size.is_none_or(|size| size > MAX_WITHOUT_LOADER) {
            self.start_loader(fast * size.unwrap_or(0) as u32)?;
        }
        let is_fast = self.running == Running::Loader;
        let byte_time = if is_fast { fast } else { self.monitor.reading_time() };
        self.set_meter(self.meter(stage, size, byte_time));
        Ok(())
    }

    pub fn end_stage(&mut self) {
        self.meter = None;
        (self.report)(Progress { stage: Stage::Looking, ..Progress::START });
    }

    /// Returns the CRC-32 of `span`. One that is among `likely` is accepted without a second
    /// reading.
    pub fn checksum(&mut self, span: Span, likely: &[u32]) -> Result<u32> {
        self.start_loader(Duration::ZERO)?;
        self.loader.checksum(&mut self.line, span, likely)
    }

    /// Stores `blocks`, which are sorted and disjoint, and then verifies them all. They are stored
    /// from the top down, so that pointers in zero page are written after their targets.
    pub fn write(&mut self, blocks: &[Block]) -> Result<()> {
        self.prepare_to_write(blocks)?;
        self.begin_writing();
        let (in_stack_page, others) = scratch::split(blocks, LOADER_ROOM);
        if self.running == Running::Loader {
            self.write_by_loader(&others)?;
        } else {
            self.write_by_monitor(&others)?;
        }
        if !in_stack_page.is_empty() {
            self.return_to_monitor()?;
            self.set_stack()?;
            self.write_by_monitor(&in_stack_page)?;
        }
        self.is_partly_written = false;
        Ok(())
    }

    /// Stores a zero at an address that a later [`write`](Self::write) will overwrite.
    pub fn clear_byte(&mut self, address: Address) -> Result<()> {
        self.start_loader(Duration::ZERO)?;
        self.begin_writing();
        self.loader.store_some(&mut self.line, address, &[0]).map(drop)
    }

    /// Ends the transfer by starting the code at `address`.
    pub fn exit_to(&mut self, address: Address) -> Result<()> {
        match self.running {
            Running::Loader => self.loader.jump(&mut self.line, address)?,
            Running::Monitor if address != MONITOR_COMMANDS => {
                self.monitor.run(&mut self.line, address)?;
            }
            Running::Monitor | Running::Program => {}
        }
        self.running = Running::Program;
        Ok(())
    }

    /// Ends the transfer at the prompt where the board was found, if that is known.
    pub fn go_back(&mut self) -> Result<()> {
        self.exit_to(self.return_address)
    }

    fn begin_writing(&mut self) {
        self.return_address = MONITOR_COMMANDS;
        self.is_partly_written = true;
    }

    fn write_by_loader(&mut self, blocks: &[Block]) -> Result<()> {
        let size = size_of(blocks);
        let meter = self.meter(Stage::Sending, Some(size), self.loader.storing_time());
        self.set_meter(meter.followed_by(SUM_TIME * size as u32));
        // Every frame with data passes through the line buffer, so what belongs there goes last.
        let (in_line_buffer, others) = scratch::split(blocks, LINE_BUFFER);
        for block in others.iter().rev().chain(in_line_buffer.iter().rev()) {
            let mut rest = &block.bytes[..];
            while !rest.is_empty() {
                let stored = self.loader.store_some(&mut self.line, block.address, rest)?;
                rest = &rest[..rest.len() - stored];
                self.count(stored);
            }
        }

        self.set_meter(self.meter(Stage::Verifying, Some(size), SUM_TIME));
        for block in blocks {
            let mut address = block.address;
            for piece in block.bytes.chunks(MAX_SUMMED) {
                let span = Span { first: address, last: address + (piece.len() - 1) as u16 };
                let right = crc32fast::hash(piece);
                if self.loader.checksum(&mut self.line, span, &[right])? != right {
                    return Err(TransferError::Changed(span));
                }
                self.count(piece.len());
                address = span.last + 1;
            }
        }
        Ok(())
    }

    fn write_by_monitor(&mut self, blocks: &[Block]) -> Result<()> {
        let size = size_of(blocks);
        let checking_time = self.monitor.reading_time() / 2;
        let meter = self.meter(Stage::Sending, Some(size), self.monitor.typing_time());
        self.set_meter(meter.followed_by(checking_time * size as u32));
        for block in blocks.iter().rev() {
            self.deposit(block.address, &block.bytes)?;
        }
        self.set_meter(self.meter(Stage::Verifying, Some(size), checking_time));
        blocks.iter().try_for_each(|block| self.read_back(block.address, &block.bytes))
    }

    fn deposit(&mut self, at: Address, bytes: &[u8]) -> Result<()> {
        let mut done = 0;
        while done < bytes.len() {
            let count =
                self.monitor.deposit_some(&mut self.line, at + done as u16, &bytes[done..])?;
            self.count(count);
            done += count;
        }
        Ok(())
    }

    /// Verifies `bytes` through the monitor. A wrong byte is deposited once more.
    fn read_back(&mut self, at: Address, bytes: &[u8]) -> Result<()> {
        let (mut done, mut retried) = (0, None);
        while let Some(rest) = Span::sized(at + done as u16, bytes.len() - done) {
            let piece = self.monitor.examine_some(&mut self.line, rest, &bytes[done..])?;
            let right = piece.iter().zip(&bytes[done..]).take_while(|(a, b)| a == b).count();
            self.count(right);
            done += right;
            if let Some(&found) = piece.get(right) {
                let (address, wanted) = (at + done as u16, bytes[done]);
                if retried.replace(address) == Some(address) {
                    return Err(TransferError::NoRam { address, wanted, found });
                }
                self.monitor.deposit_some(&mut self.line, address, &[wanted])?;
            }
        }
        Ok(())
    }

    /// Moves the stack to the top of its page, so that the monitor can fill the rest.
    fn set_stack(&mut self) -> Result<()> {
        if self.is_stack_set {
            return Ok(());
        }
        let meter = self.meter.take();
        self.deposit(SET_STACK.origin, SET_STACK.code)?;
        self.read_back(SET_STACK.origin, SET_STACK.code)?;
        self.monitor.run(&mut self.line, SET_STACK.origin)?;
        monitor::cancel_line(&mut self.line)?;
        self.meter = meter;
        self.is_stack_set = true;
        Ok(())
    }

    fn run_loader(&mut self) -> Result<()> {
        for _ in 0..MAX_TRIES {
            self.monitor.run(&mut self.line, LOADER.origin)?;
            self.running = Running::Loader;
            if loader::is_running(&mut self.line)? {
                return Ok(());
            }
            self.running = Running::Monitor;
        }
        Err(TransferError::LoaderDamaged)
    }

    fn return_to_monitor(&mut self) -> Result<()> {
        if self.running == Running::Loader {
            self.loader.jump(&mut self.line, MONITOR_COMMANDS)?;
            self.running = Running::Monitor;
            monitor::cancel_line(&mut self.line)?;
        }
        Ok(())
    }

    fn abort(mut self, error: TransferError) -> TransferError {
        if !error.is_link_dead() && self.running != Running::Program {
            // The first error is the one to report. If cleaning up fails, RESET recovers the board.
            self.clean_up().ok();
        }
        if self.is_partly_written { TransferError::Unfinished(Box::new(error)) } else { error }
    }

    fn clean_up(&mut self) -> Result<()> {
        self.line.ignore_stop();
        // The transfer may have stopped while switching between the monitor and the loader.
        let is_loader = loader::is_running(&mut self.line)?;
        self.running = if is_loader { Running::Loader } else { Running::Monitor };
        self.go_back()
    }

    fn meter(&self, stage: Stage, total: Option<usize>, byte_time: Duration) -> ProgressMeter {
        ProgressMeter::new(stage, total, byte_time, self.line.now())
    }

    fn set_meter(&mut self, meter: ProgressMeter) {
        self.meter = Some(meter);
        self.count(0);
    }

    fn count(&mut self, bytes: usize) {
        if let Some(meter) = &mut self.meter {
            meter.add(bytes);
            (self.report)(meter.progress(self.line.now()));
        }
    }
}

/// Returns what is left of `span` after its first `done` bytes.
fn rest_of(span: Span, done: usize) -> Option<Span> {
    Span::sized(span.first + done as u16, span.size() - done)
}
