//! Detecting what kind of input a file holds.

use std::path::Path;

use super::capture::DecodedText;
use super::parity::without_parity;
use super::records::RecordFormat;
use super::{FormatError, dump, labels, listing, plain_text};
use crate::diagnostic::Diagnostic;
use crate::krusader::text::is_statement;
use crate::krusader::tokens::Source;
use crate::machine::memory;

/// This is more than one line for each byte of memory.
const MAX_LINES: usize = 100_000;
/// For a larger file, this many bytes at its start are checked before the rest is decoded.
const SAMPLE_SIZE: usize = 0x4_0000;
/// The blank tape, rubouts and reader controls around the records of a paper tape.
const TAPE_FILLER: [u8; 6] = [0x00, 0x11, 0x12, 0x13, 0x14, 0x7F];
const SOURCE_EXTENSIONS: [&str; 5] = ["asm", "s", "a65", "s65", "src"];
/// The signatures of files that people open by mistake.
const UNSUPPORTED: [(&[u8], &str); 8] = [
    (b"PK\x03\x04", "a ZIP archive or an office document"),
    (b"\x1F\x8B\x08", "a gzip archive"),
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "a picture"),
    (b"\x7FELF", "a program for this computer"),
    (b"{\\rtf", "rich text"),
    (b"<!DOCTYPE", "a web page"),
    (b"<html", "a web page"),
];

/// A kind that is text carries the decoded text.
pub(super) enum Kind {
    Tokens(Source),
    Prg,
    Labels(String),
    Dump(String),
    /// Hex bytes without an address or without colons, and the error that says so.
    BareHex(Diagnostic),
    Records(RecordFormat, String),
    SourceText(DecodedText),
    Listing(DecodedText),
}

impl Kind {
    /// Detects the kind of a file for which no load address was given.
    pub fn detect(bytes: &[u8], path: &Path) -> Result<Self, FormatError> {
        let is_prg = extension(path) == "prg";
        if let Some(what) = unsupported_format(bytes) {
            return Err(FormatError::Unsupported(what));
        }
        if let Some((source, rest)) = split_off_source(bytes)
            && is_padding(rest)
            && !is_prg
        {
            return Ok(Self::Tokens(source));
        }

        if bytes.len() > SAMPLE_SIZE {
            check_large_file(bytes, path)?;
        }
        let Some((decoded, text)) = program_text_in(bytes) else {
            return match paper_tape_text(bytes).and_then(Self::of_memory_text) {
                Some(kind) => Ok(kind),
                None if is_prg => Ok(Self::Prg),
                None => Err(no_address_error(bytes, path)),
            };
        };
        if text.trim_end().lines().count() > MAX_LINES {
            return Err(FormatError::TooManyLines(MAX_LINES));
        }
        if listing::is_listing(&text, extension(path) == "bas") {
            return Ok(Self::Listing(decoded));
        }
        let without_filler = text.replace(|c| u8::try_from(c).is_ok_and(is_filler), "");
        match Self::of_memory_text(without_filler) {
            Some(kind) => Ok(kind),
            None if is_prg && !text.lines().any(is_statement) => Ok(Self::Prg),
            None => Self::of_other_text(decoded, text, path),
        }
    }

    fn of_memory_text(text: String) -> Option<Self> {
        if dump::is_dump(&text) {
            return Some(Self::Dump(text));
        }
        RecordFormat::detect(&text).map(|format| Self::Records(format, text))
    }

    fn of_other_text(decoded: DecodedText, text: String, path: &Path) -> Result<Self, FormatError> {
        if text.trim().is_empty() {
            return Err(FormatError::Empty);
        }
        if labels::is_label_file(&text) {
            return Ok(Self::Labels(text));
        }
        if let Some(error) = dump::bare_hex_error(&text) {
            return Ok(Self::BareHex(error));
        }
        // Without this check, any list of words would parse as a list of empty modules.
        let is_one_word = |line: &str| {
            !line.starts_with(char::is_whitespace)
                && line.trim_end().chars().all(|c| c.is_ascii_alphanumeric())
                && !is_statement(line)
        };
        if text.lines().all(is_one_word) && !has_source_name(path) {
            return Err(FormatError::NoInstruction(as_typed(path)));
        }
        Ok(Self::SourceText(decoded))
    }
}

