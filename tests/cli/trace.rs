//! `k1 run --trace`.

use crate::{Home, report};

const COUNT: &str = "main: ldx #2\nagain: dex\n bne again\nstop: jmp stop\n";

fn cycle(line: &str) -> u64 {
    line.split_whitespace().next().and_then(|word| word.parse().ok()).expect(line)
}

#[test]
fn each_instruction_has_a_line_with_the_registers_before_it() {
    let home = Home::new();
    home.write("count.s", COUNT);
    home.write("trace.txt", "an older and longer trace\n".repeat(100));
    home.write("t.k1m", "Set A=0 X=0 Y=0 P=24\nStart main");
    home.k1("run count.s --play t.k1m --trace trace.txt", "").ok();
    let trace = home.text("trace.txt");
    let row = |line: &str| {
        let words = Vec::from_iter(line.split_whitespace().skip(1));
        format!("{} {}", cycle(line) - cycle(&trace), words.join(" "))
    };
    assert_eq!(
        Vec::from_iter(trace.lines().map(row)),
        [
            "0 0300 A2 02 main LDX #$02 A=00 X=00 Y=00 S=FD P=24 .....I..",
            "2 0302 CA again DEX A=00 X=02 Y=00 S=FD P=24 .....I..",
            "4 0303 D0 FD BNE again A=00 X=01 Y=00 S=FD P=24 .....I..",
            "7 0302 CA again DEX A=00 X=01 Y=00 S=FD P=24 .....I..",
            "9 0303 D0 FD BNE again A=00 X=00 Y=00 S=FD P=26 .....IZ.",
            "11 0305 4C 05 03 stop JMP stop A=00 X=00 Y=00 S=FD P=26 .....IZ.",
        ]
    );
}

#[test]
fn a_traced_run_is_the_same_run_and_every_cycle_is_accounted_for() {
    let home = Home::new();
    home.write("t.k1m", "Line \"V $1+2\"\nSleep 100s\nPoke 300 4C 0 3\nStart 300\nSleep 100s");
    let plain = home.k1("run --play t.k1m --report report.json", "").ok();
    let end = report(&home);
    assert_eq!(home.k1("run --play t.k1m --report report.json --trace t.txt", "").ok(), plain);
    assert_eq!(report(&home), end);

    let trace = home.text("t.txt");
    let lines = Vec::from_iter(trace.lines());
    assert!(lines.len() < 100_000 && trace.contains("; the last instruction repeats"));
    assert!(trace.contains("; the last 2 instructions repeat"));
    for run in lines.windows(4) {
        match Vec::from_iter(run[2].strip_prefix("; the last 2 instructions repeat "))[..] {
            [rest] => {
                let period = (cycle(run[3]) - cycle(run[0])) as f64 / (cycle(rest) + 1) as f64;
                assert_eq!(period, 7.0, "{run:#?}");
            }
            _ if run[2..].iter().any(|line| line.starts_with(';')) => {}
            _ => assert!((2..=7).contains(&(cycle(run[3]) - cycle(run[2]))), "{run:#?}"),
        }
    }
}

#[test]
fn no_input_is_overwritten() {
    let home = Home::new();
    home.write("count.inc", COUNT);
    home.write("main.s", ".include \"count.inc\"\n");
    home.write("t.k1m", "Load main.s");
    for (input, output) in [
        ("main.s", "./main.s"),
        ("main.s", "count.inc"),
        ("--play t.k1m", "t.k1m"),
        ("--play t.k1m", "count.inc"),
    ] {
        home.k1(&format!("run {input} --trace {output}"), "").fails(2, &["is an input"]);
    }
    assert_eq!(home.text("count.inc"), COUNT);
}

#[test]
fn a_trace_that_cannot_be_written_ends_the_run_with_an_error() {
    let home = Home::new();
    home.write("spin.s", "spin: inx\n jmp spin\n");
    home.k1("run spin.s --run --trace no/such.txt", "").fails(2, &["such.txt"]);
    if cfg!(target_os = "linux") {
        home.k1("run spin.s --run --trace /dev/full", "").fails(2, &["/dev/full", "No space"]);
    }
}
