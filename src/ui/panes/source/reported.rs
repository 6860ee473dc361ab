//! What the last report says of the lines on show. The report may be a few keys older than they are.

use std::borrow::Cow;

use super::tabs::fields_of;
use crate::debug::breakpoints::{Breakpoint, Trigger};
use crate::formats::Block;
use crate::krusader::text::Fields;
use crate::machine::Address;
use crate::session::{Problem, Report, Text};
use crate::ui::view::View;

#[derive(Clone, Copy)]
pub(super) struct Reported<'a> {
    text: &'a Text,
    report: &'a Report,
    view: &'a View<'a>,
}

impl<'a> Reported<'a> {
    pub fn of(view: &'a View) -> Self {
        Self { text: view.text(), report: view.report, view }
    }

    /// Returns the line of the report's text that `line` still reads as. The edits since are in
    /// one place, so a line has either stayed or moved with the end of the text.
    fn in_report(&self, line: usize) -> Option<usize> {
        let reported = &self.report.text;
        let from_the_end = (line + reported.line_count()).checked_sub(self.text.line_count());
        let is_same = |&other: &usize| {
            other < self.report.code.len() && reported.line(other) == self.text.line(line)
        };
        if is_same(&line) { Some(line) } else { from_the_end.filter(is_same) }
    }

    pub fn is_basic(&self) -> bool {
        self.view.session.is_in_basic()
    }

    pub fn fields(&self, line: usize) -> Cow<'a, Fields> {
        match self.in_report(line) {
            Some(line) => Cow::Borrowed(&self.report.reading.lines[line].fields),
            None => Cow::Owned(fields_of(self.text.line(line))),
        }
    }

    pub fn number(&self, line: usize) -> Option<usize> {
        self.report.number_of(self.in_report(line).unwrap_or(line))
    }

    pub fn code(&self, line: usize) -> Option<Block> {
        self.report.block_of(self.in_report(line)?)
    }

    pub fn problems(&self, line: usize) -> impl Iterator<Item = &'a Problem> + use<'a> {
        let report = self.report;
        self.in_report(line).into_iter().flat_map(|line| report.problems_on(line))
    }

    /// Returns where the machine has the code of `line`, if it has it.
    pub fn address_in_machine(&self, line: usize) -> Option<Address> {
        let line = self.in_report(line).filter(|&line| self.view.is_in_machine(line))?;
        Some(self.report.code[line]?.first)
    }

    /// Returns the line before whose instruction the machine stands.
    pub fn current_line(&self) -> Option<usize> {
        let session = self.view.session;
        if session.is_paused() { self.view.line_in_machine(session.machine().pc()) } else { None }
    }

    /// Returns the first line from `line` on that has code.
    pub fn code_line_from(&self, line: usize) -> Option<usize> {
        (line..self.report.code.len()).find(|&line| self.report.code[line].is_some())
    }

    /// Returns each breakpoint that is on a line of the text, as its index and that line.
    pub fn breakpoints(&self) -> Vec<(usize, usize)> {
        let breakpoints = self.view.session.breakpoints().iter().enumerate();
        breakpoints.filter_map(|(index, it)| Some((index, self.line_of(it)?))).collect()
    }

    fn line_of(&self, breakpoint: &Breakpoint) -> Option<usize> {
        if breakpoint.is_on_a_line() {
            let tokenised = &self.report.tokenised;
            let line = *tokenised.origins.get(breakpoint.line_in(&tokenised.source)?)?;
            let is_broken = self.report.problems_on(line).any(Problem::is_error);
            return if is_broken { Some(line) } else { self.code_line_from(line) };
        }
        if breakpoint.trigger != Trigger::Execute {
            return None;
        }
        self.view.line_in_machine(breakpoint.spans.first()?.first)
    }
}
