//! The workstation in a pseudo-terminal of 120 x 40, with sidebars and history on.

use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::support::home::Home;
use crate::support::pty::Pty;
use crate::waiting::{PRINTER, large_source_as_keys};
use crate::{medians, show, summary, timed, times_as_long};

const SIZE: (u16, u16) = (120, 40);
const PROMPT: &str = "│? ";
const PAUSE: &str = "\x1B[15~";
const ASSEMBLE_AND_DEBUG: &str = "\x1B[24~";
const STEP_OUT: &str = "\x1B[19;2~";
const STEP_BACK: &str = "\x1B[18;2~";

/// Mixed work of about 500 million cycles, and then a word.
const WORKER: &str = "\
MAIN .M
 LDA #$0
 STA $30
 STA $31
.PASS LDX #$0
.BYTE LDA $1000,X
 JSR MIX
 STA $1000,X
 INX
 BNE .BYTE
 INC $30
 BNE .PASS
 INC $31
 BNE .PASS
 LDA #'!'
 JMP $FFEF
MIX ADC $30
 ROL
 RTS
";
/// Busy all the time, and echoes any key that it glimpses.
const BUSY_ECHO: &str = "300: CA D0 FD AD 11 D0 10 F8 AD 10 D0 20 EF FF 4C 00 03\n300R\n";
/// Counts while it waits for a key.
const COUNTER: &str = "300: E6 30 D0 02 E6 31 AD 11 D0 10 F5\n300R\n";

pub fn run() {
    let home = Home::new();
    for (name, content) in [
        ("worker.asm", WORKER),
        ("echo.mon", BUSY_ECHO),
        ("counter.mon", COUNTER),
        ("printer.mon", PRINTER),
    ] {
        home.write(name, content);
    }
    let [start] = medians([&mut || {
        let started = Instant::now();
        let mut k1 = open(&home, "--speed max");
        let time = started.elapsed();
        k1.quit();
        time
    }]);
    show("launch to first prompt, in a silent terminal", format!("{start:.1?}"));
    show("key to echo at the prompt, 1 MHz", echo_times(open(&home, "")));
    show(
        "key to echo while a program runs at max",
        echo_times(open(&home, "--speed max echo.mon")),
    );
    sixel_frame(&home);
    top_speed(&home);
    step_out(&home);
    paste(&home);
    pace_and_step_back(&home);
    if cfg!(target_os = "linux") {
        costs(&home);
    }
}

fn open(home: &Home, arguments: &str) -> Pty {
    let mut k1 = Pty::start(home, &format!("--fresh {arguments}"), SIZE);
    k1.wait_for(PROMPT);
    k1
}

fn echo_times(mut k1: Pty) -> String {
    let mut echo = |count: usize| {
        sleep(Duration::from_millis(73));
        timed(|| _ = k1.send("z").wait_for(&"Z".repeat(count)))
    };
    let times: Vec<Duration> = (1..=14).map(&mut echo).collect();
    summary(times)
}

/// A frame is encoded whole before its first byte is sent.
fn sixel_frame(home: &Home) {
    const SIXEL: &str = "\x1BP";
    let mut k1 = Pty::start(home, "--fresh --render graphics --display instant", (170, 50));
    k1.wait_for_sequence("\x1B[c").send("\x1B[6;19;9t\x1B[?63;4c").wait_for_sequence(SIXEL);
    let [time] = medians([&mut || {
        k1.send("D $F000\r");
        sleep(Duration::from_millis(173));
        k1.catch_up();
        timed(|| _ = k1.send("\r").wait_for_sequence(SIXEL))
    }]);
    show("key to a scrolled sixel picture of 1120 x 768", format!("{time:.1?}"));
}

fn top_speed(home: &Home) {
    let [headless, workstation] = medians([
        &mut || timed(|| drop(home.k1("run worker.asm", "A\nR MAIN\n").ok())),
        &mut || {
            let mut k1 = open(home, "--speed max worker.asm");
            k1.paste("A\nR MAIN").wait_for("? R MAIN");
            timed(|| _ = k1.send("\r").wait_for("│!"))
        },
    ]);
    show(
        "max speed, against k1 run",
        format!("{:.0}%", 100.0 * headless.div_duration_f64(workstation)),
    );
}

