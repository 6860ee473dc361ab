//! The guided tour: a macro, played a page at a time. Each `Say` in it starts a page, and
//! a page that names the key of the source pane or of the debugger shows that pane.

use super::intent::{Intent, PaneId};
use crate::config::Overrides;
use crate::debug::breakpoints::Breakpoint;
use crate::macros::player::Pace;
use crate::macros::{Macro, Step};
use crate::session::Action;

/// The page that names the debugger's key has the program stop here.
const BREAKPOINT: &str = ".NEXT if A == '5'";

pub(super) struct Tour {
    pages: Vec<Macro>,
    /// How many pages have been started.
    turned: usize,
}

impl Tour {
    pub fn new(script: &Macro) -> Self {
        let pages = script.entries.chunk_by(|_, next| !matches!(next.step, Step::Say(_)));
        let page = |entries: &[_]| Macro { entries: entries.to_vec(), ..script.clone() };
        Self { pages: pages.map(page).collect(), turned: 0 }
    }

    /// The number of the page that is open, and how many there are.
    pub fn progress(&self) -> (usize, usize) {
        (self.turned, self.pages.len())
    }

    /// Returns what starts the next page, or `None` after the last.
    pub fn turn(&mut self, breakpoints: &[Breakpoint]) -> Option<Intent> {
        let page = self.pages.get(self.turned)?.clone();
        self.turned += 1;
        let mut steps = vec![Intent::Close(PaneId::Debugger)];
        steps.extend(breakpoints.iter().map(|_| Action::RemoveBreakpoint(0).into()));
        let names = |key| matches!(&page.entries[0].step, Step::Say(text) if text.contains(key));
        if names("{edit}") {
            steps.push(Intent::Open(PaneId::Source));
        }
        if names("{assemble_debug}") {
            steps.extend(BREAKPOINT.parse().map(|it| Action::AddBreakpoint(it).into()));
        }
        steps.push(Action::Play(page.into(), Pace::Recorded, Overrides::default()).into());
        Some(Intent::Steps(steps))
    }
}
