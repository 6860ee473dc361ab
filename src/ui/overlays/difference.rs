//! What bringing an earlier version back would change.

use std::time::{Duration, Instant};

use ratatui::text::Line;
use similar::{Algorithm, ChangeTag, capture_diff_slices_deadline, group_diff_ops};

use crate::formats::plain_text;
use crate::session::Text;
use crate::ui::style::Styles;

/// Texts that have little in common take long to compare, and a rough answer serves as well.
const LONGEST_COMPARISON: Duration = Duration::from_millis(10);
const LINES_OF_CONTEXT: usize = 1;

/// Returns up to `most` rows: `+` before a line that would come back, `-` before one that would go.
pub(super) fn rows(
    present: &Text,
    earlier: &Text,
    most: usize,
    styles: &Styles,
) -> Vec<Line<'static>> {
    let [old, new] = [present, earlier].map(|text| text.as_str().lines().collect::<Vec<_>>());
    let deadline = Some(Instant::now() + LONGEST_COMPARISON);
    let runs = capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline);
    let mut rows = Vec::new();
    for run in group_diff_ops(runs, LINES_OF_CONTEXT).into_iter().flatten() {
        let mut changes: Vec<_> = run.iter_changes(&old, &new).collect();
        // What would come back matters most, and the end may not fit.
        changes.sort_by_key(|change| change.tag() == ChangeTag::Delete);
        for change in changes.into_iter().take(most) {
            let (mark, style) = match change.tag() {
                ChangeTag::Insert => ('+', styles.accent),
                ChangeTag::Delete => ('-', styles.error),
                ChangeTag::Equal => (' ', styles.dim),
            };
            let line = plain_text::printable(change.value()).replace('\t', "    ");
            rows.push(Line::styled(format!("{mark} {line}"), style));
        }
    }
    if rows.is_empty() {
        rows.push(Line::styled("This is the text as it is now.", styles.dim));
    }
    rows.truncate(most);
    rows
}
