//! Splitting one line into tokens. It never fails: what it cannot read becomes an invalid token,
//! which is an error only if the line is assembled.

use super::names::{Name, Names, StringId};
use super::sources::Location;

/// An escape such as `\xC1` is kept in a string as this character plus the byte's value, so that
/// it can be told from a character outside ASCII.
pub(super) const ESCAPED_BYTES: u32 = 0xF700;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Token {
    pub kind: Kind,
    pub at: Location,
    pub gap: Gap,
}

/// What comes just before a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Gap {
    LineStart,
    Space,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A label, a mnemonic or a directive, with its leading dot or `@` if it has one.
    Name(Name),
    Number(i64, Notation),
    Character(u8),
    String(StringId),
    Mark(Mark),
    Invalid(Invalid),
}

/// The ways to write a number to which some assembler gives a meaning of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    Plain,
    /// `010`, which is octal in DASM.
    LeadingZero,
    /// `$0030` or more than eight binary digits, which is an absolute address in ACME.
    Wide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(super) enum Mark {
    Plus, Minus, Star, Slash, Percent, Ampersand, Bar, Caret, Tilde, Bang,
    Less, Greater, LessEqual, GreaterEqual, Equal, NotEqual, ShiftLeft, ShiftRight, AndAnd, OrOr,
    Open, Close, OpenSquare, CloseSquare, OpenBrace, CloseBrace,
    Comma, Hash, Colon, DoubleColon, ColonEqual, Question, Backslash, Dot, Dollar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Invalid {
    #[error("this character has no meaning here")]
    Character,
    #[error("this is not a number; they are written 10, $0A or %1010")]
    Number,
    #[error("this number does not fit 32 bits")]
    LargeNumber,
    #[error("this string has no closing quote")]
    OpenString,
    #[error("this escape is not one of \\n \\r \\t \\\\ \\\" \\' \\xHH")]
    Escape,
}

/// The state that lasts from line to line.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lexer {
    pub has_escapes: bool,
    pub has_c_comments: bool,
    pub has_dollars_in_names: bool,
    /// Whether `'` always starts a character, so that `'a, 'b` is two of them.
    pub has_open_characters: bool,
    is_in_comment: bool,
}

impl Lexer {
    /// Adds the tokens of `text`, which is the line at `line`. Returns where its comment starts.
    pub fn read(
        &mut self,
        text: &str,
        line: Location,
        names: &mut Names,
        tokens: &mut Vec<Token>,
    ) -> Option<usize> {
        let bytes = text.as_bytes();
        if text.strip_prefix('*').is_some_and(|rest| !is_assignment(rest)) {
            return Some(0);
        }
        let (mut at, mut gap) = (0, Gap::LineStart);
        let mut previous = None;
        while at < bytes.len() {
            if matches!(bytes[at], b' ' | b'\t') {
                let blanks = bytes[at..].iter().take_while(|it| matches!(it, b' ' | b'\t')).count();
                (at, gap) = (at + blanks, Gap::Space);
                continue;
            }
            let rest = &text[at..];
            if let Some(length) = self.space_at(rest) {
                (at, gap) = (at + length, Gap::Space);
                continue;
            }
            if matches!(bytes[at..], [b';', ..] | [b'/', b'/', ..]) {
                return Some(at);
            }
            let (kind, length) = self.token(rest, previous, gap, names);
            let location = Location { start: at as u16, end: (at + length) as u16, ..line };
            tokens.push(Token { kind, at: location, gap });
            (at, gap, previous) = (at + length, Gap::None, Some(kind));
        }
        None
    }

    /// Returns the length of the unusual space or the `/* */` comment that `text` starts with.
    #[inline]
    fn space_at(&mut self, text: &str) -> Option<usize> {
        if self.is_in_comment {
            let end = text.find("*/");
            self.is_in_comment = end.is_none();
            return Some(end.map_or(text.len(), |end| end + 2));
        }
        match text.as_bytes() {
            [b'/', b'*', ..] if self.has_c_comments => {
                self.is_in_comment = true;
                Some(2)
            }
            [b'!'..=b'~', ..] => None,
            // A byte-order mark or DOS's end mark is harmless.
            _ => {
                let is_blank = |it: &char| it.is_whitespace() || matches!(it, '\u{FEFF}' | '\x1A');
                text.chars().next().filter(is_blank).map(char::len_utf8)
            }
        }
    }

