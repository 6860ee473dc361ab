//! How a text file was saved, so that it can be saved the same way again.

use std::collections::HashMap;

use encoding_rs::WINDOWS_1252;
use serde::{Deserialize, Serialize};

/// Ctrl-Z, and the zeros with which a transfer fills its last block.
const PADDING: [char; 2] = ['\x1A', '\0'];
/// Longest first. CRCRLF is a CRLF that was converted twice.
const LINE_ENDS: [&str; 7] = ["\r\r\n", "\r\n", "\n", "\r", "\u{85}", "\u{2028}", "\u{2029}"];
/// More than any source that k1 reads can have.
const MOST_ODD_LINE_ENDS: usize = 100_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Encoding {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
    /// Stands for any legacy code page: they agree on ASCII, and every byte comes back as it was.
    Windows1252,
}

/// All that a file has beside its lines. The default is UTF-8 with LF.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct TextStyle {
    pub encoding: Encoding,
    /// The byte-order mark, if there is one.
    pub mark: Vec<u8>,
    /// The usual line end, unless it is LF.
    line_end: Option<String>,
    odd_line_ends: Vec<OddLineEnd>,
    /// From the end-of-file mark on.
    padding: String,
    /// What is left after the last whole character.
    stray_bytes: Vec<u8>,
}

/// A line that ends unlike most. It is known by its text, which an edit elsewhere does not move.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct OddLineEnd {
    line: String,
    /// How many lines above it have the same text.
    repeat: usize,
    end: String,
}

impl Encoding {
    /// With the length of the byte-order mark.
    fn of(bytes: &[u8]) -> (Self, usize) {
        let utf8_or_legacy =
            |bytes| if str::from_utf8(bytes).is_ok() { Self::Utf8 } else { Self::Windows1252 };
        match bytes {
            [0xFF, 0xFE, 0, 0, ..] => (Self::Utf32Le, 4),
            [0, 0, 0xFE, 0xFF, ..] => (Self::Utf32Be, 4),
            [0xFF, 0xFE, ..] => (Self::Utf16Le, 2),
            [0xFE, 0xFF, ..] => (Self::Utf16Be, 2),
            [0xEF, 0xBB, 0xBF, rest @ ..] => (utf8_or_legacy(rest), 3),
            _ if is_unmarked_utf16(bytes, 0) => (Self::Utf16Be, 0),
            _ if is_unmarked_utf16(bytes, 1) => (Self::Utf16Le, 0),
            _ => (utf8_or_legacy(bytes), 0),
        }
    }

    /// The characters, and the bytes left over.
    fn decode(self, bytes: &[u8]) -> (String, &[u8]) {
        let utf16 = |unit: fn([u8; 2]) -> u16| {
            let (units, rest) = bytes.as_chunks();
            (String::from_utf16_lossy(&units.iter().copied().map(unit).collect::<Vec<_>>()), rest)
        };
        let utf32 = |unit: fn([u8; 4]) -> u32| {
            let (units, rest) = bytes.as_chunks();
            let character = |&it| char::from_u32(unit(it)).unwrap_or(char::REPLACEMENT_CHARACTER);
            (units.iter().map(character).collect(), rest)
        };
        match self {
            Self::Utf8 => (String::from_utf8_lossy(bytes).into_owned(), &[]),
            Self::Utf16Le => utf16(u16::from_le_bytes),
            Self::Utf16Be => utf16(u16::from_be_bytes),
            Self::Utf32Le => utf32(u32::from_le_bytes),
            Self::Utf32Be => utf32(u32::from_be_bytes),
            Self::Windows1252 => (WINDOWS_1252.decode_without_bom_handling(bytes).0.into(), &[]),
        }
    }

    /// Text that a legacy code page cannot hold becomes UTF-8, so that nothing is lost.
    fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Utf32Le => text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
            Self::Utf32Be => text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            Self::Windows1252 => match WINDOWS_1252.encode(text) {
                (bytes, _, false) => bytes.into(),
                (_, _, true) => text.into(),
            },
        }
    }
}

impl TextStyle {
    /// The text as it was written, with LF for every line end. `None` if the bytes are not text.
    pub fn decode(bytes: &[u8]) -> Option<(String, Self)> {
        let (encoding, mark_length) = Encoding::of(bytes);
        let (mark, bytes) = bytes.split_at(mark_length);
        let (characters, stray_bytes) = encoding.decode(bytes);
        let (body, padding) = characters.split_at(length_before_padding(&characters));
        if !is_text(body) {
            return None;
        }

        let line_end = usual_line_end(body);
        let is_mixed = lines(body).any(|(_, end)| !end.is_empty() && end != line_end);
        let mut text = String::with_capacity(body.len());
        let mut odd_line_ends = Vec::new();
        let mut repeats = Repeats::default();
        for (line, end) in lines(body) {
            text.push_str(line);
            if end.is_empty() {
                break;
            }
            text.push('\n');
            if is_mixed {
                let repeat = repeats.count(line);
                if end != line_end && odd_line_ends.len() < MOST_ODD_LINE_ENDS {
                    odd_line_ends.push(OddLineEnd { line: line.into(), repeat, end: end.into() });
                }
            }
        }
        let style = Self {
            encoding,
            mark: mark.to_vec(),
            line_end: (line_end != "\n").then(|| line_end.to_owned()),
            odd_line_ends,
            padding: padding.to_owned(),
            stray_bytes: stray_bytes.to_vec(),
        };
        Some((text, style))
    }

