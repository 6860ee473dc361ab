//! What is where in memory right now.

use super::Session;
use crate::krusader::firmware::{BASIC_SOCKET, MONITOR};
use crate::krusader::symbols::{self, MOST_FORWARDS, MOST_GLOBALS, MOST_LOCALS, SYMBOL_SIZE};
use crate::krusader::workspace::Workspace;
use crate::machine::Span;
use crate::machine::memory::Chip;

const PIA: Span = Span::new(0xD010, 0xD013);
/// Smaller gaps would crowd out the regions that matter.
const SMALLEST_GAP: usize = 256;
/// A region is said to be close to the next when fewer bytes than this lie between.
const CLOSE: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Kind {
    #[strum(serialize = "zero page")]
    ZeroPage,
    Stack,
    Code,
    Source,
    Free,
    Globals,
    Locals,
    #[strum(serialize = "forward")]
    Forwards,
    #[strum(serialize = "KRUSADER")]
    Krusader,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    pub kind: Kind,
    pub span: Span,
    /// For a table or the stack: how many entries are used, and of how many.
    pub fill: Option<(usize, usize)>,
}

pub(crate) struct Map {
    /// Highest first.
    pub regions: Vec<Region>,
    /// Regions that have met or soon will.
    pub warnings: Vec<String>,
}

impl Session {
    pub(crate) fn map(&self) -> Map {
        let machine = self.machine();
        let region = |kind, span| Region { kind, span, fill: None };
        let pushed = usize::from(!machine.cpu().registers().s);
        let mut regions = vec![
            region(Kind::ZeroPage, Span::new(0x0000, 0x00FF)),
            Region {
                fill: Some((pushed, 0x100)),
                ..region(Kind::Stack, Span::new(0x0100, 0x01FF))
            },
            region(Kind::Pia, PIA),
        ];
        regions.extend(
            self.watched.build.map(|build| region(Kind::Krusader, build.firmware().span())),
        );
        regions.extend(
            (machine.memory().chip(MONITOR.first) == Chip::Rom)
                .then(|| region(Kind::Monitor, MONITOR)),
        );
        match machine.memory().chip(BASIC_SOCKET.first) {
            Chip::None => regions.push(region(Kind::EmptySocket, BASIC_SOCKET)),
            Chip::Rom => regions.push(region(Kind::Basic, BASIC_SOCKET)),
            Chip::Ram => {}
        }
        regions.extend(
            self.assembly().iter().flat_map(|it| it.code()).map(|span| region(Kind::Code, span)),
        );
        let workspace = self.watched.workspace();
        regions
            .extend(workspace.into_iter().flat_map(|workspace| self.krusaders_regions(workspace)));
        let warnings = warnings(&regions, workspace);
        let gaps = self.gaps(&mut regions);
        regions.extend(gaps.into_iter().filter(|gap| gap.span.size() >= SMALLEST_GAP));
        regions.sort_by_key(|region| std::cmp::Reverse(region.span.first));
        Map { regions, warnings }
    }

    fn krusaders_regions(&self, workspace: Workspace) -> Vec<Region> {
        let machine = self.machine();
        let globals = symbols::globals(machine, workspace).len();
        let lowest_global = workspace.tables - (globals as u16 * SYMBOL_SIZE).max(1);
        let table =
            |kind, first, last, fill| Region { kind, span: Span { first, last }, fill: Some(fill) };
        let tables = workspace.tables;
        let mut regions = vec![
            table(Kind::Globals, lowest_global, tables - 1, (globals, MOST_GLOBALS)),
            table(
                Kind::Locals,
                tables,
                tables + 0xFF,
                (symbols::locals(machine, workspace).len(), MOST_LOCALS),
            ),
            table(
                Kind::Forwards,
                tables + 0x100,
                tables + 0x3FF,
                (self.unresolved().len(), MOST_FORWARDS),
            ),
        ];
        let source = Span::sized(workspace.source, self.source().tokens().len());
        regions.extend(source.map(|span| Region { kind: Kind::Source, span, fill: None }));
        regions
    }

    /// The RAM and ROM that none of `regions` covers.
    fn gaps(&self, regions: &mut [Region]) -> Vec<Region> {
        regions.sort_by_key(|region| region.span.first);
        let mut gaps: Vec<Region> = Vec::new();
        let mut next = 0;
        for taken in regions.iter().map(|it| it.span.indices()).chain(Some(0x1_0000..0x1_0000)) {
            while next < taken.start {
                let span = Span::new(next as u16, (next | 0xFF).min(taken.start - 1) as u16);
                next = span.indices().end;
                let kind = match self.machine().memory().chip(span.first) {
                    Chip::Ram => Kind::Free,
                    Chip::Rom => Kind::Rom,
                    Chip::None => continue,
                };
                match gaps.last_mut() {
                    Some(gap) if gap.kind == kind && gap.span.last + 1 == span.first => {
                        gap.span.last = span.last
                    }
                    _ => gaps.push(Region { kind, span, fill: None }),
                }
            }
            next = next.max(taken.end);
        }
        gaps
    }
}

fn warnings(regions: &[Region], workspace: Option<Workspace>) -> Vec<String> {
    let pairs = regions.iter().flat_map(|lower| regions.iter().map(move |upper| (lower, upper)));
    let mut warnings: Vec<_> = pairs.filter_map(|(lower, upper)| collision(lower, upper)).collect();
    for Region { kind, span, fill } in regions {
        if fill.is_some_and(|(used, most)| used * 10 >= most * 9) {
            warnings.push(format!("{kind} nearly full"));
        }
        if *kind == Kind::Source && workspace.is_some_and(|it| span.contains(it.code)) {
            warnings.push("code would start in source".to_owned());
        }
    }
    warnings
}

/// A warning if `lower` has grown into `upper`, or soon will.
fn collision(lower: &Region, upper: &Region) -> Option<String> {
    use Kind::{Code, Forwards, Globals, Krusader, Locals, Source};

    let (minds_closeness, minds_overlap) = match (lower.kind, upper.kind) {
        (Code, Source | Globals) | (Source, Globals) => (true, true),
        // Their overlap is told the other way round.
        (Source, Code) => (true, false),
        (Source | Globals | Locals | Forwards, Krusader) => (false, true),
        _ => return None,
    };
    if lower.span.overlaps(upper.span) {
        return minds_overlap.then(|| format!("{} overlaps {}", lower.kind, upper.kind));
    }
    let gap = upper.span.first.index().checked_sub(lower.span.indices().end)?;
    (minds_closeness && gap < CLOSE)
        .then(|| format!("{} is {gap} bytes from {}", lower.kind, upper.kind))
}
