//! Decodes keys and mouse reports as xterm, rxvt and the Linux console send them.
//! k1 turns on no other keyboard protocol.

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};

/// Returns the key that sends `character` alone.
pub(super) fn plain(character: char) -> KeyEvent {
    let with_control =
        |letter: u8| KeyEvent::new(KeyCode::Char(letter.into()), KeyModifiers::CONTROL);
    match character {
        '\r' => KeyCode::Enter.into(),
        '\t' => KeyCode::Tab.into(),
        '\x1B' => KeyCode::Esc.into(),
        '\x7F' => KeyCode::Backspace.into(),
        '\0' => with_control(b' '),
        '\x01'..='\x1A' => with_control(character as u8 - 1 + b'a'),
        // crossterm names these after the digit keys that also send them, and so do config files.
        '\x1C'..='\x1F' => with_control(character as u8 - 0x1C + b'4'),
        _ if character.is_uppercase() => {
            KeyEvent::new(KeyCode::Char(character), KeyModifiers::SHIFT)
        }
        _ => KeyCode::Char(character).into(),
    }
}

/// Returns the key whose sequence ends in `letter`, after either `ESC O` or `ESC [`.
pub(super) fn from_final_letter(letter: u8) -> Option<KeyCode> {
    Some(match letter {
        b'A' => KeyCode::Up,
        b'B' => KeyCode::Down,
        b'C' => KeyCode::Right,
        b'D' => KeyCode::Left,
        b'F' => KeyCode::End,
        b'H' => KeyCode::Home,
        b'P'..=b'S' => KeyCode::F(letter - b'P' + 1),
        _ => return None,
    })
}

/// Returns the arrow key for rxvt's lower-case final letter. That means Ctrl after `ESC O`, and
/// Shift after `ESC [`.
pub(super) fn rxvt_arrow(letter: u8, modifiers: KeyModifiers) -> Option<KeyEvent> {
    Some(KeyEvent::new(from_final_letter(letter.to_ascii_uppercase())?, modifiers))
}

/// Returns the key that sends `ESC [ number ~`.
fn from_number(number: u16) -> Option<KeyCode> {
    const FUNCTION_KEYS: [u16; 20] =
        [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34];
    Some(match number {
        1 | 7 => KeyCode::Home,
        2 => KeyCode::Insert,
        3 => KeyCode::Delete,
        4 | 8 => KeyCode::End,
        5 => KeyCode::PageUp,
        6 => KeyCode::PageDown,
        _ => KeyCode::F(FUNCTION_KEYS.iter().position(|&it| it == number)? as u8 + 1),
    })
}

/// Shift, Alt and Ctrl are the three lowest bits.
fn modifiers(bits: u16) -> KeyModifiers {
    let mut modifiers = KeyModifiers::NONE;
    modifiers.set(KeyModifiers::SHIFT, bits & 1 != 0);
    modifiers.set(KeyModifiers::ALT, bits & 2 != 0);
    modifiers.set(KeyModifiers::CONTROL, bits & 4 != 0);
    modifiers
}

/// Decodes a CSI sequence from its parameters and its final byte.
pub(super) fn sequence(numbers: &[u16], last: u8) -> Option<Event> {
    let held = modifiers(numbers.get(1).map_or(0, |number| number.saturating_sub(1)));
    let key = match (last, numbers) {
        (b'I', []) => return Some(Event::FocusGained),
        (b'O', []) => return Some(Event::FocusLost),
        (b'M', &[buttons, column, row]) => {
            return mouse(buttons.checked_sub(32)?, column, row, false);
        }
        (b'Z', _) => KeyEvent::new(KeyCode::BackTab, KeyModifiers::SHIFT),
        (b'u', &[code, ..]) | (b'~', &[27, _, code]) => {
            KeyEvent::new(plain(char::from_u32(code.into())?).code, held)
        }
        (b'~', &[number, ..]) => KeyEvent::new(from_number(number)?, held),
        (b'$', &[number]) => KeyEvent::new(from_number(number)?, KeyModifiers::SHIFT),
        (b'^', &[number]) => KeyEvent::new(from_number(number)?, KeyModifiers::CONTROL),
        (b'@', &[number]) => {
            KeyEvent::new(from_number(number)?, KeyModifiers::CONTROL | KeyModifiers::SHIFT)
        }
        (b'a'..=b'd', []) => rxvt_arrow(last, KeyModifiers::SHIFT)?,
        _ => KeyEvent::new(from_final_letter(last)?, held),
    };
    Some(Event::Key(key))
}

/// Decodes a report of the left button or the wheel. Its column and row count from 1.
pub(super) fn mouse(buttons: u16, column: u16, row: u16, is_release: bool) -> Option<Event> {
    const MODIFIER_BITS: u16 = 0b1_1100;
    let kind = match buttons & !MODIFIER_BITS {
        0 if is_release => MouseEventKind::Up(MouseButton::Left),
        0 => MouseEventKind::Down(MouseButton::Left),
        3 => MouseEventKind::Up(MouseButton::Left),
        32 => MouseEventKind::Drag(MouseButton::Left),
        64 => MouseEventKind::ScrollUp,
        65 => MouseEventKind::ScrollDown,
        _ => return None,
    };
    let (column, row) = (column.checked_sub(1)?, row.checked_sub(1)?);
    Some(Event::Mouse(MouseEvent { kind, column, row, modifiers: modifiers(buttons >> 2) }))
}
