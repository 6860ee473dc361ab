//! The notices for a program that needs an original ROM or a card.

use crate::{Home, LAYOUTS};

/// Types `keys` at the monitor, and returns the notices.
fn notices(flags: &str, keys: &str) -> Vec<String> {
    let command = format!("run --boot monitor --display instant --max-cycles 3000000 {flags}");
    let ran = Home::new().k1(&command, keys);
    let is_notice = |line: &&str| line.contains("the program ");
    ran.stderr
        .lines()
        .filter(is_notice)
        .filter(|it| !it.contains("input"))
        .map(Into::into)
        .collect()
}

#[track_caller]
fn assert_first_notice(notices: &[String], parts: &[&str]) {
    let says_all = |notice: &&String| parts.iter().all(|part| notice.contains(part));
    assert_eq!(notices.iter().filter(says_all).count(), 1, "{parts:?} in {notices:?}");
    assert!(notices.first().is_some_and(|first| says_all(&first)), "{notices:?}");
}

#[test]
fn an_unpublished_entry_is_named_however_it_is_reached() {
    for (flags, keys, part, address) in [
        ("", "300: 20 04 F2\n300R\n", "KRUSADER", "$F204"),
        ("--cpu 65c02", "300: A2 0 7C 5 3 14 FE\n300R\n", "KRUSADER", "$FE14"),
        ("--variant ram", "300: 4C 04 73\n300R\n", "KRUSADER", "$7304"),
        ("", "300: 6C 3 3 29 FF\n300R\n", "monitor", "$FF29"),
        ("", "300: 20 F1 C1\n300R\n", "cassette ROM", "$C1F1"),
        ("", "E51BR\n", "BASIC", "$E51B"),
        ("", "E000R\nCALL -6885\n", "BASIC", "$E51B"),
        ("", "F000R\nR $FE14\n", "KRUSADER", "$FE14"),
        ("--start FE14", "", "KRUSADER", "$FE14"),
    ] {
        assert_first_notice(&notices(flags, keys), &[part, address, "--rom"]);
    }
}

#[test]
fn an_unpublished_entry_is_named_once_and_the_program_goes_on() {
    // $FFF4 is the store in ECHO. LDA #'*'; JSR $FFF4; JSR $FFF4; JMP $FF1F
    let keys = "300: A9 2A 20 F4 FF 20 F4 FF 4C 1F FF\n300R\n300R\n";
    let ran = Home::new().k1("run --boot monitor", keys);
    assert_eq!(ran.stderr.lines().count(), 1, "{}", ran.stderr);
    assert_eq!(ran.ok().matches("A9**").count(), 2);
}

#[test]
fn published_entries_and_the_firmwares_own_jumps_get_no_notice() {
    let calls = "300: 20 DC FF 20 E5 FF 20 EF FF 20 C9 E3 20 03 E0 A9 1 20 CC C1 4C 1A FF\n300R\nK";
    for (layout, page) in LAYOUTS.into_iter().zip(["F0", "71"]) {
        let krusader =
            format!("{page}00R\nN\n RTS\n\x1BA\nL\nR $300\n$\n{page}1AR\n$\n{page}1CR\n$\n");
        let basic = "E000R\n10 PRINT 6*7:CALL -225\nRUN\nE2B3R\nCALL -256\nEFECR\nE2B0R\n";
        let keys = format!("{calls}C100R\n\n{krusader}{basic}");
        let ran = Home::new().k1(&format!("run --boot monitor --variant {layout}"), &keys);
        assert!(!ran.stderr.contains("the program"), "{}", ran.stderr);
        assert_eq!(ran.ok().matches("42\n").count(), 2);
    }
}

#[test]
fn a_rom_of_the_users_and_code_that_has_replaced_krusader_may_be_entered_anywhere() {
    let home = Home::new();
    home.write("own.rom", [0x60; 0x1000]);
    let keys = "300: 20 1B E5 4C 1F FF\n300R\n";
    assert_eq!(home.k1("run --boot monitor --rom own.rom@E000", keys).stderr, "");
    let keys = "7304: 4C 1F FF\n7304R\n";
    assert_eq!(home.k1("run --boot monitor --variant ram", keys).stderr, "");
}
