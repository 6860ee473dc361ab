//! Making a source fit the room that a machine has for it.

use crate::krusader::symbols::{SYMBOL_SIZE, is_local};
use crate::krusader::tokens::{Line, Source, Statement};

/// The fullest form of `source` that can be assembled in `room` bytes: as it is, without its
/// comments, or without its blank lines too. Failing that, the fullest that can at least be loaded.
pub(crate) fn fit(source: &Source, room: usize) -> Option<Source> {
    if room_needed(source) <= room {
        return Some(source.clone());
    }
    let forms = [source.clone(), with_comments_blanked(source), without_comments(source)];
    let assembles = forms.iter().find(|form| room_needed(form) <= room);
    assembles.or_else(|| forms.iter().find(|form| form.tokens().len() <= room)).cloned()
}

/// The global symbols grow down into the same room.
pub(crate) fn room_needed(source: &Source) -> usize {
    let globals = source.lines().filter_map(Line::label).filter(|label| !is_local(label)).count();
    source.tokens().len() + globals * usize::from(SYMBOL_SIZE)
}

pub(crate) fn has_comments(source: &Source) -> bool {
    source.lines().any(|line| uncommented(line) != line)
}

/// Only the statements.
pub(crate) fn without_comments(source: &Source) -> Source {
    let mut bare = Source::default();
    for line in source.lines().map(uncommented).filter(|&line| line != Line::Blank) {
        bare.push(line);
    }
    bare
}

/// Every line keeps its number.
fn with_comments_blanked(source: &Source) -> Source {
    let mut bare = Source::default();
    for line in source.lines() {
        bare.push(uncommented(line));
    }
    bare
}

fn uncommented(line: Line) -> Line {
    match line {
        Line::Statement(statement) => Line::Statement(Statement { comment: "", ..statement }),
        Line::Blank | Line::Comment(_) => Line::Blank,
    }
}
