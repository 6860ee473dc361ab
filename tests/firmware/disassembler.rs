//! `D`, held against the opcode chart and against the assembler.

use k1::Edition;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::board::{Board, LAYOUTS, ROM};
use crate::opcodes::{decode, instructions};
use crate::seeded::for_each_edition;
use crate::source::statement;

/// The row for the instruction at the start of `bytes`.
fn expected_row(address: u16, bytes: [u8; 3], edition: Edition) -> String {
    let (mnemonic, form) =
        decode(bytes[0], edition).map_or(("???", ""), |it| (it.mnemonic, it.form));
    let size = 1 + usize::from(!form.is_empty()) + usize::from(form.contains('w'));
    let hex: String = bytes[..size].iter().map(|byte| format!("{byte:02X} ")).collect();
    let target = (address + 2).wrapping_add_signed(bytes[1].cast_signed().into());
    let operand = form
        .replace('b', &format!("${:02X}", bytes[1]))
        .replace('w', &format!("${:02X}{:02X}", bytes[2], bytes[1]))
        .replace('r', &format!("${target:04X}"));
    format!("{address:04X}   {hex:12}{mnemonic}   {operand}").trim_end().to_owned()
}

#[test]
fn all_256_opcodes_read_as_the_chart_says() {
    for (layout, operand) in LAYOUTS.into_iter().zip([[0x12, 0x00], [0xC5, 0x9A]].repeat(2)) {
        let mut board = Board::new(layout);
        for opcode in 0..=u8::MAX {
            let bytes = [opcode, operand[0], operand[1]];
            // INC is among the first mnemonics tried, which keeps the other nineteen rows quick.
            board.write(0x3FE, &[&bytes[..], &[0xFE; 64]].concat());
            let rows = board.command("D $3FE");
            assert_eq!((rows.len(), &rows[0]), (20, &expected_row(0x3FE, bytes, layout.edition)));
        }
    }
}

#[test]
fn what_was_assembled_disassembles_to_the_same_text() {
    let instruction = |edition| (select(instructions(edition)), any::<u8>(), 0x100..=u16::MAX);
    for_each_edition(
        40,
        |edition| vec(instruction(edition), 40),
        |layout, instructions| {
            let text: Vec<_> = instructions
                .into_iter()
                .map(|(instruction, byte, word)| {
                    let argument = (instruction.form)
                        .replace('b', &format!("${byte:02X}"))
                        .replace('w', &format!("${word:04X}"))
                        .replace('r', &format!("${:04X}", 0x2FA + u16::from(byte / 2)));
                    (instruction.mnemonic, argument)
                })
                .collect();
            let lines: Vec<_> =
                text.iter().map(|(name, argument)| statement("", name, argument)).collect();

            let mut board = Board::new(layout);
            assert!(board.assemble_as_reference(&lines).is_ok());
            let rows = [board.command("D $300"), board.command("D")].concat();
            let shown: Vec<_> =
                rows.iter().map(|row| (&row[19..22], row[22..].trim().into())).collect();
            assert_eq!(shown, text);
        },
    );
}

#[test]
fn the_first_d_starts_at_the_code_page() {
    assert_eq!(Board::new(ROM).command("D")[0], "0300   00          BRK");
}
