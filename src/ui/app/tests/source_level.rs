//! Debugging by line: standard source, programs that were built outside k1, and BASIC.

use std::fs;

use super::*;
use crate::machine::{Address, DisplayTiming};
use crate::session::Action;

const LD65: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/ld65");
const GAME: &str = "        .include \"lib.inc\"
main:   point message
        jsr print
        inc counter_of_calls
        rts
message: .asciiz \"HI\"
counter_of_calls: .byte 0
";
const LIBRARY: &str = "ptr = $10
.macro point where
        lda #<where
        sta ptr
        lda #>where
        sta ptr+1
.endmacro
print:  ldy #0
@next:  lda (ptr),y
        beq @done
        jsr $FFEF
        iny
        bne @next
@done:  rts
";
const LOOP: &str = "10 FOR I=1 TO 12\n20 GOSUB 350\n30 NEXT I\n40 END\n350 S=S+I\n360 RETURN\n";

impl Desk {
    fn debugging_game() -> Self {
        let mut desk = Self::new();
        fs::write(desk.path("lib.inc"), LIBRARY).unwrap();
        desk.open("game.s", GAME.as_bytes());
        desk.press(KeyCode::F(12));
        desk
    }

    /// Starts as `k1 NAME.bin@300 NAME.dbg` does, and with `--watch --build` if there is a command.
    fn linked(name: &str, command: Option<&str>) -> Self {
        Self::launched(|home| {
            for entry in fs::read_dir(LD65).unwrap().flatten() {
                fs::write(home.join(entry.file_name()), fs::read(entry.path()).unwrap()).unwrap();
            }
            let binary =
                FileSpec { path: home.join(format!("{name}.bin")), address: Some(Address(0x300)) };
            let specs = [home.join(format!("{name}.dbg")).into(), binary];
            Launch {
                programs: specs.iter().map(|spec| Program::open(spec).unwrap()).collect(),
                watched: specs.into(),
                build: command.map(str::to_owned),
                working_folder: command.map_or_else(PathBuf::new, |_| home.to_owned()),
                ..Launch::default()
            }
        })
    }

    /// Returns the file and the line at which the machine has stopped.
    fn stop(&self) -> String {
        let session = &self.app.state.session;
        assert!(session.pacer().is_paused(), "the machine is running");
        let info = session.debugger().info();
        info.sources.describe(info.position(session.machine()).expect("it is in a line"))
    }

    /// Returns the stop after each of `letters`.
    fn stops(&mut self, letters: &str) -> String {
        Vec::from_iter(letters.chars().map(|letter| self.keys(&letter.to_string()).stop()))
            .join(" ")
    }

    fn break_at(&mut self, place: &str) -> &mut Self {
        self.choose("add a breakpoint").keys(place).keys("\n")
    }

    fn breakpoints(&self) -> Vec<String> {
        self.app.state.session.debugger().breakpoints().iter().map(|it| it.to_string()).collect()
    }

    /// Takes turns in real time, for a build command.
    #[track_caller]
    fn wait_for(&mut self, text: &str) -> &mut Self {
        let deadline = Instant::now() + Duration::from_secs(60);
        while !self.screen().contains(text) && Instant::now() < deadline {
            self.pass(Duration::from_millis(20));
            std::thread::sleep(Duration::from_millis(10));
        }
        self.shows(text)
    }
}

#[test]
fn steps_go_through_macros_and_includes_in_both_directions() {
    let mut desk = Desk::debugging_game();
    assert_eq!(desk.stop(), "game.s:2");
    assert_eq!(desk.stops("sssss"), "lib.inc:4 lib.inc:5 lib.inc:6 game.s:3 lib.inc:8");
    desk.shows("╭ lib.inc").shows("►  8 print:  ldy #0");
    assert_eq!(desk.stops("obbbb"), "game.s:4 lib.inc:14 lib.inc:10 lib.inc:9 lib.inc:13");
    assert_eq!(desk.stops("bb"), "lib.inc:12 lib.inc:11");
    assert_eq!(desk.text(), GAME);

    let mut desk = Desk::debugging_game();
    assert_eq!(desk.stops("nnn"), "game.s:3 game.s:4 game.s:5");
    desk.shows("╭ game.s").shows("►  5");
}

