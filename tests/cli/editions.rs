//! KRUSADER's two editions: choosing one, and source that goes from one to the other.

use crate::{Home, LAYOUTS};

const FOR_BOTH: &str =
    "MAIN   .M\n       LDA #'K'\n       JSR $FFEF\n.END   BMI .END\n       RTS\n";
const FOR_THE_65C02: &str = "; COUNTS\n       INA\n       STZ $12\n       LDA ($12)\n";
const FOR_THE_65C02_TOKENS: &[u8] = b";\x01COUNTS\0\x01\x12\0\x01\x24$12\0\x01\x2E($12)\0\0";
/// `JSR $FFEF` and `RTS` to one edition, and `TRB $FFEF` and `TXA` to the other.
const AMBIGUOUS: &[u8] = b"\x01\x22$FFEF\0\x01\x19\0\0";

#[test]
fn the_edition_implies_its_processor_and_is_refused_on_the_other() {
    let home = Home::new();
    home.write("k1.toml", "[krusader]\nedition = '65c02'");
    home.write("old.toml", "cpu = 6502");
    home.write("play.k1m", "Machine edition=65c02\n");
    let keys = "N\n LDA #'A'\n INA\n JMP $FFEF\n\x1BA\nR $300\n";
    for how in [
        "--edition 65C02",
        "--config k1.toml",
        "--config old.toml --edition 65c02",
        "--play play.k1m",
    ] {
        for layout in LAYOUTS {
            let output = home.k1(&format!("run --variant {layout} {how}"), keys).ok();
            assert!(output.contains("R $300\nB\n"), "{how}: {output}");
        }
    }
    for how in ["--edition 65c02", "--config k1.toml"] {
        home.k1(&format!("run {how} --cpu 6502"), "").fails(2, &["does not run on a 6502"]);
    }
    for how in ["", "--cpu 65c02", "--config k1.toml --edition 6502"] {
        assert!(home.k1(&format!("run {how}"), "N\n INA\n").ok().contains("ERR: MNE"), "{how}");
    }
}

#[test]
fn text_assembles_under_its_edition_and_is_refused_with_line_and_flag_under_the_other() {
    let home = Home::new();
    home.write("new.asm", FOR_THE_65C02);
    home.k1("asm --edition 65c02 new.asm -o new.bin --listing new.lst", "").ok();
    assert_eq!(home.read("new.bin"), [0x1A, 0x64, 0x12, 0xB2, 0x12]);
    assert!(home.text("new.lst").contains("STZ $12"));
    for command in ["asm new.asm -o no.bin", "run new.asm", "convert new.asm no.src.bin"] {
        home.k1(command, "").fails(2, &["new.asm:2:", "INA", "--edition 65c02"]);
    }
}

#[test]
fn text_becomes_the_editions_tokens_and_the_edition_of_tokens_is_detected() {
    let home = Home::new();
    home.write("new.asm", FOR_THE_65C02);
    home.k1("convert --edition 65c02 new.asm new.src.bin", "").ok();
    assert_eq!(home.read("new.src.bin"), FOR_THE_65C02_TOKENS);

    home.write("told.asm", format!("MAIN .M\n{FOR_THE_65C02}"));
    home.k1("convert --edition 65c02 told.asm told.src.hex", "").ok();
    let ran = home.k1("convert told.src.hex back.asm", "");
    assert_eq!((ran.status, ran.stderr.as_str()), (0, ""));
    assert!(home.text("back.asm").ends_with("INA\n       STZ $12\n       LDA ($12)\n"));
    home.k1("run told.src.hex", "").fails(2, &["told.src.hex", "INA", "002", "--edition 65c02"]);
}

#[test]
fn tokens_are_converted_when_loaded_under_the_other_edition() {
    let home = Home::new();
    home.write("both.asm", FOR_BOTH);
    for (from, to) in [("6502", "65c02"), ("65c02", "6502")] {
        home.k1(&format!("convert --edition {from} both.asm from.src.bin"), "").ok();
        home.k1(&format!("convert --edition {to} both.asm to.src.bin"), "").ok();
        let saves = "--save 2000-20FF=saved.asm --save 2000-20FF=saved.src.bin";
        let ran = home.k1(&format!("run --edition {to} from.src.bin {saves}"), "A\nR MAIN\n");
        assert!(ran.stderr.contains("converted"), "{}", ran.stderr);
        assert!(ran.ok().contains("R MAIN\nK\n"));
        assert_eq!(home.text("saved.asm"), FOR_BOTH);
        assert_eq!(home.read("saved.src.bin"), home.read("to.src.bin"));
        assert_ne!(home.read("saved.src.bin"), home.read("from.src.bin"));
    }
}

