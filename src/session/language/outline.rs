//! The labels of a text: where each is defined, and which lines can see it.

use crate::krusader::symbols::is_local;
use crate::krusader::text::significant;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Label {
    /// The name as it is written.
    pub name: String,
    /// The index of the line that defines it.
    pub line: usize,
    /// Whether its line has an error, so that its value is meaningless.
    pub has_error: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    pub(super) labels: Vec<Label>,
    /// The lines that start a module, in order.
    pub(super) modules: Vec<usize>,
}

/// Whether KRUSADER treats two names as the same.
pub(crate) fn is_same_name(one: &str, other: &str) -> bool {
    significant(one).eq_ignore_ascii_case(significant(other))
}

impl Outline {
    /// Returns the labels that `line` can use: the globals, and the locals of its module.
    pub fn visible_from(&self, line: usize) -> impl Iterator<Item = &Label> {
        self.labels.iter().filter(move |label| self.shares_scope(&label.name, label.line, line))
    }

    /// Returns the first definition of `name`, as `line` sees it.
    pub fn definition(&self, name: &str, line: usize) -> Option<&Label> {
        self.visible_from(line).find(|label| is_same_name(&label.name, name))
    }

    /// Whether `name` means the same on two lines.
    pub(super) fn shares_scope(&self, name: &str, one: usize, other: usize) -> bool {
        let module_of = |line| self.modules.partition_point(|&start| start <= line);
        !is_local(name) || module_of(one) == module_of(other)
    }

    pub(super) fn mark_error_on(&mut self, line: usize) {
        if let Some(label) = self.labels.iter_mut().find(|label| label.line == line) {
            label.has_error = true;
        }
    }
}
