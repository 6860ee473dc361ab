//! Cassette recordings: decoding audio into bytes, and encoding bytes as audio.
//!
//! `audio` yields samples, and `waveform` holds one channel of them. `leader` finds each leader.
//! The signal after it is read twice: `plain` times its edges, and `cycles` and `byte` correlate its
//! waveform. `block` chooses between the two, and finds where the bytes end and whether they are
//! damaged. `addresses` then decides where the blocks go in memory.

mod addresses;
mod audio;
mod block;
mod byte;
mod cycles;
mod encode;
mod leader;
mod plain;
mod playback;
mod recording;
#[cfg(test)]
mod tests;
mod wav;
mod waveform;

pub(super) use addresses::load;
pub(super) use audio::{Audio, is_audio};
pub(super) use encode::{CLOCK_HZ, small_copy};
pub(crate) use encode::{TapeOut, holds_a_block};
pub(crate) use playback::Playback;
pub(crate) use wav::save;
pub(super) use wav::{RATE, wav};
