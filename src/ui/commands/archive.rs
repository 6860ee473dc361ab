//! Restoring a version from the source history, and saving and restoring snapshots.

use crate::formats::Program;
use crate::formats::plain_text::counted;
use crate::session::store::{Archive, HistoryEntry};
use crate::session::{Action, AfterLoad, HistoryReason, Version};
use crate::ui::intent::{Choice, Intent, Item, Menu, Plan};
use crate::ui::task::Task;
use crate::ui::view::View;

const NO_HOME: &str = "there is no home folder to keep snapshots in";

/// Opens an earlier version with the file that it belonged to. The file itself is not changed.
pub(super) fn restore_version(entry: &HistoryEntry, view: &View) -> Plan {
    let Version { mut contents, tokens, .. } = entry.read()?;
    let message = Intent::Say(format!("Brought back {}", counted(entry.lines, "line")));
    let is_foreign = view.session.tracked().has_foreign_tokens();
    if let Some(source) = tokens.filter(|it| is_foreign || it.first_unknown_line().is_some()) {
        // These tokens cannot be listed as text, so they are loaded as they are.
        let program = Program::of_source(source, "history.src.bin".as_ref());
        return Ok(Intent::Act(Action::Load(program.into(), AfterLoad::Stay)).then(message));
    }
    let current = view.session.documents().get(contents.language).contents();
    if let (Some(then), Some(now)) = (contents.file(), current.file())
        && then.path == now.path
    {
        // The open document has the file's current checksum, and the version has a stale one.
        contents.location = current.location.clone();
    }
    Ok(Intent::Act(Action::OpenText(contents.into(), HistoryReason::Restore)).then(message))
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
    let (archive, snapshot) = (view.archive.ok_or(NO_HOME)?.clone(), view.session.snapshot());
    let name = name.to_owned();
    Ok(Intent::Task(Task::saving(move || {
        archive.save_snapshot(&name, snapshot.clone())?;
        Ok(Intent::Say(format!("Saved the snapshot {name}")))
    })))
}

pub(super) fn restore_snapshot(name: &str, view: &View) -> Plan {
    let snapshot = view.archive.ok_or(NO_HOME)?.snapshot(name)?;
    let restore = Intent::Act(Action::Cancel).then(Action::Restore(snapshot.into()));
    Ok(restore.then(Intent::Say(format!("Restored the snapshot {name}"))))
}
