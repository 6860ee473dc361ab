use std::path::Path;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use proptest::prelude::*;
use strum::VariantArray;

use super::command::Command;
use super::folders::Folders;
use super::keymap::{Binding, Key, KeyError};
use super::theme::{Rgb, Theme};
use super::*;
use crate::machine::{Address, CpuModel};

fn parse(text: &str) -> Result<Config, ConfigError> {
    Config::parse(text.as_bytes(), Path::new("k1.toml"), &Folders::default())
}

#[test]
fn the_example_file_holds_the_defaults() {
    assert_eq!(format!("{:?}", parse(EXAMPLE).unwrap()), format!("{:?}", parse("").unwrap()));
}

#[test]
fn every_commented_out_line_of_the_example_works() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("basic.rom"), [0x4C; 0x1000]).unwrap();
    let enabled: Vec<&str> = EXAMPLE
        .lines()
        .map(|line| {
            line.strip_prefix('#').filter(|it| it.starts_with(|c: char| c != ' ')).unwrap_or(line)
        })
        .collect();
    let path = folder.path().join("config.toml");
    let config = Config::parse(enabled.join("\n").as_bytes(), &path, &Folders::default()).unwrap();
    assert_eq!(config.settings.roms[0].span.first, Address(0xE000));
    assert_eq!(config.settings.krusader.table_page, Some(0x7C));
    assert!(config.variant("big").is_ok());
    for &command in <Command as VariantArray>::VARIANTS {
        assert!(EXAMPLE.contains(&format!("\n#{command} = ")), "{command} is not in the example");
        assert_eq!(config.keymap.hint(command), Config::default().keymap.hint(command));
    }
}

#[test]
fn a_mistake_is_reported_with_its_line_and_what_is_allowed() {
    for (text, allowed) in [
        ("variant = \"rum\"", "rom, ram, bare"),
        ("cpu = \"z80\"", "6502, 65c02"),
        ("speed = 0", "0.1 to 1000"),
        ("theme = \"pink\"", "green, amber"),
        ("sped = 1", "`speed`"),
        ("krusader.edition = 65816", "6502, 65c02"),
        ("cpu = 6502\nkrusader.edition = '65c02'", "does not run on a 6502"),
        ("krusader.brk_bytes = 3", "1, 2"),
        ("krusader.code_page = 0x300", "0x00 to 0xFF"),
        ("krusader.source_page = \"20\"", "0x00 to 0xFF"),
        ("keys.halp = \"f1\"", "help, palette"),
        ("keys.help = \"hyper+1\"", "ctrl+"),
        ("keys.help = \"h\"", "the machine needs"),
        ("keys = { help = \"f12\", quit = \"f12\" }", "already bound to help"),
        ("layouts.odd.ram = \"0-1234\"", "whole pages"),
        ("layouts.high.ram = \"1000-1FFF\"", "0000-01FF"),
        ("layouts.odd = { ram = '0-1FF', firmware = 'own' }", "rom, ram, monitor, none"),
        ("rom = \"missing.rom\"", "missing.rom: cannot be read"),
    ] {
        let message = parse(&format!("# comment\n{text}")).unwrap_err().to_string();
        assert!(message.starts_with("k1.toml:2: ") && message.contains(allowed), "{message}");
    }
}

#[test]
fn the_file_may_come_from_a_word_processor() {
    let config =
        parse("\u{FEFF}variant = “RAM”\r\ncpu\u{A0}= '65C02'\rspeed = 0.5\r\n\x1A").unwrap();
    assert_eq!((config.settings.variant, config.settings.cpu), (Variant::Ram, CpuModel::Cmos));
    assert_eq!(config.speed, Speed::Times(0.5));
    let layouts = parse("layouts.own = { ram = '0-1ff', firmware = 'None' }").unwrap().layouts;
    assert!(!layouts[0].monitor);
}

#[test]
fn numbers_may_stand_in_quotes() {
    let text = "krusader = { brk_bytes = '2', code_page = '$10', source_page = '0x30' }";
    let options = parse(text).unwrap().settings.krusader;
    assert_eq!(options.brk_bytes as u8, 2);
    assert_eq!((options.code_page, options.source_page), (Some(0x10), Some(0x30)));
}

