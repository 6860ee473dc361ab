//! Turning files into the lines that are assembled: includes, macros, repeats and conditions.

pub(super) mod conditions;
pub(super) mod input;
pub(super) mod macros;
