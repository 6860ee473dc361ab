//! How long the slowest commands take to show an answer, which should be 50 ms at most, and to end.

use std::fs;
use std::thread::sleep;
use std::time::Duration;

use crate::support::home::{Home, data};
use crate::support::pty::Pty;
use crate::{ROUNDS, show, summary, timed};

const SIZE: (u16, u16) = (120, 40);
const ESCAPE: &str = "\x1B[27u";
const PAUSE: &str = "\x1B[15~";
const RUN_BACK: &str = "\x1B[15;2~";
/// Never idle, so that every cycle of the history has to be replayed.
const BUSY: &str = "300: E6 40 4C 00 03\n300R\n";

pub fn run() {
    let home = Home::new();
    home.write("busy.mon", BUSY);
    home.write("large.asm", fs::read(data("large.asm")).expect("the fixture is there"));
    let lines = (1..=700).map(|line| format!("{line} A=A+{line}:PRINT A\n"));
    home.write("large.bas", lines.collect::<String>());

    let mut k1 = start(&home, "--speed max busy.mon");
    sleep(Duration::from_secs(2));
    k1.send(PAUSE).wait_for("PAUSED");
    // The breakpoint's condition never holds, so the search covers the whole history.
    k1.send("\x10add a breakpoint\r").send("$300 if X == $77\r");
    search(&mut k1, "running back over a full history", "", RUN_BACK);
    search(&mut k1, "finding a last write in a full history", "\x10last write\r$1234", "\r");
    drop(k1);

    // The `#` in a file name becomes the number of the round, so that no file is replaced.
    for (what, file, before, key, sign) in [
        ("opening large.asm", "", "\x0Flarge.asm", "\r", "Loaded"),
        ("opening 700 lines of BASIC", "", "\x0Flarge.bas", "\r", "Opened"),
        ("assembling and running large.asm", "large.asm", "", "\x17", "? A"),
        ("running 700 lines of BASIC", "large.bas", "", "\x17", "│1   "),
        ("changing the layout", "large.asm", "\x10layout: ram", "\r", "RAM $7100"),
        ("saving 16 KB as a tape", "", "\x10save_memory\r0-3FFF\rt#.wav", "\r", "Saved"),
        ("inserting that tape", "", "\x10insert_tape\rt#.wav", "\r", "The tape has"),
        ("saving a screenshot", "large.asm", "\x10screenshot\rs#.png", "\r", "Saved"),
    ] {
        let (mut answers, mut ends) = (Vec::new(), Vec::new());
        for round in 0..ROUNDS {
            let mut k1 = start(&home, file);
            let answer = until_answer(&mut k1, &before.replace('#', &round.to_string()), key);
            answers.push(answer);
            ends.push(answer + timed(|| _ = k1.wait_for(sign)));
        }
        show(what, summary(answers));
        show("  and to its end", summary(ends));
    }
}

fn start(home: &Home, arguments: &str) -> Pty {
    let mut k1 = Pty::start(home, &format!("--fresh {arguments}"), SIZE);
    k1.wait_for("quit");
    k1
}

/// Sends `before`, and returns the time from `key` to the next change on the screen.
fn until_answer(k1: &mut Pty, before: &str, key: &str) -> Duration {
    k1.send(before);
    sleep(Duration::from_millis(273));
    // The machine's cursor blinks.
    let text = |screen: &vt100::Screen| screen.contents().replace('@', " ");
    let shown = text(k1.catch_up().parser.screen());
    timed(|| _ = k1.send(key).wait_until("an answer", |screen| text(screen) != shown))
}

fn search(k1: &mut Pty, what: &str, before: &str, key: &str) {
    let (mut answers, mut cancels) = (Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        answers.push(until_answer(k1, before, key));
        k1.wait_for("Esc cancels");
        cancels.push(timed(|| _ = k1.send(ESCAPE).wait_for("Cancelled")));
    }
    show(what, summary(answers));
    show("  and from Esc to its end", summary(cancels));
}
