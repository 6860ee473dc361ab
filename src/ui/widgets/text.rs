//! Wrapping and aligning text.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::ui::style::Styles;

/// Breaks `text` at spaces, and inside a word only if that is wider than the line.
pub(in crate::ui) fn wrap(text: &str, width: u16, style: Style) -> Vec<Line<'static>> {
    if text.is_empty() {
        return Vec::new();
    }
    let lines = textwrap::wrap(text, usize::from(width.max(1)));
    lines.into_iter().map(|line| Line::styled(line.into_owned(), style)).collect()
}

/// Returns a line of `width` columns, with `left` aligned left and `right` aligned right.
pub(in crate::ui) fn spread<'a>(mut left: Vec<Span<'a>>, right: Span<'a>, width: u16) -> Line<'a> {
    let used = left.iter().map(Span::width).sum::<usize>() + right.width();
    left.extend([Span::raw(" ".repeat(usize::from(width).saturating_sub(used).max(1))), right]);
    Line::from(left)
}

/// Lays out terms in a column, each with its meaning wrapped beside it, in at most `max_rows`.
pub(in crate::ui) fn glossary(
    entries: &[(impl AsRef<str>, impl AsRef<str>)],
    width: u16,
    max_rows: usize,
    styles: &Styles,
) -> Vec<Line<'static>> {
    let longest = entries.iter().map(|(term, _)| term.as_ref().chars().count()).max();
    let indent = longest.unwrap_or(0) + 2;
    let mut lines = Vec::new();
    for (term, meaning) in entries {
        let rows = wrap(meaning.as_ref(), width.saturating_sub(indent as u16), styles.text);
        if lines.len() + rows.len() > max_rows {
            break;
        }
        let mut term = term.as_ref();
        for mut line in rows {
            line.spans.insert(0, Span::styled(format!("{term:indent$}"), styles.accent));
            lines.push(line);
            term = "";
        }
    }
    lines
}
