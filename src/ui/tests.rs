//! Keys in, screen out.

use std::time::Instant;

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use insta::assert_snapshot;
use proptest::prelude::*;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use ratatui::style::Color;
use strum::VariantArray;
use tempfile::TempDir;

use super::app::{App, Request};
use super::layout::Look;
use super::style::{Depth, Styles};
use super::terminal::{Capabilities, CellSize, Graphics};
use crate::config::command::Command;
use crate::config::folders::Folders;
use crate::config::theme::Theme;
use crate::config::{Config, Render};
use crate::machine::picture::Picture;
use crate::machine::{Address, Cycles};
use crate::session::{Launch, Reason};

struct Desk {
    app: App,
    size: (u16, u16),
    home: TempDir,
}

impl Desk {
    fn with_config(text: &str) -> Self {
        let home = tempfile::tempdir().unwrap();
        let folders = Folders {
            config: Some(home.path().join("config")),
            data: Some(home.path().join("data")),
        };
        let config = Config::parse(text.as_bytes(), "config.toml".as_ref(), &folders).unwrap();
        let mut app = App::new(Launch { config, folders, ..Launch::default() }).unwrap();
        app.folder = home.path().to_owned();
        let mut desk = Self { app, size: (80, 24), home };
        desk.buffer();
        desk
    }

    fn new() -> Self {
        Self::with_config("")
    }

    /// With the second sample session of the manual typed, assembled and run.
    fn with_sample() -> Self {
        let mut desk = Self::new();
        desk.choose("macro second");
        desk.app.messages.clear();
        desk
    }

    fn send(&mut self, event: Event) -> &mut Self {
        self.app.handle(vec![event]);
        let session = &mut self.app.session;
        let stop = (!session.is_paused())
            .then(|| session.run_until(session.machine().cycles() + Cycles(50_000_000)))
            .flatten();
        let stop = stop.filter(|reason| ![Reason::Idle, Reason::Loop].contains(reason));
        if stop.is_some() {
            session.set_paused(true);
        }
        self.app.after_running(stop);
        self
    }

    /// Control codes stand for their keys.
    fn keys(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            self.send(Event::Key(match key {
                '\n' => KeyCode::Enter.into(),
                '\t' => KeyCode::Tab.into(),
                '\x1B' => KeyCode::Esc.into(),
                '\x7F' => KeyCode::Backspace.into(),
                ..' ' => KeyEvent::new(
                    KeyCode::Char(char::from(key as u8 | 0x60)),
                    KeyModifiers::CONTROL,
                ),
                _ => KeyCode::Char(key).into(),
            }));
        }
        self
    }

    fn press(&mut self, code: KeyCode) -> &mut Self {
        self.send(Event::Key(code.into()))
    }

    fn choose(&mut self, search: &str) -> &mut Self {
        self.keys(&format!("\x10{search}\n"))
    }

    fn click_on(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        let (row, line) = (0..).zip(screen.lines()).find(|(_, line)| line.contains(text)).unwrap();
        let column = line[..line.find(text).unwrap()].chars().count() as u16;
        let kind = MouseEventKind::Down(MouseButton::Left);
        self.send(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }))
    }

    fn buffer(&mut self) -> Buffer {
        let mut terminal =
            ratatui::Terminal::new(TestBackend::new(self.size.0, self.size.1)).unwrap();
        terminal.draw(|frame| super::draw::draw(frame, &mut self.app)).unwrap().buffer.clone()
    }

    fn screen(&mut self) -> String {
        let buffer = self.buffer();
        let rows = buffer.content.chunks(self.size.0.into());
        rows.map(|row| {
            row.iter().map(|cell| cell.symbol()).collect::<String>().trim_end().to_owned() + "\n"
        })
        .collect()
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        assert!(self.screen().contains(text), "{text:?} is not on:\n{}", self.screen());
        self
    }

    /// For snapshots, which should not depend on how long the test took.
    fn still(&mut self) -> String {
        self.app.session.fade_activity();
        self.screen()
    }
}

#[test]
fn the_first_screen() {
    assert_snapshot!(Desk::new().still());
}

#[test]
fn the_sample_session_at_each_size() {
    let mut desk = Desk::with_sample();
    for size in [(80, 24), (120, 36), (64, 24), (42, 27), (39, 24)] {
        desk.size = size;
        assert_snapshot!(format!("sample_at_{}x{}", size.0, size.1), desk.still());
    }
}

