//! k1: a Replica 1 workstation for the terminal, running KRUSADER.
//!
//! The library is the machine without a screen, for testing 6502 programs from Rust:
//!
//! ```
//! use k1::{Address, Cycles, Session, Settings, Stop};
//!
//! let mut session = Session::power_on(Settings::default())?;
//! session.type_text("N\n LDA #$41\n JMP $FFEF\n\x1BA\nR $300\n");
//! assert_eq!(session.run_to_rest(Cycles(10_000_000)), Stop::Idle);
//! assert!(session.take_output().ends_with("A\n? "));
//! assert_eq!(session.machine().peek(Address(0x300)), 0xA9);
//! # Ok::<(), k1::SetupError>(())
//! ```

#![warn(missing_docs)]

mod basic;
mod cli;
mod config;
mod debug;
mod diagnostic;
mod firmware;
mod formats;
mod job;
mod krusader;
mod machine;
mod macros;
mod serial;
mod session;
mod standard;
mod text;
mod ui;

pub use config::{Boot, Layout, RomImage, Settings, Variant};
pub use firmware::{BrkBytes, Edition, KrusaderOptions, RomError};
pub use machine::{
    Address, AddressError, Bus, Cpu, CpuModel, Cycles, DisplayTiming, Machine, Registers,
};
pub use session::{PokeError, Session, SetupError, Stop};

/// The `k1` command. It is public only for the binary.
#[doc(hidden)]
pub fn main() -> std::process::ExitCode {
    cli::main(ui::run)
}
