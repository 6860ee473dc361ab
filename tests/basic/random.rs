//! Random expressions, statements and programs, the same on every run.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use proptest::{option, prop_oneof};

use crate::syntax::{
    Expression, FUNCTIONS, Item, Line, OPERATORS, PREFIXES, Place, Statement, Text,
};

/// Among them are names that share slots of the cache, and letters that begin words.
const NUMBERS: [&str; 12] = ["A", "B", "N", "O", "S", "T", "A1", "P", "Q", "A0", "Y1", "H"];
const STRINGS: [&str; 2] = ["A$", "T$"];
const COUNTERS: [&str; 3] = ["A", "S", "Y1"];
const ARRAY: &str = "M";
const EDGES: [i32; 10] = [127, 128, 181, 182, 255, 256, 257, 16384, 32766, 32767];

/// Runs `test` on `cases` inputs, and shrinks any that fails.
pub fn for_all<S: Strategy>(cases: u32, inputs: S, test: impl Fn(S::Value)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(6502),
        failure_persistence: None,
        ..Config::default()
    };
    let result = TestRunner::new(config).run(&inputs, |input| {
        test(input);
        Ok(())
    });
    if let Err(failure) = result {
        panic!("{failure}");
    }
}

fn constant(values: impl Strategy<Value = i32>) -> impl Strategy<Value = Expression> {
    values.prop_map(|value| match value {
        0.. => Expression::Constant(value),
        _ => Expression::Prefix("-", Box::new(Expression::Constant(-value))),
    })
}

/// A constant of any size and either sign, often one at which a carry or an overflow begins.
pub fn wide_constant() -> impl Strategy<Value = Expression> {
    let magnitude = prop_oneof![0..4, 0..300, 0..=32767, select(&EDGES)];
    constant((magnitude, select(&[1, -1])).prop_map(|(magnitude, sign)| magnitude * sign))
}

pub fn binary(
    left: impl Strategy<Value = Expression>,
    right: impl Strategy<Value = Expression>,
) -> impl Strategy<Value = Expression> {
    (left, select(&OPERATORS), right).prop_map(|(left, (operator, _), right)| {
        Expression::Binary(Box::new(left), operator, Box::new(right))
    })
}

/// Mostly within an array or a string.
fn subscript() -> impl Strategy<Value = Expression> {
    let length = select(&STRINGS).prop_map(|name| Expression::Length(Text::Variable(name, vec![])));
    prop_oneof![30 => constant(1..4), 4 => length, 1 => constant(-1..14)]
}

fn place() -> impl Strategy<Value = Place> {
    prop_oneof![
        4 => select(&NUMBERS).prop_map(|name| Place(name, None)),
        1 => subscript().prop_map(|subscript| Place(ARRAY, Some(Box::new(subscript)))),
    ]
}

fn text() -> impl Strategy<Value = Text> {
    let variable = (select(&STRINGS), vec(subscript(), 0..=2));
    prop_oneof![
        "[AB1:,$]{0,7}".prop_map(Text::Literal),
        variable.prop_map(|(name, subscripts)| Text::Variable(name, subscripts)),
    ]
}

pub fn expression() -> BoxedStrategy<Expression> {
    let comparison = (text(), select(&["=", "#"]), text());
    let operand = prop_oneof![
        12 => constant(1..12),
        2 => wide_constant(),
        8 => place().prop_map(Expression::Variable),
        1 => text().prop_map(Expression::Length),
        1 => comparison.prop_map(|(left, sign, right)| Expression::Compare(left, sign, right)),
    ];
    let tree = operand.prop_recursive(4, 12, 2, |inner| {
        let boxed = inner.clone().prop_map(Box::new);
        prop_oneof![
            6 => binary(inner.clone(), inner),
            1 => (select(&PREFIXES), boxed.clone()).prop_map(|(a, b)| Expression::Prefix(a, b)),
            1 => (select(&FUNCTIONS), boxed).prop_map(|(a, b)| Expression::Function(a, b)),
        ]
    });
    tree.boxed()
}

pub fn string_statement() -> impl Strategy<Value = Statement> {
    let target = (select(&STRINGS), option::weighted(0.7, subscript().prop_map(Box::new)));
    (target, text()).prop_map(|((name, at), text)| Statement::AssignText(Place(name, at), text))
}

/// Lines are numbered in hundreds, from 100 to 1200.
fn statement() -> BoxedStrategy<Statement> {
    let line_number = || (1..=12).prop_map(|index| index * 100);
    let item = prop_oneof![expression().prop_map(Item::Number), text().prop_map(Item::Text)];
    let items = vec((select(&[";", ","]), item), 1..4);
    let bounds = || prop_oneof![9 => constant(-3..6), 1 => wide_constant()];
    let header = (select(&COUNTERS), bounds(), bounds(), option::of(bounds()));
    let simple = prop_oneof![
        12 => (place(), expression()).prop_map(|(place, value)| Statement::Assign(place, value)),
        3 => string_statement(),
        12 => (items, any::<bool>()).prop_map(|(items, holds)| Statement::Print(items, holds)),
        1 => constant(-1..40).prop_map(Statement::Tab),
        3 => (expression(), line_number()).prop_map(|(test, to)| Statement::IfGoto(test, to)),
        1 => constant(line_number()).prop_map(Statement::Goto),
        2 => constant(line_number()).prop_map(Statement::Gosub),
        1 => Just(Statement::Return),
        5 => header.prop_map(|(name, first, limit, step)| Statement::For(name, first, limit, step)),
        3 => select(&COUNTERS).prop_map(Statement::Next),
    ];
    let simple = simple.boxed();
    let conditional = (expression(), simple.clone().prop_map(Box::new));
    prop_oneof![4 => simple, 1 => conditional.prop_map(|(test, then)| Statement::If(test, then))]
        .boxed()
}

/// Line 0, which gives every variable a size or a value.
pub fn preamble() -> Line {
    let mut statements = vec![Statement::Dim(ARRAY, 12)];
    for name in STRINGS {
        statements.push(Statement::Dim(name, 20));
        statements.push(Statement::AssignText(Place(name, None), Text::Literal("AB1BA".into())));
    }
    for (name, value) in NUMBERS.into_iter().zip(1..) {
        statements.push(Statement::Assign(Place(name, None), Expression::Constant(value)));
    }
    Line { number: 0, statements }
}

pub fn line() -> impl Strategy<Value = Line> {
    (prop_oneof![0..12, 250..260, 0..=32767], vec(statement(), 1..4))
        .prop_map(|(number, statements)| Line { number, statements })
        .prop_filter("the line must fit", |line| Line { number: 32767, ..line.clone() }.fits())
}

pub fn program() -> impl Strategy<Value = Vec<Line>> {
    (vec(line(), 12), any::<bool>()).prop_map(|(mut lines, has_end)| {
        lines.insert(0, preamble());
        if has_end {
            lines.push(Line { number: 0, statements: vec![Statement::End] });
        }
        for (index, line) in (0..).zip(&mut lines) {
            line.number = index * 100;
        }
        lines
    })
}
