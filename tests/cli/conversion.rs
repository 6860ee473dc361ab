//! `k1 convert --to`.

use crate::Home;

const GREETING: &str = r#"        .include "io.inc"
main:   ldx #0
@next:  lda message,x           ; the text ends with a zero
        beq @done
        jsr ECHO
        inx
        bne @next
@done:  rts
message: .byte "HI THERE", MARK, 0
"#;

fn home() -> Home {
    let home = Home::new();
    home.write("greet.s", GREETING);
    home.write("io.inc", "ECHO = $FFEF\nUNUSED = 1\n");
    home
}

#[test]
fn standard_source_goes_to_every_form_of_krusader_source_and_back() {
    let home = home();
    home.k1("asm greet.s -D MARK=33 -o original.bin", "").ok();
    for name in ["out.asm", "out.src.bin", "out.src.hex", "out.wav"] {
        home.k1(&format!("convert greet.s {name} --to krusader -D MARK=33"), "").ok();
        assert!(
            home.k1(&format!("run {name}"), "A\nR MAIN\n").ok().contains("HI THERE!"),
            "{name}"
        );
        home.k1(&format!("convert {name} back.s --to standard"), "").ok();
        home.k1("asm back.s -o back.bin", "").ok();
        assert_eq!(home.read("back.bin"), home.read("original.bin"), "{name}");
    }
    let text = home.text("out.asm");
    assert!(text.contains("THE TEXT ENDS WITH A ZERO\n.NEXT  LDA MESSAG,X\n"), "{text}");
    assert!(!text.contains("UNUSED"), "{text}");
}

#[test]
fn a_text_that_suits_both_languages_is_read_in_the_one_that_it_is_converted_from() {
    let home = Home::new();
    home.write("both.asm", " lda $400+10\n");
    home.k1("convert both.asm one.asm --to krusader", "").ok();
    assert!(home.text("one.asm").contains("LDA $40A"));
    home.k1("convert both.asm other.s --to standard", "").ok();
    assert!(home.text("other.s").contains("lda $400+$10"));
}

#[test]
fn a_refused_conversion_writes_nothing() {
    let home = home();
    home.write("rom.s", " .org $FF00\n rts\n");
    home.write("k.asm", "MAIN .M\n RTS\n");
    home.write("b.bas", "10 END\n");
    for (arguments, status, cause) in [
        ("greet.s out.asm --to krusader", 1, "MARK is not defined"),
        ("rom.s out.asm --to krusader", 1, "KRUSADER cannot put code at $FF00"),
        ("greet.s greet.s --to krusader -D MARK", 2, "greet.s is an input"),
        ("greet.s io.inc --to krusader -D MARK", 2, "io.inc is an input"),
        ("rom.s out.bin --to krusader", 2, "goes to .asm, .src.bin, .src.hex or .wav"),
        ("k.asm out.src.bin --to standard", 2, "goes to .s or .asm"),
        ("k.asm out.asm --to krusader", 2, "is KRUSADER source already"),
        ("rom.s out.asm --to standard", 2, "is standard source already"),
        ("b.bas out.asm --to standard", 2, "b.bas"),
    ] {
        home.k1(&format!("convert {arguments}"), "").fails(status, &[cause]);
    }
    let names = home.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(names.filter(|name| name.to_string_lossy().starts_with("out")).count(), 0);
    assert_eq!(home.text("greet.s"), GREETING);
}
