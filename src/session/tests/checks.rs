//! The checks in the workstation: where they stop, and what they know after the machine has jumped.

use super::*;
use crate::debug::checks::Mistake;

const COUNTS: &str = "main: ldx #3\n@again: lda $10\n dex\n bne @again\n inc $11\n rts\n";
const UNSET: [Mistake; 2] =
    [Mistake::UnwrittenRead(Address(0x10)), Mistake::UnwrittenRead(Address(0x11))];
/// It is correct only for one who has seen it from its start.
const CORRECT: &str =
    "main: lda #0\n sta $10\n jsr sub\n rts\nsub: pha\nhalf: lda $10\n pla\n rts\n";

fn with_program(source: &str) -> Session {
    let mut session = workstation(Variant::Rom);
    session.load_text(source);
    session
}

fn act(session: &mut Session, action: Action) {
    session.perform(action).expect("the action is possible");
}

fn start(session: &mut Session, mode: RunMode) {
    let document = session.document();
    let target = session.documents.build_target(&session.board);
    let builder = document.language().builder(&session.board, &target).unwrap();
    let build = builder.build(document.text().clone());
    act(session, Action::Run(build.into(), mode));
}

/// Continues through every stop, until the machine is at rest.
fn mistakes(session: &mut Session) -> Vec<Mistake> {
    let mut found = Vec::new();
    loop {
        match session.enter("") {
            Some(StopReason::Finding(finding)) => found.push(finding.mistake),
            Some(StopReason::TargetReached) => {}
            Some(StopReason::Idle) => return found,
            other => panic!("{other:?}"),
        }
        act(session, Action::Resume);
    }
}

fn run_to(session: &mut Session, label: &str) {
    let address = session.debugger().names().address(label).unwrap();
    act(session, Action::Step(StepKind::To(address)));
    assert_eq!(session.enter(""), Some(StopReason::TargetReached));
    act(session, Action::Pause);
}

#[test]
fn a_finding_stops_before_its_instruction_and_only_once_in_a_run() {
    let mut session = with_program(COUNTS);
    start(&mut session, RunMode::Debug);
    let start_time = session.now();
    assert!(matches!(session.enter(""), Some(StopReason::Finding(_))));
    assert_eq!((session.machine().pc(), session.now() - start_time), (Address(0x302), Cycles(2)));
    session.go_back(Rewind::Line).unwrap();
    assert_eq!(session.machine().pc(), Address(0x300));
    assert_eq!(mistakes(&mut session), UNSET[1..]);
}

#[test]
fn a_fresh_start_forgets_earlier_runs_but_not_pokes_or_deposits() {
    let mut session = with_program(COUNTS);
    start(&mut session, RunMode::Run);
    assert_eq!(mistakes(&mut session), []);
    for _ in 0..2 {
        start(&mut session, RunMode::Debug);
        assert_eq!(mistakes(&mut session), UNSET);
    }
    act(&mut session, Action::Poke(Address(0x10), vec![0]));
    start(&mut session, RunMode::Debug);
    assert_eq!(mistakes(&mut session), UNSET[1..]);

    start(&mut session, RunMode::Run);
    mistakes(&mut session);
    act(&mut session, Action::Reset);
    session.enter("11: 0\n");
    start(&mut session, RunMode::Debug);
    assert_eq!(mistakes(&mut session), []);
}

#[test]
fn only_the_debugged_run_is_checked_unless_the_switch_says_otherwise() {
    let mut session = with_program(COUNTS);
    start(&mut session, RunMode::Debug);
    mistakes(&mut session);
    session.type_text("R $300\n");
    assert_eq!(mistakes(&mut session), []);

    act(&mut session, Action::Check(true));
    start(&mut session, RunMode::Run);
    assert_eq!(mistakes(&mut session), UNSET);
    session.type_text("R $300\n");
    assert_eq!(mistakes(&mut session), UNSET[..1], "R keeps what the last run wrote");

    act(&mut session, Action::Check(false));
    start(&mut session, RunMode::Debug);
    assert_eq!(mistakes(&mut session), []);
}

