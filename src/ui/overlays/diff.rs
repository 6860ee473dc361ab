//! The diff that previews restoring an earlier version.

use std::time::{Duration, Instant};

use ratatui::text::Line;
use similar::{Algorithm, ChangeTag, capture_diff_slices_deadline, group_diff_ops};

use crate::formats::plain_text;
use crate::session::Text;
use crate::ui::style::Styles;

/// Texts that have little in common take long to compare, and a rough answer serves as well.
const DIFF_TIMEOUT: Duration = Duration::from_millis(10);
const LINES_OF_CONTEXT: usize = 1;

/// Returns up to `limit` rows, in which `+` marks a restored line and `-` a removed one.
pub(super) fn rows(
    current: &Text,
    earlier: &Text,
    limit: usize,
    styles: &Styles,
) -> Vec<Line<'static>> {
    let [old, new] = [current, earlier].map(|text| text.as_str().lines().collect::<Vec<_>>());
    let deadline = Some(Instant::now() + DIFF_TIMEOUT);
    let runs = capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline);
    let mut rows = Vec::new();
    for run in group_diff_ops(runs, LINES_OF_CONTEXT).into_iter().flatten() {
        let mut changes: Vec<_> = run.iter_changes(&old, &new).collect();
        // Restored lines come first, since they matter most and the preview may be cut short.
        changes.sort_by_key(|change| change.tag() == ChangeTag::Delete);
        for change in changes.into_iter().take(limit) {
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
    rows.truncate(limit);
    rows
}
