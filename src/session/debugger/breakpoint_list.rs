//! The user's breakpoints, kept on their lines while the document and the build change.

use std::path::PathBuf;

use crate::debug::breakpoints::{Breakpoint, Trigger};
use crate::debug::info::DebugInfo;
use crate::debug::line_reference::{LineReference, NumberedText};
use crate::machine::{Address, Machine};
use crate::session::document::Document;
use crate::session::language::LanguageId;
use crate::session::stop::StopReason;
use crate::text::Text;

#[derive(Clone, Default)]
pub(super) struct BreakpointList {
    breakpoints: Vec<Breakpoint>,
    /// The document as it was when the breakpoints last followed it.
    seen: SeenDocument,
}

#[derive(Clone, Default, PartialEq)]
struct SeenDocument {
    language: LanguageId,
    identity: u64,
    path: PathBuf,
    text: Text,
}

impl BreakpointList {
    pub fn all(&self) -> &[Breakpoint] {
        &self.breakpoints
    }

    pub fn add(&mut self, breakpoint: Breakpoint) {
        self.breakpoints.push(breakpoint);
    }

    pub fn remove(&mut self, index: usize) {
        if index < self.breakpoints.len() {
            self.breakpoints.remove(index);
        }
    }

    fn lines_mut(&mut self) -> impl Iterator<Item = &mut LineReference> {
        self.breakpoints.iter_mut().filter_map(Breakpoint::line_mut)
    }

    /// Follows an edit of `document`, a reload of its file, or a save under another name.
    pub fn follow_document(&mut self, document: &Document) {
        let new = SeenDocument {
            language: document.contents().language,
            identity: document.identity(),
            path: document.contents().path(),
            text: document.text().clone(),
        };
        if new == self.seen {
            return;
        }
        let old = std::mem::replace(&mut self.seen, new.clone());
        let is_reload = old.path == new.path && document.contents().file().is_some();
        let is_same_document =
            old.language == new.language && (old.identity == new.identity || is_reload);
        if !is_same_document || old.text.is_blank() || self.lines_mut().next().is_none() {
            return;
        }
        let [old_lines, new_lines] = [&old, &new].map(|it| document.language().lines(&it.text));
        let old = NumberedText { path: &old.path, text: &old.text, lines: &old_lines };
        let new = NumberedText { path: &new.path, text: &new.text, lines: &new_lines };
        self.lines_mut().for_each(|line| line.follow_edit(&old, &new));
    }

    /// Finds the locations again. KRUSADER's lines follow the text, so they keep their addresses
    /// while `is_code_stale`.
    pub fn resolve(&mut self, info: &DebugInfo, is_code_stale: bool) {
        self.lines_mut().for_each(|line| line.follow_build(info));
        for breakpoint in &mut self.breakpoints {
            let has_lost_its_line =
                is_code_stale && matches!(breakpoint.line(), Some(LineReference::Krusader { .. }));
            if !has_lost_its_line {
                breakpoint.resolve(info);
            }
        }
    }

    /// Returns the values of the program counter at which one may stop the machine.
    pub fn points(&self, info: &DebugInfo) -> Vec<Address> {
        let mut points = Vec::new();
        for breakpoint in self.breakpoints.iter().filter(|it| !it.is_watchpoint()) {
            points.extend(breakpoint.spans.iter().map(|span| span.first));
            if info.basic_lines.is_some() && breakpoint.line().is_some() {
                points.extend(info.arrival_points());
            }
        }
        points
    }

    pub fn has_watchpoints(&self) -> bool {
        self.breakpoints.iter().any(Breakpoint::is_watchpoint)
    }

    /// Returns the first breakpoint that stops `machine` before its next instruction.
    pub fn hit_before_instruction(
        &self,
        machine: &Machine,
        info: &DebugInfo,
    ) -> Option<StopReason> {
        let location = info.arrival(machine).map_or(machine.pc(), |code| code.span.first);
        self.hit(machine, info, &[(Trigger::Execute, location), (Trigger::Execute, machine.pc())])
    }

    /// Returns the first breakpoint or watchpoint that stops `machine` for one of `accesses`.
    pub fn hit(
        &self,
        machine: &Machine,
        info: &DebugInfo,
        accesses: &[(Trigger, Address)],
    ) -> Option<StopReason> {
        for &(trigger, address) in accesses {
            for breakpoint in &self.breakpoints {
                if breakpoint.covers(trigger, address) && breakpoint.condition_holds(machine, info)
                {
                    return Some(match trigger {
                        Trigger::Execute => StopReason::Breakpoint(breakpoint.to_string()),
                        Trigger::Read | Trigger::Write => StopReason::Watchpoint(trigger, address),
                    });
                }
            }
        }
        None
    }
}
