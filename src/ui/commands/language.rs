//! Choosing the language of the document, and going between the files of a program.

use std::path::Path;

use super::paths::short_name;
use crate::config::command::Command;
use crate::debug::lines::Numbering;
use crate::debug::sources::Position;
use crate::diagnostic::{Diagnostic, excerpt};
use crate::formats::standard::is_same_file;
use crate::formats::{AccessError, FileError, Syntax, files};
use crate::session::conversion::{self, Converted};
use crate::session::{self, Action, BuildTarget, Contents, LanguageId, Location, Renumbered};
use crate::ui::documents::{move_to, open, show_document};
use crate::ui::intent::{Intent, Item, Menu, PaneId, Plan, Question};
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

pub(super) fn ask_how_to_renumber(view: &View) -> Intent {
    if view.build.debug_info.lines.numbering != Numbering::Basic {
        return Intent::say("Only BASIC has line numbers to change");
    }
    Intent::Ask(Question::Renumber, "10, 10".to_owned())
}

/// Renumbers as `answer` says. It asks first if that may break a jump.
pub(super) fn renumber(answer: &str, view: &View) -> Plan {
    let numbers = answer.split([',', ' ']).filter(|word| !word.is_empty()).map(str::parse);
    let (first, step) = match numbers.collect::<Result<Vec<u16>, _>>().as_deref() {
        Ok(&[first]) => (first, 10),
        Ok(&[first, step]) => (first, step),
        _ => return Err("give the first number and the step, such as 100, 10".into()),
    };
    let Renumbered { text, unchanged_jumps } = session::renumber(view.text(), first, step)?;
    let edit = Intent::Act(Action::Edit(view.text().edit_to(&text)));
    let edit = edit.then(Intent::Open(PaneId::Source)).then(Intent::say("Renumbered"));
    if unchanged_jumps.is_empty() {
        return Ok(edit);
    }
    let lines = Vec::from_iter(unchanged_jumps.iter().map(u16::to_string)).join(", ");
    let question = format!(
        "A jump to a computed or missing line will go wrong, in line {}.",
        excerpt(&lines, 60)
    );
    let items = vec![
        Item::new("No, keep the numbers", "", Intent::Nothing),
        Item::new("Yes, renumber", "", edit),
    ];
    Ok(Intent::Menu(Menu { note: question, ..Menu::new("Renumber anyway?", items) }))
}

/// Returns an item for each file of the program that is in the machine.
pub(super) fn source_files(view: &View) -> Vec<Item> {
    let info = view.session.debugger().info();
    let mut items = Vec::new();
    for (index, file) in info.sources.files().iter().enumerate() {
        if Some(index) != info.document && file.path.is_file() {
            let first = info.sources.line_with_instructions(Position { file: index, line: 0 });
            let show = Intent::ShowFile(file.clone(), first.map_or(0, |it| it.line));
            let folder = short_name(file.path.parent().unwrap_or(&file.path));
            items.push(Item::new(file.name(), folder, show));
        }
    }
    let name = view.session.document().contents().name().unwrap_or("untitled".to_owned());
    items.push(Item::new(name, "the document", Intent::Open(PaneId::Source)));
    items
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
