//! The keys of particular terminals, as the bytes that they send.

use crate::Home;
use crate::support::pty::Pty;

const SHIFT_F1: &str = "\x1B[1;2P";
const SHIFT_F2: &str = "\x1B[1;2Q";
const SHIFT_F4: &str = "\x1B[1;2S";

fn open_in(program: &str, home: &Home, size: (u16, u16)) -> Pty {
    let script = format!(r#"TERM_PROGRAM={program} exec "$K1" --speed max --config k1.toml a.asm"#);
    let mut k1 = Pty::script(home, &script, size);
    k1.wait_for("│? ");
    k1
}

fn home_with(config: &str) -> Home {
    let home = Home::new();
    home.write("k1.toml", config);
    home.write("a.asm", " NOP\n");
    home
}

/// Types a comment of three words in the source pane, then `keys`, and returns that line as saved.
fn comment_after(keys: &str, program: &str, config: &str) -> String {
    let home = home_with(config);
    let mut k1 = open_in(program, &home, (120, 40));
    k1.send("\x01\x1B[1;5F; one two three").wait_for("one two three");
    k1.send(keys).send("X");
    k1.send("\x13").wait_for("Saved a.asm").quit();
    home.text("a.asm").lines().last().unwrap_or_default().to_owned()
}

#[test]
fn each_terminal_moves_by_words() {
    for (terminal, left, right) in [
        ("macOS", "\x1Bb", "\x1Bf"),
        ("urxvt, with Ctrl", "\x1BOd", "\x1BOc"),
        ("urxvt, with Alt", "\x1B\x1B[D", "\x1B\x1B[C"),
        ("xterm, with Alt", "\x1B[1;3D", "\x1B[1;3C"),
    ] {
        let keys = [left, left, right].concat();
        assert_eq!(comment_after(&keys, "", ""), "; one twoX three", "{terminal}");
    }
}

#[test]
fn ctrl_w_deletes_a_word_only_in_vs_code() {
    assert_eq!(comment_after("\x17", "vscode", ""), "; one two X");
    assert_eq!(comment_after("\x1Bb\x1Bb\x1Bd", "vscode", ""), "; one X three");
    let home = home_with("");
    open_in("", &home, (120, 40)).send("\x01\x17").wait_for("last R 2 cycles").quit();
}

#[test]
fn a_word_key_that_the_config_file_binds_keeps_its_binding() {
    let config = "keys.faster = 'ctrl+w'\nkeys.slower = 'alt+b'";
    assert_eq!(comment_after("\x1Bb\x17", "vscode", config), "; one two threeX");
}

#[test]
fn a_text_field_moves_by_words_too() {
    let home = home_with("");
    open_in("", &home, (120, 40)).send("\x10one two\x1BbX").wait_for("> one Xtwo").quit();
}

#[test]
fn vs_code_is_shown_keys_for_help_the_palette_and_quitting_that_it_passes_on() {
    for size in [(80, 24), (80, 30), (120, 40)] {
        let home = home_with("");
        let mut k1 = open_in("vscode", &home, size);
        k1.wait_for("Shift+F1 help").wait_for("Shift+F2 commands").wait_for("Shift+F4 quit");
        k1.send(SHIFT_F1).wait_for("HELP").send(SHIFT_F2).wait_for("COMMANDS");
        assert_eq!(k1.send(SHIFT_F4).finish(), 0);
    }
}
