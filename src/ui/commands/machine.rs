//! Commands for the machine, each with a word on what the screen does not show of it.

use crate::config::command::Command;
use crate::config::{Overrides, Settings, Speed};
use crate::krusader::edition::Edition;
use crate::machine::{CpuModel, DisplayTiming};
use crate::session::Action;
use crate::ui::intent::Intent;
use crate::ui::view::View;

pub(super) fn reset(view: &View) -> Intent {
    let reset = Intent::Act(Action::Reset);
    if view.session.tracked().build.is_none() {
        return reset;
    }
    reset.then(Intent::Say(format!(
        "RESET. {} goes back to KRUSADER",
        view.key(Command::StartKrusader)
    )))
}

pub(super) fn power_cycle(view: &View) -> Intent {
    let power_cycle = Intent::Act(Action::PowerCycle);
    if view.session.source().is_empty() {
        return power_cycle;
    }
    power_cycle
        .then(Intent::Say(format!("The source is in the history: {}", view.key(Command::History))))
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
    let news = format!(
        "The machine is a new one with a {}, and has the same source",
        cpu.to_string().to_uppercase()
    );
    Intent::Act(Action::Settings(settings.into())).then(Intent::Say(news))
}

pub(super) fn set_edition(edition: Edition, view: &View) -> Intent {
    let (tracked, settings) = (view.session.tracked(), view.session.settings());
    if !settings.roms.is_empty() && tracked.build.is_some() && tracked.our_firmware().is_none() {
        return Intent::say("The edition is that of your own ROM");
    }
    let choice = Overrides { edition: Some(edition), ..Overrides::default() };
    let news = format!(
        "The machine is a new one with KRUSADER for the {}, and has the same source",
        edition.to_string().to_uppercase()
    );
    Intent::Act(Action::Settings(choice.over(settings.clone()).into())).then(Intent::Say(news))
}

/// Goes to KRUSADER's prompt, and types `line` there as the user would.
pub(super) fn type_at_shell(line: &str) -> Intent {
    Intent::Act(Action::StartKrusader).then(Action::Type(format!("{line}\n")))
}

/// Assembles first if the machine lacks the code.
pub(super) fn run(view: &View) -> Intent {
    match view.entry_point().filter(|_| !view.session.is_assembly_stale()) {
        Some(entry) => type_at_shell(&format!("R {entry}")),
        None => Command::AssembleRun.into(),
    }
}
