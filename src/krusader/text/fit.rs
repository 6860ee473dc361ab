//! Making a source fit the room that a machine has for it.

use crate::krusader::symbols::{SYMBOL_SIZE, is_local};
use crate::krusader::tokens::{Line, Source, Statement};

/// Returns the fullest form of `source` that can be assembled in `room` bytes: whole, without
/// comments, or without blank lines too. If none can, it returns the fullest that can be loaded.
pub(crate) fn fit(source: &Source, room: usize) -> Option<Source> {
    if room_needed(source) <= room {
        return Some(source.clone());
    }
    // Blank lines in place of comment lines let every line keep its number.
    let blanked = source.lines().map(uncommented).collect();
    let forms = [source.clone(), blanked, without_comments(source)];
    let assembles = forms.iter().find(|form| room_needed(form) <= room);
    assembles.or_else(|| forms.iter().find(|form| form.tokens().len() <= room)).cloned()
}

/// Returns the size of the source and its global symbols, which share the same memory.
pub(crate) fn room_needed(source: &Source) -> usize {
    let globals = source.lines().filter_map(Line::label).filter(|label| !is_local(label)).count();
    source.tokens().len() + globals * usize::from(SYMBOL_SIZE)
}

pub(crate) fn has_comments(source: &Source) -> bool {
    source.lines().any(|line| uncommented(line) != line)
}

/// Returns only the statements, without comments and blank lines.
pub(crate) fn without_comments(source: &Source) -> Source {
    source.lines().map(uncommented).filter(|&line| line != Line::Blank).collect()
}

fn uncommented(line: Line) -> Line {
    match line {
        Line::Statement(statement) => Line::Statement(Statement { comment: "", ..statement }),
        Line::Blank | Line::Comment(_) => Line::Blank,
    }
}
