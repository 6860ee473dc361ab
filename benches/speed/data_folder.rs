//! Start-up, menus and saving with a large data folder, made of files that the releases saved.

use std::fs;
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::support::home::{Home, data};
use crate::support::pty::Pty;
use crate::{medians, show, timed, times_as_long};

const SESSIONS: usize = 5000;
const HISTORY_ENTRIES: u64 = 50_000;
const SIZE: (u16, u16) = (120, 40);

/// The working folder that the saved sessions belong to.
#[derive(Clone, Copy)]
enum Owner {
    OtherFolders,
    ThisFolder,
    /// Format 1 has no working folder.
    Unknown,
}

pub fn run() {
    if !cfg!(target_os = "linux") {
        return show("skipped", "the data folder's path is Linux's");
    }
    let empty = Home::new();
    for (what, owner) in [
        ("start-up, the sessions being of other folders", Owner::OtherFolders),
        ("start-up, the sessions being of this folder", Owner::ThisFolder),
        ("start-up, the sessions being of format 1", Owner::Unknown),
    ] {
        let home = filled_home(owner);
        let [plain, large] = medians([&mut || start_up(&empty), &mut || start_up(&home)]);
        show(what, format!("{large:.1?}, {} as with none", times_as_long(large, plain)));
    }
    menus_and_saving(&filled_home(Owner::OtherFolders));
}

fn filled_home(owner: Owner) -> Home {
    let fixture = |name| fs::read_to_string(data(name)).expect("the fixture is there");
    let home = Home::new();
    for folder in ["sessions", "history", "snapshots"] {
        fs::create_dir_all(home.path().join("data/k1").join(folder)).expect("a new folder");
    }
    let [format_1, format_2] =
        ["state/version-1/sessions/1.json", "state/version-2/sessions/1.json"].map(fixture);
    for number in 1..=SESSIONS {
        let session = match owner {
            Owner::OtherFolders => format_2.replace("\"project\"", &format!("\"/p/{number}\"")),
            Owner::ThisFolder => format_2.replace("\"project\"", &format!("{:?}", home.path())),
            Owner::Unknown => format_1.clone(),
        };
        home.write(&format!("data/k1/sessions/{number}.json"), session);
        home.write(&format!("data/k1/sessions/{number}.lock"), "");
    }
    let version = fixture("state/version-2/history/01797876410183778-1-dadd92a5-command_n-.json");
    for number in 0..HISTORY_ENTRIES {
        let micros = 1_700_000_000_000_000 + number * 60_000_000;
        let name = format!("{micros:017}-1-{number:08x}-command_n-old{number}.asm");
        home.write(&format!("data/k1/history/{name}.json"), &version);
    }
    home.write("data/k1/snapshots/early.json", fixture("state/version-2/snapshots/early.json"));
    home
}

/// k1 is killed before it saves, so that every round is a first start on these files.
fn start_up(home: &Home) -> Duration {
    let started = Instant::now();
    let mut k1 = Pty::start(home, "--speed max", SIZE);
    k1.wait_for("quit");
    let time = started.elapsed();
    k1.child.kill().and_then(|()| k1.child.wait()).expect("k1 ends");
    fs::remove_file(home.path().join(format!("data/k1/sessions/{}.json", SESSIONS + 1))).ok();
    time
}

fn menus_and_saving(home: &Home) {
    const ESCAPE: &str = "\x1B";
    const SELECT_ALL_AND_CUT: &str = "\x01\x18";
    home.write("a.asm", " NOP\n");
    let mut k1 = Pty::start(home, "--speed max a.asm", SIZE);
    k1.wait_for("│? ").send("\x01");
    let mut round = 0;
    let mut measure = |what: &str, before: &str, key: &str, sign: &str, after: &str| {
        let [time] = medians([&mut || {
            round += 1;
            k1.send(&before.replace('#', &round.to_string()));
            sleep(Duration::from_millis(173));
            k1.catch_up().wait_until("no answer yet", |screen| !screen.contents().contains(sign));
            let time = timed(|| _ = k1.send(key).wait_for(sign));
            k1.send(after);
            sleep(Duration::from_millis(73));
            time
        }]);
        show(what, format!("{time:.1?}"));
    };
    let cut_lines = format!("A# NOP\r NOP{SELECT_ALL_AND_CUT}");
    measure("the history menu, after a cut that it must save", &cut_lines, "\x15", "all 5", ESCAPE);
    measure(
        "the first search of the history, for its oldest entry",
        "\x15",
        "old0.",
        "old0.asm",
        ESCAPE,
    );
    measure("the palette", "", "\x10", "COMMANDS", ESCAPE);
    measure("the snapshot menu", "\x10snapshots", "\r", "╭ Restore a snapshot", ESCAPE);
    measure("saving the source", ";", "\x13", "Saved a.asm", "");
    measure("saving a snapshot", "\x10save_snapshot\rs#", "\r", "Saved the snapshot", "");
}
