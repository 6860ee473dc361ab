//! The source history and the snapshots.

use std::time::SystemTime;

use crate::config::command::Command;
use crate::formats::Program;
use crate::formats::plain_text::counted;
use crate::session::store::{Archive, HistoryEntry};
use crate::session::{Action, Language, Loss, Then, Version};
use crate::ui::intent::{Choice, Intent, Item, Menu, Plan};
use crate::ui::view::View;

const NO_HOME: &str = "there is no home folder to keep snapshots in";

pub(super) fn history(view: &View) -> Menu {
    let item = |entry: HistoryEntry| {
        let name = if entry.name.is_empty() { "untitled" } else { &entry.name };
        let mut label = format!("{name}, {}", counted(entry.lines, "line"));
        let cause = entry.loss.in_words();
        if !cause.is_empty() {
            label += &format!(", {cause}");
        }
        let is_current = entry.holds(view.session.document().draft());
        let detail = if is_current { "current".to_owned() } else { age(entry.saved_at) };
        Item::new(label, detail, Choice::Version(entry))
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

/// The version comes back with its file, and is not saved to that until the user asks.
pub(super) fn bring_back(entry: &HistoryEntry, view: &View) -> Plan {
    let Version { mut contents, source, .. } = entry.read()?;
    let message = Intent::Say(format!("Brought back {}", counted(entry.lines, "line")));
    let is_foreign =
        contents.language == Language::Krusader && view.session.tracked().has_foreign_tokens();
    if source.first_unknown_line().is_some() || is_foreign {
        // No text can stand for these tokens.
        let program = Program::of_source(source, "history.src.bin".as_ref());
        return Ok(Intent::Act(Action::Load(program.into(), Then::Stay)).then(message));
    }
    let present = view.session.document_in(contents.language).contents();
    if let (Some(then), Some(now)) = (contents.file(), present.file())
        && then.path == now.path
    {
        // What k1 knows of the file now is newer than what it knew then.
        contents.home = present.home.clone();
    }
    Ok(Intent::Act(Action::OpenText(contents.into(), Loss::Restore)).then(message))
}

pub(super) fn snapshots(view: &View) -> Vec<Item> {
    let item = |name| Item::new(format!("Snapshot: {name}"), "", Choice::Snapshot(name));
    let names = view.archive.map(Archive::snapshot_names).unwrap_or_default();
    names.into_iter().map(item).collect()
}

/// Saves a snapshot, but asks first if there is one of this name already.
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
