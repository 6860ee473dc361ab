//! Queued keys and the end of a run, for programs that poll the keyboard in their own ways.

use crate::{Home, report};

/// Counts in $30 to $32 with a look at the keyboard now and then, as BASIC does between lines. A
/// key stops it with `S`. Left alone, it prints `D` after some 90 million cycles.
const COMPUTATION: &str = "\
MAIN .M
 LDX #$40
.WORK DEX
 BNE .WORK
 LDA $D011
 BMI .STOP
 INC $30
 BNE MAIN
 INC $31
 BNE MAIN
 INC $32
 LDA $32
 CMP #$4
 BNE MAIN
 LDA #'D'
 JMP $FFEF
.STOP LDA #'S'
 JMP $FFEF
";

#[test]
fn a_slow_poll_gets_piped_keys_and_a_macros() {
    let home = Home::new();
    let piped = home.k1("run @data/reports/slow-poll.asm --report report.json", "A\nR MAIN\nHI");
    assert!(piped.ok().ends_with("? R MAIN\nHI"));
    assert_eq!(report(&home)["stop"], "idle");
    home.write("keys.k1m", "Line \"A\"\nLine \"R MAIN\"\nType \"HI\"\nExpect \"HI\"");
    let played = home.k1("run @data/reports/slow-poll.asm --play keys.k1m", "");
    assert!(played.ok().ends_with("? R MAIN\nHI"));
}

#[test]
fn a_pause_that_ends_by_itself_is_not_the_end_of_a_run_or_of_a_check() {
    let home = Home::new();
    assert!(home.k1("run @data/reports/timed-pause.asm", "A\nR MAIN\n").ok().ends_with("12\n? "));
    home.write("check.k1m", "Line \"A\"\nLine \"R MAIN\"\nExpect \"12\"");
    home.k1("run @data/reports/timed-pause.asm --play check.k1m", "").ok();
}

#[test]
fn a_long_silent_computation_is_not_stopped_by_the_keys_behind_it() {
    let home = Home::new();
    home.write("work.asm", COMPUTATION);
    let output = home.k1("run work.asm", "A\nR MAIN\nV $1\n").ok();
    assert!(output.ends_with("? R MAIN\nD\n? V $1\n0001\n? "), "{output}");
    home.k1("run work.asm --max-cycles 20000000", "A\nR MAIN\nV $1\n")
        .fails(1, &["input is waiting (5 keys)"]);
}

#[test]
fn a_macro_gets_out_of_a_program_that_prompts_as_krusader_does_or_never_rests() {
    for name in ["question", "switch-layout"] {
        Home::new().k1(&format!("run --play @data/reports/{name}.k1m"), "").ok();
    }
}
