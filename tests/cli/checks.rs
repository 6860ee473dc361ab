//! `k1 run --check`: each mistake at its line, and no warning for an idiom or an example.

use crate::support::home::{Home, Ran};
use crate::{LAYOUTS, report};

/// Runs each case of a file under `tests/data/checks`. Returns their names, sources and results.
fn run_cases(cases: &str) -> Vec<(&str, &str, Ran)> {
    let home = Home::new();
    let run = |case| {
        let (heading, source) = str::split_once(case, '\n').expect("a case has a source");
        let (name, flags) = heading.split_once(" | ").unwrap_or((heading, ""));
        home.write("case.s", source);
        let line = format!("run --check --run case.s --max-cycles 2000000 {flags}");
        (name, source, home.k1(&line, ""))
    };
    cases.split("\n=== ").skip(1).map(run).collect()
}

fn warnings(ran: &Ran) -> Vec<&str> {
    ran.stderr.lines().filter(|line| line.contains(": warning: ")).collect()
}

#[test]
fn each_mistake_is_reported_once_at_its_line() {
    let results = run_cases(include_str!("../data/checks/mistakes.txt"));
    assert!(results.len() > 20);
    for (name, source, ran) in results {
        let marked = source.lines().zip(1..).filter_map(|(line, number)| {
            Some((format!("case.s:{number}: warning: "), line.split_once("; ! ")?.1))
        });
        let (expected, found) = (Vec::from_iter(marked), warnings(&ran));
        assert_eq!((ran.status, found.len()), (1, expected.len()), "{name}\n{}", ran.stderr);
        for ((place, text), warning) in expected.into_iter().zip(found) {
            assert!(warning.starts_with(&place) && warning.contains(text), "{name}\n{warning}");
        }
        assert!(!ran.stderr.contains("has nothing"), "{name} is told twice\n{}", ran.stderr);
    }
}

#[test]
fn idioms_get_no_warning() {
    let results = run_cases(include_str!("../data/checks/idioms.txt"));
    assert!(results.len() > 15);
    for (name, _, ran) in results {
        assert_eq!((ran.status, ran.stderr.as_str()), (0, ""), "{name}");
    }
}

#[test]
fn no_example_gets_a_warning() {
    let home = Home::new();
    let mut count = 0;
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
        let name = entry.as_ref().unwrap().file_name().into_string().unwrap();
        home.write(&name, std::fs::read(entry.unwrap().path()).unwrap());
        let keys = match name.as_str() {
            "life.asm" => "    Q",
            "nim.asm" => " DA9A1B1C1A1B1C1A1B1C1A1B1C1A1B1C1",
            "maze.s" => " \x1B",
            "codebreaker.bas" => "1\n1234\n5612\n",
            _ => "",
        };
        let start = if name.ends_with(".k1m") { "--play" } else { "--display instant --run" };
        for layout in LAYOUTS {
            let ran = home.k1(&format!("run --check --variant {layout} {start} {name}"), keys);
            assert_eq!((ran.status, warnings(&ran)), (0, vec![]), "{name}: {}", ran.stderr);
        }
        count += 1;
    }
    assert!(count >= 13);
}

#[test]
fn the_run_goes_on_to_its_end_and_is_the_same_as_without_the_flag() {
    let home = Home::new();
    home.write("a.s", "main: sta $FF00\n lda #'*'\n jsr $FFEF\n rts\n");
    let plain = (home.k1("run a.s --run --report report.json", "").ok(), report(&home));
    let ran = home.k1("run a.s --run --check --report report.json", "");
    assert_eq!((ran.stdout.clone(), report(&home)), plain);
    ran.fails(1, &["a.s:1: warning: write to ROM", "  help: ", "--check found 1 mistake\n"]);
}

#[test]
fn krusader_source_is_checked_and_a_second_run_is_not_reported_again() {
    let home = Home::new();
    let source = "; A comment\nMAIN .M\n LDA ZERO\n .B $2C\n LDA #$40\n LDA $10\n JSR TEXT\n RTS\n\
        TEXT .B $E8\n .B $60\nZERO .B $0\n";
    home.write("a.asm", source);
    for layout in LAYOUTS {
        let ran = home.k1(&format!("run --check --variant {layout} a.asm"), "A\nR MAIN\nR MAIN\n");
        assert_eq!(
            warnings(&ran),
            [
                "a.asm:6: warning: read of RAM that nothing wrote: $0010",
                "a.asm:9: warning: execution of data, reached from a.asm:7"
            ]
        );
    }
}

#[test]
fn a_binary_has_addresses_and_labels_in_place_of_lines() {
    let home = Home::new();
    // LDA #0, a BIT that skips LDA #$90, LDA $10, STA $F000, RTS
    home.write("a.bin", [0xA9, 0, 0x2C, 0xA9, 0x90, 0xAE, 0x10, 0, 0x8D, 0, 0xF0, 0x60]);
    home.write("a.lbl", "al C:0308 .store\n");
    let ran = home.k1("run --check a.bin@300 a.lbl --start 300", "");
    let places = Vec::from_iter(warnings(&ran).iter().filter_map(|it| it.split(": ").next()));
    assert_eq!(places, ["$0305", "$0308 (store)"]);
}

#[test]
fn a_linked_program_has_the_lines_of_its_debug_file() {
    let home = Home::new();
    home.k1("run --check @data/ld65/sum.bin@300 @data/ld65/sum.dbg --run", "").ok();
    // It counts in a variable of its BSS segment, which nothing clears.
    let ran = home.k1("run --check @data/ld65/game.bin@300 @data/ld65/game.dbg --run", "");
    assert_eq!(
        warnings(&ran),
        ["game.s:13: warning: read of RAM that nothing wrote: score ($0324)"]
    );
}

#[test]
fn deposits_pokes_and_earlier_runs_count_as_writes() {
    let home = Home::new();
    let program = "300: A5 10 4C 1F FF\n310: 85 10 4C 1F FF\n";
    let run = |keys: &str| home.k1("run --check --boot monitor", &format!("{program}{keys}"));
    run("300R\n").fails(1, &["$0300: warning: read of RAM that nothing wrote: $0010"]);
    run("10: 0\n300R\n").ok();
    run("310R\n300R\n").ok();
}

#[test]
fn a_finding_fails_a_test() {
    let home = Home::new();
    home.write("a.s", "double: asl $10\n rts\n");
    home.write("set.k1m", "Load \"a.s\"\nPoke 10 00\nCall double\n");
    home.write("unset.k1m", "Load \"a.s\"\nCall double\n");
    home.k1("test", "").ok();
    let ran = home.k1("test --check", "");
    assert!(
        ran.stdout.contains("test set.k1m ... ok\ntest unset.k1m ... FAILED"),
        "{}",
        ran.stdout
    );
    ran.fails(1, &["a.s:1: warning: read of RAM that nothing wrote: $0010"]);
}

#[test]
fn the_firmware_is_exempt() {
    let home = Home::new();
    home.k1("run --check --boot monitor", "400.40F\n9000\nFF00: 0\n").ok();
    home.k1("run --check --boot basic", "PRINT PEEK(1024), PEEK(-28672)\nPOKE -256,0\n").ok();
    // LDA $10, STA $9000, RTS
    home.write("card.rom", [&[0xA5, 0x10, 0x8D, 0, 0x90, 0x60][..], &[0xFF; 250]].concat());
    home.k1("run --check --rom card.rom@B000 --start B000", "").ok();
}
