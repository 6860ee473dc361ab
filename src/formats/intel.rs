//! Intel HEX, as EPROM programmers take it.

use ihex::{ReaderError, Record};

use super::{Block, Fault};

const BYTES_PER_RECORD: usize = 16;
/// Length, address, type and checksum.
const SHORTEST_RECORD: usize = 10;

#[derive(Debug, thiserror::Error)]
pub(crate) enum IntelError {
    #[error(
        "the checksum is {found:02X} and should be {expected:02X}: the record is damaged; get the \
         file again"
    )]
    Checksum { expected: u8, found: u8 },
    #[error("is not an Intel HEX record: {0}")]
    Record(ReaderError),
    #[error("the file ends without the closing record :00000001FF, so it may have been cut short")]
    Unfinished,
    #[error("there are records after the closing one; split the file there")]
    AfterTheEnd,
}

pub(super) fn is_intel_hex(text: &str) -> bool {
    let mut records = text.lines().filter_map(|line| line.trim().strip_prefix(':'));
    records.any(|it| it.len() >= SHORTEST_RECORD && it.bytes().all(|c| c.is_ascii_hexdigit()))
}

pub(super) fn read(text: &str) -> Result<Vec<Block>, Fault> {
    let (mut blocks, mut base) = (Vec::new(), 0);
    let is_comment =
        |line: &str| line.is_empty() || line.starts_with([';', '#']) || line.starts_with("//");
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !is_comment(line));
    while let Some((number, line)) = lines.next() {
        match record(line).map_err(|error| Fault::at(number, error))? {
            Record::Data { offset, value } => {
                blocks.push(Block::checked(base + usize::from(offset), value, Some(number))?);
            }
            Record::ExtendedSegmentAddress(segment) => base = usize::from(segment) << 4,
            Record::ExtendedLinearAddress(upper) => base = usize::from(upper) << 16,
            Record::StartSegmentAddress { .. } | Record::StartLinearAddress(_) => {}
            Record::EndOfFile => {
                let stray = lines.find(|(_, line)| line.starts_with(':'));
                return stray.map_or(Ok(blocks), |(number, _)| {
                    Err(Fault::at(number, IntelError::AfterTheEnd))
                });
            }
        }
    }
    Err(Fault::at(text.lines().count(), IntelError::Unfinished))
}

fn record(line: &str) -> Result<Record, IntelError> {
    Record::from_record_string(line).map_err(|error| match error {
        ReaderError::ChecksumMismatch(expected, found) => IntelError::Checksum { expected, found },
        other => IntelError::Record(other),
    })
}

pub(super) fn write(blocks: &[Block]) -> String {
    let data = blocks.iter().flat_map(|block| {
        let offsets = (block.address.0..=u16::MAX).step_by(BYTES_PER_RECORD);
        let rows = offsets.zip(block.bytes.chunks(BYTES_PER_RECORD));
        rows.map(|(offset, bytes)| Record::Data { offset, value: bytes.to_vec() })
    });
    let records: Vec<Record> = data.chain([Record::EndOfFile]).collect();
    ihex::create_object_file_representation(&records).expect("short records and one closing record")
}
