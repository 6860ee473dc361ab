//! Executes intents. All requested changes to the workstation's state happen here.

use std::mem;
use std::sync::Arc;
use std::time::Instant;

use super::state::State;
use super::tour::{Tour, Workspace};
use super::{App, start_of_last_run};
use crate::config::ConfigError;
use crate::config::command::Command;
use crate::debug::sources::Position;
use crate::krusader::prompt;
use crate::machine::Cycles;
use crate::machine::ascii::{BACKSPACE, DELETE};
use crate::macros::Macro;
use crate::session::{Action, ActionError, Notice, Reader, RunError, StopReason, Until};
use crate::ui::intent::{CommandError, Intent, PaneId, Question, Reply, Request};
use crate::ui::messages::Message;
use crate::ui::overlays::{FilePicker, Help, Picker, Prompt};
use crate::ui::task::Poll;
use crate::ui::transfer::{Transfer, TransferEvent};
use crate::ui::watcher::ConfigChange;
use crate::ui::{commands, notices, recent};

/// The order in which the focus cycles.
const FOCUS_ORDER: [PaneId; 8] = {
    use PaneId::{Data, Debugger, File, Hex, Machine, Map, Source, Symbols};
    [Machine, Debugger, File, Source, Data, Hex, Map, Symbols]
};
/// No page of the tour takes longer.
const MAX_PAGE_CYCLES: Cycles = Cycles(60_000_000);

const CONTROL_C: u8 = 0x03;

impl App {
    /// Executes `intent`, and shows the error if it fails.
    pub(super) fn run(&mut self, intent: impl Into<Intent>) {
        if let Err(error) = self.execute(intent.into()) {
            self.state.messages.fail(error);
        }
    }

    /// Executes an intent that did not come from a key or a click, such as the reload of a watched
    /// file. The user may be typing, so the focus never moves.
    pub(super) fn run_unprompted(&mut self, intent: Intent) {
        let focus = self.state.open_panes.focus();
        self.run(intent);
        let open_panes = &mut self.state.open_panes;
        open_panes.set_focus(if focus == PaneId::File { open_panes.source_pane() } else { focus });
    }

    /// Waits for the running task until `deadline`, and executes its result.
    pub(super) fn poll_task(&mut self, deadline: Instant) -> Result<(), CommandError> {
        let Some(task) = &mut self.task else { return Ok(()) };
        let shown = task.status();
        let plan = match task.poll(deadline) {
            Poll::Done(plan) => plan,
            Poll::Failed => Err("the command has failed unexpectedly".into()),
            Poll::Pending => {
                if !self.state.messages.info().contains(&task.status().as_str()) {
                    self.state.messages.caption(task.status());
                    self.clock.request_frame();
                }
                return Ok(());
            }
        };
        self.task = None;
        self.state.messages.retract(&shown);
        self.clock.request_frame();
        self.execute(plan?)
    }