/// Rejects a file that is clearly too large before it is decoded, which takes seconds for 16 MB.
fn check_large_file(bytes: &[u8], path: &Path) -> Result<(), FormatError> {
    let start = &bytes[..SAMPLE_SIZE];
    if program_text_in(start).is_none() && paper_tape_text(start).is_none() {
        return Err(no_address_error(bytes, path));
    }
    let count = |end| bytes.iter().filter(|&&byte| byte == end).count();
    // No line ends in more than one LF and two CRs.
    if count(b'\n').max(count(b'\r') / 2) > MAX_LINES {
        return Err(FormatError::TooManyLines(MAX_LINES));
    }
    Ok(())
}

pub(super) fn has_source_name(path: &Path) -> bool {
    SOURCE_EXTENSIONS.contains(&&*extension(path))
}

fn no_address_error(bytes: &[u8], path: &Path) -> FormatError {
    FormatError::NoAddress(how_to_place(&as_typed(path), bytes.len()))
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Returns the decoded text and its normalised form, unless the bytes are more likely code.
fn program_text_in(bytes: &[u8]) -> Option<(DecodedText, String)> {
    let decoded = DecodedText::decode(bytes)?;
    let normalised = decoded.normalised();
    is_mostly_ascii(&normalised).then_some((decoded, normalised))
}

fn unsupported_format(bytes: &[u8]) -> Option<&'static str> {
    let bytes = bytes.trim_ascii_start();
    let starts_as =
        |start: &[u8]| bytes.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start));
    UNSUPPORTED.iter().find(|(start, _)| starts_as(start)).map(|&(_, what)| what)
}

fn is_filler(byte: u8) -> bool {
    byte.is_ascii_control() && TAPE_FILLER.contains(&byte)
}

/// Returns the text that remains once a paper tape's leader and control codes are removed.
fn paper_tape_text(bytes: &[u8]) -> Option<String> {
    let without_filler: Vec<u8> =
        bytes.iter().copied().filter(|&it| !is_filler(without_parity(it))).collect();
    let text = DecodedText::decode(&without_filler)?.normalised();
    (text.is_ascii() && text.lines().count() <= MAX_LINES).then_some(text)
}

fn how_to_place(name: &str, size: usize) -> String {
    const RAM_FROM_300: usize = 0x8000 - 0x300;
    match size {
        0x1000 | 0x2000 => {
            format!("give it as FILE@ADDRESS, such as {name}@300, or a ROM as --rom {name}")
        }
        ..=RAM_FROM_300 => format!("give it as FILE@ADDRESS, such as {name}@300"),
        _ if size <= memory::SIZE => {
            format!("give it as FILE@ADDRESS, such as {name}@0 with --variant bare")
        }
        _ => format!("nor would its {size} bytes fit the 64 KB of memory"),
    }
}

/// Returns a path in quotes if a shell would need them.
pub(super) fn as_typed(path: &Path) -> String {
    let name = plain_text::name(path);
    if name.contains([' ', '(', ')', '&']) { format!("\"{name}\"") } else { name }
}

/// Returns the tokenised source that `bytes` start with, and the bytes after it.
pub(super) fn split_off_source(bytes: &[u8]) -> Option<(Source, &[u8])> {
    let start = &bytes[..bytes.len().min(memory::SIZE)];
    // Some tokenisers stop after the last line, and count on a zero being there.
    let closing: &[u8] = if start.len() == bytes.len() { &[0] } else { &[] };
    let source = Source::at_start_of(&[start, closing].concat())?;
    let edition = source.evident_edition().unwrap_or_default();
    let source = source.taken_as(edition);
    let rest = bytes.get(source.tokens().len()..).unwrap_or_default();
    // A table of data can look like one line of source, but hardly like two.
    let is_certain =
        source.line_count() > 1 || is_padding(rest) && source.first_unknown_line().is_none();
    (is_certain && source.tokens().contains(&1)).then_some((source, rest))
}

pub(super) fn is_padding(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| [0x00, 0x1A, 0xFF].contains(byte))
}

/// Machine code decodes in a legacy code page too, but real text is mostly ASCII outside comments.
fn is_mostly_ascii(text: &str) -> bool {
    let code = text.lines().flat_map(|line| line.split([';', '/', '#']).next());
    let (mut plain, mut other) = (0, 0);
    for character in code.flat_map(str::chars) {
        if character.is_ascii_graphic() || character.is_ascii_whitespace() {
            plain += 1;
        } else {
            other += 1;
        }
    }
    other * 5 <= plain
}
