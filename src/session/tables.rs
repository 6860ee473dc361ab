//! The symbols as a person wants to see them: from the machine's tables, and from watching.

use super::Session;
use crate::krusader::symbols::{self, MOST_FORWARDS, Symbol};
use crate::krusader::tokens::Operation;

/// A global and, if it names a module, that module's locals.
pub(crate) struct Scope {
    /// `None` for the lines before the first module.
    pub global: Option<Symbol>,
    pub locals: Vec<Symbol>,
}

impl Session {
    pub(crate) fn globals(&self) -> Vec<Symbol> {
        self.watched.workspace().map(|it| symbols::globals(self.machine(), it)).unwrap_or_default()
    }

    /// The machine keeps only the last module's locals. The others were seen during the assembly.
    pub(crate) fn scopes(&self) -> Vec<Scope> {
        let Some(workspace) = self.watched.workspace() else { return Vec::new() };
        let globals = self.globals().into_iter().map(Some);
        let mut scopes: Vec<Scope> = [None]
            .into_iter()
            .chain(globals)
            .map(|global| Scope { global, locals: Vec::new() })
            .collect();
        let in_table = symbols::locals(self.machine(), workspace);
        if scopes.len() == 1 && in_table.is_empty() {
            return Vec::new();
        }
        let mut give = |module: &str, locals: &[Symbol]| {
            if let Some(scope) =
                scopes.iter_mut().find(|it| it.global.as_ref().map_or("", |it| &it.name) == module)
            {
                scope.locals = locals.to_vec();
            }
        };
        let modules = self.assembly().map(|it| &it.modules[..]).unwrap_or_default();
        modules.iter().for_each(|module| give(&module.name, &module.locals));
        if !in_table.is_empty() {
            let last_in_source =
                || self.source().lines().filter(|it| it.is(Operation::MODULE)).last()?.label();
            let is_watched = self.assembly().is_some_and(|it| !it.addresses.is_empty());
            let last = if is_watched {
                modules.last().map(|it| it.name.as_str())
            } else {
                last_in_source()
            };
            give(last.unwrap_or_default(), &in_table);
        }
        scopes
    }

    /// The references that a failed assembly left open.
    pub(crate) fn unresolved(&self) -> Vec<Symbol> {
        let (machine, Some(workspace), Some(assembly)) =
            (self.machine(), self.watched.workspace(), self.assembly())
        else {
            return Vec::new();
        };
        if assembly.finished && !assembly.has_failed() {
            return Vec::new();
        }
        if let Some(firmware) = self.watched.our_firmware() {
            return symbols::forwards(
                machine,
                workspace,
                machine.peek(firmware.forward_count).into(),
            );
        }
        // An original keeps its count elsewhere, so settled records are told by their names.
        let defined =
            [symbols::globals(machine, workspace), symbols::locals(machine, workspace)].concat();
        let mut records = symbols::forwards(machine, workspace, MOST_FORWARDS);
        records.retain(|record| {
            let is_used = assembly
                .source
                .lines()
                .filter_map(|it| it.statement())
                .any(|it| it.argument.contains(&record.name));
            is_used
                && !symbols::is_local(&record.name)
                && defined.iter().all(|it| it.name != record.name)
        });
        records
    }
}
