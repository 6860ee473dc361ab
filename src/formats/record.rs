//! One line of Intel HEX, S-records or paper tape.

pub(super) enum Record {
    Data {
        address: usize,
        bytes: Vec<u8>,
    },
    /// An offset for the addresses of the records that follow.
    Base(usize),
    /// The file may end here. `count` data records should have come before.
    MayEnd {
        count: Option<usize>,
    },
    End {
        count: Option<usize>,
    },
    /// A title, or an address to start at.
    Other,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum RecordError {
    #[error(
        "the checksum is {found:02X} and should be {expected:02X}: the record is damaged; get the \
         file again"
    )]
    Checksum { expected: u16, found: u16 },
    #[error("is not {0} record: {1}")]
    Malformed(&'static str, String),
    #[error("the file ends without the closing record {0}, so it may have been cut short")]
    Unfinished(&'static str),
    #[error("the file counts {stated} records and has {found}: some are lost; get the file again")]
    Count { stated: usize, found: usize },
    #[error("there are records after the closing one; split the file there")]
    AfterTheEnd,
}

/// Decodes pairs of hex digits into bytes.
pub(crate) fn hex_pairs(digits: &str) -> Option<Vec<u8>> {
    let (pairs, []) = digits.as_bytes().as_chunks::<2>() else { return None };
    let value = |digit: u8| char::from(digit).to_digit(16);
    pairs.iter().map(|&[high, low]| Some((value(high)? << 4 | value(low)?) as u8)).collect()
}

pub(super) fn big_endian(bytes: &[u8]) -> usize {
    bytes.iter().fold(0, |number, &byte| number << 8 | usize::from(byte))
}

pub(super) fn sum(bytes: &[u8]) -> u16 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte.into()))
}
