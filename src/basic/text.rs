//! Writes stored lines as text that gives the same bytes when it is typed.

use super::lines::Line;
use super::program::{BasicProgram, DEFAULT_HIMEM, DEFAULT_LOMEM};
use super::tokeniser::{MAX_LINE_LENGTH, without_blanks};
use super::tokens::{self, Item, REM};
use crate::machine::Address;

/// No space is written after these words.
const FUNCTIONS: [&str; 5] = ["PEEK", "RND", "SGN", "ABS", "LEN("];

/// Returns the listing, after `HIMEM=` and `LOMEM=` if those differ from the defaults.
pub(crate) fn write(program: &BasicProgram) -> String {
    let mut text = String::new();
    if program.himem() != DEFAULT_HIMEM {
        text += &format!("HIMEM={}\n", as_typed(program.himem()));
    }
    if program.lomem() != DEFAULT_LOMEM {
        text += &format!("LOMEM={}\n", as_typed(program.lomem()));
    }
    for line in program.lines().iter() {
        text += &line_text(line);
        text.push('\n');
    }
    text
}

/// BASIC writes an address above 32767 as a negative number. It has no -32768, so $8000 is 32767.
pub(crate) fn as_typed(address: Address) -> i16 {
    if address.0 == 0x8000 { i16::MAX } else { address.0.cast_signed() }
}

/// Returns a line with blanks around its words, unless that would make it too long to type. A byte
/// that is no token is shown in braces, which BASIC refuses.
pub(crate) fn line_text(line: Line) -> String {
    let mut text = format!("{} ", line.number());
    let mut follows_a_word = false;
    for item in line.items() {
        let is_token = matches!(item, Item::Token(_));
        let is_remark = item == Item::Token(REM);
        let spelled = spelled(item);
        let is_word = is_token && spelled.starts_with(char::is_alphabetic);
        let follows_a_value = text.ends_with(|c: char| c.is_alphanumeric() || "$)\"".contains(c));
        if follows_a_word && spelled != ":" || is_word && follows_a_value {
            text.push(' ');
        }
        text += &spelled;
        follows_a_word = is_word && !is_remark && !FUNCTIONS.contains(&spelled.as_str());
    }
    if text.len() > MAX_LINE_LENGTH { without_blanks(&text) } else { text }
}

fn spelled(item: Item) -> String {
    match item {
        Item::Token(token) => match tokens::spelling(token) {
            Some(spelling) => spelling.to_owned(),
            None => format!("{{{token:02X}}}"),
        },
        Item::Constant { value, has_leading_zero: true } => format!("0{value}"),
        Item::Constant { value, .. } => value.to_string(),
        // A line break would turn the rest into another line.
        Item::Name(text) | Item::Text(text) => text.replace('\r', "{8D}").replace('\n', "{8A}"),
    }
}