#[test]
fn the_debugger_at_a_breakpoint() {
    let mut desk = Desk::with_sample();
    desk.choose("add_breakpoint")
        .keys("FWD.LOOP if A == 'C'\n")
        .choose("watch_value")
        .keys("STEP\nR MAIN\n");
    assert_snapshot!("debugger_at_80x24", desk.still());
    desk.size = (140, 32);
    desk.choose("profile").keys("\x07STEP\n");
    assert_snapshot!("debugger_at_140x32", desk.still());
}

#[test]
fn help_and_hints_show_the_keys_as_rebound() {
    let mut desk = Desk::with_config("keys.help = 'alt+h'\nkeys.quit = 'f10'");
    desk.shows("Alt+H help")
        .shows("F10 quit")
        .send(Event::Key(KeyEvent::new(KeyCode::Char('h'), KeyModifiers::ALT)));
    assert_snapshot!(desk.still());
    desk.press(KeyCode::F(10));
    assert_eq!(desk.app.requests, [Request::Quit]);
}

#[test]
fn every_command_is_in_the_palette_under_its_name() {
    let mut desk = Desk::new();
    for command in Command::VARIANTS.iter().filter(|&&it| it != Command::Palette) {
        let screen = desk.keys(&format!("\x10{command}")).screen();
        let first_match = screen.lines().skip_while(|line| !line.contains("│> ")).nth(1).unwrap();
        assert!(first_match.contains(command.description()), "{command}:\n{screen}");
        desk.keys("\x1B");
    }
}

#[test]
fn esc_and_a_quick_key_reach_the_machine_as_two_keys() {
    let mut desk = Desk::new();
    desk.keys("n\n")
        .send(Event::Key(KeyEvent::new(KeyCode::Char('m'), KeyModifiers::ALT)))
        .keys("\n")
        .shows("2000-2000");
}

#[test]
fn backspace_follows_the_program_or_the_config() {
    Desk::new().keys("$\n301\x7F0\n").shows("301_0").shows("0300: 00");
    Desk::new().keys("Q\x7FM\n").shows("2000-2000");
    Desk::with_config("backspace = '_'").keys("Q\x7F").shows("? Q_");
}

#[test]
fn a_bound_key_and_any_control_code_can_be_sent() {
    let mut desk = Desk::new();
    let last_key = |desk: &mut Desk| desk.app.session.machine().peek(Address(0xD010)) & 0x7F;
    assert_eq!(last_key(desk.keys("\x16\x11")), 0x11);
    assert_eq!(last_key(desk.choose("send_code").keys("1F\n")), 0x1F);
    assert_eq!(desk.app.requests, []);
}

#[test]
fn a_paste_shows_its_progress_and_can_be_cancelled() {
    let mut desk = Desk::new();
    desk.app.handle(vec![Event::Paste("M\n".repeat(5000))]);
    assert!(desk.app.session.is_flat_out());
    desk.shows("PASTE 0%").app.run(Command::Cancel);
    assert_eq!(desk.app.session.paste_progress(), None);
}

#[test]
fn symbols_filter_sort_go_stale_and_open_their_memory() {
    let mut desk = Desk::with_sample();
    desk.keys("\x0E\x0Ea\t");
    let names: Vec<String> = desk
        .screen()
        .lines()
        .skip(1)
        .take(4)
        .map(|line| line.chars().skip(62).take(6).collect())
        .collect();
    assert_eq!(names, ["START ", "BACK  ", " .LOOP", "MAIN  "]);
    desk.keys("\x1B\x1BX 4\n")
        .shows("SYMBOLS stale")
        .click_on("MAIN    0340")
        .shows("HEX $0340 MAIN")
        .shows("JSR SETUP");
}

#[test]
fn a_region_opens_a_hex_view_that_searches_and_edits() {
    let mut desk = Desk::with_sample();
    desk.click_on("source")
        .shows("HEX $2000")
        .keys("/\"main\"\n")
        .shows("HEX $20BE")
        .keys("5a\x1BL 1B\n")
        .shows("01B ZAIN");
    desk.keys("\x07F000\n12").shows("no RAM at $F000");
}

