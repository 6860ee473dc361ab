//! The decoder, on recordings that each have one kind of fault.

use std::cell::Cell;
use std::ops::ControlFlow;

use super::super::audio::Audio;
use super::super::recording::Recording;
use super::super::waveform::seconds;
use super::generator::{Faults, PERFECT, Random, SILENCE, block_halves, render, wav_file};
use crate::formats::NO_PROGRESS;
use crate::formats::tape_error::TapeError;

pub fn decode(file: &[u8]) -> Result<Recording, TapeError> {
    Recording::decode(Audio::Bytes(file), &|_| None, NO_PROGRESS)
}

pub fn recorded(halves: &[u32], faults: Faults, seed: u64) -> Recording {
    let samples = render(halves, faults, &mut Random::seeded(seed));
    decode(&wav_file(faults.rate, &[&samples]))
        .unwrap_or_else(|error| panic!("{faults:?}: {error}"))
}

/// Returns the half cycles that Apple's ROM writes, but with leaders of four seconds.
pub fn tape(blocks: &[&[u8]]) -> Vec<u32> {
    blocks.iter().flat_map(|bytes| block_halves(bytes, 4.0, false)).collect()
}

pub fn synthesised(blocks: &[&[u8]]) -> Vec<u32> {
    blocks.iter().flat_map(|bytes| block_halves(bytes, 4.0, true)).collect()
}

#[track_caller]
pub fn assert_reads(recording: &Recording, expected: &[&[u8]], case: impl std::fmt::Debug) {
    assert_eq!(recording.warnings(), [""; 0], "{case:?}");
    let read: Vec<&[u8]> = recording.blocks.iter().map(|block| &block.bytes[..]).collect();
    assert!(read == expected, "{case:?}: {}", recording.summary());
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
        let mut random = Random::seeded(seed);
        let (first, second) = (random.bytes(182), random.bytes(300));
        let blocks = [&first[..], &second[..]];
        assert_reads(&recorded(&tape(&blocks), faults, seed), &blocks, faults);
    }
}

#[test]
fn a_blocks_length_is_found_whatever_it_starts_and_ends_with() {
    let padded = [&[0xFF; 700][..], &[0x55], &[0xFF; 700]].concat();
    let blocks: [&[u8]; 6] = [&[0x00], &[0xFF], &padded, &[0; 300], &[0xFF, 0x7F], &[0x80, 0xFF]];
    for faults in [PERFECT, Faults { hiss: 0.1, wow: 0.02, bass: 200.0, ..PERFECT }] {
        assert_reads(&recorded(&tape(&blocks), faults, 1), &blocks, faults);
    }
}

#[test]
fn the_polarity_is_found_from_a_start_bit_that_only_equal_bits_follow() {
    let zeros = [&[0; 100][..], &[0x5A, 0x16]].concat();
    for bytes in [&zeros[..], &[0x01], &[0x06], &[0x16]] {
        for (leader, gain) in [(1.2, 0.5), (1.203, -0.5), (1.207, 0.5), (1.211, -0.5)] {
            let halves = block_halves(bytes, leader, false);
            assert_reads(&recorded(&halves, Faults { gain, ..PERFECT }, 1), &[bytes], leader);
        }
    }
}

#[test]
fn the_last_bit_is_read_with_or_without_its_closing_edge() {
    for last in [0xFF, 0xFE, 0x01, 0x00] {
        let blocks: [&[u8]; 3] = [&[0xFF, 0xFF, 0x12, 0x7F], &[0x00, 0x01], &[0x34, last]];
        for (rate, is_sine) in [(8000, false), (11_025, true), (44_100, false)] {
            let (halves, faults) = (synthesised(&blocks), Faults { rate, is_sine, ..PERFECT });
            assert_reads(&recorded(&halves, faults, 1), &blocks, (last, rate));
            if !is_sine {
                let unclosed = &halves[..halves.len() - 1];
                assert_reads(&recorded(unclosed, faults, 1), &blocks, (last, rate, "unclosed"));
            }
        }
    }
}

#[test]
fn a_late_closing_edge_does_not_turn_a_last_zero_into_a_one() {
    let bytes = [0x5A, 0xA5, 0xFE];
    let mut halves = tape(&[&bytes]);
    *halves.last_mut().unwrap() = 520;
    assert_reads(&recorded(&halves, Faults { rate: 44_100, ..PERFECT }, 1), &[&bytes], "late");
}

#[test]
fn clicks_in_a_leader_are_not_blocks() {
    let bytes = Random::seeded(8).bytes(64);
    for halves in [tape(&[&bytes]), synthesised(&[&bytes])] {
        let mut random = Random::seeded(8);
        let mut samples = render(&halves, Faults { hiss: 0.02, ..PERFECT }, &mut random);
        for click in 1..=16 {
            for sample in &mut samples[30_000 + 3571 * click..][..5 * click] {
                *sample = [0.0, 0.5][click % 2] * random.noise();
            }
        }
        assert_reads(&decode(&wav_file(PERFECT.rate, &[&samples])).unwrap(), &[&bytes], halves[0]);
    }
}

