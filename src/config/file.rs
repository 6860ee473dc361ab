//! Reading `config.toml`, and checking what its values refer to.

use std::path::Path;

use toml::Spanned;

use super::choice::{UnknownChoice, choose};
use super::folders::Folders;
use super::keymap::{Binding, Keymap};
use super::rom::RomImage;
use super::schema::{Backspace, FirmwareChoice, Keys, KrusaderKeys, LayoutKeys, Render};
use super::serial::SerialSettings;
use super::settings::{Layout, Settings, Variant};
use super::speed::Speed;
use super::theme::Theme;
use super::toml_file::{ConfigError, TomlFile, text_of};
use crate::firmware::{KrusaderBuild, KrusaderOptions};
use crate::formats::{FileSpec, files};
use crate::machine::{Address, CpuModel, Span};

pub(crate) const EXAMPLE: &str = include_str!("../../config.example.toml");

#[derive(Clone, Debug, Default)]
pub(crate) struct Config {
    pub settings: Settings,
    pub layouts: Vec<Layout>,
    pub speed: Speed,
    pub theme: Theme,
    pub render: Render,
    pub backspace: Backspace,
    pub mouse: bool,
    pub keymap: Keymap,
    pub serial: SerialSettings,
}

impl Config {
    /// Reads `explicit`, or else the user's file if there is one.
    pub fn load(explicit: Option<&Path>, folders: &Folders) -> Result<Self, ConfigError> {
        match explicit.map(Path::to_owned).or(folders.config_file().filter(|path| path.exists())) {
            Some(path) => Self::parse(&files::read(&path)?, &path, folders),
            None => Self::parse(b"", Path::new(""), folders),
        }
    }

    pub fn parse(bytes: &[u8], path: &Path, folders: &Folders) -> Result<Self, ConfigError> {
        let text = text_of(bytes, path)?;
        let toml_file = TomlFile { path, text: &text };
        let keys: Keys = toml_file.parse()?;
        let Keys { speed, display, boot, render, backspace, .. } = keys;
        let KrusaderKeys { edition, brk_bytes, code_page, source_page, table_page } = keys.krusader;
        let krusader = KrusaderOptions { edition, brk_bytes, code_page, source_page, table_page };
        let mut config = Self {
            settings: Settings {
                cpu: cpu(&toml_file, &keys)?,
                display,
                boot,
                krusader,
                roms: roms(&toml_file, &keys)?,
                ..Settings::default()
            },
            layouts: keys
                .layouts
                .iter()
                .map(|(name, keys)| layout(&toml_file, name, keys))
                .collect::<Result<_, _>>()?,
            keymap: keymap(&toml_file, &keys)?,
            serial: SerialSettings {
                port: keys.serial.port.clone(),
                board: keys.serial.board.map(|board| board.0),
                baud: keys.serial.baud,
            },
            mouse: keys.mouse.unwrap_or(true),
            theme: Theme::default(),
            speed,
            render,
            backspace,
        };
        if let Some(name) = &keys.variant {
            config.settings.variant = config
                .variant(name.get_ref())
                .map_err(|error| toml_file.error(name.span(), error))?;
        }
        if let Some(name) = &keys.theme {
            config.theme = Theme::named(name.get_ref(), folders).map_err(|error| match error {
                ConfigError::Choice(unknown) => toml_file.error(name.span(), unknown),
                in_the_theme => in_the_theme,
            })?;
        }
        Ok(config)
    }

    pub fn variants(&self) -> impl Iterator<Item = Variant> {
        Variant::BUILT_IN.into_iter().chain(self.layouts.iter().cloned().map(Variant::Custom))
    }

    pub fn variant(&self, name: &str) -> Result<Variant, UnknownChoice> {
        let named =
            self.variants().find(|variant| variant.to_string().eq_ignore_ascii_case(name.trim()));
        named.ok_or_else(|| UnknownChoice::new(name, self.variants()))
    }
}

