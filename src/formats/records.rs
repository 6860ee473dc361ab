//! Files of records with checksums. The formats differ only in the syntax of a record.

use super::record::{Record, RecordError};
use super::{Block, intel, motorola, paper_tape, warning};
use crate::diagnostic::Diagnostic;
use crate::krusader::text::is_statement;

/// No record that holds data has fewer hex digits in a row.
const MIN_RECORD_DIGITS: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RecordFormat {
    Intel,
    Motorola,
    PaperTape,
}

impl RecordFormat {
    pub fn detect(text: &str) -> Option<Self> {
        // To an assembler, a paper tape is all comments, and an S-record is a label.
        [Self::Intel, Self::Motorola, Self::PaperTape].into_iter().find(|format| {
            let records =
                text.lines().filter(|line| format.is_well_formed(without_comment(line))).count();
            records > 0 && records > text.lines().filter(|line| is_statement(line)).count()
        })
    }

    /// Lines that are neither records nor comments are skipped with a warning.
    pub fn read(
        self,
        text: &str,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Vec<Block>, Diagnostic> {
        let (mut blocks, mut skipped) = (Vec::new(), Vec::new());
        let (mut base, mut may_end, mut has_ended) = (0, false, false);
        for (index, line) in text.lines().map(without_comment).enumerate() {
            let on_this_line = |error: RecordError| Diagnostic::error(error).on_line(index);
            if !self.is_meant_as_a_record(line) {
                if !is_comment(line) {
                    skipped.push(index);
                }
                continue;
            }
            let record = self.parse_record(line).map_err(on_this_line)?;
            may_end = matches!(record, Record::MayEnd { .. } | Record::End { .. });
            has_ended |= matches!(record, Record::End { .. });
            match record {
                Record::Data { .. } if has_ended => {
                    return Err(on_this_line(RecordError::AfterTheEnd));
                }
                Record::Data { address, bytes } => {
                    blocks.push(Block::on_line(index, base + address, bytes)?);
                }
                Record::Base(address) => base = address,
                Record::MayEnd { count: Some(stated) } | Record::End { count: Some(stated) }
                    if stated != blocks.len() =>
                {
                    return Err(on_this_line(RecordError::Count { stated, found: blocks.len() }));
                }
                Record::MayEnd { .. } | Record::End { .. } | Record::Other => {}
            }
        }
        if !may_end && !has_ended {
            let error = RecordError::Unfinished(self.closing_record());
            return Err(Diagnostic::error(error).on_line(text.lines().count().checked_sub(1)));
        }
        warnings.extend(warning::for_lines(&skipped, "a line that is no record was passed over"));
        Ok(blocks)
    }

    fn parse_record(self, line: &str) -> Result<Record, RecordError> {
        match self {
            Self::Intel => intel::parse(line),
            Self::Motorola => motorola::parse(line),
            Self::PaperTape => paper_tape::parse(line),
        }
    }

    fn after_start_code(self, line: &str) -> Option<&str> {
        match self {
            Self::Intel => line.strip_prefix(':'),
            Self::Motorola => line.strip_prefix(['S', 's']),
            Self::PaperTape => line.strip_prefix(';'),
        }
    }

    fn closing_record(self) -> &'static str {
        match self {
            Self::Intel => ":00000001FF",
            Self::Motorola => "S9030000FC",
            Self::PaperTape => ";0000000000",
        }
    }

    fn is_well_formed(self, line: &str) -> bool {
        self.after_start_code(line).is_some_and(|it| it.len() >= MIN_RECORD_DIGITS && is_hex(it))
    }

    /// This accepts damaged records too, because they must be reported and not skipped.
    fn is_meant_as_a_record(self, line: &str) -> bool {
        let digits = line.bytes().filter(u8::is_ascii_hexdigit).count();
        let is_mostly_hex = digits * 4 > line.len() * 3;
        match self.after_start_code(line) {
            Some(rest) => {
                let has_a_digit = rest.contains(|c: char| c.is_ascii_digit());
                let is_one_long_word = digits >= MIN_RECORD_DIGITS && !rest.contains(' ');
                self == Self::Intel
                    || has_a_digit && (is_hex(rest) || is_mostly_hex || is_one_long_word)
            }
            None => !is_comment(line) && digits >= MIN_RECORD_DIGITS && is_mostly_hex,
        }
    }
}

fn is_hex(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// Returns a line without its blanks, and without a comment that follows its first word.
fn without_comment(line: &str) -> &str {
    let line = line.trim();
    match line.split_once([' ', '\t']) {
        Some((record, rest)) if is_comment(rest.trim_start()) => record,
        _ => line,
    }
}

fn is_comment(line: &str) -> bool {
    line.is_empty() || line.starts_with([';', '#']) || line.starts_with("//")
}
