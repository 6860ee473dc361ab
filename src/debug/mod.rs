//! Tools for inspecting a running program and its history. None of them changes the machine.

pub(crate) mod breakpoints;
pub(crate) mod checks;
pub(crate) mod condition;
pub(crate) mod coverage;
pub(crate) mod data;
pub(crate) mod disassembly;
pub(crate) mod history;
pub(crate) mod info;
pub(crate) mod line_reference;
pub(crate) mod lines;
pub(crate) mod names;
pub(crate) mod operator;
pub(crate) mod probe;
pub(crate) mod profile;
pub(crate) mod sources;
pub(crate) mod stack;
pub(crate) mod timing;
pub(crate) mod trace;
pub(crate) mod traffic;
pub(crate) mod watches;
