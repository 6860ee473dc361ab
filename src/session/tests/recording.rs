//! Recording, and replaying exactly or by waiting.

use proptest::prelude::*;

use super::*;
use crate::config::Overrides;
use crate::macros::Macro;
use crate::macros::player::Pace;

/// Counts while it waits, and prints the count for each key.
const DICE: &str = "300: E6 30 AD 11 D0 10 F9 AD 10 D0 A5 30 20 DC FF 4C 00 03\n300R";

fn replay(path: &Path, mut session: Session, pace: Pace, slice: u64) -> Session {
    let script = Macro::open(path).expect("a recording is well formed");
    session.perform(Action::Play(script.into(), pace, Overrides::default())).expect("it starts");
    while session.playback().player().is_some() {
        let stop = session.run(Cycles(slice), Until::Rest);
        assert!(!matches!(stop, Some(StopReason::Macro(_))), "{stop:?}");
    }
    session
}

fn type_slowly(session: &mut Session, keys: &str) {
    for key in keys.bytes() {
        session.run_through(session.now() + Cycles(100_000));
        session.perform(Action::Key(key)).expect("a key always works");
    }
}

#[test]
fn a_forced_load_replays_without_the_flag() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut session = workstation(Variant::Rom);
    session.perform(Action::ForceLoads(true)).unwrap();
    session.perform(Action::Record(file.path().into(), RecordFrom::WholeMachine)).unwrap();
    session.load_text("10 PRINT 6*7\n20 PRINT (\n30 END\nRUN\n");
    session.enter("");
    session.stop_recording().unwrap();
    let other = replay(file.path(), workstation(Variant::Rom), Pace::Fast, 1);
    assert!(other.machine().screen().contains("\n42\n"), "{}", other.machine().screen());
}

#[test]
fn a_recording_reads_as_lines_and_is_whole_at_every_flush() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut session = workstation(Variant::Rom);
    session.perform(Action::Record(file.path().into(), RecordFrom::Here)).unwrap();
    for keys in ["n\r", "go r", "ts\r\x1B", "m"] {
        type_slowly(&mut session, keys);
        session.flush_recording().unwrap();
        Macro::open(file.path()).unwrap();
    }
    let text = std::fs::read_to_string(file.path()).unwrap();
    let lines: Vec<_> = text.lines().skip(3).filter_map(|line| line.split(" @").next()).collect();
    assert_eq!(lines, ["Line \"N\"", "Line \"GO RTS\"", "Press Esc", "Type \"M\""]);

    for pace in [Pace::Recorded, Pace::Fast] {
        let mut other = workstation(Variant::Ram);
        let start = other.now();
        other = replay(file.path(), other, pace, 10_000);
        assert_eq!((other.now() - start).0 >= 1_100_000, pace == Pace::Recorded);
        other.enter("\n");
        assert!(other.machine().screen().contains("1D00-1D05"));
    }
}

#[test]
fn an_edited_recording_says_so_and_goes_on_by_waiting() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut session = workstation(Variant::Rom);
    session.perform(Action::Record(file.path().to_owned(), RecordFrom::WholeMachine)).unwrap();
    type_slowly(&mut session, "V $1\rV $2\r");
    session.stop_recording().unwrap();
    std::fs::write(
        file.path(),
        std::fs::read_to_string(file.path()).unwrap().replace("$1", "$1234"),
    )
    .unwrap();
    let mut other = replay(file.path(), workstation(Variant::Ram), Pace::Fast, 10_000);
    other.enter("");
    assert!(other.machine().screen().contains("1234\n? V $2\n0002"));
    assert!(
        matches!(&other.take_notices()[..], [Notice::Warning(text)] if text.contains(":6: the machine no longer follows"))
    );
}

#[test]
fn a_file_that_changed_during_the_recording_replays_exactly_until_it_changes_again() {
    let folder = tempfile::tempdir().unwrap();
    let [script, source] = ["run.k1m", "edited.asm"].map(|name| folder.path().join(name));
    let mut session = workstation(Variant::Rom);
    session.perform(Action::Record(script.to_owned(), RecordFrom::WholeMachine)).unwrap();
    for text in [" INX\n", " INY\n"] {
        std::fs::write(&source, text).unwrap();
        let program = Program::open(&source.clone().into()).unwrap();
        session.perform(Action::Load(program.into(), AfterLoad::Stay)).unwrap();
        type_slowly(&mut session, "L\r");
        session.enter("");
    }
    session.stop_recording().unwrap();
    let again = || replay(&script, workstation(Variant::Rom), Pace::Fast, 10_000);
    assert_eq!(
        (again().machine().screen(), again().take_notices()),
        (session.machine().screen(), vec![])
    );

    std::fs::write(&source, " DEX\n").unwrap();
    assert!(format!("{:?}", again().take_notices()).contains("edited.asm has changed"));
}

