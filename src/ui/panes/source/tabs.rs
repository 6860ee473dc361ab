//! Tab and Shift+Tab: moving between the fields of a line, and making room for the next.

use std::ops::Range;

use super::caret::width;
use crate::krusader::text::Fields;
use crate::session::{Edit, Language, Text};

/// The layout is inferred from this many lines above the cursor.
const LINES_TO_LEARN_FROM: usize = 40;

pub(super) enum Tab {
    MoveTo(usize),
    Insert(Edit),
}

/// Returns where the mnemonic, the argument and the comment start, for those that the line has.
fn starts(fields: &Fields) -> [Option<usize>; 3] {
    let start = |field: &Range<usize>| if field.is_empty() { None } else { Some(field.start) };
    [start(&fields.mnemonic), start(&fields.argument), start(&fields.comment)]
}

/// Goes to the next field that has text. At the end of a line, or inside a field with nothing
/// after it, goes on to where the next one belongs.
pub(super) fn forward(text: &Text, offset: usize, language: &dyn Language) -> Tab {
    let line = text.line_at(offset);
    let range = text.line_range(line);
    let written = text.line(line);
    let mut later = starts(&language.fields(written)).into_iter().flatten();
    let starts_unindented = offset == range.start && is_unindented(&language.fields(written));
    if !starts_unindented && let Some(start) = later.find(|&start| range.start + start > offset) {
        return Tab::MoveTo(range.start + start);
    }
    let at = if starts_unindented { offset } else { range.end };
    let padding = match Spacing::near(text, line, language) {
        Spacing::Tabs => "\t".to_owned(),
        Spacing::Columns(columns) => spaces_after(&written[..at - range.start], columns),
    };
    Tab::Insert(Edit::new(at..at, padding))
}

/// Returns the spaces that lead from the `typed` start of a line to its next field. A field that
/// has overflowed its column is followed by a single one.
fn spaces_after(typed: &str, columns: [usize; 3]) -> String {
    let column = width(typed);
    let words = typed.split_whitespace().count();
    let has_label = !typed.starts_with(char::is_whitespace);
    let next_field = if has_label { words.saturating_sub(1) } else { words };
    let is_after_word = !typed.ends_with(char::is_whitespace);
    let next = match columns.get(next_field) {
        Some(&next) if is_after_word => next,
        _ => columns.into_iter().find(|&next| next > column).unwrap_or(column),
    };
    " ".repeat(next.saturating_sub(column).max(1))
}

/// Returns the start of the field before the cursor.
pub(super) fn back(text: &Text, offset: usize, language: &dyn Language) -> usize {
    let line = text.line_at(offset);
    let line_start = text.line_start(line);
    let starts = starts(&language.fields(text.line(line))).into_iter().flatten();
    starts.map(|start| line_start + start).rfind(|&start| start < offset).unwrap_or(line_start)
}

/// How a text keeps its fields apart.
enum Spacing {
    Tabs,
    /// With spaces, up to the columns of the mnemonic, the argument and the comment.
    Columns([usize; 3]),
}

impl Spacing {
    /// Infers the spacing from the nearest instructions above `line` that have no label.
    fn near(text: &Text, line: usize, language: &dyn Language) -> Self {
        let mut columns = [None; 3];
        for above in (line.saturating_sub(LINES_TO_LEARN_FROM)..line).rev() {
            let written = text.line(above);
            let fields = language.fields(written);
            if fields.mnemonic.is_empty() || !fields.label.is_empty() {
                continue;
            }
            if written.starts_with('\t') {
                return Self::Tabs;
            }
            for (column, start) in columns.iter_mut().zip(starts(&fields)) {
                *column = column.or(start.map(|start| width(&written[..start])));
            }
        }
        let ([mnemonic, argument, comment], usual) = (columns, language.usual_columns());
        // A single space is just how an instruction is typed at KRUSADER, not a column.
        let Some(mnemonic) = mnemonic.filter(|&column| column > 1) else {
            return Self::Columns(usual);
        };
        let argument = argument.unwrap_or(mnemonic + usual[1] - usual[0]);
        let comment = comment.unwrap_or(argument + usual[2] - usual[1]);
        Self::Columns([mnemonic, argument, comment])
    }
}

/// Whether a mnemonic is in the label's column.
fn is_unindented(Fields { mnemonic, .. }: &Fields) -> bool {
    mnemonic.start == 0 && !mnemonic.is_empty()
}
