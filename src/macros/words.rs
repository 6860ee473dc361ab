//! Splitting a macro line into words, each with its columns.

use std::fmt::Display;
use std::ops::Range;
use std::str::FromStr;

use strum::VariantNames;

use crate::config::choose;
use crate::formats::hex_pairs;

/// This is enough for a `Poke` of all of memory.
const MAX_WORDS: usize = 70_000;

/// A syntax error, and the columns of its line that are at fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct SyntaxError {
    pub columns: Range<usize>,
    pub message: String,
}

#[derive(Clone, Debug)]
pub(super) struct Word {
    pub text: String,
    pub quoted: bool,
    pub columns: Range<usize>,
}

impl Word {
    pub fn error(&self, message: impl Display) -> SyntaxError {
        SyntaxError { columns: self.columns.clone(), message: message.to_string() }
    }

    pub fn parse<T: FromStr<Err: Display>>(&self) -> Result<T, SyntaxError> {
        self.text.parse().map_err(|error| self.error(error))
    }

    /// Reverses [`escape`].
    pub fn unescaped(&self) -> Result<String, SyntaxError> {
        let error = || self.error("% needs two hex digits of UTF-8, as in %0A for a line end");
        let mut pieces = self.text.split('%');
        let mut bytes = Vec::from(pieces.next().unwrap_or_default());
        for piece in pieces {
            let (digits, rest) = piece.split_at_checked(2).ok_or_else(error)?;
            bytes.extend(hex_pairs(digits).ok_or_else(error)?);
            bytes.extend(rest.bytes());
        }
        String::from_utf8(bytes).map_err(|_| error())
    }

    pub fn choose<T: FromStr + VariantNames>(&self) -> Result<T, SyntaxError> {
        choose(&self.text).map_err(|error| self.error(error))
    }
}

pub(super) struct Words {
    /// The remaining words, in reverse order.
    rest: Vec<Word>,
    end: usize,
}

impl Words {
    /// A `#` outside quotes starts a comment. Inside them, `\"` and `\\` stand for `"` and `\`.
    pub fn of(line: &str) -> Result<Self, SyntaxError> {
        let mut words = Vec::new();
        let mut characters = line.chars().enumerate().peekable();
        while let Some((start, first)) =
            characters.find(|(_, c)| !c.is_whitespace()).filter(|it| it.1 != '#')
        {
            let mut word =
                Word { text: String::new(), quoted: first == '"', columns: start..start + 1 };
            if word.quoted {
                read_quoted(&mut word, &mut characters)?;
            } else {
                word.text.push(first);
                while let Some((at, character)) = characters.next_if(|(_, c)| !c.is_whitespace()) {
                    word.text.push(character);
                    word.columns.end = at + 1;
                }
            }
            if words.len() == MAX_WORDS {
                return Err(word.error(format!("a line has at most {MAX_WORDS} words")));
            }
            words.push(word);
        }
        let end = words.last().map_or(0, |word| word.columns.end);
        words.reverse();
        Ok(Self { rest: words, end })
    }

    /// Removes and returns the words after `@`.
    pub fn split_off_timings(&mut self) -> Vec<Word> {
        let Some(at) = self.rest.iter().rposition(|word| !word.quoted && word.text == "@") else {
            return Vec::new();
        };
        self.end = self.rest[at].columns.start;
        self.rest.drain(..=at).rev().skip(1).collect()
    }

    pub fn peek(&self) -> Option<&Word> {
        self.rest.last()
    }

    pub fn remaining(&self) -> impl Iterator<Item = &Word> {
        self.rest.iter().rev()
    }

    pub fn expect(&mut self, what: &str) -> Result<Word, SyntaxError> {
        self.next().ok_or_else(|| SyntaxError {
            columns: self.end..self.end + 1,
            message: format!("expected {what}"),
        })
    }

    pub fn quoted(&mut self, what: &str) -> Result<Word, SyntaxError> {
        let what = format!("{what} in double quotes");
        let word = self.expect(&what)?;
        if word.quoted { Ok(word) } else { Err(word.error(format!("expected {what}"))) }
    }

    /// Returns a file's name, which needs quotes only if it has spaces.
    pub fn file_name(&mut self) -> Result<String, SyntaxError> {
        Ok(self.expect("the file's name")?.text)
    }

    pub fn finish(mut self) -> Result<(), SyntaxError> {
        self.next().map_or(Ok(()), |word| Err(word.error("expected the end of the line")))
    }
}

impl Iterator for Words {
    type Item = Word;

    fn next(&mut self) -> Option<Word> {
        self.rest.pop()
    }
}

fn read_quoted(
    word: &mut Word,
    characters: &mut impl Iterator<Item = (usize, char)>,
) -> Result<(), SyntaxError> {
    while let Some((at, character)) = characters.next() {
        word.columns.end = at + 1;
        match character {
            '"' => return Ok(()),
            '\\' => match characters.next() {
                Some((_, escaped @ ('"' | '\\'))) => word.text.push(escaped),
                _ => {
                    let message = r#"only \" and \\ are escapes; use Line or Press for other keys"#
                        .to_owned();
                    return Err(SyntaxError { columns: at..at + 2, message });
                }
            },
            _ => word.text.push(character),
        }
    }
    Err(word.error("the closing quote is missing"))
}

pub(super) fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""))
}

/// Quotes any text in plain ASCII, because reading a macro normalises its line ends and quotes.
pub(super) fn escape(text: &str) -> String {
    let escaped = |byte: u8| match byte {
        b' '..=b'~' if byte != b'%' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    quote(&text.bytes().map(escaped).collect::<String>())
}
