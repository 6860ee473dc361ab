//! Carrying out intents. This is the one place where the workstation's state is changed on request.

use super::App;
use super::aside::Aside;
use super::state::State;
use crate::config::ConfigError;
use crate::config::command::Command;
use crate::krusader::asker::Asker;
use crate::machine::Cycles;
use crate::macros::Macro;
use crate::session::{Action, ActionError, Notice, Reader, Reason, Until};
use crate::ui::intent::{Intent, PaneId, Question, Refusal, Reply, Request};
use crate::ui::overlays::{FilePicker, Help, Picker, Prompt};
use crate::ui::tour::Tour;
use crate::ui::transfer::{News, Transfer};
use crate::ui::watcher::ConfigChange;
use crate::ui::{commands, notices, recent};

/// The order in which the focus goes round.
const FOCUS_ORDER: [PaneId; 6] =
    [PaneId::Machine, PaneId::Debugger, PaneId::Source, PaneId::Hex, PaneId::Map, PaneId::Symbols];
/// No page of the tour takes longer.
const LONGEST_PAGE: Cycles = Cycles(60_000_000);

impl App {
    /// If it fails, the user is told why.
    pub(super) fn run(&mut self, intent: impl Into<Intent>) {
        if let Err(refusal) = self.carry_out(intent.into()) {
            self.state.messages.fail(refusal);
        }
    }

    fn carry_out(&mut self, intent: Intent) -> Result<(), Refusal> {
        let State { session, config, messages, panes, .. } = &mut self.state;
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
                recent::remember(&program.path, program.address, &self.state.folders);
            }
            Intent::Remember(path) => recent::remember(&path, None, &self.state.folders),
            Intent::StopRecording => _ = session.stop_recording()?,
            Intent::StartTour(script) => self.start_tour(&script)?,
            Intent::Flush => self.save(),

            Intent::StartTransfer(..) if self.transfer.is_some() => {
                return Err("a transfer is already under way".into());
            }
            Intent::StartTransfer(job, port) => {
                let (settings, folders) = (config.serial.clone(), self.state.folders.clone());
                self.transfer = Some(Transfer::start(job, port, settings, folders));
            }
            Intent::StopTransfer => self.transfer.iter().for_each(Transfer::stop),

            Intent::Say(text) => messages.say(text),
            Intent::Caption(text) => messages.caption(text),
            Intent::Open(pane) => panes.set_open(pane, true),
            Intent::Focus(pane) => panes.give_focus(pane),
            Intent::Close(pane) => panes.set_open(pane, false),
            Intent::NextFocus => self.move_focus(),
            Intent::Help => self.overlay = Some(Box::new(Help::new(&self.state.view()))),
            Intent::Menu(menu) => self.overlay = Some(Box::new(Picker::new(menu))),
            Intent::Browse(folder) => self.overlay = Some(Box::new(FilePicker::new(&folder)?)),
            Intent::Ask(question, suggestion) => {
                self.overlay = Some(Box::new(Prompt::new(question, suggestion)));
            }
            Intent::CloseOverlay => self.overlay = None,
            Intent::SetTheme(theme) => config.theme = theme,
            Intent::SetRender(render) => config.render = render,
            Intent::SetConfig(new) => *config = *new,
            Intent::ReadConfig => {
                if let Some(change) = self.state.config_file.look_now(&self.state.folders) {
                    self.take_config(change);
                }
            }
            Intent::SendNextKey => self.sends_next_key = true,

            Intent::MoveInSource(key) => self.panes.source.move_cursor(key, &self.state.view()),
            Intent::ShowFirstError => self.show_first_error(),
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
            Intent::Edit(path, next) => {
                self.after_editing = *next;
                self.requests.push(Request::Edit(path));
            }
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
        let session = &mut self.state.session;
        let (resumes, is_rewind) = (action.resumes(), matches!(action, Action::Rewind(_)));
        match action {
            Action::Step(_) => {
                self.state.changes.follow(session.machine(), true);
                self.panes.debugger.explain_stop(None);
            }
            // One macro takes over from another without a word.
            Action::Play(..) => {
                session.perform(Action::Cancel)?;
                session.take_notices();
            }
            _ => {}
        }
        if resumes && !matches!(action, Action::Resume) {
            self.focus_before_stop = None;
            self.state.messages.dismiss_caption();
        }
        match session.perform(action) {
            Ok(None) if resumes => self.show_running(),
            Ok(None) => {}
            Ok(stop) => self.after_running(stop),
            // That the history reaches no further is nobody's mistake.
            Err(why) if is_rewind => self.state.messages.say(why),
            Err(error @ ActionError::HasErrors(_)) => {
                self.show_first_error();
                return Err(error.into());
            }
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }

