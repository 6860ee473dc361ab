//! Keys go where the user means them, and the notes follow the machine.

use super::*;
use crate::machine::Address;

const COUNTER: &str = "N\nMAIN LDX #$0\nNEXT INX\n STX $40\n BNE NEXT\n RTS\n\x1BA\n";

fn at_a_breakpoint() -> Desk {
    let mut desk = Desk::new();
    desk.keys(COUNTER).choose("add_breakpoint").keys("NEXT\nR MAIN\n").shows("DEBUG paused");
    desk
}

#[test]
fn a_stop_gives_the_debugger_the_keys_and_going_on_gives_them_back() {
    let mut desk = at_a_breakpoint();
    desk.keys("n").shows("X 01").keys("d\nc").keys("M\n").shows("2000-20");
    assert_eq!(desk.app.state.session.documents().source().line_count(), 5);
}

#[test]
fn keys_for_a_stopped_machine_are_shown_and_can_be_dropped() {
    let mut desk = at_a_breakpoint();
    desk.keys("d\n\x1Bn\n").shows("QUEUED N↵  ^X drops").keys("\x18");
    desk.lacks("QUEUED");
    desk.press(KeyCode::F(5)).keys("M\n").shows("? M");
    assert_eq!(desk.app.state.session.documents().source().line_count(), 5);
}

#[test]
fn the_debugger_marks_what_a_step_changed_and_its_line_with_or_without_the_focus() {
    let mut desk = at_a_breakpoint();
    let styles = desk.app.state.view().styles;
    desk.keys("s");
    assert_eq!(desk.style_of("01  Y").fg, styles.changed.fg);
    assert_eq!(desk.keys("s").shows("$0040 00→01").style_of("01  Y").fg, styles.text.fg);
    assert_eq!(desk.style_of("001 0302").bg, styles.text.bg);
    assert_eq!(desk.style_of("►").bg, styles.highlight.bg);
    assert_eq!(desk.keys("\x1B").style_of("►").bg, styles.highlight.bg);
}

#[test]
fn no_key_reaches_the_machine_during_a_macro_until_esc_takes_over() {
    let mut desk = Desk::new();
    std::fs::write(desk.home.path().join("slow.k1m"), "Version 1\nSleep 900s\nLine \"M\"\n")
        .unwrap();
    desk.keys("\x0Fslow\nV $1234\n").shows("Esc take over");
    desk.lacks("1234");
    desk.keys("\x1BV $1234\n").shows("│1234");
    assert!(desk.app.state.session.playback().player().is_none());
}

#[test]
fn the_tour_waits_for_the_user_and_gives_the_work_back() {
    let mut desk = Desk::new();
    let before = desk.keys(COUNTER).app.state.session.snapshot();
    desk.press(KeyCode::F(2)).keys("xyz").shows("TOUR 1/10").keys("\nq").shows("008        RTS");
    desk.keys("\n\n")
        .shows("0123456789")
        .keys("\n")
        .shows("003 0302 6  .NEXT")
        .keys("\n")
        .shows("DEBUG paused")
        .shows("A 35");
    desk.keys("\n").shows("5       25").shows("20 PRINT I,I*I").lacks("ERR");
    desk.keys("\n\n\n").shows("TOUR 10/10").shows("? R MAIN").lacks("ERR");
    desk.keys("\n").shows("NEXT    0302");
    assert_eq!(
        desk.app.state.session.documents().source(),
        &before.documents.krusader.program.source
    );
    assert_eq!(desk.app.state.session.machine().screen(), before.tracked.machine.screen());
}

#[test]
fn a_new_user_is_pointed_to_the_tour_until_they_have_taken_it() {
    Desk::new().shows("New here?").press(KeyCode::F(2)).keys("\x1B").lacks("New here?");
}

#[test]
fn esc_or_quitting_in_the_tour_keeps_the_users_source() {
    let mut desk = Desk::new();
    desk.keys(COUNTER).press(KeyCode::F(2)).keys("\n\x1B").shows("NEXT    0302");
    desk.press(KeyCode::F(2)).keys("\n").app.save();
    let folders = desk.app.state.folders.clone();
    desk.app.close().0.unwrap();
    let next = App::new(Launch { folders, ..Launch::default() }, ColourDepth::True).unwrap();
    assert_eq!(next.state.session.documents().source().line_count(), 5);
}

#[test]
fn r_after_a_failed_assembly_gets_a_warning() {
    let mut desk = Desk::new();
    desk.keys("N\n RTS\n\x1BA\nR $300\n");
    desk.lacks("failed");
    desk.keys("I\n STA #$1\n\x1BA\nR $300\n").shows("The last assembly failed");
}

