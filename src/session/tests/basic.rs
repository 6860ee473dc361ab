//! Switching between BASIC and KRUSADER, which share memory.

use super::*;
use crate::basic::variables;
use crate::config::RomImage;
use crate::firmware::basic as firmware;
use crate::session::document::Location;
use crate::session::map::{Kind, Map};

const SOURCE: &str = "MAIN LDA #$41\n JMP $FFEF\n";
const LISTING: &str = "10 DIM A$(5),B(2):A$=\"HI\":B(2)=-7:PRINT 6*7:END\n";

fn switch(session: &mut Session, action: Action) {
    session.perform(action).unwrap();
    session.enter("");
}

#[track_caller]
fn assert_shows(session: &mut Session, keys: &str, row: &str) {
    session.perform(Action::Clear).unwrap();
    session.enter(keys);
    let screen = session.machine().screen();
    assert!(screen.lines().any(|it| it == row), "no {row:?} in\n{screen}");
}

#[test]
fn both_programs_outlast_a_switch_even_where_they_overwrite_each_other() {
    for variant in [Variant::Rom, Variant::Ram] {
        for himem in [4096, 7440, 8210, 32767] {
            let mut session = workstation(variant.clone());
            session.load_text(SOURCE);
            switch(&mut session, Action::StartBasic);
            session.enter(&format!("HIMEM={himem}\n{LISTING}"));
            for _ in 0..2 {
                switch(&mut session, Action::StartKrusader);
                assert_shows(&mut session, "A\nR MAIN\n", "A");
                switch(&mut session, Action::StartBasic);
                assert_shows(&mut session, "RUN\n", "42");
            }
        }
    }
}

#[test]
fn the_source_outlasts_a_dump_that_fills_zero_page() {
    let mut session = workstation(Variant::Rom);
    session.load_text(SOURCE);
    let junk = "F8: 01 B0 00 01 01 1F 00 FF";
    session.load_text(&format!("4A: 0 8 0 10\nCA: FB F 0 8\n{junk}\nFFB: 5 A 0 51 1\n"));
    assert_shows(&mut session, "LIST\n", "   10 END");
    switch(&mut session, Action::StartKrusader);
    assert_shows(&mut session, "A\nR MAIN\n", "A");
}

#[test]
fn variables_outlast_a_switch_unless_code_has_overwritten_them() {
    let mut session = workstation(Variant::Rom);
    session.load_text(&format!("{LISTING}RUN\n"));
    session.enter("");
    switch(&mut session, Action::StartKrusader);
    switch(&mut session, Action::StartBasic);
    assert_shows(&mut session, "PRINT B(2)\n", "-7");

    switch(&mut session, Action::StartKrusader);
    session.poke(Address(0x800), &[0; 4]).unwrap();
    switch(&mut session, Action::StartBasic);
    assert_shows(&mut session, "PRINT B\n", "0");
}

#[test]
fn the_program_is_carried_into_another_layout() {
    let mut session = workstation(Variant::Rom);
    session.load_text(LISTING);
    session.enter("");
    switch(&mut session, Action::Variant(Variant::Ram));
    assert_shows(&mut session, "RUN\n", "42");
}

#[test]
fn the_map_and_the_variables_show_what_basic_has() {
    let mut session = workstation(Variant::Rom);
    session.load_text(&format!("{LISTING}RUN\n"));
    session.enter("");
    let span_of = |kind| Map::of(&session).regions.iter().find(|it| it.kind == kind).unwrap().span;
    assert_eq!(span_of(Kind::Variables).to_string(), "0800-0811");
    assert_eq!(span_of(Kind::Program).last, Address(0x0FFF));
    let variables = variables::read(session.machine());
    let shown: Vec<_> = variables.iter().map(|it| format!("{}={}", it.name, it.value)).collect();
    assert_eq!(shown, ["A$=\"HI\"", "B=0,-7"]);
}

