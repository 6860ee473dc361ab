//! Saving the document, and starting another.

use std::path::Path;

use super::paths::write_memory;
use crate::firmware::KrusaderBuild;
use crate::formats::{
    Block, FileError, FormatError, LoadError, OutputFormat, SaveError, plain_text,
};
use crate::session::{Action, Contents, Language, Link, Loss, ProblemKind};
use crate::ui::intent::{Choice, Export, Intent, Menu, PaneId, Plan, Question, Refusal};
use crate::ui::view::View;

pub(super) fn start_new(view: &View) -> Intent {
    let blank = Contents::blank(view.session.document().language());
    let new = Intent::Act(Action::OpenText(blank.into(), Loss::NewDocument));
    let new = new.then(Intent::Focus(PaneId::Source));
    if view.text().is_blank() {
        return new;
    }
    new.then(Intent::say("This is a new document. Ctrl+Z brings the last one back"))
}

/// Opens a text that is not a program yet, and says why it is not.
pub(in crate::ui) fn open_draft(contents: Contents, why: &FileError) -> Intent {
    let open = Intent::Act(Action::OpenText(contents.into(), Loss::Load));
    open.then(show_draft(why))
}

pub(in crate::ui) fn show_draft(why: &FileError) -> Intent {
    let message = match why.as_load_error() {
        None | Some(LoadError::Format(FormatError::Empty)) => Intent::Nothing,
        _ => Intent::ShowFirstError.then(Intent::say("The file has mistakes, which are marked")),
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
        None => contents.name_or_usual(),
    };
    Intent::Ask(Question::Save(Export::Source), suggestion)
}

pub(super) fn is_own_file(path: &Path, view: &View) -> bool {
    let own = view.session.document().contents().file();
    own.is_some_and(|file| std::path::absolute(path).is_ok_and(|path| path == file.path))
}

/// Writes the document to `path`. As text, that is its file from then on. As tokens or a dump it
/// is only a copy, since those cannot hold all of it.
pub(super) fn write(path: &Path, view: &View) -> Plan {
    check_name(path, view)?;
    let remember = Intent::Remember(path.to_owned(), None);
    let done = remember.then(Intent::Say(format!("Saved {}", shown(path, view))));
    if is_own_file(path, view) || Language::of_name(path).is_some() {
        check_text_is_true(view).map_err(|cause| FileError::new(path, cause))?;
        return Ok(Intent::Act(Action::SaveText(path.to_owned())).then(done));
    }
    match view.session.document().language() {
        Language::Krusader => write_tokens(path, view)?,
        Language::Basic => write_dump(path, view)?,
    }
    Ok(done)
}

fn write_tokens(path: &Path, view: &View) -> Result<(), Refusal> {
    let session = view.session;
    let document = session.document();
    let is_unreadable = view.report.errors().any(|it| it.kind == ProblemKind::Unreadable);
    if (is_unreadable && document.link() != Link::InStep) || document.text().is_blank() {
        return Err("the text has lines that cannot become tokens; save it as .asm".into());
    }
    let home = match session.tracked().workspace() {
        Some(workspace) => workspace.source,
        None => KrusaderBuild::Rom.firmware().source_home(&session.settings().krusader),
    };
    Ok(session.save_source(&document.draft().tokenised().source, home, path)?)
}

/// Fails unless a file of this name can hold the document, as text or as tokens.
pub(super) fn check_name(path: &Path, view: &View) -> Result<(), FileError> {
    if is_own_file(path, view) {
        return Ok(());
    }
    match view.session.document().language() {
        Language::Krusader => OutputFormat::for_source(path).map(drop),
        Language::Basic if OutputFormat::of(path)?.is_for_source() => {
            Err(FileError::new(path, SaveError::NotForBasic))
        }
        Language::Basic => Ok(()),
    }
}

/// Writes BASIC's program as the machine has it, which is the text only if every line was taken.
fn write_dump(path: &Path, view: &View) -> Result<(), Refusal> {
    let is_whole = view.session.document().link() == Link::InStep && !view.has_errors();
    let program = match view.session.basic_program() {
        Some(program) if is_whole => program,
        _ => return Err("the machine does not have all of the text; save it as .bas".into()),
    };
    Ok(write_memory(&Block::of_basic(program), path)?)
}

/// Fails if the text was listed from tokens that k1 cannot read, and so is not the user's program.
fn check_text_is_true(view: &View) -> Result<(), SaveError> {
    if view.session.is_in_basic() || view.session.document().link() != Link::InStep {
        return Ok(());
    }
    if view.session.tracked().has_foreign_tokens() {
        return Err(SaveError::ForeignTokens);
    }
    match view.session.source().first_unknown_line() {
        Some(line) => Err(SaveError::UnknownToken(line)),
        None => Ok(()),
    }
}

/// Returns a path as it would be typed here.
fn shown(path: &Path, view: &View) -> String {
    plain_text::name(path.strip_prefix(view.absolute_folder()).unwrap_or(path))
}
