//! Generates recordings from a seed, with the faults that real ones have.

use std::f64::consts::{PI, TAU};

/// A xorshift generator.
pub struct Random(u64);

impl Random {
    pub fn seeded(seed: u64) -> Self {
        let mut random = Self(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1);
        random.bytes(8);
        random
    }

    /// Returns a number from 0 up to 1.
    fn unit(&mut self) -> f64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(self.unit() * choices.len() as f64) as usize]
    }

    pub fn bytes(&mut self, count: usize) -> Vec<u8> {
        (0..count).map(|_| (self.unit() * 256.0) as u8).collect()
    }

    /// Returns a nearly normal value with a standard deviation of 1.
    pub fn noise(&mut self) -> f64 {
        2.0 * (self.unit() + self.unit() + self.unit() - 1.5)
    }
}

/// What happens to a signal between the card and the file. Levels are relative to the signal's.
#[derive(Clone, Copy, Debug)]
pub struct Faults {
    pub rate: u32,
    pub is_sine: bool,
    /// The factor on every duration.
    pub stretch: f64,
    /// The depth of a slow swing in speed. A fast swing adds a fifth as much.
    pub wow: f64,
    /// The fraction of full scale. A negative gain inverts the polarity.
    pub gain: f64,
    pub hiss: f64,
    /// Further hiss that is heard only where there is no signal.
    pub gap_hiss: f64,
    pub hum: f64,
    pub offset: f64,
    /// The frequency and the Q of a low-pass filter, which rings if its Q is high.
    pub treble: (f64, f64),
    /// The frequency of a high-pass filter, which makes a square wave sag.
    pub bass: f64,
    /// The frequency of an all-pass filter, or 0 for none. Tape shifts phase in this way.
    pub phase_shift: f64,
    /// The depth of a slow swing in level.
    pub fading: f64,
    /// The quantiser step of [`compress`], or 0 for none.
    pub compression: f64,
}

pub const PERFECT: Faults = Faults {
    rate: 22_050,
    is_sine: false,
    stretch: 1.0,
    wow: 0.0,
    gain: 0.5,
    hiss: 0.0,
    gap_hiss: 0.0,
    hum: 0.0,
    offset: 0.0,
    treble: (9000.0, 0.7),
    bass: 10.0,
    phase_shift: 0.0,
    fading: 0.0,
    compression: 0.0,
};
/// The seconds of silence before the signal and after it.
pub const SILENCE: f64 = 0.25;
/// A half cycle of this many microseconds or more is rendered as silence.
const GAP: u32 = 5000;

/// Returns the half cycles of a block in microseconds. Apple's ROM writes a leader that is slower
/// than ones and a short start bit. Tools write a leader of ones, and a zero as the start bit.
pub fn block_halves(bytes: &[u8], leader_seconds: f64, is_synthesised: bool) -> Vec<u32> {
    let (leader, start_bit, bit_halves) = match is_synthesised {
        true => (500, [250, 250], [250, 500]),
        false => (592, [180, 238], [238, 473]),
    };
    let mut halves = vec![leader; (leader_seconds * 1e6) as usize / leader as usize];
    halves.extend(start_bit);
    for byte in bytes {
        halves.extend((0..8).rev().flat_map(|bit| [bit_halves[usize::from(byte >> bit & 1)]; 2]));
    }
    halves
}

/// Returns the samples of `halves`. A square wave also gets the edge that closes the last half.
pub fn render(halves: &[u32], faults: Faults, random: &mut Random) -> Vec<f64> {
    let oversampling = 80_000u32.div_ceil(faults.rate);
    let step = 1.0 / f64::from(faults.rate * oversampling);
    let tuning = TAU * faults.treble.0.min(0.45 * f64::from(faults.rate)) * step;
    let silence = (SILENCE * 1e6) as u32;
    let closing = if faults.is_sine { None } else { Some(GAP - 1) };
    let all = [silence].into_iter().chain(halves.iter().copied()).chain(closing).chain([silence]);

    let mut samples = Vec::new();
    let (mut low, mut band, mut sag, mut lag, mut hiss) = (0.0, 0.0, 0.0, 0.0, 0.0);
    let (mut elapsed, mut steps) = (0.0, 0);
    for (index, half) in all.enumerate() {
        let time = f64::from(steps) * step;
        let speed = 1.0 + faults.wow * ((TAU * 0.7 * time).sin() + 0.2 * (TAU * 11.0 * time).sin());
        let strength = 1.0 - faults.fading * (1.0 + (TAU * 1.3 * time).sin()) / 2.0;
        let duration = f64::from(half) * 1e-6 * faults.stretch / speed;
        let level = if half >= GAP { 0.0 } else { [-strength, strength][index % 2] };
        while elapsed < duration {
            let shape = if faults.is_sine { (PI * elapsed / duration).sin() } else { 1.0 };
            low += tuning * band;
            band += tuning * (level * shape - low - band / faults.treble.1);
            sag += (low - sag) * TAU * faults.bass * step;
            lag += (low - sag - lag) * TAU * faults.phase_shift * step;
            elapsed += step;
            steps += 1;
            if steps % oversampling == 0 {
                let mut sample =
                    low - sag - 2.0 * lag + faults.hiss * random.noise() + faults.offset;
                if faults.hum > 0.0 {
                    sample += faults.hum * (TAU * 50.0 * f64::from(steps) * step).sin();
                }
                if half >= GAP {
                    hiss += (random.noise() - hiss) / 2.0;
                    sample += 1.7 * faults.gap_hiss * hiss;
                }
                samples.push(faults.gain * sample);
            }
        }
        elapsed -= duration;
    }
    if faults.compression > 0.0 { compress(&samples, faults.compression) } else { samples }
}