#[test]
fn the_notes_know_who_reads_the_keyboard() {
    let mut desk =
        Desk::with_config("macro_keys.first-sample = 'f12'\nkeys.start_krusader = 'f11'");
    desk.size = (100, 36);
    desk.shows("╭ KRUSADER").shows("F12 first-sample");
    desk.keys("N\n").shows("╭ LABEL").shows("Backspace restarts the line");
    desk.keys(" ")
        .shows("╭ MNEMONIC")
        .keys("JMP ")
        .shows("╭ ARGUMENT")
        .keys("* ")
        .shows("╭ COMMENT");
    desk.keys("\n").keys(&" NOP\n".repeat(30)).keys("\x1BL\n").shows("Space next page");
    desk.keys("\x1B$\n").shows("╭ MONITOR").shows("F11  KRUSADER");
    desk.keys("300: 4C 00 03\n300R\n").shows("╭ PROGRAM").press(KeyCode::F(5)).shows("╭ PAUSED");
}

#[test]
fn help_opens_at_the_topic_at_hand() {
    let mut desk = Desk::new();
    desk.press(KeyCode::F(1)).shows("A first program").press(KeyCode::Left).shows("C100R");
    desk.keys("\x1B\x01").press(KeyCode::F(1)).shows("Cut, copy and paste");
}

#[test]
fn tall_notes_are_filled_with_the_keys_that_work_in_the_pane_at_hand() {
    let mut desk = Desk::new();
    desk.size = (190, 52);
    desk.keys("$\n300: 4C 00 03\n300R\n")
        .shows("╭ PROGRAM")
        .shows("Ctrl+G  Hex view")
        .shows("Ctrl+T  Theme");
    desk.keys(EDIT).shows("Complete a name").lacks("Hex view");
}

#[test]
fn a_space_in_quotes_is_explained_as_it_is_typed_and_when_it_fails() {
    let mut desk = Desk::new();
    desk.size = (100, 36);
    desk.keys("N\n LDA #' ").shows("Write $20").keys("'\n\x1BA\n").shows("$20 for it");
}

#[test]
fn the_palette_has_the_verbs_of_a_whole_round() {
    let mut desk = Desk::new();
    desk.choose("new").keys(" LDA #'Q'\n JMP $FFEF\n").choose("list").shows("001        JMP");
    desk.choose("assemble").shows("0300-0304").choose("run").shows("│Q ");
    desk.choose("processor: 65c02").shows("65C02");
    assert_eq!(desk.app.state.session.documents().source().line_count(), 2);
}

#[test]
fn the_source_follows_a_change_of_edition_unless_it_needs_the_65c02() {
    let mut desk = Desk::new();
    desk.size = (100, 36);
    desk.keys("N\n JSR $FFEF\n RTS\n\x1B").choose("edition: 65c02");
    desk.keys("I\n PHX\n\x1BL\n").shows("000        JSR $FFEF").shows("002        PHX");
    desk.choose("edition: 6502").shows("the 6502 has no PHX");
    desk.keys("X 2\n").choose("processor: 6502");
    desk.keys("L\nI\n PHX\n").shows("001        RTS").shows("ERR: MNE: the 6502 has");
}

#[test]
fn a_theme_is_tried_while_the_selection_is_on_it() {
    let mut desk = Desk::new();
    let green = desk.style_of("F000R");
    let amber = desk.keys("\x14").press(KeyCode::Down).style_of("F000R");
    assert_ne!(amber, green);
    assert_eq!(desk.keys("\x1B").style_of("F000R"), green);
    assert_eq!(desk.keys("\x14amber\n").style_of("F000R"), amber);
}

#[test]
fn a_field_has_a_cursor_and_editing_keys() {
    let mut desk = Desk::new();
    desk.keys("\x07junk\x1712").press(KeyCode::Left).keys("F").press(KeyCode::Home).keys("3");
    desk.keys("\n").shows("HEX $31F2");
}

