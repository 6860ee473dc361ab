//! Does with a dump what the monitor would, and notes what it passes over.

use super::Dump;
use super::bare::{self, Column};
use super::error::DumpError;
use super::line::{Item, Line, without_comment};
use crate::diagnostic::Diagnostic;
use crate::formats::{Block, warning};
use crate::krusader::text::is_statement;
use crate::machine::Address;

/// A slip or two is taken as the monitor takes it. A file of wider numbers is another format.
const MOST_DIGITS_LOST: usize = 4;

/// Whether the text puts bytes into memory, or starts something, and is not rather source.
pub(in crate::formats) fn is_dump(text: &str) -> bool {
    if Column::parse(text).is_some() {
        return true;
    }
    let (mut deposits, mut statements, mut is_first) = (0, 0, true);
    for written in text.lines().filter(|line| !without_comment(line).is_empty()) {
        let line = Line::parse(written);
        // ADDER is a label, and E000R is not.
        if line.only_runs() && written.contains(|c: char| c.is_ascii_digit()) && is_first {
            return true;
        } else if line.only_runs() && deposits > 0 {
            break;
        } else if line.deposits() {
            deposits += 1;
        } else if is_statement(written) {
            statements += 1;
        }
        is_first = false;
    }
    deposits > 0 && deposits >= statements
}

pub(in crate::formats) fn read(
    text: &str,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Dump, Diagnostic> {
    if let Some(Column { line, address, bytes, run }) = Column::parse(text) {
        let blocks = vec![Block::on_line(line, address.index(), bytes)?];
        return Ok(Dump { blocks, run, ..Dump::default() });
    }
    let mut monitor = Monitor::default();
    let mut lines = text.lines().enumerate();
    for (number, line) in lines.by_ref() {
        monitor.take(number, line)?;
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

#[derive(Default)]
struct Monitor {
    blocks: Vec<Block>,
    /// The address shown last, which `R` runs.
    shown: Option<Address>,
    /// Where the next byte goes.
    next: Option<usize>,
    run: Option<Address>,
    /// The line that last gave an address alone, until a byte or `R` shows what it was for.
    unused_address: Option<usize>,
    digits_lost: usize,
    wide_bytes: Vec<usize>,
    examining: Vec<usize>,
    remarks: Vec<usize>,
    passed_over: Vec<usize>,
}

impl Monitor {
    fn take(&mut self, number: usize, written: &str) -> Result<(), Diagnostic> {
        let line = Line::parse(written);
        let stores = line.items.contains(&Item::Colon);
        if !line.rest.is_empty() {
            if let Some(error) = damage(&line, written) {
                return Err(error.on_line(number));
            }
            let runs = matches!(line.items[..], [Item::Number { .. }, Item::Run])
                && written.trim_start().split(['R', 'r']).next().is_some_and(has_a_digit);
            if line.deposits() || runs {
                self.remarks.push(number);
            } else {
                self.passed_over.push(number);
                return Ok(());
            }
        } else if line.items.contains(&Item::Run) && !stores && self.is_prose(written) {
            self.passed_over.push(number);
            return Ok(());
        }

        self.obey(number, &line.items)?;
        if !stores && self.run.is_none() {
            match line.items[..] {
                [] => {}
                [Item::Number { .. }] => self.unused_address = Some(number),
                _ => self.examining.push(number),
            }
        }
        Ok(())
    }

    /// A title such as `CAR RACE` is made of the monitor's characters.
    fn is_prose(&self, written: &str) -> bool {
        let line = without_comment(written);
        !has_a_digit(line) && (self.shown.is_none() || !line.ends_with(['R', 'r']))
    }

    fn obey(&mut self, number: usize, items: &[Item]) -> Result<(), Diagnostic> {
        let no_address = || DumpError::NoAddress.on_line(number);
        let mut role = Role::Address;
        for &item in items {
            match (item, role) {
                (Item::Colon, _) => role = Role::Byte,
                (Item::Dot, _) => role = Role::EndOfRange,
                (Item::Run, _) => {
                    self.run = Some(self.shown.ok_or_else(no_address)?);
                    self.unused_address = None;
                    break;
                }
                (Item::Number { value, .. }, Role::Address) => {
                    self.examining.extend(self.unused_address.take());
                    self.shown = Some(Address(value));
                    self.next = Some(value.into());
                }
                (Item::Number { value, .. }, Role::EndOfRange) => {
                    self.shown = self.shown.max(Some(Address(value)));
                    role = Role::Address;
                }
                (Item::Number { value, digits }, Role::Byte) => {
                    let at = self.next.ok_or_else(no_address)?;
                    self.store(number, at, value as u8)?;
                    if value > 0xFF || digits > 4 {
                        self.digits_lost += digits - 2;
                        self.wide_bytes.push(number);
                    }
                }
            }
        }
        Ok(())
    }

    fn store(&mut self, number: usize, at: usize, byte: u8) -> Result<(), Diagnostic> {
        let continues = |block: &mut Block| {
            block.line == Some(number) && block.address.index() + block.bytes.len() == at
        };
        let (address, mut bytes) = match self.blocks.pop_if(continues) {
            Some(block) => (block.address.index(), block.bytes),
            None => (at, Vec::new()),
        };
        bytes.push(byte);
        self.blocks.push(Block::on_line(number, address, bytes)?);
        self.next = Some(at + 1);
        self.unused_address = None;
        Ok(())
    }

    fn finish(mut self, keys: String, warnings: &mut Vec<Diagnostic>) -> Result<Dump, Diagnostic> {
        let stored: usize = self.blocks.iter().map(|block| block.bytes.len()).sum();
        if self.digits_lost > MOST_DIGITS_LOST && self.wide_bytes.len() * 2 > stored {
            return Err(DumpError::WideBytes.on_line(self.wide_bytes[0]));
        }
        self.wide_bytes.dedup();
        self.examining.extend(self.unused_address);
        self.examining.sort_unstable();
        for (lines, message) in [
            (self.passed_over, "a line that the monitor would not take was passed over"),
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

/// What is wrong with a line that was meant to store bytes, such as an O scanned for a zero.
fn damage(line: &Line, written: &str) -> Option<DumpError> {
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
    let is_of_the_dump = before.is_empty() || has_a_digit(before) || line.deposits();
    (is_of_the_dump && (is_like_a_byte || bytes_follow)).then(|| DumpError::Byte(word.to_owned()))
}

/// Comment lines, and blank lines at the end, are not meant for the program.
fn keys<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let text: Vec<&str> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
    let text = text.join("\n");
    if text.trim().is_empty() { String::new() } else { format!("{}\n", text.trim_end()) }
}
