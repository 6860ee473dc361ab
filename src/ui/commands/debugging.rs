//! The debugger's commands, and showing why the machine stopped.

use crate::config::command::Command;
use crate::debug::breakpoints::{Breakpoint, Trigger};
use crate::session::{Motion, Reason, Rewind};
use crate::ui::app::{App, Focus};
use crate::ui::panes::debugger::Place;

impl App {
    pub(in crate::ui) fn show_stop(&mut self, reason: &Reason) {
        let text = self.session.describe(reason);
        let hint = |command| self.config.keymap.hint(command);
        self.debugger.reason = match reason {
            Reason::Macro(_) => return self.messages.fail(text),
            Reason::EmptySocket => {
                self.messages.warn(format!(
                    "{text}. {} goes back to KRUSADER",
                    hint(Command::StartKrusader)
                ));
                return;
            }
            Reason::Arrived => None,
            Reason::Halted(_) | Reason::UnhandledBrk | Reason::SourceWrite(_) => Some(format!(
                "{text}. {} steps back, {} goes to KRUSADER",
                hint(Command::StepBack),
                hint(Command::StartKrusader)
            )),
            _ => Some(text),
        };
        self.debugger.is_open = true;
        // Too narrow for both, the debugger shows only while it has the focus.
        if self.size.width < 80 {
            self.focus = Focus::Debugger;
        }
    }

    pub(in crate::ui) fn resume(&mut self) {
        self.session.set_paused(false);
        (self.debugger.reason, self.screen.scrolled_back, self.focus) = (None, 0, Focus::Machine);
    }

    pub(super) fn toggle_debugger(&mut self) {
        self.debugger.is_open ^= true;
        self.focus = if self.debugger.is_open { Focus::Debugger } else { Focus::Machine };
        if !self.debugger.is_open {
            self.session.set_profiling(false);
        }
    }

    pub(super) fn toggle_profile(&mut self) {
        self.session.set_profiling(self.session.profile().is_none());
        self.debugger.is_open = true;
    }

    pub(super) fn step(&mut self, motion: Motion) {
        (self.debugger.is_open, self.debugger.reason) = (true, None);
        let stop = self.session.step(motion);
        self.after_running(stop);
    }

    pub(in crate::ui) fn rewind(&mut self, target: Rewind) {
        match self.session.rewind(target) {
            Ok(reason) => self.after_running(Some(reason)),
            Err(why) => self.messages.say(why),
        }
    }

    /// The selected row, if it has code.
    fn selected_place(&mut self) -> Option<Place> {
        let was_open = std::mem::replace(&mut self.debugger.is_open, true);
        let place = self.debugger.selected(&self.session);
        if !was_open || place.address.is_none() {
            self.focus = Focus::Debugger;
            self.messages.say("Select a line with code first");
            return None;
        }
        Some(place)
    }

    pub(super) fn run_to_line(&mut self) {
        if let Some(Place { address: Some(address), .. }) = self.selected_place() {
            // The program may have to be started from the prompt before it gets there.
            if self.session.machine().is_waiting() {
                self.focus = Focus::Machine;
            }
            self.step(Motion::To(address));
        }
    }

    pub(super) fn toggle_breakpoint(&mut self) {
        let Some(Place { line, address: Some(address) }) = self.selected_place() else { return };
        match self.session.breakpoints().iter().position(|it| it.covers(Trigger::Execute, address))
        {
            Some(index) => self.session.remove_breakpoint(index),
            None => self
                .session
                .add_breakpoint(line.map_or(Breakpoint::on_address(address), Breakpoint::on_line)),
        }
    }
}
