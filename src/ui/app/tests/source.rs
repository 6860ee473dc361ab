//! Writing a program in the source pane.

use std::fs;

use super::*;

const UNDO_IN_PANE: &str = "\x1A";
const STARS: &str = "main\tldx\t#$3\n.next\tlda\t#'*'\n\tjsr\t$ffef\n\tdex\n\tbne\t.next\n\trts\n";

impl Desk {
    fn writing(keys: &str) -> Self {
        let mut desk = Self::new();
        desk.keys(EDIT).keys(keys);
        desk
    }

    fn go_to_line(&mut self, line: usize) -> &mut Self {
        self.with(KeyModifiers::CONTROL, KeyCode::Home);
        for _ in 1..line {
            self.press(KeyCode::Down);
        }
        self
    }
}

#[test]
fn the_pane_with_an_error_at_80x24_and_beside_the_picture() {
    let mut desk = Desk::writing(&STARS.replace("bne\t.next", "bne\t.nxet"));
    desk.press(KeyCode::Up).press(KeyCode::Up);
    desk.app.state.messages.clear();
    insta::assert_snapshot!("source_at_80x24", desk.still());
    desk.size = (150, 32);
    insta::assert_snapshot!("source_at_150x32", desk.still());
}

#[test]
fn tab_lines_the_fields_up_and_then_moves_between_them() {
    let mut desk = Desk::writing("top\tlda\t#$1\t; one\n\trts");
    assert_eq!(desk.text(), "top    lda #$1           ; one\n       rts");
    desk.go_to_line(1).keys("\t\t!").press(KeyCode::BackTab).press(KeyCode::BackTab).keys("?");
    assert!(desk.text().starts_with("top    ?lda !#$1 "), "{}", desk.text());
}

#[test]
fn tab_keeps_to_the_layout_of_the_file() {
    for (above, typed) in [("\tinx\n", "\tlda\t#"), ("    lda   #$1\n", "    lda   #")] {
        let mut desk = Desk::writing("");
        desk.send(Event::Paste(above.to_owned())).keys("\tlda\t#");
        assert_eq!(desk.text(), format!("{above}{typed}"));
    }
}

#[test]
fn one_key_runs_but_not_after_an_error() {
    let mut desk = Desk::writing(&STARS.replace("dex", "dxe"));
    desk.keys(RUN).shows("not run: line 003").shows("Did you mean DEX?");
    assert!(!desk.app.state.session.machine().screen().contains("? A"));
    desk.keys("\x7F\x7Fex").keys(RUN).shows("│***");
}

#[test]
fn another_key_stops_at_the_first_instruction_and_steps_show_in_the_pane() {
    let mut desk = Desk::writing(&format!("sub\trts\n{STARS}"));
    desk.press(KeyCode::F(12)).shows("►001 0301").press(KeyCode::F(7)).shows("►002 0303");
}

#[test]
fn a_breakpoint_is_set_before_there_is_code_and_stays_on_its_line() {
    let mut desk = Desk::writing(STARS);
    desk.go_to_line(4).press(KeyCode::F(9)).shows("● 003 0307");
    desk.go_to_line(3).keys("\tnop").go_to_line(3);
    desk.keys(UNDO_IN_PANE)
        .go_to_line(3)
        .send(Event::Paste(" nop\n".to_owned()))
        .shows("● 004 0308");
    desk.keys(RUN);
    assert_eq!(desk.app.state.session.machine().pc().0, 0x308);
}

#[test]
fn the_pane_and_krusaders_editor_share_one_text_and_one_undo() {
    let written = "; A comment of more than KRUSADER keeps\nlongname inx\n\tiny\n";
    let mut desk = Desk::writing("");
    desk.send(Event::Paste(written.to_owned())).keys("\x1BL\n").shows("001 LONGNA INX");
    desk.keys("E 2\n").shows("Ctrl+_ undoes E").keys(" DEY\n\x1B");
    assert_eq!(desk.text(), written.replace("\tiny", "       DEY"));
    desk.with(KeyModifiers::CONTROL, KeyCode::Char('7'));
    assert_eq!(desk.text(), written);
    desk.keys("N\n\x1B");
    assert_eq!(desk.text(), "");
    desk.keys(EDIT).keys(UNDO_IN_PANE).keys("\x1B\x0CL\n").shows("002        INY");
}

#[test]
fn selection_cut_copy_paste_undo_and_redo() {
    let mut desk = Desk::writing(" inx\n iny\n");
    desk.go_to_line(1).keys("\x18").press(KeyCode::Down).keys("\x16");
    assert_eq!(desk.text(), " iny\n inx\n");
    desk.go_to_line(1).with(KeyModifiers::SHIFT, KeyCode::End).keys("\x03 nop");
    desk.with(KeyModifiers::CONTROL, KeyCode::End).keys("\x16");
    assert_eq!(desk.text(), " nop\n inx\n iny");
    assert_eq!(desk.keys(UNDO_IN_PANE).text(), " nop\n inx\n");
    assert_eq!(desk.keys("\x19").text(), " nop\n inx\n iny");
    assert_eq!(desk.keys("\x01\x7F").text(), "");
}

