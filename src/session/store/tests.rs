use std::cell::RefCell;
use std::fs;

use proptest::prelude::*;
use serde_json::Value;
use tempfile::{TempDir, tempdir};

use super::*;
use crate::config::{Settings, Speed, Variant};
use crate::firmware::{BASIC_SOCKET, basic};
use crate::formats::files;
use crate::krusader::text;
use crate::machine::Cycles;
use crate::session::tests::Drive;
use crate::session::{Contents, Edit, HistoryReason, LanguageId, Until, Version};

struct K1 {
    session: Session,
    store: Store,
}

fn open(data_folder: Option<&Path>, session: &mut Session, mode: StartMode) -> Store {
    let paths = StorePaths { data_folder, working_folder: Path::new("project") };
    Store::open(&paths, Preferences::default(), session, mode)
}

impl K1 {
    fn start(folder: &TempDir, variant: Variant, mode: StartMode) -> Self {
        let mut session = Session::power_on(Settings { variant, ..Settings::default() }).unwrap();
        let store = open(Some(folder.path()), &mut session, mode);
        session.open_workstation();
        Self { session, store }
    }

    fn resume(folder: &TempDir) -> Self {
        Self::start(folder, Variant::Rom, StartMode::Resume)
    }

    fn write(mut self, label: &str) -> Self {
        self.session.enter(&format!("N\n{label} RTS\n\x1BA\n"));
        self.store.flush(&mut self.session).unwrap();
        self
    }

    fn label(&self) -> Option<&str> {
        self.session.documents().source().lines().next()?.label()
    }

    fn history(&mut self) -> Vec<String> {
        self.store.flush(&mut self.session).unwrap();
        let first_word = |it: &HistoryEntry| {
            text::write(&it.read().unwrap().tokens.unwrap_or_default())
                .split(' ')
                .next()
                .unwrap()
                .to_owned()
        };
        self.store.archive().unwrap().history.entries().iter().map(first_word).collect()
    }

    fn warnings(&mut self) -> String {
        format!("{:?}", self.session.take_notices())
    }
}

#[test]
fn a_session_resumes_whole() {
    let folder = tempdir().unwrap();
    let K1 { session, .. } = { K1::resume(&folder).write("ONE") };
    assert_eq!(K1::resume(&folder).session.tracked(), session.tracked());
}

#[test]
fn a_session_left_before_a_brk_stops_there_again() {
    let folder = tempdir().unwrap();
    let mut k1 = K1::resume(&folder);
    let stop = k1.session.enter("N\n NOP\n BRK\n\x1BA\nR $300\n");
    k1.store.flush(&mut k1.session).unwrap();
    drop(k1);
    let K1 { mut session, .. } = K1::resume(&folder);
    assert_eq!((session.enter(""), session.machine().pc().0), (stop, 0x301));
}

#[test]
fn a_fresh_start_keeps_the_old_source_in_the_history() {
    let folder = tempdir().unwrap();
    K1::resume(&folder).write("ONE").write("TWO");
    let mut fresh = K1::start(&folder, Variant::Rom, StartMode::Fresh);
    assert_eq!((fresh.history(), fresh.label()), (vec!["TWO".to_owned(), "ONE".to_owned()], None));
}

#[test]
fn another_layout_gets_the_source_and_the_old_machine_becomes_a_snapshot() {
    let folder = tempdir().unwrap();
    K1::resume(&folder).write("ONE");
    let mut k1 = K1::start(&folder, Variant::Ram, StartMode::Resume);
    k1.session.enter("M\n");
    assert!(k1.session.machine().screen().contains("1D00-1D06"));
    k1.history();
    assert_eq!(
        k1.store.archive().unwrap().snapshot(PREVIOUS_MACHINE).unwrap().variant,
        Variant::Rom
    );
}

#[test]
fn a_layout_switched_to_stays_unless_a_flag_says_otherwise() {
    let folder = tempdir().unwrap();
    let mut k1 = K1::resume(&folder);
    k1.session.perform(Action::Variant(Variant::Ram)).unwrap();
    drop(k1.write("ONE"));
    assert_eq!(K1::resume(&folder).session.settings().variant, Variant::Ram);
    let k1 = K1::start(&folder, Variant::Rom, StartMode::MatchSettings);
    assert_eq!((&k1.session.settings().variant, k1.label()), (&Variant::Rom, Some("ONE")));
}

