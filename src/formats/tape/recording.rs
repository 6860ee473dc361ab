//! A sound file, read as a tape.

use std::path::Path;

use super::audio::{Audio, is_audio};
use super::lost::lost_starts;
use super::master::{LEADER_HALF, write_block};
use super::passage::{Doubt, TapeBlock};
use super::rivals::best_readings;
use super::slicer::{Half, STYLES, Slicer};
use super::splitter::Splitter;
use crate::formats::tape_error::TapeError;
use crate::formats::{FileError, files};
use crate::machine::cassette::Signal;

/// Of more channels than this, the others are not listened to.
const MOST_CHANNELS: usize = 8;
/// An hour has room for no more, with leaders that a board could read.
const MOST_BLOCKS: usize = 1000;
/// The edges that are kept as they came, in all. It is ten minutes of one channel in each style.
const MOST_RAW_HALVES: usize = 8_000_000;
/// Apple's ROM lets 3.4 seconds pass before it looks for a start bit.
const SHORTEST_PLAYED_LEADER: f64 = 4.5;

#[derive(Debug)]
pub(crate) struct Recording {
    /// In the order of the tape, and never empty.
    pub(super) blocks: Vec<TapeBlock>,
    /// The seconds at which a block seems to start that could not be read.
    lost: Vec<f64>,
    /// The edges that gave the last block, if they were asked for and not too many.
    raw: Option<Vec<Half>>,
}

/// One channel, sliced in one style.
struct Track {
    channel: usize,
    slicer: Slicer,
    splitter: Splitter,
    raw: Option<Vec<Half>>,
}

impl Recording {
    pub(in crate::formats) fn decode(audio: Audio) -> Result<Self, TapeError> {
        Self::read(audio, false)
    }

    pub fn open_for_playing(path: &Path) -> Result<Self, FileError> {
        let recording = match Audio::in_file(path) {
            Some(audio) => Self::decode_for_playing(audio),
            None => match files::read(path)? {
                bytes if is_audio(&bytes, path) => {
                    Self::decode_for_playing(Audio::of_bytes(&bytes))
                }
                _ => Err(TapeError::NoSound),
            },
        };
        recording.map_err(|error| FileError::load(path, error))
    }

    /// Also keeps what [`signal`](Self::signal) needs to play parts that are no sound blocks.
    pub(super) fn decode_for_playing(audio: Audio) -> Result<Self, TapeError> {
        Self::read(audio, true)
    }

    fn read(audio: Audio, keeps_raw: bool) -> Result<Self, TapeError> {
        let mut tracks: Vec<Track> = Vec::new();
        let mut halves = Vec::new();
        audio.stream(|rate, channels| {
            if tracks.is_empty() {
                for channel in 0..channels.len().min(MOST_CHANNELS) {
                    tracks.extend(STYLES.map(|style| Track {
                        channel,
                        slicer: Slicer::new(style, rate),
                        splitter: Splitter::default(),
                        raw: keeps_raw.then(Vec::new),
                    }));
                }
            }
            let most_raw = MOST_RAW_HALVES / tracks.len().max(1);
            for track in &mut tracks {
                let Some(samples) = channels.get(track.channel) else { continue };
                halves.clear();
                track.slicer.slice(samples, &mut halves);
                for &half in &halves {
                    track.splitter.take(half);
                }
                track.raw.take_if(|raw| raw.len() > most_raw);
                if let Some(raw) = &mut track.raw {
                    raw.extend(&halves);
                }
            }
        })?;

        let (mut readings, mut tones, mut raws) = (Vec::new(), Vec::new(), Vec::new());
        for (number, Track { slicer, splitter, raw, .. }) in tracks.into_iter().enumerate() {
            let (blocks, long_tones) = splitter.finish(slicer.open_half());
            readings.extend(blocks.into_iter().take(MOST_BLOCKS).map(|block| (number, block)));
            tones.extend(long_tones.into_iter().take(MOST_BLOCKS));
            raws.push(raw);
        }
        let best = best_readings(readings);
        let &(last_track, _) = best.last().ok_or(TapeError::NoTape)?;
        let blocks: Vec<TapeBlock> = best.into_iter().map(|(_, block)| block).collect();
        Ok(Self { lost: lost_starts(&tones, &blocks), blocks, raw: raws.swap_remove(last_track) })
    }

