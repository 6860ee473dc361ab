//! Random expressions, strings and programs print what the model prints.

use std::cell::Cell;
use std::collections::HashSet;

use proptest::collection::vec;

use crate::board::{Board, run, without_trailing_spaces};
use crate::model;
use crate::random::{self, for_all};
use crate::syntax::{Expression, Item, Line, Statement, Text};

/// Types the lines and runs them. Returns false if the model finds that they never end.
fn check(lines: &[Line]) -> bool {
    let Some(expected) = model::run(lines) else { return false };
    let listing: String = lines.iter().map(|line| line.spelling().text + "\n").collect();
    let mut board = Board::holding(&format!("HIMEM=16384\n{listing}"));
    let stored: Vec<u8> = lines.iter().flat_map(|line| line.spelling().bytes).collect();
    assert_eq!(board.program(), stored, "for\n{listing}");
    assert_eq!(board.reply("RUN"), without_trailing_spaces(&expected).trim_end(), "for\n{listing}");
    assert_eq!(board.program(), stored, "after running\n{listing}");
    true
}

fn print(number: i32, value: Expression) -> Line {
    Line { number, statements: vec![Statement::Print(vec![("", Item::Number(value))], false)] }
}

#[test]
fn each_operator_is_right_over_the_whole_range() {
    let operation = random::binary(random::wide_constant(), random::wide_constant());
    for_all(6000, operation, |operation| assert!(check(&[print(10, operation)])));
}

#[test]
fn expressions_follow_precedence() {
    for_all(1000, random::expression(), |expression| {
        let line = print(10, expression);
        assert!(!line.fits() || check(&[random::preamble(), line]));
    });
}

#[test]
fn strings_can_be_cut_and_joined_with_themselves() {
    for_all(400, vec(random::string_statement(), 1..12), |assignments| {
        let both = ["A$", "T$"].map(|name| (",", Item::Text(Text::Variable(name, vec![]))));
        let mut lines = vec![random::preamble()];
        for (number, assignment) in (1..).zip(assignments) {
            let statements = vec![assignment, Statement::Print(both.to_vec(), false)];
            lines.push(Line { number, statements });
        }
        assert!(check(&lines));
    });
}

#[test]
fn whole_programs_store_and_print_what_the_model_does() {
    let ended = Cell::new(0);
    for_all(500, random::program(), |lines| ended.set(ended.get() + u32::from(check(&lines))));
    assert!(ended.get() > 400, "only {} programs were compared", ended.get());
}

#[test]
fn all_286_names_keep_their_own_values() {
    let suffixes = ["", "0", "1", "2", "3", "4", "5", "6", "7", "8", "9"];
    let names: Vec<String> =
        ('A'..='Z').flat_map(|letter| suffixes.map(|suffix| format!("{letter}{suffix}"))).collect();
    let mut listing = String::from("HIMEM=20000\n1000 FOR A=1 TO 3\n2000 NEXT A:END\n");
    for (number, name) in (1..).zip(&names[1..]) {
        listing += &format!("{number} {name}={number}\n{} PRINT {name}\n", 1000 + number);
    }
    let once: String = (1..names.len()).map(|number| format!("{number}\n")).collect();
    assert_eq!(run(&listing), once.repeat(3).trim_end());
}

#[test]
fn brackets_nest_as_deep_as_in_the_original() {
    let nested = |opening: &str, depth| format!("{}1{}", opening.repeat(depth), ")".repeat(depth));
    let mut board = Board::holding("A=1");
    assert_eq!(board.reply(&format!("PRINT {}", nested("(", 14))), "1");
    assert_eq!(board.reply(&format!("PRINT {}", nested("1+(", 13))), "14");
    assert_eq!(board.reply(&format!("PRINT {}", nested("A(", 10))), "1");
}

#[test]
fn rnd_repeats_from_its_seed_and_favours_no_pair() {
    let listing = "10 FOR I=1 TO 1000:PRINT RND(8);RND(8):NEXT I:END";
    let output = run(listing);
    assert_eq!(output, run(listing));
    assert_eq!(output.lines().collect::<HashSet<_>>().len(), 64);
    assert_ne!(output, run(&format!("POKE 78,27\n{listing}")));
}
