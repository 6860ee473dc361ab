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

#[derive(Default)]
pub(crate) struct Probe<'a> {
    pub watchpoints: &'a [Breakpoint],
    pub profile: Option<&'a mut Profile>,
    pub activity: Option<&'a mut Activity>,
    /// A read in here stops the run too: it is how a return from a routine shows.
    pub stack_above: Option<Span>,
    /// The watched accesses of the last instruction.
    pub hits: Vec<(Trigger, Address)>,
    pub pulled: bool,
    /// The address of the last instruction, and when it started.
    pub last: Option<(Address, Cycles)>,
}

impl<'a> Probe<'a> {
    /// Returns a probe for those of `breakpoints` that are watchpoints, if there are any.
    pub fn watching(breakpoints: &'a [Breakpoint]) -> Self {
        let is_watchpoint =
            |it: &Breakpoint| it.trigger != Trigger::Execute && !it.spans.is_empty();
        let watchpoints = if breakpoints.iter().any(is_watchpoint) { breakpoints } else { &[] };
        Self { watchpoints, ..Self::default() }
    }

    /// Whether it has anything to look for. Without it the machine runs several times as fast.
    pub fn is_needed(&self) -> bool {
        !self.watchpoints.is_empty()
            || self.profile.is_some()
            || self.activity.is_some()
            || self.stack_above.is_some()
    }

    fn access(&mut self, trigger: Trigger, address: Address) {
        if self.watchpoints.iter().any(|watchpoint| watchpoint.covers(trigger, address)) {
            self.hits.push((trigger, address));
        }
    }
}

impl Observer for Probe<'_> {
    fn read(&mut self, address: Address) {
        if let Some(activity) = &mut self.activity {
            activity.reads[address.page()] = u8::MAX;
        }
        self.pulled |= self.stack_above.is_some_and(|span| span.contains(address));
        self.access(Trigger::Read, address);
    }

    fn wrote(&mut self, address: Address, _changes: bool) {
        if let Some(activity) = &mut self.activity {
            activity.writes[address.page()] = u8::MAX;
        }
        self.access(Trigger::Write, address);
    }

    fn executed(&mut self, address: Address, start: Cycles, end: Cycles) -> ControlFlow<()> {
        if let Some(profile) = &mut self.profile {
            profile.add(address, end - start);
        }
        self.last = Some((address, start));
        if self.pulled || !self.hits.is_empty() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
