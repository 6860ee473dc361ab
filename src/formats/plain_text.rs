//! Text as people save it, made regular; and text made safe to show.

use std::path::Path;

use super::TextStyle;
pub(crate) use crate::krusader::text::straighten;

/// Decodes any of the usual encodings and line ends, and undoes a word processor's quotes and
/// spaces. `None` if the bytes are not text.
pub(crate) fn decode(bytes: &[u8]) -> Option<String> {
    let (text, _) = TextStyle::decode(bytes)?;
    Some(straightened(&text))
}

/// Returns `text` with plain characters for typographic ones. Each line keeps its number.
pub(super) fn straightened(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for character in text.chars() {
        match straighten(character) {
            Some('\n') => plain.push(character),
            other => plain.extend(other),
        }
    }
    plain
}

/// `text` with nothing in it that a terminal would act on. Line ends and tabs stay.
pub(crate) fn printable(text: &str) -> String {
    let acts = |c: char| {
        c.is_control() && c != '\n' && c != '\t'
            || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    text.replace(acts, "\u{FFFD}")
}

/// One printable line of at most `longest` characters, cut in the middle if need be.
pub(crate) fn excerpt(text: &str, longest: usize) -> String {
    let line: Vec<char> = printable(text).replace(['\n', '\t'], " ").chars().collect();
    if line.len() <= longest {
        return line.into_iter().collect();
    }
    let half = longest.saturating_sub(1) / 2;
    line[..half].iter().chain(&['…']).chain(&line[line.len() - half..]).collect()
}

/// `1 line`, `2 lines`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A path as one printable line.
pub(crate) fn name(path: &Path) -> String {
    excerpt(&path.to_string_lossy(), usize::MAX)
}
