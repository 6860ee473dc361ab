//! The palette and the smaller menus.

use std::fmt::Display;
use std::time::SystemTime;

use strum::VariantArray;

use super::Choice;
use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::config::theme::Theme;
use crate::config::{Render, Speed};
use crate::formats::plain_text::counted;
use crate::machine::DisplayTiming;
use crate::macros::player::Pace;
use crate::session::store::{Archive, Version};
use crate::session::{Action, catalog};
use crate::ui::app::App;
use crate::ui::overlays::Overlay;
use crate::ui::overlays::picker::{Item, Picker};

/// The menus whose items the palette has too.
const IN_THE_PALETTE: [Command; 8] = {
    use Command::*;
    [Examples, Play, Snapshots, Variant, Speed, Display, Theme, Render]
};

fn mark(is_current: bool) -> &'static str {
    if is_current { "current" } else { "" }
}

fn age(time: SystemTime) -> String {
    let (count, unit) = match time.elapsed().unwrap_or_default().as_secs() {
        seconds @ ..120 => (seconds, "second"),
        seconds @ ..7200 => (seconds / 60, "minute"),
        seconds @ ..172_800 => (seconds / 3600, "hour"),
        seconds => (seconds / 86_400, "day"),
    };
    format!("{} ago", counted(count as usize, unit))
}

/// An item for each value that a setting can have.
fn setting<T: Display + PartialEq>(
    name: &str,
    values: impl IntoIterator<Item = T>,
    current: &T,
    choice: impl Fn(T) -> Choice,
) -> Vec<Item> {
    let item =
        |value: T| Item::new(format!("{name}: {value}"), mark(value == *current), choice(value));
    values.into_iter().map(item).collect()
}

fn examples() -> Vec<Item> {
    let item = |(name, about): (_, &str)| {
        Item::new(format!("Example: {name}"), about.to_lowercase(), Choice::Example(name))
    };
    catalog::examples().map(item).collect()
}

fn control_codes() -> Vec<Item> {
    let item = |code: u8| {
        let label = format!("${code:02X}  Ctrl+{}", char::from(code ^ 0x40));
        Item::new(label, "", Choice::Action(Action::Key(code)))
    };
    (0..0x20).chain([0x7F]).map(item).collect()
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
        let (config, settings) = (&self.config, self.session.settings());
        match menu {
            Command::Examples => examples(),
            Command::SendCode => control_codes(),
            Command::Play => self.macros(Pace::Recorded),
            Command::PlayFast => self.macros(Pace::Fast),
            Command::History => self.versions(),
            Command::Snapshots => self.snapshots(),
            Command::RemoveBreakpoint => self.breakpoints_and_watches(),
            Command::Theme => {
                setting("Theme", Theme::names(&self.folders), &config.theme.name, Choice::Theme)
            }
            Command::Render => {
                setting("Render", Render::VARIANTS.to_vec(), &config.render, Choice::Render)
            }
            Command::Variant => setting("Layout", config.variants(), &settings.variant, |it| {
                Choice::Action(Action::Variant(it))
            }),
            Command::Display => {
                setting("Display", DisplayTiming::VARIANTS.to_vec(), &settings.display, |it| {
                    Choice::Action(Action::Display(it))
                })
            }
            Command::Speed => setting("Speed", Speed::STEPS, &self.session.speed(), |it| {
                Choice::Action(Action::Speed(it))
            }),
            _ => self.palette(),
        }
    }

    fn palette(&self) -> Vec<Item> {
        let item = |&command: &Command| {
            let key = self.key_of(&Binding::Command(command));
            Item::new(command.description(), key, Choice::Command(command))
        };
        let commands = Command::VARIANTS.iter().filter(|&&it| it != Command::Palette).map(item);
        commands.chain(IN_THE_PALETTE.into_iter().flat_map(|menu| self.items(menu))).collect()
    }

    fn macros(&self, pace: Pace) -> Vec<Item> {
        let item = |name: String| {
            let key = self.key_of(&Binding::Macro(name.clone()));
            Item::new(format!("Macro: {name}"), key, Choice::Macro(name, pace))
        };
        catalog::macro_names(&self.folders).into_iter().map(item).collect()
    }

    fn versions(&self) -> Vec<Item> {
        let item = |version: Version| {
            let label =
                format!("{:>11}, {}", counted(version.lines, "line"), age(version.saved_at));
            Item::new(label, mark(version.holds(self.session.source())), Choice::Version(version))
        };
        self.store.archive().into_iter().flat_map(Archive::versions).map(item).collect()
    }

    fn snapshots(&self) -> Vec<Item> {
        let item = |name| Item::new(format!("Snapshot: {name}"), "", Choice::Snapshot(name));
        self.store.archive().into_iter().flat_map(Archive::snapshot_names).map(item).collect()
    }

    fn breakpoints_and_watches(&self) -> Vec<Item> {
        let breakpoints = (0..).zip(self.session.breakpoints()).map(|(index, breakpoint)| {
            Item::new(breakpoint.to_string(), "breakpoint", Choice::RemoveBreakpoint(index))
        });
        let watches = (0..)
            .zip(&self.debugger.watched)
            .map(|(index, name)| Item::new(name, "watched value", Choice::RemoveWatch(index)));
        breakpoints.chain(watches).collect()
    }

    fn key_of(&self, binding: &Binding) -> String {
        self.config.keymap.key_of(binding).map(|key| key.to_string()).unwrap_or_default()
    }
}
