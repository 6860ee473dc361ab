//! What directives have said about how to read the lines that follow.

use foldhash::HashMap;

use super::encoding::InstructionSet;
use super::lexer::ESCAPED_BYTES;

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
        }
    }

    pub fn map_character(&mut self, character: u8, code: u8) {
        self.character_maps.entry(self.encoding.clone()).or_default().insert(character, code);
    }

    pub fn encode(&self, character: u8) -> u8 {
        let mapped = self.character_maps.get(&self.encoding).and_then(|map| map.get(&character));
        mapped.copied().unwrap_or(character)
    }

    /// Returns the bytes of a string, or else its first character that is not ASCII.
    pub fn encode_string(&self, text: &str) -> Result<Vec<u8>, char> {
        text.chars().map(|it| byte_of(it).map(|byte| self.encode(byte)).ok_or(it)).collect()
    }

    pub fn single_character(&self, text: &str) -> Option<u8> {
        let mut characters = text.chars();
        let only = characters.next().filter(|_| characters.next().is_none())?;
        byte_of(only).map(|byte| self.encode(byte))
    }
}

/// Returns the code of a character in a string, which is ASCII or an escape.
pub(super) fn byte_of(character: char) -> Option<u8> {
    if character.is_ascii() {
        return Some(character as u8);
    }
    u8::try_from(u32::from(character).checked_sub(ESCAPED_BYTES)?).ok()
}
