//! The debugger in the smallest terminal that has it beside the picture.

use std::sync::mpsc;

use super::*;
use crate::ui::intent::Intent;
use crate::ui::task::Task;

/// Each routine calls the next, and the last writes a byte.
fn deep_in_calls() -> Desk {
    let mut source = "MAIN JSR LEVEL1\n RTS\n".to_owned();
    for level in 1..5 {
        source += &format!("LEVEL{level} JSR LEVEL{}\n RTS\n", level + 1);
    }
    source += "LEVEL5 STA $40\n RTS\n";
    let mut desk = Desk::new();
    desk.open("deep.asm", source.as_bytes());
    desk.app.state.messages.clear();
    desk.press(KeyCode::F(12)).keys("sssss");
    desk
}

#[test]
fn lines_have_their_numbers_and_cycles_and_the_status_shows() {
    deep_in_calls().shows("►00A 0314 3  LEVEL5 STA").shows("ROM $F000 · 6502").shows("F1 help");
}

#[test]
fn calls_and_other_details_that_do_not_fit_leave_a_sign() {
    let mut desk = deep_in_calls();
    desk.shows("MAIN ‹").lacks("…").lacks("out of sight");
    desk.keys("aLEVEL1\naLEVEL2\naLEVEL3\n").shows("in LEVEL5 ‹ LEVEL4 ‹ LEVEL3 ‹ …");
    desk.keys("aLEVEL5+2 if X == 0 and Y > 0\nc").shows("3 rows out of sight");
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
        assert!(desk.app.state.session.pacer().is_paused());
        assert_eq!(desk.app.state.session.machine().pc().0, 0x314);
        desk.press(KeyCode::Down).keys("\n");
        assert!(desk.app.state.session.pacer().is_paused());
        assert_eq!(desk.app.state.session.machine().pc().0, 0x316);
    }
}

#[test]
fn a_long_task_shows_its_progress_and_esc_cancels_it() {
    let mut desk = Desk::new();
    let (sender, cancelled) = mpsc::channel();
    desk.app.max_foreground_wait = Duration::from_millis(1);
    desk.app.run(Intent::Task(Task::new("Searching", move |progress| {
        while progress(0.4).is_continue() {
            std::thread::sleep(Duration::from_millis(5));
        }
        sender.send(())?;
        Ok(Intent::say("Too late"))
    })));
    while !desk.app.state.messages.info().iter().any(|it| it.contains('%')) {
        desk.app.take_turn(Vec::new(), Instant::now());
    }
    desk.shows("Searching… 40%").shows("Esc cancels");
    desk.app.take_turn(vec![Event::Key(KeyCode::Esc.into())], Instant::now());
    cancelled.recv_timeout(PATIENCE).unwrap();
    desk.pass(Duration::from_secs(1)).shows("Cancelled").lacks("Searching").lacks("Too late");
}

#[test]
fn every_way_to_run_starts_at_the_first_instruction_and_not_in_the_data() {
    for keys in [RUN, "A\n\x10run the\n"] {
        let mut desk = Desk::new();
        desk.open("data.asm", include_bytes!("../../../../tests/data/reports/data-first.asm"));
        desk.keys(keys).shows("│A ").lacks("halted");
        assert_eq!(desk.app.state.session.board().last_run().unwrap().entry.0, 0x301);
    }
}
