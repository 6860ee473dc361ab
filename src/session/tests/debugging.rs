//! Stopping, stepping and going backwards.

use proptest::prelude::*;

use super::*;
use crate::debug::breakpoints::Trigger;
use crate::debug::profile::Profile;
use crate::debug::{disassembly, stack};
use crate::machine::Registers;

const COUNTDOWN: &str = "\
COUNT .= $30
MAIN .M
 LDX #$5
.NEXT JSR STORE
 DEX
 BNE .NEXT
 RTS
STORE .M
 PHA
 STX COUNT
 PLA
 JSR INNER
INNER RTS
";

fn stopped_at(place: &str) -> Session {
    let mut session = assembled(COUNTDOWN);
    session.add_breakpoint(place.parse().expect("a breakpoint"));
    session.enter("R MAIN\n");
    session
}

fn place(session: &Session) -> (String, u8) {
    (
        session.debugger().names().describe(session.machine().pc()),
        session.machine().cpu().registers().x,
    )
}

fn profile_of_history(session: &Session) -> Profile {
    session.debugger.search(&session.board).unwrap().profile(&go_on).unwrap()
}

fn finish(session: &mut Session, kind: StepKind) -> Option<StopReason> {
    session.perform(Action::Step(kind)).unwrap().or_else(|| session.enter(""))
}

#[test]
fn conditions_look_at_registers_flags_and_memory() {
    assert_eq!(place(&stopped_at("STORE if X == 3")), ("STORE".into(), 3));
    assert_eq!(
        place(&stopped_at(".NEXT if [COUNT] <= 2 and [COUNT] != 0 && Z = 0")),
        ("MAIN.NEXT".into(), 1)
    );
    assert_eq!(place(&stopped_at("write COUNT if X < 5")), ("STORE+3".into(), 4));
}

#[test]
fn a_read_watchpoint_ignores_the_reads_that_the_processor_throws_away() {
    let mut session = assembled("MAIN LDX #$1\n LDA $40,X\n LDA $40\n RTS\n");
    session.add_breakpoint("read $3F-$40".parse().unwrap());
    assert_eq!(
        session.enter("R MAIN\n"),
        Some(StopReason::Watchpoint(Trigger::Read, Address(0x40)))
    );
    assert_eq!(session.machine().pc(), Address(0x306));
}

#[test]
fn steps_go_into_over_and_out_of_a_routine() {
    let mut session = stopped_at("MAIN");
    let mut go = |kind| {
        assert_eq!(finish(&mut session, kind), Some(StopReason::TargetReached));
        place(&session).0
    };
    let path = [
        StepKind::Over,
        StepKind::Over,
        StepKind::To(Address(0x302)),
        StepKind::Into,
        StepKind::Into,
        StepKind::Out,
    ]
    .map(&mut go);
    assert_eq!(path, ["MAIN.NEXT", "MAIN.NEXT+3", "MAIN.NEXT", "STORE", "STORE+1", "MAIN.NEXT+3"]);
}

#[test]
fn the_call_stack_and_the_disassembly_use_the_labels() {
    let session = stopped_at("INNER");
    let (machine, names) = (session.machine(), session.debugger().names());
    assert_eq!(
        stack::calls(machine).take(2).map(|at| names.describe(at)).collect::<Vec<_>>(),
        ["STORE+4", "MAIN.NEXT"]
    );
    let code: Vec<_> =
        disassembly::from(machine, names, Address(0x302)).take(6).map(|it| it.text).collect();
    assert_eq!(code, ["JSR STORE", "DEX", "BNE MAIN.NEXT", "RTS", "PHA", "STX COUNT"]);
    assert_eq!(disassembly::start_before(machine, Address(0x308), 3), Address(0x302));
}

#[test]
fn a_breakpoint_on_a_line_follows_its_label_through_a_new_assembly() {
    let mut session = assembled(COUNTDOWN);
    session.add_breakpoint("line 4".parse().unwrap());
    assert_eq!(session.debugger().breakpoints()[0].to_string(), "line 1 after MAIN.NEXT");
    session.enter("I 2\n LDY $1234\n\n\x1BA\nR MAIN\n");
    assert_eq!(
        (
            session.machine().pc(),
            session.debugger.info().lines.line_at(Address(0x308)).map(|it| it.line)
        ),
        (Address(0x308), Some(6))
    );
}

