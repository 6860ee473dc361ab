//! The one observer through which watchpoints, the profile and the memory map see the bus.

use std::ops::ControlFlow;

use super::breakpoints::{Breakpoint, Trigger};
use super::profile::Profile;
use crate::machine::{Address, Cycles, Observer, Span};

/// How recently each page was read and written, fading from 255 to 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Activity {
    reads: [u8; 256],
    writes: [u8; 256],
}

impl Default for Activity {
    fn default() -> Self {
        Self { reads: [0; 256], writes: [0; 256] }
    }
}

impl Activity {
    pub fn fade(&mut self, by: u8) {
        for heat in self.reads.iter_mut().chain(&mut self.writes) {
            *heat = heat.saturating_sub(by);
        }
    }

    /// Whether the pages of `span` were lately read, and lately written.
    pub fn within(&self, span: Span) -> (bool, bool) {
        [&self.reads, &self.writes].map(|heat| heat[span.pages()].iter().any(|&it| it > 0)).into()
    }
}

/// A quick test that every address of some spans passes, and few others.
struct Sieve {
    pages: [bool; 256],
    offsets: [bool; 256],
}

impl Default for Sieve {
    fn default() -> Self {
        Self { pages: [false; 256], offsets: [false; 256] }
    }
}

impl Sieve {
    const ALL: Self = Self { pages: [true; 256], offsets: [true; 256] };

    fn add(&mut self, span: Span) {
        self.pages[span.pages()].fill(true);
        for index in span.indices().take(256) {
            self.offsets[index % 256] = true;
        }
    }

    #[inline(always)]
    fn passes(&self, address: Address) -> bool {
        self.pages[address.page()] & self.offsets[address.index() % 256]
    }
}

#[derive(Default)]
pub(crate) struct Probe<'a> {
    watchpoints: &'a [Breakpoint],
    activity: Option<&'a mut Activity>,
    stack_above: Option<Span>,
    /// The accesses that are worth a closer look. All others cost next to nothing.
    reads: Sieve,
    writes: Sieve,
    must_stop: bool,
    pub profile: Option<&'a mut Profile>,
    /// The watched accesses of the last instruction.
    pub hits: Vec<(Trigger, Address)>,
    pub pulled: bool,
    /// The address of the last instruction, and when it started.
    pub last: Option<(Address, Cycles)>,
}

impl<'a> Probe<'a> {
    /// Returns a probe for those of `breakpoints` that are watchpoints, if there are any.
    pub fn watching(breakpoints: &'a [Breakpoint]) -> Self {
        let mut probe = Self::default();
        for breakpoint in breakpoints {
            let sieve = match breakpoint.trigger {
                Trigger::Execute => continue,
                Trigger::Read => &mut probe.reads,
                Trigger::Write => &mut probe.writes,
            };
            for &span in &breakpoint.spans {
                sieve.add(span);
                probe.watchpoints = breakpoints;
            }
        }
        probe
    }

    /// Has a read in `stack` stop the run too: it is how a return from a routine shows.
    pub fn watch_pulls(&mut self, stack: Span) {
        self.stack_above = Some(stack);
        self.reads.add(stack);
    }

    /// Has every access noted in `activity`, which is slow.
    pub fn note_activity(&mut self, activity: &'a mut Activity) {
        self.activity = Some(activity);
        self.reads = Sieve::ALL;
        self.writes = Sieve::ALL;
    }

    /// Whether it has anything to look for. Without it the machine runs faster, and skips waits.
    pub fn is_needed(&self) -> bool {
        !self.watchpoints.is_empty()
            || self.profile.is_some()
            || self.activity.is_some()
            || self.stack_above.is_some()
    }

    #[cold]
    #[inline(never)]
    fn look_at(&mut self, trigger: Trigger, address: Address) {
        let is_read = trigger == Trigger::Read;
        if let Some(activity) = &mut self.activity {
            let heat = if is_read { &mut activity.reads } else { &mut activity.writes };
            heat[address.page()] = u8::MAX;
        }
        self.pulled |= is_read && self.stack_above.is_some_and(|span| span.contains(address));
        if self.watchpoints.iter().any(|watchpoint| watchpoint.covers(trigger, address)) {
            self.hits.push((trigger, address));
        }
        self.must_stop = self.pulled || !self.hits.is_empty();
    }
}

impl Observer for Probe<'_> {
    #[inline(always)]
    fn read(&mut self, address: Address) {
        if self.reads.passes(address) {
            self.look_at(Trigger::Read, address);
        }
    }

    #[inline(always)]
    fn wrote(&mut self, address: Address, _changes: bool) {
        if self.writes.passes(address) {
            self.look_at(Trigger::Write, address);
        }
    }

    #[inline(always)]
    fn executed(&mut self, address: Address, start: Cycles, end: Cycles) -> ControlFlow<()> {
        if let Some(profile) = &mut self.profile {
            profile.add(address, end - start);
        }
        self.last = Some((address, start));
        if self.must_stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
