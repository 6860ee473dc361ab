//! The cassette card and its ROM, with a tape moving.

use super::*;
use crate::config::Overrides;
use crate::formats::Block;
use crate::formats::tape::TapeOut;
use crate::machine::cassette::{Signal, Tape};
use crate::machine::{Address, Span};
use crate::macros::Macro;
use crate::macros::player::Pace;

const RANGE: Span = Span::new(0x3F0, 0x4EF);
const READ: &str = "$\nC100R\n3F0.4EFR\n";

fn bytes() -> Vec<u8> {
    (0..=u8::MAX).collect()
}

fn insert(session: &mut Session, signal: Signal) {
    let tape = Tape::new("test".to_owned(), signal);
    let prepared =
        PreparedTape { path: "test".into(), tape, summary: String::new(), warnings: Vec::new() };
    session.perform(Action::Deck(DeckAction::Insert(prepared.into()))).expect("there is a card");
}

fn signal() -> Signal {
    TapeOut::of(&[Block::new(RANGE.first, bytes())]).signal()
}

/// Leaves the machine in the middle of the block.
fn start_reading(session: &mut Session) {
    insert(session, signal());
    session.type_text(READ);
    session.run_through(session.now() + Cycles(10_700_000));
    assert_eq!([0x3F1, 0x4EF].map(|at| session.machine().peek(Address(at))), [1, 0]);
}

#[test]
fn the_rom_reads_a_tape_that_is_off_speed_or_has_hiss_before_it() {
    for percent in [80, 90, 104, 130, 150] {
        let hiss = (0..3000).map(|half| 40 + half * 7919 % 700);
        let signal = signal();
        let stretched = signal.halves_from(9000).map(|half| half * percent / 100);
        let mut session = workstation(Variant::Rom);
        insert(&mut session, hiss.chain(stretched).collect());
        session.type_text(READ);
        assert_eq!(session.run_to_rest(Cycles(20_000_000)), Stop::Idle, "{percent}%");
        assert_eq!(session.machine().peek_span(RANGE), bytes(), "{percent}%");
    }
}

#[test]
fn reading_a_tape_over_the_source_is_not_taken_for_a_programs_stray_write() {
    let mut session = assembled(" LDA #$1\n RTS\n");
    insert(&mut session, signal());
    assert_eq!(session.enter("$\nC100R\n2000.20FFR\n"), Some(StopReason::Idle));
    assert_eq!(session.machine().peek_span(Span::new(0x2000, 0x20FF)), bytes());
}

#[test]
fn a_snapshot_and_a_step_back_are_exact_while_the_tape_moves() {
    let mut session = workstation(Variant::Rom);
    start_reading(&mut session);
    assert!(session.is_unthrottled());
    let (before, saved) = (session.machine().clone(), session.snapshot().encode());
    session.run(Cycles(1), Until::Deadline);
    session.go_back(Rewind::Instruction).unwrap();
    assert_eq!(*session.machine(), before);

    let mut restored = workstation(Variant::Ram);
    restored.perform(Action::Restore(Snapshot::decode(&saved).unwrap().into())).unwrap();
    for session in [&mut session, &mut restored] {
        session.perform(Action::Resume).unwrap();
        session.run_through(before.cycles() + Cycles(2_000_000));
    }
    assert_eq!(session.machine(), restored.machine());
    assert_eq!(session.machine().peek_span(RANGE), bytes());
}

#[test]
fn a_recorded_macro_holds_its_tape_and_replays_exactly() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut session = workstation(Variant::Rom);
    session.perform(Action::Record(file.path().to_owned(), RecordFrom::WholeMachine)).unwrap();
    start_reading(&mut session);
    session.perform(Action::Deck(DeckAction::Rewind)).unwrap();
    session.run_through(session.now() + Cycles(50_000));
    session.stop_recording().unwrap();

    let mut replay = workstation(Variant::Rom);
    let script = Macro::open(file.path()).unwrap();
    replay.perform(Action::Play(script.into(), Pace::Recorded, Overrides::default())).unwrap();
    while replay.playback().is_playing() && replay.now() < session.now() {
        replay.run((session.now() - replay.now()).min(Cycles(1_000_000)), Until::Deadline);
    }
    assert_eq!(replay.machine(), session.machine());
}

#[test]
fn the_leader_with_which_apples_rom_lets_time_pass_is_no_recording() {
    let mut session = workstation(Variant::Rom);
    insert(&mut session, signal());
    // LDA $C081; LDA #22; JSR $C1CC; LDA $C081; RTS
    session.load_text("300: AD 81 C0 A9 16 20 CC C1 AD 81 C0 60\n300R");
    assert_eq!(session.run_to_rest(Cycles(5_000_000)), Stop::Idle);
    assert!(session.now() > Cycles(3_300_000));
    let cassette = session.machine().cassette().unwrap();
    assert!(cassette.recording().is_empty());
    assert!(cassette.tape().unwrap().position() > Cycles(3_300_000));
}