#[test]
fn accidents_stop_the_program_with_their_reason() {
    let after = |source| assembled(source).enter("R $300\n");
    assert_eq!(after(" NOP\n BRK\n"), Some(StopReason::UnhandledBrk));
    assert_eq!(
        after(" LDA #$5\n STA $0\n BRK\n"),
        Some(StopReason::UnhandledBrk),
        "a variable is no handler"
    );
    assert_eq!(after(" .B $2\n"), Some(StopReason::Halted(0x02)));
    assert_eq!(after(" INC $2003\n RTS\n"), Some(StopReason::SourceWrite(Address(0x2003))));
    assert_eq!(after(" INC $20F0\n RTS\n"), Some(StopReason::Idle));
}

#[test]
fn going_back_finds_the_last_breakpoint_and_the_last_write() {
    let mut session = assembled(COUNTDOWN);
    session.enter("R MAIN\n");
    let run = session.board().last_run_cycles();
    session.perform(Action::Profile(Some(profile_of_history(&session)))).unwrap();
    assert_eq!(
        session.debugger().profile().map(|it| it.total()),
        run,
        "the profile is made from the history"
    );
    session.run_through(session.now() + Cycles(60_000_000));

    session.go_back(Rewind::ToWrite(Address(0x30))).unwrap();
    assert_eq!(
        (place(&session), session.machine().peek(Address(0x30))),
        (("STORE+1".into(), 1), 2)
    );
    session.add_breakpoint("STORE if X > 1".parse().unwrap());
    for x in 2..=5 {
        session.go_back(Rewind::ToBreakpoint).unwrap();
        assert_eq!(place(&session), ("STORE".into(), x));
    }
    assert!(matches!(session.go_back(Rewind::ToBreakpoint), Err(RewindError::NoBreakpoint(_))));
}

#[test]
fn the_profile_goes_back_with_the_machine() {
    let mut session = assembled(COUNTDOWN);
    session.perform(Action::Profile(Some(Profile::default()))).unwrap();
    session.enter("R MAIN\nR MAIN\n");
    session.add_breakpoint("STORE".parse().unwrap());
    for target in [Rewind::ToBreakpoint, Rewind::Instruction].repeat(7) {
        session.go_back(target).unwrap();
        assert_eq!(session.debugger.profile(), Some(&profile_of_history(&session)));
        assert_eq!(
            session.debugger().profile().map(|it| it.total()),
            session.board().last_run_cycles()
        );
    }
}

#[test]
fn going_to_the_prompt_ends_the_count_of_the_last_run() {
    let mut session = stopped_at("STORE");
    session.perform(Action::StartKrusader).unwrap();
    session.enter("M\n");
    assert_eq!(session.board().last_run_cycles(), Some(Cycles(2 + 6)), "LDX and JSR");
}

#[test]
fn a_step_back_undoes_a_halt_and_a_write_into_the_source() {
    let mut session = assembled(" INC $2003\n .B $2\n");
    let source = session.documents().source().clone();
    session.enter("R $300\n");
    session.enter("");
    session.run_through(session.now() + Cycles(9_000_000));
    session.go_back(Rewind::Instruction).unwrap();
    assert_eq!(
        (session.machine().pc(), session.machine().cpu().is_halted()),
        (Address(0x303), false)
    );
    session.go_back(Rewind::Instruction).unwrap();
    assert_eq!(session.documents().source(), &source);
}

#[test]
fn going_on_from_the_past_starts_anew_and_keeps_what_was_typed() {
    let mut session = assembled("MAIN RTS\n");
    session.enter("R MAIN\nI\nLATER NOP\n\x1B");
    session.add_breakpoint("MAIN".parse().unwrap());
    session.go_back(Rewind::ToBreakpoint).unwrap();
    session.perform(Action::Resume).unwrap();
    session.run_through(session.now() + Cycles(1_000_000));
    assert!(!session.machine().screen().contains("LATER"));
    assert_eq!(session.document().text().as_str(), "MAIN RTS\nLATER  NOP\n");
    session.enter("L\n");
    assert!(session.machine().screen().contains("001 LATER"));
}

