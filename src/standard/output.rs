//! What an assembly comes to.

use std::path::PathBuf;

use super::expression::Node;
use super::layout::Emitted;
use super::operators::{Binary, Unary};
use super::pass::{Pass, StatementKind};
use super::sources::{FileId, Location, SourceFile};
use super::symbols::{Case, ExpressionId, Symbol, SymbolKind, Value};
use crate::diagnostic::Diagnostic;
use crate::machine::{Address, Span};

const ENTRY_LABEL: &str = "main";

/// Where there are errors, it has what the other lines have made.
#[derive(Clone, Debug, Default)]
pub(crate) struct Assembly {
    pub diagnostics: Vec<Diagnostic>,
    /// How many of the errors are about a name that is not defined.
    undefined_name_count: usize,
    /// The main file comes first.
    pub files: Vec<SourceFile>,
    /// The other files that it depends on, and those that it has looked for in vain.
    pub dependencies: Vec<PathBuf>,
    pub sections: Vec<Section>,
    /// The statements that have made or reserved bytes, in the order of assembly.
    pub statements: Vec<Statement>,
    pub definitions: Vec<Definition>,
    pub macros: Vec<(String, Location)>,
    /// Each use in the main file of a name, a macro or an include, and where that is defined.
    pub links: Vec<(Location, Location)>,
    /// The address of `.start`, or else of `main`, or else of the first instruction.
    pub entry_point: Option<Address>,
    pub first_65c02_instruction: Option<Location>,
}

/// Consecutive addresses that belong to one segment.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub segment: String,
    pub span: Span,
    /// It is `None` if the space is only reserved.
    pub bytes: Option<Vec<u8>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub kind: StatementKind,
    /// Its mnemonic or its directive, which may be in the body of a macro.
    pub at: Location,
    /// The outermost macro call or repeat that it is in, or else the same as `at`.
    pub credited: Location,
    /// The line of the main file that leads to it.
    pub root_line: u32,
    pub span: Span,
    /// It differs from the start of `span` in code that is copied before it runs.
    pub run_address: Address,
    pub is_loaded: bool,
    /// Whether it is data in 16-bit words, low byte first.
    pub has_words: bool,
    /// The parts of its bytes that are the values of names.
    pub operands: Vec<Operand>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Operand {
    /// Where it starts among the statement's bytes.
    pub offset: usize,
    pub size: usize,
    pub value: NamedValue,
}

/// A value of the form `name + offset`, or one byte of that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NamedValue {
    /// An index into [`Assembly::definitions`].
    pub definition: usize,
    pub offset: i64,
    pub part: Part,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Whole,
    LowByte,
    HighByte,
}

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    /// The name as it is written. That of an unnamed label is `:`, `+` or `-`.
    pub name: String,
    /// The name with its scopes, such as `print::done` or `main@loop`. It is `None` for a name that
    /// nothing outside its macro call can reach, and for an unnamed label.
    pub full_name: Option<String>,
    /// The definition of the label or the procedure that it is local to.
    pub owner: Option<usize>,
    pub kind: SymbolKind,
    /// It is `None` if there is an error, or if it is a string.
    pub value: Option<i64>,
    pub at: Location,
    /// The index of the first statement after it.
    pub next_statement: usize,
}

impl Assembly {
    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error())
    }

    /// Counts the errors, but for those about a name that is not defined.
    pub fn errors_other_than_names(&self) -> usize {
        self.errors().count() - self.undefined_name_count
    }

    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[usize::from(id.0)]
    }

    /// Returns the address and the bytes of each section that is loaded.
    pub fn loaded(&self) -> impl Iterator<Item = (Address, &[u8])> {
        self.sections
            .iter()
            .filter_map(|section| Some((section.span.first, section.bytes.as_deref()?)))
    }

    /// `start` is the value of the source's `.start`.
    pub(super) fn of(pass: &mut Pass, start: Option<i64>) -> Self {
        let main = pass.names.intern(ENTRY_LABEL);
        let main =
            pass.symbols.find(&pass.symbols.global_reference_to(main), Case::Any, pass.names);
        let main = main
            .and_then(|it| pass.expressions.value_of_symbol(it, &pass.symbols, pass.names).ok());
        let is_loaded_instruction =
            |it: &&Emitted| it.kind == StatementKind::Instruction && is_loaded(pass, it);
        let first_instruction = pass.emitted.iter().find(is_loaded_instruction);
        let first_instruction =
            first_instruction.map(|it| Address(pass.layout.load_address(it.position) as u16));
        let named_start =
            start.or(main).and_then(|address| u16::try_from(address).ok()).map(Address);
        let mut macros: Vec<_> =
            pass.macros.all().map(|it| (pass.names.text(it.name).to_owned(), it.at)).collect();
        macros.sort_by(|one, other| one.0.cmp(&other.0));
        let (statements, definitions, links) = if pass.omits_debug_info {
            Default::default()
        } else {
            (statements(pass), definitions(pass), links(pass))
        };
        Self {
            diagnostics: pass.report.finish(pass.sources),
            undefined_name_count: pass.report.undefined_name_count(),
            files: pass.sources.files.clone(),
            dependencies: pass.sources.paths_tried(),
            sections: sections(pass),
            entry_point: named_start.or(first_instruction),
            definitions,
            links,
            first_65c02_instruction: pass.first_65c02_instruction,
            statements,
            macros,
        }
    }
}

