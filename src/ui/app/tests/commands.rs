//! What keys, clicks and the palette do.

use strum::VariantArray;

use super::*;
use crate::machine::Address;
use crate::serial::PortError;
use crate::ui::commands::board;
use crate::ui::transfer::Job;

#[test]
fn every_command_is_in_the_palette_under_its_name() {
    let mut desk = Desk::new();
    for command in Command::VARIANTS.iter().filter(|&&it| it != Command::Palette) {
        let screen = desk.keys(&format!("\x10{command}")).screen();
        let first_match = screen.lines().skip_while(|line| !line.contains("│> ")).nth(1).unwrap();
        assert!(first_match.contains(command.description()), "{command}:\n{screen}");
        desk.keys("\x1B");
    }
}

#[test]
fn esc_and_a_quick_key_reach_the_machine_as_two_keys() {
    let mut desk = Desk::new();
    desk.keys("n\n")
        .send(Event::Key(KeyEvent::new(KeyCode::Char('m'), KeyModifiers::ALT)))
        .keys("\n")
        .shows("2000-2000");
}

#[test]
fn backspace_follows_the_program_or_the_config() {
    Desk::new().keys("$\n301\x7F0\n").shows("301_0").shows("0300: 00");
    Desk::new().keys("Q\x7FM\n").shows("2000-2000");
    Desk::with_config("backspace = '_'").keys("Q\x7F").shows("? Q_");
}

#[test]
fn a_terminal_that_sends_08_for_backspace_rubs_out_like_any_other() {
    Desk::new().keys("$\n301\x080\n").shows("301_0").shows("0300: 00");
    Desk::new().keys("Q\x08M\n").shows("2000-2000");
}

#[test]
fn a_bound_key_and_any_control_code_can_be_sent() {
    let mut desk = Desk::new();
    let last_key = |desk: &mut Desk| desk.app.state.session.machine().peek(Address(0xD010)) & 0x7F;
    assert_eq!(last_key(desk.keys("\x16\x11")), 0x11);
    assert_eq!(last_key(desk.choose("send_code").keys("1F\n")), 0x1F);
    assert_eq!(desk.app.requests, []);
}

#[test]
fn a_paste_shows_its_progress_and_can_be_cancelled() {
    let mut desk = Desk::new();
    desk.app.handle(vec![Event::Paste("M\n".repeat(5000))]);
    assert!(desk.app.state.session.is_unthrottled());
    desk.shows("PASTE 0%").app.run(Command::Cancel);
    assert_eq!(desk.app.state.session.key_queue().progress(), None);
}

#[test]
fn symbols_filter_sort_go_stale_and_open_their_memory() {
    let mut desk = Desk::with_sample();
    desk.keys("\x0E\x0Ea\t");
    let names: Vec<String> = desk
        .screen()
        .lines()
        .skip(1)
        .take(4)
        .map(|line| line.chars().skip(62).take(6).collect())
        .collect();
    assert_eq!(names, ["START ", "BACK  ", " .LOOP", "MAIN  "]);
    desk.keys("\x1B\x1BX 4\n")
        .shows("SYMBOLS stale")
        .click_on("MAIN    0340")
        .shows("HEX $0340 MAIN")
        .shows("JSR SETUP");
}

#[test]
fn a_region_opens_a_hex_view_that_searches_and_edits() {
    let mut desk = Desk::with_sample();
    desk.click_on("source")
        .shows("HEX $2000")
        .keys("/\"main\"\n")
        .shows("HEX $20BE")
        .keys("5a\x1BL 1B\n")
        .shows("01B ZAIN");
    desk.keys("\x07F000\n12").shows("no RAM at $F000");
}

#[test]
fn a_click_in_the_chart_opens_that_page() {
    let mut desk = Desk::with_sample();
    desk.size = (190, 52);
    desk.still();
    desk.click_on("■······").shows("HEX $2000");
}

#[test]
fn saving_goes_to_the_file_that_the_source_came_from() {
    let mut desk = Desk::new();
    let path = desk.home.path().join("games/loop.asm");
    std::fs::create_dir(desk.home.path().join("games")).unwrap();
    std::fs::write(&path, " NOP\n").unwrap();
    desk.keys("\x0Fgames/loop.asm\nI\n RTS\n\x1B\x13");
    assert_eq!(std::fs::read_to_string(path).unwrap(), " NOP\n       RTS\n");
}

#[test]
fn scrollback_is_shown_and_copied() {
    let mut desk = Desk::with_sample();
    for _ in 0..20 {
        desk.press(KeyCode::PageUp);
    }
    desk.shows("KRUSADER 1.1").keys("\x19");
    let [Request::Copy(text)] = &desk.app.requests[..] else { panic!("nothing was copied") };
    assert!(text.starts_with("\\\nF000R") && text.ends_with("DCBA\n?\n"), "{text}");
}

#[test]
fn basic_starts_and_shows_its_variables() {
    Desk::new().choose("start basic").keys("B7=-42\n").shows("VARIABLES").shows("B7 -42");
}

#[test]
fn an_example_is_described_in_its_own_words() {
    Desk::new().keys("\x05").shows("The Mandelbrot set, in BASIC");
}

