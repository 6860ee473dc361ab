//! `k1 asm` against ca65 with ld65, and against 64tass, each as whole processes on one source.

use std::process::Command;
use std::time::Duration;

use crate::support::home::{Home, K1};
use crate::{medians, show, timed};

const LINES: usize = 10_000;
const LINES_PER_ROUTINE: usize = 20;

pub fn run() {
    let home = Home::new();
    home.write("k1.s", source(LINES));
    home.write("ca65.s", format!(" .org $0300\n{}", source(LINES)));
    home.write("64tass.s", format!(" * = $0300\n{}", source(LINES)));
    home.write(
        "flat.cfg",
        "MEMORY { M: start = $300, size = $7000; } SEGMENTS { CODE: load = M; }",
    );
    // Ten times the code would not fit in memory, so the rest is constants.
    let constants = (0..9 * LINES).map(|n| format!("value{n} = routine{} + 1\n", n % 500));
    home.write("ten.s", source(LINES) + &String::from_iter(constants));

    let [k1, ca65, tass, ten] = medians([
        &mut || time_of(&home, K1, "asm k1.s -o k1.bin"),
        &mut || {
            time_of(&home, "ca65", "ca65.s -o ca65.o")
                + time_of(&home, "ld65", "-C flat.cfg ca65.o -o ca65.bin")
        },
        &mut || time_of(&home, "64tass", "-q -b 64tass.s -o 64tass.bin"),
        &mut || time_of(&home, K1, "asm ten.s -o ten.bin"),
    ]);
    for other in ["ca65.bin", "64tass.bin", "ten.bin"] {
        assert!(home.read(other) == home.read("k1.bin"), "{other} has other bytes");
    }
    let against_k1 = |time: Duration| format!("{time:.1?}, {:.1} times", time.div_duration_f64(k1));
    show("k1 asm, 10,000 lines", format!("{k1:.1?}"));
    show("ca65 and ld65", against_k1(ca65));
    show("64tass", against_k1(tass));
    show("k1 asm, 100,000 lines", against_k1(ten));
}

/// Returns source that all three assemblers read alike.
pub fn source(lines: usize) -> String {
    let count = lines / LINES_PER_ROUTINE;
    let routine = |n: usize| {
        let (next, pointer) = ((n + 1) % count, n % 100 * 2);
        format!(
            "; Routine {n} copies its table and calls the next one.
pointer{n} = {pointer}
routine{n}:
        lda #<table{n}
        sta pointer{n}
        lda #>table{n}
        sta pointer{n}+1
        ldy #3
copy{n}: lda (pointer{n}),y     ; one byte at a time
        eor #%10000000
        sta $0200,y
        dey
        bpl copy{n}
        cpx #({n} & $7F) + 1
        beq done{n}
        jsr routine{next}
done{n}: rts
table{n}: .byte 1, 2, $30, {pointer}
        .word routine{n}, table{next}

"
        )
    };
    (0..count).map(routine).collect()
}

fn time_of(home: &Home, program: &str, arguments: &str) -> Duration {
    let mut command = Command::new(program);
    command.args(arguments.split(' ')).current_dir(home.path()).envs(home.variables());
    timed(|| {
        let output = command.output().expect("cc65 and 64tass must be installed");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    })
}
