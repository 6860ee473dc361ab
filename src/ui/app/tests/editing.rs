//! The editor's everyday commands, in all three languages.

use super::*;
use crate::ui::intent::{Intent, PaneId, Reply};

const UNDO: &str = "\x1A";
const KRUSADER: &str =
    "main ldx #$3\n.next jsr show\n dex\n bne .next\n rts\nshow .m\n.next lda #'*'\n jmp $ffef\n";
const STANDARD: &str = "main: ldx #3\n@next: jsr show\n dex\n bne @next\n rts\nshow: lda #42 ; show it\n@next: jmp $ffef\n";
const BASIC: &str = "10 for i=1 to 3\n20   print \"i=\";i,i1: rem i\n30 next i\n40 goto 20\n";

fn editing(name: &str, text: &str) -> Desk {
    let mut desk = Desk::new();
    desk.size = (150, 40);
    desk.open(name, text.as_bytes());
    desk.keys(EDIT);
    desk
}

impl Desk {
    /// Selects two lines, from the one with this number on.
    fn select_two(&mut self, number: &str) -> &mut Self {
        self.keys(&format!("\x0C{number}\n"))
            .press(KeyCode::End)
            .press(KeyCode::Home)
            .press(KeyCode::Home);
        self.with(KeyModifiers::SHIFT, KeyCode::Down).with(KeyModifiers::SHIFT, KeyCode::Down)
    }

    /// Checks that the text is `expected`, and that one undo makes it `before`.
    #[track_caller]
    fn is_one_step(&mut self, before: &str, expected: &str) -> &mut Self {
        assert_eq!(self.text(), expected);
        assert_eq!(self.keys(UNDO).text(), before);
        self
    }
}

#[test]
fn an_indent_that_is_not_used_is_not_in_the_text_and_never_moves_a_label() {
    let mut desk = editing("a.asm", "main inx\n");
    assert_eq!(desk.keys(" nop\n").text(), " nop\nmain inx\n");
    desk.press(KeyCode::End).keys("\n rts\n").press(KeyCode::Up);
    assert_eq!(desk.text(), " nop\nmain inx\n rts\n\n");
}

#[test]
fn return_keeps_the_indent_unless_the_next_line_has_no_use_for_it() {
    let mut desk = editing("new.s", "x: brk\n");
    desk.with(KeyModifiers::CONTROL, KeyCode::End)
        .keys("    lda #1\nsta x\n\nloop: dex\n\tbne loop\n\x7F; end");
    assert_eq!(desk.text(), "x: brk\n    lda #1\n    sta x\n\nloop: dex\n    bne loop\n; end");
}

#[test]
fn comments_are_toggled_in_each_languages_way() {
    for (name, text, number, commented) in [
        ("a.asm", KRUSADER, "002", KRUSADER.replace(" dex\n bne", ";  dex\n;  bne")),
        ("a.s", STANDARD, "3", STANDARD.replace(" dex\n bne", ";  dex\n;  bne")),
        ("a.bas", BASIC, "30", BASIC.replace("30 ", "30 REM ").replace("40 ", "40 REM ")),
    ] {
        let mut desk = editing(name, text);
        desk.select_two(number).with(KeyModifiers::CONTROL, KeyCode::Char('7'));
        assert_eq!(desk.text(), commented);
        desk.with(KeyModifiers::CONTROL, KeyCode::Char('7')).is_one_step(&commented, text);
    }
}

#[test]
fn lines_are_indented_moved_and_duplicated() {
    let mut desk = editing("a.s", STANDARD);
    let changed = |lines| STANDARD.replace(" dex\n bne @next\n rts\n", lines);
    desk.select_two("3")
        .keys("\t")
        .is_one_step(STANDARD, &changed("     dex\n     bne @next\n rts\n"));
    desk.select_two("3")
        .press(KeyCode::BackTab)
        .is_one_step(STANDARD, &changed("dex\nbne @next\n rts\n"));
    desk.select_two("3")
        .keys("\x04")
        .is_one_step(STANDARD, &changed(" dex\n bne @next\n dex\n bne @next\n rts\n"));
    desk.select_two("3").with(KeyModifiers::ALT, KeyCode::Down);
    assert_eq!(desk.text(), changed(" rts\n dex\n bne @next\n"));
    for code in [KeyCode::Down; 5].into_iter().chain([KeyCode::Up; 3]) {
        desk.with(KeyModifiers::ALT, code);
    }
    assert_eq!(desk.text(), STANDARD);
}

