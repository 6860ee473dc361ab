//! Maps the characters of a text to those that the machine has.

use std::ops::Range;

pub(crate) const TAB_WIDTH: usize = 8;

/// Returns the plain character for a typographic one, or `None` for an invisible one.
pub(crate) fn normalise_char(character: char) -> Option<char> {
    Some(match character {
        '‘' | '’' | '′' | '´' => '\'',
        '“' | '”' => '"',
        '‐' | '‑' | '–' | '—' | '−' => '-',
        '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\x0B' | '\x0C' | '\u{A0}' | '\u{2000}'..='\u{200A}' | '\u{202F}' | '\u{3000}' => ' ',
        '\u{FEFF}' | '\u{200B}'..='\u{200F}' => return None,
        other => other,
    })
}

pub(crate) fn is_typable(character: char) -> bool {
    (' '..='_').contains(&character)
}

/// Returns `line` in upper case and plain characters, without trailing space.
pub(super) fn fold(line: &str) -> String {
    let is_plain = line.bytes().all(|byte| byte.is_ascii_graphic() || byte == b' ');
    let mut folded: String =
        if is_plain { line.to_owned() } else { line.chars().filter_map(normalise_char).collect() };
    folded.make_ascii_uppercase();
    folded.truncate(folded.trim_end().len());
    folded
}

/// Returns the bytes of `line` that [`fold`] turned into `range`.
pub(super) fn original_range(line: &str, range: Range<usize>) -> Range<usize> {
    if line.is_ascii() {
        return range;
    }
    let original = |offset: usize| {
        let mut folded = 0;
        for (at, character) in line.char_indices() {
            if folded >= offset {
                return at;
            }
            folded += normalise_char(character).map_or(0, char::len_utf8);
        }
        line.len()
    };
    original(range.start)..original(range.end)
}

/// Returns the column, from 0, in which an editor shows the character at `offset`.
pub(super) fn column(line: &str, offset: usize) -> usize {
    line[..offset].chars().fold(0, |column, character| match character {
        '\t' => (column + 1).next_multiple_of(TAB_WIDTH),
        _ => column + 1,
    })
}
