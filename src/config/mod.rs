//! What the user chooses: the machine, the config file, themes and keys.

pub(crate) mod command;
mod file;
pub(crate) mod folders;
pub(crate) mod keymap;
mod rom;
mod schema;
mod settings;
mod speed;
#[cfg(test)]
mod tests;
pub(crate) mod theme;

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::de::DeserializeOwned;
use strum::VariantNames;

use crate::formats::{FileError, plain_text};

pub(crate) use file::{Backspace, Config, EXAMPLE, Render};
pub use rom::{RomError, RomImage};
pub(crate) use settings::Overrides;
pub use settings::{Boot, Layout, Settings, Variant};
pub(crate) use speed::Speed;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ConfigError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{}:{line}: {}", plain_text::name(path), plain_text::excerpt(message, 1000))]
    Value { path: PathBuf, line: usize, message: String },
    #[error(transparent)]
    Choice(#[from] UnknownChoice),
}

/// A word that is not among those allowed.
#[derive(Debug, thiserror::Error)]
#[error("{given:?} is not one of: {}", allowed.join(", "))]
pub(crate) struct UnknownChoice {
    given: String,
    allowed: Vec<String>,
}

impl UnknownChoice {
    pub fn new(given: &str, allowed: impl IntoIterator<Item = impl ToString>) -> Self {
        Self {
            given: given.to_owned(),
            allowed: allowed.into_iter().map(|it| it.to_string()).collect(),
        }
    }
}

/// The variant of `T` that `word` names.
pub(crate) fn choose<T: FromStr + VariantNames>(word: &str) -> Result<T, UnknownChoice> {
    word.trim().parse().map_err(|_| UnknownChoice::new(word, T::VARIANTS))
}

/// A TOML file's text, which turns a place in it into an error with a line number.
struct Document<'a> {
    path: &'a Path,
    text: &'a str,
}

impl Document<'_> {
    fn parse<T: DeserializeOwned>(&self) -> Result<T, ConfigError> {
        toml::from_str(self.text)
            .map_err(|error| self.error(error.span().unwrap_or(0..0), error.message()))
    }

    fn error(&self, at: std::ops::Range<usize>, message: impl fmt::Display) -> ConfigError {
        let line = 1 + self.text.bytes().take(at.start).filter(|&byte| byte == b'\n').count();
        ConfigError::Value { path: self.path.to_owned(), line, message: message.to_string() }
    }
}
