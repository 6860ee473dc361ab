//! MOS Technology's paper tape, as the KIM-1 punches it: `;`, and then length, address, data and a
//! 16-bit checksum in hex. The last record has no data, and the number of records as its address.

use super::record::{Record, RecordError, big_endian, hex_pairs, sum};

pub(super) fn parse(line: &str) -> Result<Record, RecordError> {
    let malformed = |why: &str| RecordError::Malformed("a paper tape", why.to_owned());
    let digits = line.strip_prefix(';').ok_or_else(|| malformed("it does not start with ;"))?;
    let bytes = hex_pairs(digits).ok_or_else(|| malformed("it is not pairs of hex digits"))?;
    if bytes == [0] {
        return Ok(Record::End { count: None });
    }
    let [length, high, low, ref data @ .., _, _] = bytes[..] else {
        return Err(malformed("it is too short"));
    };
    if usize::from(length) != data.len() {
        return Err(malformed("it is not as long as it says"));
    }
    let address = big_endian(&[high, low]);
    let (summed, checksum) = bytes.split_at(bytes.len() - 2);
    let (expected, found) = (sum(summed), big_endian(checksum) as u16);
    // Some tools close a tape with the count twice, or with zeros.
    let repeats_the_count = data.is_empty() && usize::from(found) == address;
    if found != expected && !repeats_the_count {
        Err(RecordError::Checksum { expected, found })
    } else if data.is_empty() {
        Ok(Record::End { count: (address != 0).then_some(address) })
    } else {
        Ok(Record::Data { address, bytes: data.to_vec() })
    }
}