fn sections(pass: &Pass) -> Vec<Section> {
    let mut sections = Vec::new();
    for (index, block, segment) in pass.layout.blocks() {
        let loaded = pass.layout.loaded_part(index).unwrap_or(0..0);
        let parts = [
            (0..loaded.start, false),
            (loaded.clone(), true),
            (loaded.end..block.bytes.len(), false),
        ];
        for (part, is_loaded) in parts {
            if let Some(span) =
                Span::sized(Address((block.start as usize + part.start) as u16), part.len())
            {
                let bytes = is_loaded.then(|| block.bytes[part].to_vec());
                sections.push(Section { segment: segment.to_owned(), span, bytes });
            }
        }
    }
    sections.sort_by_key(|section| section.span.first);
    sections
}

fn is_loaded(pass: &Pass, statement: &Emitted) -> bool {
    let part = pass.layout.loaded_part(statement.position.block());
    part.is_some_and(|part| part.contains(&statement.position.offset()))
}

fn statements(pass: &mut Pass) -> Vec<Statement> {
    let statement = |emitted: &Emitted| {
        let Emitted { kind, at, credited, root_line, position, run_address, size, has_words } =
            *emitted;
        let first = Address(pass.layout.load_address(position) as u16);
        let span = Span { first, last: first + (size - 1) as u16 };
        let (is_loaded, run_address) = (is_loaded(pass, emitted), Address(run_address));
        Statement {
            kind,
            at,
            credited,
            root_line,
            span,
            run_address,
            is_loaded,
            has_words,
            operands: Vec::new(),
        }
    };
    let mut statements: Vec<Statement> = pass.emitted.iter().map(statement).collect();
    for field in &pass.deferred.fields {
        if let Some(value) = named_value(pass, field.value.tree) {
            let statement = field.statement as usize;
            let offset = field.position.offset() - pass.emitted[statement].position.offset();
            let operands = &mut statements[statement].operands;
            // Most statements have only one, and a first push would make room for four.
            operands.reserve_exact(usize::from(operands.is_empty()));
            operands.push(Operand { offset, size: field.width.size(), value });
        }
    }
    statements
}

fn named_value(pass: &Pass, tree: ExpressionId) -> Option<NamedValue> {
    let (part, sum) = match pass.expressions.node(tree) {
        Node::Unary(Unary::LowByte, operand) => (Part::LowByte, operand),
        Node::Unary(Unary::HighByte, operand) => (Part::HighByte, operand),
        _ => (Part::Whole, tree),
    };
    let number = |tree| {
        if let Node::Number(value) = pass.expressions.node(tree) { Some(value) } else { None }
    };
    let (name, offset) = match pass.expressions.node(sum) {
        Node::Binary(Binary::Add, left, right) => {
            number(right).map(|it| (left, it)).or_else(|| Some((right, number(left)?)))?
        }
        Node::Binary(Binary::Subtract, left, right) => (left, number(right)?.wrapping_neg()),
        _ => (sum, 0),
    };
    let symbol = pass.expressions.symbol(name, &pass.symbols, pass.names)?;
    Some(NamedValue { definition: symbol.0 as usize, offset, part })
}

fn definitions(pass: &mut Pass) -> Vec<Definition> {
    let mut definitions: Vec<Definition> = Vec::with_capacity(pass.symbols.next_id().0 as usize);
    for (id, symbol) in pass.symbols.all() {
        let owner = pass.symbols.owner_of(symbol, pass.names).map(|owner| owner.0 as usize);
        let value = match symbol.value {
            Value::Number(value) => Some(value),
            _ => pass.expressions.value_of_symbol(id, &pass.symbols, pass.names).ok(),
        };
        definitions.push(Definition {
            name: pass.names.text(symbol.name).to_owned(),
            full_name: full_name(pass, symbol, owner.and_then(|owner| definitions.get(owner))),
            owner,
            kind: symbol.kind,
            value,
            at: symbol.at,
            next_statement: symbol.statement,
        });
    }
    definitions
}

fn full_name(pass: &Pass, symbol: &Symbol, owner: Option<&Definition>) -> Option<String> {
    let name = pass.names.text(symbol.name);
    if name.starts_with([':', '+', '-']) || pass.names.is_unique_copy(symbol.name) {
        return None;
    }
    if let Some(owner) = owner {
        let joint = if name.starts_with(['@', '.']) { "" } else { "." };
        return Some([owner.full_name.as_deref()?, joint, name].concat());
    }
    if symbol.context.is_global() {
        return Some(name.to_owned());
    }
    let mut parts: Vec<&str> =
        pass.symbols.scope_names(symbol)?.into_iter().map(|it| pass.names.text(it)).collect();
    parts.push(name);
    Some(parts.join("::"))
}

fn links(pass: &Pass) -> Vec<(Location, Location)> {
    let mut links = Vec::with_capacity(pass.deferred.fields.len());
    links.extend(pass.links.iter().filter(|(used, _)| used.file == FileId::ROOT));
    for tree in pass.expressions.all() {
        let used = pass.expressions.location(tree);
        if used.file == FileId::ROOT
            && let Some(symbol) = pass.expressions.symbol(tree, &pass.symbols, pass.names)
        {
            links.push((used, pass.symbols[symbol].at));
        }
    }
    links
}
