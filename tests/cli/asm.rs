//! `k1 asm`.

use crate::Home;
use crate::roms::foreign_image;

#[test]
fn the_large_source_assembles_to_its_code() {
    let home = Home::new();
    home.k1("asm @data/large.asm -o made.bin", "").ok();
    home.k1("convert @data/large.hex expected.bin", "").ok();
    assert_eq!(home.read("made.bin"), home.read("expected.bin"));
}

#[test]
fn labels_and_listing_cover_every_module() {
    let home = Home::new();
    home.write("two.asm", "K .= $12\nONE .M $400\n.GO BNE .GO\n\nTWO .M $500\n.GO .S 'HELLO'\n");
    home.k1("asm two.asm -o two.mon --labels two.lbl --listing two.lst", "").ok();
    assert_eq!(home.text("two.mon"), "0400: D0 FE\r\n0500: 48 45 4C 4C 4F\r\n");
    insta::assert_snapshot!(home.text("two.lbl") + "\n" + &home.text("two.lst"));
}

#[test]
fn an_error_has_the_files_line_the_code_and_the_cause() {
    for (source, line, code, cause) in [
        (" nop\n sta #1", 2, "ERR: ADD", "STA cannot take #1"),
        (" bit $12,x", 1, "ERR: ADD", "its forms are $nn  $nnnn\n"),
        (" lda #10", 1, "ERR: ADD", "numbers are hex and start with $"),
        (" lda (p),y\np .= $30", 1, "ERR: ADD", "P must be defined on an earlier line"),
        (".p nop\nm .m\n lda #<.p", 3, "ERR: ADD", ".P must be defined on an earlier line"),
        ("p .= $130\n lda (p),y", 2, "ERR: ADD", "it needs one byte"),
        (" lda $1g,x", 1, "ERR: ADD", "up to four hex digits"),
        ("x nop\nx nop", 2, "ERR: SYM", "X is already defined"),
        (" nop\n jmp gone\n nop", 2, "ERR: SYM", "GONE is never defined"),
        (
            "a .m\n bne .x\n.x nop\nb .m\n beq .x\nc .m",
            5,
            "ERR: SYM",
            ".X is not defined in this module",
        ),
        (" nop\n bne far\nfar .m $400", 2, "ERR: ADD", "FAR is out of the branch's reach"),
        (" .b $1234", 1, "ERR: SYN", "up to $FF"),
        ("m .m $2000\n nop", 2, "ERR: OVF", "no room"),
        ("? L\n000        NOP\n001        LDA", 3, "ERR: ADD", "needs an argument"),
    ] {
        let home = Home::new();
        home.write("bad.asm", source);
        let text = source.lines().nth(line - 1).unwrap();
        home.k1("asm bad.asm -o bad.bin", "")
            .fails(1, &[&format!("bad.asm:{line}: error: {code}"), cause, text]);
        assert!(!home.path().join("bad.bin").exists());
    }
}

#[test]
fn overlapping_modules_get_a_warning() {
    let home = Home::new();
    home.write("overlap.asm", "A .M $400\n JMP A\nB .M $402\n RTS\n");
    home.k1("asm overlap.asm -o overlap.bin", "").fails(0, &["overlap.asm:2: warning"]);
}

#[test]
fn an_input_is_never_an_output() {
    let home = Home::new();
    home.write("mine.asm", " RTS\n");
    home.k1("asm mine.asm -o code.bin --listing mine.asm", "").fails(2, &["would be overwritten"]);
    home.k1("asm mine.asm -o mine.asm", "").fails(2, &["a name for source"]);
    assert_eq!(home.text("mine.asm"), " RTS\n");
}

#[test]
fn another_krusader_assembles_too_but_gives_no_listing() {
    let home = Home::new();
    home.write("other.rom", foreign_image(&home, "rom"));
    home.write("two.asm", "A .M $400\n NOP\nB .M\n RTS\nC .M $500\n INX\n");
    home.k1("asm --rom other.rom two.asm -o two.mon --labels two.lbl", "").ok();
    assert_eq!(home.text("two.mon"), "0400: EA 60\r\n0500: E8\r\n");
    assert!(home.text("two.lbl").contains("al C:0401 .B"));
    home.k1("asm --rom other.rom two.asm -o two.mon --listing two.lst", "").fails(2, &["k1's own"]);
}

#[test]
fn every_error_is_shown_with_its_line() {
    let home = Home::new();
    home.write("two.asm", "top lda #$100\n jmp tpo\n jmp top\n");
    let expected =
        ["two.asm:1: error: ERR: ADD", "two.asm:2: error: ERR: SYM", "Did you mean top?"];
    assert_eq!(home.k1("asm two.asm -o out.bin", "").fails(1, &expected).lines().count(), 4);
    home.write("three.asm", home.text("two.asm") + " ldaa #$1\n");
    home.k1("asm three.asm -o out.bin", "")
        .fails(2, &["three.asm:1:", "three.asm:2:", "three.asm:4:"]);
    assert!(!home.path().join("out.bin").exists());
}
