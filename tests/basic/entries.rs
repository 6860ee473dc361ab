//! What other people's programs count on: the entries, and the memory that is theirs.

use proptest::collection::vec;
use proptest::prelude::*;

use crate::board::{Board, HIMEM, LOMEM, PROGRAM, VARIABLES_END};
use crate::random::for_all;

const EVERYTHING: &str = "\
10 DIM A$(9),B(3):A$=\"ABC\":A$(2)=A$
20 FOR I=1 TO 3:GOSUB 50:NEXT I
30 INPUT C,A$(5):PRINT A$,B(3)*C/7;RND(1)
40 END
50 B(I)=I*I:IF A$#\"\" THEN RETURN";
const ANSWERS: &str = "-70\nZ\n";
const RESULT: &str = "?-70\n?Z\nAABCZ   -900\n\n>";

/// A board on which BASIC has never run, as a dump leaves it. The stack pointer is junk too.
fn loaded_over(junk: &[u8], entry: u16) -> Board {
    let program = Board::holding(EVERYTHING).program();
    let start = 0x1000 - program.len() as u16;
    let mut board = Board::in_monitor();
    board.write(0x4A, &junk[0x4A..0x100]);
    board.write(0x800, &junk.repeat(8));
    board.write(start, &program);
    for (pointer, value) in [(LOMEM, 0x800), (HIMEM, 0x1000), (PROGRAM, start)] {
        board.write(pointer, &value.to_le_bytes());
    }
    let [low, high] = entry.to_le_bytes();
    // LDX #junk, TXS, SED, JMP entry
    board.write(0x300, &[0xA2, junk[0], 0x9A, 0xF8, 0x4C, low, high]);
    board
}

fn junk() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![vec(any::<u8>(), 256), any::<u8>().prop_map(|byte| vec![byte; 256])]
}

#[test]
fn the_warm_start_needs_no_cold_start() {
    for_all(200, junk(), |junk| {
        let mut board = loaded_over(&junk, 0xE2B3);
        board.write(VARIABLES_END, &[0x00, 0x08]);
        assert!(board.type_keys("300R\n").ends_with("A2\n>"));
        assert_eq!(board.reply("LIST 40"), "   40 END");
        assert_eq!(board.reply("GOTO 50"), "*** RANGE ERR\nSTOPPED AT 50");
        assert_eq!(board.type_keys(&format!("RUN\n{ANSWERS}")), format!("RUN\n{RESULT}"));
    });
}

#[test]
fn the_run_entry_needs_none_either_and_prints_nothing_first() {
    for_all(200, junk(), |junk| {
        let output = loaded_over(&junk, 0xEFEC).type_keys(&format!("300R\n{ANSWERS}"));
        assert_eq!(output, format!("300R\n\n0300: A2{RESULT}"));
    });
}

#[test]
fn the_cold_start_trusts_nothing() {
    for_all(100, (junk(), prop_oneof![Just(0xE000), Just(0xE2B0)]), |(junk, entry)| {
        let mut board = loaded_over(&junk, entry);
        board.write(LOMEM, &junk[..4]);
        board.type_keys("300R\n");
        let pointers = [LOMEM, VARIABLES_END, PROGRAM, HIMEM].map(|at| board.word(at));
        assert_eq!(pointers, [0x800, 0x800, 0x1000, 0x1000]);
        assert_eq!(board.reply("PRINT A+1"), "1");
    });
}

#[test]
fn its_first_three_bytes_are_those_that_programs_recognise() {
    assert_eq!(Board::new().read(0xE000, 3), [0x4C, 0xB0, 0xE2]);
}

#[test]
fn machine_code_reads_a_key_and_prints_it_through_basic() {
    let mut board = Board::in_monitor();
    // LDX #1; LDY #2; JSR $E003; JSR $E3C9; STA $10; STX $11; STY $12; JMP $FF1F
    board.type_keys("300:A2 1 A0 2 20 3 E0 20 C9 E3 85 10 86 11 84 12 4C 1F FF\n");
    assert_eq!(board.type_keys("300R\nK"), "300R\n\n0300: A2K\n");
    assert_eq!(board.read(0x10, 3), [b'K' | 0x80, 1, 2]);
}

#[test]
fn the_memory_that_programs_and_krusader_count_on_is_left_alone() {
    let mut board = Board::holding(EVERYTHING);
    let gap = (0x840, board.word(PROGRAM) - 1);
    let spans = [
        (0, 0x23),
        (0x25, 0x49),
        (0xE0, 0xFA),
        (0xFC, 0xFF),
        (0x280, 0x7FF),
        gap,
        (0x1000, 0x7FFF),
    ];
    let filling = |(first, last): (u16, u16)| vec![0xA5; usize::from(last - first) + 1];
    for span in spans {
        board.write(span.0, &filling(span));
    }
    assert!(board.type_keys(&format!("LIST\n40 END\nRUN\nX\n{ANSWERS}")).ends_with(RESULT));
    for span in spans {
        assert!(board.read(span.0, filling(span).len()) == filling(span), "in {span:04X?}");
    }
}

#[test]
fn the_branch_that_stops_a_program_is_where_programs_poke_it_away() {
    const BIT_KBDCR_BMI: [u8; 4] = [0x2C, 0x11, 0xD0, 0x30];
    assert_eq!(Board::new().read(0xE872 - 3, 4), BIT_KBDCR_BMI);
}

#[test]
fn a_program_may_forget_its_variables_by_setting_the_pointer() {
    let mut board = Board::holding("10 A=5:B=6:POKE 204,0:B=7:PRINT A;B:END");
    assert_eq!(board.reply("RUN"), "07");
}

#[test]
fn a_last_line_that_has_lost_its_end_is_still_listed() {
    let mut board = Board::holding("10 RETURN");
    board.write(0xFFF, &[0xFF]);
    assert_eq!(board.reply("LIST"), "   10 RETURN");
}
