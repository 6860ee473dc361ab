//! Turns the bytes that a terminal sends into events and replies, however reads split them.
//!
//! crossterm's reader mistakes a late or fragmented reply for keys, stalls on a burst of more
//! than 1,024 bytes, and cannot be stopped while another program has the terminal.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use super::keys;
use crate::machine::ascii::ESCAPE;

const PASTE_START: &[u8] = b"\x1B[200~";
const PASTE_END: &[u8] = b"\x1B[201~";
/// A sequence that has not ended after this many bytes is dropped.
const MAX_SEQUENCE: usize = 256;
/// A longer paste is delivered in parts.
const MAX_PASTE: usize = 16 << 20;

/// The terminal's reply to a query about itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Reply {
    Attributes { has_sixel: bool },
    CellSize { width: u16, height: u16 },
    Version(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Decoded {
    Event(Event),
    Reply(Reply),
}

/// The kind of incomplete input that is in the decoder's buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pending {
    /// Either the Esc key, perhaps with another key, or the start of an escape sequence.
    Escape,
    Sequence,
}

/// The length of the first token in some bytes, and its meaning if it has one. `None` means that
/// more bytes are needed.
type Token = Option<(usize, Option<Decoded>)>;

#[derive(Default)]
pub(super) struct Decoder {
    buffer: Vec<u8>,
    /// The text received so far, during a bracketed paste.
    paste: Option<Vec<u8>>,
}

impl Decoder {
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Decoded> {
        let mut input = std::mem::take(&mut self.buffer);
        let mut decoded = Vec::new();
        // A key that follows Esc in a later read was not pressed with Alt.
        if self.paste.is_none() && input == [ESCAPE] && !matches!(bytes, [b'[' | b'O' | b'P', ..]) {
            input.clear();
            decoded.push(key(KeyCode::Esc.into()));
        }
        input.extend(bytes);
        let mut rest = &input[..];
        while let Some((length, meaning)) = self.next_token(rest) {
            decoded.extend(meaning);
            rest = &rest[length..];
        }
        self.buffer = rest.to_vec();
        decoded
    }

    pub fn pending(&self) -> Option<Pending> {
        match (&self.paste, &self.buffer[..]) {
            (None, []) => None,
            (None, [ESCAPE] | [ESCAPE, b'[' | b'O' | b'P']) => Some(Pending::Escape),
            _ => Some(Pending::Sequence),
        }
    }

    /// Decodes the incomplete input as it stands, after waiting for the rest has timed out.
    pub fn flush(&mut self) -> Option<Decoded> {
        let buffer = std::mem::take(&mut self.buffer);
        match (self.paste.take(), &buffer[..]) {
            (Some(text), _) => Some(paste(&text)),
            (None, [ESCAPE]) => Some(key(KeyCode::Esc.into())),
            (None, &[ESCAPE, letter @ ..0x80]) => Some(with_alt(letter.into())),
            _ => None,
        }
    }

    fn next_token(&mut self, bytes: &[u8]) -> Token {
        let Some(text) = &mut self.paste else {
            if bytes.starts_with(PASTE_START) {
                self.paste = Some(Vec::new());
                return Some((PASTE_START.len(), None));
            }
            return token(bytes);
        };
        if bytes.starts_with(PASTE_END) {
            let whole = paste(text);
            self.paste = None;
            return Some((PASTE_END.len(), Some(whole)));
        }
        if PASTE_END.starts_with(bytes) {
            return None;
        }
        // A part must not end inside a UTF-8 character, or between CR and LF.
        let can_split = !matches!(bytes[0], b'\n' | 0x80..0xC0);
        let part = (text.len() >= MAX_PASTE && can_split).then(|| paste(&std::mem::take(text)));
        text.push(bytes[0]);
        Some((1, part))
    }
}

fn key(key: KeyEvent) -> Decoded {
    Decoded::Event(Event::Key(key))
}

fn with_alt(character: char) -> Decoded {
    let plain = keys::plain(character);
    key(KeyEvent::new(plain.code, plain.modifiers | KeyModifiers::ALT))
}

fn paste(text: &[u8]) -> Decoded {
    Decoded::Event(Event::Paste(String::from_utf8_lossy(text).into_owned()))
}

