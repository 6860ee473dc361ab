//! The start-up options from the command line, with every file already read.

use std::path::PathBuf;

use super::action::{Action, AfterLoad, RecordFrom, StartPlace};
use super::deck::{DeckAction, PreparedTape};
use super::document::{Contents, HistoryReason};
use crate::config::folders::Folders;
use crate::config::theme::Theme;
use crate::config::{Config, Overrides, Speed};
use crate::formats::{FileError, FileSpec, Program, SourceOptions};
use crate::macros::Macro;
use crate::macros::player::Pace;

#[derive(Default)]
pub(crate) struct Launch {
    /// The machine flags have already been applied to this.
    pub config: Config,
    /// Where the config file is, or would be.
    pub config_file: Option<PathBuf>,
    pub folders: Folders,
    /// The folder that k1 was started in, which has a session of its own.
    pub working_folder: PathBuf,
    /// The machine flags alone, which also override a macro's settings.
    pub flags: Overrides,
    pub programs: Vec<Program>,
    /// A source file that is new, empty or has errors, and the reason why it could not be loaded.
    pub text: Option<(Contents, FileError)>,
    /// The theme and speed flags, which override the config file and the saved session.
    pub theme: Option<Theme>,
    pub speed: Option<Speed>,
    /// The size of a dot in screenshots and animations.
    pub scale: Option<usize>,
    pub tape: Option<PreparedTape>,
    pub tape_out: Option<PathBuf>,
    pub is_tape_in_real_time: bool,
    pub no_run: bool,
    pub force: bool,
    pub check: bool,
    pub source_options: SourceOptions,
    pub run: bool,
    pub start: Option<StartPlace>,
    pub play: Option<Macro>,
    pub record: Option<PathBuf>,
    pub fresh: bool,
    /// The files of `--watch`, whether or not they could be opened.
    pub watched: Vec<FileSpec>,
    /// The command that makes the watched files.
    pub build: Option<String>,
    /// The errors for watched files that could not be opened.
    pub watch_errors: Vec<FileError>,
}

impl Launch {
    /// Returns the start-up actions in order. The macro comes first, because it may power on its
    /// own machine. Its steps run after the files are loaded.
    pub fn take_actions(&mut self) -> Vec<Action> {
        let mut actions = vec![Action::ForceLoads(self.force)];
        actions.extend(self.check.then_some(Action::Check(true)));
        if let Some(script) = self.play.take() {
            actions.push(Action::Play(script.into(), Pace::Recorded, self.flags.clone()));
        }
        if let Some(path) = self.record.take() {
            actions.push(Action::Record(path, RecordFrom::WholeMachine));
        }
        if let Some(prepared) = self.tape.take() {
            actions.push(Action::Deck(DeckAction::Insert(prepared.into())));
        }
        actions.push(Action::Deck(DeckAction::RealTime(self.is_tape_in_real_time)));
        let then = if self.no_run { AfterLoad::Stay } else { AfterLoad::Run };
        // A debug file is checked against the program in memory, so it comes last.
        self.programs.sort_by_key(Program::is_debug_file);
        for program in &self.programs {
            actions.push(Action::Load(program.clone().into(), then));
        }
        if let Some((contents, _)) = &self.text {
            actions.push(Action::OpenText(contents.clone().into(), HistoryReason::Load));
        }
        actions
    }

    /// Returns the action for `--run` and `--start`, which follows the others.
    pub fn start_action(&self) -> Option<Action> {
        match &self.start {
            Some(StartPlace::Address(address)) if !self.run => Some(Action::Start(*address)),
            None if !self.run => None,
            start => Some(Action::BuildAndRun(start.clone())),
        }
    }
}
