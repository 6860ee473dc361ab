//! Finding every place at which a label stands, from what any assembly language knows of its lines.

use std::ops::Range;

use super::{Context, Definition, Highlight, Language};
use crate::krusader::text::significant;

/// Returns the definition and the uses of the label that `word` is, in the order of the text.
pub(super) fn of_label(
    language: &dyn Language,
    context: Context,
    word: Range<usize>,
    is_same_name: fn(&str, &str) -> bool,
) -> Result<Vec<Range<usize>>, String> {
    let text = context.text;
    let name = &text.as_str()[word.clone()];
    let target = definition_of(language, context, word)?;
    let mut uses = Vec::new();
    for line in 0..text.line_count() {
        // Most lines are passed over here, as finding a definition is slow.
        if !text.line(line).to_ascii_uppercase().contains(&significant(name).to_ascii_uppercase()) {
            continue;
        }
        for (part, highlight) in language.highlight(context, line) {
            let start = text.line_start(line) + part.start;
            let written = text.line(line)[part].trim_end_matches(':');
            let range = start..start + written.len();
            if matches!(highlight, Highlight::Label | Highlight::Keyword)
                && is_same_name(written, name)
                && definition_of(language, context, range.clone()).is_ok_and(|it| it == target)
            {
                uses.push(range);
            }
        }
    }
    uses.sort_by_key(|range| range.start);
    uses.dedup();
    Ok(uses)
}

/// A label at the start of a line is its own definition, however many others have its name.
fn definition_of(
    language: &dyn Language,
    context: Context,
    word: Range<usize>,
) -> Result<Definition, String> {
    let line = context.text.line_at(word.start);
    let label = language.fields(context.text.line(line)).label;
    if !word.is_empty() && label.contains(&(word.start - context.text.line_start(line))) {
        return Ok(Definition::on_line(line));
    }
    language.definition(context, word)
}