fn token(bytes: &[u8]) -> Token {
    match *bytes {
        []
        | [ESCAPE]
        | [ESCAPE, b'[' | b'O' | b'P']
        | [ESCAPE, b'P', b'>']
        | [ESCAPE, b'[', b'['] => None,
        // rxvt, and iTerm2 with Option set to Esc+, send Alt and an arrow as Esc and the arrow.
        [ESCAPE, ESCAPE, b'[' | b'O', letter @ (b'C' | b'D'), ..] => {
            let arrow = keys::from_final_letter(letter);
            Some((4, arrow.map(|code| key(KeyEvent::new(code, KeyModifiers::ALT)))))
        }
        [ESCAPE, b'O', letter @ b'a'..=b'd', ..] => {
            Some((3, keys::rxvt_arrow(letter, KeyModifiers::CONTROL).map(key)))
        }
        [ESCAPE, ESCAPE, ..] => Some((1, Some(key(KeyCode::Esc.into())))),
        [ESCAPE, b'[', b'[', letter @ b'A'..=b'E', ..] => {
            Some((4, Some(key(KeyCode::F(letter - b'A' + 1).into()))))
        }
        [ESCAPE, b'[', b'M', ..] => {
            let [buttons, column, row] =
                bytes[3..].first_chunk()?.map(|byte| u16::from(byte.saturating_sub(32)));
            Some((6, keys::mouse(buttons, column, row, false).map(Decoded::Event)))
        }
        [ESCAPE, b'[', ..] => control_sequence(bytes),
        [ESCAPE, b'P', b'>', b'|', ..] => version(bytes),
        [ESCAPE, b'O', letter, ..] if keys::from_final_letter(letter).is_some() => {
            Some((3, keys::from_final_letter(letter).map(|code| key(code.into()))))
        }
        [ESCAPE, ..] => {
            let (length, character) = first_character(&bytes[1..])?;
            Some((1 + length, character.map(with_alt)))
        }
        _ => {
            let (length, character) = first_character(bytes)?;
            Some((length, character.map(|character| key(keys::plain(character)))))
        }
    }
}

/// Returns the first character and its length. An invalid byte has length 1 and no character.
fn first_character(bytes: &[u8]) -> Option<(usize, Option<char>)> {
    for length in 1..=bytes.len() {
        match str::from_utf8(&bytes[..length]) {
            Ok(text) => return Some((length, text.chars().next())),
            Err(error) if error.error_len().is_some() => return Some((1, None)),
            Err(_) => {}
        }
    }
    None
}

/// Decodes a CSI sequence: `ESC [`, parameters, and a final byte.
fn control_sequence(bytes: &[u8]) -> Token {
    let body = &bytes[2..bytes.len().min(MAX_SEQUENCE)];
    let Some(end) = body.iter().position(|byte| !(b'0'..=b'?').contains(byte)) else {
        return too_long(bytes);
    };
    let (parameters, last) = (String::from_utf8_lossy(&body[..end]), body[end]);
    if last.is_ascii_control() {
        // The sequence was broken off, and this byte starts something else.
        return Some((2 + end, None));
    }
    let numbers: Vec<u16> = parameters.split([';', '?', '<']).flat_map(str::parse::<u16>).collect();
    let meaning = match (body[0], last, &numbers[..]) {
        (b'?', b'c', attributes) => {
            let has_sixel = attributes.iter().skip(1).any(|&attribute| attribute == 4);
            Some(Decoded::Reply(Reply::Attributes { has_sixel }))
        }
        (_, b't', &[6, height, width]) => Some(Decoded::Reply(Reply::CellSize { width, height })),
        (b'<', b'M' | b'm', &[buttons, column, row]) => {
            keys::mouse(buttons, column, row, last == b'm').map(Decoded::Event)
        }
        (b'<'..=b'?', ..) => None,
        _ => keys::sequence(&numbers, last).map(Decoded::Event),
    };
    Some((2 + end + 1, meaning))
}

/// Decodes an XTVERSION reply: `ESC P > |`, the terminal's name and version, and `ESC \`.
fn version(bytes: &[u8]) -> Token {
    let body = &bytes[4..bytes.len().min(MAX_SEQUENCE)];
    let Some(end) = body.windows(2).position(|pair| pair == b"\x1B\\") else {
        return too_long(bytes);
    };
    let name = String::from_utf8_lossy(&body[..end]).into_owned();
    Some((4 + end + 2, Some(Decoded::Reply(Reply::Version(name)))))
}

fn too_long(bytes: &[u8]) -> Token {
    (bytes.len() >= MAX_SEQUENCE).then_some((MAX_SEQUENCE, None))
}

#[cfg(test)]
mod tests {
    use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
    use proptest::prelude::*;

    use super::*;

    fn modified(code: KeyCode, modifiers: KeyModifiers) -> Decoded {
        key(KeyEvent::new(code, modifiers))
    }

