//! The three rules that protect the user's text, each tried in the ways that could break it.

use std::fs;
use std::time::Duration;

use super::*;
use crate::config::Overrides;
use crate::macros::Macro;
use crate::macros::player::Pace;
use crate::session::{Action, Session, StopReason};
use crate::ui::intent::PaneId;

const FIRST: &str = "main lda #'a' ; a comment of more than ten characters\n jsr $ffef\n rts\n";
const SECOND: &str = "main inx\n rts\n";

impl Desk {
    fn run_back(&mut self) -> &mut Self {
        self.send(Event::Key(KeyEvent::new(KeyCode::F(5), KeyModifiers::SHIFT)))
    }

    fn focus(&self) -> PaneId {
        self.app.state.open_panes.focus()
    }

    /// Presses every key before the machine has had time to echo the first.
    fn type_ahead(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            self.app.handle(vec![Event::Key(key_for(key))]);
        }
        self
    }
}

#[test]
fn running_back_past_an_open_does_not_put_the_earlier_program_into_the_file() {
    let mut desk = Desk::new();
    desk.open("a.asm", FIRST.as_bytes());
    desk.press(KeyCode::F(12)).press(KeyCode::F(9)).press(KeyCode::F(5));
    desk.open("b.asm", SECOND.as_bytes());
    desk.keys("I 1\n INY\n\x1B").run_back().press(KeyCode::F(5)).keys(SAVE);
    assert_eq!(desk.file("b.asm"), "main inx\n       INY\n rts\n");
    desk.keys("\x0CL\n").shows("001        INY").lacks("JSR");
}

#[test]
fn running_back_past_an_open_does_not_put_the_earlier_basic_program_into_the_file() {
    let mut desk = Desk::new();
    desk.open("a.bas", b"10 POKE 768,96:CALL 768\n99 END\n");
    desk.choose("add a breakpoint").keys("$300\n").keys(RUN).press(KeyCode::F(5));
    desk.open("b.bas", b"10 print 6*7\n99 END\n");
    desk.keys("20 A=1\n").run_back().press(KeyCode::F(5)).keys(SAVE);
    assert_eq!(desk.file("b.bas"), "10 print 6*7\n20 A=1\n99 END\n");
    desk.keys("\x0CRUN\n").shows("│42");
}

#[test]
fn running_back_into_a_program_that_waits_for_a_key_changes_no_file() {
    let mut desk = Desk::new();
    desk.open("a.asm", b"main ldx #$1\n.wait lda $d011\n bpl .wait\n lda $d010\n rts\n");
    desk.press(KeyCode::F(12)).press(KeyCode::F(9)).press(KeyCode::F(5)).keys("z");
    desk.open("b.asm", b"       rts\n");
    desk.run_back().press(KeyCode::F(5)).keys("zI\n INX\n\x1B").keys(SAVE);
    assert_eq!(desk.file("b.asm"), "       rts\n       INX\n");
}

#[test]
fn running_back_into_a_basic_input_changes_no_file() {
    let mut desk = Desk::new();
    desk.open("a.bas", b"10 POKE 768,96:CALL 768\n20 INPUT A\n30 END\n");
    desk.choose("add a breakpoint").keys("$300\n").keys(RUN).press(KeyCode::F(5)).keys("1\n");
    desk.open("b.bas", b"30 END\n");
    desk.run_back().press(KeyCode::F(5)).keys("1\n40 REM X\n").keys(SAVE);
    assert_eq!(desk.file("b.bas"), "30 END\n40 REM X\n");
}

#[test]
fn krusaders_editor_does_not_take_lines_into_damaged_source() {
    let mut desk = Desk::new();
    desk.open("a.asm", FIRST.as_bytes());
    desk.open("damage.mon", b"2004: 41 42 43\n");
    desk.keys("I\n").keys("I\n INX\n\x1B");
    assert_eq!(desk.text(), format!("{FIRST}       INX\n"));
}

#[test]
fn a_watched_file_does_not_replace_another_that_is_being_edited() {
    let mut desk = Desk::watching("a.asm", Some(FIRST));
    desk.open("b.asm", SECOND.as_bytes());
    desk.keys(EDIT);
    fs::write(desk.path("a.asm"), " nop\n").unwrap();
    desk.pass(Duration::from_secs(1)).shows("has changed");
    assert_eq!(desk.text(), SECOND);
}

#[test]
fn running_back_past_a_deletion_leaves_the_text_as_it_is() {
    let mut desk = Desk::new();
    desk.open("a.asm", FIRST.as_bytes());
    desk.press(KeyCode::F(12)).press(KeyCode::F(9)).press(KeyCode::F(5));
    desk.keys("X 0\n").run_back().press(KeyCode::F(5)).keys(SAVE);
    assert_eq!(desk.file("a.asm"), " jsr $ffef\n rts\n");
}

#[test]
fn a_new_program_that_is_typed_ahead_of_the_echo_has_no_file() {
    let mut desk = Desk::with_config("speed = 0.1");
    desk.open("a.asm", FIRST.as_bytes());
    desk.type_ahead("L\n N\n INX\n\x1B").pass(Duration::from_secs(60));
    assert_eq!(desk.text(), "       INX\n");
    desk.keys(SAVE).shows("program.asm");
    assert_eq!(desk.file("a.asm"), FIRST);
}

#[test]
fn a_basic_program_that_is_typed_ahead_after_scr_has_no_file() {
    let mut desk = Desk::with_config("speed = 0.1");
    desk.open("a.bas", b"10 END\n");
    desk.type_ahead("SCR\n10 A=1\n").pass(Duration::from_secs(60));
    assert_eq!(desk.text(), "10 A=1\n");
    desk.keys(SAVE).shows("program.bas");
}

