//! A macro line as words, each of which knows its columns.

use std::fmt::Display;
use std::ops::Range;
use std::str::FromStr;

use strum::VariantNames;

use crate::config::choose;
use crate::formats::hex_pairs;

/// More than it takes to poke all of memory.
const MOST_WORDS: usize = 70_000;

/// A mistake, and the characters of its line that are at fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Mistake {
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
    pub fn mistake(&self, message: impl Display) -> Mistake {
        Mistake { columns: self.columns.clone(), message: message.to_string() }
    }

    pub fn parse<T: FromStr<Err: Display>>(&self) -> Result<T, Mistake> {
        self.text.parse().map_err(|error| self.mistake(error))
    }

    /// Returns the text that [`escape`] has made this word of.
    pub fn unescaped(&self) -> Result<String, Mistake> {
        let mistake = || self.mistake("% needs two hex digits of UTF-8, as in %0A for a line end");
        let mut pieces = self.text.split('%');
        let mut bytes = Vec::from(pieces.next().unwrap_or_default());
        for piece in pieces {
            let (digits, rest) = piece.split_at_checked(2).ok_or_else(mistake)?;
            bytes.extend(hex_pairs(digits).ok_or_else(mistake)?);
            bytes.extend(rest.bytes());
        }
        String::from_utf8(bytes).map_err(|_| mistake())
    }

    pub fn choose<T: FromStr + VariantNames>(&self) -> Result<T, Mistake> {
        choose(&self.text).map_err(|error| self.mistake(error))
    }
}

pub(super) struct Words {
    /// Last word first.
    rest: Vec<Word>,
    end: usize,
}

impl Words {
    /// A `#` outside quotes starts a comment. Inside them, `\"` and `\\` stand for `"` and `\`.
    pub fn of(line: &str) -> Result<Self, Mistake> {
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
            if words.len() == MOST_WORDS {
                return Err(word.mistake(format!("a line has at most {MOST_WORDS} words")));
            }
            words.push(word);
        }
        let end = words.last().map_or(0, |word| word.columns.end);
        words.reverse();
        Ok(Self { rest: words, end })
    }

    /// Takes away the words after `@`.
    pub fn split_off_beats(&mut self) -> Vec<Word> {
        let Some(at) = self.rest.iter().rposition(|word| !word.quoted && word.text == "@") else {
            return Vec::new();
        };
        self.end = self.rest[at].columns.start;
        self.rest.drain(..=at).rev().skip(1).collect()
    }

    pub fn peek(&self) -> Option<&Word> {
        self.rest.last()
    }

    pub fn expect(&mut self, what: &str) -> Result<Word, Mistake> {
        self.next().ok_or_else(|| Mistake {
            columns: self.end..self.end + 1,
            message: format!("expected {what}"),
        })
    }

    pub fn quoted(&mut self, what: &str) -> Result<Word, Mistake> {
        let what = format!("{what} in double quotes");
        let word = self.expect(&what)?;
        if word.quoted { Ok(word) } else { Err(word.mistake(format!("expected {what}"))) }
    }

    pub fn finish(mut self) -> Result<(), Mistake> {
        self.next().map_or(Ok(()), |word| Err(word.mistake("expected the end of the line")))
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
) -> Result<(), Mistake> {
    while let Some((at, character)) = characters.next() {
        word.columns.end = at + 1;
        match character {
            '"' => return Ok(()),
            '\\' => match characters.next() {
                Some((_, escaped @ ('"' | '\\'))) => word.text.push(escaped),
                _ => {
                    let message = r#"only \" and \\ are escapes; use Line or Press for other keys"#
                        .to_owned();
                    return Err(Mistake { columns: at..at + 2, message });
                }
            },
            _ => word.text.push(character),
        }
    }
    Err(word.mistake("the closing quote is missing"))
}

pub(super) fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""))
}

/// Writes any text in plain ASCII, as a macro's own line ends and quotes are made regular when it
/// is read.
pub(super) fn escape(text: &str) -> String {
    let escaped = |byte: u8| match byte {
        b' '..=b'~' if byte != b'%' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    quote(&text.bytes().map(escaped).collect::<String>())
}
