//! The workstation as a whole: it owns the session and the panes, and lets time pass for them.
//!
//! `input` finds who a key is for, `intents` carries out the answer, and `frame` shows the result.

mod frame;
mod input;
mod intents;
mod state;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use crossterm::event::Event;
use ratatui::layout::{Rect, Size};

use super::changes::Changes;
use super::clock::FrameClock;
use super::commands::files;
use super::guide::Guide;
use super::intent::{PaneId, Request};
use super::keyboard::Keyboard;
use super::layout::{Layout, OpenPanes};
use super::look::Surface;
use super::messages::Messages;
use super::overlays::Overlay;
use super::panes::Panes;
use super::style::Depth;
use super::terminal::Capabilities;
use super::widgets::Target;
use crate::config::Config;
use crate::config::command::Command;
use crate::formats::FileError;
use crate::krusader::tokens::Source;
use crate::session::reload::{self, WatchedFile};
use crate::session::store::{Begin, Store};
use crate::session::{Action, ActionError, Launch, Session};
use state::State;

pub(super) struct App {
    state: State,
    panes: Panes,
    overlay: Option<Box<dyn Overlay>>,
    /// Where things were in the last frame.
    layout: Layout,
    targets: Vec<(Rect, Target)>,
    keyboard: Keyboard,
    /// Whether the next key goes to the machine whatever it is bound to.
    sends_next_key: bool,
    /// The pane that the debugger took the focus from when the machine stopped.
    focus_before_stop: Option<PaneId>,
    watched_files: Vec<WatchedFile>,
    clock: FrameClock,
    requests: Vec<Request>,
}

impl App {
    pub fn new(mut launch: Launch, depth: Depth) -> Result<Self, ActionError> {
        let (session, store) = start_session(&mut launch)?;
        let mut messages = Messages::default();
        if store.is_first_start() && launch.programs.is_empty() && session.player().is_none() {
            let tour = launch.config.keymap.hint(Command::Tour);
            messages.say(format!("New here? {tour} takes the guided tour. Or just type."));
        }
        let to_watch = if launch.watch { &launch.programs[..] } else { &[] };
        let now = Instant::now();
        let mut app = Self {
            watched_files: to_watch.iter().map(WatchedFile::new).collect(),
            state: State {
                session,
                store,
                config: launch.config,
                folders: launch.folders,
                folder: PathBuf::new(),
                source_file: launch.programs.into_iter().rfind(|program| program.source.is_some()),
                surface: Surface { size: Size::ZERO, depth, capabilities: Capabilities::default() },
                tried_theme: None,
                panes: OpenPanes::default(),
                messages,
                guide: Guide::default(),
                changes: Changes::default(),
                is_burst: false,
            },
            panes: Panes::default(),
            overlay: None,
            layout: Layout::default(),
            targets: Vec::new(),
            keyboard: Keyboard::default(),
            sends_next_key: false,
            focus_before_stop: None,
            clock: FrameClock::new(now),
            requests: Vec::new(),
        };
        app.tick(now);
        Ok(app)
    }

    pub fn config(&self) -> &Config {
        &self.state.config
    }

    /// Lets the machine catch up with the wall clock, and answers what the user did meanwhile.
    pub fn take_turn(&mut self, events: Vec<Event>, now: Instant) {
        // The machine goes first, so that a program that counts sees the key when it came.
        if events.is_empty() || !self.state.session.is_flat_out() {
            self.tick(now);
        }
        if !events.is_empty() {
            self.handle(events);
        }
    }

    fn tick(&mut self, now: Instant) {
        let was_quiet = self.state.session.is_quiet();
        let stop = self.state.session.take_turn(now);
        if !was_quiet && self.state.session.is_quiet() {
            self.clock.ask_for_frame();
        }
        self.after_running(stop);
        self.reload_watched_files(now);

        let State { session, store, messages, .. } = &mut self.state;
        let failures = [session.flush_recording().err(), store.keep_up(session, now)];
        for error in failures.into_iter().flatten() {
            messages.fail(format!("Not saved: {error}"));
        }
    }

    fn reload_watched_files(&mut self, now: Instant) {
        let saved: Vec<_> = self.watched_files.iter_mut().filter_map(|it| it.look(now)).collect();
        for program in saved {
            self.state.messages.clear();
            self.clock.ask_for_frame();
            match program {
                Ok(program) => self.run(files::reload(program)),
                Err(error) => self.state.messages.fail(error),
            }
        }
    }

    /// Whether to draw now. If so, the frame counts as drawn.
    pub fn wants_frame(&mut self, now: Instant) -> bool {
        self.clock.wants_frame(&self.state.session, now)
    }

    /// How long to wait for input before the next turn.
    pub fn timeout(&self, now: Instant) -> Duration {
        let timeout = self.clock.timeout(&self.state.session, now);
        if self.watched_files.is_empty() { timeout } else { timeout.min(reload::INTERVAL) }
    }

    pub fn take_requests(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.requests)
    }

    /// Also returns the source if it is now in no file.
    pub fn close(self) -> (Result<(), FileError>, Option<Source>) {
        let State { mut session, mut store, source_file, .. } = self.state;
        let recorded = session.stop_recording().map(drop);
        let saved = store.flush(&mut session);
        let source = session.source();
        let is_kept = saved.is_ok() && store.can_save()
            || source.is_empty()
            || source_file.is_some_and(|file| file.source.as_ref() == Some(source));
        (saved.and(recorded), (!is_kept).then(|| source.clone()))
    }
}

/// Resumes the last session, and gives it what the command line asks for.
fn start_session(launch: &mut Launch) -> Result<(Session, Store), ActionError> {
    let mut session = Session::power_on(launch.config.settings.clone())?;
    let begin = match launch.flags.variant {
        _ if launch.fresh => Begin::Fresh,
        Some(_) => Begin::AsSet,
        None => Begin::AsLeft,
    };
    let store = Store::open(launch.folders.data.as_deref(), &mut session, begin);
    session.open_workstation();
    session.perform(Action::Speed(launch.config.speed))?;
    for action in launch.take_actions() {
        session.perform(action)?;
    }
    if launch.watch && launch.programs.iter().any(|program| program.source.is_some()) {
        session.type_text("A\n");
    }
    Ok((session, store))
}
