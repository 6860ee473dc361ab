//! Reaching the monitor from wherever the board is.

use super::*;
use crate::serial::port::simulated::Failure;

const VECTOR: Span = Span::new(0xFFFC, 0xFFFD);

#[test]
fn the_board_is_found_and_put_back_whatever_it_was_in_the_middle_of() {
    let long_source = format!("F000R\nN\n{}\x1BL\n", " NOP\n".repeat(24));
    let cases = [
        ("300: 1 2", "FFEF\n", "FFEF: 2C\n"),
        ("F000R\nN\n RTS\n\x1BN", "M\n", "2000-2003\n? "),
        ("F000R\nN\n RTS\n LD", "M\n", "2000-2003\n? "),
        (&long_source, "M\n", "2000-2048\n? "),
        ("E000R\n10 END\n10", "LIST\n", "10 END \n>"),
        ("E000R\n10 END\nAUTO 10\n", "LIST\n", "10 END \n>"),
        ("E000R\n10 GOTO 10\nRUN\n", "LIST\n", "10 GOTO 10\n>"),
    ];
    for (model, (before, after, printed)) in MODELS.into_iter().cycle().zip(cases) {
        let mut rig = Rig::new(model).having_typed(before);
        let memory = rig.memory();
        assert_eq!(rig.receive(VECTOR).unwrap(), [0x00, 0xFF], "{before:?}");
        assert_eq!(rig.stray_writes(&memory, &[Span::new(0x4E, 0xFD)]), [], "{before:?}");
        let answer = rig.type_keys(after);
        assert!(answer.ends_with(printed), "{before:?}: {answer:?}");
    }
}

#[test]
fn a_shell_that_takes_escape_for_a_character_is_left_too() {
    // Prompts, echoes keys, prompts again on Backspace, and leaves on a Return right after `$`.
    let shell = "A9 8D 20 EF FF A9 BF 20 EF FF A9 A0 20 EF FF AA AD 11 D0 10 FB AD 10 D0 C9 88 F0 \
        E4 C9 8D D0 EC E0 A4 D0 DC 4C 1F FF";
    let mut rig = Rig::new(Plus);
    rig.send(file("shell.hex", format!("1000: {shell}\n1000R\n"))).unwrap();
    assert_eq!(rig.type_keys("\x08N\x1B"), "? N");
    rig.send(raw(0x300, &[0x60])).unwrap();
    assert!(rig.is_at_monitor());
}

#[test]
fn a_silent_board_says_to_press_reset() {
    let mut cut = Rig::new(Plus);
    cut.board.failure = Some((0, Failure::Cut));
    for mut rig in [cut, Rig::new(Te).having_typed("300: 4C 0 3\n300R\n")] {
        let began = rig.board.now();
        assert!(message(rig.receive(VECTOR)).starts_with("the board does not answer. Press RESET"));
        assert!(rig.board.now() - began < Duration::from_secs(8));
    }
}

#[test]
fn a_board_that_runs_something_else_says_to_press_reset() {
    let programs = [
        "300: A9 C1 20 EF FF 4C 0 3\n300R\n",
        "300: AD 11 D0 10 FB AD 10 D0 A9 A1 20 EF FF 4C 0 3\n300R\n",
        "E000R\n10 INPUT A\n20 END\nRUN\n",
    ];
    for program in programs {
        let mut rig = Rig::new(Plus).having_typed(program);
        let began = rig.board.now();
        let error = message(rig.receive(VECTOR));
        assert!(error.contains("not at the monitor") && error.contains("Press RESET"), "{error}");
        assert!(rig.board.now() - began < Duration::from_secs(30), "{program}");
    }
}
