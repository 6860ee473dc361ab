//! Typing, deleting and listing lines.

use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::board::{Board, HIMEM};
use crate::random::{self, for_all};
use crate::syntax::Line;

#[derive(Clone, Debug)]
enum Edit {
    Store(Line),
    Delete(i32),
    DeleteRange(i32, i32),
    Himem(u16),
}

fn edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        10 => random::line().prop_map(Edit::Store),
        2 => (0..12).prop_map(Edit::Delete),
        1 => (0..300, 0..300).prop_map(|(first, last)| Edit::DeleteRange(first, last)),
        1 => (0x806..0x1200_u16).prop_map(Edit::Himem),
    ]
}

#[test]
fn edits_keep_the_lines_in_order_and_change_nothing_when_memory_is_full() {
    const VARIABLES_END: usize = 0x806;
    for_all(100, vec(edit(), 1..40), |edits| {
        let mut board = Board::holding("A=1234");
        let (mut lines, mut himem) = (BTreeMap::<i32, Vec<u8>>::new(), 0x1000);
        for edit in edits {
            let (mut new_lines, mut new_himem) = (lines.clone(), himem);
            let typed = match edit {
                Edit::Store(line) => {
                    new_lines.insert(line.number, line.spelling().bytes);
                    line.spelling().text
                }
                Edit::Delete(number) => {
                    new_lines.remove(&number);
                    number.to_string()
                }
                Edit::DeleteRange(first, last) => {
                    new_lines.retain(|number, _| !(first..=last).contains(number));
                    format!("DEL {first},{last}")
                }
                Edit::Himem(address) => {
                    new_himem = address;
                    format!("HIMEM={address}")
                }
            };
            let size: usize = new_lines.values().map(Vec::len).sum();
            let fits = VARIABLES_END + size <= usize::from(new_himem);
            assert_eq!(board.reply(&typed), if fits { "" } else { "*** MEM FULL ERR" }, "{typed}");
            if fits {
                (lines, himem) = (new_lines, new_himem);
            }
            assert_eq!(board.word(HIMEM), himem);
            assert_eq!(board.program(), lines.values().flatten().copied().collect::<Vec<_>>());
        }
        assert_eq!(board.reply("PRINT A"), "1234");
    });
}

#[test]
fn what_is_listed_can_be_typed_again() {
    for_all(500, random::line(), |line| {
        let mut board = Board::holding(&line.spelling().text);
        let stored = board.program();
        // The random strings hold no blanks, so all of them are LIST's own.
        let listed = board.reply("LIST").replace([' ', '\n'], "");
        assert_eq!(Board::holding(&listed).program(), stored, "{listed}");
    });
}

/// With no line number at the start of a line, and no POKE, CALL, GOTO, RUN, DEL or SCR.
fn harmless_keys() -> impl Strategy<Value = String> {
    const PIECES: &str = "PRINT IF THEN DIM LET FOR TO NEXT INPUT GOSUB RETURN END REM TAB LIST CLR \
        OFF LOMEM= HIMEM= LEN( ABS( RND( NOT MOD A B1 A$ A$( A( ( ((((((( ) = , ; : \" + - * / < # \
        0 1 255 3000 32767 99999 \x04 \x07 \t";
    let pieces: Vec<&str> = PIECES.split(' ').collect();
    let start = select(&["PRINT", "DIM", "A", "A$", "IF", "LIST", "HIMEM=", "LOMEM=", "TAB", "?"]);
    let line = (start, vec(select(pieces), 0..7), select(&["\n", "\n", "\n", "\x1B", "_\n"]));
    let line = line.prop_map(|(start, rest, end)| format!("{start}{}{end}", rest.concat()));
    vec(line, 40).prop_map(|lines| lines.concat())
}

#[test]
fn no_keys_hang_it_or_damage_the_program() {
    for_all(200, harmless_keys(), |keys| {
        let mut board = Board::holding("10 DIM A$(5):A$=\"WHOLE\"\n20 PRINT A$:END");
        let stored = board.program();
        board.type_keys(&keys);
        assert_eq!(board.program(), stored);
        board.type_keys("LOMEM=768\nHIMEM=4096\n");
        assert_eq!(board.reply("RUN"), "WHOLE");
    });
}

#[test]
fn any_line_is_refused_or_stored_whole() {
    for_all(300, harmless_keys(), |keys| {
        let mut board = Board::holding("HIMEM=16384");
        for line in keys.split(['\n', '\x1B']).filter(|line| !line.ends_with('_')) {
            let before = board.program();
            let is_refused = !board.reply(&format!("7 {line}")).is_empty();
            let after = board.program();
            let is_whole = after.is_empty() || usize::from(after[0]) == after.len();
            assert!(if is_refused { after == before } else { is_whole }, "{line}");
        }
    });
}
