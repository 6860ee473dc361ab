//! Finding the lines of a text that BASIC would refuse, by typing them at a spare machine.

use std::collections::HashSet;

use super::tables::line_table;
use crate::basic::tokeniser::Tokeniser;
use crate::debug::info::DebugInfo;
use crate::debug::lines::LineTable;
use crate::diagnostic::Diagnostic;
use crate::formats::ListingFile;
use crate::krusader::tracked::TrackedMachine;
use crate::machine::Address;
use crate::session::board::basic::{ceilings, tokeniser_for};
use crate::session::language::{Build, Builder};
use crate::text::Text;

const NO_NUMBER: &str = "a line of the program starts with its number";

pub(super) struct Checker {
    /// `None` for a user's BASIC that stores its program in an unknown format.
    tokeniser: Option<Tokeniser>,
    ceilings: Vec<Address>,
}

impl Checker {
    pub fn new(tracked: &TrackedMachine) -> Self {
        Self { tokeniser: tokeniser_for(&tracked.machine, &[]), ceilings: ceilings(tracked) }
    }

    fn diagnostics(&self, text: &Text) -> Vec<Diagnostic> {
        let Some(tokeniser) = &self.tokeniser else { return Vec::new() };
        let file = ListingFile::of_text(text.as_str(), "".as_ref());
        let mut diagnostics =
            match file.and_then(|it| it.tokenise_good_lines(tokeniser, &self.ceilings)) {
                Ok(typed) => {
                    let warning = |&row: &usize| Diagnostic::warning(NO_NUMBER).on_line(row);
                    typed.errors.into_iter().chain(typed.skipped_rows.iter().map(warning)).collect()
                }
                Err(error) => vec![error.diagnostic()],
            };
        // The diagnostics refer to the document, which may have no file.
        diagnostics.iter_mut().for_each(|diagnostic| diagnostic.file = None);
        diagnostics
    }
}

/// BASIC stores lines by their numbers, so a text with another order is not what runs.
fn order_warnings(lines: &LineTable) -> Vec<Diagnostic> {
    let (mut warnings, mut seen, mut previous) = (Vec::new(), HashSet::new(), 0);
    for line in lines.all() {
        let Some(Ok(number)) = line.label.as_deref().map(str::parse::<u16>) else { continue };
        if !seen.insert(number) {
            let warning = format!("this replaces the earlier line {number}");
            warnings.push(Diagnostic::warning(warning).on_line(line.line));
        } else if number < previous {
            let warning = format!("BASIC stores this line before line {previous}");
            warnings.push(Diagnostic::warning(warning).on_line(line.line));
        }
        previous = number;
    }
    warnings
}

/// BASIC makes no code, so its build has only diagnostics and lines.
impl Builder for Checker {
    fn build(&self, text: Text) -> Build {
        let mut diagnostics = self.diagnostics(&text);
        let lines = line_table(&text, None);
        diagnostics.extend(order_warnings(&lines));
        diagnostics.sort_by_key(Diagnostic::line);
        let has_unreadable_text = diagnostics.iter().any(Diagnostic::is_error);
        let debug_info = DebugInfo { lines, ..DebugInfo::default() };
        Build { text, diagnostics, debug_info, has_unreadable_text, ..Build::default() }
    }
}
