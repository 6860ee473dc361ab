//! The editor, held against a plain list of lines.

use k1::Edition;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::board::{Board, LAYOUTS, ROM};
use crate::opcodes::mnemonics;
use crate::seeded::for_each_edition;
use crate::source::{self, Line, program};

#[derive(Clone, Debug)]
enum Edit {
    New(Vec<Line>),
    Append(Vec<Line>),
    Insert(usize, Vec<Line>),
    Replace(usize, Vec<Line>),
    Delete(usize, Option<usize>),
}

/// Any line that the editor takes, whether or not it would assemble.
fn line(edition: Edition) -> impl Strategy<Value = Line> {
    let operations: Vec<_> = mnemonics(edition).chain([".=", ".M", ".B", ".W", ".S"]).collect();
    let fields = ("([.A-Z0-9][A-Z0-9]{0,5})?", select(operations), "[!-_]{0,15}", "([ -_]{1,10})?");
    prop_oneof![
        1 => Just(Line::Blank),
        1 => "[ -_]{0,28}".prop_map(Line::Remark),
        6 => fields.prop_map(|(label, operation, argument, comment)| {
            Line::Statement { label, operation: operation.into(), argument, comment }
        }),
    ]
}

fn edit(edition: Edition) -> impl Strategy<Value = Edit> {
    let lines = || vec(line(edition), 0..12);
    let number = || 0..48_usize;
    prop_oneof![
        1 => lines().prop_map(Edit::New),
        5 => lines().prop_map(Edit::Append),
        6 => (number(), lines()).prop_map(|(at, lines)| Edit::Insert(at, lines)),
        4 => (number(), lines()).prop_map(|(at, lines)| Edit::Replace(at, lines)),
        4 => (number(), proptest::option::of(number())).prop_map(|(a, b)| Edit::Delete(a, b)),
    ]
}

/// Makes an edit on the board and in the list.
fn apply(edit: Edit, board: &mut Board, lines: &mut Vec<Line>) {
    let end = lines.len();
    let (command, replaced, typed) = match edit {
        Edit::New(typed) => ("N".into(), Some(0..end), Some(typed)),
        Edit::Append(typed) => ("I".into(), Some(end..end), Some(typed)),
        Edit::Insert(at, typed) => {
            (format!("I {at:X}"), Some(at.min(end)..at.min(end)), Some(typed))
        }
        Edit::Replace(at, typed) => {
            (format!("E {at:X}"), (at < end).then_some(at..at + 1), Some(typed))
        }
        Edit::Delete(at, None) => (format!("X {at:03X}"), (at < end).then_some(at..at + 1), None),
        Edit::Delete(first, Some(last)) => {
            let range = (first < end && first <= last).then_some(first..end.min(last + 1));
            (format!("X {first:X} {last:X}"), range, None)
        }
    };
    match (replaced, typed) {
        (None, _) => assert_eq!(board.command(&command), ["ERR: SYN"]),
        (Some(range), None) => {
            assert!(board.command(&command).is_empty());
            lines.drain(range);
        }
        (Some(range), Some(typed)) => {
            let keys: String = typed.iter().map(Line::keys).collect();
            let echo = board.type_keys(&format!("{command}\n{keys}\x1b"));
            assert!(echo.ends_with(&format!("\n{:03X}\n?", range.start + typed.len())), "{echo}");
            lines.splice(range, typed);
        }
    }
}

#[test]
fn random_edits_leave_what_they_leave_in_a_list() {
    let edits = |edition| (any::<u8>(), vec(edit(edition), 1..24));
    for_each_edition(200, edits, |layout, (misalignment, edits)| {
        let mut board = Board::new(layout);
        board.move_source(layout.source + u16::from(misalignment));
        let mut lines = Vec::new();
        for edit in edits {
            apply(edit, &mut board, &mut lines);
            board.assert_source_is(&lines);
        }
        assert_eq!(board.listing(), source::listing(&lines));
        let first = usize::from(board.source_start());
        let last = first + source::tokens(&lines, layout.edition).len() - 1;
        assert_eq!(board.command("M"), [format!("{first:04X}-{last:04X}")]);
    });
}

#[test]
fn a_key_that_does_not_belong_is_neither_stored_nor_shown() {
    let mut board = Board::new(ROM);
    let echo = board.type_keys("N\n$A.B-CDEFG LDAX #\x07$1 0123456789AB\n\x1b");
    assert_eq!(echo, "N\n000 ABCDEF LDA #$1           0123456789\n001\n?");
    board.assert_source_is(&program("ABCDEF LDA #$1 0123456789"));
}

#[test]
fn the_space_after_a_semicolon_is_optional() {
    let mut board = Board::new(ROM);
    board.type_keys("N\n;ONE\n; TWO\n;\tTHREE\n;  FOUR\n;\n;OOPS\x08 NOP\n\x1b");
    board.assert_source_is(&program("; ONE|; TWO|; THREE|;  FOUR|; | NOP"));
}

#[test]
fn a_line_is_blank_or_has_a_real_operation() {
    let mut board = Board::new(ROM);
    for keys in [" LD", " .", " .X", " .BB", " ???", "  $12", "   TEXT", "L  ", " ; NO", " SEV"] {
        let echo = board.type_keys(&format!("N\n{keys}\n"));
        assert!(echo.ends_with("\nERR: MNE\n?"), "{echo}");
        board.assert_source_is(&[]);
    }
    board.type_keys("N\n \n   \n\x1b");
    board.assert_source_is(&[Line::Blank, Line::Blank]);
}

#[test]
fn the_source_may_grow_up_to_the_tables_and_no_further() {
    for layout in LAYOUTS {
        let mut board = Board::new(layout);
        board.move_source(layout.tables - 9);
        let echo = board.type_keys("N\n NOP\n RTS\n NOP\n");
        assert!(echo.ends_with("\nERR: OVF\n?"), "{echo}");
        let echo = board.type_keys("I 0\n\n\n");
        assert!(echo.ends_with("000\n001\nERR: OVF\n?"), "{echo}");
        board.assert_source_is(&program("| NOP| RTS"));
    }
}

#[test]
fn symbols_that_the_source_grows_over_are_forgotten() {
    let mut board = Board::new(ROM);
    board.move_source(ROM.tables - 20);
    board.type_keys("N\nK .= $12\n\x1bA\nI\n NOP\n\x1b");
    assert_eq!(board.command("V K"), ["0012"]);
    board.type_keys("I\nK NOP\n\x1b");
    assert_eq!(board.command("V K"), ["ERR: SYM"]);
}

#[test]
fn line_numbers_go_on_past_fff() {
    let mut lines = vec![Line::Blank; 0x1001];
    let mut board = Board::new(ROM);
    board.load(&lines);
    apply(Edit::Insert(0x1000, program(" RTS")), &mut board, &mut lines);
    apply(Edit::Insert(0, program(" NOP")), &mut board, &mut lines);
    apply(Edit::Delete(1, None), &mut board, &mut lines);
    board.assert_source_is(&lines);
    assert_eq!(board.command("L FFF"), ["FFF", "1000        RTS", "1001"]);
}
