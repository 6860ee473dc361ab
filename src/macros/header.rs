//! The `Machine` line, read and written.

use std::fmt;

use super::Header;
use super::words::{SyntaxError, Word, Words};
use crate::config::{Layout, Overrides, UnknownChoice, Variant, choose};
use crate::firmware::{Edition, KrusaderOptions};
use crate::machine::Span;

const KEYS: [&str; 14] = [
    "variant",
    "cpu",
    "display",
    "boot",
    "edition",
    "brk_bytes",
    "code_page",
    "source_page",
    "table_page",
    "ram",
    "krusader",
    "monitor",
    "cassette",
    "firmware",
];

type AnyError = Box<dyn std::error::Error>;

pub(super) fn built_in_variant(name: &str) -> Result<Variant, UnknownChoice> {
    let named = Variant::BUILT_IN.into_iter().find(|it| it.to_string().eq_ignore_ascii_case(name));
    named.ok_or_else(|| UnknownChoice::new(name, Variant::BUILT_IN))
}

impl Header {
    pub(super) fn parse(words: &mut Words) -> Result<Self, SyntaxError> {
        let words: Vec<Word> = words.collect();
        let names_ram = |word: &Word| word.text.to_ascii_lowercase().starts_with("ram=");
        let mut header = Self::default();
        // A custom layout is written out in full, so that the macro needs no config file.
        let mut layout = words.iter().any(names_ram).then(|| Variant::Bare.layout());
        for word in &words {
            let (key, value) =
                word.text.split_once('=').ok_or_else(|| word.error("expected KEY=VALUE"))?;
            header
                .set(&key.to_ascii_lowercase(), value, layout.as_mut())
                .map_err(|error| word.error(error))?;
        }
        header.settings.variant = layout.map(Variant::Custom).or(header.settings.variant);
        Ok(header)
    }

    fn set(&mut self, key: &str, value: &str, layout: Option<&mut Layout>) -> Result<(), AnyError> {
        let Overrides { variant, cpu, display, boot, krusader, edition } = &mut self.settings;
        let byte = || {
            u8::from_str_radix(value.trim_start_matches('$'), 16)
                .map_err(|_| "expected a byte in hex")
        };
        let word = value.to_ascii_lowercase();
        match (key, layout) {
            ("variant", None) => *variant = Some(built_in_variant(value)?),
            ("variant", Some(layout)) => {
                layout.name = value.replace(|c: char| !c.is_ascii_graphic(), "?")
            }
            ("ram", Some(layout)) => {
                layout.ram = value.split(',').map(str::parse).collect::<Result<_, _>>()?
            }
            ("krusader", Some(layout)) => {
                layout.krusader = Some(word.parse().map_err(|_| "expected rom or ram")?)
            }
            ("monitor", Some(layout)) => layout.monitor = word.parse()?,
            ("cassette", Some(layout)) => layout.cassette = word.parse()?,
            ("krusader" | "monitor" | "cassette", None) => {
                return Err("this belongs to a layout with ram=".into());
            }
            ("cpu", _) => *cpu = Some(choose(value)?),
            ("display", _) => *display = Some(choose(value)?),
            ("boot", _) => *boot = Some(choose(value)?),
            ("edition", _) => *edition = Some(choose(value)?),
            ("brk_bytes", _) => krusader.get_or_insert_default().brk_bytes = choose(value)?,
            ("code_page", _) => krusader.get_or_insert_default().code_page = Some(byte()?),
            ("source_page", _) => krusader.get_or_insert_default().source_page = Some(byte()?),
            ("table_page", _) => krusader.get_or_insert_default().table_page = Some(byte()?),
            ("firmware", _) => self.firmware = Some(u32::from_str_radix(value, 16)?),
            _ => return Err(UnknownChoice::new(key, KEYS).into()),
        }
        Ok(())
    }
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fn shown(value: Option<impl ToString>) -> Option<String> {
            value.map(|value| value.to_string())
        }
        let Overrides { variant, cpu, display, boot, krusader, edition } = &self.settings;
        let page = |page: fn(KrusaderOptions) -> Option<u8>| {
            krusader.and_then(page).map(|it| format!("{it:02X}"))
        };
        // Any KRUSADER option implies the 6502 edition, so only the other one must be written.
        let implied_edition = krusader.map(|it| it.edition).filter(|&it| it != Edition::Nmos);
        let layout =
            variant.as_ref().filter(|it| matches!(it, Variant::Custom(_))).map(Variant::layout);
        let layout = layout.as_ref();
        let values: [_; KEYS.len()] = [
            shown(variant.as_ref()),
            shown(*cpu),
            shown(*display),
            shown(*boot),
            shown(edition.or(implied_edition)),
            shown(krusader.map(|it| it.brk_bytes)),
            page(|it| it.code_page),
            page(|it| it.source_page),
            page(|it| it.table_page),
            layout.map(|it| it.ram.iter().map(Span::to_string).collect::<Vec<_>>().join(",")),
            shown(layout.and_then(|it| it.krusader)),
            shown(layout.map(|it| it.monitor)),
            shown(layout.filter(|it| it.cassette).map(|it| it.cassette)),
            self.firmware.map(|checksum| format!("{checksum:08X}")),
        ];
        f.write_str("Machine")?;
        for (key, value) in KEYS.iter().zip(values) {
            if let Some(value) = value {
                write!(f, " {key}={value}")?;
            }
        }
        Ok(())
    }
}
