//! Saves a block of bytes as deflated Base64, for `#[serde(with = "packed")]`.

use base64::prelude::{BASE64_STANDARD, Engine};
use miniz_oxide::{deflate, inflate};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serializer};

const FASTEST: u8 = 1;
/// Far above any block we save; keeps a damaged file from filling the host's memory.
const LARGEST: usize = 16 << 20;

pub(crate) fn pack(bytes: &[u8]) -> String {
    BASE64_STANDARD.encode(deflate::compress_to_vec_zlib(bytes, FASTEST))
}

/// `None` if the text is damaged: the zlib stream carries a checksum.
pub(crate) fn unpack(text: &str) -> Option<Vec<u8>> {
    inflate::decompress_to_vec_zlib_with_limit(&BASE64_STANDARD.decode(text).ok()?, LARGEST).ok()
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
