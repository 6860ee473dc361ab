//! 64tass's weak constants, which give way to any other definition of their names.

use foldhash::HashSet;

use super::names::{Name, Names};
use super::sources::Location;
use super::symbols::{Case, Symbol, Symbols};

#[derive(Default)]
pub(super) struct WeakConstants {
    /// How many `.weak` blocks are open.
    depth: usize,
    defined_at: HashSet<Location>,
}

impl WeakConstants {
    pub fn open(&mut self) {
        self.depth += 1;
    }

    pub fn close(&mut self) -> Option<()> {
        self.depth = self.depth.checked_sub(1)?;
        Some(())
    }

    /// Whether the constant at `at` is weak and is to be left out. The last pass has found that
    /// those in `overridden` are replaced further down.
    pub fn yields(
        &mut self,
        name: Name,
        at: Location,
        symbols: &Symbols,
        names: &Names,
        overridden: &HashSet<Location>,
    ) -> bool {
        if self.depth == 0 {
            return false;
        }
        self.defined_at.insert(at);
        let is_strong = |earlier: &Symbol| !self.defined_at.contains(&earlier.at);
        overridden.contains(&at) || in_this_scope(name, symbols, names).is_some_and(is_strong)
    }

    /// Returns where the weak constant is that a definition of `name` on this line replaces.
    pub fn replaced_by(&self, name: Name, symbols: &Symbols, names: &Names) -> Option<Location> {
        if self.depth > 0 || self.defined_at.is_empty() {
            return None;
        }
        let at = in_this_scope(name, symbols, names)?.at;
        self.defined_at.contains(&at).then_some(at)
    }
}

fn in_this_scope<'a>(name: Name, symbols: &'a Symbols, names: &Names) -> Option<&'a Symbol> {
    let symbol = &symbols[symbols.find(&symbols.reference_to(name), Case::Any, names)?];
    (symbol.context.scope == symbols.context.scope).then_some(symbol)
}
