//! The encoding and line ends of a text file, kept so that it can be saved the same way again.

use std::borrow::Cow;
use std::collections::HashMap;

use encoding_rs::WINDOWS_1252;
use serde::{Deserialize, Serialize};

use super::parity::{Parity, without_parity};

/// Ctrl-Z, and the zeros with which a transfer fills its last block.
const PADDING: [char; 2] = ['\x1A', '\0'];
/// CP/M saves whole records of this many bytes.
const CPM_RECORD_SIZE: usize = 128;
/// The longest come first. CRCRLF is a CRLF that was converted twice. Boards print CRLFCR and LFCR.
const LINE_ENDS: [&str; 9] =
    ["\r\r\n", "\r\n\r", "\r\n", "\n\r", "\n", "\r", "\u{85}", "\u{2028}", "\u{2029}"];
/// No source that k1 reads has more lines than this.
const MAX_ODD_LINE_ENDS: usize = 100_000;

/// An index into [`LINE_ENDS`].
type LineEnd = u8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Encoding {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
    /// This stands for any legacy code page. They agree on ASCII, and every byte survives a save.
    Windows1252,
}

/// Everything in a text file other than its lines. The default is UTF-8 with LF.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct TextStyle {
    pub encoding: Encoding,
    /// The byte-order mark, if there is one.
    pub mark: Vec<u8>,
    /// The usual line end, unless it is LF.
    line_end: Option<String>,
    odd_line_ends: Vec<OddLineEnd>,
    /// The end-of-file mark or closing zeros, and whatever follows them.
    padding: String,
    /// What is left after the last whole character, or after CP/M's end-of-file mark.
    stray_bytes: Vec<u8>,
    #[serde(default)]
    parity: Option<Parity>,
}

/// A line whose end differs from the usual one. Its text identifies it, since edits move lines.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct OddLineEnd {
    line: String,
    /// How many lines above it have the same text.
    repeat: usize,
    end: String,
}

impl Encoding {
    /// Returns the encoding of `bytes` and the length of their byte-order mark.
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

    /// Returns the text, and the bytes after the last whole character.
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
            Self::Utf8 => match str::from_utf8(bytes) {
                Ok(text) => (text.to_owned(), &[]),
                Err(_) => (String::from_utf8_lossy(bytes).into_owned(), &[]),
            },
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
    /// Returns the text with LF for every line end, or `None` if the bytes are not text.
    pub fn decode(bytes: &[u8]) -> Option<(String, Self)> {
        let (text, style) = Self::decode_unchecked(bytes);
        is_text(&text).then_some((text, style))
    }

    /// As [`decode`](Self::decode), but without checking that the result looks like text.
    pub(super) fn decode_unchecked(bytes: &[u8]) -> (String, Self) {
        let (bytes, filler) = bytes.split_at(length_before_cpm_filler(bytes));
        let parity = Parity::of(bytes);
        let bytes: Cow<[u8]> = match parity {
            Some(_) => bytes.iter().copied().map(without_parity).collect(),
            None => bytes.into(),
        };
        let (encoding, mark_length) = Encoding::of(&bytes);
        let (mark, bytes) = bytes.split_at(mark_length);
        let (mut characters, stray_bytes) = encoding.decode(bytes);
        let (body, padding) = characters.split_at(length_before_padding(&characters));
        let mut style = Self {
            encoding,
            parity,
            mark: mark.to_vec(),
            padding: padding.to_owned(),
            stray_bytes: [stray_bytes, filler].concat(),
            ..Self::default()
        };

        // Most files have only LF, and so need no copy.
        if body.is_ascii() && memchr::memchr(b'\r', body.as_bytes()).is_none() {
            characters.truncate(body.len());
            return (characters, style);
        }
        let mut text = String::with_capacity(body.len());
        let mut ends = Vec::new();
        for (line, end) in lines(body) {
            text.push_str(line);
            if let Some(end) = end {
                text.push('\n');
                ends.push(end);
            }
        }
        style.record_line_ends(&text, &ends);
        (text, style)
    }

    /// `ends` has the end that each line of `text` had in the file.
    fn record_line_ends(&mut self, text: &str, ends: &[LineEnd]) {
        let mut counts = [0; LINE_ENDS.len()];
        for &end in ends {
            counts[usize::from(end)] += 1;
        }
        let Some((count @ 1.., usual)) = counts.into_iter().zip(LINE_ENDS).max() else { return };
        self.line_end = (usual != "\n").then(|| usual.to_owned());

        let odd_count = MAX_ODD_LINE_ENDS.min(ends.len() - count);
        let mut repeats = LineCounts::default();
        for (line, &end) in text.split('\n').zip(ends) {
            if self.odd_line_ends.len() == odd_count {
                break;
            }
            let (repeat, end) = (repeats.count(line), LINE_ENDS[usize::from(end)]);
            if end != usual {
                self.odd_line_ends.push(OddLineEnd { line: line.into(), repeat, end: end.into() });
            }
        }
    }

    /// Encodes `text`, whose lines end in LF. Text that has not changed gives the bytes that it
    /// was decoded from, unless they held broken UTF-16 or UTF-32.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let odd_ends: HashMap<(&str, usize), &str> =
            self.odd_line_ends.iter().map(|it| ((&*it.line, it.repeat), &*it.end)).collect();
        let usual_end = self.line_end.as_deref().unwrap_or("\n");
        let mut repeats = LineCounts::default();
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
        let bytes = match self.parity {
            Some(parity) if characters.is_ascii() => {
                characters.bytes().map(|byte| parity.added_to(byte)).collect()
            }
            _ => self.encoding.encode(&characters),
        };
        [&self.mark[..], &bytes, &self.stray_bytes].concat()
    }
}