#[test]
fn an_example_runs_and_the_history_brings_the_source_back() {
    let mut desk = Desk::new();
    desk.keys("N\nMINE RTS\n\x1B\x05hello\n").shows("HELLO, WORLD!").shows("Ctrl+K stops");
    desk.keys("\x15").shows("MINE   RTS").keys("\n\x0CL\n").shows("000 MINE");
}

#[test]
fn the_cause_of_an_error_shows_until_the_text_changes() {
    let mut desk = Desk::new();
    desk.keys("N\n STA #$1\n\x1BA\n").shows("Line 000").keys("L\n").shows("Line 000");
    desk.keys("E 0\n NOP\n\x1B").lacks("Line 000");
}

#[test]
fn files_are_picked_and_saved_and_never_replaced_unasked() {
    let mut desk = Desk::new();
    let (source, original) =
        (desk.home.path().join("mine.asm"), "GO RTS ; a comment that does not fit\n");
    std::fs::write(&source, original).unwrap();
    std::fs::write(desk.home.path().join("raw"), [0xA9, 0xFF]).unwrap();
    desk.keys("\x0Fmine\n").shows("shortened").keys("A\n");
    std::fs::write(desk.home.path().join("other.asm"), "theirs").unwrap();
    desk.choose("save_source_as").keys("other.asm\n").shows("already there").keys("\n");
    assert_eq!(std::fs::read_to_string(desk.home.path().join("other.asm")).unwrap(), "theirs");
    desk.keys("\x13")
        .choose("save_code")
        .keys("code.asm\n")
        .shows("name for source")
        .keys("\x15code.ihx\n");
    assert_eq!(std::fs::read_to_string(&source).unwrap(), original);
    assert!(
        std::fs::read_to_string(desk.home.path().join("code.ihx"))
            .unwrap()
            .starts_with(":01030000609C")
    );
    desk.choose("save_code").keys("code.mon@300\n");
    let dump = std::fs::read_to_string(desk.home.path().join("code.mon")).unwrap();
    assert_eq!(dump, "0300: 60\r\n0300R\r\n");
    desk.choose("save_code").keys("code.mon@301\n").shows("already there").keys("\n");
    desk.keys("\x0Fraw\n").shows("raw image").keys("400\n");
    assert_eq!(desk.app.state.session.machine().peek(Address(0x401)), 0xFF);
}

#[test]
fn with_several_serial_ports_the_transfer_goes_to_the_one_that_is_chosen() {
    let mut desk = Desk::new();
    let ports = ["ttyUSB0", "ttyUSB1"].map(|name| desk.home.path().join(name));
    let menu = board::start_on_port(Job::ReceiveSource, Err(PortError::Ambiguous(ports.into())));
    desk.app.run(menu.unwrap());
    desk.shows("The board's port").shows("set port under [serial]").shows("ttyUSB0");
    assert!(desk.app.transfer.is_none());

    desk.press(KeyCode::Down).keys("\n");
    while desk.app.transfer.is_some() {
        std::thread::yield_now();
        desk.app.poll_transfer();
    }
    // There is no such device, so the failure to open it names the port that was tried.
    let [failure] = desk.app.state.messages.alerts() else { panic!("no port was tried") };
    assert!(failure.text.contains("ttyUSB1"), "{}", failure.text);
}

#[test]
fn a_snapshot_restores_the_whole_machine() {
    let mut desk = Desk::with_sample();
    let machine = desk.choose("save_snapshot").keys("good\n").app.state.session.machine().clone();
    desk.choose("layout: ram").shows("RAM $7100").choose("snapshot: good").shows("ROM $F000");
    assert_eq!(
        (
            desk.app.state.session.machine().screen(),
            desk.app.state.session.machine().memory().bytes()
        ),
        (machine.screen(), machine.memory().bytes())
    );
}

#[test]
fn a_macro_is_recorded_named_and_played_by_its_key() {
    let mut desk = Desk::with_config("macro_keys.sum = 'f12'");
    desk.press(KeyCode::F(4))
        .shows("● REC")
        .keys("V $10+5\n")
        .press(KeyCode::F(4))
        .keys("sum\n\x0C");
    desk.lacks("0015");
    desk.press(KeyCode::F(12)).shows("0015");
}

#[test]
fn the_debugger_sets_registers_and_breakpoints_and_steps_both_ways() {
    let mut desk = Desk::new();
    desk.keys("N\n INX\n INX\n BRK\n\x1BA\nR $300\n")
        .shows("BRK at $0302")
        .keys("bb")
        .shows("►000 0300");
    desk.keys("rx=41 c=1\ns")
        .shows("X 42")
        .press(KeyCode::Down)
        .keys(" ")
        .shows("● 002 0302")
        .keys("d\n");
    assert_eq!(desk.app.state.session.debugger().breakpoints(), []);
}

#[test]
fn a_search_reaches_the_oldest_entry_of_a_history_too_long_to_list() {
    let mut desk = Desk::new();
    desk.keys("N\nOLDEST RTS\n\x1BN\n\x1B\x15\x1B");
    let history = desk.home.path().join("data/history");
    for number in 0..1500 {
        let name = format!("09{number:015}-7-{number:08x}-edit-newer.asm.json");
        std::fs::write(history.join(name), "").unwrap();
    }
    desk.keys("\x15").shows("Search all 1501").lacks("before N");
    desk.keys("untitled").shows("+ OLDEST").keys("\n");
    assert_eq!(desk.text(), "OLDEST RTS\n");
}
