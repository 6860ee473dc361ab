//! Reading and writing BASIC's stored program and variables, and listings as text.
//!
//! Only the firmware turns text into tokens. It does so on a spare machine.

pub(crate) mod lines;
pub(crate) mod listing;
pub(crate) mod operand;
pub(crate) mod program;
#[cfg(test)]
mod tests;
pub(crate) mod text;
pub(crate) mod tokeniser;
pub(crate) mod tokens;
pub(crate) mod variables;