#[test]
fn scrollback_is_shown_and_copied() {
    let mut desk = Desk::with_sample();
    for _ in 0..20 {
        desk.press(KeyCode::PageUp);
    }
    desk.shows("KRUSADER 1.1").keys("\x19");
    assert!(
        matches!(&desk.app.requests[..], [Request::Copy(text)] if text.starts_with("\\\nF000R") && text.ends_with("DCBA\n?\n"))
    );
}

#[test]
fn basic_says_how_to_supply_it() {
    Desk::new().choose("start basic").shows("--rom");
    Desk::new().keys("R $E000\n").shows("--rom");
}

#[test]
fn an_example_runs_and_the_history_brings_the_source_back() {
    let mut desk = Desk::new();
    desk.keys("N\nMINE RTS\n\x1B\x05hello\n").shows("HELLO, WORLD!");
    desk.keys("\x15").shows("MINE   RTS").keys("\n\x0CL\n").shows("000 MINE");
}

#[test]
fn files_are_picked_and_saved_and_never_replaced_unasked() {
    let mut desk = Desk::new();
    let (source, original) =
        (desk.home.path().join("mine.asm"), "GO RTS ; a comment that does not fit\n");
    std::fs::write(&source, original).unwrap();
    std::fs::write(desk.home.path().join("raw"), [0xA9, 0xFF]).unwrap();
    desk.keys("\x0Fmine\n").shows("shortened").keys("A\n\x13\n").shows("comments").keys("\n");
    assert_eq!(std::fs::read_to_string(&source).unwrap(), original);
    desk.keys("\x13\nyes\n")
        .choose("save_code")
        .keys("code.asm\n")
        .shows("name for source")
        .keys("\x15code.ihx\n");
    assert_eq!(std::fs::read_to_string(&source).unwrap(), "GO     RTS               A COMMENT\n");
    assert!(
        std::fs::read_to_string(desk.home.path().join("code.ihx"))
            .unwrap()
            .starts_with(":01030000609C")
    );
    desk.keys("\x0Fraw\n").shows("raw image").keys("400\n");
    assert_eq!(desk.app.session.machine().peek(Address(0x401)), 0xFF);
}

#[test]
fn a_snapshot_restores_the_whole_machine() {
    let mut desk = Desk::with_sample();
    let machine = desk.choose("save_snapshot").keys("good\n").app.session.machine().clone();
    desk.choose("layout: ram").shows("RAM $7100").choose("snapshot: good").shows("ROM $F000");
    assert_eq!(
        (desk.app.session.machine().screen(), desk.app.session.machine().memory().bytes()),
        (machine.screen(), machine.memory().bytes())
    );
}

#[test]
fn a_macro_is_recorded_named_and_played_by_its_key() {
    let mut desk = Desk::with_config("macro_keys.sum = 'f12'");
    desk.press(KeyCode::F(4))
        .shows("● REC")
        .keys("V $10+5\n")
        .press(KeyCode::F(4))
        .keys("sum\n\x0C");
    assert!(!desk.screen().contains("0015"));
    desk.press(KeyCode::F(12)).shows("0015");
}

#[test]
fn the_debugger_sets_registers_and_breakpoints_and_steps_both_ways() {
    let mut desk = Desk::new();
    desk.keys("N\n INX\n INX\n BRK\n\x1BA\nR $300\n")
        .shows("BRK at $0302")
        .keys("\x0Ebb")
        .shows("►0300");
    desk.keys("rx=41 c=1\ns")
        .shows("X 42")
        .press(KeyCode::Down)
        .keys(" ")
        .shows("● 0302")
        .keys("d\n");
    assert_eq!(desk.app.session.breakpoints(), []);
}

#[test]
fn dots_show_every_dot_of_the_picture() {
    let mut desk = Desk::with_sample();
    let picture = Picture::of(desk.app.session.machine().display(), true);
    desk.app.config.render = Render::Dots;
    desk.size = (142, 51);
    let buffer = desk.buffer();
    for (x, y) in (0..280).flat_map(|x| (0..192).map(move |y| (x, y))) {
        let pattern = buffer[(1 + x / 2, 1 + y / 4)]
            .symbol()
            .chars()
            .next()
            .map_or(0, |it| u32::from(it).saturating_sub(0x2800));
        let bit = [[0, 1, 2, 6], [3, 4, 5, 7]][usize::from(x % 2)][usize::from(y % 4)];
        assert_eq!(
            pattern >> bit & 1 == 1,
            picture.is_lit(x.into(), y.into()),
            "braille at {x}, {y}"
        );
    }
    desk.size = (320, 99);
    let buffer = desk.buffer();
    for (x, y) in (0..280).flat_map(|x| (0..192).map(move |y| (x, y))) {
        let lit =
            ["█", ["▀", "▄"][usize::from(y % 2)]].contains(&buffer[(20 + x, 1 + y / 2)].symbol());
        assert_eq!(lit, picture.is_lit(x.into(), y.into()), "half block at {x}, {y}");
    }
}

