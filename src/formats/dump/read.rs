//! Reads a dump as the monitor would, and warns of each line that it skips.

use super::Dump;
use super::bare::{self, ByteColumn};
use super::error::DumpError;
use super::line::{Item, Line, without_comment};
use crate::diagnostic::Diagnostic;
use crate::formats::{Block, warning};
use crate::krusader::text::is_statement;
use crate::machine::Address;

/// A few bytes with extra digits are typing errors. With more, the file is in another format.
const MAX_DIGITS_LOST: usize = 4;

/// Whether the text stores bytes or runs an address, and looks more like a dump than like source.
pub(in crate::formats) fn is_dump(text: &str) -> bool {
    if ByteColumn::parse(text).is_some() {
        return true;
    }
    let (mut dump_lines, mut statements, mut is_first) = (0, 0, true);
    for written in text.lines().filter(|line| !without_comment(line).is_empty()) {
        let line = Line::parse(written);
        // ADDER is a label, and E000R is not.
        if line.only_runs() && written.contains(|c: char| c.is_ascii_digit()) && is_first {
            return true;
        } else if line.only_runs() && dump_lines > 0 {
            break;
        } else if line.stores_bytes() {
            dump_lines += 1;
        } else if is_statement(written) {
            statements += 1;
        }
        is_first = false;
    }
    dump_lines > 0 && dump_lines >= statements
}

pub(in crate::formats) fn read(
    text: &str,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Dump, Diagnostic> {
    if let Some(ByteColumn { line, address, bytes, run }) = ByteColumn::parse(text) {
        let blocks = vec![Block::on_line(line, address.index(), bytes)?];
        return Ok(Dump { blocks, run, ..Dump::default() });
    }
    let mut monitor = Monitor::default();
    let mut lines = text.lines().enumerate();
    for (index, line) in lines.by_ref() {
        monitor.read_line(index, line)?;
        if monitor.run.is_some() {
            break;
        }
    }
    monitor.finish(keys(lines.map(|(_, line)| line)), warnings)
}

/// What the next number on a line is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Address,
    EndOfRange,
    Byte,
}

/// A model of the monitor. Its lists hold the indices of the lines that get each warning.
#[derive(Default)]
struct Monitor {
    blocks: Vec<Block>,
    /// The address that was examined last, which `R` runs.
    examined: Option<Address>,
    /// Where the next byte goes.
    next: Option<usize>,
    run: Option<Address>,
    /// The last line that held only an address, until a byte or an `R` uses that address.
    unused_address: Option<usize>,
    digits_lost: usize,
    wide_bytes: Vec<usize>,
    examining: Vec<usize>,
    remarks: Vec<usize>,
    skipped: Vec<usize>,
}

impl Monitor {
    fn read_line(&mut self, index: usize, written: &str) -> Result<(), Diagnostic> {
        let line = Line::parse(written);
        let stores = line.items.contains(&Item::Colon);
        if !line.rest.is_empty() {
            if let Some(error) = typing_error(&line, written) {
                return Err(error.on_line(index));
            }
            let runs = matches!(line.items[..], [Item::Number { .. }, Item::Run])
                && written.trim_start().split(['R', 'r']).next().is_some_and(has_a_digit);
            if line.stores_bytes() || runs {
                self.remarks.push(index);
            } else {
                self.skipped.push(index);
                return Ok(());
            }
        } else if line.items.contains(&Item::Run) && !stores && self.is_prose(written) {
            self.skipped.push(index);
            return Ok(());
        }

        self.execute(index, &line.items)?;
        if !stores && self.run.is_none() {
            match line.items[..] {
                [] => {}
                [Item::Number { .. }] => self.unused_address = Some(index),
                _ => self.examining.push(index),
            }
        }
        Ok(())
    }

    /// A title such as `CAR RACE` consists only of characters that the monitor accepts.
    fn is_prose(&self, written: &str) -> bool {
        let line = without_comment(written);
        !has_a_digit(line) && (self.examined.is_none() || !line.ends_with(['R', 'r']))
    }

