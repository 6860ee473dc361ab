//! Lost, garbled and stray characters, and transfers that are cut off.

use super::*;
use crate::serial::port::simulated::{Failure, Fault};
use crate::serial::progress::Stage;

/// KRUSADER and BASIC write here as they read a line, whoever types it.
const THEIR_ZERO_PAGE: Span = Span::new(0x4E, 0xFD);

/// The faults that could do most harm at the monitor.
const WORST_FAULTS: [Fault; 10] = [
    Fault::Lost,
    Fault::Becomes(b'\r'),
    Fault::Becomes(b'R'),
    Fault::Becomes(b'7'),
    Fault::Becomes(b' '),
    Fault::After(b'\r'),
    Fault::After(b'R'),
    Fault::After(b'1'),
    Fault::After(b':'),
    Fault::After(b'_'),
];

/// A fault in the last characters printed is always tried, since no retry can follow them.
const LAST_ANSWER: usize = 12;

/// Sends `size` bytes once for each fault, at each character of either direction that `is_tried`.
fn try_every_fault(first_keys: &str, size: usize, is_tried: impl Fn(usize, usize) -> bool) {
    let machine = Rig::new(Plus).having_typed(first_keys).board.machine;
    let (bytes, before) = (junk(size, 8), machine.memory().bytes().to_vec());
    let mut allowed = vec![span_of(0x300, &bytes)];
    allowed.extend((!first_keys.is_empty()).then_some(THEIR_ZERO_PAGE));
    let upload = Upload::of(&[raw(0x300, &bytes)], None, false).unwrap();
    let send_with = |to_board, to_host| {
        let mut rig = Rig::of(machine.clone(), Plus, 0);
        (rig.board.to_board.planned, rig.board.to_host.planned) = (to_board, to_host);
        let outcome = rig.upload(&upload).map(drop).map_err(|error| error.to_string());
        let found = (outcome, rig.holds(0x300, &bytes), rig.stray_writes(&before, &allowed));
        assert_eq!(found, (Ok(()), true, vec![]), "{to_board:?} {to_host:?}");
        (rig.board.to_board.count, rig.board.to_host.count)
    };
    let (keys, printed) = send_with(None, None);
    for (kind, fault) in WORST_FAULTS.into_iter().enumerate() {
        for place in (0..keys).filter(|&place| is_tried(place, kind)) {
            send_with(Some((place, fault)), None);
        }
    }
    for (kind, fault) in WORST_FAULTS.into_iter().enumerate().take(4) {
        for place in
            (0..printed).filter(|&place| is_tried(place, kind) || place + LAST_ANSWER >= printed)
        {
            send_with(None, Some((place, fault)));
        }
    }
}

#[test]
fn no_single_fault_at_the_monitor_changes_a_byte_elsewhere() {
    try_every_fault("", 6, |_, _| true);
}

#[test]
fn no_single_fault_while_leaving_basic_or_krusader_changes_a_byte_elsewhere() {
    try_every_fault("E000R\n5 END\n22 END\n", 1, |place, _| place < 50);
    try_every_fault("F000R\nN\n RTS\n\x1B", 1, |place, _| place < 16);
}

#[test]
fn no_sampled_fault_in_the_loader_or_its_frames_changes_a_byte_elsewhere() {
    try_every_fault("", 100, |place, kind| (place + 3 * kind) % 31 == 0);
}

#[test]
#[ignore = "takes minutes; the test before it tries one place in 31"]
fn no_fault_at_any_place_in_a_transfer_changes_a_byte_elsewhere() {
    try_every_fault("", 100, |_, _| true);
}

#[test]
fn a_noisy_line_costs_only_retries() {
    for seed in 0..24 {
        let model = MODELS[usize::from(seed % 3)];
        let mut rig = Rig::with(bare_memory(), Edition::Nmos, model, seed);
        let noise = [30, 100, 200, 300][usize::from(seed % 4)];
        (rig.board.to_board.noise, rig.board.to_host.noise) = (noise, noise);
        let (bytes, before) = (junk(400, seed), rig.memory());
        let sent = rig.send(raw(0x300, &bytes)).unwrap_or_else(|it| panic!("{seed}: {it}"));
        assert!(sent.stats.retries > 0 && rig.holds(0x300, &bytes), "{seed}");
        assert_eq!(rig.receive(span_of(0x300, &bytes)).unwrap(), bytes, "{seed}");
        assert_eq!(rig.stray_writes(&before, &[span_of(0x300, &bytes)]), [], "{seed}");
    }
}

#[test]
fn a_hopeless_line_is_given_up() {
    for seed in 0..6 {
        let mut rig = Rig::with(bare_memory(), Edition::Nmos, Plus, seed);
        (rig.board.to_board.noise, rig.board.to_host.noise) = (2500, 2500);
        let before = rig.memory();
        let error = message(rig.send(raw(0x300, &junk(400, seed))));
        assert!(error.contains("baud rate are right"), "{error}");
        assert!(rig.board.now() < Duration::from_secs(120));
        assert_eq!(rig.stray_writes(&before, &[]), []);
    }
}

#[test]
fn a_pulled_cable_or_a_reset_is_reported_and_the_next_send_works() {
    let failures = [
        (Failure::Unplugged, "the connection to the board was lost"),
        (Failure::Cut, "the board has stopped answering"),
        (Failure::Reset, "the board was reset"),
    ];
    for (failure, words) in failures {
        let mut rig = Rig::new(Plus);
        let (bytes, before) = (junk(1024, 9), rig.memory());
        rig.board.failure = Some((1300, failure));
        let error = message(rig.send(raw(0x300, &bytes)));
        assert!(error.starts_with(words) && error.ends_with("to be sent"), "{error}");
        assert!(rig.board.now() < Duration::from_secs(35));

        rig.board.failure = None;
        rig.send(raw(0x300, &bytes)).unwrap();
        assert!(rig.holds(0x300, &bytes));
        assert_eq!(rig.stray_writes(&before, &[span_of(0x300, &bytes)]), []);
    }
}

#[test]
fn an_interrupted_transfer_leaves_the_board_at_the_monitor() {
    let moments: [fn(Progress) -> bool; 3] = [
        |it| it.stage == Stage::Loader && it.done > 0,
        |it| it.stage == Stage::Sending && it.done > 0,
        |it| it.stage == Stage::Verifying,
    ];
    for stops_at in moments {
        let mut rig = Rig { stops_at, ..Rig::new(Te) };
        assert!(message(rig.send(raw(0x300, &junk(300, 10)))).starts_with("interrupted"));
        assert!(rig.is_at_monitor());
    }
}
