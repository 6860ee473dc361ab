//! Whole screens, at any size.

use std::time::Instant;

use insta::assert_snapshot;
use proptest::prelude::*;
use strum::VariantArray;

use super::*;

#[test]
fn the_first_screen() {
    assert_snapshot!(Desk::new().still());
}

#[test]
fn the_sample_session_in_each_arrangement() {
    let mut desk = Desk::with_sample();
    for (name, size, keys) in [
        ("too_small", (39, 24), ""),
        ("narrow", (42, 27), ""),
        ("one_sidebar", (64, 24), ""),
        ("two_sidebars", (80, 24), ""),
        ("wide", (120, 36), ""),
        ("full", (190, 52), ""),
        ("editor", (80, 24), EDIT),
        ("split", (100, 30), ""),
        ("picture_only", (80, 24), "\x10picture only\n"),
    ] {
        desk.size = size;
        assert_snapshot!(name, desk.keys(keys).still());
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

fn mouse_event() -> impl Strategy<Value = Event> {
    use MouseEventKind::{Down, ScrollDown, ScrollUp};
    let kind = prop::sample::select(vec![Down(MouseButton::Left), ScrollUp, ScrollDown]);
    (kind, 0..90u16, 0..30u16).prop_map(|(kind, column, row)| {
        Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE })
    })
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
            mouse_event(),
        ), 1..12),
    ) {
        let mut desk = Desk::new();
        desk.keys("N\nGO INX\n.L BNE .L\n RTS\n\x1BA\n");
        if graphics {
            let cell = CellSize { width: 3, height: 7 };
            desk.capabilities = Capabilities::with(Graphics::Kitty, cell);
        }
        for (size, command, keys, mouse) in turns {
            desk.size = size;
            desk.app.run(command);
            desk.buffer();
            // The file picker must not lead a save out of the test's folder.
            desk.app.state.folder = desk.home.path().to_owned();
            desk.keys(&keys).buffer();
            desk.send(mouse);
            desk.app.tick(Instant::now());
            let screen = desk.screen();
            prop_assert!(size.0 < 40 || size.1 < 24 || !screen.contains("k1 needs"));
        }
    }
}