#[test]
fn krusader_source_is_checked_each_time_it_is_assembled_and_debugged() {
    let mut session =
        with_program("MAIN .M\n LDA ZERO\n INC $10\n JMP TEXT\nZERO .B $0\nTEXT .B $60\n");
    for _ in 0..2 {
        start(&mut session, RunMode::Debug);
        let from = Some(Address(0x305));
        assert_eq!(mistakes(&mut session), [UNSET[0], Mistake::DataExecuted { from }]);
    }
}

#[test]
fn turning_the_checks_on_in_a_run_gives_no_false_finding() {
    let mut session = with_program(&CORRECT.replace("pla", "pla\n sta $F000"));
    start(&mut session, RunMode::Run);
    run_to(&mut session, "half");
    act(&mut session, Action::Check(true));
    assert_eq!(mistakes(&mut session), [Mistake::RomWrite(Address(0xF000))]);
}

#[test]
fn a_restored_machine_gives_no_false_finding_and_is_checked_from_its_next_start() {
    let mut first = with_program(CORRECT);
    start(&mut first, RunMode::Run);
    run_to(&mut first, "half");
    act(&mut first, Action::Poke(Address(0x1000), vec![0, 0, 0, 0, 7]));

    let mut session = workstation(Variant::Rom);
    act(&mut session, Action::Check(true));
    act(&mut session, Action::Restore(first.snapshot().into()));
    assert_eq!(mistakes(&mut session), []);
    session.load_text("main: ldx $1000\n lda $10\n rts\n");
    start(&mut session, RunMode::Run);
    assert_eq!(mistakes(&mut session), UNSET[..1]);
}

#[test]
fn going_back_into_an_earlier_run_gives_no_false_finding() {
    let mut session = with_program(CORRECT);
    act(&mut session, Action::Check(true));
    start(&mut session, RunMode::Run);
    mistakes(&mut session);
    start(&mut session, RunMode::Debug);
    session.add_breakpoint("half".parse().unwrap());
    session.go_back(Rewind::ToBreakpoint).unwrap();
    assert_eq!(session.debugger().names().at(session.machine().pc()), Some("half"));
    act(&mut session, Action::Resume);
    assert_eq!(mistakes(&mut session), []);
}

#[test]
fn the_stack_is_judged_rightly_after_any_number_of_steps_back() {
    let source = "main: jsr good\n jsr bad\ngood: lda #>(back-1)\n pha\n lda #<(back-1)\n pha\n rts\n\
        back: rts\nbad: pha\nlast: rts\n";
    for steps in 0..=9 {
        let mut session = with_program(source);
        start(&mut session, RunMode::Debug);
        run_to(&mut session, "last");
        for _ in 0..steps {
            session.go_back(Rewind::Instruction).unwrap();
        }
        act(&mut session, Action::Resume);
        let Some(StopReason::Finding(finding)) = session.enter("") else { panic!("{steps}") };
        assert!(finding.summary.ends_with("a byte is left on it"), "{steps}: {finding}");
        assert_eq!(session.debugger().names().at(session.machine().pc()), Some("last"));
    }
}

#[test]
fn a_wait_for_a_key_neither_hides_an_unset_byte_nor_makes_a_seed_a_mistake() {
    let used_later =
        "main: lda 5\n sta $11\nkey: lda $D011\n bpl key\n lda $D010\n lda $11\n jmp $FFDC\n";
    let seed = "main: inc $10\n jsr poll\n bpl main\n rts\npoll: lda $D011\n rts\n";
    for (source, expected) in
        [(used_later, vec![Mistake::UnwrittenRead(Address(5))]), (seed, vec![])]
    {
        let mut session = with_program(source);
        start(&mut session, RunMode::Debug);
        assert_eq!(mistakes(&mut session), expected, "{source}");
    }
}
