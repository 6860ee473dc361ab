//! Debug information from KRUSADER's tables, and from following its last assembly.

use std::collections::HashSet;

use super::spellings::Spellings;
use crate::debug::info::{DebugInfo, Scope};
use crate::debug::lines::{LineTable, Numbering, SourceLine};
use crate::debug::names::Names;
use crate::krusader::symbols::{self, MAX_FORWARDS, Symbol, is_local};
use crate::krusader::tokens::{Operation, Source};
use crate::krusader::tracked::TrackedMachine;
use crate::machine::Span;
use crate::text::Text;

/// Returns all that is known of the last assembly on `tracked`, with the names as `text` spells them.
/// `origins` has the index in that text for each line of the source, or is empty if that is not known.
pub(in crate::session) fn debug_info(
    tracked: &TrackedMachine,
    text: &Text,
    origins: &[usize],
) -> DebugInfo {
    let spellings = Spellings::of(text);
    let mut info = DebugInfo {
        names: names(tracked, &spellings),
        scopes: scopes(tracked),
        ..Default::default()
    };
    spellings.apply_to(&mut info.scopes);
    if let Some(assembly) = &tracked.assembly {
        let code = assembly.placed_lines().map(|(_, span)| span);
        info.lines = line_table(&assembly.source, origins, code);
        info.code = assembly.code();
        info.is_complete = assembly.finished && !assembly.has_failed();
    }
    info
}

/// `code` gives the bytes of each line, as far as the source has been assembled.
pub(super) fn line_table(
    source: &Source,
    origins: &[usize],
    mut code: impl Iterator<Item = Option<Span>>,
) -> LineTable {
    let mut module = "";
    let lines = source.lines().enumerate().map(|(number, line)| {
        if line.is(Operation::MODULE) {
            module = line.label().unwrap_or(module);
        }
        let scope_of = |label| if is_local(label) { module } else { "" };
        SourceLine {
            line: origins.get(number).copied().unwrap_or(number),
            label: line.label().map(|label| [scope_of(label), label].concat()),
            code: code.next().flatten(),
            is_data: line.statement().is_some_and(|it| it.operation.is_directive()),
            listing: line.to_string(),
        }
    });
    LineTable::new(lines.collect(), Numbering::Krusader)
}

fn names(tracked: &TrackedMachine, spellings: &Spellings) -> Names {
    let in_module = |module: &str, symbol: &Symbol| Symbol {
        name: [spellings.whole(module), spellings.whole(&symbol.name)].concat(),
        value: symbol.value,
    };
    let mut own = Vec::from_iter(globals(tracked).iter().map(|global| in_module("", global)));
    let mut constants = HashSet::new();
    if let Some(assembly) = &tracked.assembly {
        for module in &assembly.modules {
            own.extend(module.locals.iter().map(|local| in_module(&module.name, local)));
        }
        let definitions = assembly.source.lines().filter(|line| line.is(Operation::CONSTANT));
        constants.extend(definitions.filter_map(|line| line.label()).map(|it| spellings.whole(it)));
    }
    Names::new(own, |name| constants.contains(name)).in_krusader()
}

fn globals(tracked: &TrackedMachine) -> Vec<Symbol> {
    match tracked.workspace() {
        Some(workspace) => symbols::globals(&tracked.machine, workspace),
        None => Vec::new(),
    }
}

/// The machine keeps only the last module's locals. The others were seen during the assembly.
pub(super) fn scopes(tracked: &TrackedMachine) -> Vec<Scope> {
    let Some(workspace) = tracked.workspace() else { return Vec::new() };
    let globals = globals(tracked);
    let last_locals = symbols::locals(&tracked.machine, workspace);
    if globals.is_empty() && last_locals.is_empty() {
        return Vec::new();
    }
    let mut scopes = vec![Scope { global: None, locals: Vec::new() }];
    scopes.extend(globals.into_iter().map(|it| Scope { global: Some(it), locals: Vec::new() }));
    for module in tracked.assembly.iter().flat_map(|assembly| &assembly.modules) {
        set_locals(&mut scopes, &module.name, module.locals.clone());
    }
    if !last_locals.is_empty() {
        set_locals(&mut scopes, last_module(tracked).unwrap_or_default(), last_locals);
    }
    scopes
}

fn set_locals(scopes: &mut [Scope], module: &str, locals: Vec<Symbol>) {
    let is_module =
        |scope: &&mut Scope| scope.global.as_ref().map_or("", |global| &global.name) == module;
    if let Some(scope) = scopes.iter_mut().find(is_module) {
        scope.locals = locals;
    }
}

/// Returns the name of the module whose locals are in the machine's table.
fn last_module(tracked: &TrackedMachine) -> Option<&str> {
    let assembly = tracked.assembly.as_ref()?;
    match assembly.modules.last() {
        Some(module) => Some(&module.name),
        None => assembly.source.lines().filter(|line| line.is(Operation::MODULE)).last()?.label(),
    }
}

/// Returns the references that a failed assembly left open.
pub(in crate::session) fn unresolved(tracked: &TrackedMachine) -> Vec<Symbol> {
    let machine = &tracked.machine;
    let (Some(workspace), Some(assembly)) = (tracked.workspace(), &tracked.assembly) else {
        return Vec::new();
    };
    if assembly.finished && !assembly.has_failed() {
        return Vec::new();
    }
    if let Some(firmware) = tracked.our_firmware() {
        let count = machine.peek(firmware.forward_count);
        return symbols::forwards(machine, workspace, count.into());
    }
    // An original ROM keeps the count elsewhere, so resolved records are recognised by name.
    let globals = symbols::globals(machine, workspace);
    let is_used = |name: &str| {
        let mut statements = assembly.source.lines().filter_map(|line| line.statement());
        statements.any(|statement| statement.argument.contains(name))
    };
    let is_defined = |name: &str| globals.iter().any(|global| global.name == name);
    let mut records = symbols::forwards(machine, workspace, MAX_FORWARDS);
    records.retain(|Symbol { name, .. }| !is_local(name) && is_used(name) && !is_defined(name));
    records
}
