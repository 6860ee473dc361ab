//! `examples/selftest.asm`: what it covers, and that it notices a fault.

use std::collections::BTreeSet;

use k1::Edition;

use crate::board::{Board, LAYOUTS, RAM};
use crate::opcodes::{decode, instructions};
use crate::source::{self, Line};

fn self_test() -> Vec<Line> {
    source::from_columns(include_str!("../../examples/selftest.asm"))
}

fn value_of(name: &str, board: &mut Board) -> u16 {
    u16::from_str_radix(&board.command(&format!("V {name}"))[0], 16).expect("a value")
}

#[test]
fn it_holds_every_opcode_and_passes() {
    for layout in LAYOUTS {
        let mut board = Board::new(layout);
        board.load(&self_test());
        board.command("A");
        assert_eq!(board.command("R MAIN"), ["PASSED"]);

        // The BRK stands apart, as the last instruction, since its length is a setting.
        let brk = value_of("GAP+5", &mut board);
        let mut opcodes = BTreeSet::from([board.read(brk, 1)[0]]);
        let (mut address, end) = (0x300, value_of("VALUES", &mut board));
        while address < end {
            let instruction = decode(board.read(address, 1)[0], Edition::Nmos).unwrap();
            opcodes.insert(instruction.opcode);
            address += instruction.size();
        }
        assert_eq!(opcodes.len(), instructions(Edition::Nmos).len());
    }
}

#[test]
fn any_spoiled_byte_of_the_samples_is_reported() {
    let mut board = Board::new(RAM);
    board.load(&self_test());
    board.command("A");
    for address in 0x300..value_of("GOOD", &mut board) {
        let right = board.read(address, 1)[0];
        board.write(address, &[right ^ 0x10]);
        let report = format!("{address:04X} {:02X} NOT {right:02X}", right ^ 0x10);
        assert_eq!(board.command("R MAIN"), [&report, "FAILED"]);
        board.write(address, &[right]);
    }
}

#[test]
fn a_spoiled_byte_of_krusader_is_reported() {
    let mut board = Board::new(RAM);
    let image = board.read(RAM.origin, 3840);
    let php_clc_plp = image.windows(3).position(|it| it == [0x08, 0x18, 0x28]).unwrap();
    board.write(RAM.origin + php_clc_plp as u16, &[0x09]);
    board.load(&self_test());
    board.command("A");
    assert_eq!(board.command("R MAIN"), ["0306 09 NOT 08", "FAILED"]);
}
