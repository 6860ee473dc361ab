//! The user's work, put aside while the tour has a machine of its own.

use super::state::State;
use crate::config::Settings;
use crate::session::{LiveAssembly, Session, SetupError};
use crate::ui::layout::OpenPanes;
use crate::ui::panes::Panes;

pub(super) struct Aside {
    session: Session,
    live: LiveAssembly,
    open_panes: OpenPanes,
    panes: Panes,
}

impl Aside {
    /// Leaves a fresh Replica 1 and fresh panes in the place of the user's.
    pub fn take(state: &mut State, panes: &mut Panes) -> Result<Self, SetupError> {
        let mut fresh = Session::power_on(Settings::default())?;
        fresh.open_workstation();
        Ok(Self {
            session: std::mem::replace(&mut state.session, fresh),
            live: std::mem::take(&mut state.live),
            open_panes: std::mem::take(&mut state.panes),
            panes: std::mem::take(panes),
        })
    }

    pub fn give_back(self, state: &mut State, panes: &mut Panes) {
        state.session = self.session;
        state.live = self.live;
        state.panes = self.open_panes;
        *panes = self.panes;
    }
}
