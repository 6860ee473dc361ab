//! The workstation in a pseudo-terminal.

use std::io::{BufReader, Read};
use std::process::Command;
use std::time::{Duration, Instant};

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use crate::support::home::K1;
use crate::support::pty::{self, Pty, cells};
use crate::{Home, LAYOUTS};

const SIZE: (u16, u16) = (80, 24);
const FIRST_SAMPLE: &str =
    "n\r lda #'a'\rloop jsr $ffef\r clc\r adc #$1\r cmp #'z'+1\r bne loop\r rts\r";
const ALPHABET: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";

fn open(home: &Home, arguments: &str) -> Pty {
    let mut k1 = Pty::start(home, &format!("--speed max {arguments}"), SIZE);
    k1.wait_for("│? ");
    k1
}

fn signal(k1: &Pty, name: &str) {
    let line = format!("kill -{name} {}", k1.child.process_id().expect("k1 is running"));
    assert!(Command::new("sh").args(["-c", &line]).status().expect("sh runs").success());
}

fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(30);
    while !holds() {
        assert!(Instant::now() < deadline, "never happened: {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// The files under the home folder that hold a saved session.
fn saved_sessions(folder: &std::path::Path) -> Vec<Vec<u8>> {
    let within = |entry: std::fs::DirEntry| match entry.path() {
        path if path.is_dir() => saved_sessions(&path),
        path if path.ends_with("sessions/1.json") => std::fs::read(path).into_iter().collect(),
        _ => Vec::new(),
    };
    folder.read_dir().into_iter().flatten().flatten().flat_map(within).collect()
}

#[test]
fn the_first_sample_session_runs_in_the_layout_of_the_config_file() {
    for (layout, status) in LAYOUTS.into_iter().zip(["ROM $F000", "RAM $7100"]) {
        let home = Home::new();
        home.write("k1.toml", format!("variant = '{layout}'"));
        let mut k1 = Pty::start(&home, "--config k1.toml", SIZE);
        k1.wait_for(status).wait_for("│? ").send(FIRST_SAMPLE).wait_for("007");
        k1.send("\x1Ba\r").wait_for("0300-030C").wait_for("LOOP    0302");
        k1.send("r $300\r").wait_for(ALPHABET).quit();
        assert!(!k1.parser.screen().bracketed_paste());
    }
}

#[test]
fn graphics_that_were_asked_for_await_a_slow_answer_and_are_sent_again_on_focus() {
    let home = Home::new();
    let mut k1 = Pty::start(&home, "--render graphics", (122, 26));
    k1.wait_for_sequence("\x1B[c");
    std::thread::sleep(Duration::from_millis(100));
    k1.send("\x1B[6;18;10t\x1B[?63;4c").wait_for_sequence("\x1BP").wait_for("quit");
    // Only a whole frame holds the sidebar's title.
    k1.send("\x1B[I").wait_for_sequence("MEMORY").quit();
}

#[test]
fn answers_that_come_late_and_in_pieces_are_not_typed() {
    let home = Home::new();
    let mut k1 = open(&home, "--render text");
    for piece in ["\x1B", "[6;18", ";10t\x1BP>|kit", "ty(0.39.1)\x1B", "\\\x1B[", "?63;4", "c"] {
        k1.send(piece);
        std::thread::sleep(Duration::from_millis(40));
    }
    k1.send("v $1234+1\r").wait_for("│1235");
    assert_eq!(k1.screen().matches("│? V $1234+1 ").count(), 1, "{}", k1.screen());
    assert!(!k1.screen().contains("ERR") && !k1.screen().contains("63;4"), "{}", k1.screen());
}

#[test]
fn a_late_answer_still_brings_graphics() {
    let home = Home::new();
    let mut k1 = Pty::start(&home, "", (170, 50));
    k1.wait_for("│? ").send("\x1B[6;18;10t\x1B[?63;4c").wait_for_sequence("\x1BP").quit();
}

#[test]
fn a_long_paste_without_brackets_does_not_stall() {
    let home = Home::new();
    let keys = format!("N\r{}\x1BV $1234+1\r", " NOP\r".repeat(0x300));
    open(&home, "").send(&keys).wait_for("│2FF").wait_for("│1235").quit();
}

#[test]
fn without_colour_kitty_is_still_told_which_image_to_show() {
    let home = Home::new();
    let mut k1 = Pty::script(&home, r#"NO_COLOR=1 TERM=xterm-kitty exec "$K1""#, (170, 50));
    k1.wait_for_sequence("\x1B[c").send("\x1BP>|kitty(0.39.1)\x1B\\\x1B[6;18;10t\x1B[?62c");
    k1.wait_for_sequence("\x1B[38;2;107;").quit();
}

#[test]
fn a_terminal_with_sixteen_colours_gets_their_codes() {
    let home = Home::new();
    let script = r#"TERM=linux COLORTERM= exec "$K1""#;
    Pty::script(&home, script, SIZE).wait_for_sequence("\x1B[92;40m").quit();
}

#[test]
fn keys_typed_before_the_first_frame_are_kept() {
    let home = Home::new();
    Pty::start(&home, "", SIZE).send("v $1234+1\r").wait_for("│1235").quit();
}

#[test]
fn every_line_end_is_one_return_with_or_without_brackets() {
    let home = Home::new();
    let mut k1 = open(&home, "");
    k1.paste("N\r\n NOP\n NOP\r NOP\r\n")
        .wait_for("│003")
        .send(" INX\r\n INX\n INX\r\x1BM\r")
        .wait_for("2000-2012")
        .quit();
}

#[test]
fn a_session_outlives_each_way_of_ending() {
    let home = Home::new();
    for (index, name) in ["TERM", "HUP", "INT"].into_iter().enumerate() {
        let mut k1 = open(&home, "");
        k1.send(&format!("I\r{name} NOP\r\x1BV $AA{index}+10\r")).wait_for(&format!("│0AB{index}"));
        signal(&k1, name);
        assert_eq!(k1.finish(), 0);
    }
    open(&home, "")
        .send("\x0CL\r")
        .wait_for("000 TERM")
        .wait_for("001 HUP")
        .wait_for("002 INT")
        .quit();
}

#[test]
fn a_terminal_that_closes_without_a_signal_ends_a_busy_k1() {
    let home = Home::new();
    home.write("printer.mon", "300: A9 C1 20 EF FF 4C 00 03\n300R\n");
    let pair = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(K1);
    command.args(["--speed", "max", "printer.mon"]);
    command.set_controlling_tty(false);
    let mut child = pair.slave.spawn_command(pty::at_home(command, &home)).unwrap();
    let output = BufReader::new(pair.master.try_clone_reader().unwrap());
    assert!(output.bytes().map_while(Result::ok).filter(|&byte| byte == b'A').nth(100).is_some());
    drop(pair);
    eventually("the end of k1", || child.try_wait().unwrap().is_some());
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_typed_line_outlives_kill_9() {
    let home = Home::new();
    let mut k1 = open(&home, "");
    eventually("the first save", || !saved_sessions(home.path()).is_empty());
    let before = saved_sessions(home.path());
    k1.paste("N\nKEPT RTS\n").wait_for("│001");
    eventually("a save", || saved_sessions(home.path()) != before);
    signal(&k1, "KILL");
    k1.child.wait().unwrap();
    open(&home, "")
        .send("\x1BL\r")
        .wait_for("? L")
        .wait_until("two listings", |screen| screen.contents().matches("000 KEPT").count() == 2)
        .quit();
}

#[test]
fn source_that_cannot_be_saved_is_left_in_the_terminal() {
    let home = Home::new();
    home.write("data", "a file where the folder should be");
    let mut k1 = open(&home, "");
    k1.wait_for("will not be saved").send("N\rMINE RTS\r").wait_for("│001").quit();
    k1.wait_for("copy it from here.\n\nMINE   RTS");
}

#[test]
fn cleared_source_that_cannot_reach_the_history_is_left_in_the_terminal_too() {
    for (obstacle, status) in [("data", 0), ("data/k1/history", 2)] {
        let home = Home::new();
        std::fs::create_dir_all(home.path().join(obstacle).parent().unwrap()).unwrap();
        home.write(obstacle, "a file where the folder should be");
        let mut k1 = open(&home, "");
        k1.send("N\rOLD RTS\r\x1BN\rNEW NOP\r NOP\r").wait_for("│002");
        assert_eq!(k1.send("\x11").finish(), status);
        k1.wait_for("OLD    RTS").wait_for("NEW    NOP").wait_for("also in");
        let entries = home.path().read_dir().unwrap().flatten();
        let copy = entries.map(|it| it.path().join("1-program.asm")).find(|it| it.exists());
        assert_eq!(std::fs::read_to_string(copy.unwrap()).unwrap(), "OLD    RTS\n");
    }
}

#[test]
fn suspending_gives_the_shell_its_terminal_even_from_inside_a_script() {
    let home = Home::new();
    let script = r#"set -m; sh -c '"$K1"; exit'; echo STOPPED; read line; fg"#;
    let mut k1 = Pty::script(&home, script, SIZE);
    k1.wait_for("│? ").send("\x1A").wait_for("STOPPED");
    assert!(!k1.parser.screen().alternate_screen());
    k1.send("\r").wait_for("KRUSADER 1.1").send("M\r").wait_for("2000-2000").quit();
}

#[test]
fn with_no_shell_to_continue_it_k1_does_not_suspend() {
    let home = Home::new();
    open(&home, "").send("\x1A").wait_for("no shell").send("M\r").wait_for("2000-2000").quit();
}

#[test]
fn the_editor_has_the_terminal_to_itself_and_its_changes_are_taken() {
    let home = Home::new();
    home.write("editor", "echo EDITING; read line; echo \"variant = '$line'\" > \"$1\"");
    let mut k1 = Pty::script(&home, r#"VISUAL='sh editor' exec "$K1" --speed max"#, SIZE);
    k1.wait_for("│? ").send("\x10config\r").wait_for("EDITING");
    assert!(!k1.parser.screen().alternate_screen());
    k1.send("ram\r").wait_for("RAM $7100").send("M\r").wait_for("1D00-1D00").quit();
}

#[test]
fn a_config_file_that_is_saved_from_elsewhere_is_taken() {
    let home = Home::new();
    home.write("k1.toml", "");
    let mut k1 = open(&home, "--config k1.toml");
    home.write("k1.toml", "keys.help = 'f12'");
    k1.wait_for("F12 help").quit();
}

#[test]
fn resizing_folds_the_sidebars_away_and_back() {
    let home = Home::new();
    let mut k1 = open(&home, "");
    for ((cols, rows), text) in
        [((30, 10), "needs 40 x 24"), ((40, 24), "KRUSADER 1.1"), ((100, 30), "REPLICA 1")]
    {
        k1.parser.screen_mut().set_size(cells(rows), cells(cols));
        k1.master.resize(PtySize { rows, cols, ..Default::default() }).unwrap();
        k1.wait_for(text);
    }
    k1.quit();
}

#[test]
fn a_watched_file_is_assembled_on_each_save_even_by_rename() {
    let home = Home::new();
    home.write("work.asm", " NOP\n");
    let mut k1 = open(&home, "--watch work.asm");
    k1.wait_for("0300-0300").send("I\rMINE RTS\r\x1B").wait_for("│002");
    home.write("next", " NOP\n STA #$1\n");
    std::fs::rename(home.path().join("next"), home.path().join("work.asm")).unwrap();
    k1.wait_for("│ERR: ADD").wait_for("work.asm:2");
    home.write("work.asm", " JMP $300\n");
    k1.wait_for("0300-0302")
        .send("\x15")
        .wait_for("2 lines")
        .send("\x1B[B")
        .wait_for(" MINE   RTS ")
        .quit();
}

#[test]
fn a_notice_about_a_watched_file_is_not_repeated_on_every_save() {
    let home = Home::new();
    home.write(
        "work.asm",
        "  ASL   COUNT TIMES TWO\nCOUNT NOP ; a comment that is much too long\n",
    );
    let mut k1 = Pty::start(&home, "--speed max --watch work.asm", (100, 36));
    k1.wait_for("shortened");
    home.write(
        "work.asm",
        " NOP\n  ASL   COUNT TIMES TWO\nCOUNT NOP ; a comment that is still too long\n",
    );
    k1.wait_for("Assembled 5 bytes");
    assert!(!k1.screen().contains("shortened"), "{}", k1.screen());
}

#[test]
fn a_saved_file_that_is_pasted_without_brackets_runs() {
    let home = Home::new();
    let mut k1 = open(&home, "");
    k1.send(&format!("N\r{}", include_str!("../../examples/hello.asm")));
    k1.wait_for("Pasted").send("\x1BA\rR MAIN\r").wait_for("HELLO, WORLD!").quit();
}

#[test]
fn a_recording_replays_without_a_screen_to_the_same_random_number() {
    let home = Home::new();
    // Counts in $30 and $31 until a key comes, and prints the count.
    home.write("dice.mon", "300: E6 30 D0 02 E6 31 AD 11 D0 10 F5 AD 10 D0 A5 31 20 DC FF A5 30 20 DC FF A9 A1 4C EF FF\n");
    open(&home, "").send("N\rOLD RTS\r\x1B").wait_for("│001").quit();
    let mut k1 = open(&home, "--record dice.k1m dice.mon");
    k1.wait_for("REC").send("R $300\r").wait_for("? R $300");
    std::thread::sleep(Duration::from_millis(100));
    let number = k1
        .send(" ")
        .wait_for("!")
        .screen()
        .split('!')
        .next()
        .unwrap()
        .rsplit('│')
        .next()
        .unwrap()
        .to_owned();
    k1.quit();

    std::fs::remove_file(home.path().join("dice.mon")).unwrap();
    let ran = home.k1("run --play dice.k1m", "L\n");
    assert_eq!(ran.stderr, "");
    assert!(
        ran.stdout.contains(&format!("\n{number}!\n")) && ran.stdout.contains("000 OLD"),
        "{number}: {}",
        ran.stdout
    );
    home.k1("run --play dice.k1m --variant ram", "").fails(0, &["other firmware"]);
    home.write("dice.mon", "300: 60");
    home.k1("run --play dice.k1m", "").fails(0, &["dice.mon has changed"]);
}
