//! Opening files and examples.

use std::path::{Path, PathBuf};

use super::paths::{short_name, starting_point};
use super::{document, machine};
use crate::basic::tokeniser::Tokeniser;
use crate::config::command::Command;
use crate::formats::plain_text::{self, counted};
use crate::formats::{Block, FileSpec, Program, Progress, SourceOptions, files};
use crate::macros;
use crate::macros::player::Pace;
use crate::session::{Action, AfterLoad, Contents, RunMode, catalog};
use crate::ui::intent::{Choice, Intent, Item, PaneId, Plan, Question};
use crate::ui::recent;
use crate::ui::task::Task;
use crate::ui::view::View;

pub(super) fn open_path(folder: &Path, name: &str, view: &View) -> Plan {
    let (folder, name) = starting_point(folder, name);
    let spec = FileSpec::parse(name, &folder)?;
    if spec.path.is_dir() {
        return Ok(Intent::Browse(dunce::canonicalize(&spec.path).unwrap_or(spec.path)));
    }
    files::reject_special_file(&spec.path)?;
    if macros::is_macro_file(&spec.path) {
        Ok(Choice::Macro(spec.path.to_string_lossy().into_owned(), Pace::Recorded).into())
    } else {
        Ok(open_file(spec, view))
    }
}

/// Decoding a tape takes seconds, so a file is read by a task.
pub(super) fn open_file(spec: FileSpec, view: &View) -> Intent {
    let is_at_machine = view.has_focus(PaneId::Machine);
    let options = view.session.documents().source_options(view.session.board());
    Intent::Task(Task::new("Reading", move |progress| {
        read_file(&spec, &options, is_at_machine, progress)
    }))
}

fn read_file(
    spec: &FileSpec,
    options: &SourceOptions,
    is_at_machine: bool,
    progress: Progress,
) -> Plan {
    let program = match Program::open_with_progress(spec, options, progress) {
        Ok(program) => program,
        Err(error) if error.needs_address() => {
            return Ok(Intent::Ask(Question::RawAddress(spec.path.clone()), "0300".to_owned()));
        }
        Err(error) => match Contents::of_failed_load(&error, options.syntax) {
            Some(contents) => return Ok(document::open_draft(contents, &error)),
            None => return Err(error.into()),
        },
    };
    if let Some(file) = program.listing() {
        // This fills the tokeniser's cache, so that the load itself is quick.
        file.listing.tokenise(&Tokeniser::new());
    }
    let message = Intent::Say(summary(&program, is_at_machine));
    Ok(load_and_remember(program, AfterLoad::Run).then(message))
}

fn load_and_remember(program: Program, then: AfterLoad) -> Intent {
    let remember = Intent::Remember(program.path.clone(), program.address);
    Intent::Act(Action::Load(program.into(), then)).then(remember)
}