#[test]
fn auto_takes_the_largest_picture_that_leaves_room_for_the_sidebars() {
    let cell = CellSize { width: 10, height: 20 };
    let look = |capabilities, size: (u16, u16)| {
        Look::choose(Render::Auto, capabilities, size.into()).unwrap()
    };
    let sixel = Capabilities::with(Graphics::Sixel, cell);
    let pixels = |scale| Look::Pixels { protocol: Graphics::Sixel, cell, scale };
    assert_eq!(
        [(80, 24), (123, 40), (124, 40), (200, 24)].map(|size| look(sixel, size)),
        [Look::Text, pixels(2), pixels(3), pixels(2)]
    );
    assert_eq!(
        [(179, 51), (180, 51), (320, 99)].map(|size| look(Capabilities::default(), size)),
        [Look::Text, Look::Braille, Look::HalfBlocks]
    );
}

#[test]
fn each_graphics_protocol_is_spoken_and_the_key_cycles_to_text() {
    for (protocol, introducer) in
        [(Graphics::Sixel, "\x1BP"), (Graphics::Kitty, "\x1B_G"), (Graphics::Iterm2, "\x1B]1337")]
    {
        let mut desk = Desk::new();
        desk.size = (120, 40);
        desk.app.set_capabilities(Capabilities::with(protocol, CellSize { width: 8, height: 16 }));
        assert!(desk.screen().contains(introducer), "{protocol}");
        desk.press(KeyCode::F(3)).shows("KRUSADER 1.1").shows("Dots need");
    }
}

#[test]
fn themes_degrade_and_stay_readable() {
    for name in Theme::names(&Folders::default()) {
        for depth in [Depth::True, Depth::Indexed, Depth::Sixteen] {
            let Styles { screen, text, dim, border, accent, .. } =
                Styles::new(&name.parse().unwrap(), depth);
            for style in [screen, text, dim, border, accent] {
                assert_ne!(style.fg, style.bg, "{name} at {depth:?}");
                assert_eq!(matches!(style.fg, Some(Color::Rgb(..))), depth == Depth::True);
            }
        }
    }
    let mut desk = Desk::with_sample();
    desk.app.depth = Depth::None;
    assert!(
        desk.choose("theme: amber")
            .buffer()
            .content
            .iter()
            .all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset))
    );
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn no_size_and_no_input_panics(
        graphics in any::<bool>(),
        turns in prop::collection::vec((
            (prop_oneof![1..90u16, 36..330u16], prop_oneof![1..30u16, 22..110u16]),
            prop::sample::select(Command::VARIANTS),
            "[ a-z0-9$\t\x1B\x7F\x0E]{0,3}\n?",
            (0..90u16, 0..30u16, 0..3usize),
        ), 1..12),
    ) {
        let mut desk = Desk::new();
        desk.keys("N\nGO INX\n.L BNE .L\n RTS\n\x1BA\n");
        if graphics {
            desk.app.set_capabilities(Capabilities::with(Graphics::Kitty, CellSize { width: 3, height: 7 }));
        }
        for (size, command, keys, (column, row, kind)) in turns {
            desk.size = size;
            desk.app.run(command);
            desk.buffer();
            // The file picker must not lead a save out of the test's folder.
            desk.app.folder = desk.home.path().to_owned();
            desk.keys(&keys).buffer();
            let kind = [MouseEventKind::Down(MouseButton::Left), MouseEventKind::ScrollUp, MouseEventKind::ScrollDown][kind];
            desk.send(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }));
            desk.app.tick(Instant::now());
            let screen = desk.screen();
            prop_assert!(size.0 < 40 || size.1 < 24 || !screen.contains("k1 needs"));
        }
    }
}
