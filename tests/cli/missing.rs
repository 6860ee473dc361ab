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

#[test]
fn a_poll_of_an_empty_address_names_the_likely_card_once() {
    for (code, address, card) in [
        // LDA $C301; AND #8; BEQ back. An empty bus reads as ready, so this does not hang.
        ("AD 01 C3 29 08 F0 F9 4C 1F FF", "$C301", "ACIA"),
        // The same after one read that clears the status.
        ("AD 01 C3 AD 01 C3 29 10 F0 F9 4C 1F FF", "$C301", "ACIA"),
        // BIT $C20D; BMI back
        ("2C 0D C2 30 FB", "$C20D", "VIA"),
        // LDX #$D; LDA $A000,X; CMP #$55; BNE back
        ("A2 0D BD 00 A0 C9 55 D0 F9", "$A00D", "VIA"),
        // LDA ($10),Y with $AFFF there; BMI back
        ("A9 FF 85 10 A9 AF 85 11 A0 0 B1 10 30 FC", "$AFFF", "CFFA1"),
        // A terminal program, which polls the keyboard in the same loop.
        ("AD 11 D0 30 05 AD 01 C3 30 F6 4C 1F FF", "$C301", "ACIA"),
        ("2C 00 80 30 FB", "$8000", "a card"),
        // JSR $900C
        ("20 0C 90", "$900C", "CFFA1"),
    ] {
        for cpu in ["6502", "65c02"] {
            let found = notices(&format!("--cpu {cpu}"), &format!("300: {code}\n300R\n300R\n"));
            assert_first_notice(&found, &[address, card]);
        }
    }
    let in_basic = "E000R\n10 IF PEEK(-15615)>127 THEN 10\nRUN\n";
    assert_first_notice(&notices("", in_basic), &["$C301", "ACIA"]);
}

#[test]
fn a_poll_is_still_found_after_a_scan_of_memory() {
    let keys = "A000.A0FF\n300: 2C 0D A0 30 FB\n300R\n";
    let ran = Home::new().k1("run --boot monitor --max-cycles 60000000", keys);
    ran.fails(1, &["polls $A00D"]);
}

#[test]
fn a_harmless_read_of_an_empty_address_gets_no_notice() {
    for code in [
        // A BIT that skips LDA #$A0, in a loop.
        "A2 0 2C A9 A0 E8 D0 FA",
        // One look for a CFFA1's signature.
        "AD DC AF C9 CF D0 01 EA",
        // A search for the top of RAM, from page $70 up.
        "A9 0 85 10 A8 A9 70 85 11 E6 11 A9 55 91 10 D1 10 F0 F6",
        // A test of $8000 with every value, which counts its failures.
        "A2 0 8E 00 80 EC 00 80 F0 02 E6 10 E8 D0 F3",
        // A sum of page $C3.
        "A2 0 7D 00 C3 E8 D0 FA",
    ] {
        let keys = format!("300: {code} 4C 1F FF\n300R\n300R\n9000.90FF\n");
        let ran = Home::new().k1("run --boot monitor", &keys);
        assert_eq!(ran.stderr, "", "{code}");
        assert!(ran.ok().contains("90F8: FF"));
    }
    assert_eq!(notices("", "E000R\nPRINT PEEK(-15615)\n"), [""; 0]);
    let home = Home::new();
    home.write("poll.mon", "300: 2C 0D C2 10 FB\n300R\n");
    assert!(!home.k1("run --variant bare poll.mon --max-cycles 9999", "").stderr.contains("polls"));
}
