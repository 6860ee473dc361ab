//! Source in the tokenised form in which KRUSADER keeps it.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::machine::packed;

const END_OF_LINE: u8 = 0x00;
const END_OF_FIELD: u8 = 0x01;
const BLANK: u8 = 0x02;
const COMMENT: u8 = b';';
pub(crate) const LABEL_WIDTH: usize = 6;

/// In token order, from $01. The first 25 take no argument.
const MNEMONICS: [&str; 56] = [
    "PHP", "CLC", "PLP", "SEC", "PHA", "CLI", "PLA", "SEI", "DEY", "TYA", "TAY", "CLV", "INY",
    "CLD", "INX", "SED", "TXA", "TXS", "TAX", "TSX", "DEX", "NOP", "BRK", "RTI", "RTS", "BPL",
    "BMI", "BVC", "BVS", "BCC", "BCS", "BNE", "BEQ", "JSR", "BIT", "JMP", "STY", "LDY", "CPY",
    "CPX", "ORA", "AND", "EOR", "ADC", "STA", "LDA", "CMP", "SBC", "ASL", "ROL", "LSR", "ROR",
    "STX", "LDX", "DEC", "INC",
];
const LAST_WITHOUT_ARGUMENT: u8 = 25;
/// A directive's token is its second character plus one.
const DIRECTIVES: [&str; 5] = [".=", ".B", ".M", ".S", ".W"];
/// The name of any other token, such as those that the original's 65C02 edition adds.
const UNKNOWN: &str = "???";

/// A mnemonic or a directive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Operation {
    token: u8,
    name: &'static str,
}

impl Operation {
    pub const CONSTANT: Self = Self::directive(DIRECTIVES[0]);
    pub const MODULE: Self = Self::directive(DIRECTIVES[2]);
    pub const STRING: Self = Self::directive(DIRECTIVES[3]);

    const fn directive(name: &'static str) -> Self {
        Self { token: name.as_bytes()[1] + 1, name }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        let mnemonics = (1..).zip(MNEMONICS).map(|(token, name)| Self { token, name });
        mnemonics.chain(DIRECTIVES.map(Self::directive))
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|operation| operation.name == name)
    }

    fn of_token(token: u8) -> Self {
        let mnemonic = MNEMONICS.get(usize::from(token.wrapping_sub(1)));
        let directive = || DIRECTIVES.iter().find(|name| Self::directive(name).token == token);
        Self { token, name: mnemonic.or_else(directive).unwrap_or(&UNKNOWN) }
    }

    pub fn name(self) -> &'static str {
        self.name
    }

    pub fn is_directive(self) -> bool {
        self.name.starts_with('.')
    }

    pub fn never_has_an_argument(self) -> bool {
        self.token <= LAST_WITHOUT_ARGUMENT
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Statement<'a> {
    pub label: &'a str,
    pub operation: Operation,
    pub argument: &'a str,
    pub comment: &'a str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Line<'a> {
    Blank,
    /// What follows the `;`. Text typed without a space after it holds field ends.
    Comment(&'a str),
    Statement(Statement<'a>),
}

impl<'a> Line<'a> {
    /// Reads one line's tokens, without the closing $00.
    fn parse(tokens: &'a [u8]) -> Option<Self> {
        let is_text = |byte: &u8| (b' '..=b'~').contains(byte);
        let text =
            |bytes: &'a [u8]| str::from_utf8(bytes).ok().filter(|_| bytes.iter().all(is_text));
        let field_end = |bytes: &[u8]| bytes.iter().position(|&byte| byte == END_OF_FIELD);
        match tokens {
            [BLANK] => Some(Self::Blank),
            [COMMENT, rest @ ..] => {
                let rest = rest.strip_prefix(&[END_OF_FIELD]).unwrap_or(rest);
                let readable = rest.iter().all(|byte| is_text(byte) || *byte == END_OF_FIELD);
                str::from_utf8(rest).ok().filter(|_| readable).map(Self::Comment)
            }
            _ => {
                let (label, rest) =
                    tokens.split_at(field_end(tokens).filter(|&at| at <= LABEL_WIDTH)?);
                let [_, token, rest @ ..] = rest else { return None };
                let (argument, comment) = rest.split_at(field_end(rest).unwrap_or(rest.len()));
                Some(Self::Statement(Statement {
                    label: text(label)?,
                    operation: Operation::of_token(*token),
                    argument: text(argument)?,
                    comment: text(comment.get(1..).unwrap_or_default())?,
                }))
            }
        }
    }

    fn tokenise(self, tokens: &mut Vec<u8>) {
        match self {
            Self::Blank => tokens.push(BLANK),
            Self::Comment(text) => {
                tokens.extend([COMMENT, END_OF_FIELD].into_iter().chain(text.bytes()))
            }
            Self::Statement(Statement { label, operation, argument, comment }) => {
                tokens.extend(label.bytes().chain([END_OF_FIELD, operation.token]));
                tokens.extend(argument.bytes());
                if !comment.is_empty() {
                    tokens.extend([END_OF_FIELD].into_iter().chain(comment.bytes()));
                }
            }
        }
        tokens.push(END_OF_LINE);
    }

    pub fn statement(self) -> Option<Statement<'a>> {
        match self {
            Self::Statement(statement) => Some(statement),
            _ => None,
        }
    }

    /// The label that the line defines.
    pub fn label(self) -> Option<&'a str> {
        self.statement().map(|statement| statement.label).filter(|label| !label.is_empty())
    }

    pub fn is(self, operation: Operation) -> bool {
        self.statement().is_some_and(|statement| statement.operation == operation)
    }
}

/// A whole program: well-formed lines, then the closing $00.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Source {
    tokens: Vec<u8>,
}

