//! Expressions as trees, and their values.

use foldhash::HashSet;

use super::limits::MAX_EVALUATION_DEPTH;
use super::names::{Name, Names, StringId};
use super::operators::{Binary, Unary};
use super::sources::Location;
use super::symbols::{Case, ExpressionId, Path, Reference, SymbolId, SymbolKind, Symbols, Value};

#[derive(Clone, Copy, Debug)]
pub(super) struct Expression {
    pub tree: ExpressionId,
    /// What other assemblers make of the same text, and advice for when that is another value.
    pub other_reading: Option<(ExpressionId, Advice)>,
    /// Whether it is written with leading zeros, as `$0030` is.
    pub is_wide: bool,
    /// Whether each name in it is a [`Node::Symbol`].
    pub is_bound: bool,
}

/// How to write an expression so that every assembler reads it alike.
#[derive(Clone, Copy, Debug, strum::Display)]
pub(super) enum Advice {
    #[strum(to_string = "add brackets to say which you mean")]
    Brackets,
    #[strum(to_string = "add brackets to say which you mean, and divide no negative number")]
    Division,
    #[strum(to_string = "add brackets to say which you mean, and give && and || only 0 or 1")]
    Logic,
    #[strum(to_string = "^ is a power in ACME and an exclusive or here; write xor or <<")]
    Caret,
    #[strum(to_string = "! inverts the bits in ACME and is a logical not here; write not")]
    Bang,
    #[strum(to_string = "a leading 0 makes a number octal in DASM; leave it out, or write hex")]
    Octal,
    #[strum(to_string = "in ca65, * moves on with each item of a list; use a label instead")]
    Star,
}

impl From<ExpressionId> for Expression {
    fn from(tree: ExpressionId) -> Self {
        Self { tree, other_reading: None, is_wide: false, is_bound: false }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Number(i64),
    /// A string, and its value if it is a single character.
    String(StringId, Option<u8>),
    /// A name, which means what is defined by the end of the source. It holds a reference's index.
    Name(u32),
    SizeOf(u32),
    /// A name whose symbol no later line can change: a variable as it is on this line, or a global.
    Symbol(SymbolId),
    Unary(Unary, ExpressionId),
    Binary(Binary, ExpressionId, ExpressionId),
}

/// Why an expression has no value. Each holds the part that is at fault.
#[derive(Clone, Copy, Debug)]
pub(super) enum Failure {
    Undefined(ExpressionId),
    Circular(ExpressionId),
    Invalid(ExpressionId, &'static str),
    /// It uses a name whose definition has an error of its own.
    AlreadyReported,
}

#[derive(Clone, Copy, Default)]
enum Cached {
    #[default]
    Nothing,
    InProgress,
    Result(Result<i64, Failure>),
}

#[derive(Default)]
pub(super) struct Expressions {
    nodes: Vec<(Node, Location)>,
    references: Vec<Reference>,
    /// The value of each symbol that is defined by an expression.
    cache: Vec<Cached>,
    /// Whether every symbol has been defined, so that a failure is for good.
    is_complete: bool,
    /// The references that were matched in another case while the source was still being read.
    early_matches: HashSet<u32>,
    /// The names that must wait for a definition in their exact case, which comes later.
    pub exact_names: HashSet<Name>,
}

impl Expressions {
    pub fn with_capacity(lines: usize) -> Self {
        let (nodes, references) = (Vec::with_capacity(2 * lines), Vec::with_capacity(lines));
        Self { nodes, references, ..Self::default() }
    }
    #[inline]
    pub fn add(&mut self, node: Node, at: Location) -> ExpressionId {
        self.nodes.push((node, at));
        ExpressionId(self.nodes.len() as u32 - 1)
    }

    pub fn add_reference(&mut self, reference: Reference) -> u32 {
        self.references.push(reference);
        self.references.len() as u32 - 1
    }

    /// Returns the node for a use of a variable, which holds unless the exact name is defined later.
    pub fn variable_in_other_case(&mut self, symbol: SymbolId, reference: Reference) -> Node {
        let index = self.add_reference(reference);
        self.early_matches.insert(index);
        Node::Symbol(symbol)
    }

    #[inline]
    pub fn node(&self, id: ExpressionId) -> Node {
        self.nodes[id.0 as usize].0
    }

    #[inline]
    pub fn location(&self, id: ExpressionId) -> Location {
        self.nodes[id.0 as usize].1
    }

