//! `k1 run`: what it prints, why it stops and what it leaves behind.

use std::io::Cursor;

use std::io::Read;
use std::process::{Command, Stdio};

use serde_json::json;

use crate::support::home::K1;
use crate::{Home, LAYOUTS, report};

#[test]
fn typed_input_gives_the_whole_session_in_both_layouts() {
    for (layout, start) in LAYOUTS.into_iter().zip(["F000R", "7100R"]) {
        let output = Home::new()
            .k1(&format!("run --variant {layout}"), "n\r\n lda #$41\r jmp $ffef\n\x1BA\nR $300\n")
            .ok();
        assert!(output.starts_with(&format!("\\\n{start}\n")), "{output}");
        assert!(output.ends_with("? A\n0300-0304\n? R $300\nA\n? "), "{output}");
    }
}

#[test]
fn the_report_has_the_stop_the_cycles_and_the_registers() {
    let home = Home::new();
    // LDA #$80; LDX #2; LDY #3; JMP to itself
    home.write("loop.bin", [0xA9, 0x80, 0xA2, 0x02, 0xA0, 0x03, 0x4C, 0x06, 0x03]);
    home.k1("run --variant bare loop.bin@0x300 --start $300 --report report.json", "").ok();
    let expected = json!({"stop": "loop", "cycles": 9, "pc": 0x306, "a": 0x80, "x": 2, "y": 3, "s": 0xFD, "p": 0x24});
    assert_eq!(report(&home), expected);
}

#[test]
fn a_halt_and_the_limit_fail_and_still_write_their_files() {
    for (code, stop, message) in [
        ("02", "halt", "opcode $02 at $0300"),
        ("00", "halt", "BRK at $0300"),
        ("E8 4C 00 03", "limit", "--max-cycles"),
    ] {
        let home = Home::new();
        let line =
            "run --boot monitor --max-cycles 2000000 --report report.json --save 300-300=first.bin";
        home.k1(line, &format!("300:{code}\n300R\n")).fails(1, &[message]);
        assert_eq!(report(&home)["stop"], stop);
        assert_eq!(format!("{:02X}", home.read("first.bin")[0]), code[..2]);
    }
}

#[test]
fn a_brk_with_a_handler_is_no_halt() {
    let output = Home::new().k1("run --boot monitor", "0:A9 C8 20 EF FF 4C 1F FF\n300R\n").ok();
    assert!(output.contains("0300: 00H"), "{output}");
}

#[test]
fn a_bare_machine_starts_at_the_reset_vector_of_its_image() {
    let home = Home::new();
    home.write("image.hex", "400: 4C 00 04\nFFFC: 00 04\n");
    home.k1("run --variant bare image.hex --report report.json", "").ok();
    assert_eq!(report(&home)["pc"], 0x400);
}

#[test]
fn the_screen_is_wrapped_and_the_output_is_not() {
    // Prints 50 stars.
    let keys = "300:A2 32 A9 AA 20 EF FF CA D0 FA 4C 1F FF\n300R\n";
    assert!(Home::new().k1("run --boot monitor", keys).ok().contains(&"*".repeat(50)));
    let screen = Home::new().k1("run --boot monitor --screen", keys).ok();
    assert_eq!(screen.lines().count(), 24);
    assert!(
        screen.contains(&format!("0300: A2{}\n{}\n", "*".repeat(32), "*".repeat(18))),
        "{screen}"
    );
}

#[test]
fn a_screenshot_has_a_pixel_for_each_dot() {
    let home = Home::new();
    home.k1("run --boot monitor --screenshot shot.png", "").ok();
    let mut reader = png::Decoder::new(Cursor::new(home.read("shot.png"))).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut bytes).unwrap();
    assert_eq!((frame.width, frame.height, frame.color_type), (280, 192, png::ColorType::Rgb));
    let first_row = bytes.chunks(3).take(280 * 8).enumerate();
    let lit: Vec<_> =
        first_row.filter(|(_, dot)| dot[0] > 0).map(|(at, _)| (at % 280, at / 280)).collect();
    assert_eq!(lit, [(1, 2), (2, 3), (3, 4), (4, 5), (5, 6)], "the monitor's backslash");
}

#[test]
fn each_display_timing_takes_its_own_cycles_for_a_character() {
    for (display, each) in [("replica1", 12_000), ("apple1", 15_982)] {
        let home = Home::new();
        let cycles = |count| {
            home.k1(
                &format!("run --boot monitor --display {display} --report report.json"),
                &"0".repeat(count),
            )
            .ok();
            report(&home)["cycles"].as_u64().unwrap()
        };
        let measured = (cycles(110) - cycles(10)) / 100;
        assert!((each - 1..each + 16).contains(&measured), "{display}: {measured}");
    }
}

#[test]
fn a_program_that_polls_the_keyboard_without_waiting_is_given_no_key() {
    // Looks 200 times, with work in between, and prints ! at the first key it sees.
    let keys =
        "300:A0 C8 AD 11 D0 30 09 CA D0 FD 88 D0 F5 4C 1F FF A9 A1 20 EF FF 4C 1F FF\n300R\n2FF\n";
    let output = Home::new().k1("run --boot monitor", keys).ok();
    assert!(!output.contains('!') && output.ends_with("2FF\n\n02FF: 00\n"), "{output}");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let home = Home::new();
    home.write("printer.mon", "300: A9 C1 20 EF FF 4C 00 03\n300R\n");
    let mut command = Command::new(K1);
    command
        .args(["run", "--display", "instant", "printer.mon"])
        .current_dir(home.path())
        .envs(home.variables());
    let mut child =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn it_leaves_nothing_in_the_home_folder() {
    let home = Home::new();
    home.k1("run", "N\n RTS\n\x1B").ok();
    assert_eq!(home.path().read_dir().unwrap().count(), 0);
}

#[test]
fn bad_usage_is_status_2() {
    let home = Home::new();
    home.k1("", "").fails(2, &["k1 run"]);
    home.k1("run --cpu z80", "").fails(2, &["6502, 65c02"]);
    home.k1("run --variant big", "").fails(2, &["rom, ram, bare"]);
    home.k1("run --save 3FF-300=x.bin", "").fails(2, &["lowest first"]);
    home.k1("run --save 300-3FF=x.dat", "").fails(2, &["x.dat", ".bin"]);
    home.k1("run missing.asm", "").fails(2, &["missing.asm: cannot be read"]);
    home.k1("--fresh run", "").fails(2, &["before a command"]);
}

#[test]
fn completions_and_the_man_page_know_the_commands_flags() {
    assert!(Home::new().k1("completions bash", "").ok().contains("--max-cycles"));
    assert!(Home::new().k1("man", "").ok().contains(r"\-\-max\-cycles"));
}
