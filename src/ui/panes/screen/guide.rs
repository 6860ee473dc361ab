//! What the notes say while the machine has the keyboard.

use crate::config::command::Command;
use crate::ui::guide::{Guide, Hint};
use crate::ui::reference;
use crate::ui::view::View;

pub(super) fn of_machine(view: &View) -> Guide {
    let hints = vec![
        Hint::new("N", "new source"),
        Hint::new("A", "assemble"),
        view.hint(Command::Tour, "tour"),
        view.hint(Command::Examples, "examples"),
        view.hint(Command::Open, "open"),
        view.hint(Command::Debug, "debugger"),
    ];
    let reference =
        if view.session.tracked().build.is_some() { reference::SHELL } else { reference::MONITOR };
    Guide { reference, ..Guide::new("NOTES", "", hints) }
}
