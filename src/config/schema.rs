//! The keys of `config.toml`, and the forms that their values may take.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use serde::de::Error;
use serde::{Deserialize, Deserializer};
use strum::VariantNames;
use toml::Spanned;

use super::choice::choose;
use super::serial::{Baud, BoardModel};
use super::settings::Boot;
use super::speed::Speed;
use crate::firmware::{BrkBytes, Edition};
use crate::machine::{Address, CpuModel, DisplayTiming};

/// How the machine's picture is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[derive(strum::Display, strum::EnumString, strum::VariantNames, strum::VariantArray)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub(crate) enum Render {
    #[default]
    Auto,
    Graphics,
    Dots,
    Text,
}

/// What the host's Backspace key sends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::EnumString, strum::VariantNames)]
#[strum(ascii_case_insensitive)]
pub(crate) enum Backspace {
    #[default]
    #[strum(serialize = "auto")]
    Auto,
    #[strum(serialize = "$08")]
    Code08,
    #[strum(serialize = "_")]
    Underscore,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Keys {
    pub variant: Option<Spanned<String>>,
    pub cpu: Option<Spanned<Choice<CpuModel>>>,
    #[serde(deserialize_with = "parsed")]
    pub speed: Speed,
    #[serde(deserialize_with = "choice")]
    pub display: DisplayTiming,
    #[serde(deserialize_with = "choice")]
    pub boot: Boot,
    pub rom: Option<Spanned<Strings>>,
    pub theme: Option<Spanned<String>>,
    #[serde(deserialize_with = "choice")]
    pub render: Render,
    #[serde(deserialize_with = "choice")]
    pub backspace: Backspace,
    pub mouse: Option<bool>,
    pub krusader: KrusaderKeys,
    pub serial: SerialKeys,
    pub layouts: BTreeMap<String, Spanned<LayoutKeys>>,
    pub keys: BTreeMap<String, Spanned<Strings>>,
    pub macro_keys: BTreeMap<String, Spanned<Strings>>,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct KrusaderKeys {
    #[serde(deserialize_with = "choice")]
    pub edition: Edition,
    #[serde(deserialize_with = "choice")]
    pub brk_bytes: BrkBytes,
    #[serde(deserialize_with = "page")]
    pub code_page: Option<u8>,
    #[serde(deserialize_with = "page")]
    pub source_page: Option<u8>,
    #[serde(deserialize_with = "page")]
    pub table_page: Option<u8>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct SerialKeys {
    pub port: Option<PathBuf>,
    pub board: Option<Choice<BoardModel>>,
    #[serde(deserialize_with = "baud")]
    pub baud: Option<Baud>,
}

/// One of a few words, for a key whose absence or place in the file matters.
#[derive(Clone, Copy, Deserialize)]
#[serde(transparent, bound = "T: FromStr + VariantNames")]
pub(super) struct Choice<T>(#[serde(deserialize_with = "choice")] pub T);

fn baud<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Baud>, D::Error> {
    parsed(from).map(Some)
}

/// Reads a page as a number, or as quoted hex with a prefix. `"20"` is ambiguous, and is refused.
fn page<'de, D: Deserializer<'de>>(from: D) -> Result<Option<u8>, D::Error> {
    let value = toml::Value::deserialize(from)?;
    let hex = value.as_str().filter(|text| text.starts_with('$') || text.starts_with("0x"));
    let number = value.as_integer().or_else(|| Some(hex?.parse::<Address>().ok()?.0.into()));
    let page = number.and_then(|number| u8::try_from(number).ok());
    page.map(Some).ok_or_else(|| {
        D::Error::custom(format!("{value} is not a page: use an address's high byte, 0x00 to 0xFF"))
    })
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a text in quotes, or a list of them")]
pub(super) enum Strings {
    One(String),
    Many(Vec<String>),
}

impl Strings {
    pub fn as_slice(&self) -> &[String] {
        match self {
            Self::One(one) => std::slice::from_ref(one),
            Self::Many(many) => many,
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LayoutKeys {
    pub ram: Spanned<Strings>,
    #[serde(default, deserialize_with = "choice")]
    pub firmware: FirmwareChoice,
    #[serde(default)]
    pub cassette: bool,
}

#[derive(Clone, Copy, Default, PartialEq, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub(super) enum FirmwareChoice {
    #[default]
    Rom,
    Ram,
    Monitor,
    None,
}

/// Reads a value as text, with or without quotes, so that `cpu = 6502` means `cpu = "6502"`.
fn word<'de, D: Deserializer<'de>>(from: D) -> Result<String, D::Error> {
    Ok(match toml::Value::deserialize(from)? {
        toml::Value::String(text) => text,
        other => other.to_string(),
    })
}

fn choice<'de, D: Deserializer<'de>, T: FromStr + VariantNames>(from: D) -> Result<T, D::Error> {
    choose(&word(from)?).map_err(D::Error::custom)
}

fn parsed<'de, D: Deserializer<'de>, T: FromStr<Err: fmt::Display>>(
    from: D,
) -> Result<T, D::Error> {
    word(from)?.parse().map_err(D::Error::custom)
}