#[test]
fn tokens_stay_as_they_are_from_file_to_file_unless_an_edition_is_named() {
    let home = Home::new();
    for text in [FOR_THE_65C02, FOR_BOTH] {
        home.write("text.asm", text);
        home.k1("convert --edition 65c02 text.asm first.src.bin", "").ok();
        home.k1("convert first.src.bin dumped.src.hex", "").ok();
        home.k1("convert dumped.src.hex again.src.bin", "").ok();
        assert_eq!(home.read("again.src.bin"), home.read("first.src.bin"));
    }
    home.k1("convert text.asm usual.src.bin", "").ok();
    home.k1("convert --edition 6502 first.src.bin named.src.bin", "").ok();
    assert_eq!(home.read("named.src.bin"), home.read("usual.src.bin"));
    assert_ne!(home.read("named.src.bin"), home.read("first.src.bin"));
}

#[test]
fn ambiguous_tokens_are_read_in_the_machines_edition_with_a_notice() {
    let home = Home::new();
    home.write("either.src.bin", AMBIGUOUS);
    for (edition, mnemonic) in [("6502", "JSR"), ("65c02", "TRB")] {
        let assumed = format!("the {edition} edition was assumed");
        let ran = home.k1(&format!("run --edition {edition} either.src.bin"), "L\n");
        assert!(ran.stderr.contains(&assumed), "{}", ran.stderr);
        assert!(ran.ok().contains(mnemonic));
        let ran = home.k1(&format!("convert --edition {edition} either.src.bin either.asm"), "");
        assert!(ran.stderr.contains(&assumed), "{}", ran.stderr);
        assert!(home.text("either.asm").contains(mnemonic));
    }
}

#[test]
fn a_user_supplied_rom_of_the_65c02_edition_exchanges_text() {
    let home = Home::new();
    home.write("new.asm", FOR_THE_65C02);
    for (layout, source) in [("rom", "2000-20FF"), ("ram", "1D00-1DFF")] {
        home.k1(&format!("rom --edition 65c02 --variant {layout} -o own.bin"), "").ok();
        let mut image = home.read("own.bin");
        let banner = image.windows(8).position(|it| it == b"KRUSADER").unwrap();
        image[banner] = b'C';
        home.write("other.rom", image);

        let machine = "--cpu 65c02 --rom other.rom";
        let run = format!("run {machine} new.asm --save {source}=saved.asm");
        let output = home.k1(&run, "I\n PLY\n\x1BA\n").ok();
        assert!(output.contains("CRUSADER") && output.contains("0300-0305"), "{output}");
        assert!(home.text("saved.asm").ends_with("STZ $12\n       LDA ($12)\n       PLY\n"));
        home.k1(&format!("convert {machine} new.asm new.src.bin"), "").ok();
        assert_eq!(home.read("new.src.bin"), FOR_THE_65C02_TOKENS);
        let on_a_6502 = home.k1("run --rom other.rom --max-cycles 100000", "");
        assert!(on_a_6502.stderr.contains("--cpu 65c02"), "{}", on_a_6502.stderr);
    }
}

#[test]
fn the_cause_of_an_error_follows_the_edition() {
    let home = Home::new();
    for (edition, line, cause) in [
        ("6502", " LDA ($12)", "--edition 65c02"),
        ("6502", " BIT #$12", "--edition 65c02"),
        ("65c02", " BIT $12,Y", "its forms are #$nn  $nn  $nn,X  $nnnn  $nnnn,X\n"),
        ("65c02", " JMP ($12),Y", "its forms are $nnnn  ($nnnn)  ($nnnn,X)\n"),
        ("65c02", " LDA ($1234)", "it needs one byte"),
        ("65c02", " LDA (P)\nP RTS", "P must be defined on an earlier line"),
        ("65c02", " INC", "for the accumulator, use INA"),
        ("65c02", " PHX $12", "PHX takes no argument"),
        ("65c02", " BRA $500", "within the branch's reach"),
        ("6502", "LONGER .= $123\n LDA #LONGERSTILL", "it needs one byte"),
        ("6502", " LDA #LONGERSTILL", "LONGER must be defined on an earlier line"),
    ] {
        home.write("bad.asm", line);
        let command = format!("asm --edition {edition} bad.asm -o bad.bin");
        home.k1(&command, "").fails(1, &["ERR: ADD", cause]);
    }
}
