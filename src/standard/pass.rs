//! The state of one pass over the source, which every directive works on.

use foldhash::{HashMap, HashSet};

use super::deferred::{Check, Deferred, Field, GuessKey, Width};
use super::encoding::InstructionSet;
use super::expansion::conditions::Conditions;
use super::expansion::input::{Bindings, Frame, Input, Lines, Purpose};
use super::expansion::macros::Macros;
use super::expression::{Expression, Expressions, Failure, Node};
pub(crate) use super::layout::StatementKind;
use super::layout::{Bases, Content, Emitted, Layout, Origin, Position};
use super::names::{Name, Names};
use super::report::{Message, Report, Result};
use super::settings::{Dialect, Settings};
use super::sources::{FileId, Location, Sources};
use super::symbols::{Context, ExpressionId, Symbol, SymbolId, SymbolKind, Symbols, Value};
use super::weak::WeakConstants;

const MAX_RESERVED_LINES: usize = 1 << 18;

/// What a pass takes for granted because the last one found it. Most sources need none of it, and
/// so only one pass.
#[derive(Clone, Default)]
pub(super) struct Assumptions {
    pub dialect: Dialect,
    pub bases: Bases,
    pub values: HashMap<GuessKey, i64>,
    pub exact_names: HashSet<Name>,
    /// The names that are given several values with `:=`, which is 64tass's way to set a variable.
    pub variables: HashSet<Name>,
    /// 64tass leaves out a `.proc` unless something uses it.
    pub unused_procedures: HashSet<Location>,
    /// The weak constants whose names have another definition below them.
    pub overridden: HashSet<Location>,
    /// The origins that turn out to say where code runs, and not where it is loaded.
    pub run_origins: HashSet<Location>,
    /// Whether the source has a name `a`, which every assembler but ca65 allows.
    pub defines_a: bool,
}

/// A scope, a structure or an enumeration that has not been closed yet.
pub(super) struct OpenScope {
    pub kind: ScopeKind,
    pub at: Location,
    /// It is `None` if the names inside belong to the scope around.
    pub outer: Option<Context>,
    /// The address or the offset at which it starts.
    pub start: i64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ScopeKind {
    Code,
    Enumeration { next: i64 },
    Structure { is_union: bool, size: i64 },
}

pub(super) struct Pass<'a, 's> {
    pub names: &'a mut Names,
    pub sources: &'a mut Sources<'s>,
    pub assumptions: &'a mut Assumptions,
    /// Whether the assumptions have grown, so that another pass is needed.
    pub has_learned: bool,
    pub omits_debug_info: bool,
    pub settings: Settings,
    pub input: Input,
    pub conditions: Conditions,
    pub macros: Macros,
    pub symbols: Symbols,
    pub open_scopes: Vec<OpenScope>,
    /// The labels of 64tass's procedures.
    pub procedures: Vec<SymbolId>,
    /// The constants that are written with leading zeros, which makes them absolute in ACME.
    pub wide_names: HashSet<Name>,
    pub weak: WeakConstants,
    /// Each `.org` since the last `.reloc`.
    pub origins: Vec<Origin>,
    pub expressions: Expressions,
    pub layout: Layout,
    pub deferred: Deferred,
    pub report: Report,
    pub emitted: Vec<Emitted>,
    /// Each use of a macro or an include, and what it leads to.
    pub links: Vec<(Location, Location)>,
    pub start: Option<ExpressionId>,
    pub first_65c02_instruction: Option<Location>,
    /// The word and the address of the statement that is being assembled.
    pub statement_at: Location,
    pub statement_address: i64,
}

impl<'a, 's> Pass<'a, 's> {
    pub fn new(
        names: &'a mut Names,
        sources: &'a mut Sources<'s>,
        assumptions: &'a mut Assumptions,
        set: InstructionSet,
        omits_debug_info: bool,
    ) -> Self {
        // Room that is never used costs nothing, and growing a list copies it to fresh memory.
        let lines = (sources.file(FileId::ROOT).line_count() as usize).min(MAX_RESERVED_LINES);
        let (mut input, mut expressions) = (Input::default(), Expressions::with_capacity(lines));
        let mut deferred = Deferred::default();
        deferred.fields.reserve(lines);
        input.splits_at_braces = assumptions.dialect == Dialect::Acme;
        input.lexer.has_escapes = assumptions.dialect == Dialect::Acme;
        expressions.exact_names = assumptions.exact_names.clone();
        Self {
            settings: Settings::new(assumptions.dialect, set),
            layout: Layout::new(assumptions.bases.clone()),
            names,
            sources,
            assumptions,
            input,
            expressions,
            has_learned: false,
            omits_debug_info,
            conditions: Conditions::default(),
            macros: Macros::default(),
            symbols: Symbols::with_capacity(lines),
            open_scopes: Vec::new(),
            procedures: Vec::new(),
            wide_names: HashSet::default(),
            weak: WeakConstants::default(),
            origins: Vec::new(),
            deferred,
            report: Report::default(),
            emitted: Vec::with_capacity(lines),
            links: Vec::new(),
            start: None,
            first_65c02_instruction: None,
            statement_at: Location::default(),
            statement_address: 0,
        }
    }