    fn show_first_error(&mut self) {
        self.state.live.finish(&self.state.session);
        self.state.panes.give_focus(PaneId::Source);
        self.panes.source.show_first_error(&self.state.view());
    }

    /// The tour has a machine of its own, so nothing that it does can touch the user's work.
    fn start_tour(&mut self, script: &Macro) -> Result<(), Refusal> {
        self.save();
        self.aside = Some(Aside::take(&mut self.state, &mut self.panes)?);
        self.state.tour = Some(Tour::new(script));
        self.state.messages.clear();
        self.go_on_with_tour();
        Ok(())
    }

    /// Brings a page that is still playing to its end, or else turns to the next.
    pub(super) fn go_on_with_tour(&mut self) {
        let State { session, tour, .. } = &mut self.state;
        if session.player().is_some() && !session.is_paused() {
            return self.hurry(LONGEST_PAGE, Until::Rest);
        }
        match tour.as_mut().and_then(|tour| tour.turn(session.breakpoints())) {
            Some(page) => self.run(page),
            None => self.leave_tour(),
        }
    }

    /// Runs at once what would take up to `limit` cycles at the machine's own speed.
    pub(super) fn hurry(&mut self, limit: Cycles, until: Until) {
        let stop = self.state.session.run(limit, until);
        let stop = stop.filter(|reason| !matches!(reason, Reason::Idle | Reason::Loop));
        if stop.is_some() {
            self.run(Action::Pause);
        }
        self.after_running(stop);
    }

    pub(super) fn leave_tour(&mut self) {
        let Some(aside) = self.aside.take() else { return };
        aside.give_back(&mut self.state, &mut self.panes);
        self.last_run = self.state.session.tracked().run.map(|run| run.start);
        self.state.tour = None;
        self.state.changes.forget();
        self.state.messages.clear();
        self.state.messages.say("The tour is over. This is your own machine, as you left it");
        self.panes.screen.forget_pixels();
    }

    pub(super) fn follow_transfer(&mut self) {
        for news in self.transfer.as_ref().map(Transfer::take_news).unwrap_or_default() {
            self.clock.ask_for_frame();
            match news {
                News::Progress(progress) => self.state.messages.caption(progress),
                News::Kept(note) => self.state.messages.warn(note),
                News::Ended(outcome) => {
                    self.transfer = None;
                    self.state.messages.dismiss_caption();
                    match outcome {
                        Ok(outcome) => self.run(commands::board::take_outcome(outcome)),
                        Err(why) => self.state.messages.fail(why),
                    }
                }
            }
        }
    }

    pub(super) fn take_config(&mut self, change: Result<ConfigChange, ConfigError>) {
        self.clock.ask_for_frame();
        match change {
            Ok(change) => self.run(commands::settings::take_change(change, &self.state.view())),
            Err(error) => self.state.messages.fail(error),
        }
    }

    /// Gives the keyboard back to whoever had it before the stop, or else to the machine.
    fn show_running(&mut self) {
        self.state.changes.forget();
        self.state.panes.give_focus(self.focus_before_stop.take().unwrap_or(PaneId::Machine));
        self.panes.debugger.explain_stop(None);
        self.panes.screen.scroll_to_the_end();
    }

    /// Tells the user what the session has to report, and why it stopped if it did.
    pub(super) fn after_running(&mut self, stop: Option<Reason>) {
        for notice in self.state.session.take_notices() {
            self.post(notice);
        }
        let run = self.state.session.tracked().run.map(|run| run.start);
        if std::mem::replace(&mut self.last_run, run) != run
            && let Some(message) = notices::of_run(&self.state.view())
        {
            self.state.messages.post(message);
        }
        if let Some(reason) = stop {
            self.show_stop(&reason);
            self.clock.ask_for_frame();
        }
        let State { session, live, panes, changes, .. } = &mut self.state;
        if live.keep_up(session) {
            self.clock.ask_for_frame();
        }
        // The picture must not move while lines are being typed into it.
        if !matches!(session.reader(), Reader::Krusader(Asker::Editor(_))) {
            panes.offer_source(!session.document().text().is_blank());
        }
        changes.follow(session.machine(), session.is_paused());
        self.panes.follow(&self.state.view());
    }

    pub(super) fn post(&mut self, notice: Notice) {
        let message = notices::of_notice(notice, self.watcher.is_watching(), &self.state.view());
        self.state.messages.post(message);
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
            _ if self.aside.is_some() => {}
            other => {
                self.focus_before_stop = Some(other);
                panes.give_focus(PaneId::Debugger);
            }
        }
    }

    pub(in crate::ui) fn save(&mut self) {
        let State { session, store, messages, .. } = &mut self.state;
        if self.aside.is_none()
            && let Err(error) = store.flush(session)
        {
            messages.fail(format!("Not saved: {error}"));
        }
    }
}
