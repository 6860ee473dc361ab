//! Plain bytes, there and back, and how long they take.

use super::*;
use crate::machine::{Cycles, Registers};
use crate::serial::progress::Stage;
use crate::serial::protocol::scratch::LOADER;

/// Lines of eight bytes, at 50 ms a character and 200 ms a line.
fn time_by_pasting(size: usize) -> Duration {
    let line = "0300: A9 41 20 EF FF 4C 1F FF".len() as u64 * 50 + 200;
    Duration::from_millis(line * size as u64 / 8)
}

/// `--nocapture` shows the figures for the docs.
#[test]
fn sending_is_five_times_as_fast_as_pasting() {
    for (model, size) in MODELS.into_iter().flat_map(|model| [(model, 1024), (model, 4096)]) {
        let mut rig = Rig::new(model);
        let (bytes, before) = (junk(size, 1), rig.memory());
        let sent = rig.send(raw(0x300, &bytes)).unwrap().stats;
        assert!(rig.holds(0x300, &bytes));
        assert_eq!(rig.stray_writes(&before, &[span_of(0x300, &bytes)]), []);
        assert_eq!((sent.retries, rig.board.overruns), (0, 0));

        let mut rig = Rig::of(rig.board.machine, model, 0);
        let span = span_of(0x300, &bytes);
        let back = rig.transfer(|channel, _, _| crate::serial::receive_range(channel, span));
        let back = back.unwrap();
        assert_eq!(back.content, bytes);

        let ratio = time_by_pasting(size).div_duration_f64(sent.time);
        println!("{model}, {size}: sent {sent}, {ratio:.1}x; received {}", back.stats);
        assert!(ratio >= 5.0 || (model, size) == (Te, 1024), "{model}, {size}: {ratio}");
    }
}

#[test]
fn every_size_and_place_arrives_and_comes_back() {
    let sizes = [1, 2, 33, 88, 89, 127, 128, 129, 257];
    for (size, address) in sizes.into_iter().zip([0x7FFF, 0x00, 0x280, 0x2FF, 0x4A].repeat(2)) {
        let address = if size > 100 { 0x0FF1 } else { address.min(0x8000 - size as u16) };
        let mut rig = Rig::new(Plus);
        let (bytes, before) = (junk(size, 2), rig.memory());
        rig.send(raw(address, &bytes)).unwrap();
        assert_eq!(rig.receive(span_of(address, &bytes)).unwrap(), bytes);
        assert_eq!(rig.stray_writes(&before, &[span_of(address, &bytes)]), []);
        assert!(rig.is_at_monitor());
    }
}

#[test]
fn a_few_bytes_go_without_the_loader() {
    let mut rig = Rig::new(Plus);
    let sent = rig.send(file("a.hex", "300: A9 C1 20 EF FF 4C 1F FF")).unwrap();
    assert!(!rig.holds(LOADER.origin.0, LOADER.code));
    assert!(sent.stats.time < Duration::from_secs(6));
    assert!(sent.summary().starts_with("Sent and verified 8 bytes in 0:0"));
}

#[test]
fn the_rom_can_be_read_to_its_last_byte() {
    assert_eq!(Rig::new(Plus).receive(Span::new(0xFF00, 0xFFFF)).unwrap(), MONITOR_IMAGE);
    let vectors = Rig::new(Plus).receive(Span::new(0xFFFA, 0xFFFF)).unwrap();
    assert_eq!(vectors, [0x00, 0x0F, 0x00, 0xFF, 0x00, 0x00]);
}

#[test]
fn the_stack_pointer_may_be_anywhere() {
    for s in [0x00, 0x05, 0x60, 0xE0, 0xFF] {
        let mut rig = Rig::new(Plus);
        let registers = Registers { s, ..rig.board.machine.cpu().registers() };
        rig.board.machine.apply(&Input::Registers(registers));
        let bytes = junk(100, s);
        rig.send(raw(0x300, &bytes)).unwrap();
        assert!(rig.holds(0x300, &bytes));
    }
}

