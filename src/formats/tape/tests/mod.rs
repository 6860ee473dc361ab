//! Tapes that are generated here and read back.

mod baseline;
mod decoding;
mod generator;

use std::path::Path;

use proptest::prelude::*;

use self::decoding::{assert_reads, decode, recorded, synthesised, tape, tune};
use self::generator::{Faults, PERFECT};
use super::addresses::Placed;
use super::*;
use crate::formats::tape_error::TapeError;
use crate::formats::{Block, NO_PROGRESS};
use crate::machine::Address;

/// Returns the file that k1 would write for `halves`.
fn written(halves: &[u32], rate: u32) -> Vec<u8> {
    wav(&halves.iter().copied().collect(), 1e6, rate)
}

fn placed(halves: &[u32], name: &str, address: Option<u16>) -> Placed {
    load(Audio::Bytes(&written(halves, 16_000)), Path::new(name), address.map(Address), NO_PROGRESS)
        .unwrap()
}

fn starts(placed: &Placed) -> Vec<(u16, usize)> {
    placed.blocks.iter().map(|block| (block.address.0, block.bytes.len())).collect()
}

/// Returns the first $1100 bytes of memory, with BASIC's pointers and a program of two lines.
fn basic_memory() -> Vec<u8> {
    let mut memory = vec![0; 0x1100];
    memory[0x4A..0x4E].copy_from_slice(&[0x00, 0x08, 0x00, 0x10]);
    memory[0xCA..0xCC].copy_from_slice(&[0xF6, 0x0F]);
    memory[0xFF6..0x1000].copy_from_slice(&[5, 10, 0, 0x5D, 1, 5, 20, 0, 0x51, 1]);
    memory
}

#[test]
fn a_tune_is_not_taken_for_a_tape_that_the_machine_wrote() {
    assert!(!holds_a_block(tune().into_iter()));
    assert!(holds_a_block(tape(&[&[1]]).into_iter()));
}

#[test]
fn kinds_of_wav_that_cannot_be_read_are_refused_by_name() {
    let kinds: [(usize, &[u8], &str); 3] =
        [(0, b"RIFX", "big-endian"), (0, b"RF64", "RF64"), (20, &[0x31], "GSM")];
    for (at, bytes, name) in kinds {
        let mut file = written(&[592; 100], 16_000);
        file[at..][..bytes.len()].copy_from_slice(bytes);
        assert!(is_audio(&file, Path::new("a")));
        assert!(matches!(decode(&file), Err(TapeError::Unsupported(kind)) if kind.contains(name)));
    }
}

#[test]
fn a_header_with_thousands_of_channels_is_refused() {
    let mut file = written(&tape(&[&[1]]), 16_000);
    file[23] = 0x80;
    assert!(matches!(decode(&file), Err(TapeError::Unreadable(why)) if why.contains("32769")));
}

#[test]
fn the_addresses_come_from_the_user_or_the_name() {
    let code = tape(&[&[0xA9; 4], &[0x60; 17]]);
    let both = placed(&code, "game v1.2_0000.0003R_280.28FR.wav", None);
    assert_eq!((starts(&both), both.notices.len()), (vec![(0, 4), (0x280, 16)], 0));
    let first = placed(&code, "game.wav", Some(0x300));
    assert_eq!(starts(&first), [(0x300, 4)]);
    assert!(first.notices[0].contains("left out"));
    assert!(placed(&code, "game_300.3FFR.wav", None).warnings[0].contains("4 bytes of 256"));
}

#[test]
fn a_basic_program_lands_where_its_pointers_say_whatever_range_was_saved() {
    let memory = basic_memory();
    let ranges = [
        (0x800, 0xFFF),
        (0x800, 0x1000),
        (0x800, 0x10FF),
        (0x7FF, 0xFFF),
        (0x300, 0xFFF),
        (0x300, 0x1000),
        (0x000, 0xFFF),
        (0xF00, 0xFFF),
        (0xFF6, 0x1000),
    ];
    for (first, last) in ranges {
        let basic = placed(&tape(&[&memory[0x4A..0x100], &memory[first..=last]]), "a.wav", None);
        assert_eq!(starts(&basic), [(0x4A, 182), (first as u16, last + 1 - first)]);
        assert_eq!((basic.notices, basic.warnings), (vec![], vec![]), "{first:X}.{last:X}");
        assert_eq!(basic.run, Some(Address(0xE2B3)));
    }

    let with_checksums = synthesised(&[&memory[0x4A..=0x100], &memory[0x800..=0x1000]]);
    assert_eq!(starts(&placed(&with_checksums, "a.wav", None)), [(0x4A, 182), (0x800, 0x800)]);
    let cut_off = placed(&tape(&[&memory[0x4A..0x100], &memory[0x800..0xC00]]), "a.wav", None);
    assert!(cut_off.warnings[0].contains("ends before $0C00"), "{:?}", cut_off.warnings);
}

#[test]
fn a_known_size_tells_a_run_of_ones_from_a_leader_that_is_made_of_ones() {
    let mut memory = basic_memory();
    memory[0xF0..0x100].fill(0xFF);
    memory[0x810..0xFF0].fill(0xFF);
    let basic = placed(&synthesised(&[&memory[0x4A..0x100], &memory[0x800..0x1000]]), "a", None);
    let expected = [(0x4A, 0x100), (0x800, 0x1000)]
        .map(|(first, end)| Block::new(Address(first as u16), memory[first..end].to_vec()));
    assert_eq!((basic.blocks, basic.warnings), (expected.to_vec(), vec![]));
}

#[test]
fn a_deck_plays_blocks_as_new_and_a_loaders_own_format_as_it_was_recorded() {
    let mut signal = tape(&[&[0x4C, 0x00]]);
    let own_format = [[3500; 4].as_slice(), &[300, 300, 900, 900].repeat(50)].concat();
    signal.extend(own_format.iter().copied());
    let played = Playback::of(&recorded(&signal, Faults { hiss: 0.01, ..PERFECT }, 1)).signal;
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
        assert_reads(&decode(&written(&tape(&[&bytes]), rate)).unwrap(), &[&bytes], rate);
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
        prop_assert_eq!((placed.notices.len(), placed.warnings.len()), (0, 0));
    }

    #[test]
    fn a_damaged_file_is_read_or_refused(
        damage in prop::collection::vec((0..60usize, any::<u8>()), 1..6),
        length in 0..40_000usize,
    ) {
        let mut file = written(&[[592; 2000].as_slice(), &[238; 64]].concat(), 16_000);
        for (at, byte) in damage {
            file[at] = byte;
        }
        file.truncate(length);
        match decode(&file) {
            Ok(recording) => prop_assert!(!Playback::of(&recording).signal.is_empty()),
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
    }
}
