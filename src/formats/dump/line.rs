//! Parses one line of a dump as the monitor would.

use std::borrow::Cow;

/// Mnemonics that are hex numbers too.
const HEX_MNEMONICS: [&str; 3] = ["ADC", "BCC", "DEC"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Item {
    /// As at the monitor, only the last four digits count.
    Number {
        value: u16,
        digits: usize,
    },
    Colon,
    Dot,
    Run,
}

#[derive(Debug, Default)]
pub(super) struct Line {
    pub items: Vec<Item>,
    /// The text from the first word that the monitor would not accept.
    pub rest: String,
}

impl Line {
    pub fn parse(line: &str) -> Self {
        let line = apply_rubouts(without_comment(line));
        let words: Vec<&str> = line.split(is_separator).filter(|word| !word.is_empty()).collect();
        let mut taken = words.iter().take_while(|word| is_monitor_syntax(word)).count();
        let is_wide_word =
            |word: &str| word.len() > 2 && word.bytes().all(|it| it.is_ascii_alphabetic());
        // In "A9 41 add one", the remark starts with the word that happens to be hex.
        while taken < words.len() && taken > 0 && is_wide_word(words[taken - 1]) {
            taken -= 1;
        }
        let (mut parsed, mut stores) = (Self::default(), false);
        for (index, word) in words.iter().enumerate() {
            let is_mnemonic = HEX_MNEMONICS.iter().any(|it| it.eq_ignore_ascii_case(word));
            if index == taken || stores && is_mnemonic {
                parsed.rest = words[index..].join(" ");
                break;
            }
            stores |= word.contains(':');
            parsed.push_items(word);
        }
        parsed
    }

    fn push_items(&mut self, word: &str) {
        let mut in_number = false;
        for character in without_prefix(word).chars() {
            let digit = character.to_digit(16).map(|digit| digit as u16);
            match (digit, self.items.last_mut()) {
                (Some(digit), Some(Item::Number { value, digits })) if in_number => {
                    *value = *value << 4 | digit;
                    *digits += 1;
                }
                (Some(value), _) => self.items.push(Item::Number { value, digits: 1 }),
                (None, _) if character == ':' => self.items.push(Item::Colon),
                (None, _) if character == '.' => self.items.push(Item::Dot),
                (None, _) => self.items.push(Item::Run),
            }
            in_number = digit.is_some();
        }
    }

    /// Whether the line clearly belongs to a dump: it has a colon with a byte after it.
    pub fn stores_bytes(&self) -> bool {
        use Item::{Colon, Number};
        self.items.windows(2).enumerate().any(|(at, pair)| match pair {
            [Colon, Number { digits, .. }] => *digits <= 2 || at > 0 && self.rest.is_empty(),
            _ => false,
        })
    }

    /// Whether the line is a run command such as `280R`, and nothing else.
    pub fn only_runs(&self) -> bool {
        matches!(self.items[..], [Item::Number { .. }, Item::Run]) && self.rest.is_empty()
    }
}

pub(super) fn without_comment(line: &str) -> &str {
    let marks = [line.find("//"), line.find(';'), line.find('#')];
    line[..marks.into_iter().flatten().min().unwrap_or(line.len())].trim()
}

/// The monitor skips every character whose code is below that of `.`.
pub(super) fn is_separator(character: char) -> bool {
    character < '.' && character != '\0'
}

pub(super) fn without_prefix(word: &str) -> &str {
    word.strip_prefix("0x").or_else(|| word.strip_prefix("0X")).unwrap_or(word)
}

fn is_monitor_syntax(word: &str) -> bool {
    without_prefix(word).chars().all(|c| c.is_ascii_hexdigit() || ".:Rr".contains(c))
}

/// At the monitor, `_` deletes a character and Esc deletes the whole line.
fn apply_rubouts(line: &str) -> Cow<'_, str> {
    if !line.contains('_') && !line.contains('\x1B') {
        return line.into();
    }
    let mut kept = String::new();
    for character in line.chars() {
        match character {
            '_' => drop(kept.pop()),
            '\x1B' => kept.clear(),
            other => kept.push(other),
        }
    }
    kept.into()
}
