//! Choosing the language of the document, and going between the files of a program.

use std::path::Path;

use crate::config::command::Command;
use crate::diagnostic::Diagnostic;
use crate::formats::standard::is_same_file;
use crate::formats::{AccessError, FileError, Syntax, files};
use crate::session::conversion::{self, Converted};
use crate::session::{BuildTarget, Contents, LanguageId, Location};
use crate::ui::documents::{move_to, open, show_document};
use crate::ui::intent::{Intent, Item, PaneId, Plan};
use crate::ui::task::Task;
use crate::ui::view::View;

pub(super) fn documents(view: &View) -> Vec<Item> {
    let item = |language: LanguageId| {
        let contents = view.session.documents().get(language).contents();
        let label = format!("Language: the {} document", language.language().name());
        let name = contents
            .name()
            .unwrap_or(if contents.text.is_blank() { "empty" } else { "untitled" }.to_owned());
        Item::new(label, name, show_document(language, view).then(Intent::Focus(PaneId::Source)))
    };
    LanguageId::ALL.map(item).into()
}

/// Reads the same text in the other assembly language.
pub(super) fn switch_syntax(view: &View) -> Intent {
    let Some(other) = view.session.documents().active_language().other_syntax() else {
        return Intent::say("This is BASIC. The palette's language chooses another document");
    };
    let message = format!("The text is {} source now", other.language().name());
    move_to(other, view.text().clone(), view)
        .then(Intent::Focus(PaneId::Source))
        .then(Intent::Say(message))
}

/// Opens the document's program as a new text in the `target` syntax. The original stays open in
/// the document of its own language.
pub(super) fn convert(target: Syntax, view: &View) -> Plan {
    let (documents, language) = (view.session.documents(), LanguageId::of_syntax(target));
    let name = language.language().name();
    match documents.active_language().other_syntax() {
        None => return Err("BASIC cannot be converted to assembly language".into()),
        Some(other) if other != language => {
            return Err(format!("this is {name} source already").into());
        }
        Some(_) if view.text().is_blank() => return Err("there is no source to convert".into()),
        Some(_) => {}
    }
    let BuildTarget { path, main_file, options, .. } = documents.build_target(view.session.board());
    if main_file.is_some() {
        return Err("this file is included by another; convert that one".into());
    }
    let (text, settings) = (view.text().clone(), view.session.settings().clone());
    Ok(Intent::Task(Task::new("Converting", move |_| {
        let converted = conversion::convert(text.as_str(), &path, target, &settings, &options);
        let Converted { text, notes } = converted.map_err(|diagnostics| {
            let error = diagnostics.into_iter().find(Diagnostic::is_error);
            let cause = error.map(|it| match it.file == Some(path.clone()) {
                true => Diagnostic::error(&it.message).on_line(it.line()).without_severity(),
                false => it.without_severity(),
            });
            format!("not converted: {}", cause.unwrap_or_default())
        })?;
        let mut message = format!("This {name} source makes the same bytes");
        message.extend(notes.iter().map(|note| format!("; {}", note.message)));
        let contents = Contents::unsaved(&text, Location::suggested_by(&path, language), language);
        Ok(open(contents).then(Intent::Focus(PaneId::Source)).then(Intent::Say(message)))
    })))
}

/// Opens another file of the program at `line`. It is still built as a part of its main file.
pub(super) fn go_to_file(path: &Path, line: usize, view: &View) -> Plan {
    let present = view.session.document().contents();
    let main = present.main_file.as_deref().unwrap_or(present);
    if present.main_file.is_some() && !present.is_saved() {
        let save = view.key(Command::SaveSource);
        return Err(
            format!("{save} must save this included file first, as it is read from disk").into()
        );
    }
    let is_main = main
        .file()
        .map_or(Path::new(&main.name_or_default()) == path, |file| is_same_file(&file.path, path));
    let contents = if is_main {
        main.clone()
    } else {
        let read = Contents::of_file(&files::read(path)?, path);
        let read = read.ok_or_else(|| FileError::new(path, AccessError::NotText))?;
        Contents { language: main.language, main_file: Some(main.clone().into()), ..read }
    };
    Ok(open(contents).then(Intent::ShowLine(line)))
}
