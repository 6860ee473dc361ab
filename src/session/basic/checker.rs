//! Finding what BASIC would refuse in a text, for the source pane to mark.

use crate::basic::tokeniser::Tokeniser;
use crate::formats::Program;
use crate::krusader::text::Reading;
use crate::krusader::tracked::TrackedMachine;
use crate::machine::Address;
use crate::session::assembler::{Problem, ProblemKind, Report};
use crate::session::board::basic::{ceilings, tokeniser_for};
use crate::session::document::Text;

const PASSED_OVER: &str = "a line of the program starts with its number";

/// What it takes to type a text as one machine would. It can go to another thread.
pub(in crate::session) struct Checker {
    /// There is none for a BASIC that keeps its program in a way of its own.
    tokeniser: Option<Tokeniser>,
    ceilings: Vec<Address>,
}

impl Checker {
    pub fn new(tracked: &TrackedMachine) -> Self {
        Self { tokeniser: tokeniser_for(&tracked.machine, &[]), ceilings: ceilings(tracked) }
    }

    /// Returns a report that has nothing but problems, as BASIC makes no code and has no fields.
    pub fn check(&self, text: Text) -> Report {
        let mut problems = self.problems(&text);
        problems.sort_by_key(|problem| problem.line);
        let reading =
            Reading { lines: vec![Default::default(); text.line_count()], is_listing: false };
        Report { code: vec![None; text.line_count()], text, reading, problems, ..Report::default() }
    }

    fn problems(&self, text: &Text) -> Vec<Problem> {
        let Some(tokeniser) = &self.tokeniser else { return Vec::new() };
        let problem =
            |row: Option<usize>, kind, cause| Problem { line: row.map(|it| it - 1), kind, cause };
        let typed = Program::of_listing(text.as_str(), "".as_ref())
            .and_then(|file| file.type_past_refusals(tokeniser, &self.ceilings));
        match typed {
            Ok(typed) => {
                let refused = typed.refusals.iter().map(|(row, refusal)| {
                    problem(Some(*row), ProblemKind::Unreadable, refusal.to_string())
                });
                let passed_over = typed
                    .passed_over
                    .iter()
                    .map(|&row| problem(Some(row), ProblemKind::Doubtful, PASSED_OVER.to_owned()));
                refused.chain(passed_over).collect()
            }
            Err(error) => {
                vec![problem(
                    error.fault.line,
                    ProblemKind::Unreadable,
                    error.fault.cause.to_string(),
                )]
            }
        }
    }
}