#[test]
fn two_at_once_keep_both_sources() {
    let folder = tempdir().unwrap();
    let (first, second) = (K1::resume(&folder), K1::resume(&folder));
    drop((first.write("ONE"), second.write("TWO")));
    let mut history = K1::resume(&folder).history();
    history.sort();
    assert_eq!(history, ["ONE", "TWO"]);
}

#[test]
fn the_texts_of_more_sessions_than_start_up_reads_all_reach_the_history() {
    let folder = tempdir().unwrap();
    let count = slots::MAX_READ_AT_START + 3;
    let running: Vec<K1> =
        (0..count).map(|number| K1::resume(&folder).write(&format!("L{number}"))).collect();
    drop(running);
    let mut k1 = K1::resume(&folder);
    let deadline = Instant::now() + Duration::from_secs(60);
    while k1.history().len() < count {
        assert!(Instant::now() < deadline, "{:?}", k1.history());
    }
}

#[test]
fn a_session_is_found_when_its_folder_is_far_from_the_end_of_its_file() {
    let folder = tempdir().unwrap();
    let mut k1 = K1::resume(&folder);
    k1.store.set_preferences(Preferences {
        theme: "\"folder\":\"x\"".repeat(200),
        ..Preferences::default()
    });
    drop(k1.write("ONE"));
    let found_from = |name| Scan::of(&folder.path().join("sessions"), Path::new(name)).sessions;
    assert_eq!(["project", "x"].map(|name| found_from(name).len()), [1, 0]);
}

#[test]
fn a_cached_history_shows_its_own_additions_and_those_of_other_processes() {
    let folder = tempdir().unwrap();
    let directory = folder.path().join("history");
    fs::create_dir(&directory).unwrap();
    let count = history::MIN_CACHED_LISTING;
    for number in 0..count {
        fs::write(directory.join(format!("{number:017}-1-{number:08x}.json")), "").unwrap();
    }
    let add = |archive: &Archive, name: &str| {
        let contents = Contents::of_file(name.as_bytes(), Path::new(name)).unwrap();
        archive
            .history
            .add(Version { contents, tokens: None, reason: HistoryReason::Edit })
            .unwrap();
    };
    let ours = Archive::new(folder.path());
    assert_eq!(ours.history.entries().len(), count);
    for name in ["a", "b", "a"] {
        add(&ours, name);
    }
    assert_eq!(ours.history.entries(), Archive::new(folder.path()).history.entries());

    // A folder's modification time may advance only every few milliseconds.
    std::thread::sleep(Duration::from_millis(50));
    add(&Archive::new(folder.path()), "c");
    let entries = ours.history.entries();
    assert_eq!(
        entries[..4].iter().map(HistoryEntry::name).collect::<Vec<_>>(),
        ["c", "a", "b", ""]
    );
}

#[test]
fn a_damaged_file_is_set_aside_and_named() {
    let cut_short = |json: &[u8]| json[..500].to_vec();
    let with_overflowing_clock = |json: &[u8]| {
        let mut saved: serde_json::Value = serde_json::from_slice(json).unwrap();
        saved["watched"]["machine"]["cycles"] = u64::MAX.into();
        saved.to_string().into_bytes()
    };
    for damage in [cut_short, with_overflowing_clock] {
        let folder = tempdir().unwrap();
        K1::resume(&folder).write("ONE");
        let path = folder.path().join("sessions/1.json");
        let damaged = damage(&fs::read(&path).unwrap());
        fs::write(&path, &damaged).unwrap();
        assert!(K1::resume(&folder).write("TWO").warnings().contains("1.json.old-1"));
        assert_eq!(fs::read(folder.path().join("sessions/1.json.old-1")).unwrap(), damaged);
    }
}

