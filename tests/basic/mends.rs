//! Where the original goes wrong, and this BASIC does not.

use crate::board::{Board, run};

#[test]
fn numbers_far_apart_compare() {
    assert_eq!(Board::new().reply("PRINT 32767>-32767;-20000<20000;20000=-20000"), "110");
    assert_eq!(run("10 FOR I=-30000 TO 30000 STEP 25000:PRINT I;:NEXT I:END"), "-30000-500020000");
}

#[test]
fn a_loop_may_end_at_either_end_of_the_range() {
    assert_eq!(run("10 FOR I=32766 TO 32767:N=N+1:NEXT I:PRINT N,I:END"), "2       32767");
    assert_eq!(run("10 FOR I=-32766 TO -32767 STEP -1:NEXT I:PRINT I:END"), "-32767");
}

#[test]
fn no_result_is_minus_32768() {
    for sum in ["-32767-1", "-1+-32767", "-16384*2"] {
        assert_eq!(Board::new().reply(&format!("A={sum}")), "*** >32767 ERR");
    }
}

#[test]
fn the_useless_words_are_refused() {
    for statement in ["A=2^3", "A=USR(1)", "A=HIMEM", "COLOR=1", "PLOT 1,2", "HLIN 1,2 AT 3"] {
        assert_eq!(Board::new().reply(&format!("10 {statement}")), "*** SYNTAX ERR");
    }
}

#[test]
fn their_tokens_in_a_dump_stop_the_program() {
    // PLOT for PRINT, USR for PEEK, and ^ for +.
    for (address, token) in [(0xFF8, 0x67), (0xFF9, 0x32), (0xFFD, 0x20)] {
        let mut board = Board::holding("10 PRINT PEEK(A)+B");
        board.write(address, &[token]);
        assert!(board.reply("RUN").ends_with("*** SYNTAX ERR\nSTOPPED AT 10"), "{token:02X}");
    }
}

#[test]
fn new_elements_are_zero() {
    let mut board = Board::new();
    board.write(0x800, &[0x55; 0x400]);
    board.type_keys("DIM A(300)\nA(3)=1\nDIM A(2)\nDIM A(400)\n");
    assert_eq!(board.reply("PRINT A(1);A(3);A(300);A(400)"), "0000");
}

#[test]
fn a_size_may_name_a_new_variable() {
    assert_eq!(run("10 DIM A(N+2),B$(M+2):A(2)=1:B$=\"OK\":PRINT B$:END"), "OK");
}

#[test]
fn a_skipped_statement_creates_nothing() {
    assert_eq!(run("10 A=1:IF 0 THEN B=C:DIM A(2):PRINT PEEK(204):END"), "8");
}

#[test]
fn a_string_may_be_copied_onto_its_own_later_part() {
    assert_eq!(run("10 DIM A$(9):A$=\"ABCD\":A$(2)=A$:PRINT A$:END"), "AABCD");
}

#[test]
fn a_string_holds_255_characters() {
    let listing = "10 DIM A$(255),B$(255):FOR I=1 TO 254:A$(I)=\"X\":NEXT I:A$(255)=\"Y\"
        20 B$=A$:PRINT LEN(B$);B$(254);(A$=B$):B$(2)=A$";
    assert_eq!(run(listing), "255XY1\n*** STR OVFL ERR\nSTOPPED AT 20");
}

#[test]
fn a_string_is_cut_only_by_a_dim_that_succeeds() {
    let mut board = Board::holding("DIM A$(5)\nA$=\"ABCDE\"\nDIM A$(3)\nB=1");
    assert_eq!(board.reply("DIM A$(1)"), "*** DIM ERR");
    assert_eq!(board.reply("PRINT A$"), "ABC");
}

#[test]
fn himem_goes_down_too_but_only_where_the_program_is_safe() {
    let mut board = Board::holding("10 PRINT PEEK(77):END\nHIMEM=3072");
    for unsafe_place in ["2050", "0", "-28672", "-1"] {
        assert_eq!(board.reply(&format!("HIMEM={unsafe_place}")), "*** MEM FULL ERR");
    }
    assert_eq!(board.reply("RUN"), "12");
}

#[test]
fn lomem_stays_clear_of_basics_own_memory() {
    let mut board = Board::holding("LOMEM=640");
    assert_eq!(board.reply("LOMEM=639"), "*** RANGE ERR");
}

#[test]
fn off_ends_auto() {
    assert!(Board::new().type_keys("AUTO 10\n\x1BOFF\n").ends_with("OFF\n\n>"));
}

#[test]
fn a_replacement_that_does_not_fit_leaves_the_old_line() {
    let mut board = Board::holding("LOMEM=4086\n10 A=1");
    assert_eq!(board.reply("10 A=1+2"), "*** MEM FULL ERR");
    assert_eq!(board.reply("LIST"), "   10 A=1");
}

#[test]
fn an_expression_that_is_too_deep_says_so() {
    let nested = |opening: &str, depth| format!("{}1{}", opening.repeat(depth), ")".repeat(depth));
    assert_eq!(Board::new().reply(&format!("A={}", nested("(", 40))), "*** TOO LONG ERR");
    let stopped = run(&format!("10 A={}", nested("AORA=A+A*(", 9)));
    assert_eq!(stopped, "*** TOO LONG ERR\nSTOPPED AT 10");
}

#[test]
fn a_call_may_spoil_every_register() {
    let mut board = Board::holding("10 CALL 768:PRINT 9+9:END");
    // LDX #$55, TXA, TAY, SED, RTS
    board.write(0x300, &[0xA2, 0x55, 0x8A, 0xA8, 0xF8, 0x60]);
    assert_eq!(board.reply("RUN"), "18");
}

#[test]
fn if_does_not_smuggle_a_program_statement_to_the_prompt() {
    for statement in ["GOSUB 10", "INPUT A", "FOR I=1 TO 2"] {
        let reply = Board::holding("10 RETURN").reply(&format!("IF 1 THEN {statement}"));
        assert_eq!(reply, "*** SYNTAX ERR");
    }
}

#[test]
fn a_backward_range_is_empty() {
    let mut board = Board::holding("10 END\n40 END\nDEL 40,10");
    assert_eq!(board.reply("LIST"), "   10 END\n   40 END");
}

#[test]
fn entering_an_open_loop_again_takes_no_level_and_keeps_the_loops_since() {
    assert_eq!(run("10 FOR I=1 TO 2:N=N+1:IF N<20 THEN 10:PRINT PEEK(251):END"), "1");
    let listing = "10 FOR I=1 TO 9:FOR J=1 TO 2:FOR I=5 TO 6:PRINT J;I;:NEXT I,J:END";
    assert_eq!(run(listing), "15162526");
}

#[test]
fn open_loops_and_calls_follow_their_lines_through_an_edit() {
    let listing = "10 FOR I=1 TO 2:GOSUB 30:NEXT I:END\n30 PRINT 1/0\n40 RETURN";
    let mut board = Board::holding(listing);
    board.type_keys("RUN\n30 PRINT \"MENDED\";I\nHIMEM=5000\n5 REM\n");
    assert_eq!(board.reply("GOTO 30"), "MENDED1\nMENDED2");

    let mut board = Board::holding(listing);
    board.type_keys("RUN\n10 REM NO LOOP NOW\n");
    assert_eq!(board.reply("GOTO 40"), "*** BAD BRANCH ERR\nSTOPPED AT 40");
}