#[test]
fn a_breakpoint_in_a_macro_stops_in_each_call_and_one_in_the_text_follows_edits() {
    let mut desk = Desk::debugging_game();
    desk.break_at("lib.inc:5").break_at("line 4");
    assert_eq!(desk.stops("cc"), "lib.inc:5 game.s:4");
    desk.app.run(Action::RemoveBreakpoint(0));
    desk.app.run(Action::Edit(crate::session::Edit::new(0..0, "; two\n; more\n")));
    assert_eq!(desk.breakpoints(), ["game.s:6"]);
    desk.keys(RUN);
    assert_eq!(desk.stop(), "game.s:6");
    desk.shows("●►  6");
}

#[test]
fn the_smallest_screen_has_twelve_lines_of_source_and_the_operand() {
    let mut desk = Desk::debugging_game();
    desk.stops("nss");
    desk.shows("(ptr),Y → $031C = $48 'H'").shows("in print@next ‹ main+8");
    let (_, top) = desk.place_of("╭ lib.inc");
    assert!(desk.place_of("╭ DEBUG").1 - top >= 12 + 2, "{}", desk.screen());
}

#[test]
fn the_data_view_has_variables_the_stack_and_the_last_instructions() {
    let mut desk = Desk::debugging_game();
    desk.stops("ns");
    desk.keys("m")
        .shows("031C (796)")
        .shows("\"HI\"")
        .shows("returns to main+B")
        .shows("returns to shell")
        .shows("JSR print");
    desk.keys("on").shows("counter_of_calls*01 (1)");
    desk.keys("\x1B").lacks("Latest instructions");
    desk.size = (120, 40);
    desk.shows("Latest instructions");
}

#[test]
fn watches_have_formats_and_are_saved_with_the_session() {
    let mut desk = Desk::debugging_game();
    desk.size = (150, 50);
    desk.keys("nwstring (ptr)\nwword ptr\nwmessage[3]\n")
        .keys("wnothing\n")
        .shows("neither a known label");
    let mut desk = desk.restart_with("game.s");
    desk.press(KeyCode::F(12)).keys("n");
    desk.shows("string (ptr) → 031C: \"HI\"")
        .shows("0010: 031C (796)")
        .shows("message[3] 031C: 48 49 00");
}

#[test]
fn the_profile_of_standard_source_counts_a_macro_on_its_call() {
    let mut desk = Desk::debugging_game();
    desk.keys("nnp").shows("2     10 main:").shows("last R");
}

#[test]
fn a_linked_program_shows_its_source_its_names_and_its_segments() {
    let mut desk = Desk::linked("game", None);
    desk.size = (180, 45);
    desk.shows("╭ game.s").shows("score").shows("RODATA").keys(EDIT);
    desk.press(KeyCode::Down).press(KeyCode::Down).press(KeyCode::F(9)).keys(RUN);
    assert_eq!((desk.stop(), desk.breakpoints()), ("game.s:12".into(), vec!["game.s:12".into()]));
    assert_eq!(desk.stops("ssb"), "print.s:6 print.s:7 print.s:6");
    desk.shows("╭ print.s").shows("in print ‹ main@again+8");
    assert_eq!(desk.stops("bbc"), "game.s:12 macros.inc:6 game.s:12");
}

#[test]
fn c_is_stepped_by_its_own_lines() {
    let mut desk = Desk::linked("sum", None);
    desk.shows("╭ sum.c").break_at("sum.c:11 if [round] == 2").keys(RUN);
    assert_eq!(desk.stop(), "sum.c:11");
    assert_eq!(desk.stops("nnsssbb"), "sum.c:10 sum.c:11 sum.c:5 sum.c:6 sum.c:10 sum.c:6 sum.c:5");
    desk.shows("in add:5 ‹ main:11").keys("m").shows("total").shows("03 (3)");
}

