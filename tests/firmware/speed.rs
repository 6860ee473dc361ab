//! Cycles from the Return after `A` to the next prompt, with an instant display.
//! `cargo test --test firmware speed -- --nocapture` prints them.

use crate::board::{Board, EDITIONS};
use crate::source::{self, Line, program};

/// A third of what the 1.3 ROM takes for `large.asm`.
const MOST_CYCLES: u64 = 3_090_000;

fn large() -> Vec<Line> {
    source::from_columns(include_str!("../data/large.asm"))
}

fn assert_fast(title: &str, board: &mut Board, lines: &[Line]) {
    board.load(lines);
    board.type_keys("A");
    let start = board.cycles();
    let reply = board.command("");
    let cycles = board.cycles() - start;
    board.assert_assembled(lines, &reply).expect("the program is sound");

    let rate = lines.len() as u64 * 1_000_000 / cycles;
    println!(
        "{title}, {} edition: {} lines, {cycles} cycles, {rate} lines a second",
        board.edition,
        lines.len()
    );
    assert!(cycles <= MOST_CYCLES && rate >= 700, "{title} took {cycles} cycles");
}

#[test]
fn large_asm_assembles_to_large_hex_within_the_mark() {
    for layout in EDITIONS {
        let mut board = Board::new(layout);
        assert_fast("large.asm", &mut board, &large());

        let dump = include_str!("../data/large.hex").split_whitespace();
        let bytes = dump.filter(|word| !word.ends_with(':'));
        let code: Vec<_> = bytes.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
        assert_eq!(board.read(0x300, code.len()), code);
    }
}

#[test]
fn ram_that_does_not_start_as_zeros_slows_only_the_first_assembly() {
    for layout in EDITIONS {
        let mut board = Board::new(layout);
        board.write(layout.source, &vec![0x55; usize::from(layout.tables - layout.source)]);
        assert_fast("large.asm over junk", &mut board, &large());
        assert_fast("large.asm over junk, again", &mut board, &large());
    }
}

#[test]
fn a_full_table_of_numbered_globals_is_fast() {
    for layout in EDITIONS {
        let routine = |n: usize| {
            let [a, b, next] = [n * 37 % (n + 1), n * n / 300, (n + 1) % 256];
            format!("G{n} LDA G{a},X| CMP #${n:X}| INX| STA G{b}+1| TAY| JSR G{next}| CLC| RTS|")
        };
        let lines = program(&(0..256).map(routine).collect::<String>());
        assert_fast("256 globals", &mut Board::new(layout), &lines);
    }
}

#[test]
fn modules_full_of_locals_are_fast() {
    for layout in EDITIONS {
        let body: String = (0..32).map(|n| format!(".L{n} DEX| BNE .L{}|", n ^ 5)).collect();
        let lines = program(&(0..30).map(|n| format!("M{n} .M|{body}")).collect::<String>());
        assert_fast("32 locals a module", &mut Board::new(layout), &lines);
    }
}

#[test]
fn a_nearly_full_table_of_forward_references_is_fast() {
    for layout in EDITIONS {
        let module = |n: usize| {
            let callee = (n + 80) % 200;
            format!(
                "SUB{n} .M| LDX #$8|.LOOP LDA $200,X| BEQ .DONE| JSR SUB{callee}| DEX| BNE .LOOP\
             | CLC|.DONE RTS||"
            )
        };
        let lines = program(&(0..200).map(module).collect::<String>());
        assert_fast("80 open references", &mut Board::new(layout), &lines);
    }
}
