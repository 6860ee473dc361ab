//! A whole recording, decoded into blocks.

use std::ops::ControlFlow;

use super::audio::{Audio, Report};
use super::block::{BlockReader, DecodeWarning, TapeBlock};
use super::leader::Tone;
use super::waveform::{RATE, Waveform, seconds};
use crate::formats::Progress;
use crate::formats::tape_error::TapeError;

/// Further channels are ignored.
const MAX_CHANNELS: usize = 8;
/// An hour has no room for more blocks with leaders that a board could read.
const MAX_BLOCKS: usize = 1000;
/// A tone of fewer seconds than this may be a note of a tune.
const MAX_NOTE: f64 = 1.0;
/// Data that is lost is still heard between these times after its leader, in seconds.
const LOST_DATA: [f32; 2] = [0.05, 0.15];
/// This many bytes that have both zeros and ones show that a block is no tune.
const MIXED_BYTES: usize = 16;

/// Is given the blocks so far, and returns the size of the next if that is known.
pub(super) type NextSize<'a> = &'a dyn Fn(&[TapeBlock]) -> Option<usize>;

#[derive(Debug)]
pub(super) struct Recording {
    pub waveform: Waveform,
    /// In the order of the tape, and never empty.
    pub blocks: Vec<TapeBlock>,
    /// The times at which a leader is followed by data that could not be read.
    lost_blocks: Vec<usize>,
}

impl Recording {
    /// Tries one channel after another until one gives no warning, and returns the best.
    pub fn decode(
        audio: Audio,
        next_size: NextSize,
        progress: Progress,
    ) -> Result<Self, TapeError> {
        let report = |done: f64| match progress(done) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(TapeError::Cancelled),
        };
        // The length is unknown until the peaks are. Then reading and decoding take half each.
        let (peaks, length) = audio.peaks_and_seconds(&|_| report(0.0))?;
        let mut best: Option<Self> = None;
        for (channel, peak) in peaks.into_iter().enumerate().take(MAX_CHANNELS) {
            let waveform = Waveform::read(audio, channel, peak, &|at| report(at / length / 2.0))?;
            let recording =
                Self::of_waveform(waveform, next_size, &|at| report(0.5 + at / length / 2.0))?;
            if recording.trusted_bytes() > best.as_ref().and_then(Self::trusted_bytes) {
                best = Some(recording);
            }
            if best.as_ref().is_some_and(|it| it.warnings().is_empty()) {
                break;
            }
        }
        best.ok_or(TapeError::NoTape)
    }

    fn of_waveform(
        waveform: Waveform,
        next_size: NextSize,
        report: Report,
    ) -> Result<Self, TapeError> {
        let (mut blocks, mut lost_blocks) = (Vec::<TapeBlock>::new(), Vec::new());
        let mut tones = Tone::find_all(&waveform);
        for index in 0..tones.len() {
            let (leader, later_tones) = (&tones[index], &tones[index + 1..]);
            let middle = leader.time.start.midpoint(leader.time.end);
            let is_data = blocks.last().is_some_and(|block| middle < block.time.end);
            if is_data || blocks.len() == MAX_BLOCKS {
                continue;
            }
            report(seconds(leader.time.start))?;
            let size = next_size(&blocks);
            let block = BlockReader { waveform: &waveform, leader, later_tones, size }.read();
            let is_long = leader.seconds() > MAX_NOTE;
            let starts_well = |block: &TapeBlock| block.warning.is_none_or(|it| it.offset > 0);
            let [from, to] = LOST_DATA.map(|seconds| leader.time.end + (seconds * RATE) as usize);
            if let Some(block) =
                block.filter(|it| is_long && starts_well(it) || looks_like_data(it))
            {
                blocks.push(block);
            } else if later_tones.first().is_some_and(|next| leader.is_continued_by(next)) {
                tones[index + 1].time.start = tones[index].time.start;
            } else if is_long && waveform.level(from..to) > leader.level / 2.0 {
                lost_blocks.push(leader.time.end);
            }
        }
        Ok(Self { waveform, blocks, lost_blocks })
    }

    /// Returns the number of bytes that no warning covers, or `None` if there is no block.
    fn trusted_bytes(&self) -> Option<usize> {
        let trusted = |block: &TapeBlock| block.warning.map_or(block.bytes.len(), |it| it.offset);
        self.blocks.iter().map(trusted).reduce(|sum, count| sum + count)
    }

    /// Returns a message for each block that has a warning, and for each lost block.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for (number, block) in (1..).zip(&self.blocks) {
            if let Some(DecodeWarning { offset, time, reason }) = block.warning {
                let time = timestamp(time);
                warnings.push(format!(
                    "block {number} is doubtful from its byte ${offset:04X} on: at {time} {reason}"
                ));
            }
        }
        warnings.extend(self.lost_block_warnings());
        warnings
    }

    pub fn lost_block_warnings(&self) -> impl Iterator<Item = String> {
        self.lost_blocks.iter().map(|&time| {
            let time = timestamp(time);
            format!("a block seems lost: at {time} data follows a leader, and cannot be read")
        })
    }

    /// Describes the sizes of the blocks, as in "2 blocks, of 182, 2048 bytes".
    pub fn summary(&self) -> String {
        const MAX_LISTED: usize = 6;
        let listed = self.blocks.iter().take(MAX_LISTED);
        let sizes: Vec<String> = listed.map(|block| block.bytes.len().to_string()).collect();
        match self.blocks.len() {
            1 => format!("{} bytes", sizes[0]),
            count @ ..=MAX_LISTED => format!("{count} blocks, of {} bytes", sizes.join(", ")),
            count => format!("{count} blocks, of {}, ... bytes", sizes.join(", ")),
        }
    }
}

/// A tune holds each note for hundreds of cycles, whereas data keeps changing between two periods.
fn looks_like_data(block: &TapeBlock) -> bool {
    let mixed = block.bytes.iter().filter(|byte| !matches!(byte, 0x00 | 0xFF)).count();
    let needed = if block.warning.is_some() {
        MIXED_BYTES
    } else {
        (block.bytes.len() / 8).clamp(1, MIXED_BYTES)
    };
    mixed >= needed
}

/// Formats a time as `1:02.5`.
pub(super) fn timestamp(time: usize) -> String {
    let tenths = (seconds(time) * 10.0) as u64;
    format!("{}:{:02}.{}", tenths / 600, tenths / 10 % 60, tenths % 10)
}
