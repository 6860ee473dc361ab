//! Themes: a colour for each role. A user's theme starts from a built-in one.

use std::path::Path;
use std::str::FromStr;

use serde::Deserialize;

use super::choice::UnknownChoice;
use super::folders::{Folders, names_in};
use super::toml_file::{ConfigError, TomlFile, text_of};
use crate::formats::png::PictureStyle;
use crate::formats::{files, hex_pairs};

const BUILT_IN: [(&str, &str); 5] = [
    ("green", include_str!("../../themes/green.toml")),
    ("amber", include_str!("../../themes/amber.toml")),
    ("white", include_str!("../../themes/white.toml")),
    ("light", include_str!("../../themes/light.toml")),
    ("high-contrast", include_str!("../../themes/high-contrast.toml")),
];

/// Red, green and blue, written `#RRGGBB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Rgb(pub [u8; 3]);

impl Rgb {
    /// Blends this colour with `other`, whose share is `amount`, from 0 to 1.
    pub fn towards(self, other: Self, amount: f32) -> Self {
        let channel =
            |at: usize| f32::from(self.0[at]) * (1.0 - amount) + f32::from(other.0[at]) * amount;
        Self(std::array::from_fn(|at| channel(at).round() as u8))
    }
}

impl TryFrom<String> for Rgb {
    type Error = String;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        match text.strip_prefix('#').and_then(hex_pairs).as_deref() {
            Some(&[red, green, blue]) => Ok(Self([red, green, blue])),
            _ => Err(format!("{text:?} is not a colour: write it as \"#33FF66\"")),
        }
    }
}

/// The strength of an effect, from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "f32")]
pub(crate) struct Strength(pub f32);

impl TryFrom<f32> for Strength {
    type Error = &'static str;

    fn try_from(value: f32) -> Result<Self, Self::Error> {
        if (0.0..=1.0).contains(&value) { Ok(Self(value)) } else { Err("use a number from 0 to 1") }
    }
}

/// Declares the roles once, for the theme and for the file, in which each is optional.
macro_rules! roles {
    ($($role:ident: $kind:ty,)+) => {
        #[derive(Clone, Debug, PartialEq, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub(crate) struct Theme {
            #[serde(skip)]
            pub name: String,
            $(pub $role: $kind,)+
        }

        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct ThemeFile {
            base: Option<toml::Spanned<String>>,
            $($role: Option<$kind>,)+
        }

        impl ThemeFile {
            fn over(self, base: Theme, name: &str) -> Theme {
                Theme { name: name.to_owned(), $($role: self.$role.unwrap_or(base.$role),)+ }
            }
        }
    };
}

roles! {
    phosphor: Rgb,
    screen: Rgb,
    scanlines: Strength,
    glow: Strength,
    background: Rgb,
    text: Rgb,
    dim: Rgb,
    border: Rgb,
    accent: Rgb,
    warning: Rgb,
    error: Rgb,
    label: Rgb,
    number: Rgb,
}

impl Default for Theme {
    fn default() -> Self {
        BUILT_IN[0].0.parse().expect("the first theme is built in")
    }
}

/// A built-in theme, by its name.
impl FromStr for Theme {
    type Err = UnknownChoice;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let found = BUILT_IN.iter().find(|it| it.0.eq_ignore_ascii_case(name.trim()));
        let (name, text) =
            found.ok_or_else(|| UnknownChoice::new(name, BUILT_IN.map(|it| it.0)))?;
        Ok(Self {
            name: (*name).to_owned(),
            ..toml::from_str(text).expect("a built-in theme is complete")
        })
    }
}

impl Theme {
    /// Returns the style of a screenshot or an animation in this theme.
    pub fn picture_style(&self, scale: usize) -> PictureStyle {
        PictureStyle { lit: self.phosphor.0, dark: self.screen.0, scale }
    }

    /// Returns white on black, for graphics in a terminal where colour is turned off.
    pub fn plain() -> Self {
        "high-contrast".parse().unwrap_or_default()
    }

    pub fn names(folders: &Folders) -> Vec<String> {
        let mut own = names_in(folders.themes().as_deref(), "toml");
        own.retain(|name| BUILT_IN.iter().all(|it| it.0 != name));
        BUILT_IN.iter().map(|it| it.0.to_owned()).chain(own).collect()
    }

    /// Returns the user's theme of that name, or else the built-in one.
    pub fn named(name: &str, folders: &Folders) -> Result<Self, ConfigError> {
        let own = folders.themes().map(|folder| folder.join(format!("{name}.toml")));
        match own.filter(|path| path.is_file()) {
            Some(path) => Self::open(name, &path),
            None => name.parse().map_err(|_| UnknownChoice::new(name, Self::names(folders)).into()),
        }
    }

    fn open(name: &str, path: &Path) -> Result<Self, ConfigError> {
        let toml_file = TomlFile { path, text: &text_of(&files::read(path)?, path)? };
        let mut file: ThemeFile = toml_file.parse()?;
        // The base theme's syntax colours might not be legible on another background.
        if file.background.is_some() {
            file.label = file.label.or(file.accent).or(file.text);
            file.number = file.number.or(file.text);
        }
        let base = match &file.base {
            Some(base) => {
                base.get_ref().parse().map_err(|error| toml_file.error(base.span(), error))?
            }
            None => name.parse().unwrap_or_default(),
        };
        Ok(file.over(base, name))
    }
}
