//! Opening files and examples.

use std::path::{Path, PathBuf};

use super::document;
use crate::config::command::Command;
use crate::formats::plain_text::{self, counted};
use crate::formats::{Cause, FileSpec, Program};
use crate::macros;
use crate::macros::player::Pace;
use crate::session::{Action, Contents, Then, catalog};
use crate::ui::intent::{Choice, Intent, Item, Plan, Question};
use crate::ui::recent;
use crate::ui::view::View;

/// `name` as a path that starts in `folder`, or at home after `~/`.
pub(in crate::ui) fn starting_point<'a>(folder: &Path, name: &'a str) -> (PathBuf, &'a str) {
    let in_home = std::env::home_dir().zip(name.strip_prefix("~/"));
    in_home.unwrap_or((folder.to_owned(), name))
}

pub(super) fn open_path(folder: &Path, name: &str) -> Plan {
    let (folder, name) = starting_point(folder, name);
    let spec = FileSpec::parse(name, &folder)?;
    if spec.path.is_dir() {
        Ok(Intent::Browse(spec.path.canonicalize().unwrap_or(spec.path)))
    } else if spec.path.exists() && !spec.path.is_file() {
        Err(Cause::NotAFile.in_file(&spec.path).into())
    } else if macros::is_macro_file(&spec.path) {
        Ok(Choice::Macro(spec.path.to_string_lossy().into_owned(), Pace::Recorded).into())
    } else {
        open_file(&spec)
    }
}

pub(super) fn open_file(spec: &FileSpec) -> Plan {
    let program = match Program::open(spec) {
        Err(error) if error.fault.cause.asks_for_an_address() => {
            return Ok(Intent::Ask(Question::RawAddress(spec.path.clone()), "0300".to_owned()));
        }
        Err(error) => match Contents::of_refused(&error) {
            Some(contents) => return Ok(document::open_draft(contents, &error.fault.cause)),
            None => return Err(error.into()),
        },
        Ok(program) => program,
    };
    let news = Intent::Say(summary(&program));
    Ok(Intent::Load(program.into(), Then::Run).then(news))
}

fn summary(program: &Program) -> String {
    if program.holds_basic() {
        return format!("Opened {}, in BASIC", plain_text::name(&program.path));
    }
    let size: usize = program.blocks.iter().map(|block| block.bytes.len()).sum();
    match (&program.source, program.blocks.first()) {
        (Some(source), _) => {
            format!("Loaded {}. L lists and A assembles", counted(source.line_count(), "line"))
        }
        (None, Some(first)) => format!("Loaded {} at ${}", counted(size, "byte"), first.address),
        (None, None) => format!("Loaded {}", counted(program.labels.len(), "label")),
    }
}

pub(super) fn recent(view: &View) -> Vec<Item> {
    let item = |name: String| {
        let path = Path::new(&name);
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        let folder = plain_text::excerpt(&short_name(path.parent().unwrap_or(path)), 28);
        Item::new(format!("Recent: {file}"), folder, Choice::Path(PathBuf::new(), name.clone()))
    };
    recent::names(view.folders).into_iter().map(item).collect()
}

/// A folder's whole path, with `~` for the home folder.
pub(in crate::ui) fn short_name(folder: &Path) -> String {
    let in_home = std::env::home_dir().and_then(|home| folder.strip_prefix(home).ok());
    plain_text::name(&in_home.map_or(folder.to_owned(), |rest| Path::new("~").join(rest)))
}

/// What to do with a watched file that has been saved.
pub(in crate::ui) fn reload(program: Program) -> Intent {
    if program.source.is_none() {
        return Intent::Load(program.into(), Then::Run);
    }
    Intent::Steps(vec![
        Intent::Load(program.into(), Then::Stay),
        Action::StartKrusader.into(),
        Action::Type("A\n".to_owned()).into(),
    ])
}

pub(super) fn run_example(name: &str, view: &View) -> Plan {
    let example = catalog::example(name)?;
    if example.holds_basic() {
        return Ok(Intent::Steps(vec![
            Intent::Load(example.into(), Then::Stay),
            Action::Type("RUN\n".to_owned()).into(),
            Intent::Caption("This one is in BASIC, and LIST lists it.".to_owned()),
        ]));
    }
    let mut caption =
        format!("{} stops the example, and L lists it.", view.key(Command::StartKrusader));
    if !view.session.document().text().is_blank() {
        caption += &format!(" {} brings your own source back.", view.key(Command::Undo));
    }
    Ok(Intent::Steps(vec![
        Action::StartKrusader.into(),
        Intent::Load(example.into(), Then::Stay),
        Action::Type(catalog::RUN_EXAMPLE.to_owned()).into(),
        Intent::Caption(caption),
    ]))
}
