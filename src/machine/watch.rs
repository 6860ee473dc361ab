//! The jumps and reads that end a run, so that the session can explain a program's mistake.

use super::memory::SIZE;
use super::{Address, Span};

const JUMP_TARGET: u8 = 1;
const EXEMPT_SOURCE: u8 = 2;
const READ: u8 = 4;

/// A few flags for each address. Nothing is watched at first.
#[derive(Clone)]
pub(crate) struct Watch(Box<[u8; SIZE]>);

impl Default for Watch {
    fn default() -> Self {
        Self(Box::new([0; SIZE]))
    }
}

impl Watch {
    /// Sets whether a `JMP` or `JSR` into `span` ends the run.
    pub fn set_jumps_to(&mut self, span: Span, is_watched: bool) {
        self.set(span, JUMP_TARGET, is_watched);
    }

    /// Sets whether the instructions in `span` may jump anywhere without ending the run.
    pub fn set_exempt(&mut self, span: Span, is_exempt: bool) {
        self.set(span, EXEMPT_SOURCE, is_exempt);
    }

    /// Sets whether a read in `span` ends the run, if no chip answers it.
    pub fn set_reads(&mut self, span: Span, is_watched: bool) {
        self.set(span, READ, is_watched);
    }

    fn set(&mut self, span: Span, flag: u8, value: bool) {
        let bit = if value { flag } else { 0 };
        for flags in &mut self.0[span.indices()] {
            *flags = *flags & !flag | bit;
        }
    }

    #[inline(always)]
    pub fn watches_jumps_to(&self, address: Address) -> bool {
        self.0[address.index()] & JUMP_TARGET != 0
    }

    #[inline(always)]
    pub(super) fn stops_jump(&self, from: Address, to: Address) -> bool {
        self.watches_jumps_to(to) && self.0[from.index()] & EXEMPT_SOURCE == 0
    }

    pub(super) fn stops_read(&self, address: Address) -> bool {
        self.0[address.index()] & READ != 0
    }
}