#[test]
fn the_scratch_memory_can_be_a_target_too() {
    for (address, size) in [(0x200, 0x100), (0x205, 3), (0x100, 0xE0), (0x2C, 0x100)] {
        let mut rig = Rig::new(Plus);
        rig.board.to_board.noise = 30;
        let bytes = junk(size, 3);
        rig.send(raw(address, &bytes)).unwrap();
        assert!(rig.holds(address, &bytes), "{address:X}");
        if address < 0x200 {
            assert_eq!(rig.receive(span_of(address, &bytes)).unwrap(), bytes);
        }
    }
}

#[test]
fn what_the_monitor_itself_overwrites_is_left_out_with_a_note() {
    let bytes = junk(0x400, 4);
    let upload = Upload::of(&[raw(0, &bytes)], None, false).unwrap();
    let note = "the monitor itself uses 0024-002B and 01E0-027F, so those bytes are not sent";
    assert_eq!(upload.notes, [note]);
    let mut rig = Rig::new(Plus);
    rig.upload(&upload).unwrap();
    for part in [0..0x24, 0x2C..0x1E0, 0x280..0x400] {
        assert!(rig.holds(part.start as u16, &bytes[part]));
    }
}

#[test]
fn what_no_board_can_take_is_refused_before_the_port_is_opened() {
    let refusal = |program| Upload::of(&[program], None, false).unwrap_err().to_string();
    assert!(refusal(raw(0xD00F, &[1, 2])).contains("$D010, where a board has its keyboard"));
    assert!(refusal(raw(0xFEFF, &[1, 2])).contains("$FF00, where a board has its monitor"));
    assert!(refusal(raw(0x24, &[1, 2])).contains("the monitor itself uses 0024-0025"));
    assert_eq!(refusal(file("a.lbl", "al C:0300 .MAIN\n")), "a.lbl: holds nothing for a board");
}

#[test]
fn missing_ram_is_named() {
    for size in [4, 200] {
        let mut rig = Rig::new(Plus);
        let error = message(rig.send(raw(0x8002 - size as u16, &vec![0x5A; size])));
        assert!(error.contains("no working RAM at $8000: it holds FF after 5A"), "{error}");
        assert!(rig.is_at_monitor());
    }
}

#[test]
fn a_closing_run_and_its_text_are_obeyed_unless_the_flags_say_otherwise() {
    // It stores the first key at $40, or from $0310 stores a 1 there.
    let dump = "300: AD 11 D0 10 FB AD 10 D0 85 40 4C 1F FF 00 00 00 A9 01 D0 F4\n300R\nk";
    let padding = raw(0x400, &junk(200, 5));
    for files in [vec![file("a.hex", dump)], vec![file("a.hex", dump), padding]] {
        let stored = |start: Option<u16>, no_run| {
            let mut rig = Rig::new(Plus);
            rig.poke(0x40, &[0]);
            rig.upload(&Upload::of(&files, start.map(Address), no_run).unwrap()).unwrap();
            assert!(rig.is_at_monitor());
            rig.memory()[0x40]
        };
        assert_eq!(stored(None, false), b'K' | 0x80);
        assert_eq!(stored(None, true), 0);
        assert_eq!(stored(Some(0x310), false), 1);
    }
}

#[test]
fn the_time_left_is_about_right_from_the_start() {
    for model in MODELS {
        let mut rig = Rig::new(model);
        rig.send(raw(0x300, &junk(2048, 6))).unwrap();
        let end = rig.board.now();
        let estimates = rig.reports.iter().filter_map(|(at, it)| Some((*at, it.left?, it.stage)));
        let mut stages = Vec::new();
        for (at, left, stage) in estimates {
            let error = left.abs_diff(end - at);
            assert!(error < (end - at) / 5 + Duration::from_secs(2), "{model}: {left:?} at {at:?}");
            stages.push(stage);
        }
        stages.dedup();
        assert_eq!(stages, [Stage::Loader, Stage::Sending, Stage::Verifying]);
    }
}

#[test]
fn a_board_that_is_slower_than_it_was_said_to_be_is_fed_more_slowly() {
    let mut rig = Rig::new(Plus);
    rig.board.key_time = Cycles(25_000);
    let (bytes, before) = (junk(600, 7), rig.memory());
    rig.send(raw(0x300, &bytes)).unwrap();
    assert!(rig.board.overruns > 0 && rig.holds(0x300, &bytes));
    assert_eq!(rig.stray_writes(&before, &[span_of(0x300, &bytes)]), []);
}
