//! When a board takes a key, and who it says is reading.

use super::*;
use crate::config::{RomImage, Variant};
use crate::krusader::prompt::{Field, Prompt};
use crate::machine::DisplayTiming;

const PLENTY: Cycles = Cycles(100_000_000);

const POLL: [u8; 3] = [0xAD, 0x11, 0xD0];
const READ_KEY: [u8; 3] = [0xAD, 0x10, 0xD0];
const PRINT: [u8; 3] = [0x20, 0xEF, 0xFF];
/// `LDX #$40`, and down to zero: some 320 cycles.
const DELAY: [u8; 5] = [0xA2, 0x40, 0xCA, 0xD0, 0xFD];
/// Counts in $30 to $32.
const COUNT: [u8; 10] = [0xE6, 0x30, 0xD0, 0x06, 0xE6, 0x31, 0xD0, 0x02, 0xE6, 0x32];
const BPL: u8 = 0x10;

fn board_with(settings: Settings) -> Board {
    Board::power_on(Settings { display: DisplayTiming::Instant, ..settings }, PLENTY).unwrap()
}

fn board() -> Board {
    board_with(Settings::default())
}

fn enter(board: &mut Board, keys: &str) -> Reader {
    assert!(board.type_keys(keys, board.now() + PLENTY));
    board.reader()
}

/// Returns `body`, a branch back to its start, and `after`.
fn looped(body: &[&[u8]], branch: u8, after: &[&[u8]]) -> Vec<u8> {
    let body = body.concat();
    let offset = (-2 - body.len() as i8) as u8;
    [body, vec![branch, offset], after.concat()].concat()
}

/// Starts `code`, and runs it for long enough that a loop has shown itself.
fn running(address: u16, code: &[u8]) -> Board {
    let mut board = board();
    board.apply_input(Input::Bytes(Address(address), code.to_vec()));
    board.jump(Address(address));
    let end = board.now() + Cycles(200_000);
    while board.now() < end {
        board.run(end, None);
    }
    board
}

fn answers(mut board: Board) -> (bool, bool) {
    (board.wants_key(), board.needs_key())
}

#[test]
fn a_wait_is_known_however_slowly_it_polls_and_whether_or_not_it_counts() {
    let long_delay = [0xA0, 0x40, 0xCA, 0xD0, 0xFD, 0x88, 0xD0, 0xFA];
    let bodies: [&[&[u8]]; 4] =
        [&[&DELAY, &POLL], &[&long_delay, &POLL], &[&COUNT, &DELAY, &POLL], &[&COUNT[..2], &POLL]];
    for body in bodies {
        let code = looped(body, BPL, &[&READ_KEY, &PRINT]);
        assert_eq!(answers(running(0x300, &code)), (true, true), "{code:02X?}");
    }
}

#[test]
fn a_pause_that_ends_by_itself_is_no_rest_but_a_tight_one_takes_a_key_that_it_reads() {
    // Until $32 reaches $40 or a key comes, which takes some 80 million cycles or far more.
    let until_counted = [0x05, 0x34, 0x24, 0x32, 0x70, 0x04, 0xA8, 0xEA];
    let tight = looped(&[&COUNT, &POLL, &until_counted], BPL, &[&READ_KEY, &PRINT]);
    assert_eq!(answers(running(0x300, &tight)), (true, false));
    let until_counted = [0x24, 0x31, 0x70, 0x03, 0xA8];
    let slow = looped(&[&COUNT, &DELAY, &POLL, &until_counted], BPL, &[&READ_KEY, &PRINT]);
    assert_eq!(answers(running(0x300, &slow)), (false, false));
}

#[test]
fn a_computation_that_a_key_would_stop_is_given_none_however_long_it_takes() {
    let stopped = [&PRINT[..], &READ_KEY];
    let counting = looped(&[&COUNT, &DELAY, &POLL], BPL, &stopped);
    assert_eq!(answers(running(0x300, &counting)), (false, false));
    // In BASIC's place, even one that changes nothing or that polls in a tight loop.
    for body in [[&DELAY[..], &POLL], [&COUNT, &POLL]] {
        assert_eq!(answers(running(0xE000, &looped(&body, BPL, &stopped))), (false, false));
    }
}

#[test]
fn a_computation_that_swallows_keys_is_given_none() {
    // LDX #$1F; INC $40,X for each X.
    let work = [0xA2, 0x1F, 0xF6, 0x40, 0xCA, 0x10, 0xFB];
    let code = looped(&[&COUNT, &work, &POLL], BPL, &[&READ_KEY, &[0x4C, 0x00, 0x03]]);
    assert_eq!(answers(running(0x300, &code)), (false, false));
}

#[test]
fn each_part_of_the_firmware_is_known_as_the_reader() {
    for variant in [Variant::Rom, Variant::Ram] {
        let mut board = board_with(Settings { variant, ..Settings::default() });
        let editor = |field| Reader::Krusader(Prompt::Editor(Some(field)));
        let lines = format!("\r{}\x1BL\r", " NOP\r".repeat(30));
        for (keys, reader) in [
            ("N", Reader::Krusader(Prompt::Shell)),
            ("\r", editor(Field::Label)),
            (" ", editor(Field::Mnemonic)),
            ("LDA ", editor(Field::Argument)),
            ("$1 ", editor(Field::Comment)),
            ("\r;", editor(Field::Remark)),
            (&lines, Reader::Krusader(Prompt::Pager)),
            ("\x1B$\r", Reader::Monitor),
            ("300: AD 11 D0 10 FB\r300R\r", Reader::Program),
        ] {
            assert_eq!(enter(&mut board, keys), reader, "{keys:?}");
        }
    }
}

#[test]
fn a_program_that_prompts_as_krusader_does_is_not_krusader() {
    let prompt: Vec<u8> = b"\r? ".iter().flat_map(|&it| [0xA9, it, 0x20, 0xEF, 0xFF]).collect();
    let board = running(0x300, &[prompt, looped(&[&POLL], BPL, &[])].concat());
    assert!(board.machine().screen().ends_with(&"\n".repeat(10)) && board.is_polling());
    assert_eq!((board.reader(), board.tracked().is_at_prompt()), (Reader::Program, false));
    assert_eq!(board.rub_out_key(), b'_');
}

#[test]
fn a_monitor_that_borrows_krusaders_key_routine_is_asked_for_its_rub_out() {
    for key in [b'_', 0x08] {
        let mut rom = vec![0xEA; 0x1000];
        // A key routine, and one that calls it.
        let read = looped(&[&POLL], BPL, &[&READ_KEY, &[0x29, 0x7F, 0x60]]);
        rom[0xEE0..][..read.len()].copy_from_slice(&read);
        rom[0xEF0..][..4].copy_from_slice(&[0x20, 0xE0, 0xFE, 0x60]);
        // Sets the keyboard up, and then counts keys in Y: up for most, and down for `key`.
        let monitor = [
            0xA9, 0xA7, 0x8D, 0x11, 0xD0, 0x88, 0x88, 0xC8, 0x20, 0xF0, 0xFE, 0xC9, key, 0xD0,
            0xF8, 0xF0, 0xF4,
        ];
        rom[0xF00..][..monitor.len()].copy_from_slice(&monitor);
        rom[0xFFC..][..2].copy_from_slice(&[0x00, 0xFF]);
        let roms = vec![RomImage::new(rom, Some(Address(0xF000))).unwrap()];
        let board = board_with(Settings { roms, boot: Boot::Monitor, ..Settings::default() });
        assert_eq!((board.reader(), board.rub_out_key()), (Reader::Monitor, key));
    }
}