#[test]
fn a_rename_changes_only_the_uses_of_that_label_or_variable() {
    for (name, text, number, new, expected) in [
        ("a.asm", KRUSADER, "3", ".again", KRUSADER.replacen(".next", ".again", 2)),
        ("a.s", STANDARD, "4", "@again", STANDARD.replacen("@next", "@again", 2)),
        (
            "a.bas",
            BASIC,
            "30",
            "n",
            BASIC.replace("for i", "for n").replace(";i,", ";n,").replace("next i", "next n"),
        ),
    ] {
        let mut desk = editing(name, text);
        desk.keys(&format!("\x0C{number}\n"))
            .press(KeyCode::End)
            .press(KeyCode::F(2))
            .keys(new)
            .keys("\n")
            .is_one_step(text, &expected);
    }
}

#[test]
fn a_rename_that_would_change_the_program_is_refused() {
    let mut desk = editing("a.s", STANDARD);
    desk.keys("\x0C2\n")
        .press(KeyCode::End)
        .press(KeyCode::F(2))
        .keys("main\n")
        .shows("not renamed");
    assert_eq!(desk.text(), STANDARD);
    let mut desk = editing("a.bas", BASIC);
    desk.keys("\x0C30\n")
        .press(KeyCode::End)
        .press(KeyCode::F(2))
        .keys("i1\n")
        .shows("already uses i1");
}

#[test]
fn the_uses_of_a_label_are_listed_and_lead_to_their_lines() {
    let mut desk = editing("a.asm", KRUSADER);
    desk.keys("\x0C1\n")
        .press(KeyCode::End)
        .with(KeyModifiers::ALT, KeyCode::F(7))
        .shows("show is on 2 lines");
    desk.press(KeyCode::Down).keys("\n").shows(" 005:1 ");
    editing("a.bas", BASIC)
        .keys("\x0C20\n")
        .with(KeyModifiers::ALT, KeyCode::F(7))
        .shows("20 is on");
    editing("a.bas", BASIC)
        .keys("\x0C40\n")
        .press(KeyCode::End)
        .with(KeyModifiers::ALT, KeyCode::F(7))
        .shows("20 is on 2 lines");
}

#[test]
fn formatting_lines_the_fields_up() {
    let krusader = "main   ldx #$3\n.next  jsr show\n       dex\n       bne .next\n       rts\nshow   .m\n.next  lda #'*'\n       jmp $ffef\n";
    editing("a.asm", KRUSADER).keys("\x14").is_one_step(KRUSADER, krusader);
    editing("a.s", STANDARD).keys("\x14").shows("show:   lda #42                 ; show it");
    let basic = "10 FOR I=1 TO 3\n20 PRINT \"i=\";I,I1: REM i\n30 NEXT I\n40 GOTO 20\n";
    editing("a.bas", BASIC).keys("\x14").is_one_step(BASIC, basic);
}

#[test]
fn a_selection_shows_its_bytes_and_cycles() {
    editing("a.s", STANDARD).select_two("3").shows("2 lines · 3 bytes · 4 to 5 cycles");
}

#[test]
fn the_editors_habits_do_no_harm_just_after_a_run() {
    let mut desk = editing("a.s", STANDARD);
    desk.keys("\x04").keys(UNDO).keys("\x0C3\n\x04").keys(RUN).keys(UNDO);
    assert_eq!((desk.text(), &desk.app.requests[..]), (STANDARD, &[][..]));
    desk.keys(RUN).keys("\x12").lacks("RESET.");
    assert_eq!(desk.app.state.open_panes.focus(), PaneId::Source);
    desk.keys("\x1B").keys(RUN).keys("L\n\x12").shows("RESET.");
}

#[test]
fn copying_and_the_picture_alone_do_not_end_the_editors_habits() {
    let mut desk = editing("a.s", STANDARD);
    desk.keys(RUN).keys("\x03\x7F\x06").shows("Find");
    desk.keys("\x1B").press(KeyCode::F(11)).lacks("a.s").press(KeyCode::F(11));
    assert_eq!(desk.app.state.open_panes.focus(), PaneId::Source);
}