#[test]
fn the_mouse_places_the_cursor_and_selects() {
    let mut desk = Desk::writing(" lda #$12\n");
    desk.click_on("#$12").keys("(");
    assert_eq!(desk.text(), " lda (#$12\n");
    desk.click_on("lda").click_on("lda").keys("ldx ");
    assert_eq!(desk.text(), " ldx  (#$12\n");
}

#[test]
fn find_and_replace_ignore_case() {
    let mut desk = Desk::writing("Top inx\n jmp TOP\n jmp top\n");
    desk.go_to_line(1).keys("\x06top").shows("1 of 3").keys("\n").shows("2 of 3");
    desk.keys("\x12\nend\n");
    assert_eq!(desk.text(), "Top inx\n jmp end\n jmp top\n");
    assert_eq!(desk.keys("\x01").text(), "end inx\n jmp end\n jmp end\n");
    desk.keys("\x06nothing").shows("not found");
}

#[test]
fn mnemonics_and_labels_are_completed_but_a_whole_word_is_left_alone() {
    let mut desk = Desk::writing("counter .= $30\ncount .= $31\n js");
    desk.shows("jsr  call a subroutine").keys("\t counte\t\n inc count\n");
    assert!(desk.text().ends_with("\n jsr counter\n inc count\n"), "{}", desk.text());
}

#[test]
fn a_jump_to_a_definition_has_a_way_back() {
    let mut desk = Desk::writing("a .m\n.x inx\nb .m\n.x iny\n jmp .x");
    desk.keys("\x07!\x02?");
    assert!(desk.text().contains("\n!.x iny\n"), "{}", desk.text());
    assert!(desk.text().lines().last().unwrap().contains('?'));
}

#[test]
fn a_file_is_saved_as_it_was_written_and_without_a_question() {
    let content = b"; caf\xE9, and a comment that the machine would cut\r\nMain\trts\r\n";
    let mut desk = Desk::new();
    let path = desk.open("prog.asm", content);
    desk.keys(EDIT).shows(" prog.asm ─").with(KeyModifiers::CONTROL, KeyCode::End).keys(" oops\n");
    desk.shows("prog.asm ●").keys(SAVE).shows("Saved prog.asm").shows(" prog.asm ─");
    assert_eq!(fs::read(&path).unwrap(), [&content[..], b" oops\r\n"].concat());

    // It opens again, although it has a line that is not valid.
    let mut other = Desk::new();
    other.open("prog.asm", &fs::read(&path).unwrap());
    other.shows("1 error").shows("OOPS is not a");
}

#[test]
fn saving_asks_for_a_first_name_and_before_it_replaces_someone_elses_changes() {
    let mut desk = Desk::writing(" inx\n");
    desk.keys(SAVE).shows("program.asm").keys("mine.asm\n").keys(" iny\n").keys(SAVE);
    let path = desk.home.path().join("mine.asm");
    assert_eq!(fs::read_to_string(&path).unwrap(), " inx\n iny\n");
    fs::write(&path, " theirs\n").unwrap();
    desk.keys(SAVE).shows("has changed on disk").keys("\n");
    assert_eq!(fs::read_to_string(&path).unwrap(), " theirs\n");
}

#[test]
fn an_example_is_a_new_document_that_is_never_saved_over_the_last() {
    let mut desk = Desk::new();
    let path = desk.open("hello.asm", b" inx\n");
    desk.choose("example hello").keys(SAVE).keys("copy.asm\n").keys(SAVE).shows("Saved copy.asm");
    assert_eq!(fs::read_to_string(path).unwrap(), " inx\n");
}

#[test]
fn the_history_names_the_file_and_the_cause_and_previews_the_difference() {
    let mut desk = Desk::new();
    desk.open("prog.asm", b" inx ; first\n iny\n");
    desk.keys("X 0\n\x15").shows("prog.asm, 2 lines, before X").shows("+  inx ; first");
    assert_eq!(desk.keys("\n").text(), " inx ; first\n iny\n");
}

#[test]
fn a_text_that_is_too_big_opens_and_says_so() {
    let mut desk = Desk::new();
    desk.open("huge.asm", " lda $1234\n".repeat(22_000).as_bytes());
    desk.keys(EDIT).keys("x");
    desk.app.state.messages.clear();
    desk.shows("x lda $1234").shows("too big for the machine").keys("\x1BA\n").shows("ERR:");
}