    fn execute(&mut self, index: usize, items: &[Item]) -> Result<(), Diagnostic> {
        let no_address = || DumpError::NoAddress.on_line(index);
        let mut role = Role::Address;
        for &item in items {
            match (item, role) {
                (Item::Colon, _) => role = Role::Byte,
                (Item::Dot, _) => role = Role::EndOfRange,
                (Item::Run, _) => {
                    self.run = Some(self.examined.ok_or_else(no_address)?);
                    self.unused_address = None;
                    break;
                }
                (Item::Number { value, .. }, Role::Address) => {
                    self.examining.extend(self.unused_address.take());
                    self.examined = Some(Address(value));
                    self.next = Some(value.into());
                }
                (Item::Number { value, .. }, Role::EndOfRange) => {
                    self.examined = self.examined.max(Some(Address(value)));
                    role = Role::Address;
                }
                (Item::Number { value, digits }, Role::Byte) => {
                    let at = self.next.ok_or_else(no_address)?;
                    self.store(index, at, value as u8)?;
                    if value > 0xFF || digits > 4 {
                        self.digits_lost += digits - 2;
                        self.wide_bytes.push(index);
                    }
                }
            }
        }
        Ok(())
    }

    fn store(&mut self, index: usize, at: usize, byte: u8) -> Result<(), Diagnostic> {
        let continues = |block: &mut Block| {
            block.line == Some(index) && block.address.index() + block.bytes.len() == at
        };
        let (address, mut bytes) = match self.blocks.pop_if(continues) {
            Some(block) => (block.address.index(), block.bytes),
            None => (at, Vec::new()),
        };
        bytes.push(byte);
        self.blocks.push(Block::on_line(index, address, bytes)?);
        self.next = Some(at + 1);
        self.unused_address = None;
        Ok(())
    }

    fn finish(mut self, keys: String, warnings: &mut Vec<Diagnostic>) -> Result<Dump, Diagnostic> {
        let stored: usize = self.blocks.iter().map(|block| block.bytes.len()).sum();
        if self.digits_lost > MAX_DIGITS_LOST && self.wide_bytes.len() * 2 > stored {
            return Err(DumpError::WideBytes.on_line(self.wide_bytes[0]));
        }
        self.wide_bytes.dedup();
        self.examining.extend(self.unused_address);
        self.examining.sort_unstable();
        for (lines, message) in [
            (self.skipped, "a line that the monitor would not take was passed over"),
            (self.examining, "a line that only examines memory, having no colon, was passed over"),
            (self.remarks, "words that follow the bytes were passed over"),
            (self.wide_bytes, "as at the monitor, only the last two digits of a byte count"),
        ] {
            warnings.extend(warning::for_lines(&lines, message));
        }
        Ok(Dump { blocks: self.blocks, run: self.run, keys })
    }
}

fn has_a_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

/// Returns the error in a line that was meant to store bytes, such as an O in place of a zero.
fn typing_error(line: &Line, written: &str) -> Option<DumpError> {
    let (before, after) = without_comment(written).split_once(':')?;
    let before = before.trim();
    let is_address = before.is_empty() || before.parse::<Address>().is_ok();
    if !is_address {
        let is_short = before.chars().count() <= 5 && !before.contains(' ') && has_a_digit(before);
        let has_bytes = bare::bytes(after).is_some_and(|bytes| !bytes.is_empty());
        let is_pair = |word: &str| word.chars().count() == 2 && has_a_digit(word);
        let has_pairs = after.split_whitespace().filter(|word| is_pair(word)).count() > 1;
        return (is_short && (has_bytes || has_pairs))
            .then(|| DumpError::Address(before.to_owned()));
    }
    let mut words = line.rest.split(' ');
    let word = words.next()?.rsplit(':').next()?;
    let is_like_a_byte = word.starts_with(|c: char| c.is_ascii_digit())
        || word.chars().count() == 2 && word.contains(|c: char| c.is_ascii_hexdigit())
        || word.contains(char::is_control);
    let bytes_follow =
        words.take_while(|it| it.len() == 2 && bare::bytes(it).is_some()).count() > 1;
    // A heading such as "FACE: 2ND TRY" has no digit in its address.
    let is_dump_line = before.is_empty() || has_a_digit(before) || line.stores_bytes();
    (is_dump_line && (is_like_a_byte || bytes_follow)).then(|| DumpError::Byte(word.to_owned()))
}

/// Returns the input for the program, without comment lines and trailing blank lines.
fn keys<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let text: Vec<&str> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
    let text = text.join("\n");
    if text.trim().is_empty() { String::new() } else { format!("{}\n", text.trim_end()) }
}