#[test]
fn the_file_picker_completes_paths_and_opened_files_become_recent() {
    let mut desk = Desk::new();
    std::fs::create_dir(desk.home.path().join("games")).unwrap();
    std::fs::write(desk.home.path().join("games/poke.mon"), "400: 2A\n").unwrap();
    let title_end = format!("{}games ", std::path::MAIN_SEPARATOR);
    desk.keys("\x0Fga\t").shows(&title_end).lacks(r"\\?\");
    desk.keys("\t").shows("> games/poke.mon").keys("\n");
    assert_eq!(desk.app.state.session.machine().peek(Address(0x400)), 0x2A);
    desk.keys("\x0Fgames\n\n").shows("Loaded 1 byte");
    desk.choose("power_cycle").choose("recent").shows("Recent: poke.mon").keys("\n");
    assert_eq!(desk.app.state.session.machine().peek(Address(0x400)), 0x2A);
}

#[test]
fn the_config_file_is_opened_and_its_changes_are_taken() {
    let mut desk = Desk::new();
    desk.keys(COUNTER).choose("config");
    let [Request::EditFile(path)] = &desk.app.take_requests()[..] else {
        panic!("nothing was opened")
    };
    std::fs::write(path, "variant = 'ram'\nkeys.quit = 'f10'").unwrap();
    desk.app.finish_editing(Ok(()));
    desk.shows("RAM $7100").keys("L\n").shows("001 NEXT").press(KeyCode::F(10));
    assert_eq!(desk.app.take_requests(), [Request::Quit]);

    std::fs::write(path, "\nvariant = 'rum'").unwrap();
    desk.choose("config").app.finish_editing(Ok(()));
    desk.shows("config.toml:2").shows("7100► KRUSADER");
}

#[test]
fn a_macro_is_edited_and_bound_to_a_key() {
    let mut desk = Desk::with_config("speed = 2 # mine\n");
    desk.choose("edit_macro").keys("first\n");
    let [Request::EditFile(path)] = &desk.app.take_requests()[..] else {
        panic!("nothing was opened")
    };
    assert!(std::fs::read_to_string(path).unwrap().contains("Version 1"));
    std::fs::write(path, "Version 1\nLine \"V $1234+1\"\n").unwrap();
    desk.app.finish_editing(Ok(()));
    desk.choose("bind_macro").keys("first\nx\n").shows("machine needs").keys("\x15f12\n");
    desk.press(KeyCode::F(12)).shows("1235");
    let config = std::fs::read_to_string(desk.home.path().join(".config.toml")).unwrap();
    assert_eq!(config, "speed = 2 # mine\n\n[macro_keys]\nfirst-sample = \"f12\"\n");
}

const PASTED: &str = "; Prints a letter\r\nprinter   lda #'A'   ; a long comment, kept\r\n\r\n          jsr $FFEF\r\n";

#[test]
fn pasted_source_goes_through_the_reader_to_where_the_editor_is() {
    let mut desk = Desk::new();
    desk.keys("N\n CLC\n RTS\n\x1BI 1\n").send(Event::Paste(PASTED.to_owned()));
    desk.keys(" NOP\n\x1B\x0CL\n").shows("002 PRINTE LDA #'A'").shows("005        NOP");
    desk.shows("006        RTS").keys("A\nR $300\n").shows("│A ");
    assert!(desk.text().contains("; a long comment, kept"));
}

#[test]
fn source_pasted_at_the_prompt_is_appended_with_or_without_brackets_or_line_numbers() {
    let mut desk = Desk::new();
    desk.keys("N\n CLC\n\x1B")
        .send(Event::Paste("? L\n000 X      INX\n001        INY\n? ".to_owned()));
    let key =
        |key| Event::Key(if key == '\n' { KeyCode::Enter } else { KeyCode::Char(key) }.into());
    desk.app.handle("N      DEX\n       DEY\n".chars().map(key).collect());
    desk.keys("\x0CL\n").shows("000        CLC").shows("001 X      INX").shows("003 N      DEX");
    assert_eq!(desk.app.state.session.documents().source().line_count(), 5);
}

#[test]
fn after_a_mistake_in_pasted_source_nothing_runs_as_a_command() {
    let mut desk = Desk::new();
    desk.keys("N\nMINE RTS\n").send(Event::Paste(" LDQ #$1\nN\n NOP\n".to_owned())).shows("LDQ");
    assert!(desk.text().starts_with("MINE"));
    assert_eq!(desk.app.state.open_panes.focus(), crate::ui::intent::PaneId::Source);
}

#[test]
fn a_paste_that_starts_with_a_command_is_typed() {
    Desk::new().send(Event::Paste("N\n NOP\n".to_owned())).shows("? N").shows("000        NOP");
}

#[test]
fn the_first_program_of_the_help_and_the_readme_runs() {
    Desk::new().keys("\x01 LDA #'A'\n JMP $FFEF\n\x17").shows("│A ").lacks("0300-0304");
}
