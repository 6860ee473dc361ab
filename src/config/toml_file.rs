//! Parsing the TOML files that users write, and reporting their errors.

use std::fmt;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;

use super::choice::UnknownChoice;
use crate::formats::{AccessError, FileError, plain_text};

/// The size is limited because parsing TOML takes a hundred times the file's size in memory.
const LIMIT_MB: u64 = 1;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ConfigError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{}:{line}: {}", plain_text::name(path), plain_text::excerpt(message, 1000))]
    Value { path: PathBuf, line: usize, message: String },
    #[error(transparent)]
    Choice(#[from] UnknownChoice),
}

/// A TOML file's path and text, from which an error gets its line number.
pub(super) struct TomlFile<'a> {
    pub path: &'a Path,
    pub text: &'a str,
}

/// Returns the text of a TOML file that holds `bytes`.
pub(super) fn text_of(bytes: &[u8], path: &Path) -> Result<String, FileError> {
    if bytes.len() as u64 > LIMIT_MB << 20 {
        return Err(FileError::new(path, AccessError::TooLarge(LIMIT_MB)));
    }
    plain_text::decode(bytes).ok_or_else(|| FileError::new(path, AccessError::NotText))
}

impl TomlFile<'_> {
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, ConfigError> {
        toml::from_str(self.text)
            .map_err(|error| self.error(error.span().unwrap_or(0..0), error.message()))
    }

    pub fn error(&self, at: std::ops::Range<usize>, message: impl fmt::Display) -> ConfigError {
        let line = 1 + self.text.bytes().take(at.start).filter(|&byte| byte == b'\n').count();
        ConfigError::Value { path: self.path.to_owned(), line, message: message.to_string() }
    }
}