    pub fn add_message(&mut self, message: Box<Message>) {
        self.report.add(message, self.input.caller());
    }

    /// Notes evidence of the assembler that the source is for. The first such evidence ends the
    /// pass, as it changes how the lines above are read.
    pub fn note_dialect(&mut self, dialect: Dialect) {
        if self.settings.dialect == Dialect::Common {
            (self.assumptions.dialect, self.has_learned) = (dialect, true);
            while self.input.pop().is_some() {}
        }
    }

    /// Returns the value of an expression as far as the lines so far define it.
    pub fn value(&mut self, tree: ExpressionId) -> std::result::Result<i64, Failure> {
        self.expressions.value(tree, &self.symbols, self.names)
    }

    /// Whether ca65 would leave the value of an expression to its linker.
    pub fn is_relocatable(&self, tree: ExpressionId) -> bool {
        self.symbols.has_relocatable_labels()
            && self.expressions.is_relocatable(tree, &self.symbols, self.names)
    }

    /// A wrong guess leads to another pass, and a value that never comes is reported at the end.
    pub fn value_or_guess(&mut self, tree: ExpressionId) -> i64 {
        self.value(tree).unwrap_or_else(|_| {
            let (at, caller) = (self.expressions.location(tree), self.input.caller());
            self.deferred.guess(tree, at, caller, &self.assumptions.values)
        })
    }

    pub fn defer_check(&mut self, check: Check) {
        if !matches!(check, Check::Reading(it) | Check::Truth(it) if it.other_reading.is_none()) {
            self.deferred.checks.push((check, self.input.caller()));
        }
    }

    /// Returns the value of an expression if no later line can change it, or want to see it again.
    fn final_value(&mut self, value: Expression) -> Option<i64> {
        match self.expressions.node(value.tree) {
            _ if value.other_reading.is_some() => None,
            Node::Number(number) => Some(number),
            // The debug information says which names the bytes came from.
            _ if self.omits_debug_info && value.is_bound => self.value(value.tree).ok(),
            _ => None,
        }
    }

    /// Stores `value` at `position`: at once if it is final, or else when all names are defined.
    pub fn defer_field(&mut self, position: Position, width: Width, value: Expression) {
        if let Some(statement) = self.emitted.last_mut() {
            statement.has_words |= width == Width::Word;
        }
        if let Some(number) = self.final_value(value)
            && width.holds(number)
        {
            return width.write(number, self.layout.bytes_at(position));
        }
        let (statement, caller) = (self.emitted.len() as u32 - 1, self.input.caller());
        let is_range_forced = self.settings.forces_range;
        self.deferred.fields.push(Field {
            position,
            width,
            value,
            statement,
            is_range_forced,
            caller,
        });
    }

