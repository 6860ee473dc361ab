//! Laying assembly source out in columns.

use crate::krusader::text::Fields;

/// Returns `line` with its mnemonic, its argument and its comment at `columns`. A line that is only a
/// comment, and a directive in the first column, stay where they are.
pub(super) fn in_columns(line: &str, fields: &Fields, columns: [usize; 3]) -> String {
    let Fields { label, mnemonic, argument, comment } = fields;
    let [label, mnemonic, argument, comment] =
        [label, mnemonic, argument, comment].map(|it| line[it.clone()].trim());
    let is_flush_directive = label.is_empty() && line.starts_with(['.', '!', '*']);
    if label.is_empty() && mnemonic.is_empty() || is_flush_directive {
        return line.trim_end().to_owned();
    }
    let mut formatted = label.to_owned();
    for (field, column) in [mnemonic, argument, comment].into_iter().zip(columns) {
        if !field.is_empty() {
            let gap = column.saturating_sub(formatted.chars().count()).max(1);
            formatted += &format!("{:gap$}{field}", "");
        }
    }
    // The fields of a line with a mistake may not cover all of it.
    let characters = |text: &str| text.replace(char::is_whitespace, "");
    if characters(&formatted) == characters(line) { formatted } else { line.trim_end().to_owned() }
}
