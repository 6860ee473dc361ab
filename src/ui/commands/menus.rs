//! The palette and the smaller menus, and what choosing from them does.

use std::path::PathBuf;
use std::time::SystemTime;

use strum::VariantArray;

use super::files::Export;
use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::config::theme::Theme;
use crate::config::{Render, Speed};
use crate::machine::DisplayTiming;
use crate::macros::player::Pace;
use crate::session::store::Version;
use crate::session::{Action, catalog};
use crate::ui::app::App;
use crate::ui::layout::Look;
use crate::ui::overlays::Overlay;
use crate::ui::overlays::picker::{Item, Picker};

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

fn mark(is_current: bool) -> &'static str {
    if is_current { "current" } else { "" }
}

fn age(time: SystemTime) -> String {
    match time.elapsed().unwrap_or_default().as_secs() {
        seconds @ ..120 => format!("{seconds} seconds ago"),
        seconds @ ..7200 => format!("{} minutes ago", seconds / 60),
        seconds @ ..172_800 => format!("{} hours ago", seconds / 3600),
        seconds => format!("{} days ago", seconds / 86_400),
    }
}

impl App {
    pub(super) fn open_menu(&mut self, command: Command) {
        let title = if command == Command::Palette { "COMMANDS" } else { command.description() };
        if command == Command::History {
            self.save();
        }
        self.overlay = Some(Overlay::Picker(Picker::new(title, self.items(command))));
    }

    /// Asks before something is replaced. Enter alone keeps it.
    pub(super) fn confirm(&mut self, question: String, replace: Choice) {
        let items = [
            Item::new("No, keep it", "", Choice::Nothing),
            Item::new("Yes, replace it", "", replace),
        ];
        self.overlay = Some(Overlay::Picker(Picker::new("Replace?", items).with_note(question)));
    }

    fn items(&self, menu: Command) -> Vec<Item> {
        let (session, settings) = (&self.session, self.session.settings());
        let key = |binding| {
            self.config.keymap.key_of(&binding).map(|key| key.to_string()).unwrap_or_default()
        };
        let action = |label: String, is_current, action| {
            Item::new(label, mark(is_current), Choice::Action(action))
        };
        match menu {
            Command::Examples => catalog::examples()
                .map(|(name, about)| {
                    Item::new(
                        format!("Example: {name}"),
                        about.to_lowercase(),
                        Choice::Example(name),
                    )
                })
                .collect(),
            Command::Play | Command::PlayFast => {
                let pace = if menu == Command::Play { Pace::Recorded } else { Pace::Fast };
                let item = |name: String| {
                    Item::new(
                        format!("Macro: {name}"),
                        key(Binding::Macro(name.clone())),
                        Choice::Macro(name, pace),
                    )
                };
                catalog::macro_names(&self.folders).into_iter().map(item).collect()
            }
            Command::Theme => (Theme::names(&self.folders).into_iter())
                .map(|name| {
                    Item::new(
                        format!("Theme: {name}"),
                        mark(name == self.config.theme.name),
                        Choice::Theme(name),
                    )
                })
                .collect(),
            Command::Render => (Render::VARIANTS.iter())
                .map(|&it| {
                    Item::new(
                        format!("Render: {it}"),
                        mark(it == self.config.render),
                        Choice::Render(it),
                    )
                })
                .collect(),
            Command::Variant => (self.config.variants())
                .map(|it| {
                    action(format!("Layout: {it}"), it == settings.variant, Action::Variant(it))
                })
                .collect(),
            Command::Display => (DisplayTiming::VARIANTS.iter())
                .map(|&it| {
                    action(format!("Display: {it}"), it == settings.display, Action::Display(it))
                })
                .collect(),
            Command::Speed => Speed::STEPS
                .map(|it| action(format!("Speed: {it}"), it == session.speed(), Action::Speed(it)))
                .into(),
            Command::SendCode => (0..0x20)
                .chain([0x7F])
                .map(|code| {
                    action(
                        format!("${code:02X}  Ctrl+{}", char::from(code ^ 0x40)),
                        false,
                        Action::Key(code),
                    )
                })
                .collect(),
            Command::History => {
                (self.store.archive().iter().flat_map(|archive| archive.versions()))
                    .map(|it| {
                        let label = format!("{:>5} lines, {}", it.lines, age(it.saved_at));
                        Item::new(label, mark(it.holds(session.source())), Choice::Version(it))
                    })
                    .collect()
            }
            Command::Snapshots => {
                (self.store.archive().iter().flat_map(|archive| archive.snapshot_names()))
                    .map(|name| Item::new(format!("Snapshot: {name}"), "", Choice::Snapshot(name)))
                    .collect()
            }
            Command::RemoveBreakpoint => {
                let breakpoints = session.breakpoints().iter().enumerate();
                let watched = self.debugger.watched.iter().enumerate();
                (breakpoints.map(|(index, it)| {
                    Item::new(it.to_string(), "breakpoint", Choice::RemoveBreakpoint(index))
                }))
                .chain(watched.map(|(index, name)| {
                    Item::new(name, "watched value", Choice::RemoveWatch(index))
                }))
                .collect()
            }
            _ => {
                use Command::*;
                let commands = Command::VARIANTS.iter().filter(|&&it| it != Palette);
                (commands.map(|&it| {
                    Item::new(it.description(), key(Binding::Command(it)), Choice::Command(it))
                }))
                .chain(
                    [Examples, Play, Snapshots, Variant, Speed, Display, Theme, Render]
                        .into_iter()
                        .flat_map(|it| self.items(it)),
                )
                .collect()
            }
        }
    }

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
    fn perform_and_tell(&mut self, action: Action) {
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
