//! The latest build's information about the visible lines. The build may be a few keys old.

use crate::debug::breakpoints::{Breakpoint, Trigger};
use crate::debug::lines::SourceLine;
use crate::diagnostic::Diagnostic;
use crate::formats::Block;
use crate::machine::Address;
use crate::ui::view::View;

#[derive(Clone, Copy)]
pub(super) struct Annotations<'a> {
    view: &'a View<'a>,
}

impl<'a> Annotations<'a> {
    pub fn of(view: &'a View) -> Self {
        Self { view }
    }

    /// Returns the index that `line` has in the built text, unless it has been edited since.
    fn in_build(&self, line: usize) -> Option<usize> {
        self.view.build.line_matching(self.view.text(), line)
    }

    pub fn source_line(&self, line: usize) -> Option<&'a SourceLine> {
        self.view.build.source_line(self.in_build(line)?)
    }

    pub fn number(&self, line: usize) -> Option<usize> {
        self.view.build.debug_info.lines.number_of(self.in_build(line).unwrap_or(line))
    }

    pub fn code(&self, line: usize) -> Option<Block> {
        self.view.build.code_of(self.in_build(line)?)
    }

    pub fn diagnostics(&self, line: usize) -> impl Iterator<Item = &'a Diagnostic> + use<'a> {
        let build = self.view.build;
        self.in_build(line).into_iter().flat_map(|line| build.diagnostics_on(line))
    }

    /// Returns where the machine has the code of `line`, if it has it.
    pub fn address_in_machine(&self, line: usize) -> Option<Address> {
        let source_line = self.source_line(line).filter(|it| self.view.is_in_machine(it.line))?;
        Some(source_line.code?.first)
    }

    /// Returns the line before whose instruction the machine has stopped.
    pub fn current_line(&self) -> Option<usize> {
        let pc = self.view.session.machine().pc();
        if self.view.is_paused() { self.view.line_in_machine(pc) } else { None }
    }

    /// Returns the first line from `line` on that has code.
    pub fn code_line_from(&self, line: usize) -> Option<usize> {
        let lines = self.view.build.debug_info.lines.all();
        Some(lines.iter().find(|it| it.line >= line && it.code.is_some())?.line)
    }

    /// Returns each breakpoint that is on a line of the text, as its index and that line.
    pub fn breakpoints(&self) -> Vec<(usize, usize)> {
        let breakpoints = self.view.session.debugger().breakpoints().iter().enumerate();
        breakpoints.filter_map(|(index, it)| Some((index, self.line_of(it)?))).collect()
    }

    fn line_of(&self, breakpoint: &Breakpoint) -> Option<usize> {
        if breakpoint.is_on_a_line() {
            let lines = &self.view.build.debug_info.lines;
            let line = lines.get(breakpoint.line_in(lines)?)?.line;
            let has_error = self.view.build.diagnostics_on(line).any(Diagnostic::is_error);
            return if has_error { Some(line) } else { self.code_line_from(line) };
        }
        if breakpoint.trigger != Trigger::Execute {
            return None;
        }
        self.view.line_in_machine(breakpoint.spans.first()?.first)
    }
}
