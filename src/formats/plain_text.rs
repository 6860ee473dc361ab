//! Text as people save it, made regular; and text made safe to show.

use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Ctrl-Z, and the zeros with which a transfer fills its last block.
const PADDING: [char; 2] = ['\x1A', '\0'];
const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// Decodes any of the usual encodings and line ends, and undoes a word processor's quotes and
/// spaces. `None` if the bytes are not text.
pub(crate) fn decode(bytes: &[u8]) -> Option<String> {
    let characters = characters(bytes);
    let text = without_padding(&characters);
    // A stray control character is for the reader to name; many of them mean an image.
    let strays = text.chars().filter(|&c| c.is_control() && !c.is_whitespace()).count();
    let tolerated = text.len() / 50 + if text.contains('\0') { 0 } else { 2 };
    (strays <= tolerated).then(|| one_line_end(text).chars().filter_map(straighten).collect())
}

/// `text` up to the end-of-file mark or the zeros that close it, if there are any.
fn without_padding(text: &str) -> &str {
    let body = text.trim_end_matches(|c: char| PADDING.contains(&c) || c.is_whitespace());
    text[body.len()..].find(PADDING).map_or(text, |at| &text[..body.len() + at])
}

/// Makes each of CR, LF and CRLF one LF. CRCRLF is a CRLF that was converted twice.
fn one_line_end(text: &str) -> String {
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// The plain character for a typographic one, or nothing for an invisible one.
pub(crate) fn straighten(character: char) -> Option<char> {
    Some(match character {
        '‘' | '’' | '′' | '´' => '\'',
        '“' | '”' => '"',
        '‐' | '‑' | '–' | '—' | '−' => '-',
        '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\x0B' | '\x0C' | '\u{A0}' | '\u{2000}'..='\u{200A}' | '\u{202F}' | '\u{3000}' => ' ',
        BYTE_ORDER_MARK | '\u{200B}'..='\u{200F}' => return None,
        other => other,
    })
}

fn characters(bytes: &[u8]) -> String {
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        let units = bytes.as_chunks().0.iter();
        units.map(|&it| char::from_u32(unit(it)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    let encoding = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => return utf32(u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => return utf32(u32::from_be_bytes),
        _ => {
            Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes))
        }
    };
    match (encoding, str::from_utf8(bytes)) {
        (None, Ok(text)) => text.to_owned(),
        // Legacy code pages agree on ASCII, and only comments may hold anything else.
        (encoding, _) => encoding.unwrap_or(WINDOWS_1252).decode(bytes).0.into_owned(),
    }
}

/// UTF-16 without a byte-order mark shows as a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (pairs, []) = bytes.as_chunks::<2>() else { return None };
    let mostly_ascii = |high: usize| {
        let is_ascii =
            |pair: &&[u8; 2]| pair[high] == 0 && (b'\t'..=b'~').contains(&pair[1 - high]);
        pairs.len() > 1 && pairs.iter().filter(is_ascii).count() * 4 > pairs.len() * 3
    };
    [UTF_16BE, UTF_16LE]
        .into_iter()
        .enumerate()
        .find(|&(high, _)| mostly_ascii(high))
        .map(|it| it.1)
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
