//! Editing the source in the user's own editor, for which a shell script stands in.

use std::path::PathBuf;

use crate::Home;
use crate::support::pty::Pty;

const SIZE: (u16, u16) = (120, 40);
const START: &str = r#"VISUAL='sh editor' "$K1" --speed max a.asm"#;
const EDIT_OUTSIDE: &str = "\x10edit_outside\r";
/// Returns at once, as `code` does, and records which file it was given.
const DETACHED_EDITOR: &str = r#"printf %s "$1" > given"#;

fn edit_with(home: &Home, editor: &str, shell_script: &str) -> Pty {
    home.write("a.asm", "FIRST NOP\n");
    home.write("editor", editor);
    let mut k1 = Pty::script(home, shell_script, SIZE);
    k1.wait_for("│? ").send(EDIT_OUTSIDE);
    k1
}

fn edit_detached(home: &Home) -> (Pty, PathBuf) {
    let mut k1 = edit_with(home, DETACHED_EDITOR, &format!("exec env {START}"));
    k1.wait_for("as it was");
    (k1, home.text("given").into())
}

#[test]
fn text_that_was_saved_before_an_interrupt_is_taken() {
    let home = Home::new();
    let editor = r#"echo 'SECOND RTS' >> "$1"; echo EDITING; read line"#;
    let mut k1 = edit_with(&home, editor, &format!("exec env {START}"));
    k1.wait_for("EDITING").send("\x03").wait_for("SECOND").send("\x13").wait_for("Saved").quit();
    assert_eq!(home.text("a.asm"), "FIRST NOP\nSECOND RTS\n");
}

#[test]
fn each_save_of_an_editor_that_returned_at_once_is_taken() {
    let home = Home::new();
    let (mut k1, copy) = edit_detached(&home);
    for label in ["SECOND", "THIRD"] {
        std::fs::write(&copy, format!("{label} RTS\n")).unwrap();
        k1.wait_for(label);
    }
    // The keyboard is still the machine's.
    k1.send("V $1234+1\r").wait_for("│1235");

    std::fs::write(&copy, "LAST RTS\n").unwrap();
    k1.quit();
    assert!(!copy.exists());
    assert_eq!(home.text("a.asm"), "FIRST NOP\n");
    Pty::start(&home, "", SIZE).wait_for("LAST").quit();
}

#[test]
fn a_late_save_never_reaches_another_document() {
    let home = Home::new();
    home.write("b.asm", "OTHER NOP\n");
    let (mut k1, copy) = edit_detached(&home);
    k1.send("\x0Fb.asm\r").wait_for("OTHER");
    std::fs::write(&copy, "LATE RTS\n").unwrap();
    k1.wait_for("Another document").send("\x13").wait_for("Saved").quit();
    k1.wait_for("copy it from here.\n\nLATE RTS");
    assert_eq!(home.text("b.asm"), "OTHER NOP\n");
    assert_eq!(std::fs::read_to_string(&copy).unwrap(), "LATE RTS\n");
}

#[test]
fn ctrl_z_in_the_editor_returns_to_the_shell_and_fg_to_the_editor() {
    let home = Home::new();
    let editor = r#"echo EDITING; read line; echo "$line RTS" > "$1""#;
    let shell = format!("set -m; {START}; echo STOPPED; read line; fg");
    let mut k1 = edit_with(&home, editor, &shell);
    k1.wait_for("EDITING").send("\x1A").wait_for("STOPPED").send("\rAGAIN\r");
    k1.wait_for("Took the edited text").wait_for("AGAIN").quit();
}

#[test]
fn an_editor_that_stops_with_no_shell_to_return_to_is_continued() {
    let home = Home::new();
    let editor = r#"kill -STOP $$; echo 'AGAIN RTS' > "$1""#;
    let shell = r#"VISUAL='exec sh editor' exec "$K1" a.asm"#;
    edit_with(&home, editor, shell).wait_for("AGAIN").quit();
}
