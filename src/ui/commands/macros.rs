//! Recording, naming and playing macros.

use std::fs;
use std::path::Path;

use super::paths::{save_then, write_text_then};
use crate::config::Overrides;
use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::formats::{FileError, files, plain_text};
use crate::macros::Macro;
use crate::macros::player::Pace;
use crate::session::store::is_plain_name;
use crate::session::{Action, RecordFrom, catalog};
use crate::ui::intent::{Choice, Intent, Item, Plan, Question};
use crate::ui::messages::Circumstance;
use crate::ui::view::View;

const NO_HOME: &str = "there is no home folder to keep macros in; start k1 with --record FILE";

/// Returns a menu item for each macro. `intent` makes the item's intent from the macro's name.
pub(super) fn items(view: &View, intent: impl Fn(String) -> Intent) -> Vec<Item> {
    let item = |name: String| {
        let key = view.bound_key(&Binding::Macro(name.clone()));
        Item::new(format!("Macro: {name}"), key, intent(name))
    };
    catalog::macro_names(view.folders).into_iter().map(item).collect()
}

pub(super) fn open(name: &str, view: &View) -> Result<Macro, String> {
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
    let built_in = catalog::built_in_macro(&name).filter(|_| !path.exists());
    let edit = Intent::EditFile(path.clone(), Intent::Choose(Choice::CheckMacro(name)).into());
    Ok(match built_in {
        Some(text) => write_text_then(&path, text, edit),
        None => edit,
    })
}

pub(super) fn check(name: &str, view: &View) -> Plan {
    open(name, view)?;
    Ok(Intent::Say(format!("The macro {name} is in order")))
}

pub(super) fn toggle_recording(from: RecordFrom, view: &View) -> Plan {
    match view.session.recording().path() {
        Some(path) => Ok(stop_recording(path, view)),
        None => start_recording(from, view),
    }
}

/// Starts recording to a file with a generated name, so that no key is lost before it is named.
fn start_recording(from: RecordFrom, view: &View) -> Plan {
    let mut number = 1;
    let path = loop {
        let name = format!("recording-{number}");
        let path = catalog::macro_path(&name, view.folders).ok_or(NO_HOME)?;
        if !path.exists() {
            break path;
        }
        number += 1;
    };
    let (stop, exact) = (view.key(Command::Record), view.key(Command::RecordExactly));
    let message = match from {
        RecordFrom::Here => format!("Recording. {stop} stops. For a game, record with {exact}"),
        RecordFrom::WholeMachine => format!("Recording exactly. {stop} stops"),
    };
    let message = Intent::SayWhile(message, Circumstance::Recording);
    let record = Intent::Act(Action::Record(path.clone(), from)).then(message);
    Ok(save_then(move || files::create_folder_of(&path), record))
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
    let message = Intent::Say(format!("Recorded {}", plain_text::name(&named)));
    let path = path.to_owned();
    let rename = move || fs::rename(&path, &named).map_err(|error| FileError::write(&named, error));
    Ok(save_then(rename, message))
}
