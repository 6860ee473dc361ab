//! Exact cycles against the original's, from the Return after RUN to the next prompt.
//! `--nocapture` shows the table.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use k1::{Cycles, Stop};
use serde::Deserialize;

use crate::board::Board;

#[derive(Deserialize)]
struct Original {
    cycles: u64,
    prints: String,
}

#[test]
fn each_benchmark_is_much_faster_than_on_the_original() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/basic-bench");
    let read = |name: &str| fs::read_to_string(folder.join(name)).expect("the file is there");
    let originals: BTreeMap<String, Original> =
        serde_json::from_str(&read("cycles.json")).expect("the figures are well formed");
    let mut product = 1.0;
    for (name, original) in &originals {
        let mut board = Board::holding(&read(name));
        board.type_keys("RUN");
        let start = board.cycles();
        assert_eq!(board.reply(""), original.prints.trim_end(), "{name}");
        let cycles = board.cycles() - start;
        let ratio = original.cycles as f64 / cycles as f64;
        println!("{name:16} {cycles:>9} {:>9} {ratio:5.2}", original.cycles);
        assert!(ratio > 2.5, "{name} is only {ratio:.2} times as fast");
        product *= ratio;
    }
    let mean = product.powf(1.0 / originals.len() as f64);
    println!("geometric mean {mean:.2}");
    assert!(mean > 4.0, "the mean is only {mean:.2}");
}

/// Each line looks at the keyboard. If they came too fast, queued keys would stop the program.
#[test]
fn the_tightest_loop_is_not_taken_for_a_wait_for_a_key() {
    let mut board = Board::holding("1 REM\n2 REM\n3 GOTO 1");
    board.session.type_text("RUN\nX");
    assert_ne!(board.session.run_to_rest(Cycles(1_000_000)), Stop::Idle);
    assert_eq!(board.session.take_output(), "RUN\n");
}
