//! What the monitor's recorded cases leave out, and the block move that is run from it.

use k1::{Boot, CpuModel};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::board::{Board, ROM};
use crate::seeded::for_all;

#[test]
fn deposits_and_ranges_cross_pages() {
    for_all(40, (0x3E0..0x400_u16, vec(any::<u8>(), 1..36)), |layout, (first, bytes)| {
        let mut board = Board::in_monitor(layout);
        let typed: String = bytes.iter().map(|byte| format!(" {byte:X}")).collect();
        board.type_keys(&format!("{first:X}:{typed}\n"));
        assert_eq!(board.read(first, bytes.len()), bytes);

        let command = format!("{first:X}.{:X}\n", usize::from(first) + bytes.len() - 1);
        let mut expected = command.clone();
        for (address, byte) in (first..).zip(bytes) {
            if address == first || address % 8 == 0 {
                expected += &format!("\n{address:04X}:");
            }
            expected += &format!(" {byte:02X}");
        }
        assert_eq!(board.type_keys(&command), expected + "\n");
    });
}

#[test]
fn a_range_may_end_at_the_top_of_memory_with_the_vectors() {
    let output = Board::in_monitor(ROM).type_keys("FFFA.FFFF\n");
    assert_eq!(output, "FFFA.FFFF\n\nFFFA: 00 0F 00 FF 00 00\n");
}

#[test]
fn only_hex_digits_separators_and_commands_are_taken() {
    let mut board = Board::in_monitor(ROM);
    for key in (' '..='^').filter(|&key| key != 'R') {
        let refused = board.type_keys(&format!("{key}\n")).ends_with("\n\\\n");
        assert_eq!(refused, !(key <= '.' || key == ':' || key.is_ascii_hexdigit()), "{key}");
    }
}

#[test]
fn every_byte_prints_in_either_mode_on_either_processor_and_the_monitor_reads_on() {
    let all: String = (0..=u8::MAX).map(|byte| format!("{byte:02X}")).collect();
    for cpu in [CpuModel::Nmos, CpuModel::Cmos] {
        for cld_or_sed in [0xD8, 0xF8] {
            let mut settings = ROM.settings(Boot::Monitor);
            settings.cpu = cpu;
            let mut board = Board::with(settings);
            // LDX #0; next: TXA; JSR PRBYTE; INX; BNE next; JMP $FF1F
            let code = [0xA2, 0, 0x8A, 0x20, 0xDC, 0xFF, 0xE8, 0xD0, 0xF9, 0x4C, 0x1F, 0xFF];
            board.write(0x2FF, &[&[cld_or_sed], &code[..]].concat());
            assert!(board.type_keys("2FFR\n").ends_with(&format!("{all}\n")), "{cpu}");
            assert_eq!(board.type_keys("ABC.ABD\n"), "ABC.ABD\n\n0ABC: 00 00\n");
        }
    }
}

#[test]
fn a_program_finds_the_registers_as_under_the_original() {
    // PHP; STA $10; STX $11; STY $12; PLA; STA $13; JMP $FF1F
    let code = [0x08, 0x85, 0x10, 0x86, 0x11, 0x84, 0x12, 0x68, 0x85, 0x13, 0x4C, 0x1F, 0xFF];
    // The monitor shows the first byte, and neither a digit nor a letter may leave a flag behind.
    for cli_or_nop in [0x58, 0xEA] {
        for (line, place_of_r) in [("2FFR", 3), ("300.30F 02FF R", 13), ("2FF\nR", 0)] {
            let mut board = Board::in_monitor(ROM);
            board.write(0x2FF, &[&[cli_or_nop], &code[..]].concat());
            board.type_keys(&format!("{line}\n"));
            let zero_and_carry = 0b0011_0011;
            assert_eq!(board.read(0x10, 4), [0xD2, 0, place_of_r, zero_and_carry], "{line}");
        }
    }
}

#[test]
fn items_of_every_kind_share_a_line() {
    let mut board = Board::in_monitor(ROM);
    let output = board.type_keys("300.301 310,311:1 2.313 320\n300.302:7\n300\n");
    let rows: Vec<_> = output.lines().filter(|row| row.starts_with('0')).collect();
    let first_line = ["0300: 00 00", "0310: 00", "0311: 00 02 00", "0320: 00"];
    assert_eq!(rows, [&first_line[..], &["0300: 00 00 00", "0300: 07"]].concat());
}

#[test]
fn it_writes_only_its_line_its_zero_page_and_the_stack() {
    let mut board = Board::in_monitor(ROM);
    board.write(0, &[0xA5; 0x100]);
    board.write(0x280, &[0xA5; 0x80]);
    board.type_keys(&format!("300:1 2\n300.31F\nZ\n__{}\x1bFF1AR\n", "0".repeat(200)));
    let untouched = [board.read(0, 0x24), board.read(0x2C, 0xD4), board.read(0x280, 0x80)].concat();
    assert!(untouched.iter().all(|&byte| byte == 0xA5));
}

#[test]
fn the_block_move_copies_exactly_its_size_and_returns_to_the_monitor() {
    let size = prop_oneof![0..3_u16, 0xFF..0x102_u16, 0..0x400_u16];
    for_all(40, (0x400..0x500_u16, 0xA00..0xB00_u16, size), |layout, (from, to, size)| {
        let block: Vec<u8> = (1..=251).cycle().take(0x401).collect();
        let mut board = Board::in_monitor(layout);
        board.write(from, &block);
        board.write(0x50, [from, to, size].map(u16::to_le_bytes).as_flattened());
        let output = board.type_keys(&format!("{:X}R\n2FF\n", layout.origin + 0x238));
        assert!(output.ends_with("\n02FF: 00\n"), "{output}");
        let expected = [&[0], &block[..size.into()], &[0]].concat();
        assert_eq!(board.read(to - 1, expected.len()), expected);
    });
}
