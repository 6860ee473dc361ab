//! The code and the symbols as a person wants to see them: from the machine's tables, and from tracking.

use crate::formats::Block;
use crate::krusader::symbols::{self, MAX_FORWARDS, Symbol};
use crate::krusader::tokens::{Operation, Source};
use crate::krusader::tracked::TrackedMachine;

/// A global and, if it names a module, that module's locals.
pub(crate) struct Scope {
    /// The lines before the first module have no global.
    pub global: Option<Symbol>,
    pub locals: Vec<Symbol>,
}

/// Returns the code of the last assembly, as memory holds it now. A failed one has none.
pub(super) fn assembled_code(tracked: &TrackedMachine) -> Vec<Block> {
    let spans = match &tracked.assembly {
        Some(assembly) if !assembly.has_failed() => assembly.code(),
        _ => Vec::new(),
    };
    spans.into_iter().map(|it| Block::new(it.first, tracked.machine.peek_span(it))).collect()
}

pub(super) fn globals(tracked: &TrackedMachine) -> Vec<Symbol> {
    match tracked.workspace() {
        Some(workspace) => symbols::globals(&tracked.machine, workspace),
        None => Vec::new(),
    }
}

/// The machine keeps only the last module's locals. The others were seen during the assembly.
pub(super) fn scopes(tracked: &TrackedMachine, source: &Source) -> Vec<Scope> {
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
        set_locals(&mut scopes, last_module(tracked, source).unwrap_or_default(), last_locals);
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
fn last_module<'a>(tracked: &'a TrackedMachine, source: &'a Source) -> Option<&'a str> {
    match &tracked.assembly {
        Some(assembly) if !assembly.addresses.is_empty() => Some(&assembly.modules.last()?.name),
        _ => source.lines().filter(|line| line.is(Operation::MODULE)).last()?.label(),
    }
}

/// Returns the references that a failed assembly left open.
pub(super) fn unresolved(tracked: &TrackedMachine) -> Vec<Symbol> {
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
    // An original keeps its count elsewhere, so settled records are told by their names.
    let globals = symbols::globals(machine, workspace);
    let is_used = |name: &str| {
        let mut statements = assembly.source.lines().filter_map(|line| line.statement());
        statements.any(|statement| statement.argument.contains(name))
    };
    let is_defined = |name: &str| globals.iter().any(|global| global.name == name);
    let mut records = symbols::forwards(machine, workspace, MAX_FORWARDS);
    records.retain(|Symbol { name, .. }| {
        !symbols::is_local(name) && is_used(name) && !is_defined(name)
    });
    records
}
