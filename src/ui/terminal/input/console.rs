//! Input from the Windows console, which delivers whole events and is never queried.

use std::io;
use std::time::{Duration, Instant};

use crossterm::event::{self, Event, MouseEventKind};

use super::Incoming;

const MAX_BATCH: usize = 1 << 16;

pub(in crate::ui::terminal) struct Input;

impl Input {
    pub fn new() -> io::Result<Self> {
        // Ctrl+C in the user's editor reaches k1 too, and would end it without a handler.
        signal_hook::flag::register(signal_hook::consts::SIGINT, Default::default())?;
        Ok(Self)
    }

    pub fn send_queries(&mut self, _queries: &str) -> io::Result<()> {
        Ok(())
    }

    pub fn awaits_reply(&self, _now: Instant) -> bool {
        false
    }

    pub fn wait(&mut self, mut timeout: Duration) -> io::Result<Incoming> {
        let mut incoming = Incoming::default();
        while incoming.events.len() < MAX_BATCH && event::poll(timeout)? {
            timeout = Duration::ZERO;
            match event::read()? {
                Event::Key(key) if key.is_release() => {}
                Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved => {}
                event => incoming.events.push(event),
            }
        }
        Ok(incoming)
    }

    pub fn discard_interrupts(&mut self) {}
}