#[test]
fn a_newer_format_is_refused_and_left_untouched() {
    let folder = tempdir().unwrap();
    let (path, newer) =
        (folder.path().join("sessions/1.json"), r#"{"version": 3, "future": true}"#);
    files::write_with_folder(&path, newer.as_bytes()).unwrap();
    assert!(K1::resume(&folder).write("ONE").warnings().contains("newer k1"));
    assert_eq!(fs::read_to_string(path).unwrap(), newer);
    assert_eq!(K1::resume(&folder).label(), Some("ONE"));
}

#[test]
fn a_failed_write_is_reported_and_loses_no_version() {
    let folder = tempdir().unwrap();
    let mut k1 = K1::resume(&folder).write("ONE");
    let obstacle = folder.path().join("history");
    fs::write(&obstacle, "").unwrap();
    k1.session.enter("N\n\x1B");
    assert!(k1.store.flush(&mut k1.session).unwrap_err().to_string().contains("cannot be written"));
    fs::remove_file(obstacle).unwrap();
    assert_eq!(k1.history(), ["ONE"]);
}

#[test]
fn a_text_of_over_16_mb_comes_back_from_the_session_and_from_the_history() {
    // Random letters do not compress, so the files are over 16 MB too.
    let mut seed = 1u32;
    let mut random_letter = || {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        char::from(b'0' + (seed >> 26) as u8)
    };
    let text: String = "; ".chars().chain((0..17 << 20).map(|_| random_letter())).collect();
    let folder = tempdir().unwrap();
    let mut k1 = K1::resume(&folder);
    k1.session.perform(Action::Edit(Edit::new(0..0, &text))).unwrap();
    k1.store.flush(&mut k1.session).unwrap();
    drop(k1);
    assert!(fs::metadata(folder.path().join("sessions/1.json")).unwrap().len() > 16 << 20);

    let mut k1 = K1::resume(&folder);
    assert!(k1.session.document().text().as_str() == text, "{}", k1.warnings());
    k1.store.flush(&mut k1.session).unwrap();
    let version = k1.store.archive().unwrap().history.entries()[0].read().unwrap();
    assert!(version.contents.text.as_str() == text);
}

#[test]
fn with_nowhere_to_save_it_says_so_and_runs() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for folder in [None, Some(file.path())] {
        let mut session = Session::power_on(Settings::default()).unwrap();
        let store = open(folder, &mut session, StartMode::Resume);
        assert!(K1 { session, store }.write("ONE").warnings().contains("will not be saved"));
    }
}

#[test]
fn each_folder_has_a_session_of_its_own_with_its_text_breakpoints_and_look() {
    let data = tempdir().unwrap();
    let preferences = |theme: &str, speed| Preferences { theme: theme.to_owned(), speed };
    let start = |folder: &str, configured: Preferences| {
        let mut session = Session::power_on(Settings::default()).unwrap();
        let paths =
            StorePaths { data_folder: Some(data.path()), working_folder: Path::new(folder) };
        let store = Store::open(&paths, configured, &mut session, StartMode::Resume);
        K1 { session, store }
    };
    let mut one = start("one", preferences("green", Speed::Times(1.0)));
    one.session.perform(Action::Edit(Edit::new(0..0, "top inx ; Not sent yet\n oops"))).unwrap();
    let on_line = "line 0 after TOP".parse::<Breakpoint>().unwrap();
    for breakpoint in [on_line, "write $30 if A = 1".parse().unwrap()] {
        one.session.add_breakpoint(breakpoint);
    }
    one.store.set_preferences(preferences("amber", Speed::Max));
    one.store.flush(&mut one.session).unwrap();
    let K1 { session: left, store } = one;
    drop((store, start("two", Preferences::default()).write("TWO")));

    // The speed in the config file has been changed since, and the theme has not.
    let one = start("one", preferences("green", Speed::Times(2.0)));
    assert_eq!(one.session.document().contents(), left.document().contents());
    assert_eq!(one.session.debugger().breakpoints(), left.debugger().breakpoints());
    assert_eq!(one.store.preferences(), &preferences("amber", Speed::Times(2.0)));
    assert_eq!(start("two", Preferences::default()).label(), Some("TWO"));
    assert_eq!(start("three", Preferences::default()).label(), None);
}

