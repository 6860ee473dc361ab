//! What is where in memory right now.

use super::Session;
use crate::krusader::firmware::{BASIC_SOCKET, MONITOR};
use crate::krusader::symbols::{self, MOST_FORWARDS, MOST_GLOBALS, MOST_LOCALS, SYMBOL_SIZE};
use crate::krusader::workspace::Workspace;
use crate::machine::memory::Chip;
use crate::machine::{Address, Span};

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
    let mut warnings = Vec::new();
    for (lower, upper) in
        regions.iter().flat_map(|lower| regions.iter().map(move |upper| (lower, upper)))
    {
        let grows_into = match (lower.kind, upper.kind) {
            (Kind::Code, Kind::Source | Kind::Globals)
            | (Kind::Source, Kind::Globals | Kind::Code) => true,
            (Kind::Source | Kind::Globals | Kind::Locals | Kind::Forwards, Kind::Krusader) => {
                lower.span.overlaps(upper.span)
            }
            _ => false,
        };
        if grows_into && lower.span.first <= upper.span.last {
            match upper.span.first.index().checked_sub(lower.span.indices().end) {
                Some(gap @ ..CLOSE) => {
                    warnings.push(format!("{} is {gap} bytes from {}", lower.kind, upper.kind))
                }
                None if lower.kind != Kind::Source || upper.kind != Kind::Code => {
                    warnings.push(format!("{} overlaps {}", lower.kind, upper.kind));
                }
                _ => {}
            }
        }
    }
    for region in
        regions.iter().filter(|it| it.fill.is_some_and(|(used, most)| used * 10 >= most * 9))
    {
        warnings.push(format!("{} nearly full", region.kind));
    }
    let holds_code_start =
        |at: Address| regions.iter().find(|it| it.kind == Kind::Source && it.span.contains(at));
    warnings.extend(
        workspace
            .and_then(|it| holds_code_start(it.code))
            .map(|_| "code would start in source".to_owned()),
    );
    warnings
}
