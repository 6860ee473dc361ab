//! An assembly as one of its files sees it: a build with that file's lines and diagnostics.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::debug::info::{DebugInfo, Scope, Segment};
use crate::debug::lines::{LineTable, Numbering, SourceLine};
use crate::debug::names::Names;
use crate::debug::sources::{Code, CodeKind, Position, SourceFile, SourceMap};
use crate::diagnostic::Diagnostic;
use crate::formats::standard::{blocks_of, is_same_file};
use crate::krusader::symbols::Symbol;
use crate::machine::{Address, Span};
use crate::session::language::{Build, Completion, Definition};
use crate::standard::{self, Assembly, FileId, Location, StatementKind, SymbolKind};
use crate::text::Text;

/// `text` is that of the file at `path`, which is the assembly's main file or one that it includes.
pub(crate) fn build_of(text: Text, assembly: Arc<Assembly>, path: &Path) -> Build {
    let index = assembly.files.iter().position(|file| is_same_file(&file.path, path));
    let file = index.map(|index| FileId(index as u16));
    let own_path = file.map_or(path, |file| &assembly.file(file).path);
    let mut diagnostics: Vec<_> =
        assembly.diagnostics.iter().map(|it| as_seen_from(it, own_path)).collect();
    diagnostics.sort_by_key(Diagnostic::line);

    let blocks = blocks_of(&assembly);
    let symbols = symbols_of(&assembly);
    let is_label = |it: &&standard::Definition| it.kind == SymbolKind::Label;
    let labels: HashSet<&str> = assembly
        .definitions
        .iter()
        .filter(is_label)
        .filter_map(|it| it.full_name.as_deref())
        .collect();
    let segment = |section: &standard::Section| Segment {
        name: section.segment.as_str().into(),
        span: section.span,
        is_loaded: section.bytes.is_some(),
    };
    let debug_info = DebugInfo {
        names: Names::new(symbols, |name| !labels.contains(name)),
        scopes: scopes(&assembly),
        lines: line_table(&text, Some(&*assembly).zip(file)),
        basic_lines: None,
        sources: source_map(&assembly).into(),
        document: index,
        code: blocks.iter().filter_map(|block| block.span()).collect(),
        segments: assembly.sections.iter().map(segment).collect(),
        declared_start: assembly.entry_point,
        is_complete: assembly.errors().next().is_none(),
    };
    Build {
        text,
        diagnostics,
        blocks,
        debug_info,
        assembly: Some(assembly),
        file,
        ..Build::default()
    }
}

/// An error in another file is shown on the line of this one that leads to it.
fn as_seen_from(diagnostic: &Diagnostic, path: &Path) -> Diagnostic {
    let is_here = |it: &&Diagnostic| it.file.as_deref() == Some(path);
    let (mut message, span) = match Some(diagnostic).filter(is_here) {
        Some(own) => (own.message.clone(), own.span.clone()),
        None => {
            let mut elsewhere = diagnostic.clone();
            elsewhere.file = elsewhere.file.and_then(|file| Some(file.file_name()?.into()));
            let call = diagnostic.notes().iter().rfind(is_here);
            (elsewhere.without_severity(), call.and_then(|call| call.span.clone()))
        }
    };
    if let Some(help) = diagnostic.help() {
        message = format!("{message}: {help}");
    }
    let mut seen = Diagnostic::new(diagnostic.severity, message);
    seen.span = span;
    seen
}

fn symbol_of(definition: &standard::Definition, name: &str) -> Option<Symbol> {
    let value = u16::try_from(definition.value?)
        .ok()
        .filter(|_| definition.kind != SymbolKind::Variable)?;
    Some(Symbol { name: name.to_owned(), value: Address(value) })
}

/// Returns the names that have addresses, by their full names. Labels come before constants, so
/// that an address which has both is shown by its label.
pub(crate) fn symbols_of(assembly: &Assembly) -> Vec<Symbol> {
    let mut definitions: Vec<_> = assembly.definitions.iter().collect();
    definitions.sort_by_key(|it| (it.kind != SymbolKind::Label, it.owner.is_some()));
    definitions.into_iter().filter_map(|it| symbol_of(it, it.full_name.as_deref()?)).collect()
}

