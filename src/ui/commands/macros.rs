//! Recording, naming and playing macros.

use std::fs;
use std::path::Path;

use super::paths::write_with_folder;
use crate::config::Overrides;
use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::formats::{FileError, plain_text};
use crate::macros::Macro;
use crate::macros::player::Pace;
use crate::session::store::is_plain_name;
use crate::session::{Action, RecordFrom, catalog};
use crate::ui::intent::{Choice, Intent, Item, Plan, Question};
use crate::ui::view::View;

const NO_HOME: &str = "there is no home folder to keep macros in; start k1 with --record FILE";

/// An item for each macro, which does what `intent` makes of its name.
pub(super) fn items(view: &View, intent: impl Fn(String) -> Intent) -> Vec<Item> {
    let item = |name: String| {
        let key = view.bound_key(&Binding::Macro(name.clone()));
        Item::new(format!("Macro: {name}"), key, intent(name))
    };
    catalog::macro_names(view.folders).into_iter().map(item).collect()
}

fn open(name: &str, view: &View) -> Result<Macro, String> {
    catalog::open_macro(name.as_ref(), view.folders).map_err(|error| error.summary())
}

pub(super) fn play(name: &str, pace: Pace, view: &View) -> Plan {
    let script = open(name, view)?.into();
    if name == catalog::TOUR {
        return Ok(Intent::StartTour(script));
    }
    Ok(Action::Play(script, pace, Overrides::default()).into())
}

/// Opens a macro in the user's editor. One that is built in is first copied to the user's folder,
/// and the copy takes its place.
pub(super) fn edit(name: String, view: &View) -> Plan {
    let path = catalog::macro_path(&name, view.folders).ok_or(NO_HOME)?;
    if let Some(text) = catalog::built_in_macro(&name)
        && !path.exists()
    {
        write_with_folder(&path, text)?;
    }
    Ok(Intent::EditFile(path, Intent::Choose(Choice::CheckMacro(name)).into()))
}

pub(super) fn check(name: &str, view: &View) -> Plan {
    open(name, view)?;
    Ok(Intent::Say(format!("The macro {name} is in order")))
}

pub(super) fn toggle_recording(view: &View) -> Plan {
    match view.session.recording() {
        Some(path) => Ok(stop_recording(path, view)),
        None => start_recording(view),
    }
}

/// Starts to record. The file is in place from the first key, under a name of k1's choosing.
fn start_recording(view: &View) -> Plan {
    let folder = view.folders.macros().ok_or(NO_HOME)?;
    fs::create_dir_all(&folder).map_err(|error| FileError::write(&folder, error))?;
    let mut number = 1;
    let path = loop {
        let name = format!("recording-{number}");
        let path = catalog::macro_path(&name, view.folders).ok_or(NO_HOME)?;
        if !path.exists() {
            break path;
        }
        number += 1;
    };
    let message = Intent::Say(format!("Recording. {} stops", view.key(Command::Record)));
    Ok(Intent::Act(Action::Record(path, RecordFrom::Here)).then(message))
}

fn stop_recording(path: &Path, view: &View) -> Intent {
    let stop =
        Intent::StopRecording.then(Intent::Say(format!("Recorded {}", plain_text::name(path))));
    if path.parent() != view.folders.macros().as_deref() {
        return stop;
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    stop.then(Intent::Ask(Question::MacroName(path.to_owned()), name))
}

pub(super) fn rename(path: &Path, name: &str, view: &View) -> Plan {
    if !is_plain_name(name) {
        return Err("a name is made of letters, digits, spaces, - and _".into());
    }
    let named = catalog::macro_path(name, view.folders).ok_or(NO_HOME)?;
    if named != path && named.exists() {
        return Err(format!("there is already a macro named {name}").into());
    }
    fs::rename(path, &named).map_err(|error| FileError::write(&named, error))?;
    Ok(Intent::Say(format!("Recorded {}", plain_text::name(&named))))
}
