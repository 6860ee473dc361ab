//! Plans that change which document is shown. Commands and panes both need them.

use crate::config::command::Command;
use crate::formats::{SourceOptions, standard};
use crate::session::{Action, Contents, HistoryReason, LanguageId, Text};
use crate::ui::intent::{Intent, PaneId};
use crate::ui::view::View;

pub(super) fn open(contents: Contents) -> Intent {
    Action::OpenText(contents.into(), HistoryReason::Load).into()
}

/// Each language has a document of its own. This brings one into the source pane.
pub(super) fn show_document(language: LanguageId, view: &View) -> Intent {
    open(view.session.documents().get(language).contents().clone())
}

/// Gives the document's file, with `text`, to `language`. No two documents may have one file.
pub(super) fn move_to(language: LanguageId, text: Text, view: &View) -> Intent {
    let contents = view.session.document().contents();
    let moved = Contents { language, text, ..contents.clone() };
    open(Contents::blank(contents.language)).then(open(moved))
}

/// Returns the plan that makes a document of `pasted`, if it is standard source. An empty document
/// keeps its file.
pub(super) fn paste_if_standard(pasted: &str, view: &View) -> Option<Intent> {
    let target = view.session.documents().build_target(view.session.board());
    let options = SourceOptions { syntax: None, ..target.options };
    let assembly = standard::detect(pasted, &target.path, &options)?;
    assembly.statements.first()?;
    let text = Text::new(pasted);
    let is_free = view.text().is_blank() && view.language().makes_code();
    let open = if is_free {
        move_to(LanguageId::Standard, text, view)
    } else {
        open(Contents { text, ..Contents::blank(LanguageId::Standard) })
    };
    let run = view.key(Command::AssembleRun);
    Some(
        open.then(Intent::Open(PaneId::Source))
            .then(Intent::Say(format!("This is standard source. {run} runs it"))),
    )
}
