//! What can be chosen from a menu, and what choosing it does.

use std::path::PathBuf;

use super::files::Export;
use crate::config::Render;
use crate::config::command::Command;
use crate::config::theme::Theme;
use crate::macros::player::Pace;
use crate::session::Action;
use crate::session::store::Version;
use crate::ui::app::App;
use crate::ui::layout::Look;

#[derive(Clone)]
pub(in crate::ui) enum Choice {
    Nothing,
    Command(Command),
    Action(Action),
    Theme(String),
    Render(Render),
    Example(&'static str),
    Macro(String, Pace),
    /// A file or a folder, by a name that starts in the given folder.
    Path(PathBuf, String),
    Version(Version),
    Snapshot(String),
    ReplaceSnapshot(String),
    Overwrite(Export, PathBuf),
    RemoveBreakpoint(usize),
    RemoveWatch(usize),
}

impl App {
    pub(in crate::ui) fn choose(&mut self, choice: Choice) {
        match choice {
            Choice::Nothing => {}
            Choice::Command(command) => self.run(command),
            Choice::Action(action) => self.perform_and_tell(action),
            Choice::Theme(name) => {
                if let Some(theme) = self.report(Theme::named(&name, &self.folders)) {
                    self.config.theme = theme;
                }
            }
            Choice::Render(render) => {
                if self.report(Look::choose(render, self.capabilities, self.size)).is_some() {
                    self.config.render = render;
                }
            }
            Choice::Example(name) => self.run_example(name),
            Choice::Macro(name, pace) => self.play(&name, pace),
            Choice::Path(folder, name) => self.open_path(&folder, &name),
            Choice::Version(version) => self.bring_back(&version),
            Choice::Snapshot(name) => self.restore_snapshot(&name),
            Choice::ReplaceSnapshot(name) => {
                let outcome = self.write_snapshot(&name);
                self.report(outcome);
            }
            Choice::Overwrite(export, path) => {
                let outcome = self.export(export, &path);
                self.report(outcome);
            }
            Choice::RemoveBreakpoint(index) => self.session.remove_breakpoint(index),
            Choice::RemoveWatch(index) => drop(self.debugger.watched.remove(index)),
        }
    }

    /// Says what has happened where the screen does not show it.
    pub(super) fn perform_and_tell(&mut self, action: Action) {
        let history = self.config.keymap.hint(Command::History);
        let news = match &action {
            Action::Speed(speed) => Some(format!("Speed: {speed}")),
            Action::Display(timing) => Some(format!("Display: {timing}")),
            Action::Reset if self.session.watched().build.is_some() => Some(format!(
                "RESET. {} goes back to KRUSADER",
                self.config.keymap.hint(Command::StartKrusader)
            )),
            Action::PowerCycle if !self.session.source().is_empty() => {
                Some(format!("The source is in the history: {history}"))
            }
            _ => None,
        };
        if self.perform(action)
            && let Some(news) = news
        {
            self.messages.say(news);
        }
    }
}
