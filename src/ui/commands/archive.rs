//! The source history and the snapshots.

use std::time::SystemTime;

use crate::config::command::Command;
use crate::formats::Program;
use crate::formats::plain_text::counted;
use crate::session::store::{Archive, Version};
use crate::session::{Action, Then};
use crate::ui::intent::{Choice, Intent, Item, Menu, Plan};
use crate::ui::view::View;

const NO_HOME: &str = "there is no home folder to keep snapshots in";

pub(super) fn history(view: &View) -> Menu {
    let item = |version: Version| {
        let label = format!("{:>11}, {}", counted(version.lines, "line"), age(version.saved_at));
        let detail = if version.holds(view.session.source()) { "current" } else { "" };
        Item::new(label, detail, Choice::Version(version))
    };
    let versions = view.archive.map(Archive::versions).unwrap_or_default();
    Menu::new(Command::History.description(), versions.into_iter().map(item).collect())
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

pub(super) fn bring_back(version: &Version) -> Plan {
    let source = version.read()?;
    let news = Intent::Say(format!("Brought back {}", counted(source.line_count(), "line")));
    let program = Program::of_source(source, "history.src.bin".as_ref());
    Ok(Intent::Act(Action::Load(program.into(), Then::Stay)).then(news))
}

pub(super) fn snapshots(view: &View) -> Vec<Item> {
    let item = |name| Item::new(format!("Snapshot: {name}"), "", Choice::Snapshot(name));
    view.archive.map(Archive::snapshot_names).unwrap_or_default().into_iter().map(item).collect()
}

/// Asks first if there is such a snapshot already.
pub(super) fn save_snapshot(name: &str, view: &View) -> Plan {
    let names = view.archive.ok_or(NO_HOME)?.snapshot_names();
    if !names.iter().any(|known| known.eq_ignore_ascii_case(name)) {
        return write_snapshot(name, view);
    }
    let question = format!("There is already a snapshot named {name}.");
    Ok(Intent::Menu(Menu::confirm(question, Choice::ReplaceSnapshot(name.to_owned()))))
}

pub(super) fn write_snapshot(name: &str, view: &View) -> Plan {
    view.archive.ok_or(NO_HOME)?.save_snapshot(name, view.session.snapshot())?;
    Ok(Intent::Say(format!("Saved the snapshot {name}")))
}

pub(super) fn restore_snapshot(name: &str, view: &View) -> Plan {
    let snapshot = view.archive.ok_or(NO_HOME)?.snapshot(name)?;
    let restore = Intent::Act(Action::Cancel).then(Action::Restore(snapshot.into()));
    Ok(restore.then(Intent::Say(format!("Restored the snapshot {name}"))))
}
