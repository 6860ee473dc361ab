//! The guided tour: a macro, played a page at a time. Each `Say` in it starts a page, and
//! a page that names the key of the source pane or of the debugger shows that pane.

use crate::config::{Overrides, Settings};
use crate::debug::breakpoints::Breakpoint;
use crate::macros::player::Pace;
use crate::macros::{Macro, Step};
use crate::session::{Action, LiveBuild, Session, SetupError};
use crate::ui::intent::{Intent, PaneId};
use crate::ui::open_panes::OpenPanes;
use crate::ui::panes::Panes;

/// The page that names the debugger's key has the program stop here.
const BREAKPOINT: &str = ".NEXT if A == '5'";

/// A session, and all that the workstation knows of it. The tour has one of its own.
pub(super) struct Workspace {
    pub session: Session,
    pub live: LiveBuild,
    pub open_panes: OpenPanes,
    pub panes: Panes,
}

impl Workspace {
    /// A Replica 1 that has just been switched on.
    pub fn fresh() -> Result<Self, SetupError> {
        let mut session = Session::power_on(Settings::default())?;
        session.open_workstation();
        Ok(Self {
            session,
            live: LiveBuild::default(),
            open_panes: OpenPanes::default(),
            panes: Panes::default(),
        })
    }
}

pub(super) struct Tour {
    pages: Vec<Macro>,
    /// How many pages have been started.
    turned: usize,
    /// The user's own work, which nothing can touch until the tour ends.
    put_aside: Workspace,
}

impl Tour {
    pub fn new(script: &Macro, put_aside: Workspace) -> Self {
        let mut pages = Vec::new();
        for entries in script.entries.chunk_by(|_, next| !matches!(next.step, Step::Say(_))) {
            pages.push(Macro { entries: entries.to_vec(), ..script.clone() });
        }
        Self { pages, turned: 0, put_aside }
    }

    /// Gives the user's work back.
    pub fn end(self) -> Workspace {
        self.put_aside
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
        for _ in breakpoints {
            steps.push(Action::RemoveBreakpoint(0).into());
        }
        let caption = match &page.entries[0].step {
            Step::Say(text) => text.as_str(),
            _ => "",
        };
        if caption.contains("{edit}") {
            steps.push(Intent::Open(PaneId::Source));
        }
        if caption.contains("{assemble_debug}")
            && let Ok(breakpoint) = BREAKPOINT.parse()
        {
            steps.push(Action::AddBreakpoint(breakpoint).into());
        }
        steps.push(Action::Play(page.into(), Pace::Recorded, Overrides::default()).into());
        Some(Intent::Steps(steps))
    }
}
