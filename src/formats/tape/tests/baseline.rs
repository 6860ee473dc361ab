//! Compares k1 with a plain decoder, on recordings that range from clean to unreadable.
//!
//! The plain decoder is told the size of each block, as a board is. k1 has to find it.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use super::super::audio::Audio;
use super::super::block::TapeBlock;
use super::decoding::decode;
use super::generator::{Faults, PERFECT, Random, block_halves, render, wav_file};
use crate::formats::hex_pairs;

/// Switches at 8% of the first channel's peak, and splits whole cycles at 740 microseconds.
fn plain_decoder(file: &[u8], sizes: &[usize]) -> Option<Vec<Vec<u8>>> {
    let (mut stream, mut samples, mut rate) =
        (Audio::Bytes(file).stream(&|_| Ok(())).ok()?, Vec::new(), 0);
    while let Some(packet) = stream.next_packet().ok()? {
        samples.extend_from_slice(&packet.channels[0]);
        rate = packet.rate;
    }
    let threshold = 0.08 * samples.iter().fold(0.0, |peak: f32, it: &f32| peak.max(it.abs()));
    let (mut halves, mut is_high, mut last_edge) = (Vec::new(), false, 0);
    for (index, &sample) in samples.iter().enumerate() {
        if if is_high { sample < -threshold } else { sample > threshold } {
            halves.push((index - last_edge) as f64 * 1e6 / f64::from(rate));
            (is_high, last_edge) = (!is_high, index);
        }
    }
    let mut halves = halves.into_iter();
    let mut read_block = |&size: &usize| {
        let mut leader = 0;
        halves.find(|&half| {
            let is_start_bit = half < 400.0 && leader > 500;
            leader = if half < 400.0 { 0 } else { leader + 1 };
            is_start_bit
        })?;
        halves.next();
        let mut bit = || Some(u8::from(halves.next()? + halves.next()? > 740.0));
        (0..size).map(|_| (0..8).try_fold(0, |byte, _| Some(byte << 1 | bit()?))).collect()
    };
    sizes.iter().map(&mut read_block).collect()
}

struct Case {
    blocks: Vec<Vec<u8>>,
    file: Vec<u8>,
}