    fn token(
        &self,
        text: &str,
        previous: Option<Kind>,
        gap: Gap,
        names: &mut Names,
    ) -> (Kind, usize) {
        let follows_value = || gap == Gap::None && previous.is_some_and(|it| ends_value(it, names));
        match text.as_bytes() {
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'@', ..] => {
                name(text, self.has_dollars_in_names, names)
            }
            [b'.', b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                name(text, self.has_dollars_in_names, names)
            }
            [b'.', b'0'..=b'9', ..] if !follows_value() => {
                name(text, self.has_dollars_in_names, names)
            }
            [b'0'..=b'9', ..] => digits(text, names),
            [b'$', next, ..] if next.is_ascii_alphanumeric() => {
                let length = 1 + length_while(&text[1..], is_in_number);
                let notation = if length > 3 { Notation::Wide } else { Notation::Plain };
                (number(&text[1..length], 16, notation), length)
            }
            [b'%', b'0' | b'1' | b'.' | b'#', ..] if !follows_value() => {
                // ACME's bitmaps are drawn with dots and hashes.
                let length =
                    1 + length_while(&text[1..], |it| is_in_number(it) || b".#".contains(&it));
                let notation = if length > 9 { Notation::Wide } else { Notation::Plain };
                (number(&text[1..length], 2, notation), length)
            }
            [b'"', ..] => self.string(text, names),
            [b'\'', ..] => self.single_quoted(text, previous, names),
            _ => mark(text),
        }
    }

    /// Reads `'c'`, `'c` or `'text'`.
    fn single_quoted(
        &self,
        text: &str,
        previous: Option<Kind>,
        names: &mut Names,
    ) -> (Kind, usize) {
        let bytes = text.as_bytes();
        let Some(&character) = bytes.get(1).filter(|it| it.is_ascii()) else {
            return self.string(text, names);
        };
        let is_closed = bytes.get(2) == Some(&b'\'');
        let is_escape = character == b'\\' && self.has_escapes;
        if is_closed && bytes.get(3) != Some(&b'\'') {
            return (Kind::Character(character), 3);
        }
        if self.has_open_characters && !is_escape {
            return (Kind::Character(character), 2);
        }
        let (string, length) = self.string(text, names);
        let rest = text[length..].trim_start();
        let ends_item = rest.is_empty() || rest.starts_with([';', ',', ')', '}', ':']);
        let is_operand = previous == Some(Kind::Mark(Mark::Hash)) && length > 4 && !is_escape;
        if matches!(string, Kind::String(_)) && ends_item && !is_operand {
            return (string, length);
        }
        (Kind::Character(character), 2)
    }

    /// A doubled quote stands for one.
    fn string(&self, text: &str, names: &mut Names) -> (Kind, usize) {
        let quote = char::from(text.as_bytes()[0]);
        let (mut content, mut rest) = (String::new(), &text[1..]);
        while let Some(character) = rest.chars().next() {
            rest = &rest[character.len_utf8()..];
            if character == quote {
                let Some(after_pair) = rest.strip_prefix(quote) else {
                    return (Kind::String(names.add_string(&content)), text.len() - rest.len());
                };
                rest = after_pair;
            } else if character == '\\' && self.has_escapes {
                let Some((escaped, length)) = escape(rest) else {
                    return (Kind::Invalid(Invalid::Escape), text.len());
                };
                content.push(escaped);
                rest = &rest[length..];
                continue;
            }
            content.push(character);
        }
        (Kind::Invalid(Invalid::OpenString), text.len())
    }
}

fn ends_value(kind: Kind, names: &Names) -> bool {
    match kind {
        Kind::Name(name) => {
            let is_directive = names.roles(name).directive.is_some();
            let is_dotted = is_directive && names.text(name).starts_with('.');
            names.roles(name).mnemonic.is_none() && !is_dotted
        }
        Kind::Mark(mark) => matches!(mark, Mark::Close | Mark::CloseSquare),
        _ => true,
    }
}

fn is_assignment(text: &str) -> bool {
    text.trim_start().strip_prefix('=').is_some_and(|value| !value.starts_with('='))
}

fn escape(after_backslash: &str) -> Option<(char, usize)> {
    Some(match after_backslash.as_bytes().first()? {
        b'0' => ('\0', 1),
        b'n' => ('\n', 1),
        b'r' => ('\r', 1),
        b't' => ('\t', 1),
        &same @ (b'\\' | b'"' | b'\'') => (same.into(), 1),
        b'x' => {
            let byte = u8::from_str_radix(after_backslash.get(1..3)?, 16).ok()?;
            (char::from_u32(ESCAPED_BYTES + u32::from(byte))?, 3)
        }
        _ => return None,
    })
}