/// Returns a data folder that holds the files which k1 saved in format `number`.
fn saved_in_format(number: u32) -> TempDir {
    let folder = tempdir().unwrap();
    let originals =
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/data/state/version-{number}"));
    for kind in ["sessions", "history", "snapshots"] {
        for file in originals.join(kind).read_dir().unwrap().flatten() {
            let copy = folder.path().join(kind).join(file.file_name());
            files::write_with_folder(&copy, &fs::read(file.path()).unwrap()).unwrap();
        }
    }
    folder
}

#[test]
fn the_files_of_format_2_open_whole() {
    let folder = saved_in_format(2);
    let mut k1 = K1::resume(&folder);
    let text = k1.session.documents().get(LanguageId::Krusader).text().as_str();
    assert!(text.starts_with("; added\nmain   lda #'2'"), "{text}");
    assert!(text.contains("; a comment that the machine has no room for\n"), "{text}");
    assert_eq!(k1.session.documents().get(LanguageId::Basic).text().as_str(), "10 PRINT 6*7:END\n");
    assert!(k1.history().contains(&"FIRST".to_owned()));

    let early = k1.store.archive().unwrap().snapshot("early").unwrap();
    k1.session.perform(Action::Restore(early.into())).unwrap();
    assert!(k1.session.document().text().as_str().starts_with("main"));
    assert!(k1.session.machine().cassette().unwrap().tape().is_some());
    k1.session.enter("R MAIN\n");
    assert!(k1.session.machine().screen().contains("? R MAIN\n2\n? R MAIN\n2\n"));
}

#[test]
fn a_session_with_the_earlier_basic_and_monitor_resumes_as_it_was_left() {
    let folder = saved_in_format(2);
    let saved = fs::read(folder.path().join("sessions/1.json")).unwrap();
    let left = SavedSession::decode(&saved).unwrap().snapshot.tracked.machine;
    for mode in [StartMode::Resume, StartMode::MatchSettings, StartMode::Resume] {
        let mut session = Session::power_on(Settings::default()).unwrap();
        session.perform(Action::Display(left.display().timing())).unwrap();
        assert_ne!(session.machine().peek_span(BASIC_SOCKET), left.peek_span(BASIC_SOCKET));
        let mut store = open(Some(folder.path()), &mut session, mode);
        assert_eq!(*session.machine(), left);
        assert!(format!("{:?}", session.take_notices()).contains("of an earlier k1"));
        store.flush(&mut session).unwrap();
    }
}

#[test]
fn the_earlier_basic_is_still_followed_at_its_prompt_and_not_in_an_input() {
    let folder = saved_in_format(2);
    let mut k1 = K1::resume(&folder);
    k1.session.perform(Action::StartBasic).unwrap();
    k1.session.enter("5 INPUT \">\",A\nRUN\n");
    assert!(basic::is_ours(k1.session.machine()) && !basic::is_at_prompt(k1.session.machine()));
    k1.session.enter("1\n");
    let text = k1.session.documents().get(LanguageId::Basic).text().as_str();
    assert_eq!(text, "5 INPUT \">\",A\n10 PRINT 6*7:END\n");
}