    /// Returns one sample of each kind of input.
    fn samples() -> Vec<(&'static str, Decoded)> {
        let mouse = |kind| {
            let event = MouseEvent { kind, column: 9, row: 4, modifiers: KeyModifiers::NONE };
            Decoded::Event(Event::Mouse(event))
        };
        vec![
            ("n", key(KeyCode::Char('n').into())),
            ("é", key(KeyCode::Char('é').into())),
            ("\r", key(KeyCode::Enter.into())),
            ("\x08", modified(KeyCode::Char('h'), KeyModifiers::CONTROL)),
            ("\x1BOQ", key(KeyCode::F(2).into())),
            ("\x1B[[E", key(KeyCode::F(5).into())),
            ("\x1B[24~", key(KeyCode::F(12).into())),
            ("\x1B[18;2~", modified(KeyCode::F(7), KeyModifiers::SHIFT)),
            ("\x1B[1;6D", modified(KeyCode::Left, KeyModifiers::CONTROL | KeyModifiers::SHIFT)),
            ("\x1B[3^", modified(KeyCode::Delete, KeyModifiers::CONTROL)),
            ("\x1BOd", modified(KeyCode::Left, KeyModifiers::CONTROL)),
            ("\x1B[c", modified(KeyCode::Right, KeyModifiers::SHIFT)),
            ("\x1B[7@", modified(KeyCode::Home, KeyModifiers::CONTROL | KeyModifiers::SHIFT)),
            ("\x1B[13;5u", modified(KeyCode::Enter, KeyModifiers::CONTROL)),
            ("\x1B[Z", modified(KeyCode::BackTab, KeyModifiers::SHIFT)),
            ("\x1B[I", Decoded::Event(Event::FocusGained)),
            ("\x1B[<32;10;5M", mouse(MouseEventKind::Drag(MouseButton::Left))),
            ("\x1B[<0;10;5m", mouse(MouseEventKind::Up(MouseButton::Left))),
            ("\x1B[M *%", mouse(MouseEventKind::Down(MouseButton::Left))),
            ("\x1B[200~N\n\x1B[A\x1B\x1B[201~", paste(b"N\n\x1B[A\x1B")),
            ("\x1B[6;20;10t", Decoded::Reply(Reply::CellSize { width: 10, height: 20 })),
            ("\x1B[?63;1;4;22c", Decoded::Reply(Reply::Attributes { has_sixel: true })),
            ("\x1B[?4;6c", Decoded::Reply(Reply::Attributes { has_sixel: false })),
            ("\x1BP>|kitty(0.39)\x1B\\", Decoded::Reply(Reply::Version("kitty(0.39)".into()))),
        ]
    }

    #[test]
    fn esc_is_a_key_unless_a_sequence_follows() {
        let (mut decoder, esc) = (Decoder::default(), key(KeyCode::Esc.into()));
        assert_eq!(decoder.feed(b"\x1B\x1B"), std::slice::from_ref(&esc));
        assert_eq!(decoder.pending(), Some(Pending::Escape));
        assert_eq!(decoder.flush(), Some(esc.clone()));
        assert_eq!(decoder.feed(b"\x1Ba\x1BP\r\x1B")[..2], [with_alt('a'), with_alt('P')]);
        assert_eq!(decoder.feed(b"a"), [esc, key(KeyCode::Char('a').into())]);
    }

    #[test]
    fn a_paste_that_never_ends_is_kept() {
        let mut decoder = Decoder::default();
        assert_eq!(decoder.feed(b"\x1B[200~ NOP"), []);
        assert_eq!(decoder.flush(), Some(paste(b" NOP")));
        assert_eq!(decoder.pending(), None);
    }

    #[test]
    fn a_paste_past_the_limit_comes_in_parts_that_split_no_character_or_line_end() {
        for at_the_limit in ["A", "é", "\r\n"] {
            let first = ("A".repeat(MAX_PASTE - 1) + at_the_limit).into_bytes();
            let parts = Decoder::default().feed(&[PASTE_START, &first, b"B", PASTE_END].concat());
            assert!(parts == [paste(&first), paste(b"B")], "{at_the_limit:?}");
        }
    }

    proptest! {
        #[test]
        fn it_makes_no_difference_where_the_bytes_are_cut(
            sent in prop::collection::vec(prop::sample::select(samples()), 0..12),
            size in 1..9usize,
        ) {
            let (texts, expected): (Vec<_>, Vec<_>) = sent.into_iter().unzip();
            let (bytes, mut decoder) = (texts.concat().into_bytes(), Decoder::default());
            let decoded: Vec<_> = bytes.chunks(size).flat_map(|it| decoder.feed(it)).collect();
            prop_assert_eq!(decoded, expected);
        }

        #[test]
        fn the_buffer_stays_small_for_any_input(
            pieces in prop::collection::vec("(?s)(\x1B\\[|\x1BP>\\||\x1B)?([0-9;]{0,300}|.{0,9})", 0..9),
        ) {
            let mut decoder = Decoder::default();
            for piece in pieces {
                decoder.feed(piece.as_bytes());
                prop_assert!(decoder.buffer.len() < MAX_SEQUENCE);
            }
        }
    }
}
