//! The bytes that a terminal or a pipe sends, as keys.

use crate::machine::ascii::{BACKSPACE, DELETE, ESCAPE, RETURN};

const CTRL_Q: u8 = 0x11;
pub(super) const CTRL_R: u8 = 0x12;
pub(super) const CTRL_Z: u8 = 0x1A;
const CTRL_RIGHT_BRACKET: u8 = 0x1D;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    Code(u8),
    Backspace,
    Reset,
    Suspend,
    Leave,
}

#[derive(Default)]
pub(super) struct KeyDecoder {
    after_return: bool,
}

impl KeyDecoder {
    /// Leaves out what the machine's keyboard lacks: arrows, function keys, and all beyond ASCII.
    pub fn decode(&mut self, mut bytes: &[u8]) -> Vec<Key> {
        let mut keys = Vec::new();
        while let Some((&byte, rest)) = bytes.split_first() {
            let after_return = std::mem::replace(&mut self.after_return, byte == RETURN);
            if let Some(length) = sequence_length(bytes) {
                bytes = &bytes[length..];
                continue;
            }
            bytes = rest;
            keys.push(match byte {
                b'\n' if after_return => continue,
                0x80.. => continue,
                b'\n' => Key::Code(RETURN),
                BACKSPACE | DELETE => Key::Backspace,
                CTRL_R => Key::Reset,
                CTRL_Z => Key::Suspend,
                CTRL_Q | CTRL_RIGHT_BRACKET => Key::Leave,
                code => Key::Code(code),
            });
        }
        keys
    }
}

/// Returns the length of the escape sequence with which `bytes` start, if they do.
fn sequence_length(bytes: &[u8]) -> Option<usize> {
    match bytes {
        [ESCAPE, b'O', b'A'..=b'D' | b'F' | b'H' | b'P'..=b'S', ..] => Some(3),
        [ESCAPE, b'[', rest @ ..] => {
            let parameters = rest.iter().take_while(|byte| (b' '..=b'?').contains(byte)).count();
            matches!(rest.get(parameters)?, b'@'..=b'~').then_some(parameters + 3)
        }
        _ => None,
    }
}

/// Whether keys that came together go on after a Return. They must then wait until the program asks
/// for them, or they would interrupt the command before.
pub(super) fn is_paste(keys: &[Key]) -> bool {
    keys.iter().rev().skip(1).any(|&key| key == Key::Code(RETURN))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn line_ends_become_one_return_and_keys_that_the_machine_lacks_are_left_out() {
        let mut decoder = KeyDecoder::default();
        let mut keys = decoder.decode("a\x1B[1;5C\x1BOP\x1B[15~é\n\r".as_bytes());
        keys.extend(decoder.decode(b"\n\x1BL\x03\x1B"));
        assert_eq!(keys, b"a\r\r\x1BL\x03\x1B".map(Key::Code));
    }
}
