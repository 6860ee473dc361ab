//! Typing, pacing, and what the sidebars are told.

use std::time::{Duration, Instant};

use super::*;
use crate::config::Speed;
use crate::debug::info::Scope;
use crate::krusader::symbols::Symbol;
use crate::krusader::text;
use crate::session::CodeState;
use crate::session::language::{Build, Context};
use crate::session::map::{Kind, Map};

fn extent(session: &Session, kind: Kind) -> String {
    let spans = Map::of(session).regions.into_iter().filter(|region| region.kind == kind);
    spans.map(|region| region.span.to_string()).collect::<Vec<_>>().join(" ")
}

/// Returns the scopes and the unresolved references.
fn labels(session: &Session) -> (Vec<Scope>, Vec<Symbol>) {
    let context = Context {
        text: session.document().text(),
        build: &Build::default(),
        tracked: session.tracked(),
        settings: session.board().settings(),
    };
    match session.document().language().symbols(context) {
        Symbols::Labels { scopes, unresolved, .. } => (scopes, unresolved),
        Symbols::Variables(_) => panic!("KRUSADER has no variables"),
    }
}

/// Takes turns through `time` on a clock of its own, and returns the cycles run.
fn live(session: &mut Session, time: Duration) -> u64 {
    let (start, before) = (Instant::now(), session.now());
    let speed = session.pacer().speed();
    session.pacer = Pacer::default();
    session.pacer.set_speed(speed);
    for turn in 0..=50 {
        session.tick(start + time * turn / 50);
        while session.pacer().is_behind() {
            session.tick(start + time * turn / 50);
        }
    }
    (session.now() - before).0
}

#[test]
fn the_pace_is_the_speed_times_the_boards_clock() {
    let mut session = workstation(Variant::Rom);
    session.load_text("300: E8 4C 00 03\n300R");
    for (speed, display, cycles) in [
        (1.0, DisplayTiming::Replica1, 1_000_000),
        (0.1, DisplayTiming::Instant, 100_000),
        (2.0, DisplayTiming::Apple1, 1_919_580),
    ] {
        session.perform(Action::Speed(Speed::Times(speed))).unwrap();
        session.perform(Action::Display(display)).unwrap();
        assert!(
            live(&mut session, Duration::from_secs(1)).abs_diff(cycles) < 10,
            "{speed} {display}"
        );
    }
}

#[test]
fn a_program_that_counts_while_it_waits_keeps_counting_at_max() {
    let mut session = workstation(Variant::Rom);
    session.load_text("300: E6 30 D0 02 E6 31 AD 11 D0 10 F5\n300R");
    session.perform(Action::Speed(Speed::Max)).unwrap();
    session.enter("");
    let before = session.machine().peek_word(Address(0x30)).0;
    let cycles = live(&mut session, Duration::from_millis(150));
    let laps = u64::from(session.machine().peek_word(Address(0x30)).0 - before);
    assert!(
        session.is_idle() && cycles.abs_diff(150_000) < 10 && laps.abs_diff(cycles / 15) < 20,
        "{laps} in {cycles}"
    );
}

#[test]
fn a_live_key_reaches_a_busy_program_at_once_and_a_pasted_one_does_not() {
    let mut session = workstation(Variant::Rom);
    session.load_text("300: E8 4C 00 03\n300R");
    session.perform(Action::Type("A".to_owned())).unwrap();
    session.run_through(session.now() + Cycles(1000));
    assert_eq!(
        (session.machine().key_pending(), session.key_queue().progress()),
        (false, Some((0, 1)))
    );
    session.perform(Action::Cancel).unwrap();
    session.perform(Action::Key(b'b')).unwrap();
    assert_eq!(session.machine().peek(Address(0xD010)), b'B' | 0x80);
}

#[test]
fn backspace_suits_whoever_reads_the_keyboard() {
    let mut session = workstation(Variant::Ram);
    assert_eq!(session.board().rub_out_key(), 0x08);
    session.enter("$\n");
    assert_eq!(session.board().rub_out_key(), b'_');
}