#[cfg(unix)]
#[test]
fn a_build_shows_its_errors_and_then_restarts_the_program_with_the_breakpoints_in_place() {
    // This stands in for make. A new first line moves every line of game.s down by one.
    let command = "if grep -q oops game.s; then echo 'game.s(2): Error: Unknown word'; exit 1; fi; \
        if grep -q first game.s; then awk -F'line=' -v OFS='line=' '/^line.*file=0/ { n = $2 + 0; sub(/^[0-9]+/, n + 1, $2) } 1' \
        game.dbg | sed 's/size=323/size=331/' > new && mv new game.dbg; fi";
    let mut desk = Desk::linked("game", Some(command));
    desk.break_at("game.s:13").keys(RUN);
    let source = desk.file("game.s");
    fs::write(desk.path("game.s"), source.replace(".import print", "oops")).unwrap();
    desk.wait_for("The build failed").shows("Unknown word").shows("×  2");

    fs::write(desk.path("game.s"), format!("; first\n{source}")).unwrap();
    desk.wait_for("Reloaded").lacks("Unknown word");
    assert_eq!((desk.stop(), desk.breakpoints()), ("game.s:11".into(), vec!["game.s:14".into()]));
    assert_eq!(desk.stops("c"), "game.s:14");
}

#[test]
fn a_watched_binary_starts_again_where_it_last_started() {
    let mut desk = Desk::launched(|home| {
        fs::write(home.join("a.bin"), [0xEA, 0xA9, b'1', 0x4C, 0xEF, 0xFF]).unwrap();
        let spec = FileSpec { path: home.join("a.bin"), address: Some(Address(0x300)) };
        Launch {
            programs: vec![Program::open(&spec).unwrap()],
            watched: vec![spec],
            ..Launch::default()
        }
    });
    desk.keys("R $301\n\x0C");
    fs::write(desk.path("a.bin"), [0x02, 0xA9, b'%', 0x4C, 0xEF, 0xFF]).unwrap();
    desk.pass(Duration::from_secs(2)).shows("│%");

    desk.press(KeyCode::F(5));
    fs::write(desk.path("a.bin"), [0x02, 0xA9, b'&', 0x4C, 0xEF, 0xFF]).unwrap();
    desk.pass(Duration::from_secs(2)).lacks("&");
    assert_eq!(desk.app.state.session.machine().pc(), Address(0x301));
}

#[test]
fn basic_is_stepped_by_line_with_its_variables() {
    let mut desk = Desk::new();
    desk.open("loop.bas", LOOP.as_bytes());
    desk.press(KeyCode::F(12)).shows("►10 FOR I=1");
    assert_eq!(
        desk.stops("snnsssbb"),
        "loop.bas:2 loop.bas:3 loop.bas:2 loop.bas:5 loop.bas:6 loop.bas:3 loop.bas:6 loop.bas:5"
    );
    desk.shows("in line 350 ‹ line 20");
    assert_eq!(desk.stops("o"), "loop.bas:3");
    desk.break_at("line 350 if I = 11 and S > 9").keys("cwS\n").shows("●►350");
    desk.size = (120, 40);
    desk.shows("55");
    desk.keys("p").shows("line 350");
    let profile = desk.app.state.session.debugger().profile().unwrap();
    let by_line: u64 =
        profile.busiest(desk.app.state.session.debugger().info()).iter().map(|it| it.1.0).sum();
    assert!(by_line > profile.total().0 * 9 / 10 && by_line <= profile.total().0);
}

#[test]
fn renumbering_is_one_step_of_undo_and_keeps_the_breakpoints() {
    let mut desk = Desk::new();
    desk.open("loop.bas", LOOP.as_bytes());
    desk.break_at("line 350").choose("renumber").keys("\n");
    assert_eq!(desk.text(), LOOP.replace("350", "50").replace("360", "60"));
    assert_eq!(desk.breakpoints(), ["line 50"]);
    desk.choose("undo");
    assert_eq!(desk.text(), LOOP);
}

#[test]
fn krusaders_long_names_are_whole_in_the_debugger() {
    let mut desk = Desk::new();
    desk.size = (160, 40);
    desk.open(
        "long.asm",
        b"main .m\n jsr printletter\n rts\nprintletter lda #'A'\n jmp $FFEF\n".as_slice(),
    );
    desk.break_at("printletter").keys(RUN).shows("in PRINTLETTER ‹ MAIN");
}