fn summary(program: &Program, is_at_machine: bool) -> String {
    if program.is_debug_file() {
        return format!("Loaded the names and lines of {}", plain_text::name(&program.path));
    }
    if program.holds_basic() {
        return format!("Opened {}, in BASIC", plain_text::name(&program.path));
    }
    let size: usize = program.blocks().iter().map(|block| block.bytes.len()).sum();
    match (program.source().map(|file| &file.source), program.blocks().first()) {
        (Some(source), _) => {
            let advice = if is_at_machine { ". L lists and A assembles" } else { "" };
            format!("Loaded {}{advice}", counted(source.line_count(), "line"))
        }
        _ if program.standard().is_some() => format!("Assembled {}", counted(size, "byte")),
        (None, Some(first)) => format!("Loaded {} at ${}", counted(size, "byte"), first.address),
        (None, None) => format!("Loaded {}", counted(program.labels().len(), "label")),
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

/// Returns the plan for a watched source that has been saved.
/// `start` is what `--run` or `--start` does after each load of a source.
pub(in crate::ui) fn reload(program: Program, start: Option<Action>, view: &View) -> Intent {
    // KRUSADER and BASIC must run to take a program, so only standard source can keep a pause.
    let keeps_pause = view.is_paused() && program.standard().is_some();
    let load = reload_and_start(program, start);
    if keeps_pause { load.then(Action::Pause) } else { load }
}

fn reload_and_start(program: Program, start: Option<Action>) -> Intent {
    if let Some(start) =
        start.filter(|it| program.text().is_some() && matches!(it, Action::BuildAndRun(_)))
    {
        return load_and_remember(program, AfterLoad::Stay).then(start);
    }
    if program.standard().is_some() {
        let message = Intent::Say(summary(&program, false));
        return load_and_remember(program, AfterLoad::Stay).then(message);
    }
    if program.source().is_none() {
        return load_and_remember(program, AfterLoad::Run);
    }
    load_and_remember(program, AfterLoad::Stay).then(machine::type_at_shell("A"))
}

/// Returns the plan for watched binaries, dumps, labels and debug files, of which one has changed.
/// The program starts again, as `start` says or else as it last did. A pause is kept.
pub(in crate::ui) fn reload_outputs(
    mut outputs: Vec<Program>,
    start: Option<Action>,
    is_built: bool,
    view: &View,
) -> Intent {
    outputs.sort_by_key(Program::is_debug_file);
    let blocks = Vec::from_iter(outputs.iter().flat_map(Program::blocks).filter_map(Block::span));
    let last_entry = view.session.board().last_run().map(|run| run.entry);
    let last_entry = last_entry.filter(|&entry| blocks.iter().any(|block| block.contains(entry)));
    let first_byte = blocks.first().filter(|_| is_built).map(|block| block.first);
    let start = match start {
        _ if blocks.is_empty() => None,
        Some(start) => Some(start),
        None if outputs.iter().any(|it| it.run_address().is_some()) => None,
        None if outputs.iter().any(Program::is_debug_file) => {
            Some(Action::RunExternal(RunMode::Run))
        }
        None => last_entry.or(first_byte).map(Action::Start),
    };
    let message = Intent::Say(format!("Reloaded {}", short_name(&outputs[0].path)));
    let mut steps =
        Vec::from_iter(outputs.into_iter().map(|it| load_and_remember(it, AfterLoad::Run)));
    steps.extend(start.map(Intent::Act));
    steps.extend(view.is_paused().then_some(Action::Pause.into()));
    Intent::Steps(steps).then(message)
}

pub(super) fn run_example(name: &str, view: &View) -> Plan {
    let example = catalog::example(name)?;
    if example.holds_basic() {
        return Ok(Intent::Steps(vec![
            Intent::Focus(PaneId::Machine),
            Action::Load(example.into(), AfterLoad::Stay).into(),
            Action::Type("RUN\n".to_owned()).into(),
            Intent::Caption("This one is in BASIC, and LIST lists it.".to_owned()),
        ]));
    }
    if example.standard().is_some() {
        let (stop, edit) = (view.key(Command::StartKrusader), view.key(Command::Edit));
        return Ok(Intent::Steps(vec![
            Action::StartKrusader.into(),
            Action::Load(example.into(), AfterLoad::Stay).into(),
            Action::BuildAndRun(None).into(),
            Intent::Caption(format!(
                "This one is in standard source. {stop} stops it, and {edit} shows it."
            )),
        ]));
    }
    let mut caption =
        format!("{} stops the example, and L lists it.", view.key(Command::StartKrusader));
    if !view.text().is_blank() {
        caption += &format!(" {} brings your own source back.", view.key(Command::Undo));
    }
    Ok(Intent::Steps(vec![
        Action::StartKrusader.into(),
        Action::Load(example.into(), AfterLoad::Stay).into(),
        Action::Type(catalog::RUN_EXAMPLE.to_owned()).into(),
        Intent::Caption(caption),
    ]))
}