    fn execute(&mut self, intent: Intent) -> Result<(), CommandError> {
        let State { session, config, config_file, folders, messages, open_panes, .. } =
            &mut self.state;
        match intent {
            Intent::Nothing => {}
            Intent::Steps(steps) => steps.into_iter().try_for_each(|step| self.execute(step))?,

            Intent::Command(command) => self.command(command)?,
            Intent::Choose(choice) => {
                self.execute(commands::choose(choice, &self.state.view())?)?
            }
            Intent::Answer(question, text) => self.answer(question, &text),

            Intent::Task(task) => {
                self.task = Some(task.start());
                self.poll_task(Instant::now() + self.max_foreground_wait)?;
            }

            Intent::Act(action) => self.perform(action)?,
            Intent::Remember(path, address) => recent::remember(&path, address, folders),
            Intent::StopRecording => _ = session.stop_recording()?,
            Intent::StartTour(script) => self.start_tour(&script)?,
            Intent::SaveSession => self.save(),

            Intent::StartTransfer(..) if self.transfer.is_some() => {
                return Err("a transfer is already under way".into());
            }
            Intent::StartTransfer(job, port) => {
                self.transfer =
                    Some(Transfer::start(job, port, config.serial.clone(), folders.clone()));
            }
            Intent::StopTransfer => {
                if let Some(transfer) = &self.transfer {
                    transfer.stop();
                }
            }

            Intent::Say(text) => messages.say(text),
            Intent::Caption(text) => messages.caption(text),
            Intent::Open(pane) => open_panes.open(pane),
            Intent::Focus(pane) => open_panes.set_focus(pane),
            Intent::Close(pane) => open_panes.close(pane),
            Intent::TogglePictureOnly => {
                self.has_left_editor |= open_panes.focus() == PaneId::Source;
                open_panes.toggle_picture_only();
            }
            Intent::SayWhile(text, circumstance) => {
                messages.post(Message::Info(text).lasting(circumstance))
            }
            Intent::NextFocus => self.move_focus(),
            Intent::Help => self.overlay = Some(Box::new(Help::new(&self.state.view()))),
            Intent::History => self.overlay = Some(Box::new(Picker::history(&self.state.view()))),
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
                if let Some(change) = config_file.read_now(folders) {
                    self.apply_config(change);
                }
            }
            Intent::SendNextKey => self.sends_next_key = true,

            Intent::MoveInSource(key) if open_panes.is_open(PaneId::File) => {
                _ = self.panes.file.move_cursor(key)
            }
            Intent::MoveInSource(key) => self.panes.source.move_cursor(key, &self.state.view()),
            Intent::ShowFirstError => {
                self.execute(commands::document::show_first_error(&self.state.view())?)?
            }
            Intent::GoToLine(line) => self.panes.source.go_to_line(line, &self.state.view()),
            Intent::ShowLine(line) => self.panes.source.show_line(line, &self.state.view()),
            Intent::Rewrite(edit) => {
                self.panes.source.stay_on_line_after(&edit, &self.state.view());
                self.perform(Action::Edit(edit))?;
            }
            Intent::ShowMemory(address) => {
                self.panes.hex.show(address);
                open_panes.set_focus(PaneId::Hex);
            }
            Intent::FindBytes(bytes) => {
                let found = self.panes.hex.find(bytes, &self.state.view());
                self.execute(found)?;
            }
            Intent::ShowFile(file, line) => {
                self.panes.file.show(file, line);
                open_panes.open(PaneId::File);
            }
            Intent::MarkBuildErrors(diagnostics) => self.panes.file.set_diagnostics(diagnostics),

            Intent::Request(request) => self.requests.push(request),
            Intent::EditFile(path, next) => {
                self.after_editing = *next;
                self.requests.push(Request::EditFile(path));
            }
            Intent::EditOutside => {
                let copy = self.editor_copies.write(session.document().contents())?;
                self.execute(Intent::EditFile(copy, Intent::ApplyOutsideEdit.into()))?;
            }
            Intent::ApplyOutsideEdit => {
                let intent = self.editor_copies.read_now(&self.state.view())?;
                self.execute(intent)?;
            }
        }
        Ok(())
    }

    /// Offers `command` to the panes, starting with the focused one. If none takes it, plans it.
    fn command(&mut self, command: Command) -> Result<(), CommandError> {
        let view = self.state.view();
        for pane in [view.open_panes.focus()].into_iter().chain(FOCUS_ORDER) {
            match self.panes.get_mut(pane).command(command, &view) {
                Reply::Ignored => {}
                Reply::Done => return Ok(()),
                Reply::Do(intent) => return self.execute(intent),
            }
        }
        self.execute(commands::plan(command, &view)?)
    }

    fn move_focus(&mut self) {
        let open_panes = &mut self.state.open_panes;
        let can_take_focus = |&pane: &PaneId| {
            let is_hidden = pane == PaneId::Source && open_panes.is_open(PaneId::File);
            let can_show = open_panes.is_open(pane) && pane != PaneId::Data && !is_hidden;
            can_show || self.layout.area_of(pane).is_some()
        };
        let from_focus = FOCUS_ORDER.into_iter().skip_while(|&pane| pane != open_panes.focus());
        let next = from_focus.skip(1).find(can_take_focus);
        open_panes.set_focus(next.unwrap_or(PaneId::Machine));
    }

    /// Handles the answer to a question. If it is invalid, the prompt stays open with the error.
    fn answer(&mut self, question: Question, text: &str) {
        let asking = self.overlay.take();
        let plan = commands::answer(question, text, &self.state.view());
        if let Err(error) = plan.and_then(|intent| self.execute(intent)) {
            self.overlay = asking;
            match &mut self.overlay {
                Some(overlay) => overlay.show_error(error.to_string()),
                None => self.state.messages.fail(error),
            }
        }
    }

    fn perform(&mut self, action: Action) -> Result<(), CommandError> {
        let session = &mut self.state.session;
        let (resumes, starts_run) = (action.resumes(), action.starts_run());
        match action {
            Action::Run(..) => {
                self.has_left_editor |= self.state.open_panes.focus() == PaneId::Source
            }
            // Copying and erasing are habits from the editor too.
            Action::Key(code) if matches!(code & 0x7F, CONTROL_C | BACKSPACE | b'_' | DELETE) => {}
            Action::Key(_) | Action::Type(_) => self.has_left_editor = false,
            _ => {}
        }
        // An earlier message would take rows from the debugger.
        if matches!(
            action,
            Action::Run(..) | Action::RunExternal(_) | Action::Step(_) | Action::Resume
        ) {
            self.state.messages.dismiss_remark();
        }
        match action {
            Action::Step(_) => {
                self.state.changes.observe(session.machine(), true);
                self.panes.debugger.explain_stop(None);
                // A step may lead into another file, which cannot take the place of the editor.
                let has_other_files = session
                    .debugger()
                    .info()
                    .sources
                    .instructions()
                    .any(|it| it.is_outside(session.debugger().info().document));
                if has_other_files && self.state.open_panes.focus() == PaneId::Source {
                    self.state.open_panes.set_focus(PaneId::Debugger);
                }
            }
            // A new macro replaces a playing one without the "Cancelled" notice.
            Action::Play(..) => {
                session.perform(Action::Cancel)?;
                session.take_notices();
            }
            _ => {}
        }
        if resumes && !matches!(action, Action::Resume) {
            self.focus_before_stop.take_if(|_| starts_run);
            self.state.messages.dismiss_caption();
        }
        match session.perform(action) {
            Ok(None) if resumes => self.show_running(starts_run),
            Ok(None) => {}
            Ok(stop) => self.after_running(stop),
            Err(ActionError::Run(RunError::HasErrors(first))) => {
                self.state.open_panes.set_focus(PaneId::Source);
                self.run(first.line().map_or(Intent::Nothing, Intent::ShowLine));
                let message = notices::of_refused_run(&first, &self.state.view());
                self.state.messages.post(message);
            }
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }

    /// The tour has a machine of its own, so nothing that it does can touch the user's work.
    fn start_tour(&mut self, script: &Macro) -> Result<(), CommandError> {
        self.save();
        let user_workspace = self.switch_to(Workspace::fresh()?);
        self.state.tour = Some(Tour::new(script, user_workspace));
        self.state.has_taken_tour = true;
        self.advance_tour();
        Ok(())
    }

    /// Fast-forwards a page that is still playing, or else starts the next.
    pub(super) fn advance_tour(&mut self) {
        let State { session, tour, .. } = &mut self.state;
        if session.playback().is_playing() && !session.pacer().is_paused() {
            return self.fast_forward(MAX_PAGE_CYCLES, Until::Rest);
        }
        match tour.as_mut().and_then(|tour| tour.turn(session.debugger().breakpoints())) {
            Some(page) => self.run(page),
            None => self.leave_tour(),
        }
    }

    /// Runs the machine at full speed, for up to `limit` cycles.
    pub(super) fn fast_forward(&mut self, limit: Cycles, until: Until) {
        match self.state.session.run(limit, until) {
            None | Some(StopReason::Idle | StopReason::Loop) => self.after_running(None),
            stop => {
                self.run(Action::Pause);
                self.after_running(stop);
            }
        }
    }

    pub(super) fn leave_tour(&mut self) {
        if let Some(tour) = self.state.tour.take() {
            self.switch_to(tour.user_workspace);
            self.state.messages.say("The tour is over. This is your own machine, as you left it");
        }
    }

    /// Switches to `workspace`, and returns the previous one.
    fn switch_to(&mut self, mut workspace: Workspace) -> Workspace {
        mem::swap(&mut self.state.session, &mut workspace.session);
        mem::swap(&mut self.state.live, &mut workspace.live);
        mem::swap(&mut self.state.open_panes, &mut workspace.open_panes);
        mem::swap(&mut self.panes, &mut workspace.panes);
        self.last_run = start_of_last_run(&self.state.session);
        self.state.changes.forget();
        self.state.messages.clear();
        self.repaint();
        workspace
    }

    pub(super) fn poll_transfer(&mut self) {
        let Some(transfer) = &self.transfer else { return };
        for event in transfer.take_events() {
            self.clock.request_frame();
            match event {
                TransferEvent::Progress(progress) => self.state.messages.caption(progress),
                TransferEvent::Kept(note) => self.state.messages.warn(note),
                TransferEvent::Ended(outcome) => {
                    self.transfer = None;
                    self.state.messages.dismiss_caption();
                    match outcome {
                        Ok(outcome) => self.run_unprompted(commands::board::apply_outcome(outcome)),
                        Err(why) => self.state.messages.fail(why),
                    }
                }
            }
        }
    }

    pub(super) fn apply_config(&mut self, change: Result<ConfigChange, ConfigError>) {
        self.clock.request_frame();
        match change {
            Ok(change) => {
                self.run_unprompted(commands::settings::apply_change(change, &self.state.view()))
            }
            Err(error) => self.state.messages.fail(error),
        }
    }

    /// Updates the panes after an action ends a pause. If the debugger took the focus at the stop,
    /// it gives it back. Otherwise the focus moves only if the action `starts_run`.
    fn show_running(&mut self, starts_run: bool) {
        self.state.changes.forget();
        let before_stop = self.focus_before_stop.take();
        let is_borrowed =
            before_stop.is_some() && self.state.open_panes.focus() == PaneId::Debugger;
        if starts_run || is_borrowed {
            self.state.open_panes.set_focus(before_stop.unwrap_or(PaneId::Machine));
        }
        self.panes.debugger.explain_stop(None);
        self.panes.screen.scroll_to_the_end();
    }

    /// Tells the user what the session has to report, and why it stopped if it did.
    pub(super) fn after_running(&mut self, stop: Option<StopReason>) {
        for notice in self.state.session.take_notices() {
            self.post(notice);
        }
        let run = start_of_last_run(&self.state.session);
        if run != self.last_run {
            self.last_run = run;
            if let Some(message) = notices::of_run(&self.state.view()) {
                self.state.messages.post(message);
            }
        }
        if let Some(reason) = stop {
            self.show_stop(&reason);
            self.clock.request_frame();
        }
        self.choose_source_file();
        let State { session, live, open_panes, changes, .. } = &mut self.state;
        if live.update(session) {
            self.clock.request_frame();
        }
        // The picture must not move while lines are being typed into it.
        if !matches!(session.board().reader(), Reader::Krusader(prompt::Prompt::Editor(_))) {
            open_panes.has_source = !session.document().text().is_blank();
        }
        changes.observe(session.machine(), session.pacer().is_paused());
        let view = self.state.view();
        self.panes.update(&view);
        let ended = Vec::from_iter(
            view.messages.circumstances().filter(|&it| !notices::still_holds(it, &view)),
        );
        for circumstance in ended {
            self.state.messages.end(circumstance);
            self.clock.request_frame();
        }
    }

    /// Shows the file in which the machine has stopped, and keeps up with a new build.
    fn choose_source_file(&mut self) {
        let State { session, open_panes, .. } = &mut self.state;
        let (info, is_external) =
            (session.debugger().info(), session.debugger().external_program().is_some());
        let mut position = None;
        if !Arc::ptr_eq(&std::mem::replace(&mut self.sources, info.sources.clone()), &info.sources)
        {
            let is_still_shown =
                open_panes.is_open(PaneId::File) && self.panes.file.follow_build(info);
            if !is_still_shown && is_external {
                position = info.first_line();
            } else if !is_still_shown {
                open_panes.hide_file();
            }
        }
        if self.last_stop.update(session) {
            position = info.position(session.machine()).or(position);
        }
        match position {
            Some(Position { file, .. }) if Some(file) == info.document => open_panes.hide_file(),
            Some(Position { file, line }) if open_panes.focus() != PaneId::Source => {
                self.panes.file.show(info.sources.files()[file].clone(), line);
                open_panes.open(PaneId::File);
            }
            _ => {}
        }
    }

    pub(super) fn post(&mut self, notice: Notice) {
        let message = notices::of_notice(notice, self.reloader.is_watching(), &self.state.view());
        self.state.messages.post(message);
    }

    /// The debugger takes the focus, so that its letter commands do not go to the stopped machine.
    fn show_stop(&mut self, reason: &StopReason) {
        let view = self.state.view();
        if let Some(message) = notices::of_failure(reason, &view) {
            return self.state.messages.post(message);
        }
        self.panes.debugger.explain_stop(notices::of_stop(reason, &view));
        if let StopReason::Finding(finding) = reason {
            let advice = notices::of_finding(finding, &view);
            self.state.messages.post(advice);
        }
        self.state.open_panes.open(PaneId::Debugger);
        let focus = self.state.open_panes.focus();
        // What is being typed into the source or into memory must not become commands.
        let keeps_focus =
            matches!(focus, PaneId::Debugger | PaneId::Data | PaneId::Source | PaneId::Hex);
        if !keeps_focus && self.state.tour.is_none() {
            self.focus_before_stop = Some(focus);
            self.state.open_panes.set_focus(PaneId::Debugger);
        }
    }
}
