//! The labels of a text: where each is defined, and which lines can see it.

use crate::krusader::symbols::is_local;
use crate::krusader::text::{LineContent, ParsedSource, name_in, significant};
use crate::krusader::tokens::Operation;
use crate::session::document::Text;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Label {
    /// The name as it is written.
    pub name: String,
    /// The index of the line that defines it.
    pub line: usize,
    /// Its line has an error, so its value means nothing.
    pub is_doubtful: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    labels: Vec<Label>,
    /// The lines that start a module, in order.
    modules: Vec<usize>,
}

/// Whether KRUSADER takes two names for the same.
pub(crate) fn is_same_name(one: &str, other: &str) -> bool {
    significant(one).eq_ignore_ascii_case(significant(other))
}

/// Returns the name in an argument. It is empty if the argument has none.
pub(crate) fn name_used_by(argument: &str) -> &str {
    &argument[name_in(argument)]
}

impl Outline {
    pub(super) fn of(text: &Text, reading: &ParsedSource) -> Self {
        let mut outline = Self::default();
        for (line, (written, read)) in text.lines().zip(&reading.lines).enumerate() {
            if matches!(&read.content, LineContent::Tokens(it) if it.line().is(Operation::MODULE)) {
                outline.modules.push(line);
            }
            let name = name_used_by(&written[read.fields.label.clone()]);
            if !name.is_empty() {
                let is_doubtful = matches!(read.content, LineContent::Error(_));
                outline.labels.push(Label { name: name.to_owned(), line, is_doubtful });
            }
        }
        outline
    }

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

    pub(super) fn doubt_label_on(&mut self, line: usize) {
        if let Some(label) = self.labels.iter_mut().find(|label| label.line == line) {
            label.is_doubtful = true;
        }
    }
}

/// Returns the one of `known` that `word` is most likely a slip for.
pub(super) fn nearest<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_ascii_uppercase();
    let most_slips = if word.len() > 4 { 2 } else { 1 };
    let mut candidates = Vec::new();
    for name in known {
        let upper = name.to_ascii_uppercase();
        let slips = strsim::osa_distance(&word, &upper);
        if slips <= most_slips && slips < word.len() {
            // Among equals, letters that are only out of order are the likelier slip.
            let foreign_letters = word.chars().filter(|&letter| !upper.contains(letter)).count();
            candidates.push((slips, foreign_letters, name));
        }
    }
    candidates.into_iter().min().map(|(.., name)| name)
}
