//! `Set`, `Call` and `Expect` on registers and cycles, and names in macros.

use crate::support::home::{Ran, data};
use crate::{Home, LAYOUTS};

const ROUTINES: &str = "\
        .org $300
double: asl a
        rts
add:    adc $30
        sta total
        rts
hello:  lda #'H'
        jsr $FFEF
        lda #'I'
        jmp $FFEF
getkey: lda $D011
        bpl getkey
        lda $D010
        rts
length: ldx #0
@next:  jsr getkey
        inx
        cmp #$8D
        bne @next
        rts
peek:   lda $D011
        bpl @none
        lda $D010
        rts
@none:  lda #0
        rts
spin:   inx
        jmp spin
still:  jmp still
crash:  brk
jam:    .byte 2
leave:  jmp $FF1F
total:  .byte 0
";

const KRUSADER: &str = "\
DOUBLE .M
       ASL
       RTS
SUM    .M
       ADC $04
.DONE  RTS
GETKEY .M
       LDA $D011
       BPL GETKEY
       LDA $D010
       RTS
";

fn play_with(flags: &str, script: &str) -> Ran {
    let home = Home::new();
    home.write("lib.s", ROUTINES);
    home.write("lib.asm", KRUSADER);
    home.write("bad.asm", "MAIN   .M\n       LDA NOWHERE\n");
    home.write("t.k1m", script);
    home.k1(&format!("run {flags} --play t.k1m"), "")
}

fn play(script: &str) -> Ran {
    play_with("", &format!("Load lib.s\n{script}"))
}

#[test]
fn a_call_takes_registers_and_gives_them_back_with_exact_cycles() {
    let script = "Load \"lib.s\"
        Set A=C1 X=12 Y='Z'
        Call double
        Expect A=82 X=12 Y=5A C=1 N=1 Z=0 Cycles=8 Cycles<=8
        Call double
        Expect A=04 Cycles<9
        Set A=19 C=1 D=1
        Poke 30 22
        Call add+0
        Expect total 42
        Expect A=42 D=1 Cycles=13
        Set A=<total X=>total S=0 D=0
        Call double+1
        Expect X=03 A!=0 S=0 Cycles=6";
    for flags in ["", "--variant ram", "--variant bare", "--boot monitor", "--boot basic"] {
        let ran = play_with(flags, script);
        assert_eq!((ran.status, ran.stderr.as_str()), (0, ""), "{flags}");
    }
}

#[test]
fn a_failure_shows_what_was_found_the_registers_and_the_source() {
    play("Set A=20 X=7\nCall double\nExpect A=42 X=7 Z=1 Cycles<=7").fails(
        1,
        &[
            "t.k1m:4: expected A=42 Z=1 Cycles<=7, found A=40 Z=0 Cycles=8\n",
            "registers  A=40 X=07",
            "called     $0300 (double)  lib.s:2: double: asl a\n",
            "returned   $0301 (double+1)  lib.s:3: rts\n",
        ],
    );
    play("Expect total 1").fails(1, &["expected 01 at $", " (total), found 00"]);
}

#[test]
fn a_routine_that_does_not_return_fails_with_the_cause() {
    for (call, cause, line) in [
        ("spin", "still running after 60,000,000 cycles", "lib.s:27"),
        ("spin 1ms", "still running after 1,000 cycles", "lib.s:27"),
        ("still", "a jump to itself", "lib.s:29"),
        ("crash", "BRK at", "lib.s:30"),
        ("jam", "halted the processor", "lib.s:31"),
        ("leave", "went to a prompt", "lib.s:32"),
        ("length", "waits for a key", "lib.s:15"),
    ] {
        play(&format!("Call {call}\nLine \"L\""))
            .fails(1, &["t.k1m:2: ", "did not return", cause, line]);
    }
}

#[test]
fn what_a_routine_prints_can_be_checked_and_the_prompt_works_afterwards() {
    let output = play("Call hello\nExpect \"HI\"\nWait \"HI\"\nExpect A=49\nLine \"V $1+2\"").ok();
    assert!(output.contains("HI") && output.ends_with("? V $1+2\n0003\n? "), "{output}");
    play("Set A=2A\nCall PRBYTE\nExpect \"2A\"").ok();
}

