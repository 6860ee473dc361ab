//! One statement at a time: every operation with every form of argument, legal or not.

use std::collections::BTreeSet;

use k1::{Boot, BrkBytes, Edition};
use proptest::sample::select;

use crate::board::{Board, EDITIONS, LAYOUTS, ROM_65C02};
use crate::opcodes::mnemonics;
use crate::seeded::for_all;
use crate::source::{Line, program, statement};

const DIRECTIVES: [&str; 5] = [".B", ".W", ".S", ".=", ".M"];
const FORMS: [&str; 12] =
    ["_", "#_", "_,X", "_,Y", "(_)", "(_,X)", "(_),Y", "(_,Y)", "(_),X", "(_,X),Y", "#_,X", "#(_)"];

/// A statement among symbols of every kind: small, large, local and not yet defined.
fn in_context(operation: &str, argument: &str) -> Vec<Line> {
    let mut lines = program("B .= $12|W .= $345|.L NOP");
    lines.push(statement("HERE", operation, argument));
    lines.extend(program("F NOP"));
    lines
}

fn operations(edition: Edition) -> impl Iterator<Item = &'static str> {
    // `.M` has tests of its own, since it would send the code to every address tried.
    mnemonics(edition).chain(DIRECTIVES).filter(|&operation| operation != ".M")
}

#[test]
fn every_operation_takes_exactly_its_own_forms() {
    let values = ["$0", "$FF", "$100", "$0012", "B", "W-1", "<W", ">W+7F", "'A'", "*", ".L", "F"];
    let with_values = FORMS.iter().flat_map(|form| values.map(|value| form.replace('_', value)));
    let arguments: Vec<_> = with_values.chain(["", "<F", "#>F", "F+2"].map(String::from)).collect();

    for layout in LAYOUTS {
        let mut board = Board::new(layout);
        let mut opcodes = BTreeSet::new();
        for operation in operations(layout.edition) {
            for argument in &arguments {
                let result = board.assemble_as_reference(&in_context(operation, argument));
                if let (Ok(assembly), false) = (result, operation.starts_with('.')) {
                    opcodes.insert(assembly.code[&0x301]);
                }
            }
        }
        let all = if layout.edition == Edition::Cmos { 178 } else { 151 };
        assert_eq!(opcodes.len(), all, "every opcode was reached");
    }
}

#[test]
fn no_stray_character_in_an_argument_goes_unnoticed() {
    for layout in EDITIONS {
        let sound = [
            ("NOP", ""),
            ("ASL", ""),
            ("LDA", "#$1"),
            ("LDA", "#'A'"),
            ("LDA", "#<W+12"),
            ("LDA", "$1234,X"),
            ("LDA", "(B,X)"),
            ("LDA", "(B),Y"),
            ("JMP", "(F-1)"),
            ("BNE", "*+4"),
            ("BNE", "F"),
            (".B", "$12"),
            (".W", "W+1"),
            (".S", "'AB'"),
            (".=", "$123"),
        ];
        let mut board = Board::new(layout);
        let mut refused = 0;
        for (operation, argument) in sound {
            assert!(board.assemble_as_reference(&in_context(operation, argument)).is_ok());
            for place in 0..=argument.len() {
                for stray in '!'..='_' {
                    let spoiled = format!("{}{stray}{}", &argument[..place], &argument[place..]);
                    let result = board.assemble_as_reference(&in_context(operation, &spoiled));
                    refused += usize::from(result.is_err());
                }
            }
        }
        assert!(refused > 3000, "only {refused} were refused");
    }
}

#[test]
fn random_arguments_mean_what_they_mean_to_the_reference() {
    let pieces = "(#|\\(|\\)|,X|,Y|<|>|\\$|'|\\*|\\+|-|B|W|F|\\.L|0|1|80|FF|G){0,6}";
    let operation = select(vec!["LDA", "LDX", "STY", "JMP", "ROR", "BEQ", ".B", ".W", ".S", ".="]);
    for_all(200, proptest::collection::vec((operation, pieces), 40), |layout, statements| {
        let mut board = Board::new(layout);
        for (operation, argument) in statements {
            let _either = board.assemble_as_reference(&in_context(operation, &argument));
        }
    });
}

