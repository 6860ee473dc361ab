//! Files in and out. An input's format is told from its content, an output's from its name.

mod basic;
mod block;
pub(crate) mod capture;
mod cmos;
mod dump;
mod encoding;
mod error;
pub(crate) mod files;
mod intel;
mod kind;
pub(crate) mod labels;
mod motorola;
mod notice;
mod output;
mod paper_tape;
mod parity;
pub(crate) mod plain_text;
pub(crate) mod png;
mod program;
mod record;
mod records;
pub(crate) mod tape;
mod tape_error;
#[cfg(test)]
mod tests;
mod writing;

pub(crate) use block::Block;
pub(crate) use cmos::{Entry, first_65c02_instruction};
pub(crate) use encoding::TextStyle;
pub(crate) use error::{Cause, Fault, FileError};
pub(crate) use output::OutputFormat;
pub(crate) use program::{FileSpec, Program};
pub(crate) use record::hex_pairs;

/// Bytes as hex pairs with a space between them.
pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}
