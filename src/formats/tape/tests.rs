//! Tapes that are made here, spoilt by seeded faults, and read back.

use std::f64::consts::TAU;
use std::path::Path;

use proptest::prelude::*;

use super::addresses::Placed;
use super::*;
use crate::formats::Block;
use crate::formats::tape_error::TapeError;
use crate::machine::Address;
use crate::machine::cassette::Signal;

/// A xorshift generator.
struct Noise(u64);

impl Noise {
    fn seeded(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1)
    }

    fn next(&mut self) -> u64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        self.0
    }

    fn bytes(&mut self, count: usize) -> Vec<u8> {
        (0..count).map(|_| (self.next() >> 32) as u8).collect()
    }

    /// Nearly normal, with a deviation of 1.
    fn hiss(&mut self) -> f64 {
        let uniform = |_| (self.next() >> 11) as f64 / (1u64 << 53) as f64 - 0.5;
        2.0 * (0..3).map(uniform).sum::<f64>()
    }
}

/// What befalls a tape between the card and the file. Levels are parts of the signal's.
#[derive(Clone, Copy, Debug)]
struct Faults {
    rate: u32,
    /// Of every duration.
    stretch: f64,
    /// A slow swing of the speed, and a fifth as much of a fast one.
    wow: f64,
    /// Of full scale. A negative one turns the polarity.
    gain: f64,
    hiss: f64,
    hum: f64,
    offset: f64,
    /// The frequency and the Q of a low-pass filter, which rings if its Q is high.
    treble: (f64, f64),
    /// The frequency below which the signal sags.
    bass: f64,
    /// A slow swing of the level.
    fading: f64,
}

const PERFECT: Faults = Faults {
    rate: 22_050,
    stretch: 1.0,
    wow: 0.0,
    gain: 0.5,
    hiss: 0.0,
    hum: 0.0,
    offset: 0.0,
    treble: (9000.0, 0.7),
    bass: 10.0,
    fading: 0.0,
};
/// In seconds, before the signal and after it.
const SILENCE: f64 = 1.0;

fn samples(signal: &Signal, faults: Faults, noise: &mut Noise) -> Vec<f64> {
    const OVERSAMPLING: usize = 4;
    let step = 1.0 / f64::from(faults.rate) / OVERSAMPLING as f64;
    let mut halves = signal.halves_from(0).map(|half| f64::from(half) * 1e-6 * faults.stretch);
    let end = 2.0 * SILENCE + signal.duration().0 as f64 * 1e-6 * faults.stretch;
    let (mut tape_time, mut next_edge, mut level, mut has_ended) = (0.0, SILENCE, 0.0, false);
    let (mut low, mut band, mut sag) = (0.0, 0.0, 0.0);
    let tuning = TAU * faults.treble.0.min(0.45 * f64::from(faults.rate)) * step;
    let mut samples = Vec::new();
    while tape_time < end {
        let time = samples.len() as f64 / f64::from(faults.rate);
        let speed = 1.0 + faults.wow * ((TAU * 0.7 * time).sin() + 0.2 * (TAU * 11.0 * time).sin());
        for _ in 0..OVERSAMPLING {
            tape_time += step * speed;
            if tape_time >= next_edge && !has_ended {
                level = if level > 0.0 { -1.0 } else { 1.0 };
                let half = halves.next();
                has_ended = half.is_none();
                next_edge += half.unwrap_or(0.0);
            }
            low += tuning * band;
            band += tuning * (level - low - band / faults.treble.1);
            sag += (low - sag) * TAU * faults.bass * step;
        }
        let strength = 1.0 - faults.fading * (1.0 + (TAU * 1.3 * time).sin()) / 2.0;
        let junk = faults.hiss * noise.hiss() + faults.hum * (TAU * 50.0 * time).sin();
        samples.push(faults.gain * ((low - sag) * strength + junk + faults.offset));
    }
    samples
}