#[test]
fn source_that_is_put_into_memory_at_the_monitor_has_no_file() {
    let mut desk = Desk::new();
    desk.open("a.asm", b" inx\n");
    desk.keys("$\n2001: 0D\n");
    assert_eq!(desk.text(), "       INY\n");
    desk.keys(SAVE).shows("program.asm");
}

#[test]
fn watching_ignores_k1s_own_save_and_leaves_the_focus_alone() {
    let mut desk = Desk::watching("a.asm", Some(SECOND));
    desk.keys(EDIT).keys(" nop\n").keys(SAVE).keys(" dex\n").pass(Duration::from_secs(1));
    assert_eq!((desk.focus(), desk.text()), (PaneId::Source, " nop\n dex\nmain inx\n rts\n"));

    fs::write(desk.path("a.asm"), FIRST).unwrap();
    desk.pass(Duration::from_secs(1));
    assert_eq!((desk.focus(), desk.text()), (PaneId::Source, FIRST));
}

#[test]
fn a_change_of_machine_leaves_the_focus_alone() {
    let mut desk = Desk::new();
    fs::write(desk.path(".config.toml"), "cpu = '65c02'").unwrap();
    desk.keys(EDIT).pass(Duration::from_secs(2)).shows("65C02");
    assert_eq!(desk.focus(), PaneId::Source);
    desk.choose("layout").keys("ram\n").shows("RAM $7100").open("a.asm", SECOND.as_bytes());
    assert_eq!(desk.focus(), PaneId::Source);
}

#[test]
fn watching_loads_a_file_that_was_missing_or_had_an_error_at_the_start() {
    for at_the_start in [None, Some(" oops\n")] {
        let mut desk = Desk::watching("a.asm", at_the_start);
        fs::write(desk.path("a.asm"), SECOND).unwrap();
        assert_eq!(desk.pass(Duration::from_secs(2)).shows("Assembled 2 bytes").text(), SECOND);
    }
}

#[test]
fn a_dump_over_the_tokens_leaves_the_text_and_the_next_run_puts_them_back() {
    // The first leaves tokens that still read as source, and the second does not.
    for dump in ["2004: 02", "2004: 58 58 58 58 58 58 58 58 58 58 58 58 58 58 58 58"] {
        let mut desk = Desk::new();
        desk.open("a.asm", FIRST.as_bytes());
        desk.open("damage.hex", dump.as_bytes());
        assert_eq!(desk.text(), FIRST);
        desk.keys(RUN).lacks("ERR").shows("│A ");
        assert_eq!(desk.keys(SAVE).file("a.asm"), FIRST);
    }
}

#[test]
fn an_edit_while_krusaders_editor_is_open_replays_exactly() {
    let mut desk =
        Desk::launched(|home| Launch { record: Some(home.join("run.k1m")), ..Launch::default() });
    desk.keys("I\n INX\n").keys(EDIT).keys("\x7F\x7FY\n").keys("\x1BL\n");
    let path = desk.path("run.k1m");
    let (screen, text) = (desk.app.state.session.machine().screen(), desk.text().to_owned());
    desk.app.close().0.unwrap();

    let mut other = Session::power_on(Default::default()).unwrap();
    let script = Macro::open(&path).unwrap().into();
    other.perform(Action::Play(script, Pace::Fast, Overrides::default())).unwrap();
    assert_eq!(other.enter(""), Some(StopReason::Idle));
    assert_eq!((other.machine().screen(), other.document().text().as_str()), (screen, &*text));
}

#[test]
fn an_example_has_no_file_in_either_language() {
    for (example, suggestion) in [("primes", "primes.asm"), ("codebreaker", "codebreaker.bas")] {
        let mut desk = Desk::new();
        desk.choose(&format!("example {example}"));
        assert_eq!(desk.app.state.session.document().contents().file(), None);
        desk.keys(SAVE).shows(suggestion);
    }
}

#[test]
fn a_line_that_is_typed_at_a_damaged_basic_program_reaches_the_text() {
    let mut desk = Desk::new();
    desk.open("a.bas", b"10 print 6*7\n99 end\n");
    desk.open("damage.hex", b"FF0: D8 D8 D8 D8 D8 D8 D8 D8 60");
    desk.keys("PRINT PEEK(4080)\n").shows("│216");
    desk.keys("20 A=1\n").keys(SAVE);
    assert_eq!(desk.file("a.bas"), "10 print 6*7\n20 A=1\n99 end\n");
}

#[test]
fn a_longer_program_that_arrives_through_the_monitor_does_not_get_the_file() {
    let mut longer = Desk::new();
    longer.keys("N\n INX\n RTS\n\x1B");
    let tokens = longer.app.state.session.documents().source().tokens().to_vec();
    let bytes: String = tokens.iter().map(|byte| format!(" {byte:X}")).collect();

    let mut desk = Desk::new();
    desk.open("a.asm", b" inx\n");
    desk.keys(&format!("$\n2000:{bytes}\n"));
    assert_eq!(desk.text(), " inx\n       RTS\n");
    assert_eq!(desk.app.state.session.document().contents().file(), None);
}

#[test]
fn an_undo_that_returns_to_another_file_says_so() {
    let mut desk = Desk::new();
    desk.open("a.asm", FIRST.as_bytes());
    desk.open("b.asm", SECOND.as_bytes());
    desk.keys(EDIT).keys("\x1A").shows("This is a.asm again");
}
