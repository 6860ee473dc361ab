//! What the command line asks of a new session, with every file already read.

use std::path::PathBuf;

use super::action::{Action, RecordFrom, Then};
use super::deck::{Cued, DeckAction};
use super::document::{Contents, HistoryReason};
use crate::config::folders::Folders;
use crate::config::theme::Theme;
use crate::config::{Config, Overrides, Speed};
use crate::formats::{FileError, FileSpec, Program};
use crate::machine::Address;
use crate::macros::Macro;
use crate::macros::player::Pace;

#[derive(Default)]
pub(crate) struct Launch {
    /// The flags for the machine are already applied to it.
    pub config: Config,
    /// Where the config file is, or would be.
    pub config_file: Option<PathBuf>,
    pub folders: Folders,
    /// The folder that k1 was started in, which has a session of its own.
    pub working_folder: PathBuf,
    /// The flags alone, which also win over a macro's settings.
    pub flags: Overrides,
    pub programs: Vec<Program>,
    /// A source file that is new, empty or has errors, and the reason why it could not be loaded.
    pub text: Option<(Contents, FileError)>,
    /// The theme and the speed that flags ask for, which win over the config file and the session.
    pub theme: Option<Theme>,
    pub speed: Option<Speed>,
    pub tape: Option<Cued>,
    pub tape_out: Option<PathBuf>,
    pub is_tape_in_real_time: bool,
    pub no_run: bool,
    pub start: Option<Address>,
    pub play: Option<Macro>,
    pub record: Option<PathBuf>,
    pub fresh: bool,
    /// The files of `--watch`, whether or not they could be opened.
    pub watched: Vec<FileSpec>,
    /// What is wrong with those that could not.
    pub watch_errors: Vec<FileError>,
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
        if let Some(cued) = self.tape.take() {
            actions.push(Action::Deck(DeckAction::Insert(cued.into())));
        }
        actions.push(Action::Deck(DeckAction::RealTime(self.is_tape_in_real_time)));
        let then = if self.no_run { Then::Stay } else { Then::Run };
        for program in &self.programs {
            actions.push(Action::Load(program.clone().into(), then));
        }
        if let Some((contents, _)) = &self.text {
            actions.push(Action::OpenText(contents.clone().into(), HistoryReason::Load));
        }
        actions.extend(self.start.map(Action::Start));
        actions
    }
}
