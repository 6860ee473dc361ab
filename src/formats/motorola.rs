//! Motorola S-records: `S`, a type, and then length, address, data and checksum in hex.

use super::record::{Record, RecordError, big_endian, hex_pairs, sum};
use super::{Block, hex};
use crate::machine::Address;

const BYTES_PER_RECORD: usize = 16;

pub(super) fn parse(line: &str) -> Result<Record, RecordError> {
    let malformed = |why: &str| RecordError::Malformed("a Motorola", why.to_owned());
    let (kind, address_size) = match line.as_bytes() {
        [b'S' | b's', kind @ (b'0' | b'1' | b'5' | b'9'), ..] => (kind, 2),
        [b'S' | b's', kind @ (b'2' | b'6' | b'8'), ..] => (kind, 3),
        [b'S' | b's', kind @ (b'3' | b'7'), ..] => (kind, 4),
        _ => return Err(malformed("it starts with none of S0-S3 and S5-S9")),
    };
    let bytes = hex_pairs(&line[2..]).ok_or_else(|| malformed("it is not pairs of hex digits"))?;
    let [length, ref fields @ .., found] = bytes[..] else {
        return Err(malformed("it is too short"));
    };
    if usize::from(length) != fields.len() + 1 || fields.len() < address_size {
        return Err(malformed("it is not as long as it says"));
    }
    let expected = !(sum(&bytes[..bytes.len() - 1]) as u8);
    if found != expected {
        return Err(RecordError::Checksum { expected: expected.into(), found: found.into() });
    }
    let (address, data) = fields.split_at(address_size);
    let address = big_endian(address);
    // The checksum does not cover the type, so a damaged type could silently drop the data.
    let is_like_data = if *kind == b'0' { address != 0 } else { !data.is_empty() };
    if is_like_data && !matches!(kind, b'1'..=b'3') {
        return Err(malformed("it has bytes for memory, and a type that is not S1, S2 or S3"));
    }
    Ok(match kind {
        b'0' => Record::Other,
        b'1'..=b'3' => Record::Data { address, bytes: data.to_vec() },
        b'5' | b'6' => Record::MayEnd { count: Some(address) },
        _ => Record::End { count: None },
    })
}

/// The closing record has `start` as its address, or zero.
pub(super) fn write(blocks: &[Block], start: Option<Address>) -> String {
    let mut text = String::new();
    for block in blocks {
        for (index, bytes) in block.bytes.chunks(BYTES_PER_RECORD).enumerate() {
            text += &record('1', block.address + (index * BYTES_PER_RECORD) as u16, bytes);
        }
    }
    text + &record('9', start.unwrap_or_default(), &[])
}

fn record(kind: char, address: Address, data: &[u8]) -> String {
    // The length counts the address and the checksum too.
    let mut bytes = vec![data.len() as u8 + 3];
    bytes.extend(address.0.to_be_bytes());
    bytes.extend(data);
    bytes.push(!(sum(&bytes) as u8));
    format!("S{kind}{}\n", hex(&bytes).replace(' ', ""))
}