/// Puts each local label, and each name in a procedure, under the label that it belongs to.
fn scopes(assembly: &Assembly) -> Vec<Scope> {
    let mut scopes: Vec<Scope> = Vec::new();
    let mut by_name: HashMap<&str, usize> = HashMap::new();
    for definition in &assembly.definitions {
        let Some(full_name) = definition.full_name.as_deref() else { continue };
        let owner =
            definition.owner.and_then(|owner| assembly.definitions[owner].full_name.as_deref());
        let outermost = owner.unwrap_or(full_name).split("::").next().unwrap_or_default();
        match by_name.get(outermost) {
            Some(&index) => scopes[index].locals.extend(symbol_of(definition, &definition.name)),
            None => {
                let Some(symbol) = symbol_of(definition, full_name) else { continue };
                by_name.insert(full_name, scopes.len());
                scopes.push(Scope { global: Some(symbol), locals: Vec::new() });
            }
        }
    }
    scopes
}

/// Returns every line of `text`, with its first code if the text is a file of an assembly.
pub(super) fn line_table(text: &Text, assembly: Option<(&Assembly, FileId)>) -> LineTable {
    let without_code =
        |line| SourceLine { line, label: None, code: None, is_data: false, listing: String::new() };
    let mut lines = Vec::from_iter((0..text.line_count()).map(without_code));
    let Some((assembly, file)) = assembly else { return LineTable::new(lines, Numbering::File) };
    for statement in
        assembly.statements.iter().filter(|it| it.is_loaded && it.credited.file == file)
    {
        match lines.get_mut(statement.credited.line as usize) {
            Some(line @ SourceLine { code: None, .. }) => {
                line.code = Some(statement.span);
                line.is_data = statement.kind != StatementKind::Instruction;
            }
            Some(SourceLine { code: Some(code), .. }) if code.last + 1 == statement.span.first => {
                code.last = statement.span.last;
            }
            _ => {}
        }
    }
    LineTable::new(lines, Numbering::File)
}

/// Code that is copied before it runs is mapped at the addresses where it runs.
fn source_map(assembly: &Assembly) -> SourceMap {
    let position = |at: Location| Position { file: at.file.0.into(), line: at.line as usize };
    let mut code = Vec::new();
    for statement in &assembly.statements {
        let Some(span) = Span::sized(statement.run_address, statement.span.size()) else {
            continue;
        };
        let kind = match statement.kind {
            StatementKind::Instruction => CodeKind::Instructions,
            StatementKind::Data => CodeKind::Data,
            StatementKind::Reserved => CodeKind::Reserved,
        };
        let at = position(statement.credited);
        let in_macro = Some(position(statement.at)).filter(|&body| body != at);
        code.push(Code { span, kind, at, in_macro });
    }
    let file = |it: &standard::SourceFile| SourceFile::new(it.path.clone(), Text::new(it.text()));
    SourceMap::new(assembly.files.iter().map(file).collect(), code)
}

/// Returns the ordinary names, and the local ones that are defined near `line`.
pub(super) fn names_seen_from(build: &Build, line: usize) -> Vec<Completion> {
    let Some(assembly) = &build.assembly else { return Vec::new() };
    let is_above = |it: &standard::Definition| {
        it.kind == SymbolKind::Label
            && it.owner.is_none()
            && Some(it.at.file) == build.file
            && it.at.line as usize <= line
    };
    let routine = assembly.definitions.iter().rposition(is_above);
    let mut by_name = HashMap::new();
    for definition in assembly.definitions.iter().filter(|it| it.full_name.is_some()) {
        if definition.owner.is_none() || definition.owner == routine {
            let detail = definition.value.map(|value| format!("${value:02X}")).unwrap_or_default();
            by_name.insert(definition.name.clone(), detail);
        }
    }
    by_name.into_iter().map(|(name, detail)| Completion { name, detail }).collect()
}

/// `line` is the line of the built text, if it is still the same, and `columns` are where `name` is.
pub(super) fn definition(
    build: &Build,
    line: Option<usize>,
    columns: Range<usize>,
    name: &str,
) -> Option<Definition> {
    let assembly = build.assembly.as_ref()?;
    let is_at_cursor = |used: &Location| {
        let is_on_line = Some(used.file) == build.file && Some(used.line as usize) == line;
        is_on_line && columns.start <= used.end.into() && usize::from(used.start) <= columns.end
    };
    let linked =
        assembly.links.iter().find(|(used, _)| is_at_cursor(used)).map(|&(_, defined)| defined);
    // A name in a macro that is never called, or in a skipped branch, has no link.
    let named = || assembly.definitions.iter().find(|it| it.name == name).map(|it| it.at);
    let called = || assembly.macros.iter().find(|(known, _)| known == name).map(|&(_, at)| at);
    let Location { file, line, .. } = linked.or_else(named).or_else(called)?;
    let path = &assembly.file(file).path;
    let other_file = (Some(file) != build.file).then(|| path.clone());
    Some(Definition { other_file, line: line as usize })
}
