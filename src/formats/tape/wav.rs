//! Writes a signal as a WAV file with one channel of 16 bits.

use std::path::Path;

use crate::formats::{FileError, files};
use crate::machine::cassette::Signal;

/// The sample rate of the files that k1 saves.
pub(in crate::formats) const RATE: u32 = 44_100;
/// k1 would refuse to read a longer file.
const MAX_SECONDS: f64 = 3600.0;
const HEADER_SIZE: u32 = 44;
/// The card needs a loud signal. This leaves room for a player's filters to overshoot.
const LEVEL: f64 = 0.75 * i16::MAX as f64;
/// After an edge the level holds for this many seconds, and then fades in as many again.
const HOLD: f64 = 0.02;
/// The seconds of recording after the last edge.
const TAIL: f64 = 0.5;

pub(crate) fn save(signal: &Signal, clock_hz: f64, path: &Path) -> Result<(), FileError> {
    files::write(path, &wav(signal, clock_hz, RATE))
}

/// `clock_hz` turns the signal's cycles into time. A sample in which an edge falls is the mean of
/// the two levels, which places the edge more finely than the rate could.
pub(in crate::formats) fn wav(signal: &Signal, clock_hz: f64, rate: u32) -> Vec<u8> {
    let samples_per_cycle = f64::from(rate) / clock_hz;
    let hold = HOLD * f64::from(rate);
    let seconds = (signal.duration().0 as f64 / clock_hz + TAIL).min(MAX_SECONDS);
    let count = (seconds * f64::from(rate)) as u32;
    let mut file = header(rate, 2 * count);

    let mut halves = signal.halves_from(0).map(|half| f64::from(half) * samples_per_cycle);
    let mut next_edge = halves.next().unwrap_or(f64::INFINITY);
    // Before the first edge there is silence.
    let (mut last_edge, mut side) = (f64::NEG_INFINITY, -1.0);
    for sample in 0..count {
        let (mut from, end) = (f64::from(sample), f64::from(sample + 1));
        let mut sum = 0.0;
        loop {
            let strength = (2.0 - (from - last_edge) / hold).clamp(0.0, 1.0);
            sum += side * strength * (next_edge.min(end) - from);
            if next_edge >= end {
                break;
            }
            from = next_edge;
            last_edge = next_edge;
            side = -side;
            next_edge += halves.next().unwrap_or(f64::INFINITY);
        }
        file.extend(((sum * LEVEL) as i16).to_le_bytes());
    }
    file
}

fn header(rate: u32, data_size: u32) -> Vec<u8> {
    const FORMAT_SIZE: u32 = 16;
    const PCM: u16 = 1;
    const CHANNELS: u16 = 1;
    const BYTES_PER_SAMPLE: u16 = 2;
    [
        &b"RIFF"[..],
        &(HEADER_SIZE - 8 + data_size).to_le_bytes(),
        b"WAVEfmt ",
        &FORMAT_SIZE.to_le_bytes(),
        &PCM.to_le_bytes(),
        &CHANNELS.to_le_bytes(),
        &rate.to_le_bytes(),
        &(rate * u32::from(BYTES_PER_SAMPLE)).to_le_bytes(),
        &BYTES_PER_SAMPLE.to_le_bytes(),
        &(8 * BYTES_PER_SAMPLE).to_le_bytes(),
        b"data",
        &data_size.to_le_bytes(),
    ]
    .concat()
}
