//! Assembling with the firmware on a spare machine, for `k1 asm` and the source pane alike.

mod diagnosis;
mod outline;
mod report;
#[cfg(test)]
mod tests;

use super::board::loading::Placement;
use super::board::{Board, LONGEST_BOOT, SetupError};
use super::document::{Text, Tokenised};
use crate::config::{Boot, Settings, Variant};
use crate::firmware::Edition;
use crate::formats::{LoadError, PlacementError};
use crate::krusader::assembly::Assembly;
use crate::krusader::text::{self, ParsedSource};
use crate::krusader::tokens::Source;
use crate::krusader::workspace::Workspace;
use crate::machine::{Cycles, DisplayTiming};
use diagnosis::{Diagnosis, reading_problems};
use outline::Outline;

pub(crate) use report::{Problem, ProblemKind, Report};

/// Ten times what the slowest KRUSADER needs for a source that fills memory.
const LONGEST_ASSEMBLY: Cycles = Cycles(500_000_000);
/// Each error costs an assembly, so the search ends after this many.
const MOST_ASSEMBLIES: usize = 100;

/// A machine at KRUSADER's prompt, of which each assembly takes a copy.
pub(crate) struct Assembler {
    spare: Board,
    edition: Edition,
}

impl Assembler {
    /// Assembles as the machine of `settings` would, with its zero page set to `workspace`. Where
    /// that machine has no KRUSADER, the usual one stands in.
    pub fn new(settings: &Settings, workspace: Option<Workspace>) -> Result<Self, SetupError> {
        let settings =
            Settings { display: DisplayTiming::Instant, boot: Boot::Krusader, ..settings.clone() };
        let mut spare = Board::power_on(settings.clone(), LONGEST_BOOT)?;
        if spare.tracked().build.is_none() {
            let usual = Settings { variant: Variant::Rom, roms: Vec::new(), ..settings };
            spare = Board::power_on(usual, LONGEST_BOOT)?;
        }
        if let Some(workspace) = workspace.filter(|it| it.fits(spare.machine())) {
            for input in workspace.pointers() {
                spare.give(input);
            }
        }
        Ok(Self { edition: spare.tracked().edition(), spare })
    }

    pub fn check(&self, text: Text) -> Report {
        let reading = text::parse(text.lines());
        let tokenised = Tokenised::of_reading(&reading, self.edition);
        let problems = reading_problems(&reading, self.edition);
        self.report(text, reading, tokenised, problems)
    }

    /// Checks tokens as they are. The report's text is how they list.
    pub fn check_tokens(&self, source: Source) -> Report {
        let text = Text::new(&text::write(&source));
        let reading = text::parse(text.lines());
        self.report(text, reading, Tokenised::of_source(source), Vec::new())
    }

    fn report(
        &self,
        text: Text,
        reading: ParsedSource,
        tokenised: Tokenised,
        mut problems: Vec<Problem>,
    ) -> Report {
        let outline = Outline::of(&text, &reading);
        let mut code = vec![None; text.line_count()];
        let tokenised = match Placement::of_source(self.spare.tracked(), &tokenised.source) {
            Ok(placement) => tokenised.held_as(placement.source().cloned().unwrap_or_default()),
            Err(cause) => {
                problems.insert(0, unusable(&cause));
                return Report { text, reading, outline, tokenised, problems, code, machine: None };
            }
        };

        let mut diagnosis = Diagnosis::new(&tokenised, outline, problems);
        let board = self.assemble_past_errors(&mut diagnosis);
        if let Some(assembly) = board.as_ref().and_then(|it| it.tracked().assembly.as_deref()) {
            for (number, (_, span)) in assembly.placed_lines().enumerate() {
                if !diagnosis.is_stand_in(number) {
                    code[tokenised.origins[number]] = span;
                }
            }
            if let Some(warning) = overwriting(assembly, &tokenised) {
                diagnosis.add(warning);
            }
        }
        let (outline, problems) = diagnosis.finish();
        let machine = board.map(|board| board.tracked().clone());
        Report { text, reading, outline, tokenised, problems, code, machine }
    }

    /// Assembles until no error is left, or none can be got past. Returns the last machine.
    fn assemble_past_errors(&self, diagnosis: &mut Diagnosis) -> Option<Board> {
        let whole = |kind, cause: &str| Problem { line: None, kind, cause: cause.to_owned() };
        for _ in 0..MOST_ASSEMBLIES {
            let Some(board) = self.assemble(&diagnosis.source()) else {
                diagnosis
                    .add(whole(ProblemKind::Unfinished, "the firmware did not finish assembling"));
                return None;
            };
            let error = board.tracked().assembly.as_deref().and_then(Assembly::failure);
            if !error.is_some_and(|error| diagnosis.note(error)) {
                return Some(board);
            }
        }
        diagnosis.add(whole(ProblemKind::Unfinished, "there are more errors than these"));
        None
    }

    /// Returns the machine back at its prompt, if it gets there.
    fn assemble(&self, source: &Source) -> Option<Board> {
        let mut board = self.spare.copy();
        board.place(&Placement::of_source(board.tracked(), source).ok()?);
        board.type_keys("A\r", board.now() + LONGEST_ASSEMBLY);
        let is_finished = board.tracked().assembly.as_ref()?.finished;
        is_finished.then_some(board)
    }
}

fn unusable(cause: &LoadError) -> Problem {
    let cause = match cause {
        LoadError::Placement(PlacementError::NoRoom { bare, room, .. }, _) => format!(
            "this is too big for the machine: even without comments it takes {bare} bytes, and \
             there is room for {room}"
        ),
        other => other.to_string(),
    };
    Problem { line: None, kind: ProblemKind::Unreadable, cause }
}

/// KRUSADER has no room to notice that one module overwrites another.
fn overwriting(assembly: &Assembly, tokenised: &Tokenised) -> Option<Problem> {
    Some(Problem {
        line: tokenised.origins.get(assembly.first_overwritten_line()?).copied(),
        kind: ProblemKind::Overwritten,
        cause: "a later module overwrites this line's code".to_owned(),
    })
}