fn text(session: &Session) -> &str {
    session.document().text().as_str()
}

#[test]
fn what_is_typed_at_basic_changes_only_those_lines_of_the_text() {
    let mut session = workstation(Variant::Rom);
    session.load_text("// mine\nE000R\n10 print  1\n20 a=2\n\n40 end\nrun\n");
    session.enter("30B=3\n20\n5REM\n40A=4:END\n50END\nHIMEM=5000\nLOMEM=768\n");
    let expected = "// mine\nE000R\nHIMEM=5000\nLOMEM=768\n5 REM\n10 print  1\n30 B=3\n\n\
        40 A=4:END\n50 END\nrun\n";
    assert_eq!(text(&session), expected);
}

#[test]
fn what_is_written_reaches_basic_before_the_next_key_and_closes_its_loops() {
    let mut session = workstation(Variant::Rom);
    session.load_text("10 FOR I=1 TO 2:GOSUB 20\n20 END\n30 RETURN\nRUN\n");
    session.enter("");
    session.perform(Action::Edit(Edit::new(0..0, "25 prunt\n40 print 6*7:next i\n"))).unwrap();
    assert_shows(&mut session, "GOTO 30\n", "*** BAD RETURN ERR");
    assert_shows(&mut session, "GOTO 40\n", "42");
    assert_shows(&mut session, "GOTO 40\n", "*** BAD NEXT ERR");
    assert!(text(&session).starts_with("25 prunt\n"));
}

#[test]
fn scr_starts_another_document_and_can_be_undone() {
    let mut session = workstation(Variant::Rom);
    session.load_text("10 PRINT 6*7\n20 END\n");
    session.enter("SCR\n");
    assert_eq!(
        (text(&session), &session.document().contents().location),
        ("", &Location::Untitled)
    );
    session.perform(Action::Undo(Direction::Undo)).unwrap();
    assert_shows(&mut session, "RUN\n", "42");
}

#[test]
fn each_language_has_its_own_document_in_a_snapshot_too() {
    let mut session = workstation(Variant::Rom);
    session.load_text(SOURCE);
    session.load_text(LISTING);
    switch(&mut session, Action::StartKrusader);
    assert_eq!(text(&session), SOURCE);

    let saved = Snapshot::decode(&session.snapshot().encode()).unwrap();
    for action in [Action::Restore, Action::CarryOver] {
        let mut other = workstation(Variant::Ram);
        switch(&mut other, action(saved.clone().into()));
        assert_eq!(text(&other), SOURCE);
        switch(&mut other, Action::StartBasic);
        assert_eq!(text(&other), LISTING);
        assert_shows(&mut other, "RUN\n", "42");
    }
}

#[test]
fn a_basic_of_the_users_own_is_followed_and_left_as_ours_is() {
    let mut image = firmware::IMAGE.to_vec();
    *image.last_mut().unwrap() ^= 0xFF;
    let roms = vec![RomImage::new(image, None).unwrap()];
    let mut session = Session::power_on(Settings { roms, ..Settings::default() }).unwrap();
    session.load_text(SOURCE);
    session.load_text("10 PRINT 6*7\n");
    session.enter("20END\n");
    assert_eq!(text(&session), "10 PRINT 6*7\n20 END\n");
    switch(&mut session, Action::StartKrusader);
    assert_shows(&mut session, "A\nR MAIN\n", "A");
    assert_eq!(session.debugger.info().code[0].first, Address(0x300));
    switch(&mut session, Action::StartBasic);
    assert_shows(&mut session, "RUN\n", "42");
}

#[test]
fn machine_code_that_reads_keys_through_basic_is_not_taken_for_basic() {
    let mut session = workstation(Variant::Rom);
    session.load_text("300: 20 03 E0 20 C9 E3 4C 00 03\n300R\n");
    session.enter("AB");
    assert!(session.machine().screen().contains("AB"));
    assert_eq!(session.documents().active_language(), LanguageId::Krusader);
}