    /// What a deck plays. Blocks are made afresh, as from a perfect tape. The last one plays as it
    /// came if it is doubtful, and so does what follows it: a loader may have a format of its own.
    pub fn signal(&self) -> Signal {
        let mut signal = Signal::default();
        let mut rest_from = 0.0;
        for (number, block) in (1..).zip(&self.blocks) {
            let seconds = block.leader_seconds.max(SHORTEST_PLAYED_LEADER);
            let leader = (seconds * 1e6) as usize / LEADER_HALF as usize;
            if number == self.blocks.len() && block.doubt.is_some() && self.raw.is_some() {
                signal.extend(std::iter::repeat_n(LEADER_HALF, leader));
                rest_from = block.time.start;
            } else {
                write_block(&mut signal, leader, &block.bytes);
                rest_from = block.time.end;
            }
        }
        if let (Some(raw), Some(last)) = (&self.raw, self.blocks.last()) {
            signal.extend(loud_edges(raw, last.time.start, rest_from));
        }
        signal
    }

    /// Each doubtful block's place on the tape and in the block, and each lost block's.
    pub fn doubts(&self) -> Vec<String> {
        let mut doubts = Vec::new();
        for (number, block) in (1..).zip(&self.blocks) {
            if let Some(Doubt { offset, seconds, why }) = block.doubt {
                let time = clock(seconds);
                doubts.push(format!(
                    "block {number} is doubtful from its byte ${offset:04X} on: at {time} {why}"
                ));
            }
        }
        doubts.extend(self.losses());
        doubts
    }

    /// A sentence for each block that is lost.
    pub(super) fn losses(&self) -> impl Iterator<Item = String> {
        self.lost.iter().map(|&seconds| {
            format!(
                "a block seems lost: at {} data follows a leader, and cannot be read",
                clock(seconds)
            )
        })
    }

    /// The length of each block, in words.
    pub fn contents(&self) -> String {
        const MOST_NAMED: usize = 6;
        let named = self.blocks.iter().take(MOST_NAMED);
        let sizes: Vec<String> = named.map(|block| block.bytes.len().to_string()).collect();
        match self.blocks.len() {
            1 => format!("{} bytes", sizes[0]),
            count @ ..=MOST_NAMED => format!("{count} blocks, of {} bytes", sizes.join(", ")),
            count => format!("{count} blocks, of {}, ... bytes", sizes.join(", ")),
        }
    }
}

/// Whether the edges that a machine wrote are a tape, and not just sound.
pub(crate) fn holds_a_block(halves: impl Iterator<Item = u32>) -> bool {
    let mut splitter = Splitter::default();
    for cycles in halves {
        splitter.take(Half { micros: cycles as f32, peak: 1.0 });
    }
    let (blocks, _) = splitter.finish(Half { micros: 1e6, peak: 1.0 });
    blocks.iter().any(|block| block.leader_seconds > 3.0)
}

/// `1:02.5`
pub(super) fn clock(seconds: f64) -> String {
    let tenths = (seconds * 10.0) as u64;
    format!("{}:{:02}.{}", tenths / 600, tenths / 10 % 60, tenths % 10)
}

/// The edges from `from` on that are not much fainter than the block at `block_start`, in cycles.
fn loud_edges(raw: &[Half], block_start: f64, from: f64) -> Vec<u32> {
    /// Less than a byte is the ringing after a block.
    const FEWEST: usize = 16;
    let index_at = |seconds: f64| {
        let mut time = 0.0;
        let is_past = |half: &Half| {
            time += f64::from(half.micros) / 1e6;
            time > seconds + 50e-6
        };
        raw.iter().position(is_past).unwrap_or(raw.len())
    };
    let leader = raw[..index_at(block_start)].iter().rev().take(64);
    let level = leader.map(|half| half.peak).sum::<f32>() / 64.0;
    let (mut edges, mut micros) = (Vec::new(), 0.0);
    for pair in raw[index_at(from)..].chunks(2) {
        let is_loud = pair.iter().any(|half| half.peak > 0.25 * level);
        for half in pair {
            micros += half.micros;
            if is_loud {
                edges.push(std::mem::take(&mut micros).round() as u32);
            }
        }
    }
    if edges.len() < FEWEST { Vec::new() } else { edges }
}
