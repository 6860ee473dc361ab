//! A BASIC program as the document.

use super::*;

fn opening(name: &str, content: &str) -> Desk {
    let mut desk = Desk::new();
    desk.open(name, content.as_bytes());
    desk
}

#[test]
fn it_is_written_checked_run_and_saved_as_bas() {
    let mut desk = Desk::new();
    desk.choose("start basic").keys(EDIT).keys("10 print 6*7;\n20 prunt");
    desk.shows("1 error").shows("SYNTAX").keys(RUN).shows("1 error");
    for _ in 0..3 {
        desk.press(KeyCode::Backspace);
    }
    desk.keys("int \"!\":end").shows("END  stops").keys(RUN).shows("42!");
    desk.keys(SAVE).shows("program.bas").shows(".bas is text").keys("\n");
    assert_eq!(desk.file("program.bas"), "10 print 6*7;\n20 print \"!\":end");
}

#[test]
fn a_line_typed_at_the_prompt_is_saved_among_the_files_own() {
    let mut desk = opening("game.bas", "10 rem mine\r\n30 end\r\n");
    desk.keys("20 A=1\n").keys(SAVE);
    assert_eq!(desk.file("game.bas"), "10 rem mine\r\n20 A=1\r\n30 end\r\n");
}

#[test]
fn a_listing_with_a_refused_line_opens_to_be_mended() {
    let mut desk = opening("bad.bas", "10 END\n20 PRUNT\n");
    desk.shows("bad.bas:2").keys(EDIT).shows("1 error");
}

#[test]
fn the_history_compares_a_version_with_the_document_of_its_language() {
    let mut desk = opening("game.bas", "10 END\n");
    desk.keys("SCR\n\x0BN\nMINE RTS\n\x1B\x15game").shows("+ 10 END").lacks("- MINE");
}

#[test]
fn the_palette_lists_and_runs_the_listing_and_not_krusaders_program() {
    let mut desk = Desk::new();
    desk.keys("N\nMAIN RTS\n\x1BA\n").open("game.bas", b"10 print 6*7:end\n");
    desk.keys("20 REM HALF TYPED").choose("list").shows("10 PRINT 6*7").lacks("? L");
    assert_eq!(desk.text(), "10 print 6*7:end\n");
    desk.keys("\x0C").choose("run").shows("│42").lacks("R MAIN");
}

#[test]
fn a_breakpoint_is_set_on_a_line_by_its_number() {
    let mut desk = opening("game.bas", "10 PRINT 6*7\n20 END\n");
    desk.keys("\x0C").keys(EDIT).press(KeyCode::Down).press(KeyCode::F(9)).keys(RUN);
    desk.shows("│42").shows("●►20 END").shows("breakpoint line 20");
}

#[test]
fn the_help_has_the_way_out_of_automatic_numbers() {
    let mut desk = Desk::new();
    desk.choose("start basic").press(KeyCode::F(1)).shows("Esc OFF").keys("\x1B");
    desk.keys("AUTO 10\nEND\n\x1BOFF\nPRINT 6*7\n").shows("│42");
    assert_eq!(desk.text(), "10 END\n");
}

#[test]
fn a_dump_is_listed_and_never_saved_over() {
    let mut desk = opening("game.mon", "4A: 0 8 0 10\nCA: FB F 0 8\nFFB: 5 A 0 51 1\n");
    desk.keys(SAVE).keys("\n");
    assert_eq!(desk.file("game.bas"), "10 END\n");
}

#[test]
fn the_history_brings_a_program_back_from_krusader() {
    let mut desk = opening("game.bas", "10 PRINT 6*7\n20 END\n");
    desk.keys("SCR\n").choose("krusader's prompt");
    let state = &mut desk.app.state;
    state.store.flush(&mut state.session).unwrap();
    desk.choose("source history").shows("game.bas").keys("\n").keys(RUN).shows("42");
}