#[test]
fn every_form_of_branch_reaches_128_back_and_127_on_and_no_further() {
    for layout in EDITIONS {
        let mut board = Board::new(layout);
        for distance in -400..=400_i16 {
            let target = 0x0882_u16.wrapping_add_signed(distance);
            let (before, after) = (target - 0x70, target + 0x70);
            let (sign, from_here) = (if distance < -2 { '-' } else { '+' }, (distance + 2).abs());
            for text in [
                format!("M .M $880| BEQ *{sign}{from_here:X}"),
                format!("M .M $880| BNE ${target:X}"),
                format!("T .= ${target:X}|M .M $880| BCC T"),
                format!("T .= ${before:X}|M .M $880| BCS T+70"),
                format!("M .M $880| BMI T|T .= ${target:X}"),
                format!("M .M $880| BVS T-70|T .M ${after:X}"),
            ] {
                let result = board.assemble_as_reference(&program(&text));
                let expected = i8::try_from(distance).map(i8::cast_unsigned).map_err(|_| "ADD");
                assert_eq!(
                    result.map(|it| it.code[&0x881]).map_err(|it| it.code),
                    expected,
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn a_branch_reads_its_offset_as_signed_or_as_a_distance_and_in_no_third_way() {
    for layout in EDITIONS {
        let mut board = Board::new(layout);
        for digits in [0x00, 0x01, 0x7F, 0x80, 0x81, 0xC0, 0xFF_i16] {
            for (sign, distance) in [('+', digits), ('-', -digits)] {
                let signed = i16::from(distance.to_le_bytes()[0].cast_signed());
                for label in (-0x200..=0x200_i16).step_by(0x40).flat_map(|it| [it - 1, it]) {
                    let in_reach = [signed, distance].map(|it| i8::try_from(label + it).ok());
                    let expected = in_reach[0].or(in_reach[1]).map(i8::cast_unsigned).ok_or("ADD");
                    let define = format!("T .= ${:X}", 0x882 + label);
                    let branch = format!("M .M $880| BPL T{sign}{digits:X}");
                    for text in [format!("{define}|{branch}"), format!("{branch}|{define}")] {
                        let result = board.assemble_as_reference(&program(&text));
                        let offset = result.map(|it| it.code[&0x881]).map_err(|it| it.code);
                        assert_eq!(offset, expected, "{text}");
                    }
                }
            }
        }
    }
}

#[test]
fn six_characters_of_a_name_count_in_every_form_and_in_the_shell() {
    let names = ["SMALL1X", "LARGE12345", ".LOCALS", "LATER1ON", ".LATERON", "SMALL", "LARGE1_"];
    for layout in LAYOUTS {
        let mut board = Board::new(layout);
        let mut sound = 0;
        for operation in ["LDA", "JMP", "BNE", ".B", ".W", ".="] {
            for form in FORMS.iter().chain(&["#<_", "_+1", "_-1,X"]) {
                for name in names {
                    let argument = form.replacen('_', name, 1);
                    let lines = program(&format!(
                        "SMALL1 .= $12|LARGE1 .= $345|.LOCAL NOP|X {operation} {argument}\
                         |.LATER NOP|LATER1 RTS"
                    ));
                    sound += usize::from(board.assemble_as_reference(&lines).is_ok());
                }
            }
        }
        assert!(sound > 60, "only {sound} were sound");

        let lines = program("ORIGIN .= $400|MODULE .M ORIGINAL|.RETUR RTS");
        assert!(board.assemble_as_reference(&lines).is_ok());
        assert_eq!(board.command("V ORIGINALLY+1"), ["0401"]);
        assert_eq!(board.command("D .RETURN")[0], "0400   60          RTS");
        assert_eq!(board.command("R MODULES"), [""]);
    }
}

#[test]
fn bra_has_the_reach_of_any_branch_to_a_label_defined_later() {
    let mut board = Board::new(ROM_65C02);
    for (target, offset) in [(0x801, None), (0x802, Some(0x80)), (0x901, Some(0x7F)), (0x902, None)]
    {
        let result =
            board.assemble_as_reference(&program(&format!("M .M $880| BRA T|T .= ${target:X}")));
        assert_eq!(result.ok().map(|it| it.code[&0x881]), offset);
    }
}

#[test]
fn every_offset_is_a_signed_byte_except_from_here() {
    for layout in EDITIONS {
        let mut board = Board::new(layout);
        for offset in (0..=255).flat_map(|byte| [format!("+{byte:X}"), format!("-{byte:02X}")]) {
            let words =
                program(&format!("W .= $1080| .W W{offset}| .W *{offset}| JMP F{offset}|F .= $20"));
            assert!(board.assemble_as_reference(&words).is_ok());
        }
    }
}

#[test]
fn a_module_takes_an_address_but_no_operator() {
    for layout in EDITIONS {
        let mut board = Board::new(layout);
        for argument in ["", "$400", "W", "*"] {
            assert!(board.assemble_as_reference(&in_context(".M", argument)).is_ok(), "{argument}");
        }
        for argument in ["$400+1", "W-0", "<W", ">W", "F", ".L", "$400,X", "$", "$12345", "#$400"] {
            let result = board.assemble_as_reference(&in_context(".M", argument));
            assert_eq!(result.unwrap_err().code, "SYN", "{argument}");
        }
    }
}

#[test]
fn brk_can_be_made_two_bytes() {
    for layout in LAYOUTS {
        let mut settings = layout.settings(Boot::Krusader);
        settings.krusader.brk_bytes = BrkBytes::Two;
        let mut board = Board::with(settings);
        board.write(0x300, &[0xFF; 4]);
        board.load(&program(" BRK|L JMP L"));
        assert_eq!(board.command("A"), ["0300-0304"]);
        assert_eq!(board.read(0x300, 5), [0x00, 0x00, 0x4C, 0x02, 0x03]);
    }
}
