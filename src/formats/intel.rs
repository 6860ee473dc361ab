//! Intel HEX, as EPROM programmers take it.

use ihex::{ReaderError, Record as Intel};

use super::Block;
use super::record::{Record, RecordError};

const BYTES_PER_RECORD: usize = 16;

pub(super) fn parse(line: &str) -> Result<Record, RecordError> {
    let record = Intel::from_record_string(line).map_err(|error| match error {
        ReaderError::ChecksumMismatch(expected, found) => {
            RecordError::Checksum { expected: expected.into(), found: found.into() }
        }
        other => RecordError::Malformed("an Intel HEX", other.to_string()),
    })?;
    Ok(match record {
        // The tools of CP/M close a file with an empty record.
        Intel::Data { value, .. } if value.is_empty() => Record::MayEnd { count: None },
        Intel::Data { offset, value } => Record::Data { address: offset.into(), bytes: value },
        Intel::ExtendedSegmentAddress(segment) => Record::Base(usize::from(segment) << 4),
        Intel::ExtendedLinearAddress(upper) => Record::Base(usize::from(upper) << 16),
        Intel::StartSegmentAddress { .. } | Intel::StartLinearAddress(_) => Record::Other,
        Intel::EndOfFile => Record::End { count: None },
    })
}

pub(super) fn write(blocks: &[Block]) -> String {
    let data = blocks.iter().flat_map(|block| {
        let offsets = (block.address.0..=u16::MAX).step_by(BYTES_PER_RECORD);
        let rows = offsets.zip(block.bytes.chunks(BYTES_PER_RECORD));
        rows.map(|(offset, bytes)| Intel::Data { offset, value: bytes.to_vec() })
    });
    let records: Vec<Intel> = data.chain([Intel::EndOfFile]).collect();
    ihex::create_object_file_representation(&records).expect("short records and one closing record")
}
