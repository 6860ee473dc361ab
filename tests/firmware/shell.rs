//! The shell: bad commands, random keys, panic, and what a user's program may do to it.

use k1::Boot;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::board::{Board, LAYOUTS, ROM};
use crate::seeded::for_all;
use crate::source::{self, Line, program};

fn sample() -> Vec<Line> {
    program("; SAMPLE|K .= $12||MAIN .M|.L LDA K,X LOAD IT| BNE .L| JMP END|END RTS")
}

#[test]
fn a_command_with_anything_amiss_does_nothing() {
    let mut board = Board::new(ROM);
    assert!(board.assemble_as_reference(&sample()).is_ok());
    let commands = "N 0|NEW|X1|X 1G|X 1 2 3|X 1 G|X 1,2|X 10001|X 0 10000|X $1|X 8|X 2 1|E 1 2|E 1X|\
                    E 8|I 1 2|I G|L 1 2|M 1|A 1|$ 1|P AB|P A B|V|V *|V K K|V K+|V K,X|V $12345|\
                    R $300 1|R #$300|R$300|D $|D $300 1|?";
    for command in commands.split('|') {
        assert_eq!(board.command(command), ["ERR: SYN"], "{command}");
        board.assert_source_is(&sample());
    }
    for command in ["R NOPE", "D NOPE", "V <NOPE", "V .NOPE", "R 300"] {
        assert_eq!(board.command(command), ["ERR: SYM"], "{command}");
    }
}

#[test]
fn spare_spaces_in_a_command_do_no_harm() {
    let mut board = Board::new(ROM);
    board.load(&sample());
    assert!(board.command("  X  1   6 ").is_empty());
    board.assert_source_is(&program("; SAMPLE|END RTS"));
    assert_eq!(board.command("V  >$1234+1 "), ["0012"]);
}

/// Bursts of keys, most of them shaped like commands or source lines, none of them in `without`.
fn keys(without: &'static str) -> impl Strategy<Value = String> {
    let burst = prop_oneof![
        "[\\x00-\\x7F]{1,12}",
        "[A-Z]( [0-9A-F]{1,2}){0,2}\n",
        "[A-Z.;]{0,7} (LDA|BNE|NOP|\\.M|\\.S|\\.=) [ -_]{0,20}\n",
        "[ -_]{30,300}",
        "[\n\x1b\x08\t]",
    ];
    vec(burst, 1..40).prop_map(move |bursts| {
        bursts.concat().chars().filter(|key| !without.contains(key.to_ascii_uppercase())).collect()
    })
}

#[test]
fn random_keys_never_hang_it_or_leave_the_source_ill_formed() {
    // `R` and `$` hand the machine over, and `P` guesses.
    for_all(400, keys("R$P"), |layout, keys| {
        let mut board = Board::new(layout);
        board.load(&sample());
        board.type_keys(&keys);
        assert!(board.type_keys("\x1b").ends_with("\n?"));

        let range = &board.command("M")[0];
        let length = u16::from_str_radix(&range[5..], 16).unwrap() - layout.source;
        let tokens = board.read(layout.source, length.into());
        for line in tokens.split_inclusive(|&byte| byte == 0) {
            let label = line.iter().position(|&byte| byte == 1);
            assert!(line == [2, 0] || label.is_some_and(|size| size <= 6), "{line:02X?}");
            assert!(line.len() <= 35, "{line:02X?}");
        }
        assert_eq!(board.listing().len(), tokens.iter().filter(|&&byte| byte == 0).count());
    });
}

#[test]
fn only_the_editing_commands_change_the_source() {
    for_all(400, keys("R$NIXE"), |layout, keys| {
        let mut board = Board::new(layout);
        board.load(&sample());
        board.type_keys(&keys);
        board.assert_source_is(&sample());
    });
}

#[test]
fn panic_brings_back_any_kind_of_first_line() {
    for (text, command) in [("| NOP", "P"), ("; HI| NOP", "P ;"), (".L NOP", "P ."), ("", "P")] {
        let mut board = Board::new(ROM);
        board.load(&program(text));
        board.type_keys("N\n\x1b");
        assert!(board.command(command).is_empty());
        board.assert_source_is(&program(text));
    }
}

#[test]
fn a_cold_start_empties_the_source_and_panic_undoes_that() {
    for layout in LAYOUTS {
        let mut board = Board::new(layout);
        board.load(&sample());
        let banner = board.type_keys(&format!("$\n{:X}R\n", layout.origin));
        assert!(banner.ends_with("\nKRUSADER 1.1 FOR K1\n?"), "{banner}");
        assert!(board.listing().is_empty());
        board.command("P ;");
        assert_eq!(board.listing(), source::listing(&sample()));
    }
}

#[test]
fn panic_restores_the_configured_pages() {
    for layout in LAYOUTS {
        let mut settings = layout.settings(Boot::Krusader);
        settings.krusader.code_page = Some(0x08);
        settings.krusader.source_page = Some(0x14);
        settings.krusader.table_page = Some(0x60);
        let mut board = Board::with(settings);
        board.write(0xF8, &[0x55; 8]);
        board.command("P");
        assert_eq!((board.read(0xF8, 2), board.source_start()), (vec![0x08, 0x60], 0x1400));
    }
}

#[test]
fn the_shell_outlives_a_program_that_wrecks_zero_page_and_the_stack_in_decimal_mode() {
    for layout in LAYOUTS {
        let lines = program(&format!(
            "MAIN LDX #$E0| LDA #$99|.ZP DEX| STA $0,X| BNE .ZP|.STACK PHA| INX| BNE .STACK| SED\
             |LAST JMP ${:X}",
            layout.origin + 0x1A
        ));
        let mut board = Board::new(layout);
        assert!(board.assemble_as_reference(&lines).is_ok());
        board.command("R MAIN");
        assert_eq!(board.command("V LAST+9"), ["0317"]);
        assert_eq!(board.listing(), source::listing(&lines));
        assert!(board.assemble_as_reference(&lines).is_ok());
    }
}

#[test]
fn it_writes_nothing_but_its_own_memory() {
    for layout in LAYOUTS {
        let mut board = Board::in_monitor(layout);
        board.type_keys(&format!("{:X}", layout.origin));
        let top = usize::from(layout.tables) + 0x400;
        let pattern: Vec<u8> = (1..=251).cycle().take(top).collect();
        board.write(0, &pattern[..0x100]);
        board.write(0x280, &pattern[0x280..]);
        board.type_keys("R\n");
        // The monitor has had its turn.
        board.write(0x24, &pattern[0x24..0x2C]);
        board.write(0x200, &pattern[0x200..0x280]);

        let typed: String = sample().iter().map(Line::keys).collect();
        board.type_keys(&format!("N\n{typed}\x1bI 1\n NOP\n\x1bX 1\nE 2\n\n\x1bL\nM\nP\nQ\n"));
        let reply = board.command("A");
        assert!(board.assert_assembled(&sample(), &reply).is_ok());
        board.type_keys("V K+1\nD MAIN\nR END\nV NOPE\n");

        let (source, tables) = (usize::from(layout.source), usize::from(layout.tables));
        let own = [0xD0..0x200, 0x300..0x308, source..source + 0x50, tables - 24..top];
        let memory = board.read(0, top);
        let strays: Vec<_> = (0..top)
            .filter(|at| memory[*at] != pattern[*at] && !own.iter().any(|range| range.contains(at)))
            .collect();
        assert!(strays.is_empty(), "it wrote to {strays:04X?}");
    }
}
