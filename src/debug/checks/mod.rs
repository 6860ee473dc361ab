//! Finding a program's mistakes as it runs.
//!
//! The work has two stages. The [`Shadow`] sees every instruction, and ends the run after one that
//! is suspect. The [`Judge`] then has time to tell a mistake from an idiom, and tells the shadow
//! not to stop for the same thing again.

mod finding;
mod idioms;
mod judge;
mod saves;
mod shadow;

pub(crate) use finding::{Finding, Mistake};
pub(crate) use judge::Judge;
pub(crate) use shadow::{Shadow, is_firmware};
