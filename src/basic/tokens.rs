//! The tokens and other items that make up a stored line.

pub(crate) const END_OF_LINE: u8 = 0x01;
pub(super) const OPEN_DIM_STRING: u8 = 0x22;
pub(super) const OPEN_DIM_ARRAY: u8 = 0x34;
pub(super) const DOLLAR: u8 = 0x40;
pub(super) const REM: u8 = 0x5D;
pub(super) const CLOSE: u8 = 0x72;
const OPEN_QUOTE: u8 = 0x28;

/// One part of a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Item {
    Token(u8),
    /// A variable's name, including its digit or `$`.
    Name(String),
    Constant {
        value: u16,
        has_leading_zero: bool,
    },
    /// The characters of a string or a remark.
    Text(String),
}

/// Splits the bytes between a line's number and its closing $01 into items.
pub(super) fn items(mut body: &[u8]) -> Vec<Item> {
    let mut items = Vec::new();
    while let Some(&first) = body.first() {
        let run = body.iter().take_while(|&&byte| byte >= 0x80).count();
        let characters = || body[..run].iter().map(|byte| char::from(byte & 0x7F)).collect();
        let in_text = matches!(items.last(), Some(Item::Token(OPEN_QUOTE | REM)));
        let (item, length) = match *body {
            _ if run == 0 => (Item::Token(first), 1),
            _ if in_text => (Item::Text(characters()), run),
            [0xB0..=0xB9, low, high, ..] => {
                let value = u16::from_le_bytes([low, high]);
                (Item::Constant { value, has_leading_zero: first == 0xB0 && value > 0 }, 3)
            }
            [_, DOLLAR, ..] => (Item::Name(format!("{}$", char::from(first & 0x7F))), 2),
            _ => (Item::Name(characters()), run),
        };
        items.push(item);
        body = &body[length..];
    }
    items
}

/// Returns the text of a token, including the few that Apple's BASIC stores but cannot run.
pub(super) fn spelling(token: u8) -> Option<&'static str> {
    Some(match token {
        0x03 => ":",
        0x12 | 0x35 => "+",
        0x13 | 0x36 => "-",
        0x14 => "*",
        0x15 => "/",
        0x16 | 0x39 | 0x56 | 0x70 | 0x71 => "=",
        0x17 | 0x3A => "#",
        0x18 => ">=",
        0x19 => ">",
        0x1A => "<=",
        0x1B => "<>",
        0x1C => "<",
        0x1D => "AND",
        0x1E => "OR",
        0x1F => "MOD",
        0x20 => "^",
        0x22 | 0x2A | 0x2D | 0x34 | 0x38 | 0x3F | 0x42 => "(",
        0x23 | 0x26 | 0x27 | 0x43 | 0x44 | 0x48 | 0x49 | 0x5A | 0x65 | 0x68 | 0x6A => ",",
        0x24 | 0x25 => "THEN",
        0x28 | 0x29 => "\"",
        0x2E => "PEEK",
        0x2F => "RND",
        0x30 => "SGN",
        0x31 => "ABS",
        0x32 => "USR",
        0x37 => "NOT",
        0x3B => "LEN(",
        0x3C => "COLOR",
        0x3D => "HIMEM",
        0x3E => "LOMEM",
        0x45..=0x47 => ";",
        0x4D => "CALL",
        0x4E | 0x4F => "DIM",
        0x50 => "TAB",
        0x51 => "END",
        0x52..=0x54 => "INPUT",
        0x55 => "FOR",
        0x57 => "TO",
        0x58 => "STEP",
        0x59 => "NEXT",
        0x5B => "RETURN",
        0x5C => "GOSUB",
        0x5D => "REM",
        0x5E => "LET",
        0x5F => "GOTO",
        0x60 => "IF",
        0x61..=0x63 => "PRINT",
        0x64 => "POKE",
        0x66 => "COLOR=",
        0x67 => "PLOT",
        0x69 => "HLIN",
        0x6B => "AT",
        0x72 => ")",
        _ => return None,
    })
}
