//! Macros as a test tool.

use crate::{Home, LAYOUTS, report};

fn play(script: &str) -> crate::support::home::Ran {
    let home = Home::new();
    home.write("test.k1m", script);
    home.k1("run --play test.k1m", "")
}

#[test]
fn the_built_in_macros_play_in_both_layouts() {
    for (name, last_output) in [
        ("first-sample", "UVWXYZ\n? "),
        ("second-sample", "FEDCBA\n? "),
        ("tour", "0123456789\n? "),
    ] {
        for layout in LAYOUTS {
            assert!(
                Home::new()
                    .k1(&format!("run --variant {layout} --play {name}"), "")
                    .ok()
                    .ends_with(last_output)
            );
        }
    }
}

#[test]
fn a_recording_of_the_first_format_plays_in_both_layouts() {
    for layout in LAYOUTS {
        let ran = Home::new()
            .k1(&format!("run --variant {layout} --play @data/macros/version-1.k1m"), "L\n");
        assert!(ran.stderr.contains("no longer exact"), "{}", ran.stderr);
        let output = ran.ok();
        assert!(output.contains("HI!") && output.contains("000 ADDED  NOP"), "{output}");
    }
}

#[test]
fn a_recording_of_the_second_format_plays_exactly() {
    let ran = Home::new().k1("run --play @data/macros/version-2.k1m", "");
    assert!(!ran.stderr.contains("no longer exact"), "{}", ran.stderr);
    let output = ran.ok();
    assert!(output.contains("? R MAIN\n2\n") && output.contains(">RUN\n42\n"), "{output}");
}

#[test]
fn a_failed_check_shows_its_line_what_was_expected_and_the_screen() {
    play("Line \"M\"\nExpect \"3000-\"")
        .fails(1, &["test.k1m:2", "Expect \"3000-\"", "|2000-2000"]);
    play("Poke $300 1 2\nExpect $300 1 3")
        .fails(1, &["test.k1m:2", "expected 01 03 at $0300, found 01 02"]);
    play("Wait \"NEVER\" 2s").fails(1, &["test.k1m:1", "within 2,000,000 cycles", "|KRUSADER"]);
    play("Poke 300 4C 0 3\nStart 300\nLine \"L\"").fails(1, &["test.k1m:3", "takes no keys"]);
}

#[test]
fn a_syntax_error_stops_everything_before_it_starts() {
    let ran = play("Line \"M\"\nPress Banana\nSleep");
    assert_eq!(ran.stdout, "");
    ran.fails(2, &["test.k1m:2:7", "test.k1m:3:6"]);
}

#[test]
fn an_empty_file_does_not_pass_as_a_test() {
    play("\n").fails(2, &["test.k1m: is empty"]);
}

#[test]
fn reset_gets_a_macro_out_of_a_program_that_never_ends() {
    let script = "Poke 300 E8 4C 0 3\nLine \"R $300\"\nSleep 1s\nPress Reset\nLine \"300\"\nExpect \"0300: E8\"\nPress Clear";
    play(script).ok();
}

#[test]
fn files_load_from_beside_the_macro_and_sleep_is_machine_time() {
    let home = Home::new();
    std::fs::create_dir(home.path().join("tests")).unwrap();
    home.write("tests/code.bin", [0xA9, 0xDA, 0x4C, 0xEF, 0xFF]);
    home.write("tests/a.k1m", "Machine variant=ram\nLoad \"code.bin@400\"\nLine \"R $400\"\nWait \"Z\"\nSleep 3000s\nScreenshot \"shot.png\"");
    assert!(home.k1("run --play tests/a.k1m --report report.json", "").ok().contains("7100R"));
    assert!(report(&home)["cycles"].as_u64().unwrap() > 3_000_000_000);
    assert!(home.read("shot.png").starts_with(b"\x89PNG"));
}

#[cfg(unix)]
#[test]
fn a_screenshot_does_not_follow_a_link_out_of_the_current_folder() {
    let (home, elsewhere) = (Home::new(), Home::new());
    std::os::unix::fs::symlink(elsewhere.path(), home.path().join("out")).unwrap();
    home.write("test.k1m", "Screenshot \"out/shot.png\"");
    home.k1("run --play test.k1m", "").fails(1, &["only below the current folder"]);
    assert_eq!(elsewhere.path().read_dir().unwrap().count(), 0);
}

#[test]
fn no_key_of_a_hundred_thousand_is_dropped_or_doubled() {
    let script: String = (0..12_500).map(|number| format!("Line \"V ${number:04X}\"\n")).collect();
    let output = play(&script).ok();
    let expected: String =
        (0..12_500).map(|number| format!("? V ${number:04X}\n{number:04X}\n")).collect();
    assert!(output.ends_with(&(expected + "? ")));
}