#[test]
fn the_map_follows_the_code_the_source_and_the_pointers() {
    let mut session = assembled("A .M $280\n NOP\nB .M\n RTS\nC .M $400\n JMP A\n");
    assert_eq!(extent(&session, Kind::Code), "0400-0402 0280-0281");
    assert_eq!(
        [Kind::Source, Kind::Globals].map(|it| extent(&session, it)),
        ["2000-201E", "7BE8-7BFF"]
    );
    assert_eq!(Map::of(&session).warnings, [""; 0]);
    session.enter("$\nF9:31\nFF:30\nF01CR\nN\n NOP\n\x1B");
    assert_eq!(
        [Kind::Source, Kind::Locals].map(|it| extent(&session, it)),
        ["3000-3003", "3100-31FF"]
    );
    assert_eq!(Map::of(&session).warnings, ["source is 251 bytes from globals"]);
}

#[test]
fn every_modules_locals_are_known_until_the_tables_are_overwritten() {
    let mut session = assembled(".TOP NOP\nA .M\n.X NOP\n.Y NOP\nK .= $1\nB .M\n.X RTS\n");
    let names = |session: &Session| {
        let symbols = labels(session)
            .0
            .into_iter()
            .flat_map(|scope| scope.global.into_iter().chain(scope.locals));
        symbols.map(|it| format!("{}={:X}", it.name, it.value.0)).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(names(&session), ".TOP=300 A=301 .X=301 .Y=302 K=1 B=303 .X=303");
    assert_eq!(session.documents.code_state(&session.board), CodeState::Current);
    session.enter("X 0\n");
    assert_eq!(session.documents.code_state(&session.board), CodeState::Stale);
    session.poke(Address(0xE0), &[0x5A; 0x20]).unwrap();
    assert_eq!(names(&session), "");
}

#[test]
fn a_failed_assembly_leaves_its_open_references_to_see() {
    let mut session = workstation(Variant::Rom);
    session.enter("N\n JMP LATER\n JSR GONE\nLATER RTS\n\x1BA\n");
    let open: Vec<_> = labels(&session).1.into_iter().map(|it| (it.name, it.value)).collect();
    assert_eq!(open, [("GONE".to_owned(), Address(0x303))]);
}

#[test]
fn whatever_loses_a_line_retires_the_source_that_had_it() {
    let mut session = workstation(Variant::Rom);
    session.enter("N\n INX\n\x1BI\n INY\n\x1BX 0\nE 0\n DEX\n\x1BN\n DEY\n\x1B");
    session.perform(Action::PowerCycle).unwrap();
    let retired = session.documents.take_versions();
    let words: Vec<String> = retired
        .iter()
        .map(|it| text::write(it.tokens.as_ref().unwrap()).split_whitespace().collect())
        .collect();
    assert_eq!(words, ["INXINY", "INY", "DEX", "DEY"]);
}

#[test]
fn a_source_with_an_unknown_token_is_still_followed() {
    let mut session = workstation(Variant::Rom);
    session.enter("N\n INX\n\x1B$\n2001: 3A\nF01CR\nI\n INY\n\x1BN\n\x1B");
    let last = session.documents.take_versions().pop().unwrap();
    assert_eq!(last.tokens.unwrap().tokens(), b"\x01\x3A\0\x01\x0D\0\0");
}

#[test]
fn switching_layouts_carries_the_source_and_the_code_even_through_bare() {
    let mut session = assembled(" LDA #'Z'\n JMP $FFEF\n");
    for variant in [Variant::Bare, Variant::Rom, Variant::Ram] {
        session.perform(Action::Variant(variant)).unwrap();
    }
    session.enter("M\nA\n");
    session.perform(Action::Variant(Variant::Rom)).unwrap();
    session.enter("R $300\n");
    assert!(session.machine().screen().contains("\nZ\n"), "{}", session.machine().screen());
    assert_eq!(
        (session.documents().source().line_count(), session.documents.take_versions().len()),
        (2, 0)
    );
}

#[test]
fn a_source_too_large_for_the_other_layout_stays_where_it_is() {
    let mut session = workstation(Variant::Rom);
    session.load_text(&" LDA $1234\n".repeat(2800));
    let before = session.machine().clone();
    assert!(session.perform(Action::Variant(Variant::Ram)).is_err());
    assert_eq!(session.machine(), &before);
}

#[test]
fn loading_source_in_the_middle_of_an_edit_goes_back_to_the_prompt() {
    let mut session = workstation(Variant::Rom);
    session.enter("N\n NOP\n LD");
    session.load_text(" INX\n INY\n");
    session.enter("I\n RTS\n\x1B");
    assert_eq!(
        text::write(session.documents().source()).split_whitespace().collect::<String>(),
        "INXINYRTS"
    );
}