#[derive(Default)]
struct LineCounts<'a>(HashMap<&'a str, usize>);

impl<'a> LineCounts<'a> {
    /// Counts `line`, and returns how often it was counted before.
    fn count(&mut self, line: &'a str) -> usize {
        let count = self.0.entry(line).or_default();
        *count += 1;
        *count - 1
    }
}

/// Returns each line with its line end. The last line may have none.
fn lines(mut text: &str) -> impl Iterator<Item = (&str, Option<LineEnd>)> {
    std::iter::from_fn(move || {
        if text.is_empty() {
            return None;
        }
        // Searching bytes is much quicker than searching characters.
        let stop = text.bytes().position(|byte| byte == b'\n' || byte == b'\r' || !byte.is_ascii());
        let ends = ['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'];
        let length = stop.and_then(|stop| Some(stop + text[stop..].find(ends)?));
        let (line, rest) = text.split_at(length.unwrap_or(text.len()));
        let end = LINE_ENDS.iter().position(|end| starts_with_line_end(rest, end));
        text = &rest[end.map_or(0, |end| LINE_ENDS[end].len())..];
        Some((line, end.map(|end| end as LineEnd)))
    })
}

/// A CR after an LF is not part of the same line end if it begins the CRLF of a blank line.
fn starts_with_line_end(text: &str, end: &str) -> bool {
    let Some(rest) = text.strip_prefix(end) else { return false };
    match end {
        "\r\n\r" => !rest.starts_with('\n'),
        "\n\r" => !rest.starts_with('\n') || rest.starts_with(end),
        _ => true,
    }
}

/// CP/M's last record has the end-of-file mark, and then whatever the buffer held before.
fn length_before_cpm_filler(bytes: &[u8]) -> usize {
    if !bytes.len().is_multiple_of(CPM_RECORD_SIZE) {
        return bytes.len();
    }
    let last_line_end = bytes.len().saturating_sub(CPM_RECORD_SIZE + 1);
    let mark = bytes[last_line_end..].windows(2).position(|pair| pair == b"\n\x1A");
    mark.map_or(bytes.len(), |at| last_line_end + at + 2)
}

/// Returns the length of `text` without its closing end-of-file mark or zeros.
fn length_before_padding(text: &str) -> usize {
    let body = text.trim_end_matches(|c: char| PADDING.contains(&c) || c.is_whitespace());
    text[body.len()..].find(PADDING).map_or(text.len(), |at| body.len() + at)
}

/// A few control characters are left for the parser to report. Many of them mean a binary file.
pub(super) fn is_text(text: &str) -> bool {
    // The fold has no branch, so it checks many bytes at a time.
    let is_plain = |byte: u8| matches!(byte, b' '..=b'~' | b'\t'..=b'\r');
    if text.bytes().fold(true, |all, byte| all & is_plain(byte)) {
        return true;
    }
    let controls = text.chars().filter(|&c| c.is_control() && !c.is_whitespace()).count();
    controls <= text.len() / 50 + if text.contains('\0') { 0 } else { 2 }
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

    #[test]
    fn the_line_ends_of_a_board_are_not_mistaken_for_blank_lines() {
        for end in ["\n\r", "\r\n\r", "\r\n", "\r\r\n", "\r"] {
            let (text, _) =
                TextStyle::decode("a\n\nb\n\n\nc\n".replace('\n', end).as_bytes()).unwrap();
            assert_eq!(text, "a\n\nb\n\n\nc\n", "{end:?}");
        }
        assert_eq!(TextStyle::decode(b"a\n\r\nb").unwrap().0, "a\n\nb");
    }

    #[test]
    fn what_follows_the_end_of_a_cpm_file_is_kept_but_not_read() {
        let file = [&b"new\r\n\x1Aold\r\n"[..], &[0xE5; 117]].concat();
        let (text, style) = TextStyle::decode(&file).unwrap();
        assert_eq!((&*text, style.encode(&text)), ("new\n", file));
        // Two joined files do not fill whole records, so the text after the mark is read.
        assert_eq!(TextStyle::decode(b"one\r\n\x1Atwo\r\n").unwrap().0, "one\n\x1Atwo\n");
    }

    proptest! {
        #[test]
        fn text_with_a_parity_bit_reads_as_plain_text_and_is_saved_with_it(
            text in "GO NOP\n([ A-Z0-9:\"]{0,20}\n){1,4}",
            parity in prop::sample::select(vec![Parity::Mark, Parity::Even, Parity::Odd]),
        ) {
            let with_returns = text.replace('\n', "\r") + "\0\0";
            let bytes: Vec<u8> = with_returns.bytes().map(|byte| parity.added_to(byte)).collect();
            let (read, style) = TextStyle::decode(&bytes).unwrap();
            prop_assert_eq!((style.encode(&read), read), (bytes, text));
        }

        #[test]
        fn a_file_is_saved_byte_for_byte_as_it_came(
            text in "\u{FEFF}?GO NOP([ab é‘\t\r\n\u{2028}]|\n```){0,40}(\x1A\n?|\0\0)?",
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
