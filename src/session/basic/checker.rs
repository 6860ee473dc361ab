//! Finding what BASIC would refuse in a text, for the source pane to mark.

use crate::basic::tokeniser::Tokeniser;
use crate::diagnostic::Diagnostic;
use crate::formats::ListingFile;
use crate::krusader::text::ParsedSource;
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
            ParsedSource { lines: vec![Default::default(); text.line_count()], is_listing: false };
        Report { code: vec![None; text.line_count()], text, reading, problems, ..Report::default() }
    }

    fn problems(&self, text: &Text) -> Vec<Problem> {
        let Some(tokeniser) = &self.tokeniser else { return Vec::new() };
        let error = |it: Diagnostic| Problem {
            line: it.line(),
            kind: ProblemKind::Unreadable,
            cause: it.message,
        };
        let typed = ListingFile::of_text(text.as_str(), "".as_ref())
            .and_then(|file| file.tokenise_good_lines(tokeniser, &self.ceilings));
        match typed {
            Ok(typed) => {
                let skipped = typed.skipped_rows.iter().map(|&row| Problem {
                    line: Some(row),
                    kind: ProblemKind::Doubtful,
                    cause: PASSED_OVER.to_owned(),
                });
                typed.errors.into_iter().map(error).chain(skipped).collect()
            }
            Err(failure) => vec![error(failure.diagnostic())],
        }
    }
}
