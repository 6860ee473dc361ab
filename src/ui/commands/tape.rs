//! The tape deck.

use super::paths::resolve;
use crate::formats::{AccessError, FileError};
use crate::session::{Action, Cued, DeckAction};
use crate::ui::intent::{Intent, Plan};
use crate::ui::view::View;

pub(super) fn deck(action: DeckAction, message: impl Into<String>) -> Intent {
    Intent::Act(Action::Deck(action)).then(Intent::say(message))
}

pub(super) fn insert(name: &str, view: &View) -> Plan {
    let path = resolve(view.folder, name);
    // Reading a pipe or a device could stop k1 for good.
    if path.exists() && !path.is_file() {
        return Err(FileError::new(&path, AccessError::NotAFile).into());
    }
    let cued = Cued::open(&path)?;
    let message = format!("The tape has {}. C100R and then FIRST.LASTR reads it", cued.contents);
    // A doubt about the tape is said last, so that it stays.
    Ok(Intent::say(message).then(Action::Deck(DeckAction::Insert(cued.into()))))
}

/// Returns the name of the first recording in the folder, or nothing.
pub(super) fn suggestion(view: &View) -> String {
    let Ok(entries) = view.absolute_folder().read_dir() else { return String::new() };
    let names = entries.flatten().filter_map(|entry| entry.file_name().into_string().ok());
    let is_sound = |name: &String| {
        let ending = name.rsplit('.').next().unwrap_or_default().to_lowercase();
        ["wav", "aif", "aiff", "ogg", "mp3", "flac"].contains(&ending.as_str())
    };
    names.filter(is_sound).min().unwrap_or_default()
}

pub(super) fn toggle_speed(view: &View) -> Intent {
    if view.session.deck().is_real_time() {
        deck(DeckAction::RealTime(false), "Tapes run at full speed")
    } else {
        deck(DeckAction::RealTime(true), "Tapes run at the machine's speed")
    }
}
