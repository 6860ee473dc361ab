//! The latest build's information about the visible lines. The build may be a few keys old.

use std::collections::HashMap;

use crate::debug::breakpoints::{Breakpoint, Trigger};
use crate::debug::info::DebugInfo;
use crate::debug::line_reference::{LineReference, NumberedText};
use crate::debug::lines::SourceLine;
use crate::debug::sources::Position;
use crate::diagnostic::Diagnostic;
use crate::formats::Block;
use crate::machine::{Address, Cycles};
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

    pub fn message_of(&self, diagnostic: &Diagnostic) -> String {
        self.view.message_of(diagnostic)
    }

    /// Returns where the machine has the code of `line`, if it has it.
    pub fn address_in_machine(&self, line: usize) -> Option<Address> {
        let info = self.view.session.debugger().info();
        let Some(file) = info.document else {
            let source_line =
                self.source_line(line).filter(|it| self.view.is_in_machine(it.line))?;
            return Some(source_line.code?.first);
        };
        let line = self.view.text().line_in(&info.sources.files()[file].text, line);
        info.sources.entries_of(Position { file, line }).first().copied()
    }

    /// Returns the line before whose instruction the machine has stopped.
    pub fn current_line(&self) -> Option<usize> {
        self.view.current_line().filter(|_| self.view.is_paused())
    }

    /// Returns the cycles of each line that has any, while there is a profile.
    pub fn profile(&self) -> Option<HashMap<usize, Cycles>> {
        let (profile, info) =
            (self.view.session.debugger().profile()?, self.view.session.debugger().info());
        let Some(file) = info.document.filter(|_| self.view.is_assembled()) else {
            let lines = self.view.build.debug_info.lines.all().iter();
            return Some(
                lines.filter_map(|it| Some((it.line, profile.within(it.code?)))).collect(),
            );
        };
        let lines =
            info.sources.by_line().into_iter().filter(|(position, _)| position.file == file);
        Some(lines.map(|(position, code)| (position.line, profile.of_line(&code))).collect())
    }

    /// Returns the first line from `line` on at which the machine can stop.
    pub fn code_line_from(&self, line: usize) -> Option<usize> {
        let info = &self.view.build.debug_info;
        if let Some(file) = info.document {
            return Some(info.sources.line_with_instructions(Position { file, line })?.line);
        }
        let can_stop = |it: &&SourceLine| it.code.is_some() || !self.view.language().makes_code();
        Some(info.lines.all().iter().filter(can_stop).find(|it| it.line >= line)?.line)
    }

    /// Returns a reference to `line`, for a breakpoint.
    pub fn reference_to(&self, line: usize) -> Option<LineReference> {
        let DebugInfo { sources, document, .. } = &self.view.build.debug_info;
        match document {
            Some(file) => Some(LineReference::in_file(
                sources.name_of(*file),
                line,
                Some(self.view.text().clone()),
            )),
            None => self.with_document(|document| LineReference::to(document, line)),
        }
    }

    fn with_document<T>(&self, use_it: impl Fn(&NumberedText) -> T) -> T {
        let path = self.view.session.document().contents().path();
        use_it(&NumberedText {
            path: &path,
            text: self.view.text(),
            lines: &self.view.build.debug_info.lines,
        })
    }

    /// Returns each breakpoint that is on a line of the text, as its index and that line.
    pub fn breakpoints(&self) -> Vec<(usize, usize)> {
        let breakpoints = self.view.session.debugger().breakpoints().iter().enumerate();
        breakpoints.filter_map(|(index, it)| Some((index, self.line_of(it)?))).collect()
    }

    fn line_of(&self, breakpoint: &Breakpoint) -> Option<usize> {
        if let Some(reference) = breakpoint.line() {
            let line = self.with_document(|document| reference.line_in(document))?;
            let has_error = self.view.build.diagnostics_on(line).any(Diagnostic::is_error);
            return if has_error { Some(line) } else { self.code_line_from(line) };
        }
        if breakpoint.trigger != Trigger::Execute {
            return None;
        }
        self.view.line_in_machine(breakpoint.spans.first()?.first)
    }
}
