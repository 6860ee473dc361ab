//! Helpers for decoding text and for wording messages.

use super::TextStyle;
pub(crate) use crate::diagnostic::{excerpt, path_name as name, printable};
pub(crate) use crate::krusader::text::normalise_char;

/// Decodes and normalises text in any usual encoding. Returns `None` if the bytes are not text.
pub(crate) fn decode(bytes: &[u8]) -> Option<String> {
    let (text, _) = TextStyle::decode(bytes)?;
    Some(normalised(&text))
}

/// Returns `text` with plain characters for typographic ones. Each line keeps its number.
pub(super) fn normalised(text: &str) -> String {
    text.chars().filter_map(normalise_char).collect()
}

/// Returns a count with its noun, such as `1 line` or `2 lines`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
