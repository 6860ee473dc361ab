//! k1: a Replica 1 workstation for the terminal.

mod machine;

pub use machine::{
    Address, AddressError, Bus, Cpu, CpuModel, Cycles, DisplayTiming, Machine, Registers,
};
