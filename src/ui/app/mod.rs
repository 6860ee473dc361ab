//! `App`, which owns the session and the panes, and runs them on each turn of the event loop.
//!
//! `input` routes events, `intents` executes the result, and `frame` draws it.

mod frame;
mod input;
mod intents;
mod reloading;
mod start;
mod state;
#[cfg(test)]
mod tests;
mod tour;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossterm::event::Event;
use ratatui::layout::{Rect, Size};

use super::changes::Changes;
use super::clock::FrameClock;
use super::commands::{document, paths};
use super::guide::Guide;
use super::intent::{Intent, PaneId, Plan, Request};
use super::keyboard::Keyboard;
use super::layout::Layout;
use super::messages::Messages;
use super::open_panes::OpenPanes;
use super::outside_editor::EditorCopies;
use super::overlays::Overlay;
use super::panes::Panes;
use super::panes::listing::LastStop;
use super::style::{ColourDepth, Styles};
use super::surface::Surface;
use super::task::RunningTask;
use super::terminal::Capabilities;
use super::transfer::Transfer;
use super::watcher::{ConfigWatcher, WATCH_INTERVAL};
use super::widgets::Target;
use super::{notices, recent};
use crate::config::Config;
use crate::debug::sources::SourceMap;
use crate::formats::FileError;
use crate::machine::Cycles;
use crate::session::{
    ActionError, Contents, Launch, LiveBuild, Notice, Session, TapeKeeper, catalog,
};
use reloading::Reloader;
use start::Start;
use state::State;

/// While another thread builds the document or runs a task, it is polled this often.
const POLL_INTERVAL: Duration = Duration::from_millis(2);
/// A task that takes longer than this goes on in the background, with its progress on the screen.
const MAX_FOREGROUND_WAIT: Duration = Duration::from_millis(20);

/// A screenshot of 840 x 576 can be read in a forum post.
const DEFAULT_PICTURE_SCALE: usize = 3;

pub(super) struct App {
    state: State,
    panes: Panes,
    overlay: Option<Box<dyn Overlay>>,
    /// The layout of the last frame.
    layout: Layout,
    /// What could be clicked in the last frame.
    targets: Vec<(Rect, Target)>,
    keyboard: Keyboard,
    /// Whether the next key goes to the machine whatever it is bound to.
    sends_next_key: bool,
    /// Whether a run has taken the focus from the editor, and the user has not typed at the machine
    /// since. The editor's keys are then still a habit.
    has_left_editor: bool,
    /// The pane that the debugger took the focus from when the machine stopped.
    focus_before_stop: Option<PaneId>,
    /// When the last `R` began.
    last_run: Option<Cycles>,
    reloader: Reloader,
    last_stop: LastStop,
    /// The source files that the panes have last been told of.
    sources: Arc<SourceMap>,
    /// While a task runs, the machine stands still and the user's input is held back.
    task: Option<RunningTask<Plan>>,
    buffered_events: Vec<Event>,
    /// How long to wait for a task before it goes to the background.
    max_foreground_wait: Duration,
    transfer: Option<Transfer>,
    tapes: TapeKeeper,
    /// What to do when the user's editor has ended.
    after_editing: Intent,
    editor_copies: EditorCopies,
    clock: FrameClock,
    requests: Vec<Request>,
}

impl App {
    pub fn new(mut launch: Launch, depth: ColourDepth) -> Result<Self, ActionError> {
        let tour = launch.play.take_if(|script| script.path.as_os_str() == catalog::TOUR);
        let Start { session, store, skipped_file } = start::open_session(&mut launch)?;
        for program in &launch.programs {
            recent::remember(&program.path, program.address, &launch.folders);
        }
        let (now, start) = (Instant::now(), launch.start_action());
        let mut app = Self {
            reloader: Reloader::new(&launch),
            last_stop: LastStop::default(),
            sources: Arc::default(),
            task: None,
            buffered_events: Vec::new(),
            max_foreground_wait: MAX_FOREGROUND_WAIT,
            tapes: TapeKeeper::new(launch.tape_out, launch.folders.data.as_deref()),
            last_run: start_of_last_run(&session),
            transfer: None,
            after_editing: Intent::Nothing,
            editor_copies: EditorCopies::default(),
            state: State {
                session,
                store,
                styles: Styles::new(&launch.config.theme, depth),
                config: launch.config,
                config_file: ConfigWatcher::new(launch.config_file, &launch.folders),
                folders: launch.folders,
                folder: PathBuf::new(),
                live: LiveBuild::default(),
                surface: Surface { size: Size::ZERO, depth, capabilities: Capabilities::default() },
                picture_scale: launch.scale.unwrap_or(DEFAULT_PICTURE_SCALE),
                preview_theme: None,
                open_panes: OpenPanes::default(),
                messages: Messages::default(),
                guide: Guide::default(),
                changes: Changes::default(),
                tour: None,
                has_taken_tour: false,
                is_burst: false,
            },
            panes: Panes::default(),
            overlay: None,
            layout: Layout::default(),
            targets: Vec::new(),
            keyboard: Keyboard::default(),
            sends_next_key: false,
            has_left_editor: false,
            focus_before_stop: None,
            clock: FrameClock::new(now),
            requests: Vec::new(),
        };
        app.after_loading_watched_files();
        app.tick(now);
        if let Some(path) = skipped_file {
            let message = notices::of_unsaved_text(&path, &app.state.view());
            app.state.messages.post(message);
            let show = if launch.text.is_some() { Intent::Focus } else { Intent::Open };
            app.run(show(PaneId::Source));
        } else if let Some((_, error)) = &launch.text {
            app.run(document::show_draft(error));
        }
        if let Some(start) = start.filter(|_| launch.text.is_none()) {
            app.run(start);
        }
        for error in launch.watch_errors {
            app.state.messages.fail(error);
        }
        if let Some(script) = tour {
            app.run(Intent::StartTour(script.into()));
        }
        Ok(app)
    }

