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

/// A session with its panes and its build. The tour has its own.
pub(super) struct Workspace {
    pub session: Session,
    pub live: LiveBuild,
    pub open_panes: OpenPanes,
    pub panes: Panes,
}

impl Workspace {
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
    pages_started: usize,
    /// The user's workspace, which is set aside until the tour ends.
    pub user_workspace: Workspace,
}

impl Tour {
    pub fn new(script: &Macro, user_workspace: Workspace) -> Self {
        let mut pages = Vec::new();
        for entries in script.entries.chunk_by(|_, next| !matches!(next.step, Step::Say(_))) {
            pages.push(Macro { entries: entries.to_vec(), ..script.clone() });
        }
        Self { pages, pages_started: 0, user_workspace }
    }

    /// Returns the number of the current page, and the number of pages.
    pub fn progress(&self) -> (usize, usize) {
        (self.pages_started, self.pages.len())
    }

    /// Returns the intent that starts the next page, or `None` after the last.
    pub fn turn(&mut self, breakpoints: &[Breakpoint]) -> Option<Intent> {
        let page = self.pages.get(self.pages_started)?.clone();
        self.pages_started += 1;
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