#[test]
fn the_channel_that_has_the_tape_is_found_and_opposite_ones_do_not_cancel() {
    let mut random = Random::seeded(7);
    let bytes = random.bytes(64);
    let good = render(&tape(&[&bytes]), PERFECT, &mut random);
    let opposite: Vec<f64> = good.iter().map(|sample| -sample).collect();
    let hiss: Vec<f64> = good.iter().map(|_| 0.3 * random.noise()).collect();
    let mut damaged = good.clone();
    damaged[(4.4 * f64::from(PERFECT.rate)) as usize..][..300].fill(0.0);
    for channels in [[&good[..], &opposite], [&hiss, &good], [&damaged, &good]] {
        assert_reads(&decode(&wav_file(PERFECT.rate, &channels)).unwrap(), &[&bytes], "stereo");
    }
}

#[test]
fn a_dropout_or_a_burst_of_noise_is_read_through_or_reported_with_its_place() {
    let mut random = Random::seeded(3);
    let bytes = random.bytes(256);
    let faults = Faults { hiss: 0.02, bass: 100.0, ..PERFECT };
    let whole = render(&tape(&[&bytes]), faults, &mut random);
    let mut reported = 0;
    for round in 0..120 {
        let time = SILENCE + 4.1 + 1.3 * round as f64 / 120.0;
        let mut samples = whole.clone();
        let start = (time * f64::from(faults.rate)) as usize;
        for sample in &mut samples[start..][..[30, 45, 60, 100, 600][round % 5]] {
            *sample = [0.01, 0.5][round % 2] * random.noise();
        }
        let recording = decode(&wav_file(faults.rate, &[&samples])).unwrap();
        let block = &recording.blocks[0];
        let Some(warning) = block.warning else {
            assert_reads(&recording, &[&bytes], round);
            continue;
        };
        reported += 1;
        assert!((seconds(warning.time) - time).abs() < 0.05, "{round}: {warning:?} for {time}");
        assert_eq!(block.bytes[..warning.offset], bytes[..warning.offset], "{round}");
    }
    assert!(reported >= 72, "{reported}");
}

#[test]
fn a_recording_that_stops_within_a_byte_has_a_warning() {
    let halves = tape(&[&Random::seeded(9).bytes(64)]);
    let recording = recorded(&halves[..halves.len() - 4], PERFECT, 1);
    let expected = "from its byte $003E on: at 0:04.5 the signal ends in the middle of a byte";
    assert_eq!(recording.warnings(), [format!("block 1 is doubtful {expected}")]);
}

#[test]
fn a_recording_that_is_cut_off_has_a_warning_and_one_that_only_lacks_silence_has_none() {
    let bytes = Random::seeded(9).bytes(64);
    let halves = block_halves(&bytes, 1.2, false);
    let samples = render(&halves, PERFECT, &mut Random::seeded(1));
    let file_until = |half: usize| {
        let time = SILENCE + f64::from(halves[..half].iter().sum::<u32>() + 100) / 1e6;
        wav_file(PERFECT.rate, &[&samples[..(time * f64::from(PERFECT.rate)) as usize]])
    };
    let whole = wav_file(PERFECT.rate, &[&samples]);
    for spare_bits in 0..8 {
        let edited = file_until(halves.len() - 16 * 10 + 2 * spare_bits);
        // An interrupted copy still has the header of the whole file.
        let interrupted = &whole[..edited.len()];
        assert_eq!(decode(interrupted).unwrap().warnings().len(), 1, "{spare_bits}");
        let expected = usize::from(spare_bits >= 2);
        assert_eq!(decode(&edited).unwrap().warnings().len(), expected, "{spare_bits}");
    }
    assert_reads(&decode(&file_until(halves.len())).unwrap(), &[&bytes], "no silence");
    assert_reads(&decode(&whole[..whole.len() - 2000]).unwrap(), &[&bytes], "less silence");
}

#[test]
fn well_timed_cycles_are_read_whatever_their_proportions() {
    let bytes = Random::seeded(4).bytes(200);
    for [leader, zero, one] in [[625, 208, 417], [600, 200, 500], [500, 180, 450], [650, 250, 500]]
    {
        let retime = |half| {
            if half == 592 {
                leader
            } else if half == 473 {
                one
            } else {
                zero
            }
        };
        let halves: Vec<u32> = tape(&[&bytes, &bytes]).into_iter().map(retime).collect();
        for is_sine in [false, true] {
            let faults = Faults { is_sine, rate: 44_100, ..PERFECT };
            assert_reads(&recorded(&halves, faults, 1), &[&bytes, &bytes], (leader, zero, one));
        }
    }
}