#[test]
fn the_files_of_format_1_open_whole() {
    let folder = saved_in_format(1);
    let mut k1 = K1::resume(&folder);
    assert_eq!(
        (k1.history(), k1.label()),
        (vec!["LATEST".to_owned(), "FIRST".to_owned()], Some("LATEST"))
    );
    let early = k1.store.archive().unwrap().snapshot("early").unwrap();
    k1.session.perform(Action::Restore(early.into())).unwrap();
    assert_eq!(k1.session.debugger().names().resolve("FIRST.GO"), [crate::machine::Address(0x300)]);
    k1.session.enter("R FIRST\n");
    assert!(k1.session.machine().screen().contains("? R FIRST\n1\n"));
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn a_history_file_gives_its_text_back_or_is_refused_by_name_if_it_is_damaged(
        written in "GO NOP\r?\n([a-z é‘\t;]{0,9}(\r\n|\n)){0,5}",
        name in "[a-zé.:*-]{0,60}\\.asm",
        place: prop::sample::Index,
        damage in "[ -~]?",
    ) {
        let folder = tempdir().unwrap();
        let archive = Archive::new(folder.path());
        let contents = Contents::of_file(written.as_bytes(), Path::new(&name)).unwrap();
        let tokens = Some(text::parse(contents.text.lines()).source());
        let version = Version { contents, tokens, reason: HistoryReason::CommandN };
        archive.history.add(version.clone()).unwrap();
        let entries = archive.history.entries();
        let [entry] = &entries[..] else { panic!("{name}") };
        prop_assert_eq!((entry.lines, entry.reason), (written.lines().count(), HistoryReason::CommandN));
        let read = entry.read().unwrap();
        prop_assert_eq!((&read.contents, &read.tokens), (&version.contents, &version.tokens));

        let path = folder.path().join("history").read_dir().unwrap().next().unwrap().unwrap().path();
        let mut bytes = fs::read(&path).unwrap();
        let place = place.index(bytes.len());
        bytes.splice(place..=place, damage.bytes());
        fs::write(&path, bytes).unwrap();
        match entry.read() {
            Ok(read) => prop_assert_eq!(read.contents.text, version.contents.text),
            Err(error) => prop_assert_eq!(error.path, path),
        }
    }

    #[test]
    fn a_damaged_session_is_resumed_with_its_text_or_is_kept_as_it_is(
        place: prop::sample::Index,
        damage in "[ -~]?",
    ) {
        let mut bytes = include_bytes!("../../../tests/data/state/version-1/sessions/1.json").to_vec();
        let whole = SavedSession::decode(&bytes).unwrap();
        let place = place.index(bytes.len());
        bytes.splice(place..=place, damage.bytes());
        let folder = tempdir().unwrap();
        fs::write(folder.path().join("1.json"), &bytes).unwrap();

        let scan = Scan::of(folder.path(), Path::new("project"));
        if let [session] = &scan.sessions[..] {
            prop_assert_eq!(&session.snapshot.documents.krusader.contents, &whole.snapshot.documents.krusader.contents);
        } else {
            let is_kept = |name| fs::read(folder.path().join(name)).is_ok_and(|it| it == bytes);
            prop_assert!(is_kept("1.json") || is_kept("1.json.old-1"));
            prop_assert_eq!(scan.warnings.len(), 1);
        }
    }
}

/// A saved machine whose program keeps the keyboard, the cassette and the display busy.
fn busy_machine() -> Value {
    let mut session = Session::power_on(Settings::default()).unwrap();
    session.load_text("300: AD 11 D0 AD 81 C0 A9 8D 8D 12 D0 D0 F3\n300R\n");
    session.run_through(session.now() + Cycles(600_000));
    serde_json::from_slice(&session.snapshot().encode()).unwrap()
}

fn numbers_in(json: &mut Value) -> Vec<&mut Value> {
    match json {
        Value::Object(fields) => fields.values_mut().flat_map(numbers_in).collect(),
        Value::Array(items) => items.iter_mut().flat_map(numbers_in).collect(),
        Value::Number(_) | Value::Null => vec![json],
        Value::Bool(_) | Value::String(_) => Vec::new(),
    }
}

#[test]
fn a_saved_machine_with_a_wrong_number_is_refused_or_runs() {
    let whole = busy_machine();
    let session = RefCell::new(Session::power_on(Settings::default()).unwrap());
    let number = prop_oneof![0..1000u64, Just(u64::MAX), Just(u64::MAX / 2 - 1), any::<u64>()];
    proptest!(|(place: prop::sample::Index, number in number)| {
        let mut damaged = whole.clone();
        **place.get_mut(&mut numbers_in(&mut damaged)) = number.into();
        if let Ok(snapshot) = Snapshot::decode(damaged.to_string().as_bytes()) {
            let mut session = session.borrow_mut();
            session.perform(Action::Restore(snapshot.into())).unwrap();
            let start = session.now();
            let stop = session.run(Cycles(20_000), Until::Deadline);
            prop_assert!(stop.is_some() || session.now() > start);
        }
    });
}