    pub fn all(&self) -> impl Iterator<Item = ExpressionId> + use<> {
        (0..self.nodes.len() as u32).map(ExpressionId)
    }

    /// Returns the reference in an expression that is only a name.
    pub fn reference(&self, id: ExpressionId) -> Option<&Reference> {
        match self.node(id) {
            Node::Name(index) | Node::SizeOf(index) => self.references.get(index as usize),
            _ => None,
        }
    }

    /// Returns the symbol of an expression that is only a name.
    pub fn symbol(&self, id: ExpressionId, symbols: &Symbols, names: &Names) -> Option<SymbolId> {
        match self.node(id) {
            Node::Symbol(symbol) => Some(symbol),
            Node::Name(index) => {
                let reference = &self.references[index as usize];
                let waits = !self.is_complete && self.exact_names.contains(&reference.name);
                symbols.find(reference, if waits { Case::Exact } else { Case::Any }, names)
            }
            _ => None,
        }
    }

    /// Returns the expression itself, or else the one that defines the name that it is.
    pub fn definition(&self, id: ExpressionId, symbols: &Symbols, names: &Names) -> ExpressionId {
        match self.symbol(id, symbols, names).map(|symbol| symbols[symbol].value) {
            Some(Value::Expression(definition)) => definition,
            _ => id,
        }
    }

    /// Drops the values that were found while the source was being read, as an inner scope may
    /// have defined a name since. Returns whether a name was matched in the wrong case too early.
    pub fn complete(&mut self, symbols: &Symbols, names: &Names) -> bool {
        self.is_complete = true;
        self.cache.clear();
        let known = self.exact_names.len();
        for &index in &self.early_matches {
            let reference = &self.references[index as usize];
            let exact = symbols.find(reference, Case::Exact, names);
            if exact.is_some_and(|symbol| symbols[symbol].kind != SymbolKind::Variable) {
                self.exact_names.insert(reference.name);
            }
        }
        self.exact_names.len() > known
    }

    pub fn value(
        &mut self,
        id: ExpressionId,
        symbols: &Symbols,
        names: &Names,
    ) -> Result<i64, Failure> {
        Evaluation { expressions: self, symbols, names, depth: 0 }.of(id)
    }

    pub fn value_of_symbol(
        &mut self,
        id: SymbolId,
        symbols: &Symbols,
        names: &Names,
    ) -> Result<i64, Failure> {
        Evaluation { expressions: self, symbols, names, depth: 0 }.of_symbol(id, None)
    }

    /// Whether an expression has a relocatable label that is not under `<` or `>`.
    pub fn is_relocatable(&self, id: ExpressionId, symbols: &Symbols, names: &Names) -> bool {
        // A long sum leans to the left, and the parser limits the depth on the right.
        let mut rest = id;
        while let Node::Binary(_, left, right) = self.node(rest) {
            if self.is_relocatable(right, symbols, names) {
                return true;
            }
            rest = left;
        }
        self.symbol(rest, symbols, names).is_some_and(|it| symbols[it].is_relocatable)
    }

    /// Whether an expression has a name of more than a byte, from outside the present scope, that is
    /// not under `<` or `>`. The scope may yet define that name, so ca65 goes by its size alone.
    pub fn has_wide_outer_name(
        &mut self,
        id: ExpressionId,
        symbols: &Symbols,
        names: &Names,
    ) -> bool {
        let mut rest = id;
        while let Node::Binary(_, left, right) = self.node(rest) {
            if self.has_wide_outer_name(right, symbols, names) {
                return true;
            }
            rest = left;
        }
        self.reference(rest).is_some_and(|it| it.path == Path::Plain)
            && self.symbol(rest, symbols, names).is_some_and(|it| symbols.is_outside_ca65_scope(it))
            && self.value(rest, symbols, names).is_ok_and(|value| value > 0xFF)
    }

