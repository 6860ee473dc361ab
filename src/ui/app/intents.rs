//! Carrying out intents. This is the one place where the workstation's state is changed on request.

use super::App;
use super::state::State;
use crate::config::Overrides;
use crate::config::command::Command;
use crate::session::{Action, Reason, RecordFrom};
use crate::ui::intent::{Intent, PaneId, Question, Refusal, Reply};
use crate::ui::overlays::{FilePicker, Help, Picker, Prompt};
use crate::ui::panes::Pane;
use crate::ui::{commands, notices};

/// The order in which the focus goes round.
const FOCUS_ORDER: [PaneId; 6] =
    [PaneId::Machine, PaneId::Debugger, PaneId::Source, PaneId::Hex, PaneId::Map, PaneId::Symbols];

impl App {
    /// If it fails, the user is told why.
    pub(super) fn run(&mut self, intent: impl Into<Intent>) {
        if let Err(refusal) = self.carry_out(intent.into()) {
            self.state.messages.fail(refusal);
        }
    }

    fn carry_out(&mut self, intent: Intent) -> Result<(), Refusal> {
        let State { session, store, config, messages, panes, changes, .. } = &mut self.state;
        match intent {
            Intent::Nothing => {}
            Intent::Steps(steps) => steps.into_iter().try_for_each(|step| self.carry_out(step))?,

            Intent::Command(command) => self.command(command)?,
            Intent::Choose(choice) => {
                self.carry_out(commands::choose(choice, &self.state.view())?)?
            }
            Intent::Answer(question, text) => self.answer(question, &text),

            Intent::Act(action) => self.perform(action)?,
            Intent::Load(program, then) => {
                self.perform(Action::Load(program.clone(), then))?;
                if program.source.is_some() {
                    self.state.source_file = Some(*program);
                }
            }
            Intent::Pause => self.perform(Action::Pause)?,
            Intent::Resume => {
                session.perform(Action::Resume)?;
                self.show_running();
            }
            Intent::Step(motion) => {
                changes.follow(session.machine(), true);
                self.panes.debugger.explain_stop(None);
                let stop = session.perform(Action::Step(motion))?;
                self.after_running(stop);
            }
            Intent::Rewind(target) => match session.perform(Action::Rewind(target)) {
                Ok(reason) => self.after_running(reason),
                Err(why) => messages.say(why),
            },
            Intent::Profile(is_on) => self.perform(Action::Profile(is_on))?,
            Intent::AddBreakpoint(breakpoint) => self.perform(Action::AddBreakpoint(breakpoint))?,
            Intent::RemoveBreakpoint(index) => self.perform(Action::RemoveBreakpoint(index))?,
            Intent::Play(script, pace) => {
                session.perform(Action::Cancel)?;
                session.take_notices();
                self.perform(Action::Play(script, pace, Overrides::default()))?;
            }
            Intent::StartRecording(path) => self.perform(Action::Record(path, RecordFrom::Here))?,
            Intent::StopRecording => _ = session.stop_recording()?,
            Intent::RestoreSnapshot(name) => {
                let saved = store.archive().ok_or("there is no home folder")?.snapshot(&name)?;
                session.perform(Action::Cancel)?;
                self.perform(Action::Restore(saved.into()))?;
            }
            Intent::Flush => self.save(),

            Intent::Say(text) => messages.say(text),
            Intent::Caption(text) => messages.caption(text),
            Intent::Open(pane) => panes.set_open(pane, true),
            Intent::Focus(pane) => panes.give_focus(pane),
            Intent::Close(pane) => panes.set_open(pane, false),
            Intent::NextFocus => self.move_focus(),
            Intent::Help => self.overlay = Some(Box::new(Help::default())),
            Intent::Menu(menu) => self.overlay = Some(Box::new(Picker::new(menu))),
            Intent::Browse(folder) => self.overlay = Some(Box::new(FilePicker::new(&folder)?)),
            Intent::Ask(question, suggestion) => {
                self.overlay = Some(Box::new(Prompt::new(question, suggestion)));
            }
            Intent::CloseOverlay => self.overlay = None,
            Intent::SetTheme(theme) => config.theme = theme,
            Intent::SetRender(render) => config.render = render,
            Intent::SendNextKey => self.sends_next_key = true,

            Intent::MoveInSource(key) => _ = self.panes.source.key(key.into(), &self.state.view()),
            Intent::ShowMemory(address) => {
                self.panes.hex.show(address);
                panes.give_focus(PaneId::Hex);
            }
            Intent::FindBytes(bytes) => {
                let found = self.panes.hex.find(bytes, &self.state.view());
                self.carry_out(found)?;
            }
            Intent::Watch(name) => self.panes.debugger.watch(name),
            Intent::Unwatch(index) => self.panes.debugger.unwatch(index),

            Intent::Request(request) => self.requests.push(request),
        }
        Ok(())
    }

