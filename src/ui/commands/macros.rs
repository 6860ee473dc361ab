//! Recording, naming and playing macros.

use std::fs;
use std::path::Path;

use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::formats::{Cause, plain_text};
use crate::macros::player::Pace;
use crate::session::catalog;
use crate::session::store::is_plain_name;
use crate::ui::intent::{Choice, Intent, Item, Plan, Question};
use crate::ui::view::View;

const NO_HOME: &str = "there is no home folder to keep macros in; start k1 with --record FILE";

pub(super) fn items(pace: Pace, view: &View) -> Vec<Item> {
    let item = |name: String| {
        let key = view.config.keymap.key_of(&Binding::Macro(name.clone()));
        let detail = key.map(|key| key.to_string()).unwrap_or_default();
        Item::new(format!("Macro: {name}"), detail, Choice::Macro(name, pace))
    };
    catalog::macro_names(view.folders).into_iter().map(item).collect()
}

pub(super) fn play(name: &str, pace: Pace, view: &View) -> Plan {
    let script =
        catalog::open_macro(name.as_ref(), view.folders).map_err(|error| error.summary())?;
    Ok(Intent::Play(script.into(), pace))
}

pub(super) fn toggle_recording(view: &View) -> Plan {
    match view.session.recording() {
        Some(path) => Ok(stop_recording(path, view)),
        None => start_recording(view),
    }
}

/// The file is in place from the first key, under a name of k1's choosing.
fn start_recording(view: &View) -> Plan {
    let folder = view.folders.macros().ok_or(NO_HOME)?;
    fs::create_dir_all(&folder).map_err(|error| Cause::Write(error).in_file(&folder))?;
    let path_of = |number: u32| catalog::macro_path(&format!("recording-{number}"), view.folders);
    let path = (1..).map_while(path_of).find(|path| !path.exists()).ok_or(NO_HOME)?;
    let news = Intent::Say(format!("Recording. {} stops", view.key(Command::Record)));
    Ok(Intent::StartRecording(path).then(news))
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
    fs::rename(path, &named).map_err(|error| Cause::Write(error).in_file(&named))?;
    Ok(Intent::Say(format!("Recorded {}", plain_text::name(&named))))
}
