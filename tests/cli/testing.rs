//! `k1 test`.

use crate::Home;
use crate::support::home::data;

const SIGN: &str = "\
sign:   cmp #0
        beq zero
        bmi minus
        lda #1
        rts
minus:  lda #$FF
zero:   rts
        .byte 1, 2
";

fn project(tests: &[(&str, &str)]) -> Home {
    let home = Home::new();
    home.write("sign.s", SIGN);
    for (name, script) in tests {
        std::fs::create_dir_all(home.path().join(name).parent().expect("it has a folder"))
            .expect("it is made");
        home.write(name, script);
    }
    home
}

fn verdicts(output: &str) -> Vec<&str> {
    output.lines().filter(|line| line.contains(" ... ")).collect()
}

#[test]
fn every_macro_below_a_folder_runs_and_is_listed_in_order() {
    let home = project(&[
        ("a_slow.k1m", "Poke 300 E8 4C 0 3\nStart 300\nSleep 20s"),
        ("b/deep.K1M", "Load ../sign.s\nSet A=5\nCall sign\nExpect A=1"),
        ("c.k1m", "Expect \"KRUSADER\""),
        (".hidden/no.k1m", "junk"),
    ]);
    let output = home.k1("test", "LINES THAT NO TEST MAY READ\n").ok().replace('\\', "/");
    assert_eq!(
        verdicts(&output),
        ["test a_slow.k1m ... ok", "test b/deep.K1M ... ok", "test c.k1m ... ok"]
    );
    assert!(output.starts_with("running 3 tests\n"), "{output}");
    assert!(output.contains("\ntest result: ok. 3 passed; 0 failed;"), "{output}");
    assert_eq!(verdicts(&home.k1("test c.k1m b ./c.k1m", "").ok()).len(), 2);
    assert!(!home.path().join("data").exists());
}

#[test]
fn each_way_of_failing_is_reported_and_the_other_tests_still_run() {
    let home = project(&[
        ("crash.k1m", "Start 400"),
        ("empty.k1m", "# nothing\n"),
        ("endless.k1m", "Poke 300 E8 4C 0 3\nStart 300\nLine \"NEVER READ\""),
        ("good.k1m", "Expect A 00"),
        ("missing.k1m", "Load gone.s"),
        ("syntax.k1m", "Cal sign"),
        ("wrong.k1m", "Load sign.s\nSet A=80\nCall sign\nExpect A=1"),
    ]);
    let ran = home.k1("test --max-cycles 9000000", "");
    for part in [
        "test good.k1m ... ok",
        "test wrong.k1m ... FAILED",
        "crash.k1m:1: BRK at $0400",
        "empty.k1m: has no steps",
        "endless.k1m:3: the test has reached its limit of 9,000,000 cycles",
        "missing.k1m:1: gone.s",
        "syntax.k1m:1:1: \"Cal\" is not one of",
        "---- wrong.k1m ----\nwrong.k1m:4: expected A=01, found A=FF\n",
        "sign.s:7: zero:   rts",
        "test result: FAILED. 1 passed; 6 failed;",
    ] {
        assert!(ran.stdout.contains(part), "{part:?} is not in: {}", ran.stdout);
    }
    ran.fails(1, &["good.k1m:1: warning:", "6 tests failed"]);
}

#[test]
fn having_nothing_to_run_is_an_error() {
    let home = project(&[]);
    home.k1("test", "").fails(2, &["no tests were found"]);
    home.k1("test nowhere", "").fails(2, &["nowhere"]);
    home.k1("test --run", "").fails(2, &["do not go with k1 test"]);
}

#[test]
fn coverage_is_merged_over_all_tests() {
    let home = project(&[
        ("plus.k1m", "Load sign.s\nSet A=5\nCall sign"),
        ("more/zero.k1m", "Load ../sign.s\nSet A=0\nCall sign"),
    ]);
    let output = home.k1("test --coverage", "").ok();
    let expected = "lines that no test ran:\n    sign.s:6: minus:  lda #$FF\n\ncoverage:\n    sign.s  6 of 7 lines (85%)\n";
    assert!(output.contains(expected), "{output}");
    assert!(!home.k1("test", "").ok().contains("coverage"));
}

#[test]
fn coverage_has_the_lines_of_every_kind_of_program() {
    let [code, names] = ["game.bin@300", "game.dbg"].map(|it| data(&format!("ld65/{it}")));
    let home = project(&[
        ("k.asm", "MAIN   .M\n       RTS\n       NOP\n"),
        ("k.k1m", "Load k.asm\nLine \"A\"\nLine \"R MAIN\"\nLine \"R MAIN\""),
        ("b.bas", "10 GOTO 30\n20 PRINT 1\n30 END\n"),
        ("b.k1m", "Load b.bas\nLine \"RUN\""),
        ("l.k1m", &format!("Load {code:?}\nLoad {names:?}\nPoke ptr 21 3\nCall print")),
    ]);
    let output = home.k1("test --coverage", "").ok();
    for part in [
        "k.asm:3: NOP",
        "k.asm  1 of 2 lines",
        "b.bas:2: 20 PRINT 1",
        "b.bas  2 of 3 lines",
        "print.s  7 of 7 lines",
        "game.s  0 of 7 lines",
        "macros.inc:3: lda #<where",
    ] {
        assert!(output.contains(part), "{part:?} is not in: {output}");
    }
}

#[test]
fn under_check_a_finding_fails_its_test_and_a_call_is_no_finding() {
    let home = project(&[
        ("bad.s", "oops: lda $4000\n rts\n"),
        ("bad.k1m", "Load bad.s\nCall oops"),
        ("good.k1m", "Load sign.s\nSet A=5\nCall sign\nCall sign\nExpect A=1"),
    ]);
    home.k1("test", "").ok();
    for layout in ["rom", "ram", "bare"] {
        let ran = home.k1(&format!("test --check --variant {layout}"), "");
        assert_eq!(
            verdicts(&ran.stdout),
            ["test bad.k1m ... FAILED", "test good.k1m ... ok"],
            "{}",
            ran.stdout
        );
        assert!(ran.stdout.contains("---- bad.k1m ----\nbad.s:1: warning: "), "{}", ran.stdout);
        ran.fails(1, &["1 test failed"]);
    }
}