#[inline]
fn length_while(text: &str, is_wanted: impl Fn(u8) -> bool) -> usize {
    text.bytes().position(|byte| !is_wanted(byte)).unwrap_or(text.len())
}

#[inline]
fn is_in_number(byte: u8) -> bool {
    // A table is quicker than four comparisons, and most of a source goes through here.
    const TABLE: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0_u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

fn name(text: &str, has_dollars: bool, names: &mut Names) -> (Kind, usize) {
    let is_in_name = |it| is_in_number(it) || it == b'@' || has_dollars && it == b'$';
    let mut length = 1 + length_while(&text[1..], is_in_name);
    // A name may end in a dollar sign, but `lda$30` is an instruction.
    if text[length..].starts_with('$') && length_while(&text[length + 1..], is_in_number) == 0 {
        length += 1;
    }
    (Kind::Name(names.intern(&text[..length])), length)
}

/// Reads `10`, `0x0A`, `0b1010`, `0Ah`, or DASM's local label `10$`.
fn digits(text: &str, names: &mut Names) -> (Kind, usize) {
    let length = length_while(text, is_in_number);
    if text[length..].starts_with('$') {
        return (Kind::Name(names.intern(&text[..=length])), length + 1);
    }
    let word = &text[..length];
    let kind = match word.as_bytes() {
        [.., b'h' | b'H'] => number(&word[..length - 1], 16, Notation::Plain),
        [b'0', b'x' | b'X', ..] => number(&word[2..], 16, Notation::Plain),
        [b'0', b'b' | b'B', ..] => number(&word[2..], 2, Notation::Plain),
        [b'0', _, ..] => number(word, 10, Notation::LeadingZero),
        _ => number(word, 10, Notation::Plain),
    };
    (kind, length)
}

fn number(digits: &str, radix: u32, notation: Notation) -> Kind {
    let mut value = None;
    for character in digits.chars().filter(|&it| it != '_') {
        let digit = match character {
            '.' => Some(0),
            '#' => Some(1),
            _ => character.to_digit(radix),
        };
        let Some(digit) = digit else { return Kind::Invalid(Invalid::Number) };
        let next = value.unwrap_or(0) * i64::from(radix) + i64::from(digit);
        if next > u32::MAX.into() {
            return Kind::Invalid(Invalid::LargeNumber);
        }
        value = Some(next);
    }
    value.map_or(Kind::Invalid(Invalid::Number), |value| Kind::Number(value, notation))
}

fn mark(text: &str) -> (Kind, usize) {
    use Mark::*;
    let (mark, length) = match text.as_bytes() {
        [b'<', b'<', ..] => (ShiftLeft, 2),
        [b'>', b'>', ..] => (ShiftRight, 2),
        [b'<', b'=', ..] => (LessEqual, 2),
        [b'>', b'=', ..] => (GreaterEqual, 2),
        [b'<', b'>', ..] | [b'!', b'=', ..] => (NotEqual, 2),
        [b'=', b'=', ..] => (Equal, 2),
        [b'&', b'&', ..] => (AndAnd, 2),
        [b'|', b'|', ..] => (OrOr, 2),
        [b':', b':', ..] => (DoubleColon, 2),
        [b':', b'=', ..] => (ColonEqual, 2),
        bytes => {
            const CHARACTERS: &[u8] = b"+-*/%&|^~!<>=()[]{},#:?\\.$";
            #[rustfmt::skip]
            const MARKS: [Mark; CHARACTERS.len()] = [
                Plus, Minus, Star, Slash, Percent, Ampersand, Bar, Caret, Tilde, Bang, Less, Greater,
                Equal, Open, Close, OpenSquare, CloseSquare, OpenBrace, CloseBrace, Comma, Hash,
                Colon, Question, Backslash, Dot, Dollar,
            ];
            match CHARACTERS.iter().position(|it| Some(it) == bytes.first()) {
                Some(index) => (MARKS[index], 1),
                None => {
                    let length = text.chars().next().map_or(1, char::len_utf8);
                    return (Kind::Invalid(Invalid::Character), length);
                }
            }
        }
    };
    (Kind::Mark(mark), length)
}

impl Token {
    #[inline]
    pub fn name(&self) -> Option<Name> {
        if let Kind::Name(name) = self.kind { Some(name) } else { None }
    }

    #[inline]
    pub fn is(&self, mark: Mark) -> bool {
        self.kind == Kind::Mark(mark)
    }

    /// Returns a token that stands in this one's place.
    #[inline]
    pub fn with(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }
}

impl Kind {
    pub fn number(value: impl Into<i64>) -> Self {
        Self::Number(value.into(), Notation::Plain)
    }
}