    pub fn config(&self) -> &Config {
        &self.state.config
    }

    /// Runs the machine up to `now`, and handles the events that arrived meanwhile.
    pub fn take_turn(&mut self, mut events: Vec<Event>, now: Instant) {
        if self.task.is_some() {
            self.buffer_or_cancel(events);
            if let Err(error) = self.poll_task(now) {
                self.state.messages.fail(error);
            }
            if self.task.is_some() {
                return;
            }
            events = std::mem::take(&mut self.buffered_events);
        }
        // The machine runs first, so that a timing loop sees the key at the right cycle.
        if events.is_empty() || !self.state.session.is_unthrottled() {
            self.tick(now);
        }
        if !events.is_empty() {
            self.handle(events);
        }
    }

    fn tick(&mut self, now: Instant) {
        let was_idle = self.state.session.is_idle();
        let stop = self.state.session.tick(now);
        if !was_idle && self.state.session.is_idle() {
            self.clock.request_frame();
        }
        self.after_running(stop);
        if self.state.tour.is_some() {
            return;
        }
        self.reload_watched_files(now);
        self.poll_editor_copies(now);
        self.poll_transfer();
        if let Some(change) = self.state.config_file.poll(now, &self.state.folders) {
            self.apply_config(change);
        }
        self.autosave(now);
    }

    /// Saves the recording, the session and the tape, if they are due.
    fn autosave(&mut self, now: Instant) {
        self.state.remember_preferences();
        let State { session, store, messages, .. } = &mut self.state;
        if let Err(error) = session.flush_recording() {
            messages.fail_to_save(error);
        }
        if let Some(error) = store.autosave(session, now) {
            messages.fail_to_save(error);
        }
        match session.keep_tapes(&mut self.tapes, false) {
            Ok(None) => {}
            Ok(Some(path)) => {
                messages.say(format!("The tape is kept as {}", paths::short_name(&path)))
            }
            Err(error) => messages.fail_to_save(error),
        }
    }

    /// Saves the session and the source history now, except during the tour.
    pub fn save(&mut self) {
        let State { session, store, messages, tour, .. } = &mut self.state;
        if tour.is_none()
            && let Err(error) = store.flush(session)
        {
            messages.fail_to_save(error);
        }
    }

    fn reload_watched_files(&mut self, now: Instant) {
        for intent in self.reloader.poll(now, &mut self.state) {
            self.clock.request_frame();
            self.run_unprompted(intent);
            self.after_loading_watched_files();
        }
    }

    fn poll_editor_copies(&mut self, now: Instant) {
        let Some(plan) = self.editor_copies.poll(now, &self.state.view()) else { return };
        self.clock.request_frame();
        match plan {
            Ok(intent) => self.run_unprompted(intent),
            Err(error) => self.state.messages.fail(error),
        }
    }

    /// A warning about a watched file is shown once, and not after every save.
    fn after_loading_watched_files(&mut self) {
        for notice in self.state.session.take_notices() {
            match &notice {
                Notice::Warning(text) if !self.reloader.is_first_time(text) => {}
                _ => self.post(notice),
            }
        }
    }

    /// Whether to draw now. If so, the frame counts as drawn.
    pub fn wants_frame(&mut self, now: Instant) -> bool {
        self.clock.wants_frame(&self.state.session, now)
    }

    /// Returns how long to wait for input before the next turn.
    pub fn timeout(&self, now: Instant) -> Duration {
        let timeout = self.clock.timeout(&self.state.session, now);
        if self.task.is_some() {
            POLL_INTERVAL
        } else if self.state.live.is_busy() {
            timeout.min(POLL_INTERVAL)
        } else if self.reloader.is_watching() {
            timeout.min(WATCH_INTERVAL)
        } else {
            timeout
        }
    }

    pub fn take_requests(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.requests)
    }

    /// Continues after the editor that a [`Request::EditFile`] started has exited.
    pub fn finish_editing(&mut self, outcome: Result<(), String>) {
        let next = std::mem::replace(&mut self.after_editing, Intent::Nothing);
        // An editor that failed or was interrupted may have saved first.
        self.run(next);
        if let Err(why) = outcome {
            self.state.messages.fail(why);
        }
        self.repaint();
    }

    /// Saves everything. Returns whether that has worked, and each text that is now in no file.
    pub fn close(mut self) -> (Result<(), FileError>, Vec<Contents>) {
        self.leave_tour();
        self.run(Intent::ApplyOutsideEdit);
        self.state.remember_preferences();
        let State { mut session, mut store, .. } = self.state;
        let taped = session.keep_tapes(&mut self.tapes, true);
        let recorded = session.stop_recording().and(taped).map(drop);
        let saved = store.flush(&mut session);
        let mut unsaved = store.unsaved_texts(&session);
        unsaved.extend(self.editor_copies.close());
        (saved.and(recorded), unsaved)
    }
}

fn start_of_last_run(session: &Session) -> Option<Cycles> {
    session.tracked().run.filter(|run| run.is_from_krusader).map(|run| run.start)
}
