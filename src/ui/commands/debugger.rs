//! The debugger's commands that search the history, and its switches.

use crate::session::{Action, Rewind, RewindError};
use crate::ui::intent::{Intent, PaneId, Plan};
use crate::ui::task::Task;
use crate::ui::view::View;

pub(super) fn rewind(target: Rewind, view: &View) -> Plan {
    let search = view.session.debugger().search(view.session.board())?;
    Ok(Intent::Task(Task::new("Searching", move |progress| {
        Ok(match search.find(target, progress) {
            Ok(moment) => Action::Rewind(moment.into()).into(),
            // Reaching the start of the history is not an error, so it is shown as information.
            Err(why) => Intent::say(why.to_string()),
        })
    })))
}

/// A profile that is turned on starts with as much of the last `R` as the history holds.
pub(super) fn toggle_profile(view: &View) -> Result<Intent, RewindError> {
    let open = Intent::Open(PaneId::Debugger);
    if view.session.debugger().profile().is_some() {
        return Ok(open.then(Action::Profile(None)));
    }
    let search = view.session.debugger().search(view.session.board())?;
    Ok(open.then(Intent::Task(Task::new("Profiling", move |progress| {
        Ok(Action::Profile(Some(search.profile(progress)?)).into())
    }))))
}

pub(super) fn toggle_checks(view: &View) -> Intent {
    let is_on = !view.session.debugger().is_checking();
    let text = if is_on { "Checks are on: a mistake stops the program" } else { "Checks are off" };
    Intent::Act(Action::Check(is_on)).then(Intent::say(text))
}
