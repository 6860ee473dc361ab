//! Source in the tokenised form in which KRUSADER keeps it.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::firmware::Edition;
use crate::machine::packed;

pub(crate) use super::operations::Operation;

const END_OF_LINE: u8 = 0x00;
const END_OF_FIELD: u8 = 0x01;
const BLANK: u8 = 0x02;
const COMMENT: u8 = b';';
/// A token that neither edition has.
const NO_OPERATION: u8 = 0xFF;
/// No line that is typed at the editor has more tokens.
const USUAL_LINE_LENGTH: usize = 35;
pub(crate) const LABEL_WIDTH: usize = 6;
/// The prefix of a saved source of the 65C02 edition. Packed bytes never contain a colon.
const CMOS_MARK: &str = "65c02:";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Statement<'a> {
    pub label: &'a str,
    pub operation: Operation,
    pub argument: &'a str,
    pub comment: &'a str,
}

impl Statement<'_> {
    /// Whether the operation suits the label and the argument. Tokens read as the wrong edition's
    /// often do not.
    fn is_plausible(self) -> bool {
        let Self { label, operation, argument, .. } = self;
        let is_plain = !argument.starts_with(['#', '(', '\'']) && !argument.contains(',');
        match operation.name() {
            _ if operation == Operation::UNKNOWN => false,
            _ if operation.never_has_an_argument() => argument.is_empty(),
            "ASL" | "LSR" | "ROL" | "ROR" | ".M" => true,
            _ if argument.is_empty() => false,
            ".=" => !label.is_empty(),
            "JMP" => is_plain || argument.starts_with('('),
            "STZ" => !argument.starts_with('('),
            "JSR" | "TSB" | "TRB" => is_plain,
            _ => is_plain || !operation.is_branch(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Line<'a> {
    Blank,
    /// The text after the `;`. If no space was typed after the `;`, it contains field separators.
    Comment(&'a str),
    Statement(Statement<'a>),
}

impl<'a> Line<'a> {
    /// Reads one line's tokens, without the closing $00.
    fn parse(tokens: &'a [u8], edition: Edition) -> Option<Self> {
        let is_text = |byte: &u8| (b' '..=b'~').contains(byte);
        let text = |bytes: &'a [u8]| {
            if bytes.iter().all(is_text) { str::from_utf8(bytes).ok() } else { None }
        };
        let field_end = |bytes: &[u8]| bytes.iter().position(|&byte| byte == END_OF_FIELD);
        match tokens {
            [BLANK] => Some(Self::Blank),
            [COMMENT, rest @ ..] => {
                let rest = rest.strip_prefix(&[END_OF_FIELD]).unwrap_or(rest);
                let readable = rest.iter().all(|byte| is_text(byte) || *byte == END_OF_FIELD);
                readable.then_some(Self::Comment(str::from_utf8(rest).ok()?))
            }
            _ => {
                let (label, rest) =
                    tokens.split_at(field_end(tokens).filter(|&at| at <= LABEL_WIDTH)?);
                let [_, token, rest @ ..] = rest else { return None };
                let (argument, comment) = rest.split_at(field_end(rest).unwrap_or(rest.len()));
                Some(Self::Statement(Statement {
                    label: text(label)?,
                    operation: Operation::of_token(*token, edition),
                    argument: text(argument)?,
                    comment: text(comment.get(1..).unwrap_or_default())?,
                }))
            }
        }
    }

    /// Returns the line's tokens and the closing $00, or `None` if the edition lacks its operation.
    fn tokens(self, edition: Edition) -> Option<Vec<u8>> {
        let mut tokens = Vec::with_capacity(USUAL_LINE_LENGTH);
        match self {
            Self::Blank => tokens.push(BLANK),
            Self::Comment(text) => {
                tokens.extend([COMMENT, END_OF_FIELD].into_iter().chain(text.bytes()))
            }
            Self::Statement(Statement { label, operation, argument, comment }) => {
                let is_unknown = operation == Operation::UNKNOWN;
                let token = if is_unknown { NO_OPERATION } else { operation.token(edition)? };
                tokens.extend(label.bytes().chain([END_OF_FIELD, token]));
                tokens.extend(argument.bytes());
                if !comment.is_empty() {
                    tokens.extend([END_OF_FIELD].into_iter().chain(comment.bytes()));
                }
            }
        }
        tokens.push(END_OF_LINE);
        Some(tokens)
    }

    pub fn statement(self) -> Option<Statement<'a>> {
        match self {
            Self::Statement(statement) => Some(statement),
            _ => None,
        }
    }

    /// Returns the label that the line defines.
    pub fn label(self) -> Option<&'a str> {
        self.statement().map(|statement| statement.label).filter(|label| !label.is_empty())
    }

    pub fn is(self, operation: Operation) -> bool {
        self.statement().is_some_and(|statement| statement.operation == operation)
    }
}

/// A line that cannot be put into another edition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NotInEdition {
    /// The number of the source line, from 0.
    pub line: usize,
    /// An operation that only the 65C02 has, or [`Operation::UNKNOWN`].
    pub operation: Operation,
}

