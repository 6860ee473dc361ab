//! What the command line asks of a new session, with every file already read.

use std::path::PathBuf;

use super::{Action, ActionError, Session, Then};
use crate::config::folders::Folders;
use crate::config::{Config, Overrides};
use crate::formats::Program;
use crate::machine::Address;
use crate::macros::Macro;
use crate::macros::player::Pace;

#[derive(Default)]
pub(crate) struct Launch {
    /// With the flags already laid over it.
    pub config: Config,
    pub folders: Folders,
    /// The flags alone, which also win over a macro's settings.
    pub flags: Overrides,
    pub programs: Vec<Program>,
    pub no_run: bool,
    pub start: Option<Address>,
    pub play: Option<Macro>,
    pub record: Option<PathBuf>,
    pub fresh: bool,
    pub watch: bool,
}

impl Session {
    /// The macro comes first, as it may switch on a machine of its own. Its steps follow the files.
    pub(crate) fn launch(&mut self, launch: &mut Launch) -> Result<(), ActionError> {
        if let Some(script) = launch.play.take() {
            self.play(script, Pace::Recorded, &launch.flags)?;
        }
        if let Some(path) = &launch.record {
            self.start_recording(path, true)?;
        }
        let then = if launch.no_run { Then::Stay } else { Then::Run };
        for program in &launch.programs {
            self.load(program, then)?;
        }
        launch.start.map_or(Ok(()), |address| self.perform(Action::Start(address)))
    }
}