impl Case {
    fn generate(seed: u64) -> Self {
        let mut random = Random::seeded(seed);
        let is_synthesised = random.pick(&[false, true]);
        let mut faults = Faults {
            rate: random.pick(&[11_025, 22_050, 22_050, 44_100]),
            is_sine: random.pick(&[false, true]),
            gain: random.pick(&[-1.0, 1.0]) * random.between(0.1, 0.5),
            hiss: random.pick(&[0.0, 0.02, 0.08, 0.25]) * random.between(0.5, 1.0),
            gap_hiss: random.pick(&[0.0, 0.05, 0.15, 0.3]),
            compression: random.pick(&[0.0, 1.0, 1.6]) * random.between(0.6, 1.0),
            ..PERFECT
        };
        if !is_synthesised {
            faults.stretch = random.between(0.92, 1.16);
            faults.wow = random.between(0.0, 0.03);
            faults.treble = (random.between(2200.0, 7000.0), random.between(0.6, 2.5));
            faults.bass = random.between(20.0, 400.0);
            faults.phase_shift = random.pick(&[0.0, 1.0]) * random.between(0.0, 250.0);
            faults.fading = random.pick(&[0.0, 0.2, 0.5]);
            faults.offset = random.between(-0.04, 0.04);
        }

        let (mut blocks, mut halves) = (Vec::new(), Vec::new());
        let count = random.pick(&[1, 2]);
        for number in 1..=count {
            let size = random.between(60.0, 240.0) as usize;
            let mut bytes = random.bytes(size);
            let run = random.between(0.0, 40.0) as usize;
            bytes[run..2 * run.min(size / 2).max(run.div_ceil(2))].fill(random.pick(&[0x00, 0xFF]));
            // Before a leader of ones, only a range in the file's name could reveal a final $FF.
            bytes[size - 1] = bytes[size - 1].min(0xFE);
            halves.extend(block_halves(&bytes, random.between(0.6, 1.0), is_synthesised));
            blocks.push(bytes);
            if number == count || random.pick(&[false, true]) {
                let strays = random.pick(&[0, 1, 1, 2, 3, 4, 5, 6]);
                halves.extend((0..strays).map(|_| random.between(150.0, 700.0) as u32));
                halves.extend((number < count).then_some(200_000));
            }
        }
        let file = wav_file(faults.rate, &[&render(&halves, faults, &mut random)]);
        Self { blocks, file }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Right,
    RightWithWarning,
    /// It was refused, or has a warning from at or before the first wrong byte.
    WrongWithWarning,
    WrongWithLateWarning,
    WrongWithoutWarning,
}

fn outcome(file: &[u8], expected: &[Vec<u8>]) -> Outcome {
    let Ok(recording) = decode(file) else {
        return Outcome::WrongWithWarning;
    };
    let has_warning = !recording.warnings().is_empty();
    if recording.blocks.iter().map(|block| &block.bytes).eq(expected) {
        return if has_warning { Outcome::RightWithWarning } else { Outcome::Right };
    }
    let is_covered = |(block, expected): (&TapeBlock, &Vec<u8>)| {
        let right = block.bytes.iter().zip(expected).take_while(|(a, b)| a == b).count();
        block.bytes == *expected || block.warning.is_some_and(|it| it.offset <= right)
    };
    if !has_warning {
        Outcome::WrongWithoutWarning
    } else if recording.lost_block_warnings().count() > 0
        || recording.blocks.iter().zip(expected).all(is_covered)
    {
        Outcome::WrongWithWarning
    } else {
        Outcome::WrongWithLateWarning
    }
}

/// `TAPES=5000 cargo test baseline -- --nocapture` prints the figures for more recordings.
#[test]
fn k1_reads_whatever_the_plain_decoder_reads_and_is_seldom_wrong_without_warning() {
    let count = std::env::var("TAPES").map_or(400, |it| it.parse().expect("TAPES is a number"));
    let mut seeds: BTreeMap<(bool, Outcome), Vec<u64>> = BTreeMap::new();
    for seed in 0..count {
        let Case { blocks, file } = Case::generate(seed);
        let sizes: Vec<usize> = blocks.iter().map(Vec::len).collect();
        let is_plain_right = plain_decoder(&file, &sizes).as_ref() == Some(&blocks);
        seeds.entry((is_plain_right, outcome(&file, &blocks))).or_default().push(seed);
    }
    let (mut plain_right, mut unwarned, mut worse) = (0, 0, Vec::new());
    for (&(is_plain_right, outcome), seeds) in &seeds {
        let plain = if is_plain_right { "right" } else { "wrong" };
        println!("plain decoder {plain}, k1 {outcome:?}: {}", seeds.len());
        if is_plain_right && outcome != Outcome::Right {
            worse.extend(seeds.iter().map(|seed| (seed, outcome)));
        } else if is_plain_right {
            plain_right += seeds.len() as u64;
        } else if outcome > Outcome::WrongWithWarning {
            unwarned += seeds.len() as u64;
        }
    }
    assert_eq!(worse, [], "k1 is worse than the plain decoder on these seeds");
    assert!(unwarned <= count / 100, "k1 is wrong without a timely warning {unwarned} times");
    // The comparison means little unless the plain decoder often succeeds and often fails.
    assert!((count / 2..count * 9 / 10).contains(&plain_right), "{plain_right}");
}

/// These went through a real Vorbis encoder. Each text file has one block a line, in hex.
#[test]
fn recordings_that_correlation_alone_misreads_are_read_as_the_plain_decoder_reads_them() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/tapes");
    for name in ["unequal-leaders", "fast-leader", "slow-leader", "last-bit"] {
        let file = fs::read(folder.join(format!("{name}.ogg"))).unwrap();
        let text = fs::read_to_string(folder.join(format!("{name}.txt"))).unwrap();
        let blocks: Vec<Vec<u8>> = text.lines().map(|line| hex_pairs(line).unwrap()).collect();
        let sizes: Vec<usize> = blocks.iter().map(Vec::len).collect();
        assert_eq!(plain_decoder(&file, &sizes).as_ref(), Some(&blocks), "{name}");
        assert_eq!(outcome(&file, &blocks), Outcome::Right, "{name}");
    }
}
