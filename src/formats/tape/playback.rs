//! A recording, prepared for the deck to play into the cassette card.

use std::path::Path;

use super::addresses::decode;
use super::audio::{Audio, is_audio};
use super::encode::{LEADER_HALF, write_block};
use super::recording::Recording;
use super::waveform::MICROS_PER_SAMPLE;
use crate::formats::tape_error::TapeError;
use crate::formats::{FileError, Progress, files};
use crate::machine::cassette::Signal;

/// In seconds. Apple's ROM lets 3.4 seconds pass before it looks for a start bit.
const MIN_PLAYED_LEADER: f64 = 4.5;
/// Fewer edges than a byte has are only ringing. The upper limit is about ten minutes of data.
const RAW_EDGES: std::ops::Range<usize> = 16..2_000_000;
/// The threshold for those edges, as a fraction of the leader's level.
const RAW_THRESHOLD: f32 = 0.3;

pub(crate) struct Playback {
    pub signal: Signal,
    /// The sizes of the blocks, in words.
    pub summary: String,
    pub warnings: Vec<String>,
}

impl Playback {
    pub fn open(path: &Path, progress: Progress) -> Result<Self, FileError> {
        let recording = match Audio::in_file(path) {
            Some(audio) => decode(audio, path, progress),
            None => match files::read(path)? {
                bytes if is_audio(&bytes, path) => decode(Audio::Bytes(&bytes), path, progress),
                _ => Err(TapeError::NotAudio),
            },
        };
        Ok(Self::of(&recording.map_err(|error| FileError::load(path, error))?))
    }

    /// Blocks are encoded anew, as on a perfect tape. A loader may have a format of its own, so what
    /// follows the last block plays as it was recorded, and so does that block if it has a warning.
    pub(super) fn of(recording: &Recording) -> Self {
        let mut signal = Signal::default();
        let (mut raw_start, mut level) = (0, 0.0);
        for (number, block) in (1..).zip(&recording.blocks) {
            let seconds = block.leader.seconds().max(MIN_PLAYED_LEADER);
            let leader = (seconds * 1e6) as usize / LEADER_HALF as usize;
            if number == recording.blocks.len() && block.warning.is_some() {
                signal.extend(std::iter::repeat_n(LEADER_HALF, leader));
                raw_start = block.time.start;
            } else {
                write_block(&mut signal, leader, &block.bytes);
                raw_start = block.time.end;
            }
            level = block.leader.level;
        }

        let mut edges =
            recording.waveform.edges(raw_start..recording.waveform.end(), RAW_THRESHOLD * level);
        if edges.len() >= RAW_EDGES.start {
            edges.truncate(RAW_EDGES.end);
            edges.insert(0, raw_start as f64);
            let micros = |pair: &[f64]| ((pair[1] - pair[0]) * MICROS_PER_SAMPLE as f64) as u32;
            signal.extend(edges.windows(2).map(micros));
        }
        Self { signal, summary: recording.summary(), warnings: recording.warnings() }
    }
}
