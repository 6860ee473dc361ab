//! Debug information from KRUSADER's tables, and from following its last assembly.

use std::collections::HashSet;
use std::sync::Arc;

use crate::debug::info::{DebugInfo, Scope};
use crate::debug::lines::{LineTable, SourceLine};
use crate::debug::names::Names;
use crate::firmware::{basic, monitor_labels};
use crate::krusader::symbols::{self, MAX_FORWARDS, Symbol, is_local};
use crate::krusader::tokens::{Operation, Source};
use crate::krusader::tracked::TrackedMachine;
use crate::machine::Span;

/// Where the lines of a source came from.
#[derive(Default)]
pub(in crate::session) struct Origins<'a> {
    pub file: Option<Arc<str>>,
    /// The index in the text for each line of the source. It is empty if that is not known.
    pub lines: &'a [usize],
}

/// Returns all that is known of the last assembly on `tracked`. `labels` come from label files.
pub(in crate::session) fn debug_info(
    tracked: &TrackedMachine,
    origins: &Origins,
    labels: &[Symbol],
) -> DebugInfo {
    let mut info =
        DebugInfo { names: names(tracked, labels), scopes: scopes(tracked), ..Default::default() };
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
    origins: &Origins,
    mut code: impl Iterator<Item = Option<Span>>,
) -> LineTable {
    let mut module = "";
    let lines = source.lines().enumerate().map(|(number, line)| {
        if line.is(Operation::MODULE) {
            module = line.label().unwrap_or(module);
        }
        let scope_of = |label| if is_local(label) { module } else { "" };
        SourceLine {
            file: origins.file.clone(),
            line: origins.lines.get(number).copied().unwrap_or(number),
            label: line.label().map(|label| [scope_of(label), label].concat()),
            code: code.next().flatten(),
            is_data: line.statement().is_some_and(|it| it.operation.is_directive()),
            listing: line.to_string(),
        }
    });
    lines.collect()
}

fn names(tracked: &TrackedMachine, labels: &[Symbol]) -> Names {
    let mut own = globals(tracked);
    let mut constants = HashSet::new();
    if let Some(assembly) = &tracked.assembly {
        for module in &assembly.modules {
            let qualified =
                |it: &Symbol| Symbol { name: [&*module.name, &it.name].concat(), value: it.value };
            own.extend(module.locals.iter().map(qualified));
        }
        let definitions = assembly.source.lines().filter(|line| line.is(Operation::CONSTANT));
        constants.extend(definitions.filter_map(|line| line.label()));
    }
    own.extend_from_slice(labels);

    let machine = &tracked.machine;
    let krusader = tracked.our_firmware().into_iter().flat_map(|firmware| firmware.labels());
    let firmware =
        monitor_labels(machine).into_iter().chain(krusader).chain(basic::labels(machine));
    let firmware = firmware.map(|(name, value)| Symbol { name: name.to_owned(), value });
    Names::new(own, |name| constants.contains(name), firmware.collect())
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
