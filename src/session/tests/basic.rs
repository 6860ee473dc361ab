//! Switching between BASIC and KRUSADER, which share memory.

use super::*;
use crate::basic::variables;
use crate::session::map::Kind;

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
    let span_of = |kind| session.map().regions.iter().find(|it| it.kind == kind).unwrap().span;
    assert_eq!(span_of(Kind::Variables).to_string(), "0800-0811");
    assert_eq!(span_of(Kind::Program).last, Address(0x0FFF));
    let variables = variables::read(session.machine());
    let shown: Vec<_> = variables.iter().map(|it| format!("{}={}", it.name, it.value)).collect();
    assert_eq!(shown, ["A$=\"HI\"", "B=0,-7"]);
}