/// Imitates a transform codec such as Vorbis. Overlapping frames are quantised in the frequency
/// domain, with a step that follows each band's energy. As in the real thing, that moves edges,
/// flattens some half cycles, and makes the ends of a block ring.
fn compress(samples: &[f64], coarseness: f64) -> Vec<f64> {
    const FRAME: usize = 1024;
    const BAND: usize = 16;
    let window: Vec<f64> = (0..FRAME).map(|at| (PI * at as f64 / FRAME as f64).sin()).collect();
    let roots: Vec<[f64; 2]> =
        (0..FRAME / 2).map(|at| (TAU * at as f64 / FRAME as f64).sin_cos().into()).collect();
    let mut output = vec![0.0; samples.len() + FRAME];
    for start in (0..samples.len()).step_by(FRAME / 2) {
        let sample = |at: usize| samples.get(start + at).unwrap_or(&0.0) * window[at];
        let mut frame: Vec<[f64; 2]> = (0..FRAME).map(|at| [sample(at), 0.0]).collect();
        fft(&mut frame, &roots);
        for band in frame.chunks_mut(BAND) {
            let energy = band.as_flattened().iter().map(|part| part * part).sum::<f64>();
            let step = coarseness * (energy / (2 * BAND) as f64).sqrt() + 1e-9;
            for [real, imaginary] in band {
                // The conjugate turns the second transform into the inverse of the first.
                *real = (*real / step).round() * step;
                *imaginary = -(*imaginary / step).round() * step;
            }
        }
        fft(&mut frame, &roots);
        for at in 0..FRAME {
            output[start + at] += frame[at][0] * window[at] / FRAME as f64;
        }
    }
    output.truncate(samples.len());
    output
}

/// A radix-2 transform in place. `roots` holds the sine and cosine for half a turn.
fn fft(values: &mut [[f64; 2]], roots: &[[f64; 2]]) {
    let bits = values.len().ilog2();
    for at in 0..values.len() {
        let mirrored = at.reverse_bits() >> (usize::BITS - bits);
        if at < mirrored {
            values.swap(at, mirrored);
        }
    }
    for stage in 0..bits {
        for group in values.chunks_mut(2 << stage) {
            let (evens, odds) = group.split_at_mut(1 << stage);
            for at in 0..evens.len() {
                let ([sin, cos], even, odd) =
                    (roots[at << (bits - 1 - stage)], evens[at], odds[at]);
                let turned = [odd[0] * cos + odd[1] * sin, odd[1] * cos - odd[0] * sin];
                evens[at] = [even[0] + turned[0], even[1] + turned[1]];
                odds[at] = [even[0] - turned[0], even[1] - turned[1]];
            }
        }
    }
}

/// Returns a WAV file of 16 bits, or of 8 bits if the rate is 8 kHz.
pub fn wav_file(rate: u32, channels: &[&[f64]]) -> Vec<u8> {
    let width: u16 = if rate == 8000 { 1 } else { 2 };
    let mut data = Vec::new();
    for frame in 0..channels[0].len() {
        for channel in channels {
            let sample = (channel[frame] * 32767.0) as i16;
            match width {
                1 => data.push(((sample >> 8) + 128) as u8),
                _ => data.extend_from_slice(&sample.to_le_bytes()),
            }
        }
    }
    let (count, size) = (channels.len() as u16, data.len() as u32);
    let shorts = |values: [u16; 2]| values.map(u16::to_le_bytes).concat();
    let longs = |values: [u32; 2]| values.map(u32::to_le_bytes).concat();
    let format = [
        shorts([1, count]),
        longs([rate, rate * u32::from(count * width)]),
        shorts([count * width, 8 * width]),
    ];
    let sizes = [36 + size, 16, size].map(u32::to_le_bytes);
    [b"RIFF", &sizes[0][..], b"WAVEfmt ", &sizes[1], &format.concat(), b"data", &sizes[2], &data]
        .concat()
}