    pub fn define(
        &mut self,
        name: Name,
        at: Location,
        kind: SymbolKind,
        value: Value,
    ) -> Result<SymbolId> {
        if self.names.is(name, "a") && !self.assumptions.defines_a {
            (self.assumptions.defines_a, self.has_learned) = (true, true);
        }
        if let Some(weak) = self.weak.replaced_by(name, &self.symbols, self.names) {
            self.has_learned |= self.assumptions.overridden.insert(weak);
        }
        let is_relocatable = match value {
            Value::Expression(tree) => self.is_relocatable(tree),
            _ => kind == SymbolKind::Label && self.layout.is_relocatable(),
        };
        let symbol = Symbol {
            name,
            kind,
            value,
            at,
            context: self.symbols.context,
            caller: self.input.caller(),
            statement: self.emitted.len(),
            size: None,
            is_ambiguous: false,
            is_relocatable,
        };
        let ends_cheap = kind == SymbolKind::Label || self.settings.dialect != Dialect::Acme;
        self.symbols.define(symbol, ends_cheap, self.names)
    }

    /// Adds `count` copies of `byte` to the present statement. Returns the position of the first.
    pub fn emit(
        &mut self,
        count: usize,
        byte: u8,
        content: Content,
        kind: StatementKind,
    ) -> Result<Position> {
        let (at, run_address) = (self.statement_at, self.layout.here());
        let size = count as u32;
        let position = self.layout.fill(count, byte, content, (at, self.input.caller()))?;
        match self.emitted.last_mut() {
            _ if count == 0 => {}
            Some(last) if run_address != self.statement_address => last.size += size,
            _ => {
                self.forget_last_statement();
                let frame = self.input.top();
                let credited = frame.and_then(|frame| frame.expansion).unwrap_or(at);
                let root_line = frame.and_then(|frame| frame.root_line).unwrap_or(at.line);
                self.emitted.push(Emitted {
                    kind,
                    at,
                    credited,
                    root_line,
                    position,
                    run_address: run_address as u16,
                    size,
                    has_words: false,
                });
            }
        }
        Ok(position)
    }

    /// Without debug information, a statement is needed only for the errors in its deferred fields,
    /// or as the first instruction of its block, which may be the entry point.
    fn forget_last_statement(&mut self) {
        let [.., earlier, last] = &self.emitted[..] else { return };
        let has_field = |field: &Field| field.statement as usize == self.emitted.len() - 1;
        let may_be_entry_point = last.kind == StatementKind::Instruction
            && (earlier.kind != last.kind || earlier.position.block() != last.position.block());
        if self.omits_debug_info
            && !may_be_entry_point
            && !self.deferred.fields.last().is_some_and(has_field)
        {
            self.emitted.pop();
        }
    }

    /// Goes on with `lines`, for the statement that is being assembled.
    pub fn enter(&mut self, lines: Lines, purpose: Purpose, bindings: Bindings) -> Result {
        let (at, top) = (self.statement_at, self.input.top());
        let (mut caller, mut expansion, mut root_line) =
            (self.input.caller(), top.and_then(|it| it.expansion), top.and_then(|it| it.root_line));
        let description = match purpose {
            Purpose::File => Some("it is included from here"),
            Purpose::Macro(_) => Some("it is in a macro that is called here"),
            Purpose::Count(_) | Purpose::Loop { .. } => Some("it is repeated here"),
            Purpose::Branch | Purpose::Zone(_) | Purpose::RunAt | Purpose::Inverted(_) => None,
        };
        if let Some(description) = description.filter(|_| top.is_some()) {
            caller = self.report.add_call(at, description, caller);
            root_line = root_line.or(Some(at.line));
            expansion = expansion.or(Some(at).filter(|_| !matches!(purpose, Purpose::File)));
        }
        let condition_depth = self.conditions.depth();
        self.input.push(
            Frame { lines, purpose, bindings, caller, condition_depth, expansion, root_line },
            at,
        )
    }
}
