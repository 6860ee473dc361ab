//! What the command line asks of a new session, with every file already read.

use std::path::PathBuf;

use super::action::{Action, RecordFrom, Then};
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
    /// Where the config file is, or would be.
    pub config_file: Option<PathBuf>,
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

impl Launch {
    /// Takes out what is to be done to the session, in order. The macro comes first, as it may
    /// switch on a machine of its own. Its steps follow the files.
    pub fn take_actions(&mut self) -> Vec<Action> {
        let mut actions = Vec::new();
        if let Some(script) = self.play.take() {
            actions.push(Action::Play(script.into(), Pace::Recorded, self.flags.clone()));
        }
        if let Some(path) = self.record.take() {
            actions.push(Action::Record(path, RecordFrom::PowerOn));
        }
        let then = if self.no_run { Then::Stay } else { Then::Run };
        for program in &self.programs {
            actions.push(Action::Load(program.clone().into(), then));
        }
        actions.extend(self.start.map(Action::Start));
        actions
    }
}
