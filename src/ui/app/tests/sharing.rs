//! Exact recordings from the middle of a session, screenshots and animations.

use std::fs;

use super::*;
use crate::config::Overrides;
use crate::macros::Macro;
use crate::macros::player::Pace;
use crate::session::{Action, Session};

/// It counts while it waits for a key, and prints the count.
const GAME: &str = "main: inx\n lda $d011\n bpl main\n lda $d010\n txa\n jsr $ffdc\n jmp main\n";

/// Returns the width of a GIF, and its length in hundredths of a second.
fn width_and_length(path: &Path) -> (u16, u16) {
    let mut decoder = gif::Decoder::new(fs::File::open(path).unwrap()).unwrap();
    let mut length = 0;
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        length += frame.delay;
    }
    (decoder.width(), length)
}

#[test]
fn an_exact_recording_from_the_middle_of_a_game_reproduces_it() {
    let mut desk = Desk::new();
    desk.open("game.s", GAME.as_bytes());
    desk.keys(RUN).keys("a").choose("record exactly").shows("exactly. F4 stops");
    for key in "bcd".chars() {
        desk.app.fast_forward(Cycles(123_457), Until::Deadline);
        desk.keys(&key.to_string());
    }
    let screen = desk.app.state.session.machine().screen();
    desk.press(KeyCode::F(4)).keys("game\n");

    let mut replay = Session::power_on(Default::default()).unwrap();
    let script = Macro::open(&desk.path("config/macros/game.k1m")).unwrap();
    replay.perform(Action::Play(script.into(), Pace::Fast, Overrides::default())).unwrap();
    replay.run_to_rest(Cycles(500_000_000));
    assert_eq!((replay.machine().screen(), screen.trim().len()), (screen.clone(), 8));
}

#[test]
fn the_last_seconds_and_a_macro_are_saved_as_animations_of_a_readable_size() {
    let mut desk = Desk::with_sample();
    desk.choose("save animation").keys("last.gif\n").shows("Saved");
    let (width, length) = width_and_length(&desk.path("last.gif"));
    assert!(width == 840 && (500..=3300).contains(&length), "{width} {length}");

    let before = desk.text().to_owned();
    desk.choose("animate macro").keys("first\n\n").shows("Saved");
    assert!(width_and_length(&desk.path("first-sample.gif")).1 > 500);
    assert_eq!(desk.text(), before);
    desk.choose("screenshot").keys("\n");
    assert_eq!(fs::read(desk.path("screen.png")).unwrap()[16..20], 840u32.to_be_bytes());
}