#[test]
fn names_from_a_label_file_are_in_the_symbols_and_the_map_and_hide_the_linkers() {
    let mut desk = Desk::new();
    desk.open("game.lbl", &fs::read(Path::new(LD65).join("game.lbl")).unwrap());
    assert_eq!(desk.screen().matches("message").count(), 2, "{}", desk.screen());
    desk.lacks("__");
    assert_eq!(desk.app.state.session.debugger().names().describe(Address(0x300)), "main");
}

#[test]
fn an_included_file_stays_in_view_while_breakpoints_are_set_in_it() {
    let mut desk = Desk::debugging_game();
    desk.keys("ns ").shows("╭ lib.inc").shows("●►  8 print:");
}

#[test]
fn two_files_of_one_name_have_their_own_breakpoints() {
    let mut desk = Desk::new();
    for (folder, text) in [("a", "one: inx\n rts\n"), ("b", "two: iny\n rts\n")] {
        fs::create_dir(desk.path(folder)).unwrap();
        fs::write(desk.path(folder).join("util.s"), text).unwrap();
    }
    desk.open(
        "main.s",
        b"main: jsr one\n jmp two\n .include \"a/util.s\"\n .include \"b/util.s\"\n",
    );
    desk.keys(EDIT)
        .press(KeyCode::Down)
        .press(KeyCode::End)
        .keys("\x07")
        .press(KeyCode::F(9))
        .keys(RUN);
    assert!(desk.stop().ends_with("util.s:1"));
    desk.shows("in two");
}

#[test]
fn a_line_number_alone_is_one_of_a_linked_programs_main_file() {
    assert_eq!(Desk::linked("game", None).break_at("line 12").keys(RUN).stop(), "game.s:12");
}

#[test]
fn case_tells_two_names_apart() {
    let mut desk = Desk::new();
    desk.open("case.s", b"count = $10\nCount = $11\nmain: rts\n");
    let names = desk.app.state.session.debugger().names();
    let found = ["count", "Count", "MAIN"].map(|name| names.resolve(name));
    assert_eq!(found, [[Address(0x10)], [Address(0x11)], [Address(0x300)]]);
}

#[test]
fn a_pause_in_a_print_and_a_step_back_from_an_error_are_on_basics_line() {
    let mut desk = Desk::new();
    desk.open("e.bas", b"10 FOR I=1 TO 9999\n20 PRINT \"A LONG LINE OF TEXT\"\n30 NEXT I\n");
    desk.app.state.session.perform(Action::Display(DisplayTiming::Apple1)).unwrap();
    desk.keys(RUN).press(KeyCode::F(5)).keys("\x04").shows("in line 20");

    let mut desk = Desk::new();
    desk.open("e.bas", b"10 A=0\n20 A=1/A\n30 END\n");
    desk.press(KeyCode::F(12)).keys("c").shows("STOPPED AT 20");
    assert_eq!(desk.with(KeyModifiers::SHIFT, KeyCode::F(7)).stop(), "e.bas:2");
}

#[test]
fn watched_standard_source_keeps_a_pause() {
    let mut desk = Desk::launched(|home| {
        fs::write(home.join("a.s"), "main: lda #'%'\n jmp $ffef\n").unwrap();
        let spec = FileSpec::from(home.join("a.s"));
        let programs = vec![Program::open(&spec).unwrap()];
        Launch { programs, watched: vec![spec], ..Launch::default() }
    });
    desk.press(KeyCode::F(12));
    fs::write(desk.path("a.s"), "main: lda #'&'\n jmp $ffef\n").unwrap();
    desk.pass(Duration::from_secs(2)).shows("#'&'").shows("DEBUG paused");
}

#[test]
fn a_resumed_session_has_the_source_of_its_linked_program() {
    let mut desk = Desk::linked("game", None);
    desk.break_at("game.s:13");
    let mut desk = desk.restart_with("game.lbl");
    assert_eq!(desk.keys(RUN).stop(), "game.s:13");
}
