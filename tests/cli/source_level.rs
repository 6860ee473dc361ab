//! Breakpoints and profiles by line, for every kind of program.

use crate::report;
use crate::support::home::Home;

const GAME: &str = "@data/ld65/game.bin@300 @data/ld65/game.dbg";

#[test]
fn a_linked_program_stops_at_a_line_of_any_of_its_files() {
    let home = Home::new();
    for (place, pc) in
        [("game.s:12", 0x30A), ("ld65/PRINT.S:5", 0x314), ("macros.inc:5", 0x306), ("done", 0x320)]
    {
        let ran = home.k1(&format!("run {GAME} --run --break {place} --report report.json"), "");
        ran.fails(0, &["stopped: breakpoint"]);
        assert_eq!(report(&home)["pc"], pc, "{place}");
    }
    home.k1("run @data/ld65/sum.dbg @data/ld65/sum.bin@300 --start 300 --break sum.c:5", "")
        .fails(0, &["stopped: breakpoint sum.c:5, at $0303"]);
}

#[test]
fn a_breakpoint_that_cannot_fire_says_why() {
    let home = Home::new();
    home.k1(&format!("run {GAME} --run --break nope.s:1 --break game.s:99"), "")
        .fails(0, &["no code was built from a file called nope.s", "no instruction on that line"]);
}

#[test]
fn a_debug_file_of_another_program_is_refused() {
    let home = Home::new();
    for files in ["@data/ld65/sum.bin@300", "@data/ld65/game.bin@400", ""] {
        home.k1(&format!("run {files} @data/ld65/game.dbg"), "")
            .fails(2, &["game.dbg: does not describe the program in memory"]);
    }
    home.write("other.dbg", [0x44, 0x49, 0, 0, 0x4C, 1]);
    home.k1("run other.dbg", "").fails(2, &["other.dbg: is not a debug file from ld65"]);
}

#[test]
fn file_and_line_works_for_all_three_languages() {
    let home = Home::new();
    home.write("a.s", "; first\nmain: ldx #2\n@again: dex\n bne @again\n rts\n");
    home.write("a.asm", "; first\n\nMAIN LDX #$2\n.AGAIN DEX\n BNE .AGAIN\n RTS\n");
    home.write("a.bas", "10 PRINT \"ONE\"\n20 PRINT \"TWO\"\n30 END\n");
    home.k1("run a.s --run --break a.s:4", "").fails(0, &["breakpoint a.s:4, at $0303"]);
    home.k1("run a.asm --run --break a.asm:5", "").fails(0, &["breakpoint a.asm:5, at $0303"]);
    let ran = home.k1("run a.bas --run --break a.bas:2", "");
    assert!(ran.stdout.ends_with("ONE\n"), "{}", ran.stdout);
    ran.fails(0, &["stopped: breakpoint a.bas:2\n"]);
}

#[test]
fn the_profile_has_the_lines_of_every_file_and_of_basic() {
    let home = Home::new();
    home.k1(&format!("run {GAME} --run --profile profile.txt"), "").ok();
    let cycles_of = |line: &str| -> u64 {
        let profile = home.text("profile.txt");
        let row = profile.lines().find(|row| row.ends_with(line)).expect(&profile);
        row.split_whitespace().next().unwrap().parse().unwrap()
    };
    assert_eq!(cycles_of("game.s:11  @again: point message"), 2 * (2 + 3 + 2 + 3));
    assert_eq!(cycles_of("print.s:10  iny"), 4 * 2);

    home.write("a.bas", "10 FOR I=1 TO 50\n20 A=I*I/7\n30 NEXT I\n40 END\n");
    home.k1("run a.bas --run --profile profile.txt", "").ok();
    assert!(cycles_of("20 A=I*I/7") > 10 * cycles_of("10 FOR I=1 TO 50"));
}
