//! Which lines of source have run.
//!
//! A stretch of running ends at each line that has not run yet, and never again at that line, so the
//! machine keeps its full speed.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::info::DebugInfo;
use super::sources::Position;
use crate::machine::{Address, Machine};

/// The lines that have instructions, by their files' full paths and their indices.
#[derive(Clone, Debug, Default)]
pub(crate) struct Coverage(BTreeMap<PathBuf, BTreeMap<usize, Line>>);

#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub text: String,
    pub has_run: bool,
}

/// Collects the coverage of each program that a machine has in turn.
#[derive(Default)]
pub(crate) struct CoverageRecorder {
    coverage: Coverage,
    /// The full path of each of the program's files. Text that is in no file is not counted.
    paths: Vec<Option<PathBuf>>,
    /// Where each piece of code starts that has a line which may not have run.
    unreached: BTreeSet<Address>,
}

impl Coverage {
    pub fn files(&self) -> &BTreeMap<PathBuf, BTreeMap<usize, Line>> {
        &self.0
    }

    pub fn merge(&mut self, other: Self) {
        for (path, lines) in other.0 {
            let file = self.0.entry(path).or_default();
            for (index, line) in lines {
                let has_run = line.has_run;
                file.entry(index).or_insert(line).has_run |= has_run;
            }
        }
    }
}

impl CoverageRecorder {
    pub fn coverage(&self) -> &Coverage {
        &self.coverage
    }

    /// Takes in the lines of the program that the machine now has.
    pub fn follow(&mut self, info: &DebugInfo) {
        let full_path = |path| dunce::canonicalize(path).ok();
        self.paths = info.sources.files().iter().map(|file| full_path(&file.path)).collect();
        self.unreached.clear();
        for code in info.sources.instructions() {
            for position in code.positions() {
                if self.line(position, info).is_some_and(|line| !line.has_run) {
                    self.unreached.insert(code.span.first);
                }
            }
        }
    }

    /// Returns the values of the program counter at which a stretch must end.
    pub fn points(&self, info: &DebugInfo) -> Vec<Address> {
        if info.basic_lines.is_some() {
            return info.arrival_points();
        }
        self.unreached.iter().copied().collect()
    }

    /// Notes the line that `machine` is about to run.
    pub fn note_arrival(&mut self, machine: &Machine, info: &DebugInfo) {
        let Some(code) = info.arrival(machine) else { return };
        if self.unreached.remove(&code.span.first) {
            for position in code.positions() {
                if let Some(line) = self.line(position, info) {
                    line.has_run = true;
                }
            }
        }
    }

    fn line(&mut self, position: Position, info: &DebugInfo) -> Option<&mut Line> {
        let path = self.paths.get(position.file)?.clone()?;
        let new = || Line { text: info.sources.text_of(position).to_owned(), has_run: false };
        Some(self.coverage.0.entry(path).or_default().entry(position.line).or_insert_with(new))
    }
}
