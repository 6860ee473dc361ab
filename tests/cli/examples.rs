//! Each built-in example assembles and does what it says, in both layouts.

use crate::{Home, LAYOUTS};

/// What the example prints between `R MAIN` and the next prompt.
fn run(name: &str, keys: &str) -> String {
    let outputs = LAYOUTS.map(|layout| {
        let home = Home::new();
        home.write(
            "example.asm",
            home.read(&format!("{}/examples/{name}.asm", env!("CARGO_MANIFEST_DIR"))),
        );
        let ran =
            home.k1(&format!("run --variant {layout} example.asm"), &format!("A\nR MAIN\n{keys}"));
        assert_eq!(ran.stderr, "", "its comments fit the machine");
        let output = ran.ok();
        assert!(!output.contains("ERR:"), "{output}");
        output
            .split("? R MAIN\n")
            .nth(1)
            .and_then(|it| it.split("\n? ").next())
            .unwrap_or_default()
            .to_owned()
    });
    assert_eq!(outputs[0], outputs[1]);
    outputs[0].clone()
}

#[test]
fn hello_greets() {
    assert_eq!(run("hello", ""), "HELLO, WORLD!");
}

#[test]
fn the_self_test_passes() {
    assert_eq!(run("selftest", ""), "PASSED");
}

#[test]
fn primes_lists_those_below_256() {
    let primes: String =
        (2..256).filter(|n| (2..*n).all(|d| n % d != 0)).map(|n| format!("{n:3} ")).collect();
    assert_eq!(run("primes", ""), primes);
}

#[test]
fn sierpinski_marks_the_odd_numbers_of_pascals_triangle() {
    let mut pascal = vec![1u32];
    let output = run("sierpinski", "");
    assert_eq!(output.lines().count(), 16);
    for line in output.lines() {
        let marks: Vec<_> = pascal.iter().map(|n| if n % 2 == 1 { "*" } else { " " }).collect();
        assert_eq!(line.trim(), marks.join(" "));
        pascal =
            [&[0], &pascal[..], &[0]].concat().windows(2).map(|pair| pair[0] + pair[1]).collect();
    }
}

#[test]
fn life_moves_its_glider_one_cell_in_four_generations() {
    let output = run("life", "    Q");
    let worlds: Vec<Vec<&str>> =
        output.split("QUITS").map(|it| it.trim().lines().take(16).collect()).collect();
    for row in 0..5 {
        assert_eq!(worlds[4][row + 1][1..7], worlds[0][row][..6], "the glider");
        assert_eq!(worlds[4][row][8..], worlds[0][row][8..], "the blinker");
    }
    assert_ne!(worlds[1][3][8..], worlds[0][3][8..]);
}

#[test]
fn nim_refuses_bad_moves_and_beats_a_careless_player() {
    let output = run("nim", &format!(" DA9{}", "A1B1C1".repeat(8)));
    assert!(
        output.contains("D NO") && output.contains("A9 NO") && output.ends_with("I WIN."),
        "{output}"
    );
}

#[test]
fn nim_can_be_won() {
    let mut keys = " ".to_owned();
    for _ in 0..21 {
        let output = run("nim", &keys);
        if output.ends_with("YOU WIN!") {
            return;
        }
        let rows: Vec<&str> = output.lines().rev().skip(1).take(3).collect();
        let heaps: Vec<u8> = rows.iter().rev().map(|row| row.as_bytes()[1] - b'0').collect();
        let sum = heaps.iter().fold(0, |sum, heap| sum ^ heap);
        let (name, heap) = "ABC".chars().zip(heaps).find(|(_, heap)| heap ^ sum < *heap).unwrap();
        keys += &format!("{name}{}", heap - (heap ^ sum));
    }
    panic!("the game did not end");
}

fn run_standard(name: &str, flags: &str, keys: &str) -> String {
    let home = Home::new();
    home.write(name, home.read(&format!("{}/examples/{name}", env!("CARGO_MANIFEST_DIR"))));
    let ran = home.k1(&format!("run --run {flags} {name}"), keys);
    assert_eq!(ran.stderr, "");
    ran.ok()
}

#[test]
fn hanoi_moves_the_tower_in_the_fewest_moves() {
    let output = run_standard("hanoi.s", "-D DISCS=3", "");
    let rows: Vec<&str> = output.lines().filter(|line| line.contains('!')).collect();
    assert_eq!(rows.len(), 3 * 8, "the start, and seven moves");
    assert_eq!(
        rows[21..],
        ["   !      !     =!=  ", "   !      !    ==!== ", "   !      !   ===!==="]
    );
}

#[test]
fn every_cell_of_a_maze_is_reached_in_exactly_one_way() {
    let output = run_standard("maze.s", "", "\x1B");
    let rows: Vec<&[u8]> =
        output.lines().filter(|line| line.starts_with('#')).map(str::as_bytes).collect();
    assert_eq!(rows.len(), 21);
    let is_open =
        |(row, column): (usize, usize)| (1..20).contains(&row) && rows[row][column] == b' ';
    let (mut reached, mut waiting) = (std::collections::HashSet::new(), vec![(1, 1)]);
    while let Some((row, column)) = waiting.pop() {
        if is_open((row, column)) && reached.insert((row, column)) {
            waiting.extend([
                (row - 1, column),
                (row + 1, column),
                (row, column - 1),
                (row, column + 1),
            ]);
        }
    }
    let cells = 19 * 10;
    assert_eq!(reached.len(), cells + (cells - 1), "a tree has one passage fewer than cells");
}
