//! Monitor dumps: what one would type at the monitor to enter a program.

use super::{Block, Fault, hex};
use crate::machine::Address;

/// Short lines suit the monitor's buffer, the screen's width and a slow serial port.
const BYTES_PER_LINE: usize = 8;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dump {
    pub blocks: Vec<Block>,
    /// The address of a closing `280R`.
    pub run: Option<Address>,
    /// What follows that, meant for the program.
    pub typed: String,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum DumpError {
    #[error(
        "{0:?} is not a byte: a monitor dump has lines like 0300: A9 41, and comments start with //"
    )]
    Byte(String),
    #[error(
        "{0:?} is not an address: a monitor dump has lines like 0300: A9 41, and comments start \
         with //"
    )]
    Address(String),
    #[error("these bytes have no address; start the line with one, as in 0300: A9 41")]
    NoAddress,
}

fn without_comment(line: &str) -> &str {
    let end = [line.find("//"), line.find([';', '#'])].into_iter().flatten().min();
    line[..end.unwrap_or(line.len())].trim()
}

fn byte(word: &str) -> Option<u8> {
    u8::from_str_radix(word, 16).ok().filter(|_| word.len() <= 2 && !word.starts_with('+'))
}

/// Whether some line can only be a dump's: a colon, at most an address before it, bytes after it.
pub(super) fn is_dump(text: &str) -> bool {
    text.lines().filter_map(|line| without_comment(line).split_once(':')).any(|(before, after)| {
        let first_is_a_byte = after.split_whitespace().next().and_then(byte).is_some();
        first_is_a_byte
            && before.trim().trim_start_matches('$').bytes().all(|c| c.is_ascii_hexdigit())
    })
}

pub(super) fn read(text: &str) -> Result<Dump, Fault> {
    let mut dump = Dump::default();
    // The address named last, which a bare R runs, and that of the next byte.
    let (mut named, mut next) = (None, None);
    let mut lines = (1..).zip(text.lines());
    while let Some((number, line)) = lines.next() {
        let fault = |error: DumpError| Fault::at(number, error);
        let line = without_comment(line);
        let runs = line.strip_suffix(['R', 'r']).filter(|_| !line.contains(':'));
        let (before, after) = line.split_once(':').unwrap_or((runs.unwrap_or(line), ""));
        if !before.trim().is_empty() {
            let shown = runs.map_or(before, |_| line);
            named = Some(before.parse().map_err(|_| fault(DumpError::Address(shown.to_owned())))?);
            next = named.map(Address::index);
        }
        if runs.is_some() {
            dump.run = Some(named.ok_or_else(|| fault(DumpError::NoAddress))?);
            dump.typed = typed(lines.map(|(_, line)| line));
            break;
        }
        let bytes = after
            .split_whitespace()
            .map(|word| byte(word).ok_or_else(|| DumpError::Byte(word.to_owned())));
        let bytes: Vec<u8> = bytes.collect::<Result<_, _>>().map_err(fault)?;
        if !bytes.is_empty() {
            let at = next.ok_or_else(|| fault(DumpError::NoAddress))?;
            next = Some(at + bytes.len());
            dump.blocks.push(Block::checked(at, bytes, Some(number))?);
        }
    }
    Ok(dump)
}

/// Comment lines, and blank lines at the end, are not meant for the program.
fn typed<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let text: Vec<&str> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
    let text = text.join("\n");
    if text.trim().is_empty() { String::new() } else { format!("{}\n", text.trim_end()) }
}

/// Lines end in CRLF: the monitor takes the CR as Return and skips the LF.
pub(crate) fn write(blocks: &[Block]) -> String {
    let lines = blocks.iter().flat_map(|block| {
        let offsets = (0..=u16::MAX).step_by(BYTES_PER_LINE);
        let rows = offsets.zip(block.bytes.chunks(BYTES_PER_LINE));
        rows.map(|(offset, bytes)| format!("{}: {}\r\n", block.address + offset, hex(bytes)))
    });
    lines.collect()
}
