//! What the user chooses: the machine, the config file, themes and keys.

mod choice;
pub(crate) mod command;
mod file;
pub(crate) mod folders;
pub(crate) mod keymap;
mod rom;
mod schema;
mod serial;
mod settings;
mod speed;
#[cfg(test)]
mod tests;
pub(crate) mod theme;
mod toml_file;

pub(crate) use choice::{UnknownChoice, choose};
pub(crate) use file::{Config, EXAMPLE};
pub use rom::RomImage;
pub(crate) use schema::{Backspace, Render};
pub(crate) use serial::{Baud, BoardModel, SerialSettings};
pub(crate) use settings::Overrides;
pub use settings::{Boot, Layout, Settings, Variant};
pub(crate) use speed::Speed;
pub(crate) use toml_file::ConfigError;
