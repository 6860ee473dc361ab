//! Standard source, through every command that takes a file.

use crate::Home;

const LETTERS: &str = "ECHO = $FFEF
table:  .byte 'A', 'B'
main:   lda table
        jsr ECHO
second: lda table+1
        jmp ECHO
";

fn home_with(name: &str, text: &str) -> Home {
    let home = Home::new();
    home.write(name, text);
    home
}

#[test]
fn numbers_are_decimal_whatever_the_file_is_called() {
    for name in ["a.s", "a.asm", "a.txt"] {
        let home = home_with(name, "        .org $0300\nstart:  lda #65\n        rts\n");
        home.k1(&format!("asm {name} -o a.bin"), "").ok();
        assert_eq!(home.read("a.bin"), [0xA9, 0x41, 0x60], "{name}");
    }
}

#[test]
fn a_text_in_both_languages_stays_krusaders_unless_a_flag_says_otherwise() {
    let home = home_with("a.asm", " LDA #'a'\n RTS\n");
    home.k1("asm a.asm -o a.bin", "").fails(0, &["--syntax standard"]);
    assert_eq!(home.read("a.bin"), [0xA9, b'A', 0x60]);
    home.k1("asm --syntax standard a.asm -o a.bin", "").ok();
    assert_eq!(home.read("a.bin"), [0xA9, b'a', 0x60]);
}

#[test]
fn defines_and_include_folders_reach_the_assembler() {
    let home = home_with("a.s", ".include \"b.inc\"\nmain: .byte ONE, MANY, OTHER\n");
    std::fs::create_dir(home.path().join("lib")).unwrap();
    home.write("lib/b.inc", "OTHER = 7\n");
    home.k1("asm a.s -o a.bin -D ONE -D MANY=$20 -I lib", "").ok();
    assert_eq!(home.read("a.bin"), [0, 0x20, 7]);
    home.k1("asm a.s -o a.bin -D ONE -D MANY", "").fails(1, &["b.inc"]);
}

#[test]
fn an_error_shows_its_line_and_nothing_is_written() {
    let home = home_with("a.s", "counter = 5\nmain: lda countr\n");
    home.k1("asm a.s -o a.bin", "").fails(1, &["a.s:2", "main: lda countr", "^^^^^^", "counter"]);
    assert!(!home.path().join("a.bin").exists());
}

#[test]
fn the_listing_and_the_labels_have_the_addresses() {
    let home = home_with("a.s", LETTERS);
    home.k1("asm a.s -o a.bin --listing a.lst --labels a.lbl", "").ok();
    let listing = home.text("a.lst");
    let line = listing.lines().find(|line| line.contains("second:")).unwrap();
    assert!(line.contains("0308") && line.contains("AD 01 03"), "{listing}");
    assert!(home.text("a.lbl").contains("0308 .second"), "{}", home.text("a.lbl"));
}

#[test]
fn run_starts_at_the_entry_point_or_at_a_label() {
    let home = home_with("a.s", LETTERS);
    assert!(home.k1("run --run a.s", "").ok().contains("AB"));
    let from_label = home.k1("run --start second a.s", "").ok();
    assert!(from_label.contains('B') && !from_label.contains("AB"), "{from_label}");
    home.k1("run --start nowhere a.s", "").fails(2, &["nowhere"]);
}

#[test]
fn run_also_starts_krusader_source_and_basic() {
    let home = home_with("a.asm", "MAIN LDA #$25\n JMP $FFEF\n");
    assert!(home.k1("run --run a.asm", "").ok().contains('%'));
    home.write("a.bas", "10 PRINT 6*7\n20 END\n");
    assert!(home.k1("run --run a.bas", "").ok().contains("42"));
}

#[test]
fn a_tape_and_a_macro_carry_the_code() {
    let home = home_with("a.s", LETTERS);
    home.k1("convert a.s a.wav", "").ok();
    assert!(home.k1("run --start 302 a.wav@300", "").ok().contains("AB"));
    home.write("a.k1m", "Load \"a.s\"\n");
    assert!(home.k1("run --play a.k1m", "R $302\n").ok().contains("AB"));
}

#[test]
fn no_command_overwrites_a_file_that_the_source_includes() {
    let home = home_with("a.s", "main: rts\n.incbin \"d.bin\"\n.include \"b.asm\"\n");
    home.write("d.bin", "data");
    home.write("b.asm", "; notes\n");
    for command in [
        "asm a.s -o d.bin",
        "asm a.s -o a.bin --listing b.asm",
        "convert a.s d.bin",
        "convert a.s b.asm --to krusader",
        "run a.s --report d.bin",
        "run a.s --save 300-301=d.bin",
    ] {
        home.k1(command, "").fails(2, &["is an input, and would be overwritten"]);
    }
    assert_eq!((home.text("d.bin"), home.text("b.asm")), ("data".into(), "; notes\n".into()));
}

/// Returns the most memory, in KB, that `k1 asm` has held for a source of `lines` lines.
#[cfg(target_os = "linux")]
fn peak_memory(lines: usize) -> usize {
    use std::io::Read;
    use std::process::{Command, Stdio};

    let group = |n: usize| format!("one{n} = two{n} + 1\n pair two{n}, {n}\n");
    let start = ".macro pair name, value\nname = value & 255\n.endmacro\nmain: lda #<one0\n";
    let home =
        home_with("a.s", &(start.to_owned() + &String::from_iter((0..lines / 2).map(group))));
    let mut k1 = Command::new(env!("CARGO_BIN_EXE_k1"))
        .args(["asm", "a.s", "-o", "a.bin", "--listing", "/dev/stdout"])
        .current_dir(home.path())
        .envs(home.variables())
        .stdout(Stdio::piped())
        .spawn()
        .expect("k1 starts");
    // The listing comes last and is more than a pipe holds, so k1 waits there with its work done.
    k1.stdout.as_mut().expect("it is piped").read_exact(&mut [0]).expect("the listing starts");
    let status = std::fs::read_to_string(format!("/proc/{}/status", k1.id())).expect("k1 waits");
    assert!(k1.wait_with_output().expect("k1 ends").status.success());
    let peak = status.split("VmHWM:").nth(1).and_then(|rest| rest.split_whitespace().next());
    peak.and_then(|kilobytes| kilobytes.parse().ok()).expect("Linux reports the peak")
}

#[test]
#[cfg(target_os = "linux")]
fn memory_grows_in_proportion_to_the_source() {
    let [base, once, ten_times] = [4_000, 13_000, 94_000].map(peak_memory);
    assert!(ten_times - base < 14 * (once - base), "{base}, {once} and {ten_times} KB");
}
