//! Deciding how a document is run, and in which language a loaded source is read.

use std::sync::Arc;

use super::action::{Action, ActionError, RunMode, StartPlace};
use super::board::Board;
use super::debugger::{Debugger, StepKind};
use super::documents::Documents;
use super::language::krusader::Assembler;
use super::language::{Build, Builder, LanguageId, RunError, RunPlan};
use super::open_document::CodeState;
use crate::formats::{Program, Syntax, plain_text, standard};
use crate::machine::Address;
use crate::text::Text;

/// Returns the actions that run `build`, which is of the document in `language`.
pub(super) fn run(
    build: &Arc<Build>,
    mode: RunMode,
    board: &Board,
    language: LanguageId,
) -> Result<Vec<Action>, RunError> {
    if let Some(error) = build.errors().next() {
        return Err(RunError::HasErrors(error.clone()));
    }
    let start = if let RunMode::From(address) = mode { Some(address) } else { None };
    let mut actions = match language.language().run_plan(build, board, start)? {
        RunPlan::Type(keys) => vec![Action::go_to_prompt(language), Action::TypeUntilError(keys)],
        RunPlan::LoadAndCall(address) => {
            [Action::LoadBuild(build.clone())].into_iter().chain(call(address, board)).collect()
        }
    };
    actions.push(Action::Resume);
    if mode == RunMode::Debug {
        let entry_point = build.debug_info.entry_point();
        actions.push(Action::Step(
            entry_point.map_or(StepKind::FirstLine, |it| StepKind::To(it.address)),
        ));
    }
    Ok(actions)
}

/// In the workstation a program starts on a clear screen.
fn call(address: Address, board: &Board) -> impl Iterator<Item = Action> {
    board.is_workstation().then_some(Action::Clear).into_iter().chain([Action::Start(address)])
}

/// Returns the actions that run the program which was built outside k1.
pub(super) fn run_external(
    debugger: &Debugger,
    mode: RunMode,
    board: &Board,
) -> Result<Vec<Action>, RunError> {
    let program = debugger.external_program().ok_or(RunError::NoCode)?;
    let start = match mode {
        RunMode::From(address) => address,
        RunMode::Run | RunMode::Debug => {
            program.info.entry_point().ok_or(RunError::NoCode)?.address
        }
    };
    let mut actions =
        Vec::from_iter(program.blocks.iter().map(|it| Action::Poke(it.address, it.bytes.clone())));
    actions.extend(call(start, board).chain([Action::Resume]));
    actions.extend((mode == RunMode::Debug).then_some(Action::Step(StepKind::To(start))));
    Ok(actions)
}

/// Returns the action that runs the document from `place`. A place that the document does not
/// define may be among the debugger's names, from a label file or the firmware.
pub(super) fn build_and_run(
    place: Option<&StartPlace>,
    board: &Board,
    documents: &Documents,
    debugger: &Debugger,
) -> Result<Action, ActionError> {
    let known = debugger.names();
    if debugger.external_program().is_some() {
        let start = place.map(|place| place.resolve(known)).transpose().map_err(RunError::from)?;
        return Ok(Action::RunExternal(start.map_or(RunMode::Run, RunMode::From)));
    }
    let document = documents.active();
    let has_code = document.language().makes_code() && !document.text().is_blank();
    let build = match documents
        .loaded_build()
        .filter(|_| documents.code_state(board) == CodeState::Current)
    {
        Some(loaded) => loaded.clone(),
        None => documents.builder(board)?.build(document.text().clone()).into(),
    };
    let Some(place) = place.filter(|_| build.errors().next().is_none()) else {
        return Ok(Action::Run(build, RunMode::Run));
    };
    let address = place.resolve(&build.debug_info.names).or_else(|_| place.resolve(known));
    let address = address.map_err(RunError::from)?;
    Ok(if has_code { Action::Run(build, RunMode::From(address)) } else { Action::Start(address) })
}

/// A file that is open as standard source stays so, even if KRUSADER would accept its new text.
pub(super) fn reread_as_standard(
    program: &Program,
    board: &Board,
    documents: &Documents,
) -> Option<Program> {
    let options = documents.source_options(board);
    let is_open = documents.get(LanguageId::Standard).contents().file_at(&program.path).is_some();
    if !is_open || options.syntax.is_some() || program.source().is_none() {
        return None;
    }
    Program::parse_with(&program.bytes, &program.path, None, &options.in_syntax(Syntax::Standard))
        .ok()
}

/// Returns a warning if a text that was loaded as KRUSADER's may have been meant as standard source.
pub(super) fn other_reading(
    program: &Program,
    board: &Board,
    documents: &Documents,
) -> Option<String> {
    let options = documents.source_options(board);
    let text = &program.text().filter(|_| options.syntax.is_none() && !program.is_built_in)?.text;
    let as_standard = standard::assemble_krusader_text(text, &program.path, &options)?;
    if as_standard.statements.is_empty() {
        return None;
    }
    let as_krusader = Assembler::new(board.settings(), None).ok()?.build(Text::new(text));
    let outcome = if as_krusader.errors().next().is_some() {
        "has errors there, but none"
    } else if as_krusader.blocks != standard::blocks_of(&as_standard) {
        "gives other bytes"
    } else {
        return None;
    };
    let name = plain_text::name(&program.path);
    Some(format!(
        "{name} was read as KRUSADER source. It {outcome} as standard source; --syntax standard reads it so"
    ))
}
