//! Commands for the machine, with messages about effects that its screen does not show.

use crate::config::command::Command;
use crate::config::{Overrides, Settings, Speed};
use crate::firmware::Edition;
use crate::machine::{CpuModel, DisplayTiming};
use crate::session::Action;
use crate::ui::intent::Intent;
use crate::ui::view::View;

pub(super) fn reset(view: &View) -> Intent {
    let reset = Intent::Act(Action::Reset);
    if view.session.tracked().build.is_none() {
        return reset;
    }
    let key = view.key(Command::StartKrusader);
    reset.then(Intent::Say(format!("RESET. {key} goes back to KRUSADER")))
}

pub(super) fn power_cycle(view: &View) -> Intent {
    let power_cycle = Intent::Act(Action::PowerCycle);
    if view.session.documents().source().is_empty() {
        return power_cycle;
    }
    let key = view.key(Command::History);
    power_cycle.then(Intent::Say(format!("The source is in the history: {key}")))
}

pub(super) fn set_speed(speed: Speed) -> Intent {
    Intent::Act(Action::Speed(speed)).then(Intent::Say(format!("Speed: {speed}")))
}

pub(super) fn set_display(timing: DisplayTiming) -> Intent {
    Intent::Act(Action::Display(timing)).then(Intent::Say(format!("Display: {timing}")))
}

pub(super) fn set_processor(cpu: CpuModel, view: &View) -> Intent {
    let mut settings = Settings { cpu, ..view.session.settings().clone() };
    if !settings.krusader.edition.runs_on(cpu) {
        settings.krusader.edition = Edition::Nmos;
    }
    switch_on(settings, &format!("a {}", cpu.to_string().to_uppercase()))
}

pub(super) fn set_edition(edition: Edition, view: &View) -> Intent {
    let (tracked, settings) = (view.session.tracked(), view.session.settings());
    if !settings.roms.is_empty() && tracked.build.is_some() && tracked.our_firmware().is_none() {
        return Intent::say("The edition is that of your own ROM");
    }
    let choice = Overrides { edition: Some(edition), ..Overrides::default() };
    let part = format!("KRUSADER for the {}", edition.to_string().to_uppercase());
    switch_on(choice.over(settings.clone()), &part)
}

/// Powers on a new machine, with a message that names the `part` that has changed.
fn switch_on(settings: Settings, part: &str) -> Intent {
    let message = format!("The machine is a new one with {part}, and has the same source");
    Intent::Act(Action::Settings(settings.into())).then(Intent::Say(message))
}

/// Goes to KRUSADER's prompt, and types `line` there as the user would.
pub(super) fn type_at_shell(line: &str) -> Intent {
    Intent::Act(Action::StartKrusader).then(Action::Type(format!("{line}\n")))
}

/// Makes the firmware list the active document.
pub(super) fn list(view: &View) -> Intent {
    let Some(keys) = view.language().keys_to_list(view.session.machine()) else {
        return Command::Edit.into();
    };
    let language = view.session.documents().active_language();
    Intent::Act(Action::go_to_prompt(language)).then(Action::Type(keys))
}

/// Runs the active document, and assembles it first if the machine lacks its code.
pub(super) fn run(view: &View) -> Intent {
    match view.entry_point() {
        Some(entry) if view.session.documents().loaded_build().is_none() => {
            type_at_shell(&format!("R {entry}"))
        }
        _ => Command::AssembleRun.into(),
    }
}
