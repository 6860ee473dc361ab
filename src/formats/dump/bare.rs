//! Hex bytes without the colons that the monitor needs in order to store them.

use super::error::DumpError;
use super::line::{is_separator, without_comment, without_prefix};
use crate::diagnostic::Diagnostic;
use crate::formats::record::hex_pairs;
use crate::krusader::text::is_statement;
use crate::machine::Address;

/// A file with one address, followed by lines of nothing but bytes. The monitor would take those
/// for addresses to examine, which is never what the author meant.
pub(super) struct ByteColumn {
    /// The index of the line that has the address.
    pub line: usize,
    pub address: Address,
    pub bytes: Vec<u8>,
    pub run: Option<Address>,
}

impl ByteColumn {
    pub fn parse(text: &str) -> Option<Self> {
        let lines = text.lines().map(without_comment).enumerate();
        let mut lines = lines.filter(|(_, line)| !line.is_empty());
        let (line, first) = lines.next()?;
        let (address, rest) = first.split_once(':')?;
        let address = address.parse().ok()?;
        let mut column = Self { line, address, bytes: bytes(rest)?, run: None };
        let on_first_line = column.bytes.len();
        for (_, line) in lines {
            let could_examine = on_first_line > 0 && words(line).any(|word| word.len() > 2);
            if column.run.is_some() || lacks_only_its_colon(line) {
                return None;
            } else if let Some(start) = line.strip_suffix(['R', 'r']) {
                column.run = Some(start.parse().ok()?);
            } else if could_examine {
                return None;
            } else {
                column.bytes.extend(bytes(line)?);
            }
        }
        let minimum = if on_first_line == 0 { 1 } else { on_first_line + 2 };
        (column.bytes.len() >= minimum).then_some(column)
    }
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    without_comment(line).split(is_separator).filter(|word| !word.is_empty()).map(without_prefix)
}

/// Returns the bytes of a line that holds only hex, with or without spaces.
pub(super) fn bytes(line: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    for word in words(line) {
        match word.len() {
            1 => bytes.push(u8::from_str_radix(word, 16).ok()?),
            _ => bytes.extend(hex_pairs(word)?),
        }
    }
    Some(bytes)
}

/// Whether a line is like `0300 A9 41`.
fn lacks_only_its_colon(line: &str) -> bool {
    let mut words = words(line);
    let is_hex = |word: &str| word.bytes().all(|byte| byte.is_ascii_hexdigit());
    words.next().is_some_and(|address| (3..=4).contains(&address.len()) && is_hex(address))
        && words.next().is_some_and(|byte| byte.len() == 2 && is_hex(byte))
        && words.all(|byte| byte.len() <= 2 && is_hex(byte))
}

/// Returns an error that says what is missing, if the text is nothing but hex.
pub(in crate::formats) fn bare_hex_error(text: &str) -> Option<Diagnostic> {
    let lines = || text.lines().enumerate().filter(|(_, line)| words(line).next().is_some());
    let (first, _) = lines().next()?;
    if lines().any(|(_, line)| is_statement(line)) {
        None
    } else if lines().all(|(_, line)| lacks_only_its_colon(line)) {
        Some(DumpError::NoColons.on_line(first))
    } else {
        lines().all(|(_, line)| bytes(line).is_some()).then(|| DumpError::NoAddress.on_line(first))
    }
}