#[test]
fn the_history_is_bounded_and_reaches_back_more_than_a_minute() {
    let mut session = workstation(Variant::Rom);
    session.run_through(Cycles(1_000_000_000));
    let reach = session.now() - session.board.history().unwrap().earliest();
    assert!((60_000_000..=130_000_000).contains(&reach.0), "{reach}");
}

/// Random code that also prints and reads keys, and cannot leave its page for long.
fn program() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![
        8 => prop::collection::vec(any::<u8>().prop_filter("halts", |op| op & 0x0F != 2), 1..4),
        1 => Just(vec![0x20, 0xEF, 0xFF]),
        1 => Just(vec![0xAD, 0x10, 0xD0]),
    ];
    prop::collection::vec(piece, 1..30)
        .prop_map(|pieces| [pieces.concat(), vec![0x4C, 0x00, 0x03]].concat())
}

/// Mostly a few instructions, and now and then up to the next snapshot.
fn stretch() -> impl Strategy<Value = u64> {
    prop_oneof![9 => 1..200u64, 1 => 3_999_900..4_000_000u64]
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn stopping_and_going_back_and_forth_changes_nothing(
        code in program(),
        stops in prop::collection::vec((0x300..0x340u16, any::<bool>()), 0..4),
        rounds in prop::collection::vec((stretch(), any::<u8>(), 1..12usize), 1..5),
    ) {
        let [mut calm, mut busy] = [(); 2].map(|()| {
            let mut session = workstation(Variant::Rom);
            session.poke(Address(0x300), &code).unwrap();
            session.poke(Address(0), &[0x4C, 0x00, 0x03]).unwrap();
            let registers = Registers { pc: Address(0x300), ..session.machine().cpu().registers() };
            session.perform(Action::Registers(registers)).unwrap();
            session
        });
        for (cycles, key, steps) in rounds {
            let moment = calm.now() + Cycles(cycles);
            for &(address, on_write) in stops.iter().filter(|_| cycles < 200) {
                let text = match on_write {
                    true => format!("write ${:X}", address & 0xFF),
                    false => format!("${address:X}"),
                };
                busy.add_breakpoint(text.parse().unwrap());
            }
            for session in [&mut calm, &mut busy] {
                session.run_through(moment);
                session.latch(key & 0x7F);
                session.run_through(session.now() + Cycles(10));
            }
            if calm.machine().cpu().is_halted() {
                break;
            }
            let mut passed = Vec::new();
            for _ in 0..steps {
                let here = busy.tracked().clone();
                if busy.go_back(Rewind::Instruction).is_ok() {
                    prop_assert!(busy.now() < here.machine.cycles());
                    passed.push(here);
                }
            }
            while let Some(expected) = passed.pop() {
                busy.perform(Action::Step(StepKind::Into)).unwrap();
                prop_assert_eq!(busy.tracked(), &expected);
            }
            prop_assert_eq!(busy.tracked(), calm.tracked());
            prop_assert_eq!(busy.board().scrollback().row_count(), calm.board().scrollback().row_count());
            while !busy.debugger().breakpoints().is_empty() {
                busy.perform(Action::RemoveBreakpoint(0)).unwrap();
            }
        }
    }
}

#[test]
fn a_search_reports_its_progress_and_stops_when_it_is_cancelled() {
    let mut session = workstation(Variant::Rom);
    session.load_text("300: E6 40 4C 00 03\n300R");
    session.run_through(Cycles(40_000_000));
    let search = session.debugger().search(session.board()).unwrap();
    let reports = std::cell::RefCell::new(Vec::new());
    let cancel_half_way = |done: f64| {
        reports.borrow_mut().push(done);
        if done < 0.5 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let found = search.find(Rewind::ToWrite(Address(0x1234)), &cancel_half_way);
    assert_eq!(found.err(), Some(RewindError::Cancelled));
    let reports = reports.into_inner();
    assert!(reports.len() > 3 && reports.is_sorted() && reports.last() < Some(&0.7), "{reports:?}");
}