/// A WAV file of 16 bits, or of 8 at 8 kHz.
fn file(rate: u32, channels: &[&[f64]]) -> Vec<u8> {
    let width: u16 = if rate == 8000 { 1 } else { 2 };
    let mut data = Vec::new();
    for frame in 0..channels[0].len() {
        for channel in channels {
            let sample = (channel[frame] * 32767.0) as i16;
            match width {
                1 => data.push(((sample >> 8) + 128) as u8),
                _ => data.extend(sample.to_le_bytes()),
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

fn decode(file: &[u8]) -> Result<Recording, TapeError> {
    Recording::decode_for_playing(Audio::of_bytes(file))
}

fn spoilt(signal: &Signal, faults: Faults, seed: u64) -> Recording {
    let samples = samples(signal, faults, &mut Noise::seeded(seed));
    decode(&file(faults.rate, &[&samples])).unwrap_or_else(|error| panic!("{faults:?}: {error}"))
}

/// Each block after a leader of four seconds.
fn tape(blocks: &[&[u8]]) -> Signal {
    let mut signal = Signal::default();
    for bytes in blocks {
        master::write_block(&mut signal, 6800, bytes);
    }
    signal
}

/// As tools make it: a leader of ones, a zero as the start bit, and no gap.
fn synthesised(blocks: &[&[u8]]) -> Signal {
    let mut signal = Signal::default();
    for bytes in blocks {
        signal.extend([500; 8000].into_iter().chain([250; 2]));
        let bits = bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
        signal.extend(bits.flat_map(|bit| [250 << bit; 2]));
    }
    signal
}

#[track_caller]
fn assert_reads(recording: &Recording, expected: &[&[u8]], case: impl std::fmt::Debug) {
    assert_eq!(recording.doubts(), [""; 0], "{case:?}");
    let read: Vec<&[u8]> = recording.blocks.iter().map(|block| &block.bytes[..]).collect();
    assert!(read == expected, "{case:?}: {}", recording.contents());
}

fn placed(signal: &Signal, name: &str, address: Option<u16>) -> Placed {
    place(&decode(&wav(signal, 1e6, 16_000)).unwrap(), Path::new(name), address.map(Address))
        .unwrap()
}

#[test]
fn poor_recordings_read_exactly() {
    let worn = Faults { wow: 0.02, hiss: 0.06, treble: (3000.0, 0.9), bass: 200.0, ..PERFECT };
    let cases = [
        PERFECT,
        Faults { rate: 8000, ..PERFECT },
        Faults { rate: 96_000, gain: -0.9, ..PERFECT },
        Faults { gain: 0.002, hiss: 0.05, ..PERFECT },
        Faults { gain: 4.0, hiss: 0.02, ..PERFECT },
        Faults { hiss: 0.25, gain: 0.3, ..PERFECT },
        Faults { offset: 3.0, hum: 0.8, gain: 0.2, ..PERFECT },
        Faults { stretch: 0.75, ..worn },
        Faults { stretch: 1.55, ..worn },
        Faults { wow: 0.06, ..worn },
        Faults { treble: (1300.0, 0.7), hiss: 0.02, ..worn },
        Faults { treble: (5000.0, 5.0), gain: 0.25, ..worn },
        Faults { bass: 1200.0, ..worn },
        Faults { fading: 0.7, hiss: 0.03, ..worn },
        Faults { rate: 8000, gain: -0.15, stretch: 1.042, ..worn },
    ];
    let fast_and_coarse =
        Faults { rate: 8000, stretch: 0.87, hiss: 0.06, hum: 0.22, fading: 0.36, ..PERFECT };
    for (seed, faults) in (1..).zip(cases.into_iter().chain([fast_and_coarse])) {
        let mut noise = Noise::seeded(seed);
        let (first, second) = (noise.bytes(182), noise.bytes(300));
        let blocks = [&first[..], &second[..]];
        assert_reads(&spoilt(&tape(&blocks), faults, seed), &blocks, faults);
    }
}

#[test]
fn a_blocks_length_is_found_whatever_it_starts_and_ends_with() {
    let padded = [&[0xFF; 700][..], &[0x55], &[0xFF; 700]].concat();
    let blocks: [&[u8]; 6] = [&[0x00], &[0xFF], &padded, &[0; 300], &[0xFF, 0x7F], &[0x80, 0xFF]];
    for faults in [PERFECT, Faults { hiss: 0.1, wow: 0.02, bass: 200.0, ..PERFECT }] {
        assert_reads(&spoilt(&tape(&blocks), faults, 1), &blocks, faults);
    }
}

#[test]
fn synthesised_tapes_read_with_or_without_their_closing_edge() {
    let blocks: [&[u8]; 3] = [&[0xFF, 0xFF, 0x12, 0x7F], &[0x00, 0x01], &[0x34, 0xFF]];
    for rate in [8000, 11_025, 44_100] {
        let faults = Faults { rate, ..PERFECT };
        let signal = synthesised(&blocks);
        assert_reads(&spoilt(&signal, faults, 1), &blocks, rate);
        let unclosed = signal.halves_from(0).take(signal.edges() - 1).collect();
        assert_reads(&spoilt(&unclosed, faults, 1), &blocks, rate);
    }
}

#[test]
fn the_channel_that_has_the_tape_is_found_and_opposite_ones_do_not_cancel() {
    let bytes = Noise::seeded(7).bytes(64);
    let good = samples(&tape(&[&bytes]), PERFECT, &mut Noise::seeded(1));
    let opposite: Vec<f64> = good.iter().map(|sample| -sample).collect();
    let mut noise = Noise::seeded(2);
    let hiss: Vec<f64> = good.iter().map(|_| 0.3 * noise.hiss()).collect();
    for channels in [[&good[..], &opposite], [&hiss, &good]] {
        assert_reads(&decode(&file(PERFECT.rate, &channels)).unwrap(), &[&bytes], "stereo");
    }
}

#[test]
fn damage_is_read_through_or_reported_with_its_place_but_never_silent() {
    let bytes = Noise::seeded(3).bytes(256);
    let signal = tape(&[&bytes]);
    let faults = Faults { hiss: 0.02, bass: 100.0, ..PERFECT };
    let whole = samples(&signal, faults, &mut Noise::seeded(3));
    let mut noise = Noise::seeded(4);
    let mut reported = 0;
    for round in 0..24 {
        let seconds = SILENCE + 4.1 + 1.3 * f64::from(round) / 24.0;
        let start = (seconds * f64::from(faults.rate)) as usize;
        let mut samples = whole.clone();
        for sample in &mut samples[start..][..[30, 100, 600][round as usize % 3]] {
            *sample = [0.01, 0.5][round as usize % 2] * noise.hiss();
        }
        let recording = decode(&file(faults.rate, &[&samples])).unwrap();
        let block = &recording.blocks[0];
        let Some(doubt) = block.doubt else {
            assert_reads(&recording, &[&bytes], round);
            continue;
        };
        reported += 1;
        assert!((doubt.seconds - seconds).abs() < 0.05, "{round}: {doubt:?} for {seconds}");
        let trusted = doubt.offset.saturating_sub(1);
        assert_eq!(block.bytes[..trusted], bytes[..trusted], "{round}");
        let placed = place(&recording, Path::new("a.wav"), Some(Address(0x300))).unwrap();
        let address = format!("from ${:04X} on: at 0:0", 0x300 + doubt.offset);
        assert!(placed.doubts[0].contains(&address), "{:?}", placed.doubts);
    }
    assert!(reported >= 16, "{reported}");
}

#[test]
fn a_block_that_is_too_distorted_to_be_found_is_reported_as_lost() {
    let mut noise = Noise::seeded(6);
    let bytes = noise.bytes(64);
    let then_a_leader_and = |rest: Vec<u32>| {
        let mut signal = tape(&[&bytes]);
        signal.extend([592; 6800].into_iter().chain(rest));
        spoilt(&signal, Faults { hiss: 0.02, bass: 100.0, ..PERFECT }, 1)
    };
    // With no start bit, and with periods between a zero's and a one's.
    let blurred = [[473; 16].as_slice(), &[350; 2000]].concat();
    let recording = then_a_leader_and(blurred);
    let placed = place(&recording, Path::new("a.wav"), Some(Address(0x300))).unwrap();
    assert_eq!(placed.blocks, [Block::new(Address(0x300), bytes.clone())]);
    assert_eq!(
        placed.doubts,
        ["a block seems lost: at 0:09.4 data follows a leader, and cannot be read"]
    );

    assert_reads(&then_a_leader_and(Vec::new()), &[&bytes], "a leader alone");
    let after_a_dropout = [300_000].into_iter().chain(tape(&[&bytes]).halves_from(0)).collect();
    assert_reads(&then_a_leader_and(after_a_dropout), &[&bytes, &bytes], "a broken leader");
}

#[test]
fn sound_that_is_no_tape_is_refused() {
    let mut noise = Noise::seeded(5);
    let hiss: Vec<f64> = (0..200_000).map(|_| 0.2 * noise.hiss()).collect();
    let notes = [(568, 900), (284, 900), (506, 1200), (253, 2000), (590, 10_000)];
    let tune: Signal = notes.into_iter().flat_map(|(half, count)| vec![half; count]).collect();
    for file in [file(22_050, &[&hiss]), file(22_050, &[&[0.0; 50_000]]), wav(&tune, 1e6, 22_050)] {
        assert!(matches!(decode(&file), Err(TapeError::NoTape)));
    }
    assert!(!holds_a_block(tune.halves_from(0)));
    assert!(holds_a_block(tape(&[&[1]]).halves_from(0)));
}

#[test]
fn a_header_with_thousands_of_channels_is_refused() {
    let mut file = wav(&tape(&[&[1]]), 1e6, 16_000);
    file[23] = 0x80;
    assert!(matches!(decode(&file), Err(TapeError::Unreadable(why)) if why.contains("32769")));
}

#[test]
fn the_addresses_come_from_the_user_the_name_or_basics_pointers() {
    let starts = |placed: &Placed| -> Vec<(u16, usize)> {
        placed.blocks.iter().map(|block| (block.address.0, block.bytes.len())).collect()
    };
    let code = tape(&[&[0xA9; 4], &[0x60; 17]]);
    let both = placed(&code, "game v1.2_0000.0003R_280.28FR.wav", None);
    assert_eq!((starts(&both), both.notices.len()), (vec![(0, 4), (0x280, 16)], 0));
    let first = placed(&code, "game.wav", Some(0x300));
    assert_eq!(starts(&first), [(0x300, 4)]);
    assert!(first.notices[0].contains("left out"));
    assert!(placed(&code, "game_300.3FFR.wav", None).doubts[0].contains("4 bytes of 256"));

    let mut pointers = vec![0; 182];
    pointers[..4].copy_from_slice(&[0x00, 0x08, 0x00, 0x09]);
    pointers[0x80..0x82].copy_from_slice(&[0xF0, 0x08]);
    for (size, start) in [(0x100, 0x800), (0x180, 0x780)] {
        let basic = placed(&tape(&[&pointers, &vec![1; size]]), "a.wav", None);
        assert_eq!(starts(&basic), [(0x4A, 182), (start, size)]);
        assert_eq!(basic.run, Some(Address(0xE2B3)));
    }
    pointers.push(0x5A);
    let with_checksums = placed(&synthesised(&[&pointers, &[1; 0x101]]), "a.wav", None);
    assert_eq!(starts(&with_checksums), [(0x4A, 182), (0x800, 0x100)]);
}

#[test]
fn a_deck_plays_blocks_afresh_and_a_loaders_own_format_as_it_came() {
    let mut signal = tape(&[&[0x4C, 0x00]]);
    let own_format = [[3500; 4].as_slice(), &[300, 300, 900, 900].repeat(50)].concat();
    signal.extend(own_format.iter().copied());
    let played = spoilt(&signal, Faults { hiss: 0.01, ..PERFECT }, 1).signal();
    let halves: Vec<u32> = played.halves_from(0).skip_while(|&half| half == 592).collect();
    assert_eq!(halves[..6], [180, 238, 238, 238, 473, 473]);
    let last = halves.iter().rev().filter(|&&half| half < 1000).take(100);
    assert!(last.clone().all(|half| half.abs_diff(300).min(half.abs_diff(900)) < 60), "{halves:?}");
    assert_eq!(last.count(), 100);
}

#[test]
fn many_blocks_are_joined_into_few_ranges() {
    let addresses = (0..20).map(|block| 0x300 + 4 * block).chain([0x1000]);
    let blocks: Vec<Block> = addresses.map(|at| Block::new(Address(at), vec![1])).collect();
    assert_eq!(TapeOut::of(&blocks).command(), "0300.034CR 1000.1000R");
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn any_bytes_come_back_from_a_file_that_k1_writes(
        bytes in prop::collection::vec(prop_oneof![any::<u8>(), Just(0xFF), Just(0)], 1..80),
        rate in prop::sample::select(vec![11_025, 16_000]),
    ) {
        assert_reads(&decode(&wav(&tape(&[&bytes]), 1e6, rate)).unwrap(), &[&bytes], rate);
    }

    #[test]
    fn the_range_in_a_name_is_found_in_any_case_among_any_words(
        before in "([a-zé ]{0,6}|v1\\.2)[ _-]",
        first in 0..0xFFF0u16,
        after in "[Rr]?( \\(1\\)|_side-b)?\\.(wav|WAV|flac)",
        is_upper_case: bool,
    ) {
        let range = format!("{first:04x}.{:04x}", first + 2);
        let range = if is_upper_case { range.to_uppercase() } else { range };
        let placed = placed(&tape(&[&[1, 2, 3]]), &format!("{before}{range}{after}"), None);
        prop_assert_eq!(placed.blocks, [Block::new(Address(first), vec![1, 2, 3])]);
        prop_assert_eq!((placed.notices.len(), placed.doubts.len()), (0, 0));
    }

    #[test]
    fn a_damaged_file_is_read_or_refused(
        damage in prop::collection::vec((0..60usize, any::<u8>()), 1..6),
        length in 0..40_000usize,
    ) {
        let mut file = wav(&[592; 900].into_iter().chain([238; 64]).collect(), 1e6, 16_000);
        for (at, byte) in damage {
            file[at] = byte;
        }
        file.truncate(length);
        match decode(&file) {
            Ok(recording) => prop_assert!(!recording.signal().is_empty()),
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
    }
}
