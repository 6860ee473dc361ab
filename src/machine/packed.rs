//! Saves a block of bytes as deflated Base64, for `#[serde(with = "packed")]`.

use base64::prelude::{BASE64_STANDARD, Engine};
use miniz_oxide::{deflate, inflate};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serializer};

const FASTEST: u8 = 1;
/// This keeps a damaged file from filling the host's memory. A pasted text can be far larger than
/// any file that k1 opens, and must still come back.
const MAX_SIZE: usize = 1 << 30;

pub(crate) fn pack(bytes: &[u8]) -> String {
    BASE64_STANDARD.encode(deflate::compress_to_vec_zlib(bytes, FASTEST))
}

/// Returns `None` if the text is damaged, which the zlib stream's checksum reveals.
pub(crate) fn unpack(text: &str) -> Option<Vec<u8>> {
    unpack_up_to(MAX_SIZE, text)
}

/// Returns `None` if the text is damaged, or holds more than `limit` bytes.
pub(crate) fn unpack_up_to(limit: usize, text: &str) -> Option<Vec<u8>> {
    inflate::decompress_to_vec_zlib_with_limit(&BASE64_STANDARD.decode(text).ok()?, limit).ok()
}

/// The containers that are saved this way.
pub(crate) trait Block: TryFrom<Vec<u8>> {
    fn bytes(&self) -> &[u8];
}

impl Block for Vec<u8> {
    fn bytes(&self) -> &[u8] {
        self
    }
}

impl<const N: usize> Block for Box<[u8; N]> {
    fn bytes(&self) -> &[u8] {
        &self[..]
    }
}

pub(crate) fn serialize<S: Serializer>(block: &impl Block, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(&pack(block.bytes()))
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>, B: Block>(from: D) -> Result<B, D::Error> {
    unpack(&String::deserialize(from)?)
        .and_then(|bytes| bytes.try_into().ok())
        .ok_or(D::Error::custom("a block of bytes is damaged"))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn unpacking_stops_at_the_limit() {
        let packed = pack(&[0; 1000]);
        assert_eq!(unpack_up_to(2000, &packed), Some(vec![0; 1000]));
        assert_eq!(unpack_up_to(999, &packed), None);
    }

    proptest! {
        #[test]
        fn a_block_comes_back_whole_or_not_at_all(
            bytes in prop::collection::vec(0..4u8, 0..200),
            place: prop::sample::Index,
            damage in "[A-Za-z0-9+/= ]?",
        ) {
            let mut text = pack(&bytes);
            prop_assert_eq!(unpack(&text), Some(bytes.clone()));
            let place = place.index(text.len());
            text.replace_range(place..=place, &damage);
            prop_assert!(unpack(&text).is_none_or(|unpacked| unpacked == bytes));
        }
    }
}