    /// The file for `text`, whose lines end in LF. Text that has not changed gives the bytes that
    /// it was decoded from, unless they held broken UTF-16 or UTF-32.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let odd_ends: HashMap<(&str, usize), &str> =
            self.odd_line_ends.iter().map(|it| ((&*it.line, it.repeat), &*it.end)).collect();
        let usual_end = self.line_end.as_deref().unwrap_or("\n");
        let mut repeats = Repeats::default();
        let mut characters = String::with_capacity(text.len());
        for ended in text.split_inclusive('\n') {
            let Some(line) = ended.strip_suffix('\n') else {
                characters.push_str(ended);
                break;
            };
            characters.push_str(line);
            characters.push_str(odd_ends.get(&(line, repeats.count(line))).unwrap_or(&usual_end));
        }
        characters.push_str(&self.padding);
        [&self.mark[..], &self.encoding.encode(&characters), &self.stray_bytes].concat()
    }
}

#[derive(Default)]
struct Repeats<'a>(HashMap<&'a str, usize>);

impl<'a> Repeats<'a> {
    /// How often `line` has been counted before.
    fn count(&mut self, line: &'a str) -> usize {
        let count = self.0.entry(line).or_default();
        *count += 1;
        *count - 1
    }
}

/// Each line and its end, which the last may lack.
fn lines(mut text: &str) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        let length = text.find(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}']);
        let (line, rest) = text.split_at(length.unwrap_or(text.len()));
        let end = LINE_ENDS.into_iter().find(|end| rest.starts_with(end)).unwrap_or_default();
        text = &rest[end.len()..];
        (!line.is_empty() || !end.is_empty()).then_some((line, end))
    })
}

fn usual_line_end(text: &str) -> &'static str {
    let mut counts = LINE_ENDS.map(|end| (0, end));
    for (_, end) in lines(text) {
        if let Some((count, _)) = counts.iter_mut().find(|(_, known)| *known == end) {
            *count += 1;
        }
    }
    counts.into_iter().filter(|&(count, _)| count > 0).max().map_or("\n", |(_, end)| end)
}

/// Up to the end-of-file mark or the zeros that close `text`, if there are any.
fn length_before_padding(text: &str) -> usize {
    let body = text.trim_end_matches(|c: char| PADDING.contains(&c) || c.is_whitespace());
    text[body.len()..].find(PADDING).map_or(text.len(), |at| body.len() + at)
}

/// A stray control character is for the reader to name; many of them mean an image.
fn is_text(text: &str) -> bool {
    let strays = text.chars().filter(|&c| c.is_control() && !c.is_whitespace()).count();
    strays <= text.len() / 50 + if text.contains('\0') { 0 } else { 2 }
}

/// UTF-16 without a byte-order mark shows as a zero in every other byte.
fn is_unmarked_utf16(bytes: &[u8], high: usize) -> bool {
    let (pairs, []) = bytes.as_chunks::<2>() else { return false };
    let is_ascii = |pair: &&[u8; 2]| pair[high] == 0 && (b'\t'..=b'~').contains(&pair[1 - high]);
    pairs.len() > 1 && pairs.iter().filter(is_ascii).count() * 4 > pairs.len() * 3
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn an_edited_text_is_saved_in_the_style_of_its_file() {
        let (text, style) = TextStyle::decode(b"caf\xE9\r\nodd\nlast\r\n\x1A").unwrap();
        assert_eq!((&*text, style.encoding), ("café\nodd\nlast\n", Encoding::Windows1252));
        assert_eq!(style.encode(&format!("new\n{text}")), b"new\r\ncaf\xE9\r\nodd\nlast\r\n\x1A");
        assert_eq!(style.encode("π\n"), "π\r\n\x1A".as_bytes());
    }

    proptest! {
        #[test]
        fn a_file_is_saved_byte_for_byte_as_it_came(
            text in "\u{FEFF}?GO NOP[ab é‘\t\r\n\u{2028}]{0,40}(\x1A\n?|\0\0)?",
            encoding in prop::sample::select(vec![
                Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be, Encoding::Utf32Le,
                Encoding::Utf32Be, Encoding::Windows1252,
            ]),
        ) {
            let bytes = encoding.encode(&text);
            match TextStyle::decode(&bytes) {
                Some((text, style)) => prop_assert_eq!(style.encode(&text), bytes),
                None => prop_assert!(bytes.contains(&0) && !text.starts_with('\u{FEFF}'), "refused"),
            }
        }
    }
}
