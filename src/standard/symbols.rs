//! Names, the scopes that they are defined in, and finding the one that a reference means.

use foldhash::{HashMap, HashSet};

use super::limits::MAX_NESTING;
use super::names::{Name, Names};
use super::report::{Caller, Result, error};
use super::sources::Location;

/// A set of names: a scope, or a stretch of source that has local labels of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Table(u32);

const GLOBAL: Table = Table(0);

/// Symbols are numbered in the order of their definitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct SymbolId(pub u32);

/// The index of a node in the trees of all expressions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ExpressionId(pub u32);

/// The tables that a line sees.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Context {
    pub scope: Table,
    /// It holds `@cheap` labels, and ends at the next label or constant.
    cheap: Table,
    /// It holds `_local` and `.local` labels, and ends at the next ordinary label.
    routine: Table,
    /// It holds `.local` labels too, and `+` and `-`. A macro call or a directive starts a new one.
    zone: Table,
    /// The last ordinary label, after which the debugger names local ones.
    owner: Option<SymbolId>,
}

impl Context {
    #[inline]
    pub fn is_global(self) -> bool {
        self.scope == GLOBAL
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SymbolKind {
    Label,
    Constant,
    Variable,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Value {
    Number(i64),
    Expression(ExpressionId),
    /// Its definition has an error, which has been reported.
    Invalid,
}

pub(super) struct Symbol {
    pub name: Name,
    pub kind: SymbolKind,
    pub value: Value,
    pub context: Context,
    pub at: Location,
    pub caller: Caller,
    /// How many statements had made bytes before it was defined.
    pub statement: usize,
    /// For `.sizeof`: the bytes on a label's line, or those of a member.
    pub size: Option<i64>,
    /// Whether several local labels have this name, so that it means nothing outside them.
    pub is_ambiguous: bool,
    /// Whether it is a label outside zero page with no origin above it, or is made from one.
    pub is_relocatable: bool,
}

/// A use of a name.
#[derive(Clone, Debug)]
pub(super) struct Reference {
    pub name: Name,
    pub path: Path,
    pub context: Context,
}

impl Reference {
    /// Returns references to `one` and `one::two` for `one::two::name`.
    pub fn scopes(&self) -> Vec<Self> {
        let Path::Scoped { is_global, scopes } = &self.path else { return Vec::new() };
        let reference = |(index, &name)| {
            let path = Path::Scoped { is_global: *is_global, scopes: scopes[..index].into() };
            Self { name, path: if index == 0 { Path::Plain } else { path }, context: self.context }
        };
        scopes.iter().enumerate().take(MAX_NESTING).map(reference).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Path {
    Plain,
    /// `one::two::name`, or `::one::name` if `is_global`.
    Scoped {
        is_global: bool,
        scopes: Box<[Name]>,
    },
    /// `:++` or `--`, whose name is `:` or `-`. It counts labels from the one that will be `next`.
    /// In ACME, `--` is a label of its own, which is `repeated`.
    Unnamed {
        count: i32,
        next: SymbolId,
        repeated: Option<Name>,
    },
}

/// Whether a name may match a definition in another case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Case {
    Exact,
    Any,
}

#[derive(Default)]
struct Scope {
    parent: Option<Table>,
    name: Option<Name>,
    size: Option<i64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Locality {
    Ordinary,
    Cheap,
    Underscore,
    Dot,
    Unnamed,
}

#[derive(Default)]
pub(super) struct Symbols {
    pub context: Context,
    symbols: Vec<Symbol>,
    by_name: TableMap<SymbolId>,
    /// The value is `None` where several names differ only in case.
    by_lower_case: TableMap<Option<SymbolId>>,
    unnamed: HashMap<(Table, Name), Vec<SymbolId>>,
    scopes: HashMap<Table, Scope>,
    named_scopes: HashMap<(Table, Name), Table>,
    /// 64tass's tables, in which a name in another case hides an exact one further out.
    caseless: HashSet<Table>,
    table_count: u32,
    has_variables: bool,
    has_relocatable_labels: bool,
    /// For each name in lower case, whether an expression has used it so far.
    referenced: Vec<bool>,
}

/// A value for each name in each table. Most names are global, and those need no hashing.
struct TableMap<T> {
    global: Vec<Option<T>>,
    others: HashMap<(Table, Name), T>,
}

impl<T> Default for TableMap<T> {
    fn default() -> Self {
        Self { global: Vec::new(), others: HashMap::default() }
    }
}

impl<T: Copy> TableMap<T> {
    #[inline]
    fn get(&self, table: Table, name: Name) -> Option<T> {
        if table == GLOBAL {
            *self.global.get(name.index())?
        } else {
            self.others.get(&(table, name)).copied()
        }
    }

    fn insert(&mut self, table: Table, name: Name, value: T) -> Option<T> {
        if table != GLOBAL {
            return self.others.insert((table, name), value);
        }
        slot(&mut self.global, name).replace(value)
    }
}

/// Returns the item for `name`, and makes room for it if there is none.
fn slot<T: Clone + Default>(items: &mut Vec<T>, name: Name) -> &mut T {
    if items.len() <= name.index() {
        items.resize((name.index() + 1).next_power_of_two(), T::default());
    }
    &mut items[name.index()]
}

#[inline]
fn locality(text: &str) -> Locality {
    match text.as_bytes().first() {
        Some(b'@') => Locality::Cheap,
        Some(b'_') => Locality::Underscore,
        Some(b'.' | b'0'..=b'9') => Locality::Dot,
        Some(b':' | b'+' | b'-') => Locality::Unnamed,
        _ => Locality::Ordinary,
    }
}

impl std::ops::Index<SymbolId> for Symbols {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0 as usize]
    }
}

/// Defining.
impl Symbols {
    pub fn with_capacity(lines: usize) -> Self {
        Self { symbols: Vec::with_capacity(lines), ..Self::default() }
    }

    pub fn next_id(&self) -> SymbolId {
        SymbolId(self.symbols.len() as u32)
    }

    fn new_table(&mut self) -> Table {
        self.table_count += 1;
        Table(self.table_count)
    }

    /// Adds a symbol. In ca65 a constant ends the `@cheap` labels as a label does; in ACME it does not.
    pub fn define(&mut self, symbol: Symbol, ends_cheap: bool, names: &Names) -> Result<SymbolId> {
        let (id, name, context) = (self.next_id(), symbol.name, self.context);
        let locality = locality(names.text(name));
        let is_label = symbol.kind == SymbolKind::Label;
        self.has_variables |= symbol.kind == SymbolKind::Variable;
        self.has_relocatable_labels |= symbol.is_relocatable;
        let is_ordinary = matches!(locality, Locality::Ordinary | Locality::Underscore);
        if is_ordinary && ends_cheap {
            self.context.cheap = self.new_table();
        }
        if locality == Locality::Ordinary && is_label {
            self.context.routine = self.new_table();
            self.context.owner = Some(id);
        }
        let wider = if locality == Locality::Dot { context.zone } else { context.scope };
        let table = match locality {
            Locality::Unnamed => {
                let table = if names.text(name) == ":" { GLOBAL } else { context.zone };
                self.unnamed.entry((table, name)).or_default().push(id);
                self.symbols.push(symbol);
                return Ok(id);
            }
            Locality::Cheap => context.cheap,
            Locality::Dot | Locality::Underscore if symbol.kind != SymbolKind::Variable => {
                context.routine
            }
            _ => wider,
        };
        if let Some(earlier) = self.by_name.get(table, name)
            && (self[earlier].kind, symbol.kind) != (SymbolKind::Variable, SymbolKind::Variable)
        {
            let message = format!("{} is already defined", names.text(name));
            return Err(error(symbol.at, message).see(self[earlier].at, "it is first defined here"));
        }
        self.symbols.push(symbol);
        self.insert(table, id, names);
        // Some assemblers let the whole scope see such a label, so it may while it is the only one.
        if table == context.routine && table != wider && locality != Locality::Cheap {
            match self.by_name.get(wider, name) {
                Some(first) => {
                    self.symbols[first.0 as usize].is_ambiguous = true;
                    self.symbols[id.0 as usize].is_ambiguous = true;
                }
                None => self.insert(wider, id, names),
            }
        }
        Ok(id)
    }

    fn insert(&mut self, table: Table, id: SymbolId, names: &Names) {
        let name = self[id].name;
        let replaced = self.by_name.insert(table, name, id);
        // A variable that is set again is still the only one of its spelling.
        let is_single = match self.by_lower_case.get(table, names.lower_case(name)) {
            Some(single) => replaced.is_some() && single == replaced,
            None => true,
        };
        self.by_lower_case.insert(table, names.lower_case(name), is_single.then_some(id));
    }

    pub fn set_size(&mut self, id: SymbolId, size: i64) {
        self.symbols[id.0 as usize].size = Some(size);
    }

    /// Starts a zone, which has `.local` labels of its own.
    pub fn start_zone(&mut self) {
        (self.context.zone, self.context.routine) = (self.new_table(), self.new_table());
    }

    /// Starts a zone that has `@cheap` labels of its own too.
    pub fn start_locals(&mut self) {
        self.context.cheap = self.new_table();
        self.start_zone();
    }

    /// Starts a scope inside the present one. Returns the context to go back to.
    pub fn start_scope(&mut self, name: Option<Name>, names: &Names) -> Context {
        let (outer, scope) = (self.context, self.new_table());
        self.scopes.insert(scope, Scope { parent: Some(outer.scope), name, size: None });
        if let Some(name) = name {
            self.named_scopes.insert((outer.scope, name), scope);
            self.named_scopes.entry((outer.scope, names.lower_case(name))).or_insert(scope);
        }
        self.context.scope = scope;
        self.start_locals();
        outer
    }

    pub fn ignore_case_in_scope(&mut self) {
        self.caseless.insert(self.context.scope);
    }

    pub fn ignore_case_in_routine(&mut self) {
        self.caseless.insert(self.context.routine);
    }

    pub fn end_scope(&mut self, outer: Context, size: i64) {
        self.scopes.entry(self.context.scope).or_default().size = Some(size);
        self.context = outer;
    }

    #[inline]
    pub fn note_use(&mut self, name: Name, names: &Names) {
        *slot(&mut self.referenced, names.lower_case(name)) = true;
    }

    pub fn note_reference(&mut self, reference: &Reference, names: &Names) {
        self.note_use(reference.name, names);
        if let Path::Scoped { scopes, .. } = &reference.path {
            for &scope in scopes {
                self.note_use(scope, names);
            }
        }
    }
}

/// Finding.
impl Symbols {
    pub fn all(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        (0..).map(SymbolId).zip(&self.symbols)
    }

    pub fn is_referenced(&self, name: Name, names: &Names) -> bool {
        self.referenced.get(names.lower_case(name).index()) == Some(&true)
    }

    /// Whether this line is in one of ca65's scopes, and `symbol` is in a scope around that.
    pub fn is_outside_ca65_scope(&self, symbol: SymbolId) -> bool {
        let scope = self.context.scope;
        !self.caseless.contains(&scope)
            && self.outwards(scope).skip(1).any(|outer| outer == self[symbol].context.scope)
    }

    pub fn has_variables(&self) -> bool {
        self.has_variables
    }

    pub fn has_relocatable_labels(&self) -> bool {
        self.has_relocatable_labels
    }

    pub fn global_reference_to(&self, name: Name) -> Reference {
        Reference { name, path: Path::Plain, context: Context::default() }
    }

    pub fn reference_to(&self, name: Name) -> Reference {
        Reference { name, path: Path::Plain, context: self.context }
    }

    /// Returns the symbol that `name` means on this line, if that is a number and no later
    /// definition can hide it. This is by far the commonest case.
    #[inline]
    pub fn find_final(&self, name: Name, names: &Names) -> Option<SymbolId> {
        let found = self.by_name.get(GLOBAL, name)?;
        let is_final = self.context.is_global()
            && matches!(self[found].value, Value::Number(_))
            && locality(names.text(name)) == Locality::Ordinary;
        is_final.then_some(found)
    }

    /// Returns the symbol that `reference` means among those that are defined so far.
    pub fn find(&self, reference: &Reference, case: Case, names: &Names) -> Option<SymbolId> {
        let name = reference.name;
        if reference.context.is_global()
            && matches!(reference.path, Path::Plain)
            && locality(names.text(name)) == Locality::Ordinary
            && let Some(found) = self.by_name.get(GLOBAL, name)
        {
            return Some(found);
        }
        if let Path::Unnamed { count, next, repeated } = reference.path {
            let table = if names.text(name) == ":" { GLOBAL } else { reference.context.zone };
            return match repeated.filter(|&it| self.unnamed.contains_key(&(table, it))) {
                Some(repeated) => self.find_unnamed(table, repeated, count.signum(), next),
                None => self.find_unnamed(table, name, count, next),
            };
        }
        let lower_case = names.lower_case(name);
        let in_any_case = |table| self.by_lower_case.get(table, lower_case)?;
        let exact = self.search(reference, names, |table| match self.by_name.get(table, name) {
            None if self.caseless.contains(&table) => in_any_case(table),
            found => found,
        });
        if exact.is_some() || case == Case::Exact {
            return exact;
        }
        self.search(reference, names, in_any_case)
    }

    fn find_unnamed(
        &self,
        table: Table,
        name: Name,
        count: i32,
        next: SymbolId,
    ) -> Option<SymbolId> {
        let labels = self.unnamed.get(&(table, name))?;
        let first_after = labels.partition_point(|&label| label < next);
        let offset = if count > 0 { count - 1 } else { count };
        labels.get(first_after.checked_add_signed(offset as isize)?).copied()
    }

    /// Tries `look_in` on each table that `reference` sees, innermost first.
    fn search(
        &self,
        reference: &Reference,
        names: &Names,
        look_in: impl Fn(Table) -> Option<SymbolId>,
    ) -> Option<SymbolId> {
        let context = reference.context;
        let only_one = |table| look_in(table).filter(|&id| !self[id].is_ambiguous);
        if let Path::Scoped { is_global, scopes } = &reference.path {
            return only_one(self.find_scope(*is_global, scopes, context, names)?);
        }
        match locality(names.text(reference.name)) {
            Locality::Cheap => look_in(context.cheap),
            Locality::Dot => look_in(context.routine).or_else(|| only_one(context.zone)),
            Locality::Underscore => {
                look_in(context.routine).or_else(|| self.outwards(context.scope).find_map(only_one))
            }
            Locality::Ordinary | Locality::Unnamed => {
                self.outwards(context.scope).find_map(look_in)
            }
        }
    }

    fn outwards(&self, scope: Table) -> impl Iterator<Item = Table> {
        std::iter::successors(Some(scope), |&scope| {
            if scope == GLOBAL { None } else { self.scopes.get(&scope)?.parent }
        })
    }

    fn find_scope(
        &self,
        is_global: bool,
        path: &[Name],
        context: Context,
        names: &Names,
    ) -> Option<Table> {
        let child = |parent, name| {
            let found = self.named_scopes.get(&(parent, name));
            found.or_else(|| self.named_scopes.get(&(parent, names.lower_case(name)))).copied()
        };
        let follow = |start| path.iter().try_fold(start, |scope, &name| child(scope, name));
        self.outwards(if is_global { GLOBAL } else { context.scope }).find_map(follow)
    }

    /// Returns the size of the structure, the scope, the member or the label that `reference` means.
    pub fn size_of(&self, reference: &Reference, names: &Names) -> Option<i64> {
        let (is_global, mut path) = match &reference.path {
            Path::Scoped { is_global, scopes } => (*is_global, scopes.to_vec()),
            _ => (false, Vec::new()),
        };
        path.push(reference.name);
        match self.find_scope(is_global, &path, reference.context, names) {
            Some(scope) => self.scopes.get(&scope)?.size,
            None => self[self.find(reference, Case::Any, names)?].size,
        }
    }

    /// Returns the names of the scopes around a symbol, outermost first. It is `None` if one of
    /// them has no name, as that of a macro call has not.
    pub fn scope_names(&self, symbol: &Symbol) -> Option<Vec<Name>> {
        let scopes = self.outwards(symbol.context.scope).filter_map(|it| self.scopes.get(&it));
        let inner = scopes.filter(|scope| scope.parent.is_some());
        let mut path = inner.map(|scope| scope.name).collect::<Option<Vec<Name>>>()?;
        path.reverse();
        Some(path)
    }

    /// Returns the label that a local label belongs to.
    pub fn owner_of(&self, symbol: &Symbol, names: &Names) -> Option<SymbolId> {
        let is_local = match locality(names.text(symbol.name)) {
            Locality::Ordinary => false,
            Locality::Underscore => symbol.is_ambiguous,
            _ => true,
        };
        symbol.context.owner.filter(|_| is_local)
    }
}
