//! Source that is not saved, when k1 ends and starts again.

use super::*;

#[test]
fn unsaved_changes_win_over_their_file_with_a_word_on_how_to_get_either() {
    let mut desk = Desk::new();
    desk.open("prog.asm", b" inx\n");
    desk.keys("I\n INY\n\x1B");
    let mut desk = desk.restart_with("prog.asm");
    assert_eq!(desk.shows("This is prog.asm with your unsaved").text(), " inx\n       INY\n");
    assert_eq!(desk.keys(OPEN).keys("prog.asm\n").text(), " inx\n");
    desk.restart_with("prog.asm").lacks("unsaved");
}

#[test]
fn unsaved_changes_in_the_other_language_come_into_view() {
    let mut desk = Desk::new();
    desk.open("game.bas", b"10 END\n");
    desk.keys("5 A=1\n\x0B");
    assert_eq!(desk.restart_with("game.bas").shows("This is game.bas").text(), "5 A=1\n10 END\n");
}

#[test]
fn with_nowhere_to_save_the_texts_of_both_languages_are_handed_back() {
    let mut desk = Desk::new();
    desk.app = App::new(Launch::default(), ColourDepth::True).unwrap();
    desk.keys("N\nMINE RTS\n\x1B").choose("start basic").keys("10 END\n");
    let (_, unsaved) = desk.app.close();
    assert_eq!(
        Vec::from_iter(unsaved.iter().map(|it| it.text.as_str())),
        ["MINE   RTS\n", "10 END\n"]
    );
}