/// KRUSADER's edition implies the processor, unless the file names one.
fn cpu(toml_file: &TomlFile, keys: &Keys) -> Result<CpuModel, ConfigError> {
    let edition = keys.krusader.edition;
    let Some(named) = &keys.cpu else { return Ok(edition.cpu()) };
    let cpu = named.get_ref().0;
    if !edition.runs_on(cpu) {
        let advice = "krusader.edition = \"65c02\" does not run on a 6502; set cpu = \"65c02\", or \
            leave cpu out";
        return Err(toml_file.error(named.span(), advice));
    }
    Ok(cpu)
}

/// Opens the ROM images. Paths are relative to the config file, or to the home folder after `~/`.
fn roms(toml_file: &TomlFile, keys: &Keys) -> Result<Vec<RomImage>, ConfigError> {
    let Some(names) = &keys.rom else { return Ok(Vec::new()) };
    let open = |name: &String| {
        let in_home = name.strip_prefix("~/").zip(std::env::home_dir());
        let spec = match in_home {
            Some((name, home)) => FileSpec::parse(name, &home),
            None => FileSpec::parse(name, toml_file.path.parent().unwrap_or(Path::new(""))),
        };
        spec.and_then(|spec| RomImage::open(&spec))
            .map_err(|error| toml_file.error(names.span(), error))
    };
    let images: Result<Vec<_>, _> = names.get_ref().as_slice().iter().map(open).collect();
    Ok(images?.concat())
}

fn layout(
    toml_file: &TomlFile,
    name: &str,
    keys: &Spanned<LayoutKeys>,
) -> Result<Layout, ConfigError> {
    let is_plain =
        !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    if !is_plain || Variant::BUILT_IN.iter().any(|it| it.to_string().eq_ignore_ascii_case(name)) {
        let rule = "a layout's name is letters, digits, - and _, and is not rom, ram or bare";
        return Err(toml_file.error(keys.span(), rule));
    }
    let LayoutKeys { ram, firmware, cassette } = keys.get_ref();
    let refuse = |message: &dyn std::fmt::Display| toml_file.error(ram.span(), message);
    let spans =
        ram.get_ref().as_slice().iter().map(|text| text.parse().map_err(|error| refuse(&error)));
    let spans: Vec<Span> = spans.collect::<Result<_, _>>()?;
    if let Some(span) = spans.iter().find(|it| it.first.0 & 0xFF != 0 || it.last.0 & 0xFF != 0xFF) {
        return Err(refuse(&format!(
            "RAM comes in whole pages, such as 0000-3FFF; {span} does not"
        )));
    }
    if ![0x0000, 0x0100].into_iter().all(|at| spans.iter().any(|span| span.contains(Address(at)))) {
        return Err(refuse(&"the processor needs RAM at 0000-01FF"));
    }
    let krusader = match firmware {
        FirmwareChoice::Rom => Some(KrusaderBuild::Rom),
        FirmwareChoice::Ram => Some(KrusaderBuild::Ram),
        FirmwareChoice::Monitor | FirmwareChoice::None => None,
    };
    Ok(Layout {
        name: name.to_owned(),
        ram: spans,
        krusader,
        monitor: *firmware != FirmwareChoice::None,
        cassette: *cassette,
    })
}

fn keymap(toml_file: &TomlFile, keys: &Keys) -> Result<Keymap, ConfigError> {
    let commands = keys.keys.iter().map(|(name, keys)| (choose(name).map(Binding::Command), keys));
    let macros =
        keys.macro_keys.iter().map(|(name, keys)| (Ok(Binding::Macro(name.clone())), keys));
    let mut keymap = Keymap::default();
    for (binding, keys) in commands.chain(macros) {
        let binding = binding.map_err(|error| toml_file.error(keys.span(), error))?;
        keymap
            .rebind(&binding, keys.get_ref().as_slice())
            .map_err(|error| toml_file.error(keys.span(), error))?;
    }
    Ok(keymap)
}