#[test]
fn a_recording_replays_exactly_on_a_k1_whose_firmware_has_changed() {
    // The recording is made on the firmware of the first release, which this snapshot holds.
    let path =
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/state/version-1/snapshots/early.json");
    let earlier = Snapshot::decode(&std::fs::read(path).unwrap()).unwrap();
    let mut session = workstation(Variant::Rom);
    assert_ne!(earlier.firmware, session.board.firmware());
    session.perform(Action::Restore(earlier.into())).unwrap();

    let file = tempfile::NamedTempFile::new().unwrap();
    session.perform(Action::Record(file.path().into(), RecordFrom::WholeMachine)).unwrap();
    session.load_text("MAIN INX\n RTS\n");
    type_slowly(&mut session, "A\r");
    session.enter("$\n");
    session.load_text(DICE);
    type_slowly(&mut session, "ABC");
    session.enter("");
    session.stop_recording().unwrap();

    let mut other = replay(file.path(), workstation(Variant::Rom), Pace::Fast, 1);
    assert_eq!(other.machine().screen(), session.machine().screen());
    assert!(!other.take_notices().iter().any(|it| matches!(it, Notice::Warning(_))));
}

#[test]
fn edits_and_a_save_of_the_file_replay_exactly_and_write_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let [script, source] = ["run.k1m", "edited.asm"].map(|name| folder.path().join(name));
    std::fs::write(&source, "main lda #'A'\n jmp $ffef\n").unwrap();
    let mut session = workstation(Variant::Rom);
    for action in [
        Action::Record(script.clone(), RecordFrom::WholeMachine),
        Action::Load(Program::open(&source.clone().into()).unwrap().into(), AfterLoad::Stay),
        Action::Edit(Edit::new(11..12, "b")),
        Action::Edit(Edit::new(0..0, "; “100%”\n")),
        Action::SaveText(source.clone()),
        Action::Edit(Edit::new(0..0, " oops\n")),
        Action::Undo(Direction::Undo),
    ] {
        session.perform(action).unwrap();
        session.run_through(session.now() + Cycles(100_000));
    }
    session.run_document().unwrap();
    session.run_through(session.now() + Cycles(100_000));
    session.stop_recording().unwrap();

    let mut other = replay(&script, workstation(Variant::Rom), Pace::Fast, 10_000);
    assert!(other.machine().screen().starts_with("B\n"), "{}", other.machine().screen());
    assert_eq!(other.document().text(), session.document().text());
    assert!(!other.take_notices().iter().any(|it| matches!(it, Notice::Warning(_))));
}

#[derive(Clone, Debug)]
enum Deed {
    Do(Action),
    Dice,
    Undo,
    StepBack,
}

fn deed() -> impl Strategy<Value = Deed> {
    let action = prop_oneof![
        20 => prop::sample::select(&b"NLAMR $30\"\\#@\r\r\r\x1B\x08\x03\x7F"[..]).prop_map(Action::Key),
        2 => "[A-Z ]{0,70}\n".prop_map(Action::Type),
        1 => prop::sample::select(vec![
            Action::Reset, Action::Clear, Action::PowerCycle, Action::StartKrusader,
        ]),
        1 => prop::sample::select(vec![
            Action::Variant(Variant::Ram), Action::Display(DisplayTiming::Apple1),
        ]),
        4 => (0..20usize, 0..3usize, "( INX\n|[ A;é\n])?").prop_map(|(at, length, text)| {
            Action::Edit(Edit::new(at..at + length, text))
        }),
        1 => any::<u8>().prop_map(|byte| Action::Poke(Address(0x300), vec![byte])),
    ];
    prop_oneof![25 => action.prop_map(Deed::Do), 2 => Just(Deed::Dice), 1 => Just(Deed::StepBack), 2 => Just(Deed::Undo)]
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(96))]

    #[test]
    fn random_timed_input_replays_to_an_identical_machine(
        used_before in any::<bool>(),
        deeds in prop::collection::vec((prop_oneof![0..20u64, 0..60_000u64], deed()), 0..40),
        slice in prop_oneof![1000..5000u64, Just(50_000_000)],
    ) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("random.k1m");
        let mut session = Session::power_on(Settings::default()).unwrap();
        session.open_workstation();
        if used_before {
            session.enter("N\n RTS\n\x1B");
        }
        session.perform(Action::Record(path.to_owned(), RecordFrom::WholeMachine)).unwrap();
        for (pause, deed) in deeds {
            session.run_through(session.now() + Cycles(pause));
            match deed {
                Deed::Do(action) => _ = session.perform(action).unwrap(),
                Deed::Undo => _ = session.perform(Action::Undo(Direction::Undo)),
                Deed::Dice => session.load_text(DICE),
                Deed::StepBack => _ = session.go_back(Rewind::Instruction),
            }
        }
        session.stop_recording().unwrap();

        let mut other = Session::power_on(Settings::default()).unwrap();
        let script = Macro::open(&path).unwrap();
        other.perform(Action::Play(script.into(), Pace::Fast, Overrides::default())).unwrap();
        while other.playback.is_replaying_exactly() {
            other.run(Cycles(slice).min(other.busy_until() - other.now()), Until::Rest);
        }
        let text = std::fs::read_to_string(&path).unwrap();
        let notices = other.take_notices();
        // A random poke can make the program poll an empty address, which is no fault of the replay.
        let is_about_the_replay =
            |it: &Notice| matches!(it, Notice::Warning(text) if !text.starts_with("the program "));
        prop_assert!(!notices.iter().any(is_about_the_replay), "{}", text);
        prop_assert_eq!(other.machine(), session.machine(), "{}", text);
        prop_assert_eq!(other.document().text(), session.document().text(), "{}", text);
    }
}
