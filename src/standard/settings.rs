//! What directives have said about how to read the lines that follow.

use foldhash::HashMap;

use super::encoding::InstructionSet;
use super::lexer::ESCAPED_BYTES;

pub(super) const MAX_ESCAPE_LENGTH: usize = 16;

/// The assembler that a source is evidently for. It allows a few more spellings, and never changes
/// the meaning of anything that ca65 accepts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Dialect {
    #[default]
    Common,
    Dasm,
    Acme,
}

pub(super) struct Settings {
    pub dialect: Dialect,
    pub set: InstructionSet,
    /// Whether a value that does not fit is cut short without an error.
    pub forces_range: bool,
    /// Whether `.ifdef` finds a name in another case, as a reference always does.
    pub ignores_case: bool,
    pub has_long_branches: bool,
    pub has_generic_macros: bool,
    /// The name of the encoding that is in use. 64tass keeps several.
    pub encoding: String,
    /// For each encoding, the characters that do not stand for their own code.
    character_maps: HashMap<String, HashMap<u8, u8>>,
    /// For each encoding, the texts that stand for one code.
    escapes: HashMap<String, HashMap<String, u8>>,
    /// What space that is skipped between other bytes holds.
    pub gap_byte: u8,
}

impl Settings {
    pub fn new(dialect: Dialect, set: InstructionSet) -> Self {
        Self {
            dialect,
            set,
            forces_range: false,
            ignores_case: false,
            has_long_branches: false,
            has_generic_macros: false,
            encoding: "none".to_owned(),
            character_maps: HashMap::default(),
            escapes: HashMap::default(),
            gap_byte: 0,
        }
    }

    pub fn map_character(&mut self, character: u8, code: u8) {
        self.character_maps.entry(self.encoding.clone()).or_default().insert(character, code);
    }

    pub fn add_escape(&mut self, text: &str, code: u8) {
        self.escapes.entry(self.encoding.clone()).or_default().insert(text.to_owned(), code);
    }

    /// Returns the code of the longest escape that `text` starts with, and the text after it.
    fn escape_at<'a>(&self, text: &'a str) -> Option<(u8, &'a str)> {
        let escapes = self.escapes.get(&self.encoding)?;
        (1..=MAX_ESCAPE_LENGTH.min(text.len())).rev().find_map(|length| {
            let (start, rest) = text.split_at_checked(length)?;
            Some((*escapes.get(start)?, rest))
        })
    }

    pub fn encode(&self, character: u8) -> u8 {
        if let Some((code, _)) = self.escape_at(char::from(character).encode_utf8(&mut [0; 2])) {
            return code;
        }
        let mapped = self.character_maps.get(&self.encoding).and_then(|map| map.get(&character));
        mapped.copied().unwrap_or(character)
    }

    /// Returns the code that `text` starts with, and the text after it.
    fn first_code<'a>(&self, text: &'a str) -> Option<(u8, &'a str)> {
        self.escape_at(text).or_else(|| {
            let mut characters = text.chars();
            Some((self.encode(byte_of(characters.next()?)?), characters.as_str()))
        })
    }

    /// Returns the bytes of a string, or else its first character that is not ASCII.
    pub fn encode_string(&self, mut text: &str) -> Result<Vec<u8>, char> {
        let mut bytes = Vec::with_capacity(text.len());
        while let Some(character) = text.chars().next() {
            let (code, rest) = self.first_code(text).ok_or(character)?;
            bytes.push(code);
            text = rest;
        }
        Ok(bytes)
    }

    pub fn single_character(&self, text: &str) -> Option<u8> {
        self.first_code(text).filter(|(_, rest)| rest.is_empty()).map(|(code, _)| code)
    }
}

/// Returns the code of a character in a string, which is ASCII or an escape.
pub(super) fn byte_of(character: char) -> Option<u8> {
    if character.is_ascii() {
        return Some(character as u8);
    }
    u8::try_from(u32::from(character).checked_sub(ESCAPED_BYTES)?).ok()
}
