use std::fs;
use std::time::{Duration, SystemTime};

use proptest::prelude::*;

use super::*;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/ld65");
const GAME: &str = include_str!("../../../tests/data/ld65/game.dbg");

/// Returns a folder with the game's sources in `sources`, and its debug file in `build`.
fn project(sources: &str, build: &str) -> tempfile::TempDir {
    let home = tempfile::tempdir().unwrap();
    for (folder, names) in
        [(sources, &["game.s", "print.s", "macros.inc"][..]), (build, &["game.dbg"])]
    {
        fs::create_dir_all(home.path().join(folder)).unwrap();
        for name in names {
            fs::write(
                home.path().join(folder).join(name),
                fs::read(Path::new(FOLDER).join(name)).unwrap(),
            )
            .unwrap();
        }
    }
    home
}

fn read_at(text: &str, path: &Path) -> (DebugFile, Vec<String>) {
    let mut warnings = Vec::new();
    let file = read(text.as_bytes(), path, &mut warnings).unwrap();
    (file, warnings.into_iter().map(|warning| warning.message).collect())
}

fn error_for(text: &str) -> String {
    read(text.as_bytes(), Path::new("game.dbg"), &mut Vec::new()).unwrap_err().without_severity()
}

#[test]
fn names_have_their_scopes_and_shared_constants_stand_once() {
    let (file, _) = read_at(GAME, Path::new("game.dbg"));
    let mut names =
        Vec::from_iter(file.symbols.iter().map(|it| format!("{}={}", it.full_name, it.value)));
    names.sort();
    let expected = "ECHO=FFEF main=0300 main@again=0302 message=0321 print::done=0320 print::next=0316 \
                    print=0314 ptr=0010 score=0324";
    assert_eq!(names.join(" "), expected);
}

#[test]
fn sources_are_found_from_a_build_folder_and_after_the_project_has_moved() {
    let from_root = GAME
        .replace("name=\"game.s", "name=\"src/game.s")
        .replace("name=\"print.s", "name=\"src/print.s");
    let from_root = from_root.replace("name=\"macros", "name=\"src/macros");
    let moved =
        from_root.replace("name=\"src/", "name=\"C:\\old\\place\\src\\").replace('\n', "\r\n");
    for text in [from_root, moved] {
        let home = project("src", "build");
        let (file, warnings) = read_at(&text, &home.path().join("build/game.dbg"));
        assert_eq!((file.sources.len(), warnings), (3, Vec::new()));
    }
}

#[test]
fn a_source_that_is_edited_or_missing_gets_a_notice() {
    let home = project(".", ".");
    let path = |name| home.path().join(name);
    fs::write(
        path("game.s"),
        "; longer\n".to_owned() + &fs::read_to_string(path("game.s")).unwrap(),
    )
    .unwrap();
    let same_size = fs::File::options().write(true).open(path("print.s")).unwrap();
    same_size.set_modified(SystemTime::now() + Duration::from_secs(60)).unwrap();
    fs::remove_file(path("macros.inc")).unwrap();
    assert_eq!(
        read_at(GAME, &path("game.dbg")).1,
        [
            "game.s, print.s changed since the build, so lines may not match the code",
            "macros.inc cannot be found near this file or in the current folder"
        ]
    );
}

#[test]
fn damage_is_named() {
    assert!(error_for("hello").starts_with("is not a debug file from ld65"));
    assert!(error_for(&GAME.replace("major=2", "major=1")).starts_with("is version 1 of"));
    assert!(error_for(&GAME[..GAME.find("sym\tid=3").unwrap()]).starts_with("is cut short"));
    assert_eq!(
        error_for(&GAME.replace("line=19,span=14", "line=19,span=99")),
        "line 6: the debug file is damaged: there is no span with id 99"
    );
}

proptest! {
    #[test]
    fn a_damaged_file_is_read_or_refused_in_one_printable_line(
        damage in prop::collection::vec((0..GAME.len(), 0..12usize, r#"[0-9]{0,11}|0xFFFFFFFF|[,="+\né\x1B]|,parent=[0-3]"#), 1..4),
    ) {
        let mut bytes = GAME.as_bytes().to_vec();
        for (at, length, new) in damage {
            let at = at.min(bytes.len());
            bytes.splice(at..(at + length).min(bytes.len()), new.bytes());
        }
        match read(&bytes, &Path::new(FOLDER).join("game.dbg"), &mut Vec::new()) {
            Ok(file) => prop_assert!(file.lines.iter().all(|line| line.file < file.sources.len())),
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
    }
}
