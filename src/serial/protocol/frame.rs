//! The loader's requests and answers, in the format that `roms/loader/` defines.

use crc32fast::Hasher;

use crate::machine::ascii::ESCAPE;
use crate::machine::{Address, Span};

pub(super) const MAX_DATA: usize = 128;
/// Any control code ends a frame. Escape also cancels the line if the monitor is reading instead.
pub(super) const END_OF_FRAME: u8 = ESCAPE;
pub(super) const REFUSED: &str = "*\n";
pub(super) const SUM_DIGITS: usize = 8;

/// The loader's CRC register at the start of a frame. A standard CRC-32 is the register inverted.
const INITIAL_CRC: u32 = 0x8080_8080;
const JUMP: u8 = 0x80;
const PRINT: u8 = 0x40;

/// One request: store `data` at `address`, then sum `count` bytes from there.
pub(super) struct Frame<'a> {
    address: Address,
    count: u16,
    flags: u8,
    data: &'a [u8],
}

/// A well-formed answer. Only its checksum shows whether it arrived intact.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Answer {
    pub bytes: Vec<u8>,
    sum: u32,
}

impl<'a> Frame<'a> {
    pub fn store(address: Address, data: &'a [u8]) -> Self {
        Self { address, count: data.len() as u16, flags: 0, data }
    }

    /// `span` is less than all 64 KB.
    pub fn sum(span: Span) -> Self {
        Self { address: span.first, count: span.size() as u16, flags: 0, data: &[] }
    }

    /// Requests `size` bytes, rounded up to a multiple of three, which encode as four characters.
    pub fn print(address: Address, size: usize) -> Self {
        Self { address, count: size.next_multiple_of(3) as u16, flags: PRINT, data: &[] }
    }

    pub fn jump(address: Address) -> Self {
        Self { address, count: 0, flags: JUMP, data: &[] }
    }

    /// Returns how many bytes the board sums before it answers.
    pub fn count(&self) -> usize {
        self.count.into()
    }

    pub fn keys(&self) -> Vec<u8> {
        let check = !self.hasher().finalize();
        let mut keys = to_characters(&[&check.to_le_bytes(), &self.body()[..]].concat());
        keys.push(END_OF_FRAME);
        keys
    }

    /// Whether `text` is the loader's complete answer. After a jump, further output is the
    /// program's.
    pub fn is_answered_by(&self, text: &str) -> bool {
        if self.flags == JUMP {
            // A digit that was garbled into a row's end must not pass for a refusal.
            text == REFUSED || text.len() >= SUM_DIGITS
        } else {
            text.ends_with('\n')
        }
    }

    pub fn read_answer(&self, text: &str) -> Option<Answer> {
        let printed = if self.flags == PRINT { self.count() / 3 * 4 } else { 0 };
        let (characters, digits) = text.trim_end_matches('\n').split_at_checked(printed)?;
        if digits.len() != SUM_DIGITS || !digits.bytes().all(|it| it.is_ascii_hexdigit()) {
            return None;
        }
        let sum = u32::from_str_radix(digits, 16).ok()?;
        Some(Answer { bytes: from_characters(characters.as_bytes()), sum })
    }

    /// Returns the standard CRC-32 of the memory, provided that `answer` arrived intact.
    pub fn memory_checksum(&self, answer: &Answer) -> u32 {
        // A CRC is linear: that of the frame and the memory is the memory's, XOR the frame's part.
        let mut frames_part = self.hasher();
        frames_part.combine(&Hasher::new_with_initial_len(0, self.count.into()));
        !answer.sum ^ frames_part.finalize()
    }

    /// Whether `answer` says that this frame arrived, and that memory holds `bytes`.
    pub fn confirms(&self, answer: &Answer, bytes: &[u8]) -> bool {
        self.memory_checksum(answer) == crc32fast::hash(bytes)
    }

    fn body(&self) -> Vec<u8> {
        let (address, count) = (self.address.0.to_le_bytes(), (!self.count).to_le_bytes());
        [&address[..], &count, &[self.flags], self.data].concat()
    }

    fn hasher(&self) -> Hasher {
        let mut hasher = Hasher::new_with_initial(!INITIAL_CRC);
        hasher.update(&self.body());
        hasher
    }
}

/// Encodes six bits in each character, highest bits first.
fn to_characters(bytes: &[u8]) -> Vec<u8> {
    let mut characters = Vec::new();
    for three in bytes.chunks(3) {
        let byte = |place| three.get(place).copied().unwrap_or(0);
        let bits = u32::from_be_bytes([0, byte(0), byte(1), byte(2)]);
        for shift in [18, 12, 6, 0].into_iter().take(three.len() + 1) {
            let six = (bits >> shift) as u8 & 0x3F;
            characters.push(if six < 0x20 { six + 0x40 } else { six });
        }
    }
    characters
}

fn from_characters(characters: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for four in characters.chunks_exact(4) {
        let bits = four.iter().fold(0, |bits, &it| bits << 6 | u32::from(it & 0x3F));
        bytes.extend(&bits.to_be_bytes()[1..]);
    }
    bytes
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn bytes_become_characters_that_every_board_passes_on(bytes in vec(any::<u8>(), 0..200)) {
            let characters = to_characters(&bytes);
            prop_assert!(characters.iter().all(|it| (0x20..0x60).contains(it)));
            prop_assert_eq!(characters.len(), (bytes.len() * 8).div_ceil(6));
            let threes = &bytes[..bytes.len() / 3 * 3];
            prop_assert!(from_characters(&characters).starts_with(threes));
        }

        #[test]
        fn noise_proves_nothing(text in "[ -_\u{E9}]{4}[0-9A-F+]{7,9}\n?") {
            let frame = Frame::print(Address(0x300), 3);
            let answer = frame.read_answer(&text);
            prop_assert!(!answer.is_some_and(|it| frame.confirms(&it, &it.bytes)));
        }
    }
}
