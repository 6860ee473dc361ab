//! A macro's `Call` in the workstation, where the user can interfere and goes on afterwards.

use super::*;
use crate::config::Overrides;
use crate::macros::Macro;
use crate::macros::failure::Cause;
use crate::macros::player::Pace;

const SOURCE: &str = "DOUBLE .M\n ASL\n.DONE RTS\nCRASH .M\n BRK\n";

fn play(script: &str) -> (Session, Option<StopReason>) {
    let mut session = workstation(Variant::Rom);
    session.load_text(SOURCE);
    let stop = play_in(&mut session, script);
    (session, stop)
}

fn play_in(session: &mut Session, script: &str) -> Option<StopReason> {
    let script = Macro::parse(script, Path::new("t.k1m")).unwrap();
    session.perform(Action::Play(script.into(), Pace::Recorded, Overrides::default())).unwrap();
    session.enter("")
}

#[test]
fn the_prompt_comes_back_whether_a_check_holds_or_fails() {
    let (session, stop) = play("Set A=21\nCall DOUBLE\nExpect A=42");
    assert_eq!(stop, Some(StopReason::Idle));
    assert!(session.tracked().is_at_prompt());
    assert_eq!(session.board().last_run_cycles(), Some(Cycles(8)));

    let (mut session, stop) = play("Set A=21\nCall DOUBLE\nExpect A=43");
    let Some(StopReason::Macro(failure)) = stop else { panic!("{stop:?}") };
    assert!(matches!(failure.cause, Cause::Values(_)));
    assert_eq!((failure.line.number, failure.registers.a), (3, 0x42));
    assert_eq!(session.enter(""), Some(StopReason::Idle));
    assert!(session.tracked().is_at_prompt());
    assert_eq!(session.document().text().as_str(), SOURCE);
}

#[test]
fn a_crash_fails_the_macro_and_then_stops_the_machine_there() {
    let (mut session, stop) = play("Call CRASH");
    assert!(matches!(stop, Some(StopReason::Macro(_))), "{stop:?}");
    assert_eq!(session.enter(""), Some(StopReason::UnhandledBrk));
}

#[test]
fn a_breakpoint_and_a_key_from_the_user_do_not_change_a_call() {
    let mut session = assembled(SOURCE);
    session.add_breakpoint("DOUBLE.DONE".parse().unwrap());
    let stop = play_in(&mut session, "Set A=21\nCall DOUBLE\nExpect A=42 Cycles=8");
    assert!(matches!(stop, Some(StopReason::Breakpoint(_))), "{stop:?}");
    assert_eq!(session.enter("V $1+2\n"), Some(StopReason::Idle));
    assert!(session.machine().screen().contains("0003"));
}
