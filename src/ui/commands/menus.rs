//! The palette and the smaller menus.

use std::fmt::Display;

use strum::VariantArray;

use super::{archive, editing, files, language, machine, macros};
use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::config::theme::Theme;
use crate::config::{Render, Speed};
use crate::firmware::Edition;
use crate::machine::{CpuModel, DisplayTiming};
use crate::macros::player::Pace;
use crate::session::{Action, catalog};
use crate::ui::intent::{Choice, Export, Intent, Item, Menu, Question};
use crate::ui::view::View;

/// The menus whose items are also listed in the palette.
const IN_THE_PALETTE: [Command; 11] = {
    use Command::*;
    [Examples, Recent, Play, Snapshots, Variant, Processor, Edition, Speed, Display, Theme, Render]
};
const CURRENT: &str = "current";

pub(super) fn palette(view: &View) -> Menu {
    let mut all = Vec::new();
    for &command in Command::VARIANTS.iter().filter(|&&command| command != Command::Palette) {
        let key = Some(view.bound_key(&Binding::Command(command))).filter(|key| !key.is_empty());
        let key = key.or(view.config.keymap.editor_key(command)).unwrap_or_default();
        all.push(Item::new(command.description(), key, command));
    }
    for menu in IN_THE_PALETTE {
        all.extend(items(menu, view));
    }
    Menu::new("COMMANDS", all)
}

/// Returns the menu that `command` opens. A setting's menu starts on its current value.
pub(super) fn of(command: Command, view: &View) -> Menu {
    let items = items(command, view);
    let first_selected = items.iter().position(|item| item.detail == CURRENT).unwrap_or(0);
    Menu { first_selected, ..Menu::new(command.description(), items) }
}

fn items(menu: Command, view: &View) -> Vec<Item> {
    let (config, settings) = (view.config, view.session.settings());
    match menu {
        Command::Examples => examples(),
        Command::Language => language::documents(view),
        Command::SourceFiles => language::source_files(view),
        Command::DefineAddress => editing::addresses(view),
        Command::AnimateMacro => macros::items(view, |name| {
            Intent::Ask(Question::Save(Export::MacroAnimation(name.clone())), format!("{name}.gif"))
        }),
        Command::SendCode => control_codes(),
        Command::Play => macros::items(view, |name| Choice::Macro(name, Pace::Recorded).into()),
        Command::PlayFast => macros::items(view, |name| Choice::Macro(name, Pace::Fast).into()),
        Command::EditMacro => macros::items(view, |name| Choice::EditMacro(name).into()),
        Command::BindMacro => macros::items(view, |name| Intent::ask(Question::MacroKey(name))),
        Command::Recent => files::recent(view),
        Command::Processor => {
            setting("Processor", [CpuModel::Nmos, CpuModel::Cmos], &settings.cpu, |cpu| {
                machine::set_processor(cpu, view)
            })
        }
        Command::Edition => {
            setting("Edition", Edition::BOTH, &view.session.tracked().edition(), |edition| {
                machine::set_edition(edition, view)
            })
        }
        Command::Snapshots => archive::snapshots(view),
        Command::Theme => {
            setting("Theme", Theme::names(view.folders), &config.theme.name, Choice::Theme)
        }
        Command::Render => {
            setting("Render", Render::VARIANTS.to_vec(), &config.render, Choice::Render)
        }
        Command::Variant => {
            setting("Layout", config.variants(), &settings.variant, Action::Variant)
        }
        Command::Display => setting(
            "Display",
            DisplayTiming::VARIANTS.to_vec(),
            &settings.display,
            machine::set_display,
        ),
        Command::Speed => {
            setting("Speed", Speed::STEPS, &view.session.pacer().speed(), machine::set_speed)
        }
        _ => Vec::new(),
    }
}

/// Returns an item for each value of a setting.
fn setting<T: Display + PartialEq, I: Into<Intent>>(
    name: &str,
    values: impl IntoIterator<Item = T>,
    current: &T,
    set: impl Fn(T) -> I,
) -> Vec<Item> {
    let item = |value: T| {
        let detail = if value == *current { CURRENT } else { "" };
        Item::new(format!("{name}: {value}"), detail, set(value))
    };
    values.into_iter().map(item).collect()
}

fn examples() -> Vec<Item> {
    let item = |(name, about)| Item::new(format!("Example: {name}"), about, Choice::Example(name));
    catalog::examples().map(item).collect()
}

fn control_codes() -> Vec<Item> {
    let item = |code: u8| {
        Item::new(format!("${code:02X}  Ctrl+{}", char::from(code ^ 0x40)), "", Action::Key(code))
    };
    (0..0x20).chain([0x7F]).map(item).collect()
}
