//! The workstation's state, and what happens to it as time passes.

use std::fmt::Display;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use ratatui::layout::{Rect, Size};

use super::clock::FrameClock;
use super::keys::Keyboard;
use super::messages::Messages;
use super::mouse::Target;
use super::overlays::Overlay;
use super::panes::debugger::DebugPane;
use super::panes::hex::HexPane;
use super::panes::screen::ScreenPane;
use super::panes::symbols::SymbolPane;
use super::style::Depth;
use super::terminal::{Capabilities, Scope};
use super::widgets::Cursor;
use crate::config::Config;
use crate::config::command::Command;
use crate::config::folders::Folders;
use crate::formats::{FileError, Program};
use crate::krusader::tokens::Source;
use crate::session::reload::{self, WatchedFile};
use crate::session::store::{Begin, Store};
use crate::session::{Action, ActionError, Launch, Session, Then};

/// What only the owner of the terminal can do.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Request {
    Quit,
    Suspend(Scope),
    /// Something else has had the terminal.
    TakeOver,
    /// The terminal may have lost what was drawn.
    Repaint,
    Copy(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Focus {
    Machine,
    Map,
    Symbols,
    Debugger,
    Hex,
}

pub(super) struct App {
    pub session: Session,
    pub store: Store,
    pub config: Config,
    pub folders: Folders,
    pub depth: Depth,
    pub capabilities: Capabilities,
    pub size: Size,

    pub focus: Focus,
    pub screen: ScreenPane,
    pub map: Cursor,
    pub symbols: SymbolPane,
    pub debugger: DebugPane,
    pub hex: Option<HexPane>,
    pub overlay: Option<Overlay>,
    pub messages: Messages,
    pub keyboard: Keyboard,
    pub targets: Vec<(Rect, Target)>,
    pub requests: Vec<Request>,

    /// The file that the source came from, to place errors in and to offer when saving.
    pub source_file: Option<Program>,
    pub folder: PathBuf,
    pub watched_files: Vec<WatchedFile>,
    pub clock: FrameClock,
}

impl App {
    pub fn new(mut launch: Launch) -> Result<Self, ActionError> {
        let mut session = Session::power_on(launch.config.settings.clone())?;
        let begin = match launch.flags.variant {
            _ if launch.fresh => Begin::Fresh,
            Some(_) => Begin::AsSet,
            None => Begin::AsLeft,
        };
        let store = Store::open(launch.folders.data.as_deref(), &mut session, begin);
        session.open_workstation();
        session.perform(Action::Speed(launch.config.speed))?;
        session.launch(&mut launch)?;
        let source_file = launch.programs.iter().rfind(|program| program.source.is_some()).cloned();
        if launch.watch && source_file.is_some() {
            session.type_text("A\n");
        }
        let now = Instant::now();
        let mut app = Self {
            session,
            store,
            watched_files: launch
                .programs
                .iter()
                .filter(|_| launch.watch)
                .map(WatchedFile::new)
                .collect(),
            config: launch.config,
            folders: launch.folders,
            depth: Depth::of_terminal(),
            capabilities: Capabilities::default(),
            size: Size::default(),
            focus: Focus::Machine,
            screen: ScreenPane::default(),
            map: Cursor::default(),
            symbols: SymbolPane::default(),
            debugger: DebugPane::default(),
            hex: None,
            overlay: None,
            messages: Messages::default(),
            keyboard: Keyboard::default(),
            targets: Vec::new(),
            requests: Vec::new(),
            source_file,
            folder: PathBuf::new(),
            clock: FrameClock::new(now),
        };
        if app.store.is_first_start()
            && launch.programs.is_empty()
            && app.session.player().is_none()
        {
            let tour = app.config.keymap.hint(Command::Tour);
            app.messages.say(format!("New here? {tour} takes the guided tour. Or just type."));
        }
        app.tick(now);
        Ok(app)
    }

    pub fn set_capabilities(&mut self, capabilities: Capabilities) {
        self.capabilities = capabilities;
        self.repaint();
    }

    /// To be called when the terminal has lost what was drawn.
    pub fn repaint(&mut self) {
        self.screen.forget_pixels();
        self.clock.is_dirty = true;
    }

    /// Lets the machine catch up with the wall clock, and does the chores that are due.
    pub fn tick(&mut self, now: Instant) {
        let was_quiet = self.session.is_quiet();
        let stop = self.session.take_turn(now);
        self.clock.is_dirty |= !was_quiet && self.session.is_quiet();
        self.after_running(stop);
        self.reload(now);
        let failures =
            [self.session.flush_recording().err(), self.store.keep_up(&mut self.session, now)];
        for error in failures.into_iter().flatten() {
            self.messages.fail(format!("Not saved: {error}"));
        }
    }

    /// To be called after each batch of input.
    pub fn answer_input(&mut self) {
        let stop = self.session.run_ahead();
        self.after_running(stop);
        self.clock.note_input(Instant::now());
    }

    fn reload(&mut self, now: Instant) {
        let saved: Vec<_> =
            self.watched_files.iter_mut().filter_map(|file| file.look(now)).collect();
        for program in saved {
            self.messages.clear();
            self.clock.is_dirty = true;
            let Some(program) = self.report(program) else { continue };
            let has_source = program.source.is_some();
            if self.load(program, if has_source { Then::Stay } else { Then::Run }) && has_source {
                self.perform(Action::StartKrusader);
                self.perform(Action::Type("A\n".to_owned()));
            }
        }
    }

    /// Returns whether it worked. If not, the user is told why.
    pub fn perform(&mut self, action: Action) -> bool {
        let restarts = matches!(
            action,
            Action::Reset
                | Action::PowerCycle
                | Action::Variant(_)
                | Action::Load(..)
                | Action::StartKrusader
                | Action::StartBasic
        );
        let outcome = self.session.perform(action);
        let worked = self.report(outcome).is_some();
        if worked && restarts {
            self.resume();
        }
        worked
    }

    pub fn load(&mut self, program: Program, then: Then) -> bool {
        let worked = self.perform(Action::Load(program.clone().into(), then));
        if worked && program.source.is_some() {
            self.source_file = Some(program);
        }
        worked
    }

    pub fn report<T>(&mut self, outcome: Result<T, impl Display>) -> Option<T> {
        outcome.map_err(|error| self.messages.fail(error)).ok()
    }

    pub fn save(&mut self) {
        let outcome = self.store.flush(&mut self.session);
        self.report(outcome.map_err(|error| format!("Not saved: {error}")));
    }

    /// Also returns the source if it is now in no file.
    pub fn close(mut self) -> (Result<(), FileError>, Option<Source>) {
        let recorded = self.session.stop_recording().map(drop);
        let saved = self.store.flush(&mut self.session);
        let source = self.session.source();
        let is_kept = saved.is_ok() && self.store.can_save()
            || source.is_empty()
            || self.source_file.is_some_and(|file| file.source.as_ref() == Some(source));
        (saved.and(recorded), (!is_kept).then(|| source.clone()))
    }

    /// How long to wait for input before the next tick.
    pub fn patience(&self, now: Instant) -> Duration {
        let patience = self.clock.patience(&self.session, now);
        if self.watched_files.is_empty() { patience } else { patience.min(reload::INTERVAL) }
    }
}
