//! Tokenised source that the editor did not make: over-long lines, and junk.

use proptest::collection::vec;
use proptest::prelude::*;

use crate::board::{Board, EDITIONS, ROM};
use crate::seeded::for_all;
use crate::source::{self, program};

#[test]
fn comments_of_any_length_list_assemble_and_edit() {
    for layout in EDITIONS {
        let mut board = Board::new(layout);
        for length in (245..=260).chain([11, 40, 600]) {
            let text = "X".repeat(length);
            let mut lines = program(&format!("; {text}|L LDA #$1 {text}| JMP L"));
            assert!(board.assemble_as_reference(&lines).is_ok());
            assert_eq!(board.listing(), source::listing(&lines));
            board.command("X 1");
            lines.remove(1);
            board.assert_source_is(&lines);
        }
    }
}

#[test]
fn an_ill_formed_line_is_an_error() {
    let long_string = [b"\x01\x54'".as_slice(), &[b'A'; 300], b"'"].concat();
    let lines: [(&[u8], &str); 9] = [
        (&[b'A'; 300], "SYN"),
        (b"A_B\x01\x16", "SYN"),
        (b"ALONE", "SYN"),
        (b"\x02X", "SYN"),
        (&long_string, "SYN"),
        (b"\x01", "MNE"),
        (b"\x01\x39", "MNE"),
        (b"\x01\xFF", "MNE"),
        (b"\x01\x2E$12 ", "ADD"),
    ];
    let mut board = Board::new(ROM);
    for (line, code) in lines {
        board.write(ROM.source, &[line, &[0, 0]].concat());
        assert_eq!(board.command("A")[1], format!("ERR: {code}"), "{line:02X?}");
    }
}

#[test]
fn junk_lists_and_assembles_without_harm() {
    let byte = prop_oneof![4 => 1..=0x5F_u8, 1 => Just(1), 1 => 1..=u8::MAX];
    let line =
        (vec(byte, 1..12), any::<bool>(), prop_oneof![4 => 1..=0x58_u8, 1 => 0x7B..=0xAF_u8])
            .prop_map(|(junk, statement, token)| {
                [if statement { vec![1, token] } else { vec![] }, junk, vec![0]].concat()
            });
    for_all(600, vec(line, 1..8), |layout, lines| {
        let tokens = [lines.concat(), vec![0]].concat();
        let mut board = Board::new(layout);
        board.write(layout.source, &tokens);
        assert_eq!(board.listing().len(), lines.len());
        board.command("A");
        assert_eq!(board.read(layout.source, tokens.len()), tokens);
    });
}
