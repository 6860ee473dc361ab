//! The warning for a program that enters k1's firmware at an address which is not a published entry.

use crate::firmware::entries::parts_in;
use crate::krusader::tracked::TrackedMachine;
use crate::machine::{Address, Span, Watch};

/// A program that has crashed may jump anywhere, and more warnings would add nothing.
const MAX_WARNINGS: usize = 8;

#[derive(Default)]
pub(super) struct EntryCheck {
    reported: Vec<Address>,
}

impl EntryCheck {
    /// Has `watch` stop at each jump from other code to an unpublished address in the firmware.
    pub fn arm(&self, tracked: &TrackedMachine, watch: &mut Watch) {
        let only = |address| Span { first: address, last: address };
        for part in parts_in(&tracked.machine, tracked.build) {
            watch.set_jumps_to(part.span, self.reported.len() < MAX_WARNINGS);
            for &address in part.entries.iter().chain(&self.reported) {
                watch.set_jumps_to(only(address), false);
            }
            watch.set_exempt(part.span, true);
            if let Some(address) = part.run_jump {
                watch.set_exempt(only(address), false);
            }
        }
    }

    /// Returns the warning for the watched jump that has just been made. There is none if the
    /// program has overwritten the firmware, which may be in RAM.
    pub fn check_jump(&mut self, tracked: &TrackedMachine) -> Option<String> {
        let pc = tracked.machine.pc();
        let parts = parts_in(&tracked.machine, tracked.build);
        let part = parts.iter().find(|part| part.span.contains(pc))?;
        self.reported.push(pc);
        Some(format!(
            "the program enters k1's {} at ${pc}, which is not a published entry. If it was \
             written for the code of an original ROM, give that ROM with --rom",
            part.name
        ))
    }
}