#[test]
fn basic_lines_that_repeat_or_are_out_of_order_get_a_warning() {
    let mut desk = editing("a.bas", BASIC);
    desk.keys("\x04").shows("this replaces the earlier line 10").keys(UNDO);
    desk.with(KeyModifiers::ALT, KeyCode::Down).shows("stores this line before line 20");
    // The undo puts the cursor back on the line that was moved.
    assert!(desk.keys(UNDO).keys("\x04").text().starts_with("10 for i=1 to 3\n10 for"));
}

#[test]
fn a_line_typed_at_an_open_editor_is_kept_while_standard_source_shows() {
    let mut desk = Desk::new();
    desk.keys("N\n NOP\n").open("a.s", STANDARD.as_bytes());
    desk.app.run(Intent::Focus(PaneId::Machine));
    assert!(desk.keys(" INX\n").text().ends_with("INX\n"), "{}", desk.text());
}

#[test]
fn a_key_from_the_config_file_keeps_its_meaning_in_the_editor() {
    let mut desk = Desk::with_config("keys.debug = 'ctrl+d'\nkeys.duplicate = 'ctrl+k'");
    desk.keys(EDIT).keys(" nop\x0B");
    assert_eq!(desk.text(), " nop\n nop");
    desk.keys("\x04").shows("DEBUG");
}

#[test]
fn a_run_starts_on_a_clear_screen_with_the_rest_in_the_scrollback() {
    for (name, text) in
        [("a.asm", KRUSADER), ("a.s", STANDARD), ("a.bas", "10 PRINT \"***\":END\n")]
    {
        let mut desk = editing(name, text);
        let session = &desk.keys(RUN).app.state.session;
        assert!(session.machine().screen().starts_with("***"), "{}", session.machine().screen());
        assert!(session.board().scrollback().text(session.machine().display()).contains("F000R"));
    }
}

#[test]
fn messages_use_the_numbers_of_the_margin_and_go_when_they_are_no_longer_true() {
    let mut desk = editing("a.asm", &format!("{}twice nop\ntwice rts\n", " nop\n".repeat(10)));
    desk.keys(RUN).shows("not run: line 00B:").shows("on line 00A");
    desk.keys("\x18").lacks("not run");
}

#[test]
fn numbers_and_offsets_are_explained_by_their_cause() {
    let mut desk = editing("a.asm", "tab .= $400\n lda tab+10\n lda tab+80\n rts\n");
    desk.shows("+80 goes 128 bytes backwards")
        .keys("\x0C1\n")
        .press(KeyCode::End)
        .shows("+10 is +16 in decimal, giving $0410");
    desk.keys("\nname .= 13\n lda #%1010\n lda #%1")
        .shows("so decimal 13")
        .shows("write $A for %1010");
    assert_eq!(desk.screen().matches("This line is in").count(), 1, "{}", desk.screen());
}

#[test]
fn an_address_of_the_machine_is_defined_on_request() {
    let mut desk = editing("a.asm", "; hello\n jmp echo\n");
    desk.shows("add the line").click_on("prints A").keys("echo\n").lacks("error");
    assert_eq!(desk.text(), "; hello\nECHO   .=  $FFEF\n jmp echo\n");
}

#[test]
fn no_key_has_two_hints_on_one_screen() {
    let mut desk = editing("a.asm", KRUSADER);
    for hint in ["^W", "^S", "^P"] {
        assert_eq!(
            desk.screen().replace("Ctrl+", "^").matches(hint).count(),
            1,
            "{}",
            desk.screen()
        );
    }
    desk.press(KeyCode::F(12));
    assert_eq!(desk.screen().matches(" into").count(), 1, "{}", desk.screen());
}

#[test]
fn a_command_comes_first_when_its_name_or_its_label_is_typed() {
    use strum::VariantArray;
    let mut desk = Desk::new();
    for command in Command::VARIANTS.iter().filter(|&&it| it != Command::Palette) {
        for search in [command.to_string().replace('_', " "), command.description().to_owned()] {
            desk.keys("\x10").send(Event::Paste(search.clone())).buffer();
            let reply =
                desk.app.overlay.take().unwrap().key(KeyCode::Enter.into(), &desk.app.state.view());
            let Reply::Do(Intent::Steps(steps)) = reply else { panic!("{search}") };
            assert!(
                steps.iter().any(|it| matches!(it, Intent::Command(it) if it == command)),
                "{search}"
            );
        }
    }
}