impl fmt::Display for NotInEdition {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { line, operation } = *self;
        if operation == Operation::UNKNOWN {
            return write!(
                f,
                "line {line:03X} has an unknown mnemonic, so the source cannot be converted; use \
                 the other --edition, and mend the line there"
            );
        }
        let name = operation.name();
        write!(f, "the 6502 has no {name} (source line {line:03X}); use --edition 65c02")
    }
}

impl std::error::Error for NotInEdition {}

/// A whole program: well-formed lines, then the closing $00. It records the edition of its tokens,
/// and compares equal to the same program in the other edition.
#[derive(Clone, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Source {
    tokens: Vec<u8>,
    edition: Edition,
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        self.tokens.len() == other.tokens.len()
            && other.tokens_in(self.edition).is_ok_and(|tokens| *tokens == self.tokens)
    }
}

impl Default for Source {
    fn default() -> Self {
        Self { tokens: vec![END_OF_LINE], edition: Edition::Nmos }
    }
}

impl<'a> FromIterator<Line<'a>> for Source {
    fn from_iter<T: IntoIterator<Item = Line<'a>>>(lines: T) -> Self {
        let mut source = Self::default();
        lines.into_iter().for_each(|line| source.push(line));
        source
    }
}

impl Source {
    /// Returns the program at the start of `bytes`, if they hold one. Its tokens are read as the
    /// 6502 edition's until [`taken_as`](Self::taken_as) changes that.
    pub fn at_start_of(bytes: &[u8]) -> Option<Self> {
        let edition = Edition::Nmos;
        let mut length = 0;
        for line in bytes.split(|&byte| byte == END_OF_LINE) {
            length += line.len() + 1;
            if line.is_empty() {
                return bytes.get(..length).map(|tokens| Self { tokens: tokens.to_vec(), edition });
            }
            Line::parse(line, edition)?;
        }
        None
    }

    /// Returns the edition under which more lines are plausible, or `None` for a tie. A source that
    /// reads the same under both keeps its edition.
    pub fn evident_edition(&self) -> Option<Edition> {
        let [nmos, cmos] = Edition::BOTH.map(|edition| self.clone().taken_as(edition));
        if nmos == cmos {
            return Some(self.edition);
        }
        let implausible_lines = |source: &Self| {
            source.lines().filter_map(Line::statement).filter(|it| !it.is_plausible()).count()
        };
        match implausible_lines(&nmos).cmp(&implausible_lines(&cmos)) {
            Ordering::Less => Some(Edition::Nmos),
            Ordering::Equal => None,
            Ordering::Greater => Some(Edition::Cmos),
        }
    }

    /// Returns the same bytes, read as the tokens of `edition`.
    pub fn taken_as(self, edition: Edition) -> Self {
        Self { edition, ..self }
    }

    /// Converts the tokens to those of `edition`. No other byte changes.
    pub fn in_edition(&self, edition: Edition) -> Result<Self, NotInEdition> {
        Ok(Self { tokens: self.tokens_in(edition)?.into_owned(), edition })
    }

