//! A program that was built outside k1, as its debug file describes it.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::debug::disassembly::instruction_at;
use crate::debug::info::{DebugInfo, Scope, Segment};
use crate::debug::lines::{LineTable, Numbering};
use crate::debug::names::{Names, is_linker_symbol};
use crate::debug::sources::{Code, CodeKind, Position, SourceFile, SourceMap};
use crate::formats::debug_file::{self, DebugFile, Line, LineKind};
use crate::formats::{Block, PlacementError};
use crate::krusader::symbols::Symbol;
use crate::machine::cpu::BRK;
use crate::machine::memory::Chip;
use crate::machine::{Address, CpuModel, Machine, Span};
use crate::standard::{LineSyntax, Meaning};
use crate::text::Text;

const MAX_INSTRUCTION_SIZE: usize = 3;
/// Memory is taken to hold a segment if this many percent of its lines fit the bytes there. The rest
/// may be data in a macro, or a source that has changed.
const MIN_MATCHING_PERCENT: usize = 80;

#[derive(Clone)]
pub(crate) struct ExternalProgram {
    /// The absolute path of its debug file.
    pub path: PathBuf,
    pub info: DebugInfo,
    /// Its bytes in RAM as they were loaded, from which it can be run again.
    pub blocks: Vec<Block>,
}

impl ExternalProgram {
    /// Fails unless `machine` holds the program that `file` describes.
    pub fn new(file: &DebugFile, path: &Path, machine: &Machine) -> Result<Self, PlacementError> {
        let info = debug_info(file);
        let has_instructions = info.sources.instructions().next().is_some();
        if has_instructions
            && !info.segments.iter().any(|it| holds_segment(machine, it.span, &info))
        {
            return Err(PlacementError::OtherProgram);
        }
        let in_ram = info
            .code
            .iter()
            .filter(|span| span.addresses().all(|it| machine.memory().chip(it) == Chip::Ram));
        let blocks = in_ram.map(|&span| Block::from_machine(machine, span)).collect();
        let path = std::path::absolute(path).unwrap_or(path.to_owned());
        Ok(Self { path, info, blocks })
    }
}

/// Code that the program copies before running it is not in place yet, so one segment is enough.
fn holds_segment(machine: &Machine, segment: Span, info: &DebugInfo) -> bool {
    let fits = |code: &Code| {
        let mut next = code.span.first.index();
        while next < code.span.indices().end && machine.peek(Address(next as u16)) != BRK {
            next += usize::from(instruction_at(machine, Address(next as u16)).mode.length());
        }
        next == code.span.indices().end
    };
    let lines = Vec::from_iter(
        info.sources.instructions().filter(|it| segment.contains(it.span.first)).map(fits),
    );
    !lines.is_empty()
        && 100 * lines.iter().filter(|&&it| it).count() >= MIN_MATCHING_PERCENT * lines.len()
}

fn debug_info(file: &DebugFile) -> DebugInfo {
    let segment = |it: &debug_file::Segment| Segment {
        name: it.name.as_str().into(),
        span: it.span,
        is_loaded: it.is_loaded,
    };
    let segments = Vec::from_iter(file.segments.iter().map(segment));
    let sources = source_map(file, &segments);
    DebugInfo {
        names: names(&file.symbols),
        scopes: scopes(&file.symbols),
        lines: LineTable::new(Vec::new(), Numbering::File),
        code: file.segments.iter().filter(|it| it.is_loaded).map(|it| it.span).collect(),
        segments,
        declared_start: entry_point(file, &sources),
        sources: sources.into(),
        is_complete: true,
        ..DebugInfo::default()
    }
}

/// Returns the start of cc65's start-up code, or else a label with a usual name, or else the first
/// instruction.
fn entry_point(file: &DebugFile, sources: &SourceMap) -> Option<Address> {
    let startup = file.segments.iter().find(|it| it.name == "STARTUP").map(|it| it.span.first);
    let label = |name: &str| {
        let is_it =
            |it: &&debug_file::Symbol| it.is_label && it.full_name.eq_ignore_ascii_case(name);
        file.symbols.iter().find(is_it).map(|it| it.value)
    };
    startup
        .or(["reset", "start", "main"].into_iter().find_map(label))
        .or(sources.instruction_starts().next())
}

/// Returns a name as its source has it.
fn as_written<'a>(name: &'a str, symbol: &debug_file::Symbol) -> &'a str {
    name.strip_prefix('_').filter(|_| symbol.is_from_c && !is_linker_symbol(name)).unwrap_or(name)
}

