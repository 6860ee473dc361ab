//! Property tests that try the same inputs on every run.

use std::fmt::Debug;

use k1::Edition;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::board::{LAYOUTS, Layout, RAM, RAM_65C02, ROM, ROM_65C02};

/// Runs `test` on `cases` inputs, each in one of the builds, and shrinks any that fails.
pub fn for_all<S: Strategy>(cases: u32, inputs: S, test: impl Fn(Layout, S::Value)) {
    run(cases, (select(&LAYOUTS), inputs), test);
}

/// As [`for_all`], with `cases` inputs for each edition, made to suit it.
pub fn for_each_edition<S: Strategy>(
    cases: u32,
    inputs: impl Fn(Edition) -> S,
    test: impl Fn(Layout, S::Value),
) {
    for layouts in [&[ROM, RAM], &[ROM_65C02, RAM_65C02]] {
        run(cases, (select(layouts), inputs(layouts[0].edition)), &test);
    }
}

fn run<T: Debug>(cases: u32, inputs: impl Strategy<Value = (Layout, T)>, test: impl Fn(Layout, T)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(6502),
        failure_persistence: None,
        ..Config::default()
    };
    let result = TestRunner::new(config).run(&inputs, |(layout, input)| {
        test(layout, input);
        Ok(())
    });
    if let Err(failure) = result {
        panic!("{failure}");
    }
}
