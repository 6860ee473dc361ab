//! The memory map: the regions of memory and what they hold now.

use std::sync::Arc;

use super::Session;
use super::language::LanguageId;
use super::language::krusader::tables;
use crate::basic::program::BasicProgram;
use crate::basic::variables;
use crate::debug::info::Segment;
use crate::debug::names::is_linker_symbol;
use crate::firmware::{BASIC_SOCKET, MONITOR};
use crate::krusader::symbols::{self, MAX_FORWARDS, MAX_GLOBALS, MAX_LOCALS, SYMBOL_SIZE, Symbol};
use crate::krusader::tokens::Source;
use crate::krusader::tracked::TrackedMachine;
use crate::krusader::workspace::Workspace;
use crate::machine::cassette;
use crate::machine::memory::Chip;
use crate::machine::{Machine, Span};

const PIA: Span = Span::new(0xD010, 0xD013);
/// Smaller gaps would crowd out the regions that matter.
const MIN_GAP: usize = 256;
/// A gap of fewer bytes than this between two regions causes a warning.
const CLOSE: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Kind {
    #[strum(serialize = "zero page")]
    ZeroPage,
    Stack,
    Code,
    Source,
    /// BASIC's lines.
    Program,
    Variables,
    Free,
    /// A name from a label file.
    Label,
    Globals,
    Locals,
    #[strum(serialize = "forward")]
    Forwards,
    #[strum(serialize = "KRUSADER")]
    Krusader,
    Cassette,
    #[strum(serialize = "PIA")]
    Pia,
    #[strum(serialize = "BASIC")]
    Basic,
    #[strum(serialize = "no BASIC")]
    EmptySocket,
    #[strum(serialize = "ROM")]
    Rom,
    Monitor,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    pub kind: Kind,
    /// The name of the program's segment or label that it is.
    pub segment: Option<Arc<str>>,
    pub span: Span,
    /// For a table or the stack: how many entries are used, and of how many.
    pub fill: Option<(usize, usize)>,
}

pub(crate) struct Map {
    /// The regions, highest first.
    pub regions: Vec<Region>,
    /// The names from label files, which are listed among the regions as far as there is room.
    pub labels: Vec<Region>,
    /// Warnings about regions that overlap or soon will.
    pub warnings: Vec<String>,
}

impl Region {
    fn new(kind: Kind, span: Span) -> Self {
        Self { kind, segment: None, span, fill: None }
    }

    fn filled(kind: Kind, span: Span, used: usize, max: usize) -> Self {
        Self { kind, segment: None, span, fill: Some((used, max)) }
    }
}

impl Map {
    pub fn of(session: &Session) -> Self {
        let (tracked, source) = (session.tracked(), session.documents().source());
        let mut regions = board_regions(tracked);
        for Segment { name, span, is_loaded } in &session.debugger().info().segments {
            let kind = if *is_loaded { Kind::Code } else { Kind::Variables };
            regions.push(Region { segment: Some(name.clone()), ..Region::new(kind, *span) });
        }
        let has_segments = regions.iter().any(|region| region.segment.is_some());
        let (of_krusader, of_basic) =
            (assembly_regions(tracked, source), basic_regions(&tracked.machine));
        // Where two languages use the same memory, the regions of the one in use are shown.
        let (shown, beneath) = match session.documents().active_language() {
            LanguageId::Basic => (of_basic, of_krusader),
            LanguageId::Krusader if !has_segments => (of_krusader, of_basic),
            // A program with segments may use all of the memory that KRUSADER would.
            _ => (Vec::new(), of_basic),
        };
        regions.extend(shown);
        for region in beneath {
            if !regions.iter().any(|other| other.span.overlaps(region.span)) {
                regions.push(region);
            }
        }
        let warnings = warnings(&regions, tracked.workspace());
        let gaps = gaps(&tracked.machine, &mut regions);
        regions.extend(gaps.into_iter().filter(|gap| gap.span.size() >= MIN_GAP));
        regions.sort_by_key(|region| std::cmp::Reverse(region.span.first));
        Self {
            regions,
            labels: label_regions(session.debugger().labels_from_files(), &tracked.machine),
            warnings,
        }
    }
}

/// Returns a region of one byte for each label in RAM, lowest first.
fn label_regions(labels: &[Symbol], machine: &Machine) -> Vec<Region> {
    let mut regions = Vec::new();
    for Symbol { name, value } in labels {
        if machine.memory().chip(*value) == Chip::Ram
            && !is_linker_symbol(name)
            && !name.starts_with('@')
        {
            regions.push(Region {
                segment: Some(name.as_str().into()),
                ..Region::new(Kind::Label, Span::of_byte(*value))
            });
        }
    }
    regions.sort_by_key(|region| region.span.first);
    regions.dedup_by_key(|region| region.span.first);
    regions
}

/// Returns KRUSADER's source and tables, and the code that it has made.
fn assembly_regions(tracked: &TrackedMachine, source: &Source) -> Vec<Region> {
    let code = tracked.assembly.iter().flat_map(|assembly| assembly.code());
    let mut regions = Vec::from_iter(code.map(|span| Region::new(Kind::Code, span)));
    regions.extend(
        tracked.workspace().into_iter().flat_map(|it| krusader_regions(tracked, it, source)),
    );
    regions
}

