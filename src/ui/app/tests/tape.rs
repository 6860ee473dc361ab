//! The deck, from the palette.

use super::*;
use crate::ui::intent::{Export, Intent, Question};

#[test]
fn a_read_waits_for_a_tape_and_what_is_written_is_kept_and_can_be_saved() {
    let mut desk = Desk::new();
    desk.keys("$\nC100R\n300.313R\n").shows("NO TAPE").shows("no tape to read");
    let tape = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/tape.wav");
    // Each key that is typed while the machine listens would run it for a long time.
    desk.app.run(Intent::Answer(Question::Tape, tape.to_owned()));
    desk.keys("\n300R\n").shows("HI!");

    desk.keys("C100R\n").shows("tape.wav").keys("300.313W\n");
    desk.app.tick(std::time::Instant::now());
    desk.shows("The tape is kept");
    let saved = desk.home.path().join("saved.wav");
    desk.choose("tape: save").keys(&format!("{}\n", saved.display())).shows("Saved");
    desk.choose("tape: save").shows("nothing has been");
    desk.choose("tape: eject").choose("tape: rewind").shows("there is no tape");
    desk.choose("tape: insert").keys(&format!("{}\n", saved.display())).shows("The tape has 20");
    desk.choose("power cycle").keys("$\nC100R\n400.413R\n410.412\n").shows("48 49 21");
}

#[test]
fn saving_basic_as_a_tape_shows_the_ranges_that_read_it() {
    let mut desk = Desk::new();
    desk.open("game.bas", b"10 PRINT 6*7:END\n");
    desk.app.run(Intent::Answer(Question::Save(Export::Source), "game.wav".to_owned()));
    desk.shows("004A.00FFR").shows("0800.0FFFR").shows("E2B3R");

    desk.choose("power cycle");
    desk.app.run(Intent::Answer(Question::Tape, "game.wav".to_owned()));
    desk.shows("182,").shows("2048");
}
