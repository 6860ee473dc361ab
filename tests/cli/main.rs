//! The `k1` binary, as people and scripts use it.

mod animation;
mod asm;
mod calls;
mod cassette;
mod checks;
mod config;
#[cfg(unix)]
mod console;
mod conversion;
mod debugging;
mod docs;
mod editions;
mod examples;
mod files;
mod functional;
#[cfg(unix)]
mod keyboards;
mod macros;
mod missing;
#[cfg(unix)]
mod outside_editor;
mod roms;
mod run;
#[cfg(unix)]
mod serial;
mod source_level;
mod standard;
#[path = "../support/mod.rs"]
mod support;
#[cfg(unix)]
mod terminal;
mod testing;
mod trace;
mod waiting;

use support::home::Home;

const LAYOUTS: [&str; 2] = ["rom", "ram"];

fn report(home: &Home) -> serde_json::Value {
    serde_json::from_slice(&home.read("report.json")).expect("the report is JSON")
}
