//! The debugger in the smallest terminal that has it beside the picture.

use super::*;

/// Each routine calls the next, and the last writes a byte.
fn deep_in_calls() -> Desk {
    let mut source = "MAIN JSR LEVEL1\n RTS\n".to_owned();
    for level in 1..5 {
        source += &format!("LEVEL{level} JSR LEVEL{}\n RTS\n", level + 1);
    }
    source += "LEVEL5 INC $40\n RTS\n";
    let mut desk = Desk::new();
    desk.open("deep.asm", source.as_bytes());
    desk.app.state.messages.clear();
    desk.press(KeyCode::F(12)).keys("sssss");
    desk
}

#[test]
fn lines_have_their_numbers_and_cycles_and_the_status_shows() {
    deep_in_calls().shows("►00A 0314 5  LEVEL5 INC").shows("ROM $F000 · 6502").shows("F1 help");
}

#[test]
fn calls_and_other_details_that_do_not_fit_leave_a_sign() {
    let mut desk = deep_in_calls();
    desk.shows("MAIN ‹").lacks("…").lacks("out of sight");
    desk.keys("aLEVEL1\naLEVEL2\naLEVEL3\n").shows("in LEVEL5 ‹ LEVEL4 ‹ LEVEL3 ‹ …");
    desk.keys("aLEVEL5+2 if X == 0 and Y > 0\nc").shows("1 row out of sight");
}

#[test]
fn only_the_listing_that_has_the_selection_offers_to_run_to_it() {
    let mut desk = deep_in_calls();
    desk.size = (120, 36);
    desk.shows("run to it  ^A edit");
    desk.keys("\t").shows("deep.asm").shows("Enter run to it").lacks("run to it  ^A edit");
}

#[test]
fn enter_runs_to_another_line_but_not_from_a_line_to_itself() {
    for to_disassembly in ["", "\t"] {
        let mut desk = deep_in_calls();
        desk.keys(to_disassembly).shows("Enter run to it").keys("\n").shows("Already here");
        assert!(desk.app.state.session.is_paused());
        assert_eq!(desk.app.state.session.machine().pc().0, 0x314);
        desk.press(KeyCode::Down).keys("\n");
        assert!(desk.app.state.session.is_paused());
        assert_eq!(desk.app.state.session.machine().pc().0, 0x316);
    }
}
