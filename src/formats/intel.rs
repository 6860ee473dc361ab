//! Intel HEX, as EPROM programmers take it.

use ihex::{ReaderError, Record};

use super::Block;
use super::record::{Entry, RecordError};

const BYTES_PER_RECORD: usize = 16;

pub(super) fn entry(line: &str) -> Result<Entry, RecordError> {
    let record = Record::from_record_string(line).map_err(|error| match error {
        ReaderError::ChecksumMismatch(expected, found) => {
            RecordError::Checksum { expected: expected.into(), found: found.into() }
        }
        other => RecordError::Malformed("an Intel HEX", other.to_string()),
    })?;
    Ok(match record {
        // The tools of CP/M close a file with an empty record.
        Record::Data { value, .. } if value.is_empty() => Entry::MayEnd { count: None },
        Record::Data { offset, value } => Entry::Data { address: offset.into(), bytes: value },
        Record::ExtendedSegmentAddress(segment) => Entry::Base(usize::from(segment) << 4),
        Record::ExtendedLinearAddress(upper) => Entry::Base(usize::from(upper) << 16),
        Record::StartSegmentAddress { .. } | Record::StartLinearAddress(_) => Entry::Other,
        Record::EndOfFile => Entry::End { count: None },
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
