//! A finding on the screen.

use super::*;

const GAME: &str = "score = $10
main:   ldx #3
@again: jsr add
        dex
        bne @again
        rts

add:    lda score
        clc
        adc #1
        sta score
        pha
        rts
";

#[test]
fn a_finding_shows_its_line_and_its_cause_and_can_be_stepped_back_from() {
    let mut desk = Desk::new();
    desk.open("game.s", GAME.as_bytes());
    desk.press(KeyCode::F(12)).keys("c");
    insta::assert_snapshot!("finding_at_80x24", desk.still());
    desk.keys("b").shows("►  3");
    desk.keys("c").shows("► 13").shows("unbalanced");
}

#[test]
fn the_palette_switches_the_checks_on_and_off() {
    let mut desk = Desk::new();
    desk.open("rom.s", b"main: sta $F000\n rts\n");
    desk.choose("check for mistakes").shows("Checks are on");
    desk.press(KeyCode::F(10)).shows("write to ROM");
    desk.choose("check for mistakes").press(KeyCode::F(12)).press(KeyCode::F(5));
    assert!(!desk.app.state.session.pacer().is_paused());
}