    /// The panes have the first say, starting with the one that has the focus.
    fn command(&mut self, command: Command) -> Result<(), Refusal> {
        let view = self.state.view();
        for pane in [view.panes.focus()].into_iter().chain(FOCUS_ORDER) {
            match self.panes.get_mut(pane).command(command, &view) {
                Reply::Ignored => {}
                Reply::Done => return Ok(()),
                Reply::Do(intent) => return self.carry_out(intent),
            }
        }
        self.carry_out(commands::plan(command, &view)?)
    }

    fn move_focus(&mut self) {
        let panes = &mut self.state.panes;
        let mut later = FOCUS_ORDER.into_iter().skip_while(|&pane| pane != panes.focus()).skip(1);
        let next = later.find(|&pane| panes.is_open(pane) || self.layout.area_of(pane).is_some());
        panes.give_focus(next.unwrap_or(PaneId::Machine));
    }

    /// If the answer will not do, the question stays open and says why.
    fn answer(&mut self, question: Question, text: &str) {
        let asking = self.overlay.take();
        let plan = commands::answer(question, text, &self.state.view());
        if let Err(refusal) = plan.and_then(|intent| self.carry_out(intent)) {
            self.overlay = asking;
            match &mut self.overlay {
                Some(overlay) => overlay.complain(refusal.to_string()),
                None => self.state.messages.fail(refusal),
            }
        }
    }

    fn perform(&mut self, action: Action) -> Result<(), Refusal> {
        let restarts = action.resumes();
        self.state.session.perform(action)?;
        if restarts {
            self.restart();
        }
        Ok(())
    }

    /// Lets a machine that has been sent somewhere else run, and gives it the keyboard.
    fn restart(&mut self) {
        self.focus_before_stop = None;
        self.show_running();
    }

    fn show_running(&mut self) {
        self.state.changes.forget();
        self.state.panes.give_focus(self.focus_before_stop.take().unwrap_or(PaneId::Machine));
        self.panes.debugger.explain_stop(None);
        self.panes.screen.scroll_to_the_end();
    }

    /// Tells the user what the session has to report, and why it stopped if it did.
    pub(super) fn after_running(&mut self, stop: Option<Reason>) {
        for notice in self.state.session.take_notices() {
            let message =
                notices::of_notice(notice, !self.watched_files.is_empty(), &self.state.view());
            self.state.messages.post(message);
        }
        if let Some(reason) = stop {
            self.show_stop(&reason);
            self.clock.ask_for_frame();
        }
        let State { session, changes, .. } = &mut self.state;
        changes.follow(session.machine(), session.is_paused());
        self.panes.follow(&self.state.view());
    }

    /// The debugger takes the focus, so that its letters are not typed at a machine that stands.
    fn show_stop(&mut self, reason: &Reason) {
        let view = self.state.view();
        if let Some(message) = notices::of_failure(reason, &view) {
            return self.state.messages.post(message);
        }
        self.panes.debugger.explain_stop(notices::of_stop(reason, &view));
        let panes = &mut self.state.panes;
        panes.set_open(PaneId::Debugger, true);
        match panes.focus() {
            // What is being typed into the source or into memory must not become commands.
            PaneId::Debugger | PaneId::Source | PaneId::Hex => {}
            other => {
                self.focus_before_stop = Some(other);
                panes.give_focus(PaneId::Debugger);
            }
        }
    }

    pub(in crate::ui) fn save(&mut self) {
        let State { session, store, messages, .. } = &mut self.state;
        if let Err(error) = store.flush(session) {
            messages.fail(format!("Not saved: {error}"));
        }
    }
}
