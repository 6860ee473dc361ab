//! Saving the document, and starting another.

use std::path::Path;

use super::paths::save_then;
use super::tape;
use crate::firmware::basic::WARM_START;
use crate::formats::{Block, FileError, FormatError, LoadError, MemoryFile, files, plain_text};
use crate::session::{Action, Build, Contents, Exported, HistoryReason, RunMode};
use crate::ui::intent::{Choice, Export, Intent, Menu, PaneId, Plan, Question};
use crate::ui::messages::Circumstance;
use crate::ui::task::Task;
use crate::ui::view::View;

/// Returns a plan that builds the current text, and passes the build to `next`.
fn build_then(view: &View, next: impl Fn(Build) -> Intent + Send + Sync + 'static) -> Plan {
    let builder = view.session.documents().builder(view.session.board())?;
    let text = view.text().clone();
    Ok(Intent::Task(Task::new("Building", move |_| Ok(next(builder.build(text.clone()))))))
}

/// Runs the program whose source is shown, which is the document's unless it was built outside k1.
pub(super) fn run(mode: RunMode, view: &View) -> Plan {
    let shows_file = view.open_panes.is_open(PaneId::File) || view.text().is_blank();
    if shows_file && view.session.debugger().external_program().is_some() {
        return Ok(Action::RunExternal(mode).into());
    }
    build_then(view, move |build| Action::Run(build.into(), mode).into())
}

/// Puts the document's code into the machine, and does not run it.
pub(super) fn assemble(view: &View) -> Plan {
    if let Some(command) = view.language().assemble_command() {
        return Ok(super::machine::type_at_shell(command));
    }
    build_then(view, |build| {
        if build.errors().next().is_some() {
            return Intent::ShowFirstError;
        }
        let size = build.blocks.iter().map(|block| block.bytes.len()).sum();
        let message = format!("Assembled {}", plain_text::counted(size, "byte"));
        Intent::Act(Action::LoadBuild(build.into())).then(Intent::Say(message))
    })
}

pub(in crate::ui) fn show_first_error(view: &View) -> Plan {
    let go_to_error = build_then(view, |build| {
        build.errors().find_map(|error| error.line()).map_or(Intent::Nothing, Intent::ShowLine)
    });
    Ok(Intent::Focus(PaneId::Source).then(go_to_error?))
}

pub(super) fn start_new(view: &View) -> Intent {
    let blank = Contents::blank(view.session.documents().active_language());
    let new = Intent::Act(Action::OpenText(blank.into(), HistoryReason::NewDocument));
    let new = new.then(Intent::Focus(PaneId::Source));
    if view.text().is_blank() {
        return new;
    }
    new.then(Intent::say("This is a new document. Ctrl+Z brings the last one back"))
}

/// Opens a text that did not load as a program, and shows why.
pub(in crate::ui) fn open_draft(contents: Contents, why: &FileError) -> Intent {
    let open = Intent::Act(Action::OpenText(contents.into(), HistoryReason::Load));
    open.then(show_draft(why))
}

pub(in crate::ui) fn show_draft(why: &FileError) -> Intent {
    let message = match why.as_load_error() {
        None | Some(LoadError::Format(FormatError::Empty)) => Intent::Nothing,
        _ => Intent::ShowFirstError.then(Intent::SayWhile(
            "The file has mistakes, which are marked".to_owned(),
            Circumstance::Errors,
        )),
    };
    Intent::Focus(PaneId::Source).then(message)
}

/// Saves the document. It asks only for a first name, or if someone else has changed the file.
pub(super) fn save(view: &View) -> Plan {
    match view.session.document().contents().file() {
        None => Ok(ask_for_name(view)),
        Some(file) if file.has_changed_on_disk() => {
            let question = format!("{} has changed on disk.", shown(&file.path, view));
            let overwrite = Choice::Overwrite(Export::Source, file.path.clone());
            Ok(Intent::Menu(Menu::confirm(question, overwrite)))
        }
        Some(file) => write(&file.path, view),
    }
}

pub(super) fn ask_for_name(view: &View) -> Intent {
    let contents = view.session.document().contents();
    let suggestion = match contents.file() {
        Some(file) => shown(&file.path, view),
        None if contents.text.is_blank() => return Intent::say("There is no source to save"),
        None => contents.name_or_default(),
    };
    Intent::Ask(Question::Save(Export::Source), suggestion)
}

pub(super) fn is_own_file(path: &Path, view: &View) -> bool {
    view.session.document().contents().file_at(path).is_some()
}

/// Saves the document to `path`. A text file becomes the document's file. Tokens and dumps are only
/// exports, since they cannot hold all of the text.
pub(super) fn write(path: &Path, view: &View) -> Plan {
    check_name(path, view)?;
    let remember = Intent::Remember(path.to_owned(), None);
    let done = remember.then(Intent::Say(format!("Saved {}", shown(path, view))));
    if is_own_file(path, view) || view.language().is_text_name(path) {
        return Ok(Intent::Act(Action::SaveText(path.to_owned())).then(done));
    }
    let (session, is_readable) = (view.session, !view.build.has_unreadable_text);
    let program = match session.documents().export(path, is_readable, session.board())? {
        Exported::Basic(program) => program,
        Exported::File(bytes) => {
            let path = path.to_owned();
            return Ok(save_then(move || files::write(&path, &bytes), done));
        }
    };
    let file = MemoryFile::named(path)?;
    let (blocks, done) = if file.is_tape() {
        let blocks = Block::of_basic_tape(program);
        let saved = tape::saved_message(&shown(path, view), &blocks);
        (blocks, done.then(Intent::Say(format!("{saved}, then {WARM_START}R"))))
    } else {
        (Block::of_basic(program), done)
    };
    Ok(save_then(move || file.write(&blocks), done))
}

/// Fails unless a file of this name can hold the document, as text or as tokens.
pub(super) fn check_name(path: &Path, view: &View) -> Result<(), FileError> {
    if is_own_file(path, view) { Ok(()) } else { view.language().check_file_name(path) }
}

/// Returns a path relative to the working folder.
fn shown(path: &Path, view: &View) -> String {
    plain_text::name(path.strip_prefix(view.absolute_folder()).unwrap_or(path))
}
