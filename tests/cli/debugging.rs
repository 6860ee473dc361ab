//! `--break` and `--profile`.

use crate::roms::foreign_image;
use crate::{Home, report};

const COUNTDOWN: &str = "COUNT .= $30\nMAIN .M\n LDX #$5\n.NEXT JSR STORE\n DEX\n BNE .NEXT\n RTS\nSTORE .M\n STX COUNT\n RTS\n";

fn run(home: &Home, flags: &str) -> (serde_json::Value, String) {
    home.write("countdown.asm", COUNTDOWN);
    let ran = home.k1(&format!("run countdown.asm --report report.json {flags}"), "A\nR MAIN\n");
    (report(home), ran.fails(0, &[]))
}

#[test]
fn a_break_is_at_a_label_a_local_or_an_address() {
    for (place, pc) in [
        ("store", 0x309),
        ("MAIN.NEXT", 0x302),
        (".next", 0x302),
        ("$305", 0x305),
        ("STORE+2", 0x30B),
        ("MAIN", 0x300),
    ] {
        let (report, _) = run(&Home::new(), &format!("--break {place}"));
        assert_eq!((&report["stop"], &report["pc"]), (&"break".into(), &pc.into()), "{place}");
    }
}

#[test]
fn a_label_that_never_appears_is_pointed_out() {
    let (report, notes) = run(&Home::new(), "--break NOWHER");
    assert!(report["stop"] == "idle" && notes.contains("NOWHER never took effect"), "{notes}");
}

#[test]
fn globals_work_under_another_krusader_and_label_files_without_any() {
    let home = Home::new();
    home.write("other.rom", foreign_image(&home, "rom"));
    assert_eq!(run(&home, "--rom other.rom --break STORE").0["pc"], 0x309);
    home.k1("asm countdown.asm -o code.hex --labels code.lbl", "").ok();
    home.k1(
        "run --variant bare code.hex code.lbl --start 300 --break STORE --report report.json",
        "",
    )
    .ok();
    assert_eq!(report(&home)["pc"], 0x309);
}

#[test]
fn the_profile_has_the_exact_cycles_by_label_and_line_and_changes_nothing() {
    let home = Home::new();
    assert_eq!(run(&home, "--profile profile.txt").0, run(&Home::new(), "").0);
    // 2 + 5 * (6 + 3 + 6 + 2 + 3) - 1 + 6
    assert!(home.text("profile.txt").starts_with("Last R: 107 cycles"));
    insta::assert_snapshot!(home.text("profile.txt"));
}
