//! Files in and out. An input's format is told from its content, an output's from its name.

mod block;
mod dump;
mod error;
pub(crate) mod files;
mod intel;
pub(crate) mod labels;
mod output;
pub(crate) mod plain_text;
pub(crate) mod png;
mod program;
#[cfg(test)]
mod tests;

pub(crate) use block::Block;
pub(crate) use error::{Cause, Fault, FileError};
pub(crate) use output::OutputFormat;
pub(crate) use program::{FileSpec, Program};

/// Bytes as hex pairs with a space between them.
pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}