#[test]
fn a_chosen_key_replaces_the_default_and_is_taken_from_its_owner() {
    let keymap = parse("keys.help = \"ctrl+r\"").unwrap().keymap;
    let control_r = KeyEvent::new(KeyCode::Char('r'), KeyModifiers::CONTROL);
    assert_eq!(keymap.binding(control_r), Some(&Binding::Command(Command::Help)));
    assert_eq!(keymap.binding(KeyCode::F(1).into()), None);
    assert_eq!(keymap.hint(Command::Reset), "Ctrl+P reset");
}

#[test]
fn a_users_theme_fills_its_gaps_from_its_base() {
    let folder = tempfile::tempdir().unwrap();
    let folders = Folders { config: Some(folder.path().to_owned()), data: None };
    std::fs::create_dir(folders.themes().unwrap()).unwrap();
    std::fs::write(folder.path().join("themes/blue.toml"), "base = 'light'\nphosphor = '#0000FF'")
        .unwrap();
    let themes: Vec<Theme> =
        Theme::names(&folders).iter().map(|name| Theme::named(name, &folders).unwrap()).collect();
    let [.., light, _, blue] = &themes[..] else { panic!("too few themes") };
    assert_eq!((blue.phosphor, blue.background), (Rgb([0, 0, 255]), light.background));
}

#[test]
fn a_file_past_the_limit_is_not_parsed() {
    let refusal = parse(&"[".repeat((1 << 20) + 1)).unwrap_err().to_string();
    assert_eq!(refusal, "k1.toml: is larger than the limit of 1 MB");
}

proptest! {
    #[test]
    fn a_key_is_the_one_that_it_names_and_is_shown_so_that_it_reads_the_same(
        modifiers in "([cC]trl[+-])?(ALT ?\\+ ?)?",
        (name, code) in prop_oneof![
            (1..=24u8).prop_map(|number| (format!("f{number}"), KeyCode::F(number))),
            prop::char::range('!', '~').prop_map(|it| (it.to_string(), KeyCode::Char(it))),
            "[éÉß]".prop_map(|it| (it.clone(), KeyCode::Char(it.parse().unwrap()))),
            Just(("PAGEUP".to_owned(), KeyCode::PageUp)),
        ],
    ) {
        let mut pressed = KeyEvent::from(code);
        pressed.modifiers.set(KeyModifiers::CONTROL, modifiers.contains("trl"));
        pressed.modifiers.set(KeyModifiers::ALT, modifiers.contains("ALT"));
        match format!("{modifiers}{name}").parse::<Key>() {
            Ok(key) => {
                prop_assert_eq!(key, Key::from(pressed));
                prop_assert_eq!(key.to_string().parse::<Key>().unwrap(), key);
            }
            Err(error) => prop_assert!(matches!(error, KeyError::Needed(_)), "{error}"),
        }
    }

    #[test]
    fn a_theme_has_the_colour_that_it_names_or_is_refused_with_the_line(
        colour in "#[0-9a-fA-F]{6}|#?[0-9a-fG+é -]{0,7}",
    ) {
        let folder = tempfile::tempdir().unwrap();
        let folders = Folders { config: Some(folder.path().to_owned()), data: None };
        let themes = folders.themes().unwrap();
        std::fs::create_dir(&themes).unwrap();
        std::fs::write(themes.join("own.toml"), format!("glow = 0\r\ntext = '{colour}'")).unwrap();
        match Theme::named("own", &folders) {
            Ok(Theme { text: Rgb([red, green, blue]), .. }) => {
                prop_assert_eq!(format!("#{red:02x}{green:02x}{blue:02x}"), colour.to_lowercase());
            }
            Err(error) => prop_assert!(error.to_string().contains("own.toml:2: ")),
        }
    }

    #[test]
    fn a_rom_image_is_kept_whole_inside_memory_or_refused(
        start in prop::collection::vec(any::<u8>(), 1..12),
        size in prop_oneof![Just(0x100), Just(0x1000), Just(0x2000), 0..0x1100usize],
        address in prop::option::of((0xE000..=0xFFFFu16).prop_map(Address)),
    ) {
        let bytes: Vec<u8> = start.into_iter().cycle().take(size).collect();
        if let Ok(image) = RomImage::new(bytes.clone(), address) {
            prop_assert_eq!((image.span.size(), &image.bytes), (size, &bytes));
            prop_assert!(address.is_none_or(|address| address == image.span.first));
        }
    }

    #[test]
    fn arbitrary_text_is_read_or_refused_in_one_printable_line(
        text in "(speed|keys.help|cpu|é)? ?=? ?\"?.{0,20}\"?",
    ) {
        if let Err(error) = parse(&text) {
            prop_assert!(!error.to_string().contains(char::is_control));
        }
    }
}
