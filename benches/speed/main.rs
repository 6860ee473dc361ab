//! Every wall-clock figure in docs/performance.md. `cargo bench -- WORD` runs the parts whose names
//! hold the word.

mod assembler;
mod checks;
mod commands;
mod data_folder;
mod editing;
mod processor;
#[path = "../../tests/support/mod.rs"]
mod support;
mod tapes;
mod waiting;
mod workstation;

use std::time::{Duration, Instant};

const ROUNDS: usize = 9;

fn main() {
    let parts: [(&str, fn()); _] = [
        ("processor", processor::run),
        ("checks", checks::run),
        ("assembler", assembler::run),
        ("tapes", tapes::run),
        ("waiting", waiting::run),
        ("workstation", workstation::run),
        ("editing", editing::run),
        ("commands", commands::run),
        ("data_folder", data_folder::run),
    ];
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    for (name, run) in parts.into_iter().filter(|(name, _)| name.contains(&filter)) {
        println!("\n{name}");
        run();
    }
}

fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times[times.len() / 2]
}

/// Runs the contestants in turn, round after round, so that a busy host slows them all alike.
fn medians<const N: usize>(mut contestants: [&mut dyn FnMut() -> Duration; N]) -> [Duration; N] {
    let rounds: Vec<[Duration; N]> =
        (0..ROUNDS).map(|_| contestants.each_mut().map(|run| run())).collect();
    std::array::from_fn(|which| median(rounds.iter().map(|round| round[which]).collect()))
}

fn show(what: &str, figure: impl std::fmt::Display) {
    println!("  {what:58}{figure}");
}

fn times_as_long(time: Duration, plain: Duration) -> String {
    format!("{:.2} times as long", time.div_duration_f64(plain))
}

fn summary(times: Vec<Duration>) -> String {
    let worst = times.iter().copied().max().unwrap_or_default();
    format!("median {:.1?}, worst {worst:.1?}", median(times))
}