    /// Whether an expression whose value is not known yet is sure to be a byte, as ca65 judges it:
    /// each unknown name is under `<` or `>`, or has been declared to be in zero page.
    pub fn is_byte_sized(
        &mut self,
        id: ExpressionId,
        declared: &HashSet<Name>,
        (symbols, names): (&Symbols, &Names),
    ) -> bool {
        let mut pending = vec![id];
        for _ in 0..MAX_EVALUATION_DEPTH {
            let Some(id) = pending.pop() else { return true };
            match self.node(id) {
                Node::Unary(Unary::LowByte | Unary::HighByte | Unary::BankByte, _) => {}
                Node::Number(_) | Node::String(..) => {}
                Node::Unary(_, operand) => pending.push(operand),
                Node::Binary(_, left, right) => pending.extend([left, right]),
                _ if self.reference(id).is_some_and(|it| declared.contains(&it.name)) => {}
                _ => match (self.value(id, symbols, names), self.definition(id, symbols, names)) {
                    (Ok(0..=0xFF), _) => {}
                    (Err(_), definition) if definition != id => pending.push(definition),
                    _ => return false,
                },
            }
        }
        false
    }
}

struct Evaluation<'a> {
    expressions: &'a mut Expressions,
    symbols: &'a Symbols,
    names: &'a Names,
    depth: usize,
}

impl Evaluation<'_> {
    fn of(&mut self, id: ExpressionId) -> Result<i64, Failure> {
        if self.depth == MAX_EVALUATION_DEPTH {
            return Err(Failure::Invalid(id, "this value depends on too long a chain of others"));
        }
        self.depth += 1;
        let result = self.of_node(id);
        self.depth -= 1;
        result
    }

    fn of_node(&mut self, id: ExpressionId) -> Result<i64, Failure> {
        match self.expressions.node(id) {
            Node::Number(value) => Ok(value),
            Node::String(_, Some(character)) => Ok(character.into()),
            Node::String(_, None) => {
                Err(Failure::Invalid(id, "a number is needed here, not a string"))
            }
            Node::Name(index) => {
                let Some(symbol) = self.find(index) else {
                    return self.built_in(index).ok_or(Failure::Undefined(id));
                };
                if self.symbols[symbol].kind == SymbolKind::Variable {
                    return Err(Failure::Invalid(id, "this variable is used before it is set"));
                }
                self.of_symbol(symbol, Some(id))
            }
            Node::Symbol(symbol) => self.of_symbol(symbol, Some(id)),
            Node::SizeOf(index) => {
                let reference = &self.expressions.references[index as usize];
                self.symbols.size_of(reference, self.names).ok_or(Failure::Undefined(id))
            }
            Node::Unary(operator, operand) => Ok(operator.apply(self.of(operand)?)),
            Node::Binary(operator, left, right) => match (operator, self.of(left)?) {
                // `.defined(X) && X > 1` must not look at X unless it is there.
                (Binary::And, 0) => Ok(0),
                (Binary::Or, left) if left != 0 => Ok(1),
                (_, left) => {
                    let value = operator.apply(left, self.of(right)?);
                    value.ok_or(Failure::Invalid(id, "this divides by zero"))
                }
            },
        }
    }

    /// Returns the value of 64tass's `true` or `false`, once it is certain that the source has none.
    fn built_in(&self, index: u32) -> Option<i64> {
        let name = self.expressions.references[index as usize].name;
        let value = ["false", "true"].iter().position(|word| self.names.is(name, word))?;
        self.expressions.is_complete.then_some(value as i64)
    }

    fn find(&mut self, index: u32) -> Option<SymbolId> {
        let Expressions { references, early_matches, exact_names, is_complete, .. } =
            self.expressions;
        let reference = &references[index as usize];
        let exact = self.symbols.find(reference, Case::Exact, self.names);
        if exact.is_some() || !*is_complete && exact_names.contains(&reference.name) {
            return exact;
        }
        let found = self.symbols.find(reference, Case::Any, self.names)?;
        if !*is_complete {
            early_matches.insert(index);
        }
        Some(found)
    }

    /// `used_at` is the name that leads to the symbol.
    fn of_symbol(&mut self, id: SymbolId, used_at: Option<ExpressionId>) -> Result<i64, Failure> {
        let definition = match self.symbols[id].value {
            Value::Number(value) => return Ok(value),
            Value::Invalid => return Err(Failure::AlreadyReported),
            Value::Expression(definition) => definition,
        };
        let (cache, index) = (&mut self.expressions.cache, id.0 as usize);
        if cache.len() <= index {
            cache.resize(index + 1, Cached::Nothing);
        }
        match cache[index] {
            Cached::Result(result) => return result,
            Cached::InProgress => return Err(Failure::Circular(used_at.unwrap_or(definition))),
            Cached::Nothing => cache[index] = Cached::InProgress,
        }
        let result = self.of(definition);
        let is_lasting = result.is_ok() || self.expressions.is_complete;
        self.expressions.cache[index] =
            if is_lasting { Cached::Result(result) } else { Cached::Nothing };
        result
    }
}