/// Labels come before constants, and a C name can also be given with its underscore.
fn names(symbols: &[debug_file::Symbol]) -> Names {
    let mut sorted = Vec::from_iter(symbols);
    sorted.sort_by_key(|it| (!it.is_label, it.owner.is_some()));
    let symbol = |name: &str, value| Symbol { name: name.to_owned(), value };
    let mut own =
        Vec::from_iter(sorted.iter().map(|it| symbol(as_written(&it.full_name, it), it.value)));
    own.extend(sorted.iter().filter(|it| it.is_from_c).map(|it| symbol(&it.full_name, it.value)));
    let labels = HashSet::<_>::from_iter(
        sorted.iter().filter(|it| it.is_label).map(|it| as_written(&it.full_name, it)),
    );
    Names::new(own, |name| !labels.contains(name))
}

fn scopes(symbols: &[debug_file::Symbol]) -> Vec<Scope> {
    let (mut scopes, mut by_name) = (Vec::<Scope>::new(), HashMap::<_, usize>::new());
    let mut sorted = Vec::from_iter(symbols.iter().filter(|it| !is_linker_symbol(&it.name)));
    sorted.sort_by_key(|it| it.owner.is_some());
    for symbol in sorted {
        let named =
            |name| Symbol { name: as_written(name, symbol).to_owned(), value: symbol.value };
        match symbol.owner.as_ref().and_then(|owner| by_name.get(owner)) {
            Some(&index) => scopes[index].locals.push(named(&symbol.name)),
            None => {
                by_name.insert(&symbol.full_name, scopes.len());
                scopes.push(Scope { global: Some(named(&symbol.full_name)), locals: Vec::new() });
            }
        }
    }
    scopes
}

/// The debug file gives each byte to a line of assembly, to a line of each macro that is being
/// expanded, and perhaps to a line of C. The map has the outermost of those, and the innermost macro.
fn source_map(file: &DebugFile, segments: &[Segment]) -> SourceMap {
    let mut files = Vec::new();
    for source in &file.sources {
        let text = Text::new(&source.text);
        files.push(SourceFile {
            has_changed: source.has_changed,
            ..SourceFile::new(source.path.clone(), text)
        });
    }
    let mut lines = Vec::from_iter(&file.lines);
    lines.sort_by_key(|line| match line.kind {
        LineKind::Assembly => (0, usize::MAX - line.span.size()),
        LineKind::Macro(depth) => (1, depth),
        LineKind::C => (2, 0),
    });
    let mut owners = BTreeMap::<Address, (&Line, Option<&Line>)>::new();
    for line in lines {
        files[line.file].is_high_level |= line.kind == LineKind::C;
        for address in line.span.addresses() {
            match (line.kind, owners.get_mut(&address)) {
                (LineKind::Macro(_), Some((_, body))) => *body = Some(line),
                _ => _ = owners.insert(address, (line, None)),
            }
        }
    }

    let position = |line: &Line| Position { file: line.file, line: line.line };
    let mut code = Vec::<Code>::new();
    let mut previous = None;
    for (address, (line, body)) in owners {
        match code.last_mut() {
            Some(last) if previous == Some((line, body)) && last.span.last + 1 == address => {
                last.span.last = address
            }
            _ => code.push(Code {
                span: Span::of_byte(address),
                kind: kind_of(body.unwrap_or(line), segments, &files),
                at: position(line),
                in_macro: body.map(position),
            }),
        }
        previous = Some((line, body));
    }
    SourceMap::new(files, code)
}

/// The debug file does not say what is an instruction, so the line's text decides where it can.
fn kind_of(line: &Line, segments: &[Segment], sources: &[SourceFile]) -> CodeKind {
    let segment = segments.iter().find(|segment| segment.span.contains(line.span.first));
    let source = &sources[line.file];
    let is_instruction = match line.kind {
        LineKind::C => segment.is_some_and(|it| !it.is_for_data()),
        _ if source.has_changed => !line.is_typed_data && line.span.size() <= MAX_INSTRUCTION_SIZE,
        _ => match LineSyntax::of(source.text.line(line.line), CpuModel::Cmos).meaning {
            Meaning::Instruction(..) => true,
            Meaning::Directive(_) => false,
            // It is a name from `.define`, or a macro whose body was not found.
            Meaning::Unknown => !line.is_typed_data,
        },
    };
    match segment {
        Some(segment) if !segment.is_loaded => CodeKind::Reserved,
        _ if is_instruction => CodeKind::Instructions,
        _ => CodeKind::Data,
    }
}
