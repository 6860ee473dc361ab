//! Commands for the tape deck.

use std::path::PathBuf;

use super::paths::{resolve, save_then};
use crate::formats::tape::{self, TapeOut};
use crate::formats::{Block, files, plain_text};
use crate::machine::cassette;
use crate::session::{Action, DeckAction, DeckError, PreparedTape};
use crate::ui::intent::{Intent, Plan};
use crate::ui::task::Task;
use crate::ui::view::View;

pub(super) fn deck(action: DeckAction, message: impl Into<String>) -> Intent {
    Intent::Act(Action::Deck(action)).then(Intent::say(message))
}

/// Decoding a recording can take seconds, so it is done by a task.
pub(super) fn insert(name: &str, view: &View) -> Plan {
    let path = resolve(view.folder, name);
    files::reject_special_file(&path)?;
    Ok(Intent::Task(Task::new("Reading the tape", move |progress| {
        let prepared = PreparedTape::open(&path, progress)?;
        let message =
            format!("The tape has {}. C100R and then FIRST.LASTR reads it", prepared.summary);
        // Inserting it shows its warnings, which must come last in order to stay on the screen.
        Ok(Intent::say(message).then(Action::Deck(DeckAction::Insert(prepared.into()))))
    })))
}

/// Saves what the machine has written, and then starts a blank recording.
pub(super) fn save(path: PathBuf, view: &View) -> Plan {
    let machine = view.session.machine();
    let cassette = machine.cassette().filter(|it| !it.recording().is_empty());
    let cassette = cassette.ok_or_else(|| DeckError::NothingRecorded.to_string())?;
    let (signal, clock_hz) = (cassette.recording().clone(), machine.display().timing().clock_hz());
    let clear = DeckAction::ClearRecording { edges_written: cassette.edges_written() };
    let done = deck(clear, format!("Saved {}. A blank tape is ready", plain_text::name(&path)));
    Ok(save_then(move || tape::save(&signal, clock_hz, &path), done))
}

/// A tape has no addresses, so the user needs the command that reads it.
pub(super) fn saved_message(name: &str, blocks: &[Block]) -> String {
    let ranges = TapeOut::of(blocks).command();
    format!("Saved {name}. On a board, type {}R, then {ranges}", cassette::ROM.first)
}

/// Returns the name of the first audio file in the folder, or an empty string.
pub(super) fn suggestion(view: &View) -> String {
    let Ok(entries) = view.absolute_folder().read_dir() else { return String::new() };
    let names = entries.flatten().filter_map(|entry| entry.file_name().into_string().ok());
    let is_audio = |name: &String| {
        let extension = name.rsplit('.').next().unwrap_or_default().to_lowercase();
        ["wav", "aif", "aiff", "ogg", "mp3", "flac"].contains(&extension.as_str())
    };
    names.filter(is_audio).min().unwrap_or_default()
}

pub(super) fn toggle_speed(view: &View) -> Intent {
    if view.session.deck().is_real_time() {
        deck(DeckAction::RealTime(false), "Tapes run at full speed")
    } else {
        deck(DeckAction::RealTime(true), "Tapes run at the machine's speed")
    }
}
