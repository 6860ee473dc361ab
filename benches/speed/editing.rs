//! The source pane in a pseudo-terminal, on `large.asm`, on ten times that, and on standard source.

use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::support::home::{Home, data};
use crate::support::pty::Pty;
use crate::{assembler, show, summary};

const SIZE: (u16, u16) = (120, 40);
const EDIT: &str = "\x01";
const TO_THE_END: &str = "\x1B[1;5F";
const BACKSPACE: &str = "\x7F";
const ROUNDS: usize = 15;

pub fn run() {
    let home = Home::new();
    let large = std::fs::read_to_string(data("large.asm")).expect("the test data is there");
    home.write("large.asm", &large);
    home.write("huge.asm", large.repeat(10));

    // An error in the last line costs the most: two whole assemblies.
    let mut k1 = open(&home, "large.asm", " bytes ╮");
    let (keys, errors): (Vec<_>, Vec<_>) = (0..ROUNDS)
        .map(|_| {
            let start = type_a_letter(&mut k1);
            let shown = start.elapsed();
            k1.wait_for("is never defined");
            let explained = start.elapsed();
            take_it_back(&mut k1, " bytes ╮");
            (shown, explained)
        })
        .unzip();
    show("key to screen, large.asm", summary(keys));
    show("key to its error, large.asm", summary(errors));

    let mut k1 = open(&home, "huge.asm", "too big for the machine");
    let keys = (0..ROUNDS).map(|_| {
        let shown = type_a_letter(&mut k1).elapsed();
        take_it_back(&mut k1, "too big for the machine");
        shown
    });
    show("key to screen, ten times large.asm", summary(keys.collect()));

    home.write("long.s", assembler::source(2_000));
    let mut k1 = open(&home, "long.s", " bytes ╮");
    let errors = (0..ROUNDS).map(|_| {
        let start = type_a_letter(&mut k1);
        k1.wait_for("is not defined");
        let explained = start.elapsed();
        take_it_back(&mut k1, " bytes ╮");
        explained
    });
    show("key to its error, 2,000 lines of standard source", summary(errors.collect()));
}

/// Leaves the cursor after an instruction that is added at the end.
fn open(home: &Home, file: &str, verdict: &str) -> Pty {
    let mut k1 = Pty::start(home, &format!("--fresh {file}"), SIZE);
    k1.wait_for("│? ").send(EDIT).send(TO_THE_END).paste("QQ LSR ").wait_for("QQ LSR");
    k1.wait_for(verdict);
    k1
}

/// Returns when the key was sent, once it shows.
fn type_a_letter(k1: &mut Pty) -> Instant {
    sleep(Duration::from_millis(173));
    let start = Instant::now();
    k1.send("z").wait_for("LSR z");
    start
}

fn take_it_back(k1: &mut Pty, verdict: &str) {
    k1.send(BACKSPACE).wait_until("the line as it was", |screen| {
        let text = screen.contents();
        !text.contains("LSR z") && text.contains(verdict)
    });
}