#[test]
fn a_program_that_waits_goes_on_after_a_call() {
    play("Start length\nType \"AB\"\nSet X=55\nCall double\nType \"C\"\nSleep 1ms\nExpect X=3")
        .ok();
}

#[test]
fn keys_before_a_call_reach_a_routine_that_reads_them() {
    play("Type \"Y\"\nCall getkey\nExpect A=D9").ok();
    play("Set Y=5\nLine \"ABC\"\nCall length\nExpect X=4 Y=5").ok();
    play("Type \"PQ\"\nCall getkey\nExpect A=D0\nCall peek\nExpect A=D1\nCall peek\nExpect A=0")
        .ok();
    play("Type \"AB\"\nCall length").fails(1, &["waits for a key"]);
    // These are for the prompt, as the routine reads no key.
    play("Set A=2 X=FE Y=FE\nLine \"V $1+2\"\nCall double\nExpect A=4 X=FE\nExpect \"0003\"").ok();
}

#[test]
fn krusader_assembles_when_a_name_is_needed() {
    for flags in ["", "--variant ram", "--boot monitor"] {
        for script in [
            "Set A=21\nCall DOUBLE\nExpect A=42 Cycles=8",
            "Line \"A\"\nSet A=21\nCall double\nExpect A=42",
            "Poke 4 2\nSet A=1 C=0\nCall SUM\nExpect A=3\nExpect SUM.DONE 60",
            "Set A=21\nCall 300\nExpect A=42",
        ] {
            if flags != "--boot monitor" || !script.starts_with("Line") {
                let output = play_with(flags, &format!("Load lib.asm\n{script}")).ok();
                assert_eq!(output.matches("? A\n").count(), 1, "{flags}: {output}");
            }
        }
    }
    play_with("lib.asm", "Type \"K\"\nCall GETKEY\nExpect A=CB").ok();
    play_with("lib.asm", "Line \"A\"\nType \"K\"\nCall GETKEY\nExpect A=CB").ok();
    play_with("lib.asm", "Call DOUBLE\nExpect S=0").fails(1, &["lib.asm:3: RTS"]);
    play_with("bad.asm", "Call MAIN")
        .fails(1, &["t.k1m:1: the source does not assemble: bad.asm:2"]);
    assert!(!play_with("lib.asm", "Poke 30 1\nExpect 30 1\nCall ECHO").ok().contains("? A"));
}

#[test]
fn names_come_from_label_files_and_debug_files() {
    for names in ["game.lbl", "game.dbg"] {
        let [code, names] = ["game.bin@300", names].map(|it| data(&format!("ld65/{it}")));
        let script =
            format!("Load {code:?}\nLoad {names:?}\nPoke score 5\nCall main\nExpect score 7");
        assert!(play_with("", &script).ok().contains("HIHI"));
    }
    for layout in LAYOUTS {
        let files = format!("--variant {layout} @data/ld65/sum.bin@300 @data/ld65/sum.dbg");
        play_with(&files, "Call main\nExpect total 7").fails(1, &["found 06", "sum.c:"]);
    }
}

#[test]
fn a_name_stands_wherever_an_address_does() {
    let home = Home::new();
    home.write("lib.s", ROUTINES);
    home.write("one.bin", [0x77]);
    let script = "Load lib.s\nLoad one.bin@total\nExpect total 77\nSet X=9\nStart still
        Expect PC=still X=9\nRegisters getkey 1 2 3 FF 24\nExpect Y=3";
    home.write("t.k1m", script);
    home.k1("run --play t.k1m", "").ok();
    play("Call dobule").fails(1, &["t.k1m:2", "did you mean double?"]);
    play("Set A=total").fails(1, &["does not fit in A"]);
}

#[test]
fn hex_stays_an_address_with_a_warning_where_that_may_surprise() {
    play("Poke 0A 5\nSet A=1\nExpect A 05").fails(0, &["t.k1m:4: warning:", "$000A", "A=05"]);
    play("Expect X 00").fails(1, &["write Expect X=00"]);
    play("Call add").fails(1, &["t.k1m:2: warning:", "write add+0", "BRK at $0ADD"]);
}

#[test]
fn a_breakpoint_stops_a_call_even_at_its_first_instruction() {
    play_with("--break double", "Load lib.s\nCall double")
        .fails(0, &["stopped: breakpoint DOUBLE, at $0300"]);
}
