//! `k1 run --console`, in a pseudo-terminal and with pipes.

use std::process::Command;
use std::time::{Duration, Instant};

use crate::support::pty::Pty;
use crate::{Home, report};

const SIZE: (u16, u16) = (100, 24);
const LEAVE: &str = "\x1D";
/// Prints each key in hex.
const KEYS: &str = "main: lda $D011\n bpl main\n lda $D010\n jsr $FFDC\n jmp main\n";

/// Runs k1 from a shell that then says whether the terminal's modes are as they were.
fn open(home: &Home, arguments: &str) -> Pty {
    let script = format!(
        r#"before=$(stty -g)
        sh -c 'echo $$ > pid; exec "$K1" run --console {arguments}'
        status=$?; [ "$(stty -g)" = "$before" ] && echo "restored, status $status""#
    );
    let mut k1 = Pty::script(home, &script, SIZE);
    k1.wait_for("Ctrl+]");
    k1
}

fn signal(home: &Home, name: &str) {
    let line = format!("kill -{name} {}", home.text("pid"));
    assert!(Command::new("sh").args(["-c", &line]).status().expect("sh runs").success());
}

#[test]
fn each_key_reaches_the_program_at_once_and_is_not_echoed_by_the_host() {
    let home = Home::new();
    home.write("keys.s", KEYS);
    let mut k1 = open(&home, "keys.s --run");
    k1.send("a").wait_for("? C1").send("\x03").wait_for("C183").send("\x1B[A\x1B").wait_for("839B");
    k1.send("\x12").wait_for("\\").send(LEAVE).wait_for("restored, status 0");
}

#[test]
fn a_paste_waits_for_each_prompt_and_rows_are_forty_wide() {
    let home = Home::new();
    let mut k1 = open(&home, "--boot basic");
    k1.send("10 FOR I=1 TO 45: PRINT \"*\";: NEXT I\r20 END\rRUN\rPRINT 6*8\x7F7\r");
    k1.wait_for(&format!("\n{}\n*****", "*".repeat(40))).wait_for("\n42");
    k1.send("\x11").wait_for("restored, status 0");
}

#[test]
fn the_machine_does_not_outrun_the_real_one() {
    let home = Home::new();
    home.write("spin.s", "spin: inx\n jmp spin\n");
    home.k1("run --report report.json", "").ok();
    let limit = report(&home)["cycles"].as_u64().unwrap() + 600_000;
    let started = Instant::now();
    open(&home, &format!("spin.s --run --max-cycles {limit}")).wait_for("restored, status 1");
    assert!(started.elapsed() > Duration::from_millis(500));
}

#[test]
fn the_terminal_is_restored_after_a_halt_and_after_each_signal() {
    let home = Home::new();
    open(&home, "").send("R $400\r").wait_for("\nhalted: BRK").wait_for("restored, status 1");
    for name in ["TERM", "HUP", "INT", "QUIT"] {
        let mut k1 = open(&home, "");
        signal(&home, name);
        k1.wait_for("restored, status 0");
    }
}

#[test]
fn a_suspended_console_gives_the_terminal_back_and_takes_it_again() {
    let home = Home::new();
    home.write("keys.s", KEYS);
    let script = r#"set -m; before=$(stty -g)
        "$K1" run --console keys.s --run
        [ "$(stty -g)" = "$before" ] && echo "given back"; fg > /dev/null; echo "status $?""#;
    let mut k1 = Pty::script(&home, script, SIZE);
    k1.wait_for("? ").send("\x1A").wait_for("given back");
    k1.send("z").wait_for("DA").send(LEAVE).wait_for("status 0");
}

#[test]
fn with_pipes_it_ends_when_the_keys_are_used_up_or_at_the_leave_key() {
    let home = Home::new();
    home.write("keys.s", KEYS);
    assert!(home.k1("run --console keys.s --run", "ab\r\n").ok().ends_with("C1C28D"));
    assert!(home.k1("run --console keys.s --run", "ab\x1Dc").ok().ends_with("C1C2"));
    let output = home.k1("run --console --boot basic", "10 PRINT 6*7\n20 END\nRUN\nPRINT 9\n").ok();
    assert!(output.contains("\n42\n") && output.contains("\n9\n"), "{output}");
    home.write("spin.s", "spin: inx\n jmp spin\n");
    home.k1("run --console spin.s --run --report report.json", LEAVE).ok();
    assert_eq!(report(&home)["stop"], "break");
    // The leave key is seen behind keys that the program never takes.
    home.k1("run --console spin.s --run", &format!("{}{LEAVE}", "x".repeat(9000))).ok();
}