    pub fn tokens_in(&self, edition: Edition) -> Result<Cow<'_, [u8]>, NotInEdition> {
        if edition == self.edition {
            return Ok(Cow::Borrowed(&self.tokens));
        }
        let mut tokens = self.tokens.clone();
        let mut start = 0;
        for (number, (raw, line)) in self.raw_lines().zip(self.lines()).enumerate() {
            if let Line::Statement(Statement { label, operation, .. }) = line {
                let token = operation.token(edition);
                tokens[start + label.len() + 1] =
                    token.ok_or(NotInEdition { line: number, operation })?;
            }
            start += raw.len() + 1;
        }
        Ok(Cow::Owned(tokens))
    }

    /// Adds a line whose fields are printable ASCII, with a label that fits and holds no `;`. A
    /// mnemonic that only the 65C02 has moves the source to that edition.
    pub fn push(&mut self, line: Line) {
        let mut tokens = line.tokens(self.edition);
        if tokens.is_none()
            && let Ok(converted) = self.in_edition(Edition::Cmos)
        {
            *self = converted;
            tokens = line.tokens(self.edition);
        }
        self.tokens.pop();
        self.tokens.extend(tokens.unwrap_or_default());
        self.tokens.push(END_OF_LINE);
    }

    pub fn edition(&self) -> Edition {
        self.edition
    }

    pub fn tokens(&self) -> &[u8] {
        &self.tokens
    }

    pub fn is_empty(&self) -> bool {
        self.tokens.len() == 1
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.raw_lines().filter_map(|line| Line::parse(line, self.edition))
    }

    /// Returns the line whose tokens start at `offset`, or `None` at the closing $00.
    pub fn line_at_offset(&self, offset: usize) -> Option<Line<'_>> {
        let line = self.tokens.get(offset..)?.split(|&byte| byte == END_OF_LINE).next()?;
        Line::parse(line, self.edition)
    }

    pub fn line_count(&self) -> usize {
        self.raw_lines().count()
    }

    /// Returns the number of the first line whose token its edition does not have.
    pub fn first_unknown_line(&self) -> Option<usize> {
        self.lines().position(|line| line.is(Operation::UNKNOWN))
    }

    fn raw_lines(&self) -> impl Iterator<Item = &[u8]> {
        self.tokens.split(|&byte| byte == END_OF_LINE).take_while(|line| !line.is_empty())
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Source({}, {})", self.edition, self.tokens.escape_ascii())
    }
}

impl From<Source> for String {
    fn from(source: Source) -> Self {
        let mark = if source.edition() == Edition::Cmos { CMOS_MARK } else { "" };
        format!("{mark}{}", packed::pack(&source.tokens))
    }
}

impl TryFrom<String> for Source {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let (edition, text) = match text.strip_prefix(CMOS_MARK) {
            Some(rest) => (Edition::Cmos, rest),
            None => (Edition::Nmos, text.as_str()),
        };
        let source = packed::unpack(text).and_then(|tokens| Self::at_start_of(&tokens));
        Ok(source.ok_or("the source is damaged")?.taken_as(edition))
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
            .map(|line| line.statement().map(|it| (it.operation.name(), it.comment)))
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
    fn conversion_changes_the_tokens_and_nothing_else() {
        let nmos = source(b"GO\x01\x4E\0;HI\0\x01\x22GO\x01\0\0");
        let cmos = nmos.in_edition(Edition::Cmos).unwrap();
        assert_eq!(cmos.tokens(), b"GO\x01\x9B\0;HI\0\x01\x13GO\x01\0\0");
        assert!(cmos.lines().eq(nmos.lines()));
        assert_eq!(cmos.in_edition(Edition::Nmos).unwrap().tokens(), nmos.tokens());
        assert_eq!(cmos, nmos);
        assert_ne!(cmos.taken_as(Edition::Nmos), nmos);
    }

    #[test]
    fn the_edition_is_the_one_under_which_the_lines_are_plausible() {
        for (tokens, edition) in [
            (&b"M\x01\x4E\0\0"[..], Some(Edition::Nmos)),
            (b"M\x01\x9B\0\0", Some(Edition::Cmos)),
            // BNE, or PLX with an argument.
            (b"\x01\x20LOOP\0\0", Some(Edition::Nmos)),
            // TAX with an argument, or JSR.
            (b"\x01\x13ECHO\0\0", Some(Edition::Cmos)),
            // BPL without an argument, or TXS.
            (b"\x01\x1A\0\0", Some(Edition::Cmos)),
            // JMP or STZ, and only one of them has the mode.
            (b"\x01\x24($12)\0\0", Some(Edition::Nmos)),
            (b"\x01\x24$12,X\0\0", Some(Edition::Cmos)),
            // JSR and RTS, or TRB and TXA.
            (b"\x01\x22ECHO\0\x01\x19\0\0", None),
            // LDA under both.
            (b"\x01\x2E#$1\0\0", Some(Edition::Nmos)),
        ] {
            assert_eq!(source(tokens).evident_edition(), edition, "{}", tokens.escape_ascii());
        }
    }

    #[test]
    fn a_mnemonic_that_the_6502_lacks_moves_a_source_to_the_other_edition_for_good() {
        let operation = Operation::of_token(0x1E, Edition::Cmos);
        let mut source = source(b"\x01\x19\0\0");
        source.push(Line::Statement(Statement { label: "", operation, argument: "", comment: "" }));
        assert_eq!(source.tokens(), b"\x01\x17\0\x01\x1E\0\0");
        assert_eq!(source.in_edition(Edition::Nmos), Err(NotInEdition { line: 1, operation }));
        assert_eq!(Source::try_from(String::from(source.clone())), Ok(source));
    }
}