impl Default for Source {
    fn default() -> Self {
        Self { tokens: vec![END_OF_LINE] }
    }
}

impl Source {
    /// The program at the start of `bytes`, if they hold one.
    pub fn at_start_of(bytes: &[u8]) -> Option<Self> {
        let mut length = 0;
        for line in bytes.split(|&byte| byte == END_OF_LINE) {
            length += line.len() + 1;
            if line.is_empty() {
                return bytes.get(..length).map(|tokens| Self { tokens: tokens.to_vec() });
            }
            Line::parse(line)?;
        }
        None
    }

    /// Adds a line whose fields are printable ASCII, with a label that fits and holds no `;`.
    pub fn push(&mut self, line: Line) {
        self.tokens.pop();
        line.tokenise(&mut self.tokens);
        self.tokens.push(END_OF_LINE);
    }

    pub fn tokens(&self) -> &[u8] {
        &self.tokens
    }

    pub fn is_empty(&self) -> bool {
        self.tokens.len() == 1
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.raw_lines().filter_map(Line::parse)
    }

    /// The line whose tokens start `offset` bytes in. `None` at the closing $00.
    pub fn line_at_offset(&self, offset: usize) -> Option<Line<'_>> {
        Line::parse(self.tokens.get(offset..)?.split(|&byte| byte == END_OF_LINE).next()?)
    }

    pub fn line_count(&self) -> usize {
        self.raw_lines().count()
    }

    /// The number of the first line whose token is not one of k1's.
    pub fn first_unknown_line(&self) -> Option<usize> {
        self.lines()
            .position(|line| line.statement().is_some_and(|it| it.operation.name == UNKNOWN))
    }

    /// Whether every line of `earlier` is still here, in order.
    pub fn keeps_all_of(&self, earlier: &Self) -> bool {
        let mut lines = self.raw_lines();
        earlier.raw_lines().all(|wanted| lines.any(|line| line == wanted))
    }

    fn raw_lines(&self) -> impl Iterator<Item = &[u8]> {
        self.tokens.split(|&byte| byte == END_OF_LINE).take_while(|line| !line.is_empty())
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Source({})", self.tokens.escape_ascii())
    }
}

impl From<Source> for String {
    fn from(source: Source) -> Self {
        packed::pack(&source.tokens)
    }
}

impl TryFrom<String> for Source {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        packed::unpack(&text).and_then(|it| Self::at_start_of(&it)).ok_or("the source is damaged")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn source(tokens: &[u8]) -> Source {
        Source::at_start_of(tokens).unwrap()
    }

    #[test]
    fn tokens_that_equal_the_separators_are_still_mnemonics() {
        let source = source(b"\x01\x01\x01SAVE\0\x02\0GO\x01\x02\0\0junk");
        let names: Vec<_> = source
            .lines()
            .map(|line| line.statement().map(|it| (it.operation.name, it.comment)))
            .collect();
        assert_eq!(names, [Some(("PHP", "SAVE")), None, Some(("CLC", ""))]);
    }

    #[test]
    fn code_and_unfinished_lines_are_not_source() {
        for junk in [&b"\xA9\x41\x60\0\0"[..], b"\x01\x19", b"\x01\x19\0", b"\x01\x19\xA9\0\0", b""]
        {
            assert_eq!(Source::at_start_of(junk), None, "{junk:?}");
        }
    }

    #[test]
    fn inserting_lines_keeps_the_earlier_source_and_deleting_does_not() {
        let (short, long) =
            (source(b"\x01\x16\0\x01\x19\0\0"), source(b"\x01\x16\0\x02\0\x01\x19\0\0"));
        assert!(long.keeps_all_of(&short));
        assert!(!short.keeps_all_of(&long));
    }
}
