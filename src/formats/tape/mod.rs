//! Recordings of tapes: from sound to bytes, and back.
//!
//! A file's samples stream through several slicers, each of which makes edges of them in its own
//! way. A splitter cuts each slicer's edges into passages at the leaders, a passage is read as a
//! block, and the best reading of each block wins.

mod addresses;
mod audio;
mod lost;
mod master;
mod passage;
mod recording;
mod rivals;
mod slicer;
mod splitter;
#[cfg(test)]
mod tests;
mod wav;

pub(super) use addresses::place;
pub(super) use audio::{Audio, is_audio};
pub(crate) use master::TapeOut;
pub(super) use master::{CLOCK_HZ, small_copy};
pub(crate) use recording::{Recording, holds_a_block};
pub(crate) use wav::{RATE, wav};
