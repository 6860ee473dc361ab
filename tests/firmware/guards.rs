//! Where code and symbols may go, to the byte, and that a refusal harms nothing.

use crate::board::{Board, EDITIONS, LAYOUTS, RAM};
use crate::source::{self, Line, program};

/// Assembles three bytes at `address`. True if that worked, false if it was refused.
fn three_bytes_fit(board: &mut Board, address: u16) -> bool {
    let lines = three_bytes_at(address);
    board.load(&lines);
    let reply = board.command("A");
    board.assert_source_is(&lines);
    if reply.ends_with(&["ERR: OVF".into(), "001        JMP $ABCD".into()]) {
        return false;
    }
    board.assert_assembled(&lines, &reply).is_ok()
}

fn three_bytes_at(address: u16) -> Vec<Line> {
    program(&format!("M .M ${address:04X}| JMP $ABCD"))
}

#[test]
fn code_goes_to_free_ram_and_nowhere_else() {
    for layout in LAYOUTS {
        let source_end =
            layout.source + source::tokens(&three_bytes_at(0), layout.edition).len() as u16;
        let free = [0x0000..0x00D0, 0x0200..layout.source, source_end..layout.tables - 0x100];
        let edges = free.iter().flat_map(|range| [range.start, range.end]);
        let addresses = (edges.chain((0..=0xFF).map(|page| page << 8)))
            .flat_map(|edge| (-3..=1).map(move |step| edge.wrapping_add_signed(step)));

        let mut board = Board::new(layout);
        let firmware = board.read(layout.origin, 3840);
        for address in addresses {
            let is_free = free.iter().any(|it| it.start <= address && address <= it.end - 3);
            assert_eq!(three_bytes_fit(&mut board, address), is_free, "at {address:04X}");
        }
        assert_eq!(board.read(layout.origin, 3840), firmware);
    }
}

#[test]
fn code_may_share_a_page_with_either_end_of_the_source() {
    for layout in EDITIONS {
        let mut board = Board::new(layout);
        board.move_source(0x3080);
        let end = 0x3080 + source::tokens(&three_bytes_at(0), layout.edition).len() as u16;
        for address in 0x3070..0x30A0 {
            assert_eq!(three_bytes_fit(&mut board, address), address <= 0x307D || address >= end);
        }
    }
}

#[test]
fn code_may_go_above_tables_that_have_been_moved_down() {
    let mut board = Board::new(RAM);
    board.write(0xF9, &[0x40]);
    for (address, fits) in [(0x43FF, false), (0x4400, true), (0x70FD, true), (0x70FE, false)] {
        assert_eq!(three_bytes_fit(&mut board, address), fits, "at {address:04X}");
    }
}

#[test]
fn code_that_runs_on_into_the_source_stops_at_its_edge() {
    let mut board = Board::new(RAM);
    let lines = program(&format!("M .M $1B00|{}", " .S 'ABCDEFGHIJ'|".repeat(60)));
    board.load(&lines);
    assert_eq!(board.command("A")[2..], ["ERR: OVF", "034        .S  'ABCDEFGHIJ'"]);
    board.assert_source_is(&lines);
}

#[test]
fn globals_do_not_grow_into_code() {
    for layout in EDITIONS {
        let constants = |count| (1..count).map(|n| format!("K{n} .= $1|")).collect::<String>();
        let mut board = Board::new(layout);
        let mut assemble = |globals| {
            board.load(&program(&format!("M .M $7AFF| RTS|{}", constants(globals))));
            (board.command("A").contains(&"ERR: OVF".into()), board.read(0x7AFF, 1))
        };
        assert_eq!(assemble(32), (false, vec![0x60]));
        assert_eq!(assemble(33), (true, vec![0x60]));
    }
}

#[test]
fn globals_may_reach_the_source_but_not_touch_it() {
    for layout in LAYOUTS {
        for globals in [1, 40, 256] {
            let lines = program(&(0..globals).map(|n| format!("G{n} NOP|")).collect::<String>());
            let snug =
                layout.tables - 8 * globals - source::tokens(&lines, layout.edition).len() as u16;
            // One board for all three, so that each assembly meets what the last left behind.
            let mut board = Board::new(layout);
            for (start, fits) in [(snug - 0x200, true), (snug, true), (snug + 1, false)] {
                board.move_source(start);
                board.load(&lines);
                let reply = board.command("A");
                assert_eq!(!reply.contains(&"ERR: OVF".into()), fits, "{globals} at {start:04X}");
                board.assert_source_is(&lines);
            }
        }
    }
}

#[test]
fn a_source_loaded_over_the_tables_is_refused_intact() {
    for layout in EDITIONS {
        let lines = program(&format!(" JMP .L|.L NOP|{}", "; PADDING|".repeat(60)));
        let mut board = Board::new(layout);
        board.move_source(layout.tables - 0x100);
        board.load(&lines);
        assert_eq!(board.command("A")[0], "ERR: OVF");
        board.assert_source_is(&lines);
    }
}

#[test]
fn completing_an_overwritten_instruction_cannot_stray_into_the_source() {
    for layout in EDITIONS {
        let lines = program("A .M $1FFE| BNE LATE|B .M $1FFE| NOP|LATE .= $2000");
        let mut board = Board::new(layout);
        board.load(&lines);
        assert_eq!(board.command("A")[3..], ["ERR: OVF", "LATE   1FFE"]);
        board.assert_source_is(&lines);
    }
}