/// Both start from a pause at the worker's first instruction.
fn step_out(home: &Home) {
    let until_done = |key| {
        let mut k1 = open(home, "--speed max worker.asm");
        k1.send(ASSEMBLE_AND_DEBUG).wait_for("DEBUG paused");
        timed(|| _ = k1.send(key).wait_for("│!"))
    };
    let [running, stepping] = medians([&mut || until_done(PAUSE), &mut || until_done(STEP_OUT)]);
    show("stepping out at max, against running on", times_as_long(stepping, running));
}

fn paste(home: &Home) {
    let keys = format!("{}\x1BV $ABCD+1\n", &large_source_as_keys().repeat(2)[..40_000]);
    let [time] = medians([&mut || {
        let mut k1 = open(home, "");
        timed(|| _ = k1.paste(&keys).wait_for("ABCE"))
    }]);
    show("40 KB pasted at the editor, at 1 MHz", format!("{time:.1?}"));
}

/// The debugger's count of cycles, once the machine is paused.
fn cycles_shown(screen: &vt100::Screen) -> Option<u64> {
    let text = screen.contents();
    let count =
        text.split("DEBUG paused").nth(1)?.split("cycle ").nth(1)?.split_whitespace().next()?;
    count.replace(',', "").parse().ok()
}

fn pace_and_step_back(home: &Home) {
    let mut k1 = open(home, "echo.mon");
    k1.send(PAUSE).send("\x04").wait_until("a pause", |screen| cycles_shown(screen).is_some());
    let before = cycles_shown(k1.parser.screen());
    let span = timed(|| {
        k1.send(PAUSE).wait_for("DEBUG running");
        sleep(Duration::from_millis(11_500));
        k1.send(PAUSE);
    });
    let after = cycles_shown(
        k1.wait_until("a pause", |screen| cycles_shown(screen) > before).parser.screen(),
    );
    let ran = after.zip(before).map_or(0, |(after, before)| after - before);
    show("1 MHz over 11.5 seconds", format!("{:.4} MHz", ran as f64 / span.as_micros() as f64));

    let [step] = medians([&mut || {
        let now = cycles_shown(k1.parser.screen());
        timed(|| _ = k1.send(STEP_BACK).wait_until("a step", |screen| cycles_shown(screen) != now))
    }]);
    show("a step back, key to screen, long after a checkpoint", format!("{step:.1?}"));
}

/// Processor time and peak memory, from Linux's /proc.
fn costs(home: &Home) {
    let read = |k1: &Pty, file: &str| {
        std::fs::read_to_string(format!("/proc/{}/{file}", k1.child.process_id().unwrap_or(0)))
            .expect("k1 is running")
    };
    let busy = |k1: &Pty| {
        Duration::from_nanos(
            read(k1, "schedstat").split(' ').next().and_then(|it| it.parse().ok()).unwrap_or(0),
        )
    };
    let peak = |k1: &Pty| {
        let status = read(k1, "status");
        let kilobytes = status
            .split("VmHWM:")
            .nth(1)
            .and_then(|it| it.split_whitespace().next()?.parse::<f64>().ok());
        format!("{:.1} MB", kilobytes.unwrap_or(f64::NAN) / 1024.0)
    };
    for arguments in
        ["--speed 1", "--speed max", "--speed 10 counter.mon", "--speed max counter.mon"]
    {
        let k1 = open(home, arguments);
        sleep(Duration::from_millis(1500));
        let before = busy(&k1);
        let span = timed(|| sleep(Duration::from_secs(5)));
        show(
            &format!("waiting for a key, {arguments}"),
            format!("{:.2}% of a core", 100.0 * (busy(&k1) - before).div_duration_f64(span)),
        );
    }
    let k1 = Pty::start(home, "--fresh --speed max printer.mon", SIZE);
    let peaks = [1, 9].map(|seconds| {
        sleep(Duration::from_secs(seconds));
        peak(&k1)
    });
    show("peak memory, printing at max for 1 and for 10 seconds", peaks.join(", "));
}