#[test]
fn a_sudden_fall_in_level_that_keeps_every_edge_is_no_damage() {
    let mut random = Random::seeded(4);
    let bytes = random.bytes(200);
    let whole = render(&tape(&[&bytes]), Faults { hiss: 0.01, ..PERFECT }, &mut random);
    for time in [3.99, 4.3] {
        let mut samples = whole.clone();
        let start = ((SILENCE + time) * f64::from(PERFECT.rate)) as usize;
        samples[start..][..500].iter_mut().for_each(|sample| *sample *= 0.15);
        assert_reads(&decode(&wav_file(PERFECT.rate, &[&samples])).unwrap(), &[&bytes], time);
    }
}

#[test]
fn the_count_of_cycles_tells_a_leader_of_ones_from_ff_bytes_where_its_length_misleads() {
    let (first, second) = ([0x12; 40], [0x34; 40]);
    // With 1,001 halves the polarity changes. With 1,000, the start bit is the fifth of a byte.
    for leader in [1001, 1000] {
        let halves = [synthesised(&[&first]), vec![500; leader], block_halves(&second, 0.0, true)];
        assert_reads(&recorded(&halves.concat(), PERFECT, 1), &[&first, &second], leader);
    }
    let padded = [&first[..], &[0xFF; 600], &[0xEA], &second].concat();
    assert_reads(&recorded(&synthesised(&[&padded]), PERFECT, 1), &[&padded], "padding");
}

#[test]
fn the_mix_of_two_channels_is_read_where_neither_can_be() {
    let mut random = Random::seeded(7);
    let bytes = random.bytes(64);
    let good = render(&tape(&[&bytes]), Faults { gain: 0.1, ..PERFECT }, &mut random);
    let noise: Vec<f64> = good.iter().map(|_| 0.25 * random.noise()).collect();
    let channel = |sign: f64| Vec::from_iter(good.iter().zip(&noise).map(|(a, b)| a + sign * b));
    let file = wav_file(PERFECT.rate, &[&channel(1.0), &channel(-1.0)]);
    assert_reads(&decode(&file).unwrap(), &[&bytes], "mix");
}

#[test]
fn decoding_stops_at_whichever_report_of_progress_cancels_it() {
    let file = wav_file(PERFECT.rate, &[&render(&tape(&[&[1]]), PERFECT, &mut Random::seeded(1))]);
    for limit in [0.0, 0.25, 0.5] {
        let refusals = Cell::new(0);
        let progress = |done: f64| {
            if done < limit {
                return ControlFlow::Continue(());
            }
            refusals.set(refusals.get() + 1);
            ControlFlow::Break(())
        };
        let result = Recording::decode(Audio::Bytes(&file), &|_| None, &progress);
        assert!(matches!(result, Err(TapeError::Cancelled)), "{limit}");
        assert_eq!(refusals.get(), 1, "{limit}");
    }
}

#[test]
fn a_block_that_is_too_distorted_to_be_found_is_reported_as_lost() {
    let bytes = Random::seeded(6).bytes(64);
    let then_a_leader_and = |rest: &[u32]| {
        let halves = [&tape(&[&bytes])[..], &[592; 6800], rest].concat();
        recorded(&halves, Faults { hiss: 0.02, bass: 100.0, ..PERFECT }, 1)
    };
    // There is no start bit, and the period is between a zero's and a one's.
    let recording = then_a_leader_and(&[[473; 16].as_slice(), &[350; 2000]].concat());
    assert_eq!(recording.blocks[0].bytes, bytes);
    assert_eq!(
        recording.warnings(),
        ["a block seems lost: at 0:08.6 data follows a leader, and cannot be read"]
    );

    assert_reads(&then_a_leader_and(&[]), &[&bytes], "a leader alone");
    let after_a_dropout = [&[300_000][..], &tape(&[&bytes])].concat();
    assert_reads(&then_a_leader_and(&after_a_dropout), &[&bytes, &bytes], "a broken leader");
}

#[test]
fn sound_that_is_no_tape_is_refused() {
    let mut random = Random::seeded(5);
    let hiss: Vec<f64> = (0..200_000).map(|_| 0.2 * random.noise()).collect();
    for samples in [hiss, vec![0.0; 50_000], render(&tune(), PERFECT, &mut random)] {
        assert!(matches!(decode(&wav_file(PERFECT.rate, &[&samples])), Err(TapeError::NoTape)));
    }
}

pub fn tune() -> Vec<u32> {
    let notes = [(568, 900), (284, 900), (506, 1200), (253, 2000), (590, 10_000)];
    notes.into_iter().flat_map(|(half, count)| vec![half; count]).collect()
}