/// Returns the regions that stay where they are, whatever runs.
fn board_regions(tracked: &TrackedMachine) -> Vec<Region> {
    let machine = &tracked.machine;
    let pushed = usize::from(!machine.cpu().registers().s);
    let mut regions = vec![
        Region::new(Kind::ZeroPage, Span::new(0x0000, 0x00FF)),
        Region::filled(Kind::Stack, Span::new(0x0100, 0x01FF), pushed, 0x100),
        Region::new(Kind::Pia, PIA),
    ];
    if let Some(build) = tracked.build {
        regions.push(Region::new(Kind::Krusader, build.firmware().span()));
    }
    if machine.cassette().is_some() {
        let card = Span { first: cassette::PORTS.first, last: cassette::ROM.last };
        regions.push(Region::new(Kind::Cassette, card));
    }
    if machine.memory().chip(MONITOR.first) == Chip::Rom {
        regions.push(Region::new(Kind::Monitor, MONITOR));
    }
    match machine.memory().chip(BASIC_SOCKET.first) {
        Chip::None => regions.push(Region::new(Kind::EmptySocket, BASIC_SOCKET)),
        Chip::Rom => regions.push(Region::new(Kind::Basic, BASIC_SOCKET)),
        Chip::Ram | Chip::Card => {}
    }
    regions
}

fn basic_regions(machine: &Machine) -> Vec<Region> {
    let Some(program) = BasicProgram::in_machine(machine) else { return Vec::new() };
    let lines = Span::sized(program.start(), program.lines().bytes().len());
    let spans = [(Kind::Program, lines), (Kind::Variables, variables::span(machine))];
    spans.into_iter().filter_map(|(kind, span)| Some(Region::new(kind, span?))).collect()
}

fn krusader_regions(
    tracked: &TrackedMachine,
    workspace: Workspace,
    source: &Source,
) -> Vec<Region> {
    let globals = symbols::globals(&tracked.machine, workspace).len();
    let locals = symbols::locals(&tracked.machine, workspace).len();
    let forwards = tables::unresolved(tracked).len();
    let boundary = workspace.tables;
    let lowest_global = boundary - (globals as u16 * SYMBOL_SIZE).max(1);
    let span = |first, last| Span { first, last };
    let forward_table = span(boundary + 0x100, boundary + 0x3FF);
    let mut regions = vec![
        Region::filled(Kind::Globals, span(lowest_global, boundary - 1), globals, MAX_GLOBALS),
        Region::filled(Kind::Locals, span(boundary, boundary + 0xFF), locals, MAX_LOCALS),
        Region::filled(Kind::Forwards, forward_table, forwards, MAX_FORWARDS),
    ];
    if let Some(span) = Span::sized(workspace.source, source.tokens().len()) {
        regions.push(Region::new(Kind::Source, span));
    }
    regions
}

/// Returns the RAM and ROM that none of `regions` covers.
fn gaps(machine: &Machine, regions: &mut [Region]) -> Vec<Region> {
    regions.sort_by_key(|region| region.span.first);
    let mut gaps: Vec<Region> = Vec::new();
    let mut next = 0;
    for taken in regions.iter().map(|it| it.span.indices()).chain(Some(0x1_0000..0x1_0000)) {
        while next < taken.start {
            let span = Span::new(next as u16, (next | 0xFF).min(taken.start - 1) as u16);
            next = span.indices().end;
            let kind = match machine.memory().chip(span.first) {
                Chip::Ram => Kind::Free,
                Chip::Rom => Kind::Rom,
                Chip::None | Chip::Card => continue,
            };
            match gaps.last_mut() {
                Some(gap) if gap.kind == kind && gap.span.last + 1 == span.first => {
                    gap.span.last = span.last
                }
                _ => gaps.push(Region::new(kind, span)),
            }
        }
        next = next.max(taken.end);
    }
    gaps
}

fn warnings(regions: &[Region], workspace: Option<Workspace>) -> Vec<String> {
    let pairs = regions.iter().flat_map(|lower| regions.iter().map(move |upper| (lower, upper)));
    let mut warnings: Vec<_> = pairs.filter_map(|(lower, upper)| collision(lower, upper)).collect();
    for Region { kind, span, fill, .. } in regions {
        if fill.is_some_and(|(used, max)| used * 10 >= max * 9) {
            warnings.push(format!("{kind} nearly full"));
        }
        if *kind == Kind::Source && workspace.is_some_and(|it| span.contains(it.code)) {
            warnings.push("code would start in source".to_owned());
        }
    }
    warnings
}

/// Returns a warning if `lower` has grown into `upper`, or soon will.
fn collision(lower: &Region, upper: &Region) -> Option<String> {
    use Kind::{Code, Forwards, Globals, Krusader, Locals, Program, Source, Variables};

    let (warns_if_close, warns_of_overlap) = match (lower.kind, upper.kind) {
        (Code, Source | Globals) | (Source, Globals) | (Variables, Program) => (true, true),
        // Their overlap is reported for the reverse pair.
        (Source, Code) => (true, false),
        (Source | Globals | Locals | Forwards, Krusader) => (false, true),
        _ => return None,
    };
    if lower.span.overlaps(upper.span) {
        return warns_of_overlap.then(|| format!("{} overlaps {}", lower.kind, upper.kind));
    }
    let gap = upper.span.first.index().checked_sub(lower.span.indices().end)?;
    (warns_if_close && gap < CLOSE)
        .then(|| format!("{} is {gap} bytes from {}", lower.kind, upper.kind))
}
