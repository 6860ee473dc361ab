//! Property tests that try the same inputs on every run.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::board::{LAYOUTS, Layout};

/// Runs `test` on `cases` inputs, each in one layout or the other, and shrinks any that fails.
pub fn for_all<S: Strategy>(cases: u32, inputs: S, test: impl Fn(Layout, S::Value)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(6502),
        failure_persistence: None,
        ..Config::default()
    };
    let result = TestRunner::new(config).run(&(select(&LAYOUTS), inputs), |(layout, input)| {
        test(layout, input);
        Ok(())
    });
    if let Err(failure) = result {
        panic!("{failure}");
    }
}
