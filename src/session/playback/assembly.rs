//! Has KRUSADER assemble its source when a macro needs a name from it.

use crate::debug::names::Names;
use crate::krusader::symbols::Symbol;
use crate::machine::Address;
use crate::machine::cpu::BRK;
use crate::macros::failure::Cause;
use crate::macros::{Entry, Place, Step};
use crate::session::action::Action;
use crate::session::board::Board;
use crate::session::debugger::Debugger;
use crate::session::documents::Documents;
use crate::session::language::LanguageId;
use crate::session::open_document::CodeState;

const ASSEMBLE: &str = "A\r";

/// Returns the actions that assemble the source, if the steps of `setup` need that. It comes before
/// the first of them, because the assembler would overwrite what they set up.
pub(super) fn actions_before(
    setup: &[Entry],
    board: &Board,
    documents: &Documents,
    debugger: &Debugger,
) -> Result<Vec<Action>, Cause> {
    let document = documents.active();
    let is_assembled =
        documents.code_state(board) == CodeState::Current && debugger.info().is_complete;
    let could_assemble = documents.active_language() == LanguageId::Krusader
        && !document.text().is_blank()
        && board.tracked().build.is_some()
        && debugger.external_program().is_none();
    let (Some(first), Some(last)) = (setup.first(), setup.last()) else { return Ok(Vec::new()) };
    let is_typing = matches!(first.step, Step::Keys(_));
    let may_type_for_routine =
        matches!(last.step, Step::Call { .. }) && board.tracked().is_at_prompt();
    if is_assembled || !could_assemble || is_typing && !may_type_for_routine {
        return Ok(Vec::new());
    }

    let assembles =
        |it: &Entry| matches!(&it.step, Step::Keys(keys) if keys == ASSEMBLE.as_bytes());
    let before_own_assembly = setup.iter().take_while(|entry| !assembles(entry));
    let places = before_own_assembly.flat_map(|entry| entry.step.places());
    let names = Vec::from_iter(places.filter_map(Place::name));
    if !defines_any(&names, documents, debugger) && !calls_empty_memory(&first.step, board) {
        return Ok(Vec::new());
    }

    let builder = documents.builder(board);
    let build = builder.map_err(|it| Cause::Other(it.to_string()))?.build(document.text().clone());
    match build.errors().next() {
        // The keys may be about to correct it.
        Some(_) if is_typing => Ok(Vec::new()),
        Some(error) => {
            let error = error.clone().in_file(document.contents().name_or_default());
            Err(Cause::Other(format!("the source does not assemble: {}", error.without_severity())))
        }
        None if board.tracked().is_at_prompt() => Ok(vec![Action::Type(ASSEMBLE.to_owned())]),
        None => Ok(vec![Action::StartKrusader, Action::Type(ASSEMBLE.to_owned())]),
    }
}

/// Whether the source defines one of `names`, which no label file does.
fn defines_any(names: &[&str], documents: &Documents, debugger: &Debugger) -> bool {
    if names.is_empty() {
        return false;
    }
    let document = documents.active();
    let lines = document.language().lines(document.text());
    let labels = lines.all().iter().filter_map(|line| line.label.clone());
    let symbols = labels.map(|name| Symbol { name, value: Address(0) }).collect();
    let in_source = Names::new(symbols, |_| false).in_krusader();
    let in_files = Names::new(debugger.labels_from_files().to_vec(), |_| false);
    // `ADD+0` is hex to a table that has no such label.
    let has = |table: &Names, name| table.resolve(name) != Names::default().resolve(name);
    names.iter().any(|name| has(&in_source, name) && !has(&in_files, name))
}

fn calls_empty_memory(step: &Step, board: &Board) -> bool {
    let Step::Call { routine, .. } = step else { return false };
    routine.literal().is_some_and(|address| board.machine().peek(address) == BRK)
}
